"""Built lookup: one finished network, laid out for input on either side. It can be pickled for other processes."""

from collections.abc import Mapping
from dataclasses import dataclass

from lexide.engine.base.disk_cache import Buffers
from lexide.engine.base.limits import Limits
from lexide.engine.runtime.alphabet import CascadeAlphabet
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.lookahead_kernel import lookahead_buffers
from lexide.engine.runtime.lookup_kernel import LookupSearch
from lexide.engine.runtime.path_search_kernel import PathSearch
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer


@dataclass(frozen=True, eq=False)
class LookaheadGraph:
    """Flat arrays that can be searched where they lie, in memory or in a mapped file."""

    side: int
    symbols: tuple[str, ...]
    input_symbols: tuple[str, ...]
    buffers: Buffers  # as `lookahead_buffers` gives them

    def new_searches(self, limits: Limits) -> tuple[LookupSearch, PathSearch]:
        alphabet = CascadeAlphabet(self.symbols)
        first, arcs, final, arc_masks, label_bits = self.buffers
        graph = Graph.over(0, first, arcs, final)
        graph.look_ahead(arc_masks, label_bits)
        shared = alphabet.spellings, alphabet.new_flags(), SymbolTokenizer(self.input_symbols), limits
        return LookupSearch(graph, self.side, None, None, *shared), PathSearch(graph, self.side, *shared)


class BuiltNetwork:
    """One network, laid out for each side that takes input."""

    def __init__(self, sides: Mapping[int, LookaheadGraph], limits: Limits) -> None:
        self._sides, self._limits = sides, limits
        self._searches: dict[int, tuple[LookupSearch, PathSearch]] = {}

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return BuiltNetwork, (self._sides, self._limits)

    def search(self, side: int) -> LookupSearch:
        return (self._searches.get(side) or self._new_searches(side))[0]

    def path_search(self, side: int) -> PathSearch:
        return (self._searches.get(side) or self._new_searches(side))[1]

    def input_symbols(self, side: int) -> tuple[str, ...]:
        return self._sides[side].input_symbols

    def _new_searches(self, side: int) -> tuple[LookupSearch, PathSearch]:
        return self._searches.setdefault(side, self._sides[side].new_searches(self._limits))


def laid_out(graph: Graph, side: int, alphabet: CascadeAlphabet, input_symbols: tuple[str, ...]) -> LookaheadGraph:
    """`graph` is a whole cascade as one network, and `input_symbols` are that cascade's for the side."""
    return LookaheadGraph(
        side, alphabet.symbols, input_symbols, Buffers(lookahead_buffers(graph, side, alphabet.new_flags()))
    )
