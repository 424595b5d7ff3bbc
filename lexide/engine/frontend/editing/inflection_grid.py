"""An inflection class as a grid of affixes by features, and the files that hold paradigms as such."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.edits import TextEdit
from lexide.engine.base.text import split_variants

ZERO_AFFIX = "0"
WORD_END = "#"

CellPosition = tuple[str, str]
"""The headings of a row and a column. Each is feature values with `+` between them, and may be empty."""

_VALUE = re.compile(r"<[^<>]+>|[^\s+<>]+")
_MOST_COLUMNS = 8


class AffixCell(NamedTuple):
    """A cell of the grid. `text` has its variants, with commas between. `original_position` is where it was read."""

    position: CellPosition
    text: str
    original_position: CellPosition | None = None

    @property
    def variants(self) -> list[str]:
        """The affixes in the cell. A zero affix is the empty string."""
        return ["" if each in (ZERO_AFFIX, "∅", "-0", "-∅") else each for each in split_variants(self.text)]


@dataclass(frozen=True, slots=True)
class InflectionGrid:
    """An inflection class. `shared_values` are those that every affix begins with, such as a part of speech.

    `boundary` goes before each affix. `continuation` is for the affixes that had the usual one, and new ones.
    `hidden_entry_count` counts the entries of the class that have no place in the grid, and are left alone.
    """

    name: str
    is_new: bool
    shared_values: str = ""
    affixes: tuple[AffixCell, ...] = ()
    boundary: str = ""
    continuation: str = WORD_END
    parent: str = ""  # the class that it inherits from
    hidden_entry_count: int = 0
    sample_stem: str = ""  # the stem that the preview inflects

    @property
    def rows(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(affix.position[0] for affix in self.affixes)) or ("",)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(affix.position[1] for affix in self.affixes)) or ("",)


def feature_values_in(*headings: str) -> list[str]:
    return _VALUE.findall(" ".join(headings))


def cell_positions(values: Sequence[Sequence[str]]) -> list[CellPosition]:
    """The cell for each list of feature values. The last value heads the column, unless most cells would be empty."""
    places = [("+".join(each[:-1]), each[-1]) for each in values if len(each) > 1]
    rows, columns = (len({place[side] for place in places}) for side in (0, 1))
    if len(places) == len(values) and columns <= _MOST_COLUMNS and rows * columns <= 2 * len(set(places)):
        return places
    return [("+".join(each), "") for each in values]


class ParadigmFile(ABC):
    """Classes that are not written as entries of the lexicon. Each method may raise `GrammarError`."""

    @abstractmethod
    def names(self) -> Sequence[str]: ...

    @abstractmethod
    def boundary(self) -> str:
        """The mark that this grammar puts between a stem and an affix, if any."""

    @abstractmethod
    def grid(self, name: str) -> InflectionGrid: ...

    @abstractmethod
    def edits(self, grid: InflectionGrid, dimension_of: Callable[[str], str]) -> tuple[list[TextEdit], list[str]]:
        """The edits that write a grid, and the labels that they declare. `dimension_of` names a new value's feature."""

    @abstractmethod
    def removal(self, name: str) -> list[TextEdit]:
        """The edits that delete a class."""

    @abstractmethod
    def texts_with_only_stem(self, name: str, lemma: str, stem: str) -> Mapping[Path, str]:
        """The texts of the stem files, cut down to this one stem in the class `name`, for a quick preview."""
