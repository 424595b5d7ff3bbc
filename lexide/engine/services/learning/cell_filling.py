"""Fills the empty cells of paradigm tables by analogy with the known ones."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from os.path import commonprefix

from lexide.engine.base.progress import Progress, Status, no_progress
from lexide.engine.services.learning.model import Cell, Guess


def fill_cells(cells: Sequence[Cell], progress: Progress = no_progress) -> list[Guess]:
    """A guess for each empty cell whose tags some other lemma has a form for."""
    tables: dict[str, dict[tuple[str, ...], str]] = defaultdict(dict)
    for cell in cells:
        tables[cell.lemma][()] = cell.lemma
        if cell.forms:
            tables[cell.lemma][cell.tags] = cell.forms[0]
    guesses = []
    for done, cell in enumerate(cells):
        progress(Status("Filling the empty cells", done, len(cells)))
        if not cell.is_empty:
            continue
        votes: Counter[str] = Counter()
        for other in tables.values():
            if cell.tags in other:
                for tags, form in tables[cell.lemma].items():
                    if tags in other:
                        shared = len(commonprefix([other[tags], other[cell.tags]]))
                        if form.endswith(other[tags][shared:]):
                            alike = len(commonprefix([form[::-1], other[tags][::-1]]))
                            stem = form.removesuffix(other[tags][shared:])
                            votes[stem + other[cell.tags][shared:]] += 3**alike
        if votes:
            guesses.append(Guess(cell, tuple((form, n / votes.total()) for form, n in votes.most_common(5))))
    return guesses
