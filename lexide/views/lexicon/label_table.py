"""The table in which the user says what a dictionary's labels stand for in the grammar."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from lexide.engine.base.diagnostics import quote
from lexide.engine.services.authoring.lexicon.label_mapping import LabelMapping, LabelMeaning
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.lexicon.word_list_rows import AffixKind, Label
from lexide.views.lexicon.form_base import combo_box, set_combo_items
from lexide.workbench.item_views import Index, Role
from lexide.workbench.text_table import RowListModel, TextTable
from lexide.workbench.theme import Theme

_MEANING = 2  # the column
_LEAVE_OUT, _ANY_CLASS = "Leave out", "Any class"


class LabelModel(RowListModel[Label]):
    """`chosen` holds what the user has changed. It outlasts a change of columns or of the grammar."""

    headings = ("Label", "Words", "In the grammar")
    meaning_changed = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self._mapping = theme, LabelMapping({}, {}, (), ())
        self.chosen: dict[Label, LabelMeaning] = {}

    def show_mapping(self, mapping: LabelMapping) -> None:
        """The parts of speech come first, and the commonest first. A list without any has no row for them."""
        if mapping != self._mapping:
            self._mapping = mapping
            labels = [
                each
                for each in mapping.counts
                if each.text or each.has_hyphen or each.affix or mapping.meanings[each].refusal
            ]
            self.fill(
                sorted(
                    labels, key=lambda each: (bool(each.affix), each.role is ColumnRole.CLASS, -mapping.counts[each])
                )
            )

    def choices(self, row: int) -> dict[str, LabelMeaning]:
        left_out = LabelMeaning(refusal=f"You left out {quote(self.text(row, 0))}.", is_final=True)
        word_classes = (LabelMeaning(name) for name in self._mapping.word_classes)
        classes = (LabelMeaning(class_name=name) for name in self._mapping.class_names)
        label = self.rows[row]
        slots = (
            LabelMeaning(slot=each) for each in self._mapping.slots if label.affix in (each.kind, None, AffixKind.OTHER)
        )
        as_words = () if label.affix else (LabelMeaning(), *word_classes, *classes)
        return {
            _text_of(each): each for each in (left_out, *as_words, *(slots if label.affix or label.has_hyphen else ()))
        }

    def text(self, row: int, column: int) -> str:
        label = self.rows[row]
        if column == _MEANING:
            return _text_of(self._meaning(row))
        if column:
            return f"{self._mapping.counts[label]:,}"
        if label.affix:
            return ", ".join(filter(None, [f"{label.affix.capitalize()}es", label.text, label.slot]))
        name = f"Class {label.text}" if label.role is ColumnRole.CLASS else label.text or "(none)"
        return f"{name}, with a hyphen" if label.has_hyphen else name

    def decoration(self, row: int, column: int, role: int) -> Any:
        if column == _MEANING and role == Role.DecorationRole:
            return self._theme.icon("menu-down")
        is_marked = column == _MEANING and role == Role.ForegroundRole and self._meaning(row).refusal
        return self._theme.colours.warning if is_marked else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == _MEANING else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.text(index.row(), _MEANING):
            self.chosen[self.rows[index.row()]] = self.choices(index.row())[value]
            self.repaint_rows(index.row(), index.row() + 1)
            self.meaning_changed.emit()
        return True

    def _meaning(self, row: int) -> LabelMeaning:
        return self.chosen.get(self.rows[row], self._mapping.meanings[self.rows[row]])


class LabelTable(TextTable):
    """A click or Enter on a row opens its list."""

    def __init__(self, labels: LabelModel) -> None:
        super().__init__("Labels", labels)
        self.setItemDelegateForColumn(_MEANING, _MeaningDelegate(labels, self))
        self.setEditTriggers(TextTable.EditTrigger.NoEditTriggers)
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.set_widths(22)
        self.clicked.connect(self._open_list)
        self.activated.connect(self._open_list)

    def _open_list(self, index: Index) -> None:
        cell = self.model().index(index.row(), _MEANING)
        if self.state() is not TextTable.State.EditingState:
            self.setCurrentIndex(cell)
            self.edit(cell)
        if isinstance(box := self.indexWidget(cell), QComboBox):
            box.showPopup()


class _MeaningDelegate(QStyledItemDelegate):
    def __init__(self, labels: LabelModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._labels = labels

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = combo_box("Meaning of the label")
        box.setParent(parent)
        set_combo_items(box, dict.fromkeys([*self._labels.choices(index.row()), index.data()]), index.data())
        box.activated.connect(lambda: self._commit(box))
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QComboBox)
        model.setData(index, editor.currentText())

    def _commit(self, box: QComboBox) -> None:
        self.commitData.emit(box)
        self.closeEditor.emit(box)


def _text_of(meaning: LabelMeaning) -> str:
    if meaning.refusal:
        return _LEAVE_OUT
    if meaning.slot:
        return meaning.slot.title
    return f"Class {meaning.class_name}" if meaning.class_name else meaning.word_class or _ANY_CLASS
