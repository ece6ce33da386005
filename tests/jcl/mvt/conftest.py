import pytest

from emulator.machine import IBM360
from programs.library import link_library
from tests.jcl.mvt.centre import PROGRAMS, Centre


@pytest.fixture
def centre(tmp_path, monkeypatch):
    for name, program in PROGRAMS.items():
        monkeypatch.setitem(link_library(IBM360), name, program)
    return Centre(tmp_path)
