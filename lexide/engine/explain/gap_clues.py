"""How likely an entry is to be missing. The clues are explained with their weights."""

import math
from collections.abc import Sequence
from functools import cached_property

from lexide.engine.explain.affixes import support
from lexide.engine.explain.census import some
from lexide.engine.explain.clues import Clues
from lexide.engine.explain.misses import Piece
from lexide.engine.explain.spelling import Spellings, spellings_of, surprise
from lexide.engine.explain.survey import Spot, Survey
from lexide.engine.runtime.alphabet import LOWER, UPPER

_SAMPLE = 2000  # entries, for a model of their spelling
_FEW_ENOUGH = 50  # to tell whether a sublexicon has capitals


class Gaps:
    def __init__(self, survey: Survey) -> None:
        self._survey, self._census, self._entries = survey, survey.census, survey.census.lexicon.entries
        self._spellings: dict[str, Spellings] = {}

    def clues(self, gap: Piece, spot: Spot, *, knows_upper: bool, knows_lower: bool) -> Clues:
        """A side that is not known may still have been guessed, and then counts for nothing."""
        survey, census, name = self._survey, self._census, gap.sublexicon
        sides = upper, lower = census.sides_of(gap.upper, gap.lower)
        kind = "stem" if census.has_stems(name) and any(sides) else "affix"
        models = self._spellings_in(name), self._stem_spellings if kind == "stem" else self._affix_spellings
        first = surprise(
            *models, upper if knows_upper else None, lower if knows_lower and not knows_upper else None
        )
        both = surprise(*models, upper, lower) if knows_upper and knows_lower else first
        namesakes = census.spelt(name, LOWER, gap.lower)
        tags = gap.lower if census.lexicon.glossed else gap.upper
        variants = census.spelt(name, UPPER, tags) if knows_upper else namesakes
        spellings = {self._entries[at].lower for at in namesakes if lower}
        twins = set(variants).intersection(namesakes) if knows_lower else variants
        return {
            **(survey.stems.gap(gap) if kind == "stem" else self._of_affix(gap, spot)),
            f"{kind} gap": max(len(gap.gloss.split()), 1),
            f"{kind} gap size": math.log(len(census.members[name]) + 1),
            f"{kind} gap spelling": first,
            f"{kind} gap lower side": both - first,
            f"{kind} gap continuation": -math.log(survey.affixes.chance(name, sides, gap.continuation, None)),
            f"{kind} gap is variant": any(sides) and bool(variants),
            f"{kind} gap is respelling": bool(spellings) and gap.lower not in spellings,
            f"{kind} gap has marks": knows_lower and len(lower) < len(gap.lower),
            f"{kind} gap is listed": spot.is_listed,
            f"{kind} gap is early": spot.is_early,
            "gap is duplicate": any(self._entries[at].continuation == gap.continuation for at in twins),
            "gap capital": self._capital_surprise(gap),
        }

    def _of_affix(self, gap: Piece, spot: Spot) -> Clues:
        survey, census, affixes = self._survey, self._census, self._survey.affixes
        name, onward, members = gap.sublexicon, gap.continuation, self._census.members[gap.sublexicon]
        sides = tags, lower = census.sides_of(gap.upper, gap.lower)
        offers, beside = affixes.offers(onward), affixes.offered_beside(name, tags)
        flags = [census.flags.get(at, ()) for at in some(members, _FEW_ENOUGH)]
        links = sum(not any(census.sides(at)) for at in some(members, _FEW_ENOUGH)) / max(len(flags), 1)
        is_stuck = bool(flags) and not any(survey.liveness.hold((*spot.flags, *own)) for own in flags)
        return {
            **survey.link(name, onward, spot),
            "gap is empty": not any(sides),
            "gap in empty sublexicon": not members,
            "gap in dead end": not survey.liveness.ends(name),
            "gap in rare dead end": 0 if members else 1 / math.sqrt(self._empty_count),
            "gap in paradigm": 0 if beside else affixes.paradigm_with(name, tags),
            "gap as in sister": 2 * affixes.sister_with(name, (tags, onward)),
            "gap form goes": support(affixes.by_form, lower, onward),
            "gap doubles a way": len(offers & beside) / max(len(offers), 1),
            "gap doubles many": math.log1p(len(offers & beside)),
            "gap is first link": not (tags or lower or beside),
            "gap where flags stick": is_stuck,
            "gap has flag": bool(gap.flags),
            "gap is much used": census.use_of(name),
            "gap among links": links * (not any(sides)),
            "gap spelt among links": links * any(sides),
            "gap letters": len(lower),
        }

    def _capital_surprise(self, gap: Piece) -> float:
        sample = some(self._census.members[gap.sublexicon], _FEW_ENOUGH)
        alike = sum(_has_capital(self._entries[at].lower) == _has_capital(gap.lower) for at in sample)
        return -math.log((alike + 0.2) / (len(sample) + 0.2)) if gap.lower else 0

    def _spellings_in(self, name: str) -> Spellings:
        if name not in self._spellings:
            members = some(self._census.members[name], _SAMPLE)
            self._spellings[name] = spellings_of(list(map(self._census.sides, members)))
        return self._spellings[name]

    @cached_property
    def _empty_count(self) -> int:
        return sum(not members for members in self._census.members.values())

    @cached_property
    def _stem_spellings(self) -> Spellings:
        census = self._census
        stems = [at for name in census.stem_lexicons for at in some(census.members[name], _FEW_ENOUGH)]
        return spellings_of(list(map(census.sides, stems)))

    @cached_property
    def _affix_spellings(self) -> Spellings:
        return spellings_of(list(map(self._census.sides, some(self._census.affixes, 4 * _SAMPLE))))


def _has_capital(symbols: Sequence[str]) -> bool:
    return next((symbol.isupper() for symbol in symbols if len(symbol) == 1 and symbol.isalpha()), False)
