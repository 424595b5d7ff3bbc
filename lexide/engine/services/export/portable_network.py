"""Arranges the symbols and flags of a composed network so that other tools read it as Lexide does."""

from collections.abc import Collection

from lexide.engine.base.limits import Limits
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.fst.writing.rewriting_kernel import with_two_sided_flags
from lexide.engine.model.symbols import EPSILON, flags_of, is_flag
from lexide.engine.project.stored_networks import ComposedTarget
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.minimization import compact_graph

_MAX_ONE_PASS_STATES = 3_000_000  # one pass is faster, but its result is held unminimised in memory


def network_of_target(composed: ComposedTarget) -> NamedGraph:
    graph = composed.graph if composed.is_minimal else compact_graph(composed.graph)
    return NamedGraph(graph, composed.symbols)


def with_portable_flags(network: NamedGraph, features: Collection[str], limits: Limits) -> NamedGraph | None:
    """Eliminates the flags of the given features, and puts every other flag on both sides of an arc of its own.

    Other tools obey a flag only on the input side. Returns None at the limit on states.
    """
    if features:
        flagless = _eliminate_in_one_pass(network, features, limits) or _eliminate_in_turn(network, features, limits)
        if flagless is None:
            return None
        network = flagless
    two_sided = with_two_sided_flags(network.graph, map(is_flag, network.symbols))
    return network if two_sided is network.graph else NamedGraph(two_sided, network.symbols)


def _eliminate_in_turn(network: NamedGraph, features: Collection[str], limits: Limits) -> NamedGraph | None:
    from lexide.engine.fst.flag_elimination import eliminate_flags  # pynini is slow to load
    from lexide.engine.fst.fst_graphs import graph_to_fst
    from lexide.engine.fst.fst_network import FstNetwork
    from lexide.engine.fst.optimization import TooManyStates

    try:
        flagless = eliminate_flags(FstNetwork(graph_to_fst(network.graph), network.symbols, limits.states), features)
    except TooManyStates:
        return None
    return NamedGraph.of(flagless.to_network())


def _eliminate_in_one_pass(network: NamedGraph, features: Collection[str], limits: Limits) -> NamedGraph | None:
    """Eliminates all features together, where `eliminate_flags` takes one at a time. None if it grows too large."""
    from lexide.engine.runtime.product_kernel import ProductSearch  # most exports are spared what it imports

    flags = {symbol: flag for symbol, flag in flags_of(network.symbols).items() if flag.feature in features}
    obeyed = {label: (flags[name], label) for label, name in enumerate(network.symbols) if name in flags}
    interpreter = FlagInterpreter(len(network.symbols), obeyed)
    search = ProductSearch(interpreter, None, UPPER, True, min(limits.states, _MAX_ONE_PASS_STATES))
    lattice = search.compose(network.graph)
    if not lattice.complete:
        return None
    names = [EPSILON if symbol in flags else symbol for symbol in network.symbols]
    flagless = NamedGraph(lattice, tuple(names)).compacted()
    return NamedGraph(compact_graph(flagless.graph), flagless.symbols)
