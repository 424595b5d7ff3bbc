"""Pasting into the class editor: headings name the rows and columns, and whole words lose their stem."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QLineEdit, QWidget

from lexide.engine.base.diagnostics import GrammarError, counted, quote
from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX
from lexide.engine.services.learning.pasted_class import PastedBlock, affixes_around, read_block, stem_of_words
from lexide.engine.services.learning.tables.cell_text import is_dash
from lexide.views.lexicon.affix_grid import AffixGridView
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import hbox
from lexide.workbench.widgets import push_button, set_background


class GridPaster(QWidget):
    """A banner that says what became of the pasted cells, with a button that puts them in as they were."""

    def __init__(self, grid: AffixGridView, rows: QLineEdit, columns: QLineEdit, stem: QLineEdit) -> None:
        super().__init__(accessibleName="Pasted cells banner")
        self._grid, self._rows, self._columns, self._stem = grid, rows, columns, stem
        self._last: tuple[QModelIndex, list[list[str]], str] | None = None  # the corner, the cells and the sample stem
        self._label = wrapped_label("Pasted cells notice")
        self._keep = push_button("Keep as Pasted", self._keep_as_pasted)
        set_background(self, "banner", "warning")
        hbox(self._label, self._keep, owner=self, stretching=self._label, margins=(8, 4, 4, 4))
        grid.text_pasted.connect(self._paste)
        grid.affixes.modelReset.connect(self.hide)
        self.hide()

    def _paste(self, corner: QModelIndex, text: str) -> None:
        try:
            block = read_block(text)
        except GrammarError as fault:
            self._say([fault.diagnostics[0].message], can_keep=False)
            return
        if block.rows or block.columns:
            self._name_rows_and_columns(block)
            corner = self._grid.affixes.index(0, 0)
        sample = self._stem.text().rpartition(":")[2].strip()
        texts = [cell for line in block.cells for cell in line]
        stem = stem_of_words(texts, sample)
        if stem != sample and sum(cell.text not in ("", ZERO_AFFIX) for cell in self._grid.affixes.affixes()) > len(
            texts
        ):
            stem = ""  # a part of a filled grid, such as its plural endings
        self._last = corner, block.cells, self._stem.text()
        cells = [
            ["" if is_dash(cell) and cell != "∅" else affixes_around(cell, stem) if stem else cell for cell in line]
            for line in block.cells
        ]
        left_over = self._grid.fill(corner, cells)
        notes = []
        if stem:
            self._stem.setText(self._stem.text() if stem == sample else stem)
            notes.append(f"These are whole words, so their stem {quote(stem)} was taken off.")
        if left_over:
            notes.append(f"{counted(left_over, 'cell')} found no room. Name more rows or columns, and paste again.")
        self._say(notes, can_keep=bool(stem))

    def _name_rows_and_columns(self, block: PastedBlock) -> None:
        for field, names in ((self._rows, block.rows), (self._columns, block.columns)):
            if names:
                field.setText(" ".join(names))

    def _say(self, notes: list[str], *, can_keep: bool) -> None:
        self._label.setText(" ".join(notes))
        self._keep.setVisible(can_keep)
        self.setVisible(bool(notes))

    def _keep_as_pasted(self) -> None:
        if self._last:
            corner, cells, sample = self._last
            self._grid.fill(corner, cells)
            self._stem.setText(sample)
        self.hide()
