"""Giving the window the theme's style sheet."""

import shiboken6
from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QMainWindow, QWidget

from lexide.workbench.theme import Theme
from lexide.workbench.timers import TimeSlicer

# The same in any theme, as changing the window's own sheet restyles every widget in it at once.
_SEPARATORS = """
QMainWindow::separator { background: rgba(128, 134, 148, 80); width: 1px; height: 1px; }
QMainWindow::separator:hover { background: #4a86e8; }
"""


class StyleSheetUpdater(QObject):
    """The window keeps the first sheet. A later one is set on each child in turn, so that there is no long pause."""

    def __init__(self, window: QMainWindow, theme: Theme) -> None:
        super().__init__(window)
        self._window = window
        self._theme = theme
        self._sheet = self._first_sheet = theme.style_sheet()
        self._slicer = TimeSlicer(self)
        window.setStyleSheet(self._sheet + _SEPARATORS)
        theme.changed.connect(self._restyle)

    def apply_to(self, child: QObject) -> None:
        """Gives a widget the style sheet. Call it for each new child of the window."""
        if isinstance(child, QWidget) and (child.styleSheet() or self._first_sheet) != self._sheet:
            child.setStyleSheet(self._sheet)

    def _polish(self, child: QWidget) -> None:
        self.apply_to(child)
        child.ensurePolished()

    def _restyle(self) -> None:
        self._sheet = self._theme.style_sheet()
        children = self._window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        in_sight_first = sorted(children, key=lambda child: child.visibleRegion().isEmpty())
        self._slicer.start(map(self._polish, filter(shiboken6.isValid, in_sight_first)))
