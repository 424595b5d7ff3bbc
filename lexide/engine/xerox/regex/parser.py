"""From tokens to a tree. Brackets are kept on a stack, and the contents of each are parsed as it closes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, warning
from lexide.engine.base.fixes import rewriting
from lexide.engine.xerox.regex.atoms import atom, syntax_error, why_invalid
from lexide.engine.xerox.regex.nodes import Node, Op, string_node
from lexide.engine.xerox.regex.operands import Dotted, Item, is_operator
from lexide.engine.xerox.regex.rules import EVERY_ARROW, cut_at, has, parse_rule
from lexide.engine.xerox.regex.tokens import UNICODE_OPERATORS, Kind, Lexeme

_CLOSERS = {"[": "]", "(": ")", "[.": ".]"}
_ATOMS = (Kind.NAME, Kind.QUOTED, Kind.BRACED, Kind.SPECIAL, Kind.BOUNDARY, Kind.FILE)
_COMPOSING = {".o.": Op.COMPOSE, ".O.": "lenient-compose", ".x.": Op.CROSS}
_UNSUPPORTED = {
    **dict.fromkeys(["∀", "∃", "∈", "≠"], "foma's first-order logic"),
    **dict.fromkeys([".m>.", ".<m."], "the merge operator"),
}
_SKIPPED_BY_FOMA = (".", "^", "@", "}")


@dataclass
class _Open:
    """A bracket that is not closed yet, and what has come since."""

    opener: Lexeme | None
    items: list[Item] = field(default_factory=list)


def parse_expression(
    lexemes: Sequence[Lexeme], span: Span, dialect: str, nesting: int, diagnostics: list[Diagnostic]
) -> Node:
    """Adds every fault to `diagnostics`. The tree then has BROKEN nodes. `span` is used if it is empty."""
    try:
        return _Parser(dialect, nesting, diagnostics).parse(lexemes, span)
    except GrammarError as fault:
        diagnostics += fault.diagnostics
        return Node(Op.BROKEN, span)


class _Parser:
    def __init__(self, dialect: str, nesting: int, diagnostics: list[Diagnostic]) -> None:
        self.dialect = dialect
        self.nesting = nesting
        self.diagnostics = diagnostics
        self.stack = [_Open(None)]
        self.invalid_line = 0

    def parse(self, lexemes: Sequence[Lexeme], span: Span) -> Node:
        for lexeme in lexemes:
            self._read(lexeme)
        top = self.stack[-1]
        if self.invalid_line:
            return Node(Op.BROKEN, span)
        if top.opener:
            opener = top.opener.text
            raise syntax_error(
                top.opener.span, f"This `{opener}` has no `{_closer_of(top.opener)}` to close it."
            )
        if not top.items:
            raise syntax_error(span, "The expression is empty. Write `0` for the empty string.")
        return self._expression(top.items)

    def _read(self, lexeme: Lexeme) -> None:
        if lexeme.kind is Kind.OPERATOR and lexeme.text in UNICODE_OPERATORS:
            lexeme = lexeme._replace(text=UNICODE_OPERATORS[lexeme.text])
        if lexeme.kind in _ATOMS:
            self.stack[-1].items.append(atom(lexeme, self.dialect))
        elif lexeme.kind in (Kind.INVALID, Kind.END):
            self._invalid(lexeme)
        elif lexeme.text in _UNSUPPORTED:
            message = f"`{lexeme.text}`, {_UNSUPPORTED[lexeme.text]}, is not supported."
            raise GrammarError(error("unsupported-operator", lexeme.span, message))
        elif lexeme.kind is Kind.CALL or lexeme.text in _CLOSERS:
            if len(self.stack) > self.nesting:
                message = f"The brackets here are nested deeper than the limit nesting = {self.nesting}."
                raise GrammarError(error("limit", lexeme.span, message))
            self.stack.append(_Open(lexeme))
        elif lexeme.text in _CLOSERS.values():
            self._close(lexeme)
        else:
            self.stack[-1].items.append(lexeme)

    def _invalid(self, lexeme: Lexeme) -> None:
        """One error a line is enough, and after it the structure is not to be trusted."""
        if self.dialect == "foma" and lexeme.text in _SKIPPED_BY_FOMA:
            message = f"{why_invalid(lexeme)} As in foma, it is skipped."
            fixes = (
                rewriting(lexeme.span, lexeme.text, f"%{lexeme.text}"),
                rewriting(lexeme.span, lexeme.text, " ", "Remove it"),
            )
            self.diagnostics.append(warning("stray-character", lexeme.span, message).with_fixes(*fixes))
        elif lexeme.span.line != self.invalid_line:
            self.invalid_line = lexeme.span.line
            self.diagnostics.append(error("regex-syntax", lexeme.span, why_invalid(lexeme)))

    def _close(self, closer: Lexeme) -> None:
        top = self.stack[-1]
        if self.invalid_line:
            del self.stack[max(1, len(self.stack) - 1) :]
            return
        if top.opener is None:
            raise syntax_error(closer.span, f"This `{closer.text}` closes no bracket.")
        if closer.text != _closer_of(top.opener):
            opened = f"The `{top.opener.text}` on line {top.opener.span.line}"
            message = f"{opened} needs `{_closer_of(top.opener)}`, not `{closer.text}`."
            raise syntax_error(closer.span, message)
        self.stack.pop()
        around = self.stack[-1].items
        if top.opener.text == "[" and around and is_operator(around[-1], ["`"]):
            around[-1] = self._substitution(top.items, around[-1].span)
        else:
            around.append(self._bracketed(top.opener, top.items))

    def _bracketed(self, opener: Lexeme, items: list[Item]) -> Item:
        span = opener.span
        if opener.kind is Kind.CALL:
            arguments = tuple(self._expression(row) for row in _arguments(items)) if items else ()
            return Node(Op.CALL, span, arguments, opener.text[:-1])
        node = self._expression(items) if items else string_node([], span)
        if opener.text == "[.":
            return Dotted(node, span)
        return Node("optional", span, (node,)) if opener.text == "(" else node

    def _substitution(self, items: list[Item], span: Span) -> Node:
        rows, cuts = cut_at(items, [","])
        if len(rows) < 3 or len(rows[-2]) != 1 or not rows[0]:
            raise syntax_error(
                span, "A substitution has three parts: an expression, one symbol, and its substitute."
            )
        subject = self._expression(items[: items.index(cuts[-2])])
        parts = [self._expression(row) for row in rows[-2:] if row]
        return Node(Op.SUBSTITUTE, span, (subject, *parts))

    def _expression(self, items: Sequence[Item]) -> Node:
        """Each step of a cascade is parsed by itself, so that a fault in one hides none in the next."""
        pieces = cut_at(items, _COMPOSING)
        try:
            rows = pieces.require_all()
        except GrammarError as fault:
            return self._broken(fault)
        node = self._step(rows[0])
        for cut, row in zip(pieces.cuts, rows[1:], strict=True):
            node = Node(_COMPOSING[cut.text], node.span, (node, self._step(row)))
        return node

    def _step(self, items: Sequence[Item]) -> Node:
        try:
            return parse_rule(items, self.dialect, self.diagnostics)
        except GrammarError as fault:
            return self._broken(fault)

    def _broken(self, fault: GrammarError) -> Node:
        self.diagnostics += fault.diagnostics
        return Node(Op.BROKEN, fault.diagnostics[0].span)


def _closer_of(opener: Lexeme) -> str:
    return _CLOSERS.get(opener.text, ")")


def _arguments(items: Sequence[Item]) -> list[list[Item]]:
    """A comma that can carry on a rule does so. Any other separates arguments."""
    pieces = cut_at(items, [","])
    first, *rest = pieces.require_all()
    arguments = [first]
    for comma, row in zip(pieces.cuts, rest, strict=True):
        step_before, step_after = cut_at(arguments[-1], _COMPOSING).rows[-1], cut_at(row, _COMPOSING).rows[0]
        if has(step_before, [*EVERY_ARROW, "=>"]) and has(step_after, [*EVERY_ARROW, "_"]):
            arguments[-1] += [comma, *row]
        else:
            arguments.append(row)
    return arguments
