"""The function of the calculus behind each operator that needs nothing but its operands."""

from collections.abc import Callable
from functools import partial

from lexide.engine.fst import algebra, composition, derived, properties, reshaping, splicing
from lexide.engine.fst.equal_parts import equal_parts
from lexide.engine.fst.flags import two_sided_flags
from lexide.engine.fst.machine import FIRST_LABEL, UNKNOWN_LABEL, CalculusError, Machine, words
from lexide.engine.xerox.regex.nodes import Op

Operator = Callable[..., Machine]


def _truth(test: Callable[[Machine], bool]) -> Operator:
    """foma's truth values are the empty string and the empty language."""
    return lambda machine: words([[]] if test(machine) else [], machine.max_states)


def _only_symbol(machine: Machine) -> str:
    if len(machine.symbols) != FIRST_LABEL + 1:
        raise CalculusError("The second argument of this function must be a single symbol.")
    return machine.symbols[FIRST_LABEL]


BUILT_IN: dict[str, tuple[int, Operator]] = {
    "_eq": (3, equal_parts),
    "_isidentity": (1, _truth(properties.is_identity)),
    "_isfunctional": (1, _truth(properties.is_functional)),
    "_isunambiguous": (1, _truth(lambda machine: properties.ambiguous_domain(machine).is_empty)),
    "_ambdom": (1, properties.ambiguous_domain),
    "_ambpart": (1, properties.ambiguous_part),
    "_unambpart": (1, properties.unambiguous_part),
    "_notid": (1, reshaping.changed_inputs),
    "_lm": (1, reshaping.letter_machine),
    "_allfinal": (1, reshaping.all_final),
    "_addsink": (1, reshaping.with_sink),
    "_marktail": (2, reshaping.with_marked_ends),
    "_addloop": (2, partial(reshaping.with_loops, on_final=True, on_others=True)),
    "_addfinalloop": (2, partial(reshaping.with_loops, on_final=True, on_others=False)),
    "_addnonfinalloop": (2, partial(reshaping.with_loops, on_final=False, on_others=True)),
    "_flatten": (2, lambda machine, gap: reshaping.flattened(machine, _only_symbol(gap))),
    "_sublabel": (3, lambda machine, old, new: splicing.substitute_machine(machine, _only_symbol(old), new)),
    "_close": (1, reshaping.closed),
    "_closeu": (1, partial(reshaping.without_labels, labels=[UNKNOWN_LABEL])),
}
"""foma's own functions, with the number of their arguments."""

UNSUPPORTED_FUNCTIONS = ("_loweruniq", "_loweruniqeps", "_leftrewr")

OPERATORS: dict[str, Operator] = {
    Op.CONCATENATE: algebra.concatenate,
    Op.UNION: algebra.union,
    Op.CROSS: composition.cross,
    Op.INVERT: algebra.invert,
    "optional": algebra.optional,
    "star": algebra.star,
    "plus": algebra.plus,
    "reverse": algebra.reverse,
    "upper": algebra.upper_side,
    "lower": algebra.lower_side,
    "intersect": algebra.intersect,
    "subtract": algebra.subtract,
    "complement": algebra.complement,
    "term-complement": algebra.term_complement,
    "contains": derived.contains,
    "contains-one": derived.contains_one,
    "contains-at-most-one": derived.contains_at_most_one,
    "precedes": derived.precedes,
    "follows": derived.follows,
    "implies": derived.implies,
    "implies-both-ways": derived.implies_both_ways,
    "upper-minus": derived.upper_minus,
    "lower-minus": derived.lower_minus,
    "upper-priority": derived.upper_priority_union,
    "lower-priority": derived.lower_priority_union,
    "lenient-compose": derived.lenient_compose,
    "left-quotient": derived.left_quotient,
    "right-quotient": derived.right_quotient,
    "interleaving-quotient": derived.interleaving_quotient,
    "ignore": splicing.ignore,
    "ignore-inside": splicing.ignore_inside,
    "shuffle": splicing.shuffle,
    "alphabet": reshaping.alphabet_machine,
    "labels": reshaping.label_machine,
    "compact": reshaping.compacted,
    "two-sided-flags": two_sided_flags,
    **{name: function for name, (_, function) in BUILT_IN.items()},
}
