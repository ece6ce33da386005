"""The two critical values of a residual analysis: Pope's tau, and the range of chi-square.

SciPy has the quantiles, but importing them takes longer than a small job does. The tests compare the two.
"""

import math
from collections.abc import Callable
from typing import Final

SIGNIFICANCE: Final = 0.05
_NO_TAIL_LEFT: Final = 9.0  # standard deviations


def popes_tau(observations: int, degrees_of_freedom: int) -> float:
    """The value that the largest of so many studentized residuals passes one time in twenty.

    Tau squared over the degrees of freedom has a beta distribution (A. J. Pope, "The statistics of
    residuals and the detection of outliers", 1976).
    """
    if degrees_of_freedom <= 1:
        return math.sqrt(degrees_of_freedom)
    each = (1 - SIGNIFICANCE) ** (1 / observations)
    highest = min(1.0, _NO_TAIL_LEFT**2 / degrees_of_freedom)
    share = _quantile(lambda x: _incomplete_beta(0.5, (degrees_of_freedom - 1) / 2, x), each, highest)
    return math.sqrt(degrees_of_freedom * share)


def variance_range(degrees_of_freedom: int) -> tuple[float, float]:
    """The interval that holds the variance of unit weight 19 times in 20, if the weights are right."""
    half = degrees_of_freedom / 2
    highest = half + _NO_TAIL_LEFT * math.sqrt(half)
    low, high = (
        _quantile(lambda x: _incomplete_gamma(half, x), level, highest) / half
        for level in (SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2)
    )
    return low, high


def _quantile(distribution: Callable[[float], float], probability: float, high: float) -> float:
    low = 0.0
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if distribution(middle) < probability else (low, middle)
    return (low + high) / 2


def _incomplete_beta(a: float, b: float, x: float) -> float:
    """I_x(a, b), by Abramowitz and Stegun 26.5.4."""
    if x > 0.5:
        return 1 - _incomplete_beta(b, a, 1 - x)
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    first = math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / a
    return _series(first, lambda n: x * (a + b + n) / (a + 1 + n))


def _incomplete_gamma(a: float, x: float) -> float:
    """P(a, x), by Abramowitz and Stegun 6.5.29."""
    return _series(math.exp(a * math.log(x) - x - math.lgamma(a + 1)), lambda n: x / (a + 1 + n))


def _series(term: float, ratio: Callable[[int], float]) -> float:
    total, n = 0.0, 0
    while total + term > total:
        total += term
        term *= ratio(n)
        n += 1
    return total
