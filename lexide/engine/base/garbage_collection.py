"""Keeping Python's cycle collector out of the way in processes that hold a grammar."""

import atexit
import contextlib
import gc
import sys
import time

_GROWTH = 1.1  # of the resident memory, after which a collection is worth its time
_TIME_BETWEEN = 20  # while there is work, collections are so many times their own length apart


def collect_rarely() -> None:
    """A lexicon is millions of objects that hold no cycles, and a full collection walks them all."""
    gc.set_threshold(200_000, 50, 1000)


class GrowthCollector:
    """Collects when the process has grown.

    Python's collector counts objects. An outdated grammar is a cycle of few objects that holds large graphs.
    """

    def __init__(self) -> None:
        self._size = 0
        self._not_before = time.monotonic() + 3  # the first answer comes before any collection

    def collect_if_due(self, *, is_idle: bool) -> None:
        from lexide.engine.base.memory_limit import resident_bytes  # not every command needs that module

        started = time.monotonic()
        if (is_idle or started > self._not_before) and resident_bytes() > _GROWTH * self._size:
            collect_and_shrink()
            self._size, ended = resident_bytes(), time.monotonic()
            self._not_before = ended + _TIME_BETWEEN * (ended - started)


def collect_and_shrink() -> None:
    gc.collect()
    shrink()


def shrink() -> None:
    """The GNU C library keeps freed blocks that lie below one in use, until it is asked for them."""
    if sys.platform == "linux":
        import ctypes

        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def skip_collection_at_exit() -> None:
    """It takes a sixth of a short command's time. For commands that close their own files."""
    atexit.register(gc.freeze)
