"""Replaces the second stems of words by rules, wherever that shortens the grammar.

Each rule that is found goes before those found earlier. It is kept only if all the words then come out as before.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.progress import Progress, Status
from lexide.engine.frontend.editing.spelling_rule import Quantifier
from lexide.engine.services.learning.archiphonemes import Archiphonemes
from lexide.engine.services.learning.inflection_classes import (
    CLASS_COST,
    Entry,
    InflectionClass,
    classes_of,
    difference_between,
)
from lexide.engine.services.learning.letters import BOUNDARY, change_name
from lexide.engine.services.learning.rules import (
    ANYTHING,
    AT_BOUNDARY,
    EDGE,
    PAST_BOUNDARY,
    Position,
    Rule,
    Side,
    expression_of,
    run_rules,
)
from lexide.engine.services.learning.stems import Cut, Cuts
from lexide.engine.services.learning.words import Word

_RULE_COST, _CHANGE_COST, _TRIGGER_COST = 45, 4, 3
_MOST_TRIALS, _MOST_CHANGES, _LONGEST_CHANGE, _MOST_FIRST_LETTERS = 40, 40, 2, 5
_WORTH_OF_A_REGULAR_WORD = 8  # a rule also serves the words that are added later
_FINALLY: Side = (PAST_BOUNDARY, EDGE)
_NEW_TRIGGER, _TRIGGER_NAMES = "\n", "XY"


class _Stem(NamedTuple):
    word: Word
    form: str
    entries: InflectionClass

    @property
    def cost(self) -> int:
        return len(self.word.lemma) + (len(self.form) + 1) * (self.form != self.word.lemma) + 2


class _Alternation(NamedTuple):
    """`changed` is `base` with other letters from `start` on. `rest` is what follows those letters."""

    base: _Stem
    changed: _Stem
    start: int
    rest: str

    @property
    def left(self) -> str:
        return self.base.form[self.start - 1]


class _Condition(NamedTuple):
    """What follows the stem. With a `trigger`, the affixes in `marked` have that, or will be given it."""

    name: str
    rights: tuple[Side, ...]
    trigger: str = ""
    marked: frozenset[Entry] = frozenset()


class _Proposal(NamedTuple):
    """Without a `left`, the stems get an archiphoneme, and the rule changes that. An empty one is any letter."""

    saving: float
    change: tuple[str, str]
    condition: _Condition
    alternations: Sequence[_Alternation]
    rest: Side
    left: frozenset[str] | None = None

    @property
    def key(self) -> object:
        return self.change, self.condition.name, self.rest, self.left


def find_stem_rules(
    known: Archiphonemes, cuts: Mapping[Word, Cuts], others: Collection[str], progress: Progress
) -> tuple[list[Rule], dict[Word, Cuts]]:
    """Returns the rules in their order, and the new cuts. No rule changes any of the `others`."""
    search = _Search(known, cuts, others)
    for done in range(_MOST_TRIALS):
        progress(Status("Looking for rules that change stems", done, _MOST_TRIALS))
        if not search.try_the_best():
            break
    return search.merged_rules(), search.marked_cuts()


class _Search:
    def __init__(self, known: Archiphonemes, cuts: Mapping[Word, Cuts], others: Collection[str]) -> None:
        self._known, self._cuts, self._others = known, dict(cuts), "\n".join(others)
        self._rules: list[Rule] = []
        self._marked: dict[str, frozenset[Entry]] = {}  # by trigger
        self._failed: set[object] = set()
        self._stems = {word: self._stems_of(word) for word in cuts}
        self._entries = frozenset().union(*(stem.entries for own in self._stems.values() for stem in own))
        self._goal = self._now = self._lines(self._cuts, self._marked)
        self._vowel = Position(known.vowels, name="Vowel")
        self._meeting = cache(self._find_entries_that_meet)

    def marked_cuts(self) -> dict[Word, Cuts]:
        marks = _marks(self._marked)
        return {
            word: {
                at: Cut(stem, (affix[0], affix[1] + marks[at, affix])) if (at, affix) in marks else Cut(stem, affix)
                for at, (stem, affix) in own.items()
            }
            for word, own in self._cuts.items()
        }

    def try_the_best(self) -> bool:
        """Returns False if nothing is left to try."""
        classes = Counter(stem.entries for own in self._stems.values() for stem in own)
        changes = sorted(values_by_key(self._alternations()).items(), key=lambda each: -len(each[1]))[:_MOST_CHANGES]
        proposals = (each for change, some in changes for each in self._proposals(change, some, classes))
        untried = (each for each in proposals if each.key not in self._failed)
        if (best := max(untried, key=lambda each: each.saving, default=None)) is None or best.saving <= 0:
            return False
        if not self._adopted(best):
            self._failed.add(best.key)
        return True

    def merged_rules(self) -> list[Rule]:
        """Joins the rules that have the same context, where their order does not matter."""
        rules = self._rules
        for one, other in combinations(self._rules, 2):
            one, other = (
                next(
                    rule
                    for rule in rules
                    if each.changes[0] in rule.changes and each.rights == rule.rights and each.left == rule.left
                )
                for each in (one, other)
            )
            olds = (first[:1] == second[:1] for first, _ in one.changes for second, _ in other.changes)
            if one is not other and (one.left, one.rights) == (other.left, other.rights) and not any(olds):
                name = (
                    one.name
                    if one.name == other.name
                    else f"Change {one.name.partition(' ')[2] if any(one.rights) else 'elsewhere'}"
                )
                both = replace(
                    one,
                    name=name,
                    changes=(*one.changes, *other.changes),
                    remark=f"{one.remark} {other.remark}".strip(),
                )
                trials = (
                    [both if each is kept else each for each in rules if each is not dropped]
                    for kept, dropped in permutations((other, one))
                )
                rules = next((each for each in trials if self._gives_the_words(each, self._now)), rules)
        return rules

    def _gives_the_words(self, rules: Sequence[Rule], lines: str) -> bool:
        """A suffix that was only a trigger leaves its boundary behind."""
        return run_rules(rules, lines).replace(f"{BOUNDARY}\n", "\n").removesuffix(BOUNDARY) == self._goal

    def _stems_of(self, word: Word) -> list[_Stem]:
        return [_Stem(word, form, entries) for form, entries in classes_of(self._cuts[word]).items()]

    @staticmethod
    def _lines(cuts: Mapping[Word, Cuts], marked: Mapping[str, frozenset[Entry]]) -> str:
        marks = _marks(marked)
        return "\n".join(
            f"{affix[0] and affix[0] + BOUNDARY}{stem}{_tail(affix[1] + marks.get((place, affix), ''))}"
            for own in cuts.values()
            for place, (stem, affix) in own.items()
            if affix
        )

    def _alternations(self) -> Iterator[tuple[tuple[str, str], _Alternation]]:
        """A lemma is also the base of a stem that lacks only its last vowel."""
        for word, stems in self._stems.items():
            pairs = list(permutations(stems, 2))
            if len(stems) == 1 and stems[0].form == word.lemma[:-1] and word.lemma[-1] in self._vowel.letters:
                pairs.append((_Stem(word, word.lemma, frozenset()), stems[0]))
            for base, changed in pairs:
                start, old, new = difference_between(base.form, changed.form)
                if start and max(len(old), len(new)) <= _LONGEST_CHANGE:
                    yield (old, new), _Alternation(base, changed, start, base.form[start + len(old) :])

    def _find_entries_that_meet(self, rights: tuple[Side, ...]) -> frozenset[Entry]:
        pattern, marks = re.compile(expression_of(*rights)), _marks(self._marked)
        return frozenset(each for each in self._entries if pattern.match(_tail(each[1][1] + marks.get(each, ""))))

    def _conditions(self, alternations: Sequence[_Alternation]) -> Iterator[_Condition]:
        """Those that a reader would think of first come first."""
        buffers = frozenset(symbol for symbol, each in self._known.junctures.items() if not each.outside)
        start = (AT_BOUNDARY, *[Position(buffers, Quantifier.OPTIONAL, "Buffer")] * bool(buffers))
        consonant = (
            *start,
            Position(self._vowel.letters | buffers, name="VowelOrBuffer" if buffers else "Vowel", is_negated=True),
        )
        yield _Condition("before vowel", ((*start, self._vowel),))
        yield _Condition("finally", (_FINALLY,))
        yield _Condition("before consonant", (consonant,))
        yield _Condition("unless before vowel", (consonant, _FINALLY))
        yield _Condition("before suffix", ((AT_BOUNDARY,),))
        firsts = Counter(
            frozenset(affix[1][:1] for _, affix in each.changed.entries) for each in alternations if each.base.entries
        )
        usual = [letters for letters, _ in firsts.most_common(3)]
        for letters in dict.fromkeys([*usual, frozenset[str]().union(*usual)]):
            if 0 < len(some := letters - {""}) <= _MOST_FIRST_LETTERS:
                name = f"before {' '.join(map(self._known.alphabet.name_of, sorted(some)))}"
                yield _Condition(name, ((AT_BOUNDARY, Position(some)), *[_FINALLY] * ("" in letters)))
        for trigger, marked in [*self._marked.items(), (_NEW_TRIGGER, frozenset())][: len(_TRIGGER_NAMES)]:
            unmarked, had = set[Entry](), marked
            zones = Counter((each.changed.entries, each.base.entries) for each in alternations)
            for (changed, base), _ in zones.most_common():
                is_akin = not marked or 2 * len({at for at, _ in changed} & {at for at, _ in marked}) > len(changed)
                if is_akin and base and len(changed) > 1 and marked.isdisjoint(base) and unmarked.isdisjoint(changed):
                    marked, unmarked = marked | changed, unmarked | base
            if marked:
                name = "before trigger" + (f" {list(self._marked).index(trigger) + 1}" if had else "")
                yield _Condition(name, ((AT_BOUNDARY, ANYTHING, Position(frozenset(trigger))),), trigger, marked)

    def _proposals(
        self, change: tuple[str, str], alternations: Sequence[_Alternation], classes: Counter[InflectionClass]
    ) -> Iterator[_Proposal]:
        for rank, condition in enumerate(self._conditions(alternations)):
            meeting = condition.marked or self._meeting(condition.rights)
            fitting = [
                each
                for each in alternations
                if each.changed.entries <= meeting and meeting.isdisjoint(each.base.entries)
            ]
            cost = rank + _TRIGGER_COST * len(condition.marked - self._marked.get(condition.trigger, frozenset()))
            cost += _RULE_COST * (condition.trigger == _NEW_TRIGGER)
            for rest, some in values_by_key((self._shape(each.rest), each) for each in fitting).items():
                if len(rest) > _LONGEST_CHANGE:
                    continue
                rights = tuple((*rest, *each) for each in condition.rights)
                is_known = any(rule.rights == rights for rule in self._rules)
                own = cost + (_CHANGE_COST if is_known else _RULE_COST * len(rights))
                fewest = 3 if len(change[0]) > 1 or len(change[1]) > 1 or not (is_known or rank < 2) else 2 - is_known
                left, plain = self._left_context(change[0], rest, meeting, some)
                listed = len(left) * (left not in (self._vowel.letters, {change[0]}))
                if change[0] and len({each.base.word for each in plain}) >= max(fewest, 3 * listed):
                    yield _Proposal(_saving(plain, classes) - own - 2 * listed, change, condition, plain, rest, left)
                if len(paired := [each for each in some if len(self._stems[each.base.word]) == 2]) >= fewest:
                    spelling = sum(
                        3 + len(each.base.form) * (each.base.form == each.base.word.lemma) for each in paired
                    )
                    yield _Proposal(_saving(paired, classes) - own * 1.5 - spelling, change, condition, paired, rest)

    def _shape(self, letters: str) -> Side:
        return tuple(self._vowel._replace(is_negated=each not in self._vowel.letters) for each in letters)

    def _left_context(
        self, old: str, rest: Side, meeting: frozenset[Entry], alternations: Sequence[_Alternation]
    ) -> tuple[frozenset[str], list[_Alternation]]:
        """The letters after which no stem fails to change, and the alternations that have them. None stands for any."""
        pattern = re.compile(f"(.?){re.escape(old)}{expression_of(rest)}$")
        changed = {each.changed for each in alternations}
        stems = (stem for own in self._stems.values() for stem in own if old in stem.form[-len(old) - len(rest) :])
        blocked = {
            match[1]
            for stem in stems
            if (match := pattern.search(stem.form)) and not meeting.isdisjoint(stem.entries) and stem not in changed
        }
        kept = [each for each in alternations if each.left not in blocked and each.base not in changed]
        letters = frozenset(each.left for each in kept)
        if letters <= self._vowel.letters and blocked and blocked.isdisjoint(self._vowel.letters):
            return self._vowel.letters, kept
        return letters if blocked or letters == {old} else frozenset(), kept

    def _adopted(self, proposal: _Proposal) -> bool:
        _, (old, new), condition, alternations, rest, left = proposal
        alphabet, marked, rules = self._known.alphabet, self._marked, list[Rule]()
        if trigger := condition.trigger:
            if trigger == _NEW_TRIGGER:
                trigger = alphabet.new_symbol(*_TRIGGER_NAMES)
                remark = f"{alphabet.spelt(trigger)} is silent. It ends the suffixes that change a stem."
                rules.append(Rule("Drop trigger", ((trigger, ""),), remark=remark))
            marked = {**marked, trigger: condition.marked}
            condition = condition._replace(rights=((AT_BOUNDARY, ANYTHING, Position(frozenset(trigger))),))
        first = min(alternations, key=lambda each: (bool(each.base.word.guesses), len(each.base.form)))
        name = f"{change_name(old, new, first.left, alphabet.vowels)} {condition.name.rstrip(' 0123456789')}"
        remark = f"{alphabet.spelt(first.base.form)} becomes {alphabet.spelt(first.changed.form)}."
        symbol, rights = old, tuple((*rest, *each) for each in condition.rights)
        if left is None:
            symbol = alphabet.new_symbol(*filter(str.isalpha, [old.upper(), old + new]), "Z")
            remark = f"In the stems that have {alphabet.spelt(symbol)}: {remark}"
            rules = [
                Rule(name, ((symbol, new),), (), rights, remark),
                Rule("Change elsewhere", ((symbol, old),)),
                *rules,
            ]
        else:
            change, before = (
                ((old * 2, old + new), ())
                if left == {old}
                else ((old, new), (Position(left, name="Vowel" * (left == self._vowel.letters)),) * bool(left))
            )
            rules = [Rule(name, (change,), before, rights, remark), *rules]
        cuts = dict(self._cuts)
        for base, changed, start, after in alternations:
            merged = base.form[:start] + symbol + after
            cuts[base.word] = {
                place: cut._replace(stem=merged) if cut.affix and cut.stem in (base.form, changed.form) else cut
                for place, cut in cuts[base.word].items()
            }
        lines = self._lines(cuts, marked)
        result = self._gives_the_words([*rules, *self._rules], lines)
        if not result or rules[0].applied_to(self._others) != self._others:
            return False
        self._cuts, self._marked, self._rules, self._now = cuts, marked, [*rules, *self._rules], lines
        self._stems.update((each.base.word, self._stems_of(each.base.word)) for each in alternations)
        self._meeting.cache_clear()
        return True


def _tail(suffix: str) -> str:
    return suffix and BOUNDARY + suffix


def _marks(marked: Mapping[str, frozenset[Entry]]) -> dict[Entry, str]:
    triggers = values_by_key((entry, trigger) for trigger, entries in marked.items() for entry in entries)
    return {entry: "".join(own) for entry, own in triggers.items()}


def _saving(alternations: Sequence[_Alternation], classes: Counter[InflectionClass]) -> float:
    """The stems that go, and the classes that no stem then has, less the classes that are new."""
    shortened = sum(len(each.changed.form) + 1 for each in alternations if not each.base.entries)
    alternations = [each for each in alternations if each.base.entries]
    gone = Counter(stem.entries for each in alternations for stem in each[:2])
    new = {each.base.entries | each.changed.entries for each in alternations}
    fewer = sum(count / classes[each] for each, count in gone.items()) - sum(each not in classes for each in new)
    return shortened + sum(each.changed.cost + _WORTH_OF_A_REGULAR_WORD for each in alternations) + CLASS_COST * fewer
