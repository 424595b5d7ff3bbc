"""How a stem and an affix make a form, and the first ways of cutting a word's forms into the two."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexide.engine.services.learning.words import Place, Word

Affix = tuple[str, ...]
"""A prefix and a suffix, or what stands before, between and after the radicals of a root."""


class Cut(NamedTuple):
    """A form as a stem and an affix. An irregular form has no affix, and is its own stem."""

    stem: str
    affix: Affix = ()


Cuts = dict[Place, Cut]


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

    def lone_cut(self, word: Word, form: str) -> Cut:
        """A form that has none of the word's stems."""
        return Cut(form)

    def cut_around(self, word: Word, stem: str) -> Cuts:
        affixes = ((place, form, self.affix_in(place, form, stem)) for place, form in word.forms.items())
        return {place: Cut(stem, affix) if affix else self.lone_cut(word, form) for place, form, affix in affixes}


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
