"""Reading expressions: the way in for scripts, and for the expressions inside lexc files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, errors_in
from lexide.engine.model.frontend import Context
from lexide.engine.model.network import Network
from lexide.engine.xerox.regex.binding import Scope, apply
from lexide.engine.xerox.regex.evaluation import Evaluator
from lexide.engine.xerox.regex.files import Files, network_node
from lexide.engine.xerox.regex.nodes import Node, Op, bottom_up
from lexide.engine.xerox.regex.parser import parse_expression
from lexide.engine.xerox.regex.tokens import Kind, Lexeme, lexemes_of


class Reader:
    """Turns tokens into bound nodes, opening the files that they name. Faults go to `diagnostics`."""

    def __init__(self, context: Context, diagnostics: list[Diagnostic]) -> None:
        self.context = context
        self.diagnostics = diagnostics
        self.files = Files(context)
        self.scope = Scope(diagnostics, context.limits.nesting, self._open_file)
        self._reading: list[Path] = []
        self._reported_before = len(diagnostics)

    def has_failed(self) -> bool:
        """Whether an error has been reported, of which a later fault may be a mere result."""
        return bool(errors_in(self.diagnostics[self._reported_before :]))

    def parse(self, lexemes: Sequence[Lexeme], span: Span) -> Node:
        return parse_expression(
            lexemes, span, self.context.dialect, self.context.limits.nesting, self.diagnostics
        )

    def parse_text(self, text: str, span: Span) -> Node:
        """Several expressions, each ended by `;`, are their union. The last `;` may be left out."""
        rows: list[list[Lexeme]] = [[]]
        for lexeme in lexemes_of(text, span, self.context.dialect):
            if lexeme.kind is Kind.END:
                rows.append([])
            else:
                rows[-1].append(lexeme)
        trees = [self.parse(row, span) for row in [row for row in rows if row] or [[]]]
        return trees[0] if len(trees) == 1 else Node(Op.UNION, span, tuple(trees))

    def expression_file(self, name: str, span: Span) -> Node:
        path, text = self.files.text(name, span)
        check_inclusion(path, self._reading, span, self.context)
        self._reading.append(path)
        node = self.scope.bind(self.parse_text(text, Span(path)))
        self._reading.pop()
        return node

    def _open_file(self, node: Node) -> Node:
        prefix, name = node.data
        match prefix:
            case "txt":
                return self.files.word_list(name, node.span)
            case "stxt":
                return self.files.spaced_list(name, node.span)
            case "re":
                return self.expression_file(name, node.span)
            case "pl":
                raise GrammarError(
                    error("unsupported-operator", node.span, "`@pl`, a Prolog file, is not supported.")
                )
        return apply(Op.UNION, node.span, self.files.stored(name, node.span))


def check_inclusion(path: Path, open_files: Sequence[Path], span: Span, context: Context) -> None:
    if path in open_files:
        message = f"`{path.name}` includes itself, and so would pass the limit include_depth, however high."
        raise GrammarError(error("include-cycle", span, message))
    if len(open_files) >= context.limits.include_depth:
        message = (
            f"Files include each other deeper than the limit include_depth = {context.limits.include_depth}."
        )
        raise GrammarError(error("limit", span, message))


def compile_expression(
    text: str, span: Span, definitions: Mapping[str, Network], context: Context
) -> Network:
    """The network of the expression that begins at `span`. Raises `GrammarError`; warns in the context."""
    diagnostics: list[Diagnostic] = []
    reader = Reader(context, diagnostics)
    tree = reader.parse_text(text, span)
    for name in {node.data for node in bottom_up(tree) if node.op == Op.NAME} & definitions.keys():
        reader.scope.definitions[name] = network_node(definitions[name], span, name)
    node = reader.scope.bind(tree)
    if errors_in(diagnostics):
        raise GrammarError(*diagnostics)
    context.diagnostics += diagnostics
    return Evaluator(context).network(node)
