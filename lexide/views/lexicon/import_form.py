"""Importing a word list: its columns, and what will become of each row."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QSpinBox, QTableView, QVBoxLayout, QWidget

from lexide.engine.authoring.lexicon import entries, importing
from lexide.engine.authoring.lexicon.importing import Outcome
from lexide.engine.authoring.lexicon.word_lists import DELIMITERS, Column, Line, Reading, WordList
from lexide.engine.base.counting import counted
from lexide.engine.base.encodings import ENCODINGS
from lexide.engine.base.progress import Status
from lexide.views.lexicon.form import Form, Pause, chooser, labelled, offer, unsaved_in
from lexide.views.paradigm.sheet import Index
from lexide.window.theme import Theme
from lexide.window.widgets import line_input, plain_tip, push_button
from lexide.window.workbench import Workbench

_Role = Qt.ItemDataRole
_CHANNEL = "word list"
_READ = "lexide.engine.authoring.lexicon.word_lists:read_word_list"
_READING_SECONDS = 60
_FILTER = "Word lists (*.csv *.tsv *.txt *.tab *.xlsx *.xlsm *.xls *.ods);;All files (*)"
_AUTOMATIC, _NO_COLUMN, _LIKELIEST = "Automatic", "None", "The likeliest for each word"


class ImportForm(Form):
    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(workbench, parent, "Import Word List", "Import")
        self._list: WordList | None = None
        self._file = line_input("File")
        self._file.setPlaceholderText("a CSV, TSV or XLSX file")
        self._encoding, self._delimiter, self._sheet = map(chooser, ("Encoding", "Separator", "Sheet"))
        offer(self._encoding, [_AUTOMATIC, *ENCODINGS.values()])
        offer(self._delimiter, [_AUTOMATIC, *DELIMITERS.values()])
        self._first = QSpinBox(minimum=1)
        self._first.setAccessibleName("First row of words")
        self._roles = {role: chooser(f"{role} column") for role in Column}
        self._usual = chooser("Class if none is given")
        self._rows = _Rows(self.theme)
        self._table = QTableView()
        self._lay_out()
        self._reading, self._planning = Pause(self._read, self), Pause(self._plan, self)
        self._file.textChanged.connect(self._reading.restart)
        for box in (self._encoding, self._delimiter, self._sheet):
            box.currentIndexChanged.connect(self._reading.restart)
        for box in (*self._roles.values(), self._usual):
            box.currentIndexChanged.connect(self._replan)
        self._first.valueChanged.connect(self._replan)
        workbench.engine.grammar_changed.connect(self._replan)
        self._show_list(None)
        self.ask(lambda found: offer(self._usual, [_LIKELIEST, *found.continuations]), entries.choices)

    def _lay_out(self) -> None:
        self._table.setAccessibleName("Word list")
        self._table.setModel(self._rows)
        self._table.setWordWrap(False)
        self._table.setTabKeyNavigation(False)
        self._table.horizontalHeader().setAccessibleName("Word list columns")
        self._table.horizontalHeader().setStretchLastSection(True)
        self._table.horizontalHeader().setDefaultSectionSize(150)
        self._table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self._table.verticalHeader().setAccessibleName("Word list rows")
        self._table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        choosing, options = QHBoxLayout(), QHBoxLayout()
        choosing.addWidget(self._file)
        choosing.addWidget(push_button("Choose File…", self._choose_file))
        self._how = labelled(self._encoding, self._delimiter, self._sheet, self._first, self._usual)
        boxes = list(self._roles.values())
        options.setSpacing(18)
        for part in (self._how, labelled(*boxes[:3]), labelled(*boxes[3:])):
            options.addLayout(part)
        layout = QVBoxLayout(self)
        layout.addLayout(choosing)
        layout.addLayout(options)
        layout.addWidget(self._table, 1)
        layout.addLayout(self.buttons(push_button("Next Remark", self._next_remark)))
        self.resize(1060, 600)

    def submit(self) -> None:
        self.write(importing.importing, [each.fields for each in self._rows.outcomes if each.fields])

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def _choose_file(self) -> None:
        report = self.workbench.engine.description
        dialog = QFileDialog(self, "Choose a Word List", str(report.folder) if report else "", _FILTER)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(self._file.setText)
        dialog.open()

    def _stop(self) -> None:
        self.allow(False)
        self.workbench.engine.cancel(_CHANNEL)
        self.workbench.job_worker(_CHANNEL).cancel_channel(_CHANNEL)

    def _read(self) -> None:
        self._stop()
        self._show_list(None)
        if (name := self._file.text().strip()) and (report := self.workbench.engine.description):
            encoding = ["", *ENCODINGS][self._encoding.currentIndex()]
            delimiter = ["", *DELIMITERS][self._delimiter.currentIndex()]
            reading = Reading(report.folder / Path(name), encoding, delimiter, self._sheet.currentText())
            self.say("Reading…")
            worker = self.workbench.job_worker(_CHANNEL)
            worker.run(_READ, reading, channel=_CHANNEL, time_limit=_READING_SECONDS).then(
                self._show_list, self.fail
            )

    def _show_list(self, found: WordList | None) -> None:
        self._list = found
        self._rows.show_lines((), ())
        is_workbook = bool(found and found.sheets)
        for box, shown in (
            (self._encoding, not is_workbook),
            (self._delimiter, not is_workbook),
            (self._sheet, is_workbook),
        ):
            self._how.setRowVisible(box, shown)
        for widget in (self._first, *self._roles.values()):
            widget.setEnabled(found is not None)
        if found is None:
            self.say("Choose a file with one word in each row.")
            return
        offer(self._sheet, found.sheets, found.reading.sheet)
        names = [f"{at}: {text}" if text else f"Column {at}" for at, text in enumerate(found.headings, 1)]
        for role, box in self._roles.items():
            columns = found.roles.get(role, ())
            offer(box, [_NO_COLUMN, *names], names[columns[0]] if columns else _NO_COLUMN)
            for at in range(len(names)):
                box.setItemData(at + 1, [at])
            if len(columns) > 1:
                box.addItem(", ".join(names[at] for at in columns), list(columns))
                box.setCurrentIndex(box.count() - 1)
        self._first.setMaximum(found.lines[-1].number + 1)
        self._first.setValue(
            found.lines[found.start].number if found.lines[found.start :] else self._first.maximum()
        )
        self._replan()

    def _replan(self) -> None:
        if self._list:
            self._stop()
            self._planning.start()

    def _plan(self) -> None:
        if self._list is None:
            return
        roles = {role: box.currentData() or [] for role, box in self._roles.items()}
        lines = [line for line in self._list.lines if line.number >= self._first.value()]
        headings = [
            " / ".join(role for role in roles if at in roles[role]) or f"({text or 'not used'})"
            for at, text in enumerate(self._list.headings)
        ]
        self._rows.show_lines(lines, headings)
        usual = self._usual.currentText() * bool(self._usual.currentIndex())
        self.workbench.engine.ask_with_progress(
            _CHANNEL, importing.outcomes, unsaved_in(self.workbench), lines, roles, usual
        ).then(self._show_outcomes, self.fail, self._show_progress)

    def _show_progress(self, status: Status) -> None:
        self.say(f"Checking row {status.done + 1:,} of {status.total:,}…")

    def _show_outcomes(self, outcomes: Sequence[Outcome]) -> None:
        self._rows.show_outcomes(outcomes)
        taken = sum(each.fields is not None for each in outcomes)
        doubts = sum(bool(each.fields and each.remark) for each in outcomes)
        parts = [f"{counted(taken, 'word')} will be added."]
        parts += [f"{counted(len(outcomes) - taken, 'row')} will be left out."] * (taken < len(outcomes))
        parts += [f"{counted(doubts, 'word')} will lack a listed form."] * bool(doubts)
        self.say(" ".join(parts), "warning" if len(parts) > 1 else "muted")
        self.allow(bool(taken))

    def _next_remark(self) -> None:
        marked = [at for at, each in enumerate(self._rows.outcomes) if each.remark]
        if marked:
            at = next((at for at in marked if at > self._table.currentIndex().row()), marked[0])
            self._table.setCurrentIndex(self._rows.index(at, self._rows.columnCount() - 1))


class _Rows(QAbstractTableModel):
    """The last column says what becomes of the row."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self._lines: Sequence[Line] = ()
        self._headings: Sequence[str] = ()
        self.outcomes: Sequence[Outcome] = ()

    def show_lines(self, lines: Sequence[Line], headings: Sequence[str]) -> None:
        self.beginResetModel()
        self._lines, self._headings, self.outcomes = lines, [*headings, "Result"] * bool(headings), ()
        self.endResetModel()

    def show_outcomes(self, outcomes: Sequence[Outcome]) -> None:
        self.outcomes = outcomes
        if outcomes:
            self.dataChanged.emit(self.index(0, 0), self.index(len(outcomes) - 1, self.columnCount() - 1))

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self._lines)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        return (
            self._headings[section]
            if orientation is Qt.Orientation.Horizontal
            else self._lines[section].number
        )

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        outcome = self.outcomes[index.row()] if self.outcomes else None
        if role == _Role.ForegroundRole and outcome and outcome.remark:
            return self._theme.colours.warning if outcome.fields else self._theme.colours.error
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        text = [*self._lines[index.row()].cells, _described(outcome) if outcome else ""][index.column()]
        return plain_tip(text) if role == _Role.ToolTipRole else text


def _described(outcome: Outcome) -> str:
    if outcome.fields is None:
        return f"Left out. {outcome.remark}"
    return f"{outcome.fields.lower} in {outcome.fields.continuation}. {outcome.remark}".removesuffix(". ")
