"""The dialog that exports the grammar as one network. The work is done in a worker of its own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QFormLayout, QProgressBar, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Diagnostic, format_position
from lexide.engine.base.progress import Status
from lexide.engine.model.cases import Mode
from lexide.engine.model.losses import Loss, consent_hint
from lexide.engine.model.targets import TargetNames
from lexide.engine.services.export.options import (
    EXPORT_FORMATS,
    ExportDirection,
    ExportFormat,
    ExportReport,
    ExportRequest,
    FlagHandling,
    UpperSide,
)
from lexide.engine.worker import jobs
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.window.target_box import target_box
from lexide.workbench import message_boxes
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import set_label, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, control_row, hbox, vbox
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import (
    abbreviate_home,
    line_input,
    primary_button,
    push_button,
    set_up_dialog,
    with_accessible_name,
)
from lexide.workbench.worker_connection import WorkerRequest

_DIRECTIONS = {
    ExportDirection.ANALYSER: "Analyser: surface forms on the input side",
    ExportDirection.GENERATOR: "Generator: analyses on the input (upper) side",
}
_UPPER_SIDES = {UpperSide.LEXICAL: "Lexical forms", UpperSide.GLOSSES: "Glosses"}
_FLAGS = {
    FlagHandling.AUTO: "Keep those that the other tool obeys",
    FlagHandling.KEEP: "Keep all",
    FlagHandling.ELIMINATE: "Eliminate all",
}
_LOSSES = {
    Loss.WORD_GRAMMAR: "Export without the word grammar",
    Loss.WEIGHTS: "Export without the weights",
    Loss.FLAGS: "Export with flags that the other tool misreads",
    Loss.UNKNOWN_SYMBOLS: "Export though unknown symbols are misread",
    Loss.SYMBOL_BOUNDARIES: "Export though some words are cut into other symbols",
}
_MAX_PROBLEMS = 5


class ExportDialog(FormDialog):
    """Exports the text in the editor, saved or not. It stays open to show the outcome."""

    help_topic = "export.md"

    @classmethod
    def open_for(cls, workbench: Workbench, parent: QWidget) -> None:
        if project := workbench.engine.project:
            cls(workbench, project, parent).open()

    def __init__(self, workbench: Workbench, project: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self._workbench, self._project = workbench, project
        self._folder = project if project.is_dir() else project.parent
        self._request: WorkerRequest[ExportReport] | None = None
        self._exported: Path | None = None
        set_up_dialog(self, "Export Network")
        self.setMinimumWidth(560)
        report = workbench.engine.report
        self._names = report.default_targets if report else TargetNames()
        self._target = target_box("Export target")
        if len(self._names.every) > 1:
            self._target.addItems(
                list(dict.fromkeys(filter(None, (*self._names.defaults_first, workbench.engine.target))))
            )
        self._target.setCurrentText(workbench.engine.target)
        self._format = _combo_box("Export format", {name: kind.title for name, kind in EXPORT_FORMATS.items()})
        self._direction = _combo_box("Export direction", _DIRECTIONS)
        self._upper = _combo_box("Upper side", _UPPER_SIDES)
        self._flags = _combo_box("Flag diacritics", _FLAGS)
        self._file = line_input("Export file", f"{self._folder.name}{self._export_format.extensions[0]}")
        self._losses = {loss: with_accessible_name(QCheckBox(text), text) for loss, text in _LOSSES.items()}
        self._form = self._new_form()
        self._bar = with_accessible_name(QProgressBar(textVisible=False), "Export progress")
        self._outcome = wrapped_label("Export outcome")
        self._outcome.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._start, self._stop = primary_button("Export", self._export), push_button("Close", self.reject)
        buttons = hbox(None, self._stop, self._start)
        vbox(self._form, self._bar, self._outcome, buttons, owner=self, stretching=self._outcome)
        self._format.currentIndexChanged.connect(self._follow_format)
        self._target.currentIndexChanged.connect(self._follow_target)
        self._follow_target()
        self._file.textChanged.connect(self._show_destination)
        self._show_destination()

    def _show_destination(self) -> None:
        what = self._target.currentText() or "The whole grammar"
        self._show(f"{what} goes, as one network, into {abbreviate_home(self._path.parent)}.", "muted")

    def _new_form(self) -> QWidget:
        form = QWidget(accessibleName="Export options")
        layout = QFormLayout(form)
        layout.setContentsMargins(0, 0, 0, 0)
        browse = push_button("Browse…", self._browse)
        file = control_row("Export place", self._file, browse, stretching=self._file, margins=NO_MARGINS)
        layout.addRow("&Target", self._target)
        layout.setRowVisible(self._target, self._target.count() > 0)
        layout.addRow("&Format", self._format)
        layout.addRow("&Direction", self._direction)
        layout.addRow("&Analyses are", self._upper)
        layout.addRow("F&lag diacritics", self._flags)
        layout.addRow("File", file)
        for tick in self._losses.values():
            layout.addRow("", tick)
            tick.hide()  # until an export is refused for that loss
        report = self._workbench.engine.report
        has_glosses = report is not None and Mode.SYNTHESIZE in report.modes
        layout.setRowVisible(self._upper, has_glosses)
        layout.setRowVisible(self._flags, not has_glosses)
        return form

    @property
    def _export_format(self) -> ExportFormat:
        return EXPORT_FORMATS[self._format.currentData()]

    @property
    def _path(self) -> Path:
        name = self._file.text().strip()
        return Path.home() / name[2:] if name.startswith("~/") else self._folder / name

    def _follow_target(self) -> None:
        """Names the file after the target, unless the user has typed a name."""
        if self._target.count() and not self._file.isModified():
            name, known = (
                Path(self._target.currentText()),
                [each for kind in EXPORT_FORMATS.values() for each in kind.extensions],
            )
            self._file.setText((name.stem if name.suffix in known else name.name) + self._export_format.extensions[0])
        self._follow_format()

    def _follow_format(self) -> None:
        usual = ExportRequest(Path(), self._export_format).direction_for(self._names, self._target.currentText())
        self._direction.setCurrentIndex(self._direction.findData(str(usual)))
        if (name := Path(self._file.text().strip())).stem:
            is_typed = self._file.isModified()
            self._file.setText(str(name.with_suffix(self._export_format.extensions[0])))
            self._file.setModified(is_typed)

    def _browse(self) -> None:
        option = QFileDialog.Option.DontConfirmOverwrite  # asked once, on exporting
        if name := QFileDialog.getSaveFileName(self, "Export To", str(self._path), options=option)[0]:
            self._file.setText(name)
            self._file.setModified(True)

    def _export(self) -> None:
        path = self._path
        question = f"{path.name} already exists. Overwrite it?"
        choices = message_boxes.OVERWRITE, message_boxes.CANCEL
        is_replaceable = path.is_file() and not self._workbench.own_files().holds(path)  # a source is refused
        if is_replaceable and message_boxes.ask(self, "Export", question, choices) is message_boxes.CANCEL:
            return
        direction, upper = ExportDirection(self._direction.currentData()), UpperSide(self._upper.currentData())
        flags = FlagHandling(self._flags.currentData())
        allowed = frozenset(loss for loss, tick in self._losses.items() if tick.isChecked())
        options = ExportRequest(path, self._export_format, direction, upper, flags, self._target.currentText(), allowed)
        worker = self._workbench.job_worker("export")
        request = worker.call("", jobs.export, self._project, options, self._workbench.unsaved_texts(), PROGRESS)
        self._request = request.then(self._finish, self._fail, self._show_progress)
        self._show_progress(Status("Starting"))

    def _show_progress(self, status: Status) -> None:
        self._bar.setRange(0, status.total)
        self._bar.setValue(status.done)
        self._show(f"{status.step}…", "muted")

    def _finish(self, report: ExportReport) -> None:
        self._exported = self._path
        lines = [report.summary, *(each.message for each in report.warnings)]
        self._end("\n\n".join(lines), "warning" if report.warnings else "text")

    def _fail(self, failure: WorkerFailure) -> None:
        lines = [*map(self._describe, failure.diagnostics[:_MAX_PROBLEMS])] or [failure.message]
        for name in (name for each in failure.diagnostics if each.code == "lossy-export" for name in each.choices):
            self._losses[Loss(name)].show()
        self._end("\n".join(["Nothing was written.", *lines]), "error")

    def _describe(self, each: Diagnostic) -> str:
        if each.code == "lossy-export":
            tick = _LOSSES[Loss(each.choices[0])]
            return each.message.replace(consent_hint(each.choices[0]), f"To write it even so, tick “{tick}”.")
        is_about_the_file = each.span.path == self._path
        return each.message if is_about_the_file else f"{format_position(each.span, self._folder)}: {each.message}"

    def _end(self, text: str, tone: Tone) -> None:
        self._request = None
        self._workbench.job_worker("export").reset()  # stops any work, and gives back its memory
        self._show(text, tone)

    def _show(self, text: str, tone: Tone) -> None:
        is_busy = self._request is not None
        set_label(self._outcome, text, tone)
        self._bar.setVisible(is_busy)
        self._form.setEnabled(not is_busy)
        self._start.setEnabled(not is_busy)
        self._stop.setText("Cancel" if is_busy else "Close")
        self._stop.setAccessibleName(self._stop.text())
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    @property
    def has_draft(self) -> bool:
        return super().has_draft and self._path != self._exported

    def describe_draft(self) -> str:
        return "Nothing has been exported under the name that you typed."

    def reject(self) -> None:
        """Closes the dialog or, while an export runs, only stops the export."""
        if self._request:
            self._request.cancel()
            self._end("The export was cancelled.", "muted")
        else:
            super().reject()


def _combo_box(name: str, titles: Mapping[Any, str]) -> QComboBox:
    box = with_accessible_name(QComboBox(), name)
    for key, title in titles.items():
        box.addItem(title, str(key))
    return box
