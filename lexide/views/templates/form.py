"""The Word Templates form: a row of slots, the slot being edited, and the paradigm of a sample stem."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QDialog, QListWidget, QMenu, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.engine.base.diagnostics import counted, quote
from lexide.engine.base.edits import EditSet
from lexide.engine.frontend.editing.word_template import IrregularForm, Slot, UnreadableTemplate, WordTemplate
from lexide.engine.services.authoring import word_templates
from lexide.engine.services.authoring.lexicon.entry_form import EntryPreview
from lexide.engine.services.authoring.template_drafts import with_correction
from lexide.engine.services.paradigms.model import ParadigmCell
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.lexicon.form_base import DebounceTimer, combo_box, form_layout, set_combo_items
from lexide.views.lexicon.paradigm_preview import ParadigmPreviewBox
from lexide.views.rules.form_base import AuthoringClient, RuleFormDialog
from lexide.views.templates.irregular_forms import USE_BOTH, USE_INSTEAD, ask_about_correction
from lexide.views.templates.slot_editor import SlotEditor
from lexide.views.templates.slot_row import (
    NEW_SLOTS,
    NewSlot,
    SlotRow,
    first_template,
    joined_name,
    with_new_slot,
    with_slot_moved,
)
from lexide.workbench.item_views import IsolatingDelegate
from lexide.workbench.labels import plain_label, set_label, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, hbox, split_panes, vbox
from lexide.workbench.message_boxes import CANCEL, DELETE, ask
from lexide.workbench.widgets import (
    line_input,
    primary_button,
    push_button,
    set_enabled,
    set_visible,
    with_accessible_name,
)

_NEW = "A new template"
_START = "Name the template, type a stem, and add a slot for each affix that a word can have."
_READING = "Reading the templates…"
_PREVIEW, _LOAD = "template preview", "templates"


def _described(irregular: IrregularForm) -> str:
    """A form that replaces none may be the only one of its cell, as where a word has no stem for that cell."""
    remark = ", instead of the regular form" if irregular.replaces and irregular.form else ""
    return f"{irregular.analysis}: {irregular.form or 'no form'}{remark}"


class WordTemplatesForm(RuleFormDialog):
    """`_draft` is what the form shows, and `_original` what the source had when the draft was begun."""

    help_topic = "word-templates.md"

    def __init__(self, client: AuthoringClient, parent: QWidget) -> None:
        super().__init__("Word Templates", client, parent)
        self._templates: dict[str, WordTemplate | UnreadableTemplate] = {}
        self._original: WordTemplate | None = None
        self._blank = self._draft = WordTemplate()  # a new template begins as `_blank`
        self._drafts: dict[str, tuple[WordTemplate | None, WordTemplate]] = {}  # out of sight, with their originals
        self._at = 0
        self.setWindowTitle("Word Templates[*]")
        self.setAccessibleName("Word Templates form")
        self._chosen: str | None = None  # empty for a new template, and None before any has been chosen
        self._chooser = combo_box("Template")
        self._name = line_input("Template name", placeholder="such as Verb")
        self._part_of_speech = line_input("Part of speech", placeholder="such as v")
        self._row, self._slot_editor = SlotRow(), SlotEditor(self.theme)
        self._sample = combo_box("Try it on")
        self._preview = ParadigmPreviewBox(self.theme, "The forms of a stem are shown here as you work.")
        self._preview.table.setAccessibleName("Sample forms")
        self._irregular = with_accessible_name(QListWidget(), "Irregular forms")
        self._irregular_heading = plain_label("Heading of the irregular forms", "Irregular forms", "muted")
        self._status = wrapped_label("Template status", tone="muted")
        self._write = primary_button("Write Template", self._submit, is_default=False)
        self._revert = push_button("Revert", self._revert_draft)
        self._delete = push_button("Delete Template", self._delete_template)
        self._show_source = push_button("Show the Pattern", self._open_source)
        self._make_regular = push_button("Delete Irregular Form", self._delete_irregular_form)
        self._timer = DebounceTimer(self._request_preview, self)
        self._lay_out()
        self._connect()
        self._load(None)

    def _lay_out(self) -> None:
        menu = with_accessible_name(QMenu(self), "Kinds of slot")
        for new in NEW_SLOTS:
            menu.addAction(new.title, partial(self._add_slot, new))
        add = push_button("Add Slot", lambda: None)
        add.setMenu(menu)
        slots = hbox(self._row, stretching=self._row, spacing=8)
        slots.addWidget(add, 0, Qt.AlignmentFlag.AlignTop)
        right = QWidget(accessibleName="Sample paradigm")
        hint = plain_label("Preview help", "Double-click a form to correct it.", "muted")
        self._irregular.setItemDelegate(IsolatingDelegate(self._irregular))
        self._irregular.setMaximumHeight(80)
        irregular = self._irregular_heading, self._irregular
        parts = form_layout(self._sample), self._preview, *irregular, hbox(hint, None, self._make_regular)
        vbox(*parts, owner=right, stretching=self._preview, margins=(10, 0, 0, 0), spacing=6)
        self._slot_editor.setContentsMargins(0, 0, 10, 0)
        panes = split_panes("Slot and paradigm", {self._slot_editor: 620, right: 560})
        self._body = QWidget(accessibleName="Slots and forms")
        vbox(slots, panes, owner=self._body, stretching=panes, margins=NO_MARGINS, spacing=4)
        fields = map(form_layout, (self._chooser, self._name, self._part_of_speech))
        close = push_button("Close", self.reject)
        buttons = hbox(self._status, self._revert, close, self._write, stretching=self._status, spacing=8)
        above = hbox(*fields, self._show_source, self._delete, spacing=12)
        vbox(above, self.notice, self._body, buttons, owner=self, stretching=self._body, spacing=10)
        self.resize(1200, 640)

    def _connect(self) -> None:
        self._chooser.activated.connect(lambda at: self._choose(self._chooser.itemText(at) if at else ""))
        self._name.textEdited.connect(lambda text: self._change(replace(self._draft, name=joined_name(text))))
        self._part_of_speech.textEdited.connect(lambda text: self._change(replace(self._draft, part_of_speech=text)))
        self._row.chosen.connect(lambda at: self._show_slot(self._draft, at))
        self._slot_editor.edited.connect(self._replace_slot)
        self._slot_editor.move_requested.connect(self._move_slot)
        self._slot_editor.deletion_requested.connect(self._delete_slot)
        self._sample.currentIndexChanged.connect(self._timer.restart)
        self._irregular.currentRowChanged.connect(lambda row: self._make_regular.setEnabled(row >= 0))
        table = self._preview.table
        table.setEditTriggers(
            QAbstractItemView.EditTrigger.DoubleClicked | QAbstractItemView.EditTrigger.EditKeyPressed
        )
        table.table_model.corrected.connect(lambda *cell: QTimer.singleShot(0, self, partial(self._correct, *cell)))

    @property
    def _is_changed(self) -> bool:
        return self._draft != (self._original or self._blank)

    def start_with(self, structures: Sequence[str]) -> None:
        self._blank = first_template(structures)
        self._load(None)
        self.show_and_raise()
        self._name.setFocus()

    def refresh(self) -> None:
        self.client.call(_LOAD, word_templates.load_templates).then(self._show_templates, self._show_unusable)

    @property
    def has_draft(self) -> bool:
        return self._is_changed or bool(self._drafts)

    def describe_draft(self) -> str:
        changed = [*([self._chosen] if self._is_changed else []), *self._drafts]
        names = ", ".join(f"the template {quote(name)}" if name else "a new template" for name in changed)
        return f"What you have typed for {names} has not been written."

    def discard(self) -> None:
        self._chosen, self._blank = None, WordTemplate()
        self._drafts.clear()
        self._load(None)
        self._timer.stop()
        for channel in (_PREVIEW, _LOAD):
            self.client.cancel(channel)
        super().discard()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Ctrl+Z does not undo in the editor from here, since the user means the draft."""
        QDialog.keyPressEvent(self, event)

    def _may_discard_shown(self) -> bool:
        return not self._is_changed or self.confirm_loss("What you have typed for this template has not been written.")

    def _revert_draft(self) -> None:
        if self._may_discard_shown():
            self._load(self._templates.get(self._chosen or ""))

    def _list_templates(self) -> None:
        """A template that has gone from the source is listed for as long as it has a draft."""
        names = filter(None, (*self._templates, *self._drafts, self._chosen if self._is_changed else ""))
        set_combo_items(self._chooser, [_NEW, *dict.fromkeys(names)], self._chosen or _NEW)

    def _show_unusable(self, failure: WorkerFailure) -> None:
        self.show_failure(failure)
        set_enabled(self._is_changed, self._body, self._name, self._part_of_speech)
        self._delete.setEnabled(False)
        if self._status.text() == _READING:
            self._status.clear()

    def _show_templates(self, templates: Sequence[WordTemplate | UnreadableTemplate]) -> None:
        self._templates = {each.name: each for each in templates}
        self.show_notice("")
        if self._chosen is None:
            self._chosen = "" if self._is_changed else next(iter(self._templates), "")
        self._list_templates()
        current = self._templates.get(self._chosen)
        if not self._is_changed and (current != self._original or not self._body.isEnabled()):
            self._load(current, self._at if self._original else None)
        else:
            self._timer.restart()

    def _choose(self, name: str) -> None:
        if self._is_changed:
            self._drafts[self._chosen or ""] = self._original, self._draft
        original, draft = self._drafts.pop(name, (self._templates.get(name), None))
        self._load(original)
        if draft:
            self._name.setText(draft.name)
            self._part_of_speech.setText(draft.part_of_speech)
            self._show_slot(draft, draft.stem_position)
            self._list_templates()

    def _load(self, template: WordTemplate | UnreadableTemplate | None, at: int | None = None) -> None:
        is_beyond = isinstance(template, UnreadableTemplate)
        self._chosen = template.name if template else self._chosen and ""
        self._original = template if isinstance(template, WordTemplate) else None
        self._draft = draft = self._original or self._blank
        self._list_templates()
        self._name.setText(template.name if template else "")
        self._name.setReadOnly(template is not None)
        self._part_of_speech.setText(draft.part_of_speech)
        set_enabled(not is_beyond, self._body, self._name, self._part_of_speech)
        self._delete.setEnabled(self._original is not None)
        self._show_source.setVisible(is_beyond)
        self.show_notice("")
        if isinstance(template, UnreadableTemplate):
            self.show_notice(f"This pattern is beyond the form: {template.reason} Change it in the editor.", "warning")
        self._show_slot(draft, at if at is not None and at < len(draft.row) else draft.stem_position)

    def _show_slot(self, draft: WordTemplate, at: int) -> None:
        self._at = at
        self._slot_editor.load(draft, at)
        self._change(draft)

    def _change(self, draft: WordTemplate) -> None:
        self._draft = self._slot_editor.template = draft
        self._row.show_row(draft, self._at)
        set_combo_items(self._sample, dict.fromkeys(stem.gloss for stem in draft.stems.morphs))
        self._irregular.clear()
        self._irregular.addItems([*map(_described, draft.irregular)])
        self._make_regular.setEnabled(False)
        set_visible(bool(draft.irregular), self._irregular_heading, self._irregular, self._make_regular)
        set_enabled(self._is_changed, self._write, self._revert)
        self.setWindowModified(self.has_draft)
        self._timer.restart()

    def _replace_slot(self, slot: Slot) -> None:
        old = self._draft.row[self._at]
        self._change(replace(self._draft, row=tuple(slot if each is old else each for each in self._draft.row)))

    def _add_slot(self, new: NewSlot) -> None:
        self._show_slot(*with_new_slot(self._draft, new))
        self._slot_editor.name.setFocus()
        self._slot_editor.name.selectAll()

    def _move_slot(self, step: int) -> None:
        if moved := with_slot_moved(self._draft, self._at, step):
            self._show_slot(moved, self._at + step)

    def _delete_slot(self) -> None:
        slot = self._draft.row[self._at]
        question = f"Delete the slot {slot.name}, with its {counted(len(slot.morphs), 'affix', 'affixes')}?"
        if not slot.morphs or ask(self, "Delete Slot", question, [CANCEL, DELETE]) == DELETE:
            draft = replace(self._draft, row=tuple(each for each in self._draft.row if each is not slot))
            self._show_slot(draft, min(self._at, len(draft.row) - 1))

    def _correct(self, cell: ParadigmCell, words: Sequence[str]) -> None:
        answer = ask_about_correction(self, cell, words, CANCEL)
        self._preview.show_preview(None)  # which forgets the typed word
        is_taken = answer in (USE_INSTEAD, USE_BOTH)
        self._change(with_correction(self._draft, cell, words, answer == USE_INSTEAD) if is_taken else self._draft)
        if is_taken:
            self._irregular.setCurrentRow(self._irregular.count() - 1)

    def _delete_irregular_form(self) -> None:
        kept = (each for at, each in enumerate(self._draft.irregular) if at != self._irregular.currentRow())
        self._change(replace(self._draft, irregular=tuple(kept)))

    def _request_preview(self) -> None:
        if self._draft.stems.morphs:
            arguments = self._original, self._draft, self._sample.currentText()
            request = self.client.call(_PREVIEW, word_templates.preview_template, PROGRESS, *arguments)
            request.then(self._show_preview, self._show_refusal)
        else:
            self.client.cancel(_PREVIEW)
            self._preview.show_preview(None)
            hint = _READING if self._chosen is None else _START
            set_label(self._status, hint if self._body.isEnabled() else "", "muted")

    def _show_preview(self, preview: word_templates.TemplatePreview) -> None:
        self._preview.setEnabled(True)
        self._preview.show_preview(EntryPreview(preview.paradigm, ()))
        set_label(self._status, preview.remark, "warning")

    def _show_refusal(self, failure: WorkerFailure) -> None:
        """The last paradigm stays, greyed, so that it does not flicker while a cell is half typed."""
        self._preview.setEnabled(False)
        set_label(self._status, failure.message, "error")
        self._write.setEnabled(self._is_changed)
        if failure.traceback:
            self.workbench.failure_reported.emit(failure)

    def _submit(self) -> None:
        self._timer.stop()
        self.client.cancel(_PREVIEW)
        self._write.setEnabled(False)
        draft = self._draft
        request = self.client.call("write template", word_templates.write_template, PROGRESS, self._original, draft)
        request.then(partial(self._apply, draft), self._show_refusal)

    def _delete_template(self) -> None:
        if self._original and self._may_discard_shown():
            request = self.client.call("write template", word_templates.delete_template, PROGRESS, self._original.name)
            remark = f"This deletes the template with its {counted(len(self._original.stems.morphs), 'stem')}."
            request.then(partial(self._apply, self._draft, remark=remark), self._show_refusal)

    def _apply(self, draft: WordTemplate, edits: EditSet, remark: str = "") -> None:
        def finish() -> None:
            self.workbench.show_message(f"Done: {edits.title}.", "success")
            self._chosen, self._original, self._blank = draft.name, draft, WordTemplate()
            self.setWindowModified(self.has_draft)
            self._timer.stop()
            set_enabled(False, self._body, self._part_of_speech, self._name, self._write)  # until it is read back
            self.refresh()

        if draft is self._draft:  # otherwise the user has typed on, and is to press the button again
            preview_then_apply(self.workbench, edits, finish, lambda: self._change(self._draft), remark=remark)

    def _open_source(self) -> None:
        if isinstance(template := self._templates.get(self._chosen or ""), UnreadableTemplate):
            self.workbench.open(template.span)
