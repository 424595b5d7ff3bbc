"""Parsing everything that binds tighter than a rule, from a row of items that has no brackets left in it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.xerox.regex.atoms import bounds, syntax_error, weight_of
from lexide.engine.xerox.regex.nodes import Node, Op
from lexide.engine.xerox.regex.tokens import Kind, Lexeme


@dataclass(frozen=True)
class Dotted:
    """What stood between `[.` and `.]`."""

    node: Node
    span: Span


Item = Node | Dotted | Lexeme

_ORDERING = {"<>": "shuffle", "<": "precedes", ">": "follows"}
_BOOLEAN = {
    "|": Op.UNION, "&": "intersect", "-": "subtract", ".P.": "upper-priority", ".p.": "lower-priority",
    ".-u.": "upper-minus", ".-l.": "lower-minus", "→": "implies", "↔": "implies-both-ways",
}  # fmt: skip
_IGNORING = {
    "/": "ignore", "./.": "ignore-inside",
    "///": "right-quotient", "\\\\\\": "left-quotient", "/\\/": "interleaving-quotient",
}  # fmt: skip
_PREFIX = {"~": "complement", "$": "contains", "$.": "contains-one", "$?": "contains-at-most-one"}
_POSTFIX = {
    "*": "star", "+": "plus", ".r": "reverse", ".i": Op.INVERT, ".f": Op.ELIMINATE,
    ".u": "upper", ".1": "upper", ".l": "lower", ".2": "lower",
}  # fmt: skip
_OUT_OF_PLACE = {
    "_": "`_` marks the place in a rule's context, after `||` or `=>`. Write `%_` for the character.",
    ",": "`,` separates the parts of a rule. Write `|` between alternatives, or `%,` for a comma.",
    "...": "`...` stands for the match, on the right of a replace arrow.",
}


def is_operator(item: Item, texts: Collection[str]) -> bool:
    return isinstance(item, Lexeme) and item.text in texts


def parse_operand(items: Sequence[Item]) -> Node:
    """`items` must not be empty. Raises `GrammarError`."""
    return _Row(items).whole()


class _Row:
    def __init__(self, items: Sequence[Item]) -> None:
        self.items = items
        self.at = 0

    def whole(self) -> Node:
        node = self._chain(_ORDERING, lambda: self._chain(_BOOLEAN, self._concatenation))
        if self.at < len(self.items):
            raise self._out_of_place(self.items[self.at])
        return node

    def _peek(self) -> Item | None:
        return self.items[self.at] if self.at < len(self.items) else None

    def _take(self, texts: Collection[str]) -> Lexeme | None:
        item = self._peek()
        if isinstance(item, Lexeme) and item.text in texts:
            self.at += 1
            return item
        return None

    def _chain(self, operators: dict[str, str], operand: Callable[[], Node]) -> Node:
        """Operators of one rank, from the left. A run of unions becomes one node."""
        alternatives = [operand()]
        while found := self._take(operators):
            if operators[found.text] == Op.UNION:
                alternatives.append(operand())
            else:
                left = _several(Op.UNION, alternatives)
                alternatives = [Node(operators[found.text], left.span, (left, operand()))]
        return _several(Op.UNION, alternatives)

    def _concatenation(self) -> Node:
        parts = [self._chain(_IGNORING, self._prefixed)]
        while (item := self._peek()) and (isinstance(item, Node) or is_operator(item, [*_PREFIX, "\\"])):
            parts.append(self._chain(_IGNORING, self._prefixed))
        return _several(Op.CONCATENATE, parts)

    def _prefixed(self) -> Node:
        prefixes = list(iter(lambda: self._take(_PREFIX), None))
        node = self._postfixed()
        for prefix in reversed(prefixes):
            node = Node(_PREFIX[prefix.text], prefix.span, (node,))
        return node

    def _postfixed(self) -> Node:
        node = self._term()
        while isinstance(item := self._peek(), Lexeme):
            if self._take([":"]):
                node = Node(Op.CROSS, node.span, (node, self._term()))
                continue
            if item.text in _POSTFIX:
                node = Node(_POSTFIX[item.text], node.span, (node,))
            elif item.kind is Kind.POWER:
                node = Node(Op.REPEAT, node.span, (node,), bounds(item))
            elif item.kind is Kind.WEIGHT:
                node = Node(Op.WEIGHT, node.span, (node,), weight_of(item))
            else:
                break
            self.at += 1
        return node

    def _term(self) -> Node:
        negations = list(iter(lambda: self._take(["\\"]), None))
        node = self._peek()
        if node is None:
            last = self.items[-1]
            raise syntax_error(
                last.span, f"An expression is missing after {_quoted(last)}.{_escape_hint(last)}"
            )
        if not isinstance(node, Node):
            raise self._out_of_place(node)
        self.at += 1
        for negation in reversed(negations):
            node = Node("term-complement", negation.span, (node,))
        return node

    def _out_of_place(self, item: Item) -> GrammarError:
        if not isinstance(item, Lexeme):
            return syntax_error(item.span, "`[. .]` can only enclose the whole of what a rule replaces.")
        general = f"{_quoted(item)} is out of place: it needs an expression before it.{_escape_hint(item)}"
        return syntax_error(item.span, _OUT_OF_PLACE.get(item.text, general))


def _several(op: Op, nodes: Sequence[Node]) -> Node:
    return nodes[0] if len(nodes) == 1 else Node(op, nodes[0].span, tuple(nodes))


def _quoted(item: Item) -> str:
    return f"`{item.text}`" if isinstance(item, Lexeme) else "this"


def _escape_hint(item: Item) -> str:
    is_character = isinstance(item, Lexeme) and len(item.text) == 1
    return (
        f" Write `%{item.text}` for the character itself."
        if isinstance(item, Lexeme) and is_character
        else ""
    )
