"""The regular expressions of a lexicon: its Definitions, and its entries in angle brackets."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span
from lexide.engine.formats.xerox.lexc.chunks import PlacedChunk
from lexide.engine.formats.xerox.lexc.parser import CHUNK_PATH, ExpressionSource
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.model.lexicon import Entry
from lexide.engine.model.network import Network, network_of
from lexide.engine.model.stages import Definition
from lexide.engine.runtime.packed_entries import packed


@dataclass(frozen=True, eq=False)
class _Scope:
    """The definitions so far. An equal run of definitions gives the same object, to serve in keys."""

    networks: Mapping[str, Network]


class LexcExpressionCompiler:
    """Takes the chunks of a lexicon in order, and reports what is wrong in their expressions."""

    def __init__(self, context: CompileContext) -> None:
        self._context = context
        self._scope = context.memo.get(("lexc scope",), lambda: _Scope({}))

    def entries_of(self, placed_chunk: PlacedChunk) -> Sequence[Entry]:
        """Returns the chunk's entries with their networks, as the same object while nothing in them changes."""
        chunk = placed_chunk.chunk
        for name, span, expression in chunk.tree.definitions:
            self._define(name, placed_chunk.relocate(span), self._network(expression, placed_chunk))
        if not chunk.tree.expressions:
            return chunk.entries
        networks = tuple(self._network(expression, placed_chunk) for expression in chunk.tree.expressions.values())

        def filled() -> Sequence[Entry]:
            entries = list(chunk.entries)
            for (at, expression), network in zip(chunk.tree.expressions.items(), networks, strict=True):
                entries[at] = entries[at]._replace(form=f"< {' '.join(expression.text.split())} >", network=network)
            return packed(entries)

        return self._context.memo.get(("lexc entries", chunk, networks), filled)

    def _define(self, name: str, span: Span, network: Network) -> None:
        before = self._scope
        key = ("lexc scope", before, name, network)
        self._scope = self._context.memo.get(key, lambda: _Scope({**before.networks, name: network}))
        self._context.definitions.append(Definition(name, span, lambda: network))

    def _network(self, expression: ExpressionSource, placed_chunk: PlacedChunk) -> Network:
        context, text, column = self._context, expression.text, expression.span.column
        key = ("lexc expression", text, column, self._scope, context.dialect, context.limits)
        network, problems = context.memo.get(key, lambda: self._compile(text, column))
        placed = dataclasses.replace(placed_chunk, lines_before=placed_chunk.lines_before + expression.span.line - 1)
        context.diagnostics += map(placed.relocate_diagnostic, problems)
        return network

    def _compile(self, text: str, column: int) -> tuple[Network, list[Diagnostic]]:
        from lexide.engine.formats.xerox.regex.compiler import compile_expression  # loads pynini

        private = dataclasses.replace(self._context, diagnostics=[], log=[])
        try:
            network = compile_expression(text, Span(CHUNK_PATH, 1, column), self._scope.networks, private)
        except GrammarError as fault:
            return network_of((), {}), [*private.diagnostics, *fault.diagnostics]
        return network, private.diagnostics
