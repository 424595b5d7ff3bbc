"""A lazily built tree of any size, which keeps the user's place when it is filled again."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractItemModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTreeView

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.services.testing.letter_diff import DiffRanges
from lexide.views.common.marked_text import KIND_ROLE, MARKS_ROLE, MarkedTextDelegate, TextKind
from lexide.workbench.item_views import ROOT, Index, Role
from lexide.workbench.message_text import message_tooltip
from lexide.workbench.theme import Theme, Tone
from lexide.workbench.widgets import ENTER_KEYS, plain_tooltip, with_accessible_name

KeyPath = tuple[Hashable, ...]

_PAGE_ROWS = 200
_MAX_EXPANDED = 300  # the most rows that are shown by expanding rows automatically


class LazyRows(NamedTuple):
    """Rows that are made only when they are shown."""

    size: int
    row_at: Callable[[int], TreeRow]

    @classmethod
    def of(cls, rows: Sequence[TreeRow]) -> LazyRows:
        return cls(len(rows), rows.__getitem__)


NO_ROWS = LazyRows.of(())


@dataclass(frozen=True, slots=True)
class TreeRow:
    """A row. `key` tells it from its siblings, and is the same after an edit. `marks` lie in the first cell."""

    key: Hashable
    cells: tuple[str, ...]
    icon: str = ""
    tone: Tone = "muted"
    children: LazyRows = NO_ROWS
    expanded: bool = False
    uses_language_font: bool = False  # whether the first cell is in the user's language
    marks: DiffRanges = ()
    span: Span | None = None
    query: WordQuery | None = None
    panel: str = ""  # if set, a click shows `query` in this panel rather than opening `span`
    subject: object = None  # data for the page's own commands


class _Node:
    def __init__(self, row: TreeRow, parent: _Node | None, number: int, *, is_more: bool = False) -> None:
        self.row, self.parent, self.number, self.is_more = row, parent, number, is_more
        self.keys: KeyPath = (*parent.keys, row.key) if parent else ()
        self.children: list[_Node] | None = None


class _Model(QAbstractItemModel):
    """Shows a page of each row's children, and then a row that brings the next page."""

    def __init__(self, headings: Sequence[str], theme: Theme, parent: QTreeView) -> None:
        super().__init__(parent)
        self._headings, self._theme = headings, theme
        self.root = _Node(TreeRow("", ()), None, 0)
        self.pages: dict[KeyPath, int] = {}

    def fill(self, rows: LazyRows) -> None:
        self.beginResetModel()
        self._retired = self.root  # kept alive, since an index of the current event may still point into it
        self.root = _Node(TreeRow("", (), children=rows), None, 0)
        self.endResetModel()

    def node(self, index: Index) -> _Node:
        return index.internalPointer() if index.isValid() else self.root

    def index_of(self, node: _Node) -> QModelIndex:
        return self.createIndex(node.number, 0, node) if node.parent else QModelIndex()

    def children_of(self, node: _Node) -> list[_Node]:
        if node.children is None:
            node.children = self._page(node, 0, self.pages.get(node.keys, 1) * _PAGE_ROWS)
        return node.children

    def show_more(self, node: _Node) -> None:
        children, parent = self.children_of(node), self.index_of(node)
        start = len(children) - 1
        self.pages[node.keys] = start // _PAGE_ROWS + 1
        first, *rest = self._page(node, start, start + _PAGE_ROWS)
        last = children[-1]
        last.row, last.keys, last.is_more = first.row, first.keys, False
        last.children = None
        if rest:
            self.beginInsertRows(parent, start + 1, start + len(rest))
            children += rest
            self.endInsertRows()
        self.layoutChanged.emit()

    def _page(self, node: _Node, start: int, end: int) -> list[_Node]:
        size, make = node.row.children
        page = [_Node(make(number), node, number) for number in range(start, min(end, size))]
        if size > end:
            more = TreeRow(..., (f"Show more ({size - end:,} left)",), "dots-horizontal", "accent")
            page.append(_Node(more, node, end, is_more=True))
        return page

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        children = self.children_of(self.node(parent))
        return self.createIndex(row, column, children[row]) if 0 <= row < len(children) else QModelIndex()

    def parent(self, index: Index = ROOT) -> QModelIndex:  # type: ignore[override]
        return self.index_of(self.node(index).parent or self.root)

    def hasChildren(self, parent: Index = ROOT) -> bool:
        return parent.column() <= 0 and self.node(parent).row.children.size > 0

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.children_of(self.node(parent))) if parent.column() <= 0 else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self._headings[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = self.node(index).row, index.column()
        text = row.cells[column] if column < len(row.cells) else ""
        if role == Role.DisplayRole:
            return text
        is_message = column > 0 or not row.uses_language_font
        if role == KIND_ROLE:
            return TextKind.MESSAGE if is_message else TextKind.ANALYSIS if row.query else TextKind.PLAIN
        if role == Role.ToolTipRole:
            return message_tooltip(text) if is_message else plain_tooltip(text)
        if column > 0:
            return self._detail_colour(row, column) if role == Role.ForegroundRole else None
        if role == Role.DecorationRole and row.icon:
            return self._theme.icon(row.icon, row.tone)
        if role == Role.FontRole and row.uses_language_font:
            return self._theme.font
        return row if role == MARKS_ROLE and row.marks else None

    def _detail_colour(self, row: TreeRow, column: int) -> object:
        colours = self._theme.colours
        if column == len(self._headings) - 1 and row.span is not None:
            return colours.accent
        return getattr(colours, row.tone) if column == 1 and row.tone != "success" else colours.muted


class RowTree(QTreeView):
    """A click or Enter follows a row's link. A click in the last column always opens its line."""

    row_changed = Signal()

    def __init__(self, name: str, headings: Sequence[str], workbench: Workbench) -> None:
        super().__init__(uniformRowHeights=True, indentation=14, expandsOnDoubleClick=False)
        self._workbench = workbench
        self._model = _Model(headings, workbench.theme, self)
        self._user_expanded: dict[KeyPath, bool] = {}  # the rows that the user has expanded (True) or collapsed
        self.is_filling = False
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # the ends of a form or a place matter most
        self.setMinimumSize(80, 40)
        self.setItemDelegate(MarkedTextDelegate(workbench.theme, self))
        header = with_accessible_name(self.header(), f"{name} headings")
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(len(headings) - 1, QHeaderView.ResizeMode.Interactive)
        header.resizeSection(len(headings) - 1, 160)
        self.expanded.connect(lambda index: self._note_choice(index, True))
        self.collapsed.connect(lambda index: self._note_choice(index, False))
        self.clicked.connect(self._activate)
        self.selectionModel().currentChanged.connect(self.row_changed)

    @property
    def current_row(self) -> TreeRow | None:
        return self._model.node(self.currentIndex()).row if self.currentIndex().isValid() else None

    @property
    def current_top_row(self) -> TreeRow | None:
        """The top-level row that the current one is, or lies under."""
        keys = self._model.node(self.currentIndex()).keys
        return self._nearest(keys[:1]).row if keys else None

    def fit_columns(self, *widths: int) -> None:
        """Gives the columns these widths. One with a width of 0 takes the spare room."""
        for column, width in enumerate(widths):
            if width:
                self.header().setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
                self.header().resizeSection(column, width)

    def clear(self) -> None:
        self._user_expanded, self._model.pages = {}, {}
        self.set_rows(NO_ROWS)

    def set_rows(self, rows: LazyRows) -> None:
        current = self._model.node(self.currentIndex()).keys
        scrolled = self.verticalScrollBar().value()
        self.is_filling = True
        self._model.fill(rows)
        self.scheduleDelayedItemsLayout()  # so that unfolding a row lays nothing out
        self._expand_rows()
        self.doItemsLayout()
        self.setAutoScroll(False)
        self.setCurrentIndex(self._model.index_of(self._nearest(current)))
        self.setAutoScroll(True)
        self.verticalScrollBar().setValue(scrolled)
        self.is_filling = False
        self.row_changed.emit()

    def open_line(self) -> None:
        if self.current_row and self.current_row.span:
            self._workbench.open(self.current_row.span)

    def open_trace(self) -> None:
        if self.current_row and self.current_row.query:
            self._workbench.show_query(self.current_row.query)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and self.currentIndex().isValid():
            self._activate(self.currentIndex().siblingAtColumn(0))
        else:
            super().keyPressEvent(event)

    def _expand_rows(self) -> None:
        stack, shown = self._model.children_of(self._model.root)[::-1], 0
        while stack:
            node = stack.pop()
            by_default = node.row.expanded and shown < _MAX_EXPANDED
            if node.row.children.size and self._user_expanded.get(node.keys, by_default):
                self.expand(self._model.index_of(node))
                stack += self._model.children_of(node)[::-1]
                shown += len(self._model.children_of(node))

    def _nearest(self, keys: KeyPath) -> _Node:
        """Returns the row with these keys, or the last of its ancestors that is still there."""
        node = self._model.root
        for key in keys:
            found = next((child for child in self._model.children_of(node) if child.row.key == key), None)
            if found is None:
                break
            node = found
        return node

    def _note_choice(self, index: QModelIndex, expanded: bool) -> None:
        if not self.is_filling:
            self._user_expanded[self._model.node(index).keys] = expanded

    def _activate(self, index: QModelIndex) -> None:
        node = self._model.node(index)
        row, on_place = node.row, index.column() == self._model.columnCount() - 1
        self.setCurrentIndex(index)
        if node.is_more and node.parent:
            self._model.show_more(node.parent)
        elif row.panel and row.query and not (on_place and row.span):
            self._workbench.show_query(row.query, row.panel)
        elif row.query or (row.span and (on_place or not row.children.size)):
            if row.query:
                self._workbench.set_query(row.query)
            self.open_line()
        else:
            first = index.siblingAtColumn(0)
            self.setExpanded(first, not self.isExpanded(first))
