"""Bulk lookup: lists of inputs to text, on one core or several, in constant memory."""

import os
from collections.abc import Iterable, Iterator

from lexide.engine.base.ordered_map import ordered_map
from lexide.engine.runtime.lookup.batches import in_parts
from lexide.engine.runtime.lookup.built import BuiltLookup
from lexide.engine.services.lookup.output_formats import AnswerFormatter, FormattedBatch


def formatted_answers(
    formatter: AnswerFormatter, lists: Iterable[list[str]], jobs: int | None
) -> Iterator[FormattedBatch]:
    """Yields all the output for one list, in order, before it asks for the next.

    A built network is searched in `jobs` threads, by default one for each core. Any other lookup holds the GIL, so it
    needs processes, each with a copy of the grammar. Those are started only if `jobs` asks for them.
    """
    if jobs is None or jobs == 1 or isinstance(formatter.lookups, BuiltLookup):
        for inputs in lists:
            yield from formatter.formatted(inputs, jobs)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    os.environ["PYTHONSAFEPATH"] = "1"  # a process that is spawned must not import from the current folder
    try:
        with ProcessPoolExecutor(jobs, get_context("spawn"), _initialize_process, (formatter, os.getpid())) as pool:
            for inputs in lists:
                for batches in ordered_map(pool, _formatted, in_parts(inputs), 2 * jobs):
                    yield from batches
    except BrokenProcessPool:
        raise ChildProcessError("one of the processes of --jobs has ended, perhaps for lack of memory") from None


_formatter: AnswerFormatter
"""The formatter of a pool process, which is sent to it once and not with every batch."""


def _initialize_process(formatter: AnswerFormatter, parent: int) -> None:
    import signal

    from lexide.engine.base.memory_limit import memory_limit

    global _formatter
    _formatter = formatter
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the pool
    memory_limit.start_watchdog(parent)  # so that it does not outlive a parent that is killed


def _formatted(inputs: list[str]) -> list[FormattedBatch]:
    return list(_formatter.formatted(inputs))
