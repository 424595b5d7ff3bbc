"""Stems between a prefix and a suffix, whose letters may be archiphonemes."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.letters import Alphabet, is_mark
from lexide.engine.services.learning.spelling_rules.archiphonemes import Archiphonemes
from lexide.engine.services.learning.stems import Affix, Combiner, Cut, Cuts, classes_of, common_beginning, common_part
from lexide.engine.services.learning.words import Place, Word

_MOST_SAMPLES = 50
_MOST_SPELLINGS, _SHORTEST_STEM = 16, 3
_SHARE_OF_REGULAR_FORMS = 0.75


def is_prefixing(words: Sequence[Word]) -> bool:
    """Whether more of the inflection comes before the stem than after it."""
    parts = list(_around_common_parts(words))
    return len({each[1] for each in parts}) > 2 * len({each[3] for each in parts}) or (
        sum(len(each[1]) for each in parts) > sum(len(each[3]) for each in parts)
        and not any(" " in each[1] for each in parts)
    )


def _around_common_parts(words: Sequence[Word]) -> Iterator[tuple[Place, str, str, str]]:
    for word in words:
        if stem := common_part(word.citation_form, word.sure_forms.values()):
            yield from ((place, *form.partition(stem)) for place, form in word.sure_forms.items())


class Affixation(Combiner):
    """For words that mostly have suffixes. Those of a prefixing language are given to it spelt backwards."""

    def __init__(self, archiphonemes: Archiphonemes, words: Sequence[Word]) -> None:
        self._known, self._is_mirrored = archiphonemes, archiphonemes.alphabet.is_mirrored
        parts = list(_around_common_parts(words))
        self._has_prefixes = _is_usual([each[:2] for each in parts], 0.5 if self._is_mirrored else 0.25)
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
        return stem if stem and not is_mark(stem[-self._is_mirrored]) else None

    def affix_in(self, place: Place, form: str, stem: str) -> Affix | None:
        before, found, after = form.partition(stem)
        is_cut = found and (self._has_prefixes or not before)
        return (before, self._underlying(place, before + stem, after)) if is_cut else None

    def lone_cut(self, word: Word, place: Place) -> Cut:
        """The lemma is a stem, even where the other forms have another. So is a form that serves many cells."""
        form = word.forms[place]
        return Cut(
            form, ("", "") if (form == word.citation_form and not word.subparadigm) or place.is_periphrastic else ()
        )

    def first_cuts(self, word: Word) -> Iterator[Cuts]:
        """Where the end of the stem changes in a prefixing language, each shape that it takes is a stem."""
        model, forms = word.citation_form, word.sure_forms.values()
        stems = [
            common_part(model, forms, share, is_initial=not (self._has_prefixes or self._is_mirrored))
            for share in (1.0, _SHARE_OF_REGULAR_FORMS)
        ]
        stems = [each for each in stems if len(each) >= min(_SHORTEST_STEM - 1, len(model) - 2)]
        for stem in dict.fromkeys(filter(None, stems)):
            if self._has_prefixes or not self._is_mirrored:
                yield self.cut_around(word, stem)
            if self._is_mirrored:
                yield self._cut_after(
                    word, {form: form[: form.find(stem)] + stem for form in word.forms.values() if stem in form}
                )
        if not any(stems) or len(stems[0]) < _SHORTEST_STEM:
            yield self._cut_after(word, _suppletive_stems(word.forms.values()))

    def _cut_after(self, word: Word, stems: Mapping[str, str]) -> Cuts:
        """`stems` has the stem with which each form begins."""
        return {
            place: Cut(stems[form], ("", self._underlying(place, stems[form], form.removeprefix(stems[form]))))
            if form in stems
            else self.lone_cut(word, place)
            for place, form in word.forms.items()
        }

    def _underlying(self, place: Place, left: str, suffix: str) -> str:
        """Spells a suffix with the archiphonemes that make it serve the most words in its cell."""
        known = self._known
        if not (known.symbols and suffix):
            return suffix
        choices = known.harmonic_spellings(left, suffix)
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


def _suppletive_stems(forms: Iterable[str]) -> dict[str, str]:
    """Forms that begin with the same few letters have a stem, which is all that they have in common."""
    alike = values_by_key((form[:_SHORTEST_STEM], form) for form in forms).values()
    return {form: common_beginning(some) for some in alike if len({*some}) > 1 for form in some}


def _is_usual(affixes: Sequence[tuple[Place, str]], share: float) -> bool:
    """Whether in some cell more than this share of the words, and not just one of many, have the same affix."""
    sizes = Counter(place for place, _ in affixes)
    most = max(sizes.values(), default=0)
    return any(
        affix and count > share * sizes[place] and count * 8 > most
        for (place, affix), count in Counter(affixes).items()
    )


def with_whole_syllables(cuts: Mapping[Word, Cuts], alphabet: Alphabet) -> dict[Word, Cuts]:
    """Gives prefixes such as `ki-` and `vi-` the vowel that all their stems seem to have. Words are backwards."""
    whole = values_by_key(
        (entries, (word, stem))
        for word, own in cuts.items()
        for stem, entries in classes_of(own).items()
        if len(entries) == len(own)
    )
    recut = dict(cuts)
    for entries, members in whole.items():
        vowel, *others = {stem[-1] for _, stem in members}
        has_onsets = all(affix[1][:1] in alphabet.consonants for _, affix in entries)
        if has_onsets and members[1:] and not others and vowel in alphabet.vowels:
            for word, stem in (each for each in members if each[0].lemma != each[1] and each[1][1:]):
                recut[word] = {at: Cut(stem[:-1], (far, vowel + near)) for at, (far, near) in entries}
    return recut
