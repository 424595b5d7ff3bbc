"""Turns a union of chains into one chain, so that none of them has to be composed.

The lexicons of the branches are united. A step that all branches share is kept once, and any other gets a `Guard`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial
from typing import NamedTuple

from lexide.engine.formats.xerox.regex.chains import entry_counts, flags_in, lexicons_in, needs_cascade, symbols_in
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.file_loader import RegexFileLoader, network_node
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, parts_with_steps, postorder
from lexide.engine.formats.xerox.xfst.branches import (
    WRAPPERS,
    Branch,
    Operand,
    branches_of,
    has_large_chain,
    is_long_union,
)
from lexide.engine.formats.xerox.xfst.lexicon_joining import united
from lexide.engine.formats.xerox.xfst.lexicon_operations import evaluate_as_lexicon, has_unknowns
from lexide.engine.fst.alphabets import extend_alphabet, reserve_symbols
from lexide.engine.fst.bracketed_text import Brackets
from lexide.engine.fst.fst_network import to_fst_network
from lexide.engine.model.dialects import Dialect
from lexide.engine.model.joints import FlagMode, Guard, branch_marker
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import is_flag

_MAX_COMPUTED_ENTRIES = 1000
_MAX_SPLITS = 500  # a chain that uses a definition twice can double at every line


class _SharedOperand(NamedTuple):
    """An operand, with the markers of the branches that have it, and the brackets that it copies in any of them."""

    operand: Operand
    markers: list[str]
    brackets: list[Brackets]


def with_unions_as_chains(root: RegexNode, evaluator: RegexEvaluator) -> RegexNode:
    """Rewrites the unions among the steps of a chain that have a lexicon's chain, or many rules, in them."""
    entries, rewritten = entry_counts(root), {}
    for node in postorder(root, lambda node: node.op in (RegexOp.COMPOSE, *WRAPPERS)):
        if node.op == RegexOp.UNION and (has_large_chain(node, entries) or (entries[root] and is_long_union(node))):
            rewritten[node] = _as_chain(node, entries, evaluator) or node
        elif any(operand in rewritten for operand in node.operands):
            rewritten[node] = replace(node, operands=tuple(rewritten.get(each, each) for each in node.operands))
    return rewritten.get(root, root)


def _as_chain(union: RegexNode, entries: dict[RegexNode, int], evaluator: RegexEvaluator) -> RegexNode | None:
    """Returns None if the union has to be computed."""
    if not (branches := branches_of(union, entries)):
        return None
    branches = [
        Branch(core, *(tuple(_small_lexicon_computed(each, evaluator) for each in side) for side in sides))
        for core, *sides in branches
    ]
    others = [each.node for branch in branches for each in branch.above + branch.below]
    if any(map(lexicons_in, others)) or any(node.op == RegexOp.GUARD for node in parts_with_steps(union)):
        return None
    place = f"{union.span.path.stem} {union.span.line} {union.span.column}"
    markers = [branch_marker(place, number) for number in range(1, len(branches) + 1)]
    if not entries[union]:
        mode = FlagMode.NAMED if has_large_chain(union, entries) else FlagMode.SYMBOLS
        first, *rest = _merged([(Operand(mode, branch.core),) for branch in branches], markers)
        return replace(Branch(first.node, (), tuple(rest)).composed(), name=union.name)
    above = _merged([[*_named_parts(branch.above, is_above=True)] for branch in branches], markers)
    below = _merged([[*_named_parts(branch.below, is_above=False)] for branch in branches], markers)
    core: RegexNode | None = branches[0].core
    if len({branch.core.key for branch in branches}) > 1:
        is_guarded = any(each.node.op == RegexOp.GUARD for each in above + below)
        core = _united_cores(union, branches, markers if is_guarded else (), evaluator)
    return core and replace(Branch(core, above, below).composed(), name=union.name)


def _small_lexicon_computed(operand: Operand, evaluator: RegexEvaluator) -> Operand:
    """A small lexicon beside a branch's own, such as that of a transliteration, becomes a step like any other."""
    node, lexicons = operand.node, lexicons_in(operand.node)
    is_small = sum(lexicon.entry_count for lexicon in lexicons) <= _MAX_COMPUTED_ENTRIES
    if not (lexicons and is_small) or any(lexicon.glossed for lexicon in lexicons):
        return operand
    if flags_in(node) or any(
        map(is_flag, symbols_in(node))
    ):  # a step would see the flags that a lexicon keeps to itself
        return operand
    return operand._replace(node=network_node(evaluator.network(node), node.span, node.name or lexicons[0].name))


def _named_parts(operands: Sequence[Operand], *, is_above: bool) -> Iterator[Operand]:
    """Splits a definition that only composes other definitions, so that branches can share some of those."""
    pending, splits = list(reversed(operands)), 0
    while pending:
        operand = pending.pop()
        leaves = [operand._replace(node=each) for each in _leaves(operand.node)]
        splits += 1
        is_split = operand.mode is FlagMode.SYMBOLS and len(leaves) > 1 and splits < _MAX_SPLITS
        if is_split and all(each.node.name for each in leaves):
            pending += leaves if is_above else reversed(leaves)
        else:
            yield operand


def _leaves(root: RegexNode) -> Iterator[RegexNode]:
    """The operands of the compositions that are written in one definition, from the top down."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node.op == RegexOp.COMPOSE and node.data == FlagMode.SYMBOLS and (node is root or not node.name):
            pending += reversed(node.operands)
        else:
            yield node


def _merged(sides: Sequence[Sequence[Operand]], markers: Sequence[str]) -> tuple[Operand, ...]:
    """The operands on one side of all the branches, in an order that suits each. Those that all have need no guard."""
    shared: list[_SharedOperand] = []
    for side, marker in zip(sides, markers, strict=True):
        old = [(each.operand.mode, each.operand.node.key) for each in shared]
        new = [(operand.mode, operand.node.key) for operand in side]
        merged = []
        for kind, start, stop, first, end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            merged += shared[start:stop]
            if kind != "equal":
                merged += [_SharedOperand(operand, [], []) for operand in side[first:end]]
            for each, operand in zip(merged[len(merged) - (end - first) :], side[first:end], strict=True):
                each.markers.append(marker)
                each.brackets.extend(operand.brackets)
        shared = merged
    return tuple(_guarded(each, markers) for each in shared)


def _guarded(shared: _SharedOperand, markers: Sequence[str]) -> Operand:
    operand = shared.operand._replace(brackets=tuple(dict.fromkeys(shared.brackets)))
    if len(shared.markers) == len(markers):
        return operand
    guard = Guard(tuple(shared.markers), tuple(marker for marker in markers if marker not in shared.markers))
    return operand._replace(node=RegexNode(RegexOp.GUARD, operand.node.span, (operand.node,), guard))


def _united_cores(
    union: RegexNode, branches: Sequence[Branch], markers: Sequence[str], evaluator: RegexEvaluator
) -> RegexNode | None:
    cores = [branch.core for branch in branches]
    if any(map(needs_cascade, cores)) or any(lexicon.glossed for lexicon in lexicons_in(union)):
        return None
    parts = tuple(evaluate_as_lexicon(core, evaluator) or evaluator.network(core) for core in cores)
    if not any(isinstance(part, Lexicon) for part in parts):
        return None
    parts = tuple(
        _matching(part, union, branch, evaluator) if isinstance(part, Network) and has_unknowns(part) else part
        for part, branch in zip(parts, branches, strict=True)
    )
    key = "xfst-branches", parts, tuple(markers), tuple((each.name, each.span) for each in (union, *cores))
    lexicon = evaluator.context.memo.get(key, partial(united, union, [*zip(cores, parts, strict=True)], markers))
    return RegexFileLoader(evaluator.context).stage_node(lexicon)


def _matching(network: Network, union: RegexNode, branch: Branch, evaluator: RegexEvaluator) -> Network:
    """A core's `?` matches the flags of its own steps, and only in foma those of other branches."""
    steps = [each.node for each in branch.above + branch.below if each.mode is FlagMode.SYMBOLS]
    seen = steps if evaluator.context.dialect == Dialect.HFST else [union]
    flags = tuple(sorted({flag for node in seen for flag in flags_in(node)}))
    if not (others := tuple(sorted(flags_in(union).difference(flags)))) and not flags:
        return network

    def make() -> Network:
        return reserve_symbols(extend_alphabet(to_fst_network(network), flags), others).to_network()

    return evaluator.context.memo.get(("xfst-matching-flags", network, flags, others), make)
