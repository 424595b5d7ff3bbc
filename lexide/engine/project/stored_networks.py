"""The composed networks that a build leaves in the cache beside its lookup tables, so that export need not compose."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from lexide.engine.base.disk_cache import Buffers, DiskCache
from lexide.engine.base.limits import Limits
from lexide.engine.frontend.output_files import ProtectedFiles
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.model.targets import TargetNames
from lexide.engine.project.build_cache import OpenProject, build_key, is_current
from lexide.engine.project.settings import Project
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.graph_kernel import Graph

if TYPE_CHECKING:
    from lexide.engine.runtime.cascade import Cascade
    from lexide.engine.runtime.grammar import Grammar


@dataclass(frozen=True, slots=True)
class ComposedTarget:
    """A target as one network, with all else that export asks of its grammar."""

    symbols: tuple[str, ...]  # by label
    input_symbols: Mapping[int, tuple[str, ...]]  # by side, as `Cascade.input_symbols` gives them
    is_glossed: bool
    filters: tuple[str, ...]  # the names of the stages that no network can hold
    limits: Limits
    start: int = 0
    buffers: Sequence[bytes | memoryview] = ()  # those of `Graph.over`
    is_minimal: bool = False

    @property
    def graph(self) -> Graph:
        return Graph.over(self.start, *self.buffers)

    def with_graph(self, graph: Graph, *, is_minimal: bool) -> ComposedTarget:
        """Takes over the graph, whose labels it changes to those that are exported."""
        symbols = NamedGraph(graph, self.symbols).compacted().symbols
        return replace(self, symbols=symbols, start=graph.start, buffers=Buffers(graph.views()), is_minimal=is_minimal)


def target_to_compose(grammar: Grammar, cascade: Cascade) -> ComposedTarget:
    """All but the graph, which is to be the composition of `cascade`. That stands for the grammar's own."""
    cutting = grammar.cascade
    return ComposedTarget(
        cascade.alphabet.names,
        {side: cutting.input_symbols(side) for side in (UPPER, LOWER)},
        cutting.glossed is not None,
        tuple(stage.name for stage in grammar.filters),
        grammar.limits,
    )


@dataclass(frozen=True, slots=True)
class StoredNetworks:
    build: OpenProject  # without its lookups
    names: TargetNames  # with the project's own defaults
    targets: Mapping[str, ComposedTarget]
    own_files: ProtectedFiles  # as far as these targets read them


def store_networks(project: Project, store: DiskCache, networks: StoredNetworks) -> None:
    """Raises OSError."""
    store.save(_key(project), networks)


def current_networks(project: Project, store: DiskCache) -> StoredNetworks | None:
    """Those of a build of the chosen target, or else of the default ones, if it is of the files as they are now."""
    for target in dict.fromkeys((project.target, "")):
        built = replace(project, target=target)
        stored = store.load(_key(built))
        if isinstance(stored, StoredNetworks) and is_current(stored.build, built):
            return stored
    return None


def _key(project: Project) -> str:
    return f"networks of {build_key(project)}"
