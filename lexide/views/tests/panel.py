"""The Tests panel: every test's outcome, kept up to date as the grammar is edited."""

from PySide6.QtWidgets import QCheckBox

from lexide.engine.testing.report import FileReport, report_tests
from lexide.engine.testing.running import Score
from lexide.engine.worker.messages import Failure
from lexide.views.panel import Panel, Place
from lexide.views.row_tree import RowTree
from lexide.views.tests.rows import HEADINGS, ResultRows
from lexide.window.widgets import (
    ElidedLabel,
    column,
    line_input,
    placeholder,
    push_button,
    row,
    wrapped_label,
)
from lexide.window.workbench import Menu, Workbench

_NOT_RUN = "Choose Run All Tests (F6) to check the grammar against its tests."
_NO_TESTS = "The project has no tests yet."


class TestsPanel(Panel):
    title = "Tests"
    place = Place.BOTTOM

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._files: tuple[FileReport, ...] | None = None
        self._started = False
        self._banner = wrapped_label("Test warning")
        self._banner.setProperty("banner", "warning")
        self._summary = ElidedLabel("Test summary", tone="muted")
        self._filter = line_input("Filter the tests")
        self._filter.setFixedWidth(180)
        self._filter.textChanged.connect(self._list)
        self._rerun = QCheckBox("Rerun after each edit", checked=workbench.settings.get("tests/rerun", True))
        self._tree = RowTree("Test results", HEADINGS, workbench)
        self._notice = placeholder("Tests notice", _NOT_RUN)
        controls = row(
            "Test controls",
            push_button("Run", self.run),
            self._summary,
            self._rerun,
            self._filter,
            stretching=self._summary,
        )
        column(self, controls, self._banner, self._tree, self._notice).setStretchFactor(self._notice, 1)
        workbench.add_action(
            Menu.GRAMMAR, "Run All &Tests", self.run, shortcut="F6", icon="flask-outline", toolbar=True
        )
        self.engine.grammar_changed.connect(self._follow_grammar)
        self.clear()

    def clear(self) -> None:
        self._files, self._started = None, False
        self._tree.forget()
        self._banner.hide()
        self._list()

    def run(self) -> None:
        self.workbench.raise_panel(self.title)
        self._started = True
        self._start()

    def _follow_grammar(self) -> None:
        if self._started and self._rerun.isChecked():
            self._start()

    def _start(self) -> None:
        request = self.engine.ask_with_progress("tests", report_tests).then(self._accept, self._fail)
        self.workbench.watch_progress(request, "Running the tests")

    def _fail(self, failure: Failure) -> None:
        self._notice.setText(failure.message)

    def _accept(self, files: tuple[FileReport, ...]) -> None:
        self._files = files
        score = sum((file.score for file in files), Score())
        self._summary.setText(str(score))
        self.workbench.show_test_count(score.passed, score.total)
        self._list()

    def _list(self) -> None:
        rows = ResultRows(self.workbench.short_name, self._filter.text().casefold(), False).of(
            self._files or ()
        )
        self._tree.fill(rows)
        self._tree.setVisible(rows.size > 0)
        self._notice.setVisible(rows.size == 0)
        self._notice.setText(_NOT_RUN if self._files is None else _NO_TESTS)
