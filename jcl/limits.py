"""Our own limits on the jobs of either machine: far above any real use, so that a runaway deck is soon stopped."""

from dataclasses import dataclass, field

from emulator.report import Report

JOBS_IN_DECK = 1000
STATEMENTS = 20_000  # cards of job control in a job, with its procedures expanded
OPERAND_CHARACTERS = 8192  # in a statement, before and after substitution
LISTING_LINES = 2_000_000  # of all the jobs of a deck


@dataclass
class Paper:
    """What the jobs of one deck may still print. A job's log or dayfile is charged too, but is never cut."""

    lines_left: int = field(default_factory=lambda: LISTING_LINES)
    ran_out: bool = False

    def take(self, lines: int) -> int:
        """How many of these lines there is paper for."""
        granted = min(lines, self.lines_left)
        self.lines_left -= granted
        self.ran_out = self.ran_out or granted < lines
        return granted

    def stops(self, next_job_line: int, report: Report) -> bool:
        """Whether the deck must end before its next job. If so, the report of the last says why."""
        if self.ran_out:
            report.error(f"This job and any after it were not run: the output passed {paper_advice()}.", next_job_line)
        return self.ran_out


def paper_advice() -> str:
    """The limit on the listing, and the remedy."""
    return f"the limit of {LISTING_LINES:,} lines for a deck's listing. Print less, or divide the deck"
