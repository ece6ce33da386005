"""HAVAGO's load module. It ran on the 360/195; the one for the 6600 is ours."""

from emulator.loader import Program
from emulator.machine import K

REGION_WORDS = {"ibm360": 186 * K, "cdc6600": 0o120000}  # for the largest project (section 1)
# The program's own size was not published. It is what the largest project, with a full matrix, leaves of 186K.
PROGRAM_WORDS = {"ibm360": 64 * K, "cdc6600": 0o40000}

FILES = ("CARDIN", "FT06F001", "OBSFILE", "LINES", "EQNS", "ADJOBS", "NABORS", "NORMALS")
_NAMES = {"CARDIN": "INPUT", "FT06F001": "OUTPUT"}

PROGRAMS = {
    machine: (Program("HAVAGO", "programs.havago.main:main", words, FILES, local_names=_NAMES),)
    for machine, words in PROGRAM_WORDS.items()
}
