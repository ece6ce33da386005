"""REQUEST and VSN, and the tapes that they mount."""

import re
from collections.abc import Callable

from jcl.scope import syntax
from jcl.scope.files import LocalFile, Reel
from jcl.scope.job import Job
from jcl.scope.syntax import ControlCard, ControlCardError

_DISK = re.compile(r"PF|A[A-Z*]|\*.+|SN|Q")
# Tracks, densities, labels, formats and character codes. Every reel here is recorded in one way.
_TAPE = re.compile(r"MT|NT|LO|HI|HY|HD|PE|GE|[ENSLUXYZ]|SI|US|EB|NR|NS|IB|SV|IU|CK|RING|NORING")


def request(job: Job, card: ControlCard) -> None:
    """REQUEST,lfn,*PF. makes a disk file. Other forms ask the operator for a tape."""
    name, *options = card.positional(max(1, len(card.parameters)), ("VSN", "SN"))
    syntax.name(name)
    options = [option for option in options if option]
    for option in options:
        if not _DISK.fullmatch(option) and not _TAPE.fullmatch(option):
            raise ControlCardError(
                f"REQUEST has no option {option}. Write REQUEST({name},*PF) for a disk file, "
                f"or REQUEST({name},NT,VSN=serial,RING) for a tape."
            )
    keywords = card.keywords(("VSN", "SN"))
    if "SN" in keywords or any(_DISK.fullmatch(option) for option in options):
        job.files.create(name)
        job.dayfile.say("(DISK 844-21 ASSIGNED)")
    else:
        serial = _serial(keywords["VSN"]) if "VSN" in keywords else job.serials.get(name, "")
        _mount(job, name, Reel(serial, ring="NORING" not in options))


def name_serials(job: Job, card: ControlCard) -> None:
    """VSN(lfn=serial,...) tells a later REQUEST which reel to mount."""
    if not card.parameters or not all(keyword for keyword, _ in card.parameters):
        raise ControlCardError("VSN pairs files with reels. Write it like this: VSN(TAPE1=001234)")
    job.serials.update((syntax.name(name), _serial(serial)) for name, serial in card.parameters)


def _serial(text: str) -> str:
    if text in ("SCRATCH", "0"):
        return ""
    if not re.fullmatch(r"[A-Z0-9]{1,6}", text):
        raise ControlCardError(f"{text!r} is no tape serial. Write 1 to 6 letters and digits.")
    return text


def _mount(job: Job, name: str, reel: Reel) -> None:
    job.files.create(name).reel = Reel("", reel.ring)
    job.dayfile.say("(MT ASSIGNED, SCRATCH)")


def unload(job: Job, file: LocalFile) -> None:
    """Put a reel back in the library."""
    if file.written:
        job.warn(f"{file.name} was a scratch tape, and is not kept.")


VERBS: dict[str, Callable[[Job, ControlCard], None]] = {"REQUEST": request, "VSN": name_serials}
