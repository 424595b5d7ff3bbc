"""The base class of every dialog that can be typed in. It asks before it loses what was typed."""

from PySide6.QtWidgets import QDialog, QLineEdit, QMessageBox, QWidget

from lexide.workbench.message_boxes import CANCEL, DialogButton, ask

_DISCARD = DialogButton("Discard", QMessageBox.ButtonRole.DestructiveRole)


class FormDialog(QDialog):
    """Esc, Cancel and the window's close button all come to `reject`.

    Override `has_draft` if the form holds more than lines of text, or if one of its lines only filters a list.
    """

    @property
    def has_draft(self) -> bool:
        """Whether the form holds input of the user's that has not been written."""
        return any(line.isModified() and line.text().strip() for line in self.findChildren(QLineEdit))

    def describe_draft(self) -> str:
        """Override to say what would be lost, if some of it may be out of sight."""
        return "What you have typed here has not been written."

    def may_discard(self) -> bool:
        return not self.has_draft or self.confirm_loss(self.describe_draft())

    def confirm_loss(self, what: str) -> bool:
        self.raise_()
        title = self.windowTitle().removesuffix("[*]")
        return ask(self, title, f"{what} Discard it?", (CANCEL, _DISCARD)) is _DISCARD

    def reject(self) -> None:
        if self.may_discard():
            self.discard()

    def discard(self) -> None:
        """Closes without asking. A form that is shown again later overrides this to empty itself."""
        super().reject()


def forms_with_drafts(window: QWidget) -> list[FormDialog]:
    return [form for form in window.findChildren(FormDialog) if form.isVisible() and form.has_draft]
