"""What the lexicon's forms share: a dialog that previews in the worker and writes edits, and its widgets."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar, Concatenate, ParamSpec, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QBoxLayout, QComboBox, QCompleter, QFormLayout, QLineEdit, QWidget

from lexide.editors.edit_preview import preview_then_apply
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import EditSet
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.worker.calls import GRAMMAR, in_worker
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.workbench.form_dialog import FormDialog
from lexide.workbench.labels import set_label, wrapped_label
from lexide.workbench.layouts import hbox
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import primary_button, push_button, set_up_dialog, with_accessible_name
from lexide.workbench.worker_connection import Channel

P = ParamSpec("P")
T = TypeVar("T")

_PAUSE_MILLISECONDS = 150


def project_buffers(workbench: Workbench) -> ProjectBuffers:
    project, report = workbench.engine.project, workbench.engine.project_report
    encoding = report.encoding if report else None
    return ProjectBuffers(project or Path(), workbench.unsaved_texts(), encoding, workbench.engine.target)


def entry_editor(workbench: Workbench) -> EntryEditor:
    """Returns the placeholder for an `EntryEditor` of the worker's grammar."""
    return in_worker(EntryEditor, GRAMMAR, project_buffers(workbench))


class LexiconEditRunner:
    """Has the worker compute edits, and applies them in the editor. With `moves_cursor`, the cursor goes there."""

    def __init__(self, workbench: Workbench, *, moves_cursor: bool) -> None:
        self._workbench, self._moves_cursor = workbench, moves_cursor
        self.channel = f"{id(self)} writing"
        self.on_done: Callable[[], object] = lambda: None
        self.on_not_written: Callable[[], object] = lambda: None
        self.on_failure: Callable[[WorkerFailure], object] = lambda failure: workbench.show_message(
            failure.message, "error"
        )

    def write(self, function: Callable[Concatenate[EntryEditor, P], EditSet], *args: P.args, **kw: P.kwargs) -> None:
        channel, editor = Channel(self.channel, Priority.BACKGROUND), entry_editor(self._workbench)
        request = self._workbench.engine.connection.call(channel, function, editor, *args, **kw)
        request.then(self._apply, self.on_failure)

    def _apply(self, edits: EditSet) -> None:
        workbench = self._workbench
        if workbench.engine.report and not workbench.engine.report.ok:
            self.on_failure(WorkerFailure("The grammar has errors, so nothing was written. See the Problems panel."))
        else:
            preview_then_apply(workbench, edits, lambda: self._finish(edits), self.on_not_written)

    def _finish(self, edits: EditSet) -> None:
        if self._moves_cursor and edits.edits:
            self._workbench.open(_place_after(edits))
        self._workbench.show_message(f"Done: {edits.title}." if edits.edits else "Nothing has changed.", "success")
        self.on_done()


def _place_after(edits: EditSet) -> Span:
    """Returns where the first edit is once all are made. The declarations, which come last, may be above it."""
    first = edits.edits[0].minimal()
    above = (each for each in edits.edits if each.path == first.path and each.line < edits.edits[0].line)
    shift = sum(each.new.count("\n") - each.old.count("\n") for each in above)
    return Span(first.path, first.line + shift + len(first.new) - len(first.new.lstrip("\n")))


class DebounceTimer(QTimer):
    """Calls a slot when the user has stopped changing things."""

    def __init__(self, slot: Callable[[], object], parent: QObject) -> None:
        super().__init__(parent, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self.timeout.connect(slot)

    def restart(self) -> None:
        self.start()


class LexiconFormDialog(FormDialog):
    """A form that is not modal, so that the grammar can be read and tried while it is open."""

    moves_cursor: ClassVar[bool] = True

    def __init__(self, workbench: Workbench, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.workbench, self.theme = workbench, workbench.theme
        set_up_dialog(self, title)
        self.notice = wrapped_label(f"{title} notice", tone="muted")
        self.submit_button = primary_button(verb, self.submit)
        self.submit_button.setEnabled(False)
        self._writer = LexiconEditRunner(workbench, moves_cursor=self.moves_cursor)
        self._writer.on_done, self._writer.on_failure = self.after_writing, self._show_write_failure
        self._writer.on_not_written = self._show_not_written
        self._channels = {self._writer.channel}
        workbench.engine.project_changed.connect(self.discard)

    def submit(self) -> None:
        """Override to call `write`."""

    def ask(
        self,
        done: Callable[[T], object],
        function: Callable[Concatenate[EntryEditor, P], T],
        *args: P.args,
        **kw: P.kwargs,
    ) -> None:
        """Calls a service with an `EntryEditor` first. A newer call of the same function supersedes this one."""
        channel = self._channel_of(function)
        self._channels.add(channel)
        request = self.workbench.engine.connection.call(channel, function, entry_editor(self.workbench), *args, **kw)
        request.then(done, self.show_failure)

    def cancel_request(self, function: Callable[..., Any]) -> None:
        self.workbench.engine.cancel(self._channel_of(function))

    def write(self, function: Callable[Concatenate[EntryEditor, P], EditSet], *args: P.args, **kw: P.kwargs) -> None:
        self.set_writable(False)
        self._writer.write(function, *args, **kw)

    def set_writable(self, is_writable: bool) -> None:
        self.submit_button.setEnabled(is_writable)

    def after_writing(self) -> None:
        self.accept()

    def show_notice(self, text: str, tone: Tone = "muted") -> None:
        set_label(self.notice, text, tone)

    def show_failure(self, failure: WorkerFailure) -> None:
        self.show_notice(failure.message, "error")
        self.set_writable(False)
        if failure.traceback:
            self.workbench.failure_reported.emit(failure)

    def done(self, result: int) -> None:
        for channel in self._channels:
            self.workbench.engine.cancel(channel)
        for timer in self.findChildren(DebounceTimer):
            timer.stop()
        super().done(result)

    def button_row(self, *others: QWidget) -> QBoxLayout:
        line = hbox(self.notice, stretching=self.notice, spacing=8)
        for button in (push_button("Cancel", self.reject), *others, self.submit_button):
            line.addWidget(button, 0, Qt.AlignmentFlag.AlignBottom)
        return line

    def text_input(self, name: str, example: str = "") -> QLineEdit:
        """Returns a field in the font for the user's language."""
        field = with_accessible_name(QLineEdit(placeholderText=example), name)
        field.setFont(self.theme.font)
        return field

    def _channel_of(self, function: Callable[..., Any]) -> str:
        return f"{id(self)} {function.__name__}"

    def _show_not_written(self) -> None:
        self.show_notice("Nothing was written.", "warning")
        self.set_writable(True)

    def _show_write_failure(self, failure: WorkerFailure) -> None:
        self.show_failure(failure)
        self.set_writable(True)


def combo_box(name: str, *, editable: bool = False) -> QComboBox:
    """An `editable` box narrows its list as the user types."""
    box = QComboBox(editable=editable, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=20)
    box.setAccessibleName(name)
    box.view().setAccessibleName(f"{name} list")
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(12)
    if (typed := box.lineEdit()) and (completer := box.completer()):
        typed.setAccessibleName(f"{name} text")
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    return box


def set_combo_items(box: QComboBox, names: Iterable[str], current: str | None = None) -> None:
    """Fills a list without a signal, and keeps its choice if that is still there."""
    names, current = list(names), box.currentText() if current is None else current
    was_blocked = box.blockSignals(True)
    if names != [box.itemText(at) for at in range(box.count())]:
        box.clear()
        box.addItems(names)
    box.setCurrentIndex(names.index(current) if current in names else 0)
    if box.isEditable():
        box.setEditText(current)
    box.blockSignals(was_blocked)


def chosen_text(box: QComboBox) -> str:
    """Returns the current item of a box whose first item stands for no choice."""
    return box.currentText() if box.currentIndex() else ""


def form_layout(*widgets: QWidget) -> QFormLayout:
    """Lays widgets out in rows, each labelled with its accessible name."""
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setVerticalSpacing(6)
    layout.setHorizontalSpacing(10)
    for widget in widgets:
        layout.addRow(widget.accessibleName(), widget)
    return layout
