"""`--listing`: what the line printer printed."""

from pathlib import Path

from rockville.result import Result


def render(result: Result, path: Path) -> dict[Path, str]:
    """The listing, with a form feed before each page."""
    return {path: result.listing}
