"""Signatures of stages. Two stages with the same signature do the same, wherever and however they are written."""

import hashlib
from collections.abc import Hashable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.rules import BLOCKED, NO_COLUMN, ParallelRules, Rule
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.lexicon_graphs import lexicon_network

_known: WeakKeyDictionary[Stage, Hashable] = WeakKeyDictionary()


def stage_signature(stage: Stage) -> Hashable:
    if stage not in _known:
        _known[stage] = _new_signature(stage)
    return _known[stage]


def signature_without_entries(stage: Stage) -> Hashable:
    """As `stage_signature`, but equal for projections that differ only in the entries of their lexicons."""
    if not (isinstance(stage, Transducer) and (projection := stage.projection)):
        return stage_signature(stage)
    lexicon = projection.lexicon
    steps = ((each is lexicon or stage_signature(each), each.joint, each.guard) for each in projection.stages)
    return tuple(steps), projection.side, projection.is_complement


def _new_signature(stage: Stage) -> Hashable:
    if isinstance(stage, Filter):
        return stage.signature
    if isinstance(stage, ParallelRules):
        order = sorted(range(len(stage.pairs)), key=lambda at: (stage.pairs[at], at == stage.boundary))
        pairs = tuple((stage.pairs[at], at == stage.boundary) for at in order)
        rules = frozenset(rule_signature(rule, order) for rule in stage.rules)
        return frozenset(stage.alphabet), pairs, stage.null, rules
    if isinstance(stage, Transducer) and (projection := stage.projection):
        chain = tuple((stage_signature(each), each.joint, each.guard) for each in projection.stages)
        return chain, projection.side, projection.is_complement
    return network_signature(lexicon_network(stage) if isinstance(stage, Lexicon) else stage.network)


def rule_signature(rule: Rule, pairs: Sequence[int]) -> Hashable:
    """Describes what a rule does with these pairs. Its columns and states are numbered in the order of first use."""
    columns: dict[int, int] = {}
    column_of = tuple(columns.setdefault(rule.column_of[pair], len(columns)) for pair in pairs)
    states = [1] if rule.table else []
    numbers, rows = {BLOCKED: BLOCKED, 1: 1}, []
    for state in states:
        row = [BLOCKED if column == NO_COLUMN else rule.table[state - 1][column] for column in columns]
        for target in row:
            if target not in numbers:
                states.append(target)
                numbers[target] = len(states)
        rows.append((state in rule.finals, *map(numbers.__getitem__, row)))
    return column_of, tuple(rows)


def graph_signature(graph: Graph) -> bytes:
    return _digest(str(graph.start).encode(), *graph.dump())


def network_signature(network: Network) -> Hashable:
    symbols = sorted(network.symbols)
    labels = {symbol: label for label, symbol in enumerate(symbols)}
    renumbered = np.array([labels[symbol] for symbol in network.symbols], np.int32)
    arrays = renumbered[network.upper], renumbered[network.lower], network.target, network.offsets
    return tuple(symbols), network.start, _digest(*(each.tobytes() for each in (*arrays, np.isfinite(network.final))))


def _digest(*parts: bytes) -> bytes:
    return b"".join(hashlib.sha256(part).digest() for part in parts)
