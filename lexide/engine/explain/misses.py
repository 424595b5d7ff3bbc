"""A path that the search found, in the grammar's own symbols."""

from dataclasses import dataclass
from typing import NamedTuple

from lexide.engine.explain.costs import Slip
from lexide.engine.lookup.derivations import PathArc
from lexide.engine.model.symbols import is_flag
from lexide.engine.tracing.model import Symbols


class Wanted(NamedTuple):
    """At least one is given. `glosses` stand in for the `lexical` form of a glossed lexicon."""

    lexical: str | None
    surface: str | None
    glosses: tuple[str, ...] | None = None

    @property
    def has_analysis(self) -> bool:
        return self.lexical is not None or self.glosses is not None


class Piece(NamedTuple):
    """An entry, or a missing one if `number` is None. `leads_to` is where it goes unallowed."""

    number: int | None
    sublexicon: str
    arcs: tuple[PathArc, ...]
    continuation: str
    leads_to: str | None = None
    gloss: str = ""

    @property
    def upper(self) -> Symbols:
        return tuple(arc.upper for arc in self.arcs if arc.upper and not is_flag(arc.upper))

    @property
    def lower(self) -> Symbols:
        return tuple(arc.lower for arc in self.arcs if arc.lower and not is_flag(arc.lower))

    @property
    def flags(self) -> Symbols:
        return tuple(symbol for arc in self.arcs for symbol in dict.fromkeys(arc[:2]) if is_flag(symbol))


class Beat(NamedTuple):
    """One move of the stages on one side: the symbol before each, nearest first, and the one after the last.

    `culprit` is the level of a stage that had to be broken for it. `piece` is the one being spelt.
    After a slip, `wanted` is what the form has in place of the last symbol.
    """

    symbols: Symbols
    culprit: int | None = None
    piece: int = 0
    slip: Slip = Slip.NONE
    wanted: str = ""
    failed_flag: str = ""


@dataclass(frozen=True, slots=True)
class Miss:
    """The search's `cost` is for the stages and flags alone: `clues` has the prices for the entries."""

    cost: float
    pieces: tuple[Piece, ...]
    above: tuple[Beat, ...]
    below: tuple[Beat, ...]

    @property
    def is_whole(self) -> bool:
        """Whether the lexicon has the path as it is, flags apart."""
        return all(piece.number is not None and piece.leads_to is None for piece in self.pieces)


class Found(NamedTuple):
    """If it `is_listed`, the lexicon has the analysis, flags apart; else its first `furthest` symbols."""

    misses: list[Miss]
    is_listed: bool
    furthest: int
    cut_short: bool
