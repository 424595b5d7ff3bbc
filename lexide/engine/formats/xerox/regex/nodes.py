"""Regular expressions as trees. The parser leaves names in them, and binding replaces each by its value."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

from lexide.engine.base.diagnostics import Span


class RegexOp(StrEnum):
    """What a node does; the comments say what its `data` is. Any other `op` is a key of `operators.OPERATORS`."""

    BROKEN = auto()  # an error has been reported for it
    NAME = auto()  # the name, with its spelling as `payload`; only before binding
    CALL = auto()  # the function's name; only before binding
    FILE = auto()  # the prefix and the file's name; only before binding
    WORDS = auto()  # alternatives, each a tuple of (upper, lower)
    STAGE = auto()  # a content key; `payload` is the stage
    COMPUTED = auto()  # a content key; `payload` is a function from the operands' networks to a network
    CONCATENATE = auto()  # True if one operand's `?` matches another's flags, whatever the dialect
    UNION = auto()  # the same
    CROSS = auto()
    COMPOSE = auto()  # the `FlagMode`
    GUARD = auto()  # the `Guard` of the steps in its operand
    COPYING = auto()  # the `Brackets` whose text the steps in its operand copy
    PROJECTION = auto()  # a `ProjectionSpec`. It is one step, whatever its operand has
    INVERT = auto()
    REPEAT = auto()  # the least and the greatest number of copies, which is None if unbounded
    WEIGHT = auto()  # the weight
    CONTAINS = auto()  # the weight of each occurrence
    MERGE = auto()  # each list's name and symbols; the operands are the filler and the template
    REPLACE = auto()  # `ReplaceRuleSpec`s, which say what the operands are
    RESTRICT = auto()  # the operands are the centre, then each context's two halves
    SUBSTITUTE = auto()  # the symbol, and the symbols to put in its place, or None if a second operand replaces it
    ELIMINATE = auto()  # the feature, or None for all


class ReplacementForm(StrEnum):
    """How one replacement is written. The value is the number of its operands."""

    RELATION = "1"  # a:b ->
    PAIR = "2"  # a -> b
    MARKUP = "3"  # a -> b ... c


class ReplacementSpec(NamedTuple):
    """How one `a -> b` of a replace rule is written."""

    arrow: str  # without the brackets that make it optional
    optional: bool
    dotted: bool  # the matched side stands in `[. .]`
    form: ReplacementForm


class ReplaceRuleSpec(NamedTuple):
    """How a replace rule is written. Its operands are each replacement's, then the two halves of each context."""

    mappings: tuple[ReplacementSpec, ...]
    direction: str  # `||`, `//`, `\\` or `\/`
    context_count: int


class ProjectionSpec(NamedTuple):
    side: int
    is_complement: bool


@dataclass(frozen=True, eq=False, repr=False)
class RegexNode:
    """One operation in an expression. `name` and `span` say where it was written, and have no part in its `key`."""

    op: str
    span: Span
    operands: tuple[RegexNode, ...] = ()
    data: Any = None
    name: str = ""
    payload: Any = None

    def __post_init__(self) -> None:
        # Computing these now, while those of the operands are cached, avoids a deep recursion later.
        self.key, self.has_steps  # noqa: B018

    @cached_property
    def has_steps(self) -> bool:
        """Whether it has a stage or a composition in it. A search for those can leave out the rest."""
        if self.op == RegexOp.PROJECTION:
            return False
        return self.op in (RegexOp.STAGE, RegexOp.COMPOSE) or any(operand.has_steps for operand in self.operands)

    @cached_property
    def key(self) -> str:
        """A content hash, equal for nodes that are written alike and use the same values."""
        text = f"{self.op} {self.data!r} {' '.join(operand.key for operand in self.operands)}"
        return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=16).hexdigest()


def string_node(symbols: Sequence[str], span: Span) -> RegexNode:
    return RegexNode(RegexOp.WORDS, span, data=(tuple((symbol, symbol) for symbol in symbols if symbol),))


def mappings_of(rule: RegexNode) -> Iterator[tuple[RegexNode, ...]]:
    """The operands of each replacement in a REPLACE node, the matched one first."""
    at = 0
    for spec in rule.data:
        for mapping in spec.mappings:
            yield rule.operands[at : at + int(mapping.form)]
            at += int(mapping.form)
        at += 2 * spec.context_count


def parts_with_steps(root: RegexNode) -> Iterator[RegexNode]:
    """As `postorder`, less the inner parts of the nodes that have no stage and no composition in them."""
    return postorder(root, lambda node: node.has_steps)


def postorder(root: RegexNode, descend: Callable[[RegexNode], bool] = lambda node: True) -> Iterator[RegexNode]:
    """Each node once, after its operands. The operands of a node that `descend` refuses are left out."""
    seen = set()
    stack = [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            if descend(node):
                stack.extend((operand, False) for operand in reversed(node.operands))
