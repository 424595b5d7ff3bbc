"""A word as a row of buttons, one for each slot, and the changes that can be made to that row."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QPushButton, QScrollArea, QWidget

from lexide.engine.base.naming import candidate_names
from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX
from lexide.engine.frontend.editing.word_template import COPIES, INFIXES, Slot, SlotKind, WordTemplate
from lexide.engine.project.templates import WordStructure
from lexide.views.templates.morph_table import with_carriers
from lexide.workbench.layouts import NO_MARGINS, hbox
from lexide.workbench.popup_menus import escape_mnemonics
from lexide.workbench.widgets import plain_tooltip, set_style_property

_SAMPLE_WIDTH = 130
_MOST_SAMPLES = 12
_ONLY_BEFORE_STEM = (*INFIXES, SlotKind.PARTIAL_COPY, SlotKind.PATTERN)


class NewSlot(NamedTuple):
    """An item of the Add Slot menu. `name` is the slot's name until the user gives it another."""

    title: str
    name: str
    kind: SlotKind
    structure: WordStructure | None = None  # the answer in New Project that begins with such a slot


NEW_SLOTS = (
    NewSlot("Prefix", "Prefix", SlotKind.AFFIX, WordStructure.PREFIXES),
    NewSlot("Suffix", "Suffix", SlotKind.AFFIX, WordStructure.SUFFIXES),
    NewSlot("Circumfix", "Circumfix", SlotKind.CIRCUMFIX),
    NewSlot("Infix After the First Consonant", "Infix", SlotKind.FIRST_INFIX, WordStructure.INFIXES),
    NewSlot("Infix Before the Last Vowel", "Infix", SlotKind.LAST_INFIX),
    NewSlot("Full Reduplication", "Copy", SlotKind.FULL_COPY, WordStructure.REDUPLICATION),
    NewSlot("Reduplication of the First Consonant and Vowel", "Copy", SlotKind.PARTIAL_COPY),
    NewSlot("Root and Pattern", "Pattern", SlotKind.PATTERN, WordStructure.ROOTS),
)


def with_new_slot(template: WordTemplate, new: NewSlot) -> tuple[WordTemplate, int]:
    """Returns the template and the slot's place. Prefixes and suffixes are added in the order of reading."""
    row, at = list(template.row), template.stem_position
    name = next(name for name in candidate_names(new.name) if all(slot.name != name for slot in row))
    slot = Slot(name, new.kind, optional=new.kind in COPIES)
    while new.kind not in COPIES and at and row[at - 1].kind in COPIES:
        at -= 1
    while new.kind is SlotKind.AFFIX and at and row[at - 1].kind in (*_ONLY_BEFORE_STEM, *COPIES):
        at -= 1
    if new.kind is SlotKind.CIRCUMFIX:
        return replace(template, row=(slot, *row, slot)), 0
    at = len(row) if new.name == "Suffix" else at
    return replace(template, row=(*row[:at], slot, *row[at:])), at


def first_template(structures: Collection[str]) -> WordTemplate:
    """An empty slot for each word structure. A root takes no infix and no copy."""
    template = WordTemplate()
    for new in NEW_SLOTS:
        if new.structure in structures and not (WordStructure.ROOTS in structures and new.kind in (*INFIXES, *COPIES)):
            template = with_new_slot(template, new)[0]
    return template


def with_slot_moved(template: WordTemplate, at: int, step: int) -> WordTemplate | None:
    """Returns None if the slot cannot go there. Only an affix or a full copy can pass the stem."""
    row, to = list(template.row), at + step
    if not 0 <= to < len(row):
        return None
    kinds = {row[at].kind, row[to].kind}
    if SlotKind.STEM in kinds and kinds & {*_ONLY_BEFORE_STEM, SlotKind.CIRCUMFIX}:
        return None
    row[at], row[to] = row[to], row[at]
    return replace(template, row=tuple(row))


def joined_name(typed: str) -> str:
    """A name in lexd has no spaces, so `Noun class` becomes `NounClass`."""
    words = typed.split()
    return "".join([*words[:1], *(word[0].upper() + word[1:] for word in words[1:])])


def kind_title(template: WordTemplate, at: int) -> str:
    kind = template.row[at].kind
    return kind.value if kind is not SlotKind.AFFIX else "prefix" if at < template.stem_position else "suffix"


class SlotRow(QScrollArea):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Slots")
        self._buttons = QButtonGroup(self)
        self._buttons.idClicked.connect(self.chosen)
        self._strip = QWidget(accessibleName="Row of slots")
        self._line = hbox(None, owner=self._strip, margins=NO_MARGINS, spacing=6)
        self._line.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setWidget(self._strip)
        self.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 28)

    def show_row(self, template: WordTemplate, current: int) -> None:
        while len(self._buttons.buttons()) < len(template.row):
            button: QAbstractButton = QPushButton(autoDefault=False)
            button.setCheckable(True)
            self._line.insertWidget(len(self._buttons.buttons()), button)
            self._buttons.addButton(button, len(self._buttons.buttons()))
        for unused in self._buttons.buttons()[len(template.row) :]:
            unused.hide()
            unused.setAccessibleName("Unused slot")
        for at, slot in enumerate(template.row):
            button, kind = self._buttons.button(at), kind_title(template, at)
            sample = self.fontMetrics().elidedText(_sample(template, at), Qt.TextElideMode.ElideRight, _SAMPLE_WIDTH)
            lines = f"({slot.name})" if slot.optional else slot.name, kind.removeprefix("full ").split()[0], sample
            button.setText(escape_mnemonics("\n".join(lines)))
            button.setAccessibleName(f"Slot {slot.name}")
            button.setToolTip(plain_tooltip(f"{'optional ' * slot.optional}{kind}"))
            set_style_property(button, "heading", slot is template.stems)
            button.show()
        self._buttons.button(current).setChecked(True)
        self.ensureWidgetVisible(self._buttons.button(current))


def _sample(template: WordTemplate, at: int) -> str:
    """The first few forms of a slot. Each end of a circumfix shows its own part."""
    slot = template.row[at]
    shows_gloss = slot.kind in (SlotKind.STEM, *COPIES)
    texts = [each.gloss if shows_gloss else each.form for each in slot.morphs[:_MOST_SAMPLES]]
    if slot.kind is SlotKind.CIRCUMFIX:
        texts = [text.split("...")[0 if at < template.stem_position else -1] for text in texts]
    return (
        ", ".join(dict.fromkeys("∅" if text in ("", ZERO_AFFIX) else with_carriers(text) for text in texts)) or "empty"
    )
