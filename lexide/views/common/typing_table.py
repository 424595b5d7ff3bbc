"""A table that is filled in like a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTableView, QWidget

from lexide.engine.base.text import normalize_line_ends
from lexide.workbench.cell_delegate import pasted_block
from lexide.workbench.item_views import Index, IsolatingDelegate, Role
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import ENTER_KEYS, with_accessible_name

_COLUMN_WIDTH = 76
_HEADING_PADDING = 18


class TypingTable(QTableView):
    """Delete empties the selected cells, and a block copied from a spreadsheet can be pasted."""

    pasted = Signal()

    def __init__(self, name: str, cell_name: str, model: QAbstractTableModel, theme: Theme) -> None:
        super().__init__()
        self.is_pasting = False
        self.setAccessibleName(name)
        self.setModel(model)
        self.setItemDelegate(_CommitAsTypedDelegate(cell_name, self))
        self.setFont(theme.font)
        self.setTabKeyNavigation(False)
        header = with_accessible_name(self.horizontalHeader(), f"{name} columns")
        model.modelReset.connect(self._fit_headings)
        model.headerDataChanged.connect(self._fit_headings)
        self._fit_headings()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setAccessibleName(f"{name} rows")

    def _fit_headings(self) -> None:
        """The columns share the width, and scroll rather than cut a heading."""
        model, metrics = self.model(), self.fontMetrics()
        headings = (model.headerData(at, Qt.Orientation.Horizontal) or "" for at in range(model.columnCount()))
        widest = max((metrics.horizontalAdvance(str(heading)) for heading in headings), default=0)
        self.horizontalHeader().setMinimumSectionSize(max(_COLUMN_WIDTH, widest + _HEADING_PADDING))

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
