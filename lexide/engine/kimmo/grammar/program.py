"""A word grammar once it is read: templates, lexical rules, and rules with every option spelled out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span
from lexide.engine.kimmo.grammar.structures import (
    Clash,
    FeaturePath,
    Node,
    Structure,
    nested,
    subsumes,
    thaw,
    unify,
)

ANY_CATEGORY = "X"


def category_of(symbol: str) -> str:
    """A rule's symbol without its index."""
    return symbol.partition("_")[0]


def show_path(path: FeaturePath) -> str:
    return f"`<{' '.join(path)}>`"


@dataclass(frozen=True, slots=True)
class Equation:
    """`path` has the value `atom`, or `structure`, or the value at `other`.

    In a rule, a path begins with a symbol. A path such as `("$1",)` stands for a shared value.
    """

    span: Span
    path: FeaturePath
    atom: str | None = None
    structure: Structure | None = None
    other: FeaturePath | None = None

    def impose(self, root: Node) -> Failure | None:
        left = Node()
        right = thaw(self.structure) if self.structure else Node(self.atom)
        for path, leaf in ((self.path, left), (self.other, right)):
            if path is not None and (clash := unify(root, nested(path, leaf))):
                return Failure(self.span, clash.path, clash.first, None, clash.second)
        if clash := unify(left, right):
            other = None if self.other is None else self.other + clash.path
            return Failure(self.span, self.path + clash.path, clash.first, other, clash.second)
        return None


class Failure(NamedTuple):
    """A broken equation: `path` has `value`, but `other` has, or the equation names, `wanted`."""

    span: Span
    path: FeaturePath
    value: str
    other: FeaturePath | None
    wanted: str

    def describe(self, covers: Mapping[str, str] | None = None) -> str:
        """`covers` gives the morphemes that each symbol of a rule stands for."""

        def side(path: FeaturePath, value: str) -> str:
            morphemes = covers and path and covers.get(path[0])
            return f"{show_path(path)} is `{value}`" + (f" in “{morphemes}”" if morphemes else "")

        if self.other is None:
            return f"{side(self.path, self.value)}, but must be `{self.wanted}`."
        return f"{side(self.path, self.value)} and {side(self.other, self.wanted)}, but they must agree."


def first_failure(root: Node, equations: Iterable[Equation]) -> Failure | None:
    return next(filter(None, (equation.impose(root) for equation in equations)), None)


def describe_clash(clash: Clash) -> str:
    return f"{show_path(clash.path)} would be both `{clash.first}` and `{clash.second}`"


@dataclass(frozen=True, slots=True)
class Logic:
    """A logical expression: `pattern` is present, or else `operator` joins the `operands`."""

    pattern: Structure | None = None
    operator: str = ""
    operands: tuple[Logic, ...] = ()
    size: int = 1  # in patterns and operators, with named constraints written out

    def holds(self, node: Node) -> bool:
        if self.pattern is not None:
            return subsumes(self.pattern, node)
        first, last = self.operands[0].holds(node), self.operands[1:] and self.operands[1].holds(node)
        outcomes = {"~": not first, "&": first and last, "/": first or last, "->": last or not first}
        return bool(outcomes.get(self.operator, first == last))


@dataclass(frozen=True, slots=True)
class Check:
    """A logical constraint, `<path> == expression`. It holds where there is no such path."""

    span: Span
    path: FeaturePath
    logic: Logic

    def holds(self, root: Node) -> bool:
        node = root.get(self.path)
        return node is None or self.logic.holds(node)


@dataclass(frozen=True, eq=False, slots=True)
class Production:
    """One expansion of a rule. `structure` has a feature for each symbol, with all `equations` imposed."""

    span: Span
    mother: str
    daughters: tuple[str, ...]
    equations: tuple[Equation, ...]
    checks: tuple[Check, ...]
    structure: Structure


def symbol_nodes(symbols: Iterable[str], category_feature: str) -> Node:
    """What a rule says before its constraints: each symbol has its category."""
    root = Node()
    for symbol in symbols:
        category = category_of(symbol)
        root.arcs[symbol] = nested((category_feature,), Node(None if category == ANY_CATEGORY else category))
    return root


class Assignment(NamedTuple):
    """One mapping of a lexical rule. Its paths do not include `out` and `in`."""

    target: FeaturePath
    source: FeaturePath | None
    atom: str | None
    overwrites: bool


class Names(NamedTuple):
    """The three features that every morpheme has."""

    category: str = "cat"
    lexical: str = "lex"
    gloss: str = "gloss"


@dataclass(frozen=True, eq=False)
class Program:
    span: Span
    start: str
    names: Names
    attribute_order: tuple[str, ...]
    templates: Mapping[str, tuple[Structure, ...]]
    lexical_rules: Mapping[str, tuple[Assignment, ...]]  # in the order of the file
    productions: tuple[Production, ...]
    symbol_spans: Mapping[str, Span]  # where a right-hand side first has each category
    words: frozenset[str]  # every name and atom in the file
