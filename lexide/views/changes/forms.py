"""The forms gained and lost since the last save, or since a baseline that the user pinned."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton

from lexide.engine.base.counting import counted
from lexide.engine.changes.answers import Snapshot, take_snapshot
from lexide.engine.changes.differences import Change, Changes, SourceChanges, changes_by_switches
from lexide.engine.changes.pins import pin_path, project_key
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import WatchedInputs
from lexide.engine.testing.differences import against_nearest
from lexide.views.pages import Page
from lexide.views.row_tree import Row, Rows
from lexide.views.tests.rows import DIRECTIONS, listed, wording
from lexide.window.jobs import JobWorker
from lexide.window.theme import Tone
from lexide.window.widgets import push_button
from lexide.window.workbench import Query, Workbench

_JOBS = "lexide.engine.changes.baselines"
_NOTHING_FOLLOWED = (
    "There are no words to follow yet. Write tests, open a paradigm or add a word list, "
    "and the forms that each edit gains and loses are listed here."
)


class FormsPage(Page):
    title = "Gained and lost"
    due = Signal()
    """Something other than the grammar has changed."""
    changes_counted = Signal(str)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Changed forms", ("Input", "Change", "Direction"))
        self._changes: Changes | None = None
        self._watched: dict[str, WatchedInputs] = {}
        self._unsaved: set[Path] = set()
        self._unpin = push_button("Unpin", self.unpin)
        self._unpin.setToolTip("Compare with the last save again")
        self._pin = push_button("Pin Baseline", self.pin)
        self._pin.setToolTip("Compare with the grammar as it is now, also after saving and restarting")
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill_lists_menu)
        lists = QPushButton("Word Lists", autoDefault=False)
        lists.setAccessibleName("Word Lists")
        lists.setMenu(self._menu)
        self.set_controls([self._pin, self._unpin, lists])
        workbench.documents.state_changed.connect(self._follow_saves)
        self.switches.changed.connect(self._follow_switches)

    def clear(self) -> None:
        self._worker.reset()
        self._changes, self._watched = None, {}
        self._unpin.setVisible(self.engine.project is not None and pin_path(self.engine.project).exists())
        super().clear()

    def watch(self, inputs: WatchedInputs) -> None:
        if self._watched.get(inputs.source) != inputs:
            self._watched[inputs.source] = inputs
            self._outdate()

    def refresh(self) -> None:
        followed = self.desk(), tuple(self._watched.values()), self._lists()
        if off := self.switches.off:
            compared = self.engine.ask_with_progress("changes", changes_by_switches, off, *followed)
            self.follow(compared, "Finding changes", partial(self._take, ()))
        else:
            snapshot = self.engine.ask_with_progress("changes", take_snapshot, *followed)
            self.follow(snapshot, "Finding changes", self._compare)

    def pin(self) -> None:
        if project := self.engine.project:
            request = self._worker.run(
                f"{_JOBS}:pin", project, self.workbench.unsaved_texts(), with_progress=True
            )
            self.workbench.watch_progress(request.then(self._note_pin), "Pinning the baseline")

    def unpin(self) -> None:
        try:
            pin_path(self.desk().project).unlink(missing_ok=True)
        except OSError as fault:
            self.warn(f"The pinned baseline cannot be removed: {fault.strerror}.")
        else:
            self._unpin.hide()
            self._outdate()

    def add_list(self) -> None:
        if path := self.choose_file("Add a Word List or Text"):
            self._set_lists([*dict.fromkeys([*self._lists(), path])])

    def rows(self, words: str) -> Rows | str:
        if self._changes is None:
            return (
                "Finding changes…" if self.working else "Changes are listed here once the grammar compiles."
            )
        sources = self._changes.sources
        if not any(source.changed for source in sources):
            return f"No form has changed {_baseline(self._changes)}." if sources else _NOTHING_FOLLOWED
        return Rows.of([row for source in sources if source.changed and (row := _source(source, words))])

    @property
    def _worker(self) -> JobWorker:
        return self.workbench.job_worker("baseline", keeps_state=True)

    def _compare(self, snapshot: Snapshot) -> None:
        arguments = self.engine.project, snapshot.packed
        request = self._worker.run(
            f"{_JOBS}:changes_since", *arguments, channel="changes", with_progress=True
        )
        self.follow(request, "Finding changes", partial(self._take, snapshot.faults))

    def _take(self, faults: tuple[str, ...], changes: Changes) -> None:
        self._changes = changes
        lost, gained = (
            sum(each.lost for each in changes.sources),
            sum(each.gained for each in changes.sources),
        )
        inputs = counted(sum(source.inputs for source in changes.sources), "input")
        self.summary.setText(f"{lost:,} lost, {gained:,} gained {_baseline(changes)}, over {inputs}")
        self.warn(" ".join([changes.notice, *faults]))
        self.changes_counted.emit(f"−{lost:,} +{gained:,}" * bool(lost or gained))

    def _note_pin(self, _: None) -> None:
        self._unpin.show()
        self._outdate()

    def _follow_switches(self) -> None:
        """While rules are off, the baseline is not in use."""
        for button in (self._pin, self._unpin):
            button.setEnabled(not self.switches.off)

    def _follow_saves(self) -> None:
        before, self._unsaved = (
            self._unsaved,
            {each.path for each in self.workbench.documents if each.unsaved},
        )
        if before - self._unsaved:
            self._outdate()

    def _outdate(self) -> None:
        self.outdated = True
        self.due.emit()

    def _lists(self) -> list[Path]:
        return self.workbench.settings.get_paths(self._lists_key())

    def _set_lists(self, paths: list[Path]) -> None:
        self.workbench.settings.set_paths(self._lists_key(), paths)
        self._outdate()

    def _lists_key(self) -> str:
        return f"changes/lists/{project_key(self.engine.project or Path())}"

    def _fill_lists_menu(self) -> None:
        self._menu.clear()
        self._menu.addAction("Add a Word List or Text…", self.add_list)
        for path in (paths := self._lists()):
            text = f"Remove {self.workbench.short_name(path)}".replace("&", "&&")
            self._menu.addAction(text, partial(self._set_lists, [each for each in paths if each != path]))


def _baseline(changes: Changes) -> str:
    if changes.pinned:
        return f"since the baseline pinned {changes.pinned:%Y-%m-%d %H:%M}"
    return "by switching rules off" if changes.by_switches else "since the last save"


def _source(source: SourceChanges, words: str) -> Row | None:
    words = "" if words in source.name.casefold() else words
    found = [change for change in source.listed if not words or _holds(change, words)]
    if words and not found:
        return None
    counts = f"{source.lost:,} lost, {source.gained:,} gained; {source.changed:,} of {source.inputs:,} inputs"
    shown = f" (the first {len(source.listed):,} are listed)" * (len(source.listed) < source.changed)
    children = Rows(len(found), lambda at: _change(found[at]))
    return Row(source.name, (source.name, counts + shown), "file-outline", children=children, unfolded=True)


def _holds(change: Change, words: str) -> bool:
    texts = (change.asked.text, *(wording(Result(*form)) for form in (*change.lost, *change.gained)))
    return any(words in text.casefold() for text in texts)


def _change(change: Change) -> Row:
    mode, text, stage = change.asked
    lost, gained = ([Result(*form) for form in forms] for forms in (change.lost, change.gained))

    def form_row(at: int) -> Row:
        is_lost = at < len(lost)
        result, rivals = (lost[at], gained) if is_lost else (gained[at - len(lost)], lost)
        tone: Tone = "error" if is_lost else "success"
        return Row(
            result,
            (wording(result), "lost" if is_lost else "gained"),
            "minus-circle-outline" if is_lost else "plus-circle-outline",
            tone,
            is_form=True,
            marks=against_nearest(wording(result), [wording(rival) for rival in rivals]),
            query=Query(text, mode, result.form, result.gloss, stage),
            panel="Trace",
        )

    parts = [f"{verb} {listed(forms)}" for verb, forms in (("lost", lost), ("gained", gained)) if forms]
    parts += ["the results were cut short"] * change.cut_short
    cells = (text, "; ".join(parts), DIRECTIONS[mode] + f", stage {stage} alone" * bool(stage))
    forms = Rows(len(lost) + len(gained), form_row)
    return Row(
        change.asked,
        cells,
        children=forms,
        unfolded=True,
        is_form=True,
        query=form_row(0).query,
        panel="Trace",
    )
