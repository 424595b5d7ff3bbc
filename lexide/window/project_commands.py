"""Opening and closing projects, and bringing back the files that were open in each.

The dialogs are imported when they are wanted, since the window starts without them.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog

from lexide.editors.editor_area import EditorArea
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span, errors_in
from lexide.engine.base.sources import absolute
from lexide.engine.model.network_signatures import network_tool_of_file
from lexide.engine.project.reports import CompileReport
from lexide.engine.project.settings import PROJECT_FILE
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.project.file_tree import file_tree
from lexide.window.examples import ExampleProject, ensure_user_copy
from lexide.window.file_commands import FileCommands, name_filters
from lexide.workbench import message_boxes
from lexide.workbench.form_dialog import forms_with_drafts
from lexide.workbench.project_preview import project_file_of
from lexide.workbench.settings import project_key
from lexide.workbench.timers import TimeSlicer
from lexide.workbench.worker_connection import Channel

if TYPE_CHECKING:
    from lexide.engine.project.project_editing import Contents
    from lexide.window.project_place import ProjectPlace

_READING_SECONDS = 30
_OPEN_FILES = "open-files"
_PAUSE_MILLISECONDS = 10  # between files, for drawing and for input


class ProjectCommands(QObject):
    created = Signal(Path, list)
    """Passes on `NewProjectDialog.created`, once the project is being opened."""

    def __init__(self, workbench: Workbench, area: EditorArea, files: FileCommands) -> None:
        super().__init__(area)
        self._workbench = workbench
        self._engine = workbench.engine
        self._area = area
        self._files = files
        self._needs_first_file = False
        self._reopening = TimeSlicer(self, _PAUSE_MILLISECONDS)
        self._engine.reported.connect(self._show_first_file)

    def create(self) -> None:
        from lexide.window.new_project_dialog import NewProjectDialog

        dialog = NewProjectDialog(self._area.window())
        dialog.created.connect(lambda folder, _: self.open(folder))
        dialog.created.connect(self.created)
        dialog.paradigms_chosen.connect(lambda: self.create_from_paradigms(dialog.place))
        dialog.open()

    def create_from_paradigms(self, typed: ProjectPlace | None = None) -> None:
        """`typed` has the name and the place, if the user has given them already."""
        from lexide.window.paradigms_dialog import ParadigmsDialog

        dialog = ParadigmsDialog(self._workbench, self._area.window())
        if typed:
            dialog.place.name_field.setText(typed.name)
            dialog.place.location_field.setText(typed.location_field.text())
        dialog.created.connect(self._open_learnt)
        dialog.open()

    def _open_learnt(self, folder: Path) -> None:
        self.open(folder)
        if self._engine.project == folder:
            self._engine.reported.connect(self._show_paradigm, Qt.ConnectionType.SingleShotConnection)

    def _show_paradigm(self) -> None:
        from lexide.engine.services.testing.report import RunScope

        self._workbench.raise_panel("Tests", RunScope.TESTS)
        self._workbench.raise_panel("Paradigm")

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._area, "Open Project Folder", self._files.dialog_folder()):
            self.open(Path(name))

    def choose_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self._area, "Open File", self._files.dialog_folder(), name_filters())
        for name in names:
            self.open_any(Path(name))

    def open_any(self, path: Path) -> None:
        """Opens a file in a tab if a project is open, and anything else as a project."""
        if self._engine.project and path.is_file() and path.name != PROJECT_FILE:
            self.finish_opening()
            self._files.show(absolute(path))
        else:
            self.open(path)

    def open(self, path: Path) -> None:
        """Opens a folder, a project file or one source file. Nothing is written."""
        path = absolute(path)
        if not os.access(path, os.R_OK):
            reason = "it cannot be read" if os.access(path, os.F_OK) else "it is not there"
            message_boxes.show_notice(self._area, "Open Project", f"{path} was not opened, as {reason}.")
        else:
            self.switch_to(path.parent if path.name == PROJECT_FILE else path)

    def open_example(self, example: ExampleProject) -> None:
        try:
            copy = ensure_user_copy(example)
        except OSError as error:
            text = f"The example could not be copied to {error.filename}: {error.strerror}."
            message_boxes.show_notice(self._area, "Open Example", text)
        else:
            self.open(copy)
            self._workbench.show_message(f"This is your own copy of the example, in {copy}.", "muted")

    def edit_project_file(self) -> None:
        """Opens the project file, or offers to write one."""
        if project := self._engine.project:
            if path := project_file_of(project):
                self._files.show(path)
            else:
                self.set_up()

    def set_up(self) -> None:
        """Opens the dialog of stages and targets."""
        from lexide.window.project_draft import editable_contents

        if project := self._engine.project:
            channel, texts = Channel("set up", time_limit=_READING_SECONDS), self._workbench.unsaved_texts()
            request = self._workbench.job_worker("files").call(channel, editable_contents, project, texts)
            request.then(lambda contents: self._open_dialog(project, contents), self._show_fault)
            self._workbench.watch_progress(request, f"Looking through {project.name}")

    def close(self) -> None:
        self.switch_to(None)

    def confirm_close(self) -> bool:
        """Asks about drafts and unsaved changes, and notes the open files. False if the user would rather stay."""
        self.finish_opening()
        forms = forms_with_drafts(self._area.window())
        if not all(form.may_discard() for form in forms):
            return False
        if not self._files.confirm_unsaved_changes(self._workbench.documents):
            return False
        for form in forms:
            form.discard()
        if project := self._engine.project:
            paths = [page.source_document.path for page in self._area.pages()]
            current = [self._area.page.source_document.path] if self._area.page else []
            self._workbench.settings.set_paths(project_key(_OPEN_FILES, project), paths + current)
        return True

    def _open_dialog(self, project: Path, contents: Contents) -> None:
        from lexide.window.project_dialog import ProjectDialog

        if project == self._engine.project:
            dialog = ProjectDialog(self._workbench, project, contents, self._area.window())
            dialog.folder_set_up.connect(self.switch_to)
            dialog.open()

    def _show_fault(self, failure: WorkerFailure) -> None:
        if found := next(iter(failure.diagnostics), None):
            self._files.show(found.span)
        self._workbench.show_message(f"Fix this first. {found.message}" if found else failure.message, "error")

    def switch_to(self, project: Path | None) -> None:
        """Opens a project as `open` does, but takes the path as it is."""
        if project == self._engine.project:
            self._engine.compile_now()
            return
        if not self.confirm_close():
            return
        for page in list(self._area.pages()):
            self._area.remove(page)
        if project:
            self._workbench.settings.add_recent_project(project)
        self._engine.open(project, self._workbench.settings.chosen_target(project) if project else "")
        self._needs_first_file = False
        if project:
            self._reopening.start(self._reopen_files(project))

    def finish_opening(self) -> None:
        """Opens at once the files that are still waiting for their turn."""
        self._reopening.finish()

    def _reopen_files(self, project: Path) -> Iterator[None]:
        """Opens the files of the last session, one in each step, so that the window never pauses long."""
        paths = [*self._workbench.settings.get_paths(project_key(_OPEN_FILES, project)), project]
        for path in filter(os.path.isfile, paths):
            if not network_tool_of_file(path):  # a binary network has no text to show
                self._files.show(path)
                yield
        self._needs_first_file = self._area.page is None
        if report := self._engine.report or self._engine.project_report:
            self._show_first_file(report)

    def _show_first_file(self, report: CompileReport) -> None:
        if self._needs_first_file and self._area.page is None:
            errors = [each.span for each in errors_in(report.diagnostics)]
            sources = [
                Span(path) for group in file_tree(report) for path in group.paths() if not network_tool_of_file(path)
            ]
            settings = [Span(report.project_file)] if report.project_file and self._engine.report else []
            if span := next((span for span in (*errors, *sources, *settings) if span.path.is_file()), None):
                focused = self._area.window().focusWidget()
                self._files.show(span)
                if focused and focused.isVisible() and focused.inherits("QLineEdit"):
                    focused.setFocus()  # the user has not waited, and is typing a word
        self._needs_first_file &= self._area.page is None and self._engine.report is None
