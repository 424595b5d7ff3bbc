"""The minimisation of `runtime.minimization`, for OpenFst's transducers."""

from lexide.engine.fst.bare_fst import Fst
from lexide.engine.fst.fst_graphs import fst_to_graph, trimmed_graph_to_fst
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.minimization import compact_graph, minimal_graph


class TooManyStates(Exception):
    """A network has passed the limit that the caller gave."""


def optimize(fst: Fst, max_states: int | None = None) -> Fst:
    """An equivalent network that is minimal over symbol pairs.

    Determinising may add only a tenth of `max_states`. It is the one step that grows exponentially, so it has a
    tighter limit.
    """
    return optimized_graph_to_fst(fst_to_graph(fst), max_states)


def optimized_graph_to_fst(graph: Graph, max_states: int | None) -> Fst:
    """Does as `optimize`, for a network that is not yet OpenFst's."""
    if max_states is not None:
        max_states = min(max_states, graph.state_count + max_states // 10)
    minimal = minimal_graph(graph, max_states)
    if minimal is None:
        raise TooManyStates
    return trimmed_graph_to_fst(minimal)


def optimize_bounded(fst: Fst) -> Fst:
    """Does as `optimize`, but leaves out determinising if that would multiply the states."""
    return trimmed_graph_to_fst(compact_graph(fst_to_graph(fst)))
