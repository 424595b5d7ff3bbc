"""Reads feature structures, in bracket and path notation, as alternative lists of equations."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, quote, warning
from lexide.engine.base.fixes import with_suggestion
from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import (
    EMPTY_STRUCTURE,
    FeatureNode,
    FeaturePath,
    FeatureStructure,
    freeze,
)
from lexide.engine.formats.kimmo.grammar.model import (
    EquationFailure,
    LogicalExpression,
    PathEquation,
    first_failure,
    max_alternatives,
)
from lexide.engine.frontend.language import Style
from lexide.engine.frontend.parsing.cursor import LexemeCursor
from lexide.engine.frontend.parsing.lexeme import Lexeme

Alternatives: TypeAlias = list[tuple[PathEquation, ...]]
_CONNECTIVES = ("&", "/", "->", "<->")
T = TypeVar("T")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


@dataclass
class WordGrammarScope:
    """What the statements so far have defined, and the problems found in them."""

    limits: Limits
    templates: dict[str, tuple[FeatureStructure, ...]] = field(default_factory=dict)
    constraints: dict[str, LogicalExpression] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)


def remove_reentrancy_tags(root: FeatureNode) -> None:
    node = root.find()
    node.arcs = {name: value for name, value in node.arcs.items() if not name.startswith("$")}


def contradiction_error(failure: EquationFailure) -> GrammarError:
    return GrammarError(error("contradiction", failure.span, f"This can never hold: {failure.describe()}"))


def too_many_alternatives_error(span: Span, limits: Limits) -> GrammarError:
    message = (
        f"The options and disjunctions here multiply out to more than {max_alternatives(limits):,} "
        f"alternatives, a quarter of the limit results = {limits.results}."
    )
    return GrammarError(error("limit", span, message))


class FeatureParser(LexemeCursor):
    """Reads one statement, and raises `GrammarError` at its first error. A `place` is the path being described."""

    def __init__(self, keyword: Lexeme, words: Sequence[Lexeme], scope: WordGrammarScope) -> None:
        super().__init__(words, keyword)
        self.scope, self.limits = scope, scope.limits
        self._depth = 0

    def at_name(self) -> bool:
        return not self.at_end and self.next.kind is not Style.OPERATOR and self.next.text[0] not in "$!"

    def accept(self, *texts: str) -> Lexeme | None:
        """Takes the next word if it is one of these, in any letter case."""
        return self.take() if self.next.text.lower() in texts else None

    def name(self, purpose: str) -> Lexeme:
        if not self.at_name():
            raise self.unexpected(purpose)
        return self.take()

    def feature_path(self) -> FeaturePath:
        opener = self.expect("<")
        names = [self.name("the name of a feature").text]
        while self.at_name():
            names.append(self.take().text)
        if not self.accept(">"):
            raise self.error_at(opener, "This `<` is never closed with `>`.")
        if len(names) > self.limits.nesting:
            raise self.too_deep(opener)
        return tuple(names)

    def finish(self) -> None:
        self.accept(".")
        if not self.at_end:
            raise self.unexpected("`Let`, `Define`, `Parameter`, `Rule` or `End`")

    @contextmanager
    def bracket(self) -> Iterator[None]:
        """Takes an opening bracket before the `with` body, and the matching closing bracket after it."""
        opener = self.take()
        self._depth += 1
        if self._depth > self.limits.nesting:
            raise self.too_deep(opener)
        yield
        self._depth -= 1
        if self.at_end:
            raise self.error_at(
                opener, f"This {quote(opener.text)} is never closed with {quote(_CLOSERS[opener.text])}."
            )
        self.expect(_CLOSERS[opener.text])

    def product(self, firsts: list[tuple[T, ...]], seconds: list[tuple[T, ...]]) -> list[tuple[T, ...]]:
        """Each alternative of one disjunction followed by each of another."""
        if len(firsts) * len(seconds) > max_alternatives(self.limits):
            raise too_many_alternatives_error(self.previous.span, self.limits)
        return [first + second for first in firsts for second in seconds]

    def span_from(self, first: Lexeme) -> Span:
        return first.span_to(self.previous)

    def unexpected(self, wanted: str) -> GrammarError:
        if not self.at_end:
            return self.error_at(self.next, f"Expected {wanted} here, not {quote(self.next.text)}.")
        return self.error_at(self.previous, f"Expected {wanted} after {quote(self.previous.text)}.")

    def error_at(self, word: Lexeme, message: str, code: str = "grammar-syntax") -> GrammarError:
        return GrammarError(error(code, word.span, message))

    def too_deep(self, word: Lexeme) -> GrammarError:
        return self.error_at(word, f"This goes deeper than the limit nesting = {self.limits.nesting}.", "limit")

    def solve_equations(self, alternatives: Alternatives) -> tuple[FeatureStructure, ...]:
        """The structures that the alternatives describe. Raises `GrammarError` if each contradicts itself."""
        solved: dict[FeatureStructure, None] = {}
        failures: list[EquationFailure] = []
        nodes_left = self.limits.search_states // 10
        for equations in alternatives:
            root = FeatureNode()
            if failure := first_failure(root, equations):
                failures.append(failure)
            else:
                remove_reentrancy_tags(root)
                structure = freeze(root)
                solved[structure] = None
                if (nodes_left := nodes_left - len(structure)) < 0:
                    message = f"This is larger than the limit search_states = {self.limits.search_states} allows."
                    raise self.error_at(self.previous, message, "limit")
        if not solved:
            raise contradiction_error(failures[0])
        return tuple(solved)

    def conjunction(self, place: FeaturePath) -> Alternatives:
        alternatives: Alternatives = [()]
        while self.next.text not in ("", ".", "]", "}"):
            alternatives = self.product(alternatives, self._term(place))
        return alternatives

    def _term(self, place: FeaturePath) -> Alternatives:
        first = self.next
        if self.next.text == "<":
            path = self.feature_path()
            self.expect("=")
            return self.value(place + path, place, first)
        if self.next.text == "[":
            with self.bracket():
                return self.conjunction(place)
        if self.next.text == "{":
            return self._disjunction(lambda: self._term(place))
        name = self.name("a path in `< >`, features in `[ ]` or the name of a template")
        return self.value((*place, name.text), place, first) if self.accept(":") else self._template(name, place)

    def _disjunction(self, read: Callable[[], Alternatives]) -> Alternatives:
        with self.bracket():
            alternatives = read()
            while self.next.text not in ("", "}"):
                self.accept("/")
                alternatives += read()
            return alternatives

    def _template(self, name: Lexeme, place: FeaturePath) -> Alternatives:
        span = name.span
        if name.text not in self.scope.templates:
            message = f"No `Let` above this line defines {quote(name.text)}, so it is ignored."
            unknown = warning("unknown-template", span, message)
            self.scope.diagnostics.append(with_suggestion(unknown, name.text, self.scope.templates))
        structures = self.scope.templates.get(name.text, (EMPTY_STRUCTURE,))
        return [(PathEquation(span, place, structure=structure),) for structure in structures]

    def value(self, place: FeaturePath, base: FeaturePath, first: Lexeme) -> Alternatives:
        """A path in the value starts at `base`. `first` is the word that the equation began with."""
        if self.next.text == "<":
            other = base + self.feature_path()
            return [(PathEquation(self.span_from(first), place, other=other),)]
        if self.next.text == "[":
            with self.bracket():
                present: Alternatives = [(PathEquation(self.span_from(first), place),)]
                return self.product(present, self.conjunction(place))
        if self.next.text == "{":
            return self._disjunction(lambda: self.value(place, base, first))
        if self.next.text.startswith("$") and self.next.text != "$":
            return self._tagged(place, base, first)
        is_default = self.accept("!")
        atom = self.name("a value").text
        span = self.span_from(first)
        return [(PathEquation(span, place, structure=(atom,)) if is_default else PathEquation(span, place, atom),)]

    def _tagged(self, place: FeaturePath, base: FeaturePath, first: Lexeme) -> Alternatives:
        tag = self.take().text
        shared: Alternatives = [(PathEquation(self.span_from(first), place, other=(tag,)),)]
        is_atom = self.at_name() and self.peek(1).text != ":" and self.next.text not in self.scope.templates
        if is_atom or self.next.text in ("[", "!"):
            return self.product(shared, self.value(place, base, first))
        return shared

    def logical_expression(self) -> LogicalExpression:
        """One factor, or two with a connective between them."""
        first = self._factor()
        if self.next.text in _CONNECTIVES and self.peek(1).text != "<":
            return self._joined(self.take().text, first, self._factor())
        return first

    def _factor(self) -> LogicalExpression:
        negated = self.accept("~")
        first = self.next
        if self.next.text == "(":
            with self.bracket():
                factor = self.logical_expression()
        elif self.next.text == "[":
            pattern, *others = self.solve_equations(self._term(()))
            if others:
                raise self.error_at(first, "In a logical constraint, write `/` between alternatives, not braces.")
            factor = LogicalExpression(pattern)
        elif self.next.text in self.scope.constraints:
            factor = self.scope.constraints[self.take().text]
        else:
            raise self.unexpected("features in `[ ]` or the name of an earlier `Constraint`")
        return self._joined("~", factor) if negated else factor

    def _joined(self, operator: str, *operands: LogicalExpression) -> LogicalExpression:
        size = 1 + sum(operand.size for operand in operands)
        if size > self.limits.nesting:
            raise self.too_deep(self.previous)
        return LogicalExpression(None, operator, operands, size)
