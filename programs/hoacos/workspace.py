"""The core that a run takes beside the program."""

import numpy as np

from emulator.machine import Machine
from programs.sparse.package import least_words

_REALS_PER_STATION = 3 + 4 + 4  # X, Y and Z, the sines and cosines, and the covariances


def own_words(machine: Machine, stations: int, unknowns: int) -> int:
    """HOACOS's own arrays, were every unknown but the coordinates a scale."""
    scales = unknowns - 2 * stations
    return machine.words(np.float64, _REALS_PER_STATION * stations + unknowns + scales) + stations + 1


def sufficient_words(machine: Machine, stations: int, unknowns: int) -> int:
    """A workspace in which any network of this size can be adjusted. The input phase takes less."""
    return own_words(machine, stations, unknowns) + least_words(machine, unknowns)


def in_core_words(machine: Machine, stations: int, unknowns: int) -> int:
    """A workspace in which even a full matrix is one partition."""
    return sufficient_words(machine, stations, unknowns) + machine.words(np.float64, unknowns * (unknowns + 1))
