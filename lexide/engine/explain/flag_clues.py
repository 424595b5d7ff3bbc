"""Whether an entry is likelier to be meant with another value of a flag."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from lexide.engine.explain.census import Census, some
from lexide.engine.explain.clues import Clues
from lexide.engine.tracing.parts import visible

_MOST_KIN = 400  # entries with one flag that are compared
_KINDS = "spelling", "tags", "sublexicon", "neighbours", "lexicon"


def flag_clues(census: Census, number: int, flag: str, repair: str) -> Clues:
    """About an entry that would have to have the flag `repair` in place of `flag`."""
    own, other = _kin(census, number, flag), _kin(census, number, repair)
    entry, named = census.lexicon.entries[number], 0
    present, needed = (symbol[:-1].split(".", 2)[-1].casefold() for symbol in (flag, repair))
    sides = " ".join(visible(entry.upper)), "".join(visible(entry.lower))
    for text in (entry.sublexicon, entry.continuation, *sides):
        words = re.split(r"[\W_]", text.casefold())
        named += _begins(present, words) - _begins(needed, words)
    return {
        **{f"flag by {kind}": math.log((own[kind] + 0.5) / (other[kind] + 0.5)) for kind in _KINDS},
        "flag by name": -named if flag.startswith(("@D.", "@N.")) else named,
        "flag repair is new": not other["lexicon"],
        "flag repair repeats": other["sublexicon"] == 1 and not own["sublexicon"],
    }


def _begins(value: str, words: Sequence[str]) -> bool:
    """A value is often a word cut short."""
    return any(word.startswith(value[:3]) if len(value) > 1 else word == value for word in words)


def _kin(census: Census, number: int, flag: str) -> Counter[str]:
    """How many of the other entries that have the flag resemble this one, in each way."""
    entries, bearers, found = census.lexicon.entries, census.bearers.get(flag, []), Counter[str]()
    tags, form = census.sides(number)
    for at in some(bearers, _MOST_KIN):
        if at != number:
            found["tags"] += tags != "" and census.sides(at)[0] == tags
            found["spelling"] += form != "" and census.sides(at)[1] == form
            found["sublexicon"] += entries[at].sublexicon == entries[number].sublexicon
    found["neighbours"] = sum(flag in census.flags.get(at, ()) for at in census.neighbours(number))
    found["lexicon"] = len(bearers) - (flag in census.flags.get(number, ()))
    return found
