"""The cells of paradigm tables, and the guesses for those that are empty."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell of a lemma's table. A cell with no forms is to be filled, unless it is `defective`."""

    lemma: str
    tags: tuple[str, ...]
    forms: tuple[str, ...] = ()
    defective: bool = False  # the table says, with a dash, that the word has no such form

    @property
    def is_empty(self) -> bool:
        return not self.forms and not self.defective

    @property
    def analysis(self) -> str:
        return "+".join((self.lemma, *self.tags))


@dataclass(frozen=True, slots=True)
class Guess:
    """The forms that an empty cell may have, with their probabilities, likeliest first."""

    cell: Cell
    candidates: tuple[tuple[str, float], ...]

    @property
    def form(self) -> str:
        return self.candidates[0][0]

    @property
    def confidence(self) -> float:
        return self.candidates[0][1]
