"""Grouping tags into dimensions, from how they exclude and replace each other."""

import itertools
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lexide.engine.paradigms import abbreviations as usual
from lexide.engine.paradigms.inflections import Feature
from lexide.engine.paradigms.tags import Tag
from lexide.engine.paradigms.values import LEMMA

_CUSTOMARY = tuple(usual.INFLECTION)
_CLEARLY_ALIKE = 0.3
_MOST_PRINCIPAL_PARTS = 6
"""So few finite and non-finite forms may share a dimension, as in English."""


@dataclass(frozen=True, slots=True, eq=False)
class Dimension:
    """No analysis has two of its values. `kind` is its name among the usual ones, or empty."""

    name: str
    kind: str
    values: tuple[Feature, ...]


def dimensions_of(analyses: Iterable[Sequence[Feature]]) -> list[Dimension]:
    """Outermost first. Tags go together if their names say so, or if they fill the same frames."""
    analyses = list(dict.fromkeys(map(tuple, analyses)))
    companions: dict[Feature, set[Feature]] = defaultdict(set)
    frames: dict[Feature, set[frozenset[Feature]]] = defaultdict(set)
    followers: dict[Feature, set[Feature]] = defaultdict(set)
    for features in analyses:
        for at, feature in enumerate(features):
            followers[feature].update(features[at + 1 :])
            frame = frozenset(features) - {feature}
            companions[feature] |= frame
            frames[feature].add(frame)
    first_seen = {feature: at for at, feature in enumerate(companions)}
    groups = _merged(_by_name(companions), companions, followers, frames)
    places = _places(analyses)
    groups.sort(key=lambda group: (_rank(_kinds(group)), min(places[feature] for feature in group)))
    names = Counter([LEMMA])
    found = []
    for group in groups:
        values = tuple(sorted(group, key=lambda feature: (_value_rank(feature.tag), first_seen[feature])))
        name = _name(values)
        if values[0].is_prefix and any(_name(other) == name for other in groups if not other[0].is_prefix):
            name += " prefix"
        names[name] += 1
        kind = next(iter(_kinds(values)), "") if names[name] == 1 else ""
        found.append(Dimension(name if names[name] == 1 else f"{name} {names[name]}", kind, values))
    return found


def _by_name(companions: dict[Feature, set[Feature]]) -> list[list[Feature]]:
    groups: list[list[Feature]] = []
    for feature, others in companions.items():
        key = feature.tag.dimension, feature.is_prefix
        for group in groups if feature.tag.dimension else ():
            if (group[0].tag.dimension, group[0].is_prefix) == key and others.isdisjoint(group):
                group.append(feature)
                break
        else:
            groups.append([feature])
    return groups


def _merged(
    groups: list[list[Feature]],
    companions: dict[Feature, set[Feature]],
    followers: dict[Feature, set[Feature]],
    frames: dict[Feature, set[frozenset[Feature]]],
) -> list[list[Feature]]:
    """Joins groups that never meet and can stand in each other's place, the most alike first."""
    likeness = {
        (one, other): share
        for one, other in itertools.combinations(range(len(groups)), 2)
        if (share := _likeness(groups[one], groups[other], frames))
    }
    homes = list(groups)
    for one, other in sorted(likeness, key=lambda pair: -likeness[pair]):
        kept, moved = homes[one], homes[other]
        if kept is moved or _lies_between(kept, moved, followers) or _lies_between(moved, kept, followers):
            continue
        if all(companions[feature].isdisjoint(kept) for feature in moved) and not _is_motley(kept + moved):
            kept += moved
            homes = [kept if home is moved else home for home in homes]
    return list({id(home): home for home in homes}.values())


def _is_motley(group: list[Feature]) -> bool:
    kinds = _kinds(group)
    return len(group) > _MOST_PRINCIPAL_PARTS and len(kinds) > 1 and "non-finite form" in kinds


def _lies_between(first: list[Feature], last: list[Feature], followers: dict[Feature, set[Feature]]) -> bool:
    """Whether some tag is seen both after the one group and before the other."""
    return any(not followers[tag].isdisjoint(last) for feature in first for tag in followers[feature])


def _likeness(
    one: list[Feature], other: list[Feature], frames: dict[Feature, set[frozenset[Feature]]]
) -> float:
    """How far each tag has a twin in the other group, by the frames it fills. 0 if too little to go by."""
    if one[0].is_prefix != other[0].is_prefix:
        return 0
    shares = [[len(frames[a] & frames[b]) / len(frames[a] | frames[b]) for b in other] for a in one]
    share = min(statistics.fmean(map(max, lines)) for lines in (shares, zip(*shares, strict=True)))
    if share >= _CLEARLY_ALIKE:
        return share
    is_named = one[0].tag.dimension and other[0].tag.dimension
    return 0 if is_named or not any(any(frames[a] & frames[b]) for a in one for b in other) else share


def _places(analyses: Iterable[Sequence[Feature]]) -> dict[Feature, int]:
    places: dict[Feature, int] = defaultdict(int)
    for features in analyses:
        for at, feature in enumerate(features):
            places[feature] = max(places[feature], at)
    return places


def _kinds(values: Iterable[Feature]) -> list[str]:
    counts = Counter(feature.tag.dimension for feature in values if feature.tag.dimension)
    return [kind for kind, _ in counts.most_common()]


def _rank(kinds: Sequence[str]) -> float:
    """What has no usual name goes just outside number and person."""
    return (
        _CUSTOMARY.index(kinds[0]) if kinds and kinds[0] in _CUSTOMARY else _CUSTOMARY.index("gender") - 0.5
    )


def _value_rank(tag: Tag) -> tuple[bool, int]:
    """Where moods share a slot with tenses, the tenses are the indicative, and come first."""
    if tag.is_declared:
        return False, tag.rank
    return tag.dimension in ("", "non-finite form") or (
        tag.dimension == "mood" and tag.meaning != "indicative"
    ), tag.rank


def _name(values: Sequence[Feature]) -> str:
    kinds = _kinds(values)
    if len(kinds) > 2 or (len(kinds) == 2 and "non-finite form" in kinds):
        return "form"
    if kinds and 2 * sum(bool(feature.tag.dimension) for feature in values) >= len(values):
        known = Counter(feature.tag.dimension for feature in values)
        return "/".join(sorted(kind for kind in kinds if 3 * known[kind] > known[kinds[0]]))
    return "/".join(sorted(feature.tag.name for feature in values)[:2]) + "…" * (len(values) > 2)
