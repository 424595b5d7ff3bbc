"""The Build log panel: what each step of a compilation or a full build cost, and the Build command."""

import time
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QToolButton, QTreeWidgetItem

from lexide.editors.workbench import MenuName, Workbench
from lexide.engine.base.diagnostics import errors_in
from lexide.engine.base.progress import LogLine
from lexide.engine.model.cases import Mode
from lexide.engine.project.reports import BuildReport
from lexide.engine.worker import jobs
from lexide.engine.worker.calls import PROGRESS
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.panel import Panel
from lexide.workbench.item_views import ALIGN_RIGHT, tree_widget
from lexide.workbench.labels import ElidedLabel, placeholder_label, set_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import plain_tooltip, with_accessible_name

_HEADINGS = ("Step", "Seconds", "States", "Arcs")
_COMPILATION, _BUILD = range(2)
_NO_BUILD = "A full build composes all stages into one network, for fast lookup of many words. Choose Build."


class _StepItem(QTreeWidgetItem):
    """A step's row. `keys` has a sort key for each column; that of the first is the order in which the steps ran."""

    def __init__(self, index: int, line: LogLine) -> None:
        sizes = ("" if size is None else f"{size:,}" for size in (line.states, line.arcs))
        super().__init__([line.step, f"{line.seconds:.2f}", *sizes])
        self.keys = (index, -line.seconds, -(line.states or 0), -(line.arcs or 0))
        self.setToolTip(0, plain_tooltip(line.step))
        for number in range(1, len(_HEADINGS)):
            self.setTextAlignment(number, ALIGN_RIGHT)


class BuildLogPanel(Panel):
    title = "Build log"
    help_topic = "commands.md#building"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._build_log: Sequence[LogLine] = ()
        self._build_outcome: tuple[str, Tone] = ("", "muted")
        self._sort_column = 0
        self._worker = workbench.job_worker("build")
        self._action = workbench.add_action(
            MenuName.GRAMMAR, "&Build", self.build, shortcut="Ctrl+B", icon="hammer-wrench", toolbar=True
        )
        self._action.setEnabled(False)
        self._log_picker = with_accessible_name(QComboBox(), "Log to show")
        self._log_picker.addItems(["Last compilation", "Full build"])
        self._log_picker.currentIndexChanged.connect(self.invalidate)
        self._summary = ElidedLabel("Build summary", tone="muted")
        button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setDefaultAction(self._action)
        button.setAccessibleName("Build now")
        self._tree = tree_widget("Build steps", _HEADINGS)
        header = self._tree.header()
        header.setMinimumSectionSize(96)
        header.setSectionsClickable(True)
        header.sectionClicked.connect(self._sort_by)
        for number in range(1, len(_HEADINGS)):
            self._tree.headerItem().setTextAlignment(number, ALIGN_RIGHT)
            self._tree.headerItem().setToolTip(number, "Click to put the largest first")
        self._tree.setRootIsDecorated(False)
        self._tree.setAlternatingRowColors(True)
        self._notice = placeholder_label("Build notice")
        controls = control_row("Build controls", self._log_picker, self._summary, button, stretching=self._summary)
        column_layout(self, controls, self._tree, self._notice, stretching=self._notice)
        self.setFocusProxy(self._tree)
        self.engine.reported.connect(self._follow_report)

    def build(self) -> None:
        """Builds the text in the editor, saved or not, in a process of its own."""
        assert self.engine.project is not None
        self._worker.reset()
        texts = self.workbench.unsaved_texts()
        note = " It was made from unsaved text, so it is not kept." if texts else ""
        names = self._target_names()
        request = self._worker.call("", jobs.build, self.engine.project, self.engine.target, texts, PROGRESS)
        request.then(partial(self._finish, time.monotonic(), names, note), self._fail)
        self.workbench.watch_progress(request, f"Building{names}")

    def clear(self) -> None:
        self._worker.reset()
        self._build_log, self._build_outcome = (), ("", "muted")
        self._log_picker.setCurrentIndex(_COMPILATION)
        self._action.setEnabled(self.engine.project is not None)

    def refresh(self) -> None:
        report = self.engine.report
        if self._log_picker.currentIndex() == _BUILD:
            log, (text, tone) = self._build_log, self._build_outcome
            self._notice.setText(text or _NO_BUILD)
        else:
            log, tone = report.log if report else (), "muted"
            text = f"{report.seconds:.2f} s in all. Unchanged parts are not compiled again." if report else ""
            self._notice.setText("No step had to be run." if report else "")
        set_label(self._summary, text if log else "", tone)
        items = [_StepItem(index, line) for index, line in enumerate(log)]
        self._tree.clear()
        self._tree.addTopLevelItems(sorted(items, key=lambda item: item.keys[self._sort_column]))
        self._tree.setVisible(bool(log))
        self._notice.setVisible(not log)

    def _target_names(self) -> str:
        """Returns the targets in use, after a space; or nothing if the project has only one."""
        names = dict.fromkeys(filter(None, map(self.engine.target_for, (Mode.ANALYZE, Mode.GENERATE))))
        return f" {' and '.join(names)}" if names else ""

    def _follow_report(self) -> None:
        keys = self._action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        self._action.setToolTip(plain_tooltip(f"Build{self._target_names()} ({keys})"))
        self.invalidate()

    def _sort_by(self, number: int) -> None:
        self._sort_column = number
        self.invalidate()

    def _finish(self, started: float, names: str, note: str, built: BuildReport) -> None:
        self._build_log = built.log
        self._worker.reset()  # gives its memory back
        if errors := errors_in(built.diagnostics):
            place = self.workbench.display_line(errors[0].span)
            self._show_outcome(f"The build failed. {place}: {errors[0].message}", "error")
        else:
            self._show_outcome(f"Built{names} in {time.monotonic() - started:.1f} s.{note}", "success")

    def _fail(self, failure: WorkerFailure) -> None:
        self._build_log = ()
        self._show_outcome(f"The build failed. {failure.message}", "error")

    def _show_outcome(self, text: str, tone: Tone) -> None:
        self._build_outcome = text, tone
        self.workbench.show_message(text, tone)
        self._log_picker.setCurrentIndex(_BUILD)
        self.workbench.raise_panel(self.title)
        self.invalidate()
