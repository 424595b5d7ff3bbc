"""Divides tables into sub-paradigms, for languages in which a word has a stem and a class for each tense or mode."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.dimensions import Dimensions
from lexide.engine.services.learning.stems import Cuts
from lexide.engine.services.learning.words import Word

_MOST_PARTS, _FEWEST_CELLS, _LARGEST_SHARE = 8, 5, 0.6


def divisions(words: Sequence[Word], part_of_speech: str) -> Iterator[list[Word]]:
    """For each dimension with a few values, yields the words with each part of a table as a word of its own."""
    sizes = Counter(place.tags for word in words for place in word.forms)
    cells = sorted(sizes)
    dimensions = Dimensions(cells, part_of_speech)
    for at in range(len(dimensions.in_analyses)):
        parts = values_by_key((dimensions.values(tags)[at], tags) for tags in cells)
        largest = max(sum(map(sizes.__getitem__, own)) for own in parts.values())
        if len(parts) <= min(_MOST_PARTS, len(cells) // _FEWEST_CELLS) and largest <= _LARGEST_SHARE * sizes.total():
            divided = (word.part(frozenset(own), value) for word in words for value, own in parts.items())
            yield [each for each in divided if each.forms]


def has_stem_sets(cuts: Mapping[Word, Cuts]) -> bool:
    """Whether in most words the parts have stems that are not just one stem with more or less of the affixes."""
    stems = values_by_key(
        (word.lemma, Counter(cut.stem for cut in own.values()).most_common(1)[0][0])
        for word, own in cuts.items()
        if any(map(word.is_given, own))
    )
    several = [own for own in stems.values() if len(own) > 1]
    return 2 * sum(not all(each.startswith(min(own, key=len)) for each in own) for own in several) > len(several)
