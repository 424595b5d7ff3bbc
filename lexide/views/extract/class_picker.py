"""A dialog for choosing one of the project's inflection classes."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from lexide.engine.services.authoring.inflection_classes import InflectionClass, InflectionClassKey
from lexide.workbench.item_views import ALIGN_RIGHT
from lexide.workbench.labels import plain_label, wrapped_label
from lexide.workbench.layouts import control_row, vbox
from lexide.workbench.text_table import ALIGN_LEFT, RowListModel, TextTable
from lexide.workbench.widgets import line_input, primary_button, push_button, set_up_dialog


class _ClassTableModel(RowListModel[InflectionClass]):
    headings = ("Class", "Entries", "Examples")
    alignments = (ALIGN_LEFT, ALIGN_RIGHT, ALIGN_LEFT)

    def text(self, row: int, column: int) -> str:
        found = self.rows[row]
        return (found.key.title, f"{found.size:,} ", ", ".join(found.samples))[column]


class ClassPicker(QDialog):
    help_topic = "extract.md"
    picked = Signal(InflectionClassKey)

    def __init__(self, parent: QWidget, title: str, purpose: str, classes: Sequence[InflectionClass]) -> None:
        super().__init__(parent)
        set_up_dialog(self, title)
        self.resize(640, 400)
        self._classes, self._model = classes, _ClassTableModel()
        self._table = TextTable("Inflection classes", self._model)
        self._table.set_widths(32, 10)
        self._table.doubleClicked.connect(self.accept)
        filter_input = line_input("Filter classes")
        filter_input.textChanged.connect(self._filter)
        self._choose, gap = primary_button("Choose", self.accept), plain_label("Gap")
        buttons = control_row("Dialog buttons", gap, push_button("Cancel", self.reject), self._choose, stretching=gap)
        vbox(wrapped_label("Purpose", purpose), filter_input, self._table, buttons, owner=self)
        self._filter("")

    def accept(self) -> None:
        if (row := self._table.currentIndex().row()) >= 0:
            super().accept()
            self.picked.emit(self._model.rows[row].key)

    def _filter(self, text: str) -> None:
        part = text.casefold()
        self._model.fill([one for one in self._classes if part in " ".join([one.key.title, *one.samples]).casefold()])
        self._table.selectRow(0)
        self._choose.setEnabled(self._model.size > 0)
