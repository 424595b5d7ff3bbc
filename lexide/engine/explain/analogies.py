"""What the neighbours of a suspect do, and the entries and sublexicons that are most like it."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from collections.abc import Set as AbstractSet
from functools import cached_property
from typing import TypeAlias

from lexide.engine.explain.census import Census
from lexide.engine.explain.clues import Clues
from lexide.engine.explain.misses import Piece
from lexide.engine.explain.spelling import Codes
from lexide.engine.model.lexicon import END, Entry
from lexide.engine.runtime.alphabet import LOWER

_SAMPLE = 500  # stems whose lengths are counted
_FEW_ENOUGH = 50  # entries, to tell whether a sublexicon has capitals
_NEXT_TO = 2  # sublexicons apart, in the order of the source

_Role: TypeAlias = tuple[str, str]  # the tags of an affix, and its continuation


class Analogies:
    def __init__(self, census: Census) -> None:
        self._census, self._lexicon, self._entries = census, census.lexicon, census.lexicon.entries
        self._spell = Codes().spell
        self._order = {name: at for at, name in enumerate(census.members)}
        self._lengths: dict[str, Counter[int]] = {}
        self._endings: dict[tuple[str, str], Counter[tuple[str, ...]]] = {}

    def jump(self, number: int, target: str) -> Clues:
        """About an entry that would have to lead to `target`."""
        census, entry = self._census, self._entries[number]
        own, ways = entry.continuation, census.ways_to(target)
        kind = "stem" if census.has_stems(entry.sublexicon) else "affix"
        near = [self._entries[at].continuation for at in census.neighbours(number)]
        return {
            f"{kind} jump neighbours stay": near.count(own) / max(len(near), 1),
            f"{kind} jump neighbours go": sum(one in ways for one in near) / max(len(near), 1),
            f"{kind} jump to sister": _overlap(census.first_tags(own), census.first_tags(target)),
            f"{kind} jump ways in": self._ways_in(target),
            **(self._affix_jump(number, target, ways) if kind == "affix" else {}),
        }

    def _affix_jump(self, number: int, target: str, ways: AbstractSet[str]) -> Clues:
        census, entry = self._census, self._entries[number]
        name, own, role = entry.sublexicon, entry.continuation, self._role(entry)
        counts, lower = census.continuations[name], self._spell(entry.lower)
        alike = [at for at in census.groups[name, own] if at != number]
        variety = (len(counts) - (not alike)) / max(counts.total() - 1, 1)
        feeders = sum(len(census.groups[way]) for way in census.ways_into.get(name, ()))
        tag = self._spell(entry.upper)[-1:]
        return {
            "jump of repeat": bool(alike) * variety**2,
            "jump of repeated tags": not self._lexicon.glossed
            and any(self._role(self._entries[at]) == role for at in alike),
            "jump of copy": any(at < number and self._entries[at][:4] == entry[:4] for at in alike),
            "jump into order": self._in_order(number, target) - self._in_order(number, own),
            "jump as in sister": self._likest_with(name, (role[0], target), role),
            "jump tag stays": _support(self._by_last_tag, tag, [own], 1),
            "jump tag goes": _support(self._by_last_tag, tag, ways - {own}),
            "jump form stays": _support(self._by_form, lower, [own], 1),
            "jump form goes": _support(self._by_form, lower, ways - {own}),
            "jump is much used": math.log1p(feeders) / 3,
        }

    def gap(self, gap: Piece) -> Clues:
        """About a missing entry."""
        members = self._census.members[gap.sublexicon]
        sample = members[:: len(members) // _FEW_ENOUGH + 1]
        alike = sum(_has_capital(self._entries[at].lower) == _has_capital(gap.lower) for at in sample)
        own = self._stem_gap(gap) if self._census.has_stems(gap.sublexicon) else self._affix_gap(gap)
        return {**own, "gap capital": -math.log((alike + 1) / (len(sample) + 1)) if gap.lower else 0}

    def _affix_gap(self, gap: Piece) -> Clues:
        census, name, onward = self._census, gap.sublexicon, gap.continuation
        upper, lower, spans = self._spell(gap.upper), self._spell(gap.lower), self._lexicon.sublexicons
        tags = lower if self._lexicon.glossed else upper
        beside = [other for own, other in self._roles[name] if own == tags and other != onward]
        overlaps = (_overlap(census.first_tags(onward), census.first_tags(other)) for other in beside)
        return {
            "gap as in sister": self._likest_with(name, (tags, onward), None),
            "gap tag goes": _support(self._by_last_tag, upper[-1:], [onward]),
            "gap form goes": _support(self._by_form, lower, [onward]),
            "gap ways in": self._ways_in(onward),
            "gap doubles a way": max(overlaps, default=0),
            "gap is first link": not (upper or lower or beside),
            "gap beside lone entry": len(census.members[name]) == 1,
            "gap ends word": END in self._lexicon.targets(onward),
            "gap leaves file": name in spans and onward in spans and spans[name].path != spans[onward].path,
        }

    def _stem_gap(self, gap: Piece) -> Clues:
        name, members, size = gap.sublexicon, self._census.members[gap.sublexicon], len(gap.lower)
        if name not in self._lengths:
            sample = members[:: len(members) // _SAMPLE + 1]
            self._lengths[name] = Counter(len(self._entries[at].lower) for at in sample)
        if (key := (name, gap.continuation)) not in self._endings:
            group = self._census.groups.get(key, ())
            self._endings[key] = Counter(self._entries[at].lower[-2:] for at in group)
        lengths, endings = self._lengths[name], self._endings[key]
        as_long = (2 * lengths[size] + lengths[size - 1] + lengths[size + 1] + 1) / (4 * lengths.total() + 20)
        crowd = self._census.beginning(name, LOWER, gap.lower)
        shared = max((_common_start(self._entries[at].lower, gap.lower) for at in crowd), default=2)
        return {  # the constants bring a usual stem near to 0
            "stem gap length": -math.log(as_long) - 2,
            "stem gap beginning": -math.log((len(crowd) + 0.5) / len(members)) - 6,
            "stem gap ending": -math.log((endings[gap.lower[-2:]] + 0.5) / (endings.total() + 20)) - 4,
            "stem gap is covered": shared / max(size, 3),
        }

    def _ways_in(self, continuation: str) -> float:
        targets = self._lexicon.targets(continuation)
        return math.log1p(sum(len(self._census.ways_into.get(name, ())) for name in targets)) / 2

    def _in_order(self, number: int, continuation: str) -> int:
        """On how many sides the next entry leads to a sublexicon that is written on that side of this one."""
        order, count = self._order, 0
        for at in self._census.neighbours(number, 1):
            other = self._entries[at].continuation
            if other in order and continuation in order:
                count += 0 < (order[other] - order[continuation]) * (at - number) <= _NEXT_TO
        return count

    def _likest_with(self, name: str, wanted: _Role, suspect: _Role | None) -> float:
        """How alike, from 0 to 2, is the likest other sublexicon that has an entry in the wanted role."""
        own = self._roles[name] - {wanted, suspect}
        sisters = (roles for other, roles in self._roles.items() if other != name and wanted in roles)
        return 2 * max((_overlap(own, roles) for roles in sisters), default=0)

    def _role(self, entry: Entry) -> _Role:
        return self._spell(entry.lower if self._lexicon.glossed else entry.upper), entry.continuation

    @cached_property
    def _roles(self) -> dict[str, set[_Role]]:
        found: dict[str, set[_Role]] = {name: set() for name in self._census.members}
        for entry in self._census.affixes:
            found[entry.sublexicon].add(self._role(entry))
        return found

    @cached_property
    def _by_last_tag(self) -> dict[str, Counter[str]]:
        return self._continuations([self._spell(entry.upper)[-1:] for entry in self._census.affixes])

    @cached_property
    def _by_form(self) -> dict[str, Counter[str]]:
        return self._continuations([self._spell(entry.lower) for entry in self._census.affixes])

    def _continuations(self, keys: Sequence[str]) -> dict[str, Counter[str]]:
        """Those of the affixes, by a key for each."""
        found: dict[str, Counter[str]] = defaultdict(Counter)
        for key, entry in zip(keys, self._census.affixes, strict=True):
            found[key][entry.continuation] += 1
        return found


def _support(peers: dict[str, Counter[str]], key: str, ways: Collection[str], own: int = 0) -> float:
    """Grows with the affixes that have the key and one of these continuations, the suspect's `own` apart."""
    return math.log1p(max(sum(peers[key][way] for way in ways) - own, 0)) if key and key in peers else 0


def _has_capital(symbols: Sequence[str]) -> bool:
    return next((symbol.isupper() for symbol in symbols if len(symbol) == 1 and symbol.isalpha()), False)


def _overlap(one: AbstractSet[object], other: AbstractSet[object]) -> float:
    return len(one & other) / max(len(one | other), 1)


def _common_start(one: Sequence[str], other: Sequence[str]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (first, second) in pairs if first != second), min(len(one), len(other)))
