"""Keeps the active file's outline up to date, for its folds and for the Outline panel."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from lexide.editors.document import Document
from lexide.editors.documents import OpenDocuments
from lexide.editors.index_worker import IndexWorker
from lexide.engine.services.navigation.document_cache import OutlineRow, outline_rows
from lexide.engine.worker import jobs
from lexide.workbench.engine_client import EngineClient
from lexide.workbench.languages import TOML
from lexide.workbench.timers import single_shot_timer

_PAUSE_MILLISECONDS = 600
_RETRY_MILLISECONDS = 100
_LINES_PER_MILLISECOND = 80  # a longer text waits for a longer pause
_MIN_WORKER_CHARACTERS = 10_000  # a shorter text is outlined in the window's own process


class OutlineUpdater(QObject):
    changed = Signal()
    """The active document's `folds.outline` is new, or another document is active."""

    def __init__(
        self, documents: OpenDocuments, engine: EngineClient, worker: Callable[[], IndexWorker], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._documents = documents
        self._engine, self._worker = engine, worker
        self._revision = 0
        self._pause_timer = single_shot_timer(self, self._refresh)
        documents.current_edited.connect(self._wait_for_pause)
        documents.current_changed.connect(self._follow_document)

    def _follow_document(self) -> None:
        self._revision += 1
        self._refresh()
        self.changed.emit()

    def _wait_for_pause(self) -> None:
        self._revision += 1
        if document := self._documents.current:
            self._pause_timer.start(_PAUSE_MILLISECONDS + len(document.buffer.lines) // _LINES_PER_MILLISECOND)

    def _refresh(self) -> None:
        self._pause_timer.stop()
        if (document := self._documents.current) is None:
            return
        language, show = document.token_cache.language, partial(self._show, document, self._revision)
        size = max(len(document.stored.text), document.buffer.qt_document.characterCount())
        if self._documents.is_edit_in_progress:
            self._pause_timer.start(_PAUSE_MILLISECONDS)
        elif language is TOML or size < _MIN_WORKER_CHARACTERS:
            show(outline_rows(language, document.text(), document.token_cache.comment))
        elif self._engine.holds_reports:  # the window is still being made, and a third process would slow that
            self._pause_timer.start(_RETRY_MILLISECONDS)
        else:
            self._worker().call("outline", jobs.outline, document.file).then(show)

    def _show(self, document: Document, revision: int, outline: list[OutlineRow]) -> None:
        if revision == self._revision:
            document.folds.set_outline(outline)
            self.changed.emit()
