"""The cards that change the job's limits, and those that were valid and have nothing to do here."""

from collections.abc import Callable

from emulator.machine import CDC6600
from jcl.scope import deck, syntax
from jcl.scope.files import TRACK_WORDS
from jcl.scope.job import Job
from jcl.scope.syntax import ControlCard

LIMIT_UNIT_WORDS = 4096

# Accounting, load maps, sense switches and dumps of a core that holds no instructions.
_IDLE_VERBS = ("ACCOUNT", "USER", "CHARGE", "MAP", "SWITCH", "DMP", "LDSET", "LIBRARY")


def request_field_length(job: Job, card: ControlCard) -> None:
    """RFL,words. It lasts until the next, and suspends REDUCE."""
    (text,) = card.positional(1, ("CM",))
    words = deck.field_length(syntax.octal(text or card.keywords(("CM",)).get("CM", ""), "The field length"))
    if words > job.card.most_field_length:
        job.warn(
            f"RFL asks for {words:o} words, and the job card for only CM{job.card.most_field_length:o}. "
            f"It is granted here, but SCOPE 3.4 would refuse it: write CM{words:o} on the job card."
        )
    job.field_length, job.reduce = words, False


def reduce(job: Job, card: ControlCard) -> None:
    """REDUCE. has each program hold only the core that it uses; NOREDUCE. ends that."""
    card.positional(0)
    job.reduce = card.verb == "REDUCE"


def limit(job: Job, card: ControlCard) -> None:
    """LIMIT,n. allows the job's files so many blocks of 4,096 words (octal)."""
    words = syntax.octal(card.positional(1)[0], "The limit") * LIMIT_UNIT_WORDS
    job.files.limit_tracks = min(CDC6600.disk.tracks, -(-words // TRACK_WORDS))


def mode(job: Job, card: ControlCard) -> None:
    """MODE(n) is checked, and changes nothing: the programs test their operands before they use them."""
    syntax.decimal(card.positional(1)[0], "The mode", 0, 7)


VERBS: dict[str, Callable[[Job, ControlCard], None]] = {
    "RFL": request_field_length,
    "REDUCE": reduce,
    "NOREDUCE": reduce,
    "LIMIT": limit,
    "MODE": mode,
    **dict.fromkeys(_IDLE_VERBS, lambda job, card: None),
}
