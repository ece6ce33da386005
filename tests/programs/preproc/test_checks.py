"""Each row of the manual's C.4: a field that passes, one that does not, and where it is underscored."""

import pytest

from tests.travdecks import ACCURACY, ASTRO, AZIMUTH, DIRECTION, DISTANCE, FIXED, GP, OPTION, QUAD, inserted, punched


def underscores(run, deck, line):
    lines = run.listing.splitlines()
    at = next(at for at, text in enumerate(lines) if text == f"{deck[line - 1]:80}  {line:20}")
    return lines[at + 1]


def check_field(edit, line, column, good, bad, mark):
    for text in good:
        run = edit(punched(line, column, text))
        assert (run.code, run.errors, run.warnings) == (0, [], []), text
    for text in bad:
        deck = punched(line, column, text)
        run = edit(deck)
        assert underscores(run, deck, line)[column - 1 : column - 1 + len(text)] == mark * len(text), text
        assert (run.code, bool(run.travin)) == ((200, False) if mark == "X" else (0, True))
        ((card, plain),) = run.errors if mark == "X" else run.warnings
        assert card == line and (f"column {column} " in plain or f"columns {column}-" in plain)
        assert f"found '{text}'" in plain or (text.isspace() and "found nothing" in plain)


def fields(*rows):
    return pytest.mark.parametrize(("column", "good", "bad", "mark"), rows, ids=[str(row[0]) for row in rows])


DEGREES = (["000", "360", "  5"], ["361", "-99", "5  ", "1.5"], "X")
MINUTES = (["00", "60", " 5"], ["61", "5 ", "  ", "O5"], "X")
SECONDS = (["0000", "6000", " 550"], ["6001", "5.50", "55  ", "5 50"], "X")
DAY = (31, ["001", "366", "23X", "2XX", "XXX", "   "], ["000", "367", "X23", "4XX"], "W")
YEAR = (34, ["800", "977", "   "], ["799", "978", "75 "], "W")


@fields((7, [" "], ["X"], "X"), (72, [" ", "0", "1"], ["E", "2"], "W"), (71, [" "], ["1"], "W"), (74, "12", "3", "W"))
def test_option_card(edit, column, good, bad, mark):
    check_field(edit, OPTION, column, good, bad, mark)


@fields(
    (1, " L", "Q", "X"),
    (37, ["00", "89", " 5"], ["91", "-5"], "X"),
    (37, ["90000000000"], ["90000000001"], "X"),
    (39, *MINUTES),
    (41, ["6000000", "      0"], ["6000001", "33.3942", "33394  ", "       "], "X"),
    (48, *DEGREES),
    (51, *MINUTES),
    (53, ["6000000"], ["6000001"], "X"),
    (60, ["     0", "   -50", "+10020", "1002SC", " -12SC"], ["      ", "100.20", "1002  ", "    SC", "- 1002"], "X"),
    (66, ["  -9", "   0", "-500", "+500"], ["    ", "-501", " 501", "-2.0", "20  "], "X"),
    (70, ["011", "543", "   "], ["001", "551", "TX1"], "W"),
    (73, ["421"], ["991"], "W"),
    (76, ["421"], ["991"], "W"),
    (79, ["TT", "10", "98", "45"], ["12", "  ", "99"], "W"),
)
def test_position_card(edit, column, good, bad, mark):
    check_field(edit, GP + 1, column, good, bad, mark)


@pytest.mark.parametrize(
    ("order_type", "may_lack_elevation", "may_lack_geoid_height"),
    [("11", False, False), ("34", True, False), ("44", False, True), ("45", True, False), ("49", True, True)],
)
def test_heights_that_may_be_missing(edit, order_type, may_lack_elevation, may_lack_geoid_height):
    deck = punched(GP, 79, order_type)
    assert (edit(punched(GP, 60, " " * 6, deck)).code == 0) == may_lack_elevation
    assert (edit(punched(GP, 66, " " * 4, deck)).code == 0) == may_lack_geoid_height


def test_order_and_type_codes(edit):
    """C.5, read across its rows."""
    table = "TT 20 31 44 50 60 71 85 90 10 21 32 45 51 61 72 91 11 22 34 53 62 74 93 13 23 35 54 63 75 94 "
    table += "14 24 36 55 64 76 95 15 25 38 57 65 78 97 17 26 39 58 66 79 98 18 27 67 28 68 29 69"
    codes = ["TT", *(f"{number:02d}" for number in range(100))]
    cards = [f"      MARK {code:25}{QUAD[GP - 1][36:78]}{code}" for code in codes]
    listing = edit(inserted(GP, *cards)).listing
    assert {code for code in codes if f"MARK {code}" not in listing} == set(table.split())


@fields(
    (1, "P", "Q", "X"),
    (37, ["89"], ["91"], "X"),
    (39, *MINUTES),
    (41, *SECONDS),
    (45, ["   "], ["123"], "W"),
    (48, *DEGREES),
    (51, *MINUTES),
    (53, *SECONDS),
    (70, ["01", "54", "  "], ["00", "55"], "W"),
)
def test_astronomic_card(edit, column, good, bad, mark):
    check_field(edit, ASTRO, column, good, bad, mark)


def test_astronomic_card_may_lack_one_coordinate(edit):
    codes = [edit(punched(ASTRO, first, " " * count)).code for first, count in ((37, 8), (48, 9), (37, 20))]
    assert codes == [0, 0, 200]


@fields(
    (1, " ", "Q", "X"),
    (67, ["  5", "0.5", ".05", "  0"], ["5  ", " -5", "FIX"], "X"),
    (70, ["999"], ["1,5"], "X"),
    (73, [], ["       5"], "W"),
)
def test_constraint_card(edit, column, good, bad, mark):
    check_field(edit, FIXED, column, good, bad, mark)


def test_constraint_with_a_position_of_its_own(edit):
    assert [edit(punched(FIXED, 37, text)).code for text in ("30400000000040100000000", "95400000000")] == [0, 200]


@fields(
    (1, "1234RZ", "5Q", "X"),
    DAY,
    YEAR,
    (67, ["08", " 8", "  "], ["8 ", ".8", "-1"], "X"),
    (67, [], ["00", " 0"], "W"),
    (69, ["01", " 1"], ["  ", "A1"], "X"),
    (71, " V", "N", "W"),
    (72, *DEGREES),
    (72, ["        0", "  0 0   0"], [], "X"),
    (75, *MINUTES),
    (77, *SECONDS),
)
def test_direction_card(edit, column, good, bad, mark):
    check_field(edit, DIRECTION + 1, column, good, bad, mark)


@fields(
    (1, "ABJ", "Q", "X"), DAY, YEAR, (67, ["20", "  "], ["2."], "X"), (72, *DEGREES), (75, *MINUTES), (77, *SECONDS)
)
def test_azimuth_card(edit, column, good, bad, mark):
    check_field(edit, AZIMUTH, column, good, bad, mark)


@fields(
    (1, "FMTGCUXYE", "Q", "X"),
    DAY,
    YEAR,
    (67, ["150", "1.5", "   "], ["15 ", "MM5"], "X"),
    (70, ["10", "  "], ["1.", "1 "], "X"),
    (67, [], ["00000"], "W"),
    (72, ["        1", "000000100"], ["        0", "         ", "57711.000", "57711    ", "-57711000"], "X"),
)
def test_distance_card(edit, column, good, bad, mark):
    check_field(edit, DISTANCE, column, good, bad, mark)


@fields((7, ["ST"], ["*T", " S"], "X"), (37, ["ST"], ["S/"], "X"), (72, [], [" 57711000"], "X"))
def test_accuracy_card(edit, column, good, bad, mark):
    check_field(edit, ACCURACY, column, good, bad, mark)


def test_a_slipped_card_is_told_of_once(edit):
    card = QUAD[GP]
    ((line, text),) = edit([*QUAD[:GP], card[:20] + card[21:], *QUAD[GP + 1 :]]).errors
    assert line == GP + 1 and "a character too many or too few" in text


ELLIPSOID = "E     WGS 72                        6378135.000      298.26"


@pytest.mark.parametrize(("card", "code"), [(ELLIPSOID, 0), (ELLIPSOID.replace("6378", "6178"), 200), (QUAD[1], 200)])
def test_ellipsoid_card(edit, card, code):
    run = edit(inserted(2, card, deck=punched(OPTION, 16, "1")))
    assert run.code == code
    assert [record.text[80:] for record in run.travin[1:3]] == ([] if code else ["    0    0", "    1    0"])
