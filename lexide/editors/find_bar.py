"""The find and replace bar under the editors."""

import itertools
from collections.abc import Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from lexide.editors.buffer_search import BufferSearch
from lexide.editors.code_editor import CodeEditor
from lexide.editors.search_pattern import SearchPattern
from lexide.engine.base.edits import EditSet, TextEdit
from lexide.workbench.labels import ElidedLabel
from lexide.workbench.layouts import hbox
from lexide.workbench.theme import Theme
from lexide.workbench.timers import TimeSlicer, run_time_slice, single_shot_timer
from lexide.workbench.widgets import (
    ENTER_KEYS,
    line_input,
    push_button,
    set_background,
    set_font,
    set_style_property,
    set_visible,
    tool_button,
)

SEARCH_OPTIONS = (
    ("format-letter-case", "Match case"),
    ("format-letter-matches", "Whole word"),
    ("regex", "Regular expression"),
)
"""The icon and name of each option of a `SearchPattern`, in the order of its fields."""

_PAUSE_MILLISECONDS = 250
_EDITS_IN_STEP = 200


class FindBar(QWidget):
    replace_all_requested = Signal(EditSet)

    def __init__(self, theme: Theme) -> None:
        super().__init__(accessibleName="Find and replace")
        self._theme = theme
        self._editor: CodeEditor | None = None
        self._search: BufferSearch | None = None
        self._pending_jump: tuple[int, bool] | None = None  # the arguments of `_jump_from`, until a match is known
        self._search_timer = single_shot_timer(self, self._search_again, _PAUSE_MILLISECONDS)
        self._replacing = TimeSlicer(self)
        self._find_field = line_input("Find")
        self._find_field.textChanged.connect(self._search_from_selection)
        self._replace_field = line_input("Replace with")
        self._count = ElidedLabel("Matches", tone="muted")
        self._count.setMinimumWidth(80)
        self._options = [
            tool_button(theme.icon(icon), name, self._search_from_selection, checkable=True)
            for icon, name in SEARCH_OPTIONS
        ]
        self._replace_buttons = push_button("Replace", self.replace), push_button("Replace All", self.replace_all)
        self._lay_out()
        self._apply_font()
        theme.font_changed.connect(self._apply_font)
        self.hide()

    def set_editor(self, editor: CodeEditor | None) -> None:
        self._drop_search()
        if self._editor:
            self._editor.buffer.edited.disconnect(self._follow_edit)
            self._editor.selectionChanged.disconnect(self._show_count)
        self._editor = editor
        if editor is None:
            self.hide()
            return
        editor.buffer.edited.connect(self._follow_edit)
        editor.selectionChanged.connect(self._show_count)
        self._follow_edit()

    def open(self, replacing: bool) -> None:
        if self._editor is None:
            return
        set_visible(replacing, self._replace_field, *self._replace_buttons)
        self.show()
        selected = self._editor.buffer.selected_text(self._editor.textCursor())
        if selected and "\n" not in selected and not self._pattern().is_regex:
            self._find_field.setText(selected)
        self._start_search()
        self._find_field.setFocus()
        self._find_field.selectAll()

    def dismiss(self) -> None:
        self.hide()
        self._drop_search()
        if self._editor:
            self._editor.setFocus()

    def find_next(self) -> None:
        if self._editor:
            cursor, search = self._editor.textCursor(), self._current_search()
            on_empty_match = search and search.index_of(cursor.selectionEnd(), cursor.selectionEnd()) is not None
            self._jump_from(cursor.selectionEnd() + (1 if on_empty_match else 0), backwards=False)

    def find_previous(self) -> None:
        if self._editor:
            self._jump_from(self._editor.textCursor().selectionStart(), backwards=True)

    def replace(self) -> None:
        """Replaces the selection if it is a match, and goes on to the next."""
        if self._editor and self._editor.source_document.editable and (search := self._current_search()):
            cursor = self._editor.textCursor()
            edits = search.replacements(self._replace_field.text(), cursor.selectionStart())
            for start, end, text in itertools.islice(edits, 1):
                if (start, end) == (cursor.selectionStart(), cursor.selectionEnd()):
                    cursor.insertText(text)
                    self._editor.setTextCursor(cursor)
            self.find_next()

    def replace_all(self) -> None:
        if self._editor and self._editor.source_document.editable and (search := self._current_search()):
            edits = search.text_edits(self._replace_field.text(), self._editor.source_document.path)
            steps = self._collect(edits, search)
            self._replacing.start(iter(()) if run_time_slice(steps) else steps)

    def _collect(self, edits: Iterator[TextEdit], search: BufferSearch) -> Iterator[None]:
        """Gathers the edits between frames. Editing the text or the search gives that up."""
        found: list[TextEdit] = []
        while some := list(itertools.islice(edits, _EDITS_IN_STEP)):
            found += some
            yield
            if search is not self._search:
                return
            self._count.setText(f"Replacing {len(found):,}…")
        self._show_count()
        if found:
            self.replace_all_requested.emit(EditSet("Replace all", tuple(found)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif self._replace_field.hasFocus():
            self.replace()
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.find_previous()
        else:
            self.find_next()

    def _lay_out(self) -> None:
        set_background(self, "strip", "below")
        icon = self._theme.icon
        previous = tool_button(icon("arrow-up"), "Previous match", self.find_previous)
        following = tool_button(icon("arrow-down"), "Next match", self.find_next)
        finding = hbox(*self._options, previous, following, spacing=1)
        finding.addSpacing(6)
        finding.addWidget(self._count, 1)
        finding.addWidget(tool_button(icon("close"), "Close find bar", self.dismiss))
        replacing = hbox(*self._replace_buttons, None)
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 5, 6, 5)
        grid.setSpacing(4)
        for row, (field, buttons) in enumerate(((self._find_field, finding), (self._replace_field, replacing))):
            grid.addWidget(field, row, 0)
            grid.addLayout(buttons, row, 1)
            grid.setColumnStretch(row, 1)
        self.setTabOrder(self._find_field, self._replace_field)

    def _apply_font(self) -> None:
        set_font(self._theme.font, self._find_field, self._replace_field)

    def _pattern(self) -> SearchPattern:
        return SearchPattern(self._find_field.text(), *(button.isChecked() for button in self._options))

    def _drop_search(self) -> None:
        self._search_timer.stop()
        if self._search:
            self._search.stop()
        self._search = self._pending_jump = None
        if self._editor:
            self._editor.show_matches(None)

    def _follow_edit(self) -> None:
        self._drop_search()
        if self.isVisible():
            self._search_timer.start()

    def _search_again(self) -> None:
        if self._editor and self._editor.buffer.busy:
            self._search_timer.start()
        else:
            self._start_search()

    def _start_search(self) -> None:
        self._drop_search()
        pattern = self._pattern()
        if self._editor and pattern.text and pattern.compiled().isValid():
            self._editor.buffer.finish()
            self._search = BufferSearch(self._editor.buffer, pattern, self)
            self._search.advanced.connect(self._show_matches)
        self._show_matches()

    def _current_search(self) -> BufferSearch | None:
        if self._search is None:
            self._start_search()
        return self._search

    def _search_from_selection(self) -> None:
        if self._editor:
            self._start_search()
            self._jump_from(self._editor.textCursor().selectionStart(), backwards=False)

    def _jump_from(self, position: int, backwards: bool) -> None:
        if self._current_search():
            self._pending_jump = position, backwards
            self._show_matches()

    def _show_matches(self) -> None:
        if self._editor and self._search:
            if self._pending_jump and (index := self._search.index_from(*self._pending_jump)) is not None:
                self._pending_jump = None
                self._editor.reveal(self._search.starts[index], self._search.ends[index])
            self._editor.show_matches(self._search.between if self.isVisible() else None)
        self._show_count()

    def _show_count(self) -> None:
        search, expression = self._search, self._pattern().compiled()
        if not expression.isValid():
            text = expression.errorString().capitalize()
        elif search is None or self._editor is None:
            text = ""
        elif search.starts:
            cursor = self._editor.textCursor()
            index = search.index_of(cursor.selectionStart(), cursor.selectionEnd())
            total = f"{len(search.starts):,}" + ("" if search.finished else "+")
            text = f"{total} found" if index is None else f"{index + 1:,} of {total}"
        else:
            text = "No matches" if search.finished else ""
        self._count.setText(text)
        set_style_property(self._find_field, "invalid", not expression.isValid())
