"""The value of the calculus: an OpenFst transducer with an alphabet of its own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pynini
from numpy.typing import NDArray

from lexide.engine.fst.convert import Table, from_table, to_fst, to_network, to_table
from lexide.engine.fst.optimize import TooManyStates, optimize
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import IDENTITY, RESERVED

EPSILON_LABEL, IDENTITY_LABEL, UNKNOWN_LABEL = range(len(RESERVED))
FIRST_LABEL = len(RESERVED)
BOUNDARY = ".#."
"""The edge of the word, in a rule's context. `?` never stands for it."""

Labels = NDArray[np.int32]
Word = Sequence[tuple[str, str]]


class CalculusError(Exception):
    """An operator was given something that it is not defined for. The text is for the user."""


@dataclass(frozen=True, eq=False)
class Machine:
    """Labels index `symbols`, as in a `Network`. Nothing changes `fst` once it is in a machine.

    Every machine that is made from this one inherits `max_states`.
    """

    fst: pynini.Fst
    symbols: tuple[str, ...] = RESERVED
    max_states: int | None = None

    @cached_property
    def open_labels(self) -> frozenset[int]:
        """Which of IDENTITY_LABEL and UNKNOWN_LABEL are on some arc."""
        table = self.table()
        return frozenset(
            label
            for label in (IDENTITY_LABEL, UNKNOWN_LABEL)
            if (table.upper == label).any() or (table.lower == label).any()
        )

    @property
    def is_language(self) -> bool:
        """Whether every arc has the same symbol on both sides."""
        is_acceptor = self.fst.properties(pynini.ACCEPTOR, True) == pynini.ACCEPTOR
        return is_acceptor and UNKNOWN_LABEL not in self.open_labels

    @property
    def is_empty(self) -> bool:
        return bool(self.fst.start() == pynini.NO_STATE_ID)

    @property
    def is_cyclic(self) -> bool:
        return bool(self.fst.properties(pynini.CYCLIC, True) == pynini.CYCLIC)

    @property
    def state_count(self) -> int:
        return max(1, int(self.fst.num_states()))

    def table(self) -> Table:
        return to_table(self.fst)

    def network(self) -> Network:
        return to_network(self.fst, self.symbols)

    def holding(self, fst: pynini.Fst) -> Machine:
        """A machine with this alphabet and `fst` as it is."""
        return Machine(fst, self.symbols, self.max_states)

    def optimized(self, fst: pynini.Fst) -> Machine:
        """A minimal machine with this alphabet. `fst` is used up."""
        return self.holding(optimize(fst, self.max_states))

    def rebuilt(self, table: Table) -> Machine:
        return self.optimized(from_table(table))

    def check_room(self, states: int) -> None:
        """Call before making a network of a known size."""
        if self.max_states is not None and states > self.max_states:
            raise TooManyStates


def machine_of(network: Network, max_states: int | None = None) -> Machine:
    fst = to_fst(network)
    return Machine(optimize(fst, max_states), network.symbols, max_states)


def words(alternatives: Iterable[Word], max_states: int | None = None) -> Machine:
    """The union of strings of symbol pairs."""
    labels = {symbol: label for label, symbol in enumerate(RESERVED)}
    children: dict[tuple[int, int, int], int] = {}
    ends = []
    for word in alternatives:
        state = 0
        for upper, lower in word:
            arc = (state, labels.setdefault(upper, len(labels)), labels.setdefault(lower, len(labels)))
            state = children.setdefault(arc, len(children) + 1)
        ends.append(state)
    final = np.full(len(children) + 1, np.inf, np.float32)
    final[ends] = 0
    source, uppers, lowers = np.array(list(children), np.int32).reshape(-1, 3).T
    target = np.arange(1, len(final), dtype=np.int32)
    table = Table(0, final, source, uppers, lowers, target, np.zeros(len(target), np.float32))
    return Machine(optimize(from_table(table), max_states), tuple(labels), max_states)


def symbol(name: str) -> Machine:
    return words([[(name, name)]])


def empty_string() -> Machine:
    return words([[]])


def any_symbol() -> Machine:
    return symbol(IDENTITY)


def any_string() -> Machine:
    fst = pynini.Fst()
    state = fst.add_state()
    fst.set_start(state).set_final(state)
    return Machine(fst.add_arc(state, pynini.Arc(IDENTITY_LABEL, IDENTITY_LABEL, 0, state)))
