"""The base class of every docked panel."""

from enum import Enum
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from lexide.editors.workbench import Workbench
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import connect_all, set_background


class DockArea(Enum):
    """A place in the window. Panels in one place become tabs."""

    LEFT_TOP = 1
    LEFT_BOTTOM = 2
    RIGHT_TOP = 3
    RIGHT_BOTTOM = 4
    BOTTOM = 5
    BOTTOM_RIGHT = 6


class Panel(QWidget):
    """Set `title` and `help_topic`, build the widgets in `__init__`, and add a line to `catalog.py`.

    Every panel is made just after the window shows. A project may be open by then, but has had no report yet.
    Keep `__init__` cheap, and do the work in `refresh`, which runs only while the panel can be seen.
    Give each widget an accessible name, and keep minimum sizes small: docks share a 1366x768 screen.
    """

    title: ClassVar[str]
    help_topic: str  # what F1 opens, as a link of the manual
    caption_changed = Signal(str)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(accessibleName=f"{self.title} panel")
        self.workbench = workbench
        self.engine = workbench.engine
        self.theme = workbench.theme
        self.on_screen = False
        self.is_enlarged = False
        self._outdated = True
        self._refresh_timer = single_shot_timer(self, self._refresh_if_due)
        set_background(self, "panel", True)
        self.engine.project_changed.connect(self.clear)
        connect_all(self.invalidate, self.engine.project_changed, self.engine.grammar_changed)
        connect_all(self.restyle, self.theme.changed, self.theme.font_changed)

    def refresh(self) -> None:
        """Override to bring the panel up to date. `engine.good_report` is None if there is no grammar."""

    def clear(self) -> None:
        """Override to forget the last project. Its pending calls have been dropped."""

    def restyle(self) -> None:
        """Override to apply `theme.colours` and `theme.font` after a change. Call it once yourself."""

    def present(self, subject: object) -> None:
        """Override to show what another panel hands over through the workbench, such as an arc."""

    def invalidate(self) -> None:
        """Has `refresh` called soon, or when the panel is next seen. A new grammar or project does this.

        Connect to it whatever else the panel depends on, such as `workbench.query_changed`.
        """
        self._outdated = True
        self._refresh_timer.start()

    def set_badge(self, text: str) -> None:
        """Shows a count or the like after the title."""
        self.caption_changed.emit(f"{self.title} ({text})" if text else self.title)

    def set_on_screen(self, on_screen: bool) -> None:
        self.on_screen = on_screen
        self._refresh_timer.start()

    @property
    def refresh_due(self) -> bool:
        return self._outdated and self.on_screen

    def _refresh_if_due(self) -> None:
        if self.refresh_due:
            self._outdated = False
            self.refresh()
