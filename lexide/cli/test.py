"""`lexide test`: running a project's tests."""

import sys
from collections.abc import Sequence
from pathlib import Path

from lexide.cli.common import counted, existing, parser_for, print_diagnostics, progress_bar
from lexide.cli.status import FAULT, FINE
from lexide.engine.base.diagnostics import short_path
from lexide.engine.base.sources import absolute
from lexide.engine.project_file import load_project
from lexide.engine.testing import SuiteOutcome, faults_of, run_project
from lexide.engine.testing.junit import junit_xml


def main(arguments: list[str]) -> int:
    parser = parser_for("test", "Run the tests, and list each missing and unexpected form.")
    parser.add_argument(
        "files", metavar="FILE", nargs="*", type=existing, help="only the tests in these files"
    )
    parser.add_argument("--junit", metavar="FILE", type=Path, help="also write the results as JUnit XML")
    options = parser.parse_intermixed_args(arguments)
    with progress_bar() as progress:
        suites = run_project(load_project(options.project), [*map(absolute, options.files)] or None, progress)
    for suite in suites:
        _print_suite(suite)
    if suites:
        print(_score(suites))
    else:
        print("The project has no tests.", file=sys.stderr)
    if options.junit:
        options.junit.write_bytes(junit_xml(suites, Path.cwd()))
    return FINE if all(suite.ok for suite in suites) else FAULT


def _print_suite(suite: SuiteOutcome) -> None:
    print_diagnostics(suite.diagnostics, sys.stdout)
    for outcome in suite.failures:
        for span, fault in faults_of(outcome):
            print(f"{short_path(span.path, Path.cwd())}:{span.line}: {fault}")
    print(f"{'ok  ' if suite.ok else 'FAIL'} {short_path(suite.path, Path.cwd())}: {_score([suite])}")


def _score(suites: Sequence[SuiteOutcome]) -> str:
    outcomes = [outcome for suite in suites for outcome in suite.outcomes]
    missing = sum(len(outcome.missing) for outcome in outcomes)
    unexpected = sum(len(outcome.unexpected) for outcome in outcomes)
    score = f"{sum(outcome.ok for outcome in outcomes):,} of {counted(len(outcomes), 'case')} passed"
    return score + (f"; {missing:,} missing, {unexpected:,} unexpected" if missing or unexpected else "")
