"""A bounded record of what the kernels really did, for the replay and the lessons."""

from collections.abc import Iterator
from typing import Any, Final

import numpy as np

from emulator.kernels import Counts, kernel, subroutine

_DESCRIBED: Final = 0  # an event noted from Python; its row points into the list of descriptions
READMS: Final = 1
WRITMS: Final = 2
TERM_ADDED: Final = 3
TERM_QUEUED: Final = 4
OVERFLOW: Final = 5
FLUSH: Final = 6
FETCH: Final = 7
STORE: Final = 8
COLUMN_REDUCED: Final = 9
NODE_NUMBERED: Final = 10
CLEAR: Final = 11
_TERMS_CUT: Final = 12

# Each kernel event's name, and the names of its numbers. Rows, columns and partitions count from 0.
EVENTS: Final = {
    READMS: ("readms", ("unit", "record", "words")),
    WRITMS: ("writms", ("unit", "record", "words")),
    TERM_ADDED: ("term_added", ("partition", "row", "column")),
    TERM_QUEUED: ("term_queued", ("partition", "row", "column")),
    OVERFLOW: ("overflow", ("resident", "longest", "terms")),
    FLUSH: ("flush", ("partition", "terms")),
    FETCH: ("fetch", ("partition", "frame")),
    STORE: ("store", ("partition", "frame")),
    COLUMN_REDUCED: ("column_reduced", ("column", "partition", "top")),
    NODE_NUMBERED: ("node_numbered", ("node", "place", "hopefuls")),
    CLEAR: ("clear", ("partition", "frame")),
}

# Places in row 0 of the events.
_NOTED: Final = 0  # events so far, those that found no room too
_TERMS: Final = 1  # terms so far, added or queued
_TERM_LIMIT: Final = 2


@kernel
def note(events: Counts, event: int, a: int, b: int, c: int) -> None:
    """Record an event, if the trace is on and has room."""
    if len(events) > 0:
        _record(events, event, a, b, c)


@subroutine
def _record(events: Counts, event: int, a: int, b: int, c: int) -> None:
    kind = event
    if event in (TERM_ADDED, TERM_QUEUED):
        events[0, _TERMS] += 1
        excess = events[0, _TERMS] - events[0, _TERM_LIMIT]
        if excess > 1:
            return
        if excess == 1:
            kind = _TERMS_CUT
    events[0, _NOTED] += 1
    row = events[0, _NOTED]
    if row < len(events):
        events[row, 0] = kind
        events[row, 1] = a
        events[row, 2] = b
        events[row, 3] = c


class Trace:
    """The events of one job, up to a limit. With a limit of 0 it is off.

    Terms outnumber all else, so they may have a lower limit of their own. Where they pass it the trace
    has a `terms_cut` event and goes on without them. A trace that is full ends with a `cut` event.
    """

    def __init__(self, limit: int = 0, term_limit: int | None = None) -> None:
        self.events: Counts = np.zeros((limit + 1 if limit else 0, 4), np.int64)
        self._descriptions: list[dict[str, Any]] = []
        if limit:
            self.events[0, _TERM_LIMIT] = np.iinfo(np.int64).max if term_limit is None else term_limit

    @property
    def on(self) -> bool:
        """Whether events are being recorded."""
        return len(self.events) > 0

    @property
    def lost(self) -> int:
        """The events that came after the trace was full."""
        return max(0, int(self.events[0, _NOTED]) - len(self.events) + 1) if self.on else 0

    def describe(self, event: str, **fields: Any) -> None:
        """Record an event from outside a kernel, with any fields that JSON can hold."""
        note(self.events, _DESCRIBED, len(self._descriptions), 0, 0)
        if self.on and not self.lost:
            self._descriptions.append({"event": event, **fields})

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for event, *numbers in self.events[1 : 1 + self.events[0, _NOTED]].tolist() if self.on else ():
            if event == _DESCRIBED:
                yield self._descriptions[numbers[0]]
            elif event == _TERMS_CUT:
                yield {"event": "terms_cut", "lost": int(self.events[0, _TERMS] - self.events[0, _TERM_LIMIT])}
            else:
                name, fields = EVENTS[event]
                yield {"event": name, **dict(zip(fields, numbers, strict=False))}
        if self.lost:
            yield {"event": "cut", "lost": self.lost}
