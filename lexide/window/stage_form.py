"""The fields for one stage of a project, made from the keys of its tool."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QFormLayout, QLineEdit, QListWidget, QSpinBox, QWidget

from lexide.engine.frontend.front_end import StageKey, Tool
from lexide.engine.project.settings import DIALECTS
from lexide.window.file_commands import name_filters
from lexide.window.project_draft import key_title
from lexide.workbench.labels import plain_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import line_input, tool_button, with_accessible_name

_compact_row = partial(control_row, margins=(0, 2, 0, 2), spacing=2)

_NAME, _SAVE = StageKey("name", str), StageKey("save", str)
_DROP = StageKey("drop", list)
_DIALECT = StageKey("dialect", str, choices=DIALECTS)
_JOINS: dict[str, dict[str, Any]] = {
    "After the stages before it": {},
    "On the analysis side": {"side": "analysis"},
    "United with the stages before it": {"unite": True},
    "Not at all: it is only compiled": {"cascade": False},
}
"""The ways in which a stage can enter its chain, each with the keys that say so."""


class ReorderableList(QWidget):
    """Shows a Python list, and removes and reorders its items in place."""

    changed = Signal()

    def __init__(self, noun: str, items: list[Any], title_of: Callable[[Any], str], add: QWidget, theme: Theme) -> None:
        super().__init__(accessibleName=f"List of {noun}s")
        self._items = items
        self._title_of = title_of
        self.view = with_accessible_name(QListWidget(), f"{noun.capitalize()}s")
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._remove = tool_button(theme.icon("minus"), f"Remove {noun}", self._remove_current)
        self._up = tool_button(theme.icon("arrow-up"), f"Move {noun} up", lambda: self._move(-1))
        self._down = tool_button(theme.icon("arrow-down"), f"Move {noun} down", lambda: self._move(1))
        gap = plain_label("Gap")
        buttons = add, self._remove, gap, self._up, self._down
        column_layout(self, self.view, _compact_row(f"{noun} buttons", *buttons, stretching=gap))
        self.view.currentRowChanged.connect(self._enable_buttons)
        self._fill(0)

    @property
    def current_index(self) -> int:
        """The selected item's index, or -1."""
        return at if (at := self.view.currentRow()) < len(self._items) else -1

    def extend(self, items: list[Any]) -> None:
        self._items += items
        self._fill(len(self._items) - 1)

    def retitle(self) -> None:
        for index, item in enumerate(self._items):
            self.view.item(index).setText(self._title_of(item))

    def _fill(self, current: int) -> None:
        self.view.setCurrentRow(-1)
        self.view.clear()
        self.view.addItems([self._title_of(item) for item in self._items])
        self.view.setCurrentRow(min(current, len(self._items) - 1))
        self._enable_buttons()
        self.changed.emit()

    def _enable_buttons(self) -> None:
        at = self.view.currentRow()
        self._remove.setEnabled(at >= 0)
        self._up.setEnabled(at > 0)
        self._down.setEnabled(0 <= at < len(self._items) - 1)

    def _remove_current(self) -> None:
        del self._items[at := self.view.currentRow()]
        self._fill(at)

    def _move(self, offset: int) -> None:
        at = self.view.currentRow()
        self._items.insert(at + offset, self._items.pop(at))
        self._fill(at + offset)


class StageForm(QWidget):
    """Edits a stage's table in place. A key that is left empty is taken out of it."""

    changed = Signal()

    def __init__(self, stage: dict[str, Any], tool: Tool, folder: Path, theme: Theme) -> None:
        super().__init__(accessibleName="Stage settings")
        self._stage = stage
        self._folder = folder
        self._theme = theme
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for key in tool.keys:
            form.addRow(plain_label(f"{key_title(key)} label", key_title(key)), self._field(key))
        if not tool.is_auxiliary:
            for title, field, tip in (
                ("Applies", self._join_box(), "The analysis side is for rules about tags, such as a .twoc file."),
                ("Drop lines with", self._marks_edit(), "A line that holds one of these marks is not read."),
                ("Dialect", self._combo_box(_DIALECT), "Whose reading to follow, where HFST and foma differ."),
                ("Stage name", self._line_edit(_NAME), "The name by which targets list this stage."),
                ("Save as", self._line_edit(_SAVE), "A name under which later stages can load the result."),
            ):
                field.setToolTip(tip)
                form.addRow(plain_label(f"{title} label", title), with_accessible_name(field, title))

    def _join_box(self) -> QWidget:
        box = QComboBox()
        box.addItems(list(_JOINS))
        box.setCurrentText([title for title, keys in _JOINS.items() if keys.items() <= self._stage.items()][-1])
        box.currentTextChanged.connect(self._set_join)
        return box

    def _set_join(self, title: str) -> None:
        for name in (name for keys in _JOINS.values() for name in keys):
            self._stage.pop(name, None)
        self._stage.update(_JOINS[title])
        self.changed.emit()

    def _marks_edit(self) -> QWidget:
        line = line_input("Marks", ", ".join(self._stage.get(_DROP.name, ())), "marks, such as Dir/LR, Err/Orth")
        line.textChanged.connect(
            lambda text: self._set(_DROP, list(filter(None, map(str.strip, text.split(",")))) or None)
        )
        return line

    def _field(self, key: StageKey) -> QWidget:
        if key.type is list:
            return self._file_list(key)
        if key.is_file:
            line = self._line_edit(key)
            icon = self._theme.icon("folder-open-outline")
            browse = tool_button(icon, f"Choose {key_title(key).lower()} file", lambda: self._browse(line))
            return _compact_row(f"{key_title(key)} file", line, browse)
        makers: dict[type, Callable[[StageKey], QWidget]] = {bool: self._check_box, int: self._spin_box}
        make_field = self._combo_box if key.choices else makers.get(key.type, self._line_edit)
        return with_accessible_name(make_field(key), key_title(key))

    def _line_edit(self, key: StageKey) -> QLineEdit:
        text = str(self._stage.get(key.name, ""))
        line = line_input(key_title(key), text, "required" if key.required else "optional")
        line.textChanged.connect(lambda text: self._set(key, text.strip() or None))
        return line

    def _combo_box(self, key: StageKey) -> QWidget:
        box = QComboBox()
        box.addItems(["default", *key.choices])
        box.setCurrentText(self._stage.get(key.name, "default"))
        box.currentIndexChanged.connect(lambda at: self._set(key, key.choices[at - 1] if at else None))
        return box

    def _check_box(self, key: StageKey) -> QWidget:
        box = QCheckBox(key.purpose)
        box.setChecked(bool(self._stage.get(key.name, key.default)))
        box.toggled.connect(lambda checked: self._set(key, checked))
        return box

    def _spin_box(self, key: StageKey) -> QWidget:
        box = QSpinBox(minimum=-1, maximum=2**31 - 1)
        box.setSpecialValueText("default")
        box.setValue(self._stage.get(key.name, -1))
        box.valueChanged.connect(lambda number: self._set(key, number if number >= 0 else None))
        return box

    def _file_list(self, key: StageKey) -> QWidget:
        names = list(self._stage.get(key.name, ()))
        add = tool_button(self._theme.icon("plus"), "Add files", lambda: files.extend(self._choose_many()))
        files = ReorderableList("file", names, str, add, self._theme)
        files.changed.connect(lambda: self._set(key, list(names) or None))
        return files

    def _choose_many(self) -> list[str]:
        names = QFileDialog.getOpenFileNames(self, "Add Files", str(self._folder), name_filters())[0]
        return [self._relative(name) for name in names]

    def _browse(self, line: QLineEdit) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose File", str(self._folder), name_filters())[0]:
            line.setText(self._relative(name))

    def _relative(self, name: str) -> str:
        same_drive = Path(name).drive == self._folder.drive
        return Path(os.path.relpath(name, self._folder) if same_drive else name).as_posix()

    def _set(self, key: StageKey, value: object) -> None:
        if value is None:
            self._stage.pop(key.name, None)
        else:
            self._stage[key.name] = value
        self.changed.emit()
