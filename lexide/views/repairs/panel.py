"""The Repairs panel."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker

from lexide.editors.workbench import MenuName, WordQuery, Workbench
from lexide.engine.base.diagnostics import counted
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Mode
from lexide.engine.services.lookup.word_lookup import result_of_derivation
from lexide.engine.services.repair.model import Repair, RepairGoal
from lexide.views.common.banners import SingleStageBanner
from lexide.views.common.expected_form import ExpectedFormInput
from lexide.views.common.panel import Panel
from lexide.views.common.repair_details import RepairDetails, repair_icon
from lexide.views.common.sentence_tree import NUMBER_ROLE, SentenceTree
from lexide.workbench.labels import ElidedLabel, placeholder_label, set_label
from lexide.workbench.layouts import TurningSplitter, WrappingRow, column_layout, control_row
from lexide.workbench.widgets import connect_all, push_button, show_view_or_notice, tool_button

_EMPTY = (
    "Type a word in the Word panel, or pick a failing test or a corrected paradigm cell.\n"
    "Lexide tries small edits on a copy of the grammar, and shows those that work."
)
_NONE_FOUND = "No single small edit does it. There may be two mistakes, or a rule to write. See the Trace panel."
_WHOLE_GRAMMAR = " Repairs are tried with all rules switched on."
_ONE_COLUMN_WIDTH = 540  # below this the diff goes under the list


class RepairsPanel(Panel):
    """Follows the shared word."""

    title = "Repairs"
    help_topic = "repairing.md"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._search = workbench.repairs
        self._listed: tuple[Repair, ...] = ()
        self._list, self._details = SentenceTree(workbench, "Repairs"), RepairDetails("repair", workbench)
        self._list.view.setRootIsDecorated(False)
        self._list.view.currentItemChanged.connect(self._show_chosen)
        self._panes = TurningSplitter(
            "Repairs and their effects", {self._list: 400, self._details: 560}, _ONE_COLUMN_WIDTH
        )
        self._notice = placeholder_label("Repairs notice")
        self._expected = ExpectedFormInput("Form to repair", workbench)
        self._summary = ElidedLabel("Repairs summary")
        self._unwanted = push_button("It Should Not", self._repair_unwanted)
        self._unwanted.setToolTip("Look for edits that take this result away")
        self._stop, self._again = push_button("Stop", self._search.stop), push_button("Try Again", self._search.reset)
        self._stop.setAccessibleName("Stop trying repairs")
        enlarge = tool_button(self.theme.icon("arrow-expand"), "Enlarge the repairs, or go back", self._toggle_enlarged)
        self._summary.setMinimumWidth(200)
        state = self._summary, self._unwanted, self._stop, self._again
        first = control_row("Repair search", *state, stretching=self._summary, margins=(8, 2, 8, 2))
        self._expected.setMinimumWidth(160)
        self._expected.setMaximumWidth(_ONE_COLUMN_WIDTH)
        second = control_row("Wanted form", self._expected, enlarge, stretching=self._expected, margins=(8, 2, 8, 2))
        self._controls = WrappingRow("Repair controls", first, second, stretching=first)
        banners = self._details.applied_banner, SingleStageBanner("Stage repaired", workbench)
        body = self._panes, self._notice
        column_layout(self, *banners, self._controls, *body, stretching=body)
        self.setFocusProxy(self._list.view)
        connect_all(self.invalidate, self._search.changed, workbench.query_changed, workbench.switches.changed)
        connect_all(self._show, self._search.changed, self.engine.reported)
        workbench.add_action(MenuName.DEBUG, "Find Re&pairs for the Word", self._raise, icon="wrench-outline")
        self._show()

    def refresh(self) -> None:
        self._search.ensure_started()
        self._show()

    def present(self, subject: object) -> None:
        """Takes the number of the repair to select, or the shared `WordQuery` if its result is unwanted."""
        if isinstance(subject, WordQuery):
            self._repair_unwanted()
        elif isinstance(subject, int) and (item := self._list.view.topLevelItem(subject)):
            self._list.view.setCurrentItem(item)

    def _raise(self) -> None:
        self.workbench.raise_panel(self.title)

    def _toggle_enlarged(self) -> None:
        self._expected.setFocus()
        self.workbench.toggle_enlarged()

    def _repair_unwanted(self) -> None:
        """Names the result first, so that the search does not go on to the next one once this has gone."""
        query, off = self.workbench.query, self._search.question.off

        def repair(result: Result | None) -> None:
            if result and query == self.workbench.query:
                named = replace(query, form=result.form, gloss=result.gloss, derivation_index=0)
                self.workbench.show_repairs(named, is_wanted=False)

        if query.form is None:
            place = query.mode, query.text, query.derivation_index, off, query.target
            self.engine.call("unwanted result", result_of_derivation, *place).then(repair)
        else:
            self._search.set_wanted(False)

    def _show(self) -> None:
        search, report = self._search, self._search.result
        is_needless = bool(report and report.is_needless)
        self._list_repairs()
        show_view_or_notice(bool(search.repairs), self._panes, self._notice)
        self._notice.setText(self._why_none())
        goal = _goal_text(report.goal, is_guess=search.question.form is None) if report and not is_needless else ""
        summary = f"{goal}: {self._progress()}" if goal else self._present_state() if is_needless else ""
        set_label(self._summary, summary, "text")
        self._controls.setVisible(bool(search.question.text))
        self._unwanted.setVisible(is_needless and search.is_wanted)
        self._stop.setVisible(search.is_running and bool(goal))
        self._again.setVisible(bool(search.interruption))
        self.set_badge(str(len(search.repairs) or ""))

    def _progress(self) -> str:
        search, found = self._search, counted(len(self._search.repairs), "repair") if self._search.repairs else "none"
        if search.is_running:
            return f"{found} so far, still trying…"
        if search.interruption:
            return f"{found}, and the search did not finish."
        return f"{found} before time ran out." if search.result and search.result.cut_short else f"{found} found."

    def _present_state(self) -> str:
        question = self._search.question
        verb = "gives" if self._search.is_wanted else "does not give"
        return f"The grammar {verb} {f'“{question.form}”' if question.form else 'a result'} for “{question.text}”."

    def _why_none(self) -> str:
        search, report = self._search, self._search.result
        if not search.question.text:
            return _EMPTY
        if (self.engine.stale or self.engine.good_report is None) and not self.engine.compiling:
            return "Repairs can be tried once the grammar has no errors. See the Problems panel."
        if search.interruption:
            return search.interruption
        if report is None or search.is_running:
            return "Trying small edits on a copy of the grammar…"
        if not report.is_needless:
            return "Time ran out before a repair was found. See the Trace panel." if report.cut_short else _NONE_FOUND
        hint = " If a result is missing, type it above." if search.is_wanted and search.question.form is None else ""
        return f"Nothing needs repair.{hint}{_WHOLE_GRAMMAR if self.workbench.switches.off else ''}"

    def _list_repairs(self) -> None:
        """Selects the best, but keeps the one that the user has turned to: Apply must not change under their hand."""
        repairs, shown, view = self._search.repairs, self._details.repair, self._list.view
        if repairs == self._listed:
            return
        is_attended = shown not in self._listed[:1] or self._panes.underMouse() or view.hasFocus()
        self._listed = repairs
        with QSignalBlocker(view):
            view.clear()
            for number, repair in enumerate(repairs):
                item = self._list.item(number, f"{repair.title}.{_counts(repair)}", repair.span)
                item.setIcon(0, self.theme.icon(*repair_icon(repair)))
                view.addTopLevelItem(item)
                if number == 0 or (repair == shown and is_attended):
                    view.setCurrentItem(item)
        self._show_chosen()

    def _show_chosen(self) -> None:
        item = self._list.view.currentItem()
        self._details.show_repair(self._listed[item.data(0, NUMBER_ROLE)] if item else None)


def _counts(repair: Repair) -> str:
    return f" Mends {len(repair.mended):,}, breaks {len(repair.broken):,}." if repair.tests_run else ""


def _goal_text(goal: RepairGoal, *, is_guess: bool) -> str:
    verb = "To get" if goal.is_wanted else "To be rid of"
    if goal.mode is Mode.ANALYZE:
        return f"{verb} “{goal.surface}” as “{goal.lexical}”{' (a guess)' if is_guess else ''}"
    return f"{verb} {'a form' if goal.surface is None else f'“{goal.surface}”'} from “{goal.lexical}”"
