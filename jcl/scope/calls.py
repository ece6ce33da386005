"""The card that calls a program: which local file stands for each of the program's own."""

from typing import NamedTuple

from emulator.loader import Program
from jcl.scope import syntax
from jcl.scope.files import INPUT, OUTPUT
from jcl.scope.syntax import ControlCard, ControlCardError

# UPDATE names its files by keyword. It writes a new library or a source file only when asked.
_UPDATE_FILES = {"I": "SYSIN", "O": "SYSPRINT", "P": "OLDPL", "N": "NEWPL", "C": "COMPILE", "S": "SOURCE"}
_UPDATE_DEFAULTS = "IOPC"


class Call(NamedTuple):
    """What a card gives a program. A file with no local name is a dummy."""

    local_names: dict[str, str]
    parm: str


def default_name(program: Program, file: str) -> str:
    """The local name that the PROGRAM statement gives a file."""
    return program.local_names.get(file, file[:7])


def read_call(program: Program, card: ControlCard) -> Call:
    """Read a program's card, and check that no local file is given two jobs to do."""
    call = _update_call(program, card) if program.name == "UPDATE" else _fortran_call(program, card)
    names = [syntax.name(name) for name in call.local_names.values()]
    for name in names:
        if names.count(name) > 1 and name not in (INPUT, OUTPUT):
            raise ControlCardError(
                f"{name} stands for two of the files of {program.name}, which are {_file_list(program)}. "
                "Give each a name of its own."
            )
    return call


def _fortran_call(program: Program, card: ControlCard) -> Call:
    """Parameters replace the files of the PROGRAM statement by position. PL, the print limit, is not enforced."""
    if any(parameter.value for parameter in [p for p in card.parameters if not p.keyword][len(program.files) :]):
        raise ControlCardError(f"{program.name} has only the files {_file_list(program)}. Remove the other names.")
    given = card.positional(len(program.files), ("PARM", "PL"))
    names = {file: name or default_name(program, file) for file, name in zip(program.files, given, strict=True)}
    return Call(names, card.keywords(("PARM", "PL")).get("PARM", ""))


def _update_call(program: Program, card: ControlCard) -> Call:
    """`N` asks for NEWPL, `N=LIB` renames it, and `C=0` does without COMPILE. Other options go to the program."""
    names = {_UPDATE_FILES[key]: default_name(program, _UPDATE_FILES[key]) for key in _UPDATE_DEFAULTS}
    options = []
    for keyword, value in filter(any, card.parameters):
        file = _UPDATE_FILES.get(keyword or value)
        if file is None:
            options.append(f"{keyword}={value}" if keyword else value)
        elif keyword and value == "0":
            names.pop(file, None)
        else:
            names[file] = value if keyword else default_name(program, file)
    if names.get("NEWPL") == "OLDPL" == names.get("OLDPL"):  # a creation run may leave its library for the next
        del names["OLDPL"]
    return Call(names, ",".join(options))


def _file_list(program: Program) -> str:
    return ", ".join(default_name(program, file) for file in program.files)
