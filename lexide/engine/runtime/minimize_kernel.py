# mypy: ignore-errors
"""Minimising an encoded acceptor by Hopcroft's partition refinement.

It follows Valmari and Lehtinen (2008) in needing no arcs to a failure state, and in how it keeps the partition.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexide.engine.runtime.acceptor_kernel import Acceptor, EncodedArc, bits_of, decode_label
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner
from cython.cimports.lexide.engine.runtime.structs import LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

_TURNS_BETWEEN_SIGNAL_CHECKS = cython.declare(cython.uint, 1 << 16)

Block = cython.struct(begin=cython.int, unmarked=cython.int, end=cython.int, is_pending=cython.bint)
Member = cython.struct(block=cython.int, place=cython.int)


@cython.final
@cython.cclass
class _Partition:
    """A block has the `states` from its `begin` up to its `end`. Those before `unmarked` are marked."""

    states: vector[cython.int]
    members: vector[Member]  # by state
    blocks: vector[Block]
    touched: vector[cython.int]  # the blocks that have a marked state
    pending: vector[cython.int]  # the blocks by which the others have yet to be split
    is_deterministic: cython.bint

    def __init__(self, count: cython.int, is_deterministic: bool) -> None:
        self.is_deterministic = is_deterministic
        self.states.resize(count)
        self.members.resize(count)
        self.blocks.reserve(count)
        state: cython.int
        for state in range(count):
            self.states[state] = state
            self.members[state] = Member(block=0, place=state)
        self.blocks.push_back(Block(begin=0, unmarked=0, end=count, is_pending=True))
        self.pending.push_back(0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def mark(self, state: cython.int) -> cython.int:
        member: cython.pointer[Member] = self.members.data() + state
        block: cython.pointer[Block] = self.blocks.data() + member.block
        if member.place < block.unmarked or block.end == block.begin + 1:
            return 0
        if block.unmarked == block.begin:
            self.touched.push_back(member.block)
        other: cython.int = self.states[block.unmarked]
        self.states[member.place] = other
        self.members.data()[other].place = member.place
        self.states[block.unmarked] = state
        member.place = block.unmarked
        block.unmarked += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def split_by(self, group: cython.pointer[vector[cython.int]]) -> cython.int:
        """Parts the states of a group from the others in every block, and empties the group."""
        at: cython.size_t
        number: cython.int
        for at in range(group.size()):
            self.mark(group[0][at])
        group.clear()
        for number in self.touched:
            self.split(number)
        self.touched.clear()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def split(self, number: cython.int) -> cython.int:
        """The smaller of a block's marked and unmarked parts becomes a new block."""
        block: cython.pointer[Block] = self.blocks.data() + number
        middle: cython.int = block.unmarked
        part: Block = Block(begin=block.begin, unmarked=block.begin, end=middle, is_pending=True)
        if middle == block.end:
            block.unmarked = block.begin
            return 0
        if middle - block.begin <= block.end - middle:
            block.begin = middle
        else:
            part.begin, part.unmarked, part.end = middle, middle, block.end
            block.end = middle
        block.unmarked = block.begin
        # Splitting by one part does the work of the other only if no state has arcs with one label into both.
        if not self.is_deterministic and not block.is_pending:
            block.is_pending = True
            self.pending.push_back(number)
        at: cython.int
        for at in range(part.begin, part.end):
            self.members.data()[self.states[at]].block = self.blocks.size()
        self.pending.push_back(self.blocks.size())
        self.blocks.push_back(part)
        return 0


def minimize(acceptor: Acceptor, is_deterministic: bool) -> Graph:
    """Returns the decoded graph, in which the states that have the same arcs into equal states are one.

    Of a deterministic acceptor without dead ends, that is the minimal one. Its states are numbered breadth first, and
    its arcs are in order of their upper label, lower label and weight.
    """
    partition: _Partition = _Partition(acceptor.final.size(), is_deterministic)
    _split_by_final_weight(partition, acceptor)
    incoming: Acceptor = Acceptor()
    with cython.nogil:
        acceptor.reverse_into(incoming)
        _refine(partition, incoming, acceptor.labels.keys.size())
    incoming = None
    graph: MutableGraph = MutableGraph()
    with cython.nogil:
        _write_quotient(acceptor, partition, graph)
    return graph


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _refine(partition: _Partition, incoming: Acceptor, label_count: cython.size_t) -> cython.int:
    sources_by_label: vector[vector[cython.int]]
    sources_by_label.resize(label_count)
    labels_seen: vector[cython.int]
    place: cython.int
    at: cython.int
    label: cython.int
    turns: cython.uint = 0
    while not partition.pending.empty():
        turns += 1
        if turns % _TURNS_BETWEEN_SIGNAL_CHECKS == 0:
            with cython.gil:
                PyErr_CheckSignals()
        splitter: cython.pointer[Block] = partition.blocks.data() + partition.pending.back()
        partition.pending.pop_back()
        splitter.is_pending = False
        for place in range(splitter.begin, splitter.end):
            state: cython.int = partition.states[place]
            for at in range(incoming.first[state], incoming.first[state + 1]):
                arc: EncodedArc = incoming.arcs[at]
                if sources_by_label[arc.label].empty():
                    labels_seen.push_back(arc.label)
                sources_by_label[arc.label].push_back(arc.target)
        for label in labels_seen:
            partition.split_by(sources_by_label.data() + label)
        labels_seen.clear()
    return 0


@cython.cfunc
def _split_by_final_weight(partition: _Partition, acceptor: Acceptor) -> cython.int:
    weights: Interner = Interner()
    states_by_weight: vector[vector[cython.int]]
    state: cython.size_t
    number: cython.size_t
    for state in range(acceptor.final.size()):
        if acceptor.final[state] != INFINITY:
            number = weights.add(bits_of(acceptor.final[state]), 0, 0, 0)
            states_by_weight.resize(weights.keys.size())
            states_by_weight[number].push_back(state)
    for number in range(states_by_weight.size()):
        partition.split_by(states_by_weight.data() + number)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _write_quotient(acceptor: Acceptor, partition: _Partition, graph: MutableGraph) -> cython.int:
    numbers: vector[cython.int]  # by block
    numbers.assign(partition.blocks.size(), -1)
    numbers[partition.members[acceptor.start].block] = 0
    order: vector[cython.int]  # by new state: one of its old states
    order.reserve(partition.blocks.size())
    order.push_back(acceptor.start)
    at: cython.int
    state: cython.int
    arc_count: cython.size_t = 0
    block: Block
    for block in partition.blocks:
        state = partition.states[block.begin]
        arc_count += acceptor.first[state + 1] - acceptor.first[state]
    graph.own_arcs.reserve(arc_count)
    graph.own_first.reserve(partition.blocks.size() + 1)
    graph.own_final.reserve(partition.blocks.size())
    partition.blocks.clear()
    partition.blocks.shrink_to_fit()
    leaving: vector[Arc]  # the arcs of one state. Each has its target's block as its mark
    arc: Arc
    while graph.own_final.size() < order.size():
        state = order[graph.own_final.size()]
        leaving.clear()
        for at in range(acceptor.first[state], acceptor.first[state + 1]):
            encoded: EncodedArc = acceptor.arcs[at]
            decode_label(acceptor.labels, encoded.label, cython.address(arc))
            arc.target, arc.mark = encoded.target, partition.members[encoded.target].block
            leaving.push_back(arc)
        if leaving.size() > 1:
            sort(leaving.begin(), leaving.end(), _precedes)
        for at in range(cython.cast(cython.int, leaving.size())):
            arc = leaving[at]
            if at and not _precedes(leaving[at - 1], arc):
                continue
            if numbers[arc.mark] < 0:
                numbers[arc.mark] = order.size()
                order.push_back(arc.target)
            arc.target, arc.mark = numbers[arc.mark], 0
            graph.own_arcs.push_back(arc)
        graph.end_state(acceptor.final[state])
    return graph.close()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _precedes(first: Arc, second: Arc) -> cython.bint:
    if first.label[UPPER] != second.label[UPPER]:
        return first.label[UPPER] < second.label[UPPER]
    if first.label[LOWER] != second.label[LOWER]:
        return first.label[LOWER] < second.label[LOWER]
    if first.weight != second.weight:
        return first.weight < second.weight
    return first.mark < second.mark
