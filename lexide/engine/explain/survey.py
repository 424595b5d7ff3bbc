"""All that is known of what is usual in one lexicon, and of where on a path a violation lies."""

from functools import cached_property
from typing import NamedTuple

from lexide.engine.explain.affixes import Affixes
from lexide.engine.explain.census import Census
from lexide.engine.explain.clues import Clues
from lexide.engine.explain.links import Links
from lexide.engine.explain.liveness import Liveness
from lexide.engine.explain.stems import Stems


class Spot(NamedTuple):
    """Where a missing entry or a wrong continuation lies. Tags are as `Census.tags` gives them."""

    is_listed: bool  # the lexicon has the analysis, flags apart, and only the form is wrong
    is_early: bool  # it has not, but gets further into it than this
    last_tag: str
    flags: tuple[str, ...]  # of the entries before


class Survey:
    def __init__(self, census: Census) -> None:
        self.census, self.stems, self.links = census, Stems(census), Links(census)

    @cached_property
    def affixes(self) -> Affixes:
        return Affixes(self.census)

    @cached_property
    def liveness(self) -> Liveness:
        return Liveness(self.census)

    def link(self, name: str, continuation: str, spot: Spot, *, is_present: bool = False) -> Clues:
        """About a continuation that an affix would need. Those about one that it has count the other way."""
        clues = {
            **self.links.clues(name, continuation, is_present=is_present),
            "link arrives oddly": self.links.oddness(name, continuation, spot.last_tag),
        }
        return {clue: -amount for clue, amount in clues.items()} if is_present else clues
