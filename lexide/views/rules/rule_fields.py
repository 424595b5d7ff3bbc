"""The fields of the rule form, each with a menu of what can be put in it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QWidget

from lexide.engine.services.authoring.model import NOT_PREFIX, RESERVED_CHARACTERS, RuleDestination
from lexide.workbench.labels import plain_label
from lexide.workbench.layouts import NO_MARGINS, hbox
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import line_input, tool_button, with_accessible_name

BUTTON_WIDTH = 28

_FIELD_COLUMNS = (1, 3)
_SHORT_CONTEXT = 14  # characters
_MEMBERS_SHOWN = 10
_LETTERS_SHOWN = 120


class RuleField(QWidget):
    """`edge` is "start" in the field for a left context, and "end" in that for a right one."""

    def __init__(self, name: str, placeholder: str, theme: Theme, edge: str = "") -> None:
        super().__init__(accessibleName=f"{name} field")
        self.destination: RuleDestination | None = None
        self.input = line_input(name, placeholder=placeholder)
        self.input.setFont(theme.font)
        self._edge = edge
        self.menu = with_accessible_name(QMenu(self), f"{name} choices")
        self.menu.aboutToShow.connect(self._fill)
        button = with_accessible_name(QPushButton("Choose", autoDefault=False), f"Choose for {name}")
        button.setMenu(self.menu)
        hbox(self.input, button, owner=self, margins=NO_MARGINS, spacing=4)

    def _fill(self) -> None:
        self.menu.clear()
        if (destination := self.destination) is None:
            return
        for name, members in destination.classes.items():
            more = " …" if len(members) > _MEMBERS_SHOWN else ""
            self._offer(self.menu, f"{name}\t{' '.join(members[:_MEMBERS_SHOWN])}{more}", name)
        letters = with_accessible_name(self.menu.addMenu("Letter"), "Letters")
        for letter in destination.letters[:_LETTERS_SHOWN]:
            self._offer(letters, letter, f"%{letter}" if letter in RESERVED_CHARACTERS else letter)
        self.menu.addSeparator()
        if destination.boundary:
            self._offer(self.menu, f"Morpheme boundary\t{destination.boundary}", destination.boundary)
        if self._edge:
            self._offer(self.menu, f"{self._edge.capitalize()} of the word\t#", "#")
            self._offer(self.menu, "Any letter\t?", "?")
            others = with_accessible_name(self.menu.addMenu("Anything but"), "Anything but")
            others.setEnabled(bool(destination.classes))
            for name in destination.classes:
                self._offer(others, name, NOT_PREFIX + name)
        self.menu.addSeparator()
        self.menu.addAction("Or\t,", partial(self._insert, ",", apart=False))
        if self._edge:
            self.menu.addAction("Any number of the last\t*", partial(self._insert, "*", apart=False))

    def _offer(self, menu: QMenu, title: str, text: str) -> None:
        menu.addAction(escape_mnemonics(title), partial(self._insert, text, apart=True))

    def _insert(self, text: str, *, apart: bool) -> None:
        self.input.deselect()
        typed, at = self.input.text(), self.input.cursorPosition()
        space_before = " " if apart and typed[at - 1 : at].strip() else ""
        self.input.insert(space_before + text + (" " if typed[at : at + 1].strip() else ""))
        self.input.setFocus()


class RuleContextFields(QWidget):
    """A row of two fields for each context of the rule, or for each of its exceptions, of which there may be none."""

    changed = Signal()

    def __init__(self, theme: Theme, *, are_exceptions: bool = False) -> None:
        super().__init__(accessibleName="Exceptions" if are_exceptions else "Places")
        self._theme, self._fewest = theme, 0 if are_exceptions else 1
        self._destination: RuleDestination | None = None
        self._rows: list[tuple[RuleField, RuleField, list[QWidget]]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self.fill(())

    @property
    def texts(self) -> tuple[tuple[str, str], ...]:
        return tuple((left.input.text(), right.input.text()) for left, right, _ in self._rows)

    def set_destination(self, destination: RuleDestination | None) -> None:
        self._destination = destination
        for left, right, _ in self._rows:
            left.destination = right.destination = destination

    def add(self) -> None:
        number = f" {len(self._rows) + 1}" if self._rows else ""
        after, before, noun = (
            ("After", "Before", "place") if self._fewest else ("Except after", "Except before", "exception")
        )
        left = RuleField(f"{after}{number}", "anything", self._theme, "start")
        right = RuleField(f"{before}{number}", "anything", self._theme, "end")
        is_removable = len(self._rows) >= self._fewest
        if is_removable:
            button = tool_button(self._theme.icon("close"), f"Remove {noun}{number}", partial(self._remove, left))
        else:
            button = tool_button(self._theme.icon("plus"), "Add another place", self.add)
        button.setFixedWidth(BUTTON_WIDTH)
        left_label = plain_label(f"{after} label{number}", "or after" if self._rows else after)
        left_label.setMinimumWidth(label_width(self))
        right_label = plain_label(f"{before} label{number}", "and before")
        right_label.setMinimumWidth(label_width(self))
        widgets = [left_label, left, right_label, right, button]
        row = self._grid.rowCount()
        for column, widget in enumerate(widgets):
            self._grid.addWidget(widget, row, column)
        for field in (left, right):
            field.destination = self._destination
            field.input.textChanged.connect(self.changed)
            field.input.textChanged.connect(self._share_width)
        self._rows.append((left, right, widgets))
        if is_removable:
            left.input.setFocus()

    def fill(self, texts: Sequence[tuple[str, str]]) -> None:
        self.clear()
        while len(self._rows) < max(len(texts), self._fewest):
            self.add()
        for (left, right, _), (before, after) in zip(self._rows, texts, strict=False):
            left.input.setText(before)
            right.input.setText(after)

    def clear(self) -> None:
        for left, right, _ in self._rows[: self._fewest]:
            left.input.clear()
            right.input.clear()
        for left, *_ in self._rows[self._fewest :]:
            self._remove(left)

    def _share_width(self) -> None:
        """Gives the side with the longer contexts more of the row."""
        for side, column in enumerate(_FIELD_COLUMNS):
            longest = max((len(texts[side]) for texts in self.texts), default=0)
            self._grid.setColumnStretch(column, _SHORT_CONTEXT + max(longest, _SHORT_CONTEXT))

    def _remove(self, left: RuleField) -> None:
        row = next(row for row in self._rows if row[0] is left)
        self._rows.remove(row)
        for widget in row[2]:
            widget.hide()
            widget.deleteLater()
        self.changed.emit()


def label_width(widget: QWidget) -> int:
    """Returns the width that all the form's labels have, so that its fields line up."""
    return widget.fontMetrics().horizontalAdvance("Except after") + 4
