"""Parsing replace rules and restrictions, from a row of items that has no brackets left in it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, Span, warning
from lexide.engine.xerox.regex.atoms import syntax_error
from lexide.engine.xerox.regex.nodes import Form, MappingShape, Node, Op, RuleShape, string_node
from lexide.engine.xerox.regex.operands import Dotted, Item, is_operator, parse_operand
from lexide.engine.xerox.regex.tokens import ARROWS, DIRECTIONS, Lexeme

EVERY_ARROW = frozenset([*ARROWS, *(f"({arrow})" for arrow in ARROWS)])
UPWARD_ARROWS = frozenset(["<-", "<-@", "<@", "@<-", "@<"])


class Pieces(NamedTuple):
    """A row cut at some operators. There is one more row than there are cuts."""

    rows: list[list[Item]]
    cuts: list[Lexeme]

    def require_all(self) -> list[list[Item]]:
        for at, row in enumerate(self.rows):
            if not row:
                cut, where = (self.cuts[at - 1], "after") if at else (self.cuts[0], "before")
                raise syntax_error(cut.span, f"An expression is missing {where} `{cut.text}`.")
        return self.rows


def cut_at(items: Sequence[Item], texts: Collection[str]) -> Pieces:
    pieces = Pieces([[]], [])
    for item in items:
        if isinstance(item, Lexeme) and item.text in texts:
            pieces.cuts.append(item)
            pieces.rows.append([])
        else:
            pieces.rows[-1].append(item)
    return pieces


def has(items: Sequence[Item], texts: Collection[str]) -> bool:
    return any(is_operator(item, texts) for item in items)


def parse_rule(items: Sequence[Item], dialect: str, warnings: list[Diagnostic]) -> Node:
    """A rule, or else a plain operand. `items` must not be empty. Raises `GrammarError`."""
    if has(items, EVERY_ARROW):
        operands: list[Node] = []
        groups = cut_at(items, [",,"]).require_all()
        shapes = tuple(_replace_rule(group, operands, dialect, warnings) for group in groups)
        return Node(Op.REPLACE, items[0].span, tuple(operands), shapes)
    if has(items, ["=>"]):
        centre, contexts = _two_halves(cut_at(items, ["=>"])).require_all()
        halves = [half for row in cut_at(contexts, [","]).require_all() for half in _context(row)]
        return Node(Op.RESTRICT, items[0].span, (parse_operand(centre), *halves))
    if stray := cut_at(items, DIRECTIONS).cuts:
        raise syntax_error(
            stray[0].span, f"`{stray[0].text}` begins a rule's context, but no arrow comes before it."
        )
    return parse_operand(items)


def _two_halves(pieces: Pieces) -> Pieces:
    if len(pieces.cuts) > 1:
        extra = pieces.cuts[1]
        message = f"A second `{extra.text}` is out of place. Is a `,`, a `,,` or a `.o.` missing before it?"
        raise syntax_error(extra.span, message)
    return pieces


def _replace_rule(
    items: Sequence[Item], operands: list[Node], dialect: str, warnings: list[Diagnostic]
) -> RuleShape:
    mappings: list[MappingShape] = []
    contexts: list[Node] = []
    direction = ""
    for row in cut_at(items, [","]).require_all():
        if direction and not has(row, EVERY_ARROW):
            contexts += _context(row)
            continue
        if direction:
            advice = "Write `,,` between rules that have contexts of their own."
            if dialect != "foma":
                raise syntax_error(
                    row[0].span, f"A replacement follows a context after a single `,`. {advice}"
                )
            message = f"After a single `,` all these replacements share all the contexts. {advice}"
            warnings.append(warning("shared-contexts", row[0].span, message))
        pieces = _two_halves(cut_at(row, DIRECTIONS))
        mappings.append(_mapping(pieces.require_all()[0], operands))
        if pieces.cuts:
            direction = pieces.cuts[0].text
            contexts += _context(pieces.rows[1])
    operands += contexts
    return RuleShape(tuple(mappings), direction or "||", len(contexts) // 2)


def _mapping(items: Sequence[Item], operands: list[Node]) -> MappingShape:
    """Adds the side that is matched first, whichever way the arrow points."""
    rows, cuts = _two_halves(cut_at(items, EVERY_ARROW))
    if not cuts:
        raise syntax_error(
            items[0].span, "This part of the rule has no arrow. A context needs `||` before it."
        )
    arrow, span = cuts[0].text.strip("()"), cuts[0].span
    matched, written = reversed(rows) if arrow in UPWARD_ARROWS and rows[1] else rows
    if not matched:
        raise syntax_error(span, f"Nothing is given for `{arrow}` to replace. Write `[..]` to insert.")
    dotted = matched[0] if len(matched) == 1 and isinstance(matched[0], Dotted) else None
    operands.append(dotted.node if dotted else parse_operand(matched))
    sides = _two_halves(cut_at(written, ["..."])).rows if written else []
    operands += [_or_empty(side, span) for side in sides]
    return MappingShape(arrow, arrow != cuts[0].text, dotted is not None, Form(str(1 + len(sides))))


def _context(items: Sequence[Item]) -> list[Node]:
    rows, cuts = _two_halves(cut_at(items, ["_"]))
    if not cuts:
        raise syntax_error(items[0].span, "This context has no `_` to show where the match stands.")
    return [_or_empty(row, cuts[0].span) for row in rows]


def _or_empty(items: Sequence[Item], span: Span) -> Node:
    return parse_operand(items) if items else string_node([], span)
