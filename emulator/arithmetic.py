"""The few primitives through which the solver's kernels do all their arithmetic.

Each takes the arithmetic in use as its first argument. A value in a machine's own format rides in
a float64, so it must be made by `to_machine`, worked on only here, and read by `to_ieee`. Zero is
all zero bits in every format.
"""

import math
from typing import Final

from emulator.kernels import Reals, kernel

IEEE: Final = 0


@kernel
def to_machine(arithmetic: int, value: float) -> float:
    """An IEEE value in the arithmetic's format."""
    return float(value)


@kernel
def to_ieee(arithmetic: int, word: float) -> float:
    """The IEEE value of a word in the arithmetic's format."""
    return float(word)


@kernel
def add(arithmetic: int, a: float, b: float) -> float:
    """a + b."""
    return float(a) + float(b)


@kernel
def subtract(arithmetic: int, a: float, b: float) -> float:
    """a - b."""
    return float(a) - float(b)


@kernel
def multiply(arithmetic: int, a: float, b: float) -> float:
    """a times b."""
    return float(a) * float(b)


@kernel
def divide(arithmetic: int, a: float, b: float) -> float:
    """a over b, which must not be zero."""
    return float(a) / float(b)


@kernel
def root(arithmetic: int, a: float) -> float:
    """The square root of a, which must be positive."""
    return math.sqrt(a)


@kernel
def dot(arithmetic: int, a: Reals, b: Reals) -> float:
    """The sum of a[k] b[k], taken strictly in order so that its rounding never varies."""
    total = 0.0
    for k in range(len(a)):
        total += float(a[k]) * float(b[k])
    return total
