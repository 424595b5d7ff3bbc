"""Operators that are defined by a formula over the basic ones."""

from lexide.engine.fst.algebra import (
    complement,
    concatenate,
    intersect,
    invert,
    lower_side,
    plus,
    subtract,
    union,
    upper_side,
)
from lexide.engine.fst.composition import compose, cross
from lexide.engine.fst.machine import Machine, any_string, any_symbol, empty_string
from lexide.engine.fst.splicing import shuffle


def contains(machine: Machine) -> Machine:
    return concatenate(any_string(), machine, any_string())


def contains_one(machine: Machine) -> Machine:
    """Occurrences that overlap, or begin at the same place, count as two."""
    more = plus(any_symbol())
    begins_later = intersect(concatenate(more, machine, any_string()), concatenate(machine, any_string()))
    ends_later = intersect(concatenate(machine, more), machine)
    return subtract(contains(machine), contains(union(begins_later, ends_later)))


def contains_at_most_one(machine: Machine) -> Machine:
    return union(contains_one(machine), complement(contains(machine)))


def precedes(first: Machine, second: Machine) -> Machine:
    return complement(contains(concatenate(second, any_string(), first)))


def follows(first: Machine, second: Machine) -> Machine:
    return precedes(second, first)


def implies(first: Machine, second: Machine) -> Machine:
    return union(complement(first), second)


def implies_both_ways(first: Machine, second: Machine) -> Machine:
    return intersect(implies(first, second), implies(second, first))


def upper_minus(first: Machine, second: Machine) -> Machine:
    """The paths of `first` whose upper string is not one of `second`."""
    return compose(complement(upper_side(second)), first)


def lower_minus(first: Machine, second: Machine) -> Machine:
    return invert(upper_minus(invert(first), invert(second)))


def upper_priority_union(first: Machine, second: Machine) -> Machine:
    return union(first, upper_minus(second, first))


def lower_priority_union(first: Machine, second: Machine) -> Machine:
    return union(first, lower_minus(second, first))


def lenient_compose(first: Machine, second: Machine) -> Machine:
    """Karttunen (1998): an input that `second` would leave with no output keeps those it had."""
    return upper_priority_union(compose(first, second), first)


def deleting(machine: Machine) -> Machine:
    return cross(machine, empty_string())


def inserting(machine: Machine) -> Machine:
    return cross(empty_string(), machine)


def left_quotient(prefixes: Machine, strings: Machine) -> Machine:
    return lower_side(compose(strings, concatenate(deleting(prefixes), any_string())))


def right_quotient(strings: Machine, suffixes: Machine) -> Machine:
    return lower_side(compose(strings, concatenate(any_string(), deleting(suffixes))))


def interleaving_quotient(strings: Machine, scattered: Machine) -> Machine:
    """What is left of a string when the symbols of one of `scattered` are picked out of it, in order."""
    return lower_side(compose(strings, shuffle(deleting(scattered), any_string())))
