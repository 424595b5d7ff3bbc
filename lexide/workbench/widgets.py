"""Buttons and inputs that have an accessible name from the start, and helpers for any widget."""

import html
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtGui import QAction, QFont, QIcon
from PySide6.QtWidgets import QLineEdit, QPushButton, QToolButton, QWidget

from lexide.workbench.bidi import isolated

W = TypeVar("W", bound=QWidget)

UNSAVED_MARK = " •"
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def with_accessible_name(widget: W, name: str) -> W:
    widget.setAccessibleName(name)
    return widget


def plain_tooltip(text: str) -> str:
    """Returns a tooltip that shows exactly this text, such as `<n>`."""
    wrapping = "pre-wrap" if len(text) > 80 else "pre"
    return f"<p style='white-space:{wrapping}'>{html.escape(isolated(text))}</p>" if text else ""


def abbreviate_home(path: Path) -> str:
    return str("~" / path.relative_to(Path.home()) if path.is_relative_to(Path.home()) else path)


def set_style_property(widget: QWidget, name: str, value: object) -> None:
    """Changes a style property (see `Theme`) of a widget that may already be showing."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def set_background(widget: QWidget, name: str, value: object) -> None:
    """Sets a style property that has a background, which a plain `QWidget` paints only when asked to."""
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    widget.setProperty(name, value)


def set_up_dialog(dialog: QWidget, title: str, name: str = "") -> None:
    """Gives a dialog its title and accessible name, and has it deleted when it closes."""
    dialog.setWindowTitle(title)
    dialog.setAccessibleName(name or title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)


def set_visible(visible: bool, *widgets: QWidget) -> None:
    for widget in widgets:
        widget.setVisible(visible)


def line_input(name: str, text: str = "", placeholder: str = "") -> QLineEdit:
    return with_accessible_name(QLineEdit(text, placeholderText=placeholder or name), name)


def push_button(text: str, slot: Callable[[], object]) -> QPushButton:
    button = with_accessible_name(QPushButton(text, autoDefault=False), text.removesuffix("…"))
    button.clicked.connect(lambda: slot())
    return button


def primary_button(text: str, slot: Callable[[], object], *, is_default: bool = True) -> QPushButton:
    button = push_button(text, slot)
    button.setProperty("primary", True)
    button.setDefault(is_default)
    return button


def tool_button(icon: QIcon, name: str, slot: Callable[[], object], *, checkable: bool = False) -> QToolButton:
    button = with_accessible_name(QToolButton(), name)
    button.setCheckable(checkable)
    button.setIcon(icon)
    button.setToolTip(name)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: slot())
    return button


def set_enabled(enabled: bool, *controls: QWidget | QAction) -> None:
    for control in controls:
        control.setEnabled(enabled)


def set_font(font: QFont, *widgets: QWidget) -> None:
    for widget in widgets:
        widget.setFont(font)


def connect_all(slot: Callable[..., object], *signals: SignalInstance) -> None:
    for signal in signals:
        signal.connect(slot)


def show_view_or_notice(shows_view: bool, view: QWidget, notice: QWidget) -> None:
    view.setVisible(shows_view)
    notice.setVisible(not shows_view)
