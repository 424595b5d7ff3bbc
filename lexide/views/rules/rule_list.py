"""The list of a file's spelling rules in their order, in which they are moved, changed and deleted."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QHeaderView, QTreeWidgetItem, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.engine.base.diagnostics import Span
from lexide.engine.services.authoring import rule_order
from lexide.engine.services.authoring.model import ExplainedEdit, ListedRule, RuleDestination
from lexide.engine.services.authoring.rule_destinations import rule_destinations
from lexide.engine.services.authoring.rule_form_loader import paraphrases_of
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.rules.form_base import AuthoringClient, RuleFormDialog, row_layout
from lexide.workbench.item_views import tree_widget
from lexide.workbench.labels import wrapped_label
from lexide.workbench.layouts import vbox
from lexide.workbench.widgets import plain_tooltip, push_button, set_enabled, set_visible, with_accessible_name

_ORDERED = "The rules apply from the top down. Each is given what the one above it has made."
_PARALLEL = "These rules all apply at once, so their order does not matter."


class RuleListForm(RuleFormDialog):
    help_topic = "rule-forms.md#priority"

    def __init__(
        self, client: AuthoringClient, parent: QWidget, add: Callable[[], object], change: Callable[[Span], object]
    ) -> None:
        super().__init__("Spelling Rules", client, parent)
        self._destinations: Sequence[RuleDestination] = ()
        self._next_row: int | None = None  # where a moved rule will be in the next listing
        self._purpose = wrapped_label("How the rules apply", tone="muted")
        self._file = with_accessible_name(QComboBox(), "File of rules")
        self._file.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._list = tree_widget("Rules in order", ("", "Rule", "What it does"), is_flat=True)
        self._list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self._list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Interactive)
        self._list.header().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self._list.setColumnWidth(1, 220)
        self._list.setUniformRowHeights(False)
        self._list.setWordWrap(True)
        self._earlier = push_button("Earlier", partial(self._move, -1))
        self._later = push_button("Later", partial(self._move, 1))
        self._change = push_button("Change Rule…", lambda: self._chosen and change(self._chosen.span))
        self._change.setAccessibleName("Change the chosen rule")
        self._delete = push_button("Delete Rule…", self._delete_chosen)
        commands = push_button("New Rule…", add), self._change, self._delete, self._earlier, self._later
        buttons = row_layout(*commands, None, push_button("Undo", self.undo), push_button("Close", self.accept))
        top = row_layout(self._purpose, self._file)
        top.setStretch(0, 1)
        vbox(top, self._list, self.notice, buttons, owner=self, stretching=self._list)
        self.resize(980, 520)
        self._file.activated.connect(self._fill)
        self._list.itemSelectionChanged.connect(self._enable)
        self._list.itemActivated.connect(self._change.click)

    @property
    def _rules(self) -> Sequence[ListedRule]:
        return self._destinations[self._file.currentIndex()].rules if self._destinations else ()

    @property
    def _row(self) -> int:
        return self._list.currentIndex().row()

    @property
    def _chosen(self) -> ListedRule | None:
        return self._rules[self._row] if 0 <= self._row < len(self._rules) else None

    def refresh(self) -> None:
        self._disable()
        self.client.call("listed rules", rule_destinations).then(self._show, self.show_failure)

    def _show(self, destinations: Sequence[RuleDestination]) -> None:
        chosen, self._destinations = self._file.currentText(), destinations
        self._file.clear()
        self._file.addItems([self.workbench.display_path(each.path) for each in destinations])
        self._file.setCurrentText(chosen)
        self._file.setVisible(len(destinations) > 1)
        self._fill()

    def _fill(self) -> None:
        row, self._next_row = self._row if self._next_row is None else self._next_row, None
        is_ordered = any(rule.steps for rule in self._rules)
        self._list.clear()
        for number, rule in enumerate(self._rules, 1):
            written = rule.text.removeprefix(f'"{rule.name}" ')
            item = QTreeWidgetItem(self._list, [str(number) if is_ordered else "", rule.name, written])
            item.setFont(2, self.theme.font)
            item.setToolTip(1, plain_tooltip(rule.name))
            item.setToolTip(2, plain_tooltip(rule.text))
        if self._rules:
            request = self.client.call("rule readings", paraphrases_of, self._destinations[self._file.currentIndex()])
            request.then(partial(self._show_paraphrases, self._rules), lambda _: None)
        self._list.setCurrentIndex(self._list.model().index(min(row, len(self._rules) - 1), 0))
        self._purpose.setText(_ORDERED if is_ordered else _PARALLEL if self._rules else "There are no rules yet.")
        set_visible(is_ordered, self._earlier, self._later)
        self._enable()

    def _show_paraphrases(self, rules: Sequence[ListedRule], paraphrases: Sequence[str]) -> None:
        """A rule that cannot be put in words stays as it is written."""
        for row, paraphrase in enumerate(paraphrases if rules == self._rules else ()):
            if paraphrase and (item := self._list.topLevelItem(row)):
                item.setText(2, paraphrase)
                item.setFont(2, self.font())

    def _enable(self) -> None:
        set_enabled(self._chosen is not None, self._change, self._delete)
        self._earlier.setEnabled(self._row > 0)
        self._later.setEnabled(0 <= self._row < len(self._rules) - 1)

    def _disable(self) -> None:
        set_enabled(False, self._change, self._delete, self._earlier, self._later)

    def _move(self, by: int) -> None:
        if chosen := self._chosen:
            steps = self._rules[self._row + by].steps
            request = self.client.call(
                "rule order", rule_order.move_rule, chosen.span, steps.start if by < 0 else steps.stop, PROGRESS
            )
            self._disable()
            request.then(partial(self._apply, self._row + by), self._fail)

    def _delete_chosen(self) -> None:
        if chosen := self._chosen:
            self._disable()
            request = self.client.call("rule order", rule_order.delete_rule, chosen.span, PROGRESS)
            request.then(partial(self._apply, self._row), self._fail)

    def _apply(self, row: int, edit: ExplainedEdit) -> None:
        def finish() -> None:
            self._next_row = row
            self.show_notice(f"Done: {edit.edits.title}. {edit.remark}", "success")
            self.refresh()

        preview_then_apply(self.workbench, edit.edits, finish, self._enable, remark=edit.remark)

    def _fail(self, failure: WorkerFailure) -> None:
        self.show_failure(failure)
        self._enable()
