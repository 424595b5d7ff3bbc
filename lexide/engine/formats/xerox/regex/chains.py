"""An expression as a chain of steps, which are composed only if an operation needs them as one network."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, parts_with_steps, postorder
from lexide.engine.fst.bracketed_text import Brackets
from lexide.engine.model.joints import BETWEEN_STAGES, FlagMode, Guard, Joint
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.slots import is_internal_flag
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import is_flag, parse_flag

COMPACT = "compact"
TWO_SIDED = "two-sided-flags"
_CHAIN_OPS = (RegexOp.COMPOSE, RegexOp.INVERT, RegexOp.GUARD, RegexOp.COPYING, COMPACT, TWO_SIDED)
_MAX_STEPS = 1000  # a chain that uses a definition twice can double at every line
_LONG_CHAIN = 8  # compositions; the network of a shorter chain of rules is small, and is better shown as one step


class ChainStep(NamedTuple):
    node: RegexNode
    owner: str = ""  # the name of the nearest definition that it is a part of
    joint: Joint = BETWEEN_STAGES
    guard: Guard | None = None
    brackets: tuple[Brackets, ...] = ()  # it copies the text between these


def chain_steps(root: RegexNode, whole: Collection[str] = ()) -> Iterator[ChainStep]:
    """Splits an expression at every composition but those whose keys are in `whole`."""
    levels: dict[RegexNode, int] = {}
    lengths: dict[RegexNode, int] = {}
    for node in postorder(root, lambda node: node.op in _CHAIN_OPS):
        below = max(levels[operand] for operand in node.operands) if node.op in _CHAIN_OPS else 0
        levels[node] = below + (node.op == RegexOp.COMPOSE)
        lengths[node] = sum(lengths[operand] for operand in node.operands) if node.op in _CHAIN_OPS else 1
    pending = [(ChainStep(root), False, False)]
    splits = 0
    while pending:
        step, inverted, flags_are_hidden = pending.pop()
        node = step.node
        if node.op == RegexOp.GUARD:
            pending.append((step._replace(node=node.operands[0], guard=node.data), inverted, flags_are_hidden))
        elif node.op == RegexOp.COPYING:
            inner = step._replace(node=node.operands[0], brackets=(*node.data, *step.brackets))
            pending.append((inner, inverted, flags_are_hidden))
        elif is_transparent(node):
            inner = step._replace(node=node.operands[0], owner=node.name or step.owner)
            pending.append((inner, inverted != (node.op == RegexOp.INVERT), flags_are_hidden))
        elif (
            node.op == RegexOp.COMPOSE
            and node.key not in whole
            and splits < _MAX_STEPS
            and (min(lengths[operand] for operand in node.operands) < _MAX_STEPS or (not splits and lexicons_in(node)))
            and not (flags_are_hidden and _needs_own_flags(node))
        ):
            splits += 1
            step = step._replace(owner=_inverse_name(node.name, inverted) or step.owner)
            first, second = reversed(node.operands) if inverted else node.operands
            joint = Joint(FlagMode(node.data), levels[node])
            for each in (step._replace(node=second, joint=joint), step._replace(node=first)):
                if each.node.span.path != node.span.path:  # it is no part of a definition in another file
                    each = each._replace(owner="")
                pending.append((each, inverted, flags_are_hidden or _hides_flags_from(each.node, node)))
        elif inverted and node.op != RegexOp.PROJECTION:
            name = _inverse_name(node.name, inverted)
            yield step._replace(node=RegexNode(RegexOp.INVERT, node.span, (node,), name=name))
        else:
            yield step


def is_transparent(node: RegexNode) -> bool:
    """Whether a chain goes on inside this node's one operand.

    `compact sigma` changes no answer, as input is cut only into symbols that can occur. Nor does `twosided
    flag-diacritics`, as lookup obeys a flag on either side, unless a later step sees it: see `two_sided_flags`.
    """
    if node.op not in (RegexOp.INVERT, COMPACT, TWO_SIDED):
        return False
    is_chain = unwrapped(node, (COMPACT, TWO_SIDED))[0].op == RegexOp.COMPOSE
    if node.op == RegexOp.INVERT:
        return is_chain or not node.name
    return (is_chain or node.op == COMPACT) and bool(lexicons_in(node))


def _hides_flags_from(operand: RegexNode, composition: RegexNode) -> bool:
    """Whether the flags of the chain's first lexicon come to this operand only under `flag-is-epsilon`."""
    if composition.data != FlagMode.EPSILON or unwrapped(operand)[0].op != RegexOp.COMPOSE:
        return False
    first, second = composition.operands
    if unwrapped(second if operand is first else first)[0].op == RegexOp.REPLACE:  # the usual case, and a quick one
        return False
    return not lexicons_in(operand) or (operand is second and bool(lexicons_in(first)))


def _needs_own_flags(composition: RegexNode) -> bool:
    """Steps that pass flags to each other could not tell these from the same flags outside, so they are composed."""
    return composition.data != FlagMode.EPSILON and any(map(is_flag, symbols_in(composition)))


def _inverse_name(name: str, inverted: bool) -> str:
    if not (name and inverted):
        return name
    return f"{name} (inverted)" if "." in name else f"{name}.i"  # a file's name, or a definition's


def unwrapped(node: RegexNode, wrappers: Collection[str] = ()) -> tuple[RegexNode, bool]:
    """Returns the node inside any inversions and `wrappers`, and whether it is inverted."""
    inverted = False
    while node.op == RegexOp.INVERT or node.op in wrappers:
        node, inverted = node.operands[0], inverted != (node.op == RegexOp.INVERT)
    return node, inverted


def needs_cascade(root: RegexNode) -> bool:
    """Whether the expression is two-level rules or a guarded step, or a chain with one: no network stands for those."""
    steps = postorder(root, lambda node: node.op in (RegexOp.COMPOSE, RegexOp.INVERT, RegexOp.COPYING))
    return any(isinstance(node.payload, ParallelRules) or node.op == RegexOp.GUARD for node in steps)


def is_long_chain(root: RegexNode) -> bool:
    """Whether the expression joins so many rules that its network may be huge."""
    parts = postorder(root, lambda node: node.op in (RegexOp.UNION, RegexOp.COMPOSE, RegexOp.INVERT))
    return sum(node.op == RegexOp.COMPOSE for node in parts) >= _LONG_CHAIN


def is_composed_as_cascade(node: RegexNode) -> bool:
    """Whether a composition is computed outward from its lexicon, as a build is, and not as it is bracketed."""
    if node.op != RegexOp.COMPOSE:
        return False
    if needs_cascade(node):
        return True
    pairs = (node.operands, node.operands[::-1]) if all(each.has_steps for each in node.operands) else ()
    return any(is_long_chain(rules) and not lexicons_in(rules) and lexicons_in(words) for rules, words in pairs)


def entry_counts(root: RegexNode) -> Counter[RegexNode]:
    """For each node, one more than the number of entries in its largest lexicon, or 0 if it has no lexicon."""
    counts: Counter[RegexNode] = Counter()
    for node in parts_with_steps(root):
        if isinstance(lexicon := node.payload, Lexicon):
            counts[node] = 1 + sum(len(part.entries) for part in lexicon.sections)
        elif node.has_steps:  # the lexicon under a projection is no step, even if it is one elsewhere
            counts[node] = max((counts[operand] for operand in node.operands), default=0)
    return counts


def lexicons_in(root: RegexNode) -> list[Lexicon]:
    return [node.payload for node in parts_with_steps(root) if isinstance(node.payload, Lexicon)]


def symbols_in(root: RegexNode) -> set[str]:
    """The symbols that an expression mentions, found without computing it."""
    symbols: set[str] = set()
    for node in postorder(root):
        if node.op == RegexOp.WORDS:
            symbols.update(symbol for word in node.data for pair in word for symbol in pair)
        elif node.op == RegexOp.SUBSTITUTE:
            symbols.update(node.data[1] or ())
        elif node.op == RegexOp.STAGE:
            stage = node.payload
            symbols.update(stage.network.symbols if isinstance(stage, Transducer) else getattr(stage, "alphabet", ()))
    return symbols


def flags_in(root: RegexNode) -> frozenset[str]:
    """The flags that an expression mentions and does not eliminate. Of a lexicon, those that its entries have."""
    found: dict[RegexNode, frozenset[str]] = {}
    for node in postorder(root):
        if node.operands:
            symbols = frozenset[str]().union(*(found[operand] for operand in node.operands))
        else:
            symbols = node.payload.used_symbols if isinstance(node.payload, Lexicon) else frozenset(symbols_in(node))
        if node.op == RegexOp.SUBSTITUTE:
            symbols = symbols.difference(node.data[:1]).union(node.data[1] or ())
        flags = {symbol: flag for symbol in symbols if (flag := parse_flag(symbol)) and not is_internal_flag(symbol)}
        is_eliminating = node.op == RegexOp.ELIMINATE
        found[node] = frozenset(
            each for each in flags if not (is_eliminating and node.data in (None, flags[each].feature))
        )
    return found[root]
