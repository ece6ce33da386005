"""Programs under SCOPE: their files, their field length and their time."""

import pytest


def test_parameters_replace_the_programs_files_by_position(centre):
    run = centre("J.|COPYBR(INPUT,OBS)|REWIND,OBS.|ECHO(OBS,,NORM)|ECHO(NORM,LIST)|REWIND,LIST.|COPY,LIST.|~eor|A")
    assert run.printed == ["A@9", "A@9"]


def test_a_card_file_is_read_where_it_stands(centre):
    run = centre("J.|COPYBR(INPUT,OBS)|ECHO(OBS)|~eor|A")
    assert run.printed == []
    assert run.warnings == [
        (3, "The program found no cards to read. OBS stands at its end. Put REWIND(OBS) before this card.")
    ]


def test_a_disk_file_is_read_up_to_its_file_mark(centre):
    deck = "J.|COPY(INPUT,A)|REWIND(A)|ECHO(A)|COMMENT.|ECHO(A)|~eor|ONE|~eor|TWO|~eof|THREE"
    assert centre(deck).printed == ["ONE@8", "TWO@10", "THREE@12"]


def test_work_files_pass_from_step_to_step_without_a_rewind(centre):
    assert centre("J.|TALLY(PARM=5)|TOTAL.|TOTAL.|ECHO.|ECHO(TAPE1,,B)|~eor|" + "X" * 20).printed == [
        *["SUM 10"] * 2,
        *["X" * 20 + "@8"] * 2,
    ]


@pytest.mark.parametrize(
    ("card", "remedy"),
    [("ECHO(A,B,C,D)", "INPUT, OUTPUT, TAPE1"), ("ECHO(TAPE1)", "two of the files"), ("ECHO(1A)", "a letter first")],
)
def test_a_bad_call_does_not_run(centre, card, remedy):
    run = centre(f"J.|{card}")
    assert run.fails("CONTROL CARD ERROR", 2, remedy)
    assert run.steps == [("ECHO", "NOT RUN")]


def test_a_file_that_the_program_did_not_use_leaves_its_name_free(centre):
    assert centre("J.|WORK(PARM=0/0/0)|REQUEST,TAPE1,*PF.").ok


def test_a_fortran_error_is_worded_for_scope(centre):
    run = centre("J.|TALLY(,,A,PARM=3)|ECHO(A)")
    assert run.fails("FTN - FATAL ERROR", None, "unformatted records")
    assert run.steps[1] == ("ECHO", "U0240")


def test_rfl_is_octal_rounded_up_and_lasts(centre):
    run = centre("J,CM70000.|TOTAL.|RFL,12001.|TOTAL.|TOTAL.|RFL(70000)|TOTAL.")
    assert [step.region_words for step in run.outcome.steps] == [0o70000, 0o12100, 0o12100, 0o70000]


def test_rfl_may_pass_the_job_cards_cm_with_a_warning(centre):
    run = centre("J,CM70000.|RFL,400000.|WORK(PARM=130000/0/0)")
    assert run.ok
    assert [(line, "write CM400000" in text) for line, text in run.warnings] == [(2, True)]
    assert centre("J.|RFL,400000.").warnings == []
    assert centre("J.|RFL,400100.").fails("CONTROL CARD ERROR", 2, "100 to 400000")


def test_too_little_field_length(centre):
    load = centre("J,CM700.|TOTAL.")
    assert load.fails("INSUFFICIENT FL FOR LOAD", 2, "RFL,100000. or more before this card, and raise CM")
    array = centre("J.|RFL,2000.|WORK(PARM=513/0/0)")
    assert array.fails("INSUFFICIENT FL FOR WORK", 3, "needs at least 2100 words")
    assert (load.steps, array.steps) == ([("TOTAL", "S804")], [("WORK", "S804")])
    assert centre("J.|RFL,2100.|WORK(PARM=513/0/0)").ok


@pytest.mark.parametrize(
    ("cards", "reduced"),
    [
        ("WORK", False),
        ("THRIFTY", True),
        ("REDUCE.|WORK", True),
        ("REDUCE.|RFL,5000.|WORK", False),
        ("REDUCE.|NOREDUCE.|WORK", False),
    ],
)
def test_unused_core_is_given_back(centre, cards, reduced):
    assert ("FL REDUCED TO 001200" in centre(f"J.|{cards}(PARM=100/0/0)").dayfile) == reduced


def test_t_limits_the_whole_job_and_exit_gets_five_seconds_more(centre):
    run = centre(
        "J,T12.|WORK(PARM=0/9/0)|WORK(PARM=0/2/0)|EXIT.|WORK(PARM=0/4/0)|WORK(PARM=0/2/0)|EXIT.|WORK(PARM=0/1/0)"
    )
    assert [completion for _, completion in run.steps] == ["0000", "S322", "0000", "S322", "S322"]
    assert "TIME LIMIT" in run.dayfile
    assert "CP  015.000 SEC." in run.dayfile
    assert run.errors[0][0] == 3
    assert "10 s of modelled CP time (T12, in octal)" in run.errors[0][1]


def test_limit_bounds_the_jobs_disk_space(centre):
    run = centre("J.|LIMIT,1.|TALLY(PARM=9000)")
    assert run.fails("MASS STORAGE LIMIT", 3, "Raise the limit")
    assert run.steps == [("TALLY", "SB37")]
    assert centre("J.|LIMIT,1.|TALLY(PARM=1500)|COPY(TAPE1,B)").fails("MASS STORAGE LIMIT", 4, "File B")
    assert centre("J.|LIMIT,1.|TALLY(PARM=1500)|TALLY(PARM=1500)|RETURN(TAPE1)|TALLY(,,B,PARM=1500)").ok


@pytest.mark.parametrize(("code", "ok"), [(4, True), (8, False)])
def test_a_return_code_above_four_is_an_abort(centre, code, ok):
    run = centre(f"J.|WORK(PARM=0/0/{code})")
    assert (run.ok, run.steps) == (ok, [("WORK", f"000{code}")])
