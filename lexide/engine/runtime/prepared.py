"""Built lookup: one finished network, laid out for input on one side."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex

from lexide.engine.base.limits import Limits
from lexide.engine.runtime.alphabet import Alphabet
from lexide.engine.runtime.cutter_kernel import Cutter
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.lookahead_kernel import prepare
from lexide.engine.runtime.search_kernel import Search


@dataclass(frozen=True, eq=False)
class Prepared:
    """Flat arrays that can be searched where they lie, in memory or in a mapped file."""

    side: int
    symbols: tuple[str, ...]
    input_symbols: tuple[str, ...]
    start: int
    buffers: Sequence[bytes | memoryview]

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        wrap = pickle.PickleBuffer if int(protocol) >= 5 else bytes
        buffers = [wrap(buffer) for buffer in self.buffers]
        return Prepared, (self.side, self.symbols, self.input_symbols, self.start, buffers)

    def new_search(self, limits: Limits) -> Search:
        alphabet = Alphabet(self.symbols)
        graph = Graph.over(self.start, *self.buffers[:3])
        graph.look_ahead(*self.buffers[3:])
        cutter = Cutter(self.input_symbols)
        return Search(graph, self.side, None, None, alphabet.names, alphabet.new_flags(), cutter, limits)


def prepared_for(side: int, graph: Graph, alphabet: Alphabet, input_symbols: tuple[str, ...]) -> Prepared:
    return Prepared(
        side, alphabet.symbols, input_symbols, graph.start, prepare(graph, side, alphabet.new_flags())
    )
