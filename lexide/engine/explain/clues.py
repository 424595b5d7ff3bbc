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
    "morphemes": 0.0,
    "links": 2.8,  # entries that spell nothing
    "stems": 9.2,  # entries of large sublexicons: many stems in a row fit a word by chance
    "context missed": 6.4,  # by this many symbols beyond one
    "context met": -5.3,  # this many symbols of it
    "joined context": 4.7,  # of a twolc rule that shares its pair with others
    "joined context missed": 6.9,
    "joined context met": -2.5,  # the surprise of what the word has of it
    "joined context reach": -1.7,  # how far from the pair it first fails
    "step changes": -11.9,  # beyond the first that a step gets wrong
    "stem gap": 105.8,  # a missing entry in a large sublexicon
    "stem gap size": -2.5,  # the logarithm of the number of its entries
    "stem gap spelling": 1.5,  # a surprise, as are all below that are not yes or no
    "stem gap continuation": 3.6,
    "stem gap length": 1.8,
    "stem gap beginning": 0.1,
    "stem gap ending": 2.0,  # among the stems with its continuation
    "stem gap is covered": 3.0,  # the share of it that a stem there begins with
    "affix gap": 101.0,
    "affix gap size": -2.2,
    "affix gap spelling": 1.8,
    "affix gap continuation": 1.3,
    "gap lower side": 0.9,
    "gap capital": 4.6,  # of its beginning with a capital or not, in its sublexicon
    "gap is unaided": 8.0,  # no analysis was given, so a guess fits the word more easily
    "gap is listed": 7.5,  # the lexicon has the analysis already
    "gap to orphan": -5.8,  # nothing else leads where it does
    "gap is empty": -2.8,
    "gap in empty sublexicon": -7.5,
    "gap is variant": 3.3,  # an entry there has the same upper side
    "gap is duplicate": 12.7,  # and lower side and continuation, so that only flags can differ
    "gap in paradigm": -10.9,  # a sublexicon much like its own has such an entry
    "gap is odd": 9.7,  # the word grammar would reject an entry like the others
    "gap as in sister": -7.5,  # such a sublexicon has these tags with this continuation
    "gap tag goes": -1.9,  # affixes with its last tag have its continuation
    "gap form goes": -2.3,
    "gap ways in": 1.6,  # others lead where it does
    "gap doubles a way": 3.1,  # an entry beside it leads to the same tags
    "gap is first link": -2.4,
    "gap beside lone entry": 2.6,
    "gap ends word": 3.2,
    "gap leaves file": 6.5,
    "stem jump": 98.1,  # a continuation that does not lead on
    "stem jump meant": 2.6,  # of the one that is needed
    "stem jump present": -1.7,  # of the one that the entry has
    "stem jump ending": 3.4,  # of its ending among the stems with the one, over those with the other
    "stem jump is listed": -3.4,
    "stem jump begins well": 5.1,  # the one that it has gives the next tag too, and fails later
    "stem jump neighbours stay": 5.2,  # the entries written next to it lead where it does
    "stem jump neighbours go": -5.8,  # or where it should
    "stem jump to sister": -2.4,  # the two continuations begin with the same tags
    "stem jump ways in": -4.9,
    "affix jump": 98.9,
    "affix jump meant": 2.0,
    "affix jump present": 0.1,
    "affix jump is listed": 6.8,
    "affix jump begins well": 0.3,
    "affix jump neighbours stay": 2.4,
    "affix jump neighbours go": -7.2,
    "affix jump to sister": 1.6,
    "affix jump ways in": -2.0,
    "jump of link": 2.6,
    "jump of duplicate": -14.3,  # an entry beside it is the same
    "jump of copy": -2.1,  # and is written before it
    "jump of repeat": -6.6,  # it shares a continuation where each entry has its own
    "jump of repeated tags": -2.7,
    "jump into order": -6.2,  # its neighbours lead to the sublexicons written round the needed one
    "jump as in sister": -3.6,
    "jump tag stays": 1.9,
    "jump tag goes": -1.6,
    "jump form stays": 3.7,
    "jump form goes": -3.6,
    "jump is much used": 2.2,  # many entries lead to its sublexicon
    "jump to orphan": -2.2,
    "jump leaves orphan": 10.2,
    "jump from end": 6.0,  # its sublexicon does nothing but end the word
    "flag": -2.4,
    "flag sets": 0.4,  # it is the flag that sets, not the one that tests
    "flag is relied on": 14.7,  # with the needed value, another flag of the path would fail instead
    "flag never set": -6.0,
    "flag by spelling": 10.0,  # of the needed value over the present one, among entries spelt alike
    "flag by tags": 5.6,
    "flag by continuation": 0.4,
    "flag by sublexicon": -1.8,
    "flag by neighbours": -3.9,
    "flag by lexicon": 3.1,
    "flag by name": 4.5,  # the present value, or else the needed one, is in a name or a tag of the entry's
    "flag has no repair": 8.2,
}


def price_of(clues: Clues) -> float:
    return sum(WEIGHTS[name] * amount for name, amount in clues.items())


def joined(*parts: Clues) -> Clues:
    total: dict[str, float] = {}
    for part in parts:
        for name, amount in part.items():
            total[name] = total.get(name, 0) + amount
    return total
