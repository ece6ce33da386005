import pytest

from emulator.abends import ProgramAbort
from tests.rig import Rig


def update(folder, directives):
    rig = Rig(folder)
    rig.put("SYSUT1", ["ONE", "TWO", "", "FOUR"])
    rig.put("SYSIN", directives)
    return rig, rig.run("SNAPUP")


@pytest.mark.parametrize(
    ("directives", "deck"),
    [
        ([], ["ONE", "TWO", "", "FOUR"]),
        (["", "./ COMMENT NOTHING", "./ DELETE 2 A REMARK"], ["ONE", "", "FOUR"]),
        (["./ DELETE 1,3"], ["FOUR"]),
        (["./ INSERT 0", "A", "./ INSERT 4", "", "B"], ["A", "ONE", "TWO", "", "FOUR", "", "B"]),
        (["./ REPLACE 2-3", "A", "./DELETE 4"], ["ONE", "A"]),
        (["./ CHANGE 2,2,'O'", "./ CHANGE 2,5,'''S A'", "./ INSERT 2", "A"], ["ONE", "TOO 'S A", "A", "", "FOUR"]),
    ],
)
def test_directives_name_cards_by_their_places_in_the_old_deck(tmp_path, directives, deck):
    rig, ending = update(tmp_path, directives)
    assert ending.abend is None and rig.get("SYSUT2") == deck


@pytest.mark.parametrize(
    ("directives", "words"),
    [
        (["STRAY"], "no directive"),
        (["./ DELETE 1", "STRAY"], "no directive"),
        (["./ REMOVE 1"], "no directive REMOVE"),
        (["./ DELETE 1 3"], "cannot be read"),
        (["./ DELETE 1, 3"], "cannot be read"),
        (["./ DELETE 3,1"], "backward"),
        (["./ DELETE 0"], "count from 1"),
        (["./ INSERT 5"], "has 4 cards"),
        (["./ DELETE 3", "./ DELETE 2"], "gone by"),
        (["./ DELETE 3", "./ CHANGE 3,1,'A'"], "not there"),
        (["./ CHANGE 1,80,'AB'"], "columns 80 to 81"),
    ],
)
def test_a_faulty_directive_aborts_the_step_and_is_named(tmp_path, directives, words):
    rig, ending = update(tmp_path, directives)
    [message] = rig.entries("message")
    assert isinstance(ending.abend, ProgramAbort)
    assert message["card"] == len(directives) and words in message["text"]


def test_list_gives_each_card_its_old_and_new_number(tmp_path):
    rig, _ = update(tmp_path, ["./ LIST", "./ DELETE 1"])
    assert "      4      3  FOUR" in rig.listing("SYSPRINT").splitlines()
