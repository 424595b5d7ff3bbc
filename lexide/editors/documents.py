"""The open files, kept in step with the disk and with the compiler."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from lexide.editors.document import Document
from lexide.editors.file_watcher import FileWatcher
from lexide.engine.base.read_access import consent_file
from lexide.engine.base.sources import SourceFile, absolute
from lexide.engine.base.text import ProjectEncoding, encoding_of
from lexide.engine.project.reports import CompileReport
from lexide.workbench.engine_client import EngineClient
from lexide.workbench.languages import BUILD, TOML, guess_language, language_of_kind
from lexide.workbench.theme import Theme
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import connect_all
from lexide.workbench.worker_connection import LinesByPath

_PREPARE_MILLISECONDS = 200  # after a file is shown or saved, and before anyone can have typed in it


class OpenDocuments(QObject):
    """At most one `Document` for each path. `current` is the one in the active editor."""

    current_changed = Signal()
    current_edited = Signal()
    edited = Signal(Document)
    state_changed = Signal()
    """A document was opened or closed, or its `state_changed` was emitted."""

    def __init__(self, engine: EngineClient, theme: Theme, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._engine = engine
        self._theme = theme
        self._open: list[Document] = []
        self._source_files: dict[Path, SourceFile] = {}
        self._encoding: ProjectEncoding = None
        self._project_paths: set[Path] = set()
        self.current: Document | None = None
        self.watcher = FileWatcher(self)
        self._prepare_timer = single_shot_timer(self, self._prepare_for_edit, _PREPARE_MILLISECONDS)
        connect_all(lambda: self._prepare_timer.start(), self.current_changed, self.state_changed)
        self.watcher.changed.connect(self._follow_disk)
        engine.unsaved_lines = self._unsaved_lines
        engine.previewed.connect(self._follow_report)
        engine.reported.connect(self._follow_report)
        engine.project_changed.connect(self._forget_project)

    def __iter__(self) -> Iterator[Document]:
        return iter(list(self._open))

    def unsaved(self) -> list[Document]:
        return [document for document in self._open if document.unsaved]

    @property
    def is_edit_in_progress(self) -> bool:
        """Whether a long edit is half made in some buffer."""
        return any(document.buffer.busy and not document.buffer.loading for document in self._open)

    def find(self, path: Path) -> Document | None:
        return next((document for document in self._open if document.path == path), None)

    def open(self, path: Path) -> Document:
        """Returns the document for a file, which is read if it is not open yet. Raises `GrammarError`."""
        path = absolute(path)
        if document := self.find(path):
            return document
        document = Document(path, self.encoding_of(path), self._theme, self)
        document.buffer.edited.connect(lambda: self._follow_edit(document))
        document.state_changed.connect(self.state_changed)
        self._open.append(document)
        self._apply_report_to(document)
        self._watch()
        self.state_changed.emit()
        return document

    def close(self, document: Document) -> None:
        """Closes a document, and drops any unsaved changes."""
        self._open.remove(document)
        if document.unsaved:
            self._engine.compile_soon()
        document.deleteLater()
        self._watch()
        self.state_changed.emit()

    def save(self, document: Document, path: Path | None = None) -> bool:
        renamed = path not in (None, document.path)
        self._engine.remember_saved_text(document.path, document.stored.text)
        if not document.save(path):
            return False
        self._watch()
        self.watcher.acknowledge_change(document.path)
        if renamed:
            self._apply_report_to(document)
        else:
            self.watcher.acknowledge_change(document.path.parent)
        if renamed or (self._engine.report and not self._engine.report.ok):
            self._engine.compile_soon()  # the file may have been missing
        self._engine.store_for_reopening()
        return True

    def set_current(self, document: Document | None) -> None:
        if document is not self.current:
            self.current = document
            self.current_changed.emit()

    def _unsaved_lines(self) -> LinesByPath:
        return {document.path: document.buffer.snapshot() for document in self.unsaved()}

    def _prepare_for_edit(self) -> None:
        if (document := self.current) and not (document.unsaved or document.buffer.busy):
            self._engine.connection.prepare_buffer(document.path, document.buffer.snapshot())

    def encoding_of(self, path: Path) -> str | None:
        return None if path.suffix.lower() in TOML.extensions else encoding_of(path, self._encoding)

    def _follow_edit(self, document: Document) -> None:
        self._engine.compile_soon()
        self.edited.emit(document)
        if document is self.current:
            self.current_edited.emit()

    def _apply_report_to(self, document: Document) -> None:
        """Gives a document the language, encoding and diagnostics that the compiler has found for its file."""
        known, before = self._source_files.get(document.path), document.token_cache.language
        language = language_of_kind(known.kind) if known else guess_language(document.path)
        document.token_cache.set_language(language, known.comment if known else language.comment)
        document.set_encoding(self.encoding_of(document.path))
        if report := self._engine.report:
            document.marks.show(each for each in report.diagnostics if each.span.path == document.path)
        if document is self.current and language is not before:
            self.current_changed.emit()

    def _follow_report(self, report: CompileReport) -> None:
        files = [*(file for stage in report.stages for file in stage.files), *report.test_files]
        self._source_files.update((file.path, file) for file in files)
        self._source_files.update((path, SourceFile(path, BUILD.kind, BUILD.comment)) for path in report.build_files)
        if report.stages or report.encoding:  # a broken project file says nothing of the encoding
            self._encoding = report.encoding
        paths = {*self._source_files, *report.read_files, *(each.span.path for each in report.diagnostics)}
        paths.update([report.project_file] if report.project_file else [])
        folders = {path.parent for path in paths if path != report.folder}
        self._project_paths = {*paths, *folders, *report.watched_paths, report.folder, consent_file()}
        self._watch()
        for document in self:
            self._apply_report_to(document)

    def _forget_project(self) -> None:
        self._source_files, self._encoding, self._project_paths = {}, None, set()
        self._watch()

    def _watch(self) -> None:
        self.watcher.watch({*self._project_paths, *(document.path for document in self._open)})

    def _follow_disk(self, paths: list[Path]) -> None:
        for document in self:
            if document.path in paths:
                self._engine.remember_saved_text(document.path, document.stored.text)
                document.check_disk()
        if consent_file() in paths:
            self._engine.follow_consent()
        elif self._project_paths.intersection(paths):
            self._engine.compile_soon()
