"""Grouping unknown words by their likely lemma.

Known words show how forms differ from their lemmas: each gives a prefix and a suffix to take off, and others to put
on. The groups are then chosen greedily, by how many letters they save in a description of the words.
"""

import difflib
import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.progress import Progress, Status
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.inflection_classes import inflected_samples, inflection_classes
from lexide.engine.services.paradigms.time_budget import TimeBudget
from lexide.engine.services.text.coverage import WordCounts
from lexide.engine.services.text.model import Coverage, ListedWord, Sentence, WordGroup
from lexide.engine.services.text.readings import WordReader, word_reader_of
from lexide.engine.services.text.sentences import word_key

_LETTER_COST = 2.3  # the logarithm of the number of letters that could stand in a place
_SHORTEST_STEM = 2
_LONGEST_WORD = 60
_KNOWN_WORDS = 3000  # that are taken as models; a text with fewer gets more from the lexicon's classes
_CLASSES, _SAMPLES, _SAMPLING_SECONDS = 12, 3, 0.5
_WORDS_BETWEEN_REPORTS = 20


class _Affixes(NamedTuple):
    prefix: str
    suffix: str


_Patterns = dict[_Affixes, Counter[_Affixes]]
"""For the affixes of a form, those of its lemma, each with the number of lemmas that show this."""


def measure_with_groups(
    grammar: Grammar, progress: Progress, sentences: Sequence[Sentence], ignored: frozenset[str]
) -> Coverage:
    reader = word_reader_of(grammar)
    counts = WordCounts(reader.tokenizer, progress, sentences)
    coverage = counts.coverage(ignored, reader.analyses)
    if not coverage.unknown:
        return coverage
    pairs = set(_known_pairs(reader, progress, list(counts.known)[:_KNOWN_WORDS]))
    if len(pairs) < _KNOWN_WORDS:
        pairs.update(grammar.memo.get(("sample forms", grammar), lambda: list(_sample_pairs(grammar, progress))))
    groups = group_by_lemma(progress, coverage.unknown, pairs)
    return replace(coverage, groups=tuple(_with_capital_of_name(group, sentences) for group in groups))


def _known_pairs(reader: WordReader, progress: Progress, words: Sequence[str]) -> Iterator[tuple[str, str]]:
    for done, word in enumerate(words):
        if done % _WORDS_BETWEEN_REPORTS == 0:
            progress(Status("Grouping the words"))
        spelling, result = reader.results(word)[0]
        lemma = (
            reader.analyses.read(result.form).lemma if result.gloss is None else reader.reading(spelling, result).lemma
        )
        yield word_key(spelling), word_key(lemma)


def _sample_pairs(grammar: Grammar, progress: Progress) -> Iterator[tuple[str, str]]:
    for each in TimeBudget(_SAMPLING_SECONDS).until_spent(inflection_classes(grammar)[:_CLASSES]):
        progress(Status("Grouping the words"))
        for lemma, forms in inflected_samples(grammar, each.key, _SAMPLES):
            yield from ((word_key(form), word_key(lemma)) for form in forms)


def group_by_lemma(
    progress: Progress, words: Sequence[ListedWord], models: Iterable[tuple[str, str]]
) -> tuple[WordGroup, ...]:
    """`models` are forms with their lemmas. The group with the most tokens comes first."""
    patterns = _patterns(progress, models)
    total = sum(counts.total() for counts in patterns.values())
    prefixes, suffixes = ({affixes[side] for affixes in patterns} for side in (0, 1))
    savings: dict[str, dict[int, float]] = defaultdict(dict)  # by lemma and word
    for number, listed in enumerate(words):
        if number % _WORDS_BETWEEN_REPORTS == 0:
            progress(Status("Grouping the words", number, len(words)))
        word = word_key(listed.word)
        cuts = range(min(len(word), _LONGEST_WORD) + 1)
        ends = [len(word) - cut for cut in cuts if word[len(word) - cut :] in suffixes]
        for start, end in ((start, end) for start in cuts if word[:start] in prefixes for end in ends):
            if end - start >= min(_SHORTEST_STEM, len(word)):
                for (prefix, suffix), count in patterns.get(_Affixes(word[:start], word[end:]), Counter()).items():
                    saved = _LETTER_COST * (len(word) + len(prefix + suffix) / 2) + math.log(count / total)
                    own = savings[prefix + word[start:end] + suffix]
                    own[number] = max(saved, own.get(number, saved))
    groups = [_group(lemma, [words[number] for number in numbers]) for lemma, numbers in _best_groups(savings)]
    return tuple(sorted(groups, key=lambda group: (-group.occurrences, group.lemma)))


def _patterns(progress: Progress, models: Iterable[tuple[str, str]]) -> _Patterns:
    patterns: _Patterns = defaultdict(Counter)
    patterns[_Affixes("", "")][_Affixes("", "")] = 1
    for done, (form, lemma) in enumerate(models):
        if done % (10 * _WORDS_BETWEEN_REPORTS) == 0:
            progress(Status("Grouping the words"))
        if lemma in form:
            start, other, size = form.index(lemma), 0, len(lemma)
        else:
            start, other, size = difflib.SequenceMatcher(None, form, lemma, autojunk=False).find_longest_match()
        if size >= _SHORTEST_STEM and 2 * size >= len(lemma):
            patterns[_Affixes(form[:start], form[start + size :])][_Affixes(lemma[:other], lemma[other + size :])] += 1
    return patterns


def _best_groups(savings: dict[str, dict[int, float]]) -> Iterator[tuple[str, list[int]]]:
    """A lemma is worth what its words gain over standing alone. Taking a word lowers the worth of its other lemmas."""
    alone: dict[int, tuple[float, str]] = {}
    for lemma, own in savings.items():
        for number, saved in own.items():
            option = saved - _LETTER_COST * len(lemma), lemma
            alone[number] = max(option, alone.get(number, option))

    def gains(lemma: str) -> dict[int, float]:
        return {n: saved - alone[n][0] for n, saved in savings[lemma].items() if n in alone and saved > alone[n][0]}

    def loss(lemma: str) -> float:
        return round(_LETTER_COST * len(lemma) - sum(gains(lemma).values()), 6)

    queue = sorted((loss(lemma), lemma) for lemma, own in savings.items() if len(own) > 1)
    while queue and queue[0][0] < 0:
        expected, lemma = heapq.heappop(queue)
        if (actual := loss(lemma)) > expected:
            heapq.heappush(queue, (actual, lemma))
            continue
        numbers = list(gains(lemma))
        yield lemma, numbers
        for number in numbers:
            del alone[number]
    rest: dict[str, list[int]] = defaultdict(list)
    for number, (_, lemma) in alone.items():
        rest[lemma].append(number)
    yield from rest.items()


def _group(lemma: str, words: Sequence[ListedWord]) -> WordGroup:
    return WordGroup(lemma, tuple(sorted(words, key=lambda each: (-each.occurrences, each.word))))


def _with_capital_of_name(group: WordGroup, sentences: Sequence[Sentence]) -> WordGroup:
    """A lemma has the capital that all its forms have, if one of them has it inside a sentence."""
    initial = group.words[0].word[0]
    if not (all(each.word[0].isupper() for each in group.words) and word_key(initial) == group.lemma[0]):
        return group
    before = (sentences[number].text.rpartition(each.word)[0] for each in group.words for number in each.sentences)
    is_name = any(text.rstrip(" ,")[-1:].isalnum() for text in before)
    return group._replace(lemma=initial + group.lemma[1:]) if is_name else group
