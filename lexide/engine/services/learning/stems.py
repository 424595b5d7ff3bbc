"""How a stem and an affix make a form, and the first ways of cutting a word's forms into the two."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.edits import shared_start_length
from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.words import Place, Word

Affix = tuple[str, ...]
"""A prefix and a suffix, or what stands before, between and after the radicals of a root."""


class Cut(NamedTuple):
    """A form as a stem and an affix. An irregular form has no affix, and is its own stem."""

    stem: str
    affix: Affix = ()


Cuts = dict[Place, Cut]
Entry = tuple[Place, Affix]
InflectionClass = frozenset[Entry]
"""The affixes that one stem takes."""

CLASS_COST = 85
"""Costs are in characters of the written grammar. A class needs a line of the pattern, and some headings."""


class Stem(NamedTuple):
    word: Word
    form: str
    entries: InflectionClass


Stems = Mapping[Word, Sequence[Stem]]


def entry_cost(entry: Entry) -> int:
    place, affix = entry
    return sum(map(len, place.tags)) + len(place.tags) + sum(map(len, affix)) + 1


def classes_of(cuts: Cuts) -> dict[str, InflectionClass]:
    """The class of each of a word's stems."""
    entries = values_by_key((stem, (place, affix)) for place, (stem, affix) in cuts.items() if affix)
    return {stem: frozenset(own) for stem, own in entries.items()}


def mirrored_affix(affix: Affix) -> Affix:
    """The affix as it is in a word that is spelt backwards."""
    return tuple(part[::-1] for part in reversed(affix))


def difference_between(one: str, other: str) -> tuple[int, str, str]:
    """The place where two texts part, and what each has from there until they agree again."""
    start = shared_start_length(one, other)
    one, other = one[start:], other[start:]
    while one and one[-1:] == other[-1:]:
        one, other = one[:-1], other[:-1]
    return start, one, other


class Combiner(ABC):
    """One way of putting stems and affixes together."""

    @abstractmethod
    def form_of(self, stem: str, affix: Affix) -> str: ...

    @abstractmethod
    def stem_in(self, form: str, affix: Affix) -> str | None:
        """The stem that this affix makes the form of."""

    @abstractmethod
    def affix_in(self, place: Place, form: str, stem: str) -> Affix | None:
        """The affix that makes the form of this stem."""

    @abstractmethod
    def first_cuts(self, word: Word) -> Iterator[Cuts]:
        """Yields the ways to cut a word that is like no other, the plainest first."""

    def lone_cut(self, word: Word, place: Place) -> Cut:
        """For a form that has none of the word's stems."""
        return Cut(word.forms[place])

    def cut_around(self, word: Word, stem: str) -> Cuts:
        affixes = ((place, self.affix_in(place, form, stem)) for place, form in word.forms.items())
        return {place: Cut(stem, affix) if affix else self.lone_cut(word, place) for place, affix in affixes}


def common_beginning(texts: Collection[str]) -> str:
    first, last = min(texts), max(texts)
    return first[: shared_start_length(first, last)]


def common_part(model: str, forms: Iterable[str], share: float = 1.0, *, is_initial: bool = False) -> str:
    """The longest part of the model that at least this share of the forms have."""
    counts, best, start = Counter(forms), "", 0
    needed = share * counts.total()
    while start + len(best) < len(model) and not (is_initial and start):
        longer = model[start : start + len(best) + 1]
        if (
            sum(count for form, count in counts.items() if (form.startswith(longer) if is_initial else longer in form))
            >= needed
        ):
            best = longer
        else:
            start += 1
    return best
