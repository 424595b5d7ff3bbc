"""The window's side of a worker process. Calls go out, and answers come back on the GUI thread."""

from __future__ import annotations

import itertools
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic, NamedTuple, ParamSpec, Self, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from lexide.engine.base.limits import Limits
from lexide.engine.base.progress import Progress, Status
from lexide.engine.worker.calls import PROGRESS, WorkerCall
from lexide.engine.worker.messages import (
    CancelTask,
    FromWorker,
    InterimResult,
    MemoryLimitSet,
    PrepareBuffer,
    Priority,
    SetBuffers,
    TaskProgress,
    TaskResult,
    WorkerFailure,
    WorkerTask,
)
from lexide.engine.worker.patches import LinePatch, patches_between
from lexide.engine.worker.prestart import PrestartedWorker
from lexide.engine.worker.process import WorkerExit, WorkerProcess
from lexide.workbench.timers import repeating_timer

P = ParamSpec("P")
T = TypeVar("T")
LinesByPath = dict[Path, tuple[str, ...]]

CANCEL_SECONDS = 2.0
"""How long a worker has to honour a cancel before it is replaced."""

_STOPPED_SECONDS = 1.0  # how long a worker that has work may be suspended before it is replaced
_SILENT_SECONDS = 10.0  # how long an idle worker may take to begin a task
_TICK_SECONDS = 0.1  # how often the running task is checked against its time limit


class Channel(NamedTuple):
    """A channel's name, with settings for one call. Where the defaults will do, pass the name alone."""

    name: str
    priority: Priority | None = None  # by default BACKGROUND for a call that takes `PROGRESS`, and otherwise QUICK
    time_limit: float | None = None  # in seconds; by default `quick_time_limit` for a QUICK call, and otherwise none


@dataclass(eq=False)
class WorkerRequest(Generic[T]):
    """A call that has been sent. Say what to do with its answer by calling `then` straight away.

    Either `done` or `failed` is called, once, on the GUI thread, unless the request is cancelled or superseded first.
    """

    connection: WorkerConnection
    task: WorkerTask
    channel: str
    time_limit: float | None = None
    status: Status | None = None  # the last step that the worker reported
    start_time: float = 0.0
    cancelled: bool = False
    grace_seconds: float = 0.0  # how much longer a cancelled task may run before its worker is replaced
    done: Callable[[T], object] | None = None
    failed: Callable[[WorkerFailure], object] | None = None
    progress: Progress | None = None
    interim: Callable[[Any], object] | None = None  # takes what the task passes to `send_interim`

    def then(
        self,
        done: Callable[[T], object],
        failed: Callable[[WorkerFailure], object] | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """Sets the callbacks. Without `failed`, a failure is shown in the status bar."""
        self.done, self.failed, self.progress = done, failed, progress
        return self

    @property
    def pending(self) -> bool:
        return not self.cancelled and self.connection.has_request(self)

    def cancel(self) -> None:
        self.connection.cancel_request(self, CANCEL_SECONDS)


class WorkerConnection(QObject):
    """Starts its worker when first needed, and replaces one that dies, freezes, is too slow or ignores a cancel."""

    about_to_call = Signal(Priority)
    """A call is about to be sent. Anything sent from a slot reaches the worker before it."""
    worker_replaced = Signal()
    """The worker has ended, and its state is lost. Calls made from a slot reach the next worker first."""
    failure_reported = Signal(WorkerFailure)
    """A request without a `failed` callback has failed, or a failure has a traceback for the log."""

    _message_arrived = Signal(object, object)

    def __init__(
        self, parent: QObject | None = None, memory_megabytes: Callable[[], int] = lambda: Limits().memory_megabytes
    ) -> None:
        super().__init__(parent)
        self._initial_megabytes = memory_megabytes  # asked each time that a worker starts
        self.supersede_seconds = CANCEL_SECONDS  # how long a superseded task may go on
        self.quick_time_limit: float | None = None
        self._process: WorkerProcess | None = None
        self._process_megabytes = self._initial_megabytes()
        self._has_replied = False
        self._has_spoken = False  # since the last tick
        self._frozen_seconds = 0.0
        self._generation = 0  # tells this worker's messages from those of the workers before it
        self._numbers = itertools.count(1)
        self._requests: dict[int, WorkerRequest[Any]] = {}
        self._running: list[WorkerRequest[Any]] = []  # the last is at work, and has interrupted the others
        self._buffers: LinesByPath = {}  # the unsaved texts as the worker has them
        self._prepared: LinesByPath = {}
        self._closed = False
        self._timer = repeating_timer(self, self._enforce_time_limits, int(_TICK_SECONDS * 1000))
        self._message_arrived.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    @property
    def busy(self) -> bool:
        return any(not request.cancelled for request in self._requests.values())

    def has_request(self, request: WorkerRequest[Any]) -> bool:
        return request.task.number in self._requests

    def call(
        self, channel: str | Channel, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> WorkerRequest[T]:
        """Runs a function in the worker, and supersedes any earlier call on the channel, unless its name is empty.

        The arguments may include the placeholders of `lexide.engine.worker.calls`. The window imports the function's
        module and those of its result's classes, so none of them may import pynini or Graphviz at the top.
        """
        name, priority, time_limit = Channel(channel) if isinstance(channel, str) else channel
        if priority is None:
            is_long = any(argument is PROGRESS for argument in (*args, *kwargs.values()))
            priority = Priority.BACKGROUND if is_long else Priority.QUICK
        if time_limit is None and priority is Priority.QUICK:
            time_limit = self.quick_time_limit
        self.about_to_call.emit(priority)
        task = WorkerTask(next(self._numbers), priority, pickle.dumps(WorkerCall(function, args, kwargs)))
        request: WorkerRequest[T] = WorkerRequest(self, task, name, time_limit)
        self.cancel(name)
        self._submit(request)
        return request

    def send_buffers(self, buffers: LinesByPath) -> None:
        """Gives the worker these unsaved texts, by sending only the lines that have changed."""
        if changes := patches_between(self._buffers, buffers, self._prepared):
            self._send(SetBuffers(changes))
        self._buffers = buffers

    def prepare_buffer(self, path: Path, lines: tuple[str, ...]) -> None:
        """Gives a running worker the text of a file that is not yet edited, so that the first edit is quick to send."""
        if self._process and self._prepared.get(path) is not lines:
            self._prepared = {path: lines}
            self._send(PrepareBuffer(path, LinePatch(0, 0, lines)))

    def adopt(self, channel: str, prestarted: PrestartedWorker) -> WorkerRequest[Any]:
        """Takes over a worker that is already compiling, in place of any other."""
        self.reset()
        request = self._requests[prestarted.task.number] = WorkerRequest[Any](self, prestarted.task, channel)
        self._process = prestarted.hand_over(partial(self._relay, self._generation))
        self._timer.start()
        return request

    def cancel(self, channel: str, grace_seconds: float | None = None) -> None:
        """Cancels the call on a channel, if there is one. By default it has as long to stop as a superseded call."""
        for request in self._requests.values():
            if channel and request.channel == channel:
                self.cancel_request(request, grace_seconds or self.supersede_seconds)

    def cancel_request(self, request: WorkerRequest[Any], grace_seconds: float) -> None:
        if request.cancelled:
            request.grace_seconds = min(request.grace_seconds, grace_seconds)
        elif self.has_request(request) and self._process:
            request.cancelled, request.grace_seconds = True, grace_seconds
            self._process.send(CancelTask(request.task.number))

    def reset(self) -> None:
        """Ends the worker and forgets every request. The next call starts another worker."""
        if self._process:
            self._process.kill()
        self._generation += 1
        self._process, self._has_replied, self._frozen_seconds = None, False, 0.0
        self._requests, self._running, self._buffers, self._prepared = {}, [], {}, {}
        self._timer.stop()

    def close(self) -> None:
        """Ends the worker for good."""
        process, self._closed = self._process, True
        self.reset()
        if process:
            process.wait(CANCEL_SECONDS)

    def _submit(self, request: WorkerRequest[Any]) -> None:
        if not self._closed:
            self._requests[request.task.number] = request
            self._send(request.task)
            if not self._timer.isActive():
                self._timer.start()

    def _send(self, message: WorkerTask | SetBuffers | PrepareBuffer) -> None:
        if self._closed:
            return
        if self._process is None:
            self._process_megabytes = self._initial_megabytes()
            self._process = WorkerProcess(self._process_megabytes, partial(self._relay, self._generation))
        self._process.send(message)

    def _relay(self, generation: int, message: FromWorker | WorkerExit) -> None:
        """Passes a message from the reading thread to the GUI thread."""
        if generation == self._generation:
            self._message_arrived.emit(generation, message)

    def _receive(self, generation: int, message: FromWorker | WorkerExit) -> None:
        if generation != self._generation:
            return
        if isinstance(message, WorkerExit):
            self._report_exit(message)
            return
        self._has_replied, self._has_spoken, self._frozen_seconds = True, True, 0.0
        if isinstance(message, MemoryLimitSet):
            self._process_megabytes = message.megabytes
        elif isinstance(message, TaskProgress):
            self._note_progress(self._requests[message.number], message.status)
        elif isinstance(message, InterimResult):
            if (request := self._requests[message.number]).interim and not request.cancelled:
                request.interim(pickle.loads(message.result))
        else:
            self._finish(self._requests.pop(message.number), message)

    def _note_progress(self, request: WorkerRequest[Any], status: Status | None) -> None:
        if status is None:
            request.start_time = time.monotonic()
            self._running.append(request)
            return
        request.status = status
        if request.progress and not request.cancelled:
            request.progress(status)

    def _finish(self, request: WorkerRequest[Any], outcome: TaskResult) -> None:
        if request in self._running:
            self._running.remove(request)
        if not self._requests:
            self._timer.stop()
        if request.cancelled or outcome.result is None:
            return
        if isinstance(outcome.result, WorkerFailure):
            self._fail(request, outcome.result)
        elif request.done:
            request.done(pickle.loads(outcome.result))

    def _fail(self, request: WorkerRequest[Any], failure: WorkerFailure) -> None:
        if failure.traceback or not request.failed:
            self.failure_reported.emit(failure)
        if request.failed:
            request.failed(failure)

    def _is_frozen(self) -> bool:
        """Silence during a task means nothing, since a long call may hold the GIL. An idle worker answers at once."""
        has_spoken, self._has_spoken = self._has_spoken, False
        is_stopped = not has_spoken and self._process is not None and self._process.is_stopped
        is_silent = self._has_replied and not self._running
        self._frozen_seconds = self._frozen_seconds + _TICK_SECONDS if is_stopped or is_silent else 0.0
        return self._frozen_seconds > (_STOPPED_SECONDS if is_stopped else _SILENT_SECONDS)

    def _enforce_time_limits(self) -> None:
        if self._is_frozen():
            message = f"The background process froze{self._during_step()}, and was replaced."
            self._replace_worker(self._running[-1:], WorkerFailure(message))
            return
        if not self._running:
            return
        request = self._running[-1]
        if request.cancelled:
            request.grace_seconds -= _TICK_SECONDS
            if request.grace_seconds <= 0:
                self._replace_worker([], WorkerFailure(""))
        elif request.time_limit and time.monotonic() - request.start_time > request.time_limit:
            message = f"The work was stopped{self._during_step()}: it took over {request.time_limit:g} seconds."
            self._replace_worker([request], WorkerFailure(message))

    def _report_exit(self, worker_exit: WorkerExit) -> None:
        if worker_exit.out_of_memory:
            failure = WorkerFailure(
                f"The work ran out of memory{self._during_step()}. The limit is memory_megabytes = "
                f"{self._process_megabytes}; the [limits] table of lexide.toml can raise it."
            )
        else:
            message = f"The background process stopped unexpectedly{self._during_step()}, and was replaced."
            failure = WorkerFailure(message, traceback=worker_exit.stderr_tail)
        # If a worker cannot even start, the next would do no better with the same requests.
        lost = self._running[-1:] if self._has_replied else list(self._requests.values())
        if all(request.cancelled for request in lost):
            self.failure_reported.emit(failure)
        self._replace_worker(lost, failure)

    def _replace_worker(self, lost: list[WorkerRequest[Any]], failure: WorkerFailure) -> None:
        """Fails the lost requests, and gives the others to a new worker."""
        pending = [request for request in self._requests.values() if not request.cancelled]
        self.reset()
        for request in pending:
            if request in lost:
                self._fail(request, failure)
        self.worker_replaced.emit()
        superseded = {request.channel for request in self._requests.values()} - {""}
        for request in pending:
            if request not in lost and request.channel not in superseded:
                self._submit(request)

    def _during_step(self) -> str:
        status = self._running[-1].status if self._running else None
        place = f" ({status.span.path.name}:{status.span.line})" if status and status.span else ""
        return f" during the step “{status.step}”{place}" if status else ""
