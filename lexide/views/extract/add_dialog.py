"""The dialog in which ticked candidates are looked over, with their paradigms, and added to the lexicon."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableView, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.workbench import Workbench
from lexide.engine.base.edits import EditSet
from lexide.engine.base.progress import Status
from lexide.engine.formats.extract.tokenizer import to_valid_name
from lexide.engine.services.authoring import inflection_classes as classes
from lexide.engine.services.authoring.entry_proposals import (
    EntryProposal,
    EntryRequest,
    propose_entries,
    proposed_entry_edits,
)
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.extract.class_picker import ClassPicker
from lexide.views.lexicon.form_base import project_buffers
from lexide.views.paradigm.table_view import ParadigmTableView
from lexide.workbench.cell_delegate import CellDelegate
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.item_views import Index, Role
from lexide.workbench.labels import ElidedLabel, set_label, wrapped_label
from lexide.workbench.layouts import control_row, split_panes, vbox
from lexide.workbench.text_table import TextTable, TextTableModel
from lexide.workbench.theme import Theme, Tone
from lexide.workbench.widgets import primary_button, push_button, set_up_dialog, with_accessible_name

_LEMMA, _GLOSS = 0, 1
_CHANNELS = _PROPOSING, _PREVIEWING, _PICKING = "extract proposals", "extract preview", "extract class"


class _ProposalTableModel(TextTableModel):
    headings = ("Lemma", "Gloss", "Class", "Stem", "Forms found in the corpus")
    lemma_changed = Signal()

    def __init__(self, requests: Sequence[EntryRequest], theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.requests = list(requests)
        self.proposals: Sequence[EntryProposal] = ()
        self.size = len(requests)

    def fill(self, found: Sequence[EntryProposal]) -> None:
        self.proposals = found
        self.repaint_rows(0, self.size)

    def keep(self, rows: Sequence[int]) -> None:
        self.beginResetModel()
        self.requests, self.proposals, self.size = [self.requests[row] for row in rows], (), len(rows)
        self.endResetModel()

    def text(self, row: int, column: int) -> str:
        if column <= _GLOSS or not self.proposals:
            return (self.requests[row].lemma, self.requests[row].gloss, "…", "", "")[column]
        found = self.proposals[row]
        stem = "".join(found.new_entry.entry.lower) if found.new_entry else ""
        return (found.request.class_key.title if found.request.class_key else "", stem, _verdict(found)[0])[column - 2]

    def decoration(self, row: int, column: int, role: int) -> Any:
        if role == Role.ForegroundRole and column == len(self.headings) - 1 and self.proposals:
            return getattr(self._theme.colours, _verdict(self.proposals[row])[1])
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() <= _GLOSS else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        request, text = self.requests[index.row()], str(value).strip()
        if index.column() == _GLOSS:
            self.requests[index.row()] = replace(request, gloss=text)
        elif text not in ("", request.lemma):
            self.requests[index.row()] = replace(request, lemma=text)
            self.lemma_changed.emit()
        self.dataChanged.emit(index, index)
        return True


def _verdict(proposal: EntryProposal) -> tuple[str, Tone]:
    if proposal.new_entry is None:
        lack = "this class has no" if proposal.request.class_key else "no class has a"
        return f"Left out: {lack} word of this shape", "error"
    if proposal.is_present:
        return "Left out: there is such an entry already", "muted"
    if proposal.unexplained:
        return f"Does not give {', '.join(proposal.unexplained)}", "warning"
    return f"Gives {', '.join(proposal.request.evidence)}", "success"


class AddCandidatesDialog(FormDialog):
    help_topic = "extract.md"

    def __init__(self, parent: QWidget, workbench: Workbench, requests: Sequence[EntryRequest]) -> None:
        super().__init__(parent)
        set_up_dialog(self, "Add to Lexicon")
        self.resize(860, 560)
        self._workbench, self._engine = workbench, workbench.engine
        self._proposed = set(requests)
        self._model = _ProposalTableModel(requests, workbench.theme)
        self._table = TextTable("New entries", self._model)
        self._table.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self._table.setItemDelegate(CellDelegate(self._table))
        self._table.set_widths(16, 18, 24, 14)
        self._paradigm = with_accessible_name(ParadigmTableView(workbench.theme), "Paradigm preview")
        self._paradigm.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self._status = ElidedLabel("Adding status")
        self._add = primary_button("Add Entries", self.accept)
        changes = push_button("Change Class…", self._ask_classes), push_button("Leave Out", self._leave_out)
        cancel = push_button("Cancel", self.reject)
        buttons = control_row("Dialog buttons", *changes, self._status, cancel, self._add, stretching=self._status)
        splitter = split_panes("Entries and preview", {self._table: 500, self._paradigm: 500}, Qt.Orientation.Vertical)
        hint = "Select an entry to see the forms that it will have. Double-click a gloss or a lemma to type it."
        vbox(wrapped_label("Hint", hint), splitter, buttons, owner=self, stretching=splitter)
        self._table.selectionModel().currentRowChanged.connect(self._preview)
        self._model.lemma_changed.connect(self._propose)
        self._table.setCurrentIndex(self._model.index(0, _GLOSS))
        self._propose()

    @property
    def has_draft(self) -> bool:
        return super().has_draft or any(each not in self._proposed for each in self._model.requests)

    def accept(self) -> None:
        self._table.setFocus()  # which commits a gloss that is being typed
        self._add.setEnabled(False)
        requests, texts = self._model.requests, project_buffers(self._workbench)
        request = self._engine.call(_PROPOSING, proposed_entry_edits, PROGRESS, requests, to_valid_name, texts)
        request.then(self._apply, self._fail, self._show_progress)

    def done(self, result: int) -> None:
        for channel in _CHANNELS:
            self._engine.cancel(channel)
        super().done(result)

    def _apply(self, edits: EditSet) -> None:
        preview_then_apply(self._workbench, edits, lambda: self._finish(edits), self._propose, show=True)

    def _finish(self, edits: EditSet) -> None:
        names = ", ".join(map(self._workbench.display_path, edits.by_file()))
        self._workbench.show_message(f"Added to {names}. Save to keep the entries, or undo them there.", "success")
        super().accept()

    def _propose(self) -> None:
        self._add.setEnabled(False)
        set_label(self._status, "Trying the classes…", "muted")
        request = self._engine.call(_PROPOSING, propose_entries, PROGRESS, self._model.requests, to_valid_name)
        request.then(self._show_proposals, self._fail, self._show_progress)

    def _show_progress(self, status: Status) -> None:
        set_label(self._status, f"{status.step}: {status.done:,} of {status.total:,}", "muted")

    def _show_proposals(self, found: Sequence[EntryProposal]) -> None:
        self._model.fill(found)
        count = sum(each.is_writable for each in found)
        set_label(self._status, f"{count:,} of {len(found):,} will be added.", "muted")
        self._add.setEnabled(count > 0)
        self._preview()

    def _fail(self, failure: WorkerFailure) -> None:
        set_label(self._status, failure.message, "error")
        self._add.setEnabled(bool(self._model.proposals))

    def _preview(self) -> None:
        row, found = self._table.currentIndex().row(), self._model.proposals
        if found and row >= 0 and (new := found[row].new_entry):
            self._engine.call(_PREVIEWING, classes.paradigm_of_entry, new.entry).then(
                self._paradigm.show_paradigm, self._fail
            )
        else:
            self._engine.cancel(_PREVIEWING)
            self._paradigm.show_paradigm(None)

    def _leave_out(self) -> None:
        self._model.keep(sorted(set(range(self._model.size)) - set(self._table.selected_rows())))
        self._table.selectRow(0)
        self._propose()

    def _ask_classes(self) -> None:
        self._engine.call(_PICKING, classes.inflection_classes).then(self._pick_class, self._fail)

    def _pick_class(self, choices: Sequence[classes.InflectionClass]) -> None:
        picker = ClassPicker(self, "Change Class", "The selected words will inflect like these.", choices)
        picker.picked.connect(partial(self._set_class, set(self._table.selected_rows())))
        picker.open()

    def _set_class(self, rows: set[int], key: classes.InflectionClassKey) -> None:
        for row in rows:
            self._model.requests[row] = replace(self._model.requests[row], class_key=key)
        self._propose()
