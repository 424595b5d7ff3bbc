"""Importing a dictionary or a word list: its columns, and what will become of each row."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QFileDialog, QProgressBar, QSpinBox, QTableView, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import counted, quote
from lexide.engine.base.encodings import ENCODINGS
from lexide.engine.base.progress import Status
from lexide.engine.services.authoring.dictionary.reader import read_dictionary
from lexide.engine.services.authoring.lexicon import word_list_import
from lexide.engine.services.authoring.lexicon.label_mapping import LabelMapping
from lexide.engine.services.authoring.lexicon.word_list_import import RowImport
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole, WordListTable
from lexide.engine.services.authoring.lexicon.word_list_rows import ColumnRoles, one_row_a_word
from lexide.engine.services.authoring.sheet_reader import DELIMITERS, SheetRow, SheetSource
from lexide.engine.worker.calls import PROGRESS
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.views.lexicon.form_base import (
    DebounceTimer,
    LexiconFormDialog,
    chosen_text,
    combo_box,
    entry_editor,
    form_layout,
    set_combo_items,
)
from lexide.views.lexicon.label_table import LabelModel, LabelTable
from lexide.views.lexicon.part_of_speech_button import PartOfSpeechButton
from lexide.workbench.item_views import IsolatingDelegate, Role
from lexide.workbench.layouts import hbox, vbox
from lexide.workbench.popup_menus import popup_menu
from lexide.workbench.text_table import RowListModel
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import connect_all, line_input, push_button, set_enabled, with_accessible_name
from lexide.workbench.worker_connection import Channel

_CHANNEL = "word list"
_READING_SECONDS = 60
_QUOTED_LETTERS = 40
_RESULT_WIDTH = 380
_FILTER = (
    "Dictionaries and lists (*.lift *.db *.sfm *.dic *.lex *.mdf *.csv *.tsv *.txt *.tab *.xlsx *.xlsm *.xls *.ods)"
    ";;All files (*)"
)
_FIRST_FILLED = (ColumnRole.LEMMA, ColumnRole.GLOSS)
_AUTOMATIC, _NO_COLUMN, _LIKELIEST = "Automatic", "None", "The likeliest for each word"


class WordListImportForm(LexiconFormDialog):
    help_topic = "importing-a-dictionary.md"

    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(workbench, parent, "Import Word List", "Import")
        self._word_list: WordListTable | None = None
        self._file = line_input("File", placeholder="a Toolbox or LIFT dictionary, a spreadsheet or a list of words")
        self._encoding, self._delimiter, self._sheet = map(combo_box, ("Encoding", "Separator", "Sheet"))
        set_combo_items(self._encoding, [_AUTOMATIC, *ENCODINGS.values()])
        set_combo_items(self._delimiter, [_AUTOMATIC, *DELIMITERS.values()])
        self._first_row = with_accessible_name(QSpinBox(minimum=1), "First row of words")
        self._roles = {role: combo_box(f"{role} column") for role in ColumnRole}
        self._usual_class = combo_box("Class if none is given")
        self._rows = _WordListModel(self.theme)
        self._table = with_accessible_name(QTableView(wordWrap=False), "Word list")
        self._labels = LabelModel(self.theme)
        self._label_table = LabelTable(self._labels)
        self._progress = with_accessible_name(QProgressBar(textVisible=False), "Progress of the check")
        self._lay_out()
        self._reading_timer, self._planning_timer = DebounceTimer(self._read, self), DebounceTimer(self._plan, self)
        reading = (box.currentIndexChanged for box in (self._encoding, self._delimiter, self._sheet))
        self._file.textChanged.connect(lambda: set_combo_items(self._sheet, []))
        connect_all(self._reading_timer.restart, self._file.textChanged, *reading)
        planning = (box.currentIndexChanged for box in (*self._roles.values(), self._usual_class))
        connect_all(
            self._replan,
            *planning,
            self._first_row.valueChanged,
            self._labels.meaning_changed,
            workbench.engine.grammar_changed,
        )
        self._show_list(None)
        self.ask(self._show_labels, word_list_import.labels_in, (), {})

    def _show_labels(self, mapping: LabelMapping) -> None:
        set_combo_items(self._usual_class, [_LIKELIEST, *mapping.class_names])
        self._labels.show_mapping(mapping)
        self._label_table.setVisible(bool(self._labels.rows))

    def _lay_out(self) -> None:
        self._table.setModel(self._rows)
        self._table.setItemDelegate(IsolatingDelegate(self._table))
        self._table.setItemDelegate(MarkedTextDelegate(self.theme, self, TextKind.MESSAGE))
        self._table.setTabKeyNavigation(False)
        header = with_accessible_name(self._table.horizontalHeader(), "Word list columns")
        header.setStretchLastSection(True)
        header.setToolTip("Click a heading to say what its column holds.")
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(self._offer_roles)
        self._progress.setMaximumHeight(6)
        self._progress.hide()
        header.setDefaultSectionSize(130)
        self._table.verticalHeader().setAccessibleName("Word list rows")
        self._table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self._options = form_layout(self._encoding, self._delimiter, self._sheet, self._first_row, self._usual_class)
        boxes = list(self._roles.values())
        file = hbox(self._file, push_button("Choose File…", self._choose_file))
        options = hbox(self._options, form_layout(*boxes[:5]), form_layout(*boxes[5:]), spacing=18)
        buttons = self.button_row(PartOfSpeechButton(self), push_button("Next Remark", self._next_remark))
        tables = hbox(self._label_table, self._table, stretching=self._table)
        self._label_table.setFixedWidth(54 * self.fontMetrics().horizontalAdvance("n"))
        vbox(file, options, tables, self._progress, buttons, owner=self, stretching=tables)
        self.resize(1200, 640)

    @property
    def has_draft(self) -> bool:
        """A file that was only picked is soon picked again, unlike the meanings of its columns and labels."""
        guessed = self._word_list.roles if self._word_list else None
        has_own_columns = guessed is not None and any(
            list(guessed.get(role, ())) != box.currentData() for role, box in self._roles.items()
        )
        is_name_typed = self._file.isModified() and bool(self._file.text().strip())
        return has_own_columns or is_name_typed or bool(self._labels.chosen)

    def describe_draft(self) -> str:
        return "What you have set up here has not been imported."

    def submit(self) -> None:
        words = [each.fields for each in self._rows.outcomes if each.fields]
        self.write(word_list_import.import_words, words, [one for each in self._rows.outcomes for one in each.affixes])

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def _choose_file(self) -> None:
        report = self.workbench.engine.project_report
        dialog = QFileDialog(self, "Choose a Dictionary or Word List", str(report.folder) if report else "", _FILTER)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self._file.setText)
        dialog.open()

    def _stop(self) -> None:
        self.set_writable(False)
        self._progress.hide()
        self.workbench.engine.cancel(_CHANNEL)
        self.workbench.job_worker(_CHANNEL).cancel(_CHANNEL)

    def _read(self) -> None:
        self._stop()
        self._show_list(None)
        if (name := self._file.text().strip()) and (report := self.workbench.engine.project_report):
            encoding = ["", *ENCODINGS][self._encoding.currentIndex()]
            delimiter = ["", *DELIMITERS][self._delimiter.currentIndex()]
            source = SheetSource(report.folder / Path(name), encoding, delimiter, self._sheet.currentText())
            self.show_notice("Reading…")
            worker, channel = self.workbench.job_worker(_CHANNEL), Channel(_CHANNEL, time_limit=_READING_SECONDS)
            worker.call(channel, read_dictionary, source).then(self._show_list, self.show_failure)

    def _show_list(self, found: WordListTable | None) -> None:
        self._word_list = found
        self._rows.show_lines((), {})
        self._label_table.hide()
        is_workbook, is_dictionary = bool(found and found.sheets), bool(found and found.dictionary_format)
        self._options.setRowVisible(self._encoding, not is_workbook)
        self._options.setRowVisible(self._delimiter, not (is_workbook or is_dictionary))
        self._options.setRowVisible(self._sheet, is_workbook)
        self._options.setRowVisible(self._first_row, not is_dictionary)
        set_enabled(found is not None, self._first_row, *self._roles.values())
        if found is None:
            self.show_notice("Choose a Toolbox or LIFT dictionary, or a file with one word in each row.")
            return
        set_combo_items(self._sheet, found.sheets, found.source.sheet)
        for role in ColumnRole:
            self._set_columns(found, role, found.roles.get(role, ()))
        self._first_row.setMaximum(found.rows[-1].number + 1)
        words = found.rows[found.start :]
        self._first_row.setValue(words[0].number if words else self._first_row.maximum())
        self._replan()

    def _set_columns(self, table: WordListTable, role: ColumnRole, columns: Sequence[int]) -> None:
        """Lists each column, and last the chosen ones together if they are several. An item's data are its columns."""
        numbered = [f"{at}: {text}" if text else f"Column {at}" for at, text in enumerate(table.headings, 1)]
        names, box = table.headings if table.dictionary_format else numbered, self._roles[role]
        chosen = (", or else " if role in _FIRST_FILLED else ", ").join(names[at] for at in columns) or _NO_COLUMN
        items = {_NO_COLUMN: [], **{name: [at] for at, name in enumerate(names)}, chosen: list(columns)}
        set_combo_items(box, items, chosen)
        for at, own in enumerate(items.values()):
            box.setItemData(at, own)

    def _offer_roles(self, section: int) -> None:
        if section:
            menu, column = popup_menu(self, "Column menu"), self._rows.columns[section - 1]
            for role, box in self._roles.items():
                action = menu.addAction(role, partial(self._toggle_role, role, column))
                action.setCheckable(True)
                action.setChecked(column in box.currentData())
            menu.popup(QCursor.pos())

    def _toggle_role(self, role: ColumnRole, column: int) -> None:
        """Forms and variants can be in any number of columns."""
        if self._word_list:
            old = self._roles[role].currentData()
            kept = old if role in (ColumnRole.FORMS, ColumnRole.VARIANTS, ColumnRole.ALLOMORPHS) else []
            self._set_columns(
                self._word_list, role, [at for at in old if at != column] if column in old else [*kept, column]
            )
            self._replan()

    def _replan(self) -> None:
        if self._word_list:
            self._stop()
            self._planning_timer.start()

    def _plan(self) -> None:
        if self._word_list is None:
            return
        roles, first = {role: box.currentData() or [] for role, box in self._roles.items()}, self._first_row.value()
        lines = list(one_row_a_word((line for line in self._word_list.rows if line.number >= first), roles))
        used = list(dict.fromkeys(at for columns in roles.values() for at in columns))
        self._rows.show_lines(lines, self._headings(self._word_list, roles, used))
        self._table.setColumnWidth(0, _RESULT_WIDTH)
        rows, places = _only_columns(lines, used), {role: list(map(used.index, own)) for role, own in roles.items()}
        self.ask(self._show_labels, word_list_import.labels_in, rows, places)
        connection, editor = self.workbench.engine.connection, entry_editor(self.workbench)
        choices = chosen_text(self._usual_class), self._labels.chosen
        request = connection.call(_CHANNEL, word_list_import.plan_import, editor, PROGRESS, rows, places, *choices)
        request.then(self._show_outcomes, self.show_failure, self._show_progress)

    @staticmethod
    def _headings(table: WordListTable, roles: ColumnRoles, used: Sequence[int]) -> dict[int, str]:
        """The columns that are used come first."""
        found = {}
        for at in dict.fromkeys([*used, *range(len(table.headings))]):
            own, text = " / ".join(role for role in roles if at in roles[role]), table.headings[at]
            found[at] = f"{own or 'Not used'}\n{text}".strip()
        return found

    def _show_progress(self, status: Status) -> None:
        self._progress.show()
        self._progress.setMaximum(status.total)
        self._progress.setValue(status.done)
        self.show_notice(f"Checking word {status.done + 1:,} of {status.total:,}…")

    def _show_outcomes(self, outcomes: Sequence[RowImport]) -> None:
        self._progress.hide()
        self._rows.show_outcomes(outcomes)
        words, affixes = sum(bool(each.fields) for each in outcomes), sum(len(each.affixes) for each in outcomes)
        present = sum(each.is_present for each in outcomes)
        incomplete = sum(bool(each.is_added and each.remark) for each in outcomes)
        reasons = Counter(each.remark for each in outcomes if not (each.is_added or each.is_present))
        parts = [f"{word_list_import.count_entries(words, affixes)} will be added."]
        parts += [f"{present:,} repeated or in the lexicon already."] if present else []
        parts += [f"{incomplete:,} will lack a listed form."] if incomplete else []
        for reason, count in reasons.most_common(1):
            some = "" if count == reasons.total() else f", {count:,} of them for this reason"
            parts.append(f"{counted(reasons.total(), 'row')} will be left out{some}: {reason}")
        self.show_notice(" ".join([*parts, *self._what_is_not_read()]), "warning" if reasons or incomplete else "muted")
        self.set_writable(bool(words or affixes))

    def _what_is_not_read(self) -> Iterator[str]:
        rows, sheets = (self._word_list.rows, self._word_list.sheets) if self._word_list else ((), ())
        if above := [row for row in rows if row.number < self._first_row.value()]:
            first = " ".join(filter(None, above[-1].cells))[:_QUOTED_LETTERS]
            yield f"The words begin below {quote(first)}."
        if len(sheets) > 1:
            yield f"Only the sheet {quote(self._sheet.currentText())} is read."

    def _next_remark(self) -> None:
        marked = [at for at, each in enumerate(self._rows.outcomes) if each.remark and not each.is_present]
        if marked:
            at = next((at for at in marked if at > self._table.currentIndex().row()), marked[0])
            self._table.setCurrentIndex(self._rows.index(at, 0))


def _only_columns(rows: Sequence[SheetRow], columns: Sequence[int]) -> list[SheetRow]:
    """A dictionary has many long fields, which would be slow to send to the worker."""
    return [
        SheetRow(
            number, tuple([cells[at] for at in columns]), tuple(columns.index(at) for at in spoilt if at in columns)
        )
        for number, cells, spoilt in rows
    ]


class _WordListModel(RowListModel[SheetRow]):
    """The first column says what becomes of the row."""

    outcomes: Sequence[RowImport] = ()
    columns: Sequence[int] = ()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme

    def show_lines(self, lines: Sequence[SheetRow], headings: Mapping[int, str]) -> None:
        """`headings` has the columns in the order to show."""
        self.beginResetModel()
        self.rows, self.size, self.outcomes = lines, len(lines), ()
        self.columns, self.headings = list(headings), ["Result", *headings.values()] if headings else []
        self.endResetModel()

    def show_outcomes(self, outcomes: Sequence[RowImport]) -> None:
        self.outcomes = outcomes
        self.repaint_rows(0, len(outcomes))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_row_number = orientation is Qt.Orientation.Vertical and role == Role.DisplayRole
        return self.rows[section].number if is_row_number else super().headerData(section, orientation, role)

    def text(self, row: int, column: int) -> str:
        if column:
            return self.rows[row].cells[self.columns[column - 1]].replace("\n", "; ")
        if not self.outcomes:
            return ""
        fields, remark, name, _, affixes = self.outcomes[row]
        result = name if affixes else "Left out"
        if fields:  # the name of a class of lexd holds its lexicon, and Lextools has only classes
            is_told = name.startswith((fields.sublexicon, "["))
            result = f"{fields.stems} in {name}" if is_told else f"{fields.stems} in {fields.sublexicon}, class {name}"
        return f"{result}. {remark}" if remark else result

    def decoration(self, row: int, column: int, role: int) -> Any:
        if role == Role.ForegroundRole and self.outcomes and self.outcomes[row].remark:
            if self.outcomes[row].is_present:
                return self._theme.colours.muted
            return self._theme.colours.warning if self.outcomes[row].is_added else self._theme.colours.error
        return None
