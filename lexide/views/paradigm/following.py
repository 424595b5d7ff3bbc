"""Following the shared word and the editor's cursor to a lemma."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction

from lexide.engine.base.diagnostics import Span
from lexide.engine.paradigms.service import lemma_at, lemma_of_word
from lexide.engine.paradigms.values import Lemma
from lexide.window.workbench import Query, Workbench

_CHANNEL = "paradigm following"


class Follower(QObject):
    """It only notes where the user has gone, and says `moved`. The panel calls `catch_up` when it is seen."""

    moved = Signal()
    arrived = Signal(Lemma)

    def __init__(self, workbench: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._workbench = workbench
        self._pending: Query | Span | None = None
        self.own_inputs: frozenset[str] = frozenset()
        """The inputs of the open paradigm. A query for one of these leads nowhere new."""
        self.word = self._option("Follow the Word", "paradigm/follow-word")
        self.cursor = self._option("Follow the Cursor", "paradigm/follow-cursor")
        workbench.query_changed.connect(self._note_query)
        workbench.cursor_moved.connect(self._note_cursor)

    def stop(self) -> None:
        self._pending = None
        self._workbench.engine.cancel(_CHANNEL)

    def catch_up(self) -> None:
        engine, place = self._workbench.engine, self._pending
        if engine.good_report is None:
            return
        self._pending = None
        if isinstance(place, Query):
            engine.ask(_CHANNEL, lemma_of_word, place.mode, place.text, place.form, place.gloss).then(
                self._arrive
            )
        elif place:
            engine.ask(_CHANNEL, lemma_at, place).then(self._arrive)

    def _option(self, text: str, key: str) -> QAction:
        settings = self._workbench.settings
        action = QAction(text, self, checkable=True, checked=settings.get(key, True))
        action.toggled.connect(lambda checked: settings.set(key, checked))
        return action

    def _note_query(self, query: Query) -> None:
        if self.word.isChecked() and query.text and query.text not in self.own_inputs:
            self._pending = query
            self.moved.emit()

    def _note_cursor(self, span: Span) -> None:
        if self.cursor.isChecked():
            self._pending = span
            self.moved.emit()

    def _arrive(self, lemma: Lemma | None) -> None:
        if lemma:
            self.arrived.emit(lemma)
