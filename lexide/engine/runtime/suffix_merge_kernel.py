# mypy: ignore-errors
"""Merging equal suffixes: of a graph, or of a composition as it is made, depth first and without the GIL.

When all that follows a state of the product is known, the state is dropped if it is a dead end, and merged with an
earlier one if that has the same arcs and final weight. This is not minimisation: it misses the states that are equal
only by way of a loop. But it is far cheaper, and leaves a fraction of the states to minimise.
"""

from collections.abc import Callable

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexide.engine.runtime.acceptor_kernel import Acceptor, EncodedArc, bits_of
from cython.cimports.lexide.engine.runtime.flags_kernel import FlagInterpreter
from cython.cimports.lexide.engine.runtime.graph_kernel import Graph
from cython.cimports.lexide.engine.runtime.interner_kernel import (
    Interner,
    Slot,
    StateMaps,
    double_table,
    mixed,
    slot_in,
)
from cython.cimports.lexide.engine.runtime.product_kernel import ProductSearch, ProductState
from cython.cimports.lexide.engine.runtime.structs import EPSILON, LOWER, UPPER, Arc
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.vector import vector

from lexide.engine.runtime.acceptor_kernel import decode

_ARCS_BETWEEN_CHECKS = cython.declare(cython.size_t, 1 << 18)
_ROOM = cython.declare(cython.size_t, 4)
"""For the result, in times the graph. Room takes no memory until it is written, as outgrown copies do."""
_FREE = cython.declare(cython.int, -1)
# What a state of the product has become, if not a state of the result. Loops count downwards from the last of these.
_DEAD = cython.declare(cython.int, -1)
_ON_STACK = cython.declare(cython.int, -2)
_FIRST_LOOP = cython.declare(cython.int, -3)

Frame = cython.struct(state=cython.int, key=cython.int, final=cython.float, begin=cython.size_t, at=cython.size_t)


def merge_suffixes(graph: Graph) -> Graph:
    """Returns the same paths, with their labels and weights but without marks or dead ends. The start is state 0."""
    return decode(merged_acceptor(graph))


def merged_acceptor(graph: Graph) -> Acceptor:
    return merged_product(graph, ProductSearch(FlagInterpreter(0, {}), None, UPPER, False, graph.state_count))


def merged_product(graph: Graph, search: ProductSearch, checkpoint: Callable[[], None] | None = None) -> object:
    """Returns the paths of `search.compose(graph)` as an `Acceptor`, or None past the search's limit.

    The search must not obey flags, and is used up. `checkpoint` is called now and then, and may raise.
    """
    product: _MergedProduct = _MergedProduct(graph, search)
    while product.advance(_ARCS_BETWEEN_CHECKS) and product.tried <= search.limit:
        PyErr_CheckSignals()
        if checkpoint:
            checkpoint()
    return product.finish() if product.tried <= search.limit else None


@cython.final
@cython.cclass
class _Register:
    """Keeps the states of an acceptor distinct.

    A state is first compared with the one that first had its highest target as such. That target is usually new, and
    then the hash table is not needed.
    """

    acceptor: Acceptor
    first_parents: vector[cython.int]  # by state
    slots: vector[Slot]  # the hash of a state, and the state
    hashed: cython.size_t

    def __init__(self, acceptor: Acceptor) -> None:
        self.acceptor = acceptor
        self.slots.assign(64, Slot(key=0, value=_FREE))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def end_state(self, final: cython.float) -> cython.int:
        """Returns the state that has the arcs which have been appended to the acceptor since the last call."""
        highest: cython.int = -1
        digest: cython.uint = bits_of(final)
        at: cython.size_t
        for at in range(self.acceptor.first.back(), self.acceptor.arcs.size()):
            arc: EncodedArc = self.acceptor.arcs[at]
            highest = max(highest, arc.target)
            digest = mixed(mixed(digest + arc.label) + arc.target)
        found: cython.p_int = self.first_parents.data() + highest if highest >= 0 else cython.NULL
        if found == cython.NULL or (found[0] != _FREE and not self.is_current(found[0], final)):
            if 2 * self.hashed > self.slots.size():
                double_table(cython.address(self.slots))
            found = self.hashed_state(digest, final)
        if found[0] != _FREE:
            self.acceptor.arcs.resize(self.acceptor.first.back())
            return found[0]
        found[0] = self.acceptor.final.size()
        return self.add_state(final)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def add_state(self, final: cython.float) -> cython.int:
        self.first_parents.push_back(_FREE)
        self.acceptor.final.push_back(final)
        self.acceptor.first.push_back(self.acceptor.arcs.size())
        return self.acceptor.final.size() - 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_current(self, state: cython.int, final: cython.float) -> cython.bint:
        begin: cython.size_t = self.acceptor.first.back()
        count: cython.size_t = self.acceptor.first[state + 1] - self.acceptor.first[state]
        if count != self.acceptor.arcs.size() - begin or self.acceptor.final[state] != final:
            return False
        arcs: cython.pointer[EncodedArc] = self.acceptor.arcs.data()
        return memcmp(arcs + self.acceptor.first[state], arcs + begin, count * cython.sizeof(EncodedArc)) == 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def hashed_state(self, digest: cython.int, final: cython.float) -> cython.p_int:
        """Returns where the table has the current state, or where the caller is to put it."""
        mask: cython.size_t = self.slots.size() - 1
        slots: cython.pointer[Slot] = self.slots.data()
        at: cython.size_t = digest & mask
        while slots[at].value != _FREE and not (slots[at].key == digest and self.is_current(slots[at].value, final)):
            at = (at + 1) & mask
        self.hashed += slots[at].value == _FREE
        slots[at].key = digest
        return cython.address(slots[at].value)


@cython.final
@cython.cclass
class _MergedProduct:
    """The arcs of the states on the stack lie in the search's lattice. Those before `at` lead into the result."""

    search: ProductSearch
    visited: StateMaps  # by the graph's state and the step's
    register: _Register
    result: Acceptor
    stack: vector[Frame]
    loops: vector[cython.int]  # the state of each, which has a number only when its loops have been followed
    tried: cython.size_t  # the states of the product that have been stored

    def __init__(self, graph: Graph, search: ProductSearch) -> None:
        self.search = search
        self.visited, self.result = StateMaps(graph.state_count), Acceptor()
        self.register = _Register(self.result)
        self.result.labels, self.result.start = Interner(), _DEAD
        room: cython.size_t = 1 if search.step is None else _ROOM
        self.result.reserve(room * graph.state_count, room * graph.first[graph.state_count])
        self.register.first_parents.reserve(room * graph.state_count)
        self.visited.slots.reserve(2 * room * graph.state_count)
        self.result.first.push_back(0)
        self.search.begin(graph)
        self.search.lists_arcs = True
        start: cython.int = 0 if self.search.step is None else self.search.step.start
        if start >= 0:
            self.visit(graph.start, 2 * start)

    def advance(self, count: cython.size_t) -> bool:
        """Follows up to `count` more arcs, and returns whether any are left."""
        with cython.nogil:
            while count and not self.stack.empty():
                count -= 1
                depth: cython.size_t = self.stack.size() - 1
                at: cython.size_t = self.stack[depth].at
                if at == self.search.lattice.own_arcs.size():
                    self.leave()
                    continue
                self.stack.data()[depth].at += 1
                target: cython.int = self.visit(self.arc_at(at).target, self.arc_at(at).mark)
                self.arc_at(at).target = target
        return not self.stack.empty()

    def finish(self) -> Acceptor:
        """Returns the result, once no arcs are left. All else is freed."""
        result: Acceptor = self.result
        self.search = self.visited = self.register = self.result = None
        if result.start == _DEAD:
            result.start = 0
            result.final.assign(1, INFINITY)
            result.first.assign(2, 0)
            result.arcs.clear()
        elif not self.loops.empty():
            arcs: cython.pointer[EncodedArc] = result.arcs.data()
            at: cython.size_t
            with cython.nogil:
                for at in range(result.arcs.size()):
                    if arcs[at].target < 0:
                        arcs[at].target = self.loops[_FIRST_LOOP - arcs[at].target]
                result.remove_dead_ends()
        return result

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def arc_at(self, at: cython.size_t) -> cython.pointer[Arc]:
        return self.search.lattice.own_arcs.data() + at

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(0x7FFFFFFF)
    def visit(self, state: cython.int, key: cython.int) -> cython.int:
        """Returns what a state has become, or else puts it on the stack. `key` is as `lists_arcs` gives it."""
        slot: cython.pointer[Slot] = slot_in(self.visited, state, key)
        if slot.key == key:
            if slot.value == _ON_STACK:
                slot.value = _FIRST_LOOP - cython.cast(cython.int, self.loops.size())
                self.loops.push_back(0)
            return slot.value
        here: ProductState
        here.graph_state, here.step_state, here.step_moved_alone = state, key >> 1, key & 1
        here.registers = here.position = 0
        begin: cython.size_t = self.search.lattice.own_arcs.size()
        self.search.expand(cython.address(here))
        final: cython.float = self.search.final_weight(cython.address(here))
        if begin == self.search.lattice.own_arcs.size() and final == INFINITY:
            return _DEAD  # finding that out again costs less than remembering it
        self.tried += 1
        self.visited.add(state, key, _ON_STACK)
        self.stack.push_back(Frame(state=state, key=key, final=final, begin=begin, at=begin))
        return _ON_STACK

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def leave(self) -> cython.int:
        """Takes a state off the stack, when all its arcs have been followed."""
        frame: Frame = self.stack.back()
        self.stack.pop_back()
        slot: cython.pointer[Slot] = slot_in(self.visited, frame.state, frame.key)
        kept: cython.size_t = 0
        last: cython.pointer[Arc] = cython.NULL
        at: cython.size_t
        for at in range(frame.begin, frame.at):
            arc: cython.pointer[Arc] = self.arc_at(at)
            if arc.target != _DEAD and arc.weight != INFINITY:
                label: cython.int = self.result.labels.add(arc.label[UPPER], arc.label[LOWER], bits_of(arc.weight), 0)
                self.result.arcs.push_back(EncodedArc(label=label, target=arc.target))
                kept, last = kept + 1, arc
        state: cython.int
        only_leads_on: cython.bint = frame.final == INFINITY and slot.value == _ON_STACK
        if only_leads_on and kept == 0:
            state = _DEAD
        elif self.stack.empty():
            state = self.result.start = self.register.add_state(frame.final)
        elif only_leads_on and kept == 1 and last.label[UPPER] == last.label[LOWER] == EPSILON and last.weight == 0:
            state = last.target
            self.result.arcs.pop_back()
        else:
            state = self.register.end_state(frame.final)
        if slot.value == _ON_STACK:
            slot.value = state
        else:
            self.loops[_FIRST_LOOP - slot.value] = state
        self.search.lattice.own_arcs.resize(frame.begin)
        if not self.stack.empty():
            self.arc_at(self.stack[self.stack.size() - 1].at - 1).target = slot.value
        return 0
