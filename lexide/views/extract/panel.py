"""The Extract panel: from a corpus to candidates, and from those to the lexicon."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QProgressBar, QWidget

from lexide.editors.workbench import MenuName, WordQuery, Workbench
from lexide.engine.base.diagnostics import counted
from lexide.engine.base.progress import Status
from lexide.engine.formats.extract.model import ConcordanceLine, ExtractInputs, ExtractionResult, LemmaCandidate
from lexide.engine.services.authoring.entry_proposals import EntryRequest
from lexide.engine.worker.calls import PROGRESS, kept
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.panel import Panel
from lexide.views.extract.add_dialog import AddCandidatesDialog
from lexide.views.extract.candidate_details import CandidateDetails
from lexide.views.extract.candidate_table import CandidateTable
from lexide.views.extract.grammar_commands import ExtractGrammarCommands
from lexide.views.extract.input_selector import ExtractInputSelector
from lexide.views.extract.jobs import mark_known_rows
from lexide.workbench.labels import ElidedLabel, placeholder_label
from lexide.workbench.layouts import column_layout, control_row, split_panes
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import (
    connect_all,
    line_input,
    primary_button,
    push_button,
    set_background,
    set_enabled,
    set_visible,
    show_view_or_notice,
    with_accessible_name,
)
from lexide.workbench.worker_connection import WorkerRequest

_KNOWN_CHANNEL = "extract known"
_TYPING_MILLISECONDS = 120
_MOST_ADDED = 5000


class ExtractPanel(Panel):
    title = "Extract"
    help_topic = "extract.md"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._worker = workbench.job_worker("extract")
        self.input_selector = ExtractInputSelector(workbench, self)
        self._commands = ExtractGrammarCommands(self, workbench, self.input_selector)
        self._inputs: ExtractInputs | None = None  # those of the run that the table shows
        self._running: WorkerRequest[Any] | None = None
        self._question: WorkerRequest[Any] | None = None
        self._table = CandidateTable(self.theme)
        self._model = self._table.candidates
        self._details = CandidateDetails(workbench)
        self._notice = placeholder_label("Extract notice")
        splitter = split_panes("Extract results", {self._left_pane(): 400, self._details: 600})
        column_layout(self, self._controls(), splitter, stretching=splitter)
        self.setFocusProxy(self._run)
        self.engine.reported.connect(self.invalidate)
        connect_all(self._show_state, self.input_selector.changed, self._model.checked_changed, self._model.modelReset)
        self._table.chosen.connect(self._explain_row)
        self._table.activated.connect(self._look_up)
        self._details.occurrence_opened.connect(self._open_occurrence)
        workbench.add_action(MenuName.TEXT, "Run &Extract", self._run_from_menu)
        self.clear()

    def _controls(self) -> QWidget:
        self._run = with_accessible_name(primary_button("Run", self.run, is_default=False), "Run Extract")
        self._cancel = with_accessible_name(push_button("Cancel", self._stop), "Cancel Extract")
        self._bar = with_accessible_name(QProgressBar(textVisible=False), "Extract progress")
        self._bar.setFixedWidth(110)
        self._status = ElidedLabel("Extract status", tone="muted")
        self._draft = push_button("Draft Rule…", self._commands.draft_rule)
        self._draft.setToolTip("Write a rule from an inflection class of the project")
        self._annotate = push_button("Annotate…", self._commands.annotate)
        self._annotate.setToolTip("Save the corpus with the grammar's readings, for constraints to use")
        self._add = push_button("Add to Lexicon…", self._add_checked)
        self._add.setToolTip("Preview the ticked candidates and write their entries. Space ticks a row.")
        running = (self._run, self._cancel, self._bar, self._status)
        widgets = (*self.input_selector.widgets, *running, self._draft, self._annotate, self._add)
        controls = control_row("Extract controls", *widgets, stretching=self._status)
        set_background(controls, "strip", True)
        controls.setMinimumWidth(80)
        return controls

    def _left_pane(self) -> QWidget:
        view = with_accessible_name(QComboBox(), "Extract view")
        view.addItems(["Candidates", "Words that gave nothing"])
        view.currentIndexChanged.connect(self._change_view)
        self._search = line_input("Filter candidates", placeholder="Filter")
        self._search.setToolTip("Part of a word, or the name of a rule. Enter explains the word as typed.")
        typing = single_shot_timer(self, self._filter, _TYPING_MILLISECONDS)
        self._search.textChanged.connect(lambda: typing.start())
        self._search.returnPressed.connect(self._explain_typed)
        self._hide_known = with_accessible_name(QCheckBox("Hide known"), "Hide known words")
        self._hide_known.setToolTip("Hide the rows whose words the grammar already analyses")
        self._hide_known.toggled.connect(self._ask_known)
        self._filters = control_row("Candidate filters", view, self._search, self._hide_known, stretching=self._search)
        pane = QWidget(accessibleName="Candidates pane")
        column_layout(pane, self._filters, self._table, self._notice, stretching=(self._table, self._notice))
        return pane

    def clear(self) -> None:
        if self._inputs or self._running:
            self._worker.reset()
        self._inputs = self._running = self._question = None
        self._model.set_results(ExtractionResult())
        self._details.hide()
        self.input_selector.clear()

    def refresh(self) -> None:
        self.input_selector.read_project()
        self._ask_known()

    def restyle(self) -> None:
        self._table.viewport().update()

    def run(self) -> None:
        from lexide.engine.formats.extract import runs  # not needed at start-up

        inputs = self.input_selector.inputs_with_buffers()
        if inputs.rules and inputs.corpus:
            self._cancel_question()
            request = self._worker.call("run", runs.run, kept(runs.ExtractState), inputs, PROGRESS)
            self._running = request.then(partial(self._show_results, inputs), self._fail, self._show_progress)
            self._show_state()
            self._show_progress(Status("Starting"))

    def _run_from_menu(self) -> None:
        self.workbench.raise_panel(self.title)
        self.run()

    def _stop(self) -> None:
        if self._running:
            self._running.cancel()
        self._running = None
        self._show_state()
        self._status.setText("Cancelled.")

    def _cancel_question(self) -> None:
        if self._question and self._question.pending:
            self._question.cancel()

    def _show_progress(self, status: Status) -> None:
        self._bar.setRange(0, status.total)
        self._bar.setValue(status.done)
        self._status.setText(f"{status.step}…")

    def _show_results(self, inputs: ExtractInputs, results: ExtractionResult) -> None:
        self._inputs, self._running = inputs, None
        self._model.set_results(results)
        self._details.show()
        self._explain_row()
        self._ask_known()

    def _fail(self, failure: WorkerFailure) -> None:
        self._running = None
        self._show_state()
        self._details.show()
        summary = "Extract could not run" if failure.diagnostics else failure.message
        self._details.list_problems(summary, failure.diagnostics)

    def _show_state(self) -> None:
        inputs, model, is_running = self.input_selector.inputs, self._model, self._running is not None
        has_grammar = self.engine.good_report is not None
        self._run.setEnabled(bool(inputs.rules and inputs.corpus))
        set_visible(is_running, self._cancel, self._bar)
        set_visible(not is_running, self._draft, self._annotate, self._add)  # they make room for the progress
        set_enabled(has_grammar, self._draft, self._hide_known)
        self._annotate.setEnabled(has_grammar and bool(inputs.corpus))
        checked = len(model.checked_indexes)
        self._add.setEnabled(has_grammar and checked > 0)
        self._add.setText(f"Add {checked:,} to Lexicon…" if checked else "Add to Lexicon…")
        self._filters.setVisible(self._inputs is not None)
        show_view_or_notice(model.size > 0, self._table, self._notice)
        self._notice.setText(self._advice(inputs))
        if not is_running:
            self._status.setText(self._statistics() if self._inputs else "")

    def _advice(self, inputs: ExtractInputs) -> str:
        if self._inputs and self._model.words:
            return "Every row is known to the grammar, or does not fit the filter."
        if self._inputs and self._model.shows_unmatched_words:
            return "Every word gave a candidate."
        if self._inputs:
            return "No rule gave a candidate. Choose “Words that gave nothing” to see which atoms failed."
        if not inputs.corpus:
            return "Extract finds new words for the lexicon in a text. Choose the text under Corpus."
        if not inputs.rules:
            return "Choose a rule file under Rules, or press Draft Rule to write one from an inflection class."
        return "Press Run to look for new words in the corpus."

    def _statistics(self) -> str:
        model, results = self._model, self._model.results
        rows = counted(len(model.words), "word" if model.shows_unmatched_words else "candidate")
        shown = f"{model.size:,} of " if model.size < len(model.words) else ""
        usage = (results.type_count - len(results.unmatched_words)) / max(results.type_count, 1)
        size = f"{counted(results.token_count, 'token')}, {counted(results.type_count, 'type')}"
        return f"{shown}{rows} · {size}, {usage:.0%} used"

    def _change_view(self, number: int) -> None:
        self._table.show_unmatched_words(number == 1)
        self._explain_row()
        self._ask_known()

    def _filter(self) -> None:
        if self._model.filter_text != self._search.text().strip():
            self._model.filter_text = self._search.text().strip()
            self._table.filter_and_sort()

    def _ask_known(self) -> None:
        if self._inputs and self._hide_known.isChecked() and self.engine.good_report:
            request = self.engine.call(
                _KNOWN_CHANNEL, mark_known_rows, PROGRESS, self._model.words, self._inputs.capitals
            )
            self.workbench.watch_progress(request.then(self._hide), "Finding known words")
        else:
            self.engine.cancel(_KNOWN_CHANNEL)
            self._hide(b"")

    def _hide(self, known: bytes) -> None:
        if known != self._model.hidden:
            self._model.hidden = known
            self._table.filter_and_sort()

    def _explain_row(self) -> None:
        results, index = self._model.results, self._table.current_result_index
        if index is None:
            self._cancel_question()
            self._details.list_problems("Select a row to see the reasons for it, and its contexts.", results.warnings)
        elif self._model.shows_unmatched_words:
            self._explain(results.unmatched_words[index])
        else:
            self._explain(results.candidate(index))

    def _explain_typed(self) -> None:
        self._filter()
        if word := self._search.text().strip():
            self._explain(word)

    def _explain(self, target: str | LemmaCandidate) -> None:
        from lexide.engine.formats.extract import runs

        if not self._inputs:
            return
        state = kept(runs.ExtractState)
        if isinstance(target, str):
            request = self._worker.call("question", runs.explain_word, state, self._inputs, target, PROGRESS)
        else:
            request = self._worker.call("question", runs.explain_candidate, state, self._inputs, target, PROGRESS)
        self._question = request.then(self._details.show_explanation, self._fail, self._show_reading)

    def _show_reading(self, status: Status) -> None:
        if status.done and status.total:
            self._details.show_message(f"{status.step} for the contexts: {status.done / status.total:.0%}")

    def _open_occurrence(self, occurrence: ConcordanceLine) -> None:
        from lexide.engine.formats.extract import runs

        if self._inputs:
            state = kept(runs.ExtractState)
            request = self._worker.call("question", runs.locate, state, self._inputs, occurrence.token_index, PROGRESS)
            self._question = request.then(self.workbench.open)

    def _look_up(self) -> None:
        results, index = self._model.results, self._table.current_result_index
        if index is not None:
            words = results.unmatched_words if self._model.shows_unmatched_words else results.lemmas
            self.workbench.set_query(WordQuery(words[index]))

    def _add_checked(self) -> None:
        if len(self._model.checked_indexes) > _MOST_ADDED:
            self.workbench.show_message(f"Add at most {_MOST_ADDED:,} candidates at a time.", "warning")
            return
        names, checked = self._model.results.rule_names, self._model.checked_candidates()
        requests = [EntryRequest(each.lemma, names[each.rule], tuple(each.words)) for each in checked]
        dialog = AddCandidatesDialog(self, self.workbench, requests)
        dialog.accepted.connect(lambda: self._model.set_checked(self._model.checked_indexes, False))
        dialog.open()
