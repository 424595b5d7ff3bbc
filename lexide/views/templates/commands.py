"""The menu command that opens the Word Templates form, which is imported when it is first wanted."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.project import front_ends
from lexide.views.rules.form_base import AuthoringClient
from lexide.workbench.widgets import connect_all

if TYPE_CHECKING:
    from lexide.views.templates.form import WordTemplatesForm

_ICON = "view-column-outline"


def has_word_templates(workbench: Workbench) -> bool:
    report = workbench.engine.good_report
    kinds = {file.kind for stage in report.stages for file in stage.files} if report else ()
    owners = ((kind, front_ends.front_end_of_language(kind)) for kind in kinds)
    return any(front_end and kind in front_end.template_editors() for kind, front_end in owners)


class TemplateCommands(QObject):
    def __init__(self, workbench: Workbench, window: QWidget) -> None:
        super().__init__(window)
        self._engine, self._client, self._window = workbench.engine, AuthoringClient(workbench), window
        self._new_project: tuple[Path, Sequence[str]] | None = None  # whose form opens when it has compiled
        self._action = workbench.add_action(
            MenuName.TEMPLATES, "&Word Templates…", lambda: self._form.show_and_raise(), icon=_ICON, toolbar=True
        )
        connect_all(self._follow_report, self._engine.project_changed, self._engine.reported)
        self._follow_report()

    def begin_project(self, folder: Path, structures: Sequence[str]) -> None:
        """Has the form open on a new project, with a slot for each `WordStructure`."""
        self._new_project = (folder, structures) if structures and folder == self._engine.project else None

    @cached_property
    def _form(self) -> WordTemplatesForm:
        from lexide.views.templates.form import WordTemplatesForm

        return WordTemplatesForm(self._client, self._window)

    def _follow_report(self) -> None:
        self._action.setEnabled(self._engine.good_report is not None)
        if self._new_project and self._engine.good_report:
            (folder, structures), self._new_project = self._new_project, None
            if folder == self._engine.project:
                self._form.start_with(structures)
