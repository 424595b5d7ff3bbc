"""The list of results."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTreeView

from lexide.engine.model.answers import Result
from lexide.engine.services.lookup.word_lookup import DisplayedResult
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.workbench.item_views import ROOT, Index, Role
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import plain_tooltip

_MAX_ROWS_SHOWN = 6


class _Model(QAbstractTableModel):
    """The results as rows. A gloss or weight column is there only if some result has one."""

    def __init__(self) -> None:
        super().__init__()
        self.found: Sequence[DisplayedResult] = ()
        self.rows: list[list[str]] = []

    def fill(self, found: Sequence[DisplayedResult]) -> None:
        self.beginResetModel()
        glossed = any(each.result.gloss is not None for each in found)
        weighted = any(each.result.weight for each in found)
        self.found = found
        self.rows = [[each.shown] for each in found]
        for row, each in zip(self.rows, found, strict=True):
            if glossed:
                row.append(each.result.gloss or "")
            if weighted:
                row.append(f"{each.result.rank[0]:g}")
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.rows[0]) if self.rows else 1

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Role.ToolTipRole:
            return plain_tooltip("   ".join(self.rows[index.row()]))
        return None


class ResultsView(QTreeView):
    """Asks for the height of a few rows, and leaves the rest to what is below it."""

    chosen = Signal(object)
    """A `Result`, picked by the user."""

    def __init__(self, name: str, theme: Theme) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True, headerHidden=True, allColumnsShowFocus=True)
        self.setAccessibleName(name)
        self.header().setAccessibleName(f"{name} headings")
        self.header().setResizeContentsPrecision(100)
        self.setStyleSheet("QTreeView::item:first, QTreeView::item:only-one { padding-left: 6px; }")
        self.setItemDelegate(MarkedTextDelegate(theme, self, TextKind.ANALYSIS, TextKind.ANALYSIS))
        self._model, self._is_selecting = _Model(), False
        self.setModel(self._model)
        self.selectionModel().selectionChanged.connect(self._announce)

    @property
    def result(self) -> Result | None:
        rows = self.selectionModel().selectedRows()
        return self._model.found[rows[0].row()].result if rows else None

    def fill(self, found: Sequence[DisplayedResult]) -> None:
        if found != self._model.found:
            self._model.fill(found)
        for column in range(self._model.columnCount()):
            self.setColumnWidth(column, self.sizeHintForColumn(column) + 16)

    def fit(self, is_alone: bool) -> None:
        """Limits the height to a few rows, unless the list is alone and may take all the room."""
        rows = min(max(len(self._model.rows), 1), _MAX_ROWS_SHOWN)
        row_height = self.sizeHintForRow(0) if self._model.rows else 0
        scrolls = self.header().length() > self.viewport().width()
        extra = 4 + (self.horizontalScrollBar().sizeHint().height() if scrolls else 0)
        self.setMinimumHeight(min(rows, 2) * row_height + extra)
        self.setMaximumHeight(100_000 if is_alone else rows * row_height + extra)

    def select(self, form: str | None, gloss: str | None) -> bool:
        """Selects a result, or the first if `form` is None, without `chosen`. Returns False if there is none."""
        results = (each.result for each in self._model.found)
        rows = (at for at, each in enumerate(results) if form in (None, each.form) and gloss in (None, each.gloss))
        row = next(rows, None)
        self._is_selecting = True
        self.clearSelection()
        if row is not None:
            self.setCurrentIndex(self._model.index(row, 0))
        self._is_selecting = False
        return row is not None

    def as_text(self) -> str:
        return "\n".join("\t".join(row) for row in self._model.rows)

    def copy_selected(self) -> None:
        for index in self.selectionModel().selectedRows():
            QApplication.clipboard().setText("\t".join(self._model.rows[index.row()]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_selected()
        else:
            super().keyPressEvent(event)

    def _announce(self) -> None:
        if not self._is_selecting and (result := self.result):
            self.chosen.emit(result)
