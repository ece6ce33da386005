"""The cards that move and copy local files."""

import pytest

DATA = "|~eor|A|~eor|B|~eof|C|~eof|D|~eof|~eof|E"


def shown(centre, cards):
    """What the cards leave on the file X, with `/` where a file begins."""
    run = centre(f"J.|{cards}|REWIND,X.|COPYSBF(X)|COPYSBF(X)|COPYSBF(X)|COPYSBF(X)|COPYSBF(X){DATA}")
    assert run.ok
    return "".join(run.printed)


@pytest.mark.parametrize(
    ("cards", "expected"),
    [
        ("COPYBR,INPUT,X.", "A"),
        ("COPYBR(,X,2)", "AB"),
        ("COPYCR(INPUT,X,9)", "AB"),
        ("COPYBF(INPUT,X)", "AB"),
        ("COPYCF(INPUT,X,2)", "ABC"),
        ("COPYBF(INPUT,X,10)", "ABCDE"),
        ("COPY(INPUT,X)", "ABCD"),
        ("COPYBR(INPUT,Y)|COPYBR(INPUT,X)", "B"),
        ("COPYBF(INPUT,X)|REWIND(X)|COPYBR(INPUT,X)", "C"),
        ("COPYBF(INPUT,Y)|COPYBF(Y,X)", ""),
        ("COPYBF(INPUT,Y)|REWIND,Y,X.|COPYBF(Y,X)", "AB"),
        ("COPYBF(INPUT,X)|RETURN,Y,X,INPUT.|COPYBR(INPUT,X)", "C"),
        ("SKIPF(INPUT)|COPYBR(INPUT,X)", "B"),
        ("SKIPF(INPUT,2,17)|COPYBR(INPUT,X)", "D"),
        ("SKIPF(INPUT,2)|BKSP(INPUT)|COPYBR(INPUT,X)", "B"),
        ("SKIPF(INPUT,3,17)|SKIPB(INPUT,2,17,B)|COPYBR(INPUT,X)", "C"),
    ],
)
def test_copies_start_where_their_files_stand(centre, cards, expected):
    assert shown(centre, cards) == expected


def test_copysbf_shifts_each_line_and_starts_each_record_on_a_page(centre):
    assert centre("J.|COPYSBF.|~eor|1A|0B|~eor|C").records[:3] == ["11A", " 0B", "1C"]


def test_a_plain_copy_to_output_loses_column_one_to_the_printer(centre):
    assert centre("J.|COPYBR.|~eor|1A|0B").listing.splitlines()[:3] == ["A", "", "B"]


def test_rewinding_input_finds_the_control_cards(centre):
    assert centre("J.|REWIND,INPUT.|COPYSBF.|~eor|A").printed == ["J.", "REWIND,INPUT.", "COPYSBF.", "A"]


def test_copying_from_the_end_is_explained(centre):
    run = centre("J.|COPYBR(INPUT,A)|COPYSBF(A)|COPYSBF(B)|~eor|X")
    assert run.ok
    assert "EOF/EOI ENCOUNTERED ON A" in run.dayfile
    assert [(line, "REWIND(A)" in text, "spelling" in text) for line, text in run.warnings] == [
        (3, True, False),
        (4, False, True),
    ]


def test_a_copy_is_independent_of_its_source_and_is_billed(centre):
    run = centre("J.|TALLY(PARM=5)|COPYBF(TAPE1,B)|TALLY(PARM=3)|TOTAL(,,B)|TOTAL.|COPYSBF(B)")
    assert run.printed == ["SUM 10", "SUM 3", "(A BINARY RECORD, WHICH CANNOT BE PRINTED)"]
    # Twice a 30 ms seek, half a turn of 16.7 ms and one PRU of 1.39 ms.
    assert centre("J.|COPYBR(INPUT,A)|~eor|X").dayfile[-1] == "IO  000.079 SEC."


def test_output_is_printed_punch_is_listed_and_the_rest_is_dropped(centre):
    run = centre("J.|COPYBR(,PUNCH)|COPYBR(,LOST)|COPYBR(,L)|DISPOSE(L,PR)|COPYBR.|~eor|P|~eor|X|~eor| L|~eor| O")
    assert run.printed == ["L", "O", "CARDS PUNCHED", "", "P"]
    assert not centre.site.exists()


@pytest.mark.parametrize(
    ("cards", "message", "remedy"),
    [
        ("COPYBR(INPUT,A)|COPY(A,A)", "CONTROL CARD ERROR", "onto itself"),
        ("COMMENT.|COPYBR(INPUT,A,0)", "CONTROL CARD ERROR", "from 1 to"),
        ("COMMENT.|COPY(INPUT,A,2)", "CONTROL CARD ERROR", "at most 2"),
        ("COMMENT.|ECHO(,,INPUT)", "ILLEGAL I/O REQUEST - FILE INPUT", "another file"),
        ("COPYBR(INPUT,A)|REQUEST,A,*PF.", "DUPLICATE FILE NAME A", "move this card"),
        ("COMMENT.|REQUEST,A,FLOPPY.", "CONTROL CARD ERROR", "REQUEST(A,*PF)"),
    ],
)
def test_file_cards_that_cannot_be_obeyed(centre, cards, message, remedy):
    assert centre(f"J.|{cards}|~eor|X").fails(message, 3, remedy)
