"""Allocation, space and disposition."""

import pytest

from tests.jcl.mvt.centre import copy, read


def touch(operands, program="IEFBR14", name=""):
    return f"//{name} EXEC PGM={program}\n//OUT DD {operands}\n"


def fill(cards, operands):
    return f"// EXEC PGM=FILL,PARM={cards}\n//OUT DD {operands}\n"


@pytest.fixture
def stocked(centre):
    """A site that has MY.SET, of one card."""
    assert centre(copy("*\nOLD CARD", "DSN=MY.SET,DISP=(NEW,CATLG),UNIT=SYSDA,SPACE=(TRK,1)")).ok
    return centre


def test_a_job_that_keeps_nothing_makes_no_site(centre):
    assert centre(fill(1, "DSN=&&A,DISP=(,PASS)"), touch("DSN=MY.SET,DISP=(MOD,DELETE)")).ok
    assert not centre.site.folder.exists()


@pytest.mark.parametrize("dummy", ["DUMMY", "DSN=NULLFILE,DISP=(OLD,DELETE)", "DUMMY,DSN=MY.SET,DISP=(OLD,DELETE)"])
def test_a_dummy_is_empty_discards_output_and_is_not_allocated(stocked, dummy):
    run = stocked(fill(9, dummy), copy(dummy, "SYSOUT=A"))
    assert run.ok and "IEF285I" not in run.listing
    assert stocked.holds("MY.SET") == ["OLD CARD"]


def test_temporary_names(centre):
    run = centre(touch("DSN=&&ONE"), touch("DSN=&TWO"), touch("UNIT=SYSDA"))
    assert [run.fates(f"SYS77046.T090000.RV000.TEST.{name}") for name in ("ONE", "TWO", "R0000001")] == [
        ["DELETED"]
    ] * 3


def test_a_passed_data_set_is_received_once_unless_passed_again(centre):
    made = copy("*\nCARD", "DSN=&&A,DISP=(,PASS)")
    run = centre(made, read("DSN=&&A,DISP=(OLD,PASS)"), read("DSN=&A,DISP=OLD"), read("DSN=&&A,DISP=OLD"))
    assert run.read == [["CARD"], ["CARD"]] and run.fates(".A") == ["PASSED", "PASSED", "DELETED"]
    assert run.echoes[1]["cards"][0][1] == 7, "a card keeps its line from step to step"
    assert "IEF212I TEST IN - DATA SET NOT FOUND" in run.lines and "IEF453I TEST     JOB FAILED" in run.listing
    assert run.errors == [(13, "&&A was deleted after IN, at line 11, had used it. Give that DD card DISP=(OLD,PASS).")]


def test_of_two_passed_data_sets_with_one_name_the_later_is_received(centre):
    assert centre(*(fill(cards, "DSN=&&A,DISP=(,PASS)") for cards in (1, 2)), read("DSN=&&A,DISP=OLD")).read == [
        ["1", "2"]
    ]


def test_a_temporary_data_set_cannot_be_kept(centre):
    run = centre(touch("DSN=&&A,DISP=(NEW,CATLG)"))
    assert "IEF648I INVALID DISP FIELD- PASS SUBSTITUTED" in run.lines
    assert run.ok and run.fates(".A") == ["PASSED", "DELETED"] and run.warnings


@pytest.mark.parametrize(
    ("disp", "program", "fates"),
    [
        ("NEW", "IEFBR14", ["DELETED"]),
        ("MOD", "IEFBR14", ["DELETED"]),
        ("(,KEEP)", "IEFBR14", ["KEPT"]),
        ("(,CATLG,DELETE)", "IEFBR14", ["CATALOGED"]),
        ("(,CATLG,DELETE)", "ABORT", ["DELETED"]),
        ("(,CATLG)", "ABORT", ["CATALOGED"]),
        ("(,DELETE,KEEP)", "ABORT", ["KEPT"]),
        ("(,PASS)", "IEFBR14", ["PASSED", "DELETED"]),
        ("(,PASS)", "ABORT", ["PASSED", "DELETED"]),
        ("(,PASS,CATLG)", "IEFBR14", ["PASSED", "DELETED"]),
    ],
)
def test_dispositions_of_a_new_data_set(centre, disp, program, fates):
    assert centre(touch(f"DSN=MY.SET,DISP={disp}", program)).fates("MY.SET") == fates
    assert bool(centre.site.entries()) == (fates[-1] != "DELETED")


@pytest.mark.parametrize(
    ("disp", "program", "fates"),
    [
        ("OLD", "IEFBR14", ["KEPT"]),
        ("MOD", "IEFBR14", ["KEPT"]),
        ("(SHR,PASS)", "IEFBR14", ["PASSED", "KEPT"]),
        ("(OLD,DELETE)", "IEFBR14", ["DELETED"]),
        ("(OLD,DELETE)", "ABORT", ["DELETED"]),
        ("(OLD,DELETE,KEEP)", "ABORT", ["KEPT"]),
        ("(OLD,UNCATLG)", "IEFBR14", ["UNCATALOGED"]),
    ],
)
def test_dispositions_of_an_old_data_set(stocked, disp, program, fates):
    assert stocked(touch(f"DSN=MY.SET,DISP={disp}", program)).fates("MY.SET") == fates
    assert stocked(read("DSN=MY.SET,DISP=SHR")).ok == (fates[-1] == "KEPT")
    assert stocked(read("DSN=MY.SET,DISP=SHR,VOL=SER=NGS001")).ok == (fates[-1] != "DELETED")


def test_after_an_abend_an_unreceived_data_set_gets_its_abnormal_disposition(centre):
    run = centre(fill(1, "DSN=MY.SET,DISP=(,PASS,CATLG)"), touch("DSN=&&T,DISP=(,PASS,KEEP)"), "// EXEC PGM=ABORT\n")
    assert run.fates("MY.SET") == ["PASSED", "CATALOGED"] and run.fates(".T") == ["PASSED", "DELETED"]
    assert centre.holds("MY.SET") == ["1"]


def test_a_second_dd_of_the_step_does_not_delete_what_the_first_makes(centre):
    centre(fill(1, "DSN=MY.SET,DISP=(,CATLG)"), "//AGAIN DD DSN=*.OUT,DISP=OLD\n")
    assert centre.holds("MY.SET") == ["1"]


def test_keep_does_not_catalogue(centre):
    centre(fill(1, "DSN=MY.SET,DISP=(,KEEP),UNIT=3330,VOL=SER=PACK7"))
    assert "VOL=SER=PACK7" in centre(read("DSN=MY.SET,DISP=OLD")).errors[0][1]
    assert centre(read("DSN=MY.SET,DISP=(OLD,CATLG),VOL=SER=PACK7")).read == [["1"]]
    assert centre.holds("MY.SET") == ["1"]


def test_old_replaces_and_mod_appends_or_makes(stocked):
    stocked(fill(1, "DSN=MY.SET,DISP=MOD"), fill(2, "DSN=MY.SET,DISP=MOD"))
    assert stocked.holds("MY.SET") == ["OLD CARD", "1", "1", "2"]
    stocked(fill(1, "DSN=MY.SET,DISP=OLD"))
    assert stocked.holds("MY.SET") == ["1"]
    assert stocked(fill(1, "DSN=&&M,DISP=(MOD,PASS)") * 2, read("DSN=&&M,DISP=OLD")).read == [["1", "1"]]


def test_a_missing_data_set_fails_when_its_step_is_reached_and_nothing_is_lost(stocked):
    run = stocked(touch("DUMMY"), touch("DSN=MY.SET,DISP=(OLD,DELETE)"), "//IN DD DSN=MY.SETT,DISP=OLD\n")
    assert run.codes == ["0000", "NOT RUN"] and "Perhaps MY.SET" in run.errors[0][1]
    assert stocked.holds("MY.SET") == ["OLD CARD"]


@pytest.mark.parametrize(
    "step", [touch("DSN=MY.SET,DISP=OLD", "ABORT"), fill(999, "DSN=MY.SET,DISP=OLD"), fill(999, "DSN=MY.SET,DISP=MOD")]
)
def test_a_step_that_fails_leaves_a_stored_data_set_as_it_was(stocked, step):
    run = stocked(step)
    assert not run.ok and "left as it was" in run.warnings[0][1]
    assert stocked.holds("MY.SET") == ["OLD CARD"]


def test_a_new_data_set_never_replaces_a_catalogued_one(stocked):
    assert "IEF253I" in stocked(fill(1, "DSN=MY.SET,DISP=(NEW,CATLG)")).listing
    run = stocked(fill(1, "DSN=MY.SET,DISP=(NEW,CATLG),VOL=SER=OTHER"))
    assert run.fates("MY.SET") == ["NOT CATLGD  2"] and run.warnings
    assert stocked.holds("MY.SET") == ["OLD CARD"]


def test_the_wrong_volume_is_allocated_and_open_gives_213(stocked):
    assert stocked(touch("DSN=MY.SET,DISP=OLD,VOL=SER=OTHER")).ok
    run = stocked(read("DSN=MY.SET,DISP=(OLD,DELETE),UNIT=SYSDA,VOL=SER=OTHER"))
    assert run.codes == ["S213"] and "IEC143I 213-04,TEST,,IN,150,OTHER,MY.SET" in run.lines
    assert run.errors[0][0] == 3 and stocked.holds("MY.SET") == ["OLD CARD"]


def test_an_unknown_unit_is_refused(centre):
    assert "IEF210I" in centre(touch("UNIT=FLOPPY")).listing


def test_referbacks_in_dsn_and_vol(centre):
    procedure = "//P PROC\n" + touch("DISP=(,PASS),VOL=SER=PACK7", "FILL,PARM=2", "A") + "// PEND\n//CALL EXEC P\n"
    run = centre(
        procedure,
        "//B EXEC PGM=ECHO\n//FIRST DD DSN=*.CALL.A.OUT,DISP=(OLD,PASS)\n//IN DD DSN=*.FIRST,DISP=(OLD,PASS)\n",
        touch("DSN=MY.SET,DISP=(,CATLG),VOL=REF=*.B.IN"),
        touch("DSN=MY.OTHER,DISP=(,CATLG),VOL=REF=MY.SET"),
    )
    assert run.read == [["1", "2"]]
    assert [entry.key.owner for entry in centre.site.entries()] == ["PACK7", "PACK7"]


def test_a_dcb_referback_copies_what_is_coded_and_a_model_copies_the_label(centre):
    centre(
        touch("DSN=A,DISP=(,CATLG),DCB=(RECFM=FB,LRECL=20,BLKSIZE=200)", name="ONE"),
        touch("DSN=A,DISP=OLD", name="TWO"),
        fill(1, "DSN=B,DISP=(,CATLG),DCB=(*.ONE.OUT,BLKSIZE=400)"),
        fill(1, "DSN=C,DISP=(,CATLG),DCB=*.TWO.OUT"),
        fill(1, "DSN=D,DISP=(,CATLG),DCB=A"),
    )
    assert [(each.record_length, each.block_length) for each in centre.site.entries()][1:] == [
        (20, 400),
        (80, 0),
        (20, 200),
    ]


def test_a_concatenation_is_read_in_order_and_ends_at_a_dummy(stocked):
    assert stocked(read("*\nFIRST"), "// DD DSN=MY.SET,DISP=SHR\n// DD *\nLAST\n").read == [
        ["FIRST", "OLD CARD", "LAST"]
    ]
    assert stocked(read("*\nFIRST"), "// DD DUMMY\n// DD *\nLAST\n").read == [["FIRST"]]


def test_unformatted_data_sets_are_kept_copied_and_concatenated(centre):
    centre(touch("DSN=A,DISP=(,CATLG)", "PACK,PARM=1"), touch("DSN=A,DISP=MOD", "PACK,PARM=2"))
    adding = "// EXEC PGM=ADDUP\n//IN DD DSN=A,DISP=SHR\n// DD "
    assert centre(copy("DSN=A,DISP=SHR", "DSN=&&B,DISP=(,PASS)"), adding + "DSN=&&B,DISP=OLD\n").codes[1] == "0006"
    assert centre(adding + "*\nTEXT\n").codes == ["S001"]


def test_unformatted_records_are_never_added_to_text(stocked):
    assert stocked(touch("DSN=MY.SET,DISP=MOD", "PACK,PARM=1")).codes == ["U0240"]
    assert stocked.holds("MY.SET") == ["OLD CARD"]


# The 3330 holds 61 blocks of 80 bytes on a track, 14 of 800 and 4 of 3120.
@pytest.mark.parametrize(
    ("space", "block", "cards", "abend"),
    [
        ("(TRK,2)", 80, 2 * 61, "SD37"),
        ("(TRK,(2,3))", 80, (2 + 15 * 3) * 61, "SB37"),
        ("(CYL,1)", 3120, 19 * 4 * 39, "SD37"),
        ("(800,15)", 800, 2 * 14 * 10, "SD37"),
        ("(800,15,,,ROUND)", 80, 19 * 61, "SD37"),
        ("(TRK,(0,1))", 80, 16 * 61, "SB37"),
    ],
)
def test_space_holds_exactly_what_a_3330_would(centre, space, block, cards, abend):
    operands = f"UNIT=SYSDA,SPACE={space},DCB=BLKSIZE={block}"
    run = centre(fill(cards, operands), fill(cards + 1, operands))
    assert run.codes == ["0000", abend]
    assert f"{'IEC030I' if abend == 'SB37' else 'IEC031I'} {abend[1:]}-04,TEST,,OUT" in run.listing
    assert run.errors[0][0] == 5 and "SPACE" in run.errors[0][1]


def test_extents_stay_with_a_data_set_from_job_to_job(centre):
    centre(fill(61 * 15, "DSN=A,DISP=(,CATLG),SPACE=(TRK,(1,1)),DCB=BLKSIZE=80"))
    assert centre(fill(61, "DSN=A,DISP=MOD"), fill(1, "DSN=A,DISP=MOD")).codes == ["0000", "SB37"]


def test_the_primary_is_taken_before_the_step_and_rlse_gives_back_what_is_unused(centre):
    assert "IEF257I" in centre(touch("SPACE=(CYL,809)")).listing
    large = "DISP=(,PASS),VOL=SER=PACK7,SPACE=(CYL,500"
    assert centre(fill(1, large + ")") * 2).codes == ["0000", "NOT RUN"]
    assert centre(fill(1, large + ",RLSE)") * 2).ok


def test_members_are_added_replaced_and_read_one_by_one(centre):
    centre(fill(1, "DSN=LIB(A),DISP=(,CATLG),SPACE=(TRK,(1,,1))"), fill(2, "DSN=LIB(B),DISP=OLD"))
    centre(fill(3, "DSN=LIB(A),DISP=SHR"))
    assert (centre.holds("LIB(A)"), centre.holds("LIB(B)")) == (["1", "2", "3"], ["1", "2"])
    run = centre(touch("DSN=LIB(A),DISP=(OLD,DELETE)"))
    assert "whole of LIB" in run.warnings[0][1] and not centre.site.entries()


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (read("DSN=LIB(NONE),DISP=SHR"), "IEC141I 013-18"),
        (read("DSN=LIB,DISP=SHR"), "IEC141I 013-14"),
        (read("DSN=MY.SET(A),DISP=SHR"), "IEC141I 013-14"),
        (fill(1, "DCB=(RECFM=FB,LRECL=80,BLKSIZE=100)"), "IEC141I 013-20"),
        (fill(1, "DCB=(RECFM=FB,LRECL=80,BLKSIZE=0)"), "IEC141I 013-34"),
        (read("DSN=MY.SET,DISP=SHR,DCB=LRECL=40"), "IEC020I 001-04"),
        (fill(1, "DSN=LIB(A),DISP=MOD"), "IEC217I B14-04"),
        ("".join(fill(1, f"DSN=LIB(M{number}),DISP=OLD") for number in range(21)), "IEC217I B14-0C"),
        (fill(9999, "DSN=LIB(B),DISP=OLD"), "IEC032I E37-04"),
    ],
    ids=lambda value: value[-6:].strip(),
)
def test_faults_of_open_and_close(stocked, step, message):
    stocked(fill(1, "DSN=LIB(A),DISP=(,CATLG),SPACE=(TRK,(1,1,1))"))
    run = stocked(step)
    assert run.codes[-1] == f"S{message[8:11]}" and message in run.listing
    assert len(run.errors) == 1 and stocked.holds("LIB(A)") == ["1"]


def test_the_systems_libraries_cannot_be_deleted(centre):
    centre(fill(1, "DSN=SYS1.PROCLIB(MINE),DISP=OLD"))
    assert centre(touch("DSN=SYS1.PROCLIB,DISP=(OLD,DELETE)")).fates("PROCLIB") == ["NOT DELETED 8"]
    assert centre.holds("SYS1.PROCLIB(MINE)") == ["1"]
    assert centre.holds("SYS1.PROCLIB(CCTRAVQ)")[0].startswith("//CCTRAVQ  PROC")


def test_delete_only_unloads_a_tape(centre):
    assert centre(fill(2, "UNIT=TAPE9,VOL=SER=T1,DISP=NEW")).fates("R0000001") == ["DELETED"]
    assert centre(read("UNIT=2400,VOL=SER=T1,DISP=OLD")).read == [["1", "2"]]


def test_a_tape_holds_files_in_order_and_writing_one_erases_those_after_it(centre):
    tape = "UNIT=TAPE9,VOL=SER=T1,DSN=FILE{0},LABEL={0},DISP={1}"
    centre(*(fill(number, tape.format(number, "(,CATLG)")) for number in (1, 2, 3)))
    assert centre.holds("FILE2") == ["1", "2"]
    assert centre(read("UNIT=TAPE9,VOL=SER=T1,LABEL=(5,BLP),DISP=OLD")).read == [["1", "2"]]
    assert centre(read("UNIT=TAPE9,VOL=SER=T1,DSN=FILE2,DISP=OLD")).codes == ["S813"]
    assert centre(fill(1, tape.format(5, "NEW"))).codes == ["SA13"]
    assert "erased the 2 after it" in centre(fill(1, "DSN=FILE1,DISP=MOD")).warnings[0][1]
    assert centre.holds("FILE1") == ["1", "1"] and centre(read("DSN=FILE2,DISP=OLD")).codes == ["SA13"]


def test_a_scratch_tape_gets_a_serial_only_if_it_is_kept(centre):
    assert centre(fill(1, "UNIT=TAPE,DSN=&&T,DISP=(,PASS)"), read("DSN=&&T,DISP=OLD")).read == [["1"]]
    assert centre.site.tape_serials() == []
    assert "VOL SER NOS= T00001." in centre(fill(2, "UNIT=TAPE,DSN=MY.SET,DISP=(,CATLG)")).listing
    assert centre.holds("MY.SET") == ["1", "2"]


def test_a_damaged_tape_is_an_abend(centre):
    with centre.site.change() as change:
        change.put_tape("BAD", [b"not a tape at all"])
    assert centre(read("UNIT=TAPE9,VOL=SER=BAD,DISP=OLD")).codes == ["S613"]


def test_no_name_reaches_outside_the_site(centre):
    assert centre(fill(1, "UNIT=TAPE9,VOL=SER='../../'")).ok
    assert [path.name for path in (centre.site.folder / "tapes").iterdir()] == ["%2E%2E%2F%2E%2E%2F.aws"]
    assert not centre(fill(1, "DSN='../X',DISP=(,CATLG)")).ok
