"""An automaton for the words that meet a conflict between two-level rules."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.explain.witness_kernel import TooLargeError
from lexide.engine.xerox.twolc.disputes import LEFT_CONFLICT, Claim, TwolcRules, rules_in
from lexide.engine.xerox.twolc.places import Places

_MOST_STATES = 5000
_BEFORE = -1


class _Meeting(NamedTuple):
    """A pair, with the claims of each of the two rules that bear on it."""

    pair: int
    sides: tuple[list[int], list[int]]


def meeting_automaton(stage: TwolcRules, conflict: Diagnostic) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """As `WitnessSearch` takes it: the second target of a pair takes it for the one in dispute.

    A state is the meeting chosen, if any, and the states of all the contexts that still matter.
    """
    spans = rules_in(conflict)
    claims, is_left = [claim for claim in stage.claims if claim.rule in spans], conflict.code == LEFT_CONFLICT
    meetings = list(_meetings(stage, claims, conflict))
    count, boundary = len(stage.pairs), stage.boundary or 0
    moves, is_final, starts = _stacked([claim.places for claim in claims], count)
    states = [(_BEFORE, np.zeros_like(starts)), (_BEFORE, moves[starts, boundary])]
    numbers = {(_BEFORE, states[1][1].tobytes()): 1}

    def number_of(chosen: int, members: NDArray[np.int32]) -> int:
        if not members.any():
            return 0
        if (number := numbers.setdefault((chosen, members.tobytes()), len(states))) == len(states):
            states.append((chosen, members))
        return number

    rows, finals = [], []
    for chosen, members in states:
        if len(states) > _MOST_STATES:
            raise TooLargeError
        row, after = np.zeros((count, 2), np.int32), np.ascontiguousarray(moves[members].T)
        _, firsts, classes = np.unique(after[:count].view(f"V{after[0].nbytes}"), True, True)
        row[:, 0] = np.array([number_of(chosen, after[pair]) for pair in firsts])[classes.ravel()]
        for at, meeting in enumerate(meetings) if chosen == _BEFORE else ():
            marked = np.zeros_like(members)
            marked[[*meeting.sides[0], *meeting.sides[1]]] = after[count][
                [*meeting.sides[0], *meeting.sides[1]]
            ]
            row[meeting.pair, 1] = number_of(at, marked)
        fits = (
            [is_final[after[boundary][side]].any() for side in meetings[chosen].sides] if chosen >= 0 else []
        )
        rows.append(row)
        finals.append(sum(fits) == (2 if is_left else 1))
    return np.array(rows), np.array(finals, np.uint8)


def _meetings(stage: TwolcRules, claims: Sequence[Claim], conflict: Diagnostic) -> Iterator[_Meeting]:
    """No pair is in two. For a left conflict, the later rule's pair is the one that the word is given."""
    other = rules_in(conflict)[1]
    for pair, own in itertools.groupby(
        sorted((claim.pair, at) for at, claim in enumerate(claims) if claim.rule == conflict.span),
        lambda one: one[0],
    ):
        if conflict.code == LEFT_CONFLICT:
            upper = stage.pairs[pair].upper
            wanted = {number for number, one in enumerate(stage.pairs) if one.upper == upper} - {pair}
        else:
            wanted = {pair}
        if rivals := [at for at, claim in enumerate(claims) if claim.rule == other and claim.pair in wanted]:
            yield _Meeting(pair, ([at for _, at in own], rivals))


def _stacked(
    contexts: Sequence[Places], count: int
) -> tuple[NDArray[np.int32], NDArray[np.bool_], NDArray[np.int32]]:
    """One table for all, with the marker after the pairs and 0 for failure; the finals; and the starts."""
    bases = np.cumsum([0, *(len(places.arcs) for places in contexts)])
    moves, is_final = np.zeros((bases[-1] + 1, count + 1), np.int32), np.zeros(bases[-1] + 1, bool)
    columns: dict[int, NDArray[np.intp]] = {}
    for base, places in zip(bases, contexts, strict=False):
        is_final[[base + state for state in places.finals]] = True
        for state, arcs in enumerate(places.arcs):
            for mask, target in arcs:
                if mask not in columns:
                    bits = np.frombuffer(mask.to_bytes(count // 8 + 1, "little"), np.uint8)
                    columns[mask] = np.flatnonzero(np.unpackbits(bits, bitorder="little"))
                moves[base + state, columns[mask]] = base + target
    starts = [0 if places.is_empty else base + 1 for base, places in zip(bases, contexts, strict=False)]
    return moves, is_final, np.array(starts, np.int32)
