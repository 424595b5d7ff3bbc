"""The list of what happens to the word: entries, flags, steps, rules and the word grammar's verdict."""

import difflib
import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QTextCharFormat, QTextLayout
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidgetItem,
    QWidget,
)

from lexide.engine.base.counting import counted
from lexide.engine.base.diagnostics import Span
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.lexicon import END
from lexide.engine.tracing.model import FilterPart, FlagStep, LexiconPart, Part, RulesPart, StepPart
from lexide.engine.tracing.stepping import Breakpoint, Moment
from lexide.engine.tracing.text import flag_result
from lexide.views.trace.grid import Index
from lexide.window.theme import Theme
from lexide.window.widgets import column, plain_tip, tree

_LINE, _MARKS = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_MOST_WIDTH = 220


@dataclass(frozen=True, slots=True)
class Line:
    """What a row stands for."""

    moment: Moment
    span: Span
    icon: str = "subdirectory-arrow-right"
    breakpoint: Breakpoint | None = None
    fails: bool = False


@dataclass(frozen=True, slots=True)
class _Marks:
    """Stretches of a cell's text, in UTF-16 units, as start and length."""

    stretches: tuple[tuple[int, int], ...]


def _changes(before: Sequence[str], after: Sequence[str]) -> tuple[_Marks, _Marks]:
    edits = difflib.SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    marks = []
    for side, symbols in enumerate((before, after)):
        ends = [0, *itertools.accumulate(len(spelt([symbol]).encode("utf-16-le")) // 2 for symbol in symbols)]
        bounds = [(i1, i2) if side == 0 else (j1, j2) for tag, i1, i2, j1, j2 in edits if tag != "equal"]
        marks.append(_Marks(tuple((ends[start], ends[end] - ends[start]) for start, end in bounds)))
    return marks[0], marks[1]


class _Marker(QStyledItemDelegate):
    """Paints the changed letters of a form on a colour."""

    def __init__(self, theme: Theme, parent: QWidget) -> None:
        super().__init__(parent)
        self._theme = theme

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if (marks := index.data(_MARKS)) is None:
            super().paint(painter, option, index)
            return
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, self._theme.colours.accent_fill)
        layout = QTextLayout(index.data(), self._theme.font)
        layout.setFormats([self._range(*stretch) for stretch in marks.stretches])
        layout.beginLayout()
        layout.createLine()
        layout.endLayout()
        height = layout.lineAt(0).height()
        painter.save()
        painter.setClipRect(option.rect)
        painter.setPen(self._theme.colours.text)
        layout.draw(painter, QPointF(option.rect.left() + 3, option.rect.center().y() + 1 - height / 2))
        painter.restore()

    def _range(self, start: int, length: int) -> QTextLayout.FormatRange:
        look, stretch = QTextCharFormat(), QTextLayout.FormatRange()
        look.setBackground(self._theme.colours.warning_fill)
        look.setFontUnderline(True)
        stretch.start, stretch.length, stretch.format = start, length, look
        return stretch


class StepList(QWidget):
    picked = Signal(object)
    """A `Line`, clicked or activated."""

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self.setAccessibleName(f"{name} area")
        self._theme = theme
        self._items: list[QTreeWidgetItem] = []
        self.view = tree(name, columns=3)
        self.view.setItemDelegate(_Marker(theme, self))
        self.view.setAllColumnsShowFocus(True)
        self.view.setStyleSheet("QTreeView::item { padding: 0; }")
        self.view.setExpandsOnDoubleClick(False)
        self.view.header().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.view.header().setStretchLastSection(True)
        for signal in (self.view.itemClicked, self.view.itemActivated):
            signal.connect(self._pick)
        column(self, self.view)

    @property
    def current(self) -> Line | None:
        return next((item.data(0, _LINE) for item in self.view.selectedItems()), None)

    def show_parts(self, numbered: Sequence[tuple[int, Part]], unfolded: bool) -> None:
        """Steps in a row that change nothing go under one line."""
        self.view.clear()
        self._items = []
        top = self.view.invisibleRootItem()
        runs = itertools.groupby(numbered, lambda item: isinstance(item[1], StepPart) and item[1].is_idle)
        for is_idle, run in runs:
            parts, parent = list(run), top
            if is_idle:
                parent = QTreeWidgetItem(top, [f"no change in {counted(len(parts), 'step')}"])
                parent.setForeground(0, self._theme.colours.muted)
                parent.setFirstColumnSpanned(True)
                parent.setExpanded(unfolded)
            for at, part in parts:
                self._add_part(parent, at, part)
        self.view.setRootIsDecorated(any(item.parent() for item in self._items))
        has_changes = all(isinstance(part, StepPart) for _, part in numbered)
        for at in range(3):
            width = self.view.sizeHintForColumn(at) + 12
            self.view.setColumnWidth(at, width if at == 1 and has_changes else min(width, _MOST_WIDTH))

    def show_breakpoints(self, breakpoints: Collection[Breakpoint]) -> None:
        for item in self._items:
            line: Line = item.data(0, _LINE)
            if line.breakpoint in breakpoints:
                item.setIcon(0, self._theme.icon("circle", "error"))
            else:
                item.setIcon(0, self._theme.icon(line.icon, "error" if line.fails else "muted"))

    def point_at(self, moment: Moment) -> None:
        """All the columns of a grid have one line here."""
        self.view.clearSelection()
        for item in self._items:
            if item.data(0, _LINE).moment in (moment, Moment(moment.part)):
                self.view.setCurrentItem(item)
                return

    def _pick(self, item: QTreeWidgetItem) -> None:
        if line := item.data(0, _LINE):
            self.picked.emit(line)
        else:
            item.setExpanded(not item.isExpanded())

    def _add_part(self, parent: QTreeWidgetItem, at: int, part: Part) -> None:
        fails, here = part.fault is not None, Moment(at)
        if isinstance(part, LexiconPart):
            self._add_lexicon(parent, at, part)
        elif isinstance(part, RulesPart):
            line = Line(here, part.span, "table", None, fails)
            self._add_change(parent, line, part.name, part.upper, part.lower)
        elif isinstance(part, FilterPart):
            line = Line(here, part.span, "file-tree", Breakpoint(part.name), fails)
            self._add(parent, line, part.name, "rejects" if fails else "accepts", "")
            for objection in part.objections:
                self._add(
                    parent, Line(here, objection.span), objection.message, "", ""
                ).setFirstColumnSpanned(True)
        else:
            line = Line(here, part.span, "arrow-down", Breakpoint(part.name), fails)
            self._add_change(parent, line, part.name, part.upper, part.lower)
            if part.needed is not None:
                item = self._add(parent, Line(here, part.span, fails=True), "needed", spelt(part.needed), "")
                item.setData(1, _MARKS, _changes(part.lower or (), part.needed)[1])
            self._add_flags(parent, here, part.span, part.flags)

    def _add_lexicon(self, parent: QTreeWidgetItem, at: int, part: LexiconPart) -> None:
        for number, entry in enumerate(part.entries):
            stop = Breakpoint(entry.sublexicon, True)
            line = Line(Moment(at, number), entry.span, "book-open-variant", stop, bool(entry.problem))
            onward = f"→ {'#' if entry.continuation == END else entry.continuation}"
            text = f"{entry.written}  ({entry.problem})".strip() if entry.problem else entry.written
            item = self._add(parent, line, entry.sublexicon, text, f"{entry.gloss}  {onward}".strip())
            if entry.is_link and not entry.problem:
                item.setForeground(0, self._theme.colours.muted)
            self._add_flags(parent, line.moment, entry.span, entry.flags)

    def _add_flags(
        self, parent: QTreeWidgetItem, owner: Moment, span: Span, flags: Sequence[FlagStep]
    ) -> None:
        for number, step in enumerate(flags):
            line = Line(owner._replace(flag=number), span, "flag-outline", None, not step.passed)
            self._add(parent, line, "", step.flag, flag_result(step))

    def _add_change(
        self,
        parent: QTreeWidgetItem,
        line: Line,
        name: str,
        upper: Sequence[str],
        lower: Sequence[str] | None,
    ) -> None:
        if lower is None or lower == upper:
            self._add(parent, line, name, "(nothing)" if lower is None else spelt(lower), "")
            return
        item = self._add(parent, line, name, spelt(lower), f"← {spelt(upper)}")
        before, after = _changes(["← ", *upper], ["← ", *lower])[0], _changes(upper, lower)[1]
        item.setData(1, _MARKS, after)
        item.setData(2, _MARKS, before)

    def _add(self, parent: QTreeWidgetItem, line: Line, *texts: str) -> QTreeWidgetItem:
        colours, item = self._theme.colours, QTreeWidgetItem(parent, texts)
        item.setData(0, _LINE, line)
        item.setIcon(0, self._theme.icon(line.icon))
        inks: list[QColor] = (
            [colours.error] * 3 if line.fails else [colours.text, colours.text, colours.muted]
        )
        for at, ink in enumerate(inks):
            item.setForeground(at, ink)
            item.setToolTip(at, plain_tip("   ".join(filter(None, texts))))
            if at:
                item.setFont(at, self._theme.font)
        self._items.append(item)
        return item
