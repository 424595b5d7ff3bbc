"""The dialog that asks for a new name, and shows every line that would change."""

from PySide6.QtWidgets import QWidget

from lexide.editors.edit_preview import EditPreview
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span, quote
from lexide.engine.frontend.editing.names import SourceName
from lexide.engine.services.navigation.references import usages_of
from lexide.engine.services.navigation.rename import rename
from lexide.engine.services.navigation.search_results import SearchResults
from lexide.views.search.results_tree import SearchResultsTree, search_summary
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import set_label, wrapped_label
from lexide.workbench.layouts import hbox, vbox
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import line_input, primary_button, push_button, set_up_dialog, show_view_or_notice

_PAUSE_MILLISECONDS = 250
_CHANNEL = "rename"


class RenameDialog(FormDialog):
    help_topic = "editing.md#renaming"

    def __init__(self, workbench: Workbench, cursor: Span, name: SourceName, parent: QWidget) -> None:
        super().__init__(parent)
        self._workbench = workbench
        self._cursor, self._old_name = cursor, name.text
        self._results: SearchResults | None = None  # the changes for the name as it is typed now
        set_up_dialog(self, "Rename", "Rename dialog")
        self._input = line_input("New name", name.text)
        self._input.setFont(workbench.theme.font)
        self._input.selectAll()
        self._input.textChanged.connect(self._wait_for_pause)
        self._input.returnPressed.connect(self._rename)
        self._verdict = wrapped_label("Rename verdict", "Type a new name. Any escapes are added for you.", "muted")
        self._usages = SearchResultsTree("Usages of the name", workbench)
        self._preview = EditPreview("Rename preview", workbench)
        self._button = primary_button("Rename", self._rename, is_default=False)
        self._button.setEnabled(False)
        self._pause_timer = single_shot_timer(self, self._request_preview, _PAUSE_MILLISECONDS)
        buttons = hbox(self._verdict, push_button("Cancel", self.reject), self._button, stretching=self._verdict)
        prompt = wrapped_label("Old name", f"Rename the {name.kind.title} {quote(name.text)} to")
        views = self._usages, self._preview
        vbox(prompt, self._input, *views, buttons, owner=self, stretching=views)
        self._preview.hide()
        self.resize(720, 420)
        workbench.index_worker().call(_CHANNEL, usages_of, cursor).then(self._usages.show_results)

    @property
    def has_draft(self) -> bool:
        return self._input.text().strip() not in ("", self._old_name)

    def done(self, result: int) -> None:
        self._pause_timer.stop()
        self._workbench.index_worker().cancel(_CHANNEL)
        super().done(result)

    def _wait_for_pause(self) -> None:
        self._results = None
        self._workbench.index_worker().cancel(_CHANNEL)
        self._button.setEnabled(False)
        set_label(self._verdict, "Checking…", "muted")
        self._pause_timer.start()

    def _request_preview(self) -> None:
        request = self._workbench.index_worker().call(_CHANNEL, rename, self._cursor, self._input.text())
        request.then(self._show, lambda failure: self._show(SearchResults("", refusal=failure.message)))

    def _show(self, results: SearchResults) -> None:
        self._results = results
        self._usages.show_results(results)
        self._preview.show_edits(results.edits)
        show_view_or_notice(results.edits is not None, self._preview, self._usages)
        self._button.setEnabled(results.edits is not None)
        text = results.refusal or f"This changes {search_summary(results)}."
        set_label(self._verdict, text, "error" if results.refusal else "text")

    def _rename(self) -> None:
        if (results := self._results) and results.edits:
            self.accept()
            if self._workbench.apply_edits(results.edits, show=False):
                self._workbench.show_message(f"Renamed {search_summary(results)}. Undo takes back all.", "success")
