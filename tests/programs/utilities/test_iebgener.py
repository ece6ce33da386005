import pytest

from tests.jcl.mvt.centre import Centre, copy

CARDS = "*\nABCDEFGHIJ\n\n1234567890"
KEPT = "DSN=OUT,DISP=(MOD,CATLG)"


@pytest.fixture
def centre(tmp_path):
    return Centre(tmp_path)


def printing(source, target, control="DUMMY"):
    return (
        copy(source, target).replace("PRINT DD DUMMY", "PRINT DD SYSOUT=A").replace("IN DD DUMMY", f"IN DD {control}")
    )


def kept(centre):
    [entry] = centre.site.entries()
    with centre.site.view() as view:
        return view.lines(entry.key), entry.block_length


def test_it_copies_every_record_and_takes_the_inputs_dcb(centre):
    run = centre(printing(CARDS, KEPT))
    assert run.codes == ["0000"] and kept(centre)[0] == ["ABCDEFGHIJ", "", "1234567890"]
    assert [line.strip() for line in run.lines[-5::2]] == [
        "DATA SET UTILITY - GENERATE",
        "IEB352I WARNING : OUTPUT RECFM/LRECL/BLKSIZE COPIED FROM INPUT",
        "PROCESSING ENDED AT EOD",
    ]


def test_it_reblocks(centre):
    assert "IEB352I" not in centre(printing(CARDS, KEPT + ",\n// DCB=(RECFM=FB,LRECL=80,BLKSIZE=160)")).listing
    assert kept(centre) == (["ABCDEFGHIJ", "", "1234567890"], 160)


def test_record_fields_edit_each_record(centre):
    control = "*\n GENERATE MAXFLDS=2,MAXLITS=4\n RECORD FIELD=(3,4,,6),\n               FIELD=('IT''S',,,1)"
    assert centre(printing(CARDS, KEPT + ",DCB=LRECL=8", control)).ok
    assert kept(centre)[0] == ["IT'S DEF", "IT'S", "IT'S 456"]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (printing(CARDS, "DCB=LRECL=100"), "IEB311I CONFLICTING DCB PARAMETERS"),
        (printing(CARDS, "DCB=LRECL=8", "*\n RECORD FIELD=(9)"), "IEB311I CONFLICTING DCB PARAMETERS"),
        (printing("UNIT=SYSDA", "SYSOUT=A"), "JOB TERMINATED,NO INPUT BLKSIZE/LRECL"),
        (printing(CARDS, "SYSOUT=A", "*\n MEMBER NAME=A"), "INVALID COMMAND"),
        (printing(CARDS, "SYSOUT=A", "*\n RECORD FIELD=(5,1,PZ,1)"), "INVALID COMMAND"),
        *(
            (printing(CARDS, "SYSOUT=A").replace(f"//{name} ", "//OTHER "), f"DDNAME {name:8} CANNOT BE OPENED")
            for name in ("SYSIN", "SYSUT1", "SYSUT2")
        ),
        (printing(CARDS, "SYSOUT=A").replace("//SYSPRINT", "//OTHER"), ""),
    ],
    ids=range(9),
)
def test_it_returns_12_when_it_cannot_go_on(centre, step, message):
    run = centre(step)
    assert run.codes == ["0012"] and message in run.listing and len(run.errors) == 1


def test_an_empty_input_draws_a_warning(centre):
    run = centre(copy("DSN=&&NEWGPS,DCB=LRECL=80", "SYSOUT=A"))
    assert run.ok and "column 70" in run.warnings[0][1]


def test_a_copy_that_is_refused_leaves_its_target_alone(centre):
    centre(copy("*\nOLD", KEPT), printing("UNIT=SYSDA", "DSN=OUT,DISP=OLD"))
    assert kept(centre)[0] == ["OLD"]
