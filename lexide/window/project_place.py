"""The fields that say what a new project is called and where it goes."""

import re
from pathlib import Path

import platformdirs
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QGridLayout, QWidget

from lexide.engine.base.sources import absolute
from lexide.workbench.labels import plain_label
from lexide.workbench.layouts import NO_MARGINS
from lexide.workbench.widgets import abbreviate_home, connect_all, line_input, push_button

_NOT_IN_FOLDER_NAMES = r'[<>:"/\\|?*\x00-\x1f]'


class ProjectPlace(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(accessibleName="Name and place of the project")
        self.name_field = line_input("Project name", placeholder="The name of the language, for example")
        self.location_field = line_input("Location of the project", abbreviate_home(platformdirs.user_documents_path()))
        fields = QGridLayout(self)
        fields.setContentsMargins(*NO_MARGINS)
        fields.addWidget(plain_label("Name label", "Name"), 0, 0)
        fields.addWidget(self.name_field, 0, 1, 1, 2)
        fields.addWidget(plain_label("Location label", "Make it in"), 1, 0)
        fields.addWidget(self.location_field, 1, 1)
        fields.addWidget(push_button("Browse…", self._browse), 1, 2)
        fields.setSpacing(8)
        connect_all(lambda: self.changed.emit(), self.name_field.textChanged, self.location_field.textChanged)

    @property
    def name(self) -> str:
        return self.name_field.text().strip()

    @property
    def folder(self) -> Path | None:
        name = re.sub(_NOT_IN_FOLDER_NAMES, "-", self.name).strip(" .")
        return self._location / name if name and self.location_field.text().strip() else None

    @property
    def hint(self) -> str:
        return f"It goes in {abbreviate_home(self.folder)}." if self.folder else "Give the project a name and a place."

    @property
    def _location(self) -> Path:
        return absolute(Path.home() / re.sub(r"^~([/\\]|$)", "", self.location_field.text().strip()))

    def _browse(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "Where to Make the Project", str(self._location)):
            self.location_field.setText(name)
