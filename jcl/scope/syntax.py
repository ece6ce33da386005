"""The grammar of a control card: a verb, its parameters, a terminator, and then comment."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

_VERB = re.compile(r"\s*([A-Z0-9]*)\s*")
_TOKEN = re.compile(r"\$(?:[^$]|\$\$)*\$|\S")
_MORE_PARAMETERS = re.compile(r"\w\S*[=.)]")
_NAME = re.compile(r"[A-Z][A-Z0-9]{0,6}")


class JobAbort(Exception):
    """A card cannot be obeyed: the dayfile's message, and our plain help."""

    def __init__(self, message: str, explanation: str) -> None:
        super().__init__(message, explanation)
        self.message = message
        self.explanation = explanation


class ControlCardError(JobAbort):
    """A card is wrongly punched. Only EXIT(S) stops the skipping that follows."""

    def __init__(self, explanation: str) -> None:
        super().__init__("CONTROL CARD ERROR", explanation)


class Unterminated(ControlCardError):
    """A card ends before its terminator."""


class Parameter(NamedTuple):
    """`KEYWORD=VALUE`, or a lone value with no keyword."""

    keyword: str
    value: str


@dataclass(frozen=True)
class ControlCard:
    """A card that has been taken apart."""

    verb: str
    parameters: tuple[Parameter, ...] = ()
    cut_short: bool = False  # a period ended it, and what follows looks like more of its parameters

    def positional(self, most: int, keywords: Collection[str] = ()) -> list[str]:
        """The lone values, filled out to `most` with empty ones. Keywords other than those named are refused."""
        self.keywords(keywords)
        values = [value for keyword, value in self.parameters if not keyword]
        if any(values[most:]):
            allowed = {0: "no parameters", 1: "one parameter"}.get(most, f"at most {most} parameters")
            raise ControlCardError(f"{self.verb} takes {allowed}, and this card has {len(values)}. Remove the rest.")
        return (values + [""] * most)[:most]

    def keywords(self, allowed: Collection[str]) -> dict[str, str]:
        """The values of the keyword parameters."""
        found: dict[str, str] = {}
        for keyword, value in self.parameters:
            if keyword and keyword not in allowed:
                remedy = f"It takes {', '.join(sorted(allowed))}." if allowed else "Its parameters go by position."
                raise ControlCardError(f"{self.verb} has no parameter {keyword}=. {remedy}")
            if keyword in found:
                raise ControlCardError(f"{keyword}= is given twice. Keep one.")
            if keyword:
                found[keyword] = value
        return found


def verb_of(text: str) -> str:
    """The letters and digits with which a card begins, whether or not the rest of it is sound."""
    return _split_verb(text)[0]


def parse(text: str) -> ControlCard:
    """Take a card apart. Blanks count only inside a `$...$` literal, or as the separator after the verb."""
    verb, rest = _split_verb(text)
    if not verb[:1].isalpha():
        raise ControlCardError(
            f"{text.strip()!r} is no control card, for those begin with a letter. "
            "If it is data, put ~eor before it; a remark begins with COMMENT."
        )
    if rest.startswith((".", ")")):
        return ControlCard(verb)
    parameters: list[Parameter] = []
    keyword = value = ""
    for found in _TOKEN.finditer(rest, rest.startswith((",", "("))):
        token = found[0]
        if keyword == "*" and not value:  # UPDATE's master character may be any character
            value = token
        elif token in ",(.)":
            parameters.append(Parameter(keyword, value))
            keyword = value = ""
            if token in ".)":
                cut_short = token == "." and _MORE_PARAMETERS.match(rest, found.end()) is not None
                return ControlCard(verb, tuple(parameters), cut_short)
        elif token == "=" and value and not keyword:
            keyword, value = value, ""
        elif token == "$":
            raise ControlCardError("A literal opens with $ and is not closed. Close it, and write $$ for a dollar.")
        else:
            value += token[1:-1].replace("$$", "$") if len(token) > 1 else token
    raise Unterminated(f"The {verb} card has no terminator. End it with a period or a right parenthesis.")


def name(text: str, of: str = "file") -> str:
    """A local file's name, or a job's, checked."""
    if not _NAME.fullmatch(text):
        what = f"{text!r} is no {of} name" if text else f"A {of} name is missing"
        raise ControlCardError(f"{what}. Write 1 to 7 letters and digits, a letter first.")
    return text


def octal(text: str, what: str) -> int:
    """An octal number, with or without its trailing B."""
    if re.fullmatch(r"[0-7]{1,12}B?", text):
        return int(text.removesuffix("B"), 8)
    remedy = "Write digits 0 to 7 only."
    if re.fullmatch(r"[0-9]{1,12}", text):
        remedy = f"If you mean decimal {text}, write {int(text):o}."
    raise ControlCardError(f"{what} must be an octal number, and is {repr(text) if text else 'missing'}. {remedy}")


def decimal(text: str, what: str, least: int, most: int) -> int:
    """A decimal number within bounds; with a trailing B, an octal one."""
    number = least - 1
    if re.fullmatch(r"[0-9]{1,12}", text):
        number = int(text)
    elif re.fullmatch(r"[0-7]{1,12}B", text):
        number = int(text[:-1], 8)
    if not least <= number <= most:
        raise ControlCardError(f"{what} is {text!r}. Write a whole number from {least} to {most}.")
    return number


def _split_verb(text: str) -> tuple[str, str]:
    text = text.upper()
    found = _VERB.match(text)
    assert found
    return found[1], text[found.end() :]
