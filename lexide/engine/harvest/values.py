"""What the Extract panel asks, and what it is told."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, Span
from lexide.engine.base.limits import Limits
from lexide.engine.extract.capitals import Capitals

JOINER = "\0"
"""Between the words in one item of a column. No text that is read holds it."""


@dataclass(frozen=True, slots=True)
class Inputs:
    """`buffers` are the unsaved texts among the files."""

    rules: tuple[Path, ...] = ()
    corpus: tuple[Path, ...] = ()
    capitals: Capitals = Capitals.KEEP
    encoding: str | None = None
    limits: Limits = field(default_factory=Limits)
    buffers: Mapping[Path, str] = field(default_factory=dict)


class Candidate(NamedTuple):
    """One result. Its `frequency` is how often the words of its `evidence` occur, all together."""

    head: str
    lemma: str  # the first word of the head that has a variable
    rule: int  # counted from 0
    frequency: int
    evidence: str  # words, with JOINER between
    values: str  # of the variables, likewise

    @property
    def words(self) -> list[str]:
        return self.evidence.split(JOINER)


@dataclass(frozen=True, slots=True)
class Harvest:
    """The outcome of a run, in columns and in alphabetical order: plain lists unpickle many times faster."""

    rule_names: tuple[str, ...] = ()
    heads: list[str] = field(default_factory=list)
    lemmas: list[str] = field(default_factory=list)
    rules: list[int] = field(default_factory=list)
    frequencies: list[int] = field(default_factory=list)
    evidence: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)  # the word types that start no match
    miss_frequencies: list[int] = field(default_factory=list)
    tokens: int = 0
    types: int = 0
    warnings: tuple[Diagnostic, ...] = ()

    def candidate(self, at: int) -> Candidate:
        return Candidate(
            self.heads[at],
            self.lemmas[at],
            self.rules[at],
            self.frequencies[at],
            self.evidence[at],
            self.values[at],
        )


@dataclass(frozen=True, slots=True)
class Check:
    """A rule, or an atom of its template or of a constraint. Under `~`, one `holds` if it is not found."""

    text: str
    holds: bool
    detail: str
    span: Span
    parts: tuple[Check, ...] = ()
    is_at_fault: bool = False  # the failure of what it is part of rests on it


class Occurrence(NamedTuple):
    """A word in its chunk. `place` counts the tokens of the corpus."""

    before: str
    word: str
    after: str
    place: int


@dataclass(frozen=True, slots=True)
class Explanation:
    """`attempts` has the nearest to success first. `occurrences` are some of `frequency`."""

    summary: str
    attempts: tuple[Check, ...] = ()
    occurrences: tuple[Occurrence, ...] = ()
    frequency: int = 0
