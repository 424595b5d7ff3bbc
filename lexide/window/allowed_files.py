"""Giving and taking back the user's consent to the open project reading files outside its folder."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QListWidget, QMessageBox, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.read_access import allow_paths, allowed_paths, consent_file, revoke_paths
from lexide.engine.project.settings import folder_of
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import hbox, vbox
from lexide.workbench.message_boxes import CANCEL, DialogButton, ask, show_notice
from lexide.workbench.widgets import push_button, set_up_dialog, with_accessible_name

_TITLE = "Allowed Files"
_ALLOW = DialogButton("Allow", QMessageBox.ButtonRole.AcceptRole)
_MOST_AT_ONCE = 20  # as many as a message box has room to name
_PURPOSE = (
    "Outside its own folder, a project reads only grammar files, and the files and folders in this list. "
    "The list is kept with your own settings, and no project can add to it."
)


def allow_refused_files(workbench: Workbench, paths: Sequence[Path], parent: QWidget) -> None:
    """Allows one file at once. Several are named in a question first."""
    paths = paths[:_MOST_AT_ONCE]
    question = "\n".join(["Let this project read these files?", "", *map(str, paths)])
    if len(paths) == 1 or ask(parent, _TITLE, question, (CANCEL, _ALLOW)) is _ALLOW:
        _change_consent(allow_paths, workbench, paths, parent)


class AllowedFilesDialog(QDialog):
    help_topic = "your-files.md#what-a-project-may-read"

    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(parent)
        set_up_dialog(self, _TITLE, _TITLE)
        assert workbench.engine.project is not None
        self._workbench, self._folder = workbench, folder_of(workbench.engine.project)
        self._list = with_accessible_name(QListWidget(), "Allowed files and folders")
        self._list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self._revoke = push_button("Revoke", self._revoke_selected)
        self._list.itemSelectionChanged.connect(lambda: self._revoke.setEnabled(bool(self._list.selectedItems())))
        close = push_button("Close", self.accept)
        close.setDefault(True)
        buttons = hbox(push_button("Allow a Folder…", self._choose_folder), self._revoke, None, close, spacing=6)
        vbox(wrapped_label("Purpose", _PURPOSE), self._list, buttons, owner=self, margins=(12, 12, 12, 12), spacing=8)
        self.resize(560, 320)
        self._fill()

    def _fill(self) -> None:
        self._list.clear()
        self._list.addItems([str(path) for path in allowed_paths(self._folder)])
        self._revoke.setEnabled(False)

    def _revoke_selected(self) -> None:
        _change_consent(revoke_paths, self._workbench, [Path(item.text()) for item in self._list.selectedItems()], self)
        self._fill()

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "Allow a Folder", str(self._folder.parent)):
            _change_consent(allow_paths, self._workbench, [Path(name)], self)
            self._fill()


def _change_consent(
    change: Callable[[Path, Iterable[Path]], None], workbench: Workbench, paths: Sequence[Path], parent: QWidget
) -> None:
    assert workbench.engine.project is not None
    try:
        change(folder_of(workbench.engine.project), paths)
    except OSError as fault:
        show_notice(parent, _TITLE, f"{consent_file()} cannot be written: {fault.strerror}.")
    workbench.documents.watcher.acknowledge_change(consent_file())
    workbench.engine.follow_consent()
