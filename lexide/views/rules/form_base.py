"""What the forms share: their worker, and the frame of a window that stays open beside the editor."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.worker.messages import WorkerFailure
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import set_text_or_hide, wrapped_label
from lexide.workbench.layouts import hbox
from lexide.workbench.theme import Tone
from lexide.workbench.trial_client import TrialClient
from lexide.workbench.widgets import set_style_property


class AuthoringClient(TrialClient):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench.job_worker("rule forms"), workbench.engine, workbench.unsaved_texts)
        self.workbench = workbench


class RuleFormDialog(FormDialog):
    """A form that is not modal, follows the text while it is open, and closes with the project."""

    def __init__(self, title: str, client: AuthoringClient, parent: QWidget) -> None:
        super().__init__(parent)
        self.client, self.workbench, self.theme = client, client.workbench, client.workbench.theme
        self.setWindowTitle(title)
        self.setAccessibleName(title)
        self.notice = wrapped_label(f"{title} notice")
        self.notice.setProperty("banner", "error")  # from the start, or Qt leaves out its padding
        self.notice.hide()
        self.workbench.engine.reported.connect(self._refresh_if_visible)
        self.workbench.engine.project_changed.connect(self.discard)

    def refresh(self) -> None:
        """Override to bring the form up to date with the text."""

    def show_and_raise(self) -> None:
        if not self.isVisible():
            self.show_notice("")
        self.show()
        self.raise_()
        self.activateWindow()
        self.refresh()

    def show_notice(self, text: str, tone: Tone = "error") -> None:
        set_text_or_hide(self.notice, text)
        set_style_property(self.notice, "banner", tone)

    def show_failure(self, failure: WorkerFailure) -> None:
        self.show_notice(failure.message)

    def undo(self) -> None:
        if self.workbench.undo_edits():
            self.show_notice("")
        else:
            self.show_notice("There is nothing more to undo here. Earlier changes are undone in the editor.", "warning")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Z and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self.undo()
        else:
            super().keyPressEvent(event)

    def _refresh_if_visible(self) -> None:
        if self.isVisible():
            self.refresh()


def row_layout(*items: QWidget | None) -> QBoxLayout:
    return hbox(*items, spacing=8)
