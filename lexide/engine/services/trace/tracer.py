"""Tracing a derivation that lookup has found. For a word that has none, `explain` finds the nearest misses."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import quote
from lexide.engine.model.cases import Mode
from lexide.engine.model.joints import is_bypassed
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer, passes_unknown_symbols
from lexide.engine.model.symbols import IDENTITY, is_flag
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.lookup.derivations import Derivation, PathArc
from lexide.engine.runtime.lookup.plain import input_side, symbols_to_text
from lexide.engine.services.trace.alignment import align
from lexide.engine.services.trace.form_lattice import compose_levels, forms_through, intermediate_forms, linear_lattice
from lexide.engine.services.trace.model import StageTrace, Symbols, Trace, TraceFault
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, DisabledRules
from lexide.engine.services.trace.stage_traces import (
    build_trace,
    symbol_phrase,
    trace_filter,
    trace_lexicon,
    trace_rules,
    trace_transducer,
    trace_transducer_path,
    visible_symbols,
)
from lexide.engine.services.trace.steppers import LinkStepper, RulesStepper

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar

MAX_WORD_LENGTH = 150  # in symbols; the work of aligning two strings grows with the product of their lengths
_INTERACTIVE_SEARCH_STATES = 20_000


@dataclass(frozen=True, slots=True)
class TraceRequest:
    """Asks for derivation number `index` from `text` to `form`, or to any result. `form` may be a wrong one."""

    mode: Mode
    text: str
    form: str | None = None
    gloss: str | None = None
    index: int = 0
    off: DisabledRules = NONE_DISABLED
    target: str = ""  # empty for the one in use for `mode`

    @property
    def lookup(self) -> tuple[Mode, str, str | None, str | None]:
        return self.mode, self.text, self.form, self.gloss


def with_interactive_limits(grammar: Grammar, mode: Mode) -> Grammar:
    """Returns the grammar with a search limit that keeps up with typing.

    Two-level rules with no lexicon can read any number of deleted symbols into a surface form.
    """
    if mode is not Mode.ANALYZE or grammar.cascade.pivot is not None:
        return grammar
    limits = replace(grammar.limits, search_states=min(grammar.limits.search_states, _INTERACTIVE_SEARCH_STATES))
    make = partial(type(grammar), grammar.stages, limits, grammar.dialect, memo=grammar.memo)
    return grammar.memo.get(("interactive grammar", grammar), make)


def derivations_of_result(
    grammar: Grammar, mode: Mode, text: str, form: str | None, gloss: str | None
) -> list[Derivation]:
    """Returns the derivations of one result, or of all. Rejected ones are returned only if none is accepted."""
    if form is not None and Mode.SYNTHESIZE not in grammar.modes and grammar.gives(mode, text, form) is False:
        return []  # without listing the other results, of which a lenient spelling gives thousands
    matching = [
        derivation
        for derivation in with_interactive_limits(grammar, mode).derivations(mode, text).found
        if form in (None, derivation.result.form) and (gloss is None or derivation.result.gloss in (None, gloss))
    ]
    return [derivation for derivation in matching if derivation.accepted] or matching


def _has_flags(pivot: Transducer, cascade: Cascade) -> bool:
    """Whether the network names a flag, or its `?` matches one that another step names."""
    labels = cascade.graph.labels_on(LOWER, len(cascade.alphabet.names))
    return any(map(is_flag, pivot.network.symbols)) or any(map(cascade.alphabet.is_flag, labels))


class DerivationTracer:
    """Traces the derivations of one grammar.

    Its `source` is the stage whose path a derivation records: the lexicon, or else a network with flags. The stages
    `above` and `below` it are run again from that path. Without a source, all stages are `below`.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self._cascade = grammar, grammar.cascade
        stages, pivot = self._cascade.stages, self._cascade.pivot
        stage = None if pivot is None else stages[pivot]
        has_flags = isinstance(stage, Transducer) and _has_flags(stage, self._cascade)
        self.source = stage if isinstance(stage, Lexicon | Transducer) and (grammar.lexicon or has_flags) else None
        at = pivot if self.source and pivot is not None else -1
        self.above = StageChain(self._cascade, 0, max(at, 0))
        self.below = StageChain(self._cascade, at + 1, len(stages))
        self.analysis_side = grammar.lexicon.analysis_side if grammar.lexicon else UPPER

    def trace_derivation(self, derivation: Derivation, mode: Mode) -> Trace:
        """Traces a derivation that the rules are known to accept."""
        path = self._concrete_path(derivation, derivation.lower if mode is Mode.ANALYZE else derivation.upper)
        lexical = tuple(arc.lower for arc in path) if self.source and self.analysis_side == UPPER else derivation.upper
        below = self.below.trace_down(tuple(filter(None, lexical)), derivation.lower)
        parts = *self._trace_down_to_source(derivation, path), *below
        return build_trace(symbols_to_text(derivation.upper), symbols_to_text(derivation.lower), parts)

    def _trace_down_to_source(self, derivation: Derivation, path: Sequence[PathArc]) -> list[StageTrace]:
        if not self.source or (self.analysis_side == LOWER and not derivation.entries):
            return []
        above = self.above.trace_up(tuple(arc.upper for arc in path if arc.upper), derivation.upper)
        if isinstance(self.source, Transducer):
            return [*above, trace_transducer_path(self.source, path)]
        entries = [self.source.entry(number) for number in derivation.entries]
        verdicts = [trace_filter(stage, entries) for stage in self.grammar.filters]
        return [*verdicts, *above, trace_lexicon(self.source, derivation.entries, path, flags_hold=True)]

    def _concrete_path(self, derivation: Derivation, word: Symbols) -> list[PathArc]:
        """Returns the path with the word's unknown symbols on its IDENTITY arcs."""
        unknown = (symbol for symbol in word if symbol not in self._cascade.alphabet.labels)
        return [
            PathArc(symbol, symbol, arc.entry) if arc.upper == IDENTITY and (symbol := next(unknown, "")) else arc
            for arc in derivation.path
        ]


def describe_unknown_symbol(grammar: Grammar, mode: Mode, text: str) -> str | None:
    """Quotes the first symbol of an input that no stage knows, with its code point if it is not ASCII."""
    if all(map(passes_unknown_symbols, grammar.cascade.stages)):
        return None
    for symbol in grammar.cascade.search(input_side(mode)).tokenizer.cut(text):
        if symbol not in grammar.cascade.alphabet.labels:
            return symbol_phrase(symbol)
    return None


class StageChain:
    """The stages of a cascade from `start` up to `stop`. Its `steppers` read them from above, highest first."""

    def __init__(self, cascade: Cascade, start: int, stop: int) -> None:
        self.stages, self._cascade, self._range = cascade.stages[start:stop], cascade, range(start, stop)
        self.steppers = self._steppers(UPPER, start - 1)

    def upward_steppers(self) -> list[LinkStepper]:
        """Returns steppers that read the stages from below, lowest first."""
        return self._steppers(LOWER, self._range.stop)[::-1]

    def _steppers(self, input_side: int, origin: int) -> list[LinkStepper]:
        stages, views, alphabet = self._cascade.stages, self._cascade.flag_views(origin), self._cascade.alphabet
        return [
            LinkStepper(stages[at], input_side, views[at], stages[at].guard, alphabet.symbols) for at in self._range
        ]

    def trace_up(self, lower: Symbols, upper: Symbols) -> tuple[StageTrace, ...]:
        """Traces the stages between two strings that they are known to relate, searching from below."""
        steppers = self.upward_steppers()
        forms = forms_through(steppers, lower, upper)
        return self._trace_stages(forms[::-1], steppers[::-1]) if forms else ()

    def trace_down(self, upper: Symbols, lower: Symbols) -> tuple[StageTrace, ...]:
        """Traces the stages between two strings that they are known to relate, searching from above."""
        is_direct = (
            len(self.stages) == 1 and not self.stages[0].guard and not any(map(is_flag, self.steppers[0].seen(upper)))
        )
        forms = [upper, lower] if is_direct else forms_through(self.steppers, upper, lower)
        return self._trace_stages(forms, self.steppers) if forms else ()

    def output_or_fault(self, upper: Symbols) -> Symbols | TraceFault:
        """Returns a form that the string becomes, or else the fault of the stage that gives nothing for it."""
        lattice = compose_levels(linear_lattice(upper), self.steppers)[-1]
        forms = intermediate_forms(lattice, None)
        assert forms  # `compose_levels` returns no empty lattice
        form = visible_symbols(forms[-1])
        if lattice.depth == len(self.stages):
            return form
        stage, stepper = self.stages[lattice.depth], self.steppers[lattice.depth]
        if isinstance(rules := stepper.alone, RulesStepper) and (best := align(rules, stepper.seen(forms[-1]), None)):
            return trace_rules(rules.stage, best.pairs, best.substitute_pairs).fault or form
        return TraceFault(f"the step {quote(stage.name)} gives nothing for “{symbols_to_text(form)}”", stage.span)

    def _trace_stages(self, forms: Sequence[Symbols], used: Sequence[LinkStepper]) -> tuple[StageTrace, ...]:
        """`used` are the steppers that found the forms, highest first."""
        traces: list[StageTrace] = []
        for at, (upper, lower) in enumerate(itertools.pairwise(forms)):
            stage, rules = self.stages[at], self.steppers[at].alone
            if is_bypassed(stage.guard, upper, lower):
                continue
            if not isinstance(stage, ParallelRules):
                traces.append(trace_transducer(stage, upper, lower))
                continue
            assert isinstance(rules, RulesStepper)
            if best := align(rules, used[at].seen(upper), used[at].seen(lower)):
                traces.append(trace_rules(stage, best.pairs, best.substitute_pairs))
        return tuple(traces)
