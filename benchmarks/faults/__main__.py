"""`python -m benchmarks.faults PROJECT...`: the tables of docs/explaining.md."""

import argparse
import statistics
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.faults.trials import Outcome, outcomes, planted_faults
from lexide.engine.base.sources import absolute


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.faults", description=__doc__)
    parser.add_argument("projects", metavar="PROJECT", nargs="+", type=Path, help="a project folder")
    parser.add_argument("--faults", type=int, default=36, help="for each project (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--misses", action="store_true", help="list each wrong first cause on standard error")
    options = parser.parse_args()
    results: list[Outcome] = []
    for folder in map(absolute, options.projects):
        for planted in planted_faults(folder, options.faults, options.seed):
            for outcome in outcomes(folder.name, planted):
                results.append(outcome)
                if options.misses and outcome.rank != 1:
                    print(f"{folder.name}: {outcome.description}", file=sys.stderr)
    for with_analysis, title in ((True, "Analysis and form"), (False, "Form alone")):
        print_table(title, [one for one in results if one.with_analysis == with_analysis])


def print_table(title: str, results: Sequence[Outcome]) -> None:
    print(f"\n| {title} | Faults | First cause | Among first three | Median | Slowest |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in dict.fromkeys([*sorted(one.kind for one in results), *(one.project for one in results)]):
        print(_row(name, [one for one in results if name in (one.kind, one.project)]))
    if results:
        print(_row("**all**", results))


def _row(name: str, results: Sequence[Outcome]) -> str:
    counts = (sum(one.rank is not None and one.rank <= most for one in results) for most in (1, 3))
    shares = " | ".join(f"{count} ({count / len(results):.0%})" for count in counts)
    seconds = [one.seconds for one in results]
    return (
        f"| {name} | {len(results)} | {shares} | {statistics.median(seconds):.2f} s | {max(seconds):.2f} s |"
    )


if __name__ == "__main__":
    main()
