"""The open project's grammar, kept compiled in a worker process as the user types."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.base.progress import Status
from lexide.engine.base.read_access import allowed_paths
from lexide.engine.model.cases import Mode
from lexide.engine.project.reports import CompileReport
from lexide.engine.project.settings import folder_of
from lexide.engine.services.checks.runner import run_checks, with_warnings
from lexide.engine.worker.calls import CONTEXT, GRAMMAR, PROGRESS
from lexide.engine.worker.jobs import FirstQuestion, compile_grammar, store_lookups
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.engine.worker.prestart import PrestartedWorker
from lexide.workbench.project_preview import preview_report
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.warning_tracking import remap_warnings
from lexide.workbench.worker_client import WorkerClient
from lexide.workbench.worker_connection import CANCEL_SECONDS, Channel, LinesByPath, WorkerConnection, WorkerRequest

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar

DiagnosticFilter = Callable[[Sequence[Diagnostic]], tuple[Diagnostic, ...]]

_CHEAP_SECONDS = 0.5  # if the last edit was compiled as quickly as this, the next is compiled at once
_DEBOUNCE_MILLISECONDS = 150  # otherwise, the pause in typing after which the text is compiled
_PAUSE_MILLISECONDS = 300  # the pause after which new problems are shown, since those of a half-typed line are none
_MAX_SUPERSEDE_SECONDS = 10.0  # the longest that an edit waits for an outdated compilation to stop
_QUICK_CALL_SECONDS = 120  # a quick call that never ended would keep every edit waiting
_COMPILE = Channel("compile", Priority.COMPILE)
_STORE = Channel("store", Priority.BACKGROUND)


class EngineClient(WorkerClient["Grammar"]):
    """Calls functions with the last good grammar as their first argument::

        engine.call("word", look_up, Mode.ANALYZE, "foxes").then(self.show_answer, self.show_failure)
        engine.call("tests", report_tests, PROGRESS).then(self.show_reports)

    A quick call is answered even during a compilation. A long one runs once the edits made so far have been compiled.
    Before there is a good grammar, a call waits for the current compilation, and fails if that does.
    """

    project_changed = Signal()
    """Another project was opened, or none. Reports and answers from before no longer apply."""
    previewed = Signal(CompileReport)
    """A project has just been opened. The report has its settings and main files, but nothing compiled."""
    reported = Signal(CompileReport)
    """The newest text has been compiled, with or without errors, or the later checks have changed its warnings."""
    grammar_changed = Signal()
    """Answers are out of date: there is a new good grammar, or none since the newly chosen target did not compile."""
    first_answered = Signal(object)
    """The answer to `first_question` from the newest text. The rest of the compilation may yet find errors."""
    target_changed = Signal()
    """The user has chosen another target. It is still to be compiled."""
    text_changed = Signal()
    """A text has changed, in the editor or on disk, or the target has. It is still to be compiled."""
    state_changed = Signal()
    """`compiling`, `status`, `stale` or `failure` may have changed."""

    def __init__(self, unsaved_lines: Callable[[], LinesByPath], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.unsaved_lines = unsaved_lines
        self.is_edit_in_progress: Callable[[], bool] = lambda: False  # whether a long edit is half made
        self.first_question: Callable[[], FirstQuestion | None] = lambda: None  # asked for each compilation
        self.project: Path | None = None  # a folder, a project file or one source file
        self.target = ""  # the one that the user has chosen for everything, or empty for the project's defaults
        self.report: CompileReport | None = None  # the report of the latest compilation
        self.project_report: CompileReport | None = None  # `report`, or the preview until there is one
        self.good_report: CompileReport | None = None  # the report of the grammar that answers calls
        self.compiling = False  # whether the newest text is still to be compiled
        self.status: Status | None = None  # the step being compiled
        self.failure: WorkerFailure | None = None  # why the latest compilation gave no report
        self.prestarted_worker: PrestartedWorker | None = None  # used by the next `open`, if it is for that project
        self.connection = WorkerConnection(self)
        self.connection.quick_time_limit = _QUICK_CALL_SECONDS
        self.connection.about_to_call.connect(self._compile_before)
        self.connection.worker_replaced.connect(self._restore_grammar)
        self.revision = 0  # counts the edits
        self._good_revision = -1
        self._good_texts: LinesByPath | None = None
        self._longest_compile_seconds = 0.0
        self._allowed: frozenset[Path] = frozenset()  # what the workers may have read outside the project
        self._is_restoring = False
        self._is_switching = False  # whether the panels still show the answers of another target
        self._warnings: Sequence[Diagnostic] = ()  # from the last run of the checks
        self._checked_texts: LinesByPath = {}
        self._unfiltered_report: CompileReport | None = None
        self._filter: DiagnosticFilter = tuple
        self._last_edit_seconds = 0.0
        self._debounce = single_shot_timer(self, self._compile)
        self._pause = single_shot_timer(self, self._end_pause, _PAUSE_MILLISECONDS)
        self._at_pause: Callable[[], None] | None = None  # what is left to do for the newest text
        self._held: list[Callable[[], None]] | None = None  # see `hold_reports`

    @property
    def stale(self) -> bool:
        """Whether answers come from an older text than the one in the editor."""
        return self.good_report is not None and self._good_revision != self.revision

    @property
    def idle(self) -> bool:
        """Whether every edit has been compiled and every call answered."""
        return not (self.compiling or self._at_pause or self.connection.busy)

    @property
    def holds_reports(self) -> bool:
        return self._held is not None

    @property
    def is_opening(self) -> bool:
        """Whether the project is still to be reported on for the first time, and is just as it is on the disk."""
        return self.compiling and self.report is None and not (self.target or self.unsaved_lines())

    def first_argument(self) -> Grammar:
        return GRAMMAR

    def hold_reports(self) -> None:
        """Keeps back the outcomes of compilations until `release_reports`, while their listeners are being made."""
        self._held = []

    def release_reports(self) -> None:
        held, self._held = self._held, None
        for accept in held or ():
            accept()

    def set_diagnostic_filter(self, diagnostic_filter: DiagnosticFilter) -> None:
        """Rewrites the diagnostics of the current report, and of every later one, with a function."""
        self._filter = diagnostic_filter
        if self._unfiltered_report and not self.compiling:
            self._update_report(self._unfiltered_report)

    def open(self, project: Path | None, target: str = "") -> None:
        self.connection.reset()
        self.connection.supersede_seconds, self._longest_compile_seconds = CANCEL_SECONDS, 0.0
        self._stop_waiting()
        self._held = None if self._held is None else []
        self._last_edit_seconds = 0.0
        self.project, self.target = project, target
        self._allowed = self._allowed_now()
        self.report = self.good_report = self.status = self.failure = self._good_texts = None
        self.compiling = self._is_restoring = self._is_switching = False
        self._warnings, self._checked_texts = (), {}
        self.project_report = preview_report(project) if project else None
        is_prestarted = self._adopt_prestarted_worker()
        self.project_changed.emit()
        if self.project_report:
            self.previewed.emit(self.project_report)
        if not is_prestarted or self.target or self.unsaved_lines():
            self.compile_now()
        self.state_changed.emit()

    def choose_target(self, target: str) -> None:
        """Uses one target for everything, or the defaults if the name is empty. Calls wait until it has compiled."""
        if target == self.target or self.project is None:
            return
        self.target, self._is_switching = target, True
        self.good_report, self._good_texts, self._warnings = None, None, ()
        self.compile_now()
        self.target_changed.emit()

    def target_for(self, mode: Mode) -> str:
        """Returns the name of the target that answers in a direction, or nothing if the project has only one."""
        report = self.good_report or self.project_report
        if report is None or (len(report.targets.every) < 2 and not self.target):
            return ""
        return report.targets.for_mode(mode)

    def compile_soon(self) -> None:
        """Notes that a text has changed. Answers follow at once, and new problems when the typing pauses."""
        if self.project is None:
            return
        self.revision += 1
        self._debounce.start(0 if self._last_edit_seconds <= _CHEAP_SECONDS else _DEBOUNCE_MILLISECONDS)
        self._at_pause = None
        self._pause.start()
        self.text_changed.emit()
        if not self.compiling:
            self.compiling = True
            self.state_changed.emit()

    def compile_now(self) -> None:
        self.compile_soon()
        self._stop_waiting()
        self._compile()

    def follow_consent(self) -> None:
        """Compiles again. If a consent was revoked, the project is opened anew, so that no panel keeps what it read."""
        before, self._allowed = self._allowed, self._allowed_now()
        if before <= self._allowed:
            self.compile_soon()
        else:
            self.open(self.project, self.target)

    def stop_compiling(self) -> None:
        if self.compiling:
            self._stop_waiting()
            self.connection.cancel(_COMPILE.name, CANCEL_SECONDS)
            self._end_compilation(WorkerFailure("Compiling was cancelled."))

    def remember_saved_text(self, path: Path, text: str) -> None:
        """Keeps a file's text from before it is overwritten, in case the good grammar must be restored."""
        if self._good_texts is not None and path not in self._good_texts:
            self._good_texts[path] = tuple(text.split("\n"))

    def store_for_reopening(self) -> None:
        """If all is saved, has the worker keep what lets it answer at once when the project is next opened."""
        if self.good_report and not (self.stale or self.target or self.unsaved_lines()):
            self.connection.call(_STORE, store_lookups, CONTEXT)

    def close(self) -> None:
        self._stop_waiting()
        self.connection.close()

    def _stop_waiting(self) -> None:
        self._debounce.stop()
        self._pause.stop()
        self._at_pause = None

    def _after_pause(self, action: Callable[[], None]) -> None:
        self._at_pause = action
        if not self._pause.isActive():
            self._end_pause()

    def _end_pause(self) -> None:
        action, self._at_pause = self._at_pause, None
        if action:
            action()

    def _allowed_now(self) -> frozenset[Path]:
        return frozenset(allowed_paths(folder_of(self.project)) if self.project else ())

    def _adopt_prestarted_worker(self) -> bool:
        worker, self.prestarted_worker = self.prestarted_worker, None
        if worker is None:
            return False
        if worker.project != self.project:
            worker.process.kill()
            return False
        self.compiling = True
        self._await_report(self.connection.adopt(_COMPILE.name, worker), {})
        return True

    def _compile_before(self, priority: Priority) -> None:
        """Stops waiting for a pause in the typing, so that a long call gets the newest grammar, after its report."""
        if priority > Priority.COMPILE and self.compiling:
            self._pause.stop()
            self._end_pause()
            if self._debounce.isActive():
                self._compile()

    def _compile(self) -> None:
        self._debounce.stop()
        if self.project is None:
            return
        if self.is_edit_in_progress():
            self._debounce.start(_DEBOUNCE_MILLISECONDS)
            return
        texts = self.unsaved_lines()
        self.connection.send_buffers(texts)
        first = None if self.failure else self.first_question()  # it may be what made the last compilation fail
        request = self.connection.call(_COMPILE, compile_grammar, CONTEXT, self.project, self.target, first)
        request.interim = self.first_answered.emit
        self._await_report(request, texts)

    def _await_report(self, request: WorkerRequest[CompileReport], texts: LinesByPath) -> None:
        request.then(partial(self._accept_report, self.revision, texts), self._fail, self._show_status)

    def _show_status(self, status: Status) -> None:
        self.status = status
        self.state_changed.emit()

    def _accept_report(self, revision: int, texts: LinesByPath, report: CompileReport) -> None:
        if self._held is not None:
            self._held.append(partial(self._accept_report, revision, texts, report))
            return
        # Replacing the worker costs a whole compilation, so a superseded step is worth waiting that long for.
        self._longest_compile_seconds = max(self._longest_compile_seconds, report.seconds)
        self.connection.supersede_seconds = min(CANCEL_SECONDS + self._longest_compile_seconds, _MAX_SUPERSEDE_SECONDS)
        if report.ok and self.good_report:
            self._last_edit_seconds = report.seconds
        if report.ok:
            self.good_report, self._good_revision, self._good_texts = report, revision, dict(texts)
        was_switching, self._is_switching = self._is_switching, False
        if revision == self.revision and report.ok:
            self._announce(self._without_new_problems(self._with_earlier_warnings(report, texts)))
        elif revision == self.revision:
            self._after_pause(partial(self._announce, report))
        if report.ok or was_switching:
            self.grammar_changed.emit()
        if report.ok and revision == self.revision:  # the checks are queued last, so that the panels' calls go first
            self._after_pause(partial(self._check, texts, report))

    def _announce(self, report: CompileReport) -> None:
        filtered = self._set_report(report)
        self._end_compilation(None)
        self.reported.emit(filtered)

    def _with_earlier_warnings(self, report: CompileReport, texts: LinesByPath) -> CompileReport:
        return with_warnings(report, remap_warnings(self._warnings, self._checked_texts, texts))

    def _without_new_problems(self, report: CompileReport) -> CompileReport:
        """While the user is typing, a report adds no problem to those that are shown."""
        if not (self._pause.isActive() and self._unfiltered_report):
            return report
        room = Counter((each.code, each.span.path) for each in self._unfiltered_report.diagnostics)
        wanted = Counter((each.code, each.span.path) for each in report.diagnostics)
        known, grown = {each.message for each in self._unfiltered_report.diagnostics}, wanted - room
        kept = (
            each for each in report.diagnostics if each.message in known or (each.code, each.span.path) not in grown
        )
        return replace(report, diagnostics=tuple(kept))

    def _check(self, texts: LinesByPath, report: CompileReport) -> None:
        self.call("checks", run_checks, PROGRESS).then(partial(self._accept_warnings, self.revision, texts, report))
        self.store_for_reopening()
        self._update_report(self._with_earlier_warnings(report, texts))

    def _accept_warnings(
        self, revision: int, texts: LinesByPath, report: CompileReport, warnings: Sequence[Diagnostic]
    ) -> None:
        self._warnings, self._checked_texts = warnings, texts
        if revision == self.revision:
            self._update_report(with_warnings(report, warnings))

    def _set_report(self, report: CompileReport) -> CompileReport:
        self._unfiltered_report = report
        self.report = self.project_report = replace(report, diagnostics=self._filter(report.diagnostics))
        return self.report

    def _update_report(self, report: CompileReport) -> None:
        """Replaces the current report, and announces that only if its diagnostics have changed."""
        if (before := self.report) and (filtered := self._set_report(report)).diagnostics != before.diagnostics:
            self.state_changed.emit()
            self.reported.emit(filtered)

    def _fail(self, failure: WorkerFailure) -> None:
        if self._held is not None:
            self._held.append(partial(self._fail, failure))
        elif not self._debounce.isActive():
            self._end_compilation(failure)

    def _end_compilation(self, failure: WorkerFailure | None) -> None:
        self.compiling, self.status, self.failure = False, None, failure
        self.state_changed.emit()
        if failure and self._is_switching:
            self._is_switching = False
            self.grammar_changed.emit()

    def _restore_grammar(self) -> None:
        """Gives a new worker the last good texts, and then the newest if they are still to be compiled."""
        if self._is_restoring:
            self._forget_grammar()  # the last worker ended while compiling those same texts
        if self.project and self._good_texts is not None:
            self._is_restoring = True
            self.connection.send_buffers(dict(self._good_texts))
            # A file that was never open here may have changed on disk into one that takes for ever.
            channel = Channel("restore", Priority.COMPILE, _QUICK_CALL_SECONDS + 10 * self._longest_compile_seconds)
            request = self.connection.call(channel, compile_grammar, CONTEXT, self.project, self.target)
            request.then(self._end_restoring, lambda _: self._forget_grammar())
        if self.compiling:
            self._at_pause = None
            self._compile()

    def _end_restoring(self, report: CompileReport) -> None:
        self._is_restoring = False
        if not report.ok:
            self._forget_grammar()

    def _forget_grammar(self) -> None:
        self.good_report, self._good_texts, self._is_restoring = None, None, False
        self.state_changed.emit()
