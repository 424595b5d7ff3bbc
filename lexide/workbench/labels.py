"""Labels that have an accessible name from the start, and never take the user's text for HTML."""

import math

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel

from lexide.workbench.bidi import isolated, without_isolates
from lexide.workbench.message_text import (
    elided_message_layout,
    formatted_message,
    label_text,
    line_layout,
    line_width,
    message_tooltip,
    name_ranges,
)
from lexide.workbench.popup_menus import popup_menu
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import set_style_property


def plain_label(name: str, text: str = "", tone: Tone = "text") -> QLabel:
    return _Label(name, text, tone)


class _Label(QLabel):
    """Sets off right-to-left words. `text` and the clipboard get the text without the marks that do so."""

    def __init__(self, name: str, text: str, tone: Tone) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("tone", tone)
        self.setText(text)

    def setText(self, text: str) -> None:
        self._message = text
        shown, text_format = self._shown(text)
        self.setTextFormat(text_format)
        super().setText(shown)

    def text(self) -> str:
        return self._message

    def clear(self) -> None:
        self.setText("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self.hasSelectedText():
            self._copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.textInteractionFlags() & Qt.TextInteractionFlag.TextSelectableByMouse:
            menu = popup_menu(self, "Text menu")
            menu.addAction("&Copy", self._copy)
            menu.popup(event.globalPos())
        else:
            event.ignore()

    def _copy(self) -> None:
        QApplication.clipboard().setText(without_isolates(self.selectedText()).replace("\u2029", "\n") or self._message)

    def _shown(self, text: str) -> tuple[str, Qt.TextFormat]:
        return isolated(text), Qt.TextFormat.PlainText


class _MessageLabel(_Label):
    """Also sets the names of a message in code style."""

    def _shown(self, text: str) -> tuple[str, Qt.TextFormat]:
        return label_text(text)


def wrapped_label(name: str, text: str = "", tone: Tone = "text") -> QLabel:
    """Returns a label for a message. The user's own text belongs in a `plain_label`."""
    label = _MessageLabel(name, text, tone)
    label.setWordWrap(True)
    return label


def heading_label(text: str) -> QLabel:
    label = plain_label(text, text)
    label.setProperty("heading", True)
    return label


def warning_banner(name: str, text: str = "") -> QLabel:
    label = wrapped_label(name, text)
    label.setProperty("banner", "warning")
    return label


def placeholder_label(name: str, text: str = "") -> QLabel:
    """Returns a label for the middle of a view that has nothing to show."""
    label = wrapped_label(name, text, "muted")
    label.setAlignment(Qt.AlignmentFlag.AlignCenter)
    label.setMargin(12)
    label.setMinimumSize(1, 1)
    label.setProperty("panel", True)
    return label


class ElidedLabel(QLabel):
    """One line that is cut short rather than widen its window. The tooltip has all of it."""

    def __init__(self, name: str, text: str = "", tone: Tone = "text") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setAccessibleName(name)
        self.setProperty("tone", tone)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text.replace("\n", " "))
        self.setToolTip(message_tooltip(text))

    def sizeHint(self) -> QSize:
        size = super().sizeHint()
        if name_ranges(self.text()):
            width = line_width(line_layout(*formatted_message(self.text()), self.font()))
            size.setWidth(math.ceil(width) + self.width() - self.contentsRect().width())
        return size

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self.contentsRect()
        with QPainter(self) as painter:
            if name_ranges(self.text()):
                layout = elided_message_layout(self.text(), self.font(), box.width())
                layout.draw(painter, QPointF(box.left(), box.top() + (box.height() - layout.lineAt(0).height()) / 2))
            else:
                text = self.fontMetrics().elidedText(
                    isolated(self.text()), Qt.TextElideMode.ElideRight, box.width() + 1
                )
                painter.drawText(box, int(self.alignment()), text)


def set_label(label: QLabel, text: str, tone: Tone) -> None:
    label.setText(text)
    set_style_property(label, "tone", tone)


def set_text_or_hide(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
