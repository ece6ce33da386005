"""A caller's mistakes. The package of 1981 did not look for them, and wrote over its core instead."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from emulator.kernels import Reals

_LARGEST = 1e150


class SparseError(Exception):
    """Any misuse of the sparse package."""


class OutOfOrder(SparseError, RuntimeError):
    """A call came before one that it depends on, or after one that spoils it."""


class BadInput(SparseError, ValueError):
    """An unknown's number, a weight or a value that cannot be used."""


def check_unknowns(numbers: NDArray[Any], least: int, most: int, call: str) -> None:
    """Refuse any unknown's number that lies outside a range."""
    if numbers.size and (numbers.min() < least or numbers.max() > most):
        culprit = numbers[(numbers < least) | (numbers > most)][0]
        raise BadInput(f"{call} was given unknown {culprit}, but the numbers run from 1 to {most}.")


def check_finite(values: Reals, what: str, call: str) -> None:
    """Refuse infinities and NaNs."""
    if not np.isfinite(values).all():
        raise BadInput(f"{call} was given a {what} of {values[~np.isfinite(values)][0]}. It must be a finite number.")


def check_range(values: Reals, weights: Reals, call: str) -> None:
    """Refuse values whose weighted squares would overflow."""
    if (np.abs(values) > _LARGEST / np.maximum(1, np.sqrt(weights))).any():
        raise BadInput(f"{call} was given values too large to be squared and weighted. Scale the equations down.")


def check_weights(weights: Reals, call: str) -> None:
    """Refuse weights that no variance could give."""
    sound = np.isfinite(weights) & (weights > 0)
    if not sound.all():
        raise BadInput(
            f"{call} was given a weight of {weights[~sound][0]}. A weight is 1/sigma^2: positive and finite."
        )
