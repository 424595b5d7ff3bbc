"""A ring that shows the keyboard's focus in every widget that the style sheet does not mark, such as a list."""

import shiboken6
from PySide6.QtCore import QEvent, QMargins, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

_WIDTH = 2
_MARKED_ALREADY = (QLineEdit, QComboBox, QPushButton, QToolButton, QMenu)


class _Ring(QWidget):
    def __init__(self, focused: QWidget) -> None:
        super().__init__(focused, accessibleName="Focus ring")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        focused.installEventFilter(self)
        self._cover(focused)
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self._cover(watched)
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().accent())

    def _cover(self, focused: QWidget) -> None:
        box = focused.rect()
        self.setGeometry(box)
        self.setMask(QRegion(box).subtracted(QRegion(box.marginsRemoved(QMargins() + _WIDTH))))


class FocusMarker(QObject):
    """Follows the focus in all windows. The ring appears when a key has moved the focus, and not for a click."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ring: _Ring | None = None
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow)

    def _follow(self, _old: QWidget | None, new: QWidget | None) -> None:
        if self._ring is not None and shiboken6.isValid(self._ring):
            self._ring.hide()
            self._ring.deleteLater()
        self._ring = _Ring(new) if new is not None and _needs_ring(new) else None


def _needs_ring(widget: QWidget) -> bool:
    has_caret = isinstance(widget, QPlainTextEdit) and not widget.isReadOnly()
    uses_keyboard = widget.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    is_click = QApplication.mouseButtons() != Qt.MouseButton.NoButton
    return uses_keyboard and not (is_click or has_caret or isinstance(widget, _MARKED_ALREADY))
