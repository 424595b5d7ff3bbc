"""The line under the table that says what is left out, and the menu that brings it in."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from lexide.engine.paradigms.service import extras_of
from lexide.engine.paradigms.values import Extra, Paradigm, Request
from lexide.window.engine import Engine
from lexide.window.widgets import ElidedLabel


class ExtrasBar(QWidget):
    """`included` is for `Request.included`. The single tags are looked for when the menu opens."""

    changed = Signal()

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.setAccessibleName("Left out of the paradigm")
        self.included: frozenset[str] = frozenset()
        self._engine = engine
        self._paradigm: Paradigm | None = None
        self._submenus: dict[str, QMenu] = {}
        self._summary = ElidedLabel("What is left out", tone="muted")
        self._menu = QMenu(self)
        self._menu.setAccessibleName("Kinds of tag to bring in")
        self._menu.aboutToShow.connect(self._fill_menu)
        button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setText("Bring In")
        button.setAccessibleName("Bring In")
        button.setStyleSheet("QToolButton { padding: 1px 12px 1px 4px; }")
        button.setMenu(self._menu)
        line = QHBoxLayout(self)
        line.setContentsMargins(8, 0, 4, 0)
        line.addWidget(self._summary, 1)
        line.addWidget(button)

    def show_paradigm(self, paradigm: Paradigm | None) -> None:
        self._paradigm = paradigm
        self.setVisible(bool(paradigm and paradigm.extras))
        if paradigm:
            shown = [extra.kind for extra in paradigm.extras if extra.shown]
            parts = (
                ("Brought in", shown),
                ("Left out", [kind for kind in paradigm.left_out if kind not in shown]),
            )
            self._summary.setText(
                " ".join(f"{title}: {', '.join(kinds)}." for title, kinds in parts if kinds)
            )

    def _fill_menu(self) -> None:
        if self._paradigm is None:
            return
        for submenu in self._submenus.values():
            submenu.deleteLater()
        self._menu.clear()
        self._submenus = {}
        for extra in self._paradigm.extras:
            submenu = self._submenus[extra.kind] = self._menu.addMenu(extra.kind.capitalize())
            submenu.setAccessibleName(submenu.title())
            submenu.setStyleSheet("QMenu { menu-scrollable: 1; }")
            self._add_choice(submenu, "All", extra.kind, extra)
            submenu.addSeparator()
        self._menu.addSeparator()
        self._menu.addAction("Leave All Out", lambda: self._include(frozenset())).setEnabled(
            bool(self.included)
        )
        request = Request(tuple(subject.lemma for subject in self._paradigm.subjects), self.included)
        self._engine.ask("paradigm extras", extras_of, request).then(self._add_tags)

    def _add_tags(self, extras: Sequence[Extra]) -> None:
        for extra in extras:
            for tag in extra.tags if extra.kind in self._submenus else ():
                self._add_choice(self._submenus[extra.kind], tag.replace("&", "&&"), tag, extra)

    def _add_choice(self, menu: QMenu, title: str, name: str, extra: Extra) -> None:
        action = menu.addAction(title)
        action.setCheckable(True)
        action.setChecked(not self.included.isdisjoint((name, extra.kind)))
        action.triggered.connect(lambda checked: self._toggle(name, extra, checked))

    def _toggle(self, name: str, extra: Extra, checked: bool) -> None:
        if checked:
            self._include(self.included | {name})
        elif name != extra.kind and extra.kind in self.included:
            self._include(self.included.union(extra.tags) - {name, extra.kind})
        else:
            self._include(self.included - {name})

    def _include(self, included: frozenset[str]) -> None:
        self.included = included
        self.changed.emit()
