"""Parses and binds regular expressions, for xfst scripts and for the expressions inside lexc files."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, errors_in, quote
from lexide.engine.formats.xerox.regex.binding import RegexScope, apply_operator
from lexide.engine.formats.xerox.regex.checks import check_expression
from lexide.engine.formats.xerox.regex.evaluator import RegexEvaluator
from lexide.engine.formats.xerox.regex.file_loader import RegexFileLoader, network_node
from lexide.engine.formats.xerox.regex.nodes import RegexNode, RegexOp, postorder
from lexide.engine.formats.xerox.regex.parser import parse_expression
from lexide.engine.formats.xerox.regex.tokens import lexemes_of
from lexide.engine.frontend.build_files import TextPiece
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.frontend.parsing.lexeme import Lexeme
from lexide.engine.model.network import Network


class RegexReader:
    """Turns lexemes into bound nodes, opening the files that they name. Errors go to `diagnostics`."""

    def __init__(self, context: CompileContext, diagnostics: list[Diagnostic]) -> None:
        self.context = context
        self.diagnostics = diagnostics
        self.files = RegexFileLoader(context)
        self.scope = RegexScope(diagnostics, context.limits, self._open_file)
        self._open_files: list[Path] = []
        self._files_opened = 0
        self._reported_before = len(diagnostics)

    def has_failed(self) -> bool:
        """Whether this reader has reported an error. Later errors may then be mere consequences of it."""
        return bool(errors_in(self.diagnostics[self._reported_before :]))

    def parse(self, lexemes: Sequence[Lexeme], span: Span) -> RegexNode:
        dialect, nesting = self.context.dialect, self.context.limits.nesting

        def parse_anew() -> tuple[RegexNode, list[Diagnostic]]:
            found: list[Diagnostic] = []
            return parse_expression(lexemes, span, dialect, nesting, found), found

        tree, found = self.context.memo.get(("regex tree", tuple(lexemes), span, dialect, nesting), parse_anew)
        self.diagnostics += found
        self.diagnostics += check_expression(tree, self.scope.definitions, lexemes)
        return tree

    def parse_text(self, text: str, span: Span) -> RegexNode:
        """Parses expressions that each end with `;` as their union. The last `;` may be left out."""
        rows = _split_at_semicolons(lexemes_of(text, span, self.context.dialect))
        trees = [self.parse(row, span) for row in rows or [[]]]
        return trees[0] if len(trees) == 1 else RegexNode(RegexOp.UNION, span, tuple(trees))

    def read_expressions(self, pieces: Sequence[TextPiece], *, ends_at_line: bool = False) -> list[RegexNode]:
        """The bound expressions of a file that has no commands. With `ends_at_line`, each piece is one line."""
        scope, context = self.scope, self.context
        key = "expressions", tuple(pieces), ends_at_line, scope.composition, context.dialect, context.limits.nesting
        if key in context.memo and not scope.definitions:
            return context.memo.get(key, list).copy()
        before = len(self.diagnostics), self._files_opened
        nodes = self._read_expressions(pieces, ends_at_line)
        is_sound = all(node.op != RegexOp.BROKEN for node in nodes)
        if is_sound and before == (len(self.diagnostics), self._files_opened) and not scope.definitions:
            context.memo.get(key, nodes.copy)  # they depend on nothing but their text
        return nodes

    def _read_expressions(self, pieces: Sequence[TextPiece], ends_at_line: bool) -> list[RegexNode]:
        each = [list(lexemes_of(piece.text, Span(piece.path, piece.line), self.context.dialect)) for piece in pieces]
        groups = each if ends_at_line else [[lexeme for lexemes in each for lexeme in lexemes]]
        rows = (row for lexemes in groups for row in _split_at_semicolons(lexemes))
        return [self.scope.bind(self.parse(row, row[0].span)) for row in rows]

    def read_expression_file(self, name: str, span: Span) -> RegexNode:
        path, text = self.files.read_text(name, span)
        check_inclusion(path, self._open_files, span, self.context)
        self.scope.budget.spend_on_text(text, span)
        self._open_files.append(path)
        node = self.scope.bind(self.parse_text(text, Span(path)))
        self._open_files.pop()
        return node

    def _open_file(self, node: RegexNode) -> RegexNode:
        prefix, name = node.data
        self._files_opened += 1
        match prefix:
            case "txt":
                return self.files.read_word_list(name, node.span)
            case "stxt":
                return self.files.read_spaced_text(name, node.span)
            case "re":
                return self.read_expression_file(name, node.span)
            case "pl":
                return apply_operator(RegexOp.UNION, node.span, self.files.read_prolog(name, node.span))
        return apply_operator(RegexOp.UNION, node.span, self.files.load_stack(name, node.span))


def _split_at_semicolons(lexemes: Iterable[Lexeme]) -> list[list[Lexeme]]:
    rows = itertools.groupby(lexemes, lambda lexeme: lexeme.text == ";")
    return [list(row) for is_end, row in rows if not is_end]


def check_inclusion(path: Path, open_files: Sequence[Path], span: Span, context: CompileContext) -> None:
    """Raises `GrammarError` if the file includes itself, or would be included too deeply."""
    if path in open_files:
        message = f"{quote(path.name)} includes itself, and so would pass the limit include_depth, however high."
        raise GrammarError(error("include-cycle", span, message))
    if len(open_files) >= context.limits.include_depth:
        message = f"Files include each other deeper than the limit include_depth = {context.limits.include_depth}."
        raise GrammarError(error("limit", span, message))


def compile_expression(text: str, span: Span, definitions: Mapping[str, Network], context: CompileContext) -> Network:
    """The network of the expression that begins at `span`. Raises `GrammarError`; warnings go to the context."""
    diagnostics: list[Diagnostic] = []
    reader = RegexReader(context, diagnostics)
    tree = reader.parse_text(text, span)
    for name in {node.data for node in postorder(tree) if node.op == RegexOp.NAME} & definitions.keys():
        reader.scope.definitions[name] = network_node(definitions[name], span, name)
    node = reader.scope.bind(tree)
    if errors_in(diagnostics):
        raise GrammarError(*diagnostics)
    context.diagnostics += diagnostics
    return RegexEvaluator(context).network(node)
