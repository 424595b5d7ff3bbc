"""`lexide build`: the full build, into the cache."""

import sys
import time
from collections.abc import Sequence

from lexide.cli.common import parser_for, print_diagnostics
from lexide.cli.status import FAULT, FINE
from lexide.cli.supervision import supervised
from lexide.engine.base.counting import counted
from lexide.engine.base.diagnostics import errors_in
from lexide.engine.base.progress import LogLine
from lexide.engine.build import build_and_keep
from lexide.engine.project_file import load_project


def main(arguments: list[str]) -> int:
    parser = parser_for("build", "Compose and minimise everything. Lookups then use the result.")
    parser.add_argument("-q", "--quiet", action="store_true", help="print only errors, not the build log")
    parser.add_argument(
        "--each-step", action="store_true", help="compose one step at a time, to log the size after each"
    )
    options = parser.parse_args(arguments)
    started = time.perf_counter()
    project = load_project(options.project)
    with supervised(project) as progress:
        report, _ = build_and_keep(project, None, progress, options.each_step)
    errors = errors_in(report.diagnostics)
    if not options.quiet:
        _print_log(report.log)
    print_diagnostics(errors, sys.stderr)
    if report.ok and not options.quiet:
        warnings = len(report.diagnostics) - len(errors)
        hint = f" `lexide check` lists at least {counted(warnings, 'warning')}." if warnings else ""
        print(f"Built in {time.perf_counter() - started:.1f} s.{hint}", file=sys.stderr)
    return FINE if report.ok else FAULT


def _print_log(log: Sequence[LogLine]) -> None:
    if log:
        print(f"{'seconds':>8} {'states':>11} {'arcs':>11}  step", file=sys.stderr)
    for line in log:
        states, arcs = ("" if size is None else f"{size:,}" for size in (line.states, line.arcs))
        print(f"{line.seconds:8.2f} {states:>11} {arcs:>11}  {line.step}", file=sys.stderr)
