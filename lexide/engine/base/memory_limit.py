"""The limit on this process's resident memory, which a `watchdog` enforces."""

import atexit
import contextlib
import os
import threading
from pathlib import Path
from typing import IO

from lexide.engine.base.out_of_memory_kernel import exit_when_told
from lexide.engine.base.processes import start_python

NO_LIMIT = 0
_CHECKED_AT_ONCE_MEGABYTES = 256  # a limit this low may have been passed already, by the imports alone


def resident_bytes() -> int:
    import psutil  # slow to import, and most commands never ask

    return psutil.Process().memory_info().rss


class _MemoryLimit:
    def __init__(self) -> None:
        self.megabytes = NO_LIMIT
        self._to_watchdog: IO[bytes] | None = None

    def start_watchdog(self, *parent: int) -> IO[bytes]:
        """Given the parent's id, this process also ends when its parent does, even in the middle of a call to C++."""
        self._watchdog = start_python("-S", Path(__file__).with_name("watchdog.py"), os.getpid(), *parent)
        assert self._watchdog.stdin and self._watchdog.stdout
        # Windows cannot close a descriptor that is being read, so the thread gets one that stays open.
        threading.Thread(target=exit_when_told, args=(os.dup(self._watchdog.stdout.fileno()),), daemon=True).start()
        atexit.register(self._watchdog.wait)
        atexit.register(self._watchdog.stdin.close)  # this runs first, and ends it
        self._to_watchdog = self._watchdog.stdin
        return self._to_watchdog

    def set(self, megabytes: int) -> int:
        """Returns the previous limit. Passing the new one ends the process with its `set_out_of_memory_message`.

        Raises `MemoryError` if a very low limit has been passed already.
        """
        if NO_LIMIT < megabytes < _CHECKED_AT_ONCE_MEGABYTES and resident_bytes() > megabytes << 20:
            raise MemoryError
        before, self.megabytes = self.megabytes, megabytes
        if megabytes != before:
            pipe = self._to_watchdog or self.start_watchdog()
            with contextlib.suppress(OSError):  # somebody has killed the watchdog
                os.write(pipe.fileno(), b"%d\n" % megabytes)
        return before


memory_limit = _MemoryLimit()
