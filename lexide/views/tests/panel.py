"""The Tests panel, and its commands."""

from collections.abc import Callable
from functools import partial

from lexide.engine.model.cases import NewTest
from lexide.engine.testing import writing
from lexide.engine.testing.drafts import TextChange
from lexide.views.pages import Page, PagedPanel
from lexide.views.panel import Place
from lexide.views.tests.coverage import CoveragePage
from lexide.views.tests.editing import apply_changes
from lexide.views.tests.lists import ListPage
from lexide.views.tests.results import ResultsPage
from lexide.window.workbench import Menu, Workbench


class TestsPanel(PagedPanel):
    title = "Tests"
    place = Place.BOTTOM

    def __init__(self, workbench: Workbench) -> None:
        results, coverage, lists = ResultsPage(workbench), CoveragePage(workbench), ListPage(workbench)
        super().__init__(workbench, results, coverage, lists)
        self._results = results
        results.failures_counted.connect(lambda count: self.set_badge(f"{count:,}" * bool(count)))
        add = partial(workbench.add_action, Menu.GRAMMAR)
        run = partial(self._do, results, results.run)
        add("Run All &Tests", run, shortcut="F5; Ctrl+Shift+T", icon="flask-outline", toolbar=True)
        add("Add &Word as Test", self._add_word, shortcut="Ctrl+T")
        add("Measure Co&verage of a Text…", partial(self._do, coverage, coverage.choose))
        add("Run a &List File…", partial(self._do, lists, lists.choose))

    def present(self, subject: object) -> None:
        if isinstance(subject, NewTest):
            self.engine.ask("", writing.add_test, self._results.desk(), subject).then(self._apply)

    def _do(self, page: Page, command: Callable[[], None]) -> None:
        if self.engine.project is None:
            self.workbench.show_message("Open a project first.", "warning")
            return
        self.show_page(page)
        command()

    def _add_word(self) -> None:
        query = self.workbench.query
        if self.engine.project is None or not query.text.strip():
            self.workbench.show_message("Type a word in the Word panel first.", "warning")
            return
        desk = self._results.desk()
        self.engine.ask("", writing.add_word, desk, query.mode, query.text.strip()).then(self._apply)

    def _apply(self, changes: tuple[TextChange, ...]) -> None:
        apply_changes(self.workbench, changes, "The test is now")
