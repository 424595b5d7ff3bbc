"""Compiles single stages, and keeps what each gave for the report."""

from collections.abc import Sequence
from dataclasses import replace

from lexide.engine.base.diagnostics import GrammarError, Severity, Span, counted, errors_in
from lexide.engine.base.sources import SourceFile
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Stage, Transducer
from lexide.engine.project import front_ends
from lexide.engine.project.reports import StageReport


class StageCompiler:
    """`parts` and `reports` have an item for each stage that has been compiled, by the stage's span."""

    def __init__(self) -> None:
        self.parts: dict[Span, tuple[Stage, ...]] = {}
        self.reports: dict[Span, StageReport] = {}

    def compile(self, spec: StageSpec, context: CompileContext) -> tuple[Stage, ...]:
        """Adds the stage's warnings to the context. Raises `GrammarError` with its errors."""
        files_before, found_before = len(context.files), len(context.diagnostics)
        stages: tuple[Stage, ...] = ()
        try:
            with context.sources.dropping(spec.drop):
                stages = tuple(front_ends.front_end_of(spec.tool).compiler(spec.tool)(spec, context))
        except GrammarError as fault:
            context.diagnostics += fault.diagnostics
        may_read = context.sources.access.may_read  # the window searches and shows the files that are listed
        context.files[files_before:] = [file for file in context.files[files_before:] if may_read(file.path)]
        found = context.diagnostics[found_before:]
        context.diagnostics[found_before:] = (each for each in found if each.severity is not Severity.ERROR)
        errors = errors_in(found)
        self.parts[spec.span] = stages = () if errors else stages
        earlier = self.reports[spec.span].files if spec.span in self.reports else ()
        in_other_targets = (file for file in earlier if file.kind != spec.tool)  # such as an analyser's .acx
        report = _report(spec.tool, spec.span, [*context.files[files_before:], *in_other_targets])
        self.reports[spec.span] = replace(report, summary=summary_of(stages), name=spec.name)
        if spec.save:
            context.saved[spec.save] = stages
        if errors:
            raise GrammarError(*errors)
        return stages

    def note_files(self, files: Sequence[SourceFile]) -> None:
        """Reports the files that one command of a build has read as a stage, unless they are reported already."""
        if files and files[0].kind in front_ends.tools():
            self.reports.setdefault(span := Span(files[0].path), _report(files[0].kind, span, files))
            self.parts.setdefault(span, ())


def _report(tool: str, span: Span, files: Sequence[SourceFile]) -> StageReport:
    return StageReport(
        tool, front_ends.tools()[tool].title, span, tuple({file.path: file for file in files}.values()), ""
    )


def summary_of(stages: Sequence[Stage]) -> str:
    entries = sum(len(part.entries) for stage in stages if isinstance(stage, Lexicon) for part in stage.sections)
    rules = {(rule.name, rule.span) for stage in stages if isinstance(stage, ParallelRules) for rule in stage.rules}
    networks = sum(isinstance(stage, Transducer) for stage in stages)
    counts = ((entries, "entry", "entries"), (len(rules), "rule", ""), (networks, "network", ""))
    return ", ".join(counted(*count) for count in counts if count[0])
