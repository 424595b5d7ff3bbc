"""Conversion between the model's networks and the kernels' graphs."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from lexide.engine.model.network import Network
from lexide.engine.model.symbols import IDENTITY_LABEL, UNKNOWN_LABEL
from lexide.engine.runtime.graph_kernel import Graph

ARC = np.dtype([("upper", "i4"), ("lower", "i4"), ("target", "i4"), ("mark", "i4"), ("weight", "f4")])
"""The `Arc` of structs.pxd."""
GraphArrays = tuple[NDArray[np.int32], NDArray[np.void], NDArray[np.float32]]


def graph_of(network: Network, labels: Mapping[str, int] | None = None) -> Graph:
    """Returns the network as a graph. If `labels` is given, it renumbers the symbols."""
    arcs = np.zeros(network.arc_count, ARC)
    if labels is None:
        arcs["upper"], arcs["lower"] = network.upper, network.lower
    else:
        renumbered = np.array([labels[symbol] for symbol in network.symbols], np.int32)
        arcs["upper"], arcs["lower"] = renumbered[network.upper], renumbered[network.lower]
    arcs["target"], arcs["weight"] = network.target, network.weight
    return graph_from_arrays(network.start, network.offsets, arcs, network.final)


def graph_from_arrays(
    start: int, first: NDArray[np.int32], arcs: NDArray[np.void], final: NDArray[np.float32]
) -> Graph:
    offsets, weights = np.ascontiguousarray(first, np.int32), np.ascontiguousarray(final, np.float32)
    return Graph.over(start, offsets, arcs.view(np.uint8), weights)


def arrays_of(graph: Graph) -> GraphArrays:
    """Returns copies of the offsets, the arcs and the final weights."""
    return _arrays(*graph.dump())


def _arrays(first: bytes | memoryview, arcs: bytes | memoryview, final: bytes | memoryview) -> GraphArrays:
    return np.frombuffer(first, np.int32), np.frombuffer(arcs, ARC), np.frombuffer(final, np.float32)


def network_of_graph(graph: Graph, symbols: Sequence[str]) -> Network:
    """Returns the graph as a network, which has no marks."""
    first, arcs, final = _arrays(*graph.views())
    upper, lower, target, weight = (arcs[name].copy() for name in ("upper", "lower", "target", "weight"))
    return Network(tuple(symbols), graph.start, first.copy(), upper, lower, target, weight, final.copy())


def expand_unknowns(graph: Graph, new_labels: Sequence[int], flags: Sequence[int] = ()) -> Graph:
    """Returns the graph with arcs added for labels that its IDENTITY and UNKNOWN arcs have so far stood for.

    `flags` are such labels too, but only IDENTITY stands for them: they are never inserted or replaced.
    """
    first, arcs, final = arrays_of(graph)
    upper, lower = arcs["upper"], arcs["lower"]
    new = np.array(new_labels, np.int32)
    passed = np.array([*new_labels, *flags], np.int32)
    unknown_or_new = np.array([UNKNOWN_LABEL, *new_labels], np.int32)
    cases = [  # which arcs are copied, and the upper and lower labels of the copies; None keeps an arc's own
        (upper == IDENTITY_LABEL, passed, passed),
        ((upper == UNKNOWN_LABEL) & (lower != UNKNOWN_LABEL), new, None),
        ((upper != UNKNOWN_LABEL) & (lower == UNKNOWN_LABEL), None, new),
    ]
    if (both := (upper == UNKNOWN_LABEL) & (lower == UNKNOWN_LABEL)).any():
        uppers, lowers = np.nonzero(~np.eye(len(unknown_or_new), dtype=bool))
        cases.append((both, unknown_or_new[uppers], unknown_or_new[lowers]))
    sources = np.repeat(np.arange(graph.state_count, dtype=np.int32), np.diff(first))
    all_arcs, all_sources = [arcs], [sources]
    for chosen, new_upper, new_lower in cases:
        count = max(len(labels) for labels in (new_upper, new_lower) if labels is not None)
        copies = np.repeat(arcs[chosen], count)
        for side, labels in (("upper", new_upper), ("lower", new_lower)):
            if labels is not None:
                copies[side] = np.tile(labels, np.count_nonzero(chosen))
        all_arcs.append(copies)
        all_sources.append(np.repeat(sources[chosen], count))
    sources = np.concatenate(all_sources)
    order = np.argsort(sources, kind="stable")
    offsets = np.searchsorted(sources[order], np.arange(graph.state_count + 1)).astype(np.int32)
    return graph_from_arrays(graph.start, offsets, np.concatenate(all_arcs)[order], final)
