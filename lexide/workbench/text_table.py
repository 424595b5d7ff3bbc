"""Tables whose rows are made as they are shown, so that they can be of any length."""

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from lexide.workbench.item_views import ROOT, Index, IsolatingDelegate, Role
from lexide.workbench.widgets import plain_tooltip, with_accessible_name

Row = TypeVar("Row")
ALIGN_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class TextTableModel(QAbstractTableModel):
    """Set `headings` and `size`, and override `text`, and `decoration` for roles such as colour and font."""

    headings: Sequence[str] = ()
    alignments: Sequence[Qt.AlignmentFlag] = ()
    size = 0

    def text(self, row: int, column: int) -> str | None:
        raise NotImplementedError

    def decoration(self, row: int, column: int, role: int) -> Any:
        return None

    def repaint_rows(self, start: int, end: int) -> None:
        if start < end:
            self.dataChanged.emit(self.index(start, 0), self.index(end - 1, len(self.headings) - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.size

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical or section >= len(self.headings):
            return None
        if role == Role.TextAlignmentRole:
            return ALIGN_LEFT
        return self.headings[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(index.row(), index.column())
        if role == Role.ToolTipRole:
            return plain_tooltip(self.text(index.row(), index.column()) or "")
        if role == Role.TextAlignmentRole:
            return self.alignments[index.column()] if self.alignments else ALIGN_LEFT
        return self.decoration(index.row(), index.column(), role)


class RowListModel(TextTableModel, Generic[Row]):
    """A model whose rows are all replaced at once."""

    rows: Sequence[Row] = ()

    def fill(self, rows: Sequence[Row]) -> None:
        self.beginResetModel()
        self.rows, self.size = rows, len(rows)
        self.endResetModel()


class TextTable(QTableView):
    """Whole rows are selected, and the last column takes the spare width."""

    def __init__(self, name: str, model: TextTableModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        self.setAccessibleName(name)
        self.setProperty("plain", True)
        self.setMinimumSize(80, 40)
        self.setModel(model)
        self.setItemDelegate(IsolatingDelegate(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        across = with_accessible_name(self.horizontalHeader(), f"{name} headings")
        across.setStretchLastSection(True)
        across.setHighlightSections(False)
        across.setDefaultSectionSize(40)
        down = with_accessible_name(self.verticalHeader(), f"{name} rows")
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)
        down.hide()

    def event(self, event: QEvent) -> bool:
        """The keys of the table's own actions come before the window's. As shortcuts, the two would be ambiguous."""
        is_press = event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and (is_press or event.type() == QEvent.Type.ShortcutOverride):
            keys = QKeySequence(event.keyCombination())
            if action := next((each for each in self.actions() if keys in each.shortcuts()), None):
                if is_press:
                    action.trigger()
                event.accept()
                return True
        return super().event(event)

    def selected_rows(self) -> list[int]:
        """Reads the selection's ranges, since Qt's own list asks the model about every cell."""
        selection = self.selectionModel().selection()
        ranges = map(selection.at, range(selection.size()))
        return [row for each in ranges for row in range(each.top(), each.bottom() + 1)]

    def set_widths(self, *letters: int) -> None:
        for column, count in enumerate(letters):
            self.setColumnWidth(column, count * self.fontMetrics().horizontalAdvance("n"))
