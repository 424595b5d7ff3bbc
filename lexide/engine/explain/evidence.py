"""Which of several equally near misses is likeliest, judged by what the rest of the lexicon does.

A sublexicon is taken to be filled with more of what it already has, so a repair that makes the lexicon
more regular is a likely one.
"""

import math
from collections.abc import Sequence

from lexide.engine.explain.census import Census
from lexide.engine.explain.clues import Clues, joined, price_of
from lexide.engine.explain.gap_clues import Gaps
from lexide.engine.explain.jump_clues import jump_clues
from lexide.engine.explain.links import STEM
from lexide.engine.explain.misses import Found, Miss, Piece, Wanted
from lexide.engine.explain.survey import Spot, Survey


class Evidence:
    def __init__(self, census: Census) -> None:
        self.census, self.survey = census, Survey(census)
        self._gaps = Gaps(self.survey)
        self._strays: dict[tuple[str, str], float] = {}

    def of_miss(self, miss: Miss, wanted: Wanted, found: Found) -> Clues:
        clues, knows_upper = [self._of_path(miss.pieces)], wanted.lexical is not None
        for at, piece in enumerate(miss.pieces):
            if piece.number is None:
                is_given = knows_upper and self.census.lexicon.glossed  # the analysis is the lower side
                knows_lower = not is_given and bool(wanted.surface or piece.lower)
                spot = self._spot(miss.pieces[: at + 1], wanted, found)
                clues.append(self._gaps.clues(piece, spot, knows_upper=knows_upper, knows_lower=knows_lower))
                clues.append({"gap is unaided": not wanted.has_analysis})
            elif piece.leads_to is not None:
                spot = self._spot(miss.pieces[: at + 1], wanted, found)
                clues.append(jump_clues(self.survey, piece.number, piece.leads_to, spot))
        return joined(*clues)

    def _spot(self, pieces: Sequence[Piece], wanted: Wanted, found: Found) -> Spot:
        """That of the last piece."""
        read, last_tag = 0, ""
        for piece in pieces:
            if tags := self.census.sides_of(piece.upper, piece.lower)[0]:
                last_tag = STEM if self.census.has_stems(piece.sublexicon) else tags[-1]
                read += len(tags) * (piece.number is not None or piece is not pieces[-1])
        is_early = wanted.lexical is not None and not found.is_listed and read < found.furthest
        flags = tuple(flag for piece in pieces[:-1] for flag in piece.flags)
        return Spot(found.is_listed, is_early, last_tag, flags)

    def _of_path(self, pieces: Sequence[Piece]) -> Clues:
        """About the entries that are there."""
        census = self.census
        present = [(piece.number, piece.sublexicon) for piece in pieces if piece.number is not None]
        spelt = [name for number, name in present if any(census.sides(number))]
        dead = sum(self.survey.liveness.is_dead(number) for number, _ in present)
        return {
            "links": len(present) - len(spelt),
            "stems": sum(map(census.has_stems, spelt)),
            "revives": dead > 0,
            "revives many": math.log(max(dead, 1)),
        }

    def of_jump(self, entry: int, target: str) -> float:
        """See `rivals.Prices`."""
        name, own = self.sublexicon_of(entry), self.census.lexicon.entries[entry].continuation
        if self.census.has_stems(name) and self.census.is_spelt[entry]:
            return price_of(self.survey.stems.jump(entry, self.census.way_to(target)))
        return self.of_stray(name, target) - price_of(self.survey.links.clues(name, own, is_present=True))

    def of_stray(self, sublexicon: str, target: str) -> float:
        if (key := (sublexicon, target)) not in self._strays:
            way = self.census.way_to(target)
            surprise = -math.log(self.survey.affixes.chance(sublexicon, ("", ""), way, None))
            clues = self.survey.links.clues(sublexicon, way, is_present=False)
            self._strays[key] = price_of({**clues, "affix gap continuation": surprise})
        return self._strays[key]

    def sublexicon_of(self, entry: int) -> str:
        return self.census.lexicon.entries[entry].sublexicon
