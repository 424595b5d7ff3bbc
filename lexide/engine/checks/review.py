"""Running the checks. The window imports this module, so it loads each check only to run it."""

from __future__ import annotations

import contextlib
import dataclasses
import pkgutil
from collections.abc import Iterable
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import Diagnostic, GrammarError
from lexide.engine.base.progress import Progress, no_progress
from lexide.engine.codes import not_ignored
from lexide.engine.reports import CompileReport

if TYPE_CHECKING:
    from lexide.engine.grammar import Grammar

_CHECKS = (
    "lexide.engine.checks.reach:unreachable_sublexicons",
    "lexide.engine.checks.reach:dead_ends",
    "lexide.engine.checks.loops:endless_analyses",
    "lexide.engine.checks.symbols:symbols_without_rules",
    "lexide.engine.checks.run_together:letters_run_together",
    "lexide.engine.checks.order:rules_that_cannot_fire",
    "lexide.engine.checks.normalization:mixed_spellings",
    "lexide.engine.checks.duplicates:duplicate_entries",
)


def review(grammar: Grammar, progress: Progress = no_progress) -> tuple[Diagnostic, ...]:
    """The warnings that compiling did not give. A question for the engine."""
    from lexide.engine.checks.subject import Subject

    if grammar.origin is None:
        return ()
    subject = Subject(grammar, grammar.origin, progress)
    found: list[Diagnostic] = []
    for name in _CHECKS:
        subject.checkpoint()
        with contextlib.suppress(GrammarError):  # a file has changed on disk; the next compilation tells how
            found += pkgutil.resolve_name(name)(subject)
    subject.forget_unused()
    return not_ignored(found, grammar.origin.ignored)


def with_warnings(report: CompileReport, found: Iterable[Diagnostic]) -> CompileReport:
    return dataclasses.replace(report, diagnostics=tuple(dict.fromkeys([*report.diagnostics, *found])))
