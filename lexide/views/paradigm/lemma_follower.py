"""Following the shared word and the editor's cursor to a lemma."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.services.paradigms.model import Lemma
from lexide.engine.services.paradigms.service import lemma_at, lemma_of_word

_CHANNEL = "paradigm following"


class LemmaFollower(QObject):
    """Notes where the user has gone, and emits `moved`. The panel calls `resolve_pending` when it is seen."""

    moved = Signal()
    lemma_found = Signal(Lemma)

    def __init__(self, workbench: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._workbench = workbench
        self._pending: dict[Path | None, WordQuery | Span] = {}
        """The word, and the cursor in each file, newest last. The newest that has a lemma counts."""
        self.paradigm_inputs: frozenset[str] = frozenset()
        """The inputs of the open paradigm. A query for one of these leads nowhere new."""
        toggle_action = workbench.settings.toggle_action
        self.follow_word_action = toggle_action("Follow the Word", "paradigm/follow-word", True, self)
        self.follow_cursor_action = toggle_action("Follow the Cursor", "paradigm/follow-cursor", True, self)
        workbench.query_changed.connect(self._note_query)
        workbench.cursor_moved.connect(self._note_cursor)

    def stop(self) -> None:
        self._pending.clear()
        self._workbench.engine.cancel(_CHANNEL)

    def resolve_pending(self) -> None:
        """Waits for an edit to be compiled, since the grammar before it has another entry on the cursor's line."""
        engine = self._workbench.engine
        if engine.good_report is None or engine.compiling or not self._pending:
            return
        key, place = next(reversed(self._pending.items()))
        if isinstance(place, WordQuery):
            request = engine.call(_CHANNEL, lemma_of_word, place.mode, place.text, place.form, place.gloss)
        else:
            request = engine.call(_CHANNEL, lemma_at, place)
        request.then(partial(self._receive, key))

    def _note_query(self, query: WordQuery) -> None:
        if self.follow_word_action.isChecked() and query.text and query.text not in self.paradigm_inputs:
            self._note(None, query)

    def _note_cursor(self, span: Span) -> None:
        if self.follow_cursor_action.isChecked():
            self._note(span.path, span)

    def _note(self, key: Path | None, place: WordQuery | Span) -> None:
        self._workbench.engine.cancel(_CHANNEL)
        self._pending.pop(key, None)
        self._pending[key] = place
        self.moved.emit()

    def _receive(self, key: Path | None, lemma: Lemma | None) -> None:
        if lemma:
            self._pending.clear()
            self.lemma_found.emit(lemma)
        else:
            self._pending.pop(key, None)
            self.resolve_pending()
