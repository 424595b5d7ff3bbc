"""Further processes for a command, for work that holds the GIL."""

import os
import signal
from collections.abc import Callable
from concurrent.futures.process import ProcessPoolExecutor
from multiprocessing import get_context

from lexide.engine.base.garbage_collection import collect_rarely
from lexide.engine.base.memory_limit import memory_limit


def process_pool(count: int, prepare: Callable[[], object]) -> ProcessPoolExecutor:
    """Each process calls `prepare` once, before its first task."""
    os.environ["PYTHONSAFEPATH"] = "1"  # a process that is spawned must not import from the current folder
    return ProcessPoolExecutor(count, get_context("spawn"), _start, (prepare, os.getpid()))


def _start(prepare: Callable[[], object], parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the pool
    memory_limit.start_watchdog(parent)  # so that it does not outlive a parent that is killed
    collect_rarely()
    prepare()
