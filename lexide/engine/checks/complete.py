"""Every problem of a project at once, for the command line and the API."""

import dataclasses

from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.checks.review import review, with_warnings
from lexide.engine.explain.conflicts import has_conflicts, try_conflicts
from lexide.engine.reports import CompileReport
from lexide.engine.workspace import Compilation


def full_report(
    compilation: Compilation, progress: Progress = no_progress, *, all_conflicts: bool = False
) -> CompileReport:
    """The report of a compilation, with the review's warnings and the words that meet its rule conflicts."""
    if (grammar := compilation.grammar) is None:
        return compilation.report
    report = with_warnings(compilation.report, review(grammar, progress))
    if not has_conflicts(report.diagnostics):
        return report
    tried = try_conflicts(grammar, progress, all_conflicts)
    return dataclasses.replace(report, diagnostics=tried.applied_to(report.diagnostics))
