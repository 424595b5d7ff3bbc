"""Fills the empty cells of paradigm tables by analogy with the known ones."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.services.learning.filling.analogies import LEMMA, Analogies, AnalogyFinder, Table, Tags
from lexide.engine.services.learning.filling.ranking import fitted_ranker
from lexide.engine.services.learning.filling.spelling import SpellingScorer
from lexide.engine.services.learning.model import Cell, Guess
from lexide.engine.services.learning.vowels import vowels_in

_BATCH = 100  # lemmas that are filled from one choice of models
_MODELS_PER_CELL = 80
_LEAST_FOR_UNSEEN_CELL = 0.6  # the confidence that a guess needs, if no word has a form in that cell


def fill_cells(cells: Sequence[Cell], progress: Progress = no_progress) -> list[Guess]:
    """A guess for each empty cell that some analogy reaches, in the order of the cells."""
    ranker = fitted_ranker()
    total = sum(cell.is_empty for cell in cells)
    shown = {cell.tags for cell in cells if cell.forms}
    guesses = {}
    for done, (cell, found, scorer, number) in enumerate(proposals(cells)):
        if done % 50 == 0:
            progress(Status("Filling the empty cells", done, total))
        if found.forms:
            guess = Guess(cell, ranker.ranked(ranker.shortlist(found, scorer, number, cell.tags)))
            if cell.tags in shown or guess.confidence >= _LEAST_FOR_UNSEEN_CELL:
                guesses[cell] = guess
    return [guesses[cell] for cell in cells if cell in guesses]


def proposals(cells: Sequence[Cell]) -> Iterator[tuple[Cell, Analogies, SpellingScorer, int]]:
    """Each empty cell with its analogies, and with a scorer of spellings and its table's number there."""
    tables: dict[str, Table] = {}
    empty: dict[str, list[Cell]] = defaultdict(list)
    for cell in cells:
        table = tables.setdefault(cell.lemma, {LEMMA: cell.lemma})
        if cell.forms:
            table.setdefault(cell.tags, cell.forms[0])
        elif cell.is_empty:
            empty[cell.lemma].append(cell)
    if not empty:
        return
    vowels = vowels_in({form for table in tables.values() for form in list(table.values())[:5]})
    for batch, models in _batches(tables, sorted(empty, key=_backwards)):
        chosen = [tables[lemma] for lemma in dict.fromkeys([*batch, *models])]
        finder, scorer = AnalogyFinder(chosen, vowels), SpellingScorer(chosen, vowels)
        for number, lemma in enumerate(batch):
            for cell in empty[lemma]:
                yield cell, finder.analogies(number, cell.tags), scorer, number


def _backwards(lemma: str) -> str:
    return lemma[::-1]


def _batches(tables: dict[str, Table], lemmas: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Keeps the work in proportion to the input. A batch of lemmas that end alike gets as its models, for each cell,
    the words that end most like them, and a few from all over."""
    columns: dict[Tags, list[str]] = defaultdict(list)
    for lemma in sorted(tables, key=_backwards):
        for tags in tables[lemma].keys() - {LEMMA}:
            columns[tags].append(lemma)
    for start in range(0, len(lemmas), _BATCH):
        batch = lemmas[start : start + _BATCH]
        models: set[str] = set()
        for column in columns.values():
            first, last = (bisect_left(column, _backwards(lemma), key=_backwards) for lemma in (batch[0], batch[-1]))
            near = column[max(first - _MODELS_PER_CELL // 2, 0) : last + _MODELS_PER_CELL // 2]
            _add_models(models, near, 2 * _MODELS_PER_CELL, tables)
            _add_models(models, column, _MODELS_PER_CELL, tables)
        yield batch, sorted(models)


def _add_models(models: set[str], lemmas: Sequence[str], count: int, tables: dict[str, Table]) -> None:
    """Sees that each of so many stretches of the lemmas has a model. The fullest tables serve for most cells."""
    step = len(lemmas) // count + 1
    for start in range(0, len(lemmas), step):
        if models.isdisjoint(stretch := lemmas[start : start + step]):
            models.add(max(stretch, key=lambda lemma: len(tables[lemma])))
