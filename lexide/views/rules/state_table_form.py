"""The grid editor for PC-KIMMO state tables, beside the automaton."""

from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView, QWidget

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.edits import EditSet
from lexide.engine.frontend.editing.state_table_editor import StateGrid, TableChange, TableOperation
from lexide.engine.services.authoring import state_tables
from lexide.engine.services.authoring.pasted_states import pasted_changes
from lexide.engine.services.graphs.diagram import Diagram, DiagramEdge, DiagramNode
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.rules.automaton_view import AutomatonView
from lexide.views.rules.form_base import AuthoringClient, RuleFormDialog, row_layout
from lexide.views.rules.state_table_model import FIRST_STATE_ROW, StateTableModel
from lexide.workbench.cell_delegate import CellDelegate
from lexide.workbench.labels import plain_label, wrapped_label
from lexide.workbench.layouts import hbox, split_panes, vbox
from lexide.workbench.widgets import push_button, with_accessible_name

_PAIRS_SHOWN = 60
_HINT = "Type into a cell or a header to change it. A cell has the next state, and 0 blocks the word."


class _PastingDelegate(CellDelegate):
    def __init__(self, view: QTableView, paste: Callable[[str], object]) -> None:
        super().__init__(view)
        self._paste = paste

    def paste_block(self, text: str, where: QWidget) -> None:
        if where is not self._view:
            self.closeEditor.emit(where)
        self._paste(text)


class StateTableForm(RuleFormDialog):
    help_topic = "rule-forms.md#state-tables"

    def __init__(self, client: AuthoringClient, parent: QWidget) -> None:
        super().__init__("State Tables", client, parent)
        self._path: Path | None = None
        self._number: int | None = None
        self._changes: deque[Sequence[TableChange]] = deque()  # each is worked out on the text that the last one leaves
        self._model = StateTableModel(self.theme, self)
        self._tables = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._view = with_accessible_name(QTableView(), "State table")
        self._automaton = AutomatonView(self.workbench)
        self._column_note = wrapped_label("Pairs of the column", tone="muted")
        self._unmatched_note = wrapped_label("Pairs without a column", tone="warning")
        self._lexical, self._surface = (self._symbol_box(name) for name in ("New lexical symbol", "New surface symbol"))
        self._remove_state = push_button("Remove State", lambda: self._at_cursor(TableOperation.REMOVE_STATE))
        self._remove_column = push_button("Remove Column", lambda: self._at_cursor(TableOperation.REMOVE_COLUMN))
        self._lay_out()
        self._tables.activated.connect(self._open_number)
        self._model.change_requested.connect(self._change)
        self._view.selectionModel().currentChanged.connect(self._describe)
        self._automaton.expand_requested.connect(self._go_to_state)
        self._automaton.open_requested.connect(self._open_part)
        self.workbench.engine.project_changed.connect(self._changes.clear)

    def _symbol_box(self, name: str) -> QComboBox:
        box = with_accessible_name(QComboBox(), name)
        box.setMinimumWidth(90)
        box.setFont(self.theme.font)
        return box

    def _lay_out(self) -> None:
        self.resize(1120, 560)
        self._tables.setAccessibleName("Table")
        view = self._view
        view.setModel(self._model)
        view.setItemDelegate(_PastingDelegate(view, self._paste))
        view.setTabKeyNavigation(False)
        view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        view.verticalHeader().setAccessibleName("States")
        header = with_accessible_name(view.horizontalHeader(), "Columns")
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setResizeContentsPrecision(FIRST_STATE_ROW + 1)
        header.setMinimumSectionSize(44)
        header.setStretchLastSection(True)
        halves = split_panes("Table and automaton", {view: 620, self._automaton: 500})
        show = push_button("Show in Editor", self._open_table)
        top = hbox(plain_label("Table label", "Rule"), self._tables, show, stretching=self._tables, spacing=8)
        add_state = push_button("Add State", lambda: self._change(TableChange(TableOperation.ADD_STATE)))
        pair = self._lexical, plain_label("Over label", "over"), self._surface
        add_column = plain_label("New column label", "New column:"), *pair, push_button("Add Column", self._add_column)
        ending = push_button("Undo", self.undo), push_button("Close", self.reject)
        buttons = row_layout(add_state, self._remove_state, None, *add_column, self._remove_column, None, *ending)
        vbox(top, halves, self._column_note, self._unmatched_note, self.notice, buttons, owner=self, stretching=halves)

    @property
    def has_draft(self) -> bool:
        """Each cell is written when it is left, so only one that is still open can be lost."""
        return self._view.state() is QTableView.State.EditingState and super().has_draft

    def discard(self) -> None:
        self._view.reset()  # which closes an open cell without writing it
        super().discard()

    def open_at(self, span: Span) -> None:
        self._path, self._number = span.path, None
        self._model.set_grid(None)
        self.show_notice("")
        self.show_and_raise()
        self.client.call("table", state_tables.table_number_at, span.path, span.line).then(
            self._open_number, self._fail
        )

    def refresh(self) -> None:
        if self._path and self._number is not None:
            self.client.call("table", state_tables.state_grid, self._path, self._number).then(self._show, self._fail)

    def _open_number(self, number: int) -> None:
        self._number = number
        self.show_notice("")
        self.refresh()

    def _show(self, table: tuple[StateGrid, Diagram]) -> None:
        grid, diagram = table
        cursor, old = self._view.currentIndex(), self._model.grid
        row, column = (cursor.row(), cursor.column()) if old and old.number == grid.number else (FIRST_STATE_ROW, 1)
        self._model.set_grid(grid)
        if not self._view.currentIndex().isValid():
            row, column = min(row, self._model.rowCount() - 1), min(column, len(grid.headers))
            self._view.setCurrentIndex(self._model.index(row, column))
        if old is None:
            self.show_notice("")
            self._view.setFocus()
        if old is None or old.names != grid.names:
            self._tables.clear()
            self._tables.addItems(grid.names)
        self._tables.setCurrentIndex(grid.number)
        if old is None or old.symbols != grid.symbols:
            for box in (self._lexical, self._surface):
                box.clear()
                box.addItems(grid.symbols)
        unmatched = _pairs(grid.unmatched_pairs)
        self._unmatched_note.setText(f"No column takes {unmatched}, so every word with such a pair is blocked.")
        self._unmatched_note.setVisible(bool(unmatched))
        self._automaton.draw(diagram)
        self._describe(self._view.currentIndex())

    def _describe(self, index: QModelIndex) -> None:
        grid, state, column = self._model.grid, self._model.state_at(index), self._model.column_at(index)
        self._remove_state.setEnabled(state is not None and state > 1)
        self._remove_column.setEnabled(column is not None)
        taken = ""
        if grid and column is not None:
            pairs = _pairs(grid.column_pairs[column]) or "no pair: narrower columns take all that fit it, if any do"
            taken = f"Column {column + 1}, {':'.join(grid.headers[column])}, takes {pairs}.\n"
        self._column_note.setText(taken + _HINT)

    def _fail(self, failure: WorkerFailure) -> None:
        self._number = self._number or 0
        self._model.set_grid(None)
        self._automaton.draw(None)
        self._unmatched_note.hide()
        self.show_failure(failure)

    def _at_cursor(self, operation: TableOperation) -> None:
        index = self._view.currentIndex()
        self._change(TableChange(operation, self._model.state_at(index) or 0, self._model.column_at(index) or 0))

    def _add_column(self) -> None:
        """A new column goes before the last, which by custom takes whatever is left."""
        if grid := self._model.grid:
            header = f"{self._lexical.currentText()} {self._surface.currentText()}"
            self._change(TableChange(TableOperation.ADD_COLUMN, column=len(grid.headers) - 1, text=header))

    def _paste(self, text: str) -> None:
        index = self._view.currentIndex()
        if grid := self._model.grid:
            try:
                self._change(
                    *pasted_changes(grid, text, self._model.state_at(index) or 1, self._model.column_at(index) or 0)
                )
            except GrammarError as fault:
                self.show_notice(f"Nothing was pasted. {fault.diagnostics[0].message}")

    def _change(self, *changes: TableChange) -> None:
        if self._model.grid and changes:
            self._changes.append(changes)
            if len(self._changes) == 1:
                self._send()

    def _send(self) -> None:
        if self._path is None or self._number is None:  # another table is being opened
            self._changes.clear()
            return
        request = self.client.call("", state_tables.change_table, self._path, self._number, *self._changes[0])
        request.then(self._apply, self._reject_change)

    def _apply(self, edits: EditSet) -> None:
        self._changes.popleft()
        self.show_notice("")
        self.workbench.apply_edits(edits, show=False)
        if self._changes:
            self._send()
        else:
            self.refresh()

    def _reject_change(self, failure: WorkerFailure) -> None:
        self._changes.clear()
        self.show_failure(failure)

    def _go_to_state(self, node: DiagramNode | None) -> None:
        if node:
            self._view.setCurrentIndex(self._model.index(FIRST_STATE_ROW + int(node.lines[0]) - 1, 0))

    def _open_part(self, part: DiagramNode | DiagramEdge | None) -> None:
        if part and part.span:
            self.workbench.open(part.span)

    def _open_table(self) -> None:
        if grid := self._model.grid:
            self.workbench.open(grid.span)


def _pairs(pairs: tuple[str, ...]) -> str:
    more = len(pairs) - _PAIRS_SHOWN
    return " ".join(pairs[:_PAIRS_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
