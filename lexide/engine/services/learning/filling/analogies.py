"""Proposes forms for an empty cell, by changing its lemma's known forms as other words change between those cells."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.filling import proportion_kernel
from lexide.engine.services.learning.filling.proportion_kernel import Model, Proportions

Tags = tuple[str, ...]
Table = dict[Tags, str]
"""A lemma's known forms. The lemma itself stands under `LEMMA`."""

LEMMA: Tags = ()

_SOURCE_FEATURES = (
    "source is the lemma",
    "entropy of the change",
    "mean size of the change",
    "log of models",
    "log of models that apply",
)
_MODEL_FEATURES = ("model is from other cells", "model is the word itself")
_TABLE_FEATURES = ("cells compared", "rarity of changes agreed", "all changes agreed")
FEATURES = (*proportion_kernel.FEATURES, *_SOURCE_FEATURES, *_MODEL_FEATURES, *_TABLE_FEATURES)

_MOST_SOURCES = 5
_MOST_TRIED = 8  # sources whose relation to the empty cell is worked out in full
_SAMPLE = 8  # words by which those are chosen
_MOST_MODELS = 72
_MOST_COMPARED = 12  # known cells by which two tables are compared
_ENOUGH_MODELS = 24  # with fewer, pairs of other cells are taken too


@dataclass(frozen=True, slots=True)
class Analogies:
    """Each row of `features` is one proportion, whose solution is the form with that row's number."""

    forms: list[str]
    form_numbers: NDArray[np.intp]
    source_numbers: NDArray[np.intp]
    features: NDArray[np.float32]


@dataclass(frozen=True)
class _Relation:
    """How the known words go from one cell to another."""

    models: list[Model]
    copying: list[bool]
    tables: NDArray[np.intp]
    direct: int  # so many of the models are from these very cells, and the rest from cells that differ in the same way
    entropy: float
    size: float

    def nearest(self, word: str) -> Sequence[int]:
        """The numbers of the models to try. Of very many, those that end most like the word, and a few of the rest."""
        if len(self.models) <= _MOST_MODELS:
            return range(len(self.models))
        order, half = self._by_ending, _MOST_MODELS // 4
        at = bisect_left(order, word[::-1], key=lambda number: self.models[number].source[::-1])
        return sorted({*order[max(at - half, 0) : at + half], *order[:: len(order) // half]})

    @cached_property
    def _by_ending(self) -> list[int]:
        return sorted(range(len(self.models)), key=lambda number: self.models[number].source[::-1])

    @property
    def cost(self) -> float:
        return self.entropy + 0.05 * self.size + 2 / (1 + len(self.models))


class AnalogyFinder:
    def __init__(self, tables: Sequence[Table], vowels: str) -> None:
        self._tables = tables
        self._vowels = vowels
        self._columns: dict[Tags, dict[int, str]] = defaultdict(dict)
        for number, table in enumerate(tables):
            for tags, form in table.items():
                self._columns[tags][number] = form
        self._by_tag_set = {frozenset(tags): tags for tags in self._columns}
        self._models = cache(self._find_models)
        self._rough_cost = cache(self._find_rough_cost)
        self._relation = cache(self._find_relation)
        self._agreement = cache(self._find_agreement)
        self._by_change = cache(self._group_by_change)
        self._parallel_cells = cache(self._find_parallel_cells)

    def analogies(self, number: int, target: Tags) -> Analogies:
        """The proportions for a cell of the table with this number, from the known cells that best predict it."""
        sources = self._tables[number]
        tried = list(sources)
        if len(tried) > _MOST_TRIED:
            tried = sorted(tried, key=lambda tags: self._rough_cost(tags, target))[:_MOST_TRIED]
        best = sorted(tried, key=lambda tags: self._relation(tags, target).cost)[:_MOST_SOURCES]
        if LEMMA not in best:
            best.append(LEMMA)
        proportions = Proportions(self._vowels)
        blocks, counts = [], []
        for source in best:
            relation, first = self._relation(source, target), len(proportions.forms)
            chosen = relation.nearest(sources[source])
            applied = proportions.solve(sources[source], relation.models, relation.copying, chosen)
            used = proportions.models[first:]
            tables = relation.tables[used]
            sizes = math.log1p(len(chosen)), math.log1p(applied)
            block = np.empty((len(used), len(FEATURES) - len(proportion_kernel.FEATURES)), np.float32)
            block[:, :5] = (source == LEMMA, relation.entropy, relation.size, *sizes)
            block[:, 5] = np.array(used) >= relation.direct
            block[:, 6] = tables == number
            block[:, 7:] = self._agreement(number, source)[tables]
            blocks.append(block)
            counts.append(len(used))
        forms = {form: at for at, form in enumerate(dict.fromkeys(proportions.forms))}
        own = np.frombuffer(proportions.features(), np.float32).reshape(-1, len(proportion_kernel.FEATURES))
        return Analogies(
            list(forms),
            np.array([forms[form] for form in proportions.forms], np.intp),
            np.repeat(np.arange(len(best)), counts),
            np.hstack([own, np.vstack(blocks)]),
        )

    def _find_models(self, source: Tags, target: Tags) -> dict[int, Model]:
        targets = self._columns.get(target, {})
        sources = self._columns.get(source, {})
        return {number: Model(form, targets[number]) for number, form in sources.items() if number in targets}

    def _find_rough_cost(self, source: Tags, target: Tags) -> float:
        sources, targets = self._columns[source], self._columns.get(target, {})
        shared = sorted(sources.keys() & targets.keys())
        if len(shared) < _SAMPLE:
            return _SAMPLE + self._relation(source, target).cost
        changes = [Model(sources[at], targets[at]).change for at in shared[:: len(shared) // _SAMPLE][:_SAMPLE]]
        return len(set(changes)) + 0.01 * sum(map(len, changes))

    def _find_relation(self, source: Tags, target: Tags) -> _Relation:
        found = list(self._models(source, target).items())
        direct = len(found)
        if direct < _ENOUGH_MODELS:
            for pair in self._parallel_pairs(source, target):
                found += self._models(*pair).items()
                if len(found) >= _ENOUGH_MODELS:
                    break
        models = [model for _, model in found]
        changes = [model.change for model in models]
        counts = Counter(changes)
        copying = [False] * len(models)
        if len(counts) > 2:
            # Where models add different letters, but all copy them from the stem, the copying is the change.
            copies = [model.change_by_copying() for model in models]
            copy_counts = Counter(copies)
            copying = [copy_counts[copy] > 2 * counts[change] for copy, change in zip(copies, changes, strict=True)]
            counts = Counter(copies[at] if copying[at] else changes[at] for at in range(len(models)))
        total = len(found) or 1
        return _Relation(
            models,
            copying,
            np.array([number for number, _ in found], np.intp),
            direct,
            -sum(count / total * math.log(count / total) for count in counts.values()) if found else 9.0,
            min(sum(len(change) * count for change, count in counts.items()) / total, 20),
        )

    def _parallel_pairs(self, source: Tags, target: Tags) -> list[tuple[Tags, Tags]]:
        """Other pairs of cells that differ by the same tags, those most like these first."""
        wanted = frozenset(target)
        if source == LEMMA:
            # The same cell of another part of speech, as the cases of nouns are models for those of adjectives.
            pairs = [(LEMMA, tags) for tags in self._columns if len(tags) > 1 and tags[1:] == target[1:]]
        else:
            pairs = self._parallel_cells(frozenset(source) - wanted, wanted - frozenset(source))
        others = [pair for pair in pairs if pair != (source, target)]
        return sorted(others, key=lambda pair: len(wanted.symmetric_difference(pair[1])))

    def _find_parallel_cells(self, lost: frozenset[str], gained: frozenset[str]) -> list[tuple[Tags, Tags]]:
        return [
            (tags, other)
            for tag_set, tags in self._by_tag_set.items()
            if lost <= tag_set and tags and (other := self._by_tag_set.get(tag_set - lost | gained)) and other != tags
        ]

    def _group_by_change(self, source: Tags, target: Tags) -> tuple[NDArray[np.intp], dict[str, NDArray[np.intp]]]:
        """The numbers of the tables that have both cells, and of those with each change between them."""
        models = self._models(source, target)
        alike = values_by_key((model.change, number) for number, model in models.items())
        return np.array([*models], np.intp), {change: np.array(own, np.intp) for change, own in alike.items()}

    def _find_agreement(self, number: int, source: Tags) -> NDArray[np.float32]:
        """For each other table, how like this one's are its changes from the source to this one's known cells."""
        compared, agreed, rarity = (np.zeros(len(self._tables), np.float32) for _ in range(3))
        for other in [tags for tags in self._tables[number] if tags != source][:_MOST_COMPARED]:
            known, by_change = self._by_change(source, other)
            alike = by_change[self._models(source, other)[number].change]
            compared[known] += 1
            agreed[alike] += 1
            rarity[alike] += math.log(len(known) / len(alike))
        some = np.maximum(compared, 1)
        return np.stack([np.log1p(compared), rarity / some, agreed == some], axis=1)
