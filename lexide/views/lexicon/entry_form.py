"""The form for one entry of any kind: a stem, an affix or a link."""

from PySide6.QtWidgets import QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.services.authoring.lexicon import entry_form
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.entry_table import EntryRow
from lexide.views.lexicon.entry_fields import EntryFieldsBox
from lexide.views.lexicon.form_base import DebounceTimer, LexiconFormDialog
from lexide.views.lexicon.paradigm_preview import ParadigmPreviewBox, preview_notice
from lexide.workbench.layouts import vbox


class EntryForm(LexiconFormDialog):
    """Changes a `row`, or without one adds an entry that starts out as `fields`."""

    help_topic = "lexicon-forms.md#the-lexicon-panel"

    def __init__(self, workbench: Workbench, parent: QWidget, fields: EntryFields, row: EntryRow | None = None) -> None:
        super().__init__(workbench, parent, "Edit Entry" if row else "Add Entry", "Change" if row else "Add")
        self._row = row
        self._box = EntryFieldsBox(self)
        self._preview = ParadigmPreviewBox(self.theme, "The forms of a stem are shown here.")
        vbox(self._box, self._preview, self.button_row(), owner=self, stretching=self._preview)
        self.resize(560, 500)
        self._preview_timer = DebounceTimer(self._request_preview, self)
        self._box.changed.connect(self._preview_timer.restart)
        workbench.engine.grammar_changed.connect(self._preview_timer.restart)
        self._box.set_fields(fields)
        self._opened_with = self._box.fields()
        self.ask(self._show_choices, entry_form.entry_form_choices)

    @property
    def has_draft(self) -> bool:
        return self._box.fields() != self._opened_with

    def submit(self) -> None:
        if self._row:
            self.write(entry_form.change_entry, self._row, self._fields())
        else:
            self.write(entry_form.add_entry, self._fields())

    def _fields(self) -> EntryFields:
        """A side that was not touched keeps any spaces at its ends."""
        fields = self._box.fields()
        if self._row is None:
            return fields
        pairs = zip(self._row.fields, fields, strict=True)
        return EntryFields._make(old if str(old).strip() == new else new for old, new in pairs)

    def _show_choices(self, choices: entry_form.EntryFormChoices) -> None:
        self._box.set_choices(choices)
        self._box.setFocus()

    def _request_preview(self) -> None:
        self.ask(self._show_preview, entry_form.preview_entry, self._fields(), self._row)

    def _show_preview(self, preview: entry_form.EntryPreview) -> None:
        self._preview.show_preview(preview)
        self.show_notice(*preview_notice(preview, self.workbench))
        self.set_writable(True)
