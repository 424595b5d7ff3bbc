"""The Search panel: finding and replacing in all the project's files, and the usages of a name."""

from functools import partial

from PySide6.QtWidgets import QApplication

from lexide.editors.code_editor import CodeEditor
from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.find_bar import SEARCH_OPTIONS
from lexide.editors.project_search import search_project
from lexide.editors.search_pattern import SearchPattern
from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.services.navigation.search_results import SearchResults
from lexide.views.common.panel import Panel
from lexide.views.search.results_tree import SearchResultsTree, search_summary
from lexide.workbench.labels import ElidedLabel, placeholder_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import (
    connect_all,
    line_input,
    push_button,
    set_font,
    set_style_property,
    set_visible,
    tool_button,
)

_PAUSE_MILLISECONDS = 250
_PAUSE_AFTER_EDITS = 1000
_WORKER = _CHANNEL = "search"
_HINT = "Type what to look for in all the project's files. Unsaved text counts."


class SearchPanel(Panel):
    title = "Search"
    help_topic = "editing.md#search"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._results: SearchResults | None = None
        self._held = False  # whether usages or the like are shown, which stay until the user begins a search
        self._find_field, self._replace_field = line_input("Find in project"), line_input("Replace in project with")
        self._options = [
            tool_button(self.theme.icon(icon), f"{name} in project", self._search_soon, checkable=True)
            for icon, name in (*SEARCH_OPTIONS, ("find-replace", "Replace"))
        ]
        self._replace_all = push_button("Replace in All Files", self._replace)
        self._summary = ElidedLabel("Search summary", tone="muted")
        self._summary.setContentsMargins(10, 0, 8, 2)
        self._tree = SearchResultsTree("Search results", workbench)
        self._notice = placeholder_label("Search notice")
        replacing = self._replace_field, self._replace_all
        controls = control_row("Search controls", self._find_field, *self._options, *replacing)
        column_layout(self, controls, self._summary, self._tree, self._notice, stretching=self._notice)
        self.setFocusProxy(self._find_field)
        self._pause_timer = single_shot_timer(self, self.invalidate)
        for field in (self._find_field, self._replace_field):
            connect_all(self._search_soon, field.textChanged, field.returnPressed)
        self.engine.grammar_changed.disconnect(self.invalidate)
        self.engine.reported.connect(self._follow_edits)
        workbench.add_action(MenuName.FIND, "Find &in Project…", lambda: self._open(False), shortcut="Ctrl+Shift+F")
        workbench.add_action(MenuName.FIND, "Replace in Pro&ject…", lambda: self._open(True), shortcut="Ctrl+Shift+H")
        self.restyle()
        self.clear()

    def clear(self) -> None:
        self._find_field.clear()
        self._search_soon()
        self._show_notice(_HINT)

    def restyle(self) -> None:
        set_font(self.theme.font, self._find_field, self._replace_field)

    def present(self, subject: object) -> None:
        if isinstance(subject, SearchResults):
            self.workbench.index_worker(_WORKER).cancel(_CHANNEL)
            self._find_field.clear()
            self._tree.clear()
            self._held = True
            self._show(subject)

    def refresh(self) -> None:
        if self._held:
            return
        case, word, expression, replacing = (button.isChecked() for button in self._options)
        pattern = SearchPattern(self._find_field.text(), case, word, expression)
        compiled = pattern.compiled()
        set_style_property(self._find_field, "invalid", not compiled.isValid())
        if not pattern.text:
            self._show_notice(_HINT)
        elif not compiled.isValid():
            self._show_notice(f"This is not a regular expression: {compiled.errorString()}.")
        else:
            self._summary.setText("Searching…")
            self._summary.show()
            replacement = self._replace_field.text() if replacing else None
            request = self.workbench.index_worker(_WORKER).call(_CHANNEL, search_project, pattern, replacement)
            request.then(self._show, lambda failure: self._show_notice(failure.message))

    def _open(self, replacing: bool) -> None:
        focused = QApplication.focusWidget()
        selected = focused.buffer.selected_text(focused.textCursor()) if isinstance(focused, CodeEditor) else ""
        self.workbench.raise_panel(self.title)
        self._options[-1].setChecked(replacing)
        if selected and "\n" not in selected:
            self._find_field.setText(selected)
        self._search_soon()
        self._find_field.setFocus()
        self._find_field.selectAll()

    def _search_soon(self) -> None:
        """Drops the results, which no longer match what is typed and so must not be replaced, and searches soon."""
        self.workbench.index_worker(_WORKER).cancel(_CHANNEL)
        self._results, self._held = None, False
        self._replace_all.setEnabled(False)
        set_visible(self._options[-1].isChecked(), self._replace_field, self._replace_all)
        self._pause_timer.start(_PAUSE_MILLISECONDS)

    def _follow_edits(self) -> None:
        if self._find_field.text():
            self._pause_timer.start(_PAUSE_AFTER_EDITS)

    def _show_notice(self, text: str) -> None:
        self._notice.setText(text)
        self._notice.show()
        set_visible(False, self._summary, self._tree)
        self._tree.clear()

    def _show(self, results: SearchResults) -> None:
        self._results = results
        self._replace_all.setEnabled(results.edits is not None)
        if not results.files:
            self._show_notice(results.refusal or "Nothing matches.")
            return
        self._summary.setText(f"{results.title}: {search_summary(results)}")
        self._tree.show_results(results)
        self._notice.hide()
        set_visible(True, self._summary, self._tree)

    def _replace(self) -> None:
        if self._results and self._results.edits:
            summary = search_summary(self._results)
            done = partial(self._show_replaced, summary)
            remark = f"It is found at {summary}."
            preview_then_apply(self.workbench, self._results.edits, done, self.invalidate, remark=remark)

    def _show_replaced(self, summary: str) -> None:
        self.workbench.index_worker(_WORKER).cancel(_CHANNEL)
        self._results, self._held = None, True
        self._replace_all.setEnabled(False)
        self._show_notice(f"Replaced {summary}. Undo in any of these files takes back all.")
