import pytest

from tests.travdecks import ACCURACY, DIRECTION, FIXED, GP, QUAD, inserted


@pytest.mark.parametrize(("line", "columns", "remedy"), [(GP, 1, "one blank"), (GP + 1, 6, "6 b"), (FIXED, 6, "6 b")])
def test_a_card_that_has_lost_its_leading_blanks_is_named_as_such(edit, line, columns, remedy):
    deck = [card[columns:] if number == line else card for number, card in enumerate(QUAD, 1)]
    ((card, text),) = edit(deck).errors
    assert card == line and f"too far to the left. Put {remedy}" in text


@pytest.mark.parametrize(("line", "remark"), [(GP, "* stations"), (DIRECTION, "# first day"), (ACCURACY + 1, "END")])
def test_a_comment_or_an_end_card_is_named_as_such(edit, line, remark):
    ((card, text),) = edit(inserted(line, remark)).errors
    assert card == line and "no comments and no end card" in text


def test_of_names_equally_near_the_one_with_swapped_letters_is_offered(edit):
    deck = [card.replace("STATION C", "STATOIN C") if number <= FIXED else card for number, card in enumerate(QUAD, 1)]
    warnings = [warning for warning in edit(deck).warnings if "has no position card" in warning[1]]
    assert warnings and all(text.endswith("is 'STATOIN C'.") for _, text in warnings)
