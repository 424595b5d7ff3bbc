"""A word grammar once it is read: templates, lexical rules, and rules with every option spelled out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, quote
from lexide.engine.base.limits import Limits
from lexide.engine.formats.kimmo.grammar.feature_structures_kernel import (
    FeatureNode,
    FeaturePath,
    FeatureStructure,
    freeze,
    structure_with_path,
    subsumes,
    thaw,
    unify,
)

ANY_CATEGORY = "X"


def category_of(symbol: str) -> str:
    """A rule's symbol without its index."""
    return symbol.partition("_")[0]


def format_path(path: FeaturePath) -> str:
    return quote(f"<{' '.join(path)}>")


@dataclass(frozen=True, slots=True)
class PathEquation:
    """`path` has the value `atom`, or `structure`, or the value at `other`.

    In a rule, a path begins with a symbol. A path such as `("$1",)` stands for a shared value.
    """

    span: Span
    path: FeaturePath
    atom: str | None = None
    structure: FeatureStructure | None = None
    other: FeaturePath | None = None

    def impose(self, root: FeatureNode) -> EquationFailure | None:
        left = FeatureNode()
        right = thaw(self.structure) if self.structure else FeatureNode(self.atom)
        for path, leaf in ((self.path, left), (self.other, right)):
            if path is not None and (clash := unify(root, structure_with_path(path, leaf))):
                return EquationFailure(self.span, clash.path, clash.first, None, clash.second)
        if clash := unify(left, right):
            other = None if self.other is None else self.other + clash.path
            return EquationFailure(self.span, self.path + clash.path, clash.first, other, clash.second)
        return None


class EquationFailure(NamedTuple):
    """A broken equation: `path` has `value`, but `other` has, or the equation names, `expected`."""

    span: Span
    path: FeaturePath
    value: str
    other: FeaturePath | None
    expected: str

    def describe(self, covers: Mapping[str, str] | None = None) -> str:
        """`covers` gives the morphemes that each symbol of a rule stands for."""

        def side(path: FeaturePath, value: str) -> str:
            morphemes = covers and path and covers.get(path[0])
            return f"{format_path(path)} is {quote(value)}" + (f" in “{morphemes}”" if morphemes else "")

        if self.other is None:
            return f"{side(self.path, self.value)}, but must be {quote(self.expected)}."
        return f"{side(self.path, self.value)} and {side(self.other, self.expected)}, but they must agree."


def first_failure(root: FeatureNode, equations: Iterable[PathEquation]) -> EquationFailure | None:
    return next(filter(None, (equation.impose(root) for equation in equations)), None)


@dataclass(frozen=True, slots=True)
class LogicalExpression:
    """A logical expression: `pattern` is present, or else `operator` joins the `operands`."""

    pattern: FeatureStructure | None = None
    operator: str = ""
    operands: tuple[LogicalExpression, ...] = ()
    size: int = 1  # in patterns and operators, with named constraints written out

    def holds(self, node: FeatureNode) -> bool:
        if self.pattern is not None:
            return subsumes(self.pattern, node)
        values = [operand.holds(node) for operand in self.operands]
        first, last = values[0], values[-1]
        outcomes = {"~": not first, "&": first and last, "/": first or last, "->": last or not first}
        return first == last if self.operator == "<->" else outcomes[self.operator]


@dataclass(frozen=True, slots=True)
class LogicalConstraint:
    """A logical constraint, `<path> == expression`. It holds where there is no such path."""

    span: Span
    path: FeaturePath
    expression: LogicalExpression

    def holds(self, root: FeatureNode) -> bool:
        node = root.get(self.path)
        return node is None or self.expression.holds(node)


@dataclass(frozen=True, eq=False, slots=True)
class WordGrammarProduction:
    """One expansion of a rule. `structure` has a feature for each symbol, with all `equations` imposed."""

    span: Span
    mother: str
    daughters: tuple[str, ...]
    equations: tuple[PathEquation, ...]
    logical_constraints: tuple[LogicalConstraint, ...]
    structure: FeatureStructure


def symbol_nodes(symbols: Iterable[str], category_feature: str) -> FeatureNode:
    """The structure of a rule before its constraints are applied: a node with a category for each symbol."""
    root = FeatureNode()
    for symbol in symbols:
        category = category_of(symbol)
        value = FeatureNode(None if category == ANY_CATEGORY else category)
        root.arcs[symbol] = structure_with_path((category_feature,), value)
    return root


class LexicalRuleMapping(NamedTuple):
    """One mapping of a lexical rule. Its paths do not include `out` and `in`."""

    target: FeaturePath
    source: FeaturePath | None
    atom: str | None
    overwrites: bool


class BuiltinFeatureNames(NamedTuple):
    """The three features that every morpheme has."""

    category: str = "cat"
    lexical: str = "lex"
    gloss: str = "gloss"


@dataclass(frozen=True, eq=False)
class CompiledWordGrammar:
    span: Span
    start_symbol: str
    feature_names: BuiltinFeatureNames
    attribute_order: tuple[str, ...]
    templates: Mapping[str, tuple[FeatureStructure, ...]]
    lexical_rules: Mapping[str, tuple[LexicalRuleMapping, ...]]  # in the order of the file
    productions: tuple[WordGrammarProduction, ...]
    symbol_spans: Mapping[str, Span]  # where a right-hand side first has each category
    vocabulary: frozenset[str]  # every name and atom in the file

    def without_constraints(self) -> CompiledWordGrammar:
        """The context-free backbone: the same rules, each once, with only their categories."""
        productions = {}
        for rule in self.productions:
            symbols = (rule.mother, *rule.daughters)
            structure = freeze(symbol_nodes(symbols, self.feature_names.category))
            productions[symbols] = replace(rule, equations=(), logical_constraints=(), structure=structure)
        return replace(self, productions=tuple(productions.values()))


def max_alternatives(limits: Limits) -> int:
    return limits.results // 4
