"""An index of a lexicon's entries by sublexicon, continuation, spelling and flag, for telling what is usual in it."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from lexide.engine.base.diagnostics import Span
from lexide.engine.base.edits import shared_start_length
from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.model.symbols import parse_flag
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.services.explain.lexicon_index_kernel import PREFIX_LENGTH, fill_columns, prefix_hash
from lexide.engine.services.explain.near_misses import PathEntry
from lexide.engine.services.explain.ngram_model import SymbolEncoder

T = TypeVar("T")
EntryGroup: TypeAlias = tuple[str, str]
"""A sublexicon and a continuation, which stand for the entries that have both."""

_LARGE = 200  # a sublexicon with more entries is taken to hold stems, and is sampled instead of being read whole
_STEM_SAMPLE_SIZE = 10  # entries that tell whether a smaller sublexicon holds stems
_STEM_SHARE = 0.7  # more than this share of them must look like words
_MAX_MODELS = 500  # stems of one class that show how a lemma is spelt
_BOUNDARY_MARKS = frozenset("+-=<>#^")

path_fields = attrgetter("upper", "lower", "sublexicon", "continuation")
"""Returns the fields that make an entry's path in the lexicon's graph, which leave out its gloss and features."""


def side_of(entry: Entry | PathEntry, side: int) -> tuple[str, ...]:
    return entry.lower if side == LOWER else entry.upper


def is_same_entry(one: Entry, other: Entry) -> bool:
    return one._replace(line=0, column=0) == other._replace(line=0, column=0)


def even_sample(items: Sequence[T], max_size: int) -> Sequence[T]:
    """Returns at most `max_size` items, at equal intervals."""
    return items[:: len(items) // max_size + 1]


class LexiconIndex:
    """Entries are taken and returned as their numbers in `entries`."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.entries = lexicon, lexicon.entries
        self._encoder = SymbolEncoder()
        self._encoded_sides: dict[int, tuple[str, str]] = {}
        self._by_prefix: dict[tuple[int, tuple[str, ...]], defaultdict[str, list[int]]] = {}

        count = len(self.entries)  # `fill_columns` describes these arrays
        group_of, self._prefixes = np.zeros(count, np.int32), np.zeros((2, count), np.int64)
        self._may_have_flag, self.is_spelt = np.zeros(count, np.uint8), np.zeros(count, np.uint8)
        """For each entry, whether it has a symbol on either side."""
        group_numbers = fill_columns(self.entries, group_of, self._prefixes, self.is_spelt, self._may_have_flag)
        self.groups = dict(zip(group_numbers, _indexes_by_value(group_of), strict=True))
        """The entries of each `EntryGroup`."""

        # These are all by the name of a sublexicon.
        self._spans = _sublexicon_spans(lexicon)
        self.members: dict[str, list[int]] = {name: [] for name in self._spans}
        self.continuations: defaultdict[str, Counter[str]] = defaultdict(Counter)  # how many entries have each
        self.groups_into: defaultdict[str, list[EntryGroup]] = defaultdict(list)  # the groups that lead to it
        for (name, continuation), numbers in self.groups.items():
            self.members.setdefault(name, []).extend(numbers)
            self.continuations[name][continuation] = len(numbers)
            for target in lexicon.targets(continuation):
                self.groups_into[target].append((name, continuation))
        self.source_order = {name: at for at, name in enumerate(self.members)}
        self.stem_sublexicons = dict.fromkeys(filter(self._looks_like_stems, self.members))

    @cached_property
    def has_patterns(self) -> bool:
        return bool(self.lexicon.source and self.lexicon.source.pattern_lines)

    def sublexicon_span(self, sublexicon: str) -> Span:
        return self._spans.get(sublexicon, self.lexicon.span)

    def has_stems(self, sublexicon: str) -> bool:
        """Whether the sublexicon seems to hold stems. The entries of all the others count as affixes."""
        return sublexicon in self.stem_sublexicons

    def _looks_like_stems(self, sublexicon: str) -> bool:
        """Whether the sublexicon is large, or most of its entries put a word into the analysis."""
        members, side = self.members[sublexicon], self.lexicon.analysis_side
        sample = [side_of(self.entries[at], side) for at in even_sample(members, _STEM_SAMPLE_SIZE)]
        return len(members) > _LARGE or sum(map(_is_word, sample)) > _STEM_SHARE * len(sample)

    @cached_property
    def affixes(self) -> list[int]:
        return [at for name, members in self.members.items() if not self.has_stems(name) for at in members]

    def upper_by_analogy(self, missing: PathEntry) -> tuple[str, ...]:
        """The upper side that a missing stem is likely to have: beside `cantar:cant`, that of `bail` is `bailar`."""
        stem, votes = missing.lower, Counter[tuple[str, ...]]()
        groups = [
            group for group in self.groups if group[1] == missing.continuation and group[0] in self.stem_sublexicons
        ]
        own = [group for group in groups if group[0] == missing.sublexicon]
        for number in even_sample([at for group in own or groups for at in self.groups[group]], _MAX_MODELS):
            upper, lower = (side_of(self.entries[number], side) for side in (UPPER, LOWER))
            shared = shared_start_length(upper, lower)
            ending = shared_start_length(stem[::-1], lower[::-1])
            if shared and len(lower) - shared <= min(ending, len(stem) - 1):
                votes[stem[: len(stem) - len(lower) + shared] + upper[shared:]] += 1 << ending
        return max(votes, key=votes.__getitem__, default=stem)

    def encode_sides(self, upper: Sequence[str], lower: Sequence[str]) -> tuple[str, str]:
        """Returns the tags and the form of an entry with these sides, as `SymbolEncoder` defines them."""
        return self._encoder.encode(lower if self.lexicon.analysis_side == LOWER else upper, lower)

    def encoded_sides(self, number: int) -> tuple[str, str]:
        if number not in self._encoded_sides:
            entry = self.entries[number]
            self._encoded_sides[number] = self.encode_sides(entry.upper, entry.lower)
        return self._encoded_sides[number]

    def tags(self, number: int) -> str:
        """Returns what an entry adds to an analysis, with one character for each symbol."""
        return self.encoded_sides(number)[UPPER]

    def neighbours(self, number: int, distance: int = 2) -> list[int]:
        """Returns the entries of the same sublexicon that are written next to an entry."""
        near = range(max(number - distance, 0), min(number + distance + 1, len(self.entries)))
        return [at for at in near if at != number and self.entries[at].sublexicon == self.entries[number].sublexicon]

    def groups_into_continuation(self, continuation: str) -> list[EntryGroup]:
        """Returns the groups that lead to any of the sublexicons that a continuation stands for."""
        return [group for name in self.lexicon.targets(continuation) for group in self.groups_into.get(name, ())]

    def usage_score(self, sublexicon: str) -> float:
        """Returns a score that grows with the logarithm of the number of entries that lead to a sublexicon."""
        return math.log1p(sum(len(self.groups[group]) for group in self.groups_into.get(sublexicon, ()))) / 3

    def continuations_to(self, sublexicon: str) -> set[str]:
        """Returns the sublexicon's own name, and the continuation classes that include it."""
        return {sublexicon, *(name for name, members in self.lexicon.classes.items() if sublexicon in members)}

    def likeliest_continuation_to(self, sublexicon: str) -> str:
        """Returns the continuation by which a repair would lead there: an unused class, or else the commonest."""
        classes = sorted(self.continuations_to(sublexicon) - {sublexicon})
        if not classes or sublexicon == END:
            return sublexicon
        uses = Counter(continuation for _, continuation in self.groups_into.get(sublexicon, ()))
        return min(classes, key=lambda name: (name in uses, -uses[name]))

    def is_orphan(self, sublexicon: str) -> bool:
        """Whether no entry of another sublexicon leads to this one."""
        groups = self.groups_into.get(sublexicon, ())
        return sublexicon not in (self.lexicon.root, END) and all(name == sublexicon for name, _ in groups)

    def entries_by_prefix(self, side: int, symbols: tuple[str, ...]) -> defaultdict[str, list[int]]:
        """Returns, by sublexicon, the entries of which a side begins with the same `PREFIX_LENGTH` symbols."""
        if (key := (side, symbols[:PREFIX_LENGTH])) not in self._by_prefix:
            numbers = np.flatnonzero(self._prefixes[side] == prefix_hash(symbols)).tolist()
            self._by_prefix[key] = values_by_key((self.entries[number].sublexicon, number) for number in numbers)
        return self._by_prefix[key]

    def similar_entries(self, sublexicon: str, side: int, symbols: tuple[str, ...]) -> list[int]:
        """Returns all the entries of a small sublexicon, or those of a large one that begin like the symbols."""
        members = self.members[sublexicon]
        return self.entries_by_prefix(side, symbols)[sublexicon] if len(members) > _LARGE else members

    def entries_spelt(self, sublexicon: str, side: int, symbols: tuple[str, ...]) -> list[int]:
        """Returns the entries of a sublexicon whose tags (UPPER) or form (LOWER) are these symbols."""
        encoded = self.encode_sides(symbols, symbols)[side]
        similar = self.similar_entries(sublexicon, self.lexicon.analysis_side if side == UPPER else LOWER, symbols)
        return [at for at in similar if self.encoded_sides(at)[side] == encoded]

    def usual_features(self, sublexicon: str) -> Counter[tuple[str, ...]]:
        """Counts the word grammar features of a sample of a sublexicon's entries."""
        return Counter(self.entries[at].features for at in even_sample(self.members[sublexicon], _LARGE))

    @cached_property
    def flags(self) -> dict[int, tuple[str, ...]]:
        """The flags of each entry that has any, in the order in which they are obeyed."""
        declared = set(filter(parse_flag, self.lexicon.alphabet))
        flags = {}
        for number in np.flatnonzero(self._may_have_flag).tolist():
            entry = self.entries[number]
            if entry.network:
                flags[number] = tuple(filter(parse_flag, entry.network.symbols))
            elif not (declared.isdisjoint(entry.upper) and declared.isdisjoint(entry.lower)):
                pairs = itertools.zip_longest(entry.upper, entry.lower)
                flags[number] = tuple(symbol for pair in pairs for symbol in dict.fromkeys(pair) if symbol in declared)
        return flags

    @cached_property
    def entries_with_flag(self) -> dict[str, list[int]]:
        pairs = ((flag, number) for number, flags in self.flags.items() for flag in dict.fromkeys(flags))
        return dict(values_by_key(pairs))

    def other_values(self, flag: str) -> list[str]:
        """Returns the declared flags that differ from this one only in their value."""
        return [other for other in self._flags_by_feature[flag.rpartition(".")[0]] if other != flag]

    @cached_property
    def _flags_by_feature(self) -> defaultdict[str, list[str]]:
        with_values = (symbol for symbol in self.lexicon.alphabet if (flag := parse_flag(symbol)) and flag.value)
        return values_by_key((symbol.rpartition(".")[0], symbol) for symbol in with_values)


def _indexes_by_value(values: NDArray[np.int32]) -> list[list[int]]:
    """Returns the indexes at which the array has 0, those at which it has 1, and so on."""
    indexes, ends = np.argsort(values, kind="stable").tolist(), np.cumsum(np.bincount(values)).tolist()
    return [indexes[start:end] for start, end in itertools.pairwise([0, *ends])]


def _sublexicon_spans(lexicon: Lexicon) -> dict[str, Span]:
    """Returns where each sublexicon begins. In PC-KIMMO, one without entries is only named in a class."""
    spans = dict(lexicon.sublexicons)
    for class_name, names in lexicon.classes.items():
        for name in filter(None, names):
            spans.setdefault(name, lexicon.class_spans.get(class_name, lexicon.span))
    return spans


def _is_word(symbols: Sequence[str]) -> bool:
    letters = sum(len(symbol) == 1 and symbol.isalpha() for symbol in symbols)
    return letters > 1 and _BOUNDARY_MARKS.isdisjoint((symbols[0], symbols[-1]))
