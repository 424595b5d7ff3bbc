"""The Console panel: the xfst prompt, in a worker of its own."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit

from lexide.editors.workbench import Workbench
from lexide.engine.worker.calls import PROGRESS, kept
from lexide.engine.worker.console_jobs import ConsoleReply, ConsoleSession
from lexide.engine.worker.messages import Priority, WorkerFailure
from lexide.views.common.panel import Panel
from lexide.workbench.input_history import InputHistory
from lexide.workbench.labels import plain_label
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.qt_text import char_format
from lexide.workbench.widgets import ENTER_KEYS, set_font, tool_button
from lexide.workbench.worker_connection import Channel, WorkerRequest

_CHANNEL = Channel("", Priority.BACKGROUND)  # no call may supersede or interrupt another
_FIRST_PROMPT = "xfst[0]: "
_MAX_LINES, _MAX_INPUT_LINES = 5000, 6
_WELCOME = (
    "Type xfst or foma commands below, such as: regex a -> b || c _ ;  and then: down cat\n"
    "To run a script of the project and keep its definitions, type: source FILE. To list the commands, type: help\n"
    "Shift+Enter begins another line. Nothing here writes a file or runs a shell."
)


class _CommandInput(QPlainTextEdit):
    """Grows with its text. Up on the first line and Down on the last go through the history."""

    entered = Signal(str)
    interrupted = Signal()

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.setAccessibleName("Console command")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._history = InputHistory(500)
        self.blockCountChanged.connect(self.fit)

    def fit(self) -> None:
        lines = min(self.blockCount(), _MAX_INPUT_LINES)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 10)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, cursor = event.key(), self.textCursor()
        is_enter = key in ENTER_KEYS
        if is_enter and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            cursor.insertBlock()
        elif is_enter:
            self._history.add(text := self.toPlainText())
            self.clear()
            self.entered.emit(text)
        elif key == Qt.Key.Key_Up and cursor.blockNumber() == 0:
            self._recall(-1)
        elif key == Qt.Key.Key_Down and cursor.blockNumber() == self.blockCount() - 1:
            self._recall(1)
        elif key == Qt.Key.Key_Escape or (event.matches(QKeySequence.StandardKey.Copy) and not cursor.hasSelection()):
            self.interrupted.emit()
        else:
            super().keyPressEvent(event)

    def _recall(self, offset: int) -> None:
        self.setPlainText(self._history.step(offset, self.toPlainText()))
        self.moveCursor(QTextCursor.MoveOperation.End)


class ConsolePanel(Panel):
    """The xfst prompt. Commands entered while one is running are queued."""

    title = "Console"
    help_topic = "tracing.md#the-console-panel"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._worker = workbench.job_worker("console")
        self._worker.worker_replaced.connect(self._report_restart)
        self._running: WorkerRequest[ConsoleReply] | None = None
        self._queue: list[str] = []
        self._output = QPlainTextEdit(readOnly=True, maximumBlockCount=_MAX_LINES)
        self._output.setAccessibleName("Console output")
        self._output.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._output.setMinimumHeight(30)
        self._prompt, self._input = plain_label("Console prompt", _FIRST_PROMPT, "accent"), _CommandInput()
        self._input.entered.connect(self._enter)
        self._input.interrupted.connect(self._interrupt)
        self._stop = tool_button(self.theme.icon("stop", "error"), "Interrupt the command", self._interrupt)
        restart = tool_button(self.theme.icon("restart"), "Restart the console", self.clear)
        strip = control_row("Console controls", self._prompt, self._input, self._stop, restart, stretching=self._input)
        strip.setProperty("strip", "below")
        column_layout(self, self._output, strip, stretching=self._output)
        self.setFocusProxy(self._input)
        self.clear()
        self.restyle()

    def clear(self) -> None:
        self._worker.reset()
        self._queue.clear()
        self._output.clear()
        self._print(_WELCOME + "\n", self.theme.colours.muted)
        self._receive(ConsoleReply("", ""))

    def restyle(self) -> None:
        set_font(self.theme.font, self._output, self._prompt, self._input)
        self._input.fit()

    def _enter(self, text: str) -> None:
        self._queue.append(text)
        self._run_next()

    def _run_next(self) -> None:
        if self._running or not self._queue:
            return
        text, project = self._queue.pop(0), self.engine.project
        if project is None:
            self._print("Open a project first: the console works in its folder.\n", self.theme.colours.warning)
            return
        self._print(self._prompt.text() + text.partition("\n")[0] + "\n", self.theme.colours.accent)
        session, texts = kept(ConsoleSession), self.workbench.unsaved_texts()
        dialect = self.engine.good_report.dialect if self.engine.good_report else ""
        request = self._worker.call(_CHANNEL, ConsoleSession.run, session, project, texts, text, PROGRESS, dialect)
        self._wait_for(request)

    def _wait_for(self, request: WorkerRequest[ConsoleReply]) -> None:
        self._running = request.then(self._receive, self._fail)
        self._stop.setEnabled(True)
        self.set_badge("running")

    def _receive(self, reply: ConsoleReply) -> None:
        printed, prompt, is_in_command = reply
        self._print(printed)
        self._prompt.setText(prompt or _FIRST_PROMPT)
        self._running = None
        self._stop.setEnabled(is_in_command)
        self.set_badge("")
        self._run_next()

    def _fail(self, failure: WorkerFailure) -> None:
        self._queue.clear()
        self._print(failure.message + "\n", self.theme.colours.error)
        self._receive(ConsoleReply("", self._prompt.text()))

    def _interrupt(self) -> None:
        """Cancels the command. If it will not stop, the worker is replaced and `_report_restart` says so."""
        if self._stop.isEnabled():
            self._queue.clear()
            if self._running:
                self._running.cancel()
            self._print("Interrupted.\n", self.theme.colours.warning)
            self._wait_for(self._worker.call(_CHANNEL, ConsoleSession.abandon_command, kept(ConsoleSession)))

    def _report_restart(self) -> None:
        self._print("The console was restarted, so its stack and definitions are gone.\n", self.theme.colours.warning)
        self._prompt.setText(_FIRST_PROMPT)

    def _print(self, text: str, colour: QColor | None = None) -> None:
        self._output.moveCursor(QTextCursor.MoveOperation.End)
        self._output.textCursor().insertText(text, char_format(colour))
        self._output.ensureCursorVisible()
