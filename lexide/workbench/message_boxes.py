"""Message boxes. They show plain text only, whatever a file is called."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from lexide.workbench.widgets import set_style_property


class DialogButton(NamedTuple):
    text: str
    role: QMessageBox.ButtonRole


SAVE = DialogButton("Save", QMessageBox.ButtonRole.AcceptRole)
DISCARD = DialogButton("Don't Save", QMessageBox.ButtonRole.DestructiveRole)
OVERWRITE = DialogButton("Overwrite", QMessageBox.ButtonRole.DestructiveRole)
DELETE = DialogButton("Delete", QMessageBox.ButtonRole.DestructiveRole)
CANCEL = DialogButton("Cancel", QMessageBox.ButtonRole.RejectRole)


def _message_box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, QMessageBox.StandardButton.NoButton, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAccessibleName(title)
    return box


def ask(parent: QWidget | None, title: str, text: str, choices: Sequence[DialogButton]) -> DialogButton:
    """Waits for the user's choice. The first is the default, and closing the box is `CANCEL`."""
    box = _message_box(parent, title, text)
    buttons = {box.addButton(*choice): choice for choice in choices}
    default = next(iter(buttons))
    set_style_property(default, "primary", True)
    box.setDefaultButton(default)
    box.exec()
    box.deleteLater()
    return next((choice for button, choice in buttons.items() if button is box.clickedButton()), CANCEL)


def show_notice(parent: QWidget | None, title: str, text: str, details: str = "") -> QMessageBox:
    """Shows a message, and returns without waiting for it to be read."""
    box = _message_box(parent, title, text)
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box
