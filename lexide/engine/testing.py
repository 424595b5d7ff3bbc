"""Running test cases against a grammar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, Span, errors_in
from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.base.sources import Sources
from lexide.engine.grammar import Grammar
from lexide.engine.model.answers import Result
from lexide.engine.model.cases import Case, Expected
from lexide.engine.opening import compiled
from lexide.engine.project import Project
from lexide.engine.suites import Suite, read_suite

_CASES_BETWEEN_REPORTS = 25


@dataclass(frozen=True, slots=True)
class Outcome:
    """`unexpected` holds forbidden results, and for an exact case every result that it does not name."""

    case: Case
    passed: tuple[Expected, ...]
    missing: tuple[Expected, ...]
    unexpected: tuple[Result, ...]
    cut_short: bool = False

    @property
    def ok(self) -> bool:
        return not self.missing and not self.unexpected


@dataclass(frozen=True, slots=True)
class SuiteOutcome:
    path: Path
    outcomes: tuple[Outcome, ...]
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def failures(self) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if not outcome.ok)

    @property
    def ok(self) -> bool:
        return not self.failures and not errors_in(self.diagnostics)


def run_project(
    project: Project, paths: Sequence[Path] | None, progress: Progress
) -> tuple[SuiteOutcome, ...]:
    """Runs a project's tests, or those in `paths`. Raises `GrammarError` if the grammar has errors."""
    grammar = compiled(project, progress)
    if paths is None:
        return run_suites(grammar, None, progress)
    own = {suite.file.path: suite for suite in grammar.suites}
    sources = Sources(None, project.encoding, project.limits)
    suites = [own.get(path) or read_suite(path, sources, grammar.comment, grammar.memo) for path in paths]
    return run_suites(grammar, suites, progress)


def run_suites(
    grammar: Grammar, suites: Sequence[Suite] | None = None, progress: Progress = no_progress
) -> tuple[SuiteOutcome, ...]:
    """Runs these suites, or all of the grammar's."""
    suites = grammar.suites if suites is None else suites
    total = sum(len(suite.cases) for suite in suites)
    alone: dict[Span | None, Grammar] = {None: grammar}
    done = 0
    finished = []
    for suite in suites:
        outcomes = []
        for case in suite.cases:
            if done % _CASES_BETWEEN_REPORTS == 0:
                progress(Status(f"Testing {suite.file.path.name}", done, total))
            if case.stage is not None and case.stage not in alone:
                alone[case.stage] = grammar.with_stages(grammar.parts[case.stage])
            outcomes.append(run_case(alone[case.stage], case))
            done += 1
        finished.append(SuiteOutcome(suite.file.path, tuple(outcomes), suite.diagnostics))
    return tuple(finished)


def run_case(grammar: Grammar, case: Case) -> Outcome:
    answer = grammar.lookup(case.mode, case.text)
    wanted = {(expected.form, expected.gloss): expected for expected in reversed(case.expected)}
    lines = sorted(wanted.values(), key=lambda expected: expected.span)
    passed = tuple(line for line in lines if any(_matches(result, [line]) for result in answer))
    unexpected = tuple(
        result
        for result in answer
        if _matches(result, case.forbidden) or (case.exact and not _matches(result, lines))
    )
    return Outcome(
        case, passed, tuple(line for line in lines if line not in passed), unexpected, answer.cut_short
    )


def _matches(result: Result, lines: Iterable[Expected]) -> bool:
    return any(line.form == result.form and line.gloss in (None, result.gloss or "") for line in lines)


def faults_of(outcome: Outcome) -> list[tuple[Span, str]]:
    """One line of text for each missing or unexpected form, with its place in the test file."""
    case = outcome.case
    forms = [(line.span, "missing", line.form, line.gloss) for line in outcome.missing]
    forms += [(case.span, "unexpected", result.form, result.gloss) for result in outcome.unexpected]
    note = " (the results were cut short)" if outcome.cut_short else ""
    return [
        (span, f"{case.mode} {case.text}: {fault} {form}{f'  {gloss}' if gloss else ''}{note}")
        for span, fault, form, gloss in forms
    ]
