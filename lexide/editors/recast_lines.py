"""Drawing recast lines over Qt's own, and finding the mouse's place in them."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QMouseEvent,
    QPainter,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextLayout,
)

from lexide.editors.highlighter import LONGEST_COLOURED_LINE, format_range
from lexide.editors.recast import Recast, needs_recasting, recast

if TYPE_CHECKING:
    from lexide.editors.code_editor import CodeEditor

_MOST_KEPT = 300
_LABEL_SCALE = 0.7


class _Line(NamedTuple):
    recast: Recast
    layout: QTextLayout

    def x_of(self, offset: int) -> float:
        return float(self.layout.lineAt(0).cursorToX(offset)[0])  # type: ignore[index]


class RecastLines(QObject):
    def __init__(self, editor: CodeEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self._kept: dict[Hashable, _Line] = {}
        self._dragging = False  # from a press that Qt has not seen
        self.in_use = False  # on the screen, when it was last painted
        editor.theme.changed.connect(self._forget)
        editor.theme.font_changed.connect(self._forget)

    def paint(self, runs: list[range]) -> None:
        """Also marks the folded lines, which must come on top."""
        editor, find = self._editor, self._editor.document().findBlockByNumber
        texts, true_form = editor.source.buffer.lines, editor.source.buffer.true_form
        numbers = [number for run in runs for number in run if needs_recasting(true_form(texts[number]))]
        folded = [run[-1] for run in runs if editor.source.folds.is_folded(run[-1])]
        self.in_use = bool(numbers)
        if numbers or folded:
            with QPainter(editor.viewport()) as painter:
                extras = editor.extraSelections() if numbers else []  # they own their cursors
                looks = [(each.cursor, each.format) for each in extras]
                for block in map(find, numbers):
                    if line := self._line(block):
                        self._paint_line(painter, block, line, looks)
                for block in map(find, folded):
                    self._paint_ellipsis(painter, block)

    def cursor_at(self, point: QPoint) -> QTextCursor | None:
        cursor = self._editor.cursorForPosition(point)
        block = cursor.block()
        if (line := self._line(block)) is None:
            return None
        x, offsets = point.x() - self._origin(block, line).x(), line.recast.offsets
        if x > line.layout.lineAt(0).naturalTextWidth() + self._editor.fontMetrics().averageCharWidth():
            offset = len(offsets) - 1
        else:
            stops = filter(block.layout().isValidCursorPosition, range(len(offsets)))
            offset = min(stops, key=lambda stop: abs(line.x_of(offsets[stop]) - x), default=0)
        cursor.setPosition(block.position() + offset)
        return cursor

    def rect_of(self, cursor: QTextCursor) -> QRect | None:
        if (line := self._line(cursor.block())) is None:
            return None
        rect = self._editor.cursorRect(cursor)
        x = line.x_of(line.recast.offsets[cursor.positionInBlock()])
        rect.moveLeft(round(self._origin(cursor.block(), line).x() + x))
        return rect

    def press(self, event: QMouseEvent) -> bool:
        """Like `drag` and `select_word`, says whether it has dealt with the event."""
        is_left = event.button() == Qt.MouseButton.LeftButton
        found = self.cursor_at(event.position().toPoint()) if is_left else None
        self._dragging = found is not None
        if found is not None:
            self._move_to(found, extending=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        return self._dragging

    def drag(self, event: QMouseEvent) -> bool:
        point = event.position().toPoint()
        if not event.buttons() & Qt.MouseButton.LeftButton or not (self._dragging or self.cursor_at(point)):
            return False
        self._move_to(self._editor.cursor_at(point), extending=True)
        return True

    def select_word(self, event: QMouseEvent) -> bool:
        if (found := self.cursor_at(event.position().toPoint())) is None:
            return False
        found.select(QTextCursor.SelectionType.WordUnderCursor)
        self._editor.setTextCursor(found)
        return True

    def _move_to(self, target: QTextCursor, *, extending: bool) -> None:
        anchor = self._editor.textCursor().anchor() if extending else target.position()
        self._editor.setTextCursor(self._editor.source.buffer.cursor(anchor, target.position()))

    def _forget(self) -> None:
        self._kept.clear()

    def _line(self, block: QTextBlock) -> _Line | None:
        source, number = self._editor.source, block.blockNumber()
        text = source.buffer.true_form(source.buffer.lines[number])
        if len(text) > LONGEST_COLOURED_LINE or not needs_recasting(text) or block.layout().preeditAreaText():
            return None
        key = (text, source.syntax.language.kind, source.syntax.state(number))
        if key not in self._kept:
            if len(self._kept) > _MOST_KEPT:
                self._forget()
            self._kept[key] = self._lay_out(recast(text, source.syntax.tokens(number)), number)
        return self._kept[key]

    def _lay_out(self, made: Recast, number: int) -> _Line:
        editor, colours = self._editor, self._editor.theme.colours
        label = QTextCharFormat()
        label.setForeground(colours.warning)
        label.setBackground(colours.warning_fill)
        label.setFontPointSize(editor.font().pointSizeF() * _LABEL_SCALE)
        coloured = editor.source.highlighter.ranges(number)
        layout = QTextLayout(made.text, editor.font())
        layout.setTextOption(editor.document().defaultTextOption())
        layout.setCacheEnabled(True)
        layout.setFormats(
            [
                *(_moved(made, each.start, each.start + each.length, each.format) for each in coloured),
                *(format_range(start, end, label) for start, end in made.labels),
            ]
        )
        layout.beginLayout()
        layout.createLine()
        layout.endLayout()
        return _Line(made, layout)

    def _origin(self, block: QTextBlock, line: _Line) -> QPointF:
        """Where to draw, so as to have the baseline of Qt's line."""
        top, own = self._editor.line_top(block.blockNumber()), block.layout().lineAt(0)
        left = self._editor.contentOffset().x() + self._editor.document().documentMargin()
        return QPointF(left, top + own.y() + own.ascent() - line.layout.lineAt(0).ascent())

    def _paint_line(
        self,
        painter: QPainter,
        block: QTextBlock,
        line: _Line,
        looks: list[tuple[QTextCursor, QTextCharFormat]],
    ) -> None:
        editor, colours, cursor = self._editor, self._editor.theme.colours, self._editor.textCursor()
        origin, is_current = self._origin(block, line), cursor.block() == block
        row = QRectF(
            0, editor.line_top(block.blockNumber()), editor.width(), block.layout().lineAt(0).height()
        )
        painter.fillRect(row, colours.raised if is_current and not cursor.hasSelection() else colours.base)
        selected = QTextCharFormat()
        selected.setBackground(editor.palette().highlight())
        selected.setForeground(colours.text)
        painter.setPen(colours.text)
        line.layout.draw(painter, origin, list(_within(block, line.recast, [*looks, (cursor, selected)])))
        for offset in line.recast.joiners:
            painter.fillRect(
                QRectF(origin.x() + line.x_of(offset) - 0.5, row.top(), 1, row.height()), colours.warning
            )
        if is_current and editor.hasFocus():
            x = origin.x() + line.x_of(line.recast.offsets[cursor.positionInBlock()])
            painter.fillRect(QRectF(x, row.top(), editor.cursorWidth(), row.height()), colours.text)

    def _paint_ellipsis(self, painter: QPainter, block: QTextBlock) -> None:
        editor, colours, line = self._editor, self._editor.theme.colours, self._line(block)
        width = (line.layout if line else block.layout()).lineAt(0).naturalTextWidth()
        em, top = editor.fontMetrics().height(), editor.line_top(block.blockNumber())
        box = QRectF(editor.contentOffset().x() + width + em, top + em * 0.15, em * 1.3, em * 0.7)
        painter.fillRect(box, colours.accent_fill)
        painter.setPen(colours.accent)
        painter.drawText(box.translated(0, -em * 0.2), _UNCLIPPED_CENTRE, "…")


_UNCLIPPED_CENTRE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


def _within(
    block: QTextBlock, made: Recast, looks: list[tuple[QTextCursor, QTextCharFormat]]
) -> Iterator[QTextLayout.FormatRange]:
    first, last = block.position(), block.length() - 1
    for cursor, look in looks:
        start, end = max(cursor.selectionStart() - first, 0), min(cursor.selectionEnd() - first, last)
        if start < end:
            yield _moved(made, start, end, look)


def _moved(made: Recast, start: int, end: int, look: QTextCharFormat) -> QTextLayout.FormatRange:
    last = len(made.offsets) - 1
    return format_range(made.offsets[min(start, last)], made.offsets[min(end, last)], look)
