"""The full build: every stage composed and minimised into one network, which is kept in the cache."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.garbage_collection import collect_and_shrink
from lexide.engine.base.progress import LogLine, Progress, Status, no_progress
from lexide.engine.base.side_by_side import side_by_side
from lexide.engine.base.sources import UNSAVED
from lexide.engine.fst.cascade_composition import LARGE_ARCS, CascadeComposer, for_composing
from lexide.engine.model.cases import Mode
from lexide.engine.project.build_cache import Lookups, OpenProject, build_key
from lexide.engine.project.loading import opened
from lexide.engine.project.own_files import own_files
from lexide.engine.project.project_file import load_project
from lexide.engine.project.reports import BuildReport
from lexide.engine.project.settings import Project
from lexide.engine.project.stored_networks import ComposedTarget, StoredNetworks, store_networks, target_to_compose
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookahead_graph import BuiltNetwork, LookaheadGraph, laid_out
from lexide.engine.runtime.lookup.built import BuiltLookup
from lexide.engine.runtime.lookup.glossed import GlossedLookup
from lexide.engine.runtime.lookup.plain import PlainLookup

_ROOM = 8
"""Targets are built side by side only within this part of the limit on memory, so that one can have the rest."""


def build_project(
    path: Path | str, buffers: Mapping[Path, str] | None = None, progress: Progress = no_progress, target: str = ""
) -> BuildReport:
    """Builds into the cache, unless some text is unsaved. The user's faults never raise."""
    return build_and_keep(load_project(path, buffers, target), buffers, progress)[0]


def build_and_keep(
    project: Project, buffers: Mapping[Path, str] | None, progress: Progress, each_step: bool = False
) -> tuple[BuildReport, OpenProject | None]:
    store = DiskCache()
    compilation = Workspace(store, compiles_once=True).compile_project(project, buffers, progress, with_tests=False)
    log, diagnostics = compilation.report.log, compilation.report.diagnostics
    if compilation.grammar is None:
        return BuildReport(False, log, diagnostics), None
    names = {mode: compilation.grammar.for_mode(mode).target for mode in Mode}
    build = opened(compilation, {})
    networks = StoredNetworks(build, compilation.targets.defaults, {}, own_files(compilation.targets))
    is_saved = UNSAVED not in build.inputs.values()
    targets: dict[str, TargetBuild] = {}
    try:
        for name in dict.fromkeys(names.values()):
            targets[name] = TargetBuild(compilation.grammar.for_target(name), progress, each_step)
        del compilation
        if any(target.is_large for target in targets.values()):
            collect_and_shrink()

        def set_apart(name: str, table: LookaheadGraph) -> LookaheadGraph:
            return store.set_apart(f"side {table.side} of {name} in {key}", table) if is_saved else table

        key = build_key(project)
        jobs = [partial(target.finish, keep=partial(set_apart, name)) for name, target in targets.items()]
        side_by_side(jobs, progress, project.limits.memory_megabytes // _ROOM)
    except GrammarError as fault:
        return BuildReport(False, _joined(log, targets.values()), (*diagnostics, *fault.diagnostics)), None
    log = _joined(log, targets.values())
    build = replace(build, lookups={mode: targets[name].lookups for mode, name in names.items()})
    try:
        if is_saved:
            store.save(key, build)
            composed = {name: target.composed for name, target in targets.items() if target.composed}
            store_networks(project, store, replace(networks, targets=composed))
    except OSError as fault:
        message = f"The build cannot be stored in {store.folder}: {fault.strerror or fault}."
        unstored = error("cache", Span(project.file or project.folder), message)
        return BuildReport(False, log, (*diagnostics, unstored)), build
    return BuildReport(True, log, diagnostics), build


def _joined(log: tuple[LogLine, ...], targets: Iterable["TargetBuild"]) -> tuple[LogLine, ...]:
    return (*log, *(line for target in targets for line in target.log))


class TargetBuild:
    """Takes from a grammar only what its build needs. `finish` shares nothing, so it can run in any thread."""

    lookups: Lookups

    def __init__(self, grammar: Grammar, progress: Progress = no_progress, each_step: bool = False) -> None:
        """Raises `GrammarError` at the limit on states."""
        cascade = for_composing(grammar.cascade, progress)
        self.is_large = cascade.graph.arc_count > LARGE_ARCS
        self.log: list[LogLine] = []
        self.composed: ComposedTarget | None = None  # for export, if the network has an upper side
        self._composer: CascadeComposer | None = None
        if cascade.pivot is None:
            # Parallel rules alone are never intersected: that can take millions of states, and gains nothing.
            self.lookups = PlainLookup(cascade)
            return
        self._composer = CascadeComposer(cascade, for_lookup=True, each_step=each_step)
        self._alphabet, self._limits, self.log = cascade.alphabet, cascade.limits, self._composer.log
        self._glossed = grammar.lookups if cascade.glossed else None
        sides = (LOWER,) if cascade.glossed else (UPPER, LOWER)
        self._input_symbols = {side: cascade.input_symbols(side) for side in sides}
        if not cascade.glossed:
            self.composed = target_to_compose(grammar, cascade)

    def finish(
        self, progress: Progress = no_progress, keep: Callable[[LookaheadGraph], LookaheadGraph] = lambda table: table
    ) -> Lookups:
        """`keep` is given each table as soon as it is made. Raises `GrammarError` at the limit on states."""
        if self._composer is None:
            return self.lookups
        graph = self._composer.composed(progress)
        started = time.perf_counter()
        tables: dict[int, LookaheadGraph] = {}

        def lay_out(sides: Iterable[int], progress: Progress) -> None:
            for side in sides:
                progress(Status("Laying out for lookup"))
                tables[side] = keep(laid_out(graph, side, self._alphabet, self._input_symbols[side]))

        # Two large tables at once would be the build's peak of memory.
        groups = [list(self._input_symbols)] if graph.arc_count > LARGE_ARCS else zip(self._input_symbols)
        side_by_side([partial(lay_out, sides) for sides in groups], progress)
        self.log.append(
            LogLine("Lay out for lookup", time.perf_counter() - started, graph.state_count, graph.arc_count)
        )
        if self.composed:
            self.composed = self.composed.with_graph(graph, is_minimal=self._composer.determinises)
        network, live = BuiltNetwork(dict(sorted(tables.items())), self._limits), self._glossed
        if isinstance(live, GlossedLookup):
            self.lookups = GlossedLookup(live.lexicon, live.rules, live.filters, network, self._limits)
        else:
            self.lookups = BuiltLookup(network)
        return self.lookups
