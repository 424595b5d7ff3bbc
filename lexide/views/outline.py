"""The Outline panel: the rules, sublexicons and definitions of the active file."""

import bisect
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTreeWidgetItem

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.syntax import OutlineItem
from lexide.views.panel import Panel, Place
from lexide.window.widgets import column, line_input, placeholder, plain_tip, row, tree
from lexide.window.workbench import Workbench

_PAUSE_MILLISECONDS = 600
_MOST_ROWS = 1500
_ROWS_WORTH_A_FILTER = 12
_TIME_LIMIT_SECONDS = 60
_ICONS = {
    "rule": "swap-vertical",
    "lexicon": "format-list-bulleted",
    "sublexicon": "format-list-bulleted",
    "alternation": "call-split",
    "alphabet": "alphabetical-variant",
    "set": "code-braces",
    "subset": "code-braces",
    "definition": "equal",
    "template": "equal",
    "symbols": "alphabetical-variant",
    "section": "format-section",
    "group": "flask-outline",
    "test": "flask-outline",
    "command": "console-line",
    "function": "function-variant",
    "stage": "layers-outline",
    "include": "file-import-outline",
}

_Row = tuple[int, OutlineItem]  # with the index of its parent's row, or -1


class OutlinePanel(Panel):
    title = "Outline"
    place = Place.LEFT_BOTTOM

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._path: Path | None = None
        self._outline: Sequence[OutlineItem] = ()
        self._rows: list[_Row] = []
        self._items: list[QTreeWidgetItem] = []
        self._cursor: Span | None = None
        self._filter = line_input("Filter the outline")
        self._filter.textChanged.connect(self._fill)
        self._filter_row = row("Outline controls", self._filter)
        self._tree = tree("Outline")
        self._tree.itemClicked.connect(self._open)
        self._tree.itemActivated.connect(self._open)
        self._notice = placeholder("Outline notice")
        column(self, self._filter_row, self._tree, self._notice).setStretchFactor(self._notice, 1)
        self.setFocusProxy(self._tree)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.invalidate)
        workbench.documents.current_edited.connect(self._pause.start)
        workbench.documents.current_changed.connect(self.invalidate)
        workbench.cursor_moved.connect(self._follow_cursor)
        self.engine.grammar_changed.disconnect(self.invalidate)

    def refresh(self) -> None:
        document, worker = self.workbench.documents.current, self.workbench.job_worker("files")
        path = document.path if document else None
        if path != self._path or path is None:
            self._path, self._outline = path, ()
            self._filter.clear()
            self._fill()
            self._notice.clear()
        if document is None:
            worker.cancel_channel("outline")
            return
        arguments = (document.syntax.language.kind, document.text(), document.syntax.comment)
        function = "lexide.editors.languages:outline_of"
        worker.run(function, *arguments, channel="outline", time_limit=_TIME_LIMIT_SECONDS).then(self._show)

    def _show(self, outline: Sequence[OutlineItem]) -> None:
        self._outline = outline
        self._fill()

    def _fill(self) -> None:
        wanted = self._filter.text().casefold()
        rows = _flattened(self._outline)
        self._filter_row.setVisible(len(rows) > _ROWS_WORTH_A_FILTER or bool(wanted))
        if wanted:
            rows = [(-1, item) for _, item in rows if wanted in item.title.casefold()]
        before, self._rows = self._rows, rows[:_MOST_ROWS]
        if _looks(before) != _looks(self._rows):  # else only the lines have moved
            self._make_items(left_out=len(rows) - len(self._rows))
        self._tree.setVisible(bool(rows))
        self._notice.setText("Nothing matches." if wanted else "This file has no outline.")
        self._notice.setVisible(not rows)
        self._follow_cursor(self._cursor)

    def _make_items(self, left_out: int) -> None:
        self._tree.clear()
        self._items = []
        for parent, entry in self._rows:
            item = QTreeWidgetItem(self._items[parent] if parent >= 0 else self._tree, [entry.title])
            item.setIcon(0, self.theme.icon(_ICONS.get(entry.kind, "circle-small")))
            item.setToolTip(0, plain_tip(f"{entry.title} ({entry.kind})"))
            self._items.append(item)
        if left_out:
            QTreeWidgetItem(self._tree, [f"{left_out:,} more: use the filter"]).setDisabled(True)
        self._tree.setRootIsDecorated(any(parent >= 0 for parent, _ in self._rows))
        self._tree.expandAll()

    def _follow_cursor(self, cursor: Span | None) -> None:
        self._cursor = cursor
        if cursor and cursor.path == self._path:
            if index := bisect.bisect_right(self._rows, cursor.line, key=lambda each: each[1].line):
                self._tree.setCurrentItem(self._items[index - 1])
            else:
                self._tree.clearSelection()

    def _open(self, item: QTreeWidgetItem) -> None:
        if self._path and item in self._items:
            self.workbench.open(Span(self._path, self._rows[self._items.index(item)][1].line))


def _flattened(outline: Sequence[OutlineItem]) -> list[_Row]:
    rows: list[_Row] = []
    stack = [(-1, item) for item in reversed(outline)]
    while stack:
        rows.append(stack.pop())
        stack += [(len(rows) - 1, child) for child in reversed(rows[-1][1].children)]
    return rows


def _looks(rows: list[_Row]) -> list[tuple[int, str, str]]:
    return [(parent, item.title, item.kind) for parent, item in rows]
