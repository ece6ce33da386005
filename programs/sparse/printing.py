"""Prints the normal equations, their factor or their inverse. The paper names the option; the layout is invented."""

from collections.abc import Iterator
from typing import Final

from programs.sparse.package import Package, Stage

_PER_LINE: Final = 5
_TITLES: Final = {Stage.FORMING: "NORMAL EQUATIONS", Stage.INVERTED: "INVERSE OF THE NORMAL EQUATIONS"}
_LAST_COLUMN: Final = {Stage.SOLVED: "SOLUTION", Stage.INVERTED: "SOLUTION"}


def matrix_lines(package: Package) -> Iterator[str]:
    """What the package now holds, column by column in the order of elimination, each value after its unknown."""
    package.setel()
    yield _TITLES.get(package.stage, "CHOLESKY FACTOR, WITH THE RECIPROCALS OF ITS DIAGONAL")
    for unknowns, values in package.columns():
        yield from _column(f"COLUMN{unknowns[-1]:6d}", unknowns.tolist(), values.tolist())
    head, last = _LAST_COLUMN.get(package.stage, "RIGHT SIDE"), package.unknowns + 1
    for first in range(1, last + 1, _PER_LINE):
        rows = list(range(first, min(first + _PER_LINE, last + 1)))
        yield from _column(head if first == 1 else "", rows, package.elems(rows, last)[0].tolist())


def _column(head: str, unknowns: list[int], values: list[float]) -> Iterator[str]:
    cells = [f"{unknown:7d}{value:z16.8E}" for unknown, value in zip(unknowns, values, strict=True)]
    for first in range(0, len(cells), _PER_LINE):
        yield f"{'' if first else head:12}" + "".join(cells[first : first + _PER_LINE])
