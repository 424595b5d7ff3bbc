"""`python -m benchmarks.cell_filling FOLDER` measures how well empty cells are guessed. `--fit` needs scipy.

The folder has the tables of the CoNLL-SIGMORPHON 2017 shared task 2: NAME-train-medium, NAME-covered-dev and
NAME-uncovered-dev.
"""

import argparse
import json
import random
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean

import numpy as np
from numpy.typing import NDArray

from benchmarks.faults.regression import Question, Regression
from lexide.engine.services.learning.cell_filling import fill_cells, proposals
from lexide.engine.services.learning.filling import analogies, ranking
from lexide.engine.services.learning.model import Cell

_CELLS_PER_LANGUAGE = 300
_FEW_TABLES = 6  # each language is also fitted with this many whole tables, as a small spreadsheet has

Task = tuple[list[Cell], dict[Cell, str]]
"""The cells, and the right form of each empty one."""


def _cells(path: Path) -> list[Cell]:
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines() if line)
    return [Cell(lemma, tuple(tags.split(";")), (form,) if form else ()) for lemma, form, tags in rows]


def task_of(folder: Path, language: str, tables: int | None = None) -> Task:
    whole, covered, answers = (
        _cells(folder / f"{language}-{end}") for end in ("train-medium", "covered-dev", "uncovered-dev")
    )
    cells = []
    for part in whole, covered:
        kept = set(list(dict.fromkeys(cell.lemma for cell in part))[:tables])
        cells += [cell for cell in part if cell.lemma in kept]
    return cells, {cell: answer.forms[0] for cell, answer in zip(covered, answers, strict=True) if cell.is_empty}


def _fitted(names: Sequence[str], choices: Iterable[tuple[NDArray[np.floating], Sequence[bool]]]) -> dict[str, float]:
    questions = [
        Question(
            [(dict(zip(names, row, strict=True)), is_right) for row, is_right in zip(rows.tolist(), right, strict=True)]
        )
        for rows, right in choices
        if any(right) and not all(right)
    ]
    weights = Regression(questions, dict.fromkeys(names, 0.0), (), penalty=3, cost_per_nat=-1).fit()
    return dict(zip(names, weights.round(3).tolist(), strict=True))


def fit(tasks: Sequence[Task]) -> dict[str, float]:
    sample = []
    for cells, answers in tasks:
        own = [(*proposal, answers[proposal[0]]) for proposal in proposals(cells) if proposal[1].forms]
        sample += random.Random(1).sample(own, min(len(own), _CELLS_PER_LANGUAGE))
    weights = _fitted(
        analogies.FEATURES,
        ((found.features, [found.forms[at] == answer for at in found.form_numbers]) for _, found, *_, answer in sample),
    )
    ranker = ranking.Ranker.of(dict.fromkeys(ranking.FORM_FEATURES, 0.0) | weights)
    shortlists = [(ranker.shortlist(*rest, cell.tags), answer) for cell, *rest, answer in sample]
    return weights | _fitted(
        ranking.FORM_FEATURES,
        (
            (each.features, [*(form == answer for form in each.forms), answer not in each.forms])
            for each, answer in shortlists
        ),
    )


def measure(folder: Path, languages: Sequence[str]) -> None:
    shares, outcomes = [], []
    for language in languages:
        cells, answers = task_of(folder, language)
        started = time.process_time()
        own = [(guess.confidence, guess.form == answers[guess.cell]) for guess in fill_cells(cells)]
        shares.append(sum(is_right for _, is_right in own) / len(answers))
        outcomes += own
        print(f"{language}: {shares[-1]:.1%} right, {time.process_time() - started:.1f} s", flush=True)
    print(f"mean: {mean(shares):.1%}")
    for low, high in (0, 0.3), (0.3, 0.6), (0.6, 0.9), (0.9, 0.99), (0.99, 1):
        if band := [is_right for confidence, is_right in outcomes if low < confidence <= high]:
            print(f"confidence from {low:.0%} to {high:.0%}: {mean(band):.1%} of {len(band)} right")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cell_filling", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("languages", metavar="LANGUAGE", nargs="*", help="default: all in the folder")
    parser.add_argument("--fit", action="store_true", help="fit the weights on these languages, and write them")
    options = parser.parse_args()
    names = sorted(path.name.removesuffix("-train-medium") for path in options.folder.glob("*-train-medium"))
    languages = options.languages or names
    if options.fit:
        weights = fit([task_of(options.folder, name, tables) for name in languages for tables in (None, _FEW_TABLES)])
        table = {"command": f"{parser.prog} FOLDER {' '.join(languages)} --fit", "weights": weights}
        ranking.WEIGHTS_FILE.write_text(json.dumps(table, indent=1) + "\n", encoding="utf-8")
    else:
        measure(options.folder, languages)


if __name__ == "__main__":
    main()
