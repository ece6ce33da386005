"""Finds commands, job writers and readers by their files' names, so that adding one edits no index."""

from pathlib import Path


def modules_in(package: str) -> dict[str, Path]:
    """The modules of one of the front desk's packages, by name. Those that begin with `_` are helpers."""
    folder = Path(__file__).parent / package
    return {path.stem: path for path in sorted(folder.glob("[a-z]*.py"))}
