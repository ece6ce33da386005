"""Decks, job cards, the grammar of a control card, EXIT and the dayfile."""

import random
import re

import pytest

from jcl.scope.deck import read_job_card
from jcl.scope.syntax import parse
from tests.jcl.scope.centre import Centre


@pytest.mark.parametrize(
    ("text", "verb", "parameters"),
    [
        ("REWIND,A,B.", "REWIND", [("", "A"), ("", "B")]),
        ("COPYBF(TAPE,TEMP)  JOLDPL", "COPYBF", [("", "TAPE"), ("", "TEMP")]),
        ("REQUEST(TAPE,NT,NORING))", "REQUEST", [("", "TAPE"), ("", "NT"), ("", "NORING")]),
        ("UPDATE(*==,Q,D,8)", "UPDATE", [("*", "="), ("", "Q"), ("", "D"), ("", "8")]),
        ("LGO(OBS,,NORM.", "LGO", [("", "OBS"), ("", ""), ("", "NORM")]),
        ("LGO. DON'T, (EVER) $", "LGO", []),
        ("RUN(P=$A, B.$$)$)", "RUN", [("P", "A, B.$)")]),
        (" rewind a, b .", "REWIND", [("", "A"), ("", "B")]),
    ],
)
def test_control_card_grammar(text, verb, parameters):
    card = parse(text)
    assert (card.verb, list(card.parameters)) == (verb, parameters)


@pytest.mark.parametrize(
    ("text", "words", "seconds"),
    [
        ("GEOD,CM60000,T100,P2.", 0o60000, 64),
        ("GEOD,P2,T10,CM60001.", 0o60100, 8),
        ("job(cm72000,t77770,p17)", 0o72000, 0o77770),
        ("TEST1,T0,NT1.", 0o100000, float("inf")),
        ("MNFTST. J. SMITH", 0o100000, 512),
    ],
)
def test_job_card_fields_are_octal_and_in_any_order(text, words, seconds):
    card = read_job_card(text)
    assert (card.field_length, card.limit_seconds) == (words, seconds)


@pytest.mark.parametrize(
    ("card", "remedy"),
    [
        ("J,CM98000.", "write 277320"),
        ("J,CM400100.", "100 to 400000"),
        ("J,T100000.", "T77777"),
        ("J,T1,T2.", "twice"),
        ("J,REGION=100K.", "no field"),
        ("EIGHTCHR,T1.", "1 to 7"),
        ("J,CM60000", "terminator"),
    ],
)
def test_a_bad_job_card_runs_nothing(centre, card, remedy):
    run = centre(f"{card}|ECHO.|EXIT(S)|ECHO.")
    assert run.fails("JOB CARD ERROR", 1, remedy)
    assert run.steps == [("ECHO", "NOT RUN")] * 2


@pytest.mark.parametrize("eor", ["~eor", "~EOR", "~eor 3", "~", "/*EOR", ".EOR", "/eor", "*EOR", "~eof", "~eor 17"])
def test_steps_take_the_records_of_input_in_order(centre, eor):
    assert centre(f"J.|ECHO.|ECHO.|{eor}|A||B|{eor}|C").printed == ["A@5", "@6", "B@7", "C@9"]


def test_two_separators_give_a_step_an_empty_record(centre):
    run = centre("J.|ECHO.|ECHO.|COMMENT.|ECHO.|~eor|A|~eor|~eor|B|~eoi")
    assert (run.printed, run.warnings) == (["A@7", "B@10"], [])


def test_a_step_that_reads_no_cards_takes_no_record(centre):
    assert centre("J.|TOTAL.|ECHO.|~eor|A").printed == ["SUM 0", "A@5"]


def test_a_missing_record_and_a_mistyped_separator_are_explained(centre):
    run = centre("J.|ECHO.|ECHO.|~eor|A|~eon|B")
    assert [line for line, _ in run.warnings] == [6, 3]
    assert "no record left" in run.warnings[1][1]
    assert centre("J.|ECHO.|1234 DATA").fails("CONTROL CARD ERROR", 3, "put ~eor before it")


@pytest.mark.parametrize("eoi", ["~eoi", "}", "/*EOI"])
def test_several_jobs_in_one_deck(centre, eoi):
    first, second = centre.jobs(f"|ONE.|WORK(PARM=0/61/-1)|~eor|A|{eoi}||TWO.|ECHO.|~eor|B|{eoi}||")
    assert (first.outcome.name, first.ok, second.outcome.name, second.ok) == ("ONE", False, "TWO", True)
    assert second.printed == ["B@11"]
    assert " 09.01.01.TWO0002" in second.listing


def test_comment_only_appears_in_the_dayfile(centre):
    run = centre("J.|COMMENT. IT'S $5 (ABOUT|COMMENT NO PERIOD")
    assert (run.ok, run.printed) == (True, [])
    assert run.dayfile[2:4] == ["COMMENT. IT'S $5 (ABOUT", "COMMENT NO PERIOD"]


def test_exit_reached_normally_ends_the_job(centre):
    run = centre("J.|TOTAL.|EXIT.|COMMENT. NEVER|ECHO.")
    assert run.ok
    assert run.dayfile[-4] == "EXIT."
    assert run.steps == [("TOTAL", "0000"), ("ECHO", "NOT RUN")]


def test_after_an_abort_the_job_goes_on_from_exit_and_has_still_failed(centre):
    run = centre("J.|WORK(PARM=0/0/-1)|ECHO.|EXIT.|TOTAL.|EXIT.|ECHO.")
    assert not run.ok
    assert run.steps == [("WORK", "U0240"), ("ECHO", "NOT RUN"), ("TOTAL", "0000"), ("ECHO", "NOT RUN")]
    assert "WORK ABORTED - CODE 200" in run.dayfile
    assert "ECHO." not in run.dayfile


def test_a_format_error_stops_only_at_exit_s(centre):
    run = centre("J.|ECHO(A|EXIT.|WORK.|EXIT(S)|TOTAL.")
    assert run.fails("CONTROL CARD ERROR", 2, "period")
    assert run.steps == [("ECHO", "NOT RUN"), ("WORK", "NOT RUN"), ("TOTAL", "0000")]


@pytest.mark.parametrize(
    ("option", "code", "completion"), [("C", 0, "0000"), ("C", -1, "NOT RUN"), ("U", 0, "0000"), ("U", -1, "0000")]
)
def test_exit_c_and_exit_u(centre, option, code, completion):
    assert centre(f"J.|WORK(PARM=0/0/{code})|EXIT({option})|TOTAL.").steps[1] == ("TOTAL", completion)


@pytest.mark.parametrize(
    ("card", "message", "remedy"),
    [
        ("REWIMD,A.", "REWIMD NOT IN LIBRARY", "Did you mean REWIND?"),
        ("FTN.", "FTN NOT IN LIBRARY", "TRAV10"),
        ("LGO.", "LGO NOT IN LIBRARY", "TRAV10"),
        ("INPUT.", "NO PROGRAM ON FILE INPUT", "no program"),
        ("REWIND.", "CONTROL CARD ERROR", "missing"),
        ("REWIND,$../A$.", "CONTROL CARD ERROR", "1 to 7"),
        ("REWIND,$A.", "CONTROL CARD ERROR", "literal"),
        ("REDUCE(A)", "CONTROL CARD ERROR", "no parameters"),
        ("MODE(8)", "CONTROL CARD ERROR", "0 to 7"),
        ("EXIT(Z)", "CONTROL CARD ERROR", "EXIT(S)"),
        ("COPYBR(A,B,N=2)", "CONTROL CARD ERROR", "by position"),
    ],
)
def test_bad_cards_are_explained(centre, card, message, remedy):
    assert centre(f"J.|{card}").fails(message, 2, remedy)


def test_cards_with_nothing_to_do_here_are_accepted(centre):
    assert centre("J.|ACCOUNT(A,B)|MAP(OFF)|MODE(1)||SWITCH,1.|DMP(100,2000)").ok


def test_dayfile_has_the_time_each_card_and_the_bill(centre):
    run = centre("GEOD,CM100000,T100,P2.|WORK(PARM=64/53/0)")
    assert run.listing.splitlines()[0].startswith(" 02/15/77  SCOPE 3.3")
    assert run.listing.splitlines()[1:12] == [
        " 09.00.00.GEOD001",
        " 09.00.00.GEOD,CM100000,T100,P2.",
        " 09.00.00.WORK(PARM=64/53/0)",
        " 09.00.53.    53.000 CP SUMS",
        " 09.00.53.    53.000 CP SECONDS EXECUTION TIME",
        " 09.00.53.     0.000 IO SECONDS, 0 BLOCKS",
        " 09.00.53.     1100B CM WORDS USED OF 100000B",
        " 09.00.53.STOP",
        " 09.00.53.CP  053.000 SEC.",
        " 09.00.53.PP  000.200 SEC.",
        " 09.00.53.IO  000.000 SEC.",
    ]
    assert run.listing.count("//// END OF LIST ////") == 2


MUTABLE = """J,CM100000,T100,P2.|REQUEST,A,*PF.|COPYBR(INPUT,A)|REWIND,A.|CATALOG(A,DATA,ID=ME,CN=KEY,RP=9)|RFL,50000.
UPDATE(I=A,N,F,D)|ECHO(COMPILE,,B)|TALLY(,,C,PARM=$9$)|COPYBF(C,D)|SKIPB(D,1,17)|COPY(B,D)|CATALOG(D,MIXED)|RETURN,A,D.
VSN(T=123)|REQUEST(T,NT,RING)|ATTACH(E,MIXED,CY=1)|COPY(E,T)|UNLOAD(T)|PURGE(E)|PURGE(F,DATA,ID=ME,PW=KEY)|REDUCE.
UPDATE(P=NEWPL,S)|COPYSBF(SOURCE)|LIMIT,100.|DISPOSE(B,PU)|EXIT(S)|COMMENT. FAILED|~eor
*COMDECK C|SHARED|*DECK A|ONE|*CALL C|TWO|~eor|*IDENT FIX|*D A.2,A.3|NEW|*B A.4|MORE|*R A.3|*C A|*YANK FIX|~eoi"""


def mutated(chance):
    cards = re.split(r"[|\n]", MUTABLE)
    for _ in range(chance.randint(1, 3)):
        place, other = chance.randrange(len(cards)), chance.choice(cards)
        card, words = cards[place], re.findall(r"\w+", other) or [""]
        column = chance.randint(0, len(card))
        cards[place : place + 1] = chance.choice(
            [
                [],
                [other, card],
                [card[:column]],
                [card[:column] + chance.choice(",.()=$*~ 09A/'") + card[column + chance.randint(0, 1) :]],
                [card.replace(chance.choice(re.findall(r"\w+", card) or [""]), chance.choice(words), 1)],
            ]
        )
    return "|".join(cards)


def test_mutated_decks_end_in_a_dayfile_and_plain_help(tmp_path):
    assert Centre(tmp_path / "whole")(MUTABLE).ok
    chance, failures = random.Random(1977), 0
    for number in range(70):
        deck = mutated(chance)
        if re.search(r"WORK|TALLY(?!\(,,C,PARM=\$9\$\))", deck):
            continue  # the test's own program does not check its PARM
        for run in Centre(tmp_path / str(number)).jobs(deck):
            assert run.dayfile[-1].startswith("IO ")
            assert run.ok == (not run.errors), deck
            failures += not run.ok
    assert 20 < failures < 70
