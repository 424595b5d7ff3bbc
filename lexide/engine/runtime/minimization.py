"""Epsilon removal, determinisation and minimisation that end on any transducer.

An arc's two labels and its weight count as one symbol. Weights are not pushed, and marks are lost.
"""

from typing import cast

from lexide.engine.runtime.acceptor_kernel import Acceptor, encode
from lexide.engine.runtime.determinize_kernel import NegativeEpsilonCycle, determinize
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.minimize_kernel import minimize

_MAX_STATES = 1 << 30  # states are numbered in 32 bits
# Determinising may add this many states for each old one, and then some more, which lets a small network grow further.
_ADDED_PER_STATE = 3
_ADDED_ANYWAY = 2000


def minimal_graph(graph: Graph, max_states: int | None = None) -> Graph | None:
    """An equivalent graph that is minimal over symbol pairs, or None if determinising passes `max_states`."""
    acceptor = _determinized(encode(graph), _MAX_STATES if max_states is None else max_states)
    return None if acceptor is None else minimize(acceptor, is_deterministic=True)


def compact_graph(graph: Graph | Acceptor) -> Graph:
    """Does as `minimal_graph`, but leaves out determinising if that would multiply the states.

    Lookup needs no determinism, and a few overlapping rules can make it cost exponentially many states.
    """
    acceptor = graph if isinstance(graph, Acceptor) else encode(graph)
    del graph  # frees it, if the caller has kept no reference
    deterministic = _determinized(acceptor, (1 + _ADDED_PER_STATE) * acceptor.state_count + _ADDED_ANYWAY)
    acceptor = deterministic or acceptor
    return minimize(acceptor, is_deterministic=deterministic is not None)


def _determinized(acceptor: Acceptor, max_states: int) -> Acceptor | None:
    max_states = min(max_states, _MAX_STATES)
    try:
        result = determinize(acceptor, max_states, removes_epsilons=True)
    except NegativeEpsilonCycle:
        result = determinize(acceptor, max_states, removes_epsilons=False)
    return cast("Acceptor | None", result)
