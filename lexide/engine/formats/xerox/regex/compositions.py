"""Composition as the variables of a script, or the options of hfst-compose, define it."""

from dataclasses import dataclass, replace
from functools import partial

from lexide.engine.base.diagnostics import Span
from lexide.engine.formats.xerox.regex.chains import entry_counts, lexicons_in, symbols_in
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.fst.alphabets import reserve_symbols
from lexide.engine.fst.composition import compose_in_mode
from lexide.engine.fst.flag_elimination import rename_features
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Transducer, passes_unknown_symbols
from lexide.engine.model.symbols import IDENTITY, flags_of, is_flag

_BRING_WILDCARDS = (
    *(RegexOp.REPLACE, RegexOp.RESTRICT, RegexOp.CONTAINS, "contains-one", "contains-at-most-one"),
    *("complement", "term-complement", "precedes", "follows"),
)


@dataclass(frozen=True)
class CompositionSettings:
    """Each field is the variable of that name."""

    flag_is_epsilon: bool = False
    harmonize_flags: bool = False
    xerox_composition: bool = True
    compose_tristate: bool = False


def composition_node(first: RegexNode, second: RegexNode, span: Span, settings: CompositionSettings) -> RegexNode:
    if RegexOp.BROKEN in (first.op, second.op):
        return RegexNode(RegexOp.BROKEN, span)
    mode = FlagMode.EPSILON if settings.flag_is_epsilon else FlagMode.SYMBOLS
    if settings.harmonize_flags and _flags_in(first) and _flags_in(second):
        first, second = with_separate_features(first, second)
        mode = max(mode, FlagMode.NAMED)
    if mode is FlagMode.SYMBOLS and not settings.xerox_composition:
        first, second = _not_matching_flags_of(second, first), _not_matching_flags_of(first, second)
    if settings.compose_tristate:
        compose = partial(compose_in_mode, mode=mode, joins_epsilons=True)
        return RegexNode(RegexOp.COMPUTED, span, (first, second), ("compose-tristate", mode), payload=compose)
    return RegexNode(RegexOp.COMPOSE, span, (first, second), mode)


def with_separate_features(first: RegexNode, second: RegexNode) -> list[RegexNode]:
    """Renames the flag features that two lists of words share, in the smaller, so that each obeys only its own.

    A rule is left alone, since it names a flag in order to match it.
    """
    operands = [first, second]
    if _is_rule(first) or _is_rule(second):
        return operands
    above, below = ({flag.feature for flag in flags_of(_flags_in(each)).values()} for each in operands)
    if shared := sorted(above & below):
        at = int(entry_counts(second)[second] <= entry_counts(first)[first])
        node, names = operands[at], {feature: f"{feature}_{operands[1 - at].key[:6]}" for feature in shared}
        rename = partial(rename_features, names=names)
        operands[at] = RegexNode(RegexOp.COMPUTED, node.span, (node,), ("features", names), node.name, rename)
    return operands


def _flags_in(node: RegexNode) -> list[str]:
    return sorted(filter(is_flag, symbols_in(node)))


def _is_rule(root: RegexNode) -> bool:
    """Whether an expression is written so as to let words of any alphabet through."""
    rules: set[RegexNode] = set()
    for node in postorder(root):
        if node.op == RegexOp.WORDS:
            passes = any((IDENTITY, IDENTITY) in word for word in node.data)
        elif isinstance(node.payload, Transducer):
            passes = passes_unknown_symbols(node.payload)
        elif node.op in (RegexOp.COMPOSE, "intersect"):
            passes = rules.issuperset(node.operands)
        else:
            passes = node.op in _BRING_WILDCARDS or isinstance(node.payload, ParallelRules)
            passes = passes or not rules.isdisjoint(node.operands[:1] if node.op == "subtract" else node.operands)
        if passes:
            rules.add(node)
    return root in rules


def _not_matching_flags_of(other: RegexNode, node: RegexNode) -> RegexNode:
    """Keeps each `?` of `node` from matching the flags of `other`. That of a lexicon matches none anyway."""
    flags = _flags_in(other)
    if lexicons_in(node) or set(flags) <= symbols_in(node):
        return node
    reserve = partial(reserve_symbols, symbols=flags)
    return replace(node, op=RegexOp.COMPUTED, operands=(node,), data=("reserve", flags), payload=reserve)
