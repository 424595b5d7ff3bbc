"""Rewrites operators over a lexicon's chain as unions and compositions, which need not be computed.

`A .P. B` is `A | [~A.u .o. B]`, and a projection is a step that searches its operand when a word reaches it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lexide.engine.formats.xerox.regex.chains import flags_in, is_long_chain, needs_cascade, unwrapped
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.nodes import ProjectionSpec, RegexNode, RegexOp, postorder
from lexide.engine.formats.xerox.xfst.branch_operations import with_flags_eliminated, with_substitution
from lexide.engine.formats.xerox.xfst.branches import WRAPPERS, branches_of, has_large_chain
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.symbols import EPSILON, IDENTITY
from lexide.engine.runtime.alphabet import LOWER, UPPER

_PROJECTIONS = {"upper": UPPER, "lower": LOWER}
_PRIORITY_UNIONS = {"upper-priority": UPPER, "lower-priority": LOWER}
_MINUSES = {"upper-minus": UPPER, "lower-minus": LOWER}
_JOINING = (RegexOp.COMPOSE, RegexOp.UNION, *WRAPPERS)
_REWRITTEN = {
    *(*_JOINING, *_PROJECTIONS, *_PRIORITY_UNIONS, *_MINUSES),
    *(RegexOp.SUBSTITUTE, RegexOp.ELIMINATE, RegexOp.CONCATENATE, RegexOp.WEIGHT),
    *("complement", "subtract", "intersect", "optional"),
}


class _EntryCounts(dict[RegexNode, int]):
    """As `entry_counts`, for nodes that are still being made."""

    def __missing__(self, root: RegexNode) -> int:
        for node in postorder(root, lambda node: node.has_steps and node not in self):
            if isinstance(lexicon := node.payload, Lexicon):
                self[node] = 1 + lexicon.entry_count
            elif node not in self:
                self[node] = max((self[each] for each in node.operands if node.has_steps), default=0)
        return self[root]


class LazyOperators:
    def __init__(self, evaluator: RegexEvaluator) -> None:
        self._evaluator = evaluator
        self._entries = _EntryCounts()
        self._written: dict[str, RegexNode] = {}

    def rewritten(self, root: RegexNode) -> RegexNode:
        """An equal expression. Raises `GrammarError`."""
        lazy: dict[RegexNode, RegexNode] = {}
        for node in postorder(root, lambda node: node.has_steps and node.op in _REWRITTEN):
            is_kept = node.op not in _REWRITTEN or not node.has_steps
            new = None if is_kept else self._rewritten(node, [lazy[each] for each in node.operands])
            if new:
                new = replace(new, name=node.name) if node.name else new
                if new.op != RegexOp.PROJECTION and new.has_steps:
                    self._written.setdefault(new.key, node)
            lazy[node] = new or node
        return lazy[root]

    def as_written(self, node: RegexNode) -> RegexNode:
        """The expression that a node was rewritten from. That is the one to compute, if it must be after all."""
        if node.op == RegexOp.INVERT and node.operands[0].key in self._written:
            return replace(node, operands=(self._written[node.operands[0].key],))
        return self._written.get(node.key, node)

    def _rewritten(self, node: RegexNode, operands: list[RegexNode]) -> RegexNode | None:
        """Returns None if the node stays as it is written. Its `operands` have been rewritten."""
        first, written, entries = operands[0], node.operands, self._entries
        if node.op == RegexOp.COMPOSE and all(entries[each] for each in operands):
            smaller = int(entries[operands[1]] <= entries[first])
            operands[smaller] = written[smaller]
        if node.op in _JOINING:
            return None if tuple(operands) == written else replace(node, operands=tuple(operands))
        if node.op in _PROJECTIONS:
            is_large = has_large_chain(first, entries)
            return _projection(node, written[0], ProjectionSpec(_PROJECTIONS[node.op], False)) if is_large else None
        if node.op == "complement":
            return self._complement(node, written[0])
        if node.op in (*_PRIORITY_UNIONS, *_MINUSES):
            return self._priority_union_or_minus(node, operands) if any(map(self._is_large, operands)) else None
        if node.op in ("subtract", "intersect"):
            return self._filtered(node, operands)
        chains = [at for at, each in enumerate(operands) if entries[each] and has_large_chain(each, entries)]
        if node.op == RegexOp.CONCATENATE:
            return _with_affixes(node, operands[chains[0]], chains[0]) if len(chains) == 1 else None
        if chains[:1] != [0]:
            return None
        if node.op == RegexOp.WEIGHT:
            return _composed(node, first, replace(node, operands=(_any_string(node),), name=""))
        if node.op == "optional":
            return RegexNode(RegexOp.UNION, node.span, (first, RegexNode(RegexOp.WORDS, node.span, data=((),))), True)
        change = with_substitution if node.op == RegexOp.SUBSTITUTE else with_flags_eliminated
        if not (branches := change(node, branches_of(first, entries), self._evaluator)):
            return None
        parts = tuple(branch.composed() for branch in branches)
        return RegexNode(RegexOp.UNION, node.span, parts, True) if parts[1:] else parts[0]

    def _is_large(self, node: RegexNode) -> bool:
        return bool(self._entries[node]) or node.op == RegexOp.PROJECTION or is_long_chain(node)

    def _complement(self, node: RegexNode, operand: RegexNode) -> RegexNode | None:
        if not self._entries[operand] or not self._is_language(operand):
            return None
        return _projection(node, operand, ProjectionSpec(UPPER, True))

    def _priority_union_or_minus(self, node: RegexNode, operands: Sequence[RegexNode]) -> RegexNode:
        if node.op in _MINUSES:
            return _without(node, operands[0], node.operands[1], _MINUSES[node.op])
        rest = _without(node, operands[1], node.operands[0], _PRIORITY_UNIONS[node.op])
        return RegexNode(RegexOp.UNION, node.span, (operands[0], rest), True)

    def _filtered(self, node: RegexNode, operands: Sequence[RegexNode]) -> RegexNode | None:
        """These operators compare paths, and so are filters only between languages, or as in `A - [A .o. F]`."""
        first, second = node.operands
        if not any(self._entries[each] for each in node.operands):
            return None
        if node.op == "subtract" and (found := self._filter_in(second, first)):
            return _without(node, operands[0], *found)
        if not (self._is_language(first) and self._is_language(second)):
            return None
        if node.op == "subtract":
            return _without(node, operands[0], second, LOWER)
        core = int(self._entries[operands[1]] > self._entries[operands[0]])
        if self._entries[other := operands[1 - core]]:
            other = _projection(node, node.operands[1 - core], ProjectionSpec(UPPER, False))
        return _composed(node, operands[core], other)

    def _filter_in(self, part: RegexNode, whole: RegexNode) -> tuple[RegexNode, int] | None:
        """If `part` is `whole` composed with a language, returns that language and the side that it is on."""
        (composition, inverted), (core, is_core_inverted) = unwrapped(part), unwrapped(whole)
        if composition.op != RegexOp.COMPOSE or (composition.data != FlagMode.SYMBOLS and flags_in(composition)):
            return None
        for side, language in enumerate(composition.operands):
            other, is_other_inverted = unwrapped(composition.operands[1 - side])
            is_whole = other.key == core.key and (inverted != is_other_inverted) == is_core_inverted
            if is_whole and self._is_language(language):
                return language, side ^ inverted
        return None

    def _is_language(self, root: RegexNode) -> bool:
        """False if that cannot be told without computing something large."""
        joining = (*_JOINING, *_PRIORITY_UNIONS, RegexOp.CONCATENATE, RegexOp.ELIMINATE, "subtract", "intersect")
        for node in postorder(root, lambda node: node.op in joining and bool(self._entries[node])):
            if isinstance(lexicon := node.payload, Lexicon):
                if lexicon.glossed or any(entry.network or entry.upper != entry.lower for entry in lexicon.entries):
                    return False
            elif node.op in (*_PROJECTIONS, RegexOp.PROJECTION) or (node.op in joining and self._entries[node]):
                continue
            elif needs_cascade(node) or self._is_large(node) or not self._evaluator.fst(node).is_language:
                return False
        return True


def _projection(at: RegexNode, operand: RegexNode, spec: ProjectionSpec) -> RegexNode:
    core, inverted = unwrapped(operand)
    if core.op in _PROJECTIONS:
        operand, spec = core.operands[0], spec._replace(side=_PROJECTIONS[core.op])
    elif inverted and not operand.name:
        operand, spec = core, spec._replace(side=1 - spec.side)
    name = f"{'~' * spec.is_complement}{operand.name or '[…]'}.{'ul'[spec.side]}"
    return RegexNode(RegexOp.PROJECTION, at.span, (operand,), spec, name)


def _without(at: RegexNode, kept: RegexNode, removed: RegexNode, side: int) -> RegexNode:
    """`kept` less the pairs whose string on one side is on that side of `removed`."""
    for part in _alternatives(removed, side):
        step = _projection(at, part, ProjectionSpec(side, True))
        kept = _composed(at, step, kept) if side == UPPER else _composed(at, kept, step)
    return kept


def _alternatives(root: RegexNode, side: int) -> Iterator[RegexNode]:
    """Parts that between them have all the strings of one side. Each is then named when it takes a word's place."""

    def is_split(node: RegexNode) -> bool:
        return node.has_steps and (node.op == RegexOp.UNION or _PRIORITY_UNIONS.get(node.op) == side)

    return (node for node in postorder(root, is_split) if not is_split(node))


def _with_affixes(node: RegexNode, chain: RegexNode, at: int) -> RegexNode | None:
    """Concatenating a single pair of strings is a step on each side of the chain, which adds the string there."""
    affixes = node.operands[:at], node.operands[at + 1 :]
    for each in (*affixes[0], *affixes[1]):
        is_one_word = each.op == RegexOp.WORDS and len(each.data) == 1
        if not is_one_word or flags_in(each) or any(IDENTITY in pair for pair in each.data[0]):
            return None
    for side in (LOWER, UPPER):
        texts = [[pair[side] for each in some for pair in each.data[0] if pair[side]] for some in affixes]
        pairs = ([(symbol, EPSILON) if side == UPPER else (EPSILON, symbol) for symbol in text] for text in texts)
        before, after = (RegexNode(RegexOp.WORDS, node.span, data=(tuple(each),)) for each in pairs)
        step = RegexNode(RegexOp.CONCATENATE, node.span, (before, _any_string(node), after), True)
        if any(texts):
            chain = _composed(node, step, chain) if side == UPPER else _composed(node, chain, step)
    return chain


def _any_string(at: RegexNode) -> RegexNode:
    return RegexNode("star", at.span, (RegexNode(RegexOp.WORDS, at.span, data=(((IDENTITY, IDENTITY),),)),))


def _composed(at: RegexNode, upper: RegexNode, lower: RegexNode) -> RegexNode:
    return RegexNode(RegexOp.COMPOSE, at.span, (upper, lower), FlagMode.SYMBOLS)
