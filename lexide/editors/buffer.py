"""The text being edited: a Qt document, with its lines mirrored in a Python list for quick reading."""

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QTextCursor, QTextDocument, QTextOption
from PySide6.QtWidgets import QPlainTextDocumentLayout

from lexide.engine.worker.patches import common_prefix_and_suffix
from lexide.workbench.qt_text import utf16_length, utf16_to_code_points
from lexide.workbench.timers import repeating_timer, run_time_slice

CHUNK_SIZE = 16_000
"""Characters that can be inserted in one step without a visible pause."""

_MAX_EDITS_PER_STEP = 100

# Qt would take the first three for the end of a line, and the others for a byte order mark.
_UNSAFE_CHARACTERS = "\u2029\ufdd0\ufdd1\ufeff\ufffe"
_PRIVATE_USE = range(0xF8FF, 0xDFFF, -1)


class BufferEdit(NamedTuple):
    """Replaces `start` up to `end`, which are positions in the Qt document."""

    start: int
    end: int
    text: str


def chunked_edits(start: int, end: int, text: str) -> Iterator[BufferEdit]:
    """Splits one edit into several, each small enough for a step."""
    for at in range(start, end - CHUNK_SIZE, CHUNK_SIZE):
        start = at + CHUNK_SIZE
        yield BufferEdit(at, start, "")
    yield BufferEdit(start, end, text[:CHUNK_SIZE])
    for at in range(CHUNK_SIZE, len(text), CHUNK_SIZE):
        yield BufferEdit(end, end, text[at : at + CHUNK_SIZE])


@dataclass(eq=False)
class UndoGroup:
    """Several short steps of Qt's undo stack, which the user undoes as one.

    `depth_before` and `depth_after` are depths of that stack. `on_undo_redo` is called when the user has undone (True)
    or redone (False) the group, so that other files can do the same.
    """

    depth_before: int
    depth_after: int
    position: int = 0
    on_undo_redo: Callable[[bool], None] | None = None


class TextBuffer(QObject):
    """A file's text. While it is `busy`, a long change is being made in time slices and nothing else may edit it."""

    lines_replaced = Signal(int, int, int)
    """The first line's index, and how many lines from there were removed and added; each is at least 1."""
    edited = Signal()
    """The text has changed since it was loaded. A long change gives one signal, at its end."""
    busy_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.qt_document = QTextDocument(self)
        self.qt_document.setDocumentLayout(QPlainTextDocumentLayout(self.qt_document))
        option = self.qt_document.defaultTextOption()
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)  # or a line that begins in Arabic is mirrored
        option.setWrapMode(QTextOption.WrapMode.NoWrap)
        self.qt_document.setDefaultTextOption(option)
        self.qt_document.contentsChange.connect(self._update_lines)
        self.lines = [""]
        self.loading = False
        self._joined: str | None = ""
        self._stand_ins: dict[str, str] = {}  # see `to_qt_text`
        self._restyling = False
        self._steps: Iterator[None] | None = None
        self._undo_groups: list[UndoGroup] = []
        self._undone_to: int | None = None  # the depth of the undo stack after the last undo or redo
        self.qt_document.undoCommandAdded.connect(self._forget_undone)
        self._snapshot: tuple[str, ...] | None = None
        self._slice_timer = repeating_timer(self, self._run_slice)

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def qt_text(self) -> str:
        """Returns the text as Qt has it, with stand-ins for the characters that Qt cannot hold."""
        if self._joined is None:
            self._joined = "\n".join(self.lines)
        return self._joined

    def text(self) -> str:
        self.finish()
        return self.from_qt_text(self.qt_text())

    def snapshot(self) -> tuple[str, ...]:
        """Returns the lines of `text`. This copies no characters, so it is quick for any file."""
        self.finish()
        if self._snapshot is None:
            self._snapshot = tuple(map(self.from_qt_text, self.lines) if self._stand_ins else self.lines)
        return self._snapshot

    def from_qt_text(self, text: str) -> str:
        return _replaced(text, {stand_in: character for character, stand_in in self._stand_ins.items()})

    def load(self, text: str) -> None:
        """Fills an empty buffer. This is no edit, and cannot be undone."""
        self.loading = True
        self.qt_document.setUndoRedoEnabled(False)
        self.apply(chunked_edits(0, 0, self.to_qt_text(text)))

    def replace_text(self, text: str) -> None:
        """Changes the text into another in one undoable step, leaving the lines at either end alone."""
        self.finish()
        new = self.to_qt_text(text).split("\n")
        head, tail = common_prefix_and_suffix(self.lines, new)
        if head == len(new) == len(self.lines):
            return
        if head + tail == min(len(self.lines), len(new)):  # widen the change, so that neither side is empty
            head, tail = (head - 1, tail) if head else (head, tail - 1)
        last = len(self.lines) - tail - 1
        middle = "\n".join(new[head : len(new) - tail])
        self.apply(chunked_edits(self.position(head, 0), self.position(last, len(self.lines[last])), middle))

    def apply(self, edits: Iterable[BufferEdit]) -> UndoGroup:
        """Makes edits as one undoable step. They must be in order, with positions in the text as it is now."""
        self.finish()
        change = UndoGroup(self.qt_document.availableUndoSteps(), self.qt_document.availableUndoSteps())
        self._start(self._edit_steps(edits, change))
        return change

    def next_undo_group(self, undoing: bool) -> UndoGroup | None:
        """Returns the group that Undo or Redo would take next, or None if that is plain typing or nothing."""
        self.finish()
        depth = self.qt_document.availableUndoSteps() - (1 if undoing else 0)
        groups = reversed(self._undo_groups)
        return next((group for group in groups if group.depth_before <= depth < group.depth_after), None)

    def replay(self, change: UndoGroup, undoing: bool) -> None:
        """Undoes or redoes the `next_undo_group`."""
        self._start(self._replay_steps(change, undoing))

    def note_undo(self) -> None:
        """Records the depth of the undo stack. Call it after undoing or redoing anything through Qt."""
        self._undone_to = self.qt_document.availableUndoSteps()

    def forget_history(self) -> None:
        self.finish()
        self.qt_document.clearUndoRedoStacks()
        self._undo_groups = []

    def finish(self) -> None:
        """Completes any long change at once."""
        while self.busy:
            self._run_slice()

    def position(self, line: int, column: int) -> int:
        """Returns the Qt position of a line and column, both from 0, or the nearest that there is."""
        line = max(0, min(line, len(self.lines) - 1))
        return self.qt_document.findBlockByNumber(line).position() + utf16_length(self.lines[line][: max(column, 0)])

    def line_and_column(self, position: int) -> tuple[int, int]:
        block = self.qt_document.findBlock(position)
        line = min(block.blockNumber(), len(self.lines) - 1)
        return line, utf16_to_code_points(self.lines[line], position - block.position())

    def cursor(self, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self.qt_document)
        cursor.setPosition(start)
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    @contextlib.contextmanager
    def restyling(self) -> Iterator[None]:
        """Ignores Qt's change signals for a while, since Qt reports a change of colours as it does an edit."""
        self._restyling = True
        try:
            yield
        finally:
            self._restyling = False

    def to_qt_text(self, text: str) -> str:
        """Replaces the characters that Qt cannot hold with unused private-use characters.

        A character that is already in use as a stand-in gets one of its own.
        """
        for character in (*_UNSAFE_CHARACTERS, *self._stand_ins.values()):
            if character in text and character not in self._stand_ins:
                self._stand_ins[character] = next(
                    each for each in map(chr, _PRIVATE_USE) if self._is_unused(each, text)
                )
        return _replaced(text, self._stand_ins)

    def selected_text(self, cursor: QTextCursor) -> str:
        return self.from_qt_text(cursor.selectedText().replace("\u2029", "\n"))

    def _is_unused(self, character: str, text: str) -> bool:
        return all(character not in taken for taken in (text, self.qt_text(), self._stand_ins.values()))

    def _edit_steps(self, edits: Iterable[BufferEdit], change: UndoGroup) -> Iterator[None]:
        cursor, growth = QTextCursor(self.qt_document), 0
        for number, step in enumerate(_group_into_steps(edits)):
            if number:
                yield
            group = QTextCursor(self.qt_document)
            group.beginEditBlock()
            for start, end, text in step:
                cursor.setPosition(start + growth)
                cursor.setPosition(end + growth, QTextCursor.MoveMode.KeepAnchor)
                cursor.insertText(text)
                growth = cursor.position() - end
            group.endEditBlock()
            change.depth_after = self.qt_document.availableUndoSteps()
            if not number and not self.loading:
                change.position = step[0].start
                self._undo_groups.append(change)

    def _replay_steps(self, change: UndoGroup, undoing: bool) -> Iterator[None]:
        while True:
            if undoing:
                self.qt_document.undo()
            else:
                self.qt_document.redo()
            self.note_undo()
            depth = self.qt_document.availableUndoSteps()
            if not change.depth_before < depth < change.depth_after:
                return
            yield

    def _forget_undone(self) -> None:
        if self._undone_to is not None:
            self._undo_groups = [change for change in self._undo_groups if change.depth_before < self._undone_to]
            self._undone_to = None

    def _start(self, steps: Iterator[None]) -> None:
        self._steps = steps
        self._run_slice()
        if self.busy:
            self._slice_timer.start()
            self.busy_changed.emit()

    def _run_slice(self) -> None:
        if self._steps is None:
            return
        finished = run_time_slice(self._steps)
        if self.loading:
            self.qt_document.setModified(False)
        if finished:
            self._end_change()

    def _end_change(self) -> None:
        self._slice_timer.stop()
        was_loading, self.loading, self._steps = self.loading, False, None
        if was_loading:
            self.qt_document.setUndoRedoEnabled(True)
        else:
            self.edited.emit()
        self.busy_changed.emit()

    def _update_lines(self, position: int, _removed: int, added: int) -> None:
        if self._restyling:
            return
        end = self.qt_document.characterCount() - 1
        first = self.qt_document.findBlock(min(position, end))
        last = self.qt_document.findBlock(min(position + added, end))
        new = self.cursor(first.position(), last.position() + last.length() - 1).selectedText().split("\u2029")
        at = first.blockNumber()
        removed = len(new) - (self.qt_document.blockCount() - len(self.lines))
        changed = self.lines[at : at + removed] != new
        self.lines[at : at + removed] = new
        self.lines_replaced.emit(at, removed, len(new))
        if changed:
            self._joined = self._snapshot = None
            if not self.busy:
                self.edited.emit()


def _replaced(text: str, characters: dict[str, str]) -> str:
    """Replaces all the characters at once. `str.translate` would be far slower on a long text."""
    return re.sub(f"[{''.join(characters)}]", lambda found: characters[found[0]], text) if characters else text


def _group_into_steps(edits: Iterable[BufferEdit]) -> Iterator[list[BufferEdit]]:
    """Groups edits that lie close together, since Qt lays out everything from a step's first edit to its last."""
    step: list[BufferEdit] = []
    size = 0
    for edit in edits:
        size += len(edit.text)
        if step and (len(step) == _MAX_EDITS_PER_STEP or edit.end - step[0].start + size > CHUNK_SIZE):
            yield step
            step, size = [], len(edit.text)
        step.append(edit)
    if step:
        yield step
