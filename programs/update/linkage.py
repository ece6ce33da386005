"""UPDATE's load modules."""

from emulator.loader import Program
from emulator.machine import K

_FILES = ("SYSIN", "SYSPRINT", "OLDPL", "NEWPL", "COMPILE", "SOURCE")
_NAMES = {"SYSIN": "INPUT", "SYSPRINT": "OUTPUT"}

PROGRAMS = {
    "ibm360": (Program("CCRJMUPD", "programs.update.main:ccrjmupd", 40 * K, _FILES, "SYSPRINT", reads_any_file=True),),
    "cdc6600": (
        Program("UPDATE", "programs.update.main:update", 0o24000, _FILES, "SYSPRINT", _NAMES, reads_any_file=True),
    ),
}
