"""Opening a project for lookup: from its finished build if that is current, and otherwise live."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, errors_in
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.progress import Progress
from lexide.engine.model.cases import Mode
from lexide.engine.project.build_cache import Lookups, OpenProject, build_key, current_build
from lexide.engine.project.settings import Project
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.lookahead_graph import BuiltNetwork, laid_out
from lexide.engine.runtime.lookup.built import BuiltLookup

if TYPE_CHECKING:
    from lexide.engine.project.workspace import Compilation
    from lexide.engine.runtime.grammar import Grammar


def open_project(
    project: Project, live: bool, progress: Progress, modes: Collection[Mode] = tuple(Mode)
) -> OpenProject:
    """Raises `GrammarError`. A live project answers only in the directions of `modes`."""
    return (None if live else stored_project(project, modes)) or compiled_project(project, live, progress, modes)


def stored_project(project: Project, modes: Collection[Mode]) -> OpenProject | None:
    """The build, or what `compiled_project` has kept, if that is current."""
    if errors_in(project.diagnostics):
        return None
    return current_build(project, DiskCache()) or current_build(project, DiskCache(), _laid_out_key(project, modes))


def compiled_project(project: Project, live: bool, progress: Progress, modes: Collection[Mode]) -> OpenProject:
    """Raises `GrammarError`. Unless `live` is set, a single network is kept in the cache, and so needs no build."""
    compilation = compile_or_raise(project, progress, modes, with_tests=False)
    assert compilation.grammar is not None
    grammars = {mode: compilation.grammar.for_mode(mode) for mode in modes}
    made = {grammar: _bulk_lookups(grammar) for grammar in dict.fromkeys(grammars.values())}
    compiled = opened(compilation, {mode: made[grammar] for mode, grammar in grammars.items()})
    if not live and all(isinstance(lookups, BuiltLookup) for lookups in compiled.lookups.values()):
        with contextlib.suppress(OSError):
            DiskCache().save(_laid_out_key(project, modes), compiled)
    return compiled


def _laid_out_key(project: Project, modes: Collection[Mode]) -> str:
    return f"laid out for {sorted(modes)}: {build_key(project)}"


def _bulk_lookups(grammar: Grammar) -> Lookups:
    """A grammar that is one network has nothing to compose, so it is laid out as a build would be."""
    if len(grammar.stages) != 1 or grammar.lexicon or grammar.cascade.pivot is None:
        return grammar.lookups
    cascade = grammar.cascade
    sides = {
        side: laid_out(cascade.graph, side, cascade.alphabet, cascade.input_symbols(side)) for side in (UPPER, LOWER)
    }
    return BuiltLookup(BuiltNetwork(sides, cascade.limits))


def opened(compilation: Compilation, lookups: Mapping[Mode, Lookups]) -> OpenProject:
    assert compilation.grammar is not None
    report = compilation.report
    return OpenProject(
        lookups,
        report.targets,
        compilation.grammar.comment,
        report.stages[0].tool if report.stages else "",
        report.notices,
        compilation.inputs,
        compilation.probes,
        build_key(compilation.targets.project),
    )


def compile_or_raise(
    project: Project, progress: Progress, modes: Collection[Mode] = tuple(Mode), *, with_tests: bool = True
) -> Compilation:
    """Raises `GrammarError` with all the errors, if there are any."""
    from lexide.engine.project.workspace import Workspace  # not needed when a build is used

    compilation = Workspace().compile_project(project, None, progress, modes, with_tests=with_tests)
    if compilation.grammar is None:
        raise GrammarError(*errors_in(compilation.report.diagnostics))
    return compilation
