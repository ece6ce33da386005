"""A bounded record of what the kernels really did, for the replay and the lessons."""

from collections.abc import Iterator
from typing import Any, Final

import numpy as np

from emulator.kernels import Counts, kernel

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
}


@kernel
def note(events: Counts, event: int, a: int, b: int, c: int) -> None:
    """Record an event, if the trace is on. Row 0 counts them, those that found no room too."""
    if len(events) > 0:
        events[0, 0] += 1
        row = events[0, 0]
        if row < len(events):
            events[row, 0] = event
            events[row, 1] = a
            events[row, 2] = b
            events[row, 3] = c


class Trace:
    """The events of one job, up to a limit. With a limit of 0 it is off."""

    def __init__(self, limit: int = 0) -> None:
        self.events: Counts = np.zeros((limit + 1 if limit else 0, 4), np.int64)
        self._descriptions: list[dict[str, Any]] = []

    @property
    def on(self) -> bool:
        """Whether events are being recorded."""
        return len(self.events) > 0

    @property
    def lost(self) -> int:
        """The events that came after the trace was full."""
        return max(0, int(self.events[0, 0]) - len(self.events) + 1) if self.on else 0

    def describe(self, event: str, **fields: Any) -> None:
        """Record an event from outside a kernel, with any fields that JSON can hold."""
        note(self.events, _DESCRIBED, len(self._descriptions), 0, 0)
        if self.on and not self.lost:
            self._descriptions.append({"event": event, **fields})

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for event, *numbers in self.events[1 : 1 + self.events[0, 0]].tolist() if self.on else ():
            if event == _DESCRIBED:
                yield self._descriptions[numbers[0]]
            else:
                name, fields = EVENTS[event]
                yield {"event": name, **dict(zip(fields, numbers, strict=False))}
