"""Exports a project: takes the network of its build, or compiles and composes it, and then encodes and writes that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, errors_in, quote
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.base.sources import absolute
from lexide.engine.frontend.output_files import ProtectedFiles, check_output, write_output
from lexide.engine.model.targets import TargetNames
from lexide.engine.project.project_file import load_project
from lexide.engine.project.settings import Project
from lexide.engine.project.stored_networks import ComposedTarget, StoredNetworks, current_networks
from lexide.engine.services.export.options import ExportReport, ExportRequest, UpperSide, format_for_path

if TYPE_CHECKING:
    from lexide.engine.runtime.graph_kernel import Graph


class _Exported(NamedTuple):
    target: str
    composed: ComposedTarget
    names: TargetNames
    notices: tuple[Diagnostic, ...]
    protected: ProtectedFiles


def export_project(
    project: Path, request: ExportRequest, buffers: Mapping[Path, str] | None = None, progress: Progress = no_progress
) -> ExportReport:
    """Raises `GrammarError`, and then leaves any file of that name as it was."""
    return export_loaded(load_project(project, buffers), request, buffers, progress)


def export_loaded(
    project: Project, request: ExportRequest, buffers: Mapping[Path, str] | None, progress: Progress
) -> ExportReport:
    project = replace(project, target=request.target)
    stored = None if buffers else _stored(project)
    exported = (stored and _from_build(stored, request)) or _from_sources(project, request, buffers, progress, stored)
    return _write(exported, request, progress)


def export_as_built(project: Project, request: ExportRequest) -> ExportReport | None:
    """None unless the build's network only has to be written, which needs no progress bar or limit on memory."""
    from lexide.engine.services.export.encoding import features_to_eliminate

    exported = (stored := _stored(replace(project, target=request.target))) and _from_build(stored, request)
    if exported and exported.composed.is_minimal and not features_to_eliminate(exported.composed.symbols, request):
        return _write(exported, request, no_progress)
    return None


def _stored(project: Project) -> StoredNetworks | None:
    return None if errors_in(project.diagnostics) else current_networks(project, DiskCache())


def _write(exported: _Exported, request: ExportRequest, progress: Progress) -> ExportReport:
    # This loads the writers, and the window imports this module to name the function that a worker is to run.
    from lexide.engine.services.export.encoding import encode_network

    request = replace(request, direction=request.direction_for(exported.names, exported.target))
    network, data, warnings = encode_network(exported.composed, request, progress)
    progress(Status(f"Writing {request.path.name}"))
    write_output(absolute(request.path), data, exported.protected)
    return ExportReport(_summary(network.graph, request, exported), (*exported.notices, *warnings), exported.target)


def _from_build(stored: StoredNetworks, request: ExportRequest) -> _Exported | None:
    """None if the build lacks the target, or if only compiling can tell whether the file may be replaced."""
    names, path = stored.names, absolute(request.path)
    target = names.find(request.target) if request.target else _target_named_by(request, names)
    if not (target or request.target):
        target = names.for_mode(request.mode_wanted)
    may_be_own = path.exists() and (format_for_path(path) is None or set(names.every) != set(stored.targets))
    if target is None or target not in stored.targets or may_be_own:
        return None
    check_output(path, stored.own_files, "cannot-export")
    return _Exported(target, stored.targets[target], names, stored.build.notices, stored.own_files)


def _from_sources(
    project: Project,
    request: ExportRequest,
    buffers: Mapping[Path, str] | None,
    progress: Progress,
    stored: StoredNetworks | None,
) -> _Exported:
    from lexide.engine.project.own_files import protected_from
    from lexide.engine.project.workspace import Workspace
    from lexide.engine.services.export.composing import compose_grammar

    compilation = Workspace().compile_project(project, buffers, progress, [request.mode_wanted])
    if (grammar := compilation.grammar) is None:
        raise GrammarError(*errors_in(compilation.report.diagnostics))
    names = compilation.targets.defaults
    if not request.target and (named := _target_named_by(request, names)):
        grammar = grammar.for_target(named, progress)
    path = absolute(request.path)
    protected = protected_from(path, grammar, progress)
    check_output(path, protected, "cannot-export")
    composed = (stored and stored.targets.get(grammar.target)) or compose_grammar(grammar, request.upper, progress)
    return _Exported(grammar.target, composed, names, compilation.report.notices, protected)


def _target_named_by(request: ExportRequest, names: TargetNames) -> str | None:
    return names.find(request.path.name) or names.find(request.path.stem)


def _summary(graph: Graph, request: ExportRequest, exported: _Exported) -> str:
    upper = "analyses"
    if exported.composed.is_glossed:
        upper = "glosses" if request.upper is UpperSide.GLOSSES else "lexical forms"
    sides = [upper, "surface forms"]
    if request.is_analyser:
        sides.reverse()
    source = f"the target {quote(exported.target)} to " if len(exported.names.every) > 1 or request.target else ""
    return (
        f"Wrote {source}{request.path.name} as {request.format.title}, from {sides[0]} to {sides[1]}: "
        f"{graph.state_count:,} states, {graph.arc_count:,} arcs."
    )
