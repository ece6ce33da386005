"""TRAV10's workspace (user instructions, 8.2.1): 14 NGP + 4 NEL + 5 NR + 4 M + 125 words on the 360.

The 4 NEL are the two frames. On the 6600 a value takes one word, so they are 2 NEL.
"""

import numpy as np

from emulator.machine import Machine


def workspace_words(
    machine: Machine, stations: int, largest_partition: int, partitions: int, longest_abstract: int
) -> int:
    """The words that TRAV10 needs beside its own code, for NGP, NEL, NR and M."""
    return sum(workspace_terms(machine, stations, largest_partition, partitions, longest_abstract).values())


def workspace_terms(
    machine: Machine, stations: int, largest_partition: int, partitions: int, longest_abstract: int
) -> dict[str, int]:
    """The words in each term of the formula, under the term as the manual writes it."""
    two_values = 2 * machine.words(np.float64, 1)
    return {
        "14 NGP": 14 * stations,
        f"{two_values} NEL": two_values * largest_partition,
        "5 NR": 5 * partitions,
        "4 M": 4 * longest_abstract,
        "125": 125,
    }


def least_frame(stations: int) -> int:
    """The fewest elements that a frame may have (section 3.3): room for the two columns of an accuracy request."""
    return 4 * stations + 3
