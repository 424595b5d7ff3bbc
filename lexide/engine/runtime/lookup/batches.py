"""Answering many inputs at once."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import islice

from lexide.engine.model.answers import Answer
from lexide.engine.model.cases import Mode
from lexide.engine.runtime.answer_batch_kernel import AnswerBatch

BATCH_SIZE = 512
"""So many inputs outweigh the cost of handing them to a thread, and their results stay in the processor's cache."""


class BatchLookup(ABC):
    @abstractmethod
    def answer(self, mode: Mode, text: str, show_flags: bool = False) -> Answer: ...

    def answers(self, mode: Mode, texts: list[str], show_flags: bool = False) -> list[Answer]:
        return [self.answer(mode, text, show_flags) for text in texts]

    def batches(self, mode: Mode, texts: list[str], show_flags: bool, threads: int | None) -> Iterator[AnswerBatch]:
        """Yields complete batches, in order. Only a built network uses `threads`, by default one for each core."""
        for batch in map(AnswerBatch, in_parts(texts)):
            batch.complete(lambda text: self.answer(mode, text, show_flags))
            yield batch


def in_parts(texts: Iterable[str]) -> Iterator[list[str]]:
    rest = iter(texts)
    while part := list(islice(rest, BATCH_SIZE)):
        yield part
