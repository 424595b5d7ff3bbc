# mypy: ignore-errors
"""The passes over every arc that adapt a graph to another tool. All but `relabel` give a new graph."""

from collections.abc import Collection, Iterable
from operator import itemgetter

import cython
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph, MutableGraph
from cython.cimports.lexide.engine.runtime.structs import EPSILON, LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector


def has_weights(graph: Graph) -> bool:
    at: cython.int
    for at in range(graph.first[graph.state_count]):
        if graph.arcs[at].weight != 0:
            return True
    for at in range(graph.state_count):  # noqa: SIM110
        if graph.final[at] != 0 and graph.final[at] != INFINITY:
            return True
    return False


def final_count(graph: Graph) -> int:
    count: cython.int = 0
    state: cython.int
    for state in range(graph.state_count):
        count += graph.final[state] != INFINITY
    return count


def relabel(graph: MutableGraph, labels: vector[cython.int]) -> None:
    """Gives each label its new number, in place."""
    at: cython.size_t
    for at in range(graph.own_arcs.size()):
        arc: cython.pointer[Arc] = graph.own_arcs.data() + at
        arc.label[UPPER], arc.label[LOWER] = labels[arc.label[UPPER]], labels[arc.label[LOWER]]


def with_start_zero(graph: Graph) -> Graph:
    """The start changes places with state 0."""
    result: MutableGraph = _with_room(graph, 0)
    number: cython.int
    at: cython.int
    for number in range(graph.state_count):
        state: cython.int = _swapped(number, graph.start)
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            arc.target = _swapped(arc.target, graph.start)
            result.own_arcs.push_back(arc)
        result.end_state(graph.final[state])
    result.close()
    return result


def sorted_for_file(
    graph: Graph, side: cython.int, labels: vector[cython.int], ranks: vector[cython.longlong]
) -> Graph:
    """Makes `side` the upper one, sorts each state's arcs by the `ranks` of the labels there, and renumbers all."""
    result: MutableGraph = _with_room(graph, 0)
    result.start = graph.start
    order: vector[pair[cython.longlong, cython.int]]
    state: cython.int
    at: cython.int
    for state in range(graph.state_count):
        if graph.first[state + 1] == graph.first[state] + 1:
            result.own_arcs.push_back(_for_file(graph.arcs[graph.first[state]], side, labels.data()))
            result.end_state(graph.final[state])
            continue
        order.clear()
        for at in range(graph.first[state], graph.first[state + 1]):
            order.push_back(pair[cython.longlong, cython.int](ranks[graph.arcs[at].label[side]], at))
        sort(order.begin(), order.end())
        for item in order:
            result.own_arcs.push_back(_for_file(graph.arcs[item.second], side, labels.data()))
        result.end_state(graph.final[state])
    result.close()
    return result


def with_two_sided_flags(graph: Graph, is_flag: vector[cython.bint]) -> Graph:
    """Puts each flag on both sides of an arc of its own: the upper one first, then the lower, and then the rest.

    An unchanged graph is not copied.
    """
    at: cython.int
    one_sided: cython.size_t = 0
    for at in range(graph.first[graph.state_count]):
        one_sided += _is_one_sided(graph.arcs + at, cython.address(is_flag))
    if not one_sided:
        return graph
    result: MutableGraph = _with_room(graph, one_sided)
    result.start = graph.start
    rests: vector[Arc]  # each is the one arc of a new state
    state: cython.int
    for state in range(graph.state_count):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            if _is_one_sided(graph.arcs + at, cython.address(is_flag)):
                side: cython.int = UPPER if is_flag[arc.label[UPPER]] else LOWER
                rest: Arc = arc
                rest.weight, rest.label[side] = 0, rest.label[1 - side] if is_flag[rest.label[1 - side]] else EPSILON
                if rest.label[1 - side] != EPSILON:
                    arc.target = graph.state_count + rests.size()
                    rests.push_back(rest)
                arc.label[1 - side] = arc.label[side]
            result.own_arcs.push_back(arc)
        result.end_state(graph.final[state])
    for at in range(cython.cast(cython.int, rests.size())):
        result.own_arcs.push_back(rests[at])
        result.end_state(INFINITY)
    result.close()
    return result


def with_arcs_changed(
    graph: Graph, removed: Collection[int], added: Iterable[tuple[int, int, int, int, float]], finals: list[float]
) -> Graph:
    """Adds a state for each of `finals`, and drops those that no arc leads to any more.

    `removed` has numbers of arcs, and `added` the source, upper label, lower label, target and weight of new ones.
    """
    count: cython.int = graph.state_count + len(finals)
    is_removed: vector[cython.char]
    is_removed.assign(graph.first[graph.state_count], False)
    at: cython.int
    for at in removed:
        is_removed[at] = True
    rows: list = sorted(added, key=itemgetter(0))[::-1]
    changed: MutableGraph = _with_room(graph, len(rows))
    changed.start = graph.start
    arc: Arc
    arc.mark = 0
    state: cython.int
    following: cython.int = rows[len(rows) - 1][0] if rows else -1
    for state in range(count):
        if state < graph.state_count:
            for at in range(graph.first[state], graph.first[state + 1]):
                if not is_removed[at]:
                    changed.own_arcs.push_back(graph.arcs[at])
        while following == state:
            _, arc.label[UPPER], arc.label[LOWER], arc.target, arc.weight = rows.pop()
            changed.own_arcs.push_back(arc)
            following = rows[len(rows) - 1][0] if rows else -1
        if state < graph.state_count:
            changed.end_state(graph.final[state])
        else:
            changed.end_state(finals[state - graph.state_count])
    changed.close()
    if removed:
        _drop_unreachable(changed)
    return changed


def reversed_graph(graph: Graph) -> Graph:
    """Has the arcs turned round, and no final state. A counting sort orders them."""
    turned: MutableGraph = MutableGraph()
    turned.own_final.assign(graph.state_count, INFINITY)
    turned.own_first.assign(graph.state_count + 2, 0)
    turned.own_arcs.resize(graph.first[graph.state_count])
    first: cython.p_int = turned.own_first.data()
    state: cython.int
    at: cython.int
    for at in range(graph.first[graph.state_count]):
        first[graph.arcs[at].target + 2] += 1
    for state in range(graph.state_count):
        first[state + 2] += first[state + 1]
    for state in range(graph.state_count):
        for at in range(graph.first[state], graph.first[state + 1]):
            arc: Arc = graph.arcs[at]
            place: cython.int = first[arc.target + 1]
            first[arc.target + 1] += 1
            arc.target = state
            turned.own_arcs[place] = arc
    turned.own_first.pop_back()
    turned.close()
    return turned


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _for_file(arc: Arc, side: cython.int, labels: cython.p_int) -> Arc:
    arc.label[UPPER], arc.label[LOWER] = labels[arc.label[side]], labels[arc.label[1 - side]]
    return arc


@cython.cfunc
def _drop_unreachable(graph: MutableGraph) -> cython.int:
    numbers: vector[cython.int]
    numbers.assign(graph.state_count, -1)
    numbers[graph.start] = 0
    queue: vector[cython.int]
    queue.push_back(graph.start)
    done: cython.size_t = 0
    state: cython.int
    at: cython.int
    while done < queue.size():
        for at in range(graph.first[queue[done]], graph.first[queue[done] + 1]):
            if numbers[graph.arcs[at].target] < 0:
                numbers[graph.arcs[at].target] = 0
                queue.push_back(graph.arcs[at].target)
        done += 1
    count: cython.int = 0
    for state in range(graph.state_count):
        if numbers[state] == 0:
            numbers[state], count = count, count + 1
    kept: cython.int = 0
    for state in range(graph.state_count):
        if numbers[state] >= 0:
            begin: cython.int = graph.own_first[state]
            graph.own_first[numbers[state]], graph.own_final[numbers[state]] = kept, graph.own_final[state]
            for at in range(begin, graph.own_first[state + 1]):
                graph.own_arcs[kept] = graph.own_arcs[at]
                graph.own_arcs[kept].target = numbers[graph.own_arcs[at].target]
                kept += 1
    graph.start, graph.own_first[count] = numbers[graph.start], kept
    graph.own_first.resize(count + 1)
    graph.own_final.resize(count)
    graph.own_arcs.resize(kept)
    return graph.close()


@cython.cfunc
def _with_room(graph: Graph, more: cython.size_t) -> MutableGraph:
    result: MutableGraph = MutableGraph()
    result.own_first.reserve(graph.state_count + more + 1)
    result.own_final.reserve(graph.state_count + more)
    result.own_arcs.reserve(graph.first[graph.state_count] + more)
    return result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _swapped(state: cython.int, start: cython.int) -> cython.int:
    return start if state == 0 else 0 if state == start else state


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_one_sided(arc: cython.pointer[cython.const[Arc]], is_flag: cython.pointer[vector[cython.bint]]) -> cython.bint:
    return arc.label[UPPER] != arc.label[LOWER] and (is_flag[0][arc.label[UPPER]] or is_flag[0][arc.label[LOWER]])
