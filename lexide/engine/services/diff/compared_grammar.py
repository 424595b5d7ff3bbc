"""One of two grammars that are being compared: its pivot, and the steps that take the pivot's words to its pairs."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from lexide.engine.base.memo import Memo
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Entry, Lexicon, is_morpheme
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.model.symbols import EPSILON_LABEL
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.graph_conversion import arrays_of, graph_from_arrays
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.lookup.glossed import GlossedLookup
from lexide.engine.runtime.lookup.plain import PlainLookup
from lexide.engine.runtime.oriented_stages import OrientedStage, compose_lazily
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes
from lexide.engine.services.diff.signatures import graph_signature, stage_signature
from lexide.engine.services.diff.word_graphs import WordAlgebra, Words, relabelled

_TAG_COST = 10  # so that a long lemma comes before a compound or a derivation of a short one
_MAX_RESULTS = 200  # for one lookup; a pair that is not among them is asked for by itself
LARGE_GRAPH = 200_000
"""The number of arcs above which work that is not needed for the answer is left out."""
_STEPS_AT_ONCE = 8
_GROWTH_BEFORE_MINIMISING = 3


class Step(NamedTuple):
    side: int
    link: OrientedStage
    stage: Stage

    @property
    def signature(self) -> Hashable:
        return stage_signature(self.stage)


class SealedFlag(NamedTuple):
    """The name of a flag's second label: see `CascadeAlphabet`."""

    flag: str


def symbol_cost(symbol: str) -> int:
    """How much a symbol of an analysis takes from the simplicity of a word."""
    return 1 if len(symbol) == 1 and (symbol.isalnum() or not symbol.isascii()) else _TAG_COST


class ComparedGrammar:
    """`letters` are those that only the other grammar names, so that `?` stands for the same ones in each."""

    def __init__(self, grammar: Grammar, letters: Sequence[str], memo: Memo) -> None:
        self.grammar, self._memo = grammar, memo
        stages = [stage for stage in grammar.stages if not isinstance(stage, Filter)]
        limits = grammar.limits
        if not (grammar.lexicon and grammar.lexicon.glossed):
            limits = replace(limits, results=_MAX_RESULTS, endless_results=1)
        self.cascade = cascade = Cascade(
            stages, limits, dialect=grammar.dialect, memo=grammar.memo, extra_symbols=letters
        )
        self.filters = grammar.filters if cascade.glossed else ()
        self.lookups = (
            GlossedLookup(cascade.glossed, stages[1:], self.filters, cascade, limits)
            if cascade.glossed
            else PlainLookup(cascade)
        )
        pivot = -1 if cascade.pivot is None else cascade.pivot
        self.steps_by_side = tuple(
            [Step(side, link, stage) for link, stage in zip(cascade.links[side], beside, strict=True)]
            for side, beside in ((UPPER, stages[: max(pivot, 0)][::-1]), (LOWER, stages[pivot + 1 :]))
        )
        self.pivot, morphemes = self._with_morphemes(cascade.glossed) if cascade.glossed else (cascade.graph, ())
        alphabet = cascade.alphabet
        self.names: tuple[Hashable, ...] = (
            *alphabet.symbols,
            *map(SealedFlag, alphabet.names[len(alphabet.symbols) :]),
            *morphemes,
        )
        """What each label stands for, in terms that are the same for the other grammar."""
        self.costs = [
            1 if label == EPSILON_LABEL or alphabet.is_flag(label) else symbol_cost(symbol)
            for label, symbol in enumerate(alphabet.names)
        ] + [_TAG_COST] * len(morphemes)

    @cached_property
    def pivot_signature(self) -> Hashable:
        used = max(max(self.pivot.labels_on(side, len(self.names)), default=0) for side in (UPPER, LOWER))
        return graph_signature(self.pivot), self.names[: used + 1]

    def steps_from(self, side: int) -> list[Step]:
        return self.steps_by_side[side] + self.steps_by_side[1 - side]

    def operand_of(self, step: Step) -> "ComparedGrammar | None":
        """The chain that a step projects, if that has a lexicon."""
        projection = step.stage.projection if isinstance(step.stage, Transducer) else None
        if not (projection and projection.lexicon):
            return None
        grammar = Grammar(projection.stages, self.grammar.limits, self.grammar.dialect, memo=self.grammar.memo)
        return self._memo.get(("operand", projection), lambda: ComparedGrammar(grammar, (), self._memo))

    def words_after(self, steps: Sequence[Step], algebra: WordAlgebra) -> Words:
        """Goes on from the longest beginning of `steps` that has been composed before, for either grammar."""

        def key(level: int) -> Hashable:
            done = tuple((step.side, step.signature, step.link.view, step.link.guard) for step in steps[:level])
            return "words", self.pivot_signature, done and (done, self.names, algebra.max_states)

        level = next((level for level in range(len(steps), 0, -1) if key(level) in self._memo), 0)
        known = self._memo.get(key(level), lambda: algebra.minimal(Words(self.pivot)))
        return self._memo.get(key(len(steps)), lambda: self.composed(known, steps[level:], algebra))

    def composed(self, words: Words, steps: Sequence[Step], algebra: WordAlgebra) -> Words:
        smallest = words.graph.arc_count
        for (side, _), run in groupby(steps, lambda step: (step.side, isinstance(step.link.body, ParallelRules))):
            links = [step.link for step in run]
            size = _STEPS_AT_ONCE if self.cascade.lexicon_graph else 1
            for at in range(0, len(links), size):
                algebra.report(0)
                if words.graph.arc_count > _GROWTH_BEFORE_MINIMISING * smallest:
                    words = algebra.minimal(words)
                    smallest = words.graph.arc_count
                words = self.composed_at_once(words, links[at:][:size], side, algebra)
        return words

    def composed_at_once(self, words: Words, links: Sequence[OrientedStage], side: int, algebra: WordAlgebra) -> Words:
        alphabet = self.cascade.alphabet
        flags = alphabet.new_flags()
        step = compose_lazily([link.lazy_transducer(alphabet, flags, None) for link in links], flags)
        words = algebra.product(words, flags, step, side)
        return words._replace(graph=merge_suffixes(words.graph))

    def obeying_flags(self, words: Words, algebra: WordAlgebra) -> Words:
        return algebra.product(words, self.cascade.alphabet.new_flags(), None, LOWER, obeys_flags=True)

    def pairs_of(self, words: Words, steps: Sequence[Step], algebra: WordAlgebra) -> Words:
        """Takes words through the remaining steps, and then obeys their flags and removes them."""
        words = self.obeying_flags(self.composed(words, steps, algebra), algebra)
        is_flag = self.cascade.alphabet.is_flag
        labels = [EPSILON_LABEL if is_flag(label) else label for label in range(len(self.names))]
        words = words._replace(graph=merge_suffixes(relabelled(words.graph, labels)))
        return algebra.minimal(words) if words.graph.arc_count <= LARGE_GRAPH else words

    def _with_morphemes(self, lexicon: Lexicon) -> tuple[Graph, Sequence[Hashable]]:
        """Gives the empty upper side a label for each morpheme, which stands for all that a result can depend on."""

        def name_of(entry: Entry) -> Hashable:
            return entry.lower, entry.gloss, (entry.sublexicon, entry.features, entry.form) if self.filters else None

        labels: dict[Hashable, int] = {}
        base = len(self.cascade.alphabet.names)
        by_entry = (
            labels.setdefault(name_of(entry), base + len(labels)) if is_morpheme(entry) else EPSILON_LABEL
            for entry in lexicon.entries
        )
        first, arcs, final = arrays_of(self.cascade.graph)
        arcs = arcs.copy()
        arcs["upper"] = np.array([EPSILON_LABEL, *by_entry], np.int32)[arcs["mark"]]
        return graph_from_arrays(self.cascade.graph.start, first, arcs, final), list(labels)
