"""The listing as sheets of paper, with the places where its sections begin."""

import re
from typing import NamedTuple

MOST_CHARACTERS = 24_000_000

_PAGE_HEAD = re.compile(r".*PAGE +\d+\n\n(.+)")  # as `programs.pages` prints it


class Paper(NamedTuple):
    """The sheets that are shown, and each section's title by the number of its first sheet."""

    sheets: list[str]
    sections: dict[int, str]
    sheets_left_out: int


def draw(listing: str) -> Paper:
    """Tear a listing at its form feeds."""
    sheets = [sheet.rstrip() for sheet in listing.split("\f") if sheet.strip()]
    shown: list[str] = []
    sections: dict[int, str] = {}
    characters, current = 0, ""
    for number, sheet in enumerate(sheets, 1):
        characters += len(sheet)
        if characters > MOST_CHARACTERS:
            break
        shown.append(sheet)
        head = _PAGE_HEAD.match(sheet)
        title = head[1] if head else "JOB LOG" if number == 1 else _first_line(sheet)
        if title != current:
            sections[number] = " ".join(title.split())[:60]
            current = title
    return Paper(shown, sections, len(sheets) - len(shown))


def _first_line(sheet: str) -> str:
    return sheet.lstrip().partition("\n")[0]
