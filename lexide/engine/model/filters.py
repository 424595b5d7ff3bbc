"""The filter stage, which accepts or rejects finished analyses, and the word trees that it gives them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.joints import BETWEEN_STAGES
from lexide.engine.model.lexicon import Entry


class Feature(NamedTuple):
    """A name with an atom or a feature structure. Features with the same non-zero `shared` have one value."""

    name: str
    value: str | tuple[Feature, ...]
    shared: int = 0


class Tree(NamedTuple):
    """A node of a word tree. A leaf has `morpheme`, an index into the morphemes that were parsed."""

    category: str
    features: tuple[Feature, ...]  # in display order
    children: tuple[Tree, ...] = ()
    morpheme: int | None = None
    span: Span | None = None  # the rule that made the node


@dataclass(frozen=True, slots=True)
class Objection:
    """A reason why a sequence of morphemes has no tree, with the line of the grammar that is responsible."""

    span: Span
    message: str


class Filter(ABC):
    """A test of the morphemes of one analysis, such as a word grammar. It must be picklable, as builds store it."""

    name: str
    span: Span
    joint = BETWEEN_STAGES  # see `Stage`
    guard = None
    given_up = 0
    """The number of times that `accepts` has returned False only because it reached a limit."""

    @property
    @abstractmethod
    def signature(self) -> Hashable:
        """All that its verdicts depend on, and no place in the source. Filters with equal signatures agree."""

    @abstractmethod
    def accepts(self, morphemes: Sequence[Entry]) -> bool:
        """Returns whether the morphemes have a tree. Bulk lookup calls this for every candidate: it must be fast."""

    @abstractmethod
    def trees(self, morphemes: Sequence[Entry], limit: int) -> tuple[Tree, ...]:
        """Returns at most `limit` of the trees."""

    @abstractmethod
    def objections(self, morphemes: Sequence[Entry]) -> tuple[Objection, ...]:
        """Returns the reasons for rejection, the likeliest first. There are none only if `accepts` is true."""
