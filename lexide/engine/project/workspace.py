"""Compiling a project, again and again, keeping what an edit did not touch."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lexide.engine.base.diagnostics import (
    Diagnostic,
    GrammarError,
    Severity,
    Span,
    did_you_mean,
    error,
    errors_in,
    quote,
    warning,
)
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.disk_probes import ProbeAnswers
from lexide.engine.base.garbage_collection import shrink
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.memo import Memo
from lexide.engine.base.progress import LogLine, Progress, Status, no_progress
from lexide.engine.base.sources import Sources
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.model.cases import Mode, Suite
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.stages import Stage
from lexide.engine.model.targets import TargetNames
from lexide.engine.project.listed_targets import ListedTargets
from lexide.engine.project.odd_characters import with_odd_characters_named
from lexide.engine.project.project_file import load_project, without_build
from lexide.engine.project.reports import CompileReport
from lexide.engine.project.settings import Project
from lexide.engine.project.stage_compiler import StageCompiler
from lexide.engine.project.target_source import ABOUT_THE_BUILD, TargetSource
from lexide.engine.project.warning_codes import not_ignored
from lexide.engine.runtime.grammar import Grammar, GrammarSources


@dataclass(frozen=True, slots=True)
class Compilation:
    """`grammar` is the generator, or the one target that was asked for. It is None after an error.

    `inputs` has a fingerprint for every file that was read, and `probes` all else that the grammar depends on.
    """

    report: CompileReport
    grammar: Grammar | None
    inputs: Mapping[Path, str]
    targets: "CompiledTargets"
    probes: ProbeAnswers


class Workspace:
    def __init__(self, disk_cache: DiskCache | None = None, *, compiles_once: bool = False) -> None:
        """If it `compiles_once`, what would serve only the next edit is freed as early as it can be."""
        self._compiles_once = compiles_once
        self._memo, self._checks_memo = Memo(), Memo()
        self._disk_cache = disk_cache or DiskCache()

    def compile(
        self, path: Path | str, buffers: Mapping[Path, str] | None = None, progress: Progress = no_progress
    ) -> Compilation:
        """Reads `buffers` in place of the files that they are named for. The user's faults never raise."""
        return self.compile_project(load_project(path, buffers), buffers, progress)

    def compile_project(
        self,
        project: Project,
        buffers: Mapping[Path, str] | None = None,
        progress: Progress = no_progress,
        modes: Collection[Mode] = tuple(Mode),
        *,
        with_tests: bool = True,
        when_ready: Callable[[Mode, Grammar], None] | None = None,
    ) -> Compilation:
        """Compiles the targets for these directions. Any other is compiled when a service asks for it.

        `when_ready` is given each direction's grammar as soon as it can look words up, when it has no tests yet.
        """
        started = time.perf_counter()
        sources = project.sources(buffers)
        sources.memo = self._memo
        context = CompileContext(project.folder, sources, project.dialect, project.limits, self._memo, self._disk_cache)
        targets = CompiledTargets(project, context, self._checks_memo, progress)
        grammars: list[Grammar] = []
        compiled: Iterable[tuple[Mode, Grammar]] = targets.compile_defaults(modes)
        if self._compiles_once:
            compiled = list(compiled)
            self._memo.forget_all()
            shrink()
        for mode, grammar in compiled:
            if not errors_in(context.diagnostics):
                if grammar not in grammars:
                    _link(grammar, context, progress)
                    grammars.append(grammar)
                if when_ready:
                    paused = time.perf_counter()
                    when_ready(mode, grammar)
                    started += time.perf_counter() - paused
        inputs, probes = dict(sources.seen), dict(sources.probes)
        targets.finish(with_tests)
        if is_good := not errors_in(context.diagnostics):
            self._memo.forget_unused()
            self._memo.forget_about(Grammar)  # what the services have worked out for earlier grammars
        else:
            self._memo.forget_earlier_attempts()
        shared = (file for file in context.files if not file.path.is_relative_to(project.folder))
        tests = (suite.file for suite in targets.suites if not suite.is_source)
        report = CompileReport(
            ok=is_good,
            name=project.name,
            folder=project.folder,
            project_file=project.file,
            encoding=project.encoding,
            limits=project.limits,
            stages=tuple(targets.compiler.reports.values()),
            test_files=tuple(file for file in tests if sources.access.may_read(file.path)),
            diagnostics=targets.diagnostics(),
            modes=grammars[-1].modes if is_good else (),
            log=tuple(context.log),
            seconds=time.perf_counter() - started,
            dialect=grammars[-1].dialect if is_good else project.dialect,
            targets=targets.names,
            shared_files=tuple(dict.fromkeys(shared)) if project.build_file else (),
            build_files=tuple(targets.source.build_files) if targets.source else (),
        )
        return Compilation(report, grammars[-1] if is_good else None, inputs, targets, probes)


class CompiledTargets:
    """The grammars of one compilation's targets, each compiled when it is first asked for."""

    def __init__(self, project: Project, context: CompileContext, checks_memo: Memo, progress: Progress) -> None:
        self.compiler = StageCompiler()
        self.source: TargetSource | None = None
        self.names = TargetNames()
        self.suites: Sequence[Suite] = ()
        self._project, self._context, self._checks_memo, self._progress = project, context, checks_memo, progress
        self._grammars: dict[str, Grammar | GrammarError] = {}
        self._built: Mapping[Path, object] = {}
        self._unread: list[Diagnostic] = []
        context.progress = lambda status: self._progress(status)
        context.diagnostics += project.diagnostics

    @property
    def defaults(self) -> TargetNames:
        return self.source.names if self.source else self.names

    @property
    def project(self) -> Project:
        """The settings in effect, which have stages in place of a build that turned out to make no network."""
        return self._project

    @property
    def sources(self) -> Sources:
        return self._context.sources

    @property
    def _ignored(self) -> frozenset[str]:
        return self._project.ignored | (self.source.moot_codes if self.source else frozenset())

    def compile_defaults(self, modes: Collection[Mode]) -> Iterator[tuple[Mode, Grammar]]:
        """The analyser and then the generator, as far as they are wanted. Errors go to the context."""
        try:
            self.source = self._open_source()
            self.names = self.source.names
            if chosen := self._project.target:
                self.names = self.names._replace(analysis=(name := self._resolve(chosen)), generation=name)
        except GrammarError as fault:
            self._context.diagnostics += fault.diagnostics
            return
        progress = self._progress
        for name, own_modes in values_by_key(
            (self.names.for_mode(each), each) for each in Mode if each in modes
        ).items():
            try:
                grammar = self.grammar(name, progress)
            except GrammarError as fault:
                self._context.diagnostics += fault.diagnostics
            else:
                yield from ((mode, grammar) for mode in own_modes)

    def finish(self, with_tests: bool) -> None:
        """Finds the tests, and gives each grammar what the project has beside its chain of stages."""
        tools = [report.tool for report in self.compiler.reports.values()]
        try:
            if with_tests:
                from lexide.engine.project.suites import collect_suites  # a build or a lookup does without it

                self.suites = collect_suites(self._project, self._context, tools, self.source)
        except GrammarError as fault:  # a Makefile that says where the tests are, or what they need, is broken
            self._context.diagnostics += fault.diagnostics
        for grammar in self._grammars.values():
            if isinstance(grammar, Grammar):
                self._furnish(grammar)

    def grammar(self, name: str, progress: Progress = no_progress) -> Grammar:
        """Raises `GrammarError` if there is no such target, or if it has errors."""
        assert self.source is not None
        name = self._resolve(name)
        if name not in self._grammars:
            self._progress, project = progress, self._project
            try:
                stages, dialect = self.source.chain(name)
                if faults := list(self._order_errors(stages)):
                    raise GrammarError(*faults)
                self._grammars[name] = grammar = Grammar(stages, project.limits, dialect, memo=self._context.memo)
                grammar.target, grammar.targets = name, self
                self._furnish(grammar)
            except GrammarError as fault:
                self._grammars[name] = fault
        if isinstance(found := self._grammars[name], GrammarError):
            raise found
        return found

    def compile_others(self, progress: Progress) -> None:
        """Compiles the targets that are not in use, unless the user chose one, and adds their problems.

        It is only a warning that one of them cannot be read from the build, since the others still answer.
        """
        if self._project.is_detected:
            self._try_other_grammars(progress)
            return
        known = set(self._context.diagnostics)
        for name in () if self._project.target else self.names.every:
            try:
                self.grammar(name, progress)
            except GrammarError as fault:
                for found in (each for each in fault.diagnostics if each not in known):
                    known.add(found)
                    if self._project.build_file and found.code in ABOUT_THE_BUILD:
                        message = f"The target {quote(name)} cannot be made. {found.message}"
                        self._unread.append(
                            replace(found, severity=Severity.WARNING, code="unread-step", message=message)
                        )
                    else:
                        self._context.diagnostics.append(found)

    def _try_other_grammars(self, progress: Progress) -> None:
        """The other grammars of a folder may have nothing to do with this one, so each gets one warning at most."""
        context = self._context
        found_before, lexicons_before = len(context.diagnostics), len(context.lexicons)
        for name in [] if self._project.target else [each for each in self.names.every if each not in self._grammars]:
            try:
                self.grammar(name, progress)
            except GrammarError as fault:
                for first in errors_in(fault.diagnostics)[:1]:
                    message = f"The target {quote(name)}, which is not in use, cannot be made. {first.message}"
                    self._unread.append(warning("broken-target", first.span, message))
        del context.diagnostics[found_before:], context.lexicons[lexicons_before:]

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The problems found so far, less the warnings that are switched off or that the user cannot mend."""
        about_tests = (found for suite in self.suites for found in suite.diagnostics)
        found = [*self._context.diagnostics, *(self.source.notices() if self.source else ()), *about_tests]
        reported = with_odd_characters_named([*filter(self.is_reported, dict.fromkeys(found))], self._context)
        return not_ignored([*reported, *self._unread], self._ignored)

    def is_reported(self, found: Diagnostic) -> bool:
        return found.severity is Severity.ERROR or self.source is None or self.source.concerns_user(found)

    def is_generated(self, path: Path) -> bool:
        """True of a build file, and of a product of the build that is read from the disk for want of its step."""
        return self.source is not None and (path in self.source.build_files or self._built.get(path) == path)

    def _open_source(self) -> TargetSource:
        if self._project.build_file and not errors_in(self._project.diagnostics):
            from lexide.engine.project.build_reader.targets import BuildTargets

            build = BuildTargets(self._project, self._context, self.compiler)
            if build.names.every:
                self._built = build.reader.written
                return build
            if faults := build.failures:
                raise GrammarError(*faults)
            self._project = without_build(self._project, self._context.sources)
            self._context.dialect = self._project.dialect
            self._context.diagnostics += self._project.diagnostics
        return ListedTargets(self._project, self._context, self.compiler)

    def _resolve(self, name: str) -> str:
        assert self.source is not None
        if found := self.names.find(name) or (name if self.source.has_target(name) else None):
            return found
        hint = did_you_mean(name, self.names.every) or f" The targets are {', '.join(self.names.every)}."
        where = Span(self._project.file or self._project.build_file or self._project.folder)
        raise GrammarError(error("unknown-target", where, f"There is no target {quote(name)}.{hint}"))

    def _furnish(self, grammar: Grammar) -> None:
        context = self._context
        grammar.definitions, grammar.parts = tuple(context.definitions), self.compiler.parts
        grammar.suites, grammar.comment = self.suites, context.comment
        grammar.origin = GrammarSources(
            context.sources, context.files, context.lexicons, context.diagnostics, self._ignored, self._checks_memo
        )

    def _order_errors(self, stages: Sequence[Stage]) -> Iterator[Diagnostic]:
        project = self._project
        if not stages and not errors_in(project.diagnostics):
            where = project.stages[-1].span if project.stages else Span(project.file or project.folder)
            message = "No stage is left to look words up in: each has `cascade = false` or yields no network."
            yield error("no-stages", where, message)
        for stage in [stage for stage in stages if not isinstance(stage, Filter)][1:]:
            if isinstance(stage, Lexicon) and stage.glossed:
                yield error("stage-order", stage.span, "A lexicon with glosses must be the first stage.")


def _link(grammar: Grammar, context: CompileContext, progress: Progress) -> None:
    """Does now what the first lookup would, so that it is timed and its result is kept in the memo."""
    progress(Status("Linking the stages"))
    started = time.perf_counter()
    graph = grammar.cascade.graph
    context.log.append(LogLine("Link the stages", time.perf_counter() - started, graph.state_count, graph.arc_count))
