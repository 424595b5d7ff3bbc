"""Live lookup in a lexicon whose stems are split, as by an infix, and held together by a tie with a value for each."""

from collections import Counter
from functools import cached_property

from lexide.engine.model.slots import is_tie
from lexide.engine.model.untying import MANY_VALUES, without_large_ties
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.lookup_kernel import LookupSearch

_LOOKUPS_BEFORE_UNTYING = {UPPER: 16, LOWER: 300}
"""Together these take about as long as untying. Generation is the slower, as it tries the later part of every stem."""
_MAX_GROWTH = 8  # of the entries; beyond that, untying would itself hold up the answers


class UntyingCascade:
    """Searches the cascade as it is for the first few words, so that an edit is answered at once, and then untied."""

    def __init__(self, cascade: Cascade) -> None:
        self._cascade = cascade
        self._lookups = Counter[int]()
        self.input_symbols = cascade.input_symbols

    def search(self, side: int) -> LookupSearch:
        self._lookups[side] += 1
        return (self._untied if self._lookups[side] > _LOOKUPS_BEFORE_UNTYING[side] else self._cascade).search(side)

    @cached_property
    def _untied(self) -> Cascade:
        tied = self._cascade
        stages = tuple(without_large_ties(stage, _MAX_GROWTH, 0) for stage in tied.stages)
        return tied if stages == tied.stages else Cascade(stages, tied.limits, dialect=tied.dialect)


def for_many_lookups(cascade: Cascade) -> Cascade | UntyingCascade:
    return UntyingCascade(cascade) if sum(map(is_tie, cascade.alphabet.symbols)) > MANY_VALUES else cascade
