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
        started = time.monotonic()
        if (is_idle or started > self._not_before) and _resident_size() > _GROWTH * self._size:
            collect_and_shrink()
            self._size, ended = _resident_size(), time.monotonic()
            self._not_before = ended + _TIME_BETWEEN * (ended - started)


def _resident_size() -> int:
    import psutil

    return psutil.Process().memory_info().rss


def collect_and_shrink() -> None:
    """The GNU C library keeps freed blocks that lie below one in use, until it is asked for them."""
    gc.collect()
    if sys.platform == "linux":
        import ctypes

        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def skip_collection_at_exit() -> None:
    """It takes a sixth of a short command's time. For commands that close their own files."""
    atexit.register(gc.freeze)
