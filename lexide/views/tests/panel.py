"""The Tests panel, and its commands."""

from collections.abc import Callable
from functools import partial

from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.model.cases import NewTest
from lexide.engine.services.testing import case_editing
from lexide.engine.services.testing.number_names import number_sources
from lexide.engine.services.testing.report import RunScope
from lexide.engine.services.testing.suite_drafts import TextChange
from lexide.views.common.paged_panel import PagedPanel, PanelPage
from lexide.views.tests.causes_page import CausesPage
from lexide.views.tests.list_page import ListFilePage
from lexide.views.tests.numbers_page import NumbersPage
from lexide.views.tests.results_page import LemmasPage, ResultsPage


class TestsPanel(PagedPanel):
    title = "Tests"
    help_topic = "testing.md"

    def __init__(self, workbench: Workbench) -> None:
        results, lists = ResultsPage(workbench), ListFilePage(workbench)
        lemmas, numbers = LemmasPage(workbench), NumbersPage(workbench)
        causes = CausesPage(workbench, results)
        super().__init__(workbench, results, causes, lemmas, lists, numbers)
        self._results, self._lemmas, self._wants_lemmas = results, lemmas, False
        results.failures_counted.connect(self._count_failures)
        lemmas.failures_counted.connect(self._count_failures)
        results.report_changed.connect(self._group_again)
        results.finished.connect(self._check_lemmas_of_the_build)
        add = partial(workbench.add_action, MenuName.TEST)
        run = partial(self._run_on_page, results, self._run_all)
        add("Run All &Tests", run, shortcut="F5; Ctrl+Shift+T", icon="flask-outline", toolbar=True)
        add("Group Failing Tests by Cause", partial(self._run_on_page, causes, self.invalidate))
        add("Check That Every Lemma &Generates", partial(self._run_on_page, lemmas, lemmas.refresh))
        add("Add &Word as Test", self._add_word, shortcut="Ctrl+T")
        add("Run a &List File…", partial(self._run_on_page, lists, lists.choose))
        self._numbers = numbers
        self._numbers_action = add("Check &Number Names", partial(self._run_on_page, numbers, numbers.refresh))
        self._set_number_sources(())
        self.engine.project_changed.connect(partial(self._set_number_sources, ()))
        self.engine.grammar_changed.connect(self._look_for_numbers)

    def present(self, subject: object) -> None:
        """Runs the tests, or writes one or a list of them. The sender has already called `confirm_recording`."""
        tests = subject if isinstance(subject, list) else [subject]
        if subject is RunScope.TESTS:
            self._results.run()
        elif all(isinstance(test, NewTest) for test in tests):
            state = self._results.editor_state()
            self.workbench.switches.call("", case_editing.add_test, state, *tests).then(self._apply)

    def _run_on_page(self, page: PanelPage, command: Callable[[], None]) -> None:
        if self.engine.project is None:
            self.workbench.show_message("Open a project first.", "warning")
            return
        self.show_page(page)
        command()

    def _group_again(self) -> None:
        if self._results.current_report:
            self.invalidate()

    def _run_all(self) -> None:
        self._wants_lemmas = True
        self._results.run()

    def _check_lemmas_of_the_build(self) -> None:
        """Only after Run All Tests, and not after each edit, since a large lexicon takes seconds."""
        report = self._results.report
        if self._wants_lemmas and self._lemmas.outdated and report and report.build_checks_lemmas:
            self._lemmas.check(RunScope.LEMMAS_OF_THE_BUILD)
        self._wants_lemmas = False

    def _count_failures(self) -> None:
        in_tests, in_lemmas = (page.report.new_failures if page.report else 0 for page in (self._results, self._lemmas))
        self.set_badge(f"{in_tests + in_lemmas:,}" if in_tests + in_lemmas else "")
        self.set_page_title(self._lemmas, f"Lemmas ({in_lemmas:,})" if in_lemmas else "Lemmas")

    def _look_for_numbers(self) -> None:
        self.engine.call("tests/number sources", number_sources).then(self._set_number_sources)

    def _set_number_sources(self, sources: tuple[str, ...]) -> None:
        self._numbers.set_sources(sources)
        self._numbers_action.setVisible(bool(sources))
        self.set_page_visible(self._numbers, bool(sources))

    def _add_word(self) -> None:
        query, switches = self.workbench.query, self.workbench.switches
        if self.engine.project is None or not query.text.strip():
            self.workbench.show_message("Type a word in the Word panel first.", "warning")
        elif query.stage:
            self.workbench.show_message("A new test runs the whole grammar. Choose Use All Stages first.", "warning")
        elif switches.confirm_recording(self, "Add Word as Test"):
            state = self._results.editor_state()
            switches.call("", case_editing.add_test_for_input, state, query.mode, query.text.strip()).then(self._apply)

    def _apply(self, changes: tuple[TextChange, ...]) -> None:
        self._results.apply_changes("The test is now", changes)
