"""Which of several equally near misses is likeliest, judged by what the rest of the lexicon does.

A sublexicon is taken to be filled with more of what it already has, so a repair that makes the lexicon
more regular is a likely one. Surprises are in nats.
"""

import difflib
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from lexide.engine.explain.analogies import Analogies
from lexide.engine.explain.census import Census, side_of
from lexide.engine.explain.clues import Clues
from lexide.engine.explain.misses import Piece
from lexide.engine.explain.spelling import Codes, Spellings, spellings_of, surprise
from lexide.engine.model.lexicon import END, Entry
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.tracing.parts import visible

T = TypeVar("T")
_MOST_KIN = 400  # entries with one flag that are compared
_SAMPLE = 5000
_ENDING = 3  # symbols


class Evidence:
    def __init__(self, census: Census) -> None:
        self.census, self._entries = census, census.lexicon.entries
        self.analogies = Analogies(census)
        self._codes = Codes()
        self._spellings: dict[str, Spellings] = {}
        self._endings: dict[tuple[str, str], Counter[tuple[str, ...]]] = {}
        self._neighbours: dict[str, Counter[str]] = {}

    def entry(self, piece: Piece) -> Clues:
        """About an entry that is there."""
        is_spelt = bool(piece.upper or piece.lower)
        return {
            "morphemes": is_spelt,
            "links": not is_spelt,
            "stems": is_spelt and self.census.has_stems(piece.sublexicon),
        }

    def jump(self, number: int, target: str, next_tag: str, *, is_listed: bool) -> Clues:
        """About an entry that would have to lead to `target`, and so to `next_tag`, and not where it does.

        `is_listed` says that the lexicon has the analysis, and only the form is wrong.
        """
        census, entry, spell = self.census, self._entries[number], self._codes.spell
        name, own, is_stem = entry.sublexicon, entry.continuation, self.census.has_stems(entry.sublexicon)
        ways = census.ways_to(target)
        content = spell(entry.upper), spell(entry.lower)
        chance, meant = max((self._continuation(name, content, way, own), way) for way in ways)
        namesakes = [one for one in self._spelt(name, LOWER, entry.lower) if spell(one.upper) == content[0]]
        begins_well = not is_listed and next_tag in census.first_tags(own)
        kind = "stem" if is_stem else "affix"
        return {
            f"{kind} jump": 1,
            f"{kind} jump meant": -math.log(chance),
            f"{kind} jump present": -math.log(self._continuation(name, content, own, own)),
            f"{kind} jump is listed": is_listed,
            f"{kind} jump begins well": begins_well,
            "stem jump ending": self._ending(number, meant) - self._ending(number, own) if is_stem else 0,
            "jump of link": not any(content),
            "jump of duplicate": sum(_is_same(one, entry) for one in namesakes) > 1,
            "jump to orphan": census.is_orphan(target),
            "jump leaves orphan": len(census.groups[name, own]) == 1
            and all(len(census.ways_into[one]) == 1 for one in census.lexicon.targets(own)),
            "jump from end": census.lexicon.targets(own) == (END,) and len(census.members[name]) == 1,
        }

    def _ending(self, number: int, continuation: str) -> float:
        """The surprise of a stem's ending among the other stems with a continuation."""
        entry = self._entries[number]
        key = entry.sublexicon, continuation
        if key not in self._endings:
            lowers = [self._entries[at].lower for at in self.census.groups.get(key, ())[:_SAMPLE]]
            self._endings[key] = Counter(one[-size:] for one in lowers for size in range(1, _ENDING + 1))
            self._endings[key][()] = len(lowers)
        counts, own, chance = self._endings[key], continuation == entry.continuation, 1.0
        for size in range(1, min(_ENDING, len(entry.lower)) + 1):
            longer, shorter = (
                max(counts[entry.lower[len(entry.lower) - n :]] - own, 0) for n in (size, size - 1)
            )
            chance *= (longer + 0.3) / (shorter + 2)
        return -math.log(chance)

    def gap(self, gap: Piece, *, knows_upper: bool, knows_lower: bool, is_listed: bool) -> Clues:
        """About a missing entry."""
        name, spell, census = gap.sublexicon, self._codes.spell, self.census
        content = upper, lower = spell(gap.upper), spell(gap.lower)
        if name not in self._spellings:
            members = _some(census.members[name], _SAMPLE)
            self._spellings[name] = spellings_of([self._entries[at] for at in members], self._codes)
        models = self._spellings[name], self._affix_spellings
        first = surprise(
            *models, upper if knows_upper else None, None if knows_upper or not knows_lower else lower
        )
        both = surprise(*models, upper, lower) if knows_upper and knows_lower else first
        variants = self._spelt(name, UPPER, gap.upper) if knows_upper else self._spelt(name, LOWER, gap.lower)
        respellings = [entry for entry in variants if not knows_lower or spell(entry.lower) == lower]
        kind = "stem" if self.census.has_stems(name) else "affix"
        return {
            f"{kind} gap": max(len(gap.gloss.split()), 1),
            f"{kind} gap size": math.log(len(census.members[name]) + 1),
            f"{kind} gap spelling": first,
            f"{kind} gap continuation": -math.log(self._continuation(name, content, gap.continuation, None)),
            "gap lower side": both - first,
            "gap is listed": is_listed,
            "gap to orphan": any(map(census.is_orphan, census.lexicon.targets(gap.continuation))),
            "gap is empty": not any(content),
            "gap in empty sublexicon": not census.members[name],
            "gap is variant": any(content) and bool(variants),
            "gap is duplicate": any(entry.continuation == gap.continuation for entry in respellings),
            "gap in paradigm": 0 if variants or kind == "stem" else self._likest_with(name, upper or lower),
        }

    def _likest_with(self, name: str, tags: str) -> float:
        """How alike, from 0 to 1, is the likest other sublexicon that has an entry with these tags."""
        own = self._tags.get(name, set()) | {tags}
        others = (theirs for theirs in self._tags.values() if tags in theirs) if tags else ()
        return max(((len(own & theirs) - 0.5) / len(own | theirs) for theirs in others), default=0)

    @cached_property
    def _tags(self) -> dict[str, set[str]]:
        """The upper sides in each sublexicon of affixes, or the lower ones of a glossed lexicon."""
        found: dict[str, set[str]] = {}
        for entry in self.census.affixes:
            found.setdefault(entry.sublexicon, set()).add(self._codes.spell(entry.upper or entry.lower))
        return found

    def _spelt(self, sublexicon: str, side: int, symbols: tuple[str, ...]) -> list[Entry]:
        """Its entries that have these symbols on a side, flags apart."""
        entries = (self._entries[at] for at in self._alike(sublexicon, side, symbols))
        wanted = self._codes.spell(symbols)
        return [entry for entry in entries if self._codes.spell(side_of(entry, side)) == wanted]

    def _continuation(self, name: str, content: tuple[str, str], continuation: str, own: str | None) -> float:
        """The chance that an entry has it. If it is there, its `own` is left out of the counts."""
        census, is_own = self.census, continuation == own
        counts, twins = census.continuations[name], self._twins.get(content, Counter())
        ways = [
            way for target in census.lexicon.targets(continuation) for way in census.ways_into.get(target, ())
        ]
        is_lone = is_own and counts[continuation] == 1
        others = [
            way for way in ways if way[0] != continuation and not (is_lone and way == (name, continuation))
        ]
        neighbours = self._neighbours_of(name)
        general = 0.1 * (len(others) + 0.2) / len(census.groups)
        general += 0.3 * neighbours[continuation] / (neighbours.total() + 1)
        if any(content) and not self.census.has_stems(name):
            general += 0.5 * max(twins[continuation] - is_own, 0) / (twins.total() + 1)
        if not others and continuation != census.lexicon.root and (is_own or continuation != END):
            general += 0.5  # no other entry leads there
        novelty = len(counts) - (own is not None and counts[own] == 1) or 1
        seen = len(census.members[name]) - (own is not None)
        return (counts[continuation] - is_own + novelty * general) / (seen + novelty)

    def _neighbours_of(self, name: str) -> Counter[str]:
        """The continuations of the sublexicons that share one with this, weighted by how many they share."""
        if name not in self._neighbours:
            own, found = self.census.continuations[name].keys(), Counter[str]()
            for other, counts in self.census.continuations.items():
                if other != name and (shared := len(own & counts.keys())):
                    found.update(
                        dict.fromkeys(counts, round(100 * (shared / max(len(own), len(counts))) ** 2))
                    )
            self._neighbours[name] = found
        return self._neighbours[name]

    @cached_property
    def _affix_spellings(self) -> Spellings:
        return spellings_of(_some(self.census.affixes, 4 * _SAMPLE), self._codes)

    @cached_property
    def _twins(self) -> dict[tuple[str, str], Counter[str]]:
        """The continuations of the affixes that are spelt in each way."""
        found: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for entry in self.census.affixes:
            content = self._codes.spell(entry.upper), self._codes.spell(entry.lower)
            found[content][entry.continuation] += 1
        return found

    def flag(self, number: int, flag: str, repair: str) -> Clues:
        """About an entry that would have to have the flag `repair` in place of `flag`."""
        own, other = self._kin(number, flag), self._kin(number, repair)
        clues = {name: math.log((own[name] + 0.5) / (other[name] + 0.5)) for name in own | other}
        entry, named = self._entries[number], 0
        values = [symbol[:-1].split(".", 2)[-1].casefold() for symbol in (flag, repair)]
        for text in (f"{entry.sublexicon} {entry.continuation}", " ".join(visible(entry.upper))):
            words = re.split(r"[\W_]", text.casefold())
            named += (values[0] in words) - (values[1] in words)
        is_denial = flag.startswith(("@D.", "@N."))
        return {**clues, "flag by name": -named if is_denial else named}

    def _kin(self, number: int, flag: str) -> Counter[str]:
        """How many of the other entries that have the flag resemble this one, in each way."""
        entry, spell, found = self._entries[number], self._codes.spell, Counter[str]()
        upper, lower = spell(entry.upper), spell(entry.lower)
        for at in _some(self.census.bearers.get(flag, ()), _MOST_KIN):
            if at != number:
                other = self._entries[at]
                found["flag by spelling"] += lower != "" and spell(other.lower) == lower
                found["flag by tags"] += upper != "" and spell(other.upper) == upper
                found["flag by continuation"] += other.continuation == entry.continuation
                found["flag by sublexicon"] += other.sublexicon == entry.sublexicon
        near = (self._entries[at] for at in self.census.neighbours(number))
        found["flag by neighbours"] = sum(flag in other.upper + other.lower for other in near)
        found["flag by lexicon"] = len(self.census.bearers.get(flag, ())) - (
            flag in entry.upper + entry.lower
        )
        return found

    def nearest_entry(self, gap: Piece) -> int | None:
        """The entry of its sublexicon that a missing one could be a slip for."""
        side = UPPER if gap.upper else LOWER
        wanted = gap.gloss or "".join(gap.upper or gap.lower)
        spellings: dict[str, int] = {}
        for number in self._alike(gap.sublexicon, side, gap.upper or gap.lower):
            entry = self._entries[number]
            spellings.setdefault(entry.gloss if gap.gloss else "".join(visible(side_of(entry, side))), number)
        close = difflib.get_close_matches(wanted, spellings, n=1, cutoff=0.7) if wanted else []
        return spellings[close[0]] if close else None

    def _alike(self, sublexicon: str, side: int, symbols: tuple[str, ...]) -> Iterable[int]:
        """Its entries or, if it is large, only those that begin with the same symbols."""
        if self.census.has_stems(sublexicon):
            return self.census.beginning(sublexicon, side, symbols)
        return self.census.members[sublexicon]


def _is_same(one: Entry, other: Entry) -> bool:
    return one._replace(line=0, column=0) == other._replace(line=0, column=0)


def _some(items: Sequence[T], most: int) -> Sequence[T]:
    return items[:: len(items) // most + 1]
