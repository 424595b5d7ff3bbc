"""A cascade that only gives answers, and is quick to load from the disk cache."""

import pickle
from dataclasses import replace
from typing import Any

from lexide.engine.model.rules import ParallelRules
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes


class StoredCascade:
    """Is unpickled as a `Cascade` with the same answers, but with no stages and no marks. Needs protocol 5."""

    def __init__(self, cascade: Cascade) -> None:
        links = tuple([replace(link, body=_stored(link.body)) for link in side] for side in cascade.links)
        self._state: dict[str, object] = vars(cascade) | {
            "stages": (),
            "graph": _stored(merge_suffixes(cascade.graph)),
            "lexicon_graph": None,
            "links": links,
            "outer_labels": cascade.outer_labels,  # the merged graph has lost those of dead ends
            "composed_sides": {side: graph and _stored(graph) for side, graph in cascade.composed_sides.items()},
            "_searches": {},
        }

    def __reduce__(self) -> tuple[object, ...]:
        return _blank_cascade, (), self._state


class _StoredGraph:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def __reduce__(self) -> tuple[object, ...]:
        return _graph_over, (self._graph.start, *map(pickle.PickleBuffer, self._graph.views()))


def _stored(body: ParallelRules | Graph) -> Any:
    """Rules leave behind what only their front end needs, so that loading them does not import it."""
    if isinstance(body, ParallelRules):
        return ParallelRules(body.name, body.span, body.alphabet, body.pairs, body.rules, body.boundary, body.null)
    return _StoredGraph(body)


def _blank_cascade() -> Cascade:
    return object.__new__(Cascade)


def _graph_over(start: int, *buffers: memoryview) -> Graph:
    return Graph.over(start, *buffers)
