"""The tabs at the start of the toolbar that switch between the task layouts."""

from PySide6.QtWidgets import QSizePolicy, QTabBar

from lexide.window.docks import DockManager
from lexide.window.task_layouts import LAYOUTS


class LayoutSwitcher(QTabBar):
    def __init__(self, docks: DockManager) -> None:
        super().__init__(drawBase=False, expanding=False, usesScrollButtons=False)
        self.setAccessibleName("Task layouts")
        self.setProperty("switcher", True)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        for layout in LAYOUTS:
            self.setTabToolTip(self.addTab(layout.name), layout.purpose)
        self._docks = docks
        self._follow_layout()
        self.currentChanged.connect(lambda index: docks.switch_to(LAYOUTS[index]))
        docks.layout_changed.connect(self._follow_layout)

    def _follow_layout(self) -> None:
        self.setCurrentIndex(LAYOUTS.index(self._docks.layout))
