"""Composition and cross product: the two operators that must work out what unknown symbols become."""

import numpy as np
import pynini

from lexide.engine.fst.algebra import lower_side, upper_side
from lexide.engine.fst.alphabets import harmonize
from lexide.engine.fst.convert import Table, from_table, to_table
from lexide.engine.fst.machine import IDENTITY_LABEL, UNKNOWN_LABEL, Labels, Machine
from lexide.engine.fst.tables import arcs_of, assemble, final_states, not_final, number_pairs, select
from lexide.engine.model.symbols import is_flag


def compose(first: Machine, second: Machine) -> Machine:
    """Flag diacritics are symbols like any other here."""
    has_unknown = UNKNOWN_LABEL in first.open_labels | second.open_labels
    first, second = harmonize([first, second])
    if has_unknown:
        return first.rebuilt(_compose_tables(first.table(), second.table(), len(first.symbols)))
    return first.optimized(_product(first.fst.copy(), second.fst.copy()))


def compose_past_flags(first: Machine, second: Machine) -> Machine:
    """Neither machine sees the flags on the other's inner side, and they survive: `flag-is-epsilon`.

    An arc with such a flag gets an empty inner side, and its outer label is a code for the whole arc.
    """
    flags = {symbol for symbol in (*first.symbols, *second.symbols) if is_flag(symbol)}
    if not flags:
        return compose(first, second)
    first, second = harmonize([first, second], unmatched=flags)
    is_flag_label = np.array([symbol in flags for symbol in first.symbols])
    base = len(first.symbols) + 1
    above, below = first.table(), second.table()
    above_codes, above_upper, above_lower = number_pairs(above)
    below_codes, below_upper, below_lower = number_pairs(below)
    hidden = is_flag_label[above.lower]
    above = above._replace(
        upper=np.where(hidden, base + above_codes, above.upper), lower=np.where(hidden, 0, above.lower)
    )
    hidden = is_flag_label[below.upper]
    below = below._replace(
        upper=np.where(hidden, 0, below.upper), lower=np.where(hidden, base + below_codes, below.lower)
    )
    table = _compose_tables(above, below, len(first.symbols))
    from_above, from_below = table.upper >= base, table.lower >= base
    for rows, codes, upper, lower in (
        (from_above, table.upper[from_above] - base, above_upper, above_lower),
        (from_below, table.lower[from_below] - base, below_upper, below_lower),
    ):
        table.upper[rows], table.lower[rows] = upper[codes], lower[codes]
    return first.rebuilt(table)


def _product(first: pynini.Fst, second: pynini.Fst) -> pynini.Fst:
    """The sequence filter never joins a deletion of one side with an insertion of the other in one arc."""
    return pynini.compose(first.arcsort("olabel"), second.arcsort("ilabel"), compose_filter="sequence")


def _compose_tables(above: Table, below: Table, changed: int) -> Table:
    """On the inner side IDENTITY and UNKNOWN match each other. The outer side keeps which it was.

    `changed` is a free label, for the outer side of an arc from one unknown symbol to another.
    """

    def inner(labels: Labels) -> Labels:
        return np.where(labels == UNKNOWN_LABEL, IDENTITY_LABEL, labels)

    def outer(labels: Labels, other: Labels) -> Labels:
        return np.where((labels == UNKNOWN_LABEL) & (other == UNKNOWN_LABEL), changed, labels)

    above = above._replace(upper=outer(above.upper, above.lower), lower=inner(above.lower))
    below = below._replace(upper=inner(below.upper), lower=outer(below.lower, below.upper))
    table = to_table(_product(from_table(above), from_table(below)))
    same = (table.upper == IDENTITY_LABEL) & (table.lower == IDENTITY_LABEL)
    unrelated = (table.upper == table.lower) & ((table.upper == changed) | (table.upper == UNKNOWN_LABEL))

    def settled(labels: Labels) -> Labels:
        return np.where(~same & ((labels == IDENTITY_LABEL) | (labels == changed)), UNKNOWN_LABEL, labels)

    table = table._replace(upper=settled(table.upper), lower=settled(table.lower))
    return _with_identities(table, select(table, unrelated))


def _with_identities(table: Table, unrelated: Table) -> Table:
    """Two unknown symbols that have nothing to do with each other may also be the same one."""
    same = (unrelated.source, IDENTITY_LABEL, IDENTITY_LABEL, unrelated.target, unrelated.weight)
    return assemble(table.start, table.final, arcs_of(table), same)


def cross(first: Machine, second: Machine) -> Machine:
    """Every string of one over every string of the other, paired off from the left."""
    first, second = harmonize([upper_side(first), lower_side(second)])
    table = to_table(_product(_padded(first.table()), _padded(second.table()).invert()))
    unrelated = (table.upper == UNKNOWN_LABEL) & (table.lower == UNKNOWN_LABEL)
    return first.rebuilt(_with_identities(table, select(table, unrelated)))


def _padded(language: Table) -> pynini.Fst:
    """Maps each string to one tick for each symbol, and then any number of ticks more."""
    tick, tail, ends = 1, len(language.final), final_states(language)
    upper = np.where(language.upper == IDENTITY_LABEL, UNKNOWN_LABEL, language.upper)
    return from_table(
        assemble(
            language.start,
            np.append(not_final(tail), 0),
            (language.source, upper, tick, language.target, language.weight),
            (ends, 0, 0, tail, language.final[ends]),
            ([tail], 0, tick, tail, 0),
        )
    )
