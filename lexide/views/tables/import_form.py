"""Import Paradigm Tables: the tables come into the open project as tests, or as words."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QRadioButton, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import counted
from lexide.engine.base.edits import EditSet
from lexide.engine.base.progress import Status
from lexide.engine.model.cases import NewTest
from lexide.engine.services.authoring.lexicon.entry_editor import EntryFields
from lexide.engine.services.authoring.lexicon.word_list_import import RowImport, import_words
from lexide.engine.services.learning import table_import
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import Priority
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.views.common.paged_panel import editor_state
from lexide.views.lexicon.form_base import DebounceTimer, LexiconFormDialog, entry_editor
from lexide.views.tables.tables_input import TablesInput
from lexide.workbench.item_views import Role
from lexide.workbench.layouts import NO_MARGINS, hbox, split_panes, vbox
from lexide.workbench.text_table import RowListModel, TextTable
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import connect_all, with_accessible_name
from lexide.workbench.worker_connection import Channel

_TITLE = "Import Paradigm Tables"


class _Outcome(NamedTuple):
    given: str
    written: str  # empty if it is left out
    remark: str
    is_present: bool


class _OutcomeModel(RowListModel[_Outcome]):
    headings = ("In the tables", "Will be written", "Remark")

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme

    def text(self, row: int, column: int) -> str:
        given, written, remark, _ = self.rows[row]
        return (given, written or "Left out", remark)[column]

    def decoration(self, row: int, column: int, role: int) -> Any:
        if role == Role.ForegroundRole and self.rows[row].remark:
            return self._theme.colours.warning if self.rows[row].written else self._theme.colours.muted
        return None


class TablesImportForm(LexiconFormDialog):
    help_topic = "learning.md#tables-for-an-existing-project"

    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(workbench, parent, _TITLE, "Import")
        self.setWindowTitle(f"{_TITLE}[*]")
        self._channel = f"{id(self)} tables"
        self._channels.add(self._channel)
        self._tests: list[NewTest] = []
        self._words: list[EntryFields] = []
        self._input = TablesInput(workbench, has_grammar=True)
        self._as_tests = with_accessible_name(QRadioButton("As tests of the grammar"), "As tests")
        self._as_tests.setChecked(True)
        self._as_words = with_accessible_name(QRadioButton("As new words, each with its best class"), "As words")
        self._outcomes = _OutcomeModel(self.theme)
        table = TextTable("What will be imported", self._outcomes)
        kinds = TextKind.PLAIN, TextKind.PLAIN, TextKind.MESSAGE
        table.setItemDelegate(MarkedTextDelegate(workbench.theme, self, *kinds))
        table.set_widths(32, 40)
        lower = QWidget(accessibleName="What to import")
        choice = hbox(self._as_tests, self._as_words, None, spacing=24)
        vbox(choice, table, owner=lower, stretching=table, margins=NO_MARGINS)
        panes = split_panes("Tables and outcome", {self._input: 370, lower: 210}, Qt.Orientation.Vertical)
        vbox(panes, self.button_row(), owner=self, stretching=panes)
        self.resize(1100, 660)
        self._timer = DebounceTimer(self._plan, self)
        connect_all(self._replan, self._input.changed, self._as_tests.toggled, workbench.engine.grammar_changed)

    def submit(self) -> None:
        workbench = self.workbench
        if self._as_words.isChecked():
            self.write(import_words, self._words)
        else:
            self.set_writable(False)
            channel = Channel(self._channel, Priority.BACKGROUND)
            request = workbench.engine.call(channel, table_import.write_tests, editor_state(workbench), self._tests)
            request.then(self._offer, self.show_failure)

    def after_writing(self) -> None:
        """New words are usually to be tested next."""
        self._as_tests.setChecked(True)

    @property
    def has_draft(self) -> bool:
        return self._input.has_typing

    def done(self, result: int) -> None:
        self._input.stop()
        super().done(result)

    def _offer(self, edits: EditSet) -> None:
        preview_then_apply(self.workbench, edits, self.accept, lambda: self.set_writable(True), show=True)

    def _replan(self) -> None:
        self.setWindowModified(self._input.has_typing)
        self.set_writable(False)
        self.workbench.engine.cancel(self._channel)
        self._timer.restart()

    def _plan(self) -> None:
        engine, paradigms = self.workbench.engine, self._input.paradigms
        self._outcomes.fill(())
        self.show_notice("")
        if paradigms is None:
            return
        if self._as_tests.isChecked():
            tests = engine.call(self._channel, table_import.plan_tests, PROGRESS, paradigms.cells)
            tests.then(self._show_tests, self.show_failure, self._show_progress)
        else:
            editor, cells, meanings = entry_editor(self.workbench), paradigms.cells, paradigms.meanings
            words = engine.connection.call(self._channel, table_import.plan_words, editor, PROGRESS, cells, meanings)
            words.then(self._show_words, self.show_failure, self._show_progress)

    def _show_progress(self, status: Status) -> None:
        self.show_notice(f"{status.step}: {status.done + 1:,} of {status.total:,}…")

    def _show_tests(self, plan: table_import.TestPlan) -> None:
        self._tests = [each.test for each in plan.cells if each.test]
        self._input.show_grammar_tags(plan.grammar_tags)
        outcomes = [
            _Outcome(
                f"{cell.lemma}  {' '.join(cell.tags)}",
                f"{test.text}: {', '.join(each.form for each in test.results)}" if test else "",
                remark,
                passes and not test,
            )
            for cell, test, remark, passes in plan.cells
        ]
        self._show_outcomes(outcomes, "test", "will fail")

    def _show_words(self, planned: Sequence[tuple[str, RowImport]]) -> None:
        self._words = [each.fields for _, each in planned if each.fields]
        outcomes = [
            _Outcome(
                lemma, f"{each.fields.stems} in {each.class_name}" if each.fields else "", each.remark, each.is_present
            )
            for lemma, each in planned
        ]
        self._show_outcomes(outcomes, "word", "will lack a form")

    def _show_outcomes(self, outcomes: Sequence[_Outcome], noun: str, fault: str) -> None:
        self._outcomes.fill(sorted(outcomes, key=lambda each: (each.is_present, not each.remark)))
        added = [each for each in outcomes if each.written]
        faulty, left_out = sum(bool(each.remark) for each in added), len(outcomes) - len(added)
        parts = [f"{counted(len(added), noun)} will be added."]
        parts += [f"Of these, {faulty:,} {fault}."] if faulty else []
        parts += [f"{left_out:,} will be left out."] if left_out else []
        self.show_notice(" ".join(parts), "warning" if parts[1:] else "muted")
        self.set_writable(bool(added))
