"""One table as it stands in its sheet, coloured by how it is read, with the controls that correct that."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QSpinBox, QTableView, QWidget

from lexide.engine.services.learning.tables.layout_guesser import guess_layout
from lexide.engine.services.learning.tables.model import Content, Layout, Line, Table
from lexide.views.lexicon.form_base import combo_box, set_combo_items
from lexide.workbench.item_views import Role
from lexide.workbench.labels import plain_label
from lexide.workbench.layouts import hbox, vbox
from lexide.workbench.text_table import RowListModel, TextTable
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import line_input, set_enabled, set_visible, with_accessible_name

_MOST_HEADING_ROWS = 6


class _SheetModel(RowListModel[Line]):
    layout: Layout | None = None

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme

    def show_table(self, table: Table, layout: Layout | None) -> None:
        self.beginResetModel()
        self.layout, self.rows = layout, table.lines(bool(layout and layout.is_transposed))
        self.headings = layout.contents if layout else [Content.IGNORED] * len(self.rows[0])
        self.size = len(self.rows)
        self.endResetModel()

    def text(self, row: int, column: int) -> str:
        return self.rows[row][column].text.replace("\n", " ↵ ")

    def data(self, index: Any, role: int = Role.DisplayRole) -> Any:
        if role == Role.ToolTipRole:
            return f"Cell {self.rows[index.row()][index.column()].address}"
        return super().data(index, role)

    def decoration(self, row: int, column: int, role: int) -> Any:
        content, colours = self.headings[column], self._theme.colours
        if role == Role.ForegroundRole and content == Content.IGNORED:
            return colours.muted
        if role == Role.BackgroundRole and self.layout and content != Content.IGNORED:
            if row < self.layout.heading_rows or content == Content.TAGS:
                return colours.warning_fill
            return colours.success_fill if content == Content.LEMMA else None
        return None


class SheetView(QWidget):
    corrected = Signal(int, object)
    """The index of a table, and its new `Layout`, or None to leave it out."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(accessibleName="How the table is read")
        self._tables: Sequence[Table] = ()
        self._layouts: list[Layout | None] = []
        self._model = _SheetModel(theme)
        self._view = TextTable("Table as read", self._model)
        self._view.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        self._view.setShowGrid(True)
        self._view.setFont(theme.font)
        self._view.horizontalHeader().setStretchLastSection(False)
        self._view.horizontalHeader().setResizeContentsPrecision(40)
        self._chooser, self._content = combo_box("Table"), combo_box("The selected column holds")
        set_combo_items(self._content, Content)
        self._is_used = with_accessible_name(QCheckBox("Use it"), "Use this table")
        self._is_transposed = with_accessible_name(QCheckBox("Swap rows and columns"), "Swap rows and columns")
        self._heading_rows = with_accessible_name(QSpinBox(maximum=_MOST_HEADING_ROWS), "Rows of headings")
        self._lemma = line_input("Lemma of the table", placeholder="Lemma, if the one found is wrong")
        content, headings = (plain_label(f"{text} label", text) for text in ("Selected column:", "Heading rows:"))
        below = hbox(content, self._content, headings, self._heading_rows, self._is_transposed, None, spacing=8)
        above = hbox(self._chooser, self._is_used, self._lemma, stretching=(self._chooser, self._lemma), spacing=8)
        vbox(above, self._view, below, owner=self, stretching=self._view, margins=(0, 0, 6, 0), spacing=6)
        self._chooser.currentIndexChanged.connect(self._show_table)
        self._view.selectionModel().currentChanged.connect(self._show_content)
        self._content.currentIndexChanged.connect(self._set_content)
        self._is_used.clicked.connect(lambda used: self._correct(guess_layout(self._table) if used else None))
        self._is_transposed.clicked.connect(lambda swapped: self._correct(guess_layout(self._table, swapped)))
        self._heading_rows.valueChanged.connect(self._set_heading_rows)
        self._lemma.textEdited.connect(self._set_lemma)

    def show_tables(self, tables: Sequence[Table], layouts: Sequence[Layout | None]) -> None:
        if (tables, list(layouts)) != (self._tables, self._layouts):
            self._tables, self._layouts = tables, list(layouts)
            set_combo_items(self._chooser, map(_title_of, tables))
            set_visible(len(tables) > 1 or not layouts[0], self._chooser, self._is_used)
            self._show_table()

    @property
    def _table(self) -> Table:
        return self._tables[self._chooser.currentIndex()]

    @property
    def _column(self) -> int:
        return max(self._view.currentIndex().column(), 0)

    def _show_table(self) -> None:
        layout, column = self._layouts[self._chooser.currentIndex()], self._column
        self._model.show_table(self._table, layout)
        self._view.resizeColumnsToContents()
        self._is_used.setChecked(layout is not None)
        set_enabled(layout is not None, self._content, self._heading_rows, self._is_transposed)
        self._lemma.setVisible(layout is not None and Content.LEMMA not in layout.contents)
        if layout:
            self._is_transposed.setChecked(layout.is_transposed)
            self._heading_rows.setValue(layout.heading_rows)
            if self._lemma.text().strip() != layout.lemma:
                self._lemma.setText(layout.lemma)
        self._view.setCurrentIndex(self._model.index(0, min(column, self._model.columnCount() - 1)))

    def _show_content(self) -> None:
        set_combo_items(self._content, Content, self._model.headings[self._column])

    def _set_content(self) -> None:
        if layout := self._model.layout:
            contents = list(layout.contents)
            contents[self._column] = Content(self._content.currentText())
            self._correct(replace(layout, contents=tuple(contents)))

    def _set_heading_rows(self, count: int) -> None:
        if (layout := self._model.layout) and count != layout.heading_rows:
            self._correct(guess_layout(self._table, layout.is_transposed, min(count, self._model.size - 1)))

    def _set_lemma(self, text: str) -> None:
        if layout := self._model.layout:
            self._correct(replace(layout, lemma=text.strip()))

    def _correct(self, layout: Layout | None) -> None:
        self._layouts[self._chooser.currentIndex()] = layout
        self._show_table()
        self.corrected.emit(self._chooser.currentIndex(), layout)


def _title_of(table: Table) -> str:
    cells = f"{table.rows[0][0].address}:{table.rows[-1][-1].address}"
    return "  ".join(filter(None, (table.source.sheet, cells, *table.titles[-1:])))
