"""What a panel is given: its way to the grammar, the editor, the menus and the other panels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox, QWidget

from lexide.editors.documents import OpenDocuments
from lexide.editors.edit_set_applier import EditRefusedError, EditSetApplier
from lexide.editors.index_worker import IndexWorker
from lexide.editors.outline_updater import OutlineUpdater
from lexide.engine.base.diagnostics import GrammarError, Span, short_path
from lexide.engine.base.disk_probes import is_file
from lexide.engine.base.edits import EditSet
from lexide.engine.base.limits import Limits
from lexide.engine.base.read_access import is_inside, real_path
from lexide.engine.frontend.output_files import ProtectedFiles
from lexide.engine.model.cases import Mode
from lexide.engine.project.settings import folder_of
from lexide.engine.services.trace.rule_switches import DisabledRules
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.jobs import protected_files
from lexide.engine.worker.messages import WorkerFailure
from lexide.workbench.engine_client import EngineClient
from lexide.workbench.message_boxes import CANCEL, DialogButton, ask, show_notice
from lexide.workbench.rule_switches import RuleSwitches
from lexide.workbench.settings import UserSettings
from lexide.workbench.shortcuts import key_sequences
from lexide.workbench.theme import Theme, Tone
from lexide.workbench.worker_connection import WorkerConnection, WorkerRequest

if TYPE_CHECKING:
    from lexide.workbench.repair_search import RepairSearch
    from lexide.workbench.trial_client import TrialClient

_CHANGE = DialogButton("Change Them", QMessageBox.ButtonRole.AcceptRole)
_MOST_NAMED = 15


class MenuName(Enum):
    """A group of commands, with the title of its menu. Menus and their groups come in this order."""

    FILE = "&File", "open"
    SAVE = "&File", "save"
    EXPORT = "&File", "export"
    CLOSE = "&File", "close"
    UNDO = "&Edit", "undo"
    CLIPBOARD = "&Edit", "clipboard"
    FIND = "&Edit", "find"
    EDIT = "&Edit", "source"
    LETTERS = "&Edit", "letters"
    LAYOUTS = "&View", "layouts"
    PANELS = "&View", "panels"
    APPEARANCE = "&View", "appearance"
    SPLIT = "&View", "split"
    FOLD = "&View", "fold"
    GO = "G&o", "anywhere"
    NAMES = "G&o", "names"
    PROBLEMS = "G&o", "problems"
    FILES = "G&o", "files"
    WRITE = "&Write", "words"
    TEMPLATES = "&Write", "templates and tables"
    RULES = "&Write", "rules"
    DEBUG = "&Debug", "word"
    STEP = "&Debug", "step"
    TEST = "&Test", "run"
    TEXT = "Te&xt", "text"
    GRAMMAR = "&Grammar", "compile"
    PROJECT = "&Grammar", "project"
    HELP = "&Help", "help"

    @property
    def title(self) -> str:
        return self.value[0]


class Raising(Enum):
    """Why a panel comes to the front, if it does."""

    NONE = auto()
    COMMAND = auto()
    LINK = auto()


@dataclass(frozen=True, slots=True)
class WordQuery:
    """The current word, which the panels share. `form` and `gloss` name one of its results.

    That need not be a result that the grammar gives: a failing test names the one that it misses.
    `stage` counts from 1 the `[[stage]]` to run alone, and is 0 for the whole grammar.
    `derivation_index` picks one of the result's derivations, or one of the causes if it has none.
    `target` answers this one query in place of the target in use, as for a test that is meant for it.
    """

    text: str = ""
    mode: Mode = Mode.ANALYZE
    form: str | None = None
    gloss: str | None = None
    stage: int = 0
    derivation_index: int = 0
    target: str = ""


@dataclass(frozen=True, slots=True)
class NewWordRequest:
    """Handed to the Lexicon panel, it opens Add Word with these filled in."""

    lemma: str
    forms: tuple[str, ...] = ()


class Workbench(QObject):
    """The one object that panels know. They know neither the window nor each other.

    `engine` answers questions about the grammar, `theme` has the colours, icons and the user's font,
    `documents` has the open files, and `settings` keeps a panel's options between runs.
    `switches` answers as `engine` does, but without the rules that the user has switched off.
    `repairs` is the search for repairs of the shared word.
    """

    query_changed = Signal(WordQuery)
    cursor_moved = Signal(Span)
    """The editor's cursor is on another line, or in another file."""

    # For the window, which carries out the methods below.
    open_requested = Signal(Span)
    file_requested = Signal(Path)
    panel_requested = Signal(str, object, Raising)
    enlarging_requested = Signal()
    help_requested = Signal(str)
    action_added = Signal(MenuName, QAction, bool)
    message_shown = Signal(str, str)
    tests_counted = Signal(int, int, DisabledRules, int)
    progress_watched = Signal(object, str)
    failure_reported = Signal(WorkerFailure)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings = UserSettings()
        self.theme = Theme(self.settings, self)
        self.engine = EngineClient(dict, self)
        self.engine.connection.failure_reported.connect(self.failure_reported)
        self.engine.project_changed.connect(lambda: self.set_query(WordQuery()))
        self.engine.target_changed.connect(self._follow_target)
        self.switches = RuleSwitches(self.engine, self)
        self.documents = OpenDocuments(self.engine, self.theme, self)
        self.edit_applier = EditSetApplier(self.documents, self.display_path, self)
        self.edit_applier.file_skipped.connect(lambda text: self.show_message(text, "warning"))
        self.engine.is_edit_in_progress = lambda: self.edit_applier.busy
        self.outlines = OutlineUpdater(self.documents, self.engine, self.index_worker, self)
        self._index_workers: dict[str, IndexWorker] = {}
        self.query = WordQuery()
        self._job_workers: dict[str, WorkerConnection] = {}

    @cached_property
    def repairs(self) -> RepairSearch:
        from lexide.workbench.repair_search import RepairSearch  # not needed for the first frame

        search = RepairSearch(self.trial_worker("repairs"))
        self._ask_for_repairs(search)
        return search

    def set_query(self, query: WordQuery) -> None:
        """Sets the shared word, mode and result. `query_changed` is emitted only if they differ."""
        if query != self.query:
            self.query = query
            if "repairs" in vars(self):
                self._ask_for_repairs(self.repairs)
            self.query_changed.emit(query)

    @property
    def switched_off_for_query(self) -> DisabledRules:
        """The rules and stages that are left out when the shared word is looked up."""
        return DisabledRules(self.switches.off.switches, self.query.stage)

    def open(self, span: Span) -> None:
        """Shows a place in the editor, and moves the focus there."""
        self.open_requested.emit(span)

    def open_file(self, path: Path) -> None:
        """Shows a file in the editor, with its cursor where it was."""
        self.file_requested.emit(path)

    def apply_edits(self, edit_set: EditSet, *, show: bool = True) -> bool:
        """Makes all the edits in the editor as one undoable step, or none, and says whether it did.

        Nothing is saved. If a text has changed since the edits were worked out, the status bar says so.
        Each file gets a tab; `show` also takes the cursor and the focus to the first edit.
        """
        if not self._confirm_edits_outside(edit_set):
            return False
        try:
            first = self.edit_applier.apply(edit_set)
        except EditRefusedError as error:
            self.show_message(str(error), "error")
            return False
        if show and first:
            self.open(first)
        return True

    def undo_edits(self) -> bool:
        """Takes back the last `apply_edits`, unless one of its files has been edited since."""
        return self.edit_applier.undo_last()

    def raise_panel(self, title: str, subject: object = None) -> None:
        """Brings a panel to the front, and hands any subject to its `present`."""
        self.panel_requested.emit(title, subject, Raising.COMMAND)

    def follow_link(self, title: str, subject: object = None) -> None:
        """As `raise_panel`, for a link in another panel, which stays in sight."""
        self.panel_requested.emit(title, subject, Raising.LINK)

    def show_query(self, query: WordQuery, panel: str = "Trace") -> None:
        self.set_query(query)
        self.follow_link(panel)

    def send_to_panel(self, title: str, subject: object) -> None:
        """Hands a subject to a panel's `present`, and leaves the panel where it is."""
        self.panel_requested.emit(title, subject, Raising.NONE)

    def show_repairs(self, query: WordQuery, *, is_wanted: bool) -> None:
        """Offers edits that give the query's result, or that take it away. An unwanted result must be named."""
        self.set_query(query)
        self.repairs.set_wanted(is_wanted)
        self.follow_link("Repairs")

    def show_help(self, topic: str) -> None:
        """Opens the manual at a link such as `testing.md#known-failures`, or at a `problem_topic`."""
        self.help_requested.emit(topic)

    def toggle_enlarged(self) -> None:
        """Gives the panel that has the focus most of the window, or takes it back."""
        self.enlarging_requested.emit()

    def add_action(
        self,
        menu: MenuName,
        text: str,
        slot: Callable[[], object],
        *,
        shortcut: str | QKeySequence.StandardKey = "",
        icon: str = "",
        toolbar: bool = False,
    ) -> QAction:
        """Adds a command to the end of a group in a menu. `icon` is a name for `Theme.icon`."""
        action = QAction(text, self.parent() or self)
        action.triggered.connect(lambda: slot())
        if isinstance(shortcut, QKeySequence.StandardKey):
            action.setShortcuts(shortcut)
        elif shortcut:
            action.setShortcuts(key_sequences(shortcut))
        if keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
            action.setToolTip(f"{action.iconText()} ({keys})")
        if icon:
            action.setIcon(self.theme.icon(icon))
        self.action_added.emit(menu, action, toolbar)
        return action

    def show_message(self, text: str, tone: Tone = "text") -> None:
        """Shows a line of plain text in the status bar for a while."""
        self.message_shown.emit(text, tone)

    def watch_progress(self, request: WorkerRequest[Any], title: str) -> None:
        """Shows a request's progress in the status bar, with a button that cancels it."""
        self.progress_watched.emit(request, title)

    def show_test_count(self, passed: int, total: int, off: DisabledRules, new_failures: int) -> None:
        """Fills the status bar's slot for tests. A total of 0 empties it."""
        self.tests_counted.emit(passed, total, off, new_failures)

    def unsaved_texts(self) -> dict[Path, str]:
        """Returns the editor's text for each file that differs from the disk, for a `Sources` in a worker."""
        return {document.path: document.text() for document in self.documents.unsaved()}

    def own_files(self) -> ProtectedFiles:
        """Returns the project's own files, as far as the targets in use show them."""
        reports = [report for report in (self.engine.project_report, self.engine.good_report) if report]
        paths = {each for report in reports for each in report.own_files}
        return ProtectedFiles(paths, reports[0].folder if reports else None)

    def write_file(self, path: Path, write: Callable[[ProtectedFiles], object]) -> None:
        """Calls `write` with the project's own files, and shows why if it raises `GrammarError`.

        If a file would be replaced that a target which is not in use might read, the worker is asked first.
        """
        known = self.own_files()

        def attempt(protected: ProtectedFiles) -> None:
            try:
                write(protected)
            except GrammarError as fault:
                show_notice(self._window, "Not Saved", fault.diagnostics[0].message)

        if (good := self.engine.good_report) and len(good.targets.every) > 1 and is_file(path):
            request = self.engine.call("", protected_files, path, PROGRESS)
            request.then(lambda found: attempt(known.plus(found.paths)))
            self.watch_progress(request, f"Saving {path.name}")
        else:
            attempt(known)

    @property
    def _window(self) -> QWidget | None:
        return window if isinstance(window := self.parent(), QWidget) else None

    def display_path(self, path: Path) -> str:
        """Returns a path as it is shown to the user: relative to the project's folder, if it is in or beside that."""
        report = self.engine.project_report
        if report and not path.is_relative_to(report.folder) and path.is_relative_to(report.folder.parent):
            return str(".." / path.relative_to(report.folder.parent))
        return str(short_path(path, report.folder if report else None))

    def display_line(self, span: Span) -> str:
        return f"{self.display_path(span.path)}:{span.line}"

    def job_worker(self, name: str) -> WorkerConnection:
        """Returns the worker of that name, for calls that need no grammar. Its process starts with the first call."""
        if name not in self._job_workers:
            worker = self._job_workers[name] = WorkerConnection(self, self._memory_megabytes)
            worker.failure_reported.connect(self.failure_reported)
        return self._job_workers[name]

    def trial_worker(self, name: str) -> TrialClient:
        """Returns a client of the worker of that name, for trying edits on a copy of the project."""
        from lexide.workbench.trial_client import TrialClient

        return TrialClient(self.job_worker(name), self.engine, self.unsaved_texts)

    def index_worker(self, name: str = "names") -> IndexWorker:
        """Returns a worker for questions about the project's texts and names, such as where one is defined."""
        if name not in self._index_workers:
            self._index_workers[name] = IndexWorker(self.job_worker(name), self.engine, self.documents)
        return self._index_workers[name]

    @property
    def idle(self) -> bool:
        """Whether no worker has anything left to do."""
        workers = self._job_workers.values()
        return self.engine.idle and not self.edit_applier.busy and not any(worker.busy for worker in workers)

    def close(self) -> None:
        self.engine.close()
        for worker in self._job_workers.values():
            worker.close()
        self.settings.flush()

    def _ask_for_repairs(self, search: RepairSearch) -> None:
        from lexide.engine.services.trace.tracer import TraceRequest

        query, stage = self.query, DisabledRules(only_stage=self.query.stage)
        search.set_question(TraceRequest(query.mode, query.text, query.form, query.gloss, 0, stage, query.target))

    def _confirm_edits_outside(self, edit_set: EditSet) -> bool:
        """Asks before a change to files outside the project's folder, unless it is just the one being edited."""
        if (project := self.engine.project) is None:
            return True
        current, folder = self.documents.current, folder_of(project)
        others = (path for path in edit_set.by_file() if not (current and path == current.path))
        if not (outside := [str(real_path(path)) for path in others if not is_inside(path, folder)]):
            return True
        more = [f"and {len(outside) - _MOST_NAMED} more"] if outside[_MOST_NAMED:] else []
        text = "\n".join(["This changes files outside the project's folder:", "", *outside[:_MOST_NAMED], *more])
        return ask(self._window, edit_set.title, text, (CANCEL, _CHANGE)) is _CHANGE

    def _follow_target(self) -> None:
        """Remembers the choice. The word stays, but its result and its stage were those of the other target."""
        if self.engine.project:
            self.settings.set_chosen_target(self.engine.project, self.engine.target)
        self.set_query(WordQuery(self.query.text, self.query.mode))

    def _memory_megabytes(self) -> int:
        return (self.engine.project_report.limits if self.engine.project_report else Limits()).memory_megabytes
