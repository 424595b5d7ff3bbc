"""Builds a dictionary's analyser and generator with Lexide and lt-comp, in CPU time, and checks that they agree."""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from benchmarks.builds import pairs_in
from benchmarks.lookup import WORDS
from benchmarks.measure import LEXIDE, cpu_seconds_of_children, median_of, run
from benchmarks.subject import AnswersDiffer, Subject
from benchmarks.table import HEADER, Row
from lexide.engine.model.cases import Mode
from lexide.engine.project.workspace import Workspace

_RUNS = 3
_WORDS = 2000
_EXPANSIONS_PER_WORD = 20
_LT_PROC = ("lt-proc", "-c", "lr.bin")
_STEM = re.compile(r"<i>([^\W\d_]{4,})</i>\s*<par")


def cpu_seconds(commands: Sequence[Sequence[str | Path]], folder: Path) -> float:
    """The median for the commands together, each time with an empty cache."""

    def once() -> float:
        before = cpu_seconds_of_children()
        with tempfile.TemporaryDirectory() as cache:
            for command in commands:
                run(command, folder, cache=Path(cache))
        return cpu_seconds_of_children() - before

    return statistics.median(once() for _ in range(_RUNS))


def edit_seconds(path: Path) -> float:
    """The median from the change of one stem to a new answer from both targets."""
    workspace, text, times = Workspace(), path.read_text(encoding="utf-8"), []
    stems = list(_STEM.finditer(text))
    for stem in [stems[0], *stems[:: len(stems) // _RUNS + 1]]:
        started = time.process_time()
        grammar = workspace.compile(path, {path: f"{text[: stem.end(1)]}x{text[stem.end(1) :]}"}).grammar
        assert grammar is not None
        for mode in (Mode.ANALYZE, Mode.GENERATE):
            grammar.for_mode(mode).lookup(mode, stem[1])
        times.append(time.process_time() - started)
    return statistics.median(times[1:])


def checked_words(path: Path, folder: Path, count: int) -> tuple[Path, Path]:
    """Returns a copy of the dictionary, and a file of words from the beginning of lt-expand's list.

    Raises `AnswersDiffer` unless Lexide analyses them as `lr.bin` does, which is left in the folder. The .acx is left
    out, since with one lt-comp lets some entries take the letters of others.
    """
    path, words = Path(shutil.copy(path, folder)), folder / "words"
    run(["lt-comp", "lr", path, "lr.bin"], folder)
    with subprocess.Popen(["lt-expand", path], stdout=subprocess.PIPE, encoding="utf-8") as expanding:
        assert expanding.stdout
        listed = (row.partition(":")[0] for row in islice(expanding.stdout, 0, None, _EXPANSIONS_PER_WORD))
        forms = list(islice((form for form in listed if form.isalpha() and form.islower()), count))
        expanding.kill()
    words.write_text("".join(f"{form}\n" for form in forms), encoding="utf-8")
    units = [row.strip("^$").split("/") for row in run(_LT_PROC, folder, stdin=words)[1].splitlines()]
    whole = [unit for unit, form in zip(units, forms, strict=True) if unit[0] == form]
    theirs = {(form, analysis) for form, *analyses in whole for analysis in analyses if analysis[0] != "*"}
    if differing := theirs ^ pairs_in(run([*LEXIDE, "analyze", path], folder, cache=folder, stdin=words)[1]):
        raise AnswersDiffer(f"{len(differing)} analyses, such as {min(differing)}")
    return path, words


def lookup(subject: Subject) -> Iterator[Row]:
    """The row for bulk lookup in the largest dictionary of a clone, beside lt-proc."""
    largest = max(subject.folder.glob("*.dix"), key=lambda path: path.stat().st_size)
    path, words = checked_words(largest, subject.scratch, WORDS)
    subject.lexide("build", path)
    ours = median_of(lambda: subject.lexide("analyze", path, stdin=words)[0])
    theirs = median_of(lambda: run(_LT_PROC, subject.scratch, stdin=words)[0])
    yield subject.row("bulk lookup", ours, theirs, "lt-proc")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.dix", description=__doc__)
    parser.add_argument("dictionaries", metavar="DIX", type=Path, nargs="+")
    print(HEADER)
    for path in (each.resolve() for each in parser.parse_args().dictionaries):
        acx = [each for each in [path.with_suffix(".acx")] if each.exists()]
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            theirs = cpu_seconds([["lt-comp", way, path, f"{way}.bin", *acx] for way in ("lr", "rl")], folder)
            checked_words(path, folder, _WORDS)
            build = cpu_seconds([[*LEXIDE, "build", path]], folder)
        for work, ours in (("build", build), ("edit a stem", edit_seconds(path))):
            print(Row(path.name, work, f"{ours:.3g} s", f"lt-comp {theirs:.3g} s", theirs / ours), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
