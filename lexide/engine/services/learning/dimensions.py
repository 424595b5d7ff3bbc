"""The dimensions of a part of speech, such as case and number, in the order in which analyses name them."""

import graphlib
import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lexide.engine.services.learning.words import Place, Tags
from lexide.engine.services.paradigms.dimensions import infer_dimensions
from lexide.engine.services.paradigms.inflections import InflectionFeature
from lexide.engine.services.paradigms.tags import classify_tag


class Dimension(NamedTuple):
    name: str
    kind: str
    values: Sequence[InflectionFeature]


class Dimensions:
    """`common` has the tag that every cell begins with, if any. `in_analyses` is empty if their order varies."""

    def __init__(self, cells: Collection[Tags], part_of_speech: str) -> None:
        self.common = (part_of_speech,) if all(tags[:1] == (part_of_speech,) for tags in cells) else ()
        self._features = {tags: _features_of(tags[len(self.common) :]) for tags in cells}
        found = infer_dimensions(self._features.values())
        self._all = [
            Dimension(
                "".join(filter(str.isalpha, each.name.title())) if each.kind or len(each.values) < 3 else "",
                each.kind,
                each.values,
            )
            for each in found
        ]
        numbers = {value: at for at, each in enumerate(found) for value in each.values}
        sorter = graphlib.TopologicalSorter[int](dict.fromkeys(range(len(found)), ()))
        for features in self._features.values():
            for first, second in itertools.pairwise(features):
                sorter.add(numbers[second], numbers[first])
        try:
            self.in_analyses = [self._all[at] for at in sorter.static_order()]
        except graphlib.CycleError:
            self.in_analyses = []
        self._ranks = {
            tags: [next((at for at, value in enumerate(each.values) if value in features), -1) for each in self._all]
            for tags, features in self._features.items()
        }

    def rank(self, place: Place) -> tuple[list[int], Place]:
        """Sorts cells into their customary order."""
        return self._ranks[place.tags], place

    def values(self, tags: Tags, is_periphrastic: bool = False) -> tuple[Tags, ...]:
        """The cell's tag in each dimension of `in_analyses`, or none. Auxiliaries have all the tags of their cells."""
        own = [] if is_periphrastic else list(zip(tags[len(self.common) :], self._features[tags], strict=True))
        return tuple(tuple(tag for tag, feature in own if feature in each.values) for each in self.in_analyses)


def _features_of(tags: Tags) -> list[InflectionFeature]:
    return [InflectionFeature(classify_tag(f"+{tag}"), False, tags[:at].count(tag)) for at, tag in enumerate(tags)]
