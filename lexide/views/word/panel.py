"""The Word panel: look a word up as it is typed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QListView, QListWidget, QMenu, QToolButton, QWidget

from lexide.editors.workbench import MenuName, WordQuery, Workbench
from lexide.engine.model.answers import Answer, Result
from lexide.engine.model.cases import Mode
from lexide.engine.services.lookup.sample_words import sample_words
from lexide.engine.services.lookup.word_lookup import (
    Segmentation,
    WordAnswer,
    look_up,
    plain_word_answer,
    result_of_derivation,
    segmentations_of,
)
from lexide.engine.worker.calls import CONTEXT
from lexide.engine.worker.jobs import FirstQuestion, answer_while_opening
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.views.common.banners import QueryTargetBanner, RulesOffBanner, SingleStageBanner, TargetLabel
from lexide.views.common.panel import Panel
from lexide.views.word.reading_view import ReadingView
from lexide.views.word.results_view import ResultsView
from lexide.workbench.input_history import HistoryInput, InputHistory
from lexide.workbench.item_views import on_item_chosen
from lexide.workbench.labels import set_label, warning_banner, wrapped_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.popup_menus import escape_mnemonics, point_below
from lexide.workbench.widgets import push_button, tool_button, with_accessible_name
from lexide.workbench.worker_connection import Channel

_HISTORY_IN_MENU = 15
_OPENING = Channel("word", Priority.OPENING)
_SENTENCE = "No analysis as one word. Enter glosses it in the Text panel."
_MODES = {
    Mode.ANALYZE: ("Analyse", "A word"),
    Mode.GENERATE: ("Generate", "A lexical form"),
    Mode.SYNTHESIZE: ("Synthesise", "Glosses, with spaces between"),
}


class WordPanel(Panel):
    title = "Word"
    help_topic = "tracing.md#the-word-panel"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._answer, self._answered = WordAnswer(), WordQuery()
        self._is_provisional = False  # the answer is from a compilation that is not over
        self._asked_first: WordQuery | None = None
        self._input = HistoryInput("Word")
        self._input.textChanged.connect(self._share_query)
        self._input.returnPressed.connect(self._follow_input)
        self._modes = with_accessible_name(QComboBox(), "Direction")
        self._modes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._modes.activated.connect(self._share_query)
        self._show_flags = workbench.settings.toggle_action("Show &Flags", "word/flags", False, self)
        self._show_rejected = workbench.settings.toggle_action("Show &Rejected Analyses", "word/rejected", False, self)
        for option in (self._show_flags, self._show_rejected):
            option.toggled.connect(self.invalidate)
        controls = control_row("Word controls", self._input, self._modes, self._menu_button(), stretching=self._input)
        rules_off = RulesOffBanner("Rules off for the word", workbench)
        single_stage = SingleStageBanner("Stage of the word", workbench)
        other_target = QueryTargetBanner("Target of the word", workbench)
        self._target = TargetLabel("Target that answered")
        self._stale = warning_banner("Stale answers", "These answers are from the last text without errors.")
        self._notice = wrapped_label("Word notice")
        self._why_button = push_button("Why not?", self._ask_why_not)
        self._reverse_button = push_button("Try the other direction", self._reverse_direction)
        self._gloss_button = push_button("Gloss It", self._send_sentence)
        buttons = self._gloss_button, self._reverse_button, self._why_button
        self._notice_row = control_row("Word notice row", self._notice, *buttons, stretching=self._notice)
        self._samples = self._sample_list()
        self._results = self._results_view("Results", "This Is Wrong: Find &Repairs")
        self._rejected = self._results_view("Rejected analyses", "This Is Right: Find &Repairs")
        self._input.down_pressed_at_end.connect(self._results.setFocus)
        self._rejected_toggle = with_accessible_name(QToolButton(), "Rejected by the word grammar")
        self._rejected_toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._rejected_toggle.clicked.connect(self._show_rejected.toggle)
        self._reading, self._filler = ReadingView(workbench), QWidget(accessibleName="Spare room")
        heads = (
            controls,
            rules_off,
            single_stage,
            other_target,
            self._stale,
            self._target,
            self._notice_row,
            self._samples,
        )
        body = self._results, self._rejected_toggle, self._rejected, self._reading, self._filler
        self._layout = column_layout(self, *heads, *body, stretching=(self._samples, self._filler))
        for view in (self._results, self._rejected):
            self._layout.setStretchFactor(view, 100)
        self.setFocusProxy(self._input)
        workbench.query_changed.connect(self._follow_query)
        workbench.switches.changed.connect(self.invalidate)
        self.engine.state_changed.connect(self._show_staleness)
        self.engine.grammar_changed.connect(self._fill_modes)
        self.engine.first_question = self._question_for_edit
        self.engine.first_answered.connect(self._show_first_answer)
        workbench.add_action(MenuName.DEBUG, "Look Up a &Word", self._take_focus, shortcut="Ctrl+K", icon="magnify")
        self.clear()
        self.restyle()

    def clear(self) -> None:
        self._input.history = InputHistory(30)
        self._fill_modes()
        self._show_staleness()
        self._show_answer(WordQuery(), WordAnswer())

    def restyle(self) -> None:
        for widget in (self._input, self._results, self._rejected, self._samples):
            widget.setFont(self.theme.font)
        self._reading.restyle()
        self.invalidate()

    def refresh(self) -> None:
        query, off = self.workbench.query, self.workbench.switched_off_for_query
        if self.engine.good_report is None:
            self._show_answer(query, WordAnswer(notice="Words can be looked up once the grammar has compiled."))
            self.engine.cancel(_OPENING.name)
            if query.text and self.engine.is_opening and not self._show_flags.isChecked():
                early = self.engine.connection.call(_OPENING, answer_while_opening, CONTEXT, query.mode, query.text)
                early.then(partial(self._show_opening_answer, query), lambda _: None)
        elif query.text:
            self._asked_first = None
            flags = self._show_flags.isChecked()
            request = self.engine.call("word", look_up, query.mode, query.text, flags, off, query.target)
            request.then(partial(self._show_answer, query), self._show_failure)
        else:
            self._show_answer(query, WordAnswer(notice="Type above, and the results appear here."))
            self.engine.call("word", sample_words, query.mode).then(self._show_samples, self._show_failure)

    def _question_for_edit(self) -> FirstQuestion | None:
        query, flags = self._answered, self._show_flags.isChecked()
        if not (self.on_screen and query.text) or query.target or self.workbench.switched_off_for_query:
            return None
        self._asked_first = query
        ask = partial(look_up, mode=query.mode, text=query.text, show_flags=flags, with_hints=False)
        return FirstQuestion(query.mode, ask)

    def _show_first_answer(self, answer: WordAnswer) -> None:
        is_still_wanted = self._asked_first is self._answered
        if is_still_wanted and answer.results != self._answer.results:
            self._show_answer(self._answered, answer, is_provisional=True)

    def _show_opening_answer(self, query: WordQuery, answer: Answer | None) -> None:
        if answer and not answer.cut_short and self.engine.is_opening:
            self._show_answer(query, plain_word_answer(answer), is_provisional=True)

    def _menu_button(self) -> QToolButton:
        button = tool_button(self.theme.icon("dots-vertical"), "Word options", lambda: None)
        menu = with_accessible_name(QMenu(button), "Word options menu")
        menu.aboutToShow.connect(lambda: self._fill_menu(menu))
        button.clicked.connect(lambda: menu.popup(point_below(button)))
        return button

    def _fill_menu(self, menu: QMenu) -> None:
        menu.clear()
        menu.addActions([self._show_flags, self._show_rejected])
        copy = menu.addAction("&Copy All Results", lambda: QApplication.clipboard().setText(self._results.as_text()))
        copy.setEnabled(bool(self._answer.results))
        menu.addSeparator()
        for text in reversed(self._input.history.entries[-_HISTORY_IN_MENU:]):
            menu.addAction(self.theme.icon("history"), escape_mnemonics(text), partial(self._input.setText, text))

    def _sample_list(self) -> QListWidget:
        samples = with_accessible_name(QListWidget(), "Sample words")
        samples.setFlow(QListView.Flow.LeftToRight)
        samples.setSpacing(4)
        samples.setWrapping(True)
        samples.setResizeMode(QListView.ResizeMode.Adjust)
        samples.setMinimumHeight(30)
        samples.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        on_item_chosen(samples, lambda item: self._input.setText(item.text()))
        return samples

    def _results_view(self, name: str, repair_text: str) -> ResultsView:
        view = ResultsView(name, self.theme)
        view.chosen.connect(self._choose)
        view.clicked.connect(lambda: self._choose(view.result))
        view.activated.connect(lambda: self._choose(view.result))
        view.activated.connect(self._open_trace)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.addAction("&Trace", self._open_trace)
        view.addAction(repair_text, partial(self._repair, view))
        view.addAction("&Copy", view.copy_selected)
        view.addAction("Copy &All", lambda: QApplication.clipboard().setText(view.as_text()))
        return view

    def _take_focus(self) -> None:
        self.workbench.raise_panel(self.title)
        self._input.setFocus()
        self._input.selectAll()

    def _follow_input(self) -> None:
        """Enter opens the trace of a word, and glosses a sentence. Only the grammar can tell one from a multiword."""
        query, off = self.workbench.query, self.workbench.switched_off_for_query
        if not (_has_several_words(query) and self.engine.good_report):
            self._open_trace()
            return
        request = self.engine.call("word/enter", look_up, query.mode, query.text, False, off, query.target)
        request.then(lambda answer: self._send_sentence() if _is_sentence(query, answer) else self._open_trace())

    def _send_sentence(self) -> None:
        self._input.remember()
        self.workbench.raise_panel("Text", self.workbench.query.text)
        self.workbench.follow_link(self.title)  # the Text layout may have had this panel behind another

    def _open_trace(self) -> None:
        self._input.remember()
        self.workbench.follow_link("Trace")

    def _ask_why_not(self) -> None:
        self._open_trace()
        self.workbench.send_to_panel("Trace", self.workbench.query)

    def _repair(self, view: ResultsView) -> None:
        if view.result:
            self._choose(view.result)
            self.workbench.show_repairs(self.workbench.query, is_wanted=view is self._rejected)

    def _reverse_direction(self) -> None:
        if mode := self._answer.opposite_mode:
            self.workbench.set_query(WordQuery(self._answered.text, mode, stage=self._answered.stage))

    def _fill_modes(self) -> None:
        report, query = self.engine.good_report, self.workbench.query
        modes = report.modes if report else (Mode.ANALYZE, Mode.GENERATE)
        if [self._modes.itemData(at) for at in range(self._modes.count())] != list(modes):
            self._modes.clear()
            for mode in modes:
                self._modes.addItem(_MODES[mode][0], mode.value)
        self._follow_query(query)

    def _share_query(self) -> None:
        query, mode = self.workbench.query, Mode(self._modes.currentData())
        text = self._input.text().strip()
        if (text, mode) != (query.text, query.mode):
            same = query if text and mode is query.mode else WordQuery()
            self.workbench.set_query(WordQuery(text, mode, stage=same.stage, target=same.target))

    def _choose(self, result: Result | None) -> None:
        if result:
            self._input.remember()
            self.workbench.set_query(replace(self._answered, form=result.form, gloss=result.gloss, derivation_index=0))

    def _follow_query(self, query: WordQuery) -> None:
        at = self._modes.findData(query.mode.value)
        self._modes.setCurrentIndex(at if at >= 0 else self._modes.findData(Mode.GENERATE.value))
        self._input.setPlaceholderText(_MODES[query.mode][1])
        if self._input.text().strip() != query.text:
            # Blocking all the field's signals would also keep its clear button from following the text.
            self._input.textChanged.disconnect(self._share_query)
            self._input.setText(query.text)
            self._input.textChanged.connect(self._share_query)
        answered = self._answered
        if query.text and (query.text, query.mode, query.target) == (answered.text, answered.mode, answered.target):
            self._select_wanted()
        self.invalidate()

    def _show_staleness(self) -> None:
        self._stale.setVisible(self.engine.stale and not self.engine.compiling)
        if self._is_provisional and not self.engine.compiling:
            self.invalidate()

    def _show_failure(self, failure: WorkerFailure) -> None:
        self._show_answer(WordQuery(), WordAnswer(notice=failure.message))

    def _show_samples(self, samples: Sequence[str]) -> None:
        if samples:
            self._notice.setText("Type above, or try one of these:")
            self._samples.clear()
            self._samples.addItems(samples)
            for at in range(len(samples)):
                self._samples.item(at).setForeground(self.theme.colours.accent)
            self._samples.show()
            self._filler.hide()

    def _show_answer(self, query: WordQuery, answer: WordAnswer, *, is_provisional: bool = False) -> None:
        self._answer, self._answered, self._is_provisional = answer, query, is_provisional
        is_open = self._show_rejected.isChecked()
        self._samples.hide()
        self._target.show_target("Answered", answer.target)
        is_sentence = _is_sentence(query, answer) and self.engine.good_report is not None
        self._gloss_button.setVisible(is_sentence)
        set_label(
            self._notice,
            _SENTENCE if is_sentence else answer.notice,
            "warning" if answer.results else "text" if query.text else "muted",
        )
        self._notice_row.setVisible(bool(answer.notice))
        self._why_button.setVisible(bool(query.text and self.engine.good_report) and not answer.results)
        self._reverse_button.setVisible(answer.opposite_mode is not None)
        self._reverse_button.setText(f"{_MODES[answer.opposite_mode][0]} It" if answer.opposite_mode else "")
        self._results.fill(answer.results)
        self._rejected.fill(answer.rejected if is_open else ())
        self._rejected.setVisible(is_open and bool(answer.rejected))
        self._rejected_toggle.setVisible(bool(answer.rejected))
        self._rejected_toggle.setText(f"{len(answer.rejected):,} rejected by the word grammar")
        self._rejected_toggle.setIcon(self.theme.icon("chevron-down" if is_open else "chevron-right"))
        self._select_wanted()

    def _select_wanted(self) -> None:
        """Selects the result that the shared query names, or else that of its current derivation."""
        query, off = self.workbench.query, self.workbench.switched_off_for_query
        if query.form is None and query.derivation_index and self._answer.results:
            index = query.derivation_index
            request = self.engine.call(
                "readings", result_of_derivation, query.mode, query.text, index, off, query.target
            )
            request.then(lambda result: self._select(result.form, result.gloss) if result else None)
        else:
            self._select(query.form, query.gloss)

    def _select(self, form: str | None, gloss: str | None) -> None:
        """A form that is expected but missing selects the first result, so that its morphemes can be seen."""
        if self._results.select(form, gloss):
            self._rejected.clearSelection()
        elif not self._rejected.select(form, gloss):
            self._results.select(None, None)
        if self._is_provisional:
            return  # the worker would still answer from the older grammar
        if result := self._results.result or self._rejected.result:
            query, off = self._answered, self.workbench.switched_off_for_query
            request = self.engine.call("readings", segmentations_of, query.mode, query.text, result, off, query.target)
            request.then(self._show_readings)
        else:
            self.engine.cancel("readings")
            self._show_readings(())

    def _show_readings(self, found: Sequence[Segmentation]) -> None:
        self._reading.show_readings(found)
        is_tall = self._reading.has_details
        is_long = len(self._answer.results) > 6 and not is_tall
        self._results.fit(is_long)
        self._rejected.fit(False)
        self._layout.setStretchFactor(self._reading, 100 if is_tall else 0)
        self._filler.setVisible(not is_tall and not is_long and self._samples.isHidden())


def _has_several_words(query: WordQuery) -> bool:
    return query.mode is Mode.ANALYZE and not query.stage and len(query.text.split()) > 1


def _is_sentence(query: WordQuery, answer: WordAnswer) -> bool:
    return _has_several_words(query) and not (answer.results or answer.rejected or answer.opposite_mode)
