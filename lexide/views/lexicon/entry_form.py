"""The form for one entry of any kind: a stem, an affix or a link."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from lexide.engine.authoring.lexicon import entries
from lexide.engine.authoring.lexicon.scribe import Fields
from lexide.engine.authoring.lexicon.table import Row
from lexide.views.lexicon.fields import FieldsBox
from lexide.views.lexicon.form import Form, Pause
from lexide.views.lexicon.preview import PreviewBox, remarks_on
from lexide.window.workbench import Workbench


class EntryForm(Form):
    """Changes a `row`, or without one adds an entry that starts out as `fields`."""

    def __init__(self, workbench: Workbench, parent: QWidget, fields: Fields, row: Row | None = None) -> None:
        super().__init__(workbench, parent, "Edit Entry" if row else "Add Entry", "Change" if row else "Add")
        self._row = row
        self._box = FieldsBox(self)
        self._preview = PreviewBox(self.theme, "The forms of a stem are shown here.")
        layout = QVBoxLayout(self)
        layout.addWidget(self._box)
        layout.addWidget(self._preview, 1)
        layout.addLayout(self.buttons())
        self.resize(560, 500)
        self._pause = Pause(self._look, self)
        self._box.changed.connect(self._pause.restart)
        self._box.set_fields(fields)
        self.ask(self._offer, entries.choices)

    def submit(self) -> None:
        if self._row:
            self.write(entries.changing, self._row, self._fields())
        else:
            self.write(entries.adding, self._fields())

    def _fields(self) -> Fields:
        """A side that was not touched keeps any spaces at its ends."""
        fields = self._box.fields()
        if self._row is None:
            return fields
        return Fields(
            *(old if old.strip() == new else new for old, new in zip(self._row.fields, fields, strict=True))
        )

    def _offer(self, choices: entries.Choices) -> None:
        self._box.set_choices(choices)
        self._box.setFocus()

    def _look(self) -> None:
        self.ask(self._show, entries.preview, self._fields(), self._row)

    def _show(self, preview: entries.Preview) -> None:
        self._preview.show_preview(preview)
        self.say(*remarks_on(preview, self.workbench))
        self.allow(True)
