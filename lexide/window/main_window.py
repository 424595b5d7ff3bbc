"""The main window, which puts the parts together."""

import pkgutil
from pathlib import Path

from PySide6.QtGui import QAction, QCloseEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from lexide.engine.base.sources import absolute
from lexide.views.catalog import PANELS
from lexide.views.panel import Panel
from lexide.window.docks import Docks
from lexide.window.workbench import Menu, Workbench


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.resize(1366, 768)
        self.workbench = Workbench(self)
        self.workbench.theme.changed.connect(self._restyle)
        self._restyle()
        self._menus = {menu: self.menuBar().addMenu(menu.value) for menu in Menu}
        self._toolbar = self.addToolBar("Toolbar")
        self._toolbar.setObjectName("Toolbar")
        self.workbench.action_added.connect(self._place_action)
        self.workbench.message_shown.connect(lambda text, _: self.statusBar().showMessage(text))
        self.setCentralWidget(QWidget())
        panels = [pkgutil.resolve_name(name)(self.workbench) for name in PANELS]
        self.docks = Docks(self, panels, self.workbench.settings)
        self.workbench.panel_requested.connect(self.docks.reach)

    def panel(self, title: str) -> Panel:
        return self.docks.panels[title]

    def open_project(self, path: Path) -> None:
        self.docks.bring_out()
        self.workbench.engine.open(absolute(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.docks.save()
        self.workbench.close()

    def _restyle(self) -> None:
        self.setStyleSheet(self.workbench.theme.style_sheet())

    def _place_action(self, menu: str, action: QAction, on_toolbar: bool) -> None:
        self._menus[Menu(menu)].addAction(action)
        if on_toolbar:
            self._toolbar.addAction(action)
