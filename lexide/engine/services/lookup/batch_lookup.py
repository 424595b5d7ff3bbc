"""Bulk lookup: lists of inputs to text, on one core or several, in constant memory."""

from collections.abc import Iterable, Iterator
from functools import partial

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
    from concurrent.futures.process import BrokenProcessPool

    from lexide.engine.base.process_pool import process_pool

    try:
        with process_pool(jobs, partial(_keep_formatter, formatter)) as pool:
            for inputs in lists:
                for batches in ordered_map(pool, _formatted, in_parts(inputs), 2 * jobs):
                    yield from batches
    except BrokenProcessPool:
        raise ChildProcessError("one of the processes of --jobs has ended, perhaps for lack of memory") from None


_formatter: AnswerFormatter
"""The formatter of a pool process, which is sent to it once and not with every batch."""


def _keep_formatter(formatter: AnswerFormatter) -> None:
    global _formatter
    _formatter = formatter


def _formatted(inputs: list[str]) -> list[FormattedBatch]:
    return list(_formatter.formatted(inputs))
