"""The delegate of every table whose cells are typed in one at a time."""

from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QToolTip, QWidget

from lexide.workbench.item_views import Index, IsolatingDelegate

_ONE_CELL = "This takes one cell at a time. Write > Import Paradigm Tables takes a whole table."


def pasted_block(event: QEvent) -> str:
    """Returns the clipboard's text, if this is the key for pasting and that text has several cells."""
    if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
        return ""
    text = QApplication.clipboard().text() if event.matches(QKeySequence.StandardKey.Paste) else ""
    return text if "\t" in text.strip() or "\n" in text.strip() else ""


class CellDelegate(IsolatingDelegate):
    """Keeps a half-typed cell when its row is updated, and does not run a pasted table together in one cell."""

    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self._view = view
        view.installEventFilter(self)

    def paste_block(self, text: str, where: QWidget) -> None:
        """Override if the table can take a block. `where` is the open cell, or else the view."""
        corner = self._view.visualRect(self._view.currentIndex()).bottomLeft()
        QToolTip.showText(self._view.viewport().mapToGlobal(corner), _ONE_CELL, self._view)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, QWidget) and (text := pasted_block(event)):
            self.paste_block(text, watched)
            return True
        return not isinstance(watched, QAbstractItemView) and super().eventFilter(watched, event)

    def setEditorData(self, editor: Any, index: Index) -> None:
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)
