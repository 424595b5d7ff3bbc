"""The clues by which equally near misses are ranked, and what each weighs.

A price is the sum of its clues times their weights, in the units of `costs`: about 3 make a cause half as
likely. The weights of the clues about the lexicon and about contexts were fitted to planted faults, by
conditional logistic regression.
"""

from collections.abc import Mapping
from typing import TypeAlias

Clues: TypeAlias = Mapping[str, float]

WEIGHTS = {
    "broken": 1.0,  # what the search paid for rules, steps, flags and slips
    "objection": 108.0,  # the word grammar rejects the path
    "slip is listed": -12.0,  # one letter is wrong in a form of an analysis that the lexicon has
    "morphemes": 1.0,
    "stems": 6.0,  # entries of large sublexicons: many stems in a row fit a word by chance
    "context missed": 3.0,  # by this many symbols beyond one
    "context met": -1.0,  # this many symbols of it
    "step changes": 0.0,  # beyond the first that a step gets wrong
    "stem gap": 104.0,  # a missing entry in a large sublexicon
    "stem gap size": -2.5,  # the logarithm of the number of its entries
    "stem gap spelling": 1.5,  # a surprise, as are all below that are not yes or no
    "stem gap continuation": 2.0,
    "affix gap": 100.0,
    "affix gap size": -1.5,
    "affix gap spelling": 1.8,
    "affix gap continuation": 2.0,
    "gap lower side": 1.0,
    "gap is listed": 6.0,  # the lexicon has the analysis already
    "gap to orphan": -5.0,  # nothing else leads where it does
    "gap is empty": 0.0,
    "gap in empty sublexicon": -5.0,
    "gap is variant": 6.0,  # an entry there has the same upper side
    "gap is duplicate": 12.0,  # and lower side and continuation, so that only flags can differ
    "gap in paradigm": -8.0,  # a sublexicon much like its own has such an entry
    "gap is odd": 10.0,  # the word grammar would reject an entry like the others
    "stem jump": 98.0,  # a continuation that does not lead on
    "stem jump meant": 2.0,  # of the one that is needed
    "stem jump present": -1.0,  # of the one that the entry has
    "stem jump ending": 3.0,  # of its ending among the stems with the one, over those with the other
    "stem jump is listed": 0.0,
    "stem jump begins well": 6.0,  # the one that it has gives the next tag too, and fails later
    "affix jump": 100.0,
    "affix jump meant": 2.0,
    "affix jump present": -1.0,
    "affix jump is listed": 3.0,
    "affix jump begins well": 3.0,
    "jump of link": 0.0,
    "jump of duplicate": -12.0,  # an entry beside it is the same
    "jump to orphan": -5.0,
    "jump leaves orphan": 6.0,
    "jump from end": 6.0,  # its sublexicon does nothing but end the word
    "flag": 0.0,
    "flag sets": 1.0,  # it is the flag that sets, not the one that tests
    "flag never set": -6.0,
    "flag by spelling": 2.0,  # of the needed value over the present one, among entries spelt alike
    "flag by tags": 2.0,
    "flag by continuation": 1.0,
    "flag by sublexicon": 0.0,
    "flag by name": 3.0,  # the present value, or else the needed one, is in a name of the entry's
    "flag has no repair": 2.0,
}


def price_of(clues: Clues) -> float:
    return sum(WEIGHTS[name] * amount for name, amount in clues.items())


def joined(*parts: Clues) -> Clues:
    total: dict[str, float] = {}
    for part in parts:
        for name, amount in part.items():
            total[name] = total.get(name, 0) + amount
    return total
