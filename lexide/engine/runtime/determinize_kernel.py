# mypy: ignore-errors
"""The subset construction on an encoded acceptor, which removes epsilon arcs on the way.

OpenFst has only the weighted construction, which keeps each subset as a sorted list of weighted states.
This one keeps plain integers, never sorts a subset, and can stop at a limit.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lexide.engine.runtime.acceptor_kernel import Acceptor, EncodedArc, bits_of, is_epsilon, weight_of
from cython.cimports.lexide.engine.runtime.interner_kernel import Interner, key_of
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

_FREE = cython.declare(cython.int, -1)
_INITIAL_SLOTS = 64  # a power of two, and small because most automata are
_PRECISION = cython.declare(cython.float, 1e-6)  # an epsilon path must be lighter by this much to replace another
_WORK_BETWEEN_SIGNAL_CHECKS = cython.declare(cython.size_t, 1 << 17)

Reached = cython.struct(state=cython.int, distance=cython.float, arcs_taken=cython.uint, is_queued=cython.bint)


class NegativeEpsilonCycle(Exception):
    """No path through these epsilon arcs is the lightest, so they cannot be removed."""


@cython.final
@cython.cclass
class _Subsets:
    """Numbers sets of states, in a hash table with linear probing.

    The members of set `n` are those from `bounds[n]` up to `bounds[n + 1]`.
    A set is built with `add` and ended with `close`. Its members get the current stamp, so that it can be
    compared with an earlier set without sorting either.
    """

    members: vector[cython.int]
    bounds: vector[cython.uint]
    hashes: vector[cython.uint]
    slots: vector[cython.int]
    singletons: vector[cython.int]  # by state: the number of the set that has only it. Most sets are such
    stamps: vector[cython.uint]  # by state
    stamp: cython.uint  # each arc of the result takes one, and arcs are numbered in 32 bits
    hashed: cython.size_t  # how many sets are in `slots`
    digest: cython.uint  # the hash of the set being built: a sum, as order must not matter

    def __init__(self, state_count: int) -> None:
        self.members.reserve(4 * state_count)  # room takes no memory until it is written, as outgrown copies do
        self.bounds.reserve(2 * state_count)
        self.hashes.reserve(2 * state_count)
        self.bounds.push_back(0)
        self.slots.assign(_INITIAL_SLOTS, _FREE)
        self.singletons.assign(state_count, _FREE)
        self.stamps.assign(state_count, 0)
        self.stamp = 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def add(self, state: cython.int) -> cython.int:
        if self.stamps[state] != self.stamp:
            self.stamps[state] = self.stamp
            self.members.push_back(state)
            # Two rounds of Fibonacci hashing, as in `interner_kernel`, of which the well-mixed upper half is kept.
            multiplier: cython.ulonglong = 0x9E3779B97F4A7C15
            spread: cython.ulonglong = (state + 1) * multiplier
            self.digest += ((spread ^ (spread >> 29)) * multiplier) >> 32
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def close(self) -> cython.int:
        """Returns the number of the set that has been built since the last call."""
        is_singleton: cython.bint = self.members.size() == self.bounds.back() + 1
        slot: cython.p_int = self.singletons.data() + self.members.back() if is_singleton else self.current_slot()
        number: cython.int = slot[0]
        if number == _FREE:
            number = self.hashes.size()
            slot[0] = number
            self.hashes.push_back(self.digest)
            self.bounds.push_back(self.members.size())
            self.hashed += not is_singleton
            if 2 * self.hashed > self.slots.size():
                self.grow()
        else:
            self.members.resize(self.bounds.back())
        self.stamp += 1
        self.digest = 0
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def current_slot(self) -> cython.p_int:
        mask: cython.size_t = self.slots.size() - 1
        slot: cython.size_t = self.digest & mask
        while self.slots[slot] != _FREE and not self.is_current(self.slots[slot]):
            slot = (slot + 1) & mask
        return self.slots.data() + slot

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_current(self, number: cython.int) -> cython.bint:
        if self.hashes[number] != self.digest:
            return False
        if self.bounds[number + 1] - self.bounds[number] != self.members.size() - self.bounds.back():
            return False
        at: cython.size_t
        for at in range(self.bounds[number], self.bounds[number + 1]):
            if self.stamps[self.members[at]] != self.stamp:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow(self) -> cython.int:
        self.slots.assign(4 * self.slots.size(), _FREE)
        mask: cython.size_t = self.slots.size() - 1
        number: cython.size_t
        for number in range(self.hashes.size()):
            if self.bounds[number + 1] == self.bounds[number] + 1:
                continue
            slot: cython.size_t = self.hashes[number] & mask
            while self.slots[slot] != _FREE:
                slot = (slot + 1) & mask
            self.slots[slot] = number
        return 0


@cython.final
@cython.cclass
class _EpsilonClosure:
    """The states that epsilon arcs lead to from those added, each with its least weight, by Bellman-Ford."""

    acceptor: Acceptor
    reached: vector[Reached]
    places: vector[cython.uint]  # by state: its place in `reached`, if that place holds it
    queue: vector[cython.uint]  # of places
    work: cython.size_t  # the states reached since signals were last checked

    def __init__(self, acceptor: Acceptor) -> None:
        self.acceptor = acceptor
        self.places.assign(acceptor.final.size(), 0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def add(self, state: cython.int, distance: cython.float, arcs_taken: cython.uint) -> cython.int:
        place: cython.uint = self.places[state]
        if place >= self.reached.size() or self.reached[place].state != state:
            place = self.places[state] = self.reached.size()
            self.reached.push_back(Reached(state=state, distance=distance, arcs_taken=arcs_taken, is_queued=False))
        elif distance >= self.reached[place].distance - _PRECISION:
            return 0
        elif arcs_taken >= self.reached.size():
            raise NegativeEpsilonCycle
        found: cython.pointer[Reached] = self.reached.data() + place
        if not found.is_queued:
            self.queue.push_back(place)
        found.distance, found.arcs_taken, found.is_queued = distance, arcs_taken, True
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def follow_epsilons(self) -> cython.int:
        at: cython.int
        done: cython.size_t = 0
        while done < self.queue.size():
            here: Reached = self.reached[self.queue[done]]
            self.reached.data()[self.queue[done]].is_queued = False
            done += 1
            for at in range(self.acceptor.first[here.state], self.acceptor.first[here.state + 1]):
                arc: EncodedArc = self.acceptor.arcs[at]
                if is_epsilon(self.acceptor.labels, arc.label):
                    distance: cython.float = here.distance + weight_of(self.acceptor.labels, arc.label)
                    self.add(arc.target, distance, here.arcs_taken + 1)
        return 0


def determinize(acceptor: Acceptor, max_states: cython.size_t, removes_epsilons: cython.bint) -> object:
    """Returns an `Acceptor`, or None if it would pass `max_states`. Raises `NegativeEpsilonCycle`.

    The weight of an epsilon path is added to the arc or the final weight that follows it.
    """
    removes_epsilons &= _has_epsilons(acceptor.labels)
    result: Acceptor = Acceptor()
    result.labels, result.start = acceptor.labels, 0
    closure: _EpsilonClosure = _EpsilonClosure(acceptor)
    subsets: _Subsets = _Subsets(acceptor.final.size())
    with cython.nogil:
        fits: cython.bint = _construct(acceptor, result, subsets, closure, max_states, removes_epsilons)
    return result if fits else None


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _construct(
    acceptor: Acceptor,
    result: Acceptor,
    subsets: _Subsets,
    closure: _EpsilonClosure,
    max_states: cython.size_t,
    removes_epsilons: cython.bint,
) -> cython.int:
    label: cython.int
    result.reserve(2 * acceptor.final.size(), 2 * acceptor.arcs.size())
    result.first.push_back(0)
    subsets.add(acceptor.start)
    subsets.close()
    targets_by_label: vector[vector[cython.int]]
    targets_by_label.resize(acceptor.labels.keys.size())
    labels_seen: vector[cython.int]
    at: cython.size_t
    here: Reached
    while result.final.size() < subsets.hashes.size():
        if subsets.hashes.size() > max_states:
            return False
        number: cython.size_t = result.final.size()
        if closure.work > _WORK_BETWEEN_SIGNAL_CHECKS:
            closure.work = 0
            with cython.gil:
                PyErr_CheckSignals()
        closure.work += 1
        if subsets.bounds[number + 1] == subsets.bounds[number] + 1:
            # Most subsets are one state with one arc, and need none of the sorting below.
            state: cython.int = subsets.members[subsets.bounds[number]]
            at = acceptor.first[state]
            if acceptor.first[state + 1] == at + 1 and not is_epsilon(acceptor.labels, acceptor.arcs[at].label):
                subsets.add(acceptor.arcs[at].target)
                result.arcs.push_back(EncodedArc(label=acceptor.arcs[at].label, target=subsets.close()))
                result.final.push_back(acceptor.final[state])
                result.first.push_back(result.arcs.size())
                continue
        closure.reached.clear()
        closure.queue.clear()
        for at in range(subsets.bounds[number], subsets.bounds[number + 1]):
            closure.add(subsets.members[at], 0, 0)
        if removes_epsilons:
            closure.follow_epsilons()
        closure.work += closure.reached.size()
        final: cython.float = INFINITY
        for here in closure.reached:
            final = min(final, here.distance + acceptor.final[here.state])
            for at in range(acceptor.first[here.state], acceptor.first[here.state + 1]):
                label = acceptor.arcs[at].label
                if removes_epsilons and is_epsilon(acceptor.labels, label):
                    continue
                if here.distance != 0:
                    weight: cython.float = here.distance + weight_of(acceptor.labels, label)
                    key: cython.p_const_int = key_of(acceptor.labels, label)
                    label = acceptor.labels.add(key[0], key[1], bits_of(weight), 0)
                    targets_by_label.resize(acceptor.labels.keys.size())
                if targets_by_label[label].empty():
                    labels_seen.push_back(label)
                targets_by_label[label].push_back(acceptor.arcs[at].target)
        for label in labels_seen:
            for at in range(targets_by_label[label].size()):
                subsets.add(targets_by_label[label][at])
            targets_by_label[label].clear()
            result.arcs.push_back(EncodedArc(label=label, target=subsets.close()))
        labels_seen.clear()
        result.final.push_back(final)
        result.first.push_back(result.arcs.size())
    return True


@cython.cfunc
def _has_epsilons(labels: Interner) -> cython.bint:
    label: cython.size_t
    found: cython.bint = False
    for label in range(labels.keys.size()):
        found |= is_epsilon(labels, label)
    return found
