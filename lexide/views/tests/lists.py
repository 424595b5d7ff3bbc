"""The results for a list file, which can be kept as a test file."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog

from lexide.editors.stored import SaveError, write_atomically
from lexide.engine import formats
from lexide.engine.base.counting import counted
from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.testing.lists import ListRun, SavedList, list_mode, run_list, save_list, takes
from lexide.engine.testing.writing import writable_formats
from lexide.views.pages import Page
from lexide.views.row_tree import Row, Rows
from lexide.views.tests.rows import DIRECTIONS, listed, wording
from lexide.window import dialogs
from lexide.window.theme import Tone
from lexide.window.widgets import push_button
from lexide.window.workbench import Query, Workbench

_NOT_CHOSEN = "Choose a file with one input a line, to see all their results and keep them as tests."
_MOST_NAMED = 5


class ListPage(Page):
    title = "List"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "List results", ("Input", "Results", "Count"))
        self._path: Path | None = None
        self._run: ListRun | None = None
        self._direction = QComboBox()
        self._direction.setAccessibleName("Direction of the list")
        self._direction.addItems([name.capitalize() for name in DIRECTIONS.values()])
        self._direction.activated.connect(self.refresh)
        self._save = push_button("Save as Tests…", self.save)
        self.set_controls([push_button("Choose a List…", self.choose), self._direction, self._save])

    @property
    def _mode(self) -> Mode:
        mode = list(DIRECTIONS)[self._direction.currentIndex()]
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
            self._direction.setCurrentIndex(list(DIRECTIONS).index(list_mode(path) or self._mode))
            self.relist()
            self.refresh()

    def refresh(self) -> None:
        if self._path:
            self.outdated = False
            request = self.switches.ask_with_progress(
                "tests/list", run_list, self.desk(), self._path, self._mode
            )
            self.follow(request, "Running the list", self._take)

    def save(self) -> None:
        if not self._path or not self.switches.allows_recording(self, "Save as Tests"):
            return
        if target := self._choose_target(self._path):
            request = self.switches.ask_with_progress(
                "", save_list, self.desk(), self._path, self._mode, target
            )
            self.workbench.watch_progress(
                request.then(lambda saved: self._write(target, saved)), "Saving the list"
            )

    def rows(self, words: str) -> Rows | str:
        if (run := self._run) is None:
            return "Running the list…" if self.working else _NOT_CHOSEN
        found = [
            (text, answer)
            for text, answer in run.answers
            if words in text.casefold() or any(words in wording(result).casefold() for result in answer)
        ]
        return Rows(len(found), lambda at: _row(run.mode, *found[at])) if run.count else "The list is empty."

    def _take(self, run: ListRun) -> None:
        self._run = run
        self._save.setEnabled(run.count > 0)
        counts = f"{counted(run.count, 'input')}, {run.unanswered:,} without a result"
        shown = f"; the first {len(run.answers):,} are shown" * (len(run.answers) < run.count)
        self.summary.setText(f"{self._path.name if self._path else ''}: {counts}{shown}")

    def _choose_target(self, source: Path) -> Path | None:
        project = self.desk().load()
        endings = {
            f"{formats.languages()[each.kind].title} (*{each.extensions[0]})": each.extensions[0]
            for each in writable_formats(project)
            if takes(each, self._mode)
        }
        usual = next(iter(endings.values()))
        proposed = str(project.folder / f"{source.stem}{usual}")
        name, kind = QFileDialog.getSaveFileName(self, "Save as Tests", proposed, ";;".join(endings))
        if not name or Path(name).suffix:
            return Path(name) if name else None
        target = Path(name + endings.get(kind, usual))
        question, choices = f"{target.name} already exists.", [dialogs.CANCEL, dialogs.OVERWRITE]
        is_refused = (
            target.exists() and dialogs.ask(self, "Save as Tests", question, choices) is dialogs.CANCEL
        )
        return None if is_refused else target

    def _write(self, target: Path, saved: SavedList) -> None:
        try:
            write_atomically(target, saved.data)
        except SaveError as fault:
            self.workbench.show_message(str(fault), "error")
            return
        self.workbench.open_file(target)
        self.engine.compile_soon()
        self.workbench.show_message(f"Saved {self.workbench.short_name(target)}.", "success")
        if left := saved.left_out:
            examples = ", ".join(left[:_MOST_NAMED]) + "…" * (len(left) > _MOST_NAMED)
            self.warn(
                f"{target.name} has no way to hold the outcome of {counted(len(left), 'input')}: {examples}"
            )


def _row(mode: Mode, text: str, answer: Answer) -> Row:
    def result_row(at: int) -> Row:
        result = answer.results[at]
        query = Query(text, mode, result.form, result.gloss)
        return Row(result[:2], (wording(result),), is_form=True, query=query, panel="Trace")

    cells = (
        text,
        listed(answer.results) or "no result",
        f"{len(answer):,}" + " (cut short)" * answer.cut_short,
    )
    results = Rows(len(answer), result_row)
    tone: Tone = "muted" if answer else "error"
    return Row(text, cells, "", tone, results, is_form=True, query=Query(text, mode), panel="Word")
