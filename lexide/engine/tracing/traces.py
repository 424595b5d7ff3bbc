"""The traces for a query: the ways to a result, or the nearest misses when there is no way."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.lookup.derivations import Derivation, PathArc
from lexide.engine.lookup.plain import input_side, spelt
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import IDENTITY, RESERVED, is_flag
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Machine
from lexide.engine.tracing.candidates import lexicon_paths, near_analyses
from lexide.engine.tracing.chains import Chain
from lexide.engine.tracing.lattices import TooManyFormsError
from lexide.engine.tracing.model import Fault, Part, Symbols, Trace
from lexide.engine.tracing.parts import filter_part, lexicon_part, network_part, trace_of
from lexide.engine.tracing.switches import ALL_ON, Switchable, SwitchedOff, switchables, switched

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

LONGEST_WORD = 150
_RANKING_SECONDS = 1.0
_MOST_MISSES = 5
_TOO_MANY = "the forms between the steps are too many to follow"


@dataclass(frozen=True, slots=True)
class Question:
    """Way number `index` from `text` to `form`, or to any result. The grammar need not give `form`."""

    mode: Mode
    text: str
    form: str | None = None
    gloss: str | None = None
    index: int = 0
    off: SwitchedOff = ALL_ON

    @property
    def lookup(self) -> tuple[Mode, str, str | None, str | None]:
        return self.mode, self.text, self.form, self.gloss


@dataclass(frozen=True, slots=True)
class Traced:
    """Trace number `index` of `count`, with all that could be switched off."""

    trace: Trace
    index: int = 0
    count: int = 1
    switchables: tuple[Switchable, ...] = ()


def trace(
    grammar: Grammar, mode: Mode, text: str, form: str | None = None, gloss: str | None = None
) -> Traced:
    """The first way to a result, or the nearest miss."""
    return trace_or_miss(grammar, no_progress, Question(mode, text, form, gloss))


def trace_or_miss(grammar: Grammar, progress: Progress, question: Question) -> Traced:
    """One of the ways to the form asked for or, if there is none, one of the nearest misses."""
    if found := trace_if_derived(grammar, question):
        return found
    try:
        misses = Tracer(switched(grammar, question.off), progress).misses(*question.lookup)
    except TooManyFormsError:
        return _refusal(question.text, _TOO_MANY)
    index = question.index % len(misses)
    return Traced(misses[index], index, len(misses), tuple(switchables(grammar)))


def trace_if_derived(grammar: Grammar, question: Question) -> Traced | None:
    """The quick part of `trace_or_miss`. None means that the misses must be searched for."""
    side = input_side(question.mode)
    texts = (question.text, side), (question.form or "", 1 - side)
    if any(len(grammar.cascade.search(end).labels_of(text)) > LONGEST_WORD for text, end in texts if text):
        return _refusal(f"{question.text[:20]}…", f"a trace takes at most {LONGEST_WORD} symbols")
    left = switched(grammar, question.off)
    if not (ways := ways_to(left, *question.lookup)):
        return None
    index = question.index % len(ways)
    try:
        found = Tracer(left).of_derivation(ways[index], question.mode)
    except TooManyFormsError:
        return _refusal(question.text, _TOO_MANY)
    return Traced(found, index, len(ways), tuple(switchables(grammar)))


def _refusal(text: str, reason: str) -> Traced:
    return Traced(Trace(text, None, (), f"“{text}” cannot be traced: {reason}.", Fault(reason)))


def ways_to(grammar: Grammar, mode: Mode, text: str, form: str | None, gloss: str | None) -> list[Derivation]:
    """The derivations of one result, or of all. Those that a filter rejects count only if all are."""
    ways = [
        way
        for way in grammar.derivations(mode, text).found
        if form in (None, way.result.form) and (gloss is None or way.result.gloss in (None, gloss))
    ]
    return [way for way in ways if way.accepted] or ways


class Tracer:
    """Traces of one grammar. Its `source` is the stage that supplies paths; the rest are followed from it."""

    def __init__(self, grammar: Grammar, progress: Progress = no_progress) -> None:
        self.grammar, self._cascade, self._progress = grammar, grammar.cascade, progress
        stages, pivot = self._cascade.stages, self._cascade.pivot
        stage = None if pivot is None else stages[pivot]
        has_flags = isinstance(stage, Transducer) and any(map(is_flag, stage.network.symbols))
        self.source = (
            stage if isinstance(stage, Lexicon | Transducer) and (grammar.lexicon or has_flags) else None
        )
        at = pivot if self.source and pivot is not None else -1
        self.above = Chain(stages, 0, max(at, 0), self._cascade.alphabet.symbols)
        self.below = Chain(stages, at + 1, len(stages), self._cascade.alphabet.symbols)
        self.is_glossed = self._cascade.glossed is not None

    def of_derivation(self, way: Derivation, mode: Mode) -> Trace:
        """The trace of a way that the rules are known to accept."""
        path = self._resolved(way, way.lower if mode is Mode.ANALYZE else way.upper)
        lexical = way.upper if self.is_glossed or not self.source else tuple(arc.lower for arc in path)
        passage = self.below.down(tuple(filter(None, lexical)), way.lower)
        below = () if passage.cost[0] else passage.parts  # a step's own flags can hide the way
        return trace_of(spelt(way.upper), spelt(way.lower), (*self._down_to_source(way, path), *below))

    def misses(self, mode: Mode, text: str, form: str | None, gloss: str | None) -> list[Trace]:
        """The nearest misses, likeliest first; never none."""
        if mode is Mode.ANALYZE and form is None:
            return self._without_analysis(text)
        lexical = form if mode is Mode.ANALYZE and form is not None else text
        surface = self.cut(text, LOWER) if mode is Mode.ANALYZE else None if form is None else tuple(form)
        if not self.source or (self.is_glossed and mode is Mode.GENERATE):
            return [self._without_source(lexical, surface)]
        own_mode = mode if self.is_glossed else Mode.GENERATE
        typed = lexical.replace(self._null(), "") if self.is_glossed and mode is Mode.ANALYZE else lexical
        ways = lexicon_paths(self.grammar, self.source, own_mode, typed)
        if fitting := [way for way in ways if gloss is None or way.result.gloss in (None, gloss)]:
            return self._ranked(fitting, surface)
        return [self._not_in_source(mode, lexical, surface, ways)]

    def _null(self) -> str:
        return next((stage.null or "" for stage in self.below.stages if isinstance(stage, ParallelRules)), "")

    def _without_analysis(self, word: str) -> list[Trace]:
        ways = near_analyses(self.grammar, self.source, word, self._progress) if self.source else []
        lead = f"“{word}” has no analysis"
        if ways:
            return [
                replace(miss, verdict=f"{lead}; the nearest is “{miss.upper}”, but {miss.fault.reason}.")
                if miss.fault
                else miss
                for miss in self._ranked(ways, self.cut(word, LOWER))
            ]
        if stranger := unknown_letter(self.grammar, Mode.ANALYZE, word):
            reason = f"{stranger} is not in the grammar's alphabet"
        elif self.source:
            reason = "no entries that spell it were found, even with the rules relaxed"
        elif any(isinstance(stage, Transducer) for stage in self.below.stages) and (
            stop := self.below.stop_from_below(self.cut(word, LOWER))
        ):
            return [Trace("", word, stop[0], f"{lead}: {stop[1].reason}.", stop[1])]
        else:
            miss = self._without_source(word, self.cut(word, LOWER))
            return [
                replace(miss, verdict=f"{lead}; taken as its own lexical form, {miss.fault.reason}.")
                if miss.fault
                else miss
            ]
        return [Trace("", word, (), f"{lead}: {reason}.", Fault(reason))]

    def _without_source(self, lexical: str, surface: Symbols | None) -> Trace:
        passage = self.below.down(self.cut(lexical, UPPER), surface)
        return trace_of(lexical, _text(surface, passage.lower), passage.parts, passage.fault)

    def _not_in_source(
        self, mode: Mode, lexical: str, surface: Symbols | None, others: Sequence[Derivation]
    ) -> Trace:
        assert self.source
        parts: tuple[Part, ...] = ()
        has_flags = any(map(is_flag, self._cascade.alphabet.symbols))
        reason = "no sequence of lexicon entries spells it" + ", or none that the flags allow" * has_flags
        if others:
            glosses = " or ".join(dict.fromkeys(f"`{way.result.gloss}`" for way in others[:3]))
            reason = f"the lexicon has that form only with the gloss {glosses}"
        elif mode is Mode.SYNTHESIZE and self.is_glossed:
            reason = "no sequence of lexicon entries has these glosses"
        elif not self.is_glossed:
            passage = self.above.down(self.cut(lexical, UPPER), None)
            if passage.lower is None:
                return trace_of(lexical, _text(surface, None), passage.parts)
            parts = passage.parts
        fault = Fault(reason, self.source.span)
        if self.is_glossed and mode is Mode.ANALYZE:
            parts += self.below.down(self.cut(lexical, UPPER), surface).parts
        return trace_of(lexical, _text(surface, None), parts, fault)

    def _ranked(self, ways: Iterable[Derivation], surface: Symbols | None) -> list[Trace]:
        ranked = sorted(self._tried(ways, surface), key=lambda tried: tried[0])
        return [miss for cost, miss in ranked if cost[0] == ranked[0][0][0]][:_MOST_MISSES]

    def _tried(
        self, ways: Iterable[Derivation], surface: Symbols | None
    ) -> Iterator[tuple[tuple[int, ...], Trace]]:
        deadline = time.process_time() + _RANKING_SECONDS
        for way in ways:
            self._progress(Status("Finding the nearest miss"))
            path = self._resolved(way, way.upper)
            passage = self.below.down(tuple(arc.lower for arc in path if arc.lower), surface)
            parts = (*self._down_to_source(way, path), *passage.parts)
            cost = passage.cost[0] + (not way.accepted), passage.cost[1], len(way.entries)
            yield cost, trace_of(spelt(way.upper), _text(surface, passage.lower), parts, passage.fault)
            if time.process_time() > deadline:
                return

    def _down_to_source(self, way: Derivation, path: Sequence[PathArc]) -> list[Part]:
        if not self.source or (self.is_glossed and not way.entries):
            return []
        above = self.above.up(tuple(arc.upper for arc in path if arc.upper), way.upper)
        if isinstance(self.source, Transducer):
            return [*above, network_part(self.source, path, flags_hold=True)]
        entries = [self.source.entries[number] for number in way.entries]
        verdicts = [filter_part(stage, entries) for stage in self.grammar.filters]
        return [*verdicts, *above, lexicon_part(self.source, way.entries, path, flags_hold=True)]

    def _resolved(self, way: Derivation, word: Symbols) -> list[PathArc]:
        """The path, with the word's unknown letters in place of the arcs that stand for any."""
        strangers = (symbol for symbol in word if symbol not in self._cascade.alphabet.labels)
        return [
            PathArc(letter, letter, arc.entry)
            if arc.upper == IDENTITY and (letter := next(strangers, ""))
            else arc
            for arc in way.path
        ]

    def whole_chain(self) -> Chain:
        return Chain(self._cascade.stages, 0, len(self._cascade.stages), self._cascade.alphabet.symbols)

    def cut(self, text: str, side: int) -> Symbols:
        return tuple(self._cascade.search(side).cutter.cut(text))


def _text(wanted: Symbols | None, given: Symbols | None) -> str | None:
    symbols = given if wanted is None else wanted
    return None if symbols is None else spelt(symbols)


def _takes_any_letter(stage: Machine) -> bool:
    if isinstance(stage, Transducer):
        return bool((stage.network.upper == RESERVED.index(IDENTITY)).any())
    return isinstance(stage, ParallelRules) and (IDENTITY, IDENTITY) in stage.pairs


def unknown_letter(grammar: Grammar, mode: Mode, text: str) -> str | None:
    """The first letter of an input that no stage knows, quoted, with its code point if it is not ASCII."""
    if all(map(_takes_any_letter, grammar.cascade.stages)):
        return None
    for symbol in grammar.cascade.search(input_side(mode)).cutter.cut(text):
        if symbol not in grammar.cascade.alphabet.labels:
            return f"`{symbol}`" + ("" if "!" <= symbol <= "~" else f" (U+{ord(symbol):04X})")
    return None
