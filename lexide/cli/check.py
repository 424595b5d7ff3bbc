"""`lexide check`: every problem in a project."""

import sys

from lexide.cli.common import parser_for, print_diagnostics, tally
from lexide.cli.status import FAULT, FINE
from lexide.cli.supervision import supervised
from lexide.engine.base.diagnostics import errors_in
from lexide.engine.checks.complete import full_report
from lexide.engine.project_file import load_project
from lexide.engine.workspace import Workspace


def main(arguments: list[str]) -> int:
    parser = parser_for("check", "List every problem, as file:line:column: severity[code]: message.")
    parser.add_argument("--strict", action="store_true", help="fail on warnings too")
    parser.add_argument("--all-conflicts", action="store_true", help="also those no word meets")
    options = parser.parse_args(arguments)
    project = load_project(options.project)
    with supervised(project) as progress:
        compilation = Workspace().compile_project(project, progress=progress)
        report = full_report(compilation, progress, all_conflicts=options.all_conflicts)
    print_diagnostics(report.diagnostics, sys.stdout)
    sys.stdout.flush()
    print(f"{report.name}: {tally(report.diagnostics)}", file=sys.stderr)
    faults = report.diagnostics if options.strict else errors_in(report.diagnostics)
    return FAULT if faults else FINE
