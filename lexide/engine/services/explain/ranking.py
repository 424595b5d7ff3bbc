"""Turns the violations of the near misses into causes, and ranks these by the weighted sum of their features."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.model.joints import is_branch_marker
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.explain.cascade_path import CascadePath
from lexide.engine.services.explain.costs import VIOLATION, SurfaceEdit
from lexide.engine.services.explain.entry_features import EntryFeatures
from lexide.engine.services.explain.flag_causes import flag_violations
from lexide.engine.services.explain.lexicon_causes import entry_violations
from lexide.engine.services.explain.model import Reason, ReasonTopic
from lexide.engine.services.explain.near_miss_search import NearMissSearcher
from lexide.engine.services.explain.near_misses import NearMiss, NearMisses, NearMissQuery
from lexide.engine.services.explain.step_causes import StageRunner
from lexide.engine.services.explain.weights import CandidateReasons, FeatureVector, Weights, sum_features, weighted_cost
from lexide.engine.services.explain.word_grammar_check import WordGrammarChecker

_MAX_STAGE_MISSES = 40  # near misses that violate a rule, a step or a flag, which are slow to examine
_MAX_PER_TOPIC = 3  # causes, so that those of other topics are seen too
_MARGIN = 45  # how much more than the first cause another may cost: a little under half a violation


class Cause(NamedTuple):
    features: FeatureVector
    reason: Reason
    miss: NearMiss
    cost: float


class RankedCauses(NamedTuple):
    likeliest: list[Cause]  # one for each place
    candidates: list[Cause]  # all that were examined, cheapest first
    cut_short: bool


class CauseRanker:
    def __init__(self, grammar: Grammar, weights: Weights) -> None:
        self.searcher, self._cost = NearMissSearcher(grammar), partial(weighted_cost, weights=weights)
        index, symbols = self.searcher.lexicon_index, grammar.cascade.alphabet.symbols
        self._extractor = grammar.memo.get(("features", index), lambda: EntryFeatures(index)) if index else None
        self._word_grammar = WordGrammarChecker(grammar, index) if index and grammar.filters else None
        self._above = StageRunner(self.searcher.above, symbols)
        self._below = StageRunner(self.searcher.below, symbols)
        self.default_span = next((stage.span for stage in grammar.cascade.stages), Span(Path()))
        """The place of a cause that has none of its own."""

    def likeliest(self, query: NearMissQuery, progress: Progress) -> RankedCauses:
        found = self.searcher.near_misses(query, self._extractor, progress)
        candidates = self._causes(found, query, _MARGIN, progress)
        causes = _shortlist(candidates)
        if found.lexicon_has_analysis and not any(cause.miss.is_in_lexicon for cause in causes):
            # What stops the lexicon's own path is worth knowing, however much that path violates. It comes second.
            strict = self.searcher.near_misses(query, None, progress, is_strict=True)
            further = self._causes(strict, query, _MARGIN, progress)
            own, candidates = _shortlist(further), candidates + further
            causes[1:1] = [cause for cause in own if cause.miss is own[0].miss][:_MAX_PER_TOPIC]
        return RankedCauses(causes, sorted(candidates, key=lambda cause: cause.cost), found.cut_short)

    def candidates(self, query: NearMissQuery, margin: float) -> list[Cause]:
        """Returns, unsorted, the causes within `margin` of the cheapest and some more. Weights are fitted to these."""
        found = self.searcher.near_misses(query, self._extractor, no_progress)
        return self._causes(found, query, margin, no_progress)

    def cascade_paths(self, miss: NearMiss, query: NearMissQuery) -> tuple[CascadePath, CascadePath]:
        """Returns the parts of a near miss above and below the lexicon."""
        return (
            CascadePath(self._above, miss.above if self._above.stages else (), upward=True, has_target_form=True),
            CascadePath(self._below, miss.below, upward=False, has_target_form=query.surface is not None),
        )

    def _causes(self, found: NearMisses, query: NearMissQuery, margin: float, progress: Progress) -> list[Cause]:
        """Examines the near misses, cheapest first.

        Examining one lowers its cost only a little, so those that already cost `margin` more than a cause are skipped.
        """
        misses = [miss for miss in found.misses if not _leaves_its_branch(miss)] or found.misses
        scored = [(self._features(miss, query, found), miss) for miss in misses]
        scored.sort(key=lambda one: self._cost(one[0]))
        causes: list[Cause] = []
        max_cost, stage_misses = math.inf, 0
        for features, miss in scored:
            if miss.cost >= VIOLATION:
                stage_misses += 1
                if stage_misses > _MAX_STAGE_MISSES:
                    continue
            if self._cost(features) <= max_cost:
                progress(Status("Weighing the near misses"))
                new = list(self._causes_of(miss, features, query, max_cost))
                max_cost = min([max_cost, *(cause.cost + margin for cause in new)])
                causes += new
        return causes

    def _features(self, miss: NearMiss, query: NearMissQuery, found: NearMisses) -> FeatureVector:
        """Returns the features that are known before the violations are examined."""
        edits = sum(move.surface_edit is not SurfaceEdit.NONE for move in miss.below)
        features = {"search cost": miss.cost, "one wrong letter": found.lexicon_has_analysis and edits == 1}
        return sum_features(features, self._extractor.features_of(miss, query, found)) if self._extractor else features

    def _causes_of(
        self, miss: NearMiss, features: FeatureVector, query: NearMissQuery, max_cost: float
    ) -> Iterator[Cause]:
        """Yields a cause for each possible reason for each violation.

        The path needs all its violations repaired, so a cause also gets the features of the best reason for each other.
        """
        objections: list[Reason] = []
        if self._word_grammar:
            miss, is_accepted = self._word_grammar.best_variant(miss, query.glosses)
            if not is_accepted:
                name = "missing entry: word grammar rejects" if miss.missing_entries else "word grammar rejects"
                features = sum_features(features, {name: 1})
                if self._cost(features) > max_cost:
                    return
                miss, objections = self._word_grammar.objections(miss, query.glosses)
        violations = list(self._violations(miss, query))
        violations.extend([({}, objection)] for objection in objections)
        best = [min((own for own, _ in candidates), key=self._cost) for candidates in violations]
        for at, candidates in enumerate(violations):
            for own, reason in candidates:
                total = sum_features(features, own, *best[:at], *best[at + 1 :])
                yield Cause(total, reason, miss, self._cost(total))

    def _violations(self, miss: NearMiss, query: NearMissQuery) -> Iterator[CandidateReasons]:
        above, below = self.cascade_paths(miss, query)
        yield from above.violations((), self.default_span)
        spans = []
        if index := self.searcher.lexicon_index:
            yield from entry_violations(index, miss.entries, knows_form=query.surface is not None)
            yield from flag_violations(index, miss.entries)
            numbers = (entry.number for entry in miss.entries)
            spans = [self.default_span if number is None else index.lexicon.span_of(number) for number in numbers]
        yield from below.violations(spans, self.default_span)


def _leaves_its_branch(miss: NearMiss) -> bool:
    """Whether it blames the link from a union's root to one of its parts, which no file has."""
    broken = (entry for entry in miss.entries if entry.needed_sublexicon is not None)
    return any(is_branch_marker(arc.upper) for entry in broken for arc in entry.arcs)


def _shortlist(causes: list[Cause]) -> list[Cause]:
    """Returns the cheapest cause at each place, in order. Only the best near miss may exceed the limit for a topic."""
    chosen: dict[object, Cause] = {}
    causes = sorted(causes, key=lambda cause: round(cause.cost, 3))  # so that rounding errors do not decide ties
    for cause in causes:
        reason = cause.reason
        same_topic = sum(other.reason.topic is reason.topic for other in chosen.values())
        if cause.cost <= causes[0].cost + _MARGIN and (same_topic < _MAX_PER_TOPIC or cause.miss is causes[0].miss):
            # Reasons about different pairs or symbols share a span, such as the head of the rules file.
            identity = reason.clause if reason.topic in (ReasonTopic.PAIR, ReasonTopic.SYMBOL) else reason.span
            chosen.setdefault((reason.topic, identity), cause)
    return list(chosen.values())
