"""How nearly the contexts of one written twolc rule fit a place in a word."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from lexide.engine.explain.automata import FAR, Pairs, framed
from lexide.engine.explain.clues import Clues
from lexide.engine.model.rules import ParallelRules, Rule
from lexide.engine.xerox.twolc.disputes import TwolcRules
from lexide.engine.xerox.twolc.places import Places

_MOST_STATES = 20_000
_REACH = 4  # pairs from the place, beyond which all edits are equally far


class _Repair(NamedTuple):
    """Pairs added, dropped or replaced. The least is the best."""

    edits: int
    closeness: int  # the distance from the place to the nearest edit, negated
    surprise: float  # of the new pairs, in nats

    def extended(self, distance: int, surprise: float) -> "_Repair":
        return _Repair(self.edits + 1, max(self.closeness, -distance), self.surprise + surprise)


def fit_of_contexts(stage: ParallelRules, rule: Rule, pairs: Pairs, at: int) -> Clues | None:
    """None unless the rule's contexts are joined with others, which is when the stage keeps them apart."""
    claims = stage.claims if isinstance(stage, TwolcRules) else ()
    contexts = [claim.places for claim in claims if (claim.rule, claim.pair) == (rule.span, pairs[at])]
    if not contexts:
        return None
    marker = len(stage.pairs)
    word, blank = framed(stage, (*pairs[:at], marker, *pairs[at + 1 :])), framed(stage, (marker,))
    fits = []
    for places in contexts:
        repair = _repair(places, word, marker)
        fits.append(repair._replace(surprise=repair.surprise - _repair(places, blank, marker).surprise))
    best = min(fits)
    return {
        "joined context": 1,
        "joined context missed": max(best.edits - 1, 0),
        "joined context met": -best.surprise,
        "joined context reach": -best.closeness,
    }


def _repair(places: Places, word: Sequence[int], marker: int) -> _Repair:
    """The least that must be done to the word, which has the marker at the place."""
    queue, seen = [(_Repair(0, -_REACH, 0.0), 1, 0)] * (not places.is_empty), set[tuple[int, int]]()
    centre = word.index(marker)
    while queue and len(seen) < _MOST_STATES:
        repair, state, at = heapq.heappop(queue)
        if repair.edits >= 2 * FAR or (at == len(word) and state in places.finals):
            return repair._replace(edits=min(repair.edits, FAR))
        if at == len(word) or (state, at) in seen:
            continue
        seen.add((state, at))
        is_loose = 0 < at < len(word) - 1 and at != centre
        if is_loose:
            heapq.heappush(queue, (repair.extended(abs(at - centre), math.log(marker) / 2), state, at + 1))
        for mask, target in places.arcs[state]:
            if mask >> word[at] & 1:
                heapq.heappush(queue, (repair, target, at + 1))
            if at and not mask >> marker:
                edited = repair.extended(abs(at - centre), math.log(marker / mask.bit_count()))
                for after in range(at, at + 1 + is_loose):
                    heapq.heappush(queue, (edited, target, after))
    return _Repair(FAR, 0, 0.0)
