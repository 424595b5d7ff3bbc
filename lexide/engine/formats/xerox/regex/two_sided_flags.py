"""Decides where `twosided flag-diacritics` inside a chain can change an answer, and so has to be computed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lexide.engine.formats.xerox.regex.chains import (
    COMPACT,
    TWO_SIDED,
    chain_steps,
    lexicons_in,
    needs_cascade,
    symbols_in,
)
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, mappings_of, parts_with_steps, postorder
from lexide.engine.fst.arc_tables import final_states, network_to_table, select_arcs
from lexide.engine.fst.flag_elimination import two_sided_flags
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import IDENTITY_LABEL, is_flag

_STAY_LAZY = (RegexOp.COMPOSE, RegexOp.INVERT, RegexOp.UNION, RegexOp.ELIMINATE, RegexOp.GUARD, COMPACT, TWO_SIDED)


def with_two_sided_flags_computed(root: RegexNode, network_of: Callable[[RegexNode], Network]) -> RegexNode:
    """The command matters if a flag stands on one side only, and would affect a step outside the command."""
    if all(node.op != TWO_SIDED for node in parts_with_steps(root)):
        return root
    order = list(postorder(root, lambda node: node.op in _STAY_LAZY and node.has_steps))
    outside: dict[RegexNode, set[tuple[RegexNode, FlagMode]]] = {node: set() for node in order}
    for node in reversed(order):
        for at, operand in enumerate(node.operands if node.op in _STAY_LAZY and node.has_steps else ()):
            outside[operand] |= outside[node]
            if node.op == RegexOp.COMPOSE and node.data != FlagMode.EPSILON:
                outside[operand].add((node.operands[1 - at], node.data))
    changed: dict[RegexNode, RegexNode] = {}
    for node in order:
        if not changed.keys().isdisjoint(node.operands):
            changed[node] = replace(node, operands=tuple(changed.get(each, each) for each in node.operands))
        flags = _one_sided_flags(node) if node.op == TWO_SIDED and outside[node] else set()
        if flags and any(_is_affected(other, mode, flags, network_of) for other, mode in outside[node]):
            inner = changed.get(node, node)
            changed[node] = replace(inner, op=RegexOp.COMPUTED, data=TWO_SIDED, payload=two_sided_flags)
    return changed.get(root, root)


def _is_affected(
    operand: RegexNode, mode: FlagMode, flags: set[str], network_of: Callable[[RegexNode], Network]
) -> bool:
    seen = flags & symbols_in(operand) if mode == FlagMode.NAMED else flags
    return bool(seen) and any(
        lexicons_in(step.node) or needs_cascade(step.node) or not _lets_through(network_of(step.node), seen)
        for step in chain_steps(operand)
    )


def _lets_through(network: Network, flags: set[str]) -> bool:
    """Whether each flag can stand between any two symbols and leave the network in the state that it was in."""
    table = network_to_table(network)
    resting = np.union1d(table.source[(table.upper > 0) & (table.lower > 0)], final_states(table))
    for label in {network.symbols.index(flag) if flag in network.symbols else IDENTITY_LABEL for flag in flags}:
        arcs = select_arcs(table, (table.upper == label) | (table.lower == label))
        are_loops = (arcs.source == arcs.target) & (arcs.upper == arcs.lower) & (arcs.weight == 0)
        if not (are_loops.all() and np.isin(resting, arcs.source).all()):
            return False
    return True


def _one_sided_flags(root: RegexNode) -> set[str]:
    """The flags that an expression may pair with something else, found without computing it."""
    symbols: set[str] = set()
    for node in postorder(root):
        stage = node.payload
        if node.op == RegexOp.WORDS:
            symbols.update(side for word in node.data for pair in word if pair[0] != pair[1] for side in pair)
        elif node.op == RegexOp.CROSS:
            symbols |= symbols_in(node)
        elif node.op == RegexOp.REPLACE:
            for sides in mappings_of(node):
                changed = sides if len(sides) == 2 else sides[1:]  # markup keeps its match, and a relation has pairs
                symbols.update(*map(symbols_in, changed))
        elif node.op == RegexOp.SUBSTITUTE and node.data[0] in symbols:
            symbols.update(node.data[1] or (), *map(symbols_in, node.operands[1:]))
        elif isinstance(stage, Transducer):
            symbols |= _changed_symbols(stage.network)
        elif isinstance(stage, ParallelRules):
            symbols.update(side for pair in stage.pairs if pair[0] != pair[1] for side in pair)
        elif isinstance(stage, Lexicon):
            symbols.update(*map(_changed_symbols, stage.networks), *(part.one_sided_flags for part in stage.sections))
    return set(filter(is_flag, symbols))


def _changed_symbols(network: Network) -> set[str]:
    differs = network.upper != network.lower
    return {network.symbols[label] for side in (network.upper, network.lower) for label in {*side[differs].tolist()}}
