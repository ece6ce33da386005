"""IEFBR14, which is run for the sake of its DD statements."""

from emulator.step import Step


def do_nothing(step: Step) -> int:
    """Return at once."""
    return 0
