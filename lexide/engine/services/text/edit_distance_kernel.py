# mypy: ignore-errors
"""Aligning a lexical form with a written word, by an edit distance whose costs come from the rules."""

from collections.abc import Sequence

import cython
from cython.cimports.libcpp.vector import vector

CHANGE = 2
"""The cost of a change that some rule makes, and of an insertion."""
_UNEXPECTED = 3  # the cost of a change that no rule makes


def best_alignments(
    costs: list[dict[str, int]], places: list[int], word: Sequence[str]
) -> tuple[list[int | None], list[int | None]]:
    """Returns the two extremes among the cheapest alignments: that which pairs symbols earliest, and the latest.

    Each lexical symbol has the `costs` of its outcomes. An alignment has one of their `places` for each symbol of the
    word, or None.
    """
    insertion: cython.int = CHANGE
    width: cython.int = len(word) + 1
    deletions: vector[cython.int]
    pairings: vector[cython.int]  # by lexical symbol and written symbol, as `best` is
    best: vector[cython.int]
    i: cython.int
    j: cython.int
    own: dict
    for j in range(width):
        best.push_back(j * insertion)
        pairings.push_back(0)
    for i, own in enumerate(costs):
        deletions.push_back(own.get("", _UNEXPECTED))
        best.push_back(best[i * width] + deletions[i])
        pairings.push_back(0)
        for j, symbol in enumerate(word):
            pairings.push_back(own.get(symbol, _UNEXPECTED))
            paired: cython.int = best[i * width + j] + pairings.back()
            best.push_back(min(paired, best.back() + insertion, best[i * width + j + 1] + deletions[i]))
    alignments: list = []
    deletes_first: cython.bint
    for deletes_first in (True, False):
        sources: list = [None] * (width - 1)
        i, j = len(costs), width - 1
        while i and j:
            at: cython.int = i * width + j
            can_delete: cython.bint = best[at] == best[at - width] + deletions[i - 1]
            can_insert: cython.bint = best[at] == best[at - 1] + insertion
            can_pair: cython.bint = best[at] == best[at - width - 1] + pairings[at]
            if can_delete and (deletes_first or not (can_pair or can_insert)):
                i -= 1
            elif can_pair and (deletes_first or not can_insert):
                i, j = i - 1, j - 1
                sources[j] = places[i]
            else:
                j -= 1
        alignments.append(sources)
    return tuple(alignments)
