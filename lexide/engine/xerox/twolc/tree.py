"""A rules file as written. Symbols keep their spelling, since `0` and `%0` differ."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.xerox.twolc.syntax import Kind


class Lexeme(NamedTuple):
    kind: Kind
    text: str
    path: Path
    line: int
    column: int

    @property
    def span(self) -> Span:
        return Span(self.path, self.line, self.column, len(self.text))


class Atom(NamedTuple):
    """A pair. A side left out is `?`, and a `bare` one was written without a colon."""

    upper: str
    lower: str
    bare: bool
    lexeme: Lexeme


class Operator(NamedTuple):
    """An operator as written, with " " for concatenation and "(" for optionality."""

    text: str
    arity: int
    least: int = 0  # the counts after `^`
    most: int = 0


Expression = tuple[Atom | Operator, ...]
"""In postfix order, so that nothing has to recurse on it."""


class Environment(NamedTuple):
    """One `left _ right` context. `span` is as much of it as stands on its first line."""

    left: Expression
    right: Expression
    span: Span


class Variable(NamedTuple):
    name: Lexeme
    values: tuple[Lexeme, ...]


class Block(NamedTuple):
    """Variables of a `where` clause that take their values together: `matched`, `mixed` or `freely`."""

    variables: tuple[Variable, ...]
    matcher: str


@dataclass(frozen=True, slots=True, eq=False)
class WrittenRule:
    """`arrow` is one of the four short ones. A centre that is a regular expression is in no conflict."""

    name: str
    span: Span
    centre: Expression
    centre_is_regular: bool
    arrow: str
    contexts: tuple[Environment, ...]
    exceptions: tuple[Environment, ...]
    blocks: tuple[Block, ...]
    written_arrow: Lexeme

    @property
    def expressions(self) -> list[Expression]:
        return [self.centre, *(side for context in self.contexts + self.exceptions for side in context[:2])]


@dataclass
class RulesFile:
    alphabet: list[Atom] = field(default_factory=list)
    diacritics: list[Lexeme] = field(default_factory=list)
    sets: list[tuple[Lexeme, list[Lexeme]]] = field(default_factory=list)
    definitions: list[tuple[Lexeme, Expression]] = field(default_factory=list)
    rules: list[WrittenRule] = field(default_factory=list)
