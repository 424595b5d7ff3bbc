"""Carrying an `EditSet` into the open documents, as one step of undo however many files it has."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from lexide.editors.buffer import Buffer, Edit, in_pieces
from lexide.editors.document import Document
from lexide.editors.documents import Documents
from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.edits import EditSet, StaleEditError, TextEdit, checked


class RefusedError(Exception):
    """Nothing was changed. The argument says why, in words for the user."""


class Editing(QObject):
    file_needed = Signal(Path)
    """A file is about to be changed, and so must have a tab."""

    def __init__(self, documents: Documents, short_name: Callable[[Path], str], parent: QObject) -> None:
        super().__init__(parent)
        self._documents = documents
        self._short_name = short_name
        self._last: list[tuple[Document, tuple[str, ...]]] = []

    def apply(self, edit_set: EditSet) -> Span | None:
        """Gives the place of the first change, if there is one. Raises `RefusedError`."""
        were_open = list(self._documents)
        try:
            plans = [self._plan(path, edits) for path, edits in edit_set.by_file().items()]
        except RefusedError:
            for document in self._documents:
                if document not in were_open:
                    self._documents.close(document)
            raise
        for document, edits in plans:
            self.file_needed.emit(document.path)
            document.buffer.apply(list(_positioned(document.buffer, edits)))
        self._last = [(document, document.buffer.snapshot()) for document, edits in plans if edits]
        first = next((edits[0] for _, edits in plans if edits), None)
        return first and Span(first.path, first.line, first.column)

    def undo_last(self) -> bool:
        still_open = list(self._documents)
        if not self._last or any(
            document not in still_open or document.buffer.snapshot() != lines
            for document, lines in self._last
        ):
            return False
        for document, _ in self._last:
            document.buffer.qt.undo()
        self._last = []
        return True

    def _plan(self, path: Path, edits: Sequence[TextEdit]) -> tuple[Document, list[TextEdit]]:
        name = self._short_name(path)
        try:
            if not any(edit.old for edit in edits) and not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
            document = self._documents.open(path)
            if document.stored.fault:
                raise RefusedError(f"{name} cannot be edited. {document.stored.fault}")
            fitting = checked(document.buffer.snapshot(), edits)
            return document, [edit.minimal() for edit in fitting if edit.old != edit.new]
        except OSError as fault:
            raise RefusedError(f"{name} cannot be created: {fault.strerror}.") from None
        except GrammarError as fault:
            raise RefusedError(fault.diagnostics[0].message) from None
        except StaleEditError:
            raise RefusedError(f"{name} changed in the meantime, so it was left alone. Try again.") from None


def _positioned(buffer: Buffer, edits: Sequence[TextEdit]) -> Iterator[Edit]:
    for edit in edits:
        line, column = edit.end
        start = buffer.position(edit.line - 1, edit.column - 1)
        yield from in_pieces(start, buffer.position(line - 1, column - 1), edit.new)
