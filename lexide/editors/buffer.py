"""The text being edited: a Qt document, with its lines mirrored in a Python list for quick reading."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QTextCursor, QTextDocument, QTextOption
from PySide6.QtWidgets import QPlainTextDocumentLayout

from lexide.editors.positions import code_points, units
from lexide.editors.slices import work_a_slice
from lexide.engine.worker.patches import common_ends

PIECE = 16_000
"""Characters that can be inserted in one step without a visible pause."""

_EDITS_IN_A_STEP = 100

# Qt would take the first three for the end of a line, and the others for a byte order mark.
_UNSAFE = "\u2029\ufdd0\ufdd1\ufeff\ufffe"
_PRIVATE_USE = range(0xF8FF, 0xDFFF, -1)


class Edit(NamedTuple):
    """Replaces `start` up to `end`, which are positions in the Qt document."""

    start: int
    end: int
    text: str


def in_pieces(start: int, end: int, text: str) -> Iterator[Edit]:
    """One edit as several, each small enough for a step."""
    for at in range(start, end - PIECE, PIECE):
        start = at + PIECE
        yield Edit(at, start, "")
    yield Edit(start, end, text[:PIECE])
    for at in range(PIECE, len(text), PIECE):
        yield Edit(end, end, text[at : at + PIECE])


@dataclass(eq=False)
class Change:
    """What the user undoes in one step, and Qt in as many as keep each of them short.

    `before` and `after` are the depths of Qt's undo stack. `follow` is called when the user has undone
    (True) or redone (False) it, so that other files can do the same.
    """

    before: int
    after: int
    place: int = 0
    follow: Callable[[bool], None] | None = None


class Buffer(QObject):
    """While it is `busy`, a long change is going in by slices and nothing else may edit it."""

    lines_replaced = Signal(int, int, int)
    """The first line's index, and how many lines from there were removed and added; one at least."""
    edited = Signal()
    """The text has changed since it was loaded. A long change gives one signal, at its end."""
    busy_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.qt = QTextDocument(self)
        self.qt.setDocumentLayout(QPlainTextDocumentLayout(self.qt))
        option = self.qt.defaultTextOption()
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)  # or a line that begins in Arabic is mirrored
        option.setWrapMode(QTextOption.WrapMode.NoWrap)
        self.qt.setDefaultTextOption(option)
        self.qt.contentsChange.connect(self._mirror)
        self.lines = [""]
        self.loading = False
        self._joined: str | None = ""
        self._stand_ins: dict[str, str] = {}
        self._restyling = False
        self._steps: Iterator[None] | None = None
        self._changes: list[Change] = []
        self._undone_to: int | None = None
        self.qt.undoCommandAdded.connect(self._forget_undone)
        self._snapshot: tuple[str, ...] | None = None
        self._slices = QTimer(self, interval=0)
        self._slices.timeout.connect(self._work)

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def shown_text(self) -> str:
        """The text as Qt has it, position for position."""
        if self._joined is None:
            self._joined = "\n".join(self.lines)
        return self._joined

    def text(self) -> str:
        self.finish()
        return self.true_form(self.shown_text())

    def snapshot(self) -> tuple[str, ...]:
        """The lines of `text`. This copies no characters, so it is quick for any file."""
        self.finish()
        if self._snapshot is None:
            self._snapshot = tuple(map(self.true_form, self.lines) if self._stand_ins else self.lines)
        return self._snapshot

    def true_form(self, shown: str) -> str:
        for character, stand_in in self._stand_ins.items():
            shown = shown.replace(stand_in, character)
        return shown

    def load(self, text: str) -> None:
        """Fills an empty buffer. This is no edit, and cannot be undone."""
        self.loading = True
        self.qt.setUndoRedoEnabled(False)
        self.apply(in_pieces(0, 0, self._whole_shown_form(text)))

    def become(self, text: str) -> None:
        """Changes the text into another in one undoable step, leaving the lines at either end alone."""
        self.finish()
        new = self._whole_shown_form(text).split("\n")
        head, tail = common_ends(self.lines, new)
        if head == len(new) == len(self.lines):
            return
        if head + tail == min(len(self.lines), len(new)):  # take in a line, to have one on both sides
            head, tail = (head - 1, tail) if head else (head, tail - 1)
        last = len(self.lines) - tail - 1
        middle = "\n".join(new[head : len(new) - tail])
        self.apply(in_pieces(self.position(head, 0), self.position(last, len(self.lines[last])), middle))

    def apply(self, edits: Iterable[Edit]) -> Change:
        """Makes edits as one undoable step. They are in order, and placed in the text as it is now."""
        self.finish()
        change = Change(self.qt.availableUndoSteps(), self.qt.availableUndoSteps())
        self._start(self._carry_out(edits, change))
        return change

    def next_change(self, undoing: bool) -> Change | None:
        """The change that Undo or Redo would take. None if that is plain typing, or nothing."""
        self.finish()
        depth = self.qt.availableUndoSteps() - undoing
        return next((each for each in reversed(self._changes) if each.before <= depth < each.after), None)

    def replay(self, change: Change, undoing: bool) -> None:
        """Undoes or redoes the `next_change`."""
        self._start(self._replaying(change, undoing))

    def note_undo(self) -> None:
        """To be called after undoing or redoing anything through Qt."""
        self._undone_to = self.qt.availableUndoSteps()

    def forget_history(self) -> None:
        self.finish()
        self.qt.clearUndoRedoStacks()
        self._changes = []

    def finish(self) -> None:
        """Completes any long change at once."""
        while self.busy:
            self._work()

    def position(self, line: int, column: int) -> int:
        """The Qt position of a line and column, both from 0, or the nearest that there is."""
        line = max(0, min(line, len(self.lines) - 1))
        return self.qt.findBlockByNumber(line).position() + units(self.lines[line][: max(column, 0)])

    def line_and_column(self, position: int) -> tuple[int, int]:
        block = self.qt.findBlock(position)
        line = min(block.blockNumber(), len(self.lines) - 1)
        return line, code_points(self.lines[line], position - block.position())

    def cursor(self, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self.qt)
        cursor.setPosition(start)
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    @contextlib.contextmanager
    def restyling(self) -> Iterator[None]:
        """Qt reports a change of colours as it does an edit. Inside this, the reports are ignored."""
        self._restyling = True
        try:
            yield
        finally:
            self._restyling = False

    def shown_form(self, text: str) -> str:
        """A text that is to be inserted, with stand-ins for the characters that Qt cannot hold."""
        for character in _UNSAFE:
            if character in text:
                unused = (chr(code) for code in _PRIVATE_USE if self._is_free(chr(code), text))
                self._stand_ins[character] = self._stand_ins.get(character) or next(unused)
                text = text.replace(character, self._stand_ins[character])
        return text

    def _whole_shown_form(self, text: str) -> str:
        if any(stand_in in text for stand_in in self._stand_ins.values()):
            self._stand_ins, self._snapshot = {}, None
        return self.shown_form(text)

    def _is_free(self, character: str, text: str) -> bool:
        return all(character not in taken for taken in (text, self.shown_text(), self._stand_ins.values()))

    def _carry_out(self, edits: Iterable[Edit], change: Change) -> Iterator[None]:
        cursor, growth = QTextCursor(self.qt), 0
        for number, step in enumerate(_in_steps(edits)):
            if number:
                yield
            group = QTextCursor(self.qt)
            group.beginEditBlock()
            for start, end, text in step:
                cursor.setPosition(start + growth)
                cursor.setPosition(end + growth, QTextCursor.MoveMode.KeepAnchor)
                cursor.insertText(text)
                growth = cursor.position() - end
            group.endEditBlock()
            change.after = self.qt.availableUndoSteps()
            if not number and not self.loading:
                change.place = step[0].start
                self._changes.append(change)

    def _replaying(self, change: Change, undoing: bool) -> Iterator[None]:
        while True:
            (self.qt.undo if undoing else self.qt.redo)()
            self.note_undo()
            depth = self.qt.availableUndoSteps()
            if not change.before < depth < change.after:
                return
            yield

    def _forget_undone(self) -> None:
        if self._undone_to is not None:
            self._changes = [change for change in self._changes if change.before < self._undone_to]
            self._undone_to = None

    def _start(self, steps: Iterator[None]) -> None:
        self._steps = steps
        self._work()
        if self.busy:
            self._slices.start()
            self.busy_changed.emit()

    def _work(self) -> None:
        if self._steps is None:
            return
        finished = work_a_slice(self._steps)
        if self.loading:
            self.qt.setModified(False)
        if finished:
            self._end_change()

    def _end_change(self) -> None:
        self._slices.stop()
        was_loading, self.loading, self._steps = self.loading, False, None
        if was_loading:
            self.qt.setUndoRedoEnabled(True)
        else:
            self.edited.emit()
        self.busy_changed.emit()

    def _mirror(self, position: int, _removed: int, added: int) -> None:
        if self._restyling:
            return
        end = self.qt.characterCount() - 1
        first, last = self.qt.findBlock(min(position, end)), self.qt.findBlock(min(position + added, end))
        selected = self.cursor(first.position(), last.position() + last.length() - 1).selectedText()
        new = selected.split("\u2029")
        at = first.blockNumber()
        removed = len(new) - (self.qt.blockCount() - len(self.lines))
        changed = self.lines[at : at + removed] != new
        self.lines[at : at + removed] = new
        self.lines_replaced.emit(at, removed, len(new))
        if changed:
            self._joined = self._snapshot = None
            if not self.busy:
                self.edited.emit()


def _in_steps(edits: Iterable[Edit]) -> Iterator[list[Edit]]:
    """Qt goes over everything from a step's first edit to its last, so they must lie close together."""
    step: list[Edit] = []
    size = 0
    for edit in edits:
        size += len(edit.text)
        if step and (len(step) == _EDITS_IN_A_STEP or edit.end - step[0].start + size > PIECE):
            yield step
            step, size = [], len(edit.text)
        step.append(edit)
    if step:
        yield step
