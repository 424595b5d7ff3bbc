"""The loop inside a worker. It runs one task at a time, and more urgent ones whenever that task reports progress."""

import contextlib
import pickle
import queue
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.garbage_collection import GrowthCollector
from lexide.engine.base.memory_limit import memory_limit
from lexide.engine.base.progress import Cancelled, Progress, Status, no_progress
from lexide.engine.worker.calls import NoGrammarError, TaskContext, WorkerState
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
    ToWorker,
    WorkerFailure,
    WorkerTask,
)

_NO_GRAMMAR = WorkerFailure("There is no grammar to ask yet. The Problems panel lists what must be fixed first.")
_IDLE_SECONDS = 0.4
_SECONDS_BETWEEN_REPORTS = 0.05  # reports of one step any closer together would only keep the window busy


class WorkerServer:
    """Runs tasks by `Priority`, and those of equal priority in the order of their arrival."""

    def __init__(self, send: Callable[[FromWorker], None]) -> None:
        self._inbox: queue.SimpleQueue[ToWorker] = queue.SimpleQueue()
        self._write = send
        self._sending, self._using_stored = threading.Lock(), threading.Lock()
        self._state = WorkerState(self._set_memory_limit)
        self._collector = GrowthCollector()
        self._waiting: dict[int, WorkerTask] = {}
        self._running: dict[int, WorkerTask] = {}
        self._cancelled: set[int] = set()
        self._buffers_on_arrival: dict[int, dict[Path, list[str]]] = {}
        self._prepared: dict[Path, list[str]] = {}

    def receive(self, message: ToWorker) -> None:
        """The listening thread calls this, and answers from stored lookups itself, since imports report no progress."""
        if (
            isinstance(message, WorkerTask)
            and message.priority is Priority.OPENING
            and (stored := self._state.stored_lookups)
        ):
            self._send(TaskProgress(message.number))
            context = TaskContext(WorkerState(self._set_memory_limit, stored_lookups=stored), no_progress, {})
            self._send(TaskResult(message.number, self._result_of(message, context)))
        else:
            self._inbox.put(message)

    def serve(self) -> None:
        while True:
            self._accept(self._next_message())
            self._run_waiting()

    def _next_message(self) -> ToWorker:
        try:
            return self._inbox.get(timeout=_IDLE_SECONDS)
        except queue.Empty:
            self._collector.collect_if_due(is_idle=True)
            return self._inbox.get()

    def _accept(self, message: ToWorker) -> None:
        buffers = self._state.buffers
        match message:
            case SetBuffers(changes):
                for path, patch in changes.items():
                    lines = buffers.pop(path, self._prepared.get(path, []))
                    if patch:
                        buffers[path] = patch.applied_to(lines)
            case PrepareBuffer(path, text):
                self._prepared = {path: text.applied_to([])}
            case CancelTask(number):
                if number in self._running:
                    self._cancelled.add(number)
                elif self._waiting.pop(number, None):
                    del self._buffers_on_arrival[number]
                    self._send(TaskResult(number, None))
            case WorkerTask(number):
                self._waiting[number] = message
                self._buffers_on_arrival[number] = dict(buffers)

    def _run_waiting(self) -> bool:
        """Runs every task that may run now, and returns whether there was one."""
        ran = False
        while True:
            while not self._inbox.empty():
                self._accept(self._inbox.get())
            task = min(filter(self._may_run, self._waiting.values()), key=lambda task: task.priority, default=None)
            if task is None:
                return ran
            self._run(self._waiting.pop(task.number))
            ran = True

    def _may_run(self, task: WorkerTask) -> bool:
        is_served = self._state.grammar or (task.priority is Priority.OPENING and self._state.stored_lookups)
        if not is_served and task.priority is not Priority.COMPILE:
            others = [*self._waiting.values(), *self._running.values()]
            if any(other.priority is Priority.COMPILE for other in others):
                return False  # it waits for the first grammar
        return all(task.priority < other.priority for other in self._running.values())

    def _run(self, task: WorkerTask) -> None:
        self._running[task.number] = task
        self._send(TaskProgress(task.number))
        context = TaskContext(
            self._state,
            self._progress_for(task.number),
            self._buffers_on_arrival.pop(task.number),
            lambda value: self._send(InterimResult(task.number, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))),
        )
        result = self._result_of(task, context)
        del self._running[task.number]
        self._cancelled.discard(task.number)
        self._send(TaskResult(task.number, result))
        if task.priority > Priority.COMPILE:  # between a compilation and its first answers, the user is waiting
            self._collector.collect_if_due(is_idle=False)

    def _result_of(self, task: WorkerTask, context: TaskContext) -> bytes | WorkerFailure | None:
        try:
            with self._using_stored if task.priority is Priority.OPENING else contextlib.nullcontext():
                return pickle.dumps(pickle.loads(task.call).run(context), pickle.HIGHEST_PROTOCOL)
        except Cancelled:
            return None
        except NoGrammarError:
            return _NO_GRAMMAR
        except GrammarError as fault:
            return WorkerFailure("\n".join(each.message for each in fault.diagnostics), fault.diagnostics)
        except MemoryError:
            raise
        except Exception as fault:
            message = f"Lexide met a fault of its own ({type(fault).__name__}: {fault})."
            return WorkerFailure(message, traceback=traceback.format_exc())

    def _send(self, message: FromWorker) -> None:
        with self._sending:
            self._write(message)

    def _set_memory_limit(self, megabytes: int) -> None:
        self._send(MemoryLimitSet(megabytes))
        memory_limit.set(megabytes)

    def _progress_for(self, number: int) -> Progress:
        last_step, last_time = "", 0.0

        def progress(status: Status) -> None:
            nonlocal last_step, last_time
            interrupted = self._run_waiting()
            if number in self._cancelled:
                raise Cancelled
            now = time.monotonic()
            if interrupted or status.step != last_step or now - last_time > _SECONDS_BETWEEN_REPORTS:
                last_step, last_time = status.step, now
                self._send(TaskProgress(number, status))

        return progress
