"""The causes of a missing form, put into words, each with the trace of its path."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from lexide.engine.base.progress import Progress
from lexide.engine.base.quoting import legible
from lexide.engine.explain.lexicon_causes import near_entry
from lexide.engine.explain.misses import Miss, Wanted
from lexide.engine.explain.model import Explanation, Reason, Topic
from lexide.engine.explain.ranking import Cause, Ranker
from lexide.engine.explain.readings import lexicon_steps
from lexide.engine.explain.rule_causes import symbol_phrase
from lexide.engine.lookup.plain import spelt
from lexide.engine.runtime.alphabet import FOREIGN, LOWER, UPPER
from lexide.engine.tracing.model import Fault, Part, Trace
from lexide.engine.tracing.parts import filter_part, trace_of, visible
from lexide.engine.tracing.traces import takes_any_letter

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

MOST_CAUSES = 8
_NO_PATH = Miss(0, (), (), ())


class WhyNot:
    """Keeps what can serve the next question about the same stages."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._ranker = grammar, Ranker(grammar)
        self._searcher, self._census, self._span = (
            self._ranker.searcher,
            self._ranker.searcher.census,
            self._ranker.span,
        )
        self._last: tuple[Wanted, list[Cause], bool] | None = None

    def explain(self, wanted: Wanted, index: int, progress: Progress) -> Explanation:
        """For a form that lookup does not give. The trace is that of cause number `index`."""
        if not self._last or self._last[0] != wanted:
            causes, cut_short = self._ranker.likeliest(wanted, progress)
            causes = [self._polished(cause, wanted) for cause in causes[:MOST_CAUSES]]
            self._last = wanted, self._with_last_resorts(causes, wanted, cut_short), cut_short
        _, causes, cut_short = self._last
        index %= len(causes)
        reasons = tuple(cause.reason for cause in causes)
        return Explanation(self._trace(causes[index], wanted), reasons, index, len(causes), cut_short)

    def _polished(self, cause: Cause, wanted: Wanted) -> Cause:
        """Adds what is too slow to work out for every miss."""
        reason, gaps = cause.reason, [piece for piece in cause.miss.pieces if piece.number is None]
        if reason.topic is Topic.ENTRY and self._census:
            gap = next(one for one in gaps if reason.clause.startswith(legible(f"`{one.sublexicon}`")))
            reason = replace(reason, notes=tuple(near_entry(self._census, gap)))
        elif not wanted.has_analysis and not gaps:
            reason = replace(reason, clause=f"read as “{self._upper(cause.miss, wanted)}”, {reason.clause}")
        return cause._replace(reason=reason)

    def _with_last_resorts(self, causes: list[Cause], wanted: Wanted, cut_short: bool) -> list[Cause]:
        """A letter that no stage knows is always worth saying, and there is always something to say."""
        stages, said = self._grammar.cascade.stages, " ".join(cause.reason.clause for cause in causes[:1])
        labels = [
            *self._searcher.cut(wanted.surface or "", LOWER),
            *self._searcher.cut(wanted.lexical or "", UPPER),
        ]
        stranger = next((chr(label - FOREIGN) for label in labels if label >= FOREIGN), None)
        if stranger and legible(f"`{stranger}`") not in said and not all(map(takes_any_letter, stages)):
            reason = Reason(
                Topic.SYMBOL, self._span, f"{symbol_phrase(stranger)} is in the alphabet of no stage"
            )
            at = 0 if not stranger.isalnum() and stranger > "~" else 1
            return [*causes[:at], Cause({}, reason, _NO_PATH), *causes[at : MOST_CAUSES - 1]]
        limit = f" within the limit search_states = {self._grammar.limits.search_states}" * cut_short
        reason = Reason(Topic.LIMIT, self._span, f"no path that comes near it was found{limit}")
        return causes or [Cause({}, reason, _NO_PATH)]

    def _upper(self, miss: Miss, wanted: Wanted) -> str:
        if wanted.lexical is not None:
            return wanted.lexical
        if not self._census or self._grammar.cascade.glossed:
            return spelt(visible(beat.symbols[0] for beat in miss.below))
        sides = (piece.lower if piece.number is None else piece.upper for piece in miss.pieces)
        return spelt([symbol for side in sides for symbol in side])

    def _trace(self, cause: Cause, wanted: Wanted) -> Trace:
        fault = Fault(cause.reason.clause, cause.reason.span)
        upper = self._upper(cause.miss, wanted) if wanted.glosses is None else " ".join(wanted.glosses)
        parts = () if cause.miss is _NO_PATH else self._parts(cause.miss, wanted)
        found = trace_of(upper, wanted.surface, parts, fault)
        verdict = f"“{wanted.surface}” has no analysis: {fault.reason}."
        return found if wanted.has_analysis else replace(found, verdict=verdict)

    def _parts(self, miss: Miss, wanted: Wanted) -> Iterator[Part]:
        above, below = self._ranker.passages(miss, wanted)
        is_whole = all(piece.number is not None for piece in miss.pieces)
        if wanted.has_analysis:
            yield from above.parts()
        if census := self._census:
            yield lexicon_steps(census, miss)
            entries = [census.lexicon.entries[one.number] for one in miss.pieces if one.number is not None]
            yield from (filter_part(stage, entries) for stage in self._grammar.filters if is_whole)
        if is_whole or wanted.surface is not None:
            yield from below.parts()
