"""A spelling rule as a form describes it, whatever notation it will be written in."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, NamedTuple, Self

from lexide.engine.model.declaring import Declarer


class Is(Enum):
    SYMBOL = auto()
    BOUNDARY = auto()  # a symbol that stands between morphemes
    CLASS = auto()
    EDGE = auto()  # of the word
    ANY = auto()


class Term(NamedTuple):
    kind: Is
    text: str = ""


class Times(Enum):
    ONCE = auto()
    PERHAPS = auto()
    ANY_NUMBER = auto()


class Item(NamedTuple):
    """One of several runs of terms."""

    choices: tuple[tuple[Term, ...], ...]
    times: Times = Times.ONCE


class Surroundings(NamedTuple):
    left: tuple[Item, ...] = ()
    right: tuple[Item, ...] = ()


class Change(NamedTuple):
    """Symbols. Nothing `old` is an insertion, and nothing `new` a deletion."""

    old: tuple[str, ...]
    new: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SpellingRule:
    """The changes happen in any of the `places`, and only there.

    A place is matched against the rule's input, unless it `sees_changes`. In a cascade, the rule goes before
    the step with the number `position`, or else last.
    """

    name: str
    changes: tuple[Change, ...]
    places: tuple[Surroundings, ...] = (Surroundings(),)
    optional: bool = False
    sees_changes: bool = False
    position: int | None = None

    @property
    def terms(self) -> list[Term]:
        items = (item for place in self.places for item in (*place.left, *place.right))
        return [term for item in items for choice in item.choices for term in choice]

    @property
    def symbols(self) -> tuple[str, ...]:
        changed = (symbol for change in self.changes for symbol in (*change.old, *change.new))
        around = (term.text for term in self.terms if term.kind in (Is.SYMBOL, Is.BOUNDARY))
        return tuple(dict.fromkeys([*changed, *around]))


class RuleWriter(Declarer):
    """The declarer of a kind of file that holds rules. The text has no errors."""

    is_cascade: ClassVar[bool] = False
    can_see_changes: ClassVar[bool] = True
    notation: ClassVar[str] = ""  # the name of one in which a rule can be typed, for `with_typed_rule`

    @abstractmethod
    def with_rule(self, rule: SpellingRule) -> Self:
        """Also declares whatever the rule needs."""

    def with_typed_rule(self, name: str, text: str) -> Self:
        raise self.refusal(f"Type the rule into {self.path.name} itself.")

    def steps(self) -> Sequence[str]:
        """The names of the steps of a cascade, in order."""
        return ()
