"""Lookup in a built network: depth first where that is enough, and on several cores for many inputs."""

from collections.abc import Iterator

from lexide.engine.base.ordered_map import ordered_map, usable_cores
from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.runtime.answer_batch_kernel import AnswerBatch
from lexide.engine.runtime.lookahead_graph import BuiltNetwork
from lexide.engine.runtime.lookup.batches import BATCH_SIZE, in_parts
from lexide.engine.runtime.lookup.plain import PlainLookup, input_side
from lexide.engine.runtime.path_search_kernel import PathStack

_LEAST_FOR_THREADS = 4 * BATCH_SIZE
_MOST_THREADS = 4
"""By default. The caller's thread takes each batch in turn, and cannot keep up with more."""


class BuiltLookup(PlainLookup):
    """An input on which the depth-first search gives up is answered as `PlainLookup` answers it."""

    searchable: BuiltNetwork

    def answer(self, mode: Mode, text: str, show_flags: bool = False) -> Answer:
        answer = self.searchable.path_search(input_side(mode)).answer(text, show_flags)
        return super().answer(mode, text, show_flags) if answer is None else answer

    def begins_word(self, text: str) -> bool:
        found = self.searchable.path_search(input_side(Mode.ANALYZE)).begins_word(text)
        return super().begins_word(text) if found is None else bool(found)

    def answers(self, mode: Mode, texts: list[str], show_flags: bool = False) -> list[Answer]:
        return [answer for batch in self.batches(mode, texts, show_flags, None) for answer in batch.answers()]

    def batches(self, mode: Mode, texts: list[str], show_flags: bool, threads: int | None) -> Iterator[AnswerBatch]:
        for batch in self._searched(mode, texts, show_flags, threads or min(usable_cores(), _MOST_THREADS)):
            batch.complete(lambda text: PlainLookup.answer(self, mode, text, show_flags))
            yield batch

    def _searched(self, mode: Mode, texts: list[str], show_flags: bool, threads: int) -> Iterator[AnswerBatch]:
        search = self.searchable.path_search(input_side(mode))

        def filled(batch: AnswerBatch) -> AnswerBatch:
            search.fill(batch, show_flags, PathStack())
            return batch

        batches = map(AnswerBatch, in_parts(texts))
        if threads == 1 or len(texts) < _LEAST_FOR_THREADS:
            yield from map(filled, batches)
            return
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(threads) as pool:
            yield from ordered_map(pool, filled, batches, 4 * threads)
