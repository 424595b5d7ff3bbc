"""The failing tests, grouped by the repair or the cause that they share."""

import itertools
from dataclasses import replace
from functools import partial
from typing import cast

from PySide6.QtWidgets import QMenu, QVBoxLayout

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import counted
from lexide.engine.services.testing.report import FileReport, GroupReport, RunReport
from lexide.engine.worker.repair_jobs import NumberedGroup, PickledFailures, failure_groups
from lexide.views.common.paged_panel import PanelPage
from lexide.views.common.repair_details import RepairDetails, repair_icon
from lexide.views.common.row_tree import LazyRows, TreeRow
from lexide.views.tests.result_rows import RowSubject, case_row, file_and_line
from lexide.views.tests.results_page import NO_TESTS, ResultsPage, show_repairs_of
from lexide.workbench.labels import set_label
from lexide.workbench.layouts import split_panes
from lexide.workbench.trial_client import TrialSearch
from lexide.workbench.widgets import push_button, with_accessible_name

_Failure = tuple[FileReport, GroupReport, int]  # with the number of the outcome in its group


class CausesPage(PanelPage):
    """Groups the new failures of the Results page. Each group takes a search, so that starts only when this is seen."""

    title = "By Cause"
    help_topic = "repairing.md#one-mistake-many-failing-tests"

    def __init__(self, workbench: Workbench, results: ResultsPage) -> None:
        super().__init__(workbench, "Failures by cause", ("Repair or cause", "Failing", "Line"))
        self._results = results
        self._report: RunReport | None = None  # the one that the failures are from
        self._failures: list[_Failure] = []
        self._earlier: list[NumberedGroup] = []  # from the searches before the present one
        self._asked: tuple[int, ...] = ()  # the failures that the present search was given
        self._search: TrialSearch[list[NumberedGroup]] = TrialSearch(workbench.trial_worker("failure groups"))
        self._details = RepairDetails("common repair", workbench)
        self._stop = with_accessible_name(push_button("Stop", partial(self._search.stop, "")), "Stop grouping")
        self._go_on = push_button("Examine the Rest", self._examine_rest)
        self.set_controls([], [self._stop, self._go_on])
        self.tree.fit_columns(0, 76, 110)
        self.body = split_panes("Groups and their repairs", {self.tree: 560, self._details: 400})
        layout = cast(QVBoxLayout, self.layout())
        layout.insertWidget(0, self._details.applied_banner)
        layout.addWidget(self.body, 1)
        self.tree.row_changed.connect(self._follow_row)
        self._search.changed.connect(self._follow_search)
        self.engine.reported.connect(self.update_rows)
        results.report_changed.connect(self._follow_results)

    def refresh(self) -> None:
        if self._results.current_report is None and not (self._results.is_busy or self.engine.stale):
            self._results.run()
        elif not self._search.is_started:
            self._start()

    def clear(self) -> None:
        self._forget()
        super().clear()

    def rows(self, words: str) -> LazyRows | str:
        if self.engine.stale and not self.engine.compiling:
            return "Failures can be grouped once the grammar has no errors. See the Problems panel."
        if self.switches.off:
            return "Failures can be grouped once all rules are switched on."
        if self._report is None or self.engine.stale:
            is_coming = self._results.is_busy or self.engine.compiling
            return "Running the tests…" if is_coming else "Choose Test > Run All Tests (F5) to find the failures."
        if not self._failures:
            return "No test newly fails." if self._report.files else NO_TESTS
        found, rest = self._groups()
        groups = [*found, NumberedGroup(rest, None, None, is_examined=False)]
        return LazyRows.of([row for group in groups if (row := self._group_row(group, words))])

    def fill_menu(self, menu: QMenu, chosen: TreeRow) -> None:
        super().fill_menu(menu, chosen)
        if self._details.repair:
            menu.addAction("Apply the Repair", self._details.apply)
        if query_row := self._first_case(chosen):
            menu.addAction("Find More Repairs", partial(show_repairs_of, query_row, self.workbench))

    def _first_case(self, row: TreeRow) -> TreeRow | None:
        case = row.children.row_at(0) if isinstance(row.subject, NumberedGroup) else row
        return case if isinstance(case.subject, RowSubject) and case.subject.is_missing is not None else None

    def _forget(self) -> None:
        self._report, self._failures, self._earlier, self._asked = None, [], [], ()
        self._search.reset()

    def _follow_search(self) -> None:
        if not self._search.is_started:  # a text has changed, which outdates the earlier repairs too
            self._earlier = []
        self._show()

    def _follow_results(self) -> None:
        self._forget()
        self.outdated = True
        self._show()

    def _start(self) -> None:
        self._forget()
        report = self._report = self._results.current_report
        groups = [(file, group) for file in (report.files if report else ()) for group in file.groups]
        self._failures = [(file, group, at) for file, group in groups for at in range(group.score.failed)]
        self._asked = tuple(range(len(self._failures)))
        self._examine_rest()

    def _examine_rest(self) -> None:
        self._earlier, self._asked = self._groups()
        self._search.result = None
        if self._asked and not self.switches.off:
            failures = (self._failures[number] for number in self._asked)
            runs = (list(run) for _, run in itertools.groupby(failures, lambda each: id(each[0])))
            pickled = [_pickled(run) for run in runs]
            self._search.start(failure_groups, pickled)
        else:
            self._show()

    def _groups(self) -> tuple[list[NumberedGroup], tuple[int, ...]]:
        """Returns the groups of the examined failures, the largest explained first, and the numbers of the others."""
        if self._search.result is None:
            return self._earlier, self._asked
        new = [each._replace(numbers=tuple(self._asked[at] for at in each.numbers)) for each in self._search.result]
        rest = () if new[-1].is_examined else new.pop().numbers
        groups = sorted([*self._earlier, *new], key=lambda group: -len(group.numbers))
        unexplained = tuple(at for group in groups if not _is_explained(group) for at in group.numbers)
        return [
            *filter(_is_explained, groups),
            *([NumberedGroup(unexplained, None, None)] if unexplained else []),
        ], rest

    def _show(self) -> None:
        """Keeps the largest group selected, until the user turns to the list or to its repair."""
        search, (found, rest), tree = self._search, self._groups(), self.tree
        unexplained = sum(len(group.numbers) for group in found if not _is_explained(group))
        left = (unexplained, "not explained"), (len(rest), "not examined")
        outcome = "".join(f"; {count:,} {what}" for count, what in left if count)
        state = " so far, still looking…" if search.is_running else f"{outcome}."
        summary = (
            f"{counted(len(self._failures), 'failing case')}, {counted(sum(map(_is_explained, found)), 'cause')}{state}"
        )
        set_label(self.summary, summary if search.is_started else "", "text")
        self._stop.setVisible(search.is_running)
        self._go_on.setVisible(bool(rest) and search.is_started and not search.is_running)
        index = tree.currentIndex()
        is_attended = index.row() > 0 or index.parent().isValid() or (self._details.repair and self.body.underMouse())
        self.warn(search.interruption)
        self.update_rows()
        if not is_attended:
            tree.setCurrentIndex(tree.model().index(0, 0))

    def _group_row(self, group: NumberedGroup, words: str) -> TreeRow | None:
        numbers, repair, cause, is_examined = group
        if repair:
            row = TreeRow(repair.edits, (repair.title,), *repair_icon(repair), span=repair.span)
        elif cause:
            row = TreeRow(cause.span, (cause.sentence,), "close-circle", "error", span=cause.span)
        elif not is_examined:
            row = TreeRow("unexamined", ("Not examined yet",), "timer-sand")
        else:
            row = TreeRow(None, ("No cause has been found",), "help-circle-outline")
        failures = self._failures
        if words not in row.cells[0].casefold():
            numbers = tuple(at for at in numbers if words in _search_text(failures[at]))
        cells = row.cells[0], counted(len(numbers), "case"), file_and_line(row.span) if row.span else ""
        children = LazyRows(len(numbers), lambda at: _case_row(failures[numbers[at]]))
        return replace(row, cells=cells, children=children, subject=group) if numbers else None

    def _follow_row(self) -> None:
        """Shows the repair of the group that the current row is in."""
        row = self.tree.current_top_row
        group = row.subject if row else None
        self._details.show_repair(group.repair if isinstance(group, NumberedGroup) else None)


def _is_explained(group: NumberedGroup) -> bool:
    return bool(group.repair or group.cause)


def _pickled(failures: list[_Failure]) -> PickledFailures:
    suite = failures[0][0].suite
    return PickledFailures(suite.path, suite.title, [group.pickled[at] for _, group, at in failures])


def _search_text(failure: _Failure) -> str:
    _, group, number = failure
    return group.search_texts[number]


def _case_row(failure: _Failure) -> TreeRow:
    file, group, number = failure
    row = case_row(file, group.outcome(number))
    return _in_three_columns(
        replace(row, key=(row.key, row.span), expanded=False, cells=(row.cells[0], "", "", row.cells[3]))
    )


def _in_three_columns(row: TreeRow) -> TreeRow:
    size, row_at = row.children
    children = LazyRows(size, lambda at: _in_three_columns(row_at(at)))
    return replace(row, cells=(*row.cells[:2], row.cells[3]), children=children)
