"""What the panel's dialogs have in common."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from lexide.window.widgets import label, push_button, row, set_look


def prepare(dialog: QDialog, title: str, width: int, height: int) -> None:
    dialog.setWindowTitle(title)
    dialog.setAccessibleName(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(width, height)


def closing_row(dialog: QDialog, verb: str, *others: QWidget) -> tuple[QWidget, QPushButton]:
    """The row of buttons, and the one that accepts. The last of `others` takes the spare width."""
    accept = push_button(verb, dialog.accept)
    accept.setDefault(True)
    set_look(accept, "primary", True)
    left = others or (label("Gap"),)
    return row(
        "Dialog buttons", *left, push_button("Cancel", dialog.reject), accept, stretching=left[-1]
    ), accept
