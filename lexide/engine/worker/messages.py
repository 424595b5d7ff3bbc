"""The messages between the window and a worker. Every `WorkerTask` gets exactly one `TaskResult`."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import TypeAlias

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.base.progress import Status
from lexide.engine.worker.patches import LinePatch

OUT_OF_MEMORY = "MemoryError"
"""The last thing that a worker writes to standard error when it has run out of memory."""


class Priority(IntEnum):
    """A task runs before those further down this list, and interrupts them when they report progress."""

    OPENING = -1  # a quick call that can do with the stored lookups, and so need not wait for the first grammar
    QUICK = 0  # a call that reports no progress, such as looking up one word
    COMPILE = 1
    URGENT = 2  # a long call that the user is waiting to see, such as a graph
    BACKGROUND = 3  # any other long call, such as a test run


@dataclass(frozen=True, slots=True)
class WorkerFailure:
    """Why a request has no answer. `message` is plain text, ready to show."""

    message: str
    diagnostics: tuple[Diagnostic, ...] = ()  # set if the user's files are at fault
    traceback: str = ""  # set if Lexide is at fault


@dataclass(frozen=True, slots=True)
class SetBuffers:
    """Changes to the unsaved texts. None means that a file no longer has unsaved text."""

    changes: Mapping[Path, LinePatch | None]


@dataclass(frozen=True, slots=True)
class PrepareBuffer:
    """The whole text of the file that is likely to be edited next, so that even its first edit is a short patch."""

    path: Path
    text: LinePatch


@dataclass(frozen=True, slots=True)
class WorkerTask:
    number: int
    priority: Priority
    call: bytes  # a pickled `WorkerCall`, so that a failure to unpickle it fails only this task


@dataclass(frozen=True, slots=True)
class CancelTask:
    number: int


@dataclass(frozen=True, slots=True)
class TaskProgress:
    """A task has reached a new step, or has just started if there is no status."""

    number: int
    status: Status | None = None


@dataclass(frozen=True, slots=True)
class InterimResult:
    """A pickled value that a task gives before its end."""

    number: int
    result: bytes


@dataclass(frozen=True, slots=True)
class TaskResult:
    """The end of a task: a pickled value, a failure, or None if it was cancelled."""

    number: int
    result: bytes | WorkerFailure | None


@dataclass(frozen=True, slots=True)
class MemoryLimitSet:
    """The worker has adopted the memory limit of the project that it is about to compile."""

    megabytes: int


ToWorker: TypeAlias = WorkerTask | SetBuffers | PrepareBuffer | CancelTask
FromWorker: TypeAlias = TaskProgress | InterimResult | TaskResult | MemoryLimitSet
