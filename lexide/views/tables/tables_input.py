"""Choosing or pasting paradigm tables, and seeing and correcting how they were understood."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog, QPlainTextEdit, QTabWidget, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import counted, errors_in
from lexide.engine.base.encodings import ENCODINGS
from lexide.engine.base.sources import absolute
from lexide.engine.services.authoring.sheet_reader import SheetSource
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.table_reader import Corrections, Paradigms, preview_tables
from lexide.engine.services.learning.tables.model import Layout, Table
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.typing_table import TypingTable
from lexide.views.lexicon.form_base import DebounceTimer, combo_box, set_combo_items
from lexide.views.tables.sheet_view import SheetView
from lexide.workbench.item_views import Index, Role
from lexide.workbench.labels import set_label, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, hbox, split_panes, vbox
from lexide.workbench.text_table import RowListModel, TextTable
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import line_input, push_button, with_accessible_name
from lexide.workbench.worker_connection import Channel

SAMPLE = Path(str(resources.files("lexide")), "resources", "turkish-nouns.csv")
_WORKER = "tables"
_READING_SECONDS = 60
_FILTER = "Tables (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.tab);;All files (*)"
_PASTE_HERE = (
    "Or paste tables here, with their headings.\n\n"
    "They can have a row for each word, a column for each word, or a small grid for each word. "
    "Leave a cell empty if you do not know its form, and put a dash where there is no such form."
)
_TEXT_HEIGHT = 72
_PROBLEMS_SHOWN = 2


class CellListModel(RowListModel[Cell]):
    headings = ("Lemma", "Tags", "Forms")

    def text(self, row: int, column: int) -> str:
        cell = self.rows[row]
        forms = ", ".join(cell.forms) or ("(no such form)" if cell.defective else "(empty)")
        return (cell.lemma, " ".join(cell.tags), forms)[column]


class _HeadingsModel(RowListModel[str]):
    """Each heading of the tables, with the tags that it gives, which can be retyped."""

    headings: Sequence[str] = ("Heading", "Tags")
    edited = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.tags: dict[str, str] = {}
        self.grammar_tags: Mapping[str, str] = {}

    def text(self, row: int, column: int) -> str:
        tags = self.tags[self.rows[row]]
        in_grammar = " ".join(self.grammar_tags.get(tag) or "–" for tag in tags.split()) if self.grammar_tags else ""
        return (self.rows[row], tags, in_grammar)[column]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if index.column() == 1 else Qt.ItemFlag.NoItemFlags)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        heading = self.rows[index.row()]
        if index.column() == 1 and self.tags[heading] != value:
            self.tags[heading] = str(value)
            self.repaint_rows(index.row(), index.row() + 1)
            self.edited.emit(heading, tuple(str(value).translate(str.maketrans("+;<>", "    ")).split()))
        return True


class TablesInput(QWidget):
    """`paradigms` is None until the tables have been read, and while they have an error."""

    changed = Signal()

    def __init__(self, workbench: Workbench, *, has_grammar: bool) -> None:
        super().__init__(accessibleName="Paradigm tables")
        self.paradigms: Paradigms | None = None
        self._worker, self._channel = workbench.job_worker(_WORKER), f"{id(self)}"
        self._corrections = Corrections()
        self._file = line_input("File of tables", placeholder="A spreadsheet, or a CSV or TSV file")
        self._encoding = combo_box("Encoding")
        set_combo_items(self._encoding, ["Unicode", *ENCODINGS.values()])
        self._text = with_accessible_name(QPlainTextEdit(placeholderText=_PASTE_HERE), "Pasted tables")
        self._text.setTabChangesFocus(True)
        self._text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._text.setFont(workbench.theme.font)
        self._sheet = SheetView(workbench.theme)
        self._cells, self._headings = CellListModel(), _HeadingsModel()
        if has_grammar:
            self._headings.headings = (*self._headings.headings, "In the grammar")
        self._is_segmented = with_accessible_name(QCheckBox("Hyphens part morphs, as in ev-ler"), "Hyphens part morphs")
        self._notice = wrapped_label("What the tables have", tone="muted")
        self._lay_out(workbench, has_grammar)
        self._timer = DebounceTimer(self._read, self)
        self._file.textChanged.connect(self._start_again)
        self._text.textChanged.connect(self._start_again)
        self._encoding.currentIndexChanged.connect(self._start_again)
        self._sheet.corrected.connect(self._correct_layout)
        self._headings.edited.connect(lambda text, tags: self._correct(tags={**self._corrections.tags, text: tags}))
        self._is_segmented.clicked.connect(lambda is_segmented: self._correct(is_segmented=is_segmented))
        self._show_parts(has_tables=False)

    def _lay_out(self, workbench: Workbench, has_grammar: bool) -> None:
        headings = TypingTable("Headings", "Tags of the heading", self._headings, workbench.theme)
        headings.verticalHeader().hide()
        cells = TextTable("Cells as read", self._cells)
        cells.set_widths(11, 24)
        tabs = with_accessible_name(QTabWidget(), "What was read")
        tabs.tabBar().setAccessibleName("What was read tabs")
        pages = [(cells, "Cells"), (headings, "Headings and Their Tags")]
        for page, title in reversed(pages) if has_grammar else pages:
            tabs.addTab(page, title)
        right = QWidget(accessibleName="Result of reading")
        vbox(tabs, self._is_segmented, owner=right, stretching=tabs, margins=(6, 0, 0, 0), spacing=6)
        self._preview = split_panes("Preview of the tables", {self._sheet: 620, right: 380})
        buttons = [push_button("Choose File…", self._choose_file), push_button("Paste Tables", self._paste)]
        buttons += [] if has_grammar else [push_button("Use the Sample", lambda: self._file.setText(str(SAMPLE)))]
        source = hbox(self._file, self._encoding, *buttons, stretching=self._file, spacing=8)
        stretching = (self._text, self._preview)
        vbox(source, self._text, self._preview, self._notice, owner=self, stretching=stretching, margins=NO_MARGINS)

    @property
    def has_typing(self) -> bool:
        """Whether closing would lose something that is in no file."""
        return bool(self._text.toPlainText().strip()) or self._corrections != Corrections()

    def show_grammar_tags(self, tags: Mapping[str, str]) -> None:
        self._headings.grammar_tags = tags
        self._headings.repaint_rows(0, self._headings.size)

    def stop(self) -> None:
        self._timer.stop()
        self._worker.cancel(self._channel)

    def _choose_file(self) -> None:
        dialog = QFileDialog(self, "Choose Paradigm Tables", "", _FILTER)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self._file.setText)
        dialog.open()

    def _paste(self) -> None:
        """Adds to what was pasted before, so that tables can be brought over one by one."""
        self._file.clear()
        self._text.appendPlainText(("\n" if self._text.toPlainText() else "") + QApplication.clipboard().text())

    def _start_again(self) -> None:
        self._correct(layouts={})

    def _correct_layout(self, index: int, layout: Layout | None) -> None:
        self._correct(layouts={**self._corrections.layouts, index: layout})

    def _correct(self, **changes: Any) -> None:
        self._corrections, self.paradigms = replace(self._corrections, **changes), None
        self.stop()
        self._timer.restart()
        self.changed.emit()

    def _read(self) -> None:
        name, text = self._file.text().strip(), self._text.toPlainText()
        if not (name or text.strip()):
            self._show_parts(has_tables=False)
            self._notice.clear()
            return
        encoding = ["", *ENCODINGS][self._encoding.currentIndex()]
        source = SheetSource(absolute(Path.home() / name.removeprefix("~/")), encoding) if name else text
        set_label(self._notice, "Reading…", "muted")
        channel = Channel(self._channel, time_limit=_READING_SECONDS)
        self._worker.call(channel, preview_tables, source, self._corrections).then(self._show, self._show_failure)

    def _show_parts(self, has_tables: bool, is_undecodable: bool = False) -> None:
        has_file = bool(self._file.text().strip())
        self._preview.setVisible(has_tables)
        self._text.setVisible(not (has_file and has_tables))
        self._text.setMaximumHeight(_TEXT_HEIGHT if has_tables else self.maximumHeight())
        self._encoding.setVisible(has_file and (is_undecodable or self._encoding.currentIndex() > 0))

    def _show_failure(self, failure: WorkerFailure) -> None:
        self._show_parts(has_tables=False, is_undecodable=True)
        set_label(self._notice, failure.diagnostics[0].message if failure.diagnostics else failure.message, "error")

    def _show(self, found: tuple[list[Table], Paradigms]) -> None:
        tables, paradigms = found
        self._show_parts(has_tables=True)
        self._sheet.show_tables(tables, paradigms.layouts)
        self._cells.fill(paradigms.cells)
        self._is_segmented.setChecked(paradigms.is_segmented)
        if list(paradigms.headings) != list(self._headings.rows):  # or else a heading may be being retyped
            self._headings.tags = {heading: " ".join(tags) for heading, tags in paradigms.headings.items()}
            self._headings.fill(list(paradigms.headings))
        errors = errors_in(paradigms.problems)
        self.paradigms = None if errors else paradigms
        problems = [each.message for each in paradigms.problems[:_PROBLEMS_SHOWN]]
        problems += ["Other cells need a look too."] if paradigms.problems[_PROBLEMS_SHOWN:] else []
        tone: Tone = "error" if errors else "warning" if problems else "muted"
        set_label(self._notice, " ".join(problems if errors else [_count(paradigms), *problems]), tone)
        self.changed.emit()


def _count(paradigms: Paradigms) -> str:
    words = counted(len({cell.lemma for cell in paradigms.cells}), "word")
    forms = counted(sum(len(cell.forms) for cell in paradigms.cells), "form")
    return f"{words}, with {forms} and {counted(sum(cell.is_empty for cell in paradigms.cells), 'empty cell')}."
