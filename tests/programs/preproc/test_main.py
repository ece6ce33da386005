"""The preprocessors as wholes: TRAVIN, the messages of C.2, and their sizes."""

import pytest

from emulator.abends import CoreExhausted
from emulator.machine import CDC6600, IBM360, K
from programs.preproc.linkage import least_region_words
from tests.travdecks import ACCURACY, ASTRO, AZIMUTH, DIRECTION, DISTANCE, FIXED, GP, QUAD, inserted, punched, without

FATAL = "FATAL ERRORS IN DATA HAVE TERMINATED ANY FURTHER PROCESSING OF THIS JOB."
NUMBERS = {"STATION A": 1, "STATION B": 2, "STATION C": 3, "INTERSECTION": 4}


def stations(count):
    return inserted(GP, *(f"      MARK {number:<25}{QUAD[GP - 1][36:]}" for number in range(count - 4)))


@pytest.mark.parametrize(
    ("machine", "program"),
    [(IBM360, name) for name in ("PREPROC", "PREPROCX", "QUIKPROC")]
    + [(CDC6600, name) for name in ("PREPROC", "PREPROX", "QUIKPRC")],
)
def test_travin_is_each_card_and_its_station_numbers(edit, machine, program):
    run = edit([*QUAD, "", ""], program, machine)
    assert (run.code, run.errors, run.warnings) == (0, [], [])
    for line, (card, record) in enumerate(zip([*QUAD, "", ""], run.travin, strict=True), 1):
        origin, target = NUMBERS.get(card[6:30].strip(), 0), NUMBERS.get(card[36:66].strip(), 0)
        assert record == (f"{card:80}{origin:5}{target:5}", line)


@pytest.mark.parametrize(
    ("deck", "message", "line", "plain"),
    [
        (without(1), "OPTION CARD IN ERROR", 1, "option card is missing"),
        (inserted(1, "THE TEST QUAD OF 1979"), "OPTION CARD IN ERROR", 1, "title above the option card"),
        (inserted(1, "QUAD"), "GPS OUT OF ORDER OR ALL 5 IN ERROR.", 2, "Remove the title"),
        (without(2, 3, 4, 5), "NO GPS IN DECK", 2, "position cards should begin"),
        (without(FIXED - 1), "GPS OUT OF ORDER OR ALL 5 IN ERROR.", 6, "blank card is missing"),
        (without(FIXED), "NO FIXED POSITIONS IN DECK", 7, "No station is fixed"),
        (without(ASTRO - 1), "FIXED POSITIONS OUT OF ORDER OR ALL 4 FIXED POSITIONS IN ERROR.", 8, "is missing"),
        (without(DIRECTION - 1), "ASTRO DATA OUT OF ORDER OR ALL 12 ASTRO POSITIONS IN ERROR", 12, "is missing"),
        (inserted(ASTRO, ""), "DIRECTIONS OUT OF ORDER OR ALL 3 DIRECTIONS IN ERROR.", 10, "blank card too many"),
        (without(DISTANCE - 1), "AZIMUTHS OUT OF ORDER OR ALL 6 AZIMUTHS IN ERROR.", 26, "is missing"),
        (without(ACCURACY - 1), "DISTANCES OUT OF ORDER OR ALL 9 DISTANCES IN ERROR.", 30, "is missing"),
        (inserted(DISTANCE + 1, ""), "ACCURACY REQUESTS OUT OF ORDER", 29, "blank card too many"),
        (QUAD[:15], "IMPROPER DECK STRUCTURE PREMATURE END OF DATA.", 15, "add 3 blank cards"),
        (QUAD[: ACCURACY - 2], "IMPROPER DECK STRUCTURE PREMATURE END OF DATA.", 29, "add one blank card"),
        ([], "IMPROPER DECK STRUCTURE PREMATURE END OF DATA.", None, "no cards"),
    ],
    ids=range(15),
)
def test_messages_of_pass_one(edit, deck, message, line, plain):
    run = edit(deck)
    assert (run.code, run.travin) == (200, [])
    assert message in run.listing and FATAL in run.listing and "PASS II" not in run.listing
    ((card, text),) = run.errors
    assert card == line and plain in text


def test_a_section_whose_cards_are_all_in_error_ends_the_edit(edit):
    deck = punched(DISTANCE, 80, "?")
    for line in range(AZIMUTH, AZIMUTH + 3):
        deck = punched(line, 80, "?", deck)
    run = edit(deck)
    assert "AZIMUTHS OUT OF ORDER OR ALL 3 AZIMUTHS IN ERROR." in run.listing
    assert [card for card, _ in run.errors] == [AZIMUTH, AZIMUTH + 1, AZIMUTH + 2]


def test_scanning_goes_on_after_a_fatal_field(edit):
    run = edit(punched(DISTANCE, 80, "?", punched(GP, 39, "99")))
    assert [card for card, _ in run.errors] == [GP, DISTANCE]
    assert (run.code, run.travin) == (200, [])
    assert FATAL in run.listing and "OUT OF ORDER" not in run.listing


@pytest.mark.parametrize("count", [10, 11, 25])
def test_only_ten_errors_are_shown(edit, count):
    run = edit(inserted(DIRECTION, *[QUAD[DIRECTION][:79] + "?"] * count))
    assert run.listing.count("?") == 10
    assert (f"OUTPUT CANCELLED. {count} RECORDS IN ERROR" in run.listing) == (count > 10)


def test_warnings_let_the_job_go_on(edit):
    run = edit(punched(DIRECTION, 31, "400"))
    assert (run.code, len(run.travin)) == (0, len(QUAD))
    assert "UNDERSCORING A W" in run.listing and FATAL not in run.listing


@pytest.mark.parametrize(
    ("start", "legal"),
    [("A1", True), ("1A", True), ("A ", True), ("A.", True), ("A-", True), (" A", False), ("=A", False), ("A'", False)],
)
def test_first_two_characters_of_a_name(edit, start, legal):
    run = edit([card.replace("STATION B", f"{start}(TION *") for card in QUAD])
    assert (run.code == 0) == legal
    assert run.listing.count("ILLEGAL CHARACTER IN FIRST TWO CHARACTERS OF NAME FIELD") == (0 if legal else 1)


def test_duplicate_position_stops_before_the_observations(edit):
    run = edit(inserted(GP + 2, QUAD[GP - 1], deck=punched(DIRECTION, 37, "STATION A   ")))
    assert "DUP GP IN DECK" in run.listing and "FROM AND TO" not in run.listing
    ((card, text),) = run.errors
    assert (run.code, run.travin, card) == (200, [], GP + 2) and f"on line {GP}" in text


def test_from_and_to_the_same_is_fatal_at_the_end_of_data(edit):
    run = edit(punched(ACCURACY, 37, "STATION A", punched(DIRECTION, 37, "STATION A   ")))
    assert run.listing.count("FROM AND TO STATION SAME") == 2
    assert (run.code, run.travin, [card for card, _ in run.errors]) == (200, [], [DIRECTION, ACCURACY])


def test_an_observing_station_is_padded_with_six_blanks(edit):
    long_name = "STATION C ON THE FAR SIDE 1952"
    deck = [card[:6] + long_name + card[36:] if card.startswith("      STATION C   ") else card for card in QUAD[:6]]
    run = edit([*deck, *punched(DIRECTION, 37, long_name, punched(DIRECTION + 1, 7, long_name[:24]))[6:]])
    assert run.travin[DIRECTION - 1].text[80:] == "    1    3"
    assert run.travin[DIRECTION].text[80:85] == "    0"
    assert any("only 24 characters" in text for card, text in run.warnings if card == DIRECTION + 1)


@pytest.mark.parametrize("program", ["PREPROC", "QUIKPROC"])
@pytest.mark.parametrize(
    ("line", "column", "consequence"),
    [
        (FIXED, 7, "constrains nothing"),
        (ASTRO, 7, "not used"),
        (DISTANCE, 37, "deleted"),
        (ACCURACY, 37, "not answered"),
    ],
)
def test_an_unknown_name_is_a_warning_with_the_nearest(edit, program, line, column, consequence):
    run = edit(punched(line, column, "STATOIN C"), program)
    ((card, text),) = run.warnings
    assert (run.code, card) == (0, line)
    assert consequence in text and "'STATOIN C' has no position card. The nearest known name is 'STATION C'." in text


def test_quikproc_checks_nothing(edit):
    deck = punched(GP, 37, "NORTH", without(ASTRO - 1))[:20]
    run = edit(deck, "QUIKPROC")
    assert (run.code, [record.text[:80].rstrip() for record in run.travin]) == (0, [card.rstrip() for card in deck])


@pytest.mark.parametrize("file", ["UPDATEF", "CARDIN"])
def test_update_identifiers_replace_card_numbers(edit, file):
    images = [f"{card:80}QUAD    {line:6}" for line, card in enumerate(punched(DIRECTION, 31, "400"), 101)]
    run = edit(images) if file == "CARDIN" else edit(None, UPDATEF=images)
    assert f"000000000        QUAD       {100 + DIRECTION}\n" in run.listing
    assert [record.text[:80] for record in run.travin] == [image[:80] for image in images]


@pytest.mark.parametrize("program", ["PREPROC", "QUIKPROC"])
def test_cardin_or_updatef_but_not_both(edit, program):
    run = edit(QUAD, program, UPDATEF=QUAD)
    assert (run.code, run.travin) == (200, []) and "both CARDIN and UPDATEF" in run.errors[0][1]


def test_1500_stations_in_140k(edit):
    assert edit(stations(1500), region_words=140 * K).travin[1500].text[80:85] == " 1500"
    assert isinstance(edit(QUAD, region_words=138 * K).ending.abend, CoreExhausted)
    run = edit(stations(1501), region_words=1000 * K)
    assert run.code == 200 and "special version" in run.errors[0][1]


@pytest.mark.parametrize(("machine", "program"), [(IBM360, "PREPROCX"), (CDC6600, "PREPROX")])
def test_the_special_version_is_limited_by_its_region_alone(edit, machine, program):
    deck, least = stations(2000), least_region_words(machine, 2000)
    assert edit(deck, program, machine, least).travin[2000].text[80:85] == " 2000"
    assert isinstance(edit(deck, program, machine, least - machine.region_step_words).ending.abend, CoreExhausted)


def test_relative_distances_are_a_second_section_of_distances(edit):
    deck = inserted(ACCURACY, QUAD[DISTANCE - 1], "", deck=punched(1, 18, "1"))
    assert edit(deck).travin[ACCURACY - 1].text[80:] == "    1    2"
    assert edit(punched(ACCURACY, 80, "?", deck)).code == 200


@pytest.mark.parametrize("program", ["PREPROC", "QUIKPROC"])
def test_a_misspelt_position_card_is_named_as_the_culprit(edit, program):
    run = edit(punched(GP + 2, 7, "STATIOM C"), program)  # 'STATION A' is as like 'STATION C', but is observed
    deleted = [line for line in range(DIRECTION, ACCURACY) if "STATION C" in QUAD[line - 1]]
    assert [line for line, text in run.warnings if "is deleted" in text] == deleted
    ((line, text),) = [warning for warning in run.warnings if "No observation names" in warning[1]]
    assert line == GP + 2 and f"'STATIOM C', and {len(deleted)} were deleted" in text and "of 'STATION C'" in text


def test_a_misspelt_observation_casts_no_suspicion_on_a_position_card(edit):
    run = edit(punched(DISTANCE, 37, "STATIOM B"))
    assert [line for line, _ in run.warnings] == [DISTANCE]
