"""Running a call that cannot be interrupted, and may abort, in another process that can be killed."""

import atexit
import contextlib
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from lexide.engine.base.memory_limit import memory_limit
from lexide.engine.base.processes import end_process_tree, read_message, start_python, take_pipes, write_message
from lexide.engine.base.progress import Progress, Status

T = TypeVar("T")

_POLL_SECONDS = 0.03  # the longest that a more urgent task or a cancel is kept waiting
_START_SECONDS = 60  # for the process to start and import what the call needs, which is not part of the limit
_BEGUN = "begun"


class CallAbortedError(Exception):
    """The call ran out of time or of memory, or its process died."""


class _CallProcess:
    def __init__(self) -> None:
        self._process = start_python("-c", f"from {__name__} import serve; serve()", os.getpid())
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            while (reply := read_message(pipe)) is not None:
                self._replies.put(reply)
        self._replies.put(None)

    def send(self, call: Callable[[], object]) -> None:
        import cloudpickle

        assert self._process.stdin
        try:
            data = cloudpickle.dumps(call)
        except (RecursionError, pickle.PicklingError):
            raise CallAbortedError("is nested too deeply") from None
        with contextlib.suppress(OSError):  # `reply` reports that the process has died
            write_message(self._process.stdin, (data, memory_limit.megabytes))

    def reply(self, seconds: float, progress: Progress, step: str) -> Any:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            try:
                reply = self._replies.get(timeout=min(_POLL_SECONDS, left))
            except queue.Empty:
                progress(Status(step))
                continue
            if reply is None:
                raise CallAbortedError("stopped before it was done")
            return reply
        raise CallAbortedError(f"took over {seconds:g} seconds")

    def end(self) -> None:
        if self.is_running:
            end_process_tree(self._process.pid)
        self.close()

    def close(self) -> None:
        """Lets an idle process end by itself."""
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self._process.wait()


_idle: list[_CallProcess] = []


def call_with_time_limit(seconds: float, call: Callable[[], T], progress: Progress, step: str) -> T:
    """Returns the call's result. `progress` is called meanwhile, so a worker goes on answering and can cancel it.

    The call is copied to the other process with all that it refers to. That process is kept for the next call.
    """
    process = _idle.pop() if _idle and _idle[-1].is_running else _CallProcess()
    try:
        process.send(call)
        process.reply(_START_SECONDS, progress, step)
        value, fault = process.reply(seconds, progress, step)
    except BaseException:
        process.end()
        raise
    _idle.append(process)
    if fault is not None:
        raise fault
    return cast(T, value)


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()


def serve() -> None:
    """The other process. Its argument is its parent's id."""
    incoming, outgoing = take_pipes()
    memory_limit.start_watchdog(int(sys.argv[1]))
    while (message := read_message(incoming)) is not None:
        data, megabytes = message
        memory_limit.set(megabytes)
        call = pickle.loads(data)
        write_message(outgoing, _BEGUN)
        try:
            write_message(outgoing, (call(), None))
        except MemoryError:
            write_message(outgoing, (None, CallAbortedError("ran out of memory")))
        except Exception as fault:
            write_message(outgoing, (None, fault))
        del call
    os._exit(0)
