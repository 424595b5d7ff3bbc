"""The dialog that edits a project's stages and targets, and writes them in its lexide.toml."""

import copy
import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from lexide.editors.project_file_editing import apply_and_save, project_file_place, project_file_text
from lexide.editors.stored_file import SaveError, save_file
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import GrammarError, Span, counted, quote
from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.project.project_editing import Contents, project_text
from lexide.engine.project.settings import PROJECT_FILE
from lexide.engine.project.target_outline import WrittenStages, write_out_stages
from lexide.engine.worker.calls import PROGRESS, TARGETS
from lexide.window.build_project_form import CHANNEL, BuildProjectForm
from lexide.window.listed_project_form import ListedProjectForm
from lexide.window.project_draft import DEFAULT_KEYS
from lexide.window.stage_comparison import difference_from_build
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import plain_label, set_label, wrapped_label
from lexide.workbench.layouts import column_layout, hbox, vbox
from lexide.workbench.message_boxes import CANCEL, DialogButton, ask
from lexide.workbench.widgets import line_input, plain_tooltip, primary_button, push_button, set_up_dialog

_LISTED = "Saving changes {file}, and keeps its comments."
_FOUND = "Lexide has worked out these stages from the files in {folder}. Check them, and change what is wrong."
_NOT_FOUND = "Lexide recognised no grammar files in {folder}. Add a stage, and choose its files."
_BUILD = "This project follows {build}. To change a target's stages, edit that file."
_BY_HAND = (
    "These are the stages of the targets in use, without the build's options and text commands. Saving first compares "
    "their words with the build's. After that, the project no longer follows its build."
)
_SAVE_ANYWAY = DialogButton("Save Anyway", QMessageBox.ButtonRole.DestructiveRole)
_MAX_NAMED = 3


class ProjectDialog(FormDialog):
    """Only Save writes anything."""

    help_topic = "window.md#setting-up-a-project"

    folder_set_up = Signal(Path)
    """A source file that was open by itself now has a project file, in this folder."""

    def __init__(self, workbench: Workbench, project: Path, contents: Contents, parent: QWidget) -> None:
        super().__init__(parent)
        set_up_dialog(self, "Set Up Project")
        self._workbench = workbench
        self._folder = project if project.is_dir() else project.parent
        self._file = project_file_place(workbench)
        self._introduction = wrapped_label("Introduction")
        self._name = line_input("Project name", contents.get("name", ""), self._folder.name)
        self._notice = wrapped_label("Project notice", tone="muted")
        self._by_hand = push_button("Write the Stages by Hand", self._ask_for_stages)
        self._save = primary_button(f"Save {PROJECT_FILE}", self._save_file)
        holder = QWidget(accessibleName="Project form")
        self._form_layout = column_layout(holder)
        naming = hbox(plain_label("Name label", "Name"), self._name, spacing=8)
        cancel = push_button("Cancel", self.reject)
        buttons = hbox(self._by_hand, self._notice, cancel, self._save, stretching=self._notice, spacing=8)
        parts = self._introduction, naming, holder, buttons
        vbox(*parts, owner=self, stretching=holder, margins=(16, 16, 16, 14), spacing=10)
        self.resize(860, 580)
        self.finished.connect(lambda: workbench.engine.cancel(CHANNEL.name))
        self._follows_build = "build" in contents
        self._form = self._new_form(contents)
        self._opened_with = self._contents()
        self._check()

    @property
    def has_draft(self) -> bool:
        return self._contents() != self._opened_with

    def _contents(self) -> Contents:
        name = self._name.text().strip()
        others = {key: value for key, value in self._form.contents().items() if key != "name"}
        return copy.deepcopy({"name": name, **others} if name else others)

    def _new_form(self, contents: Contents) -> BuildProjectForm | ListedProjectForm:
        form: BuildProjectForm | ListedProjectForm
        if "build" in contents:
            form, introduction = BuildProjectForm(contents, self._workbench), _BUILD
            form.line_chosen.connect(self._go_to)
        else:
            form = ListedProjectForm(contents, self._folder, self._workbench.theme)
            is_written = self._file is not None and self._file.exists()
            introduction = _NOT_FOUND if not contents.get("stage") else _LISTED if is_written else _FOUND
        names = {"file": PROJECT_FILE, "folder": self._folder.name, "build": contents.get("build")}
        self._introduction.setText(introduction.format_map(names))
        self._by_hand.setVisible("build" in contents)
        form.changed.connect(self._check)
        self._form_layout.addWidget(form)
        return form

    def _go_to(self, span: Span) -> None:
        if self.close():
            self._workbench.open(span)

    def _ask_for_stages(self) -> None:
        engine = self._workbench.engine
        if engine.report is None:
            set_label(self._notice, "The build is still being read. Try again in a moment.", "warning")
            return
        request = engine.connection.call(CHANNEL, write_out_stages, TARGETS, engine.report, PROGRESS)
        request.then(self._edit_stages, lambda _: self._edit_stages(WrittenStages({})))

    def _edit_stages(self, written: WrittenStages) -> None:
        settings = {key: value for key, value in self._form.contents().items() if key not in ("build", *DEFAULT_KEYS)}
        self._form.hide()
        self._form.deleteLater()
        self._form = self._new_form(settings | written.contents)
        names = ", ".join(written.left_out[:_MAX_NAMED]) + (" and others" if written.left_out[_MAX_NAMED:] else "")
        loss = f" Left out, since the build makes or inverts them: {counted(len(written.left_out), 'step')} ({names})."
        failed = [f" {quote(name)} cannot be made, so stages of it may be missing." for name in written.failed_targets]
        set_label(self._introduction, "".join([_BY_HAND, loss if written.left_out else "", *failed]), "warning")
        self._introduction.setToolTip(plain_tooltip("\n".join(written.left_out)))
        self._check()

    def _check(self) -> None:
        problem = self._form.problem()
        set_label(self._notice, problem, "muted")
        self._save.setEnabled(not problem)

    def _save_file(self) -> None:
        contents, engine = self._contents(), self._workbench.engine
        if not self._follows_build or "build" in contents or not (engine.report and engine.report.targets.every):
            self._write(contents)
            return
        file = self._folder / PROJECT_FILE
        buffers = self._workbench.unsaved_texts() | {file: project_text(contents)}
        set_label(self._notice, "Comparing with the build…", "muted")
        self._form.setEnabled(False)
        request = engine.connection.call(CHANNEL, difference_from_build, TARGETS, file, buffers, PROGRESS)
        request.then(partial(self._confirm, contents), lambda failure: self._confirm(contents, failure.message))

    def _confirm(self, contents: Contents, difference: str) -> None:
        self._form.setEnabled(True)
        self._check()
        if not difference or ask(self, "Set Up Project", difference, (CANCEL, _SAVE_ANYWAY)) is _SAVE_ANYWAY:
            self._write(contents)

    def _write(self, contents: Contents) -> None:
        try:
            if self._file and self._file.exists():
                self._change(self._file, contents)
            else:
                self._create(contents)
        except (SaveError, GrammarError, ValueError) as error:
            set_label(self._notice, f"{PROJECT_FILE} was not saved. {error}", "error")
            return
        self.accept()
        if self._file is None:
            self.folder_set_up.emit(self._folder)
        else:
            self._workbench.engine.compile_now()

    def _change(self, file: Path, contents: Contents) -> None:
        before = project_file_text(self._workbench, file)
        edits = EditSet("Set up the project", edits_between(file, before, project_text(contents, before)))
        if not apply_and_save(self._workbench, edits):
            document = self._workbench.documents.find(file)
            raise (document and document.save_error) or SaveError("It cannot be edited.")

    def _create(self, contents: Contents) -> None:
        if os.path.lexists(self._folder / PROJECT_FILE):  # a broken link would lead the text elsewhere
            raise SaveError("The folder already has one.")
        save_file(self._folder / PROJECT_FILE, project_text(contents).encode(errors="replace"))
