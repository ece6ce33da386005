"""Runs the jobs of a deck on the IBM 360/195, one after another."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from emulator.datasets import Card, DataSet
from emulator.machine import IBM360
from emulator.report import Report
from emulator.site import Site
from jcl import limits
from jcl.mvt.errors import Fault, JclError
from jcl.mvt.holdings import Holdings
from jcl.mvt.initiator import NOT_RUN, Initiator
from jcl.mvt.interpreter import interpret
from jcl.mvt.log import Log
from jcl.mvt.reader import Statement, read_jobs
from jcl.outcome import Installation, JobOutcome, StepOutcome


def run_jobs(cards: Sequence[Card], installation: Installation) -> list[JobOutcome]:
    """Run each job of a deck. A job that fails does not stop the next."""
    jobs = []
    for statements in read_jobs(cards):
        jobs.append(statements)
        if len(jobs) > limits.JOBS_IN_DECK:
            statements[0].error = JclError(Fault.TOO_MANY_JOBS, limits.too_many_jobs())
            jobs = [statements[:1]]
            break
    outcomes: list[JobOutcome] = []
    clock = installation.clock
    for number, statements in enumerate(jobs, 1):
        if outcomes and installation.paper.stops(statements[0].line, outcomes[-1].report):
            return [*outcomes[:-1], replace(outcomes[-1], ok=False)]
        outcome, clock = _run_job(statements, number, installation, clock)
        outcomes.append(outcome)
    return outcomes


def _run_job(
    statements: list[Statement], number: int, installation: Installation, start: datetime
) -> tuple[JobOutcome, datetime]:
    folder = installation.scratch / f"mvt{number}"
    folder.mkdir(parents=True)
    site, report, listing = Site(installation.site), Report(folder / "report"), DataSet(folder / "listing")
    job = interpret(statements, number, site, report)
    log = Log(job, number, start)
    log.write(job.listing)
    if job.faulty:
        log.write(line for step in job.steps for line in step.listing)
        log.tell_operator(f"IEF452I {job.name:8} JOB NOT RUN - JCL ERROR")
        ok, steps = False, [StepOutcome(step.title, step.program, NOT_RUN) for step in job.steps]
    else:
        holdings = Holdings(job, site, folder, report, start, installation.paper)
        initiator = Initiator(job, holdings, log, installation.settings)
        initiator.run()
        ok, steps, listing.concatenated = initiator.ok, initiator.outcomes, initiator.output
    records = list(log.print_records())
    installation.paper.take(len(records))
    listing.host_write(map(Card, records))
    report.flush()
    return JobOutcome(job.name, IBM360, ok, steps, listing, report), log.now
