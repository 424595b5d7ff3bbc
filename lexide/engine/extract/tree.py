"""A rule file as it was written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from lexide.engine.base.diagnostics import Diagnostic, Span

Atom = TypeVar("Atom")
ANY = "_"
DEEPEST = 200
"""Brackets are walked by recursion, so `Limits.nesting` cannot be raised past this here."""


class Name(NamedTuple):
    text: str
    span: Span


class Reg(NamedTuple):
    """`kind` is an operator (`|`, `-`, `*`, `+`, `?`), a reserved word, `_`, or one of these:

    `sequence`; `string` and `set`, with their characters in `text`; `name`, with the name there.
    """

    kind: str
    span: Span
    parts: tuple[Reg, ...] = ()
    text: str = ""


class Term(NamedTuple):
    """A reading of a token or, with ANY among its labels, a description of readings."""

    label: str
    arguments: tuple[Term, ...] = ()

    def __str__(self) -> str:
        inner = (f"({each})" if each.arguments else each.label for each in self.arguments)
        return " ".join([self.label, *inner])

    def describes(self, reading: Term) -> bool:
        if self.label == ANY:
            return True
        if (self.label, len(self.arguments)) != (reading.label, len(reading.arguments)):
            return False
        return all(map(Term.describes, self.arguments, reading.arguments))


@dataclass(frozen=True, slots=True, eq=False)
class Not(Generic[Atom]):
    operand: Formula[Atom]


@dataclass(frozen=True, slots=True, eq=False)
class Chain(Generic[Atom]):
    """Operands with `&` or `|` before each, grouped to the left. It begins with `&`; empty, it is true."""

    links: tuple[tuple[str, Formula[Atom]], ...] = ()


Formula: TypeAlias = Atom | Not[Atom] | Chain[Atom]


class Position(NamedTuple):
    """`offset` counts from the word, or from the `origin` label. None means anywhere in the chunk."""

    offset: int | None
    scans: int = 0  # the direction of an unbounded position
    origin: Name | None = None
    label: Name | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    """An atom of a constraint."""

    position: Position
    word: Reg
    is_unique: bool
    term: Term
    text: str
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Pattern:
    """An atom of a template, or a word of a head. Its items are constant strings and variables."""

    items: tuple[str | Name, ...]
    constraint: Formula[Element] | Name | None
    text: str  # without the constraint
    span: Span

    @property
    def variables(self) -> list[Name]:
        return [item for item in self.items if isinstance(item, Name)]


class Binding(NamedTuple):
    variable: Name
    regexp: Reg
    text: str


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    name: Name
    bindings: tuple[Binding, ...]
    head: tuple[Pattern, ...]
    template: Formula[Pattern]


@dataclass(eq=False)
class RuleFile:
    """The body of a definition that has an error is None."""

    rules: list[Rule] = field(default_factory=list)
    regexps: list[tuple[Name, Reg | None]] = field(default_factory=list)
    contexts: list[tuple[Name, Formula[Element] | None]] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    strings: list[str] = field(default_factory=list)  # all that stands in quotes


def atoms_of(formula: Formula[Atom]) -> Iterator[tuple[Atom, bool]]:
    """From left to right, each with whether it stands under a `~`."""
    waiting: list[tuple[Formula[Atom], bool]] = [(formula, False)]
    while waiting:
        part, is_negated = waiting.pop()
        if isinstance(part, Not):
            waiting.append((part.operand, True))
        elif isinstance(part, Chain):
            waiting += [(operand, is_negated) for _, operand in reversed(part.links)]
        else:
            yield part, is_negated


def names_in(regexp: Reg) -> Iterator[Name]:
    waiting = [regexp]
    while waiting:
        part = waiting.pop()
        waiting += reversed(part.parts)
        if part.kind == "name":
            yield Name(part.text, part.span)
