"""Finding a word of the lexicon that meets a conflict, or proving that there is none.

The lexicon is composed with the rules once, keeping the pairs, and each conflict is then one pass over
that. For `<=` conflicts the rules in dispute are left out, since it is they that lose the word.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.base.progress import Progress, Status
from lexide.engine.explain.meetings import meeting_automaton
from lexide.engine.explain.witness_kernel import TooLargeError, WitnessSearch
from lexide.engine.lookup.plain import spelt
from lexide.engine.model.cases import Mode
from lexide.engine.model.symbols import RESERVED
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.graphs import arrays_of, graph_over
from lexide.engine.runtime.intersection_kernel import intersection_of
from lexide.engine.runtime.product_kernel import Product
from lexide.engine.runtime.sharing_kernel import shared
from lexide.engine.runtime.steps import symbols_of
from lexide.engine.runtime.steps_kernel import RulesStep
from lexide.engine.xerox.twolc.disputes import LEFT_CONFLICT, TwolcRules, rules_in

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

STEP = "Trying the rule conflicts on the lexicon"
_SHARE = 6  # of `Limits.search_states` for the composition, which an edit cannot interrupt


class Witnesses:
    """For a stage of rules that comes straight after the lexicon."""

    def __init__(self, grammar: Grammar, stage: TwolcRules) -> None:
        self._grammar, self._stage, self._cascade = grammar, stage, grammar.cascade
        self._searches: dict[bool, tuple[WitnessSearch, bool]] = {}

    def sentence(self, conflict: Diagnostic, progress: Progress) -> str | None:
        """What a word shows; None if no word meets the conflict; empty if that could not be settled."""
        is_left = conflict.code == LEFT_CONFLICT
        if is_left not in self._searches:
            self._searches[is_left] = self._search(is_left, progress)
        search, is_complete = self._searches[is_left]
        try:
            numbers = search.shortest(*meeting_automaton(self._stage, conflict))
        except TooLargeError:
            return ""
        if numbers is None:
            return None if is_complete else ""
        return self._describe(numbers, is_left)

    def _describe(self, numbers: list[int], is_left: bool) -> str:
        stages, pairs = self._cascade.stages, [self._stage.pairs[number] for number in numbers]
        at = stages.index(self._stage)
        lexical, surface = (spelt([pair[side] for pair in pairs]) for side in (0, 1))
        analyses = self._above.lookup(Mode.ANALYZE, lexical).forms
        word = (
            f"“{min(analyses, key=len)}” (“{lexical}”)"
            if analyses and lexical not in analyses
            else f"“{lexical}”"
        )
        if stages[at + 1 :]:
            surface = next(iter(self._below.lookup(Mode.GENERATE, surface).forms), surface)
        if not is_left:
            return f"The word {word} meets this: unjoined, it would lose the form “{surface}”."
        if forms := self._rules.lookup(Mode.GENERATE, lexical).forms:
            kept = "has" if surface in forms else f"loses the form “{surface}” and has"
            return f"The word {word} meets this: it {kept} “{forms[0]}”."
        return f"The word {word} meets this: it loses “{surface}” and has no form at all."

    @cached_property
    def _above(self) -> Grammar:
        return self._grammar.with_stages(self._cascade.stages[: self._cascade.stages.index(self._stage)])

    @cached_property
    def _rules(self) -> Grammar:
        return self._grammar.with_stages(self._cascade.stages[self._cascade.stages.index(self._stage) :])

    @cached_property
    def _below(self) -> Grammar:
        return self._grammar.with_stages(self._cascade.stages[self._cascade.stages.index(self._stage) + 1 :])

    @cached_property
    def _lexicon(self) -> Graph:
        """Its lower side, with the flags of its upper side, so that more of its states can be shared."""
        alphabet = self._cascade.alphabet
        first, arcs, final = arrays_of(self._cascade.graph)
        arcs, is_flag = (
            arcs.copy(),
            np.array([alphabet.is_flag(label) for label in range(len(alphabet.names))]),
        )
        arcs["upper"] *= is_flag[arcs["upper"]]
        arcs["weight"] = 0
        lexicon: Graph = shared(graph_over(self._cascade.graph.start, first, arcs, final))
        return lexicon

    def _search(self, is_left: bool, progress: Progress) -> tuple[WitnessSearch, bool]:
        """With whether it has every word. If the limit is reached, it has only the shortest."""
        stage, alphabet, lexicon = self._stage, self._cascade.alphabet, self._lexicon
        progress(Status(STEP))
        lefts = (found for found in stage.conflicts if is_left and found.code == LEFT_CONFLICT)
        disputed = {span for found in lefts for span in rules_in(found)}
        rules = [rule for rule in stage.rules if rule.half != "<=" or rule.span not in disputed]
        labels, count, limit = alphabet.labels, len(alphabet.names), self._grammar.limits.search_states
        pairs = (item for item in enumerate(stage.pairs) if item[0] != stage.boundary)
        readings = [(labels[pair.upper], count + number, number) for number, pair in pairs]
        known = [labels[symbol] for symbol in symbols_of(stage) if symbol not in RESERVED]
        automaton, flags = intersection_of(rules, len(stage.pairs)), alphabet.new_flags()
        step = RulesStep(automaton, stage.boundary, readings, known, count, True)
        product = Product(flags, step, LOWER, False, limit // _SHARE).compose(lexicon)
        progress(Status(STEP))
        return WitnessSearch(shared(product), flags, limit), product.complete
