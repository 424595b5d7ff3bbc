"""A table that is filled in like a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTableView, QWidget

from lexide.engine.base.text import normalize_line_ends
from lexide.workbench.cell_delegate import pasted_block
from lexide.workbench.item_views import Index, IsolatingDelegate, Role
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import ENTER_KEYS, with_accessible_name

_COLUMN_WIDTH = 76
_WIDEST_CELL = 320
_PADDING = 18
_ROWS_MEASURED = 300


class TypingTable(QTableView):
    """Delete empties the selected cells, and a block copied from a spreadsheet can be pasted."""

    pasted = Signal()

    def __init__(self, name: str, cell_name: str, model: QAbstractTableModel, theme: Theme) -> None:
        super().__init__()
        self.is_pasting = False
        self._needed_widths: list[int] = []
        self.setAccessibleName(name)
        self.setModel(model)
        self.setItemDelegate(_CommitAsTypedDelegate(cell_name, self))
        self.setFont(theme.font)
        self.setTabKeyNavigation(False)
        header = with_accessible_name(self.horizontalHeader(), f"{name} columns")
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for changed in (model.modelReset, model.headerDataChanged, self.itemDelegate().closeEditor, self.pasted):
            changed.connect(self._measure_columns)
        self._measure_columns()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setAccessibleName(f"{name} rows")

    def _measure_columns(self) -> None:
        model, metrics = self.model(), self.fontMetrics()
        self._needed_widths = []
        for column in range(model.columnCount()):
            texts = [model.index(row, column).data() for row in range(min(model.rowCount(), _ROWS_MEASURED))]
            widest = min(_WIDEST_CELL, max((metrics.horizontalAdvance(text or "") for text in texts), default=0))
            heading = metrics.horizontalAdvance(str(model.headerData(column, Qt.Orientation.Horizontal) or ""))
            self._needed_widths.append(max(_COLUMN_WIDTH, max(widest, heading) + _PADDING))
        self._fit_columns()

    def _fit_columns(self) -> None:
        """The columns share any spare width, and scroll rather than cut their text."""
        needed = self._needed_widths
        spare = max(0, self.viewport().width() - sum(needed))
        for column, width in enumerate(needed):
            self.setColumnWidth(column, width + (spare + column) // len(needed))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_columns()
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        here = self.currentIndex()
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for index in self.selectedIndexes():
                self.model().setData(index, "")
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste(here, QApplication.clipboard().text())
        elif event.key() in ENTER_KEYS:  # on to the next cell, not out of the form
            if (following := self.index_after(here)).isValid():
                self.setCurrentIndex(following)
        else:
            super().keyPressEvent(event)

    def index_after(self, here: QModelIndex) -> QModelIndex:
        """Enter goes down each column in turn."""
        model = self.model()
        column, row = divmod(here.column() * model.rowCount() + here.row() + 1, model.rowCount())
        return model.index(row, column % model.columnCount())

    def paste(self, corner: QModelIndex, text: str) -> None:
        self.fill(corner, [line.split("\t") for line in normalize_line_ends(text).removesuffix("\n").split("\n")])

    def fill(self, corner: QModelIndex, lines: Sequence[Sequence[str]]) -> int:
        """Returns the number of cells with text for which there was no room."""
        self.is_pasting, left_over = True, 0
        for down, line in enumerate(lines):
            for across, cell in enumerate(line):
                if (index := corner.sibling(corner.row() + down, corner.column() + across)).isValid():
                    self.model().setData(index, cell.strip())
                elif cell.strip():
                    left_over += 1
        self.is_pasting = False
        self.pasted.emit()
        return left_over


class _CommitAsTypedDelegate(IsolatingDelegate):
    """Commits every letter to the model, so that the preview follows and nothing typed is lost."""

    def __init__(self, name: str, table: TypingTable) -> None:
        super().__init__(table)
        self._name, self._table = name, table

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor = with_accessible_name(QLineEdit(parent), self._name)
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Enter, and pasting a block, close the editor at once and are passed on to the table."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            pasted = pasted_block(event)
            if event.key() in ENTER_KEYS or pasted:
                self.closeEditor.emit(editor)
                if pasted:
                    self._table.keyPressEvent(event)
                return bool(pasted)
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.text() != (text := index.data(Role.EditRole)):
            editor.setText(text)
