"""The inflection-class editor."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import quote
from lexide.engine.base.text import split_list
from lexide.engine.frontend.editing.inflection_grid import WORD_END, ZERO_AFFIX, InflectionGrid
from lexide.engine.services.authoring.lexicon import class_form
from lexide.engine.services.authoring.lexicon.class_deletion import delete_class
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.entry_form import EntryPreview
from lexide.engine.services.authoring.model import ExplainedEdit
from lexide.views.lexicon.affix_grid import AffixGridView
from lexide.views.lexicon.form_base import (
    DebounceTimer,
    LexiconFormDialog,
    chosen_text,
    combo_box,
    form_layout,
    set_combo_items,
)
from lexide.views.lexicon.grid_paster import GridPaster
from lexide.views.lexicon.paradigm_preview import ParadigmPreviewBox, preview_notice
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import column_layout, hbox, vbox
from lexide.workbench.widgets import connect_all, push_button, set_enabled, with_accessible_name

_NEW_CLASS, _NO_PARENT = "A new class", "No other class"
_HELP = (
    "0 is a form without an ending. Leave a cell empty if there is no such form. "
    "Put a comma and a space between variants. You can paste a word's table, with its headings."
)
_PREFIXES = "Write a prefix as un... and a circumfix as ge...t."
_WORD_END = "Below, # is the end of the word."


class _Draft(NamedTuple):
    loaded: InflectionGrid
    unchanged: InflectionGrid | None
    typed: InflectionGrid


class InflectionClassForm(LexiconFormDialog):
    help_topic = "lexicon-forms.md#inflection-classes"

    def __init__(self, workbench: Workbench, parent: QWidget, entry: EntryFields | None = None) -> None:
        """Opens on the class that the entry is an affix of, or else on the one that it takes."""
        super().__init__(workbench, parent, "Inflection Classes", "Write Class")
        self._choices = class_form.ClassFormChoices((), (), False, "", "")
        self._loaded = InflectionGrid("", True)
        self._shown: str | None = None  # the name of the class in the form, which is empty for a new one
        self._unchanged: InflectionGrid | None = None  # what the form held when that class was opened
        self._drafts: dict[str, _Draft] = {}  # the changed classes that are out of sight
        self._class_box = combo_box("Class to edit")
        self._name = self.text_input("Class name", "such as StrongNouns")
        self._shared = self.text_input("Part of speech", "such as N")
        self._rows = self.text_input("Rows", "such as Nom Acc Gen")
        self._columns = self.text_input("Columns", "such as Sg Pl, or nothing")
        self._continuation = combo_box("Followed by")
        self._continuation.setToolTip("What may come after an ending. # ends the word.")
        self._parent = combo_box("Inherits from")
        self._boundary = with_accessible_name(QCheckBox(), "Morpheme boundary")
        self._grid = AffixGridView(self.theme)
        self._stem = self.text_input("Try it on", "a stem")
        self._stem.setToolTip("A stem, or a lemma and its stem with a colon between")
        self._preview = ParadigmPreviewBox(self.theme, "Name the rows, and the forms of the stem are shown here.")
        self._help = wrapped_label("Endings help", _HELP, "muted")
        self._delete = push_button("Delete Class…", self._request_deletion)
        self._delete.setEnabled(False)
        self._lay_out()
        self._preview_timer = DebounceTimer(self._request_preview, self)
        self._class_box.currentIndexChanged.connect(self._open_class)
        self._parent.currentIndexChanged.connect(self._inherit)
        connect_all(self._set_headings, self._rows.textChanged, self._columns.textChanged)
        typed = self._name.textChanged, self._shared.textChanged, self._stem.textChanged, self._grid.affixes.edited
        chosen = self._continuation.currentIndexChanged, self._boundary.toggled
        connect_all(self._preview_timer.restart, *typed, *chosen, workbench.engine.grammar_changed)
        workbench.engine.grammar_changed.connect(self._request_names)
        self._inputs = (self._class_box, self._name, self._shared, self._rows, self._columns, self._grid)
        set_enabled(False, *self._inputs)
        self.ask(self._show_choices, class_form.class_form_choices, entry)

    def _lay_out(self) -> None:
        self._fields = form_layout(self._class_box, self._name, self._parent, self._shared, self._rows, self._columns)
        frame = with_accessible_name(QFrame(frameShape=QFrame.Shape.StyledPanel), "Endings box")
        column_layout(frame, self._grid)
        self._below = form_layout(self._continuation)
        self._below.addRow(self._boundary)
        paster = GridPaster(self._grid, self._rows, self._columns, self._stem)
        left = vbox(self._fields, frame, paster, self._help, self._below, stretching=frame, spacing=6)
        right = vbox(form_layout(self._stem), self._preview, stretching=self._preview, spacing=6)
        sides = hbox(spacing=14)
        sides.addLayout(left, 4)
        sides.addLayout(right, 3)
        vbox(sides, self.button_row(self._delete), owner=self)
        self.resize(980, 600)

    @property
    def has_draft(self) -> bool:
        return self._is_changed or bool(self._drafts)

    def describe_draft(self) -> str:
        changed = [*([self._shown] if self._is_changed else []), *self._drafts]
        names = ", ".join(f"the class {quote(name)}" if name else "a new class" for name in changed)
        return f"What you have typed for {names} has not been written."

    @property
    def _is_changed(self) -> bool:
        return self._unchanged is not None and self._current() != self._unchanged

    def after_writing(self) -> None:
        """The form stays open for as long as another class has a draft."""
        self._unchanged = None
        if self._drafts:
            set_combo_items(self._class_box, [_NEW_CLASS, *self._choices.names], next(iter(self._drafts)))
            self._open_class()
        else:
            self.accept()

    def submit(self) -> None:
        self.write(class_form.write_inflection_grid, self._current())

    def _request_deletion(self) -> None:
        self._preview_timer.stop()
        self.cancel_request(class_form.preview_grid)
        self.ask(self._offer_deletion, delete_class, self._loaded.name)

    def _offer_deletion(self, deletion: ExplainedEdit) -> None:
        preview_then_apply(self.workbench, deletion.edits, self.after_writing, remark=deletion.remark)

    def _current(self) -> InflectionGrid:
        model = self._grid.affixes
        return replace(
            self._loaded,
            name=self._name.text().strip(),
            shared_values="" if self._choices.glossed else self._shared.text(),
            affixes=model.affixes(),
            boundary=self._boundary_symbol() if self._boundary.isChecked() else "",
            continuation=self._continuation.currentText(),
        )

    def _boundary_symbol(self) -> str:
        return self._loaded.boundary or self._choices.boundary

    def _show_choices(self, choices: class_form.ClassFormChoices) -> None:
        self._choices = choices
        self._fields.setRowVisible(self._shared, not choices.glossed)
        self._fields.setRowVisible(self._parent, choices.can_inherit)
        self._below.setRowVisible(self._continuation, not choices.can_inherit)
        self._help.setText(f"{_HELP} {_PREFIXES if choices.can_inherit else _WORD_END}")
        self._shared.setPlaceholderText("such as noun" if choices.can_inherit else "such as N")
        set_combo_items(self._class_box, [_NEW_CLASS, *choices.names], choices.current)
        self._open_class()

    def _open_class(self) -> None:
        self.set_writable(False)
        self.cancel_request(class_form.preview_grid)
        self.cancel_request(class_form.load_inflection_grid)
        name = chosen_text(self._class_box)
        if name in self._drafts:
            self._show_class(name, self._drafts[name].loaded)
        elif name:
            self.ask(partial(self._show_class, name), class_form.load_inflection_grid, name)
        else:
            blank = InflectionGrid("", True, boundary=self._choices.boundary, sample_stem=self._choices.stem)
            self._show_class("", blank)
            self._name.setFocus()

    def _show_class(self, name: str, grid: InflectionGrid) -> None:
        if self._shown is not None and self._is_changed:
            typed = replace(self._current(), sample_stem=self._stem.text())
            self._drafts[self._shown] = _Draft(self._loaded, self._unchanged, typed)
        self._shown = name
        if draft := self._drafts.pop(name, None):
            self._load(draft.typed, draft.loaded)
            self._unchanged = draft.unchanged
        else:
            self._load(grid)
            self._unchanged = self._current()

    def _request_names(self) -> None:
        def show(choices: class_form.ClassFormChoices) -> None:
            names = dict.fromkeys(filter(None, (*choices.names, *self._drafts, self._shown)))
            self._choices = replace(choices, names=tuple(names))
            set_combo_items(self._class_box, [_NEW_CLASS, *names])

        if self._shown is not None:
            self.ask(show, class_form.class_form_choices, None)

    def _inherit(self) -> None:
        def take_over(grid: InflectionGrid) -> None:
            self._load(replace(grid, name=self._name.text(), is_new=True, parent=grid.name, hidden_entry_count=0))

        given = {(affix.position, affix.text) for affix in self._loaded.affixes if affix.original_position}
        typed = {
            (affix.position, affix.text) for affix in self._current().affixes if affix.text not in ("", ZERO_AFFIX)
        }
        if not self._parent.currentIndex():
            affixes = tuple(affix._replace(original_position=None) for affix in self._current().affixes)
            self._load(replace(self._current(), parent="", affixes=affixes))
        elif typed <= given or self.confirm_loss("The endings of that class replace what you have typed."):
            self.ask(take_over, class_form.load_inflection_grid, self._parent.currentText())
        else:
            set_combo_items(self._parent, [_NO_PARENT, *self._choices.names], self._loaded.parent)

    def _load(self, grid: InflectionGrid, loaded: InflectionGrid | None = None) -> None:
        """Shows a grid. If it is a draft, `loaded` is what it was begun from."""
        self._loaded = loaded or grid
        set_enabled(True, *self._inputs)
        set_combo_items(self._parent, [_NO_PARENT, *self._choices.names], grid.parent)
        self._parent.setEnabled(grid.is_new)
        self._delete.setEnabled(not grid.is_new)
        self._name.setReadOnly(not grid.is_new)
        lines = self._name, self._shared, self._rows, self._columns, self._stem
        texts = grid.name, grid.shared_values, " ".join(grid.rows), " ".join(grid.columns), grid.sample_stem
        for line, text in zip(lines, texts, strict=True):
            line.setText(text.strip())
            line.setCursorPosition(0)
        self._grid.affixes.load(grid)
        set_combo_items(self._continuation, self._choices.continuations or [WORD_END], grid.continuation)
        self._boundary.setText(f"Write the morpheme boundary {self._boundary_symbol()} before each ending")
        self._boundary.setChecked(bool(grid.boundary))
        self._boundary.setVisible(bool(self._boundary_symbol()) and (grid.is_new or bool(self._loaded.boundary)))
        self._preview_timer.start()

    def _set_headings(self) -> None:
        """The row of an affix that has only the part of speech has no heading to type, but stays."""
        rows, columns = (split_list(line.text(), r"\s") for line in (self._rows, self._columns))
        if "" in self._loaded.rows and len(self._loaded.rows) > 1:
            rows.insert(self._loaded.rows.index(""), "")
        self._grid.affixes.set_headings(rows, columns)

    def _request_preview(self) -> None:
        grid = self._current()
        if grid.shared_values.strip() or any(grid.rows) or any(grid.columns):
            self.ask(self._show_preview, class_form.preview_grid, grid, self._stem.text().strip())
        else:
            self.cancel_request(class_form.preview_grid)
            self._preview.show_preview(None)
            self.set_writable(False)
            self.show_notice("Name the class, and list the features that its endings tell apart.")

    def _show_preview(self, preview: EntryPreview) -> None:
        self._preview.show_preview(preview)
        text, tone = preview_notice(preview, self.workbench)
        if kept := self._loaded.hidden_entry_count:
            text += f" Entries of this class that a grid cannot show stay as they are: {kept:,}."
        has_name = bool(self._name.text().strip())
        self.show_notice(text.strip() if has_name else "Type a name for the class.", tone)
        self.set_writable(has_name)
