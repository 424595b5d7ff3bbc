"""Message boxes. Whatever a file is called, its name is never taken for markup."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QMessageBox, QWidget

from lexide.workbench.bidi import needs_isolates
from lexide.workbench.labels import wrapped_label
from lexide.workbench.message_text import name_ranges
from lexide.workbench.widgets import set_style_property

_STYLED_WIDTH = 380


class DialogButton(NamedTuple):
    text: str
    role: QMessageBox.ButtonRole


SAVE = DialogButton("Save", QMessageBox.ButtonRole.AcceptRole)
DISCARD = DialogButton("Don't Save", QMessageBox.ButtonRole.DestructiveRole)
OVERWRITE = DialogButton("Overwrite", QMessageBox.ButtonRole.DestructiveRole)
DELETE = DialogButton("Delete", QMessageBox.ButtonRole.DestructiveRole)
CANCEL = DialogButton("Cancel", QMessageBox.ButtonRole.RejectRole)


class _MessageBox(QMessageBox):
    """Shows a message with names in a label of its own, since Qt gives a screen reader rich text as it is written."""

    def showEvent(self, event: QShowEvent) -> None:
        plain, grid = self.findChild(QLabel, "qt_msgbox_label"), self.layout()
        is_styled = name_ranges(self.text()) or needs_isolates(self.text())
        if plain and not plain.isHidden() and isinstance(grid, QGridLayout) and is_styled:
            styled = wrapped_label("Message text", self.text())
            styled.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            styled.setMinimumWidth(_STYLED_WIDTH)
            grid.replaceWidget(plain, styled)
            plain.hide()
            styled.show()
        super().showEvent(event)


def _message_box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = _MessageBox(QMessageBox.Icon.Warning, title, text, QMessageBox.StandardButton.NoButton, parent)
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
