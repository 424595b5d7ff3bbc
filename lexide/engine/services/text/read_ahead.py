"""Glossing the words of a long text on several cores."""

import contextlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from functools import partial
from itertools import chain

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.ordered_map import usable_cores
from lexide.engine.base.progress import no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.project.loading import compile_or_raise, stored_project
from lexide.engine.project.settings import Project
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.text.model import Sentence
from lexide.engine.services.text.readings import ShownReading, WordReader, word_reader_of

LEAST_WORDS = 8000
"""With fewer distinct words, another process would take longer to open the grammar than it saves."""
_MOST_PROCESSES = 3  # each has a copy of the grammar, and the command's own process must write what they find
_BATCH = 400

_reader: WordReader
"""That of a process of the pool."""


def reader_with_build(project: Project, grammar: Grammar) -> WordReader:
    """It looks words up in the project's build, if that is current."""
    built = stored_project(project, [Mode.ANALYZE])
    return word_reader_of(grammar, built.lookups[Mode.ANALYZE] if built else None)


@contextlib.contextmanager
def reading_ahead(
    project: Project, sentences: Sequence[Sentence]
) -> Iterator[Callable[[WordReader, str], ShownReading]]:
    """Gives a function that stands for `WordReader.shown_reading`, while other processes work through the text."""
    chunks = dict.fromkeys(chain.from_iterable(sentence.text.split(" ") for sentence in sentences))
    words = list(filter(str.isalpha, dict.fromkeys(chunk.rstrip(".,;:!?") for chunk in chunks)))
    if len(words) < LEAST_WORDS or (count := min(usable_cores() - 1, _MOST_PROCESSES)) < 1:
        yield WordReader.shown_reading
        return
    from lexide.engine.base.process_pool import process_pool

    pool = process_pool(count, partial(_open, project))
    try:
        batches = [words[at : at + _BATCH] for at in range(0, len(words), _BATCH)]
        yield _SharedWork([(batch, pool.submit(_read, batch)) for batch in batches]).shown_reading
    finally:
        pool.shutdown(cancel_futures=True)


class _SharedWork:
    """Rather than wait for a batch, this process does the next one that the pool has not begun."""

    def __init__(self, batches: list[tuple[list[str], Future[dict[str, ShownReading]]]]) -> None:
        self._batches = deque(batches)
        self._futures = {word: future for words, future in batches for word in words}
        self._own: dict[str, ShownReading] = {}

    def shown_reading(self, reader: WordReader, word: str) -> ShownReading:
        future = self._futures.get(word)
        while future and not future.done() and self._batches:
            words, waiting = self._batches.popleft()
            if waiting.cancel():
                self._own |= {each: reader.shown_reading(each) for each in words}
        if future and not future.cancelled():
            with contextlib.suppress(BrokenExecutor):  # perhaps for lack of memory; this process does the rest
                return future.result()[word]
        return self._own.get(word) or reader.shown_reading(word)


def _open(project: Project) -> None:
    global _reader
    with contextlib.suppress(GrammarError):  # the command's own process reports it, and asks for no word
        grammar = compile_or_raise(project, no_progress, [Mode.ANALYZE], with_tests=False).grammar
        assert grammar is not None
        _reader = reader_with_build(project, grammar)


def _read(words: list[str]) -> dict[str, ShownReading]:
    return {word: _reader.shown_reading(word) for word in words}
