"""The utilities' load modules. The 6600 has control cards for such work."""

from emulator.loader import Program
from emulator.machine import K

_FILES = ("SYSUT1", "SYSUT2", "SYSIN", "SYSPRINT")

PROGRAMS = {
    "ibm360": (
        Program("IEFBR14", "programs.utilities.iefbr14:do_nothing", 2 * K, ()),
        Program("IEBGENER", "programs.utilities.iebgener:generate", 24 * K, _FILES, "SYSPRINT"),
        Program("SNAPUP", "programs.utilities.snapup:update", 30 * K, _FILES, "SYSPRINT"),
    ),
}
