"""The Problems panel: every error and warning, a click away from its place."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QCursor, QResizeEvent
from PySide6.QtWidgets import QTreeWidgetItem

from lexide.editors.quick_fixes import add_ignore_warning_action, apply_fix, fix_all, fix_label, menu_of_fixes
from lexide.editors.workbench import MenuName, WordQuery, Workbench
from lexide.engine.base.diagnostics import Diagnostic, Severity, Span, counted, errors_in, problem_topic
from lexide.engine.base.edits import EditSet
from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.conflict_search import ConflictWarning, ConflictWitness
from lexide.engine.model.cases import Mode
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.views.common.panel import Panel
from lexide.views.problems.conflict_filter import ConflictFilter
from lexide.workbench.item_views import Role, tree_widget
from lexide.workbench.labels import ElidedLabel, placeholder_label, warning_banner
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.message_text import message_tooltip
from lexide.workbench.popup_menus import on_context_menu
from lexide.workbench.widgets import connect_all, line_input, show_view_or_notice

_MAX_ROWS = 500  # more rows would slow the refresh after each edit
_MAX_UNGROUPED = 10  # more warnings with one code go under a heading
_MAX_IN_A_GROUP = 100
_LEAST_WIDTH_FOR_CODES = 600  # in a narrower panel the message needs the room
_CODE_COLUMN, _FIX_COLUMN = 2, 3
_SPAN = Role.UserRole
_NUMBER = Role.UserRole + 1  # the problem's index in `_shown`
_CODE = Role.UserRole + 2  # set on the heading of a group
_QUERY = Role.UserRole + 3  # set on the row of a word that meets a conflict


class ProblemsPanel(Panel):
    title = "Problems"
    help_topic = "diagnostics.md"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._shown: list[Diagnostic] = []
        self._items: list[QTreeWidgetItem] = []  # one for each of `_shown`
        self._groups: dict[str, list[Diagnostic]] = {}
        self._headings: dict[str, QTreeWidgetItem] = {}
        self._failure = warning_banner("Compiler failure")
        self._counts = ElidedLabel("Problem counts", tone="muted")
        self._filter = line_input("Filter the problems")
        self._filter.setFixedWidth(220)
        self._conflict_filter = ConflictFilter(self.engine)
        connect_all(self.invalidate, self._filter.textChanged, self._conflict_filter.changed)
        controls = self._counts, self._conflict_filter, self._filter
        self._controls = control_row("Problem controls", *controls, stretching=self._counts)
        self._tree = tree_widget("Problems", columns=4)
        self._tree.setItemDelegate(MarkedTextDelegate(self.theme, self, TextKind.MESSAGE))
        self._tree.setExpandsOnDoubleClick(False)
        self._tree.itemClicked.connect(self._follow_click)
        self._tree.currentItemChanged.connect(self._follow_current)
        self._tree.itemActivated.connect(self._open)
        on_context_menu(self._tree, self._show_menu)
        self._notice = placeholder_label("Problems notice")
        column_layout(self, self._failure, self._controls, self._tree, self._notice, stretching=self._notice)
        self.setFocusProxy(self._tree)
        self.engine.reported.connect(self._follow_report)
        self.engine.state_changed.connect(self._show_failure)
        workbench.add_action(MenuName.PROBLEMS, "Next Pro&blem", lambda: self._step(1), shortcut="F8")
        workbench.add_action(MenuName.PROBLEMS, "Previous Prob&lem", lambda: self._step(-1), shortcut="Shift+F8")
        self._show_failure()

    def clear(self) -> None:
        self._filter.clear()
        self.set_badge("")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._tree.setColumnHidden(_CODE_COLUMN, self.width() < _LEAST_WIDTH_FOR_CODES)

    def restyle(self) -> None:
        self._fill([], {})
        self.invalidate()

    def refresh(self) -> None:
        problems = self.engine.report.diagnostics if self.engine.report else ()
        wanted = self._filter.text().casefold()
        folder = self.engine.report.folder if self.engine.report else None
        matching = [each for each in problems if wanted in each.describe(folder).casefold()] if wanted else problems
        shown, groups = _arranged(matching)
        if _wording(shown) != _wording(self._shown) or groups.keys() != self._groups.keys():
            self._fill(shown, groups)
        elif shown != self._shown:
            self._move_rows(shown)
        self._groups = groups
        for code, heading in self._headings.items():
            heading.setText(0, f"{counted(len(groups[code]), 'warning')} like this: {groups[code][0].message}")
            heading.setText(1, f"  {counted(len({problem.span.path for problem in groups[code]}), 'file')}  ")
            heading.setText(_FIX_COLUMN, "Fix all…  " if self._can_fix_all(code) else "")
        errors = len(errors_in(problems))
        counts = f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}"
        self._counts.setText(f"{counts} ({len(shown):,} shown)" if len(shown) < len(problems) else counts)
        self._controls.setVisible(bool(problems) or not self._conflict_filter.isHidden())
        show_view_or_notice(bool(problems), self._tree, self._notice)
        self._notice.setText("No problems found." if self.engine.report else "")

    def _follow_report(self) -> None:
        if report := self.engine.report:
            count = len(report.diagnostics)
            self.set_badge(f"{count:,}" if count else "")
            if not report.ok and self.engine.good_report is None:  # no other panel has anything to show
                self.workbench.raise_panel(self.title)
        self.invalidate()

    def _show_failure(self) -> None:
        failure = self.engine.failure
        self._failure.setText(f"{failure.message} Edit a file, or choose Grammar > Compile Again." if failure else "")
        if failure and self._failure.isHidden() and self.engine.good_report is None:
            self.workbench.raise_panel(self.title)
        self._failure.setVisible(failure is not None)

    def _fill(self, diagnostics: list[Diagnostic], groups: dict[str, list[Diagnostic]]) -> None:
        scrolled = self._tree.verticalScrollBar().value()
        expanded = [code for code, heading in self._headings.items() if heading.isExpanded()]
        self._tree.clear()
        self._shown = diagnostics
        self._headings = {code: self._heading(group) for code, group in groups.items()}
        self._items = [self._problem_item(problem, number) for number, problem in enumerate(diagnostics)]
        ungrouped = []
        for problem, item in zip(diagnostics, self._items, strict=True):
            if problem.code in groups and problem.severity is Severity.WARNING:
                self._headings[problem.code].addChild(item)
            else:
                ungrouped.append(item)
        self._tree.addTopLevelItems([*ungrouped, *self._headings.values()])
        self._tree.expandAll()
        for code, heading in self._headings.items():
            heading.setExpanded(code in expanded)
        self._tree.doItemsLayout()
        self._tree.verticalScrollBar().setValue(scrolled)

    def _heading(self, group: list[Diagnostic]) -> QTreeWidgetItem:
        item = self._item(group[0].message, group[0].span, group[0].code)
        item.setIcon(0, self.theme.icon("alert-box-outline", "warning"))
        item.setData(0, _CODE, group[0].code)
        return item

    def _problem_item(self, problem: Diagnostic, number: int) -> QTreeWidgetItem:
        report, message, witness = self._conflict_filter.conflicts, problem.message, None
        if isinstance(problem, ConflictWarning) and (witness := report.witnesses.get(problem.key)):
            message = report.messages[problem.key]  # the witness gets a row of its own
        item, is_error = self._item(message, problem.span, problem.code), problem.severity is Severity.ERROR
        item.setIcon(0, self.theme.icon("close-circle" if is_error else "alert-outline", problem.severity.value))
        item.setData(0, Role.AccessibleDescriptionRole, problem.severity.value)
        item.setData(0, _NUMBER, number)
        item.addChildren([self._item(note.message, note.span, "") for note in problem.notes])
        if witness:
            item.addChild(self._witness_item(witness))
        if problem.fixes:
            item.setText(_FIX_COLUMN, "Fix  " if _is_one_certain_fix(problem.fixes) else "Fix…  ")
            item.setToolTip(_FIX_COLUMN, message_tooltip("\n".join(map(fix_label, problem.fixes))))
        return item

    def _witness_item(self, witness: ConflictWitness) -> QTreeWidgetItem:
        item = QTreeWidgetItem([witness.sentence, "  Trace  "])
        item.setToolTip(0, message_tooltip(witness.sentence))
        item.setForeground(1, self.theme.colours.accent)
        item.setData(0, _QUERY, WordQuery(witness.analysis, Mode.GENERATE, witness.form))
        return item

    def _move_rows(self, diagnostics: list[Diagnostic]) -> None:
        """Updates the positions in the rows, after an edit that has only moved the problems."""
        for item, old, new in zip(self._items, self._shown, diagnostics, strict=True):
            if (old.span, old.notes) != (new.span, new.notes):
                self._set_span(item, new.span)
                for number, note in enumerate(new.notes):
                    if child := item.child(number):
                        self._set_span(child, note.span)
        self._shown = diagnostics

    def _set_span(self, item: QTreeWidgetItem, span: Span) -> None:
        item.setText(1, f"  {self.workbench.display_line(span)}  ")
        item.setData(0, _SPAN, span)

    def _item(self, message: str, span: Span, code: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem([" ".join(message.split("\n")), "", f"{code}  "])
        item.setToolTip(0, message_tooltip(message))
        self._set_span(item, span)
        item.setForeground(1, self.theme.colours.accent)
        item.setForeground(_CODE_COLUMN, self.theme.colours.accent)
        item.setToolTip(_CODE_COLUMN, "Read what this means" if code else "")
        item.setForeground(_FIX_COLUMN, self.theme.colours.accent)
        return item

    def _follow_current(self, item: QTreeWidgetItem | None) -> None:
        self.help_topic = _topic_of(item) if item else ProblemsPanel.help_topic

    def _follow_click(self, item: QTreeWidgetItem, column_number: int) -> None:
        fixes = self._fixes_of(item) if column_number == _FIX_COLUMN else ()
        if column_number == _CODE_COLUMN and item.text(_CODE_COLUMN).strip():
            self.workbench.show_help(_topic_of(item))
        elif column_number == _FIX_COLUMN and self._can_fix_all(item.data(0, _CODE)):
            fix_all(self.workbench, self._groups[item.data(0, _CODE)])
        elif _is_one_certain_fix(fixes):
            apply_fix(self.workbench, fixes[0])
        elif fixes:
            menu_of_fixes(self.workbench, fixes, self).popup(QCursor.pos())
        elif item.data(0, _CODE):
            item.setExpanded(not item.isExpanded())
        else:
            self._open(item)

    def _open(self, item: QTreeWidgetItem) -> None:
        if query := item.data(0, _QUERY):
            self.workbench.show_query(query)
        elif not item.data(0, _CODE):
            self.workbench.open(item.data(0, _SPAN))

    def _can_fix_all(self, code: str | None) -> bool:
        return any(fix.certain for problem in self._groups.get(code or "", ()) for fix in problem.fixes)

    def _fixes_of(self, item: QTreeWidgetItem) -> Sequence[EditSet]:
        return () if (number := item.data(0, _NUMBER)) is None else self._shown[number].fixes

    def _show_menu(self, point: QPoint) -> None:
        if item := self._tree.currentItem():
            menu = menu_of_fixes(self.workbench, self._fixes_of(item), self)
            if self._can_fix_all(item.data(0, _CODE)):
                menu.addAction("Fix All…", partial(fix_all, self.workbench, self._groups[item.data(0, _CODE)]))
            number = item.data(0, _NUMBER)
            is_warning = number is not None and self._shown[number].severity is Severity.WARNING
            if code := self._shown[number].code if is_warning else item.data(0, _CODE):
                add_ignore_warning_action(self.workbench, menu, code)
            menu.addAction("What Does This Mean?", partial(self.workbench.show_help, _topic_of(item)))
            menu.popup(self._tree.viewport().mapToGlobal(point))

    def _step(self, offset: int) -> None:
        """Opens the next problem for 1 and the previous one for -1, wrapping round."""
        self.refresh()
        current = self._tree.currentItem()
        numbers = (item.data(0, _NUMBER) for item in (current, current and current.parent()) if item)
        at = next((number for number in numbers if number is not None), None)
        if self._items:
            item = self._items[(min(offset, 0) if at is None else at + offset) % len(self._items)]
            self.workbench.raise_panel(self.title)
            self._tree.setCurrentItem(item)
            self._tree.scrollToItem(item)
            self._open(item)


def _topic_of(item: QTreeWidgetItem) -> str:
    """A note has no code of its own, and stands under its problem."""
    return problem_topic(item.text(_CODE_COLUMN).strip() or (item.parent() or item).text(_CODE_COLUMN).strip())


def _is_one_certain_fix(fixes: Sequence[EditSet]) -> bool:
    """Only such a fix is made by one click. A guess is read in a menu first."""
    return len(fixes) == 1 and fixes[0].certain


def _arranged(diagnostics: Sequence[Diagnostic]) -> tuple[list[Diagnostic], dict[str, list[Diagnostic]]]:
    """The diagnostics that get a row, in order, and the groups: all the warnings of each code that has many."""
    warnings = values_by_key((problem.code, problem) for problem in diagnostics if problem.severity is Severity.WARNING)
    groups = {code: group for code, group in warnings.items() if len(group) > _MAX_UNGROUPED}
    ungrouped = (each for each in diagnostics if each.severity is Severity.WARNING and each.code not in groups)
    rows_per_group = min(_MAX_IN_A_GROUP, max(_MAX_UNGROUPED, _MAX_ROWS // max(len(groups), 1)))
    grouped = (problem for group in groups.values() for problem in group[:rows_per_group])
    return [*[*errors_in(diagnostics), *ungrouped][:_MAX_ROWS], *grouped], groups


def _wording(diagnostics: list[Diagnostic]) -> list[tuple[str, ...]]:
    """All that the rows show but their positions."""
    return [
        (each.code, each.message, *(note.message for note in each.notes), *map(fix_label, each.fixes))
        for each in diagnostics
    ]
