"""Procedures, symbols and overrides."""

import pytest

from tests.jcl.mvt.centre import copy

TWO_STEPS = """//P PROC
//A EXEC PGM=ECHO,PARM=A,REGION=60K
//IN DD DUMMY
//B EXEC PGM=ECHO,PARM=B,REGION=70K
//IN DD DUMMY
// PEND
"""


def procedure(*cards, defaults=""):
    return f"//P PROC {defaults}\n" + "".join(card + "\n" for card in cards) + "// PEND\n"


def test_a_symbol_takes_its_value_from_exec_and_else_from_proc(centre):
    run = centre(procedure("// EXEC PGM=ECHO,PARM=(&X,&Y)", defaults="X=1,Y=2"), "// EXEC P\n// EXEC PROC=P,Y=3\n")
    assert run.parms == ["1,2", "1,3"]
    assert "IEF653I SUBSTITUTION JCL - PGM=ECHO,PARM=(1,3)" in run.lines


@pytest.mark.parametrize(
    ("coded", "values", "parm"),
    [
        ("&A.B", "A=X", "XB"),
        ("&A..B", "A=X", "X.B"),
        ("L&A.R", "A=", "LR"),
        ("&A&A", "A=12", "1212"),
        ("'&A+1'", "A=2", "2+1"),
        ("'&A'", "A='TWO WORDS'", "TWO WORDS"),
        ("&A", "A=(1,2)", "1,2"),
        ("'&&A &A'", "A=X", "&A X"),
        ("'&A'", "A='&A&A'", "&A&A"),
    ],
)
def test_substitution_is_of_text_and_happens_once(centre, coded, values, parm):
    assert centre(procedure(f"// EXEC PGM=ECHO,PARM={coded}"), f"// EXEC P,{values}\n").parms == [parm]


def test_symbols_are_replaced_only_inside_procedures(centre):
    run = centre(procedure("//A EXEC PGM=ECHO,PARM=&N"), "// EXEC P,N=1\n//OUT DD SPACE=(TRK,&N)\n")
    assert "IEF627I" in run.listing


def test_a_value_for_a_symbol_that_is_never_used_fails_the_job(centre):
    run = centre("// EXEC CCTRAVED,GPS=9,\n//  PROFILE=100\n")
    assert "IEF657I SYMBOL NOT DEFINED IN PROCEDURE" in run.lines
    assert run.errors[0][0] == 3 and "EDITOR, OBS, GPS" in run.errors[0][1]


@pytest.mark.parametrize(
    ("deck", "number"),
    [
        (procedure("// EXEC PGM=ECHO,PARM=&EIGHTCHS") + "// EXEC P,EIGHTCHS=1\n", "IEF642I"),
        (procedure("// EXEC PGM=ECHO,PARM=&TIME", defaults="TIME=1") + "// EXEC P\n", "IEF632I"),
        (procedure("// EXEC PGM=ECHO,PARM=&A") + "// EXEC P,A='X Y'\n", "IEF618I"),
        (procedure("// EXEC PGM=&A") + "// EXEC P\n", "IEF627I"),
        (procedure("// EXEC CCTRAVED") + "// EXEC P\n", "IEF613I"),
        (procedure("// EXEC PGM=ECHO", "//IN DD *", "DATA") + "// EXEC P\n", "IEF601I"),
        (procedure("// EXEC PGM=ECHO", "//IN DD DATA", "/*") + "// EXEC P\n", "IEF601I"),
        (procedure("//JOBLIB DD DSN=A", "// EXEC PGM=ECHO") + "// EXEC P\n", "IEF601I"),
        (procedure("//X DD DUMMY", "// EXEC PGM=ECHO") + "// EXEC P\n", "IEF606I"),
        (procedure() + "// EXEC P\n", "IEF610I"),
        ("// EXEC P\n" + procedure("// EXEC PGM=ECHO"), "IEF612I"),
        ("// PROC\n// PEND\n", "IEF658I"),
        ("".join(f"//P{number} PROC\n// PEND\n" for number in range(16)), "IEF665I"),
        (TWO_STEPS + "// EXEC P,PGM.A=X\n", "IEF609I"),
        (TWO_STEPS + "// EXEC P,PARM.C=X\n", "IEF611I"),
        (TWO_STEPS + "// EXEC P,PARM.B=X,PARM.A=X\n", "IEF611I"),
        (TWO_STEPS + "// EXEC P\n//C.IN DD DUMMY\n", "IEF611I"),
        (TWO_STEPS + "// EXEC P\n//B.IN DD DUMMY\n//A.IN DD DUMMY\n", "IEF611I"),
        (TWO_STEPS + "// EXEC P,REGION.B=1M\n", "IEF632I"),
    ],
)
def test_faults_of_procedures(centre, deck, number):
    run = centre(deck)
    assert [line[:7] for line in run.lines if line.startswith("IEF") and line[:7] != "IEF653I"] == [number]
    assert len(run.errors) == 1


def test_substitution_cannot_swell_a_statement_without_bound(centre):
    cards = ["// EXEC PGM=ECHO,ACCT=(1,", *["//  " + "&A" * 30 + ","] * 5, "//  1)"]
    run = centre(procedure(*cards), "// EXEC P,A=" + "X" * 58 + "\n")
    assert "IEF642I EXCESSIVE PARAMETER LENGTH IN THE SYMBOLIC PARAMETER" in run.lines


def test_a_qualified_keyword_changes_one_step(centre):
    run = centre(TWO_STEPS, "// EXEC P,PARM.A=,PARM.B=NEW,REGION.B=80K\n")
    assert run.parms == ["", "NEW"] and run.regions_k == [60, 80]


def test_unqualified_parm_goes_to_the_first_step_and_region_and_cond_to_all(centre):
    run = centre(TWO_STEPS, "// EXEC P,PARM=NEW,REGION=90K\n// EXEC P,COND=(0,EQ)\n")
    assert run.parms == ["NEW", ""]
    assert run.regions_k[:2] == [90, 90] and run.codes[2:] == ["NOT RUN"] * 2


def test_unqualified_time_limits_the_whole_procedure(centre):
    burning = procedure("// EXEC PGM=BURN,PARM=6,TIME=(,1)", "// EXEC PGM=BURN,PARM=6,TIME=9")
    run = centre(burning, "// EXEC P,TIME=(,10)\n")
    assert run.codes == ["0000", "S322"]
    assert run.steps[1].ending.cpu_seconds == pytest.approx(4)


def test_an_unqualified_dd_goes_to_the_step_last_named_or_else_the_first(centre):
    assert centre(TWO_STEPS, "// EXEC P\n//IN DD *\nONE\n").read == [["ONE"], []]
    assert centre(TWO_STEPS, "// EXEC P\n//B.IN DD *\nTWO\n").read == [[], ["TWO"]]
    steps = procedure("//A EXEC PGM=ECHO", "//B EXEC PGM=ECHO")
    assert centre(steps, "// EXEC P\n//B.OUT DD DUMMY\n//* ASIDE\n//IN DD *\nTWO\n").read == [[], ["TWO"]]


def test_an_override_out_of_order_becomes_an_unused_duplicate(centre):
    run = centre(TWO_STEPS, "// EXEC P\n//A.ADDED DD DUMMY\n//A.IN DD *\nLATE\n")
    assert run.ok and run.read == [[], []]
    assert run.warnings[0][0] == 10 and "order" in run.warnings[0][1]


def test_an_overridden_card_is_marked_and_follows_its_override(centre):
    run = centre(procedure("//A EXEC PGM=ECHO", "//IN DD DUMMY,", "//  UNIT=SYSDA"), "// EXEC P\n//A.IN DD UNIT=\n")
    start = run.lines.index("// EXEC P")
    assert run.lines[start + 1 : start + 6] == [
        "++P PROC",
        "++A EXEC PGM=ECHO",
        "//A.IN DD UNIT=",
        "+/IN DD DUMMY,",
        "++  UNIT=SYSDA",
    ]
    assert "X/FT06F001 DD SYSOUT=A" in centre("// EXEC CCTRAVED\n//FT06F001 DD DUMMY\n").lines


@pytest.mark.parametrize(
    ("old", "new", "fates"),
    [
        ("DSN=MY.SET,DISP=(NEW,KEEP)", "DISP=(NEW,CATLG)", ["CATALOGED"]),
        ("DSN=MY.SET,DISP=(NEW,KEEP)", "DISP=", ["DELETED"]),
        ("DSN=MY.SET,DISP=(NEW,KEEP)", "DISP=NEW", ["DELETED"]),
        ("DSN=MY.SET,DISP=(NEW,KEEP)", "", ["KEPT"]),
        ("DSN=MY.SET,DISP=(NEW,KEEP)", "DUMMY", []),
        ("DSN=MY.SET,DISP=(NEW,KEEP)", "SYSOUT=A", []),
        ("DUMMY,DISP=(NEW,KEEP)", "DSNAME=MY.SET", ["KEPT"]),
        ("DUMMY,DSN=MY.SET", "DISP=(NEW,KEEP)", []),
        ("SYSOUT=A", "DSN=MY.SET,DISP=(,CATLG)", ["CATALOGED"]),
        ("DDNAME=LATER", "DSN=MY.SET,DISP=(,CATLG)", ["CATALOGED"]),
    ],
)
def test_a_dd_is_overridden_by_keyword_and_conflicting_ones_are_dropped(centre, old, new, fates):
    run = centre(procedure("//A EXEC PGM=FILL,PARM=1", f"//OUT DD {old}"), f"// EXEC P\n//A.OUT DD {new}\n")
    assert run.ok and run.fates("MY.SET") == fates


def test_dcb_is_overridden_by_subparameter(centre):
    step = procedure("//A EXEC PGM=FILL,PARM=1", "//OUT DD DCB=(RECFM=FB,LRECL=70,BLKSIZE=700)")
    run = centre(step, "// EXEC P\n//OUT DD DCB=BLKSIZE=770\n", "// EXEC P\n//OUT DD DCB=BLKSIZE=800\n")
    assert run.codes == ["0000", "S013"]


def test_a_concatenation_is_overridden_card_by_card(centre):
    sets = [copy(f"*\n{name}", f"DSN={name},DISP=(,CATLG)") for name in "ABC"]
    step = procedure("//S EXEC PGM=ECHO", "//IN DD DSN=A,DISP=SHR", "// DD DSN=B,DISP=SHR", "//OUT DD DUMMY")
    calls = "// EXEC P\n//S.IN DD DSN=C\n", "// EXEC P\n//S.IN DD\n// DD DSN=C\n// DD *\nD\n//S.OUT DD DUMMY\n"
    run = centre(*sets, step, *calls)
    assert run.read == [["C", "B"], ["A", "C", "D"]] and not run.warnings


def test_ddname_takes_a_later_definition_and_is_otherwise_a_dummy(centre):
    step = procedure("//A EXEC PGM=ECHO", "//IN DD DDNAME=CARDS")
    run = centre(step, "// EXEC P\n//CARDS DD *\nONE\n// DD *\nTWO\n", "// EXEC P\n")
    assert run.read == [["ONE", "TWO"], []]
    assert run.listing.count("ALLOCATED TO IN") == 1


def test_a_users_own_procedure_in_the_site_needs_no_proc_card(centre):
    centre(copy("DATA\n//MINE EXEC PGM=ECHO,PARM=&WORD\n/*", "DSN=SYS1.PROCLIB(MINE),DISP=OLD"))
    run = centre("// EXEC MINE,WORD=HELLO\n")
    assert run.parms == ["HELLO"] and "XXMINE EXEC PGM=ECHO,PARM=&WORD" in run.lines


def test_a_catalogued_procedure_has_no_pend_and_its_faults_point_at_the_call(centre):
    centre(copy("DATA\n// EXEC PGM=ECHO\n// PEND\n/*", "DSN=SYS1.PROCLIB(MINE),DISP=OLD"))
    run = centre("//* FIRST\n// EXEC MINE\n")
    assert "IEF601I" in run.listing
    assert run.errors[0][0] == 3 and run.errors[0][1].startswith("In procedure MINE")


def test_a_procedure_in_the_deck_goes_before_the_librarys(centre):
    assert centre("//CCTRAVQ PROC\n// EXEC PGM=ECHO,PARM=MINE\n// PEND\n// EXEC CCTRAVQ\n").parms == ["MINE"]
