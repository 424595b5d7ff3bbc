"""The results for a list file, which can be kept as a test file."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.base.diagnostics import counted
from lexide.engine.frontend.output_files import ProtectedFiles, write_output
from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.project import front_ends
from lexide.engine.services.testing.case_editing import writable_formats
from lexide.engine.services.testing.input_lists import (
    InputListRun,
    SavedList,
    format_supports_mode,
    list_mode,
    run_list,
    save_list,
)
from lexide.engine.worker.calls import PROGRESS
from lexide.views.common.paged_panel import PanelPage
from lexide.views.common.row_tree import LazyRows, TreeRow
from lexide.views.tests.result_rows import DIRECTION_NAMES, form_with_gloss, join_forms
from lexide.workbench.message_boxes import CANCEL, OVERWRITE, ask
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import push_button, with_accessible_name

_NOT_CHOSEN = "Choose a file with one input a line, to see all their results and keep them as tests."
_MAX_NAMED = 5


class ListFilePage(PanelPage):
    title = "List"
    help_topic = "testing.md#list-files"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "List results", ("Input", "Results", "Count"))
        self._path: Path | None = None
        self._run: InputListRun | None = None
        self._direction = with_accessible_name(QComboBox(), "Direction of the list")
        self._direction.addItems([name.capitalize() for name in DIRECTION_NAMES.values()])
        self._direction.activated.connect(self.refresh)
        self._save = push_button("Save as Tests…", self.save)
        self.set_controls([push_button("Choose a List…", self.choose), self._direction, self._save])

    @property
    def _mode(self) -> Mode:
        mode = list(DIRECTION_NAMES)[self._direction.currentIndex()]
        report = self.engine.good_report
        return Mode.GENERATE if report and mode not in report.modes else mode

    def clear(self) -> None:
        self._path = self._run = None
        self._save.setEnabled(False)
        super().clear()

    def choose(self) -> None:
        if path := self.choose_file("Choose a List File"):
            self.clear()
            self._path = path
            self._direction.setCurrentIndex(list(DIRECTION_NAMES).index(list_mode(path) or self._mode))
            self.update_rows()
            self.refresh()

    def refresh(self) -> None:
        if self._path:
            self.outdated = False
            request = self.switches.call("tests/list", run_list, PROGRESS, self.editor_state(), self._path, self._mode)
            self.track_request(request, "Running the list", self._set_run)

    def save(self) -> None:
        if not self._path or not self.switches.confirm_recording(self, "Save as Tests"):
            return
        if target := self._choose_target(self._path):
            request = self.switches.call("", save_list, PROGRESS, self.editor_state(), self._path, self._mode, target)
            self.workbench.watch_progress(request.then(lambda saved: self._write(target, saved)), "Saving the list")

    def rows(self, words: str) -> LazyRows | str:
        if (run := self._run) is None:
            return "Running the list…" if self.is_busy else _NOT_CHOSEN
        found = [
            (text, answer)
            for text, answer in run.answers
            if words in text.casefold() or any(words in form_with_gloss(result).casefold() for result in answer)
        ]
        return LazyRows(len(found), lambda at: _row(run.mode, *found[at])) if run.count else "The list is empty."

    def _set_run(self, run: InputListRun) -> None:
        self._run = run
        self._save.setEnabled(run.count > 0)
        counts = f"{counted(run.count, 'input')}, {run.unanswered:,} without a result"
        shown = f"; the first {len(run.answers):,} are shown" if len(run.answers) < run.count else ""
        self.summary.setText(f"{self._path.name if self._path else ''}: {counts}{shown}")

    def _choose_target(self, source: Path) -> Path | None:
        project = self.editor_state().load_project()
        extensions = {
            f"{front_ends.languages()[each.kind].title} (*{each.extensions[0]})": each.extensions[0]
            for each in writable_formats(project)
            if format_supports_mode(each, self._mode)
        }
        default = next(iter(extensions.values()))
        proposed = str(project.folder / f"{source.stem}{default}")
        name, kind = QFileDialog.getSaveFileName(self, "Save as Tests", proposed, ";;".join(extensions))
        if not name or Path(name).suffix:
            return Path(name) if name else None
        target = Path(name + extensions.get(kind, default))
        question = f"{target.name} already exists."
        is_refused = target.exists() and ask(self, "Save as Tests", question, (CANCEL, OVERWRITE)) is CANCEL
        return None if is_refused else target

    def _write(self, target: Path, saved: SavedList) -> None:
        self.workbench.write_file(target, partial(self._write_tests, target, saved))

    def _write_tests(self, target: Path, saved: SavedList, protected: ProtectedFiles) -> None:
        write_output(target, saved.data, protected)
        self.workbench.open_file(target)
        self.engine.compile_soon()
        self.workbench.show_message(f"Saved {self.workbench.display_path(target)}.", "success")
        if skipped := saved.skipped:
            examples = ", ".join(skipped[:_MAX_NAMED]) + ("…" if len(skipped) > _MAX_NAMED else "")
            self.warn(f"{target.name} has no way to hold the outcome of {counted(len(skipped), 'input')}: {examples}")


def _row(mode: Mode, text: str, answer: Answer) -> TreeRow:
    def result_row(at: int) -> TreeRow:
        result = answer.results[at]
        query = WordQuery(text, mode, result.form, result.gloss)
        return TreeRow(result[:2], (form_with_gloss(result),), uses_language_font=True, query=query, panel="Trace")

    count = f"{len(answer):,} (cut short)" if answer.cut_short else f"{len(answer):,}"
    cells = text, join_forms(answer.results) or "no result", count
    results = LazyRows(len(answer), result_row)
    tone: Tone = "muted" if answer else "error"
    return TreeRow(text, cells, "", tone, results, uses_language_font=True, query=WordQuery(text, mode), panel="Word")
