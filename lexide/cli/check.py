"""`lexide check`: every problem in a project."""

import sys

from lexide.cli.common import parser_for, print_diagnostics, progress_bar, tally
from lexide.cli.status import FAULT, FINE
from lexide.engine.base.diagnostics import errors_in
from lexide.engine.workspace import Workspace


def main(arguments: list[str]) -> int:
    parser = parser_for("check", "List every problem, as file:line:column: severity[code]: message.")
    options = parser.parse_args(arguments)
    with progress_bar() as progress:
        report = Workspace().compile(options.project, progress=progress).report
    print_diagnostics(report.diagnostics, sys.stdout)
    sys.stdout.flush()
    print(f"{report.name}: {tally(report.diagnostics)}", file=sys.stderr)
    return FAULT if errors_in(report.diagnostics) else FINE
