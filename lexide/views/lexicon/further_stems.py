"""The table of a new word's other stems."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.views.common.typing_table import TypingTable
from lexide.workbench.item_views import Index, Role
from lexide.workbench.text_table import RowListModel
from lexide.workbench.theme import Theme

_MOST_ROWS_SHOWN = 4


class FurtherStemsModel(RowListModel[EntryFields]):
    """Only the stems can be typed in. `uses` says for each which cells it is for."""

    headings = ("Further stem", "For the forms", "Class")
    uses: Sequence[str] = ()
    stem_font: QFont | None = None

    def text(self, row: int, column: int) -> str:
        return (self.rows[row].lower, self.uses[row], self.rows[row].continuation)[column]

    def decoration(self, row: int, column: int, role: int) -> Any:
        return self.stem_font if role == Role.FontRole and not column else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) if index.column() else super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not index.column():
            self.rows = [each._replace(lower=value) if at == index.row() else each for at, each in enumerate(self.rows)]
            self.repaint_rows(index.row(), index.row() + 1)
        return not index.column()


class FurtherStemsTable(TypingTable):
    """It is hidden for a word with one stem."""

    def __init__(self, theme: Theme) -> None:
        self.stems = FurtherStemsModel()
        super().__init__("Further stems", "Further stem", self.stems, theme)
        self.setToolTip("Type to correct a stem. One that you empty is not written.")
        self.stems.stem_font = self.font()
        self.setFont(QApplication.font())
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.hide()

    def show_stems(self, stems: Sequence[EntryFields], uses: Sequence[str]) -> None:
        self.stems.uses = uses
        self.stems.fill(stems)
        rows = min(len(stems), _MOST_ROWS_SHOWN) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth())
        self.setVisible(bool(stems))
