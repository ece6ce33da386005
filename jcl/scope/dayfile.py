"""The dayfile: every control card and system message of a job, with the time, and then the bill."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from textwrap import wrap

from emulator.printer import DOUBLE, NEW_PAGE, SINGLE

MESSAGE_COLUMNS = 40
PP_SECONDS_PER_CARD = 0.1


class Dayfile:
    """One job's log and accounts. Its clock moves only with modelled time."""

    def __init__(self, start: datetime) -> None:
        self.cp_seconds = 0.0
        self.io_seconds = 0.0
        self._start = start
        self._cards = 0
        self._lines: list[str] = []

    @property
    def pp_seconds(self) -> float:
        """A peripheral processor attends each transfer, and reads each control card."""
        return self.io_seconds + self._cards * PP_SECONDS_PER_CARD

    @property
    def now(self) -> datetime:
        """The time of day."""
        return self._start + timedelta(seconds=self.cp_seconds + self.pp_seconds)

    def echo(self, card: str) -> None:
        """Log a control card, whole."""
        self._log(card.rstrip())
        self._cards += 1

    def say(self, message: str) -> None:
        """Log a message, which goes on to a new line after 40 characters."""
        for line in wrap(message, MESSAGE_COLUMNS, break_on_hyphens=False):
            self._log(line)

    def close(self) -> None:
        """Log the job's bill."""
        for account, seconds in (("CP", self.cp_seconds), ("PP", self.pp_seconds), ("IO", self.io_seconds)):
            self.say(f"{account}  {seconds:07.3f} SEC.")

    def print_records(self) -> Iterator[str]:
        """The dayfile as it is printed, on a page of its own."""
        yield f"{NEW_PAGE} {self._start:%m/%d/%y}  SCOPE 3.3  ROCKVILLE CDC 6600  (TIMES ARE MODELLED)"
        yield from (f"{SINGLE} {line}" for line in self._lines)
        yield from [f"{DOUBLE} //// END OF LIST ////"] * 2

    def _log(self, text: str) -> None:
        self._lines.append(f"{self.now:%H.%M.%S.}{text}")
