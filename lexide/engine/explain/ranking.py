"""The causes that the nearest misses have, with their prices."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.explain.clues import Clues, Suspects, joined, price_of
from lexide.engine.explain.costs import VIOLATION, Slip
from lexide.engine.explain.evidence import Evidence
from lexide.engine.explain.judging import Judge
from lexide.engine.explain.misses import Found, Miss, Wanted
from lexide.engine.explain.model import Reason, Topic
from lexide.engine.explain.readings import Passage, lexicon_violations
from lexide.engine.explain.search import Searcher
from lexide.engine.explain.step_causes import Steps

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_MOST_READ = 40  # misses that break a stage, which are slow to read
_MOST_OF_A_TOPIC = 3
_MARGIN = 45  # by which a cause may be dearer than the first


class Cause(NamedTuple):
    clues: Clues
    reason: Reason
    miss: Miss

    @property
    def price(self) -> float:
        return price_of(self.clues)


class Ranker:
    def __init__(self, grammar: Grammar) -> None:
        self.searcher = Searcher(grammar)
        census, symbols = self.searcher.census, grammar.cascade.alphabet.symbols
        self._evidence = grammar.memo.get(("evidence", census), lambda: Evidence(census)) if census else None
        self._judge = Judge(grammar, census) if census and grammar.filters else None
        self._above = Steps(self.searcher.above[::-1], symbols)
        self._below = Steps(self.searcher.below, symbols)
        self.span = next((stage.span for stage in grammar.cascade.stages), Span(Path()))
        """For a cause that has no place of its own."""

    def likeliest(self, wanted: Wanted, progress: Progress) -> tuple[list[Cause], bool]:
        """With whether the search was cut short.

        If the lexicon has the analysis, what stops that path is worth knowing, however much it breaks.
        """
        found = self.searcher.misses(wanted, self._evidence, progress)
        causes = _chosen(self._causes(found, wanted, _MARGIN, progress))
        if found.is_listed and not any(cause.miss.is_whole for cause in causes):
            strict = self.searcher.misses(wanted, None, progress, is_strict=True)
            own = _chosen(self._causes(strict, wanted, _MARGIN, progress))
            causes[1:1] = [cause for cause in own if cause.miss is own[0].miss][:_MOST_OF_A_TOPIC]
        return causes, found.cut_short

    def candidates(self, wanted: Wanted, margin: float) -> list[Cause]:
        """Every cause that is at most `margin` dearer than the cheapest, and some more."""
        found = self.searcher.misses(wanted, self._evidence, no_progress)
        return self._causes(found, wanted, margin, no_progress)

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
            if price_of(clues := joined(clues, self._judge.clues(miss, share))) > most:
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
        above, below = self.passages(miss, wanted)
        fallback, spans = self.span, []
        yield from above.violations((), fallback)
        if self._evidence:
            yield from lexicon_violations(self._evidence.census, miss, knows_form=wanted.surface is not None)
            lexicon = self._evidence.census.lexicon
            spans = [fallback if one.number is None else lexicon.span_of(one.number) for one in miss.pieces]
        yield from below.violations(spans, fallback)

    def passages(self, miss: Miss, wanted: Wanted) -> tuple[Passage, Passage]:
        return (
            Passage(self._above, miss.above if self._above.stages else (), upward=True, is_aimed=True),
            Passage(self._below, miss.below, upward=False, is_aimed=wanted.surface is not None),
        )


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
    return list(chosen.values())
