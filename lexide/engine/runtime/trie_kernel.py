# mypy: ignore-errors
"""Turning lexicon entries into a graph: a trie for each sublexicon, joined by continuations.

The entries of a sublexicon are dealt out by their first pair, each heap by its second, and so on, as in a radix
sort. That writes every state once, with all its arcs, and needs no hashing.
"""

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.lexide.engine.runtime.structs import EPSILON, LOWER, UPPER, Arc, EntryEnd, PackedEntry, TrieBranch
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

from lexide.engine.model.lexicon import Entry
from lexide.engine.runtime.memory_pool_kernel import MemoryPool
from lexide.engine.runtime.packed_entries import NETWORK_FIELD, Packing

START, FINAL = 0, 1
"""The start state, and the only final state."""


@cython.final
@cython.cclass
class TrieBuilder:
    """An entry runs from its sublexicon's root to its continuation's exit. Its last arc is marked with its number.

    The states that are named before `finish` come first in the graph, and those inside the tries follow.
    """

    labels: dict
    roots = cython.declare(dict, visibility="readonly")  # sublexicon -> state
    exits = cython.declare(dict, visibility="readonly")  # continuation -> state
    links: vector[vector[Arc]]  # by named state: its arcs that are no part of a trie
    members: vector[vector[cython.int]]  # by named state: where each entry of that root begins in `spellings`
    pairs: Interner  # the labels of each pair; pair 0 is empty
    pool: object
    room: object  # holds `spellings`
    spellings: cython.p_int  # the pairs of each entry, and then the complement of its number
    spelt: cython.int  # how many items `spellings` has
    most_spelt: cython.size_t
    ends: vector[EntryEnd]  # by entry
    cursors: vector[cython.int]  # places in `spellings`
    dealt: vector[cython.int]  # room for rearranging `cursors`
    items: vector[cython.int]  # what each of `dealt` points at
    heap_of: vector[cython.int]  # by pair: its index in `pending` while a state is being written, or -1
    pending: vector[TrieBranch]
    first: cython.p_int  # these four are the graph, while `finish` writes it
    arcs: cython.pointer[Arc]
    state_count: cython.int
    arc_count: cython.int

    def __init__(
        self, labels: dict[str, int], pair_count: cython.size_t, entry_count: cython.size_t, pool: MemoryPool
    ) -> None:
        """Symbols that `labels` lacks are added to it. The counts are those of all the sections to be added."""
        self.labels, self.pool = labels, pool
        self.roots, self.exits = {}, {}
        self.links.resize(FINAL + 1)
        self.pairs = Interner()
        self.pairs.add(EPSILON, EPSILON, 0, 0)
        self.most_spelt = pair_count + entry_count
        self.room = self.pool.take(self.most_spelt * cython.sizeof(cython.int))
        self.spellings = cython.cast(cython.p_int, _address(self.room))
        self.ends.reserve(entry_count)

    def add(self, packing: Packing) -> list[int]:
        """Adds a section's entries that are strings, and returns the places in it of those that are networks."""
        labels: dict = self.labels
        names: tuple = packing.names
        others: tuple = packing.others
        records: bytes = packing.records
        spellings: bytes = packing.spellings
        pairs: vector[cython.int]
        symbols: vector[cython.int] = [labels.setdefault(symbol, len(labels)) for symbol in packing.symbols]
        sides: bytes = packing.pairs
        side: cython.p_int = cython.cast(cython.p_int, cython.cast(cython.p_char, sides))
        number: cython.size_t
        for number in range(len(sides) // (2 * cython.sizeof(cython.int))):
            pairs.push_back(self.pairs.add(symbols[side[2 * number]], symbols[side[2 * number + 1]], 0, 0))
        roots: vector[cython.int]
        roots.assign(len(names), -1)
        exits: vector[cython.int] = roots
        record: cython.pointer[PackedEntry] = cython.cast(
            cython.pointer[PackedEntry], cython.cast(cython.p_char, records)
        )
        spelling: cython.p_int = cython.cast(cython.p_int, cython.cast(cython.p_char, spellings))
        networks: list = []
        end: EntryEnd
        is_network: cython.bint = False
        at: cython.int
        count: cython.size_t = len(records) // cython.sizeof(PackedEntry)
        if self.spelt + len(spellings) // cython.sizeof(cython.int) + count > self.most_spelt:
            raise ValueError("The sections have more pairs than were announced.")
        pair_of: cython.p_int = pairs.data()
        out: cython.p_int = self.spellings + self.spelt
        for number in range(count):
            if number == 0 or record.others != record[-1].others:
                other: tuple = others[record.others]
                end.weight, is_network = other[0], other[NETWORK_FIELD] is not None
            length: cython.int = max(record.upper_length, record.lower_length)
            if is_network:
                networks.append(number)
            else:
                if roots[record.sublexicon] < 0:
                    roots[record.sublexicon] = self.state_for(self.roots, names[record.sublexicon])
                if exits[record.continuation] < 0:
                    exits[record.continuation] = self.state_for(self.exits, names[record.continuation])
                end.exit = exits[record.continuation]
                self.members[roots[record.sublexicon]].push_back(out - self.spellings)
                for at in range(length):
                    pair: cython.int = pair_of[spelling[at]]
                    out[0] = pair
                    out += pair != 0
                out[0] = ~cython.cast(cython.int, self.ends.size())
                out += 1
            self.ends.push_back(end)
            spelling += length
            record += 1
        self.spelt = out - self.spellings
        return networks

    def splice(self, entry: Entry, number: cython.int, graph: Graph) -> None:
        """Adds an entry that is a network, given as a graph with this lexicon's labels."""
        root: cython.int = self.state_for(self.roots, entry.sublexicon)
        after: cython.int = self.state_for(self.exits, entry.continuation)
        base: cython.int = self.links.size()
        self.links.resize(base + graph.state_count)
        self.link(root, base + graph.start)
        state: cython.int
        at: cython.int
        for state in range(graph.state_count):
            for at in range(graph.first[state], graph.first[state + 1]):
                arc: Arc = graph.arcs[at]
                arc.target += base
                self.links[base + state].push_back(arc)
            if graph.final[state] != INFINITY:
                self.link(base + state, after, number + 1, graph.final[state] + entry.weight)

    @cython.ccall
    def link(
        self, source: cython.int, target: cython.int, mark: cython.int = 0, weight: cython.float = 0
    ) -> cython.int:
        """Adds an arc with no symbols."""
        arc: Arc
        arc.label[UPPER] = arc.label[LOWER] = EPSILON
        arc.target, arc.mark, arc.weight = target, mark, weight
        self.links[source].push_back(arc)
        return 0

    def finish(self) -> Graph:
        """Returns the graph. A state's arcs are in the order of the first entry that takes each."""
        state: cython.size_t
        arc: Arc
        most_states: cython.size_t = self.spelt + self.links.size()
        most_arcs: cython.size_t = self.spelt
        for state in range(self.links.size()):
            most_arcs += self.links[state].size()
        first, arcs = (
            self.pool.take((most_states + 1) * cython.sizeof(cython.int)),
            self.pool.take(most_arcs * cython.sizeof(Arc)),
        )
        self.first = cython.cast(cython.p_int, _address(first))
        self.arcs = cython.cast(cython.pointer[Arc], _address(arcs))
        self.first[0] = self.state_count = self.arc_count = 0
        self.members.resize(self.links.size())
        self.heap_of.assign(self.pairs.keys.size(), -1)
        self.cursors.reserve(self.ends.size())
        self.dealt.resize(self.ends.size())
        self.items.resize(self.ends.size())
        for state in range(self.links.size()):
            begin: cython.int = self.cursors.size()
            self.cursors.insert(self.cursors.end(), self.members[state].begin(), self.members[state].end())
            self.branch(begin, self.cursors.size())
            for arc in self.links[state]:
                self.arcs[self.arc_count] = arc
                self.arc_count += 1
            self.end_state()
        while not self.pending.empty():
            heap: TrieBranch = self.pending.back()
            self.pending.pop_back()
            self.arcs[heap.arc].target = self.state_count
            if heap.end - heap.begin == 1:
                self.spell_out(self.cursors[heap.begin])
            else:
                self.branch(heap.begin, heap.end)
            self.end_state()
        final = self.pool.take(self.state_count * cython.sizeof(cython.float))
        weights: cython.p_float = cython.cast(cython.p_float, _address(final))
        for state in range(cython.cast(cython.size_t, self.state_count)):
            weights[state] = INFINITY
        weights[FINAL] = 0
        first = first[: (self.state_count + 1) * cython.sizeof(cython.int)]
        return Graph.over(START, first, arcs[: self.arc_count * cython.sizeof(Arc)], final)

    @cython.cfunc
    @cython.exceptval(-1)
    def state_for(self, states: dict, name: object) -> cython.int:
        state = states.get(name)
        if state is None:
            state = states[name] = self.links.size()
            self.links.resize(self.links.size() + 1)
            self.members.resize(self.links.size())
        return state

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def end_state(self) -> cython.void:
        self.state_count += 1
        self.first[self.state_count] = self.arc_count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_arc(self, item: cython.int) -> cython.void:
        """Appends the arc for an item of `spellings`. That of a pair leads to the next state to be written."""
        arc: cython.pointer[Arc] = self.arcs + self.arc_count
        self.arc_count += 1
        if item < 0:
            arc.label[UPPER] = arc.label[LOWER] = EPSILON
            arc.target, arc.mark, arc.weight = self.ends[~item].exit, ~item + 1, self.ends[~item].weight
        else:
            arc.label[UPPER], arc.label[LOWER] = key_of(self.pairs, item)[0], key_of(self.pairs, item)[1]
            arc.target, arc.mark, arc.weight = self.state_count + 1, 0, 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def spell_out(self, cursor: cython.int) -> cython.void:
        """Writes the rest of an entry that shares no more states. The last state is left open."""
        while self.spellings[cursor] >= 0:
            self.add_arc(self.spellings[cursor])
            self.end_state()
            cursor += 1
        self.add_arc(self.spellings[cursor])

    @cython.cfunc
    @cython.exceptval(-1)
    def branch(self, begin: cython.int, end: cython.int) -> cython.int:
        """Writes the arcs that the entries at `cursors[begin:end]` take next, and leaves their targets `pending`."""
        first: cython.size_t = self.pending.size()
        at: cython.int
        item: cython.int
        heap: cython.size_t
        for at in range(begin, end):  # in a loop of their own, the reads from all over `spellings` overlap
            self.dealt[at] = self.cursors[at]
            self.items[at] = self.spellings[self.cursors[at]]
        for at in range(begin, end):
            item = self.items[at]
            if item < 0:
                self.add_arc(item)
                continue
            if self.heap_of[item] < 0:
                self.heap_of[item] = self.pending.size()
                self.pending.push_back(TrieBranch(begin=0, end=0, arc=self.arc_count))
                self.add_arc(item)
            self.pending[self.heap_of[item]].end += 1
        # So far `end` holds the size of each heap.
        place: cython.int = begin
        for heap in range(first, self.pending.size()):
            size: cython.int = self.pending[heap].end
            self.pending[heap].begin = self.pending[heap].end = place
            place += size
        for at in range(begin, end):
            item = self.items[at]
            if item >= 0:
                self.cursors[self.pending[self.heap_of[item]].end] = self.dealt[at] + 1
                self.pending[self.heap_of[item]].end += 1
        for heap in range(first, self.pending.size()):
            self.heap_of[self.spellings[self.cursors[self.pending[heap].begin] - 1]] = -1
        return 0


@cython.cfunc
def _address(room: cython.uchar[::1]) -> cython.p_void:
    return cython.cast(cython.p_void, cython.address(room[0]))
