"""`lexide test`: running a project's tests."""

import sys
from collections.abc import Sequence
from pathlib import Path

from lexide.cli.common import existing, parser_for, print_diagnostics
from lexide.cli.status import FAULT, FINE
from lexide.cli.supervision import supervised
from lexide.engine.base.diagnostics import short_path
from lexide.engine.base.sources import absolute
from lexide.engine.project_file import load_project
from lexide.engine.testing import Outcome, Score, SuiteOutcome, faults_of, run_project
from lexide.engine.testing.junit import junit_xml


def main(arguments: list[str]) -> int:
    parser = parser_for("test", "Run the tests, and list each missing and unexpected form.")
    parser.add_argument(
        "files", metavar="FILE", nargs="*", type=existing, help="only the tests in these files"
    )
    parser.add_argument("--junit", metavar="FILE", type=Path, help="also write the results as JUnit XML")
    parser.add_argument("--groups", action="store_true", help="also list the groups that pass")
    options = parser.parse_intermixed_args(arguments)
    project = load_project(options.project)
    with supervised(project) as progress:
        suites = run_project(project, [*map(absolute, options.files)] or None, progress)
    for suite in suites:
        _print_suite(suite, options.groups)
    if suites:
        print(sum((Score.of(suite.outcomes) for suite in suites), Score()))
    else:
        print("The project has no tests.", file=sys.stderr)
    if options.junit:
        options.junit.write_bytes(junit_xml(suites, Path.cwd()))
    return FINE if all(suite.ok for suite in suites) else FAULT


def _print_suite(suite: SuiteOutcome, all_groups: bool) -> None:
    print_diagnostics(suite.diagnostics, sys.stdout)
    name = short_path(suite.path, Path.cwd())
    for outcome in suite.failures:
        for span, fault in faults_of(outcome):
            print(f"{short_path(span.path, Path.cwd())}:{span.line}: {fault}")
    print(f"{_verdict(suite.ok)} {name}: {Score.of(suite.outcomes)}")
    for title, outcomes in suite.groups.items():
        if title and (all_groups or not _all_ok(outcomes)):
            print(f"  {_verdict(_all_ok(outcomes))} {title}: {Score.of(outcomes)}")


def _all_ok(outcomes: Sequence[Outcome]) -> bool:
    return all(outcome.ok for outcome in outcomes)


def _verdict(ok: bool) -> str:
    return "ok  " if ok else "FAIL"
