"""Applying an `EditSet` to the documents, as one step of undo however many files it has."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from lexide.editors.buffer import BufferEdit, TextBuffer, UndoGroup, chunked_edits
from lexide.editors.document import Document
from lexide.editors.documents import OpenDocuments
from lexide.editors.stored_file import StoredFile
from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.edits import EditSet, StaleEditError, TextEdit, checked
from lexide.engine.base.sources import Sources
from lexide.workbench.qt_text import utf16_length
from lexide.workbench.timers import repeating_timer

_FILES_AT_ONCE = 3  # later files wait for a frame each
_LOADED_AT_ONCE = 300_000  # a file with more characters is loaded between frames

_AppliedGroups = list[tuple[Document, UndoGroup]]


class EditRefusedError(Exception):
    """Nothing was changed. The argument says why, in words for the user."""


class EditSetApplier(QObject):
    """Applies a small edit set at once. A large one is checked at once, and then applied between frames."""

    tab_requested = Signal(Path)
    """A file is about to be changed, and so must have a tab."""
    file_skipped = Signal(str)
    """A file could not be changed with the others. The argument is a message for the user."""

    def __init__(self, documents: OpenDocuments, display_path: Callable[[Path], str], parent: QObject) -> None:
        super().__init__(parent)
        self._documents = documents
        self._display_path = display_path
        self._last: _AppliedGroups = []
        self._last_edit_set: EditSet | None = None
        self._steps: Iterator[None] | None = None
        self._step_timer = repeating_timer(self, self._take_step)

    @property
    def busy(self) -> bool:
        """Whether any long edit is half made."""
        return self._steps is not None or self._documents.is_edit_in_progress

    def apply(self, edit_set: EditSet) -> Span | None:
        """Applies the edits, and returns the place of the first change, if any. Raises `EditRefusedError`."""
        self.finish()
        plans = {path: self.checked_edits(path, edits)[1] for path, edits in edit_set.by_file().items()}
        plans = {path: edits for path, edits in plans.items() if edits}
        for path in plans:
            self._create_if_missing(path)
        self._last, self._last_edit_set = [], edit_set
        self._start(self._apply_steps(plans, self._last))
        first = next((edits[0].minimal() for edits in plans.values()), None)
        return first and Span(first.path, first.line, first.column)

    def can_undo(self, edit_set: EditSet | None) -> bool:
        """Whether these edits were the last to be applied, and their files have not been edited or closed since."""
        is_intact = bool(self._last) and all(self._is_next(*each, undoing=True) for each in self._last)
        return edit_set is self._last_edit_set and (is_intact or self._steps is not None)

    def undo_last(self) -> bool:
        self.finish()
        if not self.can_undo(self._last_edit_set):
            return False
        self._start(self._replay_steps(self._last, undoing=True))
        return True

    def finish(self) -> None:
        while self._steps is not None:
            for document in self._documents:
                document.buffer.finish()
            self._take_step()

    def checked_edits(self, path: Path, edits: Sequence[TextEdit]) -> tuple[Sequence[str], list[TextEdit]]:
        """Returns a file's lines, and in order the edits that change them. Raises `EditRefusedError`."""
        name, document = self._display_path(path), self._documents.find(path)
        try:
            stored = document.stored if document else self._read(path)
            if stored.read_only_reason:
                raise EditRefusedError(f"{name} cannot be edited. {stored.read_only_reason}")
            is_ready = document and not document.buffer.loading
            lines = document.buffer.snapshot() if document and is_ready else stored.text.split("\n")
            return lines, [edit for edit in checked(lines, edits) if edit.old != edit.new]
        except GrammarError as error:
            raise EditRefusedError(error.diagnostics[0].message) from None
        except StaleEditError:
            raise EditRefusedError(f"{name} changed in the meantime, so it was left alone. Try again.") from None

    def _read(self, path: Path) -> StoredFile:
        data = Sources().read_bytes(path) if path.exists() else b""
        return StoredFile.of(data, path, self._documents.encoding_of(path))

    def _create_if_missing(self, path: Path) -> None:
        """Creates a new file empty, so that its first text is an edit like any other."""
        try:
            if not path.exists() and not self._documents.find(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
        except OSError as error:
            raise EditRefusedError(f"{self._display_path(path)} cannot be created: {error.strerror}.") from None

    def _apply_steps(self, plans: dict[Path, list[TextEdit]], applied: _AppliedGroups) -> Iterator[None]:
        for number, (path, edits) in enumerate(plans.items()):
            try:
                document = self._documents.open(path)
                self.tab_requested.emit(path)
                if len(document.stored.text) < _LOADED_AT_ONCE:
                    document.buffer.finish()
                yield from self._wait_steps(document, number)
                _, fitting = self.checked_edits(path, edits)
            except (GrammarError, EditRefusedError) as fault:
                self.file_skipped.emit(str(fault))
                continue
            if document not in self._documents:
                self.file_skipped.emit(f"{self._display_path(path)} was closed, so it was left alone.")
                continue
            group = document.buffer.apply(_buffer_edits(document.buffer, tuple(document.buffer.lines), fitting))
            group.on_undo_redo = partial(self._replay_others, applied, group)
            applied.append((document, group))

    def _replay_others(self, applied: _AppliedGroups, leader: UndoGroup, undoing: bool) -> None:
        """Undoes or redoes the other files' groups after the user has done so to `leader`."""
        self.finish()
        if others := [each for each in applied if each[1] is not leader]:
            self._start(self._replay_steps(others, undoing))

    def _replay_steps(self, applied: _AppliedGroups, undoing: bool) -> Iterator[None]:
        skipped = []
        for number, (document, group) in enumerate(applied):
            yield from self._wait_steps(document, number)
            if self._is_next(document, group, undoing):
                document.buffer.replay(group, undoing)
            else:
                skipped.append(self._display_path(document.path))
        if skipped:
            done, names = "undone" if undoing else "redone", ", ".join(skipped)
            self.file_skipped.emit(f"This was not {done} in what has been edited or closed since: {names}.")

    def _is_next(self, document: Document, group: UndoGroup, undoing: bool) -> bool:
        return document in self._documents and document.buffer.next_undo_group(undoing) is group

    def _wait_steps(self, document: Document, files_done: int) -> Iterator[None]:
        if files_done >= _FILES_AT_ONCE:
            yield
        while self._must_wait(document):
            yield

    def _must_wait(self, wanted: Document) -> bool:
        """Returns whether a file must wait: for its own loading, or for a long edit in any file."""
        return any(each.buffer.busy and (each is wanted or not each.buffer.loading) for each in self._documents)

    def _start(self, steps: Iterator[None]) -> None:
        self._steps = steps
        self._step_timer.start()
        self._take_step()

    def _take_step(self) -> None:
        if self._steps is None or next(self._steps, StopIteration) is StopIteration:
            self._steps = None
            self._step_timer.stop()


def _buffer_edits(buffer: TextBuffer, lines: Sequence[str], edits: Sequence[TextEdit]) -> Iterator[BufferEdit]:
    """Converts lines and columns to Qt positions. `lines` are the buffer's lines before any of the edits."""
    line, line_start = 1, 0
    for edit in (part.minimal() for whole in edits for part in _split_by_line(whole)):
        if edit.line > line:
            line_start += utf16_length("\n".join(lines[line - 1 : edit.line - 1])) + 1
            line = edit.line
        start = line_start + utf16_length(lines[line - 1][: edit.column - 1])
        yield from chunked_edits(start, start + utf16_length(edit.old), buffer.to_qt_text(edit.new))


def _split_by_line(edit: TextEdit) -> Iterator[TextEdit]:
    """Splits an edit that keeps the number of lines into edits of the lines that differ."""
    old, new = edit.old.split("\n"), edit.new.split("\n")
    if len(old) != len(new):
        yield edit
        return
    for offset, (before, after) in enumerate(zip(old, new, strict=True)):
        if before != after:
            yield TextEdit(edit.path, edit.line + offset, 1 if offset else edit.column, before, after)
