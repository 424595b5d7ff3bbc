"""Review Guessed Forms: the review of a learnt project's guesses, after it has been created."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.workbench import Workbench
from lexide.engine.base.edits import EditSet
from lexide.engine.base.progress import Status
from lexide.engine.services.learning import review
from lexide.engine.services.learning.learnt import FilledCell
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.paged_panel import editor_state
from lexide.views.lexicon.form_base import LexiconFormDialog
from lexide.views.tables.guess_review import GuessReview
from lexide.workbench.layouts import vbox
from lexide.workbench.widgets import push_button

_TITLE = "Review Guessed Forms"
_REPLACES = (
    "The lexicon and the rules are written anew from the tests, so what you changed in them by hand is replaced."
)


class GuessReviewForm(LexiconFormDialog):
    help_topic = "learning.md#in-the-window"

    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(workbench, parent, _TITLE, "Add as Tests")
        self.setWindowTitle(f"{_TITLE}[*]")
        self._channel = f"{id(self)} review"
        self._channels.add(self._channel)
        self._review = GuessReview(self.theme)
        self._relearn = push_button("Learn Again…", lambda: self._write(review.learn_again, _REPLACES))
        self._relearn.setEnabled(False)
        self.submit_button.setDefault(False)
        vbox(self._review, self.button_row(self._relearn), owner=self, stretching=self._review)
        self.resize(860, 540)
        self._review.decided.connect(self._update)
        request = workbench.engine.call(self._channel, review.open_guesses, editor_state(workbench), PROGRESS)
        request.then(self._show_guesses, self.show_failure)

    def submit(self) -> None:
        self._write(review.decisions_as_tests, "")

    @property
    def has_draft(self) -> bool:
        return bool(self._review.decisions)

    def _show_guesses(self, guesses: Sequence[FilledCell]) -> None:
        self._review.show_guesses(guesses)
        self._review.table.setFocus()
        self._update()

    def _update(self) -> None:
        self.setWindowModified(self.has_draft)
        self.set_writable(bool(self._review.decisions))
        self._relearn.setEnabled(True)
        self.show_notice("A corrected form is a failing test until you mend the grammar, or have it learnt again.")

    def _write(self, function: Callable[..., Any], remark: str) -> None:
        def offer(edits: EditSet) -> None:
            preview_then_apply(self.workbench, edits, self.accept, self._update, remark=remark)

        def show_progress(status: Status) -> None:
            self.show_notice(f"{status.step}…")

        def show_failure(failure: WorkerFailure) -> None:
            self._update()
            self.show_notice(failure.message, "error")

        self.set_writable(False)
        self._relearn.setEnabled(False)
        state, decisions = editor_state(self.workbench), self._review.decisions
        request = self.workbench.engine.call(self._channel, function, state, decisions, PROGRESS)
        request.then(offer, show_failure, show_progress)
