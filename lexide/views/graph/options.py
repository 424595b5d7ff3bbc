"""The Graph panel's choices, which are kept between runs."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from lexide.engine.drawing.diagram import USUAL_SIZE, Defaults
from lexide.window.settings import Settings

_SIZES = {str(size): f"About {size} Nodes" for size in (10, USUAL_SIZE, 50, 100, 200)}
_DEFAULTS = {
    Defaults.AUTO.value: "Hide When Crowded",
    Defaults.SHOW.value: "Show Default Arcs",
    Defaults.DIM.value: "Dim Default Arcs",
    Defaults.HIDE.value: "Hide Default Arcs",
}


class Options(QObject):
    changed = Signal()

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self._settings = settings
        self.follow = QAction("Follow the Cursor", self, checkable=True)
        self.follow.setChecked(settings.get("graph/follow", True))
        self.follow.toggled.connect(lambda on: settings.set("graph/follow", on))
        self._sizes = self._group("graph/size", _SIZES, str(USUAL_SIZE))
        self._defaults = self._group("graph/default-arcs", _DEFAULTS, Defaults.AUTO.value)

    @property
    def size(self) -> int:
        return int(self._sizes.checkedAction().data())

    @property
    def defaults(self) -> Defaults:
        return Defaults(self._defaults.checkedAction().data())

    def add_to(self, menu: QMenu) -> None:
        menu.addMenu("Default Arcs").addActions(self._defaults.actions())
        menu.addMenu("Size").addActions(self._sizes.actions())
        menu.addAction(self.follow)

    def _group(self, key: str, texts: dict[str, str], usual: str) -> QActionGroup:
        group, stored = QActionGroup(self), self._settings.get(key, usual)
        for value, text in texts.items():
            action = QAction(text, group, checkable=True)
            action.setData(value)
            action.setChecked(value == (stored if stored in texts else usual))
        group.triggered.connect(lambda action: self._settings.set(key, action.data()))
        group.triggered.connect(self.changed)
        return group
