"""The Tests panel, and its commands."""

from collections.abc import Callable
from functools import partial

from lexide.engine.model.cases import NewTest
from lexide.engine.numerals import number_sources
from lexide.engine.testing import writing
from lexide.engine.testing.drafts import TextChange
from lexide.views.numbers import NumbersPage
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
        numbers = NumbersPage(workbench)
        super().__init__(workbench, results, coverage, lists, numbers)
        self._results = results
        results.failures_counted.connect(lambda count: self.set_badge(f"{count:,}" * bool(count)))
        add = partial(workbench.add_action, Menu.GRAMMAR)
        run = partial(self._do, results, results.run)
        add("Run All &Tests", run, shortcut="F5; Ctrl+Shift+T", icon="flask-outline", toolbar=True)
        add("Add &Word as Test", self._add_word, shortcut="Ctrl+T")
        add("Measure Co&verage of a Text…", partial(self._do, coverage, coverage.choose))
        add("Run a &List File…", partial(self._do, lists, lists.choose))
        self._numbers = numbers
        self._numbers_action = add("Check &Number Names", partial(self._do, numbers, numbers.refresh))
        self._offer_numbers(())
        self.engine.project_changed.connect(partial(self._offer_numbers, ()))
        self.engine.grammar_changed.connect(self._look_for_numbers)

    def present(self, subject: object) -> None:
        """Takes a test to write, or a list of them. The sender has seen to `allows_recording`."""
        tests = subject if isinstance(subject, list) else [subject]
        if all(isinstance(test, NewTest) for test in tests):
            self.workbench.switches.ask("", writing.add_test, self._results.desk(), *tests).then(self._apply)

    def _do(self, page: Page, command: Callable[[], None]) -> None:
        if self.engine.project is None:
            self.workbench.show_message("Open a project first.", "warning")
            return
        self.show_page(page)
        command()

    def _look_for_numbers(self) -> None:
        self.engine.ask("tests/number sources", number_sources).then(self._offer_numbers)

    def _offer_numbers(self, sources: tuple[str, ...]) -> None:
        self._numbers.offer(sources)
        self._numbers_action.setVisible(bool(sources))
        self.set_page_offered(self._numbers, bool(sources))

    def _add_word(self) -> None:
        query, switches = self.workbench.query, self.workbench.switches
        if self.engine.project is None or not query.text.strip():
            self.workbench.show_message("Type a word in the Word panel first.", "warning")
        elif query.stage:
            self.workbench.show_message(
                "A new test runs the whole grammar. Choose Use All Stages first.", "warning"
            )
        elif switches.allows_recording(self, "Add Word as Test"):
            desk = self._results.desk()
            switches.ask("", writing.add_word, desk, query.mode, query.text.strip()).then(self._apply)

    def _apply(self, changes: tuple[TextChange, ...]) -> None:
        apply_changes(self.workbench, changes, "The test is now")
