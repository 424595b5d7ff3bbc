"""The Outline panel: the rules, sublexicons and definitions of the active file."""

import bisect
import operator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QHeaderView, QStyleOptionViewItem, QTableView

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.services.navigation.document_cache import OutlineRow
from lexide.views.common.panel import Panel
from lexide.workbench.item_views import ALIGN_RIGHT, Index, IsolatingDelegate, Role
from lexide.workbench.labels import placeholder_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.text_table import RowListModel
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import connect_all, line_input, plain_tooltip, show_view_or_notice, with_accessible_name

_ROWS_WORTH_A_FILTER = 12
_INDENT = 14
_ICONS = {
    "rule": "swap-vertical",
    "lexicon": "format-list-bulleted",
    "sublexicon": "format-list-bulleted",
    "pattern": "view-column-outline",
    "alias": "equal",
    "alternation": "call-split",
    "alphabet": "alphabetical-variant",
    "symbols": "alphabetical-variant",
    "set": "code-braces",
    "subset": "code-braces",
    "definition": "equal",
    "template": "equal",
    "function": "function-variant",
    "section": "format-section",
    "group": "flask-outline",
    "test": "flask-outline",
    "command": "console-line",
    "stage": "layers-outline",
    "include": "file-import-outline",
}


class _OutlineModel(RowListModel[OutlineRow]):
    """A table model, because a tree or list view would visit every row, and a lexicon can have 100,000."""

    headings = ("",)

    def __init__(self, theme: Theme, parent: QTableView) -> None:
        super().__init__(parent)
        self._theme = theme

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        line, depth, kind, title = self.rows[index.row()]
        match role:
            case Role.DisplayRole:
                return title
            case Role.DecorationRole:
                return self._theme.icon(_ICONS.get(kind, "circle-small"))
            case Role.ToolTipRole:
                return plain_tooltip(f"{title}\n{kind.capitalize()}, line {line}")
            case Role.UserRole:
                return depth
        return None


class _IndentDelegate(IsolatingDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        size = option.decorationSize
        size.setWidth(size.width() + 4 + _INDENT * index.data(Role.UserRole))
        option.decorationSize = size
        option.decorationAlignment = ALIGN_RIGHT


class OutlinePanel(Panel):
    title = "Outline"
    help_topic = "window.md#panels"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._path: Path | None = None
        self._outline: list[OutlineRow] = []
        self._cursor: Span | None = None
        self._filter = line_input("Filter the outline")
        self._filter.textChanged.connect(self._fill)
        self._filter_row = control_row("Outline controls", self._filter)
        self._view = _plain_table()
        self._model = _OutlineModel(self.theme, self._view)
        self._view.setModel(self._model)
        connect_all(self._open, self._view.clicked, self._view.activated)
        self._notice = placeholder_label("Outline notice")
        column_layout(self, self._filter_row, self._view, self._notice, stretching=self._notice)
        self.setFocusProxy(self._view)
        workbench.outlines.changed.connect(self.invalidate)
        workbench.cursor_moved.connect(self._follow_cursor)
        self.engine.grammar_changed.disconnect(self.invalidate)

    def refresh(self) -> None:
        document = self.workbench.documents.current
        path = document.path if document else None
        if path != self._path:
            self._path = path
            self._filter.clear()
        self._outline = document.folds.outline if document else []
        self._fill()
        if document is None or not document.folds.has_outline:
            self._notice.clear()

    def _fill(self) -> None:
        wanted = self._filter.text().casefold()
        rows = [each for each in self._outline if wanted in each[-1].casefold()] if wanted else self._outline
        self._model.fill(rows)
        self._filter_row.setVisible(len(self._outline) > _ROWS_WORTH_A_FILTER or bool(wanted))
        show_view_or_notice(bool(rows), self._view, self._notice)
        self._notice.setText("Nothing matches." if wanted else "This file has no outline.")
        self._follow_cursor(self._cursor)

    def _follow_cursor(self, cursor: Span | None) -> None:
        self._cursor = cursor
        if cursor and cursor.path == self._path:
            above = bisect.bisect_right(self._model.rows, cursor.line, key=operator.itemgetter(0))
            self._view.setCurrentIndex(self._model.index(above - 1, 0))

    def _open(self, index: QModelIndex) -> None:
        if self._path:
            self.workbench.open(Span(self._path, self._model.rows[index.row()][0]))


def _plain_table() -> QTableView:
    view = with_accessible_name(QTableView(showGrid=False, wordWrap=False), "Outline")
    view.setProperty("plain", True)
    view.setMinimumSize(80, 40)
    view.setTabKeyNavigation(False)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    view.setItemDelegate(_IndentDelegate(view))
    view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    view.horizontalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(1)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 6)
    view.verticalHeader().hide()
    return view
