"""Builds the kernels' relaxed stages, which a path may violate at a cost, from the stages and flags of a grammar."""

import itertools
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lexide.engine.model.joints import Guard
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules, Rule
from lexide.engine.model.stages import CascadeStage, Transducer
from lexide.engine.model.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN, Flag, parse_flag
from lexide.engine.runtime.alphabet import CascadeAlphabet
from lexide.engine.runtime.cascade import lazy_acceptor
from lexide.engine.runtime.flag_views import FlagView
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_conversion import graph_of
from lexide.engine.runtime.lazy_transducers_kernel import LazyNetwork
from lexide.engine.runtime.lexicon_graphs import lexicon_network
from lexide.engine.runtime.oriented_stages import symbols_of
from lexide.engine.services.explain.relaxed_cascade_kernel import RelaxedCascade
from lexide.engine.services.explain.relaxed_stages_kernel import (
    RelaxedLink,
    RelaxedRules,
    RelaxedStage,
    RelaxedTransducer,
)
from lexide.engine.services.explain.rule_queries import group_by_automaton

_EPSILON = RESERVED.index(EPSILON)
_MAX_IDENTITY_STEP_SYMBOLS = 60  # every pair of them is tried, so the time grows with the square

_Changes: TypeAlias = list[tuple[int, int]]
"""The input and output label of everything that a stage can do to a symbol, in any context."""


class RelaxedSide:
    """The relaxed stages on one side of the lexicon."""

    def __init__(
        self, stages: Sequence[tuple[CascadeStage, FlagView]], input_side: int, alphabet: CascadeAlphabet
    ) -> None:
        """The stages are nearest the lexicon first, and each comes with what it sees of flags."""
        flags = alphabet.new_flags()
        relaxed = [
            _relax_rules(stage, input_side, alphabet)
            if isinstance(stage, ParallelRules)
            else _relax_transducer(stage, input_side, view, alphabet, flags)
            for stage, view in stages
        ]
        links = [_in_cascade(each, *viewed, alphabet) for (each, _), viewed in zip(relaxed, stages, strict=True)]
        self.cascade = RelaxedCascade(links, flags)
        self._changes, self._alphabet = [changes for _, changes in relaxed], alphabet

    def possible_labels(self, word: Sequence[int] | None) -> NDArray[np.uint8]:
        """Marks, for each position in a word, the labels that the stages could turn into its symbol or delete."""
        label_count = len(self._alphabet.names)
        if word is None:
            return np.ones((1, label_count), np.uint8)
        possible = np.zeros((len(word) + 1, label_count), np.uint8)
        possible[:, : len(RESERVED)] = True
        possible[:, list(filter(self._alphabet.is_flag, range(label_count)))] = True
        for position, label in enumerate(word):
            if label < label_count:
                possible[position, label] = True
        for changes in reversed(self._changes):
            possible_outputs = possible.copy()
            for label, output in changes:
                possible[:, label] |= possible_outputs[:, output]
        return possible


def _in_cascade(relaxed: RelaxedStage, stage: CascadeStage, view: FlagView, alphabet: CascadeAlphabet) -> RelaxedLink:
    guard = stage.guard or Guard((), ())
    passed, spent, applies, bypasses = map(alphabet.labels_of, (view.passed, view.spent, *guard))
    return RelaxedLink(relaxed, passed, spent, applies, bypasses, view.chooses_branch)


def _relax_rules(stage: ParallelRules, input_side: int, alphabet: CascadeAlphabet) -> tuple[RelaxedStage, _Changes]:
    labels, label_count = alphabet.labels, len(alphabet.names)
    pairs = [
        (labels[pair[input_side]], labels[pair[1 - input_side]], number)
        for number, pair in enumerate(stage.pairs)
        if number != stage.boundary
    ]
    known = [labels[symbol] for symbol in symbols_of(stage) if symbol not in RESERVED]
    rules = RelaxedRules(_automata(stage), len(stage.pairs), stage.boundary, pairs, known, label_count)
    paired = {label for label, _, _ in pairs}
    unpaired = set(known if labels[IDENTITY] in paired else range(label_count)) - paired  # a violation may delete these
    return rules, [(label, output) for label, output, _ in pairs] + [(label, _EPSILON) for label in unpaired]


def _relax_transducer(
    stage: Transducer | Lexicon, input_side: int, view: FlagView, alphabet: CascadeAlphabet, flags: FlagInterpreter
) -> tuple[RelaxedStage, _Changes]:
    labels, label_count = alphabet.labels, len(alphabet.names)
    if isinstance(stage, Transducer) and stage.projection:
        return RelaxedTransducer(lazy_acceptor(stage.projection, alphabet), [], label_count), []
    network = lexicon_network(stage) if isinstance(stage, Lexicon) else stage.network
    graph = graph_of(network, labels)
    known = [labels[symbol] for symbol in network.symbols if symbol not in RESERVED]
    changes = [(pair[input_side], pair[1 - input_side]) for pair in graph.label_pairs() if pair[0] != pair[1]]
    if is_identity_step(stage) and len(known) <= _MAX_IDENTITY_STEP_SYMBOLS:
        # The change that it was meant to make is lost, but must be between symbols that it names.
        changes = list(itertools.permutations([_EPSILON, *known], 2))
    wildcards = labels[IDENTITY], labels[UNKNOWN]
    concrete = [pair for pair in changes if not any(label in wildcards or alphabet.is_flag(label) for label in pair)]
    if any(label == labels[UNKNOWN] for label, _ in changes):
        changes += [(label, _EPSILON) for label in range(label_count)]
    lazy = LazyNetwork(graph, input_side, known, flags, alphabet.labels_of(view.own))
    return RelaxedTransducer(lazy, concrete, label_count), changes


def is_identity_step(stage: CascadeStage) -> bool:
    """Whether the stage is a transducer that leaves every string as it is, like a rule with an impossible context."""
    if not isinstance(stage, Transducer) or stage.projection:
        return False
    network = stage.network
    symbol_count = len(network.symbols) - len(RESERVED)
    accepts_everything = network.state_count == 1 and network.arc_count == symbol_count + 1  # one arc is for IDENTITY
    return accepts_everything and symbol_count > 0 and bool((network.upper == network.lower).all())


def _automata(stage: ParallelRules) -> list[tuple[Rule, int]]:
    """Returns each distinct automaton, with the number of the first written rule that it belongs to."""
    written = dict.fromkeys((rule.name, rule.span) for rule in stage.rules)
    numbers = {key: number for number, key in enumerate(written)}
    return [(first, numbers[first.name, first.span]) for first, *_ in group_by_automaton(stage.rules)]


def flag_repair(flag: Flag) -> Flag | None:
    """Returns the flag after which a failed one would succeed, so that one wrong value is counted only once."""
    if flag.operator in "RU":
        return Flag("P", flag.feature, flag.value or "?")
    return Flag("C", flag.feature, "") if flag.operator == "D" else None


def repairable_flags(alphabet: CascadeAlphabet) -> tuple[FlagInterpreter, list[int]]:
    """Returns an interpreter of the alphabet's flags and their repairs, and by label the label of its repair, or 0."""
    label_count = len(alphabet.names)
    meanings, repairs = {}, [0] * label_count
    for label, name in enumerate(alphabet.names):
        if flag := parse_flag(name):
            meanings[label] = flag, label
            if repair := flag_repair(flag):
                repairs[label] = label_count + label
                meanings[repairs[label]] = repair, repairs[label]
    return FlagInterpreter(2 * label_count, meanings), repairs
