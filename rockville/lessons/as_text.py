"""Draws a lesson in plain text, 80 columns wide."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import ceil
from textwrap import wrap

from rockville.lessons.blocks import Bar, Block, Matrix, Picture, Replay, Row, Sketch, Table, Verbatim, Working
from rockville.lessons.handout import Section

WIDTH = 80
_INDENT = "    "
_GAP = 6
_BAR_COLUMNS = 56
_UNBROKEN = "\N{NO-BREAK SPACE}"
_STROKES = {(1, 0): "---", (0, 1): "|", (1, 1): "\\", (1, -1): "/"}  # by a line's run across and down
_DASHED_STROKES = {(1, 0): "...", (0, 1): ":", (1, 1): ".", (1, -1): "."}


def render(title: str, sections: Sequence[Section]) -> str:
    """A title and its sections."""
    pieces = [[title, "=" * len(title)]]
    for section in sections:
        pieces.append([section.heading, "-" * len(section.heading)])
        pieces += map(draw, section.blocks)
    return "\n\n".join("\n".join(line.rstrip() for line in piece) for piece in pieces if piece) + "\n"


def draw(block: Block) -> list[str]:
    """The lines of one block."""
    match block:
        case str():
            return _wrapped(block)
        case Verbatim():
            return _indented([_plain(line) for line in block.lines])
        case Working():
            return [line for n, step in enumerate(block.steps, 1) for line in _wrapped(step, f"{n:4d}. ")]
        case Table():
            return _indented(_table(block))
        case Row():
            return _indented(_side_by_side([drawn for drawn in map(_picture, block.pictures) if drawn]))
        case Replay():
            return _wrapped("With `--html FILE` you can step through this run, forward and back.")


def _plain(text: str) -> str:
    return re.sub(r"_(?=\d)", "", text)


def _wrapped(text: str, first: str = "") -> list[str]:
    """No line ends inside a command, or just before a result."""
    text = re.sub(r"`.*?`|(?<==) ", lambda kept: kept[0].replace(" ", _UNBROKEN), _plain(text))
    lines = wrap(text, WIDTH, initial_indent=first, subsequent_indent=" " * len(first), break_on_hyphens=False)
    return [line.replace(_UNBROKEN, " ") for line in lines]


def _indented(lines: list[str]) -> list[str]:
    fits = all(len(_INDENT + line.rstrip()) <= WIDTH for line in lines)
    return [_INDENT + line for line in lines] if fits else lines


def _table(table: Table) -> list[str]:
    rows = [[_plain(str(cell)) for cell in row] for row in (table.head, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    forms = [f"{'>' if numeric else '<'}{width}" for numeric, width in zip(table.numeric, widths, strict=True)]
    return ["  ".join(map(format, row, forms)) for row in rows]


def _side_by_side(drawings: list[list[str]]) -> list[str]:
    """As many abreast as the width allows."""
    if not drawings:
        return []
    widths = [max(len(line.rstrip()) for line in lines) + _GAP for lines in drawings]
    abreast = max(n for n in range(1, len(widths) + 1) if n == 1 or sum(widths[:n]) - _GAP <= WIDTH - len(_INDENT))
    abreast = ceil(len(drawings) / ceil(len(drawings) / abreast))  # two and two, rather than three and one
    rows = zip_longest(*drawings[:abreast], fillvalue="")
    lines = ["".join(line.rstrip().ljust(width) for line, width in zip(row, widths, strict=False)) for row in rows]
    rest = _side_by_side(drawings[abreast:])
    return [*lines, "", *rest] if rest else lines


def _picture(picture: Picture) -> list[str]:
    match picture:
        case Sketch():
            lines = _sketch(picture)
        case Matrix():
            lines = list(_matrix(picture))
        case Bar():
            lines = _bar(picture)
    return [picture.caption, "", *lines] if lines else []


def _sketch(sketch: Sketch) -> list[str]:
    """Stations on a lattice, four columns and two lines apart. Any other map is for the page alone."""
    if not sketch.on_lattice:
        return []
    points = {name: (int(x), int(y)) for name, (x, y) in sketch.points.items()}
    across, down = (max(each) for each in zip(*points.values(), strict=True))
    canvas = [[" "] * (4 * across + 1) for _ in range(2 * down + 1)]
    for name, (x, y) in points.items():
        canvas[2 * y][4 * x] = name
    for lines, strokes in ((sketch.lines, _STROKES), (sketch.dashed, _DASHED_STROKES)):
        for line in lines:
            (x1, y1), (x2, y2) = sorted(points[end] for end in line)
            stroke = strokes[x2 - x1, y2 - y1]
            start = 2 * (x1 + x2) - len(stroke) // 2
            canvas[y1 + y2][start : start + len(stroke)] = stroke
    return ["".join(row) for row in canvas]


def _matrix(matrix: Matrix) -> Iterator[str]:
    columns = range(len(matrix.columns))
    width = max(len(cell) for cells in (matrix.labels, *matrix.columns) for cell in cells)
    margin = max(map(len, matrix.labels))

    def line(label: str, cells: Sequence[str | None]) -> str:
        ruled = (f"{' |' if j and j in matrix.cuts else ''} {cells[j] or '':>{width}}" for j in columns)
        return f"{label:>{margin}} {''.join(ruled)}"

    yield line("", matrix.labels)
    for i in columns:
        yield line(matrix.labels[i], [matrix.cell(i, j) for j in columns])


def _bar(bar: Bar) -> list[str]:
    margin, whole = max(len(label) for label, _ in bar.parts), sum(size for _, size in bar.parts)
    return [f"{label:{margin}} {size:4d}  {'#' * ceil(size * _BAR_COLUMNS / whole)}" for label, size in bar.parts]
