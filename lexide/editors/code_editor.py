"""The source editor: one view of a document."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QEvent, QMimeData, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPaintEvent,
    QResizeEvent,
    QTextCursor,
    QWheelEvent,
)
from PySide6.QtWidgets import QPlainTextEdit

from lexide.editors import decorations, line_edits
from lexide.editors.bidi_renderer import BidiRenderer, qt_painted_ranges
from lexide.editors.buffer import CHUNK_SIZE, chunked_edits
from lexide.editors.diagnostic_marks import DiagnosticMark
from lexide.editors.document import Document
from lexide.editors.gutter import Gutter
from lexide.editors.line_marks import TOOLTIPS
from lexide.engine.base.diagnostics import Diagnostic, Span, problem_topic
from lexide.workbench.theme import Theme
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import ENTER_KEYS

_TAB_COLUMNS = 8
_EXACT_TEXT = "application/x-lexide-text"  # plain text would lose a U+FEFF or U+FFFE at its start
_WHEEL_NOTCH = 120
_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier

MatchFinder = Callable[[int, int], Iterable[tuple[int, int]]]


class CodeEditor(QPlainTextEdit):
    """A plain text editor whose colours, underlines and other decorations are worked out for the visible lines only."""

    definition_requested = Signal()
    """A name was clicked with Ctrl, and the cursor is on it."""
    tooltip_requested = Signal(QPoint)
    """The mouse rests on a point of the viewport, or of the margin to its left."""
    fixes_requested = Signal()
    menu_requested = Signal(QPoint)
    key_handled = Signal(str)
    """A key has had its effect. The argument is the text that it typed, if any."""

    def __init__(self, source: Document, theme: Theme) -> None:
        super().__init__(lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.source_document = source
        self.buffer, self.folds = source.buffer, source.folds
        self.theme = theme
        self._find_matches: MatchFinder | None = None
        self._destination: Span | None = Span(source.path)  # where to go once the text has been loaded
        self.key_filter: Callable[[QKeyEvent], bool] | None = None  # sees keys first, and may take them
        self._wheel_angle = 0  # the turn of the wheel since the last zoom step
        self._bidi = BidiRenderer(self)
        self._gutter = Gutter(self)
        self._decoration_timer = single_shot_timer(self, self._decorate)
        self.setDocument(source.buffer.qt_document)
        self.setAccessibleName("Editor")
        self.blockCountChanged.connect(self._fit_gutter)
        self.updateRequest.connect(self._update_gutter)
        scrolled = self.verticalScrollBar().valueChanged
        for signal in (self.cursorPositionChanged, self.selectionChanged, scrolled, source.buffer.edited):
            signal.connect(self._decorate_soon)
        for signal in (
            source.marks.changed,
            source.untested.changed,
            source.changed_lines.changed,
            source.token_cache.caught_up,
            theme.changed,
        ):
            signal.connect(self._repaint_all)
        source.folds.changed.connect(self._leave_folded_lines)
        self.cursorPositionChanged.connect(self._unfold_at_cursor)
        source.state_changed.connect(self._update_state)
        theme.font_changed.connect(self._apply_font)
        self._apply_font()
        self._update_state()

    def cursor_span(self) -> Span:
        return self._destination or self._span_at(self.textCursor().position())

    def go_to(self, span: Span) -> None:
        """Puts the cursor at the start of a span, which is selected if it has a length."""
        self._destination = span if self.buffer.loading else None
        if self._destination is None:
            found = self.source_document.marks.cursor_for(span)
            self.reveal(found.selectionEnd() if span.length else found.selectionStart(), found.selectionStart())

    def reveal(self, anchor: int, position: int) -> None:
        """Selects a range, and centres it if it was out of sight."""
        cursor = self.buffer.cursor(anchor, position)
        self.folds.reveal(cursor.blockNumber())
        in_sight = cursor.blockNumber() in self.visible_lines()[:-2]
        self.setTextCursor(cursor)
        if not in_sight:
            self.centerCursor()

    def select_line(self, line: int) -> None:
        block = self.document().findBlockByNumber(line)
        end = min(block.position() + block.length(), self.document().characterCount() - 1)
        self.setTextCursor(self.buffer.cursor(block.position(), end))

    def toggle_comment(self) -> None:
        lines = self._selected_lines()
        if self.source_document.editable and (mark := self.source_document.token_cache.comment_at(lines[0])):
            end_mark = self.source_document.token_cache.language.comment_end
            self.buffer.apply(line_edits.toggle_comment(self.buffer, lines, mark, end_mark))

    def show_matches(self, find_matches: MatchFinder | None) -> None:
        """Highlights what a function finds between two positions."""
        self._find_matches = find_matches
        self._decorate_soon()

    def undo(self) -> None:
        self._undo_or_redo(undoing=True)

    def redo(self) -> None:
        self._undo_or_redo(undoing=False)

    def cut(self) -> None:
        if self._has_long_selection():
            self.copy()
            self._replace_selection("")
        elif not self.isReadOnly():
            super().cut()

    def visible_line_ranges(self) -> list[range]:
        """Returns the runs of lines on the screen. A fold ends one run and begins another."""
        rows = self.viewport().height() // self.fontMetrics().height() + 2
        return self.folds.visible_ranges(self.firstVisibleBlock().blockNumber(), rows)

    def visible_lines(self) -> Sequence[int]:
        return [line for run in self.visible_line_ranges() for line in run]

    def visible_marks(self) -> list[DiagnosticMark]:
        return [mark for ends in self._visible_positions() for mark in self.source_document.marks.within(*ends)]

    def line_top(self, line: int) -> float:
        block = self.document().findBlockByNumber(line)
        return self.blockBoundingGeometry(block).translated(self.contentOffset()).top()

    def cursor_at(self, point: QPoint) -> QTextCursor:
        """Returns the cursor at a point. Unlike `cursorForPosition`, this allows for the `BidiRenderer`'s lines."""
        return self._bidi.cursor_at(point) or self.cursorForPosition(point)

    def rect_of(self, cursor: QTextCursor) -> QRect:
        return self._bidi.rect_of(cursor) or self.cursorRect(cursor)

    def character_at(self, point: QPoint) -> Span | None:
        """Returns the place of the character under a point of the viewport, if there is one."""
        cursor = self.cursor_at(point)
        for step in (QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveOperation.PreviousCharacter):
            other = QTextCursor(cursor)
            other.movePosition(step)
            box = self.rect_of(cursor).united(self.rect_of(other))
            if other.blockNumber() == cursor.blockNumber() and other != cursor and box.contains(point):
                return self._span_at(min(cursor.position(), other.position()))
        return None

    def diagnostics_at(self, cursor: QTextCursor) -> list[Diagnostic]:
        """Returns the diagnostics for the text at a cursor, or else for its line."""
        block, at = cursor.block(), cursor.position()
        marks = self.source_document.marks.within(block.position(), block.position() + block.length() - 1)
        under = [mark for mark in marks if mark.cursor.selectionStart() <= at <= mark.cursor.selectionEnd()]
        return [mark.diagnostic for mark in under or marks]

    @property
    def help_topic(self) -> str:
        """F1 explains the problem at the cursor, or else the file's format."""
        problems = self.diagnostics_at(self.textCursor())
        return problem_topic(problems[0].code) if problems else self.source_document.token_cache.language.help_topic

    def problems_at(self, point: QPoint) -> str:
        """Returns the messages for the text at a point of the viewport, or else for its line."""
        cursor = self.cursor_at(point)
        shown = self.diagnostics_at(cursor)
        if not shown and point.x() < 0:
            source, line = self.source_document, cursor.blockNumber()
            return "\n".join(
                TOOLTIPS[mark] for mark in (source.changed_lines.at(line), source.untested.at(line)) if mark
            )
        return "\n".join("\n  ".join([found.message, *(note.message for note in found.notes)]) for found in shown[:5])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:  # from the gutter too
            self.tooltip_requested.emit(self.viewport().mapFromGlobal(event.globalPos()))
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        runs = self.visible_line_ranges()
        if runs:
            self.source_document.token_cache.scan_to(runs[-1][-1])
        rows = self._bidi.rows(runs)
        painted_by_qt = dict(qt_painted_ranges(rows))
        for lines in painted_by_qt if rows else runs:
            self.source_document.highlighter.highlight_lines(lines)
        for box in painted_by_qt.values() if rows else [event.rect()]:
            super().paintEvent(QPaintEvent(box))
        self._bidi.paint(runs, rows)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left, point = event.button() == Qt.MouseButton.LeftButton, event.position().toPoint()
        if is_left and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.setTextCursor(self.cursor_at(point))
            self.definition_requested.emit()
        elif event.button() in (Qt.MouseButton.BackButton, Qt.MouseButton.ForwardButton):
            event.ignore()
        elif not self._bidi.press(event):
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._bidi.drag(event):
            super().mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._bidi.select_word(event):
            super().mouseDoubleClickEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        cursor, clicked = self.textCursor(), self.cursor_at(event.pos())
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if by_mouse and not cursor.selectionStart() <= clicked.position() <= cursor.selectionEnd():
            self.setTextCursor(clicked)
        self.menu_requested.emit(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Hides a change of width from Qt, which would lay out every line again although none is wrapped."""
        super().resizeEvent(QResizeEvent(event.size(), event.size()))
        self._fit_gutter()
        self._decorate_soon()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._wheel_angle += event.angleDelta().y()
            if steps := int(self._wheel_angle / _WHEEL_NOTCH):
                self._wheel_angle = 0
                self.theme.zoom(steps)
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (self.key_filter and self.key_filter(event)):
            before = self.document().characterCount()
            self._handle_key(event)
            self.key_handled.emit(event.text() if self.document().characterCount() != before else "")

    def _handle_key(self, event: QKeyEvent) -> None:
        buffer, key, cursor = self.buffer, event.key(), self.textCursor()
        erases = key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
        typed = event.text() if event.text().isprintable() and not event.modifiers() & _COMMAND_KEYS else ""
        if event.matches(QKeySequence.StandardKey.Undo):
            self.undo()
        elif event.matches(QKeySequence.StandardKey.Redo):
            self.redo()
        elif event.matches(QKeySequence.StandardKey.Cut):
            self.cut()
        elif (erases or typed) and self._has_long_selection():
            self._replace_selection(typed)
        elif self.isReadOnly() or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().keyPressEvent(event)
        elif buffer.to_qt_text(event.text()) != event.text():
            self.insertPlainText(event.text())
        elif key in ENTER_KEYS:  # with Shift, Qt would insert U+2028
            line, column = buffer.line_and_column(cursor.selectionStart())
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
        """Copies the text exactly. Qt's own copy would turn a no-break space into a space."""
        data = super().createMimeDataFromSelection()  # one made in Python would crash the exit
        data.text()  # fills it now, or it would be filled over this text later
        text = self.buffer.selected_text(self.textCursor())
        data.clear()
        data.setText(text)
        data.setData(_EXACT_TEXT, text.encode(errors="surrogatepass"))
        return data

    def insertFromMimeData(self, source: QMimeData) -> None:
        exact = bytes(source.data(_EXACT_TEXT).data()).decode(errors="replace")
        if (text := exact or source.text()) and self.source_document.editable:
            self.insertPlainText(text.replace("\r\n", "\n").replace("\r", "\n"))
            self.ensureCursorVisible()

    def insertPlainText(self, text: str) -> None:
        """Inserts exactly this text. Qt's own method would take some characters for line breaks."""
        if len(text) > CHUNK_SIZE or self._has_long_selection():
            self._replace_selection(text)
        else:
            super().insertPlainText(self.buffer.to_qt_text(text))

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        text = self.buffer.to_qt_text(event.commitString())
        event.setCommitString(text, event.replacementStart(), event.replacementLength())
        super().inputMethodEvent(event)

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        """Refuses a dropped file, so that the window opens it."""
        return source.hasText() and not any(url.isLocalFile() for url in source.urls())

    def _span_at(self, position: int) -> Span:
        line, column = self.buffer.line_and_column(position)
        return Span(self.source_document.path, line + 1, column + 1)

    def _has_long_selection(self) -> bool:
        cursor = self.textCursor()
        return self.source_document.editable and cursor.selectionEnd() - cursor.selectionStart() > CHUNK_SIZE

    def _replace_selection(self, text: str) -> None:
        buffer, cursor = self.buffer, self.textCursor()
        buffer.apply(chunked_edits(cursor.selectionStart(), cursor.selectionEnd(), buffer.to_qt_text(text)))

    def _undo_or_redo(self, undoing: bool) -> None:
        if not self.source_document.editable:
            return
        if group := self.buffer.next_undo_group(undoing):
            position = min(group.position, self.document().characterCount() - 1)
            self.reveal(position, position)
            self.buffer.replay(group, undoing)
            if group.on_undo_redo:
                group.on_undo_redo(undoing)
            return
        if undoing:
            super().undo()
        else:
            super().redo()
        self.buffer.note_undo()

    def _unfold_at_cursor(self) -> None:
        self.folds.reveal(self.textCursor().blockNumber())

    def _leave_folded_lines(self) -> None:
        if (header := self.folds.header_hiding(self.textCursor().blockNumber())) is not None:
            self.setTextCursor(QTextCursor(self.document().findBlockByNumber(header)))
        self._repaint_all()

    def _selected_lines(self) -> range:
        cursor = self.textCursor()
        end = max(cursor.selectionStart(), cursor.selectionEnd() - 1)
        find = self.document().findBlock
        return range(find(cursor.selectionStart()).blockNumber(), find(end).blockNumber() + 1)

    def _visible_positions(self) -> list[tuple[int, int]]:
        find = self.document().findBlockByNumber
        ends = ((find(run[0]), find(run[-1])) for run in self.visible_line_ranges())
        return [(first.position(), last.position() + last.length() - 1) for first, last in ends]

    def _update_state(self) -> None:
        if self.isReadOnly() == self.source_document.editable:
            self.setReadOnly(not self.source_document.editable)
            by_keyboard = Qt.TextInteractionFlag.TextSelectableByKeyboard
            self.setTextInteractionFlags(self.textInteractionFlags() | by_keyboard)
        self.setAccessibleDescription(self.source_document.path.name)
        if self._destination and not self.buffer.loading:
            # A change of width makes Qt create every line's layout now, rather than at some later key press.
            super().resizeEvent(QResizeEvent(self.viewport().size(), QSize()))
            self.go_to(self._destination)

    def _apply_font(self) -> None:
        """Sets only what differs, since each setter makes Qt lay out the whole document."""
        if self.font() != self.theme.font:
            self.setFont(self.theme.font)
        if self.document().defaultFont() != self.theme.font:
            self.document().setDefaultFont(self.theme.font)
        if self.tabStopDistance() != (tab := self.fontMetrics().horizontalAdvance(" " * _TAB_COLUMNS)):
            self.setTabStopDistance(tab)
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
        self._decoration_timer.start()

    def _decorate(self) -> None:
        cursor, colours = QTextCursor(self.textCursor()), self.theme.colours
        find = self._find_matches
        found = [match for positions in self._visible_positions() for match in find(*positions)] if find else []
        if self._bidi.in_use:
            self.viewport().update()  # Qt would repaint only where it has the cursor itself
        selections = decorations.current_line(cursor, colours)
        selections += decorations.matches(self.source_document, found, colours)
        selections += decorations.brackets(self.source_document, cursor, colours)
        selections += (decorations.underline(mark, colours) for mark in self.visible_marks())
        self.setExtraSelections(selections)
