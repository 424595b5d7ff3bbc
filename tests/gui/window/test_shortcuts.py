"""Qt does nothing at all for a key that two commands claim."""

from collections import Counter

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMenu, QToolBar, QToolButton, QWidget

from tests.engine.services.authoring.lexicon_projects import LEXC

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
