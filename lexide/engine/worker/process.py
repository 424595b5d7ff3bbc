"""One worker process, as its parent sees it. Threads do the reading and writing, so no call here blocks."""

import contextlib
import os
import queue
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from lexide.engine.base.processes import end_process_tree, read_message, start_python, write_message
from lexide.engine.worker.messages import OUT_OF_MEMORY, FromWorker, ToWorker

_STDERR_TAIL_BYTES = 4096


@dataclass(frozen=True, slots=True)
class WorkerExit:
    """A worker has ended. The last of what it wrote to standard error tells why."""

    stderr_tail: str

    @property
    def out_of_memory(self) -> bool:
        return self.stderr_tail.rstrip().endswith(OUT_OF_MEMORY)


Receiver = Callable[[FromWorker | WorkerExit], None]


class WorkerProcess:
    """A fresh interpreter. A thread calls `receive` with each message, and finally with a `WorkerExit`."""

    def __init__(self, memory_megabytes: int, receive: Receiver) -> None:
        self._receive = receive
        self._outbox: queue.SimpleQueue[ToWorker | None] = queue.SimpleQueue()
        errors = tempfile.TemporaryFile()  # noqa: SIM115 (the reading thread closes it)
        self._process = start_python("-m", "lexide.engine.worker", os.getpid(), memory_megabytes, stderr=errors)
        self._reader = threading.Thread(target=self._read, args=(self._process.stdout, errors), daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def is_stopped(self) -> bool:
        """Whether it has been suspended."""
        import psutil  # slow to import, so it waits until the window is up

        with contextlib.suppress(psutil.Error):
            return bool(psutil.Process(self.pid).status() == psutil.STATUS_STOPPED)
        return False

    def send(self, message: ToWorker) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        """Ends the worker and any processes that it has started."""
        if self._process.returncode is None:
            end_process_tree(self.pid)

    def wait(self, seconds: float) -> None:
        """Waits until `receive` has had its last call."""
        self._reader.join(seconds)

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while (message := self._outbox.get()) is not None:
                write_message(pipe, message)

    def _read(self, pipe: IO[bytes], errors: IO[bytes]) -> None:
        with pipe, errors:
            while (message := read_message(pipe)) is not None:
                self._receive(message)
            self.kill()
            self._process.wait()
            self._outbox.put(None)
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - _STDERR_TAIL_BYTES))
            self._receive(WorkerExit(errors.read().decode(errors="replace")))
