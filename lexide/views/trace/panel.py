"""The Trace panel: the shared word's way through the stages, or the place where it is stopped."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QMenu,
    QSplitter,
    QToolButton,
    QWidget,
)

from lexide.engine.explain.model import Explanation
from lexide.engine.explain.service import answer, answer_if_derived
from lexide.engine.explain.text import explanation_lines
from lexide.engine.model.cases import Mode
from lexide.engine.tracing.model import Trace
from lexide.engine.tracing.switches import Switchable
from lexide.engine.tracing.traces import Question
from lexide.engine.worker.messages import Failure
from lexide.views.banners import AloneBanner, OffBanner
from lexide.views.panel import Panel, Place
from lexide.views.trace.branches import BranchTree
from lexide.views.trace.reasons import ReasonList
from lexide.views.trace.view import TraceView
from lexide.views.word.controls import Stepper, named
from lexide.window.widgets import (
    ElidedLabel,
    column,
    line_input,
    placeholder,
    row,
    set_look,
    tool_button,
    wrapped_label,
)
from lexide.window.workbench import Menu, Query, Workbench

_EMPTY = "Type a word in the Word panel (Ctrl+K), or pick a test or a form, to see how the grammar treats it."


class TracePanel(Panel):
    title = "Trace"
    place = Place.BOTTOM

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._explanation: Explanation | None = None
        self._reasons = ReasonList(workbench)
        self._reasons.chosen.connect(self._turn_to)
        self._view, self._branches = TraceView(workbench), BranchTree(workbench)
        self._verdict = wrapped_label("Verdict")
        self._verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._cause = tool_button(
            self.theme.icon("file-find-outline", "error"), "Open the cause", self._open_cause
        )
        self._cause.setText("Open the cause")
        self._cause.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._banner = row("Verdict banner", self._verdict, self._cause, stretching=self._verdict)
        self._banner.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._verdict.setMinimumHeight(self._cause.sizeHint().height())
        banners = OffBanner("Rules off for the trace", workbench), AloneBanner("Stage traced", workbench)
        self._controls = self._control_row()
        self._body = named(QSplitter(childrenCollapsible=False), "Trace and branches")
        for pane in (self._reasons, self._view, self._branches):
            self._body.addWidget(pane)
        self._body.setSizes([560, 1000, 600])
        self._branches.hide()
        self._notice = placeholder("Trace notice")
        layout = column(self, *banners, self._banner, self._controls, self._body, self._notice)
        for strip in (self._banner, self._controls):
            if inner := strip.layout():
                inner.setContentsMargins(8, 1, 8, 1)
        layout.setStretchFactor(self._body, 1)
        layout.setStretchFactor(self._notice, 1)
        for widget in (
            *(steps.view for steps in self._view.lists),
            self._view.grid,
            self._view.grid.verticalHeader(),
        ):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(partial(self._offer_menu, widget))
        self.setFocusProxy(self._expected)
        workbench.query_changed.connect(self._follow_query)
        workbench.switches.changed.connect(self.invalidate)
        self.engine.state_changed.connect(self._show_staleness)
        self._show_notice(_EMPTY)
        self.restyle()

    def clear(self) -> None:
        self._view.clear_breakpoints()
        self._show_notice(_EMPTY)

    def restyle(self) -> None:
        self._expected.setFont(self.theme.font)
        self.invalidate()

    def refresh(self) -> None:
        query = self.workbench.query
        if not query.text or self.engine.good_report is None:
            self.engine.cancel("trace")
            self._show_notice("A word can be traced once the grammar has compiled." if query.text else _EMPTY)
            return
        question = Question(
            query.mode, query.text, query.form, query.gloss, query.way, self.workbench.off_for_word
        )
        self.engine.ask("trace", answer_if_derived, question).then(
            partial(self._receive, question), self._fail
        )

    def _receive(self, question: Question, traced: Explanation | None) -> None:
        """The search for misses is a long question, so that it never holds up the next keystroke's."""
        if traced:
            self._show(question, traced)
        else:
            self.engine.ask_with_progress("trace", answer, question).then(
                partial(self._show, question), self._fail
            )

    def _fail(self, failure: Failure) -> None:
        self._show_notice(failure.message)

    def _control_row(self) -> QWidget:
        self._expected = line_input("Expected form")
        self._expected.setClearButtonEnabled(True)
        self._expected.setFixedWidth(240)
        self._expected.textEdited.connect(self._expect)
        self._stepper = Stepper(self.theme)
        self._stepper.show_place("Derivation", 0, 0)
        self._stepper.moved.connect(self._turn_to)
        self._stale = ElidedLabel("Stale trace", tone="warning")
        self._idle = self._toggle("Idle", "sleep", "Show idle rules")
        self._idle.setToolTip("Show the rules that never leave their state and the steps that change nothing")
        self._idle.toggled.connect(lambda shown: self._view.show_trace(self._view.trace, shown))
        self._with_reasons = self._toggle("Why?", "help-circle-outline", "Show what allows the form")
        self._with_reasons.setToolTip("List the entries, flags, rules and steps that allow this form")
        self._with_reasons.toggled.connect(self.invalidate)
        self._with_branches = self._toggle("Branches", "source-branch", "Show branches")
        self._with_branches.setToolTip("Show the search as a tree, with the branches that it abandons")
        self._with_branches.toggled.connect(self.invalidate)
        commands: list[tuple[str, Callable[[], object], str, str]] = [
            ("Run Back to Breakpoint", partial(self._view.run, -1), "Shift+F6", "skip-backward"),
            ("Step Back", partial(self._view.step, -1), "Shift+F7", "step-backward"),
            ("Step Forward", partial(self._view.step, 1), "F7", "step-forward"),
            ("Run to Breakpoint", partial(self._view.run, 1), "F6", "skip-forward"),
            ("Toggle Breakpoint", self._toggle_breakpoint, "F9", "record-circle-outline"),
        ]
        self._commands = [self._command(*command) for command in commands]
        buttons = [self._button(action) for action in self._commands]
        self._switches = tool_button(
            self.theme.icon("toggle-switch-outline"), "Switch rules off and on", self._offer_switches
        )
        copy = tool_button(self.theme.icon("content-copy"), "Copy the trace", self._copy)
        rest = (
            self._switches,
            self._stepper,
            self._stale,
            self._with_reasons,
            self._idle,
            self._with_branches,
            copy,
        )
        return row("Trace controls", self._expected, *buttons, *rest, stretching=self._stale)

    def _toggle(self, text: str, icon: str, name: str) -> QToolButton:
        button = named(QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon), name)
        button.setText(text)
        button.setIcon(self.theme.icon(icon))
        button.setCheckable(True)
        return button

    def _command(self, text: str, slot: Callable[[], object], keys: str, icon: str) -> QAction:
        def raise_and_call() -> None:
            if not self.on_screen:
                self.workbench.raise_panel(self.title)
            slot()

        return self.workbench.add_action(Menu.GRAMMAR, text, raise_and_call, shortcut=keys, icon=icon)

    def _button(self, action: QAction) -> QToolButton:
        button = tool_button(action.icon(), action.text(), action.trigger)
        button.setToolTip(action.toolTip())
        return button

    def _follow_query(self, query: Query) -> None:
        if self._expected.text().strip() != (query.form or ""):
            self._expected.setText(query.form or "")
        self.invalidate()

    def _expect(self, text: str) -> None:
        self.workbench.set_query(replace(self.workbench.query, form=text.strip() or None, gloss=None, way=0))

    def _turn_to(self, index: int) -> None:
        self.workbench.set_query(replace(self.workbench.query, way=index))

    def _show_staleness(self) -> None:
        is_stale = self.engine.stale and not self.engine.compiling
        self._stale.setText("From the last text without errors" if is_stale else "")

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        self._notice.show()
        self._view.show_trace(Trace("", None, (), ""), False)
        self._branches.forget()
        self._reasons.forget()
        for widget in (self._banner, self._controls, self._body):
            widget.hide()

    def _show(self, query: Question, traced: Explanation) -> None:
        shown, self._explanation = traced.trace, traced
        if not traced.accepted:
            self.workbench.tell_panel("Graph", query)
        self._reasons.show_reasons(traced)
        self._verdict.setText(shown.verdict)
        set_look(self._banner, "banner", "success" if shown.accepted else "error")
        self._cause.setVisible(bool(shown.fault and shown.fault.span))
        self._expected.setPlaceholderText(f"Expected {'analysis' if query.mode is Mode.ANALYZE else 'form'}")
        self._stepper.show_place("Derivation", traced.index, traced.count if shown.accepted else 0)
        self._view.show_trace(shown, self._idle.isChecked())
        self._idle.setText(f"Idle ({self._view.idle_count})")
        self._idle.setVisible(self._view.idle_count > 0)
        self._switches.setEnabled(bool(traced.switchables))
        with_branches = self._with_branches.isChecked()
        self._banner.show()
        self._controls.show()
        self._body.setVisible(bool(shown.parts or traced.reasons) or with_branches)
        has_room = not with_branches
        self._reasons.setVisible(
            bool(traced.reasons) and (self._with_reasons.isChecked() if shown.accepted else has_room)
        )
        self._with_reasons.setVisible(shown.accepted)
        self._view.setVisible(bool(shown.parts))
        self._branches.setVisible(with_branches)
        self._notice.setVisible(self._body.isHidden())
        self._notice.setText(
            "Type what you expect above, or choose Branches to see where the search gives up."
        )
        if with_branches:
            is_synthesis = query.mode is Mode.SYNTHESIZE
            mode, text = (Mode.GENERATE, shown.upper) if is_synthesis else (query.mode, query.text)
            self._branches.show_search(mode, text, query.off)

    @property
    def _switchables(self) -> tuple[Switchable, ...]:
        return self._explanation.switchables if self._explanation else ()

    def _open_cause(self) -> None:
        if (fault := self._view.trace.fault) and fault.span:
            self.workbench.open(fault.span)

    def _copy(self) -> None:
        report = self.engine.good_report
        if self._explanation:
            lines = explanation_lines(self._explanation, report.folder if report else None)
            off = self.workbench.switches.off
            QApplication.clipboard().setText("\n".join([*[off.notice] * bool(off), *lines]))
            self.workbench.show_message("The trace was copied as text.")

    def _toggle_breakpoint(self) -> None:
        if subject := self._view.current_subject():
            self._view.toggle_breakpoint(subject[0])
        else:
            self.workbench.show_message("Select a rule, a step or an entry in the trace first.", "warning")

    def _menu(self, name: str) -> QMenu:
        menu = named(QMenu(self), name)
        menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _offer_switches(self) -> None:
        menu, board = self._menu("Rule switches"), self.workbench.switches
        for switch in dict.fromkeys(each.switch for each in self._switchables):
            action = menu.addAction(self._menu_text(switch.name), partial(board.toggle, switch))
            action.setCheckable(True)
            action.setChecked(switch not in board.off.switches)
        menu.popup(self._switches.mapToGlobal(self._switches.rect().bottomLeft()))

    def _offer_menu(self, widget: QAbstractItemView, point: QPoint) -> None:
        grid = self._view.grid
        if widget is grid.verticalHeader() and (line := grid.rowAt(point.y())) >= 0:
            grid.setFocus()
            grid.point_at(grid.rules.numbers[line], max(grid.currentIndex().column(), 0))
        menu = self._menu("Trace menu")
        if subject := self._view.current_subject():
            stop, span = subject
            name, verb = (
                self._menu_text(stop.name),
                "Stop Breaking" if stop in self._view.breakpoints else "Break",
            )
            menu.addAction(f"{verb} on {name}", partial(self._view.toggle_breakpoint, stop))
            switches = (
                each.switch
                for each in self._switchables
                if (each.switch.name, each.span) == (stop.name, span)
            )
            if switch := next(switches, None):
                menu.addAction(f"Switch Off {name}", partial(self.workbench.switches.toggle, switch))
        menu.addAction("Clear All Breakpoints", self._view.clear_breakpoints).setEnabled(
            bool(self._view.breakpoints)
        )
        menu.addAction("Copy the Trace", self._copy)
        menu.popup(widget.viewport().mapToGlobal(point))

    def _menu_text(self, name: str) -> str:
        return self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 480).replace("&", "&&")
