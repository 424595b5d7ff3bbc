"""A small process that watches the one that started it, which cannot watch itself while OpenFst holds the GIL.

Its arguments are the ids of that process and, optionally, of its parent. Each line of its input is a new limit in
megabytes, or 0 for none. It writes a byte when the process uses more, and ends the process when the parent has ended.
"""

import os
import sys
import threading
import time

_IDLE_START_SECONDS = 0.15  # most commands are over by then, and are spared the import of psutil
_SHORTEST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.02, 0.5
_FASTEST_GROWTH = 4 << 30  # bytes in a second


class _Watchdog:
    def __init__(self) -> None:
        self._limit = 0
        self._changed = threading.Event()

    def read_limits(self) -> None:
        for line in sys.stdin.buffer:
            self._limit = int(line) << 20
            self._changed.set()
        os._exit(0)

    def watch(self, pid: int, parent_pid: int | None = None) -> None:
        time.sleep(_IDLE_START_SECONDS)
        if not parent_pid:  # there is nothing to see before the limit can have been reached
            self._changed.clear()
            self._changed.wait(self._limit / _FASTEST_GROWTH - _IDLE_START_SECONDS)
        import psutil

        from lexide.engine.base.processes import end_process_tree

        try:
            process, parent = psutil.Process(pid), psutil.Process(parent_pid or pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                self._changed.clear()
                room = (self._limit or sys.maxsize) - process.memory_info().rss
                if room < 0:
                    os.write(1, b"!")
                self._changed.wait(min(max(room / _FASTEST_GROWTH, _SHORTEST_PAUSE_SECONDS), _LONGEST_PAUSE_SECONDS))
        except psutil.NoSuchProcess:
            pass
        if parent_pid:
            end_process_tree(pid)


def main() -> None:
    watchdog = _Watchdog()
    threading.Thread(target=watchdog.read_limits, daemon=True).start()
    try:
        watchdog.watch(*map(int, sys.argv[1:]))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
