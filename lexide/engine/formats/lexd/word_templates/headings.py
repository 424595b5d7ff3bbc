"""Divides the entries of a new lexicon among headings, whose tags they then need not repeat."""

import itertools
from collections.abc import Sequence

from lexide.engine.formats.lexd.spelling import tags_text
from lexide.engine.formats.lexd.tree import NO_TAGS, Tags

_LOOKAHEAD = 8


def default_tags(entries: Sequence[Tags], heading_length: int, *, may_differ: bool) -> list[Tags]:
    """Returns the tags of each entry's heading that give the shortest text, by the Viterbi algorithm.

    Unless they `may_differ`, an entry has just the tags of its heading, or its heading has none.
    """
    runs = [(tags, len(list(run))) for tags, run in itertools.groupby(entries)]
    best: dict[Tags, tuple[int, tuple[Tags, ...]]] = {}
    for at, (tags, count) in enumerate(runs):
        before = min(best.values(), key=lambda each: each[0], default=(0, ()))
        coming = [each for each, _ in runs[at : at + _LOOKAHEAD]]
        shared = [*itertools.accumulate(coming, Tags.intersection)]
        extended = {}
        for defaults in dict.fromkeys([NO_TAGS, *best, *coming, *shared]):
            if defaults in (NO_TAGS, tags) or (may_differ and _can_stand_under(tags, defaults)):
                anew = before[0] + heading_length + len(tags_text(defaults)), before[1]
                length, chosen = min(best.get(defaults, anew), anew, key=lambda each: each[0])
                extended[defaults] = length + count * len(tags_text(tags, defaults)), (*chosen, defaults)
        best = dict(sorted(extended.items(), key=lambda each: each[1][0])[: 2 * _LOOKAHEAD])
    _, chosen = min(best.values(), key=lambda each: each[0], default=(0, ()))
    return [defaults for defaults, (_, count) in zip(chosen, runs, strict=True) for _ in range(count)]


def _can_stand_under(tags: Tags, defaults: Tags) -> bool:
    """An entry can add tags to its heading's, or remove up to half of them. To do both would be hard to read."""
    return tags >= defaults or (tags < defaults and 2 * len(tags) >= len(defaults))
