"""The ways in which a step ends abnormally.

They name causes, not codes: job control words each one in its own system's manner (S322 under MVT
is TIME LIMIT under SCOPE).
"""


class Abend(Exception):
    """An abnormal end of the running step."""


class TimeLimit(Abend):
    """The step has used up its modelled CPU time."""


class CoreExhausted(Abend):
    """An array, or the program itself, does not fit in what is left of the region."""

    def __init__(self, name: str, wanted_words: int, free_words: int) -> None:
        super().__init__(name, wanted_words, free_words)
        self.name = name
        self.wanted_words = wanted_words
        self.free_words = free_words


class DiskFull(Abend):
    """A data set has outgrown its space. `file` is the program's name for it."""

    def __init__(self, file: str = "") -> None:
        super().__init__(file)
        self.file = file


class SystemAbend(Abend):
    """An ending that job control prepared in its own terms, such as 213 for OPEN to raise."""

    def __init__(self, code: str, message: str, explanation: str) -> None:
        super().__init__(code, message, explanation)
        self.code = code
        self.message = message
        self.explanation = explanation


class FortranError(Abend):
    """A fatal error of the FORTRAN library: its number and period text, and our plain explanation."""

    def __init__(self, number: int, message: str, explanation: str, card: int = 0) -> None:
        super().__init__(number, message, explanation, card)
        self.number = number
        self.message = message
        self.explanation = explanation
        self.card = card


class MissingFile(FortranError):
    """The program opened a file that the step was not given. `file` is the program's name for it."""

    def __init__(self, file: str) -> None:
        super().__init__(219, f"FIOCS - MISSING DD CARD FOR {file}", f"The program needs a file named {file}.")
        self.file = file


class ProgramAbort(Abend):
    """The program stops itself, with one of the codes below (TRAV10's manual, D.3)."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code


KORE_FAILED = 101
READ_LOGIC_ERROR = 104
WRITE_LOGIC_ERROR = 105
DISK_FAULT = 106
INTENTIONAL = 200
NO_ROOM_FOR_BACK_SOLUTION = 201
REORDER_LOGIC_ERROR = 301

# Code 200 is absent: a program that aborts on purpose has already said why.
ABORT_EXPLANATIONS = {
    KORE_FAILED: "KORE could not obtain core that the program had reckoned on. Try a larger region.",
    READ_LOGIC_ERROR: "READMS was asked for a record that the file does not hold. This is a fault in Rockville.",
    WRITE_LOGIC_ERROR: "WRITMS was given a record number outside its index. This is a fault in Rockville.",
    DISK_FAULT: "A record could not be written to the disk. Submit the job again.",
    NO_ROOM_FOR_BACK_SOLUTION: "HERESI had no room for the back solution. This is a fault in Rockville.",
    REORDER_LOGIC_ERROR: "The reordering lost track of a station. This is a fault in Rockville.",
}
