"""The table of the class editor, whose cells follow their headings as those are retyped."""

import itertools
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal

from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX, AffixCell, CellPosition, InflectionGrid
from lexide.views.common.typing_table import TypingTable
from lexide.workbench.item_views import ROOT, Index, Role
from lexide.workbench.theme import Theme


class AffixGridModel(QAbstractTableModel):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: tuple[str, ...] = ("",)
        self.columns: tuple[str, ...] = ("",)
        self._cells: dict[CellPosition, AffixCell] = {}  # kept when their heading goes, in case it comes back
        self._fill(ZERO_AFFIX)

    def load(self, grid: InflectionGrid) -> None:
        self.beginResetModel()
        self.rows, self.columns = grid.rows, grid.columns
        self._cells = {affix.position: affix for affix in grid.affixes}
        self._fill("" if grid.affixes else ZERO_AFFIX)
        self.endResetModel()

    def set_headings(self, rows: Sequence[str], columns: Sequence[str]) -> None:
        self.beginResetModel()
        rows, columns = (tuple(dict.fromkeys(side)) or ("",) for side in (rows, columns))
        down, across = _renamed(self.rows, rows), _renamed(self.columns, columns)
        moved = {
            (down.get(row, row), across.get(column, column)): self._cells.pop((row, column))
            for row, column in list(self._cells)
            if row in down or column in across
        }
        self._cells |= moved
        self.rows, self.columns = rows, columns
        self._fill(ZERO_AFFIX)
        self.endResetModel()
        self.edited.emit()

    def affixes(self) -> tuple[AffixCell, ...]:
        positions = itertools.product(self.rows, self.columns)
        return tuple(self._cells[position]._replace(position=position) for position in positions)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return self.columns[section] or "Ending" if orientation is Qt.Orientation.Horizontal else self.rows[section]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return self._cells[self._position(index)].text if role in (Role.DisplayRole, Role.EditRole) else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        position = self._position(index)
        if self._cells[position].text != value:
            self._cells[position] = self._cells[position]._replace(text=str(value))
            self.dataChanged.emit(index, index)
            self.edited.emit()
        return True

    def _position(self, index: Index) -> CellPosition:
        return self.rows[index.row()], self.columns[index.column()]

    def _fill(self, text: str) -> None:
        for position in itertools.product(self.rows, self.columns):
            self._cells.setdefault(position, AffixCell(position, text))


class AffixGridView(TypingTable):
    text_pasted = Signal(QModelIndex, str)
    """The form reads what is pasted, since it may have headings."""

    def __init__(self, theme: Theme) -> None:
        self.affixes = AffixGridModel()
        super().__init__("Endings", "Ending", self.affixes, theme)

    def paste(self, corner: QModelIndex, text: str) -> None:
        self.text_pasted.emit(corner if corner.isValid() else self.affixes.index(0, 0), text)


def _renamed(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """Maps each heading that has gone to the one that took its place. The first to be typed replaces the blank one."""
    gone, new_ones = [each for each in old if each not in new], [each for each in new if each not in old]
    return dict(zip(gone, new_ones, strict=False))
