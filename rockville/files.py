"""The user's own files: reading an input within limits, and replacing an output only by a complete one."""

import os
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from rockville.errors import InputError
from rockville.samples import sample_paths

MOST_INPUT_BYTES = 100_000_000  # eight times a deck of 20,000 stations
STANDARD_STREAM = "-"

_TABLE_FILES = ("stations.csv", "observations.csv", "options.csv")


@dataclass(frozen=True)
class Source:
    """An input, read whole."""

    name: str  # as the user would call it
    data: bytes
    path: Path | None = None
    companions: tuple["Source", ...] = ()  # the network's other tables

    @property
    def paths(self) -> list[Path | None]:
        """Every file that was read, which no output may replace."""
        return [source.path for source in (self, *self.companions)]


def read_sources(*given: str | os.PathLike[str] | bytes) -> Source:
    """Read an input that may be several tables, or the folder that holds them."""
    first, *others = (read_source(file) for each in given for file in _tables_in(each))
    return replace(first, companions=tuple(others))


def _tables_in(given: str | os.PathLike[str] | bytes) -> list[str | os.PathLike[str] | bytes]:
    """A folder's tables. One that holds only the results of a sample of its name leaves the name to the sample."""
    if isinstance(given, bytes) or not os.path.isdir(given):  # noqa: PTH112 (it never raises)
        return [given]
    tables = [file for name in _TABLE_FILES if (file := Path(given, name)).exists()]
    return [*tables] if len(tables) >= (2 if given in sample_paths() else 1) else [given]


def read_source(given: str | os.PathLike[str] | bytes) -> Source:
    """Read a file, standard input (`-`) or a sample. A file goes before a sample of the same name."""
    if isinstance(given, bytes):
        return _checked(Source("the input", given))
    name = os.fspath(given)
    if name == STANDARD_STREAM:
        return _checked(Source("standard input", _read_bounded(sys.stdin.buffer)))
    if "\n" in name or "\0" in name:
        raise InputError("The input must be a file's name. To give the cards themselves, pass them as bytes.")
    path = Path(name)
    try:
        if not path.is_file():
            path = sample_paths().get(name, path)
        with path.open("rb") as file:
            return _checked(Source(name, _read_bounded(file), path))
    except FileNotFoundError:
        raise InputError(f"There is no file or sample named {name}.{suggestion(name)}") from None
    except IsADirectoryError:
        raise InputError(f"{name or '.'} is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None


def suggestion(name: str) -> str:
    """What to add to a message about an unknown sample."""
    from difflib import get_close_matches

    near = get_close_matches(name.lower(), sample_paths(), n=1)
    return f" Did you mean the sample {near[0]}?" if near else " `rockville samples` lists the samples."


def _read_bounded(file: BinaryIO) -> bytes:
    """At most a little over the limit, in pieces: one large read would reserve all that memory at once."""
    data = bytearray()
    while len(data) <= MOST_INPUT_BYTES and (piece := file.read(2**20)):
        data += piece
    return bytes(data)


def _checked(source: Source) -> Source:
    if len(source.data) > MOST_INPUT_BYTES:
        raise InputError(f"{source.name} is larger than the limit of {MOST_INPUT_BYTES // 10**6} MB.")
    if not source.data or source.data.isspace():
        raise InputError(f"{source.name} is empty.")
    return source


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, an output that is an input, is named twice, or cannot be written."""
    sources = [path for path in inputs if path is not None]
    taken: set[str] = set()
    for path in outputs:
        target = str(path) if str(path) == STANDARD_STREAM else os.path.realpath(path)
        if target in taken and target != os.devnull:
            raise InputError(f"{path} is named for two outputs. Give each its own file.")
        taken.add(target)
        if target != STANDARD_STREAM:
            _check_output(path, sources)


def _check_output(path: Path, sources: list[Path]) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if path.is_file() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(f"{path} is the input, and would be overwritten. Name another file.")
    folder = Path(os.path.realpath(path)).parent
    if not _is_stream(path) and not folder.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
    needed = [path] if _is_stream(path) else [folder, path]
    if not all(os.access(each, os.W_OK) for each in needed if each.exists()):
        raise InputError(f"{path} cannot be written: permission denied.")


def _is_stream(path: Path) -> bool:
    """Whether the path is a pipe or a device, which must be written to and not replaced."""
    return path.exists() and (not path.is_file() or str(path).startswith(("/dev/std", "/dev/fd/")))


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file so that it is either as it was or complete. `-` is standard output; text is UTF-8."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if str(path) == STANDARD_STREAM:
        _print_whole(data)
        return
    try:
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def _print_whole(data: bytes) -> None:
    sys.stdout.flush()
    rest = memoryview(data)
    while rest:  # a pipe whose reader has gone takes a part without complaint
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".rockville-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
