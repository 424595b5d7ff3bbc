"""Every Tab stop looks different while it has the focus."""

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QApplication, QDialog

from lexide.editors.workbench import WordQuery
from lexide.workbench.theme import ColourScheme
from tests.gui.grammars import ANIMALS


@pytest.fixture(autouse=True)
def steady_caret(qapp):
    before = qapp.cursorFlashTime()
    qapp.setCursorFlashTime(0)
    yield
    qapp.setCursorFlashTime(before)


def picture(widget):
    window = widget.window()
    return window.grab(QRect(widget.mapTo(window, QPoint()), widget.size())).toImage()


def unmarked_stops(ide, window, seen):
    """Goes round the window's Tab stops, and returns the names of the stops that look the same without the focus."""
    window.activateWindow()
    ide.wait(window.isActiveWindow)
    unmarked, stop = [], window
    while (stop := stop.nextInFocusChain()) is not window:
        is_stop = stop.focusPolicy() & Qt.FocusPolicy.TabFocus and stop.isEnabled() and not stop.focusProxy()
        if is_stop and stop.window() is window and stop not in seen and not stop.visibleRegion().isEmpty():
            seen.add(stop)
            stop.clearFocus()
            stop.setFocus(Qt.FocusReason.ShortcutFocusReason)  # Tab itself would stay in an editor
            focused = picture(stop)
            QApplication.focusWidget().clearFocus()
            if picture(stop) == focused:
                unmarked.append(f"{type(stop).__name__} {stop.accessibleName()}")
    return unmarked


@pytest.mark.parametrize("scheme", [ColourScheme.LIGHT, ColourScheme.DARK])
def test_every_tab_stop_shows_its_focus(ide, scheme):
    ide.workbench.theme.set_scheme(scheme)
    ide.window.resize(1366, 700)
    ide.settle()
    seen = set()
    unmarked = unmarked_stops(ide, ide.window, seen)
    ide.open(ANIMALS)
    ide.workbench.set_query(WordQuery("cats"))
    for title in ide.window.docks.panels:
        ide.panel(title)
        unmarked += unmarked_stops(ide, ide.window, seen)
    for command in ("New Project", "Add Word", "Inflection Classes", "Export Network"):
        ide.action(command).trigger()
        ide.settle()
        dialog = next(each for each in ide.window.findChildren(QDialog) if each.isVisible())
        unmarked += unmarked_stops(ide, dialog, seen)
        dialog.hide()
    assert not unmarked, ", ".join(unmarked)
    assert len(seen) > 80


def test_the_tab_key_brings_the_ring(ide):
    ide.open(ANIMALS)
    ide.workbench.set_query(WordQuery("cats"))
    ide.window.activateWindow()
    ide.wait(ide.window.isActiveWindow)
    ide.settle()
    results, before = ide.widget("Results"), picture(ide.widget("Results"))
    ide.widget("Word").setFocus()
    for _ in range(6):
        if not results.hasFocus():
            ide.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    assert picture(results).pixelColor(0, 0) == ide.workbench.theme.colours.accent != before.pixelColor(0, 0)
