"""Operations on bare OpenFst transducers. None of them changes a transducer that it is given.

None needs numpy, so that the commands of a lookup pipeline start quickly.
"""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence

import pynini

from lexide.engine.base.limits import Limits
from lexide.engine.fst.bare_fst import Fst, FstSide, linear_acceptor, sigma_star
from lexide.engine.fst.optimization import TooManyStates, optimize, optimize_bounded
from lexide.engine.fst.special_labels import FIRST_INTERNAL_LABEL

_MAX_CONCATENATED_IN_TURN = 8
"""More operands are joined by halves. That copies more, but each step of OpenFst visits all the states on its left."""

invert: Callable[[Fst], Fst] = pynini.invert
reverse: Callable[[Fst], Fst] = pynini.reverse
project: Callable[[Fst, FstSide], Fst] = pynini.project
connect: Callable[[Fst], Fst] = pynini.connect  # keeps the states that are on a path from the start to a final state
cross_product: Callable[[Fst, Fst], Fst] = pynini.cross
map_from_epsilon: Callable[[Fst], Fst] = functools.partial(pynini.arcmap, map_type="input_epsilon")
map_to_epsilon: Callable[[Fst], Fst] = functools.partial(pynini.arcmap, map_type="output_epsilon")
unweighted: Callable[[Fst], Fst] = functools.partial(pynini.arcmap, map_type="rmweight")


class FstOperationError(Exception):
    """An operation cannot be done on these transducers. The code and the text are those of a diagnostic."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def check_state_limit(states: int, limits: Limits) -> None:
    if states > limits.states:
        raise _state_limit_error(limits)


def _state_limit_error(limits: Limits) -> FstOperationError:
    return FstOperationError("limit", f"The machine passes the limit states = {limits.states}.")


def union(*fsts: Fst) -> Fst:
    return pynini.union(*fsts) if fsts else Fst()


def concatenate(*fsts: Fst) -> Fst:
    if len(fsts) > _MAX_CONCATENATED_IN_TURN:
        middle = len(fsts) // 2
        return concatenate(*fsts[:middle]).concat(concatenate(*fsts[middle:]))
    result = fsts[0].copy() if fsts else linear_acceptor()
    for fst in fsts[1:]:
        result.concat(fst)
    return result


def power(fst: Fst, exponent: int) -> Fst:
    """That many copies in a row, made by repeated doubling."""
    doubles = [fst]
    while 1 << len(doubles) <= exponent:
        doubles.append(pynini.concat(doubles[-1], doubles[-1]))
    return concatenate(*(double for bit, double in enumerate(doubles) if exponent >> bit & 1))


def optional(fst: Fst) -> Fst:
    return union(fst, linear_acceptor())


def closure(fst: Fst, *, at_least_once: bool = False) -> Fst:
    return pynini.closure(fst, int(at_least_once))


def sort_arcs(fst: Fst, side: FstSide) -> Fst:
    return pynini.arcsort(fst, "ilabel" if side == "input" else "olabel")


def with_start(fst: Fst, state: int) -> Fst:
    return fst.copy().set_start(state)


def erase_labels(fst: Fst, *, inputs: Iterable[int] = (), outputs: Iterable[int] = ()) -> Fst:
    """Puts epsilon in the place of these input labels and these output labels."""
    return fst.copy().relabel_pairs([(label, 0) for label in inputs], [(label, 0) for label in outputs])


def compose(*fsts: Fst) -> Fst:
    """The composition in order, which for acceptors is their intersection."""
    return functools.reduce(pynini.compose, fsts)


def compose_compactly(fsts: Sequence[Fst], limits: Limits) -> Fst:
    """The composition in order, compacted after each step."""
    return functools.reduce(lambda upper, lower: compact(compose(upper, lower), limits), fsts)


def difference(fst: Fst, removed: Fst, limits: Limits) -> Fst:
    """The strings of the acceptor `fst` that are not in the unweighted acceptor `removed`."""
    removed = minimize(removed, limits)
    return pynini.difference(fst, removed) if removed.num_states() else fst.copy()


def minimize(fst: Fst, limits: Limits) -> Fst:
    """Determinises and minimises, taking an arc's two labels and its weight as one symbol."""
    try:
        return optimize(fst, limits.states)
    except TooManyStates:
        raise _state_limit_error(limits) from None


def compact(fst: Fst, limits: Limits) -> Fst:
    """Minimises as `minimize` does, but does not determinise where that would multiply the states."""
    result = optimize_bounded(fst)
    check_state_limit(result.num_states(), limits)
    return result


def replace_labels(topology: Fst, parts: Mapping[int, Fst], limits: Limits) -> Fst:
    """Puts a part in the place of each arc that has its label as output, but not within the parts themselves."""
    root = topology.copy()
    used, size = {}, root.num_states()
    for state in root.states():
        arcs = root.mutable_arcs(state)
        while not arcs.done():
            arc = arcs.value()
            if arc.olabel in parts:
                nonterminal = FIRST_INTERNAL_LABEL + arc.olabel
                used[nonterminal] = parts[arc.olabel]
                size += parts[arc.olabel].num_states()
                upper = 0 if arc.ilabel == arc.olabel else arc.ilabel
                arcs.set_value(pynini.Arc(upper, nonterminal, arc.weight, arc.nextstate))
            arcs.next()
    check_state_limit(size, limits)
    if not used:
        return root
    return pynini.replace([(FIRST_INTERNAL_LABEL, root), *used.items()], call_arc_labeling="input").connect()


def rewrite_rule(
    change: Fst, alphabet: Iterable[int], context: Sequence[Fst] = (), direction: str = "ltr", mode: str = "obl"
) -> Fst:
    """A context-dependent rewrite rule, by the algorithm of Mohri and Sproat (1996).

    `context` is a left and a right acceptor, and by default the rule applies anywhere. `direction` is `ltr`, `rtl` or
    `sim`, and `mode` is `obl` or `opt`. If the change or a context has no strings, the rule changes nothing.
    """
    parts = [connect(fst) for fst in (change, *(context or [linear_acceptor(), linear_acceptor()]))]
    if not all(part.num_states() for part in parts):
        return sigma_star(alphabet)
    return pynini.cdrewrite(*parts, sigma_star(alphabet), direction, mode)
