# mypy: ignore-errors
"""Preparing a built network for lookup on one side.

Each state's arcs are sorted, those that read nothing first. Each arc gets a 64-bit mask of the input
symbols that can be read next after it, so that the search never enters a branch that fails at once.
"""

from array import array

import cython
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagInterpreter
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.structs import EPSILON, IDENTITY, UNKNOWN
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

_OWN_BITS = 47
_SHARED_BITS = 16
"""With bit 0 for the end of the word, these fill a mask. A shared bit lets some failing branches through."""


def lookahead_buffers(graph: Graph, side: cython.int, flags: FlagInterpreter) -> tuple[bytes | memoryview, ...]:
    """Returns the three buffers for `Graph.over`, and the two for `Graph.look_ahead`. The start becomes state 0."""
    result: MutableGraph = MutableGraph()
    with cython.nogil:
        _sort_arcs(graph, side, flags, result)
    bits: vector[cython.ulonglong] = _label_bits(result, side, flags)
    masks: vector[cython.ulonglong]  # by state
    masks.assign(result.state_count, 0)
    with cython.nogil:
        _fill_masks(result, side, flags, bits.data(), masks.data())
    arc_masks: cython.ulonglong[::1] = array("Q", [0]) * result.arc_count
    at: cython.int
    for at in range(result.first[result.state_count]):
        arc_masks[at] = masks[result.arcs[at].target]
    return (*result.views(), memoryview(arc_masks.base).cast("B").toreadonly(), array("Q", bits).tobytes())


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _fill_masks(
    graph: Graph, side: cython.int, flags: FlagInterpreter, bits: cython.p_ulonglong, masks: cython.p_ulonglong
) -> cython.int:
    """Gives each state the bits of the symbols that can be read next."""
    last_silent: vector[cython.int]  # by state: the last of the arcs into it that read nothing
    last_silent.assign(graph.state_count, -1)
    silent: vector[pair[cython.int, cython.int]]  # such an arc's source, and the one before it into the same state
    pending: vector[cython.int]
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        if graph.final[state] != INFINITY:
            masks[state] = bits[EPSILON]
        for at in range(graph.first[state], graph.first[state + 1]):
            masks[state] |= bits[graph.arcs[at].label[side]] & ~bits[EPSILON]
            if _symbol_read(graph.arcs[at].label[side], flags) == EPSILON:
                silent.push_back(pair[cython.int, cython.int](state, last_silent[graph.arcs[at].target]))
                last_silent[graph.arcs[at].target] = silent.size() - 1
        pending.push_back(state)
    # The masks spread backwards over the arcs that read nothing, until none changes.
    while not pending.empty():
        state = pending.back()
        pending.pop_back()
        at = last_silent[state]
        while at >= 0:
            source: cython.int = silent[at].first
            if masks[state] & ~masks[source]:
                masks[source] |= masks[state]
                pending.push_back(source)
            at = silent[at].second
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _symbol_read(label: cython.int, flags: FlagInterpreter) -> cython.int:
    """A flag reads nothing."""
    return EPSILON if flags.sealed[label] else label


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _sort_arcs(graph: Graph, side: cython.int, flags: FlagInterpreter, result: MutableGraph) -> cython.int:
    """Also numbers the states depth first, so that the arcs of a path lie near each other in memory."""
    order: vector[pair[cython.int, cython.int]]  # the symbol that an arc reads, and the arc's number
    item: pair[cython.int, cython.int]
    result.own_arcs.reserve(graph.first[graph.state_count])
    result.own_first.reserve(graph.state_count + 1)
    result.own_final.reserve(graph.state_count)
    renumbered: vector[cython.int]
    renumbered.assign(graph.state_count, -1)
    pending: vector[cython.int]
    pending.push_back(graph.start)
    at: cython.int
    while not pending.empty():
        state: cython.int = pending.back()
        pending.pop_back()
        if renumbered[state] >= 0:
            continue
        renumbered[state] = result.own_final.size()
        order.clear()
        for at in range(graph.first[state], graph.first[state + 1]):
            order.push_back(pair[cython.int, cython.int](_symbol_read(graph.arcs[at].label[side], flags), at))
        if order.size() > 1:
            sort(order.begin(), order.end())
        for item in order:
            result.own_arcs.push_back(graph.arcs[item.second])
            pending.push_back(graph.arcs[item.second].target)
        result.end_state(graph.final[state])
    for at in range(cython.cast(cython.int, result.own_arcs.size())):
        result.own_arcs[at].target = renumbered[result.own_arcs[at].target]
    return result.close()


@cython.cfunc
def _label_bits(graph: Graph, side: cython.int, flags: FlagInterpreter) -> vector[cython.ulonglong]:
    """Returns each label's bit. The commonest symbols get a bit each, and the rest share.

    EPSILON has bit 0, which stands for the end of the word. IDENTITY and UNKNOWN count as one symbol.
    """
    counts: vector[cython.int]
    counts.assign(flags.count, 0)
    at: cython.int
    for at in range(graph.first[graph.state_count]):
        counts[_symbol_read(graph.arcs[at].label[side], flags)] += 1
    counts[IDENTITY] += counts[UNKNOWN]
    ranked = sorted([(-counts[at], at) for at in range(IDENTITY, flags.count) if counts[at] and at != UNKNOWN])
    bits: vector[cython.ulonglong]
    bits.assign(flags.count, 0)
    for rank, (_, label) in enumerate(ranked):
        position = rank if rank < _OWN_BITS else _OWN_BITS + rank % _SHARED_BITS
        bits[label] = 1 << (1 + position)
    bits[EPSILON], bits[UNKNOWN] = 1, bits[IDENTITY]
    return bits
