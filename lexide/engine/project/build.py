"""The full build: every stage composed and minimised into one network, which is kept in the cache."""

import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.garbage_collection import collect_and_shrink
from lexide.engine.base.progress import LogLine, Progress, Status, no_progress
from lexide.engine.base.sources import UNSAVED
from lexide.engine.fst.cascade_composition import CascadeComposer, for_composing
from lexide.engine.model.cases import Mode
from lexide.engine.project.build_cache import OpenProject, build_key
from lexide.engine.project.loading import opened
from lexide.engine.project.own_files import own_files
from lexide.engine.project.project_file import load_project
from lexide.engine.project.reports import BuildReport
from lexide.engine.project.settings import Project
from lexide.engine.project.stored_networks import ComposedTarget, StoredNetworks, composed_target, store_networks
from lexide.engine.project.workspace import Workspace
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.runtime.lookahead_graph import laid_out
from lexide.engine.runtime.lookup.built import BuiltLookup
from lexide.engine.runtime.lookup.glossed import GlossedLookup
from lexide.engine.runtime.lookup.plain import PlainLookup


def build_project(
    path: Path | str, buffers: Mapping[Path, str] | None = None, progress: Progress = no_progress, target: str = ""
) -> BuildReport:
    """Builds into the cache, unless some text is unsaved. The user's faults never raise."""
    return build_and_keep(load_project(path, buffers, target), buffers, progress)[0]


def build_and_keep(
    project: Project, buffers: Mapping[Path, str] | None, progress: Progress, each_step: bool = False
) -> tuple[BuildReport, OpenProject | None]:
    store = DiskCache()
    workspace = Workspace(store)
    compilation = workspace.compile_project(project, buffers, progress, with_tests=False)
    workspace.forget()
    collect_and_shrink()
    log, diagnostics = list(compilation.report.log), list(compilation.report.diagnostics)
    build = None
    where = Span(project.file or project.folder)
    composed: dict[str, ComposedTarget] = {}
    lookups_of = partial(built_lookups, progress=progress, log=log, each_step=each_step, composed=composed)
    try:
        if compilation.grammar:
            build = opened(compilation, tuple(Mode), lookups_of)
    except GrammarError as fault:
        diagnostics += fault.diagnostics
    ok = build is not None
    if build and UNSAVED not in build.inputs.values():
        try:
            store.save(build_key(project), build)
            targets = compilation.targets
            store_networks(project, store, StoredNetworks(build, targets.defaults, composed, own_files(targets)))
        except OSError as fault:
            message = f"The build cannot be stored in {store.folder}: {fault.strerror or fault}."
            diagnostics.append(error("cache", where, message))
            ok = False
    return BuildReport(ok, tuple(log), tuple(diagnostics)), build


def built_lookups(
    grammar: Grammar,
    progress: Progress,
    log: list[LogLine],
    each_step: bool = False,
    composed: dict[str, ComposedTarget] | None = None,
) -> PlainLookup | GlossedLookup:
    """Adds to `composed` a network that can be exported. Raises `GrammarError` at the limit on states."""
    cascade, live = for_composing(grammar.cascade, progress), grammar.lookups
    if cascade.pivot is None:
        # Parallel rules alone are never intersected: that can take millions of states, and gains nothing.
        return PlainLookup(cascade)
    composer = CascadeComposer(cascade, progress, log, each_step)
    graph = composer.for_lookup()
    if composed is not None and not cascade.glossed:
        composed[grammar.target] = composed_target(grammar, cascade, graph, is_minimal=composer.determinises)
    progress(Status("Laying out for lookup"))
    started = time.perf_counter()
    sides = (LOWER,) if isinstance(live, GlossedLookup) else (UPPER, LOWER)
    network = laid_out(graph, cascade, sides)
    log.append(LogLine("Lay out for lookup", time.perf_counter() - started, graph.state_count, graph.arc_count))
    if isinstance(live, GlossedLookup):
        return GlossedLookup(live.lexicon, live.rules, live.filters, network, grammar.limits)
    return BuiltLookup(network)
