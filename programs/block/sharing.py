"""Shares the observations out among the blocks (section 9). The paper does not give its rule; this one is invented.

A group of observations goes whole to one block. A new station or parameter that comes to be used by two
blocks is outer. Nothing here depends on how the blocks are joined.
"""

from collections.abc import MutableSequence, Sequence

from programs.trut.cards import ORIENTATION, SCALE
from programs.trut.entries import Azimuth, Contributions, Correlated, Distance, Equation, Observed, Series
from programs.trut.equations import unknowns_of

SHARING_WORDS = 4  # for each item
_BITS = 50  # of a 60-bit word
_ALREADY_OUTER = 0.1  # the cost of one more block for an outer station, beside that of making an inner one outer


def keys_of(observed: Observed | Contributions) -> list[int]:
    """The numbers of the stations and parameters that a group names, each once."""
    match observed:
        case Series():
            keys = [observed.origin, *(pointing.target for pointing in observed.pointings)]
        case Distance() | Azimuth():
            offset = SCALE if isinstance(observed, Distance) else ORIENTATION
            keys = [observed.origin, observed.target, *([offset + observed.parameter] if observed.parameter else [])]
        case Equation():
            keys = [number for number, _ in observed.terms]
        case Correlated():
            keys = [key for member in observed.members for key in keys_of(member)]
        case Contributions():
            keys = [abs(unknown) for unknown in unknowns_of(observed)]
    return list(dict.fromkeys(keys))


class Sharing:
    """For each item: its block by position or 0; the groups that name it, or 0 if fixed; and two words of bits."""

    def __init__(
        self, homes: Sequence[int], degrees: Sequence[int], bits: MutableSequence[int], first_block: int
    ) -> None:
        self._homes, self._degrees, self._bits = homes, degrees, bits
        self._first_block = first_block

    def users(self, item: int) -> list[int]:
        """The blocks whose observations name an item."""
        return _numbers(self._mask(item))

    def share(self, items: Sequence[int]) -> int:
        """Choose a group's block: the one that makes the fewest stations outer.

        A much observed station is the cheaper to make outer, since it settles more groups at once.
        """
        claims = [(item, self._mask(item) | 1 << self._homes[item] & ~1) for item in items if self._degrees[item]]
        union = 0
        for _, mask in claims:
            union |= mask

        def cost(block: int) -> float:
            lacking = ((item, mask) for item, mask in claims if mask and not mask >> block & 1)
            return sum((1 if mask.bit_count() == 1 else _ALREADY_OUTER) / self._degrees[item] for item, mask in lacking)

        if union.bit_count() > 1:
            block = min(_numbers(union), key=cost)
        elif union:
            block = union.bit_length() - 1
        else:
            block = next((self._homes[item] for item in items if self._homes[item]), self._first_block)
        for item in items:
            self._bits[2 * item + block // _BITS] |= 1 << block % _BITS
        return block

    def _mask(self, item: int) -> int:
        return self._bits[2 * item] | self._bits[2 * item + 1] << _BITS


def _numbers(mask: int) -> list[int]:
    return [number for number in range(mask.bit_length()) if mask >> number & 1]
