"""The causes of a missing form, likeliest first."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.base.quoting import legible
from lexide.engine.explain.clues import Clues, Suspects, joined, price_of
from lexide.engine.explain.costs import VIOLATION, Slip
from lexide.engine.explain.evidence import Evidence
from lexide.engine.explain.judging import Judge
from lexide.engine.explain.lexicon_causes import near_entry
from lexide.engine.explain.misses import Found, Miss, Wanted
from lexide.engine.explain.model import Explanation, Reason, Topic
from lexide.engine.explain.readings import Passage, lexicon_steps, lexicon_violations
from lexide.engine.explain.rule_causes import symbol_phrase
from lexide.engine.explain.search import Searcher
from lexide.engine.explain.step_causes import Steps
from lexide.engine.lookup.plain import spelt
from lexide.engine.runtime.alphabet import FOREIGN, LOWER, UPPER
from lexide.engine.tracing.model import Fault, Part, Trace
from lexide.engine.tracing.parts import filter_part, trace_of, visible
from lexide.engine.tracing.traces import takes_any_letter

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

MOST_CAUSES = 8
_MOST_READ = 40
_MOST_OF_A_TOPIC = 3
_MARGIN = 45  # by which a cause may be dearer than the first
_NO_PATH = Miss(0, (), (), ())


class Cause(NamedTuple):
    clues: Clues
    reason: Reason
    miss: Miss

    @property
    def price(self) -> float:
        return price_of(self.clues)


class WhyNot:
    """Keeps what can serve the next question about the same stages."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._searcher = grammar, Searcher(grammar)
        census, symbols = self._searcher.census, grammar.cascade.alphabet.symbols
        self._evidence = grammar.memo.get(("evidence", census), lambda: Evidence(census)) if census else None
        self._judge = Judge(grammar, census) if census and grammar.filters else None
        self._above = Steps(self._searcher.above[::-1], symbols)
        self._below = Steps(self._searcher.below, symbols)
        self._span = next((stage.span for stage in grammar.cascade.stages), Span(Path()))
        self._last: tuple[Wanted, list[Cause], bool] | None = None

    def explain(self, wanted: Wanted, index: int, progress: Progress) -> Explanation:
        """For a form that lookup does not give. The trace is that of cause number `index`."""
        if not self._last or self._last[0] != wanted:
            found = self._searcher.misses(wanted, self._evidence, progress)
            chosen = _chosen(self._causes(found, wanted, _MARGIN, progress))
            if found.is_listed and not any(cause.miss.is_whole for cause in chosen):
                chosen[1:1] = self._as_listed(wanted, progress)
            causes = [self._polished(cause, wanted) for cause in chosen[:MOST_CAUSES]]
            self._last = wanted, self._with_last_resorts(causes, wanted, found.cut_short), found.cut_short
        _, causes, cut_short = self._last
        index %= len(causes)
        reasons = tuple(cause.reason for cause in causes)
        return Explanation(self._trace(causes[index], wanted), reasons, index, len(causes), cut_short)

    def _as_listed(self, wanted: Wanted, progress: Progress) -> list[Cause]:
        """If the lexicon has the analysis, it is worth knowing what stops that, however much it takes."""
        found = self._searcher.misses(wanted, None, progress, is_strict=True)
        causes = _chosen(self._causes(found, wanted, _MARGIN, progress))
        return [cause for cause in causes if cause.miss is causes[0].miss][:_MOST_OF_A_TOPIC]

    def candidates(self, wanted: Wanted, margin: float) -> list[Cause]:
        """Every cause that is at most `margin` dearer than the cheapest, and some more."""
        return self._causes(
            self._searcher.misses(wanted, self._evidence, no_progress), wanted, margin, no_progress
        )

    def _causes(self, found: Found, wanted: Wanted, margin: float, progress: Progress) -> list[Cause]:
        """Reading a miss takes little off its price, so the dear ones are never read."""
        known = [(self._clues(miss, wanted, found), miss) for miss in found.misses]
        known.sort(key=lambda one: price_of(one[0]))
        causes: list[Cause] = []
        most, broken = math.inf, 0
        for clues, miss in known:
            broken += (is_broken := miss.cost >= VIOLATION)
            if price_of(clues) <= most and not (is_broken and broken > _MOST_READ):
                progress(Status("Weighing the near misses"))
                own = list(self._causes_of(miss, clues, wanted, most))
                most = min([most, *(cause.price + margin for cause in own)])
                causes += own
        return causes

    def _clues(self, miss: Miss, wanted: Wanted, found: Found) -> Clues:
        slips = sum(beat.slip is not Slip.NONE for beat in miss.below)
        clues: Clues = {"broken": miss.cost, "slip is listed": found.is_listed and slips == 1}
        return joined(clues, self._evidence.of_miss(miss, wanted, found)) if self._evidence else clues

    def _causes_of(self, miss: Miss, clues: Clues, wanted: Wanted, most: float) -> Iterator[Cause]:
        """Each violation of a path is a cause, with the clues of the likeliest suspects for the others."""
        objections: list[Reason] = []
        if self._judge:
            miss, share = self._judge.best_way(miss, wanted.glosses)
            gaps = [piece.sublexicon for piece in miss.pieces if piece.number is None]
            kind = "stem" if any(map(self._judge.census.has_stems, gaps)) else "affix"
            verdict = (
                {f"{kind} gap features": -math.log(share)}
                if share
                else {f"{kind} gap is odd" if gaps else "objection": 1}
            )
            if price_of(clues := joined(clues, verdict)) > most:
                return
            if not share:
                miss, objections = self._judge.objections(miss, wanted.glosses)
        violations = list(self._violations(miss, wanted))
        for reason in objections:
            violations.append([({}, reason)])
        likeliest = [min((own for own, _ in suspects), key=price_of) for suspects in violations]
        for at, suspects in enumerate(violations):
            for own, reason in suspects:
                yield Cause(joined(clues, own, *likeliest[:at], *likeliest[at + 1 :]), reason, miss)

    def _violations(self, miss: Miss, wanted: Wanted) -> Iterator[Suspects]:
        above, below = self._passages(miss, wanted)
        fallback, spans = self._span, []
        yield from above.violations((), fallback)
        if self._evidence:
            yield from lexicon_violations(self._evidence.census, miss, knows_form=wanted.surface is not None)
            lexicon = self._evidence.census.lexicon
            spans = [fallback if one.number is None else lexicon.span_of(one.number) for one in miss.pieces]
        yield from below.violations(spans, fallback)

    def _passages(self, miss: Miss, wanted: Wanted) -> tuple[Passage, Passage]:
        return (
            Passage(self._above, miss.above if self._above.stages else (), upward=True, is_aimed=True),
            Passage(self._below, miss.below, upward=False, is_aimed=wanted.surface is not None),
        )

    def _polished(self, cause: Cause, wanted: Wanted) -> Cause:
        """Adds what is too slow to work out for every miss."""
        reason, gaps = cause.reason, [piece for piece in cause.miss.pieces if piece.number is None]
        if reason.topic is Topic.ENTRY and self._evidence:
            gap = next(one for one in gaps if reason.clause.startswith(legible(f"`{one.sublexicon}`")))
            reason = replace(reason, notes=tuple(near_entry(self._evidence.census, gap)))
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
        if not self._evidence or self._grammar.cascade.glossed:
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
        above, below = self._passages(miss, wanted)
        is_whole = all(piece.number is not None for piece in miss.pieces)
        if wanted.has_analysis:
            yield from above.parts()
        if self._evidence:
            census = self._evidence.census
            yield lexicon_steps(census, miss)
            entries = [census.lexicon.entries[one.number] for one in miss.pieces if one.number is not None]
            yield from (filter_part(stage, entries) for stage in self._grammar.filters if is_whole)
        if is_whole or wanted.surface is not None:
            yield from below.parts()


def _chosen(causes: list[Cause]) -> list[Cause]:
    """The cheapest for each place, and only a few of any one topic, so that the others are seen."""
    chosen: dict[object, Cause] = {}
    causes.sort(key=lambda cause: round(cause.price, 3))
    for cause in causes:
        reason = cause.reason
        alike = sum(other.reason.topic is reason.topic for other in chosen.values())
        if cause.price <= causes[0].price + _MARGIN and (
            alike < _MOST_OF_A_TOPIC or cause.miss is causes[0].miss
        ):
            key = reason.clause if reason.topic in (Topic.PAIR, Topic.SYMBOL) else reason.span
            chosen.setdefault((reason.topic, key), cause)
    return list(chosen.values())[:MOST_CAUSES]
