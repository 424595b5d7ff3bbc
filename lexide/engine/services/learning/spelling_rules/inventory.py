"""The stems and affixes as one side of the stem sees them, and what a proposed rule would make of them.

The side of the prefixes is seen in a mirror, so all the searches speak only of suffixes.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.letters import BOUNDARY, Alphabet
from lexide.engine.services.learning.spelling_rules.rule import Position, Rule, Side, expression_of
from lexide.engine.services.learning.stems import CLASS_COST, Entry, InflectionClass, Stem, Stems
from lexide.engine.services.learning.words import Place, Word

RULE_COST, CHANGE_COST = 45, 6
WORTH_OF_A_SINGLE_STEM = 20
_SYMBOL_COST = 4  # for its braces, and for being harder to read than a letter


class Revision(NamedTuple):
    """New rules, and the stems of the words that change with them. One that `prepares` may pay with a further rule."""

    rules: Sequence[Rule]
    stems: Stems
    prepares: bool = False


class Proposal(NamedTuple):
    """`saving` is an estimate. `key` stays the same for as long as the proposal does."""

    saving: float
    key: Hashable
    revision: Callable[[], Revision]


class Letters(NamedTuple):
    """`buffers` are the archiphonemes that are a consonant after a vowel, and else nothing."""

    alphabet: Alphabet
    vowels: frozenset[str]
    consonants: frozenset[str]
    buffers: frozenset[str]

    @property
    def vowel(self) -> Position:
        return Position(self.vowels, name="Vowel")

    @property
    def consonant(self) -> Position:
        return Position(self.consonants, name="Consonant")


class Inventory:
    """`rules` are those that this side has so far. `auxiliaries` has the word that follows each periphrastic place."""

    def __init__(self, letters: Letters, stems: Stems, rules: Sequence[Rule], auxiliaries: Mapping[Place, str]) -> None:
        self.letters, self.stems, self.rules, self._auxiliaries = letters, stems, rules, auxiliaries
        self.all_stems = [stem for own in stems.values() for stem in own]
        self.classes = Counter(stem.entries for stem in self.all_stems)
        self.entries = frozenset[Entry]().union(*self.classes)
        self.meeting = cache(self._find_entries_that_meet)

    @cached_property
    def last_letters(self) -> Mapping[Entry, Counter[str]]:
        """Those of the stems that take each affix."""
        found: dict[Entry, Counter[str]] = defaultdict(Counter)
        for (entries, letter), count in Counter((each.entries, each.form[-1]) for each in self.all_stems).items():
            for entry in entries:
                found[entry][letter] += count
        return found

    @cached_property
    def witnesses(self) -> Mapping[Entry, Mapping[str, set[Word]]]:
        """The words whose given forms have each affix, by the last letter of the stem."""
        found: dict[Entry, dict[str, set[Word]]] = defaultdict(lambda: defaultdict(set))
        for word, form, entries in self.all_stems:
            for entry in entries:
                if word.is_given(entry[0]):
                    found[entry][form[-1]].add(word)
        return found

    def lemma_of(self, word: Word) -> str:
        return word.lemma[::-1] if self.letters.alphabet.is_mirrored else word.lemma

    def stem_cost(self, stem: Stem) -> int:
        return stem_cost(self.lemma_of(stem.word), stem.form) + WORTH_OF_A_SINGLE_STEM + len(stem.entries)

    def tail(self, entry: Entry) -> str:
        """What follows the stem."""
        place, affix = entry
        return "".join(BOUNDARY + each for each in (affix[1], self._auxiliaries.get(place)) if each)

    def class_saving(self, old: Iterable[InflectionClass], new: Iterable[InflectionClass]) -> float:
        """For stems that leave the `old` classes and join the `new`."""
        fewer = sum(count / self.classes[each] for each, count in Counter(filter(None, old)).items())
        return CLASS_COST * (fewer - sum(not any(map(each.issubset, self.classes)) for each in set(new)))

    def _find_entries_that_meet(self, rights: tuple[Side, ...]) -> frozenset[Entry]:
        pattern = re.compile(expression_of(*rights))
        return frozenset(each for each in self.entries if pattern.match(self.tail(each)))


def stem_cost(lemma: str, form: str) -> int:
    return len(lemma) + (len(form) + 1 + symbols_cost(form)) * (form != lemma)


def symbols_cost(text: str) -> int:
    return _SYMBOL_COST * sum(each > BOUNDARY for each in text)


def is_attested(stem: Stem, entries: Iterable[Entry]) -> bool:
    """Whether the table gives a form that the stem makes with one of these affixes."""
    return any(stem.word.is_given(place) for place, _ in stem.entries.intersection(entries))


def regrouped(word: Word, entries: Iterable[tuple[str, Entry]]) -> list[Stem]:
    """A word's stems, from the stem of each of its affixes."""
    return [Stem(word, form, frozenset(own)) for form, own in values_by_key(entries).items()]
