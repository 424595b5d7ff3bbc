"""Each lemma's table, with the guesses put in, sorted into parts of speech."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.model import Cell, Guess
from lexide.engine.services.paradigms.tags import TagRole, classify_tag

COST_OF_A_WRONG_FORM = 18
"""The characters of grammar that it is worth spending to have one more empty cell right, beyond those of its
form and tags."""


Tags = tuple[str, ...]


class Place(NamedTuple):
    """Where a form stands in a table. The second form of a cell is its `variant` 1.

    A periphrastic place stands for all the cells that add auxiliaries to one form, and has the tags of the first.
    Its `periphrasis` is a number, from 1 on.
    """

    tags: Tags
    variant: int = 0
    periphrasis: int = 0

    @property
    def is_periphrastic(self) -> bool:
        return self.periphrasis > 0


@dataclass(eq=False)
class Word:
    """`listed` has the tags of all the cells that the table says anything of, and `guesses` the empty ones' forms."""

    lemma: str
    forms: dict[Place, str] = field(default_factory=dict)
    guesses: dict[Place, dict[str, float]] = field(default_factory=dict)
    listed: set[Tags] = field(default_factory=set)
    cell_counts: dict[Place, int] = field(default_factory=dict)  # for the periphrastic places
    subparadigm: Tags = ()  # the tags of the part of a table that this is, if it is not a whole one

    def respelt(self, spelling: Callable[[str], str], lemma: str = "") -> "Word":
        forms = {place: spelling(form) for place, form in self.forms.items()}
        guesses = {at: {spelling(form): chance for form, chance in own.items()} for at, own in self.guesses.items()}
        return replace(
            self,
            lemma=lemma or self.lemma,
            forms=forms,
            guesses=guesses,
            listed={*self.listed},
            cell_counts={**self.cell_counts},
        )

    def part(self, cells: Collection[Tags], subparadigm: Tags) -> "Word":
        forms = {place: form for place, form in self.forms.items() if place.tags in cells}
        guesses = {place: own for place, own in self.guesses.items() if place in forms}
        return replace(self, forms=forms, guesses=guesses, subparadigm=subparadigm)

    def is_given(self, place: Place) -> bool:
        return place in self.forms and place not in self.guesses

    def confidence(self, place: Place) -> float:
        return self.guesses[place][self.forms[place]] if place in self.guesses else 1.0

    def loss(self, place: Place, form: str) -> float:
        """The cost of generating this form, and not the one in the table."""
        if form == self.forms[place]:
            return 0.0
        if place not in self.guesses:
            return math.inf
        worth = COST_OF_A_WRONG_FORM + len("+".join((self.forms[place], *place.tags)))
        worth *= self.cell_counts.get(place, 1)
        return worth * (self.confidence(place) - self.guesses[place].get(form, 0.0))

    @cached_property
    def citation_form(self) -> str:
        """The lemma, if it is a form or a part of all. Else the form most like it, since a lemma may lack accents."""
        forms = dict.fromkeys(self.forms.values())
        if self.lemma in forms or all(self.lemma in form for form in self.sure_forms.values()):
            return self.lemma
        return max(
            forms, key=lambda form: 2 * sum(map(str.__eq__, form, self.lemma)) - abs(len(form) - len(self.lemma))
        )

    @cached_property
    def sure_forms(self) -> dict[Place, str]:
        return {place: form for place, form in self.forms.items() if self.confidence(place) > 0.6} or self.forms


def merged_cells(cells: Iterable[Cell]) -> list[Cell]:
    """One cell for each analysis, with all its forms."""
    merged = []
    for alike in values_by_key((cell.analysis, cell) for cell in cells).values():
        forms = tuple(dict.fromkeys(form for cell in alike for form in cell.forms if form))
        merged.append(Cell(alike[0].lemma, alike[0].tags, forms, not forms and any(cell.defective for cell in alike)))
    return merged


def words_by_part_of_speech(
    cells: Sequence[Cell], guesses: Iterable[Guess], respelt: Callable[[str], str]
) -> dict[str, list[Word]]:
    """A cell whose first tag is no part of speech goes with its lemma's other cells."""
    candidates = {guess.cell: guess.candidates for guess in guesses}
    usual = _usual_parts_of_speech(cells)
    words: dict[tuple[str, str], Word] = {}
    for cell in cells:
        key = _part_of_speech(cell) or usual.get(cell.lemma, ""), cell.lemma
        word = words.get(key) or words.setdefault(key, Word(cell.lemma))
        word.forms.update((Place(cell.tags, at), respelt(form)) for at, form in enumerate(cell.forms))
        if guessed := [(respelt(form), chance) for form, chance in candidates.get(cell, ()) if form]:
            word.forms[Place(cell.tags)], word.guesses[Place(cell.tags)] = guessed[0][0], dict(reversed(guessed))
        if guessed or not cell.is_empty:
            word.listed.add(cell.tags)
    return dict(values_by_key((kind, word) for (kind, _), word in words.items() if word.forms))


def _part_of_speech(cell: Cell) -> str:
    """`V.PTCP` is a form of the verb."""
    first = cell.tags[0].partition(".")[0] if cell.tags else ""
    return first if first and classify_tag(f"+{first}").role is TagRole.PART_OF_SPEECH else ""


def _usual_parts_of_speech(cells: Iterable[Cell]) -> Mapping[str, str]:
    kinds = values_by_key((cell.lemma, kind) for cell in cells if (kind := _part_of_speech(cell)))
    return {lemma: Counter(own).most_common(1)[0][0] for lemma, own in kinds.items()}
