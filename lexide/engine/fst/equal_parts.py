"""foma's `_eq`, for reduplication: the bracketed parts of each lower string must be the same.

The left bracket is moved over one symbol at a time, the same one in every part, until all the parts are
empty at once (Hulden and Bischoff 2009).
"""

from lexide.engine.fst.algebra import (
    complement,
    concatenate,
    intersect,
    kleene_plus,
    kleene_star,
    lower_side,
    term_complement,
    union,
    unweighted,
)
from lexide.engine.fst.alphabets import remove_symbols, reserve_symbols
from lexide.engine.fst.composition import compose
from lexide.engine.fst.derived_operators import contains, map_from_epsilon, map_to_epsilon
from lexide.engine.fst.fst_network import CalculusError, FstNetwork, any_string, single_symbol
from lexide.engine.model.symbols import FIRST_ORDINARY_LABEL

_OPEN, _CLOSE = "@_PART_OPENS_@", "@_PART_CLOSES_@"


def equal_parts(network: FstNetwork, left: FstNetwork, right: FstNetwork) -> FstNetwork:
    """Keeps the paths whose parts between `left` and `right` are equal.

    A string with fewer than two parts, or with brackets that do not pair off, passes as it is.
    """
    network, left, right = (reserve_symbols(operand, [_OPEN, _CLOSE]) for operand in (network, left, right))
    opens, closes = single_symbol(_OPEN), single_symbol(_CLOSE)
    plain = kleene_star(term_complement(union(opens, closes)))
    between = intersect(plain, complement(contains(union(left, right))))
    bracket = union(concatenate(left, map_from_epsilon(opens)), concatenate(map_from_epsilon(closes), right))
    marked = compose(network, concatenate(kleene_star(concatenate(between, bracket)), between))
    part = concatenate(opens, plain, closes, plain)
    several = concatenate(plain, part, kleene_plus(part))
    unmark = kleene_star(union(plain, map_to_epsilon(union(opens, closes))))
    done = [compose(compose(marked, complement(several)), unmark)]
    pending = compose(marked, several)
    shared = _shared_parts(pending, plain, part)
    finish = concatenate(plain, kleene_plus(concatenate(map_to_epsilon(concatenate(opens, closes)), plain)))

    def move_over(symbol: str) -> FstNetwork:
        moved = concatenate(map_to_epsilon(opens), single_symbol(symbol), map_from_epsilon(opens), plain, closes, plain)
        return concatenate(plain, kleene_plus(moved))

    moves = [move_over(symbol) for symbol in _symbols_on_arcs(shared)]
    done.append(compose(pending, finish))
    if moves:
        move = union(*moves)
        for _ in range(shared.state_count - 1):
            pending = compose(pending, move)
            done.append(compose(pending, finish))
    return remove_symbols(union(*done), {_OPEN, _CLOSE})


def _shared_parts(marked: FstNetwork, plain: FstNetwork, part: FstNetwork) -> FstNetwork:
    """The strings that occur both as a first part and as a second."""
    strings = unweighted(lower_side(marked))
    rest = map_to_epsilon(concatenate(single_symbol(_CLOSE), any_string()))

    def part_after(*before: FstNetwork) -> FstNetwork:
        skipped = map_to_epsilon(concatenate(*before, single_symbol(_OPEN)))
        return lower_side(compose(strings, concatenate(skipped, plain, rest)))

    shared = intersect(part_after(plain), part_after(plain, part))
    if shared.is_cyclic:
        raise CalculusError(
            "The parts that `_eq` compares can be of any length, and no finite network can copy those. "
            "Limit their length, for example with `^{1,6}`."
        )
    return shared


def _symbols_on_arcs(language: FstNetwork) -> list[str]:
    return [
        language.symbols[label]
        for label in sorted(set(language.arc_table().upper.tolist()))
        if label >= FIRST_ORDINARY_LABEL
    ]
