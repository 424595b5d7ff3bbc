"""The clues by which equally near misses are ranked, and what each weighs.

A price is the sum of its clues times their weights, in the units of `costs`: 3 make a cause half as likely.
A clue is yes or no, a share, a logarithm of a count, or a surprise in nats. Those in `FIXED` were set by
hand; `benchmarks.faults.fitting` adjusts the rest to planted faults. Many clues overlap, so the sign of one
weight can be a correction to another.
"""

from collections.abc import Mapping
from typing import TypeAlias

from lexide.engine.explain.model import Reason

Clues: TypeAlias = Mapping[str, float]
Suspects: TypeAlias = list[tuple[Clues, Reason]]
"""The places that could be to blame for one violation, each with its clues."""

NAT = 4.33
"""The price that makes a cause e times less likely."""

FIXED = {
    "broken": 1.0,  # what the search paid for rules, steps, flags and slips
    "objection": 108.0,  # the word grammar rejects the path
    "slip is listed": -17.0,  # one letter is wrong in a form of an analysis that the lexicon has
    "step changes": -10.0,  # beyond the first that a step gets wrong
    "flag never set": -6.0,
}
_PATHS = {
    "links": 0.7,  # entries that spell nothing
    "stems": 3.6,  # many stems in a row fit a word by chance
    "revives": -2.2,  # it uses an entry that no word can use now
    "revives many": -7.6,
}
_RULES = {
    "step is idle": -17.4,  # it changes no word at all
    "step context missed": 2.8,  # by this many symbols beyond one
    "step context met": -11.3,  # by this many
    "context missed": 6.9,  # the same two, for a twolc rule that has its pair to itself
    "context met": -9.6,
    "context add": 11.1,  # one that shares it would fit if the word had one more pair
    "context add adjacent": 4.4,  # next to the place
    "context add at edge": -5.2,  # beyond which the context asks for nothing
    "context add of mark": 12.8,  # a boundary or a trigger, whose absence is seldom the rule's fault
    "context swap": 7.3,  # or had another pair in place of one
    "context swap adjacent": 5.3,
    "context swap at edge": -3.4,
    "context swap of mark": 11.4,
    "context swap drops marks": 5.7,
    "context skip": 4.2,  # or lacked a few
    "context skip adjacent": 4.2,
    "context skip size": 2.3,
    "context met inside": -1.6,  # the surprise of what the word has of it, between the place and the edit
    "context met outside": -0.4,  # beyond the edit
    "context met opposite": -1.5,  # on the other side of the place
    "context met pairs": -1.7,
    "context is far": 12.7,  # no one edit is enough
    "context edits": 4.3,  # beyond two
    "context is impossible": -5.1,
}
_MISSING_STEMS = {
    "stem gap": 110.2,
    "stem gap size": -3.0,  # of its sublexicon
    "stem gap spelling": 1.1,  # among the entries there
    "stem gap lower side": 0.7,  # given the upper
    "stem gap length": 2.2,
    "stem gap continuation": 2.6,
    "stem gap ending": 1.6,  # among the stems with its continuation
    "stem gap by upper": 0.8,  # of its continuation, among the stems whose upper side ends alike
    "stem gap is listed": 5.0,  # the lexicon has the analysis already
    "stem gap is early": 3.0,  # or gets further into it than this
    "stem gap is variant": 3.1,  # an entry there has the same upper side
    "stem gap features": 2.7,  # of the features that the word grammar needs it to have
    "stem gap is odd": 13.2,  # none of the usual ones would do
    "gap capital": 2.5,  # of its beginning with a capital or not, in its sublexicon
    "gap is unaided": 4.4,  # no analysis was given, so a guess fits the word more easily
    "gap is duplicate": 12.0,  # of an entry there, so that only flags or marks can differ
}
_MISSING_AFFIXES = {
    "affix gap": 107.1,
    "affix gap size": -1.8,
    "affix gap spelling": 1.5,
    "affix gap lower side": 1.3,
    "affix gap continuation": 1.3,
    "affix gap is listed": 6.3,
    "affix gap is early": 1.9,
    "affix gap is variant": -3.0,
    "affix gap features": 1.0,
    "affix gap is odd": 6.9,
    "gap letters": -1.7,
    "gap has flag": 3.6,
    "gap is empty": -3.8,
    "gap is first link": 2.1,  # of its sublexicon
    "gap among links": -3.0,
    "gap spelt among links": 4.4,
    "gap in empty sublexicon": -10.5,
    "gap in rare dead end": -12.2,  # few others are empty
    "gap in dead end": -6.3,  # no word that comes there can be finished
    "gap where flags stick": -8.1,  # every entry there fails on the flags of the path
    "gap in paradigm": -18.1,  # a sublexicon much like its own has these tags
    "gap as in sister": -9.9,  # with this continuation
    "gap form goes": -0.9,  # affixes spelt like it have its continuation
    "gap doubles a way": 7.5,  # entries beside it lead to the same tags
    "gap doubles many": -0.9,
    "gap is much used": 1.6,  # many entries lead to its sublexicon
}
_CONTINUATIONS = {
    "stem jump": 101.3,
    "stem jump meant": 0.6,  # the surprise of the one that is needed
    "stem jump present": 1.0,  # of the one that the entry has
    "stem jump meant by upper": 0.9,  # among the stems that end alike on a side
    "stem jump meant by lower": 0.3,
    "stem jump present by lower": -2.2,
    "stem jump is listed": -2.2,
    "stem jump is early": 1.6,
    "stem jump neighbours stay": 17.5,  # the entries written next to it lead where it does
    "stem jump neighbours go": -11.4,  # or where it should
    "stem jump ways in": -4.4,  # others lead where it should
    "affix jump": 100.0,
    "affix jump meant": 1.8,
    "affix jump present": 0.9,
    "affix jump is listed": 6.9,
    "affix jump is early": 4.2,
    "affix jump neighbours stay": 2.5,
    "affix jump neighbours go": -13.6,
    "affix jump ways in": -0.4,
    "affix jump into order": -5.5,  # its neighbours lead to the sublexicons written round the needed one
    "jump of link": 2.9,
    "jump of duplicate": -14.0,  # an entry beside it is the same
    "jump of copy": -1.6,  # and is written before it
    "jump of repeat": -8.6,  # it shares a continuation where most entries have their own
    "jump of pair": -4.2,  # with the only other entries there
    "jump of repeated tags": -5.7,
    "jump as in sister": -4.5,
    "jump tag stays": 3.7,  # other affixes with its last tag lead where it does
    "jump tag goes": -2.2,
    "jump form stays": 4.3,
    "jump form goes": -5.1,
    "jump leaves orphan": 13.8,  # nothing else leads where it does
    "jump from end": 6.1,  # its sublexicon does nothing but end the word
}
_LINKS = {  # for the continuation that an affix needs, and against the one that it has
    "link is known": 5.9,  # other entries of the sublexicon have it
    "link shared": -2.0,
    "link ways in": -1.7,  # other sublexicons, its rivals, lead there
    "link is sole way near": -8.3,  # none does, and it is written close by
    "link follows": -2.8,  # it is written soon after
    "link goes back": 4.0,
    "link leaves file": 5.8,
    "link name": -12.9,  # is like that of the sublexicon
    "link name of sibling": -2.9,  # of another of its continuations
    "link name of rival": 3.1,
    "link skips": -1.5,  # a rival that the sublexicon leads to
    "link joins": 2.0,  # a rival that leads to the sublexicon
    "link arrives oddly": 5.5,  # after a tag that no other way there has
}
_FLAGS = {
    "flag": -7.6,
    "flag must go": 14.6,  # no other value would do
    "flag is relied on": 21.2,  # nor would its removal
    "flag by spelling": 7.0,  # of the present value over the needed one, among entries spelt alike
    "flag by tags": 8.2,
    "flag by sublexicon": -2.9,
    "flag by neighbours": -4.0,
    "flag by lexicon": 3.8,
    "flag by name": 6.4,  # the present value, or else the needed one, is in a name or a side of the entry's
    "flag repair is new": -3.4,  # no entry has the needed value
    "flag repair repeats": 6.4,  # just one beside it has
}
WEIGHTS = FIXED | _PATHS | _RULES | _MISSING_STEMS | _MISSING_AFFIXES | _CONTINUATIONS | _LINKS | _FLAGS


def price_of(clues: Clues) -> float:
    return sum(WEIGHTS[name] * amount for name, amount in clues.items())


def joined(*parts: Clues) -> Clues:
    total: dict[str, float] = {}
    for part in parts:
        for name, amount in part.items():
            total[name] = total.get(name, 0) + amount
    return total
