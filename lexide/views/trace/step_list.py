"""The list of what happens to the word: entries, flags, steps, rules and the word grammar's verdict."""

import difflib
import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem, QWidget

from lexide.engine.base.diagnostics import Span, counted
from lexide.engine.runtime.lookup.plain import symbols_to_text
from lexide.engine.services.testing.letter_diff import DiffRanges
from lexide.engine.services.trace.debugger import Breakpoint, TracePosition
from lexide.engine.services.trace.model import (
    FilterTrace,
    FlagStep,
    LexiconTrace,
    RulesTrace,
    StageTrace,
    TransducerTrace,
)
from lexide.engine.services.trace.plain_text import format_flag_result
from lexide.views.common.marked_text import MARKS_ROLE, MarkedTextDelegate, TextKind
from lexide.workbench.item_views import on_item_chosen, tree_widget
from lexide.workbench.layouts import column_layout
from lexide.workbench.message_text import message_tooltip
from lexide.workbench.theme import Theme, Tone
from lexide.workbench.widgets import plain_tooltip

_ROW_ROLE = Qt.ItemDataRole.UserRole
_PADDING, _MIN_WIDTH = 12, 60


@dataclass(frozen=True, slots=True)
class StepListRow:
    """What a row stands for."""

    position: TracePosition
    span: Span
    icon: str = "subdirectory-arrow-right"
    breakpoint: Breakpoint | None = None
    fails: bool = False


@dataclass(frozen=True, slots=True)
class _Marks:
    marks: DiffRanges
    tone: Tone = "warning"


def _marks(symbols: Sequence[str], ranges: Sequence[tuple[int, int]]) -> _Marks:
    """Converts ranges of symbols to ranges of the characters that show them."""
    ends = [0, *itertools.accumulate(len(symbols_to_text([symbol])) for symbol in symbols)]
    return _Marks(tuple((ends[start], ends[end]) for start, end in ranges))


def _changes(before: Sequence[str], after: Sequence[str]) -> tuple[_Marks, _Marks]:
    edits = difflib.SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    changed = [edit for edit in edits if edit[0] != "equal"]
    in_before = _marks(before, [(start, end) for _, start, end, _, _ in changed])
    return in_before, _marks(after, [(start, end) for _, _, _, start, end in changed])


def _is_idle_step(part: StageTrace) -> bool:
    return isinstance(part, TransducerTrace) and part.is_idle


class StepList(QWidget):
    picked = Signal(object)
    """A `StepListRow`, clicked or activated."""

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__(accessibleName=f"{name} area")
        self._theme = theme
        self._items: list[QTreeWidgetItem] = []
        self._fold: QTreeWidgetItem | None = None  # the row under which new rows go
        self._with_idle, self._widths = False, [0, 0, 0]
        self.view = tree_widget(name, columns=3)
        self.view.setItemDelegate(MarkedTextDelegate(theme, self, TextKind.MESSAGE, TextKind.MESSAGE))
        self.view.setAllColumnsShowFocus(True)
        self.view.setStyleSheet("QTreeView::item { padding: 0; }")
        self.view.setRootIsDecorated(False)
        self.view.setExpandsOnDoubleClick(False)
        self.view.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.header().setStretchLastSection(True)
        on_item_chosen(self.view, self._pick)
        self.view.itemClicked.connect(lambda item: item.setExpanded(not item.isExpanded()))
        self.view.itemActivated.connect(self.view.expandItem)
        for signal in (self.view.itemExpanded, self.view.itemCollapsed):
            signal.connect(self._follow_fold)
        column_layout(self, self.view)

    @property
    def current(self) -> StepListRow | None:
        return next((item.data(0, _ROW_ROLE) for item in self.view.selectedItems()), None)

    def show_parts(self, numbered: Sequence[tuple[int, StageTrace]], with_idle: bool) -> None:
        """Lists the stages. Unless they are asked for, idle steps fold into a row and idle flags are left out."""
        self.view.clear()
        self._items, self._with_idle = [], with_idle
        for is_idle, group in itertools.groupby(numbered, lambda each: _is_idle_step(each[1])):
            run = list(group)
            self._fold = self._add_fold(len(run)) if is_idle and not with_idle else None
            for at, part in run:
                self._add_part(at, part)
        self._widths = [self._width_of(at) for at in range(3)]
        self._share_width()

    def _add_fold(self, count: int) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.view, [f"{counted(count, 'step changes', 'steps change')} nothing"])
        item.setFirstColumnSpanned(True)
        item.setForeground(0, self._theme.colours.muted)
        item.setIcon(0, self._theme.icon("chevron-right", "muted"))
        return item

    def _follow_fold(self, item: QTreeWidgetItem) -> None:
        item.setIcon(0, self._theme.icon("chevron-down" if item.isExpanded() else "chevron-right", "muted"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _width_of(self, at: int) -> int:
        shown = (item for item in self._items if not item.isFirstColumnSpanned())
        widths = (QFontMetrics(item.font(at)).horizontalAdvance(item.text(at)) for item in shown)
        lead = 0 if at else 2 * _PADDING
        return lead + max(widths, default=0) + _PADDING

    def _share_width(self) -> None:
        """Sizes the columns: the forms first, then the names, which keep a third. The last has what is left."""
        room = self.width() - self.view.verticalScrollBar().sizeHint().width()
        names, forms, rest = self._widths
        names = min(names, max(room - forms, room // 3))
        for at, width in enumerate((names, min(forms, room - names), 0)):
            self.view.setColumnWidth(at, width)
        self.view.setColumnHidden(2, room - names - forms < min(rest, _MIN_WIDTH))

    def show_breakpoints(self, breakpoints: Collection[Breakpoint]) -> None:
        for item in self._items:
            row: StepListRow = item.data(0, _ROW_ROLE)
            if row.breakpoint in breakpoints:
                item.setIcon(0, self._theme.icon("circle", "error"))
            else:
                item.setIcon(0, self._theme.icon(row.icon, "error" if row.fails else "muted"))

    def select_position(self, position: TracePosition) -> None:
        """Selects the row for a position. All the columns of a rule grid share one row."""
        self.view.clearSelection()
        for item in self._items:
            if item.data(0, _ROW_ROLE).position in (position, TracePosition(position.part)):
                self.view.setCurrentItem(item)
                return

    def _pick(self, item: QTreeWidgetItem) -> None:
        if row := item.data(0, _ROW_ROLE):
            self.picked.emit(row)

    def _add_part(self, at: int, part: StageTrace) -> None:
        fails, here = part.fault is not None, TracePosition(at)
        if isinstance(part, LexiconTrace):
            self._add_lexicon(at, part)
        elif isinstance(part, RulesTrace):
            row = StepListRow(here, part.span, "table", None, fails)
            self._add_change(row, part.name, part.upper, part.lower)
        elif isinstance(part, FilterTrace):
            row = StepListRow(here, part.span, "file-tree", Breakpoint(part.name), fails)
            self._add(row, part.name, "rejects" if fails else "accepts", "")
            for objection in part.objections:
                self._add(StepListRow(here, objection.span), objection.message, "", "").setFirstColumnSpanned(True)
        elif part.is_removed:
            row = StepListRow(here, part.span, "filter-remove-outline", Breakpoint(part.name), fails)
            self._add(row, part.name, "(removed)", f"← {symbols_to_text(part.upper)}")
        else:
            row = StepListRow(here, part.span, "arrow-down", Breakpoint(part.name), fails)
            self._add_change(row, part.name, part.upper, part.lower)
            if part.needed is not None:
                item = self._add(StepListRow(here, part.span, fails=True), "needed", symbols_to_text(part.needed), "")
                item.setData(1, MARKS_ROLE, _changes(part.lower or (), part.needed)[1])
            self._add_flags(here, part.span, part.flags)

    def _add_lexicon(self, at: int, part: LexiconTrace) -> None:
        for use in part.patterns:
            row = StepListRow(TracePosition(at, 0), use.span, "format-list-bulleted")
            item = self._add(row, use.pattern, " · ".join(use.slots) or use.text, "")
            item.setFont(1, self.font())
            item.setToolTip(1, plain_tooltip(use.text))
        for number, entry in enumerate(part.entries):
            if part.patterns and not number:  # the link from the root is the first of those lines
                continue
            position, breakpoint = TracePosition(at, number), Breakpoint(entry.sublexicon_label, True)
            row = StepListRow(position, entry.span, "book-open-variant", breakpoint, bool(entry.problem))
            onward = f"→ {entry.continuation_label}"
            text = f"{entry.form_label}  ({entry.problem})".strip() if entry.problem else entry.form_label
            item = self._add(row, entry.sublexicon_label, text, f"{entry.gloss}  {onward}".strip())
            if entry.is_link and not entry.problem:
                item.setForeground(0, self._theme.colours.muted)
            self._add_flags(row.position, entry.span, entry.flags)

    def _add_flags(self, owner: TracePosition, span: Span, flags: Sequence[FlagStep]) -> None:
        for number, step in enumerate(flags):
            row = StepListRow(owner._replace(flag=number), span, "flag-outline", None, not step.passed)
            if self._with_idle or not step.is_idle:
                self._add(row, "", step.flag, format_flag_result(step))

    def _add_change(self, row: StepListRow, name: str, upper: Sequence[str], lower: Sequence[str] | None) -> None:
        if lower is None or lower == upper:
            item = self._add(row, name, "(nothing)" if lower is None else symbols_to_text(lower), "")
            if not row.fails:
                for at in range(2):
                    item.setForeground(at, self._theme.colours.muted)
            return
        item = self._add(row, name, symbols_to_text(lower), f"← {symbols_to_text(upper)}")
        before, after = _changes(["← ", *upper], ["← ", *lower])[0], _changes(upper, lower)[1]
        item.setData(1, MARKS_ROLE, after)
        item.setData(2, MARKS_ROLE, _Marks(tuple(mark for mark in before.marks if mark[0] < mark[1])))

    def _add(self, row: StepListRow, *texts: str) -> QTreeWidgetItem:
        colours, item = self._theme.colours, QTreeWidgetItem(self._fold or self.view, texts)
        item.setData(0, _ROW_ROLE, row)
        item.setFirstColumnSpanned(self._fold is not None)  # an idle step needs its whole name more than its form
        item.setIcon(0, self._theme.icon(row.icon))
        text_colours: list[QColor] = [colours.error] * 3 if row.fails else [colours.text, colours.text, colours.muted]
        for at, colour in enumerate(text_colours):
            item.setForeground(at, colour)
            item.setToolTip(at, message_tooltip("   ".join(filter(None, texts))))
            if at:
                item.setFont(at, self._theme.font)
        self._items.append(item)
        return item
