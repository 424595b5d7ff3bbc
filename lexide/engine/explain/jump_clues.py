"""How likely an entry is to have the wrong continuation. The clues are explained with their weights."""

import math

from lexide.engine.explain.affixes import support
from lexide.engine.explain.census import Census, is_same
from lexide.engine.explain.clues import Clues, joined
from lexide.engine.explain.survey import Spot, Survey
from lexide.engine.model.lexicon import END
from lexide.engine.runtime.alphabet import LOWER

_NEXT_TO = 2  # sublexicons apart, in the order of the source


def jump_clues(survey: Survey, number: int, target: str, spot: Spot) -> Clues:
    """About an entry that would have to lead to the sublexicon `target`, and not where it does."""
    census, affixes, entries = survey.census, survey.affixes, survey.census.lexicon.entries
    entry, sides, ways = entries[number], census.sides(number), census.ways_to(target)
    name, own, meant = entry.sublexicon, entry.continuation, census.way_to(target)
    kind = "stem" if census.has_stems(name) and any(sides) else "affix"
    near = [entries[at].continuation for at in census.neighbours(number)]
    is_only_way = all(len(census.ways_into[one]) == 1 for one in census.lexicon.targets(own))
    return {
        **(survey.stems.jump(number, meant) if kind == "stem" else _of_affix(survey, number, target, spot)),
        f"{kind} jump": 1,
        f"{kind} jump meant": -math.log(max(affixes.chance(name, sides, way, own) for way in ways)),
        f"{kind} jump present": -math.log(affixes.chance(name, sides, own, own)),
        f"{kind} jump is listed": spot.is_listed,
        f"{kind} jump is early": spot.is_early,
        f"{kind} jump neighbours stay": near.count(own) / max(len(near), 1),
        f"{kind} jump neighbours go": sum(one in ways for one in near) / max(len(near), 1),
        f"{kind} jump ways in": math.log1p(len(census.ways_in(meant))) / 2,
        "jump of duplicate": sum(is_same(entries[at], entry) for at in census.spelt(name, LOWER, entry.lower))
        > 1,
        "jump leaves orphan": is_only_way and len(census.groups[name, own]) == 1,
        "jump from end": census.lexicon.targets(own) == (END,) and len(census.members[name]) == 1,
    }


def _of_affix(survey: Survey, number: int, target: str, spot: Spot) -> Clues:
    census, affixes, entries = survey.census, survey.affixes, survey.census.lexicon.entries
    name, own, meant = entries[number].sublexicon, entries[number].continuation, census.way_to(target)
    tags, form = census.sides(number)
    counts, alike = census.continuations[name], [at for at in census.groups[name, own] if at != number]
    repeat = bool(alike) * (len(counts) / max(counts.total() - 1, 1)) ** 2
    return {
        **joined(survey.link(name, meant, spot), survey.link(name, own, spot, is_present=True)),
        "jump of link": not tags and not form,
        "jump of pair" if len(counts) == 1 and (tags or form) else "jump of repeat": repeat,
        "jump of repeated tags": not census.lexicon.glossed and affixes.roles[name][tags, own] > 1,
        "jump of copy": any(at < number and entries[at][:4] == entries[number][:4] for at in alike),
        "affix jump into order": _in_order(census, number, target) - _in_order(census, number, own),
        "jump as in sister": 2 * affixes.sister_with(name, (tags, meant), (tags, own)),
        "jump tag stays": support(affixes.by_last_tag, tags[-1:], own, 1),
        "jump tag goes": support(affixes.by_last_tag, tags[-1:], meant),
        "jump form stays": support(affixes.by_form, form, own, 1),
        "jump form goes": support(affixes.by_form, form, meant),
    }


def _in_order(census: Census, number: int, continuation: str) -> int:
    """On how many sides the next entry leads to a sublexicon that is written on that side of this one."""
    order, count = census.order, 0
    for at in census.neighbours(number, 1):
        other = census.lexicon.entries[at].continuation
        if other in order and continuation in order:
            count += 0 < (order[other] - order[continuation]) * (at - number) <= _NEXT_TO
    return count
