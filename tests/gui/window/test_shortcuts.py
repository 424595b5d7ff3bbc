"""Qt does nothing at all for a key that two commands claim."""

import re
from collections import Counter

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMenu, QToolBar, QToolButton, QWidget

from lexide.workbench import shortcuts
from tests.engine.services.authoring.lexicon_projects import LEXC
from tests.gui.conftest import Ide

EVERYWHERE = (Qt.ShortcutContext.WindowShortcut, Qt.ShortcutContext.ApplicationShortcut)


def takes_the_key_itself(widget, keys):
    event = QKeyEvent(QEvent.Type.ShortcutOverride, keys[0].key(), keys[0].keyboardModifiers())
    event.ignore()
    QApplication.sendEvent(widget, event)
    return event.isAccepted()


def test_no_shortcut_is_ambiguous(ide):
    ide.open(LEXC)
    for title in list(ide.window.docks.panels):
        ide.panel(title)
    widgets = [ide.window, *ide.window.findChildren(QWidget)]
    actions = {action for widget in widgets for action in widget.actions()}
    general = [keys for each in actions if each.shortcutContext() in EVERYWHERE for keys in each.shortcuts()]
    general += [keys for each in ide.window.findChildren(QShortcut) for keys in each.keys()]  # noqa: SIM118
    general += [QKeySequence.mnemonic(each.text()) for each in ide.window.menuBar().actions()]
    claims = Counter(keys.toString() for keys in general if not keys.isEmpty())
    assert claims["F2"] == 1
    assert [keys for keys, count in claims.items() if count > 1] == []
    own = [
        (widget, keys)
        for widget in widgets
        if not isinstance(widget, QMenu | QToolBar | QToolButton)
        for action in widget.actions()
        if action.shortcutContext() not in EVERYWHERE
        for keys in action.shortcuts()
    ]
    assert len({(widget, keys.toString()) for widget, keys in own}) == len(own) > 0
    shadowed = [(widget, keys) for widget, keys in own if keys.toString() in claims]
    assert [
        (each.accessibleName(), keys.toString()) for each, keys in shadowed if not takes_the_key_itself(each, keys)
    ] == []


TAKEN = {
    "linux": r"Alt\+(Tab|F4|Space)|Ctrl\+Alt\+(T|L|Left|Right|F\d+)",
    "darwin": r"Ctrl\+(Alt\+)?[MH]|Ctrl\+(Shift\+)?Tab|(Ctrl|Meta)\+Space|Alt\+(Shift\+)?(.|Left|Right|Up|Down)",
    "win32": r"Ctrl\+Alt\+(Shift\+)?.|Meta\+.*|Alt\+(Tab|F4|Space|Esc)",
}


@pytest.mark.parametrize("platform", TAKEN)
def test_each_system_gets_keys_that_it_leaves_free(qtbot, tmp_path, monkeypatch, platform):
    monkeypatch.setattr(shortcuts, "PLATFORM", platform)
    ide = Ide(qtbot, tmp_path)
    keys = [each.toString() for action in ide.window.findChildren(QAction) for each in action.shortcuts()]
    general = [each for each in ide.window.findChildren(QAction) if each.shortcutContext() in EVERYWHERE]
    claims = Counter(each.toString() for action in general for each in action.shortcuts())
    ide.close()
    assert len(keys) > 60
    assert [each for each in keys if not each or re.fullmatch(TAKEN[platform], each)] == []
    assert [each for each, count in claims.items() if count > 1] == []


def test_menus_hold_the_commands_of_their_task(ide):
    menus = {each.iconText(): each.menu() for each in ide.window.menuBar().actions()}
    for title, command in (("Debug", "Step Forward"), ("Test", "Run All Tests"), ("Go", "Next Problem")):
        assert ide.action(command) in menus[title].actions()
