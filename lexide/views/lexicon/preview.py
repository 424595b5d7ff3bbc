"""The paradigm that an entry or a class would give."""

from PySide6.QtWidgets import QAbstractItemView, QFrame

from lexide.engine.authoring.lexicon.entries import Preview
from lexide.views.paradigm.table import ParadigmTable
from lexide.window.theme import Theme, Tone
from lexide.window.widgets import column, placeholder
from lexide.window.workbench import Workbench

_MOST_NAMED = 12
_NO_FORMS = "There is no form. Its class may lead nowhere, or a rule or the word grammar may block it."


class PreviewBox(QFrame):
    def __init__(self, theme: Theme, hint: str) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAccessibleName("Preview box")
        self._hint = hint
        self.table = ParadigmTable(theme)
        self.table.setAccessibleName("Preview")
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self._notice = placeholder("Preview notice")
        column(self, self.table, self._notice)
        self.show_preview(None)

    def show_preview(self, preview: Preview | None) -> None:
        paradigm = preview.paradigm if preview else None
        has_forms = bool(paradigm and paradigm.tables)
        self.table.show_paradigm(paradigm if has_forms else None, keeps_place=has_forms)
        self.table.setVisible(has_forms)
        self._notice.setVisible(not has_forms)
        self._notice.setText(_NO_FORMS if paradigm else self._hint)


def remarks_on(preview: Preview, workbench: Workbench) -> tuple[str, Tone]:
    if twin := preview.twin:
        return (
            f"The same entry is in {workbench.short_name(twin.path)} already, in line {twin.line}.",
            "warning",
        )
    names = " ".join(preview.undeclared[:_MOST_NAMED]) + " …" * (len(preview.undeclared) > _MOST_NAMED)
    return names and f"New in this grammar, and declared for you: {names}", "muted"
