"""New Project from Paradigms: the user's tables, then the guesses for their empty cells, then the project."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit, QProgressBar, QStackedWidget, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.progress import Status
from lexide.engine.project.templates import why_not_writable, write_files
from lexide.engine.services.learning.learnt import PROJECT_FILES, LearntGrammar, with_corrections
from lexide.engine.services.learning.review import learn
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.lexicon.form_base import DebounceTimer
from lexide.views.tables.guess_review import GuessReview
from lexide.views.tables.tables_input import TablesInput
from lexide.window.project_place import ProjectPlace
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import heading_label, set_label, wrapped_label
from lexide.workbench.layouts import hbox, split_panes, vbox
from lexide.workbench.widgets import primary_button, push_button, set_up_dialog, set_visible, with_accessible_name

_TITLE = "New Project from Paradigms"
_CHANNEL = "learning"


class ParadigmsDialog(FormDialog):
    help_topic = "learning.md#in-the-window"
    created = Signal(Path)

    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(parent)
        set_up_dialog(self, f"{_TITLE}[*]", f"{_TITLE} dialog")
        self._worker = workbench.job_worker(_CHANNEL)
        self._learnt: LearntGrammar | None = None  # from the tables and the decisions as they are now
        self._is_learning = self._creates_when_learnt = False
        self.place = ProjectPlace()
        self._input, self._review = TablesInput(workbench, has_grammar=False), GuessReview(workbench.theme)
        self._summary = with_accessible_name(QPlainTextEdit(readOnly=True), "What was found")
        self._summary.setTabChangesFocus(True)
        self._pages = with_accessible_name(QStackedWidget(), "Steps")
        self._notice = wrapped_label(f"{_TITLE} notice", tone="muted")
        self._progress = with_accessible_name(QProgressBar(textVisible=False), "Progress of learning")
        self._progress.setMaximumWidth(160)
        self._stop = push_button("Stop", self._stop_learning)
        self._back = push_button("Back", self._go_back)
        self._next = primary_button("Learn", self._learn, is_default=False)
        self._create = primary_button("Create", self._create_project, is_default=False)
        self._lay_out()
        self._timer = DebounceTimer(self._learn, self)
        self._input.changed.connect(self._forget_grammar)
        self._review.decided.connect(self._learn_soon)
        self.place.changed.connect(self._update)
        self._update()

    def _lay_out(self) -> None:
        right = QWidget(accessibleName="The new project")
        found = heading_label("What was found")
        found.setAccessibleName("Heading of the findings")
        vbox(found, self._summary, self.place, owner=right, stretching=self._summary, margins=(8, 0, 0, 0))
        self._pages.addWidget(self._input)
        self._pages.addWidget(split_panes("Guesses and findings", {self._review: 680, right: 380}))
        buttons = (self._progress, self._stop, push_button("Cancel", self.reject), self._back, self._next, self._create)
        below = hbox(self._notice, *buttons, stretching=self._notice, spacing=8)
        vbox(self._pages, below, owner=self, stretching=self._pages)
        self.resize(1100, 620)

    def reject(self) -> None:
        """Esc stops the learning, if that has just been asked for, and otherwise closes the dialog."""
        if self._is_learning and not self._is_reviewing:
            self._stop_learning()
        else:
            super().reject()

    @property
    def has_draft(self) -> bool:
        return self._input.has_typing or bool(self._review.decisions or self.place.name)

    def done(self, result: int) -> None:
        self._input.stop()
        self._stop_learning()
        super().done(result)

    @property
    def _is_reviewing(self) -> bool:
        return self._pages.currentWidget() is not self._input

    def _update(self) -> None:
        self.setWindowModified(self.has_draft)
        set_visible(self._is_learning, self._progress, self._stop)
        set_visible(self._is_reviewing, self._back, self._create)
        self._next.setVisible(not self._is_reviewing)
        self._next.setEnabled(self._input.paradigms is not None and not self._is_learning)
        reason = why_not_writable(PROJECT_FILES, self.place.folder) if self.place.folder else ""
        self._create.setEnabled(self.place.folder is not None and not reason and not self._creates_when_learnt)
        text = (reason or self.place.hint) if self._is_reviewing else ""
        set_label(self._notice, text, "error" if reason else "muted")

    def _go_back(self) -> None:
        self._pages.setCurrentWidget(self._input)
        self._stop_learning()

    def _forget_grammar(self) -> None:
        self._learnt = None
        self._stop_learning()

    def _learn_soon(self) -> None:
        self._forget_grammar()
        self._timer.restart()

    def _learn(self) -> None:
        self._timer.stop()
        if paradigms := self._input.paradigms:
            self._review.forget_all_but(paradigms.cells)
            cells = with_corrections(paradigms.cells, self._review.decisions)
            request = self._worker.call(_CHANNEL, learn, cells, paradigms.meanings, PROGRESS)
            request.then(self._show_grammar, self._show_failure, self._show_progress)
            self._is_learning = True
            self._update()
            self._show_progress(Status("Learning"))

    def _stop_learning(self) -> None:
        self._timer.stop()
        self._worker.cancel(_CHANNEL)
        self._is_learning = self._creates_when_learnt = False
        self._update()

    def _show_progress(self, status: Status) -> None:
        self._progress.setMaximum(status.total)
        self._progress.setValue(status.done)
        set_label(self._notice, f"{status.step}…", "muted")

    def _show_failure(self, failure: WorkerFailure) -> None:
        self._stop_learning()
        set_label(self._notice, failure.diagnostics[0].message if failure.diagnostics else failure.message, "error")

    def _show_grammar(self, learnt: LearntGrammar) -> None:
        self._learnt, self._is_learning = learnt, False
        self._review.show_guesses(learnt.filled)
        self._summary.setPlainText("\n\n".join(learnt.summary))
        if not self._is_reviewing:
            self._pages.setCurrentIndex(1)
            (self._review.table if learnt.filled else self.place.name_field).setFocus()
        self._update()
        if self._creates_when_learnt:
            self._create_project()

    def _create_project(self) -> None:
        self._creates_when_learnt = self._learnt is None
        if self._learnt is None:
            if not self._is_learning:
                self._learn()
            self._create.setEnabled(False)
        elif folder := self.place.folder:
            try:
                write_files(self._learnt.files, folder, self.place.name)
            except GrammarError as error:
                self._update()
                set_label(self._notice, error.diagnostics[0].message, "error")
            else:
                self.accept()
                self.created.emit(folder)
