"""The margin with line numbers, a dot for each line that has a problem, and a bar for each untested one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from lexide.engine.base.diagnostics import Severity

if TYPE_CHECKING:
    from lexide.editors.code_editor import CodeEditor

_DOT_COLUMN = 14
_PADDING = 8


class Gutter(QWidget):
    def __init__(self, editor: CodeEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self.setAccessibleName("Line numbers")

    def width_needed(self) -> int:
        digits = max(3, len(str(self._editor.blockCount())))
        return _DOT_COLUMN + self._editor.fontMetrics().horizontalAdvance("9" * digits) + _PADDING

    def paintEvent(self, event: QPaintEvent) -> None:
        editor, colours = self._editor, self._editor.theme.colours
        current, height = editor.textCursor().blockNumber(), editor.fontMetrics().height()
        severities: dict[int, set[Severity]] = {}
        for mark in editor.visible_marks():
            severities.setdefault(mark.cursor.blockNumber(), set()).add(mark.diagnostic.severity)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colours.base)
            painter.setFont(editor.font())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            block = editor.firstVisibleBlock()
            top = editor.blockBoundingGeometry(block).translated(editor.contentOffset()).top()
            while block.isValid() and top <= event.rect().bottom():
                line = block.blockNumber()
                if line in severities:
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(colours.error if Severity.ERROR in severities[line] else colours.warning)
                    painter.drawEllipse(QPointF(_DOT_COLUMN / 2 + 1, top + height / 2), 3.5, 3.5)
                if line in editor.source.untested:
                    painter.fillRect(QRectF(self.width() - _PADDING / 2 - 1, top, 2, height), colours.muted)
                painter.setPen(colours.text if line == current else colours.muted)
                box = QRectF(0, top, self.width() - _PADDING, height)
                painter.drawText(box, Qt.AlignmentFlag.AlignRight, str(line + 1))
                top += editor.blockBoundingRect(block).height()
                block = block.next()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._editor.select_line(self._editor.cursorForPosition(event.position().toPoint()).blockNumber())
