"""Operators that put one machine, or other symbols, inside another."""

from collections.abc import Sequence

import numpy as np

from lexide.engine.fst.alphabets import forgetting, harmonize, knowing, shared_symbols, table_over
from lexide.engine.fst.convert import Table, from_table
from lexide.engine.fst.machine import FIRST_LABEL, CalculusError, Machine
from lexide.engine.fst.tables import Arcs, arcs_of, assemble, final_states, not_final, select, side_by_side


def ignore(machine: Machine, noise: Machine) -> Machine:
    """The machine's strings, with strings of `noise` anywhere in them."""
    machine, noise = harmonize([machine, noise])
    table = machine.table()
    return _spliced(machine, table, _loops(table, len(table.final)), noise)


def ignore_inside(machine: Machine, noise: Machine) -> Machine:
    """As `ignore`, but never before the first symbol or after the last."""
    machine, noise = harmonize([machine, noise])
    table = machine.table()
    size = len(table.final)
    start, end = size, size + 1
    first = select(table, table.source == table.start)
    final = np.append(not_final(size), [table.final[table.start], 0])
    edged = assemble(start, final, arcs_of(table), (start, *arcs_of(first)[1:]))
    last = select(edged, np.isfinite(table.final[edged.target]))
    ending = (last.source, last.upper, last.lower, end, last.weight + table.final[last.target])
    edged = assemble(start, final, arcs_of(edged), ending)
    return _spliced(machine, edged, _loops(edged, size), noise)


def _loops(table: Table, count: int) -> Table:
    states = np.arange(count)
    return assemble(table.start, table.final, (states, 0, 0, states, 0))


def _spliced(model: Machine, table: Table, gaps: Table, filling: Machine) -> Machine:
    """`table` with a copy of `filling` from the source to the target of each arc of `gaps`."""
    part = filling.table()
    size, ends = len(part.final), final_states(part)
    model.check_room(size * len(gaps.source))
    bases = len(table.final) + size * np.arange(len(gaps.source))[:, None]
    return model.rebuilt(
        assemble(
            table.start,
            np.concatenate([table.final, not_final(size * len(gaps.source))]),
            arcs_of(table),
            (gaps.source, 0, 0, bases[:, 0] + part.start, gaps.weight),
            (bases + part.source, part.upper, part.lower, bases + part.target, part.weight),
            (bases + ends, 0, 0, gaps.target[:, None], part.final[ends]),
        )
    )


def shuffle(first: Machine, second: Machine) -> Machine:
    """Every way to interleave a string of each."""
    first, second = harmonize([first, second])
    one, two = first.table(), second.table()
    width = len(two.final)
    first.check_room(len(one.final) * width)
    rows, columns = width * np.arange(len(one.final))[:, None], np.arange(width)[:, None]
    return first.rebuilt(
        assemble(
            one.start * width + two.start,
            one.final[:, None] + two.final,
            (one.source * width + columns, one.upper, one.lower, one.target * width + columns, one.weight),
            (rows + two.source, two.upper, two.lower, rows + two.target, two.weight),
        )
    )


def substitute_symbols(machine: Machine, old: str, new: Sequence[str]) -> Machine:
    """Puts each of `new` in the place of `old`, on either side of an arc. With none, the arcs go."""
    if old not in machine.symbols[FIRST_LABEL:]:
        return machine
    machine = knowing(machine, new)
    label = machine.symbols.index(old)
    labels = np.array([machine.symbols.index(symbol) for symbol in new], np.int32)[:, None]
    table = machine.table()
    touched = (table.upper == label) | (table.lower == label)
    rows = select(table, touched)
    upper, lower = (np.where(side == label, labels, side) for side in (rows.upper, rows.lower))
    copies = (rows.source, upper, lower, rows.target, rows.weight)
    changed = machine.rebuilt(assemble(table.start, table.final, arcs_of(select(table, ~touched)), copies))
    return changed if old in new else forgetting(changed, {old})


def substitute_machine(machine: Machine, old: str, new: Machine) -> Machine:
    """Puts the strings of `new` in the place of each arc that has `old` on both sides."""
    if old not in machine.symbols[FIRST_LABEL:]:
        return machine
    stays = old in new.symbols
    machine, new = harmonize([machine, new])
    label = machine.symbols.index(old)
    table = machine.table()
    if ((table.upper == label) != (table.lower == label)).any():
        raise CalculusError(
            f"`{old}` is paired with another symbol here, so a whole network cannot take its place."
        )
    touched = table.upper == label
    changed = _spliced(machine, select(table, ~touched), select(table, touched), new)
    return changed if stays else forgetting(changed, {old})


def substitute_pair(machine: Machine, old: tuple[str, str], new: Sequence[tuple[str, str]]) -> Machine:
    """Puts each of `new` on the arcs that have the pair `old`."""
    machine = knowing(machine, [symbol for pair in (old, *new) for symbol in pair])
    label = machine.symbols.index
    table = machine.table()
    touched = (table.upper == label(old[0])) & (table.lower == label(old[1]))
    rows = select(table, touched)
    copies = [(rows.source, label(upper), label(lower), rows.target, rows.weight) for upper, lower in new]
    return machine.rebuilt(assemble(table.start, table.final, arcs_of(select(table, ~touched)), *copies))


def with_bridges(machine: Machine, table: Table, bridges: Sequence[tuple[int, int, Machine]]) -> Machine:
    """`table`, which has the machine's labels, with other machines leading from one state to another."""
    machines = [machine.holding(from_table(table)), *(bridge for _, _, bridge in bridges)]
    symbols = shared_symbols(machines)
    parts = [table_over(one, symbols) for one in machines]
    whole, bases = side_by_side(parts)
    links: list[Arcs] = []
    for (source, target, _), part, base in zip(bridges, parts[1:], bases[1:], strict=True):
        ends = final_states(part)
        links += [([source], 0, 0, base + part.start, 0), (base + ends, 0, 0, target, part.final[ends])]
    final = np.concatenate([table.final, not_final(len(whole.final) - len(table.final))])
    model = Machine(machine.fst, symbols, machine.max_states)
    return model.rebuilt(assemble(table.start, final, arcs_of(whole), *links))
