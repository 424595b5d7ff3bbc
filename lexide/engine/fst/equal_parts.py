"""foma's `_eq`, for reduplication: the bracketed parts of each lower string must be the same.

The left bracket is moved over one symbol at a time, the same one in every part, until all the parts are
empty at once (Hulden and Bischoff 2009).
"""

import numpy as np

from lexide.engine.fst.algebra import (
    complement,
    concatenate,
    intersect,
    lower_side,
    plus,
    star,
    term_complement,
    union,
    unweighted,
)
from lexide.engine.fst.alphabets import forgetting, reserving
from lexide.engine.fst.composition import compose
from lexide.engine.fst.derived import contains, deleting, inserting
from lexide.engine.fst.machine import FIRST_LABEL, CalculusError, Machine, any_string, symbol

_OPEN, _CLOSE = "@_PART_OPENS_@", "@_PART_CLOSES_@"


def equal_parts(machine: Machine, left: Machine, right: Machine) -> Machine:
    """A string with fewer than two parts, or with brackets that do not pair off, passes as it is."""
    machine, left, right = (reserving(operand, [_OPEN, _CLOSE]) for operand in (machine, left, right))
    opens, closes = symbol(_OPEN), symbol(_CLOSE)
    plain = star(term_complement(union(opens, closes)))
    between = intersect(plain, complement(contains(union(left, right))))
    bracket = union(concatenate(left, inserting(opens)), concatenate(inserting(closes), right))
    marked = compose(machine, concatenate(star(concatenate(between, bracket)), between))
    part = concatenate(opens, plain, closes, plain)
    several = concatenate(plain, part, plus(part))
    unmark = star(union(plain, deleting(union(opens, closes))))
    done = [compose(compose(marked, complement(several)), unmark)]
    pending = compose(marked, several)
    shared = _shared_parts(pending, plain, part)
    finish = concatenate(plain, plus(concatenate(deleting(concatenate(opens, closes)), plain)))
    moves = [
        concatenate(
            plain, plus(concatenate(deleting(opens), symbol(name), inserting(opens), plain, closes, plain))
        )
        for name in _symbols_on_arcs(shared)
    ]
    done.append(compose(pending, finish))
    if moves:
        move = union(*moves)
        for _ in range(shared.state_count - 1):
            pending = compose(pending, move)
            done.append(compose(pending, finish))
    return forgetting(union(*done), {_OPEN, _CLOSE})


def _shared_parts(marked: Machine, plain: Machine, part: Machine) -> Machine:
    """The strings that occur both as a first part and as a second."""
    strings = unweighted(lower_side(marked))
    rest = deleting(concatenate(symbol(_CLOSE), any_string()))
    first, second = (
        lower_side(compose(strings, concatenate(deleting(concatenate(*before, symbol(_OPEN))), plain, rest)))
        for before in ([plain], [plain, part])
    )
    shared = intersect(first, second)
    if shared.is_cyclic:
        raise CalculusError(
            "The parts that `_eq` compares can be of any length, and no finite network can copy those. "
            "Limit their length, for example with `^{1,6}`."
        )
    return shared


def _symbols_on_arcs(language: Machine) -> list[str]:
    return [language.symbols[label] for label in np.unique(language.table().upper) if label >= FIRST_LABEL]
