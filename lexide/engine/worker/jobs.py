"""Entry points that the window can name without importing what they use, pynini above all."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.base.diagnostics import GrammarError
from lexide.engine.base.disk_probes import paths_to_watch
from lexide.engine.base.memory_limit import NO_LIMIT, memory_limit
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.sources import ABSENT
from lexide.engine.model.cases import Mode
from lexide.engine.worker.calls import TaskContext

if TYPE_CHECKING:
    from lexide.engine.base.sources import SourceFile
    from lexide.engine.frontend.output_files import ProtectedFiles
    from lexide.engine.model.answers import Answer
    from lexide.engine.project.reports import BuildReport, CompileReport
    from lexide.engine.runtime.grammar import Grammar, Targets
    from lexide.engine.services.export.options import ExportReport, ExportRequest
    from lexide.engine.services.navigation.document_cache import OutlineRow
    from lexide.engine.services.navigation.name_index import NameIndex


class FirstQuestion(NamedTuple):
    """What the user is watching. It is asked as soon as its direction can answer, before the compilation is over."""

    mode: Mode
    ask: Callable[[Grammar], object]


def compile_grammar(
    context: TaskContext, path: Path, target: str = "", first: FirstQuestion | None = None
) -> CompileReport:
    """Compiles a project with its unsaved texts. If there are no errors, the result becomes `GRAMMAR`.

    The grammar of another choice of target is dropped first, so that it never answers in this one's name.
    """
    state = context.state
    if target != state.target:
        state.grammar, state.target = None, target
    memory_limit.set(NO_LIMIT)  # a limit that is too low must not prevent reading the project file that raises it
    from lexide.engine.project.project_file import load_project

    buffers = {file: "\n".join(lines) for file, lines in context.buffers.items()}
    project = load_project(path, buffers, target)
    state.set_memory_limit(project.limits.memory_megabytes)
    from lexide.engine.base.disk_cache import DiskCache
    from lexide.engine.project import stored_lookups

    is_opening = state.grammar is None and not buffers
    stored = stored_lookups.stored_lookups(project, DiskCache()) if is_opening else {}
    if stored:
        stored[Mode.ANALYZE].answer(Mode.ANALYZE, "")  # makes the search while the window is still starting
    state.stored_lookups = stored
    if stored:
        context.progress(Status("Reading the project"))  # a word may be waiting
    from lexide.engine.project.own_files import own_files
    from lexide.engine.project.workspace import Workspace

    def answer_first(mode: Mode, grammar: Grammar) -> None:
        if first and first.mode is mode:
            with contextlib.suppress(GrammarError):
                context.send_interim(first.ask(grammar))

    compilation = state.instance(Workspace).compile_project(project, buffers, context.progress, when_ready=answer_first)
    state.stored_lookups = {}
    if compilation.grammar is not None:
        state.store_lookups = partial(stored_lookups.store_lookups, project, compilation, DiskCache())
        for outdated in state.grammar.in_use() if state.grammar else ():
            outdated.forget_searches()
        state.grammar = compilation.grammar
    source = compilation.targets.source
    state.targets = compilation.targets if source else None
    report = compilation.report
    is_resolved = source is not None and not any(each.code == "unknown-target" for each in report.diagnostics)
    in_use = dict.fromkeys((report.targets.analysis, report.targets.generation) if is_resolved else ())
    probes = {*project.probes, *compilation.targets.project.probes, *compilation.targets.sources.probes}
    return replace(
        report,
        build_files=tuple(dict.fromkeys(filter(None, [project.build_file, *report.build_files]))),
        default_targets=source.names if source else report.targets,
        failed_targets=tuple(name for name in in_use if _has_errors(compilation.targets, name)),
        read_files=tuple(path for path, fingerprint in compilation.inputs.items() if fingerprint != ABSENT),
        own_files=own_files(compilation.targets).paths,
        watched_paths=frozenset(paths_to_watch(probes, project.folder)),
    )


def answer_while_opening(context: TaskContext, mode: Mode, text: str) -> Answer | None:
    """Has the priority `OPENING`. None if the project has errors, or has only rules, whose search may be long."""
    if lookups := context.state.stored_lookups.get(mode):
        return lookups.answer(mode, text)
    grammar = context.state.grammar and context.state.grammar.for_mode(mode)
    return grammar.lookup(mode, text) if grammar and grammar.cascade.pivot is not None else None


def store_lookups(context: TaskContext) -> None:
    context.state.store_lookups()


def _has_errors(targets: Targets, name: str) -> bool:
    try:
        targets.grammar(name)
    except GrammarError:
        return True
    return False


def build(project: Path, target: str, buffers: Mapping[Path, str], progress: Progress) -> BuildReport:
    from lexide.engine.project.build import build_project

    return build_project(project, buffers, progress, target)


def export(project: Path, request: ExportRequest, buffers: Mapping[Path, str], progress: Progress) -> ExportReport:
    from lexide.engine.services.export.service import export_project

    return export_project(project, request, buffers, progress)


def protected_files(grammar: Grammar, output: Path, progress: Progress) -> ProtectedFiles:
    from lexide.engine.project.own_files import protected_from

    return protected_from(output, grammar, progress)


def outline(index: NameIndex, file: SourceFile) -> list[OutlineRow]:
    return index.documents.outline(file, index.project_files)
