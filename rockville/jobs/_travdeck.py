"""Counts what is in a travdeck, as its owner did before filling in the JOB card."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from emulator.datasets import Card
from programs.travdeck.cards import ANGULAR, DIRECTION_CODES, OPTION
from rockville.jobs import job_name


@dataclass(frozen=True)
class Census:
    """A deck's sizes. They hold for a sound deck; a faulty one is the preprocessor's business."""

    name: str  # fit for a job card
    stations: int  # NGP
    observations: int  # every other card, so that it errs on the generous side (section 9)
    longest_abstract: int  # M

    @property
    def full_triangle(self) -> int:
        """The profile at its worst: the whole upper triangle of the normal equations."""
        return self.stations * (2 * self.stations + 1)


def census(cards: Sequence[Card]) -> Census:
    """Count a travdeck's cards."""
    texts = [card.text for card in cards] or [""]
    stations = next((count for count, text in enumerate(texts[1:]) if not text.strip()), len(texts) - 1)
    others = texts[1 + stations :]
    origin, abstract = ANGULAR.origin, ANGULAR.abstract
    codes = tuple(DIRECTION_CODES)
    abstracts = Counter((text[origin], text[abstract]) for text in others if text.startswith(codes))
    name = job_name(texts[0][OPTION.deck_name])
    return Census(name, stations, len(others), max(abstracts.values(), default=0))
