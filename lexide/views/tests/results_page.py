"""The results of the project's tests, and of the check that every lemma generates."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QVBoxLayout, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.stored_file import SaveError, StoredFile
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.frontend.output_files import update_test_record
from lexide.engine.services.testing import case_editing
from lexide.engine.services.testing.known_failures import KNOWN_FAILURES_FILE, known_failures_text, with_marks
from lexide.engine.services.testing.outcomes import KnownFailure, Verdict
from lexide.engine.services.testing.report import RunReport, RunScope, report_tests, with_mark, without_mark
from lexide.engine.services.testing.suite_drafts import TextChange
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, DisabledRules
from lexide.engine.worker.calls import PROGRESS
from lexide.views.common.paged_panel import PanelPage
from lexide.views.common.row_tree import LazyRows, TreeRow
from lexide.views.tests.result_rows import HEADINGS, ResultRows, RowSubject
from lexide.workbench.labels import ElidedLabel, set_label
from lexide.workbench.layouts import control_row
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import push_button, with_accessible_name

_RERUN_KEY = "tests/rerun"
_MARK = "Mark as Known"
_TARGET_COLUMN = HEADINGS.index("Target")
_NOT_RUN = "Choose Test > Run All Tests (F5) to check the grammar against its tests."
NO_TESTS = "The project has no tests yet. Type a word in the Word panel, and choose Test > Add Word as Test."


class OutcomesPage(PanelPage):
    """The outcomes of a run, with the command that marks and unmarks known failures."""

    failures_counted = Signal()
    marks_changed = Signal()
    report_changed = Signal()
    """There is a new report, or the last one has gone out of date."""

    def __init__(self, workbench: Workbench, name: str, mark_name: str) -> None:
        super().__init__(workbench, name, HEADINGS)
        self.report: RunReport | None = None
        self.mark_button = with_accessible_name(push_button(_MARK, self.toggle_mark), mark_name)
        self._repair_button = with_accessible_name(push_button("Repair…", self.repair), f"Repair from {name.lower()}")
        self._repair_button.setToolTip("Try small edits to the grammar that would mend the selected failure")
        self._is_current = False  # whether `report` is of the latest run, and of the grammar that answers now
        self.tree.row_changed.connect(self._follow_row)
        self.engine.state_changed.connect(self._show_summary)
        self.engine.grammar_changed.connect(self._outdate_report)

    @property
    def subject(self) -> RowSubject:
        subject = self.tree.current_row.subject if self.tree.current_row else None
        return subject if isinstance(subject, RowSubject) else RowSubject()

    @property
    def current_report(self) -> RunReport | None:
        """The report, unless it is out of date."""
        return self.report if self._is_current and not self.engine.stale else None

    def repair(self) -> None:
        if self.tree.current_row:
            show_repairs_of(self.tree.current_row, self.workbench)

    def set_controls(self, before: Sequence[QWidget], after: Sequence[QWidget] = ()) -> None:
        """The summary and `after` have a line of their own, since the buttons leave them no room on a small screen."""
        name = self.controls.accessibleName()
        gap = ElidedLabel(f"{name} gap")
        self.controls = control_row(name, *before, self._repair_button, gap, self.filter, stretching=gap)
        line = control_row(f"{name}, second line", self.summary, *after, stretching=self.summary, margins=(8, 0, 8, 2))
        cast(QVBoxLayout, self.layout()).insertWidget(0, line)

    def clear(self) -> None:
        self.report = None
        self.failures_counted.emit()
        super().clear()

    def fill_menu(self, menu: QMenu, chosen: TreeRow) -> None:
        super().fill_menu(menu, chosen)
        if self._repair_button.isEnabled():
            menu.addAction("Find Repairs", self.repair)
        if self.mark_button.isEnabled():
            menu.addAction(self.mark_button.text(), self.toggle_mark)

    def start_run(self, channel: str, scope: RunScope, title: str, done: Callable[[RunReport], object]) -> None:
        """The last results stay in sight, marked as out of date, until the run has ended well."""

        def finish(report: RunReport) -> None:
            self._is_current = True
            done(report)

        request = self.switches.call(channel, report_tests, PROGRESS, self.editor_state(), scope)
        self.track_request(request, title, finish)
        self._outdate_report()

    def warn(self, text: str) -> None:
        super().warn(text)
        self._show_summary()

    def set_report(self, report: RunReport) -> None:
        self.report = report
        self._show_summary()
        self.tree.setColumnHidden(_TARGET_COLUMN, not any(file.suite.targets for file in report.files))
        self.failures_counted.emit()
        self.report_changed.emit()

    def toggle_mark(self) -> None:
        """The file is saved at once, unless it has unsaved edits. A mark in the build is opened, and left alone."""
        workbench, (key, mark, *_), project = self.workbench, self.subject, self.engine.project_report
        if mark and mark.is_from_build:
            workbench.open(mark.span)
            workbench.show_message("The build expects this to fail. To change that, take it out of XFAIL_TESTS.")
        elif project and (key or mark):
            path, unsaved = project.folder / KNOWN_FAILURES_FILE, workbench.unsaved_texts()
            try:
                before = known_failures_text(project.folder, unsaved)
                after = with_marks(before, [key] if key and not mark else [], [(mark.suite, mark.test)] if mark else [])
                if path in unsaved:
                    workbench.apply_edits(EditSet(_MARK, tuple(edits_between(path, before, after))), show=False)
                else:
                    stored = StoredFile.of(path.read_bytes() if path.exists() else b"", path, None)
                    update_test_record(path, stored.bytes_for(after, path), project.folder)
                    workbench.documents.watcher.acknowledge_change(path.parent)  # no reason to compile
            except (GrammarError, SaveError, OSError) as fault:
                workbench.show_message(f"{KNOWN_FAILURES_FILE} was not changed. {fault}", "error")
                return
            workbench.show_message(f"{'Unmarked' if mark else 'Marked'} in {KNOWN_FAILURES_FILE}.", "success")
            if self.report:  # the worker may be busy for a long time
                if mark:
                    self.set_report(without_mark(self.report, mark))
                elif key:
                    self.set_report(with_mark(self.report, KnownFailure(*key, Span(path))))
                self.update_rows()
            self.marks_changed.emit()

    def _outdate_report(self) -> None:
        self._is_current = False
        self._show_summary()
        self.report_changed.emit()

    def _show_summary(self) -> None:
        report = self.report
        if report is None or not report.files:
            self.summary.setText("")
        elif self.current_report:
            is_pass = all(file.verdict is Verdict.PASSED for file in report.files)
            tone: Tone = "error" if report.new_failures else "success" if is_pass else "text"
            set_label(self.summary, report.summary, tone)
        else:
            state = "Out of date, running again…" if self.is_busy else "Out of date."
            set_label(self.summary, f"{state} Last run: {report.summary}", "warning")

    def _follow_row(self) -> None:
        key, mark, _, is_missing, _ = self.subject
        self._repair_button.setEnabled(is_missing is not None)
        self.mark_button.setEnabled(bool(key or mark))
        self.mark_button.setText("Unmark" if mark else _MARK)
        if mark and not mark.test:
            self.mark_button.setToolTip("Count the failures of this whole file as new again")
        else:
            self.mark_button.setToolTip("A known failure is listed apart, and does not fail the run")


class LemmasPage(OutcomesPage):
    title = "Lemmas"
    help_topic = "testing.md#every-lemma-generates"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Lemma results", "Mark the lemma as a known failure")
        self.set_controls([self.mark_button])
        self.marks_changed.connect(self.refresh)

    def refresh(self) -> None:
        self.check(RunScope.ALL_LEMMAS)

    def check(self, scope: RunScope) -> None:
        self.outdated = scope is not RunScope.ALL_LEMMAS
        self.start_run("tests/lemmas", scope, "Checking the lemmas", self.set_report)

    def rows(self, words: str) -> LazyRows | str:
        if self.report is None:
            return "Checking the lemmas…" if self.is_busy else "This page checks that every lemma generates."
        if not self.report.files:
            return "The lexicon has no stems to check."
        return ResultRows(self.workbench.display_path, words, False).for_files(self.report.files)


class ResultsPage(OutcomesPage):
    title = "Results"
    finished = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Test results", _MARK)
        self._run_with = NONE_DISABLED
        self._started = False
        self._accept = push_button("Accept as Expected", self.accept)
        self._accept.setToolTip("Change the test file so that it expects what the grammar gives now")
        self._only_failures = _check_box("Only failures", False, lambda _: self.update_rows())
        self._only_failures.setToolTip("Show only new failures, and known failures that now pass")
        self._rerun = _check_box("Rerun after each edit", workbench.settings.get(_RERUN_KEY, True), self._set_rerun)
        buttons = [push_button("Run", self.run), self._accept, self.mark_button]
        self.set_controls(buttons, [self._only_failures, self._rerun])
        self.tree.row_changed.connect(lambda: self._accept.setEnabled(self.subject.acceptable is not None))
        self.engine.grammar_changed.connect(self._follow_grammar)
        self.switches.changed.connect(self._run_again)
        self.marks_changed.connect(self._run_again)
        self.engine.project_changed.connect(self._forget_run)

    def set_report(self, report: RunReport) -> None:
        super().set_report(report)
        score, errors = report.score, sum(file.new_errors for file in report.files)
        self.workbench.show_test_count(score.passed, score.total + errors, self._run_with, report.new_failures)

    def run(self) -> None:
        if self.engine.project:
            self._started = True
            self.start_run("tests", RunScope.TESTS, "Running the tests", partial(self._set_results, self.switches.off))

    def accept(self) -> None:
        failure = self.subject.acceptable
        if failure and self.switches.confirm_recording(self, "Accept as Expected", self._run_with):
            request = self.switches.call("", case_editing.accept_outcome, self.editor_state(), failure)
            request.then(partial(self.apply_changes, "The test was changed"))

    def rows(self, words: str) -> LazyRows | str:
        if self.report is None:
            return "Running the tests…" if self.is_busy else _NOT_RUN
        files, only_failures = self.report.files, self._only_failures.isChecked()
        rows = ResultRows(self.workbench.display_path, words, only_failures).for_files(files)
        if files and only_failures and not (rows.size or words):
            return (
                "Every test passes." if all(file.verdict is Verdict.PASSED for file in files) else "Nothing new fails."
            )
        return rows if files else NO_TESTS

    def fill_menu(self, menu: QMenu, chosen: TreeRow) -> None:
        super().fill_menu(menu, chosen)
        if self.subject.acceptable:
            menu.addAction("Accept as Expected", self.accept)
        if self.subject.written:
            menu.addAction("Delete Test…", self.delete)

    def delete(self) -> None:
        if case := self.subject.written:
            request = self.engine.call("", case_editing.delete_test, self.editor_state(), case)
            request.then(lambda found: self.apply_changes("The test was deleted", found[:1], found[1]))

    def apply_changes(self, done: str, changes: Sequence[TextChange], remark: str = "") -> None:
        """Makes all the changes to test files in the editor, or none. `done` begins the status bar's message."""
        workbench = self.workbench
        edits = tuple(edit for each in changes for edit in edits_between(each.path, each.before, each.after))

        def finish() -> None:
            workbench.open(changes[-1].span)
            name = workbench.display_path(changes[-1].path)
            workbench.show_message(f"{done} in {name}. Save the file to keep it, or undo it there.", "success")

        if edits:
            preview_then_apply(workbench, EditSet(done, edits), finish, remark=remark)
        else:
            workbench.show_message("The tests already say that.")

    def _set_rerun(self, rerun: bool) -> None:
        self.workbench.settings.set(_RERUN_KEY, rerun)
        if rerun:
            self._run_again()

    def _run_again(self) -> None:
        if self._started and self.engine.good_report:
            self.run()

    def _forget_run(self) -> None:
        self._started = False

    def _follow_grammar(self) -> None:
        """A target that does not compile leaves no results, so the next one that does is always tested."""
        if self._rerun.isChecked() or self.is_busy or self.report is None:
            self._run_again()
        else:
            self.warn("The project has been edited since this run. Choose Run to bring it up to date.")

    def _set_results(self, off: DisabledRules, report: RunReport) -> None:
        self._run_with = off
        self.set_report(report)
        self.finished.emit()


def _check_box(text: str, checked: bool, slot: Callable[[bool], object]) -> QCheckBox:
    box = with_accessible_name(QCheckBox(text), text)
    box.setChecked(checked)
    box.toggled.connect(slot)
    return box


def show_repairs_of(row: TreeRow, workbench: Workbench) -> None:
    """Does nothing unless the row is a failing case, or one of its wrong forms."""
    if row.query and isinstance(row.subject, RowSubject) and row.subject.is_missing is not None:
        workbench.show_repairs(row.query, is_wanted=row.subject.is_missing)
