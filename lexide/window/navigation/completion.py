"""The list of completions under the cursor."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent

from lexide.editors.code_editor import CodeEditor
from lexide.editors.editor_area import EditorArea
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.services.navigation.completion import Completion, completions
from lexide.window.navigation.overlays import Overlay, PopupList
from lexide.workbench.layouts import column_layout
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import ENTER_KEYS

_PAUSE_MILLISECONDS = 120
_LINES_PER_MILLISECOND = 1000  # the worker reads a changed file again, so a long one waits for a longer pause
_ROWS = 9
_MAX_WIDTH = 520
_CHANNEL = "completion"


class CompletionPopup(Overlay):
    """The completion list. One that comes up by itself selects nothing, so Enter ends the line; Tab takes the first."""

    def __init__(self, workbench: Workbench, area: EditorArea) -> None:
        super().__init__("Completion popup", area.window())
        self._workbench = workbench
        self._area = area
        self._completions: list[Completion] = []
        self._place: Span | None = None  # where the cursor was when they were asked for
        self._is_explicit = False  # whether the user called the list up, rather than it coming up while typing
        self.automatic = workbench.settings.get("editor/complete", True)
        self._choices = PopupList("Completions", workbench.theme)
        self._choices.list.clicked.connect(self._accept)
        column_layout(self, self._choices).setContentsMargins(1, 1, 1, 1)
        self._pause_timer = single_shot_timer(self, self._request)
        area.for_every_editor(self._connect_editor)
        area.editor_changed.connect(self.dismiss)
        area.cursor_moved.connect(self._follow_cursor)
        area.focus_moved.connect(self.dismiss)

    def complete(self) -> None:
        self._is_explicit = True
        self._request()

    def set_automatic(self, automatic: bool) -> None:
        self.automatic = automatic
        self._workbench.settings.set("editor/complete", automatic)

    def dismiss(self) -> None:
        self._pause_timer.stop()
        self._is_explicit, self._place = False, None
        self.hide()

    def _connect_editor(self, editor: CodeEditor) -> None:
        editor.key_filter = self._filter_key
        editor.key_handled.connect(self._follow_key)
        editor.verticalScrollBar().valueChanged.connect(self.hide)

    def _follow_key(self, typed: str) -> None:
        editor, is_backspace = self._area.editor, self.isVisible() and typed == "\b"
        if not editor or not editor.source_document.token_cache.language.has_names:
            return
        if is_backspace or (typed.strip() and typed.isprintable() and (self.automatic or self._is_explicit)):
            self._pause_timer.start(_PAUSE_MILLISECONDS + editor.blockCount() // _LINES_PER_MILLISECOND)
        elif typed:
            self.dismiss()

    def _follow_cursor(self) -> None:
        """Dismisses the list unless the cursor moved by typing, in which case `_follow_key` comes next."""
        if self._place or self._pause_timer.isActive():
            self._pause_timer.stop()
            QTimer.singleShot(0, self, self._dismiss_unless_typing)

    def _dismiss_unless_typing(self) -> None:
        editor = self._area.editor
        if not self._pause_timer.isActive() and (editor is None or editor.cursor_span() != self._place):
            self.dismiss()

    def _request(self) -> None:
        if (editor := self._area.editor) and editor.source_document.editable and not self._workbench.edit_applier.busy:
            self._place = place = editor.cursor_span()
            request = self._workbench.index_worker().call(_CHANNEL, completions, place, unasked=not self._is_explicit)
            request.then(partial(self._show_completions, place))

    def _show_completions(self, place: Span, found: list[Completion]) -> None:
        editor = self._area.editor
        if editor is None or place is not self._place or editor.cursor_span() != place:
            return
        if not found:
            if self._is_explicit and not self.isVisible():
                self._workbench.show_message("There is nothing to complete here.", "muted")
            self.dismiss()
            return
        self._completions = found
        self._choices.fill([(completion.label, completion.kind) for completion in found], editor.font())
        if self._is_explicit:
            self._choices.set_current_row(0)
        longest = editor.fontMetrics().horizontalAdvance(max((completion.label for completion in found), key=len))
        self._choices.ensurePolished()
        self.resize(min(longest + 140, _MAX_WIDTH), self._choices.height_for(_ROWS) + 2)
        start = editor.buffer.position(place.line - 1, found[0].column - 1)
        self.show_beside(editor.viewport(), editor.rect_of(editor.buffer.cursor(start, start)).translated(-8, 0))

    def _filter_key(self, event: QKeyEvent) -> bool:
        key = event.key()
        if not self.isVisible() or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            return False
        if key == Qt.Key.Key_Escape:
            self.dismiss()
        elif key == Qt.Key.Key_Tab or (key in ENTER_KEYS and self._choices.current_row >= 0):
            self._accept()
        else:
            return self._choices.handle_navigation_key(key)
        return True

    def _accept(self) -> None:
        completion = self._completions[max(self._choices.current_row, 0)]
        self.dismiss()
        editor = self._area.editor
        if editor and editor.source_document.editable and (here := editor.cursor_span()).column >= completion.column:
            buffer, end = editor.buffer, editor.textCursor().position()
            cursor = buffer.cursor(buffer.position(here.line - 1, completion.column - 1), end)
            cursor.insertText(buffer.to_qt_text(completion.insert_text))
            editor.setTextCursor(cursor)
