"""Arranges the symbols and flags of a composed network so that other tools read it as Lexide does."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lexide.engine.base.limits import Limits
from lexide.engine.fst.arc_tables import network_to_table, table_to_network
from lexide.engine.fst.flag_arcs import with_two_sided_flags
from lexide.engine.fst.io.common import has_wildcard_arcs, labels_in
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import EPSILON, RESERVED, flags_of, is_flag
from lexide.engine.project.stored_networks import ComposedTarget
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_conversion import graph_of, network_of_graph
from lexide.engine.runtime.minimization import compact_graph
from lexide.engine.runtime.product_kernel import ProductSearch

_MAX_ONE_PASS_STATES = 3_000_000  # one pass is faster, but its result is held unminimised in memory


def network_of_target(composed: ComposedTarget) -> Network:
    graph = composed.graph if composed.is_minimal else compact_graph(composed.graph)
    return _with_compact_symbols(network_of_graph(graph, composed.symbols))


def _with_compact_symbols(network: Network) -> Network:
    """Gives each symbol one label. A symbol on no arc is kept only if `?` could otherwise match it."""
    names = network.symbols
    used = sorted({*labels_in(network.upper), *labels_in(network.lower)})
    unused = (name for name in names if not is_flag(name)) if has_wildcard_arcs(network) else ()
    symbols = tuple(dict.fromkeys([*RESERVED, *(names[label] for label in used), *unused]))
    labels = {symbol: label for label, symbol in enumerate(symbols)}
    new_labels = np.array([labels.get(name, 0) for name in names], np.int32)
    return replace(network, symbols=symbols, upper=new_labels.take(network.upper), lower=new_labels.take(network.lower))


def with_portable_flags(network: Network, features: Collection[str], limits: Limits) -> Network | None:
    """Eliminates the flags of the given features, and puts every other flag on both sides of an arc of its own.

    Other tools obey a flag only on the input side. Returns None at the limit on states.
    """
    if features:
        flagless = _eliminate_in_one_pass(network, features, limits) or _eliminate_in_turn(network, features, limits)
        if flagless is None:
            return None
        network = flagless
    table = network_to_table(network)
    two_sided = with_two_sided_flags(table, network.symbols)
    return network if two_sided is table else table_to_network(two_sided, network.symbols)


def _eliminate_in_turn(network: Network, features: Collection[str], limits: Limits) -> Network | None:
    from lexide.engine.fst.conversion import network_to_fst  # pynini is slow to load
    from lexide.engine.fst.flag_elimination import eliminate_flags
    from lexide.engine.fst.fst_network import FstNetwork
    from lexide.engine.fst.optimization import TooManyStates

    try:
        return eliminate_flags(
            FstNetwork(network_to_fst(network), network.symbols, limits.states), features
        ).to_network()
    except TooManyStates:
        return None


def _eliminate_in_one_pass(network: Network, features: Collection[str], limits: Limits) -> Network | None:
    """Eliminates all features together, where `eliminate_flags` takes one at a time. None if it grows too large."""
    flags = {symbol: flag for symbol, flag in flags_of(network.symbols).items() if flag.feature in features}
    obeyed = {label: (flags[name], label) for label, name in enumerate(network.symbols) if name in flags}
    interpreter = FlagInterpreter(len(network.symbols), obeyed)
    search = ProductSearch(interpreter, None, UPPER, True, min(limits.states, _MAX_ONE_PASS_STATES))
    lattice = search.compose(graph_of(network))
    if not lattice.complete:
        return None
    names = [EPSILON if symbol in flags else symbol for symbol in network.symbols]
    flagless = _with_compact_symbols(network_of_graph(lattice, names))
    return network_of_graph(compact_graph(graph_of(flagless)), flagless.symbols)
