"""The cells that were filled by guessing, least sure first, for the user to confirm or correct."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QTableView, QWidget

from lexide.engine.base.diagnostics import counted
from lexide.engine.services.learning.learnt import FilledCell
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.review import Decisions
from lexide.engine.services.learning.tables.cell_text import forms_in, is_dash
from lexide.workbench.cell_delegate import CellDelegate
from lexide.workbench.item_views import Index, Role
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import NO_MARGINS, hbox, vbox
from lexide.workbench.text_table import RowListModel, TextTable
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import ENTER_KEYS, push_button, set_enabled, with_accessible_name

_FORM_COLUMN = 2
_DOUBTFUL = 0.8
_OTHERS_SHOWN = 3
_HINT = "Press Enter if the form is right, or type the right one. Forms that you confirm or correct become tests."


class _GuessModel(RowListModel[FilledCell]):
    headings = ("Lemma", "Tags", "Form", "How sure", "Other candidates")
    decided = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.decisions: dict[Cell, tuple[str, ...]] = {}
        self._theme = theme

    def decide(self, row: int, forms: tuple[str, ...] | None) -> None:
        """None takes a decision back."""
        if forms is None:
            self.decisions.pop(self.rows[row].cell, None)
        else:
            self.decisions[self.rows[row].cell] = forms
        self.repaint_rows(row, row + 1)
        self.decided.emit()

    def text(self, row: int, column: int) -> str:
        guess = self.rows[row]
        form, others = guess.form, ", ".join(guess.alternatives[:_OTHERS_SHOWN])
        state = f"{min(guess.confidence, 0.99):.0%}" if form else "No guess"
        if (forms := self.decisions.get(guess.cell)) is not None:
            form, others = ", ".join(forms) or "–", ""
            state = "✓ Confirmed" if forms == (guess.form,) else "✓ Corrected"
        return (guess.cell.lemma, " ".join(guess.cell.tags), form, state, others)[column]

    def decoration(self, row: int, column: int, role: int) -> Any:
        guess, colours = self.rows[row], self._theme.colours
        if role == Role.FontRole and column in (0, _FORM_COLUMN, 4):
            return self._theme.font
        if role == Role.BackgroundRole and column in (_FORM_COLUMN, 3):
            is_doubtful = guess.confidence < _DOUBTFUL
            return (
                colours.success_fill if guess.cell in self.decisions else colours.warning_fill if is_doubtful else None
            )
        return colours.muted if role == Role.ForegroundRole and column == 4 else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = Qt.ItemFlag.ItemIsEditable if index.column() == _FORM_COLUMN else Qt.ItemFlag.NoItemFlags
        return super().flags(index) | editable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        text = str(value).strip()
        if text != self.text(index.row(), _FORM_COLUMN):
            self.decide(index.row(), () if is_dash(text) else forms_in(text) or None)
        return True


class _FormDelegate(CellDelegate):
    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        return with_accessible_name(QLineEdit(parent), "Right form")


class _GuessTable(TextTable):
    """The form is the current cell of its row, so that typing corrects it."""

    entered = Signal()
    editing_ended = Signal()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid() and current.column() != _FORM_COLUMN:
            self.setCurrentIndex(current.sibling(current.row(), _FORM_COLUMN))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            if self.state() != QTableView.State.EditingState:
                self.entered.emit()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # Enter
            self.entered.emit()
        self.editing_ended.emit()


class GuessReview(QWidget):
    decided = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__(accessibleName="Review of the guesses")
        self._model = _GuessModel(theme)
        self._waiting: Sequence[FilledCell] | None = None  # new guesses that came while a form was being typed
        self.table = _GuessTable("Guessed forms", self._model)
        self.table.setItemDelegate(_FormDelegate(self.table))
        self.table.setEditTriggers(self.table.editTriggers() | QTableView.EditTrigger.AnyKeyPressed)
        self.table.set_widths(16, 20, 24, 14)
        self._hint = wrapped_label("How to review", tone="muted")
        self._buttons = (
            push_button("Confirm", self._confirm),
            push_button("Correct", lambda: self.table.edit(self.table.currentIndex())),
            push_button("No Such Form", lambda: self._decide(())),
            push_button("Take Back", lambda: self._model.decide(self.table.currentIndex().row(), None)),
        )
        buttons = hbox(*self._buttons, None, spacing=8)
        vbox(self._hint, self.table, buttons, owner=self, stretching=self.table, margins=NO_MARGINS)
        self.table.entered.connect(self._confirm)
        self.table.editing_ended.connect(self._show_waiting)
        self._model.decided.connect(self.decided)
        self.show_guesses(())

    @property
    def decisions(self) -> Decisions:
        return dict(self._model.decisions)

    def forget_all_but(self, cells: Iterable[Cell]) -> None:
        """Drops the decisions about cells that the tables no longer leave empty."""
        self._model.decisions = {cell: self._model.decisions[cell] for cell in cells if cell in self._model.decisions}

    def show_guesses(self, guesses: Sequence[FilledCell]) -> None:
        """The cells that the user has decided stay at the top. The current one comes next, and then the others."""
        if self.table.state() == QTableView.State.EditingState:
            self._waiting = guesses
            return
        self._waiting, decided, here = None, self._model.decisions, self.table.currentIndex()
        current = self._model.rows[here.row()].cell if here.isValid() else None
        rows = [guess for guess in self._model.rows if guess.cell in decided]
        first_open = len(rows)
        rows += sorted((each for each in guesses if each.cell not in decided), key=lambda each: each.cell != current)
        self._model.fill(rows)
        self._go_to(next((at for at, guess in enumerate(rows) if guess.cell == current), first_open))
        set_enabled(bool(rows), *self._buttons)
        left = f"{counted(len(rows) - first_open, 'form')} to review, the least sure first. {_HINT}"
        self._hint.setText(left if rows[first_open:] else "There are no guesses to review.")

    def _show_waiting(self) -> None:
        if self._waiting is not None:
            self.show_guesses(self._waiting)

    def _confirm(self) -> None:
        if (here := self.table.currentIndex()).isValid():
            guess = self._model.rows[here.row()]
            if guess.form and guess.cell not in self._model.decisions:
                self._model.decide(here.row(), (guess.form,))
            self._go_to(here.row() + 1)

    def _decide(self, forms: tuple[str, ...]) -> None:
        row = self.table.currentIndex().row()
        self._model.decide(row, forms)
        self._go_to(row + 1)

    def _go_to(self, row: int) -> None:
        last = self._model.size - 1
        self.table.setCurrentIndex(self._model.index(min(row, last), _FORM_COLUMN) if last >= 0 else QModelIndex())
