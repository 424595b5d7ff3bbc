"""Giving machines one alphabet.

IDENTITY and UNKNOWN stand for the symbols that a machine does not know. When it learns a symbol, each arc
with one of those labels needs a copy for it (Beesley and Karttunen, Finite State Morphology, chapter 2).
"""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from lexide.engine.fst.convert import Table, from_table
from lexide.engine.fst.machine import BOUNDARY, IDENTITY_LABEL, UNKNOWN_LABEL, Labels, Machine
from lexide.engine.fst.tables import Arcs, arcs_of, assemble, select


def shared_symbols(machines: Iterable[Machine]) -> tuple[str, ...]:
    """The largest machine's symbols come first, so that it keeps its labels."""
    ordered = sorted(machines, key=lambda machine: -machine.state_count)
    return tuple(dict.fromkeys(symbol for machine in ordered for symbol in machine.symbols))


def shared_limit(machines: Iterable[Machine]) -> int | None:
    return next((machine.max_states for machine in machines if machine.max_states is not None), None)


def harmonize(machines: Sequence[Machine], unmatched: Collection[str] = ()) -> list[Machine]:
    """The same relations over one alphabet. No arc is added for the symbols in `unmatched`."""
    symbols, limit = shared_symbols(machines), shared_limit(machines)
    return [
        Machine(machine.fst, symbols, limit)
        if _keeps_its_arcs(machine, symbols)
        else Machine(from_table(table_over(machine, symbols, unmatched)), symbols, limit)
        for machine in machines
    ]


def knowing(machine: Machine, symbols: Iterable[str]) -> Machine:
    """The same relation, with these symbols in its alphabet."""
    wider = tuple(dict.fromkeys([*machine.symbols, *symbols]))
    if _keeps_its_arcs(machine, wider):
        return Machine(machine.fst, wider, machine.max_states)
    return Machine(from_table(table_over(machine, wider)), wider, machine.max_states)


def reserving(machine: Machine, symbols: Iterable[str]) -> Machine:
    """The machine with more symbols, which its `?` does not match."""
    return Machine(machine.fst, tuple(dict.fromkeys([*machine.symbols, *symbols])), machine.max_states)


def forgetting(machine: Machine, symbols: Collection[str]) -> Machine:
    """The machine without these symbols and their arcs. Its `?` then matches them."""
    kept = np.array([symbol not in symbols for symbol in machine.symbols])
    if kept.all():
        return machine
    labels = (np.cumsum(kept) - 1).astype(np.int32)
    table = machine.table()
    table = select(table, kept[table.upper] & kept[table.lower])
    fst = from_table(table._replace(upper=labels[table.upper], lower=labels[table.lower]))
    remaining = tuple(symbol for symbol in machine.symbols if symbol not in symbols)
    return Machine(fst.connect(), remaining, machine.max_states)


def table_over(machine: Machine, symbols: Sequence[str], unmatched: Collection[str] = ()) -> Table:
    """The machine's arcs, labelled by `symbols`, which must include its own."""
    label_of = {symbol: label for label, symbol in enumerate(symbols)}
    labels = np.array([label_of.pop(symbol) for symbol in machine.symbols], np.int32)
    table = machine.table()
    table = table._replace(upper=labels[table.upper], lower=labels[table.lower])
    new = [label for symbol, label in label_of.items() if symbol != BOUNDARY and symbol not in unmatched]
    copies = _copies_for(table, np.array(new, np.int32)) if new else []
    return assemble(table.start, table.final, arcs_of(table), *copies) if copies else table


def _keeps_its_arcs(machine: Machine, symbols: tuple[str, ...]) -> bool:
    count = len(machine.symbols)
    return symbols[:count] == machine.symbols and (count == len(symbols) or not machine.open_labels)


def _copies_for(table: Table, new: Labels) -> list[Arcs]:
    copies: list[Arcs] = []

    def copy(rows: Table, upper: Labels | None, lower: Labels | None) -> None:
        upper = rows.upper[:, None] if upper is None else upper
        lower = rows.lower[:, None] if lower is None else lower
        copies.append((rows.source[:, None], upper, lower, rows.target[:, None], rows.weight[:, None]))

    if (same := table.upper == IDENTITY_LABEL).any():
        copy(select(table, same), new, new)
    if (above := table.upper == UNKNOWN_LABEL).any():
        copy(select(table, above), new, None)
    if (below := table.lower == UNKNOWN_LABEL).any():
        copy(select(table, below), None, new)
    if (both := above & below).any():
        first, second = np.nonzero(~np.eye(len(new), dtype=bool))
        copy(select(table, both), new[first], new[second])
    return copies
