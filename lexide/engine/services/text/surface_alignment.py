"""Which lexical symbol each symbol of a written word comes from.

The two strings are aligned by edit distance, with costs from the pairs that the rules have. Where two alignments are
as good and would cut the word differently, the path through the rules decides. That path alone would not do: within a
replacement of several symbols, such as `u ^ a -> w a`, a network pairs them off arbitrarily.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import CascadeStage, Transducer
from lexide.engine.model.symbols import EPSILON, RESERVED, is_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.services.text.edit_distance_kernel import CHANGE, best_alignments

Sources = list[int | None]
"""For each symbol of a later form, its place in the earlier one, or None if a rule has inserted it."""

_BOUNDARY = re.compile(r"[<>«»^+#=]+|\[\++\]")


@cache
def is_boundary(symbol: str) -> bool:
    return bool(_BOUNDARY.fullmatch(symbol))


class SurfaceAligner:
    """Aligns through the stages below a cascade's pivot."""

    def __init__(self, cascade: Cascade) -> None:
        assert cascade.pivot is not None
        self._cascade, self._first = cascade, cascade.pivot + 1
        self._outputs_by_stage = [_outputs_of(stage) for stage in cascade.stages[self._first :]]
        self._costs = cache(self._find_costs)
        self.is_silent = cache(self._is_silent)

    def _is_silent(self, symbol: str) -> bool:
        """Whether the symbol is a flag or a mark, which no letter of the word comes from."""
        return is_flag(symbol) or is_boundary(symbol) or self._costs(symbol).keys() == {EPSILON}

    def owners(self, lexical: Sequence[str], word: Sequence[str], resolve: Callable[[Sources], list[int]]) -> list[int]:
        """`resolve` says which morph each symbol of the word belongs to, given its source."""
        places = [at for at, symbol in enumerate(lexical) if not self.is_silent(symbol)]
        costs = [self._costs(lexical[at]) for at in places]
        if len(costs) == len(word) and set(map(dict.get, costs, word)) <= {0}:
            return resolve([*places])
        first, last = best_alignments(costs, places, word)
        if first == last:
            return resolve(first)
        early, late = resolve(first), resolve(last)
        if early == late or (followed := self._follow(lexical, word)) is None:
            return early
        by_rules = resolve(followed)
        is_between = all(min(a, b) <= owner <= max(a, b) for a, b, owner in zip(early, late, by_rules, strict=True))
        return by_rules if is_between else early

    def _find_costs(self, symbol: str) -> dict[str, int]:
        """What each possible outcome of a symbol costs. An archiphoneme's realisations are free."""
        outcomes = {symbol}
        for stage, outputs in zip(self._cascade.stages[self._first :], self._outputs_by_stage, strict=True):
            changed = {output for each in outcomes for output in outputs.get(each, (each,))}
            outcomes = changed | outcomes if stage.guard else changed
        is_letter = symbol in outcomes and len(symbol) == 1
        return {each: CHANGE if each != symbol and (is_letter or not each) else 0 for each in outcomes}

    def _follow(self, lexical: Sequence[str], word: Sequence[str]) -> Sources | None:
        labels = self._cascade.alphabet.labels
        found = self._cascade.search(LOWER).alignment("".join(word), [labels.get(symbol, 0) for symbol in lexical])
        if found is None or len(found) != len(word):
            return None
        return [None if at < 0 or self.is_silent(lexical[at]) else at for at in found]


def _outputs_of(stage: CascadeStage) -> dict[str, list[str]]:
    if isinstance(stage, ParallelRules):
        return values_by_key((pair.upper, pair.lower) for pair in stage.pairs if pair.upper)
    if not isinstance(stage, Transducer):
        return {}
    import numpy as np  # slow to import, and two-level grammars need none

    network, count = stage.network, len(stage.network.symbols)
    pairs = (divmod(code, count) for code in np.unique(network.upper.astype(np.int64) * count + network.lower).tolist())
    return values_by_key((network.symbols[a], network.symbols[b]) for a, b in pairs if a >= len(RESERVED))
