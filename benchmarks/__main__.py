"""Runs Lexide and its peers on project folders, checks that they agree, and prints a table of ratios."""

import argparse
import compileall
import io
import pkgutil
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import lexide
from benchmarks.subject import Subject
from benchmarks.table import HEADER, Row, bounded_work

# Each is a function that takes a `Subject` and yields rows. The names are those of `table.BOUNDS`.
_PARTS = {
    "build": "benchmarks.building:build",
    "export": "benchmarks.building:export",
    "lookup": "benchmarks.lookup:lookup",
    "dictionary": "benchmarks.dix:lookup",
    "text": "benchmarks.running_text:text",
    "live": "benchmarks.lookup:live_lookup",
    "window": "benchmarks.editing:window",
    "memory": "benchmarks.editing:worker_memory",
    "recognition": "benchmarks.kimmo:recognition",
    "frames": "benchmarks.editing:frames",
    "tenfold": "benchmarks.building:tenfold",
}


def rows_of(part: str, subject: Subject) -> Iterator[Row]:
    """Each bound gets a row, even if the part fails or leaves it out."""
    missing, started = bounded_work(part, subject.name), time.perf_counter()
    try:
        for row in pkgutil.resolve_name(_PARTS[part])(subject):
            missing = [work for work in missing if work != row.work]
            yield row
    except Exception as fault:
        print(f"{subject.name}, {part}: {type(fault).__name__}: {fault}", file=sys.stderr)
        missing = missing or [part]
    yield from (Row(subject.name, work, "", "", None) for work in missing)
    print(f"{subject.name}, {part}: took {time.perf_counter() - started:.0f} s", file=sys.stderr)


def _folder_and_table(text: str) -> tuple[Path, Path]:
    folder, _, table = text.partition("=")
    paths = Path(folder).resolve(), Path(table or Path(folder, "analyze.tsv")).resolve()
    if missing := [path for path in paths if not path.exists()]:
        raise argparse.ArgumentTypeError(f"there is no {missing[0]}")
    return paths


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "projects",
        metavar="FOLDER[=TABLE]",
        nargs="+",
        type=_folder_and_table,
        help="a project or a clone, and its sample of analyses if that is not its analyze.tsv",
    )
    parser.add_argument("--only", choices=_PARTS, action="append", help="run these parts, with a bound or without")
    parser.add_argument("--skip", metavar="[GRAMMAR:]PART", action="append", default=[], help="leave this part out")
    options = parser.parse_args()
    if missing := [name for name in ("foma", "hfst-lexc") if not shutil.which(name)]:
        parser.error(f"{' and '.join(missing)} not found: install Debian's foma and hfst")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    compileall.compile_dir(Path(lexide.__file__).parent, quiet=1)  # as pip does on installing
    print(HEADER)
    notes, status = [], 0
    for folder, table in options.projects:
        with tempfile.TemporaryDirectory() as scratch:
            subject = Subject(folder, table, Path(scratch))
            parts = options.only or [part for part in _PARTS if bounded_work(part, subject.name)]
            for part in parts or ["build", "lookup", "window"]:
                if {part, f"{subject.name}:{part}"}.isdisjoint(options.skip):
                    for row in rows_of(part, subject):
                        print(row)
                        status |= row.verdict not in ("", "met")
            notes += subject.notes
    print("", *(f"- {note}" for note in notes), sep="\n")
    return status


if __name__ == "__main__":
    sys.exit(main())
