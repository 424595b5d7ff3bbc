"""Stems whose suffixes go against vowel harmony, as those of loanwords often do.

The last vowel of such a stem becomes an archiphoneme, which is spelt as that vowel but harmonises as another.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

from lexide.engine.services.learning.spelling_rules.archiphonemes import Archiphonemes
from lexide.engine.services.learning.stems import common_beginning
from lexide.engine.services.learning.words import Place, Word

_USUAL_SHARE, _MOST_MODELS = 0.2, 40


def with_disharmony(known: Archiphonemes, groups: Sequence[Sequence[Word]]) -> tuple[Archiphonemes, list[list[Word]]]:
    """Returns the archiphonemes with the new ones, and the words with those in their forms."""
    harmonies = [each for each in known.harmonies if not each.is_copy]
    alike = {tuple(each.result_after(vowel) for each in harmonies): vowel for vowel in sorted(known.alphabet.vowels)}
    symbols: dict[tuple[str, str], str] = {}

    def marked(word: Word, usual: Mapping[Place, Sequence[str]]) -> Word:
        stem = common_beginning(word.sure_forms.values())
        at = max((at for at, each in enumerate(stem) if each in known.alphabet.vowels), default=None)
        if at is None:
            return word
        fitting = {vowel: _regular_places(known, word, stem, at, vowel, usual) for vowel in (stem[at], *alike.values())}
        best = max(fitting, key=lambda each: len(fitting[each]))
        if not fitting[best] > fitting[stem[at]] or len(fitting[best]) < 2 * len(fitting[stem[at]]):
            return word
        key = stem[at], best
        symbol = symbols.get(key) or symbols.setdefault(key, known.alphabet.new_symbol(stem[at]))
        return word.respelt(partial(_with_start, stem[: at + 1], stem[:at] + symbol))

    words = [
        [marked(word, usual) for word in some] if harmonies else list(some)
        for some in groups
        for usual in [_usual_suffixes(known, some) if harmonies else {}]
    ]
    extended = [
        each._replace(
            results={
                **each.results,
                **{symbol: each.result_after(key[not each.is_copy]) for key, symbol in symbols.items()},
            }
        )
        for each in known.harmonies
    ]
    spellings = {symbol: vowel for (vowel, _), symbol in symbols.items()}
    return Archiphonemes(known.alphabet, extended, disharmonic=spellings), words


def _with_start(old: str, new: str, form: str) -> str:
    return new + form[len(old) :] if form.startswith(old) else form


def _usual_suffixes(known: Archiphonemes, words: Sequence[Word]) -> dict[Place, list[str]]:
    """The suffixes with a harmonic vowel that many words have in each cell."""
    counts: dict[Place, Counter[str]] = {}
    sizes = Counter[Place]()
    for word in sorted(words, key=lambda word: len(word.guesses))[:_MOST_MODELS]:
        stem = common_beginning(word.sure_forms.values())
        for place in filter(word.is_given, word.forms):
            suffix = "".join(each[0] for each in known.harmonic_spellings(stem, word.forms[place][len(stem) :]))
            counts.setdefault(place, Counter())[suffix] += not known.symbols.isdisjoint(suffix)
            sizes[place] += 1
    return {
        place: [each for each, count in own.items() if count >= max(2, _USUAL_SHARE * sizes[place])]
        for place, own in counts.items()
    }


def _regular_places(
    known: Archiphonemes, word: Word, stem: str, at: int, vowel: str, usual: Mapping[Place, Sequence[str]]
) -> set[Place]:
    """The given forms that would have a usual suffix, if the stem had this vowel at this place."""
    left = stem[:at] + vowel + stem[at + 1 :]
    return {
        place
        for place, form in word.forms.items()
        if word.is_given(place)
        and any(known.spelt_after(left, each) == form[len(stem) :] for each in usual.get(place, ()))
    }
