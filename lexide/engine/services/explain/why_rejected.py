"""Assembles the explanation of a rejected word: its likeliest causes, and the trace of the near miss of one of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.model.cases import Mode
from lexide.engine.model.stages import Transducer, passes_unknown_symbols
from lexide.engine.runtime.alphabet import FOREIGN, LOWER, UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookup.plain import symbols_to_text
from lexide.engine.services.explain.lexicon_causes import nearest_entry_notes, trace_path_entries
from lexide.engine.services.explain.misread_input import analysis_with_other_tags
from lexide.engine.services.explain.model import ExactCause, Reason, ReasonTopic, TriedRepair, WordExplanation
from lexide.engine.services.explain.near_misses import NearMiss, NearMissQuery
from lexide.engine.services.explain.ranking import Cause, CauseRanker, RankedCauses
from lexide.engine.services.explain.source_lines import placed_in_source
from lexide.engine.services.explain.tried_causes import TriedCauses
from lexide.engine.services.explain.weights import fitted_weights
from lexide.engine.services.trace.model import StageTrace, Trace, TraceFault
from lexide.engine.services.trace.stage_traces import build_trace, symbol_phrase, trace_filter, visible_text

_MAX_CAUSES = 8
_NO_PATH = NearMiss(0, (), (), ())


class RejectionExplainer:
    """Explains the words that one grammar rejects. It remembers the last word's causes, as a user browses them."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._ranker = grammar, CauseRanker(grammar, fitted_weights())
        self._lexicon_index = self._ranker.searcher.lexicon_index
        self._last: tuple[NearMissQuery, RankedCauses] | None = None

    def explain(
        self,
        query: NearMissQuery,
        index: int,
        progress: Progress,
        exact: Sequence[ExactCause] = (),
        repairs: Sequence[TriedRepair] = (),
    ) -> WordExplanation:
        """Returns all the causes, the `exact` ones first, with the trace of cause number `index`."""
        quick, candidates, cut_short = self._ranked(query, progress)
        causes: list[Cause | ExactCause] = [*quick]
        is_unseen_character = quick[0].miss is _NO_PATH and quick[0].reason.topic is ReasonTopic.SYMBOL
        if repairs and not is_unseen_character:
            causes = TriedCauses(self._grammar, self._lexicon_index, query, quick, candidates).ordered(repairs)
        causes = [
            self._introduced(one, query, is_first=not (at or exact)) for at, one in enumerate(causes[:_MAX_CAUSES])
        ]
        if exact:
            named = {cause.reason.span for cause in exact}
            with_path = (cause for cause in causes if isinstance(cause, ExactCause) or cause.miss is not _NO_PATH)
            causes = [*exact, *(cause for cause in with_path if cause.reason.span not in named)]
        reasons = tuple(cause.reason for cause in causes)
        index %= len(reasons)
        chosen = causes[index]
        trace = chosen.trace if isinstance(chosen, ExactCause) else self._trace(chosen, query)
        if not query.has_analysis:
            trace = replace(trace, verdict=f"“{query.surface}” has no analysis: {reasons[index].clause}.")
        elif chosen.reason.clause not in trace.verdict and chosen not in exact:
            trace = build_trace(
                trace.upper, trace.lower, trace.parts, TraceFault(chosen.reason.clause, chosen.reason.span)
            )
        return WordExplanation(trace, reasons, index, len(reasons), cut_short and not exact)

    def likeliest_analysis(self, query: NearMissQuery, progress: Progress) -> str:
        """Returns the analysis that the first near miss implies."""
        with_path = (cause for cause in self._ranked(query, progress).likeliest if cause.miss is not _NO_PATH)
        return next((self._analysis(cause.miss, query) for cause in with_path), "")

    def _ranked(self, query: NearMissQuery, progress: Progress) -> RankedCauses:
        if not self._last or self._last[0] != query:
            ranked = self._ranker.likeliest(query, progress)
            causes = self._with_unknown_symbol(
                [self._in_source(self._with_nearest(one), query) for one in ranked.likeliest[:_MAX_CAUSES]], query
            )
            self._last = (
                query,
                ranked._replace(likeliest=causes or [self._in_source(self._no_path_cause(ranked.cut_short), query)]),
            )
        return self._last[1]

    def _with_nearest(self, cause: Cause) -> Cause:
        """Adds the entry that is most like a missing one, which is too slow to find for every near miss."""
        if cause.reason.topic is not ReasonTopic.ENTRY or not self._lexicon_index:
            return cause
        missing = next(entry for entry in cause.miss.missing_entries if entry.sublexicon == cause.reason.sublexicon)
        return cause._replace(
            reason=replace(cause.reason, notes=tuple(nearest_entry_notes(self._lexicon_index, missing)))
        )

    def _in_source(self, cause: Cause, query: NearMissQuery) -> Cause:
        for stage in self._grammar.cascade.stages:
            if isinstance(stage, Transducer) and stage.span == cause.reason.span and (stage.lines or stage.made_from):
                asked = {
                    mode: text for mode, text in ((Mode.GENERATE, query.lexical), (Mode.ANALYZE, query.surface)) if text
                }
                given = [form for each in asked.items() for form in self._grammar.lookup(*each).forms]
                if not (query.has_analysis or self._lexicon_index):  # the search can only have made an analysis up
                    clause = f"the step {quote(stage.name)} has no such form"
                    cause = Cause({}, Reason(ReasonTopic.STEP, stage.span, clause), _NO_PATH, 0)
                return cause._replace(reason=placed_in_source(cause.reason, stage, [*asked.values()], given))
        return cause

    def _introduced(self, cause: Cause | ExactCause, query: NearMissQuery, *, is_first: bool) -> Cause | ExactCause:
        """Begins a cause with the analysis that it assumes, or the first with the other tags that the form has."""
        reason, start = cause.reason, ""
        if is_first and query.lexical and query.surface:
            other = analysis_with_other_tags(self._grammar, query.lexical, query.surface)
            start = other and f"“{query.surface}” already analyses as “{other}”, but "
        elif not query.has_analysis and reason.topic is not ReasonTopic.ENTRY:
            if reason.repair is not None:
                start = f"read as “{self.likeliest_analysis(query, no_progress)}”, "
            elif isinstance(cause, Cause) and cause.miss is not _NO_PATH and not cause.miss.missing_entries:
                start = f"read as “{self._analysis(cause.miss, query)}”, "
        return cause._replace(reason=replace(reason, clause=start + reason.clause))

    def _with_unknown_symbol(self, causes: list[Cause], query: NearMissQuery) -> list[Cause]:
        """Adds a cause for a character that no stage knows, unless the first cause names it already."""
        tokenize = self._ranker.searcher.tokenize
        labels = [*tokenize(query.surface or "", LOWER), *tokenize(query.lexical or "", UPPER)]
        unknown = next((chr(label - FOREIGN) for label in labels if label >= FOREIGN), None)
        is_named = causes and unknown in causes[0].reason.symbols
        if unknown is None or is_named or all(map(passes_unknown_symbols, self._grammar.cascade.stages)):
            return causes
        clause = f"{symbol_phrase(unknown)} is in the alphabet of no stage"
        tags = re.findall(r"<[^<>]+>", query.lexical or "") if unknown == "<" else []
        if tag := next((each for each in tags if each not in self._grammar.cascade.alphabet.labels), None):
            clause = f"the grammar has no tag {quote(tag)}"
        reason = Reason(ReasonTopic.SYMBOL, self._ranker.default_span, clause, symbols=(unknown,))
        # A character such as a no-break space is easily overlooked, so it comes first.
        at = 0 if not unknown.isprintable() else 1
        return [*causes[:at], Cause({}, reason, _NO_PATH, 0), *causes[at : _MAX_CAUSES - 1]]

    def _no_path_cause(self, cut_short: bool) -> Cause:
        clause = "no path that comes near it was found"
        if cut_short:
            clause += f" within the limit search_states = {self._grammar.limits.search_states}"
        return Cause({}, Reason(ReasonTopic.LIMIT, self._ranker.default_span, clause), _NO_PATH, 0)

    def _analysis(self, miss: NearMiss, query: NearMissQuery) -> str:
        """Returns the analysis that was asked about, or else the one that the near miss implies."""
        if query.lexical is not None:
            return query.lexical
        if not self._lexicon_index or self._ranker.searcher.analysis_side == LOWER:
            return visible_text(move.symbols[0] for move in miss.below)
        guess = self._lexicon_index.upper_by_analogy
        sides = (guess(entry) if entry.is_missing else entry.upper for entry in miss.entries)
        return symbols_to_text([symbol for side in sides for symbol in side])

    def _trace(self, cause: Cause, query: NearMissQuery) -> Trace:
        fault = TraceFault(cause.reason.clause, cause.reason.span)
        upper = self._analysis(cause.miss, query) if query.glosses is None else " ".join(query.glosses)
        parts = () if cause.miss is _NO_PATH else self._stage_traces(cause.miss, query)
        return build_trace(upper, query.surface, parts, fault)

    def _stage_traces(self, miss: NearMiss, query: NearMissQuery) -> Iterator[StageTrace]:
        above, below = self._ranker.cascade_paths(miss, query)
        if query.has_analysis:
            yield from above.stage_traces()
        if self._lexicon_index:
            yield trace_path_entries(self._lexicon_index, miss.entries)
            if not miss.missing_entries:
                entries = [self._lexicon_index.entries[one.number] for one in miss.entries if one.number is not None]
                yield from (trace_filter(stage, entries) for stage in self._grammar.filters)
        if not miss.missing_entries or query.surface is not None:
            yield from below.stage_traces()
