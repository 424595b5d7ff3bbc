"""Reading a written rule back into a `SpellingRule`, and writing a changed one in its place."""

import itertools
from abc import abstractmethod
from collections import deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from lexide.engine.model.declaring import Written
from lexide.engine.model.rules import Pair
from lexide.engine.model.spelling import Is, Item, RuleWriter, SpellingRule, Term, Times

_CLOSERS = {"[": "]", "(": ")"}
_MOST_CHOICES = 200
_DEEPEST = 50

Token = Term | str
"""Of an expression in any notation: `[ ]` groups, `( )` or a `?` after makes optional, and `| * +`."""


class InexpressibleError(Exception):
    """The argument says what the rule has that the form lacks, as the end of a sentence."""


@dataclass(frozen=True, slots=True)
class Known:
    """What the rest of the grammar says of a rule's symbols. `names` are those of all definitions."""

    classes: Mapping[str, tuple[str, ...]]
    letters: Collection[str]
    boundary: str
    names: Collection[str]
    pairs: Collection[Pair]  # the feasible ones
    dialect: str

    def term(self, text: str) -> Term:
        return Term(Is.CLASS, text) if text in self.classes else self.letter(text)

    def letter(self, text: str) -> Term:
        return Term(Is.BOUNDARY if text == self.boundary else Is.SYMBOL, text)


class Opened(NamedTuple):
    """A rule and its offsets. One that only the writer's own `notation` can hold is `typed` instead."""

    name: str
    start: int
    end: int
    rule: SpellingRule | None
    typed: str = ""


class RuleReviser(RuleWriter):
    @abstractmethod
    def rule_at(self, offset: int, known: Known) -> Opened | None:
        """The rule there, or under the comment there. Raises `InexpressibleError`."""

    @abstractmethod
    def with_changed(self, old: Opened, rule: SpellingRule) -> Self:
        """The rule keeps its place, whatever `position` says. It has no name if the old one had none."""

    def with_retyped(self, old: Opened, name: str, text: str) -> Self:
        raise self.refusal(f"Change the rule in {self.path.name} itself.")

    def nearest(self, offset: int, extents: Sequence[tuple[int, int]]) -> int | None:
        """Which holds the offset, or else shares its line, or else follows the comments that it is in."""
        first, last = self.line_start(offset), self.line_end(offset)
        below = first
        while below < len(self.text) and self.is_comment(below):
            below = self.line_end(below) + 1
        for low, high in ((offset, offset), (first, last), (below, self.line_end(below))):
            for at, (start, end) in enumerate(extents):
                if start <= high and low <= end:
                    return at
        return None

    def is_comment(self, offset: int) -> bool:
        """Whether its line is nothing else."""
        return self.text[self.line_start(offset) : self.line_end(offset)].lstrip().startswith(self.comment)

    def respliced(self, runs: Sequence[Sequence[Written]], texts: Sequence[str], gap: str = "\n") -> Self:
        """Each text takes the place of one run of tokens. Comments between its tokens go below it."""
        padded = [*texts, *[""] * (len(runs) - len(texts))]
        texts = [*padded[: len(runs) - 1], gap.join(padded[len(runs) - 1 :])]
        changed = self
        for run, text in reversed(list(zip(runs, texts, strict=True))):
            start, end = run[0].start, run[-1].end
            between = "\n".join(self.text[one.end : other.start] for one, other in itertools.pairwise(run))
            if text == self.text[start:end]:
                continue
            if remarks := [line.strip() for line in between.split("\n") if line.strip()]:
                changed = changed.after_line(end, "\n".join(remarks))
            changed = changed.spliced(start, end, text) if text else changed.cut(start, end)
        return changed


def items_of(tokens: Sequence[Token]) -> tuple[Item, ...]:
    """One side of a context. Raises `InexpressibleError`."""
    pending = deque(tokens)
    items = _alternatives(pending, 0)
    if pending:
        raise unknown_sign(pending[0])
    return tuple(items)


def strings_of(tokens: Sequence[Token], known: Known) -> list[tuple[str, ...]]:
    """What a rule changes, or writes. A class stands for its members. Raises `InexpressibleError`."""
    strings: list[tuple[str, ...]] = []
    for run in _runs(items_of(tokens)):
        if any(term.kind in (Is.ANY, Is.EDGE) for term in run):
            raise InexpressibleError("it changes or writes any letter at all, or the edge of the word")
        members = [known.classes[text] if kind is Is.CLASS else (text,) for kind, text in run]
        strings += itertools.islice(itertools.product(*members), _MOST_CHOICES + 1)
    return list(dict.fromkeys(strings))


def unknown_sign(sign: object) -> InexpressibleError:
    return InexpressibleError(f"it uses `{sign}`")


def _alternatives(pending: deque[Token], depth: int) -> list[Item]:
    if depth > _DEEPEST:
        raise InexpressibleError(f"its brackets are nested more than {_DEEPEST} deep")
    choices = [_sequence(pending, depth)]
    while pending and pending[0] == "|":
        pending.popleft()
        choices.append(_sequence(pending, depth))
    return _one_of([run for each in choices for run in _runs(each)]) if choices[1:] else choices[0]


def _sequence(pending: deque[Token], depth: int) -> list[Item]:
    items: list[Item] = []
    while pending and pending[0] not in ("|", *_CLOSERS.values()):
        token = pending.popleft()
        if isinstance(token, Term):
            part = [Item(((token,),))]
        elif token in _CLOSERS:
            part = _alternatives(pending, depth + 1)
            if not pending or pending.popleft() != _CLOSERS[token]:
                raise unknown_sign(token)
            part = _one_of([*_runs(part), ()]) if token == "(" else part
        else:
            raise unknown_sign(token)
        while pending and pending[0] in ("?", "*", "+"):
            sign, perhaps = pending.popleft(), _one_of([*_runs(part), ()])
            repeated = [item._replace(times=Times.ANY_NUMBER) for item in perhaps]
            part = perhaps if sign == "?" else repeated if sign == "*" else [*part, *repeated]
        items += part
    return items


def _runs(items: Sequence[Item]) -> list[tuple[Term, ...]]:
    """Every way through the items."""
    if any(item.times is Times.ANY_NUMBER for item in items):
        raise InexpressibleError("it has a `*` or `+` inside a choice, or in what it changes")
    ways = itertools.product(*([*item.choices, *[()] * (item.times is Times.PERHAPS)] for item in items))
    runs = [tuple(itertools.chain(*way)) for way in itertools.islice(ways, _MOST_CHOICES + 1)]
    if len(runs) > _MOST_CHOICES:
        raise InexpressibleError(f"one of its choices has more than {_MOST_CHOICES} alternatives")
    return runs


def _one_of(runs: Sequence[tuple[Term, ...]]) -> list[Item]:
    choices = tuple(dict.fromkeys(filter(None, runs)))
    return [Item(choices, Times.ONCE if all(runs) else Times.PERHAPS)] if choices else []
