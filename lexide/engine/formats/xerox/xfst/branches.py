"""A union of chains as a list of branches, each of which is a core with operands composed onto its two sides."""

from typing import NamedTuple

from lexide.engine.formats.xerox.regex.chains import (
    COMPACT,
    TWO_SIDED,
    is_long_chain,
    is_transparent,
    needs_cascade,
    symbols_in,
)
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.fst.bracketed_text import Brackets
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.symbols import is_flag

WRAPPERS = (RegexOp.INVERT, COMPACT, TWO_SIDED)
_MAX_BRANCHES = 32  # every word goes past the steps of all of them, and unions inside chains multiply


class Operand(NamedTuple):
    """What is composed onto one side of a branch's core, and how. It copies the text between its `brackets`."""

    mode: FlagMode
    node: RegexNode
    brackets: tuple[Brackets, ...] = ()

    def as_node(self) -> RegexNode:
        return RegexNode(RegexOp.COPYING, self.node.span, (self.node,), self.brackets) if self.brackets else self.node


class Branch(NamedTuple):
    """`core` has the branch's words. The operands on each side of it are listed nearest first."""

    core: RegexNode
    above: tuple[Operand, ...] = ()
    below: tuple[Operand, ...] = ()

    def composed(self) -> RegexNode:
        node = self.core
        for operand in self.below:
            node = RegexNode(RegexOp.COMPOSE, operand.node.span, (node, operand.as_node()), operand.mode)
        for operand in self.above:
            node = RegexNode(RegexOp.COMPOSE, operand.node.span, (operand.as_node(), node), operand.mode)
        return node


def has_large_chain(root: RegexNode, entries: dict[RegexNode, int]) -> bool:
    """Whether the expression is a chain with a lexicon or two-level rules in it, or a union that has one."""
    parts = postorder(root, lambda node: node.op in (RegexOp.UNION, *WRAPPERS))
    return any((node.op == RegexOp.COMPOSE and entries[node]) or needs_cascade(node) for node in parts)


def is_long_union(union: RegexNode) -> bool:
    """Whether it has a long chain in it. It must name no flag, since HFST keeps other branches from matching that."""
    return any(map(is_long_chain, union.operands)) and not any(map(is_flag, symbols_in(union)))


def branches_of(root: RegexNode, entries: dict[RegexNode, int]) -> list[Branch]:
    """Empty if there are too many. A union with no lexicon in it has its operands, whole, as its cores."""
    found: list[Branch] = []
    pending = [(Branch(root), False)]
    while pending and len(found) <= _MAX_BRANCHES:
        branch, inverted = pending.pop()
        node = branch.core
        if node.op == RegexOp.UNION and (has_large_chain(node, entries) or (not entries[root] and is_long_union(node))):
            pending += [(branch._replace(core=each), inverted) for each in reversed(node.operands)]
        elif is_transparent(node) or (node.op in WRAPPERS and has_large_chain(node, entries)):
            pending.append((branch._replace(core=node.operands[0]), inverted != (node.op == RegexOp.INVERT)))
        elif node.op == RegexOp.COMPOSE and entries[root] and (entries[node] or needs_cascade(node)):
            upper, lower = reversed(node.operands) if inverted else node.operands
            core = max((upper, lower), key=lambda each: (entries[each], not _is_rules_alone(each)))
            other = _operand(FlagMode(node.data), lower if core is upper else upper, inverted)
            sides = (branch.above, (other, *branch.below)) if core is upper else ((other, *branch.above), branch.below)
            pending.append((Branch(core, *sides), inverted))
        else:
            found.append(branch._replace(core=inverse(node, inverted)))
    return found if len(found) <= _MAX_BRANCHES else []


def inverse(node: RegexNode, inverted: bool = True) -> RegexNode:
    if not inverted or node.op == RegexOp.PROJECTION:
        return node
    return RegexNode(RegexOp.INVERT, node.span, (node,))


def _operand(mode: FlagMode, node: RegexNode, inverted: bool) -> Operand:
    if node.op == RegexOp.COPYING:
        return Operand(mode, inverse(node.operands[0], inverted), node.data)
    return Operand(mode, inverse(node, inverted))


def _is_rules_alone(root: RegexNode) -> bool:
    return all(node.operands or isinstance(node.payload, ParallelRules) for node in postorder(root))
