"""The Help menu, and F1 for whatever has the focus."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox, QWidget

from lexide.editors.workbench import MenuName, Workbench
from lexide.version import VERSION
from lexide.window.error_reporter import log_path

if TYPE_CHECKING:
    from lexide.window.manual.viewer import ManualViewer

TUTORIAL = "tutorial.md"


class HelpCommands(QObject):
    """A widget names its page of the manual in an attribute `help_topic`. F1 takes the nearest one around the focus.

    A topic is a link as the manual's contents page would write it, or `problem_topic` of a diagnostic's code.
    """

    def __init__(self, window: QWidget, workbench: Workbench) -> None:
        super().__init__(window)
        self._window, self._workbench = window, workbench
        self.viewer: ManualViewer | None = None
        add = partial(workbench.add_action, MenuName.HELP)
        self._in_context = add("&Help on This Panel or Form", self._show_in_context, shortcut="F1")
        add("&Manual", partial(self.show, ""))
        add("&Search the Manual…", lambda: self.show("").start_search(), shortcut="Shift+F1")
        add("&Tutorial", partial(self.show, TUTORIAL))
        add("&About Lexide", self._show_about).setMenuRole(QAction.MenuRole.AboutRole)
        workbench.help_requested.connect(self.show)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._offer_to_dialog)

    def show(self, topic: str) -> "ManualViewer":
        from lexide.window.manual.pages import manual  # reading Markdown is not needed to open the window
        from lexide.window.manual.viewer import ManualViewer

        if self.viewer is None:
            self.viewer = ManualViewer(self._workbench.theme, self._window.screen().availableSize())
            self.destroyed.connect(self.viewer.deleteLater)
        kind, _, code = topic.partition(":")
        self.viewer.show_topic(manual().topic_of_problem(code) if kind == "problem" else topic)
        return self.viewer

    def close(self) -> None:
        if self.viewer:
            self.viewer.close()

    def _show_in_context(self) -> None:
        focused = QApplication.focusWidget() or QApplication.activeWindow() or self._window
        self.show(next(filter(None, (getattr(each, "help_topic", "") for each in _outwards(focused))), ""))

    def _offer_to_dialog(self, _: QWidget | None, focused: QWidget | None) -> None:
        """A dialog does not get the shortcuts of the window behind it."""
        if focused and isinstance(dialog := focused.window(), QDialog) and self._window in _outwards(dialog):
            dialog.addAction(self._in_context)

    def _show_about(self) -> None:
        text = f"Lexide {VERSION}\nAn IDE for finite-state morphologies.\n\nFaults are logged in {log_path()}."
        QMessageBox.about(self._window, "About Lexide", text)


def _outwards(widget: QWidget | None) -> Iterator[QWidget]:
    while widget:
        yield widget
        widget = widget.parentWidget()
