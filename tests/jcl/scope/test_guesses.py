"""Decks as someone would punch them from TRAV10's manual and a memory of SCOPE."""

import re

import pytest

import rockville
from rockville.cli import main
from tests.rig import DATASETS

QUAD = (DATASETS / "decks/quad.trav").read_text()


@pytest.mark.parametrize("name", ["QUIKPROC", "QUIKPRO", "PREPROCX"])
def test_the_preprocessors_answer_to_the_manuals_names(centre, name):
    run = centre(f"J.|{name}.|EXIT.|{name}.|~eor|{QUAD}")
    assert run.steps == [(name, "0000"), (name, "NOT RUN")]


def test_a_forgotten_postprocessor_is_named(centre):
    ((line, text),) = centre(f"J.|PREPROC.|TRAV10.|~eor|{QUAD}").warnings
    assert line == 3 and "POSTPRC." in text
    assert not centre(f"J.|PREPROC.|TRAV10.|POSTPRC.|~eor|{QUAD}").warnings


@pytest.mark.parametrize(
    ("deck", "lines"),
    [
        ("J.|ECHO.|~eor|A|~eor|B", [6]),
        ("J.|ECHO.|~eor|A|~eor|K.|ECHO.", [6]),
        ("J.|ECHO.|~eor|A|~eor||~eor", []),
        ("J.|ECHO.|EXIT.|ECHO.|~eor|A|~eor|B", []),
        ("J.|ECHO.|REWIND(INPUT)|~eor|A", []),
    ],
)
def test_a_record_that_no_step_reads_draws_a_warning(centre, deck, lines):
    run = centre(deck)
    assert run.ok
    assert [line for line, text in run.warnings if "No step read" in text] == lines


@pytest.mark.parametrize(
    ("card", "warns"),
    [
        ("CATALOG(A,NOS.NGS.DATA,ID=ME)", True),
        ("CATALOG,A,NOS.NGS.", True),
        ("CATALOG(A,$NOS.NGS.DATA$,ID=ME)", False),
        ("CATALOG,A,DATA. KEPT FOR GOOD.", False),
        ("CATALOG,A,DATA.KEPT FOR GOOD.", False),
    ],
)
def test_a_period_within_a_name_draws_a_warning(centre, card, warns):
    run = centre(f"J.|COPYBR(INPUT,A)|{card}|~eor|X")
    assert [(line, "dollar signs" in text) for line, text in run.warnings] == [(3, True)] * warns


def test_update_may_create_its_library_as_oldpl(centre):
    run = centre("J.|UPDATE(N=OLDPL)|UPDATE(D,8)|COPYSBF(COMPILE)|~eor|*DECK A|ONE|~eor|*IDENT X|*INSERT A.2|TWO")
    assert [text.rstrip() for text in run.printed[-2:]] == ["ONE", "TWO"]


def test_the_field_length_that_the_help_names_is_enough(centre):
    ((_, text),) = centre(f"J,CM20000.|PREPROC.|~eor|{QUAD}").errors
    assert centre(f"J.|{re.search(r'RFL,[0-7]+', text)[0]}.|PREPROC.|~eor|{QUAD}").ok


def test_a_program_that_aborts_gives_back_no_core(centre):
    assert not any("REDUCED" in line for line in centre("J.|THRIFTY(PARM=$1/0/-1$)").dayfile)


def test_a_program_need_not_be_attached(centre):
    assert centre("J.|ATTACH(LGO,TRAV10,ID=NGS)|LGO.").fails("FILE NOT CATALOGED", 2, "with the card TRAV10.")


def test_a_file_of_the_other_machine_is_pointed_out(centre):
    assert main(["catalog", "put", "IBM", "quad", "--site", str(centre.site)]) == 0
    assert main(["catalog", "put", "CDC", "quad", "--site", str(centre.site), "--machine", "cdc6600"]) == 0
    assert centre("J.|ATTACH(IBM)").fails("FILE NOT CATALOGED", 2, "put IBM FILE --machine cdc6600")
    result = rockville.submit(b"//J JOB\n// EXEC PGM=IEFBR14\n//D DD DSN=CDC,DISP=SHR\n", site=centre.site)
    assert "permanent file of the 6600" in result.messages[0].text


def test_a_binary_record_is_not_put_back_as_text(centre, tmp_path, capsys):
    assert centre("J.|TALLY(PARM=9)|CATALOG(TAPE1,NUMBERS)").ok
    where = ["NUMBERS", str(tmp_path / "copy"), "--site", str(centre.site), "--machine", "cdc6600"]
    assert main(["catalog", "get", *where]) == 0
    assert main(["catalog", "put", *where]) == 2
    assert "a binary record cannot be put back" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("deck", "hint"), [(QUAD, True), ("J.\nATTACH(A)\n", False), ("J,CM98000.\n", False), ("J,T100\n", False)]
)
def test_only_a_data_deck_is_sent_to_rockville_run(tmp_path, deck, hint):
    result = rockville.submit(deck.encode(), site=tmp_path)
    assert not result.ok
    assert any("is a data deck" in message.text for message in result.messages) == hint
