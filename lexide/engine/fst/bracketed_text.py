"""Steps that leave alone what has been substituted for a symbol, so that the substitution can be made before them.

The substituted text stands between two brackets. A step takes all of that for the symbol, and copies it.
"""

from typing import NamedTuple

import numpy as np

from lexide.engine.fst import arc_tables
from lexide.engine.model.network import Arc, Network, network_of
from lexide.engine.model.symbols import EPSILON, FIRST_ORDINARY_LABEL, IDENTITY, IDENTITY_LABEL, UNKNOWN_LABEL, is_flag


class Brackets(NamedTuple):
    symbol: str
    opening: str
    closing: str


def only_copies(network: Network, symbol: str) -> bool:
    """Whether the symbol always stands over itself. Any arc between unknown symbols counts against that."""
    changed = network.upper != network.lower
    labels = {*network.upper[changed].tolist(), *network.lower[changed].tolist()}
    return UNKNOWN_LABEL not in network.upper and not any(
        label == UNKNOWN_LABEL or network.symbols[label] == symbol for label in labels
    )


def copying_bracketed_text(network: Network, brackets: Brackets) -> Network:
    """The network, in which bracketed text can stand wherever the symbol can. It must `only_copies` that."""
    table, symbols = arc_tables.network_to_table(network), network.symbols
    label = symbols.index(brackets.symbol) if brackets.symbol in symbols else IDENTITY_LABEL
    arcs = arc_tables.select_arcs(table, table.upper == label)
    targets, numbers = np.unique(arcs.target, return_inverse=True)
    inside = len(table.final) + np.arange(len(targets))
    opening, closing = len(symbols), len(symbols) + 1
    ordinary = (at for at in range(FIRST_ORDINARY_LABEL, len(symbols)) if not is_flag(symbols[at]))
    copied = np.array([IDENTITY_LABEL, *ordinary])
    extended = arc_tables.assemble_table(
        table.start,
        np.concatenate([table.final, arc_tables.non_final_weights(len(targets))]),
        arc_tables.arc_columns(table),
        (arcs.source, opening, opening, inside[numbers], arcs.weight),
        (inside[:, None], copied, copied, inside[:, None], 0),
        (inside, closing, closing, targets, 0),
    )
    return arc_tables.table_to_network(extended, (*symbols, brackets.opening, brackets.closing))


def bracket_remover(brackets: Brackets) -> Network:
    removals = (Arc(0, bracket, EPSILON, 0) for bracket in (brackets.opening, brackets.closing))
    return network_of([Arc(0, IDENTITY, IDENTITY, 0), *removals], {0: 0})
