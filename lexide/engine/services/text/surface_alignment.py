"""Which lexical symbol each symbol of a written word comes from.

The two strings are aligned by edit distance, with costs from the pairs that the rules have. Where two alignments are
as good and would cut the word differently, the string is taken through the rules one stage at a time.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import pairwise

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import EPSILON, RESERVED, is_flag
from lexide.engine.runtime.cascade import Cascade, CascadeStage
from lexide.engine.services.trace.alignment import align
from lexide.engine.services.trace.form_lattice import TooManyFormsError, forms_through
from lexide.engine.services.trace.steppers import RulesStepper
from lexide.engine.services.trace.tracer import StageChain

Sources = list[int | None]
"""For each symbol of a later form, its place in the earlier one, or None if a rule has inserted it."""

_BOUNDARY = re.compile(r"[<>«»^+#=]+|\[\++\]")
_CHANGE, _UNEXPECTED = 2, 3  # the costs of a change that some rule makes, and of one that none does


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
        letters = [lexical[at] for at in places]
        if len(letters) == len(word) and all(self._costs(a).get(b) == 0 for a, b in zip(letters, word, strict=True)):
            return resolve([*places])
        early, late = (resolve(_chained([*places], each)) for each in _best_alignments(letters, word, self._costs))
        followed = self._follow(lexical, word) if early != late else None
        return early if followed is None else resolve(followed)

    def _find_costs(self, symbol: str) -> dict[str, int]:
        """What each possible outcome of a symbol costs. An archiphoneme's realisations are free."""
        outcomes = {symbol}
        for stage, outputs in zip(self._cascade.stages[self._first :], self._outputs_by_stage, strict=True):
            changed = {output for each in outcomes for output in outputs.get(each, (each,))}
            outcomes = changed | outcomes if stage.guard else changed
        is_letter = symbol in outcomes and len(symbol) == 1
        return {each: _CHANGE if each != symbol and (is_letter or not each) else 0 for each in outcomes}

    @cached_property
    def _chain(self) -> StageChain:
        return StageChain(self._cascade, self._first, len(self._cascade.stages))

    def _follow(self, lexical: Sequence[str], word: Sequence[str]) -> Sources | None:
        steppers = self._chain.steppers
        try:
            is_direct = len(steppers) == 1 and isinstance(steppers[0].alone, RulesStepper)
            forms = [tuple(lexical), tuple(word)] if is_direct else forms_through(steppers, tuple(lexical), tuple(word))
            if not forms:
                return None
            sources: Sources = [at for at, symbol in enumerate(lexical) if not is_flag(symbol)]
            unflagged = [[symbol for symbol in form if not is_flag(symbol)] for form in forms]
            for stepper, (upper, lower) in zip([*steppers, None], pairwise([*unflagged, [*word]]), strict=True):
                if upper != lower:
                    sources = _chained(sources, _through_stage(stepper and stepper.alone, upper, lower))
        except TooManyFormsError:
            return None
        return [None if at is None or self.is_silent(lexical[at]) else at for at in sources]


def _outputs_of(stage: CascadeStage) -> dict[str, list[str]]:
    if isinstance(stage, ParallelRules):
        return values_by_key((pair.upper, pair.lower) for pair in stage.pairs if pair.upper)
    if not isinstance(stage, Transducer):
        return {}
    import numpy as np  # slow to import, and two-level grammars need none

    network, count = stage.network, len(stage.network.symbols)
    pairs = (divmod(code, count) for code in np.unique(network.upper.astype(np.int64) * count + network.lower).tolist())
    return values_by_key((network.symbols[a], network.symbols[b]) for a, b in pairs if a >= len(RESERVED))


def _chained(earlier: Sources, later: Sources) -> Sources:
    return [None if at is None else earlier[at] for at in later]


def _through_stage(stepper: object, upper: Sequence[str], lower: Sequence[str]) -> Sources:
    """Two-level rules pair the symbols off themselves. A network's own pairs are arbitrary within a replacement."""
    if isinstance(stepper, RulesStepper) and (found := align(stepper, upper, lower)):
        places = iter(range(len(upper)))
        sources = [(next(places, None) if pair.upper else None, pair.lower) for pair in found.pairs]
        if len(kept := [at for at, symbol in sources if symbol]) == len(lower):
            return kept
    return _best_alignments(upper, lower, lambda symbol: {symbol: 0, EPSILON: _CHANGE})[0]


def _best_alignments(
    upper: Sequence[str], lower: Sequence[str], costs_of: Callable[[str], dict[str, int]]
) -> tuple[Sources, Sources]:
    """Returns the two extremes among the cheapest alignments: that which pairs symbols earliest, and the latest."""
    costs = [costs_of(symbol) for symbol in upper]
    rows = [list(range(0, _CHANGE * len(lower) + 1, _CHANGE))]
    for own in costs:
        above, deletion = rows[-1], own.get(EPSILON, _UNEXPECTED)
        row = [best := above[0] + deletion]
        for diagonal, straight, symbol in zip(above, above[1:], lower, strict=False):
            best += _CHANGE
            if straight + deletion < best:
                best = straight + deletion
            if (paired := diagonal + own.get(symbol, _UNEXPECTED)) < best:
                best = paired
            row.append(best)
        rows.append(row)

    def traced(deletes_first: bool) -> Sources:
        sources: Sources = [None] * len(lower)
        i, j = len(upper), len(lower)
        while i and j:
            can_delete = rows[i][j] == rows[i - 1][j] + costs[i - 1].get(EPSILON, _UNEXPECTED)
            can_insert = rows[i][j] == rows[i][j - 1] + _CHANGE
            can_pair = rows[i][j] == rows[i - 1][j - 1] + costs[i - 1].get(lower[j - 1], _UNEXPECTED)
            if can_delete and (deletes_first or not (can_pair or can_insert)):
                i -= 1
            elif can_pair and not (can_insert and not deletes_first):
                i, j = i - 1, j - 1
                sources[j] = i
            else:
                j -= 1
        return sources

    return traced(True), traced(False)
