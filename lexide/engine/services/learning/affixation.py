"""Stems between a prefix and a suffix, whose letters may be archiphonemes."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.archiphoneme_search import harmonic_spellings
from lexide.engine.services.learning.archiphonemes import Archiphonemes
from lexide.engine.services.learning.letters import is_mark
from lexide.engine.services.learning.stems import Affix, Combiner, Cut, Cuts, common_part
from lexide.engine.services.learning.words import Place, Word

_MOST_SAMPLES = 50
_MOST_SPELLINGS = 16
_SHARE_OF_REGULAR_FORMS = 0.75


class Affixation(Combiner):
    def __init__(self, archiphonemes: Archiphonemes, words: Sequence[Word]) -> None:
        self._known = archiphonemes
        stems = {word: common_part(word.citation_form, word.sure_forms.values()) for word in words}
        parts = [
            (place, *form.partition(stem))
            for word, stem in stems.items()
            for place, form in word.sure_forms.items()
            if stem
        ]
        self.is_prefixing = len({each[1] for each in parts}) > 2 * len({each[3] for each in parts}) or (
            sum(len(each[1]) for each in parts) > sum(len(each[3]) for each in parts)
            and not any(" " in each[1] for each in parts)
        )
        self._has_prefixes = self.is_prefixing or _is_usual([(place, before) for place, before, *_ in parts], 0.25)
        self._has_suffixes = not self.is_prefixing or _is_usual([(each[0], each[3]) for each in parts], 0.5)
        samples = values_by_key((place, (before + stem, after)) for place, before, stem, after in parts)
        self._samples = {place: each[:_MOST_SAMPLES] for place, each in samples.items()}
        self._support = cache(self._count_support)

    def form_of(self, stem: str, affix: Affix) -> str:
        left = affix[0] + stem
        return left + (
            affix[1] if self._known.symbols.isdisjoint(affix[1]) else self._known.spelt_after(left, affix[1])
        )

    def stem_in(self, form: str, affix: Affix) -> str | None:
        left = self._known.without_suffix(form, affix[1]) if form.startswith(affix[0]) else None
        stem = left and left[len(affix[0]) :]
        return stem if stem and not is_mark(stem[0]) else None

    def affix_in(self, place: Place, form: str, stem: str) -> Affix | None:
        before, found, after = form.rpartition(stem) if self.is_prefixing else form.partition(stem)
        return (
            (before, self._underlying(place, before + stem, after))
            if found and (self._has_prefixes or not before) and (self._has_suffixes or not after)
            else None
        )

    def lone_cut(self, word: Word, form: str) -> Cut:
        """The lemma is a stem, even where the other forms have another."""
        return Cut(form, ("", "") if form == word.citation_form else ())

    def first_cuts(self, word: Word) -> Iterator[Cuts]:
        """Where the end of the stem changes in a prefixing language, each shape that it takes is a stem."""
        model, forms = word.citation_form, word.sure_forms.values()
        stems = [
            common_part(model, forms, share, is_initial=not self._has_prefixes)
            for share in (1.0, _SHARE_OF_REGULAR_FORMS)
        ]
        for stem in dict.fromkeys(filter(None, [*stems, model * (not stems[1])])):
            if self._has_suffixes:
                yield self.cut_around(word, stem)
            if self.is_prefixing:
                parts = ((place, form, *form.rpartition(stem)) for place, form in word.forms.items())
                yield {
                    place: Cut(own + after, (before, "")) if own else Cut(form)
                    for place, form, before, own, after in parts
                }

    def _underlying(self, place: Place, left: str, suffix: str) -> str:
        """Spells a suffix with the archiphonemes that make it serve the most words in its cell."""
        known = self._known
        if not (known.symbols and suffix):
            return suffix
        choices = harmonic_spellings(known, left, suffix)
        support = partial(self._support, place)
        plain = sorted(
            itertools.islice(map("".join, itertools.product(*choices)), _MOST_SPELLINGS), key=support, reverse=True
        )
        heads = [(head, known.spelt_after(left, head)) for head in known.heads]
        headed = [head + each[len(spelt) :] for head, spelt in heads if suffix.startswith(spelt) for each in plain[:2]]
        ranked = sorted([*plain, *headed], key=support, reverse=True)
        return next((each for each in ranked if known.spelt_after(left, each) == suffix), suffix)

    def _count_support(self, place: Place, suffix: str) -> int:
        spelt = self._known.spelt_after
        return sum(
            abs(len(own) - len(suffix)) < 2 and spelt(left, suffix) == own for left, own in self._samples.get(place, ())
        )


def _is_usual(affixes: Sequence[tuple[Place, str]], share: float) -> bool:
    """Whether in some cell more than this share of the words, and not just one of many, have the same affix."""
    sizes = Counter(place for place, _ in affixes)
    most = max(sizes.values(), default=0)
    return any(
        affix and count > share * sizes[place] and count * 8 > most
        for (place, affix), count in Counter(affixes).items()
    )
