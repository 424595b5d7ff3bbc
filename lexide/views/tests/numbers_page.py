"""Number names checked over a range: a page of the Tests panel, for grammars that name numbers."""

from collections.abc import Sequence

from PySide6.QtCore import QRegularExpression
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QComboBox, QHeaderView, QLineEdit

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.model.cases import Mode
from lexide.engine.services.testing.number_names import (
    MOST_NUMBERS,
    WHOLE_GRAMMAR,
    NumberCheck,
    NumberProblem,
    check_numbers,
)
from lexide.engine.worker.calls import PROGRESS
from lexide.views.common.paged_panel import PanelPage
from lexide.views.common.row_tree import LazyRows, TreeRow
from lexide.workbench.labels import plain_label
from lexide.workbench.widgets import line_input, push_button

_FIELD_WIDTH = 96
_BAD_RANGE = "Type the first and the last number to check. The first must not be the larger."
_CUT_SHORT = f"Only the beginning was checked. A check stops at {MOST_NUMBERS:,} numbers, or many thousand faults."


class NumbersPage(PanelPage):
    title = "Numbers"
    help_topic = "lextools.md#numbers"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Number names", ("Number", "Names"))
        header = self.tree.header()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        header.resizeSection(0, 2 * _FIELD_WIDTH)
        header.setStretchLastSection(True)
        self._check: NumberCheck | None = None
        self._source = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._source.setAccessibleName("Stage that names numbers")
        self._source.activated.connect(self.refresh)
        self._first, self._last = self._field("First number", "0"), self._field("Last number", "9999")
        between, run = plain_label("Range label", "to"), push_button("Check", self.refresh)
        self.set_controls([self._source, self._first, between, self._last, run])

    def set_sources(self, sources: Sequence[str]) -> None:
        chosen = self._source.currentText()
        self._source.clear()
        self._source.addItems(sources)
        self._source.setCurrentText(chosen)
        self._source.setVisible(tuple(sources) != (WHOLE_GRAMMAR,))

    def clear(self) -> None:
        self._check = None
        super().clear()

    def refresh(self) -> None:
        if not self._source.count():
            return
        ends = [int(field.text().replace(",", "") or -1) for field in (self._first, self._last)]
        if not 0 <= ends[0] <= ends[1]:
            self.warn(_BAD_RANGE)
            return
        source = self._source.currentText()
        request = self.switches.call("tests/numbers", check_numbers, PROGRESS, source, *ends)
        self.track_request(request, "Checking number names", self._set_check)

    def rows(self, words: str) -> LazyRows | str:
        if self._check is None:
            return "Naming the numbers…" if self.is_busy else "Choose a range of numbers, and press Check."
        if not self._check.problems:
            return f"Each of the {self._check.checked:,} numbers has exactly one name."
        found = [each for each in self._check.problems if words in " ".join([*each[:2], *each.names]).casefold()]
        is_whole = self._source.currentText() == WHOLE_GRAMMAR
        return LazyRows(len(found), lambda at: _row(found[at], is_whole))

    def _field(self, name: str, text: str) -> QLineEdit:
        field = line_input(name, text)
        field.setValidator(QRegularExpressionValidator(QRegularExpression("[0-9,]{0,32}"), field))
        field.setFixedWidth(_FIELD_WIDTH)
        field.returnPressed.connect(self.refresh)
        return field

    def _set_check(self, check: NumberCheck) -> None:
        self._check = check
        self.summary.setText(str(check))
        self.warn("" if check.is_complete else _CUT_SHORT)


def _row(problem: NumberProblem, can_be_looked_up: bool) -> TreeRow:
    first, last, size, names, cut_short = problem
    several = f"{len(names)}{' or more' if cut_short else ''} names:  {',  '.join(names)}"
    cells = (first if size == 1 else f"{first} to {last}", several if names else "no name")
    query = WordQuery(first, Mode.GENERATE) if can_be_looked_up else None
    icon = "alert-outline" if names else "close-circle-outline"
    return TreeRow(first, cells, icon, "warning" if names else "error", query=query, panel="Word" if query else "")
