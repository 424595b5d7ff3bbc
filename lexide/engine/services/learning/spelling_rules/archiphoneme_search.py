"""Finds the alternations in suffixes that the stem predicts: vowel harmony, buffer letters and assimilation."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.letters import Alphabet, is_voiceless, quality_of
from lexide.engine.services.learning.spelling_rules.archiphonemes import Archiphonemes, Harmony, Juncture
from lexide.engine.services.learning.spelling_rules.disharmony import with_disharmony
from lexide.engine.services.learning.stems import common_part
from lexide.engine.services.learning.words import Place, Word

_MOST_WORDS = 300  # of each part of speech, which show the alternations well enough
_ERRORS_ALLOWED = 0.12
_FEW_WORDS = 12
_OFTEN_NEUTRAL = ("e", "i", "é", "í")


class _Suffixed(NamedTuple):
    word: Word
    stem: str
    suffix: str


_Evidence = Counter[tuple[str, str]]
"""How many words have each context with each result."""


def find_archiphonemes(
    alphabet: Alphabet, parts_of_speech: Sequence[Sequence[Word]]
) -> tuple[Archiphonemes, list[list[Word]]]:
    """Also returns the words, with a symbol in the stems that go against harmony."""
    columns = [column for words in parts_of_speech for column in _columns(words)]
    harmonies = sorted(_harmonies(alphabet, columns), key=lambda each: len(each.letters))
    if alphabet.has_spaces:  # A stem with only neutral vowels must not take those of the word before it.
        harmonies = [
            each if alphabet.vowels <= {*each.results} else each._replace(results={**each.results, " ": each.default})
            for each in harmonies
        ]
    known, marked = with_disharmony(Archiphonemes(alphabet, harmonies), parts_of_speech)
    columns = [column for words in marked for column in _columns(words)] if known.disharmonic else columns
    return Archiphonemes(alphabet, known.harmonies, list(_junctures(known, columns)), known.disharmonic), marked


def _columns(words: Sequence[Word]) -> Iterable[list[_Suffixed]]:
    """The suffixes of each cell. A stem whose last letter alternates is cut too short, and tells nothing."""
    columns: dict[Place, list[_Suffixed]] = defaultdict(list)
    for word in sorted(words, key=lambda word: len(word.guesses))[:_MOST_WORDS]:
        forms = {place: form for place, form in word.forms.items() if place not in word.guesses}
        if len(stem := common_part(word.citation_form, word.sure_forms.values())) > 1:
            for place, form in forms.items():
                before, _, suffix = form.partition(stem)
                columns[place].append(_Suffixed(word, before + stem, suffix))
    return columns.values()


def _harmonies(alphabet: Alphabet, columns: Sequence[Sequence[_Suffixed]]) -> list[Harmony]:
    """Compares the suffixes of one cell that differ only in their vowels, and pools the places with the same vowels."""
    vowels, skeleton = alphabet.vowels, dict.fromkeys(map(ord, alphabet.vowels), "\n")
    pools: dict[frozenset[str], set[tuple[Word, str, str]]] = defaultdict(set)
    late = pools.copy()  # a vowel after one that varies may only go with that, so it refines a harmony but proves none
    for column in columns:
        for shape, alike in values_by_key((each.suffix.translate(skeleton), each) for each in column).items():
            has_varied = False
            for at in (at for at, letter in enumerate(shape) if letter == "\n"):
                counts = Counter(each.suffix[at] for each in alike)
                results = frozenset(each for each, count in counts.items() if count * 15 > len(alike))
                is_late = has_varied and any(each.suffix[at] != each.suffix[at - 1] for each in alike)
                (late if is_late else pools)[results].update(
                    (word, "".join(filter(vowels.__contains__, stem + suffix[:at])), suffix[at])
                    for word, stem, suffix in alike
                    if suffix[at] in results and len(results) > 1
                )
                has_varied |= len(results) > 1
    words = len({each.word for column in columns for each in column})
    found: list[tuple[Harmony, _Evidence]] = []
    for results, pool in sorted(pools.items(), key=lambda each: (-len(each[1]), sorted(each[0]))):
        evidence, known = Counter((left, result) for _, left, result in pool), [each for each, _ in found]
        is_explained = not pool or any(_errors(each, evidence) <= 2 * _ERRORS_ALLOWED * len(pool) for each in known)
        if not is_explained and (
            harmony := _fit_harmony(vowels, evidence, known, len({each[0] for each in pool}), words)
        ):
            more = evidence + Counter((left, result) for _, left, result in late[results] - pool)
            harmony = _fit_harmony(vowels, more, known, len({each[0] for each in pool}), words) or harmony
            found = [
                *(each for each in found if _errors(harmony, each[1]) > _errors(*each) + 1),
                (harmony, evidence),
            ]
    return [harmony._replace(symbol=alphabet.new_symbol(*_names_for(harmony))) for harmony, _ in found]


def _names_for(harmony: Harmony) -> list[str]:
    """The capital of one of its vowels, or `V` for a copy of any."""
    results = sorted(harmony.letters, key=lambda each: ("aıiou".find(each) % 6, each))
    return [*"V" * harmony.is_copy, *map(str.upper, results)]


def _errors(harmony: Harmony, evidence: _Evidence) -> int:
    return sum(count for (left, result), count in evidence.items() if harmony.result_after(left) != result)


def _fit_harmony(
    vowels: frozenset[str], evidence: _Evidence, others: Sequence[Harmony], words: int, all_words: int
) -> Harmony | None:
    """A harmony that few words show must be in backness, and be shown by many of them or work as a known one does."""
    starts = frozenset[str](), frozenset(each for each in vowels if each.lower() in _OFTEN_NEUTRAL)
    neutral, harmony = min(
        (_with_neutral_vowels(evidence, start, words > _FEW_WORDS) for start in starts),
        key=lambda each: _errors(each[1], evidence) + 0.5 * (not _agrees_in_backness(each[1])),
    )
    results, errors, total = harmony.letters, _errors(harmony, evidence), evidence.total()
    by_result = Counter(result for _, result in evidence.elements())
    is_predicted = errors <= _ERRORS_ALLOWED * total and 2 * errors < total - max(by_result.values())
    is_attested = words >= max(_FEW_WORDS, 4 * len(harmony.results), all_words / 4) and errors * 4 < total - max(
        by_result.values()
    )
    if len(results) < 2 or not is_predicted:
        return None
    if harmony.is_copy:
        return Harmony("", {each: each.lower() for each in sorted(vowels) if each.lower() in vowels}, min(results))
    for other in (each for each in others if len(each.letters) == len(results) == 2):
        pairs = Counter((other.result_after(left), result) for left, result in evidence.elements())
        partners = dict(pair for pair, _ in reversed(pairs.most_common()))
        by_vowel = {vowel: partners.get(result, "") for vowel, result in other.results.items()}
        alike = Harmony("", by_vowel, partners.get(other.default, ""))
        if set(partners.values()) == results and _errors(alike, evidence) <= errors and _agrees_in_backness(alike):
            return alike
    if not (is_attested or (_agrees_in_backness(harmony) and words * 3 > all_words)):
        return None
    unseen = {each: _likest(each, harmony, neutral) for each in sorted(vowels - neutral - set(harmony.results))}
    extended = {
        each: harmony.results.get(like, harmony.default) for each, like in unseen.items() if each.lower() not in neutral
    }
    return harmony._replace(results={**harmony.results, **extended})


def _with_neutral_vowels(evidence: _Evidence, neutral: frozenset[str], margin: int) -> tuple[frozenset[str], Harmony]:
    """Makes further vowels neutral for as long as each mends more errors than the margin."""

    def fitted(skipped: frozenset[str]) -> Harmony:
        votes: dict[str, Counter[str]] = defaultdict(Counter)
        for (left, result), count in sorted(evidence.items()):
            votes[next((each for each in reversed(left) if each not in skipped), "")][result] += count
        results = {vowel: own.most_common(1)[0][0] for vowel, own in votes.items()}
        default = min(
            sorted(results.values()), key=lambda each: bool(skipped and (own := quality_of(each)) and own.is_back)
        )
        return Harmony("", results, results.pop("", default))

    while errors := _errors(fitted(neutral), evidence):
        trials = (neutral | {each} for each in sorted(fitted(neutral).results))
        best = min(trials, key=lambda each: _errors(fitted(each), evidence), default=neutral)
        if _errors(fitted(best), evidence) >= errors - margin:
            break
        neutral = best
    return neutral, fitted(neutral)


def _agrees_in_backness(harmony: Harmony) -> bool:
    pairs = [(quality_of(vowel), quality_of(result)) for vowel, result in harmony.results.items()]
    results = {quality.is_back for each in harmony.letters if (quality := quality_of(each))}
    agree = sum(bool(one and other and one.is_back == other.is_back) for one, other in pairs)
    return len(results) == 2 and agree >= 0.85 * len(pairs)


def _likest(vowel: str, harmony: Harmony, neutral: frozenset[str]) -> str:
    """The vowel whose behaviour is known that an unseen one is most like."""

    def likeness(other: str) -> int:
        pairs = zip(quality_of(vowel) or (), quality_of(other) or (), (4, 2, 1), strict=False)
        return 8 * (other == vowel.lower()) + sum(weight for one, two, weight in pairs if one == two)

    return max([*sorted(harmony.results), *sorted(neutral)], key=likeness)


def _junctures(known: Archiphonemes, columns: Sequence[Sequence[_Suffixed]]) -> Iterator[Juncture]:
    """Compares the suffixes of one cell that differ only in their first letter, or in having it."""
    initials: dict[Word, set[str]] = defaultdict(set)
    for word, _, suffix in itertools.chain(*columns):
        initials[word].add(suffix[:1])
    yield from (doubling := list(_doubling(known, columns)))
    pools: dict[tuple[str, str], set[tuple[Word, str, str]]] = defaultdict(set)
    for column in columns:
        whole = (each for each in column if "" in initials[each.word] or len(initials[each.word]) > 3)
        whole = (each for each in whole if not (doubling and each.suffix[:1] == each.stem[-1]))
        by_suffix = values_by_key(
            ("".join(choices[0] for choices in known.harmonic_spellings(*each[1:])), each) for each in whole
        )
        for one, other in itertools.permutations(by_suffix, 2):
            is_compared = other and (one[1:] == other or (one[1:] == other[1:] != "" and one < other))
            if is_compared and len(by_suffix[one]) + len(by_suffix[other]) > sum(map(len, by_suffix.values())) / 2:
                pair = one[0], other[: len(other) - len(one) + 1]
                for first, suffix in zip(pair, (one, other), strict=True):
                    pools[pair].update((word, stem[-1], first) for word, stem, _ in by_suffix[suffix])
    for (one, other), pool in sorted(pools.items()):
        if found := _fit_juncture(known, one, other, Counter((last, first) for _, last, first in pool), len(initials)):
            triggers, inside, outside = found
            names = [known.alphabet.name_of(each) for each in (outside, inside) if each]
            if all(names):
                names = [each.upper() for each in names] if other else [f"({names[0]})"]
                yield Juncture(known.alphabet.new_symbol(*names), triggers, inside, outside)


def _doubling(known: Archiphonemes, columns: Sequence[Sequence[_Suffixed]]) -> Iterator[Juncture]:
    """A suffix whose first letter is a copy of any consonant before it, and has a value of its own after a vowel."""
    consonants, firsts = known.alphabet.consonants, Counter[str]()
    for column in columns:
        copied = [stem[-1] for _, stem, suffix in column if stem[-1] in consonants and suffix[:1] == stem[-1]]
        if len({*copied}) > 3 and len(copied) * 2 > sum(each.stem[-1] in consonants for each in column):
            firsts.update(
                suffix[0] for _, stem, suffix in column if stem[-1] in known.vowels and suffix[:1] in consonants
            )
    for letter, _ in firsts.most_common(1):
        yield Juncture(known.alphabet.new_symbol(letter.upper()), consonants, None, letter)


def _fit_juncture(
    known: Archiphonemes, one: str, other: str, evidence: _Evidence, words: int
) -> tuple[frozenset[str], str, str] | None:
    """The triggers are the vowels, or some of the consonants."""
    total = evidence.total()
    fewer = min(sum(count for (_, first), count in evidence.items() if first == each) for each in (one, other))
    if other and (one in known.vowels) != (other in known.vowels):
        return None
    for inside, outside in ((one, other), (other, one)):
        errors = sum(n for (last, first), n in evidence.items() if (last in known.vowels) != (first == inside))
        is_natural = not other and (one in known.vowels) != (inside == one)
        if (
            errors <= _ERRORS_ALLOWED * total
            and errors * 3 < fewer
            and (fewer > 3 or (is_natural and fewer * 8 > words))
        ):
            return known.vowels, inside, outside
    usual: Mapping[str, str] = {last: max((one, other), key=lambda each: evidence[last, each]) for last, _ in evidence}
    errors = sum(count for (last, first), count in evidence.items() if usual[last] != first)
    for inside, outside in ((one, other), (other, one)):
        triggers = frozenset(last for last, first in usual.items() if first == inside)
        is_attested = fewer > 3 and total >= 2.5 * len(usual) and errors * 6 < fewer
        voiceless = {last for last in usual if is_voiceless(last)}
        is_natural = (
            triggers == voiceless
            and is_voiceless(inside)
            and bool(outside)
            and not is_voiceless(outside)
            and errors * 6 < fewer
        )
        if (
            (is_attested or (is_natural and fewer * 8 > words))
            and triggers
            and triggers <= known.alphabet.consonants
            and (is_natural or len(triggers) * 3 <= len(usual) * 2)
        ):
            unseen = known.alphabet.consonants.difference(usual) if all(map(is_voiceless, triggers)) else ()
            return triggers.union(filter(is_voiceless, unseen)), inside, outside
    return None
