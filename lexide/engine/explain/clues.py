"""The clues by which equally near misses are ranked, and what each weighs.

A price is the sum of its clues times their weights, in the units of `costs`: about 3 make a cause half as
likely. The weights of the clues about the lexicon and about contexts were set by hand and then
adjusted to planted faults, by conditional logistic regression.
"""

from collections.abc import Mapping
from typing import TypeAlias

Clues: TypeAlias = Mapping[str, float]

WEIGHTS = {
    "broken": 1.0,  # what the search paid for rules, steps, flags and slips
    "objection": 108.0,  # the word grammar rejects the path
    "slip is listed": -17.0,  # one letter is wrong in a form of an analysis that the lexicon has
    "morphemes": 0.1,
    "stems": 8.2,  # entries of large sublexicons: many stems in a row fit a word by chance
    "context missed": 6.2,  # by this many symbols beyond one
    "context met": -4.1,  # this many symbols of it
    "step changes": -6.1,  # beyond the first that a step gets wrong
    "stem gap": 104.7,  # a missing entry in a large sublexicon
    "stem gap size": -1.9,  # the logarithm of the number of its entries
    "stem gap spelling": 1.4,  # a surprise, as are all below that are not yes or no
    "stem gap continuation": 4.0,
    "affix gap": 100.1,
    "affix gap size": -1.6,
    "affix gap spelling": 1.6,
    "affix gap continuation": 1.7,
    "gap lower side": 0.9,
    "gap is unaided": 8.0,  # no analysis was given, so a guess fits the word more easily
    "gap is listed": 5.6,  # the lexicon has the analysis already
    "gap to orphan": -4.8,  # nothing else leads where it does
    "gap is empty": -0.7,
    "gap in empty sublexicon": -7.5,
    "gap is variant": 6.4,  # an entry there has the same upper side
    "gap is duplicate": 12.2,  # and lower side and continuation, so that only flags can differ
    "gap in paradigm": -11.7,  # a sublexicon much like its own has such an entry
    "gap is odd": 9.6,  # the word grammar would reject an entry like the others
    "stem jump": 98.1,  # a continuation that does not lead on
    "stem jump meant": 1.8,  # of the one that is needed
    "stem jump present": -3.4,  # of the one that the entry has
    "stem jump ending": 3.1,  # of its ending among the stems with the one, over those with the other
    "stem jump is listed": -0.9,
    "stem jump begins well": 5.7,  # the one that it has gives the next tag too, and fails later
    "affix jump": 98.0,
    "affix jump meant": 2.0,
    "affix jump present": -0.1,
    "affix jump is listed": 3.2,
    "affix jump begins well": 2.7,
    "jump of link": 2.9,
    "jump of duplicate": -12.1,  # an entry beside it is the same
    "jump to orphan": -5.1,
    "jump leaves orphan": 6.9,
    "jump from end": 6.0,  # its sublexicon does nothing but end the word
    "flag": 0.3,
    "flag sets": 0.4,  # it is the flag that sets, not the one that tests
    "flag never set": -6.0,
    "flag by spelling": 7.1,  # of the needed value over the present one, among entries spelt alike
    "flag by tags": 5.8,
    "flag by continuation": 1.0,
    "flag by sublexicon": -1.9,
    "flag by name": 4.3,  # the present value, or else the needed one, is in a name of the entry's
    "flag has no repair": 4.4,
}


def price_of(clues: Clues) -> float:
    return sum(WEIGHTS[name] * amount for name, amount in clues.items())


def joined(*parts: Clues) -> Clues:
    total: dict[str, float] = {}
    for part in parts:
        for name, amount in part.items():
            total[name] = total.get(name, 0) + amount
    return total
