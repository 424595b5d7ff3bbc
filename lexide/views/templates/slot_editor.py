"""The part of the Word Templates form that edits one slot."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QMenu, QWidget

from lexide.engine.base.diagnostics import quote
from lexide.engine.frontend.editing.word_template import Slot, SlotKind, WordTemplate, listed_names
from lexide.engine.services.learning.pasted_class import slot_lines, stem_of_words
from lexide.views.common.typing_table import TypingTable
from lexide.views.templates.morph_table import MorphTableModel
from lexide.views.templates.slot_row import joined_name, kind_title, with_slot_moved
from lexide.workbench.labels import ElidedLabel, set_label, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, column_layout, hbox, vbox
from lexide.workbench.message_boxes import CANCEL, DELETE, ask
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import line_input, push_button, set_visible, tool_button, with_accessible_name

_AFFIX_HELP = (
    "Type or paste one on each row, with a gloss such as pl or neg 1sg. A gloss alone is a zero affix. "
    "For a separate word, type a space before the hyphen: will -. It is then shown as ␣."
)
_COPY_HELP = "Type the gloss of the reduplicated form. Under Between goes anything between the copies, like a hyphen."
_HELP = {
    SlotKind.STEM: "Type or paste one word on each row. For a word with several stems, give it a row for each, "
    "and say with which affixes each is used.",
    SlotKind.CIRCUMFIX: "Type both parts with dots between, like ge...t. Each end can be moved in the row.",
    SlotKind.FULL_COPY: _COPY_HELP,
    SlotKind.PARTIAL_COPY: _COPY_HELP,
    SlotKind.PATTERN: "Type C for each consonant of the root, like maCCuuC, or number them, like 1a22a3. "
    "In Arabic script, use the letters of فعل.",
}


class _MorphTable(TypingTable):
    def paste(self, corner: QModelIndex, text: str) -> None:
        model = self.model()
        names = [model.headerData(at, Qt.Orientation.Horizontal) for at in range(corner.column(), model.columnCount())]
        self.fill(corner, slot_lines(text, names))

    def index_after(self, here: QModelIndex) -> QModelIndex:
        """Enter goes from the first column to the second, and from any other to the next row."""
        return here.siblingAtColumn(1) if here.column() == 0 else here.sibling(here.row() + 1, 0)


class SlotEditor(QWidget):
    edited = Signal(Slot)
    move_requested = Signal(int)
    deletion_requested = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__(accessibleName="Slot editor")
        self.template = WordTemplate()  # for the names that conditions can have
        self._slot = self.template.stems
        self.name = line_input("Slot name")
        self.name.setMaximumWidth(170)
        self._kind = ElidedLabel("Kind of slot", tone="muted")
        self._optional = with_accessible_name(QCheckBox("Optional"), "Optional")
        self._left = tool_button(theme.icon("arrow-left"), "Move the slot left", partial(self.move_requested.emit, -1))
        self._right = tool_button(
            theme.icon("arrow-right"), "Move the slot right", partial(self.move_requested.emit, 1)
        )
        self._delete = push_button("Delete Slot", self.deletion_requested.emit)
        self._model = MorphTableModel()
        self._table = _MorphTable("Affixes and stems", "Cell of the slot", self._model, theme)
        self._help = wrapped_label("Slot help", tone="muted")
        frame = with_accessible_name(QFrame(frameShape=QFrame.Shape.StyledPanel), "Slot box")
        column_layout(frame, self._table)
        above = self.name, self._kind, self._optional, self._left, self._right, self._delete
        menus = self._condition_button("Only With", "only_with"), self._condition_button("Never With", "never_with")
        below = hbox(*menus, None, push_button("Delete Rows", self._delete_rows))
        parts = hbox(*above, stretching=self._kind, spacing=6), frame, below, self._help
        vbox(*parts, owner=self, stretching=frame, margins=NO_MARGINS, spacing=6)
        self.name.textEdited.connect(lambda text: self._change(replace(self._slot, name=joined_name(text))))
        self._optional.clicked.connect(lambda is_on: self._change(replace(self._slot, optional=is_on)))
        self._model.edited.connect(self._take_morphs)
        self._table.pasted.connect(self._take_morphs)
        self._table.pasted.connect(self._warn_of_whole_words)

    def load(self, template: WordTemplate, at: int) -> None:
        self.template, self._slot = template, template.row[at]
        slot, is_stem = self._slot, at == template.stem_position
        self.name.setText(slot.name)
        self.name.setReadOnly(is_stem)
        self._kind.setText(kind_title(template, at))
        self._optional.setChecked(slot.optional)
        self._optional.setVisible(not is_stem and slot.kind is not SlotKind.PATTERN)
        set_visible(not is_stem, self._left, self._right, self._delete)
        self._left.setEnabled(with_slot_moved(template, at, -1) is not None)
        self._right.setEnabled(with_slot_moved(template, at, 1) is not None)
        set_label(self._help, _HELP.get(slot.kind, _AFFIX_HELP), "muted")
        self._model.load(slot)
        self._table.setCurrentIndex(self._model.index(0, 0))

    def _take_morphs(self) -> None:
        if not self._table.is_pasting:
            self._change(replace(self._slot, morphs=self._model.morphs()))

    def _warn_of_whole_words(self) -> None:
        forms = [morph.form for morph in self._slot.morphs]
        if self._slot.kind is SlotKind.AFFIX and (stem := stem_of_words(forms, "")):
            text = f"All of these have {quote(stem)}. If they are whole words, keep only their affixes here."
            set_label(self._help, f"{text} File > New Project from Paradigms finds them for you.", "warning")

    def _change(self, slot: Slot) -> None:
        self._slot = slot
        self.edited.emit(slot)

    def _delete_rows(self) -> None:
        rows = self._selected_rows()
        if len(rows) < 2 or ask(self, "Delete Rows", f"Delete these {len(rows):,} rows?", [CANCEL, DELETE]) == DELETE:
            self._model.delete_rows(rows)

    def _selected_rows(self) -> list[int]:
        rows = {index.row() for index in self._table.selectedIndexes()}
        return sorted(row for row in rows if any(self._model.rows[row]))

    def _condition_button(self, title: str, field: str) -> QWidget:
        menu = with_accessible_name(QMenu(self), f"{title} menu")
        menu.aboutToShow.connect(partial(self._list_names, menu, field))
        button = push_button(title, lambda: None)
        button.setMenu(menu)
        return button

    def _list_names(self, menu: QMenu, field: str) -> None:
        """Lists the glosses and classes of the other slots, ticked if every selected row has that condition."""
        menu.clear()
        listed = [listed_names(getattr(self._model.rows[row], field)) for row in self._selected_rows()]
        for slot in self.template.slots if listed else ():
            names = dict.fromkeys(name for morph in slot.morphs for name in slot.names_of(morph))
            if not slot.optional:
                names.pop(slot.name, None)
            for name in names if slot.name != self._slot.name else ():
                what = "any affix" if name == slot.name else "class" if slot.kind is SlotKind.STEM else slot.name
                action = menu.addAction(escape_mnemonics(f"{name}\t{what}"))
                action.setCheckable(True)
                action.setChecked(all(name in own for own in listed))
                action.toggled.connect(partial(self._set_condition, field, name))
            menu.addSeparator()
        if menu.isEmpty():
            hint = "Give other slots glosses, or stems a class" if listed else "Select a row first"
            menu.addAction(hint).setEnabled(False)

    def _set_condition(self, field: str, name: str, is_on: bool) -> None:
        for row in self._selected_rows():
            index = self._model.index(row, self._model.fields.index(field))
            others = [each for each in listed_names(index.data()) if each != name]
            self._model.setData(index, ", ".join([*others, name] if is_on else others))
