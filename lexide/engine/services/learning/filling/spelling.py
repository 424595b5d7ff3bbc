"""How much a guessed form looks like the known ones: those of the language, of its lemma, and of its cell."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from lexide.engine.services.learning.filling.analogies import LEMMA, Table, Tags

FEATURES = (
    "unseen pairs of letters",
    "unseen triples of letters",
    "triples in neither the lemma's forms nor the cell's",
    "surprise of the least likely pair of vowels",
    "surprise of the least likely pair of letters",
    "ending shared with the cell",
    "beginning shared with the cell",
    "is a known form of the lemma",
)

_EDGE = "\n"
_LONGEST_AFFIX = 5


def _ngrams(form: str, length: int) -> list[str]:
    text = _EDGE + form + _EDGE
    return [text[at : at + length] for at in range(len(text) - length + 1)]


def _all_ngrams(forms: Iterable[str], length: int) -> set[str]:
    return {ngram for form in forms for ngram in _ngrams(form, length)}


class _Bigrams:
    """Each lemma counts a pair once, so that a large table does not drown the others."""

    def __init__(self, tables: Iterable[Iterable[str]]) -> None:
        self.counts = Counter(pair for forms in tables for pair in _all_ngrams(forms, 2))
        self._totals: Counter[str] = Counter()
        for pair, count in self.counts.items():
            self._totals[pair[0]] += count

    def greatest_surprise(self, pairs: Iterable[str]) -> float:
        return max((math.log((self._totals[pair[0]] + 1) / (self.counts[pair] + 0.1)) for pair in pairs), default=0)


class SpellingScorer:
    def __init__(self, tables: Sequence[Table], vowels: str) -> None:
        self._tables = tables
        self._vowels = vowels
        self._letters = _Bigrams(table.values() for table in tables)
        self._vowel_tier = _Bigrams(map(self._vowels_of, table.values()) for table in tables)
        self._own_triples = [_all_ngrams(table.values(), 3) for table in tables]
        self._own_pairs = [_all_ngrams(table.values(), 2) for table in tables]
        self._own_vowel_pairs = [_all_ngrams(map(self._vowels_of, table.values()), 2) for table in tables]
        self._triples = set[str]().union(*self._own_triples)
        columns: dict[Tags, list[str]] = defaultdict(list)
        for table in tables:
            for tags, form in table.items():
                columns[tags].append(form)
        self._cell_triples = {tags: _all_ngrams(forms, 3) for tags, forms in columns.items()}
        self._affixes = {
            tags: {affix for form in forms for side in self._edges(form) for affix in side}
            for tags, forms in columns.items()
        }

    def features(self, number: int, tags: Tags, form: str) -> tuple[float, ...]:
        """The `FEATURES` of a form for a cell of the table with this number."""
        pairs = [pair for pair in _ngrams(form, 2) if pair not in self._own_pairs[number]]
        triples = [triple for triple in _ngrams(form, 3) if triple not in self._own_triples[number]]
        vowel_pairs = [pair for pair in _ngrams(self._vowels_of(form), 2) if pair not in self._own_vowel_pairs[number]]
        in_cell, affixes = self._cell_triples.get(tags, ()), self._affixes.get(tags, ())
        endings, beginnings = self._edges(form)
        return (
            sum(pair not in self._letters.counts for pair in pairs),
            sum(triple not in self._triples for triple in triples),
            min(sum(triple not in in_cell for triple in triples), 8),
            self._vowel_tier.greatest_surprise(vowel_pairs),
            self._letters.greatest_surprise(pairs),
            sum(ending in affixes for ending in endings),
            sum(beginning in affixes for beginning in beginnings),
            any(known == form and cell != LEMMA for cell, known in self._tables[number].items()),
        )

    def _vowels_of(self, form: str) -> str:
        return "".join([letter for letter in form if letter in self._vowels])

    @staticmethod
    def _edges(form: str) -> tuple[list[str], list[str]]:
        lengths = range(1, min(len(form), _LONGEST_AFFIX) + 1)
        return [form[-length:] + _EDGE for length in lengths], [_EDGE + form[:length] for length in lengths]
