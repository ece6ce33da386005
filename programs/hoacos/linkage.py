"""HOACOS's load module. Its paper gives no size, so it has TRAV10's."""

from emulator.loader import Program
from programs.trav10.linkage import PROGRAM_WORDS

_FILES = ("TRAVIN", "FT06F001", "GPFILE", "OBSFILE", "ACCFILE", "OBSEQS", "SCRATCH", "NORMALS")

PROGRAMS = {
    machine: (Program("HOACOS", "programs.hoacos.main:main", words, _FILES, local_names={"FT06F001": "OUTPUT"}),)
    for machine, words in PROGRAM_WORDS.items()
}
