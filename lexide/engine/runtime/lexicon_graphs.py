"""A lexicon stage as a graph to search, or as a plain network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.memo import Memo
from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.model.symbols import RESERVED, WILDCARD_LABELS, is_flag
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.memory_pool_kernel import MemoryPool
from lexide.engine.runtime.packed_entries import PackedEntries, packed
from lexide.engine.runtime.trie_kernel import FINAL, START, TrieBuilder

if TYPE_CHECKING:
    from lexide.engine.model.network import Network


class LexiconGraph(NamedTuple):
    """A lexicon as a graph whose labels index `symbols`. The last arc of entry `n` has the mark `n + 1`."""

    symbols: tuple[str, ...]
    graph: Graph
    roots: Mapping[str, int]  # the first state of each sublexicon that has entries
    exits: Mapping[str, int]  # the state after the entries that have each continuation


def lexicon_graph(lexicon: Lexicon, entries: Sequence[Entry] | None = None) -> LexiconGraph:
    """Builds the graph. `entries`, if given, stand in for the lexicon's own, one for one."""
    sections = [section.entries for section in lexicon.sections] if entries is None else [entries]
    return _linked(lexicon, list(map(packed, sections)), MemoryPool())


def remembered_lexicon_graph(lexicon: Lexicon, memo: Memo) -> LexiconGraph:
    """As `lexicon_graph`. After an edit, only the sections that have changed are packed again."""
    # A packed section keeps its entries alive, so their id cannot be reused.
    sections = [
        entries if isinstance(entries, PackedEntries) else memo.get(("packed", id(entries)), partial(packed, entries))
        for entries in (section.entries for section in lexicon.sections)
    ]
    return memo.get(
        ("lexicon graph", lexicon), partial(_linked, lexicon, sections, memo.get(("graph memory",), MemoryPool))
    )


def _linked(lexicon: Lexicon, sections: Sequence[PackedEntries], pool: MemoryPool) -> LexiconGraph:
    labels = {symbol: label for label, symbol in enumerate(dict.fromkeys([*RESERVED, *lexicon.alphabet]))}
    builder = TrieBuilder(
        labels, sum(len(each.packing.spellings) // 4 for each in sections), sum(map(len, sections)), pool
    )
    starts = accumulate(map(len, sections), initial=0)
    if networks := {
        start + at: each[at] for each, start in zip(sections, starts, strict=False) for at in builder.add(each.packing)
    }:
        _splice(builder, labels, networks)
    if lexicon.root in builder.roots:
        builder.link(START, builder.roots[lexicon.root])
    for continuation, state in builder.exits.items():
        for name in dict.fromkeys(lexicon.targets(continuation)):
            if name == END:
                builder.link(state, FINAL)
            elif name in builder.roots:
                builder.link(state, builder.roots[name])
    return LexiconGraph(tuple(labels), builder.finish(), builder.roots, builder.exits)


def lexicon_network(lexicon: Lexicon) -> Network:
    """Returns the lexicon as a network, which has epsilon arcs and is not minimal."""
    from lexide.engine.runtime.graph_conversion import network_of_graph

    symbols, graph, *_ = lexicon_graph(lexicon)
    return network_of_graph(graph, symbols)


def compact_network(lexicon: Lexicon) -> Network:
    """Returns `lexicon_network` with equal suffixes merged: a much smaller network, for algebra to start from."""
    from lexide.engine.runtime.graph_conversion import network_of_graph
    from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes

    symbols, graph, *_ = lexicon_graph(lexicon)
    return network_of_graph(merge_suffixes(graph), symbols)


def _splice(builder: TrieBuilder, labels: dict[str, int], entries: dict[int, Entry]) -> None:
    """Adds the entries that are networks. Their `?` covers every symbol of the lexicon but its flags."""
    from lexide.engine.runtime.graph_conversion import expand_unknowns, graph_of

    networks = dict.fromkeys(entry.network for entry in entries.values() if entry.network)
    for network in networks:
        for symbol in network.symbols:
            labels.setdefault(symbol, len(labels))
    ordinary = {symbol for symbol in labels if not is_flag(symbol)}
    graphs = {}
    for network in networks:
        graph = graph_of(network, labels)
        if has_unknown_arcs(graph, len(labels)):
            graph = expand_unknowns(graph, sorted(labels[symbol] for symbol in ordinary.difference(network.symbols)))
        graphs[network] = graph
    for number, entry in entries.items():
        if entry.network:
            builder.splice(entry, number, graphs[entry.network])


def has_unknown_arcs(graph: Graph, label_count: int) -> bool:
    """Returns whether some arc stands for symbols outside the alphabet."""
    return any(WILDCARD_LABELS.intersection(graph.labels_on(side, label_count)) for side in (UPPER, LOWER))
