"""Showing an `EditSet` as a diff, and asking before one that changes several places is applied."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from lexide.editors.bidi_layout import needs_display_line, to_display_line
from lexide.editors.edit_set_applier import EditRefusedError
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import counted
from lexide.engine.base.edits import EditSet, shared_start_length
from lexide.engine.base.hunks import Hunk, hunks
from lexide.engine.services.testing.letter_diff import diff_against_nearest
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import hbox, vbox
from lexide.workbench.qt_text import char_format, utf16_length
from lexide.workbench.widgets import connect_all, primary_button, push_button, set_up_dialog

_PAGE_ROWS = 300  # more are added as the user scrolls, so a diff of any size appears at once
_CONTEXT_LINES = 1
_MAX_COLUMNS = 2000
_LETTERS_SHOWN = 6  # from where two lines begin to differ
_FILE, _KEPT, _REMOVED, _ADDED = "", " ", "-", "+"


class _Row(NamedTuple):
    sign: str
    text: str
    line: int = 0
    counterpart: str | None = None  # the same line on the other side of the change


class PreviewSection(NamedTuple):
    """A list for beneath a diff. A line is marked as added if its flag is set, and otherwise as removed."""

    heading: str
    lines: Sequence[tuple[bool, str]]


class EditPreview(QPlainTextEdit):
    """A read-only diff of what edits would do to the texts as they are now, with the changed letters marked."""

    def __init__(self, name: str, workbench: Workbench) -> None:
        super().__init__(readOnly=True, undoRedoEnabled=False, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self._workbench = workbench
        self._edits: EditSet | None = None
        self._sections: Sequence[PreviewSection] = ()
        self._first_change = 0  # a position in the first added line
        self._rows: Iterator[_Row] = iter(())
        self.setAccessibleName(name)
        self.setTextInteractionFlags(self.textInteractionFlags() | Qt.TextInteractionFlag.TextSelectableByKeyboard)
        self.setTabChangesFocus(True)
        option = self.document().defaultTextOption()
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)  # or a line that begins in Arabic is mirrored whole
        self.document().setDefaultTextOption(option)
        self.setFont(workbench.theme.font)
        self.verticalScrollBar().valueChanged.connect(self._follow_scrolling)
        connect_all(self._restyle, workbench.theme.changed, workbench.theme.font_changed)

    def show_edits(self, edits: EditSet | None, sections: Sequence[PreviewSection] = ()) -> None:
        """Shows the diff, or why the edits no longer fit. None empties the view."""
        self._edits, self._sections, self._rows = edits, sections, iter(())
        self._first_change = 0
        self.clear()
        if edits:
            self._rows = self._rows_of(edits)
            self._add_page()
            self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to_change(self) -> None:
        """Brings the first changed letters into sight, which in a small view may lie beyond its edge."""
        self.moveCursor(QTextCursor.MoveOperation.Start)
        if self._first_change:
            cursor = self.textCursor()
            cursor.setPosition(self._first_change)
            self.setTextCursor(cursor)

    def _restyle(self) -> None:
        self.setFont(self._workbench.theme.font)
        self.show_edits(self._edits, self._sections)

    def _rows_of(self, edits: EditSet) -> Iterator[_Row]:
        for path, file_edits in edits.by_file().items():
            yield _Row(_FILE, self._workbench.display_path(path))
            try:
                lines, fitting = self._workbench.edit_applier.checked_edits(path, file_edits)
            except EditRefusedError as error:
                yield _Row(_KEPT, str(error))
            else:
                yield from _with_context(lines, hunks(lines, fitting))
        for heading, listed in self._sections:
            yield _Row(_FILE, heading)
            yield from (_Row(_ADDED if is_added else _REMOVED, text) for is_added, text in listed)

    def _follow_scrolling(self, value: int) -> None:
        if value >= self.verticalScrollBar().maximum() - _PAGE_ROWS // 10:
            self._add_page()

    def _add_page(self) -> None:
        cursor = QTextCursor(self.document())
        cursor.movePosition(QTextCursor.MoveOperation.End)
        cursor.beginEditBlock()
        for row in itertools.islice(self._rows, _PAGE_ROWS):
            if cursor.position():
                cursor.insertBlock()
            self._write_row(cursor, row)
        cursor.endEditBlock()

    def _write_row(self, cursor: QTextCursor, row: _Row) -> None:
        colours = self._workbench.theme.colours
        colour, fill = {
            _FILE: (colours.accent, colours.raised),
            _KEPT: (colours.muted, colours.base),
            _REMOVED: (colours.error, colours.error_fill),
            _ADDED: (colours.success, colours.success_fill),
        }[row.sign]
        block_format = QTextBlockFormat()
        block_format.setBackground(fill)
        cursor.setBlockFormat(block_format)
        marked = char_format(colour)
        marked.setFontWeight(QFont.Weight.Bold)
        if row.sign == _FILE:
            cursor.insertText(row.text, marked)
            return
        marked.setFontUnderline(True)
        cursor.insertText(f"{row.line or '':>6} {row.sign} ", char_format(colour))
        if row.sign == _ADDED and row.counterpart is not None and not self._first_change:
            same = row.text[: min(shared_start_length(row.text, row.counterpart) + _LETTERS_SHOWN, _MAX_COLUMNS)]
            self._first_change = cursor.position() + utf16_length(same)
        _write_line(cursor, row, char_format(colours.muted if row.sign == _KEPT else colours.text), marked)


def _write_line(cursor: QTextCursor, row: _Row, plain: QTextCharFormat, marked: QTextCharFormat) -> None:
    start, text = cursor.position(), row.text[:_MAX_COLUMNS]
    shown = to_display_line(text, ()) if needs_display_line(text) else None
    cursor.insertText((shown.text if shown else text) + ("…" if text != row.text else ""), plain)
    selection = QTextCursor(cursor)
    for columns in diff_against_nearest(text, [] if row.counterpart is None else [row.counterpart]):
        offsets = (utf16_length(text[:column]) for column in columns)
        first, last = (shown.offsets[offset] if shown else offset for offset in offsets)
        selection.setPosition(start + first)
        selection.setPosition(start + last, QTextCursor.MoveMode.KeepAnchor)
        selection.setCharFormat(marked)


def _with_context(lines: Sequence[str], changes: Iterator[Hunk]) -> Iterator[_Row]:
    """The rows of one file. Numbers are those of the text as it is now, so an added line has none."""

    def kept(start: int, end: int) -> Iterator[_Row]:
        return (_Row(_KEPT, lines[at], at + 1) for at in range(start, min(end, len(lines))))

    shown = 0
    for number, (start, removed, added) in enumerate(changes):
        if number:
            yield from kept(shown, min(shown + _CONTEXT_LINES, start))
            shown += _CONTEXT_LINES
            if shown < start - _CONTEXT_LINES:
                yield _Row(_KEPT, "⋯")
        yield from kept(max(shown, start - _CONTEXT_LINES), start)
        is_paired = len(removed) == len(added)
        for at, text in enumerate(removed):
            yield _Row(_REMOVED, text, start + at + 1, added[at] if is_paired else None)
        for at, text in enumerate(added):
            yield _Row(_ADDED, text, 0, removed[at] if is_paired else None)
        shown = start + len(removed)
    yield from kept(shown, shown + _CONTEXT_LINES)


class EditPreviewDialog(QDialog):
    """Shows a diff, with a button that accepts it."""

    help_topic = "editing.md#previews"

    def __init__(self, workbench: Workbench, edits: EditSet, remark: str, parent: QWidget | None) -> None:
        super().__init__(parent, modal=True)
        set_up_dialog(self, "Preview Changes")
        preview = EditPreview("Changes to be made", workbench)
        preview.show_edits(edits)
        heading = wrapped_label("Title of the changes", f"{edits.title}. {remark}".strip())
        files = counted(len(edits.by_file()), "file")
        scope = wrapped_label("Scope of the changes", f"This changes {files}. One Undo takes back all.", "muted")
        apply = primary_button("Apply", self.accept)
        buttons = hbox(scope, push_button("Cancel", self.reject), apply, stretching=scope)
        vbox(heading, preview, buttons, owner=self, stretching=preview)
        apply.setFocus()
        self.resize(820, 480)


def preview_then_apply(
    workbench: Workbench,
    edits: EditSet,
    on_applied: Callable[[], object] = lambda: None,
    on_not_applied: Callable[[], object] = lambda: None,
    *,
    show: bool = False,
    remark: str = "",
) -> None:
    """Applies a change to one place at once. Any other is shown first, and applied only if the user agrees.

    `remark` is a sentence for above the diff. With one, even a single change is shown first.
    """

    def apply() -> None:
        if workbench.apply_edits(edits, show=show):
            on_applied()
        else:
            on_not_applied()

    if not remark and not _changes_several_places(workbench, edits):
        apply()
        return
    window = workbench.parent()
    dialog = EditPreviewDialog(workbench, edits, remark, window if isinstance(window, QWidget) else None)
    dialog.accepted.connect(apply)
    dialog.rejected.connect(on_not_applied)
    dialog.show()


def _changes_several_places(workbench: Workbench, edits: EditSet) -> bool:
    """Whether the edits do more than change or remove one line, or add lines at one place."""
    found: list[Hunk] = []
    try:
        for path, file_edits in edits.by_file().items():
            found += itertools.islice(hunks(*workbench.edit_applier.checked_edits(path, file_edits)), 2)
            if len(found) > 1:
                return True
    except EditRefusedError:
        return False  # applying them tells the user why they are refused
    return any(len(hunk.removed) > 1 for hunk in found)
