"""Spoils a deck as a person or a keypunch would: by cards, columns and fields, so that most of it still reads."""

import re

_NUMBER = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[+-]?[0-9]+)?")
_WORD = re.compile(r"[\w&$#@*]+(?:-[a-z]+)*")
_OPERAND = re.compile(r"[\w.-]+=(?:\([^()]*\)|\"[^\"]*\"|'[^']*'|[^,() ]*)|[^,;() ]+")
_FIELD = re.compile(r"\S+(?: \S+)*")

NUMBERS = (
    *("0", "0", "1", "2", "-1", "-0", "0.", ".1", "7", "8", "12", "13", "60", "80", "81", "90", "99", "100", "180"),
    *("200", "255", "256", "360", "400", "999", "32760", "65536", "77777", "99999", "600001", "900000", "999999"),
    *("2147483648", "9" * 20, "1E9", "1E15", "9E14", "1E-9", "1E-15", "1E30", "1E-30", "1E75", "1E-75", "9E99"),
    *("1E160", "1E-160", "1E308", "-1E308", "1E-320", "1E999", ".00001", "89.9999999", "1_0", "NAN", "INF", ""),
)
CHARACTERS = "0123456789 0123456789 ABCDEJNPRSWXY+-.,,;:()()''\"=&*/$<>~%{}\\\t\f\ré²٣ß\u2028\U0001f600"


class Mutator:
    """Each method whose name is in CHANGES makes one change to `self.cards`."""

    def __init__(self, chance, cards, stock, in_columns):
        self.chance = chance
        self.cards = cards
        self.stock = stock  # cards and phrases of the same language
        self.in_columns = in_columns  # whether a change must leave the rest of the card where it is

    def spoil(self, favoured):
        """Change one card, usually one that matches the pattern `favoured`."""
        self.cards = self.cards or [""]
        places = [at for at, card in enumerate(self.cards) if re.match(favoured, card)]
        at = self.chance.choice(places if places and self.chance.random() < 0.93 else range(len(self.cards)))
        weights = [pair[self.in_columns] for pair in CHANGES.values()]
        getattr(self, self.chance.choices(list(CHANGES), weights)[0])(at)
        return self.cards

    def drop(self, at):
        del self.cards[at : at + self.chance.choice((1, 1, 1, 2, 3, 8, 30, 1000))]

    def drop_kind(self, at):
        """Every card that begins alike, or that has one of this card's words."""
        word = self._piece(_FIELD if self.in_columns else _OPERAND, self.cards[at])
        start = self.cards[at][: self.chance.choice((1, 6, 16))]
        if word and self.chance.random() < 0.5:
            self.cards = [card for card in self.cards if word not in card]
        elif start:
            self.cards = [card for card in self.cards if not card.startswith(start)]

    def fragment(self, at):
        self.cards = self.cards[at : at + self.chance.choice((1, 2, 5, 1000))]

    def inflate(self, at):
        """Digits enough to overflow a float, or to pass the 4,300 that `int` will read."""
        self._replace(at, re.compile("[0-9]+"), self.chance.choice("019") * self.chance.choice((30, 400, 5000)) + "1")

    def repeat(self, at):
        run = self.cards[at : at + self.chance.choice((1, 1, 2, 4))] * self.chance.choice((1, 1, 1, 1, 2, 13))
        to = self.chance.choice((at, self.chance.randrange(len(self.cards) + 1)))
        self.cards[to:to] = run

    def move(self, at):
        card = self.cards.pop(at)
        self.cards.insert(self.chance.randrange(len(self.cards) + 1), card)

    def borrow(self, at):
        first = self.chance.randrange(len(self.stock))
        self.cards[at + 1 : at + 1] = self.stock[first : first + self.chance.choice((1, 1, 1, 2, 4))]

    def number(self, at):
        self._replace(at, _NUMBER, self._any_number())

    def digit(self, at):
        self._replace(at, re.compile("[0-9]"), self.chance.choice("0123456789"))

    def rescale(self, at):
        """A number with its punctuation kept, so that it still reads: all 0, all 9, a lone 1, or its point moved."""
        if number := self._piece(_NUMBER, self.cards[at]):
            zeros, digits = re.sub("[0-9]", "0", number), number.replace(".", "")
            point = self.chance.randrange(len(digits) + 1)
            forms = (
                zeros,
                zeros.replace("0", "9"),
                "1".join(zeros.rsplit("0", 1)),
                f"{digits[:point]}.{digits[point:]}",
            )
            self._replace(at, re.compile(re.escape(number)), self.chance.choice(forms))

    def word(self, at):
        self._replace(at, _WORD, self._piece(_WORD, self._other_card()))

    def operand(self, at):
        """Another card's operand, in the place of one of these or beside it."""
        other = self._piece(_OPERAND, self._other_card())
        separator = " " if "<" in self.cards[at] else ","
        self._replace(at, _OPERAND, self.chance.choice((other, "", rf"\0{separator}{other}", rf"\0{separator}{other}")))

    def character(self, at):
        card = self.cards[at]
        column = self.chance.randrange(80 if self.in_columns else len(card) + 1)
        removed = self.chance.choice((1, 1, 1, 0, 2, 80))
        self.cards[at] = card[:column].ljust(column) + self.chance.choice(CHARACTERS) + card[column + removed :]

    def punch(self, at):
        """Digits, zeros or blanks over a few columns: of this card, or of all that have its code."""
        start, width = self.chance.randrange(80), self.chance.choice((1, 1, 2, 3, 5, 9, 12, 23))
        text = self.chance.choice(("0" * width, "9" * width, " " * width, "1", self._any_number()))
        self._overpunch(at, start, text)

    def copy_columns(self, at):
        """A field, or more, of a card nearby: this is how stations come to coincide."""
        other = self.cards[self.chance.randrange(max(0, at - 4), min(len(self.cards), at + 5))]
        if fields := list(_FIELD.finditer(other)):
            start, end = self.chance.choice(fields).span()
            self._overpunch(at, start, other[start : self.chance.choice((end, end, 59, 69, 80))])

    def _overpunch(self, at, start, text):
        code = self.cards[at][:1]
        alike = [k for k, card in enumerate(self.cards) if card and card[0] == code]
        for k in alike if self.chance.random() < 0.15 else [at]:
            card = self.cards[k].ljust(80)
            self.cards[k] = (card[:start] + text + card[start + len(text) :])[:80].rstrip()

    def _replace(self, at, pattern, text):
        """Put text for one match of the pattern; `\\0` in it stands for the match."""
        card = self.cards[at]
        if not (matches := list(pattern.finditer(card))):
            return
        match = self.chance.choice(matches)
        text = text.replace(r"\0", match[0])
        if self.in_columns and not card.startswith("*"):
            text = text.rjust(len(match[0]))
            self._overpunch(at, max(0, match.end() - len(text)), text)
        elif self.chance.random() < 0.05:
            self.cards = [each.replace(match[0], text) if len(each) < 300 else each for each in self.cards]
        else:
            self.cards[at] = card[: match.start()] + text + card[match.end() :]

    def _any_number(self):
        return self.chance.choice(NUMBERS) if self.chance.random() < 0.8 else str(self.chance.randrange(-5, 40))

    def _other_card(self):
        return self.chance.choice(self.chance.choice((self.cards, self.stock)))

    def _piece(self, pattern, card):
        return self.chance.choice(pattern.findall(card) or [""])


# How often each change is made: in free text, and in fixed columns.
CHANGES = {
    "drop": (3, 3),
    "drop_kind": (1, 2),
    "fragment": (0.5, 0.5),
    "inflate": (0.5, 0),
    "repeat": (2, 2),
    "move": (2, 1),
    "borrow": (5, 2),
    "number": (8, 9),
    "digit": (2, 4),
    "rescale": (3, 5),
    "word": (4, 2),
    "operand": (7, 0),
    "character": (3, 2),
    "punch": (0, 5),
    "copy_columns": (0, 4),
}
