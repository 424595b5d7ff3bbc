"""The time that the search for one lemma's forms may take."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

PROMPT_SECONDS = 1.5


class Clock:
    """It counts processor time, so a busy machine gives the same table. It notes if it stopped anything."""

    def __init__(self, seconds: float = PROMPT_SECONDS) -> None:
        self._start, self._seconds = time.process_time(), seconds
        self.ran_out = False

    def is_past(self, share: float = 1.0) -> bool:
        is_past = time.process_time() - self._start >= share * self._seconds
        self.ran_out |= is_past
        return is_past

    def while_it_lasts(self, items: Iterable[T]) -> Iterator[T]:
        """At least the first."""
        for at, item in enumerate(items):
            if at and self.is_past():
                return
            yield item
