"""The Trace panel: the shared word's path through the stages, or the place where it is stopped."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import cast

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractItemView, QApplication, QBoxLayout, QToolButton, QWidget

from lexide.editors.workbench import MenuName, WordQuery, Workbench
from lexide.engine.model.cases import Mode
from lexide.engine.services.explain.model import WordExplanation
from lexide.engine.services.explain.plain_text import explanation_lines
from lexide.engine.services.explain.service import explain_if_accepted, explain_question
from lexide.engine.services.repair.model import RepairReport
from lexide.engine.services.trace.model import Trace
from lexide.engine.services.trace.rule_switches import SwitchableRule
from lexide.engine.services.trace.tracer import TraceRequest
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.engine.worker.repair_jobs import explain_after_repairs
from lexide.views.common.banners import RulesOffBanner, SingleStageBanner
from lexide.views.common.expected_form import ExpectedFormInput
from lexide.views.common.panel import Panel
from lexide.views.trace.branch_tree import BranchTree
from lexide.views.trace.menus import rule_switch_menu, trace_menu
from lexide.views.trace.pane_splitter import PaneSplitter, make_pane, toggle_button
from lexide.views.trace.reason_list import ReasonList
from lexide.views.trace.view import TraceView
from lexide.workbench.labels import ElidedLabel, placeholder_label, plain_label, wrapped_label
from lexide.workbench.layouts import WrappingRow, column_layout, control_row
from lexide.workbench.pager import Pager
from lexide.workbench.popup_menus import on_context_menu, point_below
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import set_style_property, set_visible, tool_button
from lexide.workbench.worker_connection import Channel

_EMPTY = "Type a word in the Word panel, or pick a test or a form, to see how the grammar treats it."
_BUSY_MILLISECONDS = 300  # before the panel says that it is searching
_EXPECTED_WIDTH = 160
_MARGINS = (8, 1, 8, 1)
_CAUSES_TIP = "What stops the form, likeliest first"
_WHY_TIP = "The entries, flags, rules and steps that allow this form"
_BRANCHES_TIP = "The search as a tree, with the branches that it abandons"


class TracePanel(Panel):
    """Its `present` takes the shared `WordQuery`, when the user has asked why it has no result."""

    title = "Trace"
    help_topic = "tracing.md#the-trace-panel"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._question: TraceRequest | None = None
        self._explanation: WordExplanation | None = None
        self._tried: RepairReport | None = None  # the repairs that the causes are ordered by
        self._cause_list, self._why_list = ReasonList(workbench, "Reasons"), ReasonList(workbench, "Licences")
        self._cause_list.chosen.connect(self._set_derivation)
        self._view, self._branches = TraceView(workbench, self), BranchTree(workbench)
        self._panes = self._make_panes()
        self._busy_timer = single_shot_timer(self, self._show_search, _BUSY_MILLISECONDS)
        self._pager = Pager(self.theme)
        self._pager.moved.connect(self._set_derivation)
        self._verdict = wrapped_label("Verdict")
        self._verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._cause = tool_button(self.theme.icon("file-find-outline", "error"), "Open the cause", self._open_cause)
        self._cause.setText("Open the cause")
        self._cause.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._target = plain_label("Target traced", tone="muted")
        self._repair = tool_button(self.theme.icon("wrench-outline", "accent"), "Repair the word", self._open_repairs)
        self._repair.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        verdict = self._verdict, self._target, self._pager, self._cause, self._repair
        self._banner = control_row("Verdict banner", *verdict, stretching=self._verdict, margins=_MARGINS)
        self._banner.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._verdict.setMinimumHeight(self._cause.sizeHint().height())
        banners = (RulesOffBanner("Rules off for the trace", workbench), SingleStageBanner("Stage traced", workbench))
        self._controls = self._control_row()
        self._notice = placeholder_label("Trace notice")
        body = self._panes, self._notice
        column_layout(self, *banners, self._banner, self._controls, *body, stretching=body)
        grid = self._view.grid
        for widget in (*(steps.view for steps in self._view.step_lists), grid, grid.verticalHeader()):
            on_context_menu(widget, partial(self._show_menu, widget))
        self.setFocusProxy(self._expected)
        workbench.query_changed.connect(self.invalidate)
        workbench.repairs.changed.connect(self._follow_repairs)
        workbench.switches.changed.connect(self.invalidate)
        self.engine.state_changed.connect(self._show_staleness)
        self._show_notice(_EMPTY)
        self.restyle()

    def clear(self) -> None:
        self._view.clear_breakpoints()
        self._show_notice(_EMPTY)

    def restyle(self) -> None:
        self.invalidate()

    def present(self, subject: object) -> None:
        if isinstance(subject, WordQuery):
            self._panes.reveal(self._cause_pane)
            self._expected.setFocus()

    def refresh(self) -> None:
        query = self.workbench.query
        if not query.text or self.engine.good_report is None:
            self.engine.cancel("trace")
            self._show_notice("A word can be traced once the grammar has compiled." if query.text else _EMPTY)
            return
        off = self.workbench.switched_off_for_query
        question = TraceRequest(
            query.mode, query.text, query.form, query.gloss, query.derivation_index, off, query.target
        )
        self.engine.call("trace", explain_if_accepted, question).then(partial(self._receive, question), self._fail)

    def _receive(self, question: TraceRequest, explanation: WordExplanation | None) -> None:
        """Shows an accepted word, or starts the search for causes as a long call, so that it never delays typing."""
        if explanation:
            self._show(question, explanation)
            return
        channel, report = Channel("trace", Priority.URGENT), None if question.off else self._tried
        if report:
            request = self.engine.call(channel, explain_after_repairs, PROGRESS, question, report)
        else:
            request = self.engine.call(channel, explain_question, PROGRESS, question)
        request.then(partial(self._show, question), self._fail)
        if not self._question or self._question.lookup != question.lookup:
            self._busy_timer.start()

    def _show_search(self) -> None:
        """Replaces the last word's answer with a notice, once the search has run long enough to be noticed."""
        self._verdict.setText(f"Looking for what stops “{self.workbench.query.text}”…")
        set_style_property(self._banner, "banner", "accent")
        self._forget()
        self._panes.set_available(())
        set_visible(False, self._notice, self._target, self._pager, self._cause, self._repair, self._idle)
        set_visible(True, self._banner, self._controls, self._panes)

    def _fail(self, failure: WorkerFailure) -> None:
        self._show_notice(failure.message)

    def _control_row(self) -> QWidget:
        icon = self.theme.icon
        self._expected = ExpectedFormInput("Expected form", self.workbench)
        self._stale = ElidedLabel("Stale trace", tone="warning")
        self._idle = toggle_button("Idle", "Show idle rules", "Show the rules, steps and flags that do nothing here")
        self._idle.toggled.connect(lambda trace: self._view.show_trace(self._view.trace, trace))
        run, step = self._view.run_to_breakpoint, self._view.step
        buttons = [
            self._add_command("Run Back to Breakpoint", partial(run, -1), "Shift+F6", "skip-backward"),
            self._add_command("Step Back", partial(step, -1), "Shift+F7", "step-backward"),
            self._add_command("Step Forward", partial(step, 1), "F7", "step-forward"),
            self._add_command("Run to Breakpoint", partial(run, 1), "F6", "skip-forward"),
            self._add_command("Toggle Breakpoint", self._toggle_breakpoint, "F9", "record-circle-outline"),
        ]
        self._switches = tool_button(icon("toggle-switch-outline"), "Switch rules off and on", self._show_switch_menu)
        copy = tool_button(icon("content-copy"), "Copy the trace", self._copy)
        enlarge = tool_button(icon("arrow-expand"), "Enlarge the trace, or go back", self._toggle_enlarged)
        panes = (self._cause_pane, self._why_pane, *self._view.panes, self._branch_pane)
        self._expected.setMinimumWidth(_EXPECTED_WIDTH)
        stepping = (self._expected, *buttons, self._switches)
        first = control_row("Stepping controls", *stepping, stretching=self._expected, margins=_MARGINS, spacing=2)
        showing = (self._stale, *(each.button for each in panes), self._idle, copy, enlarge)
        second = control_row("Pane controls", *showing, stretching=self._stale, margins=_MARGINS, spacing=2)
        cast(QBoxLayout, first.layout()).addStretch()
        return WrappingRow("Trace controls", first, second, stretching=first)

    def _make_panes(self) -> PaneSplitter:
        self._cause_pane = make_pane(self._cause_list, "Causes", "Show the causes", _CAUSES_TIP, 420)
        self._why_pane = make_pane(self._why_list, "Why?", "Show what allows the form", _WHY_TIP, 420)
        self._branch_pane = make_pane(self._branches, "Branches", "Show branches", _BRANCHES_TIP, 640)
        every = (self._cause_pane, self._why_pane, *self._view.panes, self._branch_pane)
        panes = PaneSplitter("Trace and branches", every, closed=(self._why_pane, self._branch_pane))
        panes.toggled.connect(self._follow_panes)
        self._view.pane_entered.connect(panes.reveal)
        return panes

    def _add_command(self, text: str, slot: Callable[[], object], keys: str, icon: str) -> QToolButton:
        """Adds a command to the Debug menu, and returns a button for it."""

        def raise_and_call() -> None:
            if not self.on_screen:
                self.workbench.raise_panel(self.title)
            slot()

        action = self.workbench.add_action(MenuName.STEP, text, raise_and_call, shortcut=keys, icon=icon)
        button = tool_button(action.icon(), action.text(), action.trigger)
        button.setToolTip(action.toolTip())
        return button

    def _set_derivation(self, index: int) -> None:
        self.workbench.set_query(replace(self.workbench.query, derivation_index=index))

    def _show_staleness(self) -> None:
        is_stale = self.engine.stale and not self.engine.compiling
        self._stale.setText("From the last text without errors" if is_stale else "")

    def _forget(self) -> None:
        self._busy_timer.stop()
        self._question = self._explanation = None
        self._view.show_trace(Trace("", None, (), ""), False)
        for part in (self._branches, self._cause_list, self._why_list):
            part.clear()

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        self._notice.show()
        self._forget()
        set_visible(False, self._banner, self._controls, self._panes)

    def _show(self, question: TraceRequest, explanation: WordExplanation) -> None:
        if (moved := self._moved_choice(question, explanation)) is not None:
            self._set_derivation(moved)
            return
        trace, last, self._explanation = explanation.trace, self._explanation, explanation
        self._question = question
        self._busy_timer.stop()
        if not explanation.accepted:
            self.workbench.send_to_panel("Graph", question)
            if explanation.open_question and not question.off:
                self.workbench.repairs.ensure_started()
        self._label_repair_button()
        (self._why_list if explanation.accepted else self._cause_list).show_reasons(explanation)
        self._verdict.setText(f"{trace.verdict} {explanation.elsewhere}".strip())
        self._target.setText(explanation.target)
        self._target.setVisible(bool(explanation.target))
        set_style_property(self._banner, "banner", "success" if trace.accepted else "error")
        self._cause.setVisible(bool(trace.fault and trace.fault.span))
        self._pager.set_position("Derivation", explanation.index, explanation.count if trace.accepted else 0)
        self._view.show_trace(trace, self._idle.isChecked())
        self._idle.setText(f"Idle ({self._view.idle_count})")
        self._idle.setVisible(self._view.idle_count > 0)
        self._switches.setEnabled(bool(explanation.switchables))
        self._cause_pane.button.setText(f"Causes ({len(explanation.reasons)})")
        self._notice.hide()
        set_visible(True, self._banner, self._controls, self._panes)
        self._choose_panes(explanation, is_new=last is None or last.trace.verdict != trace.verdict)
        self._follow_panes()

    def _moved_choice(self, question: TraceRequest, explanation: WordExplanation) -> int | None:
        """Returns the new number of the cause that the user has chosen, if tried repairs have moved it."""
        last, is_same = self._explanation, question == self._question and not self.refresh_due
        if not (is_same and last and not last.accepted and 0 < question.index < len(last.reasons)):
            return None
        clauses, chosen = [each.clause for each in explanation.reasons], last.reasons[question.index].clause
        return clauses.index(chosen) if chosen in clauses and clauses.index(chosen) != question.index else None

    def _choose_panes(self, explanation: WordExplanation, *, is_new: bool) -> None:
        """Chooses the panes: first the branches, then the reasons, then the pane where the word fails."""
        reasons = self._why_pane if explanation.accepted else self._cause_pane
        available = [*self._view.nonempty_panes, self._branch_pane]
        self._panes.set_available([reasons, *available] if explanation.reasons else available)
        if is_new:
            _, steps, rules = self._view.panes
            self._panes.prefer(self._branch_pane, reasons, self._view.current_pane or rules, steps)

    def _follow_panes(self) -> None:
        question, explanation = self._question, self._explanation
        if question and explanation and not self._panes.is_closed(self._branch_pane):
            is_synthesis = question.mode is Mode.SYNTHESIZE
            mode, text = (Mode.GENERATE, explanation.trace.upper) if is_synthesis else (question.mode, question.text)
            self._branches.show_search(mode, text, question.off, question.target)

    @property
    def _switchables(self) -> tuple[SwitchableRule, ...]:
        return self._explanation.switchables if self._explanation else ()

    def _follow_repairs(self) -> None:
        """Asks for the causes again whenever the search has found something that may reorder them."""
        search, last = self.workbench.repairs, self._tried
        report = search.result
        self._tried = report if report and search.is_wanted and (report.repairs or report.cut_short) else None
        if self._tried and self._tried is not last:
            self.invalidate()
        self._label_repair_button()

    def _label_repair_button(self) -> None:
        search, explanation = self.workbench.repairs, self._explanation
        if explanation and explanation.accepted:
            text, tip = "Wrong?", "Look for edits that take this result away"
        else:
            has_none = search.is_wanted and search.result and search.result.is_final
            text = f"Repairs ({len(search.repairs) or 'none'})" if search.repairs or has_none else "Repairs"
            text = "Trying repairs…" if search.is_running and not search.repairs else text
            tip = "Show the tried edits that give this form. Those that work also settle the order of the causes"
        self._repair.setText(text)
        self._repair.setToolTip(tip)
        self._repair.setVisible(bool(explanation and self._question and not self._question.off.switches))

    def _open_repairs(self) -> None:
        if self._explanation and self._explanation.accepted:
            self.workbench.follow_link("Repairs", self.workbench.query)
        else:
            self.workbench.show_repairs(self.workbench.query, is_wanted=True)
            shown = self._explanation
            if shown and shown.reasons and (number := shown.reasons[shown.index].repair) is not None:
                self.workbench.send_to_panel("Repairs", number)

    def _open_cause(self) -> None:
        if (fault := self._view.trace.fault) and fault.span:
            self.workbench.open(fault.span)

    def _copy(self) -> None:
        report = self.engine.good_report
        if self._explanation:
            lines = explanation_lines(self._explanation, report.folder if report else None, self._idle.isChecked())
            off = self.workbench.switches.off
            QApplication.clipboard().setText("\n".join([off.notice, *lines] if off else lines))
            self.workbench.show_message("The trace was copied as text.")

    def _toggle_breakpoint(self) -> None:
        if subject := self._view.current_subject():
            self._view.toggle_breakpoint(subject[0])
        else:
            self.workbench.show_message("Select a rule, a step or an entry in the trace first.", "warning")

    def _show_switch_menu(self) -> None:
        menu = rule_switch_menu(self, self.workbench.switches, self._switchables, self._view.trace)
        menu.popup(point_below(self._switches))

    def _show_menu(self, widget: QAbstractItemView, point: QPoint) -> None:
        grid = self._view.grid
        if widget is grid.verticalHeader() and (line := grid.rowAt(point.y())) >= 0:
            grid.setFocus()
            grid.select_rule_row(line)
        menu = trace_menu(self, self.workbench.switches, self._switchables, self._view)
        menu.addAction("Copy the Trace", self._copy)
        menu.popup(widget.viewport().mapToGlobal(point))

    def _toggle_enlarged(self) -> None:
        self._expected.setFocus()
        self.workbench.toggle_enlarged()
