"""The source editor: one view of a document."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QMimeData, QPoint, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QKeyEvent, QPaintEvent, QResizeEvent, QTextCursor, QWheelEvent
from PySide6.QtWidgets import QPlainTextEdit, QToolTip

from lexide.editors import decorations, line_edits
from lexide.editors.buffer import PIECE, in_pieces
from lexide.editors.document import Document
from lexide.editors.gutter import Gutter
from lexide.editors.marks import Mark
from lexide.editors.untested import UNTESTED_TIP
from lexide.engine.base.diagnostics import Span
from lexide.engine.base.text import clean
from lexide.window.theme import Theme
from lexide.window.widgets import plain_tip

_TAB_COLUMNS = 8
_WHEEL_NOTCH = 120

MatchFinder = Callable[[int, int], Iterable[tuple[int, int]]]


class CodeEditor(QPlainTextEdit):
    """Everything that it adds to the text is worked out for the visible lines only."""

    def __init__(self, source: Document, theme: Theme) -> None:
        super().__init__()
        self.source = source
        self.theme = theme
        self._find_matches: MatchFinder | None = None
        self._destination: Span | None = Span(source.path)  # where to go once the text has been loaded
        self._wheel = 0
        self._gutter = Gutter(self)
        self._decorating = QTimer(self, singleShot=True, interval=0)
        self._decorating.timeout.connect(self._decorate)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setDocument(source.buffer.qt)
        self.setAccessibleName("Editor")
        self.blockCountChanged.connect(self._fit_gutter)
        self.updateRequest.connect(self._update_gutter)
        for signal in (
            self.cursorPositionChanged,
            self.selectionChanged,
            self.verticalScrollBar().valueChanged,
            source.buffer.edited,
        ):
            signal.connect(self._decorate_soon)
        for signal in (source.marks.changed, source.untested.changed, source.syntax.caught_up, theme.changed):
            signal.connect(self._repaint_all)
        source.state_changed.connect(self._follow_state)
        theme.font_changed.connect(self._apply_font)
        self._apply_font()
        self._follow_state()

    def here(self) -> Span:
        if self._destination:
            return self._destination
        line, column = self.source.buffer.line_and_column(self.textCursor().position())
        return Span(self.source.path, line + 1, column + 1)

    def go_to(self, span: Span) -> None:
        """Puts the cursor at the start of a span, which is selected if it has a length."""
        self._destination = span if self.source.buffer.loading else None
        if self._destination is None:
            found = self.source.marks.cursor_for(span)
            self.reveal(
                found.selectionEnd() if span.length else found.selectionStart(), found.selectionStart()
            )

    def reveal(self, anchor: int, position: int) -> None:
        """Selects a stretch, and centres it if it was out of sight."""
        cursor = self.source.buffer.cursor(anchor, position)
        in_sight = cursor.blockNumber() in self.visible_lines()[:-2]
        self.setTextCursor(cursor)
        if not in_sight:
            self.centerCursor()

    def select_line(self, line: int) -> None:
        block = self.document().findBlockByNumber(line)
        end = min(block.position() + block.length(), self.document().characterCount() - 1)
        self.setTextCursor(self.source.buffer.cursor(block.position(), end))

    def toggle_comment(self) -> None:
        lines = self._selected_lines()
        if self.source.editable and (mark := self.source.syntax.comment_at(lines[0])):
            self.source.buffer.apply(line_edits.toggle_comment(self.source.buffer, lines, mark))

    def show_matches(self, find_matches: MatchFinder | None) -> None:
        """Highlights what a function finds between two positions."""
        self._find_matches = find_matches
        self._decorate_soon()

    def visible_lines(self) -> range:
        first = self.firstVisibleBlock().blockNumber()
        rows = self.viewport().height() // self.fontMetrics().height() + 2
        return range(first, min(first + rows, len(self.source.buffer.lines)))

    def visible_marks(self) -> list[Mark]:
        return self.source.marks.within(*self._visible_positions())

    def problems_at(self, point: QPoint) -> str:
        """The messages for the text at a point of the viewport, or else for its line."""
        cursor = self.cursorForPosition(point)
        block, at = cursor.block(), cursor.position()
        marks = self.source.marks.within(block.position(), block.position() + block.length() - 1)
        under = [mark for mark in marks if mark.cursor.selectionStart() <= at <= mark.cursor.selectionEnd()]
        shown = [mark.diagnostic for mark in under or marks]
        if not shown and point.x() < 0 and block.blockNumber() in self.source.untested:
            return UNTESTED_TIP
        return "\n".join(
            "\n  ".join([found.message, *(note.message for note in found.notes)]) for found in shown[:5]
        )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:  # from the gutter too
            self._show_tip(event)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if lines := self.visible_lines():
            self.source.highlighter.colour(lines)
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_gutter()
        self._decorate_soon()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._wheel += event.angleDelta().y()
            if steps := int(self._wheel / _WHEEL_NOTCH):
                self._wheel = 0
                self.theme.zoom(steps)
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        buffer, key = self.source.buffer, event.key()
        if self.isReadOnly() or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().keyPressEvent(event)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # with Shift, Qt would insert U+2028
            line, column = buffer.line_and_column(self.textCursor().selectionStart())
            before = buffer.lines[line][:column]
            self.insertPlainText("\n" + before[: len(before) - len(before.lstrip(" \t"))])
            self.ensureCursorVisible()
        elif key == Qt.Key.Key_Tab and len(self._selected_lines()) > 1:
            buffer.apply(line_edits.indent(buffer, self._selected_lines()))
        elif key == Qt.Key.Key_Backtab:
            buffer.apply(line_edits.unindent(buffer, self._selected_lines()))
        else:
            super().keyPressEvent(event)

    def createMimeDataFromSelection(self) -> QMimeData:
        """Qt's own copy would turn a no-break space into a space."""
        data = super().createMimeDataFromSelection()  # one made in Python would crash the exit
        data.text()  # fills it now, or it would be filled over this text later
        data.setText(self.source.buffer.true_form(self.textCursor().selectedText().replace("\u2029", "\n")))
        return data

    def insertFromMimeData(self, source: QMimeData) -> None:
        if len(text := source.text()) > PIECE and self.source.editable:
            cursor = self.textCursor()
            self.source.buffer.apply(in_pieces(cursor.selectionStart(), cursor.selectionEnd(), clean(text)))
        else:
            super().insertFromMimeData(source)

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        """A dropped file is left for the window to open."""
        return source.hasText() and not any(url.isLocalFile() for url in source.urls())

    def _show_tip(self, event: QHelpEvent) -> None:
        text = self.problems_at(self.viewport().mapFromGlobal(event.globalPos()))
        QToolTip.showText(event.globalPos(), plain_tip(text), self)

    def _selected_lines(self) -> range:
        cursor = self.textCursor()
        end = max(cursor.selectionStart(), cursor.selectionEnd() - 1)
        find = self.document().findBlock
        return range(find(cursor.selectionStart()).blockNumber(), find(end).blockNumber() + 1)

    def _visible_positions(self) -> tuple[int, int]:
        lines = self.visible_lines()
        last = self.document().findBlockByNumber(lines.stop - 1)
        return self.firstVisibleBlock().position(), last.position() + last.length() - 1

    def _follow_state(self) -> None:
        if self.isReadOnly() == self.source.editable:
            self.setReadOnly(not self.source.editable)
            by_keyboard = Qt.TextInteractionFlag.TextSelectableByKeyboard
            self.setTextInteractionFlags(self.textInteractionFlags() | by_keyboard)
        self.setAccessibleDescription(self.source.path.name)
        if self._destination and not self.source.buffer.loading:
            self.go_to(self._destination)

    def _apply_font(self) -> None:
        self.setFont(self.theme.font)
        self.document().setDefaultFont(self.theme.font)
        self.setTabStopDistance(self.fontMetrics().horizontalAdvance(" " * _TAB_COLUMNS))
        self._fit_gutter()

    def _fit_gutter(self) -> None:
        width = self._gutter.width_needed()
        if width != self.viewportMargins().left():
            self.setViewportMargins(width, 0, 0, 0)
        self._gutter.setGeometry(0, 0, width, self.height())

    def _update_gutter(self) -> None:
        self._gutter.update()

    def _repaint_all(self) -> None:
        self._decorate_soon()
        self.viewport().update()
        self._gutter.update()

    def _decorate_soon(self) -> None:
        self._decorating.start()

    def _decorate(self) -> None:
        cursor, colours = QTextCursor(self.textCursor()), self.theme.colours
        found = self._find_matches(*self._visible_positions()) if self._find_matches else ()
        self.setExtraSelections(
            [
                *decorations.current_line(cursor, colours),
                *decorations.matches(self.source, found, colours),
                *decorations.brackets(self.source, cursor, colours),
                *(decorations.underline(mark, colours) for mark in self.visible_marks()),
            ]
        )
