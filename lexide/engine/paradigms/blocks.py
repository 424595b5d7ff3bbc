"""Cutting a paradigm into blocks that each have their own dimensions, and choosing rows and columns."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

from lexide.engine.paradigms import abbreviations as usual
from lexide.engine.paradigms.dimensions import Dimension

ABSENT = -1
Key = tuple[int, ...]
"""For each dimension, the index of an analysis's value, or ABSENT."""

_MOST_IN_LIST = 12
_MOST_IN_PART = 24
_MOST_ACROSS = 3
_MOST_CANDIDATES = 8
_EASY_COLUMNS, _EASY_ROWS = 6, 12


def blocks_of(keys: Sequence[Key], dimensions: Sequence[Dimension]) -> list[list[Key]]:
    """The main block first."""
    blocks = []
    waiting = [list(keys)]
    while waiting:
        block = waiting.pop()
        is_small = len(block) <= (_MOST_IN_LIST if len(block) == len(keys) else _MOST_IN_PART)
        second = set() if is_small else _foreign(block, dimensions) or _optional(block, dimensions)
        if second:
            waiting += [[key for key in block if (key in second) is wanted] for wanted in (True, False)]
        else:
            blocks.append(block)
    return blocks


def varying(keys: Sequence[Key]) -> list[int]:
    return [at for at, values in enumerate(zip(*keys, strict=True)) if len(set(values)) > 1]


def is_optional(keys: Sequence[Key], at: int) -> bool:
    """Whether having no tag of a dimension is one of its values, as with an unmarked singular."""
    marked = {(*key[:at], ABSENT, *key[at + 1 :]) for key in keys if key[at] != ABSENT}
    unmarked = [key for key in keys if key[at] == ABSENT]
    return 2 * sum(key in marked for key in unmarked) >= len(unmarked) > 0


def _foreign(keys: Sequence[Key], dimensions: Sequence[Dimension]) -> set[Key]:
    """The forms with a dimension that never meets the main one, as infinitives never meet person."""
    shapes = Counter(frozenset(at for at, value in enumerate(key) if value != ABSENT) for key in keys)
    used = frozenset().union(*shapes)

    def weight(at: int) -> tuple[bool, int]:
        return dimensions[at].kind == "person", sum(count for shape, count in shapes.items() if at in shape)

    for at in sorted(used, key=weight, reverse=True):
        if foreign := used.difference(*(shape for shape in shapes if at in shape)):
            return {key for key in keys if any(key[other] != ABSENT for other in foreign)}
    return set()


def _optional(keys: Sequence[Key], dimensions: Sequence[Dimension]) -> set[Key]:
    """The forms with an optional possessor or copula, which would bury the plain ones."""
    varied = varying(keys)
    for at in varied if len(varied) > 2 else ():
        if dimensions[at].kind in ("possessor", "copula") and is_optional(keys, at):
            return {key for key in keys if key[at] != ABSENT}
    return set()


def usual_columns(keys: Sequence[Key], dimensions: Sequence[Dimension]) -> tuple[int, ...]:
    """The dimensions to lay across: those that leave few holes, in a table of a customary shape."""
    varied = varying(keys)
    if len(varied) < 2:
        return ()
    kinds = {dimensions[at].kind for at in varied}
    down = usual.ROW_DIMENSIONS | ({"number", "gender"} if "person" in kinds else set())
    sizes = {at: len({key[at] for key in keys}) for at in varied}
    if kinds.isdisjoint(down):
        is_down = {at: at == max(reversed(varied), key=sizes.__getitem__) for at in varied}
    else:
        is_down = {at: dimensions[at].kind in down for at in varied}

    def badness(across: tuple[int, ...]) -> float:
        rows = len(set(map(itemgetter(*(at for at in varied if at not in across)), keys)))
        columns = len(set(map(itemgetter(*across), keys))) if across else 1
        holes = 1 - len(keys) / (rows * columns)
        misplaced = sum(0.7 if is_down[at] else 0.45 for at in varied if is_down[at] == (at in across))
        too_wide = 0.15 * max(0, columns - _EASY_COLUMNS)
        return 1.5 * holes**2 + holes + misplaced + too_wide + 0.1 * max(0.0, math.log2(rows / _EASY_ROWS))

    counts = range(min(_MOST_ACROSS, len(varied) - 1) + 1)
    candidates = varied[:_MOST_CANDIDATES]
    return min((some for count in counts for some in itertools.combinations(candidates, count)), key=badness)
