"""Collecting Python's cycles only in the event loop."""

import gc

from PySide6.QtCore import QObject

from lexide.workbench.timers import repeating_timer

_MILLISECONDS = 500


def collect_between_events(parent: QObject) -> None:
    """Puts a timer in the place of the automatic collector, which runs wherever an object is allocated.

    On the thread that reads a worker's messages, a collected Qt object leaves its timers in the event loop, which then
    crashes. Inside one of Qt's destructors, it waits for ever for a lock.
    """
    gc.disable()
    repeating_timer(parent, _collect_if_due, _MILLISECONDS).start()


def _collect_if_due() -> None:
    due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(max(generation for generation, is_due in enumerate(due) if is_due))
