"""`python -m benchmarks.learning FOLDER` learns a grammar of each language, and measures it.

The folder is that of `benchmarks.cell_filling`.
"""

import argparse
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from statistics import mean, median

from benchmarks.cell_filling import task_of
from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.service import learn_grammar
from lexide.engine.services.learning.stems import common_part


def listing_size(forms: Iterable[tuple[Cell, str]]) -> int:
    """The size of a grammar with no analysis: one stem for each lemma, and a class for each table of affixes."""
    size, classes = 0, set()
    for lemma, table in values_by_key((cell.lemma, (cell.tags, form)) for cell, form in forms).items():
        stem = common_part(lemma, (form for _, form in table))
        classes.add(frozenset(f"{';'.join(tags)} : {form.replace(stem, '-', 1)}" for tags, form in table))
        size += len(lemma + stem) + 6
    return size + sum(len(line) for each in classes for line in each)


def source_size(files: Mapping[Path, str]) -> int:
    """Tests, lines of comments and spaces do not count."""
    lines = (line for path, text in files.items() if path.parts[0] != "tests" for line in text.splitlines())
    return sum(len("".join(line.split())) for line in lines if not line.startswith("#"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("languages", nargs="*")
    options = parser.parse_args()
    found = sorted(path.name.removesuffix("-train-medium") for path in options.folder.glob("*-train-medium"))
    print("| Language | Empty cells right | Size | CPU time |\n|---|--:|--:|--:|")
    scores = []
    for language in options.languages or found:
        cells, answers = task_of(options.folder, language)
        started = time.process_time()
        learnt = learn_grammar(cells)
        seconds = time.process_time() - started
        right = mean(each.form == answers.get(each.cell) for each in learnt.filled)
        forms = [*((cell, form) for cell in cells for form in cell.forms), *answers.items()]
        scores.append((right, source_size(learnt.files) / listing_size(forms)))
        print(f"| {language} | {right:.1%} | {scores[-1][1]:.2f} | {seconds:.1f} s |", flush=True)
    rights, sizes = zip(*scores, strict=True)
    print(f"| mean, and median size | {mean(rights):.1%} | {median(sizes):.2f} | |")


if __name__ == "__main__":
    main()
