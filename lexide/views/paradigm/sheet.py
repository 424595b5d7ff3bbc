"""The tables of a paradigm, one under another, as the model of a single view."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from lexide.engine.paradigms.grid import GAP, Box, Part, grid_of
from lexide.engine.paradigms.values import Cell, Paradigm, Table
from lexide.window.theme import Theme
from lexide.window.widgets import plain_tip

Index = QModelIndex | QPersistentModelIndex

_MOST_LINES = 3
_Role = Qt.ItemDataRole


class Placed(NamedTuple):
    """A box at its place in the view. A title is a box too."""

    box: Box
    table: Table


class Sheet(QAbstractTableModel):
    corrected = Signal(Cell, tuple)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.placed: dict[tuple[int, int], Placed] = {}
        self._size = 0, 0
        self._expected: dict[tuple[str, tuple[str, ...]], tuple[str, ...]] = {}

    def show_paradigm(self, paradigm: Paradigm | None) -> None:
        self.beginResetModel()
        self.placed = (
            {(each.box.row, each.box.column): each for each in _stacked(paradigm)} if paradigm else {}
        )
        boxes = [each.box for each in self.placed.values()]
        self._size = (
            max((box.row + box.height for box in boxes), default=0),
            max((box.column + box.width for box in boxes), default=0),
        )
        if paradigm is None:
            self._expected.clear()
        self.endResetModel()

    def at(self, index: Index) -> Placed | None:
        return self.placed.get((index.row(), index.column()))

    def cell_at(self, index: Index) -> Cell | None:
        placed = self.at(index)
        return placed.box.cell if placed else None

    def lines_in(self, box: Box) -> tuple[str, ...]:
        """A correction stays in sight until the cell's forms change."""
        lines = box.lines
        if len(lines) > _MOST_LINES:
            lines = (*lines[: _MOST_LINES - 1], f"+{len(lines) - _MOST_LINES + 1} more")
        if box.cell and box.cell.blocked:
            lines = (f"{GAP} no form",)
        expected = self._correction_of(box.cell)
        return lines if expected is None else (*lines, f"→ {', '.join(expected) or GAP}")

    def font_of(self, box: Box) -> QFont:
        if box.part in (Part.TITLE, Part.CORNER):
            font = QFont()
            font.setBold(box.part is Part.TITLE)
            return font
        return self._theme.font

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else self._size[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.cell_at(index) else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if (placed := self.at(index)) is None:
            return None
        box = placed.box
        match role:
            case _Role.DisplayRole:
                return "\n".join(self.lines_in(box))
            case _Role.EditRole if box.cell:
                return ", ".join(box.cell.words)
            case _Role.ToolTipRole:
                return plain_tip(_description(box))
            case _Role.AccessibleDescriptionRole:
                return _description(box)
            case _Role.FontRole:
                return self.font_of(box)
            case _Role.ForegroundRole:
                return self.colours_of(box)[0]
            case _Role.BackgroundRole:
                return self.colours_of(box)[1]
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        cell = self.cell_at(index)
        if cell is None or value == self.data(index, _Role.EditRole):
            return False
        words = tuple(dict.fromkeys(filter(None, map(str.strip, str(value).split(", ")))))
        self._expected[cell.text, cell.words] = words
        self.dataChanged.emit(index, index)
        self.corrected.emit(cell, words)
        return True

    def colours_of(self, box: Box) -> tuple[QColor, QColor]:
        """The ink and the fill."""
        colours, cell = self._theme.colours, box.cell
        if cell is None:
            fill = colours.base if box.part is Part.TITLE else colours.window
            return {Part.TITLE: colours.text, Part.CORNER: colours.muted}.get(box.part, colours.accent), fill
        if cell.blocked or self._correction_of(cell) is not None:
            return colours.error, colours.error_fill
        if not cell.forms:
            return colours.error, colours.base
        return colours.text, colours.warning_fill if len(cell.forms) > 1 else colours.base

    def _correction_of(self, cell: Cell | None) -> tuple[str, ...] | None:
        return self._expected.get((cell.text, cell.words)) if cell else None


def _stacked(paradigm: Paradigm) -> Iterator[Placed]:
    """The innermost row headings are widened, so that the forms of every table start in one column."""
    grids = [grid_of(table) for table in paradigm.tables]
    left = max((grid.left for grid in grids), default=0)
    width = max((grid.width - grid.left for grid in grids), default=0) + left
    top = 0
    for table, grid in zip(paradigm.tables, grids, strict=True):
        if table.title or top:
            yield Placed(Box(top, 0, 1, width, Part.TITLE, (table.title,)), table)
            top += 1
        spare = left - grid.left
        for box in grid.boxes:
            shift = spare if box.column >= grid.left else 0
            stretch = spare if box.column == grid.left - 1 else 0
            yield Placed(
                box._replace(row=top + box.row, column=box.column + shift, width=box.width + stretch), table
            )
        top += grid.height


def _description(box: Box) -> str:
    if box.cell is None:
        return box.meaning or box.text * (box.part is Part.TITLE)
    if box.cell.forms:
        return "\n".join(f"{form.word}  ←  {form.text}" for form in box.cell.forms)
    cause = "The rules give no form to" if box.cell.blocked else "The lexicon does not allow"
    return f"{cause} {box.cell.text}\nClick to see why, or double-click to type the form."
