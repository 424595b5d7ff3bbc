"""The table of what a run found: its candidates, or the words that gave none."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableView

from lexide.engine.harvest.values import JOINER, Candidate, Harvest
from lexide.views.extract.tables import LEFT, RIGHT, Index, PlainTable, Role, TextModel
from lexide.window.theme import Theme

_CANDIDATE_HEADINGS = ("Candidate", "Rule", "Frequency", "Evidence")
_MISS_HEADINGS = ("Word", "Frequency")
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TICKABLE = _FLAGS | Qt.ItemFlag.ItemIsUserCheckable


class Findings(TextModel):
    """`order` has, for each row, its place in the harvest's columns."""

    ticks_changed = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.harvest = Harvest()
        self.shows_misses = False
        self.order: list[int] = []
        self.ticks: set[int] = set()
        self.hidden = b""  # 1 for each place that is left out
        self.sought = ""
        self.sorting = "Frequency", True
        self.arrange()

    def take(self, harvest: Harvest) -> None:
        """A tick stays on a candidate that is found again."""
        old, new = self.harvest, harvest
        kept = {(old.heads[at], old.rule_names[old.rules[at]]) for at in self.ticks}
        keys = zip(new.heads, map(new.rule_names.__getitem__, new.rules), strict=True) if kept else ()
        self.harvest, self.hidden = harvest, b""
        self.ticks = {at for at, key in enumerate(keys) if key in kept}
        self.arrange()
        self.ticks_changed.emit()

    @property
    def words(self) -> list[str]:
        """For each place, the words that it rests on."""
        return self.harvest.misses if self.shows_misses else self.harvest.evidence

    def ticked(self) -> list[Candidate]:
        return [self.harvest.candidate(at) for at in sorted(self.ticks)]

    def tick(self, places: Iterable[int], is_ticked: bool) -> None:
        self.ticks = self.ticks.union(places) if is_ticked else self.ticks.difference(places)
        self.dataChanged.emit(self.index(0, 0), self.index(self.size - 1, 0))
        self.ticks_changed.emit()

    def arrange(self) -> None:
        """Applies `shows_misses`, `hidden`, `sought` and `sorting`."""
        harvest, sought, words = self.harvest, self.sought.casefold(), self.words
        self.beginResetModel()
        self.headings = _MISS_HEADINGS if self.shows_misses else _CANDIDATE_HEADINGS
        self.alignments = () if self.shows_misses else (LEFT, LEFT, RIGHT, LEFT)
        order: Iterable[int] = range(len(words))
        if self.hidden:
            order = itertools.filterfalse(self.hidden.__getitem__, order)
        if sought and self.shows_misses:
            order = [at for at in order if sought in words[at].casefold()]
        elif sought:
            heads, rules = harvest.heads, harvest.rules
            named = [name.casefold() == sought for name in harvest.rule_names]
            order = [
                at
                for at in order
                if named[rules[at]] or sought in (heads[at] + JOINER + words[at]).casefold()
            ]
        keys = self._keys()
        self.order = sorted(order, key=keys.__getitem__ if keys else None, reverse=self.sorting[1])
        self.size = len(self.order)
        self.endResetModel()

    def _keys(self) -> Sequence[int] | None:
        harvest, heading = self.harvest, self.sorting[0]
        if self.shows_misses:
            return harvest.miss_frequencies if heading == "Frequency" else None
        if heading == "Evidence":
            return [words.count(JOINER) for words in harvest.evidence]
        return {"Rule": harvest.rules, "Frequency": harvest.frequencies}.get(heading)

    def text(self, row: int, column: int) -> str:
        harvest, at = self.harvest, self.order[row]
        if self.shows_misses:
            return f"{harvest.miss_frequencies[at]:,} " if column else harvest.misses[at]
        head, _, rule, frequency, evidence, _ = harvest.candidate(at)
        return (head, harvest.rule_names[rule], f"{frequency:,} ", evidence.replace(JOINER, ", "))[column]

    def look(self, row: int, column: int, role: int) -> Any:
        if role == Role.CheckStateRole and column == 0 and not self.shows_misses:
            return Qt.CheckState.Checked if self.order[row] in self.ticks else Qt.CheckState.Unchecked
        if role == Role.ForegroundRole and column:
            return self._theme.colours.muted
        return self._theme.font if role == Role.FontRole and column in (0, 3) else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS if self.shows_misses or index.column() else _TICKABLE

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.tick([self.order[index.row()]], Qt.CheckState(value) is Qt.CheckState.Checked)
        return True


class FindingsTable(PlainTable):
    """Space ticks the selected rows. The current row stays current when the rows are arranged anew."""

    chosen = Signal()

    def __init__(self, theme: Theme) -> None:
        self.findings = Findings(theme)
        super().__init__("Candidates", self.findings)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self._is_arranging = False
        header = self.horizontalHeader()
        header.setSelectionModel(QItemSelectionModel(self.findings, self))  # or it tests every selected row
        header.setSortIndicatorShown(True)
        header.sectionClicked.connect(self.sort_by)
        self.selectionModel().currentRowChanged.connect(self._note_choice)
        self.show_misses(False)

    @property
    def place(self) -> int | None:
        index = self.currentIndex()
        return self.findings.order[index.row()] if index.isValid() else None

    def show_misses(self, shows_misses: bool) -> None:
        findings = self.findings
        findings.shows_misses, findings.hidden, findings.sorting = shows_misses, b"", ("Frequency", True)
        self.selectionModel().clear()
        self.arrange()
        self.set_widths(*((24, 12) if shows_misses else (18, 9, 12)))

    def sort_by(self, column: int) -> None:
        heading, (before, is_falling) = self.findings.headings[column], self.findings.sorting
        self.findings.sorting = (
            heading,
            not is_falling if heading == before else heading in _CANDIDATE_HEADINGS[2:],
        )
        self.arrange()

    def arrange(self) -> None:
        findings, place = self.findings, self.place
        findings.arrange()
        heading, is_falling = findings.sorting
        order = Qt.SortOrder.DescendingOrder if is_falling else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(findings.headings.index(heading), order)
        if place is not None and place in findings.order:
            self._is_arranging = True
            self.selectRow(findings.order.index(place))
            self._is_arranging = False
        elif place is not None:
            self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Space or self.findings.shows_misses:
            super().keyPressEvent(event)
            return
        places = [self.findings.order[row] for row in self.selected_rows()]
        self.findings.tick(places, not self.findings.ticks.issuperset(places))

    def _note_choice(self) -> None:
        if not self._is_arranging:
            self.chosen.emit()
