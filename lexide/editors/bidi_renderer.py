"""Painting the lines that have right-to-left or invisible characters, and finding the mouse's place in them."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QTextBlock, QTextCharFormat, QTextCursor, QTextLayout

from lexide.editors.bidi_layout import DisplayLine, needs_display_line, to_display_line
from lexide.editors.highlighter import LONGEST_COLOURED_LINE, FormatSpan
from lexide.engine.frontend.language import Token
from lexide.workbench.qt_text import char_format, format_range
from lexide.workbench.widgets import connect_all

if TYPE_CHECKING:
    from lexide.editors.code_editor import CodeEditor

_MAX_CACHED_LINES = 300
_LABEL_SCALE = 0.7
_UNCLIPPED_CENTRE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


class _Line(NamedTuple):
    display: DisplayLine
    layout: QTextLayout

    def x_of(self, offset: int) -> float:
        return float(self.layout.lineAt(0).cursorToX(offset)[0])  # type: ignore[index]


class VisibleLine(NamedTuple):
    block: QTextBlock
    box: QRectF
    line: _Line | None  # None if Qt paints the line


def qt_painted_ranges(rows: list[VisibleLine]) -> Iterator[tuple[range, QRect]]:
    """Yields each run of consecutive lines that Qt paints, with its place on the screen."""

    def run_key(numbered: tuple[int, VisibleLine]) -> tuple[int, bool]:
        index, row = numbered
        return row.block.blockNumber() - index, row.line is None  # the difference changes at each fold

    for (_, is_painted_by_qt), group in itertools.groupby(enumerate(rows), run_key):
        if is_painted_by_qt:
            run = [row for _, row in group]
            numbers = range(run[0].block.blockNumber(), run[-1].block.blockNumber() + 1)
            yield numbers, run[0].box.united(run[-1].box).toAlignedRect()


class BidiRenderer(QObject):
    def __init__(self, editor: CodeEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self._cache: dict[Hashable, _Line] = {}
        self._dragging = False  # whether the drag began with a press that Qt has not seen
        self.in_use = False  # whether the screen had a display line when it was last painted
        connect_all(self._clear_cache, editor.theme.changed, editor.theme.font_changed)

    def rows(self, runs: list[range]) -> list[VisibleLine]:
        """Returns the lines on the screen with their layouts, or nothing if Qt can paint them all."""
        editor, buffer = self._editor, self._editor.buffer
        numbers = [number for run in runs for number in run]
        self.in_use = any(needs_display_line(buffer.from_qt_text(buffer.lines[number])) for number in numbers)
        if not self.in_use:
            return []
        rows, top = [], editor.line_top(numbers[0])
        for block in map(editor.document().findBlockByNumber, numbers):
            if top < editor.viewport().height():
                height = editor.blockBoundingRect(block).height()
                rows.append(VisibleLine(block, QRectF(0, top, editor.viewport().width(), height), self._line(block)))
                top += height
        return rows

    def paint(self, runs: list[range], rows: list[VisibleLine]) -> None:
        """Paints the display lines, and then the ellipsis after each folded line."""
        editor = self._editor
        folded = [run[-1] for run in runs if editor.folds.is_folded(run[-1])]
        if rows or folded:
            with QPainter(editor.viewport()) as painter:
                selected = char_format(editor.theme.colours.text, editor.palette().highlight())
                extras = editor.extraSelections()  # they own their cursors and formats
                selections = [*((each.cursor, each.format) for each in extras), (editor.textCursor(), selected)]
                formats = [(cursor.selectionStart(), cursor.selectionEnd(), style) for cursor, style in selections]
                for block, box, line in rows:
                    if line:
                        self._paint_line(painter, block, box, line, formats)
                for block in map(editor.document().findBlockByNumber, folded):
                    self._paint_ellipsis(painter, block)

    def cursor_at(self, point: QPoint) -> QTextCursor | None:
        cursor = self._editor.cursorForPosition(point)
        block = cursor.block()
        if (line := self._line(block)) is None:
            return None
        x, offsets = point.x() - self._left(), line.display.offsets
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
        x = line.x_of(line.display.offsets[cursor.positionInBlock()])
        rect.moveLeft(round(self._left() + x))
        return rect

    def press(self, event: QMouseEvent) -> bool:
        """Moves the cursor, and returns whether the event was handled, as `drag` and `select_word` do."""
        is_left = event.button() == Qt.MouseButton.LeftButton
        cursor = self.cursor_at(event.position().toPoint()) if is_left else None
        self._dragging = cursor is not None
        if cursor is not None:
            self._move_to(cursor, extending=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        return self._dragging

    def drag(self, event: QMouseEvent) -> bool:
        point = event.position().toPoint()
        if not event.buttons() & Qt.MouseButton.LeftButton or not (self._dragging or self.cursor_at(point)):
            return False
        self._move_to(self._editor.cursor_at(point), extending=True)
        return True

    def select_word(self, event: QMouseEvent) -> bool:
        if (cursor := self.cursor_at(event.position().toPoint())) is None:
            return False
        cursor.select(QTextCursor.SelectionType.WordUnderCursor)
        self._editor.setTextCursor(cursor)
        return True

    def _move_to(self, target: QTextCursor, *, extending: bool) -> None:
        anchor = self._editor.textCursor().anchor() if extending else target.position()
        self._editor.setTextCursor(self._editor.buffer.cursor(anchor, target.position()))

    def _clear_cache(self) -> None:
        self._cache.clear()

    def _line(self, block: QTextBlock) -> _Line | None:
        source, number = self._editor.source_document, block.blockNumber()
        text = source.buffer.from_qt_text(source.buffer.lines[number])
        if len(text) > LONGEST_COLOURED_LINE or not needs_display_line(text) or block.layout().preeditAreaText():
            return None
        key = (text, source.token_cache.language.kind, source.token_cache.state(number))
        if key not in self._cache:
            if len(self._cache) > _MAX_CACHED_LINES:
                self._clear_cache()
            self._cache[key] = self._lay_out(text, source.token_cache.tokens(number))
        return self._cache[key]

    def _lay_out(self, text: str, tokens: Sequence[Token]) -> _Line:
        editor, display = self._editor, to_display_line(text, tokens)
        layout = QTextLayout(display.text, editor.font())
        layout.setTextOption(editor.document().defaultTextOption())
        layout.setCacheEnabled(True)
        spans = editor.source_document.highlighter.format_spans(text, tokens)
        label_format = char_format(editor.theme.colours.warning, editor.theme.colours.warning_fill)
        label_format.setFontPointSize(editor.font().pointSizeF() * _LABEL_SCALE)
        labels = (format_range(start, end, label_format) for start, end in display.labels)
        layout.setFormats([*(_display_range(display, *span) for span in spans), *labels])
        layout.beginLayout()
        layout.createLine()
        layout.endLayout()
        return _Line(display, layout)

    def _left(self) -> float:
        return self._editor.contentOffset().x() + self._editor.document().documentMargin()

    def _paint_line(
        self, painter: QPainter, block: QTextBlock, box: QRectF, line: _Line, formats: list[FormatSpan]
    ) -> None:
        editor, colours, qt_line = self._editor, self._editor.theme.colours, block.layout().lineAt(0)
        origin = QPointF(self._left(), box.top() + qt_line.ascent() - line.layout.lineAt(0).ascent())
        top, height, first, last = box.top(), qt_line.height(), block.position(), len(line.display.offsets) - 1
        cursor = editor.textCursor()
        is_current = 0 <= cursor.position() - first <= last
        if is_current and not cursor.hasSelection():
            painter.fillRect(QRectF(0, top, box.width(), height), colours.raised)
        clipped = ((max(start - first, 0), min(end - first, last), text_format) for start, end, text_format in formats)
        painter.setPen(colours.text)
        ranges = [_display_range(line.display, start, end, style) for start, end, style in clipped if start < end]
        line.layout.draw(painter, origin, ranges)
        for offset in line.display.joiners:
            painter.fillRect(QRectF(origin.x() + line.x_of(offset) - 0.5, top, 1, height), colours.warning)
        if is_current and editor.hasFocus():
            x = origin.x() + line.x_of(line.display.offsets[cursor.position() - first])
            painter.fillRect(QRectF(x, top, editor.cursorWidth(), height), colours.text)

    def _paint_ellipsis(self, painter: QPainter, block: QTextBlock) -> None:
        editor, colours, line = self._editor, self._editor.theme.colours, self._line(block)
        width = (line.layout if line else block.layout()).lineAt(0).naturalTextWidth()
        em, top = editor.fontMetrics().height(), editor.line_top(block.blockNumber())
        box = QRectF(editor.contentOffset().x() + width + em, top + em * 0.15, em * 1.3, em * 0.7)
        painter.fillRect(box, colours.accent_fill)
        painter.setPen(colours.accent)
        painter.drawText(box.translated(0, -em * 0.2), _UNCLIPPED_CENTRE, "…")


def _display_range(display: DisplayLine, start: int, end: int, text_format: QTextCharFormat) -> QTextLayout.FormatRange:
    """Converts a range of the source line to a range of its display line."""
    last = len(display.offsets) - 1
    return format_range(display.offsets[min(start, last)], display.offsets[min(end, last)], text_format)
