"""A learnt replace rule, which can be run on text here and written through a format's rule editor."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from lexide.engine.frontend.editing.spelling_rule import (
    Context,
    ContextItem,
    ContextTerm,
    Quantifier,
    SpellingChange,
    SpellingRule,
    TermKind,
)
from lexide.engine.services.learning.letters import BOUNDARY, Alphabet


class Position(NamedTuple):
    """One of the `letters`, or with `is_negated` any other symbol. A class of letters has a `name`.

    With `or_edge`, the end of the word will do as well.
    """

    letters: frozenset[str]
    quantifier: Quantifier = Quantifier.ONCE
    name: str = ""
    is_negated: bool = False
    or_edge: bool = False


EDGE = Position(frozenset())
ANYTHING = Position(frozenset(), Quantifier.ZERO_OR_MORE, is_negated=True)
AT_BOUNDARY = Position(frozenset(BOUNDARY))
PAST_BOUNDARY = Position(frozenset(BOUNDARY), Quantifier.OPTIONAL)
Side = tuple[Position, ...]

_SIGNS = {Quantifier.ONCE: "", Quantifier.OPTIONAL: "?", Quantifier.ZERO_OR_MORE: "*"}
_OPPOSITES = {"before": "after", "finally": "initially", "suffix": "prefix", "suffixes": "prefixes", "ends": "begins"}
_OPPOSITES |= {other: one for one, other in _OPPOSITES.items()}


@dataclass(frozen=True)
class Rule:
    """The changes happen after `left` and before any of the `rights`. `remark` explains the rule to its reader.

    A mirrored rule is stated for words that are spelt backwards.
    """

    name: str
    changes: tuple[tuple[str, str], ...]
    left: Side = ()
    rights: tuple[Side, ...] = ((),)
    remark: str = ""
    is_mirrored: bool = False

    def mirrored(self) -> "Rule":
        """The rule that does at the start of a word what this one does at the end."""
        name, remark = (
            re.sub(r"\w+", lambda match: _OPPOSITES.get(match[0], match[0]), each) for each in (self.name, self.remark)
        )
        return replace(self, name=name, remark=remark, is_mirrored=not self.is_mirrored)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        olds = "|".join(re.escape(old) for old, _ in self.changes)
        return re.compile(f"(?m)(?<={expression_of(self.left)})(?:{olds})(?={expression_of(*self.rights)})")

    def applied_to(self, lines: str) -> str:
        """Each line is a word. The left context must have a fixed length."""
        changes, step = dict(self.changes), -1 if self.is_mirrored else 1
        return self._pattern.sub(lambda match: changes[match[0]], lines[::step])[::step]


def expression_of(*sides: Side) -> str:
    """A regular expression of Python's for any of these contexts."""

    def one(position: Position) -> str:
        letters = re.escape("".join(sorted(position.letters)))
        choice = f"[^\n{letters}]" if position.is_negated else f"[{letters}]"
        choice = f"(?:{choice}|$)" if position.or_edge else choice
        return "$" if position == EDGE else choice + _SIGNS[position.quantifier]

    return "|".join("".join(map(one, side)) for side in sides)


def run_rules(rules: Iterable[Rule], lines: str) -> str:
    for rule in rules:
        lines = rule.applied_to(lines)
    return lines


class RuleSpeller:
    """Turns learnt rules into those that an editor writes, and gathers the classes that they name."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._names: dict[frozenset[str], str] = {}
        self._titles = Counter[str]()

    @property
    def classes(self) -> Mapping[str, list[str]]:
        return {name: self._symbols(sorted(letters)) for letters, name in self._names.items()}

    def spelling_rule(self, rule: Rule) -> SpellingRule:
        """A rule that has the name of an earlier one is numbered."""
        self._titles[rule.name] += 1
        name = rule.name + f" {self._titles[rule.name]}" * (self._titles[rule.name] > 1)
        step = -1 if rule.is_mirrored else 1
        changes = (SpellingChange(*(tuple(self._symbols(side[::step])) for side in each)) for each in rule.changes)
        sides = ([tuple(map(self._item, side[::step])) for side in (rule.left, right)] for right in rule.rights)
        return SpellingRule(name, tuple(changes), tuple(Context(*both[::step]) for both in sides))

    def _symbols(self, letters: Iterable[str]) -> list[str]:
        return list(map(self._alphabet.spelt, letters))

    def _item(self, position: Position) -> ContextItem:
        letters, quantifier, name, is_negated, or_edge = position
        if not letters:
            terms = [ContextTerm(TermKind.ANY if is_negated else TermKind.EDGE)]
        elif is_negated or (name and len(letters) > 1):
            names = (name, *(f"{name}{number}" for number in range(2, len(self._names) + 2)))
            name = self._names.setdefault(letters, next(each for each in names if each not in self._names.values()))
            terms = [ContextTerm(TermKind.NOT_CLASS if is_negated else TermKind.CLASS, name)]
        else:
            terms = [ContextTerm(TermKind.SYMBOL, each) for each in self._symbols(sorted(letters))]
        terms += [ContextTerm(TermKind.EDGE)] * or_edge
        return ContextItem(tuple((term,) for term in terms), quantifier)
