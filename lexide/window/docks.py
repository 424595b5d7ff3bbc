"""The panels' docks: their arrangement in each task layout, as the user left it."""

from collections.abc import Sequence
from functools import partial
from typing import cast

from PySide6.QtCore import QByteArray, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtWidgets import QAbstractScrollArea, QDockWidget, QLineEdit, QMainWindow, QTabBar, QTabWidget, QWidget

from lexide.editors.workbench import Raising
from lexide.views.catalog import PanelEntry
from lexide.views.common.panel import DockArea, Panel
from lexide.window.task_layouts import LAYOUTS, WRITE, TaskLayout
from lexide.workbench.popup_menus import on_context_menu, popup_menu
from lexide.workbench.settings import UserSettings
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import set_background

_LAYOUT_VERSION = 2
_AREAS = {
    DockArea.LEFT_TOP: Qt.DockWidgetArea.LeftDockWidgetArea,
    DockArea.LEFT_BOTTOM: Qt.DockWidgetArea.LeftDockWidgetArea,
    DockArea.RIGHT_TOP: Qt.DockWidgetArea.RightDockWidgetArea,
    DockArea.RIGHT_BOTTOM: Qt.DockWidgetArea.RightDockWidgetArea,
    DockArea.BOTTOM: Qt.DockWidgetArea.BottomDockWidgetArea,
    DockArea.BOTTOM_RIGHT: Qt.DockWidgetArea.BottomDockWidgetArea,
}
_ENLARGED_SHARE = 0.66
_INPUT_CLASSES = (QLineEdit, QAbstractScrollArea)
_LEAST_HOST_WIDTH = 340  # of a place that takes a panel from elsewhere as a tab
_LEAST_SHARED_WIDTH = 420  # of a panel that is put beside another


class DockManager(QObject):
    """One dock for each panel, by title. All are hidden while no project is open.

    A dock is empty until `add` gives it its panel.
    """

    enlarged = Signal()
    layout_changed = Signal()
    panel_needed = Signal()
    """A slot must `add` all the panels that are still to be made."""

    def __init__(self, window: QMainWindow, entries: Sequence[PanelEntry], settings: UserSettings) -> None:
        super().__init__(window)
        self._window = window
        self._settings = settings
        self._in_use = False
        chosen = settings.get("layout/task", "")
        self.layout = next((layout for layout in LAYOUTS if layout.name == chosen), WRITE)
        self._state_before_enlarging: QByteArray | None = None
        self._places = {entry.title: entry.place for entry in entries}
        self._visible: dict[str, bool] = {}
        self.panels: dict[str, Panel] = {}
        self._title_bar_timer = single_shot_timer(self, self._update_title_bars)
        self.docks = {entry.title: self._dock_for(entry) for entry in entries}
        window.setDockNestingEnabled(True)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setDocumentMode(True)
        self.hide_all()

    def add(self, panel: Panel) -> None:
        dock = self.docks[panel.title]
        dock.widget().deleteLater()
        dock.setWidget(panel)
        panel.show()
        panel.caption_changed.connect(dock.setWindowTitle)
        self.panels[panel.title] = panel
        dock.visibilityChanged.connect(panel.set_on_screen)
        panel.set_on_screen(self._visible.get(panel.title, False))

    def show_all(self) -> None:
        if self._in_use:
            return
        self._set_in_use(True)
        self._restore()

    def switch_to(self, layout: TaskLayout) -> None:
        if layout is self.layout:
            return
        self.save()
        self.layout = layout
        self._settings.set("layout/task", layout.name)
        if self._in_use:
            self._restore()
        self.layout_changed.emit()

    def _restore(self) -> None:
        self.reset()
        group = self.layout.settings_group
        known = set(self._settings.get(f"{group}/panels", "").split("|"))
        state = self._settings.get(f"{group}/docks", QByteArray())
        if known <= self.docks.keys() and self._window.restoreState(state, _LAYOUT_VERSION):
            for title in self.docks.keys() - known:
                self._dock_with_fellows(title, known)

    def _dock_with_fellows(self, title: str, known: set[str]) -> None:
        """Makes a panel that is newer than the saved layout a tab beside the others of its place."""
        place = self._places[title]
        fellows = (dock for name, dock in self.docks.items() if name in known and self._places[name] is place)
        if fellow := next((dock for dock in fellows if not (dock.isHidden() or dock.isFloating())), None):
            in_front = [dock for dock in self._tabs_with(fellow) if self._is_in_front(dock)]
            self._make_tab(fellow, self.docks[title])
            next(iter(in_front), fellow).raise_()

    def hide_all(self) -> None:
        self.save()
        self._set_in_use(False)
        for dock in self.docks.values():
            dock.hide()

    def save(self) -> None:
        if self._in_use:
            state = self._state_before_enlarging or self._window.saveState(_LAYOUT_VERSION)
            self._settings.set(f"{self.layout.settings_group}/docks", state)
            self._settings.set(f"{self.layout.settings_group}/panels", self._signature())

    def reset(self) -> None:
        if not self._in_use:
            return
        self._forget_enlarging()
        corner = DockArea.BOTTOM if self.layout.has_wide_bottom else DockArea.RIGHT_BOTTOM
        self._window.setCorner(Qt.Corner.BottomRightCorner, _AREAS[corner])
        firsts = self._arrange()
        for dock in firsts.values():
            dock.raise_()
        for shares, whole, direction in (
            (self.layout.widths, self._window.width(), Qt.Orientation.Horizontal),
            (self.layout.heights, self._window.height(), Qt.Orientation.Vertical),
        ):
            places = [place for place in shares if place in firsts]
            sizes = [int(shares[place] * whole) for place in places]
            self._window.resizeDocks([firsts[place] for place in places], sizes, direction)

    def _arrange(self) -> dict[DockArea, QDockWidget]:
        """Docks the panels as the layout has them, in a single pass, and returns the first dock of each area."""
        layout = self._window.layout()
        assert layout is not None
        layout.setEnabled(False)
        firsts: dict[DockArea, QDockWidget] = {}
        for dock in self.docks.values():
            dock.setFloating(False)
            self._window.removeDockWidget(dock)
        shown = {title: place for place, tabs in self.layout.tabs.items() for title in tabs if title in self.docks}
        hidden = {title: place for title, place in self._places.items() if title not in shown}
        for title, place in (shown | hidden).items():
            dock = self.docks[title]
            if title in hidden and place not in firsts:
                place = next((other for other in firsts if _AREAS[other] == _AREAS[place]), place)
            if (first := firsts.setdefault(place, dock)) is dock:
                self._window.addDockWidget(_AREAS[place], dock)
            else:
                self._window.tabifyDockWidget(first, dock)
            dock.setVisible(title in shown)
        self._update_title_bars()
        layout.setEnabled(True)
        layout.activate()
        return firsts

    def present_in_panel(self, title: str, subject: object, raising: Raising) -> None:
        self.panel_needed.emit()
        if title not in self.panels:
            return
        if raising is not Raising.NONE and self._in_use:
            dock = self.docks[title]
            if raising is Raising.LINK:
                self._move_off_source(dock)
            elif dock.isHidden():
                self._shrink()
                if dock.isHidden():
                    self.switch_to(next((each for each in LAYOUTS if each.main_panel == title), self.layout))
            dock.show()
            dock.raise_()
        if subject is not None:
            self.panels[title].present(subject)

    def _move_off_source(self, target: QDockWidget) -> None:
        """Moves a dock that a link is about to raise, if it would cover or shrink the panel that has the link."""
        in_front = [dock for dock in self.docks.values() if self._is_in_front(dock)]
        if target in in_front or target.isFloating():
            return
        if enlarged := next((dock for dock in in_front if self.panels[dock.objectName()].is_enlarged), None):
            self._dock_beside(enlarged, target)
            return
        target.show()  # since Qt knows the tabs of visible docks only
        focused = self._window.focusWidget()
        covered = (dock for dock in in_front if dock in self._tabs_with(target))
        source = next((dock for dock in covered if dock.underMouse() or (focused and dock.isAncestorOf(focused))), None)
        if source is None:
            return
        others = [dock for dock in in_front if dock is not source and dock.width() >= _LEAST_HOST_WIDTH]
        needed = sum(max(dock.minimumSizeHint().width(), _LEAST_SHARED_WIDTH) for dock in (source, target))
        if source.width() >= needed or not others:
            self._dock_beside(source, target)
        else:
            self._make_tab(max(others, key=lambda dock: dock.width() * dock.height()), target)
        source.raise_()

    def _dock_beside(self, source: QDockWidget, target: QDockWidget) -> None:
        area = self._window.dockWidgetArea(source)
        is_wide = area in (Qt.DockWidgetArea.BottomDockWidgetArea, Qt.DockWidgetArea.TopDockWidgetArea)
        direction = Qt.Orientation.Horizontal if is_wide else Qt.Orientation.Vertical
        half = (source.width() if is_wide else source.height()) // 2
        self._window.removeDockWidget(target)
        self._window.addDockWidget(area, target, direction)
        target.show()
        self._window.resizeDocks([source, target], [half, half], direction)

    def _make_tab(self, host: QDockWidget, dock: QDockWidget) -> None:
        self._window.removeDockWidget(dock)
        self._window.tabifyDockWidget(host, dock)
        dock.show()

    def _tabs_with(self, dock: QDockWidget) -> list[QDockWidget]:
        return [dock, *self._window.tabifiedDockWidgets(dock)]

    def _is_in_front(self, dock: QDockWidget) -> bool:
        return not dock.isFloating() and self._visible.get(dock.objectName(), False)

    def focus(self, title: str) -> None:
        self.present_in_panel(title, None, Raising.COMMAND)
        panel = self.panels[title]
        inputs = (each for each in panel.findChildren(QWidget) if isinstance(each, _INPUT_CLASSES) and each.isVisible())
        (panel.focusProxy() or next(inputs, panel)).setFocus(Qt.FocusReason.ShortcutFocusReason)
        panel.activateWindow()

    def float_panel(self, title: str) -> None:
        """Floats a panel in the middle of the window. A dock behind another's tab has no useful geometry of its own."""
        dock, frame = self.docks[title], QRect(QPoint(), self._window.size() / 2)
        frame.moveCenter(self._window.geometry().center())
        dock.hide()  # so that showing it tells the panel that it can be seen
        dock.setFloating(True)
        self._update_title_bars()
        dock.setGeometry(frame)
        dock.show()

    def toggle_enlarged(self) -> None:
        """Gives the panel that has the focus, or else the mouse, most of the window; or takes it back."""
        focused = self._window.focusWidget()
        shown = [panel for panel in self.panels.values() if panel.on_screen]
        chosen = [panel for panel in shown if focused and panel.isAncestorOf(focused)]
        chosen += [panel for panel in shown if panel.underMouse()]
        if self._state_before_enlarging:
            self._shrink()
        elif chosen:
            self._enlarge(self.docks[chosen[0].title])

    def _enlarge(self, dock: QDockWidget) -> None:
        if dock.isFloating():
            return
        self._state_before_enlarging = self._window.saveState(_LAYOUT_VERSION)
        self.panels[dock.objectName()].is_enlarged = True
        for other in self.docks.values():
            if other is not dock and not other.isFloating():
                other.hide()
        size = self._window.size() * _ENLARGED_SHARE
        self._window.resizeDocks([dock], [size.width()], Qt.Orientation.Horizontal)
        self._window.resizeDocks([dock], [size.height()], Qt.Orientation.Vertical)
        self.enlarged.emit()

    def _shrink(self) -> None:
        if self._state_before_enlarging:
            self._window.restoreState(self._state_before_enlarging, _LAYOUT_VERSION)
            self._forget_enlarging()

    def _forget_enlarging(self) -> None:
        self._state_before_enlarging = None
        for panel in self.panels.values():
            panel.is_enlarged = False

    def _signature(self) -> str:
        """Names the set of panels that a saved layout has places for."""
        return "|".join(sorted(self.docks))

    def _set_in_use(self, in_use: bool) -> None:
        self._in_use = in_use
        for dock in self.docks.values():
            dock.toggleViewAction().setEnabled(in_use)

    def _dock_for(self, entry: PanelEntry) -> QDockWidget:
        dock = QDockWidget(entry.title, self._window)
        dock.setObjectName(entry.title)
        dock.setAccessibleName(f"{entry.title} dock")
        dock.setWidget(blank := QWidget())
        set_background(blank, "panel", True)
        dock.visibilityChanged.connect(partial(self._visible.__setitem__, entry.title))
        for signal in (dock.visibilityChanged, dock.topLevelChanged, dock.dockLocationChanged):
            signal.connect(self._update_title_bars_soon)
        self._window.addDockWidget(_AREAS[entry.place], dock)
        return dock

    def _update_title_bars_soon(self) -> None:
        self._title_bar_timer.start()

    def _update_title_bars(self) -> None:
        """Hides the title bar of each dock that has a tab, and gives new tab bars a menu to float or hide one."""
        for dock in self.docks.values():
            tabbed = not dock.isFloating() and bool(self._window.tabifiedDockWidgets(dock))
            blank = dock.titleBarWidget()
            if tabbed and blank is None:
                dock.setTitleBarWidget(QWidget(dock))
            elif blank is not None and not tabbed:
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                blank.deleteLater()
        for bar in self._window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if not bar.accessibleName():
                bar.setAccessibleName("Panels")
                bar.setDrawBase(False)
                bar.setExpanding(False)
                bar.setUsesScrollButtons(False)
                bar.setElideMode(Qt.TextElideMode.ElideRight)
                on_context_menu(bar, self._show_tab_menu)

    def _show_tab_menu(self, point: QPoint) -> None:
        bar = cast(QTabBar, self.sender())
        caption = bar.tabText(bar.tabAt(point))
        if dock := next((dock for dock in self.docks.values() if dock.windowTitle() == caption), None):
            menu = popup_menu(self._window)
            menu.addAction("Float", lambda: self.float_panel(dock.objectName()))
            menu.addAction("Hide", dock.close)
            menu.popup(bar.mapToGlobal(point))
