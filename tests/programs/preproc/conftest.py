from types import SimpleNamespace

import pytest

from emulator.machine import IBM360
from tests.rig import Rig


@pytest.fixture
def edit(tmp_path):
    """Run a preprocessor on a deck, and gather what it leaves behind."""

    def run(deck, program="PREPROC", machine=IBM360, region_words=None, **files):
        rig = Rig(tmp_path / str(len(list(tmp_path.iterdir()))), machine)
        for name, lines in {"CARDIN": deck, **files}.items():
            if lines is not None:
                rig.put(name, lines)
        ending = rig.run(program, region_words)
        messages = rig.entries("message")
        return SimpleNamespace(
            ending=ending,
            code=getattr(ending.abend, "code", 0),
            listing=rig.listing(),
            travin=list(rig.file("TRAVIN").host_cards()),
            errors=[(each["card"], each["text"]) for each in messages if each["severity"] == "error"],
            warnings=[(each["card"], each["text"]) for each in messages if each["severity"] == "warning"],
        )

    return run
