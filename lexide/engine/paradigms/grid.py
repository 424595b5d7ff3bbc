"""A table as boxes on a grid, with its headings merged: what the panel and every export draw."""

import itertools
from collections.abc import Hashable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from lexide.engine.paradigms.values import Cell, Heading, Table

GAP = "—"


class Part(Enum):
    TITLE = auto()  # only where tables are drawn on one grid
    CORNER = auto()
    COLUMN_HEADING = auto()
    ROW_HEADING = auto()
    CELL = auto()


class Box(NamedTuple):
    row: int
    column: int
    height: int
    width: int
    part: Part
    lines: tuple[str, ...]
    meaning: str = ""
    cell: Cell | None = None

    @property
    def text(self) -> str:
        return ", ".join(self.lines)


class Grid(NamedTuple):
    """The first `top` rows and `left` columns are headings. Boxes are in reading order, and cover it all."""

    height: int
    width: int
    top: int
    left: int
    boxes: tuple[Box, ...]


def grid_of(table: Table) -> Grid:
    rows = table.rows if table.layout.columns else _closed_up(table.rows)
    top, left = len(table.layout.columns), len(rows[0])
    boxes = []
    if top:
        boxes += [Box(0, at, top, 1, Part.CORNER, (name,)) for at, name in enumerate(table.layout.rows)]
    for level, start, length, heading in _merged(table.columns):
        boxes.append(
            Box(level, left + start, 1, length, Part.COLUMN_HEADING, (heading.text,), heading.meaning)
        )
    for level, start, length, heading in _merged(rows):
        boxes.append(Box(top + start, level, length, 1, Part.ROW_HEADING, (heading.text,), heading.meaning))
    for row, cells in enumerate(table.cells, top):
        for start, length in _runs(cells):
            boxes.append(
                Box(row, left + start, 1, length, Part.CELL, lines_of(cells[start]), "", cells[start])
            )
    boxes.sort(key=lambda box: (box.row, box.column))
    return Grid(top + len(table.rows), left + len(table.columns), top, left, tuple(boxes))


def lines_of(cell: Cell) -> tuple[str, ...]:
    lines = [f"{form.word} ({form.marks})" if form.marks else form.word for form in cell.forms]
    return (*lines, *["…"] * cell.cut_short) or (GAP,)


def _closed_up(rows: Sequence[Sequence[Heading]]) -> list[list[Heading]]:
    """A list has no names over its headings, so those of dimensions that do not apply can go."""
    used = [[heading for heading in row if heading.text] for row in rows]
    depth = max(map(len, used))
    return [row + [Heading("")] * (depth - len(row)) for row in used]


def _merged(lines: Sequence[Sequence[Heading]]) -> Iterator[tuple[int, int, int, Heading]]:
    """The level, start and length of each heading. Neighbours merge if those outside them do."""
    for level in range(len(lines[0])):
        for start, length in _runs([tuple(line[: level + 1]) for line in lines]):
            yield level, start, length, lines[start][level]


def _runs(items: Sequence[Hashable]) -> Iterator[tuple[int, int]]:
    start = 0
    for _, run in itertools.groupby(items):
        length = len(list(run))
        yield start, length
        start += length
