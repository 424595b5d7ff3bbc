"""Timers, and long work on the GUI thread that is done a few milliseconds at a time between frames."""

import time
from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, QTimer

SLICE_SECONDS = 0.004  # about a quarter of a frame at 60 Hz


def repeating_timer(parent: QObject, slot: Callable[[], object], milliseconds: int = 0) -> QTimer:
    timer = QTimer(parent, interval=milliseconds)
    timer.timeout.connect(slot)
    return timer


def single_shot_timer(parent: QObject, slot: Callable[[], object], milliseconds: int = 0) -> QTimer:
    timer = repeating_timer(parent, slot, milliseconds)
    timer.setSingleShot(True)
    return timer


def run_time_slice(steps: Iterator[object]) -> bool:
    """Advances an iterator until the slice is used up, and returns whether it is exhausted."""
    deadline = time.perf_counter() + SLICE_SECONDS
    return all(time.perf_counter() < deadline for _ in steps)


class TimeSlicer(QObject):
    """Runs an iterator to its end, one time slice in each turn of the event loop."""

    def __init__(self, parent: QObject, pause_milliseconds: int = 0) -> None:
        super().__init__(parent)
        self._steps: Iterator[object] = iter(())
        self._timer = repeating_timer(self, self._run_slice, pause_milliseconds)
        self._not_before = 0.0

    def start(self, steps: Iterator[object]) -> None:
        self._steps = steps
        self._timer.start()

    def postpone(self, milliseconds: int) -> None:
        self._not_before = time.monotonic() + milliseconds / 1000

    def finish(self) -> None:
        """Takes all the remaining steps at once, unless it is one of them that asks."""
        if not getattr(self._steps, "gi_running", False):
            for _ in self._steps:
                pass

    def _run_slice(self) -> None:
        if time.monotonic() >= self._not_before and run_time_slice(self._steps):
            self._timer.stop()
