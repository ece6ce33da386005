"""Cards, continuations and in-stream data."""

import pytest

from tests.jcl.mvt.centre import JOB


def test_a_blank_ends_the_operands_and_what_follows_is_comment(centre):
    assert centre("//A   EXEC   PGM=ECHO,PARM='A B' IT'S A COMMENT, (\n").parms == ["A B"]


def test_sequence_columns_are_listed_but_not_parsed(centre):
    card = "//A EXEC PGM=ECHO,PARM=".ljust(71, "X") + " 00000020"
    run = centre(card + "\n", "//".ljust(72) + "00000030\n")
    assert run.parms == ["X" * 48]
    assert card in run.lines


def test_apostrophes_and_ampersands_are_doubled_in_a_string(centre):
    assert centre("// EXEC PGM=ECHO,PARM='O''NEIL && CO, (1'\n").parms == ["O'NEIL & CO, (1"]


def test_a_list_is_passed_without_its_parentheses(centre):
    assert centre("// EXEC PGM=ECHO,PARM=(A,'B=1',\n//  C)\n").parms == ["A,'B=1',C"]


@pytest.mark.parametrize("column", [4, 10, 16])
@pytest.mark.parametrize("mark", [" ", "X"])
def test_operands_resume_in_columns_4_to_16_with_or_without_a_mark(centre, column, mark):
    run = centre("// EXEC PGM=ECHO,  COMMENT".ljust(71) + mark + "\n", "//".ljust(column - 1) + "PARM=ON\n")
    assert run.parms == ["ON"]


def test_a_continuation_in_column_17_is_refused(centre):
    run = centre("// EXEC PGM=ECHO,\n", "//".ljust(16) + "PARM=ON\n")
    assert "IEF621I EXPECTED CONTINUATION NOT RECEIVED" in run.lines
    assert len(run.errors) == 1 and "line 3 starts in column 17" in run.errors[0][1]


@pytest.mark.parametrize("following", ["", "//\n", "//B EXEC PGM=ECHO\n", "// EXEC PGM=ECHO\n"])
def test_a_comma_promises_a_continuation(centre, following):
    run = centre("// EXEC PGM=ECHO,\n", following)
    assert "IEF621I EXPECTED CONTINUATION NOT RECEIVED" in run.lines
    assert [line for line, _ in run.errors] == [2]


def test_a_comment_card_may_stand_inside_a_continued_statement(centre):
    run = centre("// EXEC PGM=ECHO,\n//* ASIDE\n//  PARM=ON\n")
    assert run.parms == ["ON"]
    assert "*** ASIDE" in run.lines


def test_a_comment_continues_only_with_a_mark_in_column_72(centre):
    run = centre("// EXEC PGM=ECHO  A LONG".ljust(71) + "X\n", "//   STORY\n")
    assert run.ok and "//*  STORY" in run.lines
    assert not centre("// EXEC PGM=ECHO  A LONG\n//   STORY\n").ok


def test_operands_that_run_into_column_72_are_never_cut_silently(centre):
    card = "// EXEC PGM=ECHO,PARM=".ljust(74, "X") + "\n"
    assert "Column 72 of line 2" in centre(card, "//IN DD DUMMY\n").errors[0][1]
    assert centre(card, "// EXEC PGM=ECHO\n").warnings[0][0] == 3


def test_a_string_that_reaches_column_71_resumes_in_column_16(centre):
    first = "// EXEC PGM=ECHO,PARM='".ljust(70, "A")
    assert centre(first + "\n", "//".ljust(15) + " B'\n").parms == ["A" * 47 + "  B"]
    assert not centre(first + "\n", "//  B'\n").ok


def test_a_keyword_behind_a_blank_is_a_comment_and_draws_a_warning(centre):
    run = centre.submit("//J JOB ACCOUNTING INFO.....,REGION=100K,TIME=1\n// EXEC PGM=IEFBR14\n")
    assert run.regions_k == [256]
    assert run.warnings[0][0] == 1 and "REGION=" in run.warnings[0][1]


def test_a_null_card_a_job_card_or_the_end_of_the_deck_ends_a_job(centre):
    run = centre.submit("""\
        //ONE JOB
        // EXEC PGM=ECHO,PARM=1
        //
        // EXEC PGM=ECHO,PARM=SKIPPED
        //TWO JOB
        // EXEC NOSUCH
        //THREE JOB
        // EXEC PGM=ECHO,PARM=3
        """)
    assert [(job.name, job.ok) for job in run.outcomes] == [("ONE", True), ("TWO", False), ("THREE", True)]
    assert run.parms == ["1", "3"]
    assert run.warnings[0][0] == 4


def test_commands_and_hasp_cards_are_accepted(centre):
    run = centre.submit("/*PRIORITY 5\n" + JOB + "/*JOBPARM L=9\n// VARY 180,ONLINE\n\n// EXEC PGM=ECHO\n//\n//\n")
    assert run.codes == ["0000"] and not run.warnings


@pytest.mark.parametrize("deck", ["// EXEC PGM=ECHO\n", " //J JOB\n", "//* ONLY A COMMENT\n", ""])
def test_a_deck_needs_a_job_card(centre, deck):
    run = centre.submit(deck + "/*\n")
    assert not run.ok and "JOB card" in run.errors[0][1]


def test_data_keeps_all_80_columns_its_blank_cards_and_its_lines(centre):
    run = centre("// EXEC PGM=ECHO\n//IN DD *\n", "1234567890" * 8 + "\n\n  LAST\n\n/*\n")
    assert run.read == [["1234567890" * 8, "", "  LAST", ""]]
    assert [line for _, line in run.echoes[0]["cards"]] == [4, 5, 6, 7]
    assert "LAST" not in run.listing and "/*" not in run.lines


@pytest.mark.parametrize("end", ["/*\n", "//\n", "//* COMMENT\n", "//OTHER DD DUMMY\n", ""])
def test_dd_star_ends_at_a_delimiter_any_jcl_or_the_end(centre, end):
    assert centre("// EXEC PGM=ECHO\n//IN DD *\nONE\n", end).read == [["ONE"]]


def test_dd_data_holds_jcl_and_ends_only_at_its_delimiter(centre):
    assert centre("// EXEC PGM=ECHO\n//IN DD DATA\n//A JOB\n//\n/*\n").read == [["//A JOB", "//"]]
    assert centre("// EXEC PGM=ECHO\n//IN DD DATA,DLM='$$'\n/*\n//\n$$\n").read == [["/*", "//"]]
    assert centre("// EXEC PGM=ECHO\n//IN DD *,DLM=ZZ\n/*\nZZ\n").read == [["/*"]]


def test_dd_data_without_a_delimiter_swallows_the_jcl_and_says_so(centre):
    run = centre("// EXEC PGM=ECHO\n//IN DD DATA\nONE\n// EXEC PGM=ECHO\n")
    assert run.read == [["ONE", "// EXEC PGM=ECHO"]]
    assert run.warnings[0][0] == 3


def test_data_with_no_dd_gets_a_generated_sysin(centre):
    run = centre("// EXEC PGM=ECHO\n//IN DD DDNAME=SYSIN\nLOOSE\n")
    assert run.read == [["LOOSE"]]
    assert "//SYSIN   DD *   GENERATED STATEMENT" in run.lines


def test_data_that_the_program_does_not_read_draws_a_warning(centre):
    assert "became SYSIN, which ECHO does not read" in centre("// EXEC PGM=ECHO\nLOOSE\n").warnings[0][1]
