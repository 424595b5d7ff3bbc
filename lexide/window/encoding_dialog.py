"""Choosing a file's encoding by how it looks in each."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QGridLayout, QListWidget, QPlainTextEdit, QWidget

from lexide.editors.document import Document
from lexide.editors.editor_area import EditorArea
from lexide.editors.project_file_editing import apply_setting
from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.encodings import EncodingPreview, likely_encodings
from lexide.engine.project.project_editing import encoding_edits
from lexide.engine.project.settings import PROJECT_FILE
from lexide.workbench.labels import wrapped_label
from lexide.workbench.languages import TOML, guess_language
from lexide.workbench.layouts import hbox
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import primary_button, push_button, set_up_dialog, with_accessible_name

_ADVICE = "Choose the encoding in which the letters of {} look right. The likeliest come first."
_SCOPE = f"The choice is written in {PROJECT_FILE}, and holds for this file alone. No file is converted."


class EncodingDialog(QDialog):
    help_topic = "your-files.md#reading"

    def __init__(self, name: str, previews: list[EncodingPreview], theme: Theme, parent: QWidget) -> None:
        super().__init__(parent)
        set_up_dialog(self, "Choose Encoding")
        self._previews = previews
        self._list = with_accessible_name(QListWidget(), "Encodings")
        self._list.addItems([f"{each.title}: {each.encoding}" for each in previews])
        self._preview = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self._preview.setAccessibleName("Encoding preview")
        self._preview.setPlaceholderText("This file is plain ASCII, and reads the same in all of them.")
        self._preview.setFont(theme.font)
        scope = wrapped_label("Scope of the encoding", _SCOPE, "muted")
        use = primary_button("Use This Encoding", self.accept)
        buttons = hbox(scope, push_button("Cancel", self.reject), use, stretching=scope)
        grid = QGridLayout(self)
        grid.addWidget(wrapped_label("Encoding advice", _ADVICE.format(name)), 0, 0, 1, 2)
        grid.addWidget(self._list, 1, 0)
        grid.addWidget(self._preview, 1, 1)
        grid.addLayout(buttons, 2, 0, 1, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        self._list.itemDoubleClicked.connect(self.accept)
        self._list.currentRowChanged.connect(self._show_sample)
        self._list.setCurrentRow(0)
        self.resize(820, 460)

    @property
    def encoding(self) -> str:
        return self._previews[self._list.currentRow()].encoding

    def _show_sample(self, row: int) -> None:
        self._preview.setPlainText("\n".join(f"{number:>5}  {line}" for number, line in self._previews[row].sample))


class EncodingChooser(QObject):
    """The Choose Encoding command, of the Grammar menu and of the banner over a file that cannot be decoded."""

    def __init__(self, workbench: Workbench, area: EditorArea) -> None:
        super().__init__(area)
        self._workbench, self._window = workbench, area.window()
        area.encoding_requested.connect(self.choose)
        workbench.add_action(MenuName.PROJECT, "Choose Encoding…", lambda: self.choose(workbench.documents.current))

    def choose(self, document: Document | None) -> None:
        if document is None:
            self._workbench.show_message("Open one of the project's files, to see it in each encoding.", "muted")
            return
        path = document.path
        if guess_language(path) is TOML:
            self._workbench.show_message(f"{path.name} must be UTF-8. Open the file whose letters look wrong.", "muted")
        elif document.stored.byte_order_mark:
            reason = f"{path.name} begins with a mark that says it is {document.stored.encoding.upper()}."
            self._workbench.show_message(reason, "muted")
        elif document.unsaved:
            self._workbench.show_message(f"Save {path.name} first, or undo its changes.", "warning")
        else:
            request = self._workbench.job_worker("files").call("encodings", likely_encodings, document.stored.data)
            request.then(lambda previews: self._open_dialog(path, previews))

    def _open_dialog(self, path: Path, previews: list[EncodingPreview]) -> None:
        if not previews:
            self._workbench.show_message(f"{path.name} is not text in any encoding that Lexide tried.", "error")
            return
        dialog = EncodingDialog(path.name, previews, self._workbench.theme, self._window)
        dialog.accepted.connect(lambda: self._write_encoding(path, dialog.encoding))
        dialog.open()

    def _write_encoding(self, path: Path, encoding: str) -> None:
        workbench = self._workbench
        try:
            edits = encoding_edits(workbench.engine.project or path, workbench.unsaved_texts(), path, encoding)
        except GrammarError:
            workbench.show_message(f"{PROJECT_FILE} has an error, which must be fixed first.", "error")
            return
        if apply_setting(workbench, edits, f"{path.name} is now read as {encoding}. The choice is in {PROJECT_FILE}."):
            workbench.engine.compile_soon()
