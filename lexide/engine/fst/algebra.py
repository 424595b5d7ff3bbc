"""The basic operators. Each takes minimal machines and gives one."""

from collections.abc import Sequence

import numpy as np
import pynini

from lexide.engine.fst.alphabets import harmonize, shared_limit, shared_symbols, table_over
from lexide.engine.fst.convert import Table, from_table
from lexide.engine.fst.machine import (
    IDENTITY_LABEL,
    UNKNOWN_LABEL,
    CalculusError,
    Machine,
    any_string,
    any_symbol,
    empty_string,
)
from lexide.engine.fst.tables import arcs_of, assemble, final_states, not_final, side_by_side


def union(*machines: Machine) -> Machine:
    if len(machines) == 1:
        return machines[0]
    model, tables = _tables(machines)
    table, bases = side_by_side(tables)
    starts = bases + [part.start for part in tables]
    start = len(table.final)
    final = np.append(table.final, np.inf)
    return model.rebuilt(assemble(start, final, arcs_of(table), (start, 0, 0, starts, 0)))


def concatenate(*machines: Machine) -> Machine:
    model, tables = _tables(machines)
    table, bases = side_by_side(tables)
    starts = bases + [part.start for part in tables]
    ends = final_states(table)
    ends = ends[ends < bases[-1]]
    links = (ends, 0, 0, starts[np.searchsorted(bases, ends, "right")], table.final[ends])
    final = np.concatenate([not_final(int(bases[-1])), tables[-1].final])
    return model.rebuilt(assemble(table.start, final, arcs_of(table), links))


def _tables(machines: Sequence[Machine]) -> tuple[Machine, list[Table]]:
    symbols = shared_symbols(machines)
    model = Machine(pynini.Fst(), symbols, shared_limit(machines))
    return model, [table_over(machine, symbols) for machine in machines]


def plus(machine: Machine) -> Machine:
    return machine.optimized(machine.fst.copy().closure(1))


def star(machine: Machine) -> Machine:
    if machine.is_empty:
        return optional(machine)
    return machine.optimized(machine.fst.copy().closure())


def optional(machine: Machine) -> Machine:
    return union(machine, empty_string())


def repeat(machine: Machine, least: int, most: int | None) -> Machine:
    """From `least` to `most` copies in a row, or to any number if `most` is None."""
    if most is None:
        return concatenate(repeat(machine, least, least), star(machine))
    if most < least:
        return machine.holding(pynini.Fst())
    if most == 0:
        return machine.holding(empty_string().fst)
    table = machine.table()
    size, ends = len(table.final), final_states(table)
    machine.check_room(size * most)
    bases = size * np.arange(most)[:, None]
    final = np.tile(table.final, (most, 1))
    final[: max(0, least - 1)] = np.inf
    copies = (bases + table.source, table.upper, table.lower, bases + table.target, table.weight)
    links = (bases[:-1] + ends, 0, 0, bases[1:] + table.start, table.final[ends])
    repeated = machine.rebuilt(assemble(table.start, final, copies, links))
    return repeated if least else optional(repeated)


def invert(machine: Machine) -> Machine:
    return machine.holding(machine.fst.copy().invert())


def reverse(machine: Machine) -> Machine:
    return machine.optimized(pynini.reverse(machine.fst))


def upper_side(machine: Machine) -> Machine:
    if machine.is_language:
        return machine
    table = machine.table()
    labels = np.where(table.upper == UNKNOWN_LABEL, IDENTITY_LABEL, table.upper)
    return machine.rebuilt(table._replace(upper=labels, lower=labels))


def lower_side(machine: Machine) -> Machine:
    return upper_side(invert(machine))


def weighted(machine: Machine, weight: float) -> Machine:
    """The machine with `weight` added to every path."""
    table = machine.table()
    return machine.holding(from_table(table._replace(final=table.final + np.float32(weight))).connect())


def unweighted(machine: Machine) -> Machine:
    if machine.fst.properties(pynini.UNWEIGHTED, True) == pynini.UNWEIGHTED:
        return machine
    return machine.optimized(pynini.arcmap(machine.fst, map_type="rmweight"))


def intersect(first: Machine, second: Machine) -> Machine:
    """The strings of pairs that are in both: `a:0 0:b` and `a:b` have none in common."""
    model, mapper, left, right = _encoded(first, second)
    return model.optimized(pynini.compose(left, right).decode(mapper))


def subtract(first: Machine, second: Machine) -> Machine:
    """The strings of pairs that are in the first only."""
    model, mapper, left, right = _encoded(first, unweighted(second))
    if second.is_empty:
        return model
    return model.optimized(pynini.difference(left, right).decode(mapper))


def _encoded(first: Machine, second: Machine) -> tuple[Machine, pynini.EncodeMapper, pynini.Fst, pynini.Fst]:
    first, second = harmonize([first, second])
    mapper = pynini.EncodeMapper("standard", encode_labels=True)
    return first, mapper, first.fst.copy().encode(mapper), second.fst.copy().encode(mapper).arcsort()


def complement(machine: Machine) -> Machine:
    return subtract(any_string(), require_language(machine, "The operand of `~`"))


def term_complement(machine: Machine) -> Machine:
    """The single symbols that are not in the language."""
    return subtract(any_symbol(), machine)


def require_language(machine: Machine, role: str) -> Machine:
    if not machine.is_language:
        raise CalculusError(
            f"{role} must be a set of strings, but this maps strings to other strings. "
            "Take one side of it with `.u` or `.l`."
        )
    return machine


def accepts_empty_string(machine: Machine) -> bool:
    return not machine.is_empty and bool(np.isfinite(float(machine.fst.final(machine.fst.start()))))


def without_empty_string(machine: Machine) -> Machine:
    return subtract(machine, empty_string()) if accepts_empty_string(machine) else machine
