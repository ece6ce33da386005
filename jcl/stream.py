"""The job stream of either machine: a deck's jobs run one after another, on one clock and one supply of paper."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from jcl import limits
from jcl.outcome import Installation, JobOutcome


class _Punched(Protocol):
    @property
    def line(self) -> int:
        """Where a card, or a statement, stands in the deck."""


Punched = TypeVar("Punched", bound=_Punched)


class Turn(NamedTuple):
    """One job's place in the stream."""

    installation: Installation
    number: int  # from 1
    folder: Path  # empty, for the job's own files
    start: datetime
    refusal: str  # if the deck has too many jobs, the plain help with which this one must fail


def run_in_turn(
    jobs: Iterable[list[Punched]],
    run_job: Callable[[list[Punched], Turn], tuple[JobOutcome, datetime]],
    installation: Installation,
) -> list[JobOutcome]:
    """Give each job to `run_job`, which says how and when it ended. A job that fails does not stop the next."""
    waiting, refusal = list(islice(jobs, limits.JOBS_IN_DECK + 1)), ""
    if len(waiting) > limits.JOBS_IN_DECK:
        waiting = [waiting[-1][:1]]
        refusal = f"A deck holds at most {limits.JOBS_IN_DECK:,} jobs, and none of these has run. Divide it here."
    outcomes: list[JobOutcome] = []
    clock = installation.clock
    for number, job in enumerate(waiting, 1):
        if outcomes and installation.paper.stops(job[0].line, outcomes[-1].report):
            outcomes[-1] = replace(outcomes[-1], ok=False)
            break
        folder = installation.scratch / f"job{number}"
        folder.mkdir(parents=True)
        outcome, clock = run_job(job, Turn(installation, number, folder, clock, refusal))
        outcome.report.flush()
        outcomes.append(outcome)
    return outcomes
