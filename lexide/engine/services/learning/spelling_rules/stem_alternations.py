"""Proposes rules that make one stem of a word out of another.

Changes of one kind share a rule, as those of gradation do. A stem that differs from another in two places comes
nearer to it with the first rule, and can then be joined to it by a second.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.spelling_rules.changes import GLIDES, ChangeKind, kind_of
from lexide.engine.services.learning.spelling_rules.contexts import (
    DROP_TRIGGER,
    NEW_TRIGGER,
    Context,
    before_trigger,
    contexts_for,
)
from lexide.engine.services.learning.spelling_rules.inventory import (
    CHANGE_COST,
    RULE_COST,
    Inventory,
    Proposal,
    Revision,
    is_attested,
    regrouped,
)
from lexide.engine.services.learning.spelling_rules.rule import Rule, Side, expression_of
from lexide.engine.services.learning.stems import Entry, Stem, difference_between
from lexide.engine.services.learning.words import Word

_LONGEST_REST, _MOST_KINDS = 2, 24
_FEWEST_WORDS = 3
_MARKING_COST = 3
_VAGUE_KINDS = (ChangeKind.CONSONANT_CHANGE, ChangeKind.CONSONANT_LOSS, ChangeKind.GLIDE_LOSS)
_APPEAL_OF_MARKING, _APPEAL_OF_A_TRIGGER = 0.4, 0.2  # what spelling alone explains is tried first


class _Alternation(NamedTuple):
    """`changed` is `plain` with `new` for `old`, from `start` on."""

    plain: Stem
    changed: Stem
    start: int
    old: str
    new: str

    @property
    def left(self) -> str:
        return self.plain.form[self.start - 1]

    @property
    def rest(self) -> str:
        return self.plain.form[self.start + len(self.old) :]


class _Change(NamedTuple):
    """One change of a rule, which happens after the letter `fixed`, or after `left`.

    Where spelling does not show which stems change, either these are marked by an archiphoneme, or the `exceptions`.
    """

    saving: float
    alternations: Sequence[_Alternation]
    fixed: str = ""
    left: Side = ()
    is_marked: bool = False
    exceptions: Sequence[Stem] = ()

    @property
    def key(self) -> tuple[object, ...]:
        return self.alternations[0][3:], self.fixed, self.left, self.is_marked, bool(self.exceptions)

    def overlaps(self, other: "_Change") -> bool:
        """Whether both might apply to the same letters."""
        olds = sorted((each.fixed + each.alternations[0].old for each in (self, other)), key=len)
        return olds[0] in olds[1] and not (self.is_marked or other.is_marked)

    @property
    def witnesses(self) -> set[str]:
        """The lemmas whose given forms show the change."""
        return {
            plain.word.lemma
            for plain, changed, *_ in self.alternations
            if plain.entries and is_attested(changed, changed.entries)
        }


def stem_proposals(inventory: Inventory) -> Iterator[Proposal]:
    vowels, vowel = inventory.letters.vowels, inventory.letters.vowel
    kinds = values_by_key(
        ((kind, tuple(vowel._replace(is_negated=letter not in vowels) for letter in each.rest)), each)
        for each in _alternations(inventory)
        if (kind := kind_of(each.old, each.new, each.left, each.rest, vowels))
    )
    for (kind, rest), some in sorted(kinds.items(), key=lambda each: -len(each[1]))[:_MOST_KINDS]:
        pairs = [each[:2] for each in some]
        if kind in _VAGUE_KINDS and not rest:  # Any difference can be put down to a trigger that most cells have.
            pairs = [(plain, changed) for plain, changed in pairs if 2 * len(changed.entries) <= len(plain.entries)]
        for context in contexts_for(inventory, pairs, after_vowel=rest[-1:] == (vowel,)):
            if rest or _suits_the_edge(inventory, kind, context):
                yield from _RuleProposer(inventory, kind, rest, context).proposals(some)


def _suits_the_edge(inventory: Inventory, kind: ChangeKind, context: Context) -> bool:
    """A last letter that comes and goes for no reason of sound is better taken for part of the suffixes."""
    firsts, letters = {inventory.tail(each)[1:2] for each in inventory.meeting(context.rights)}, inventory.letters
    if kind in (ChangeKind.ELISION, ChangeKind.VOWEL_CHANGE, ChangeKind.GLIDING):
        return not context.trigger and firsts <= letters.vowels | letters.buffers | GLIDES
    if kind in (ChangeKind.CONSONANT_LOSS, ChangeKind.GLIDE_LOSS):
        return not context.trigger and firsts.isdisjoint(letters.vowels)
    if kind is ChangeKind.CONSONANT_CHANGE:
        return bool(context.trigger) or len(firsts) < 2 or firsts <= letters.vowels
    return kind is not ChangeKind.LENGTHENING or not context.trigger


def _alternations(inventory: Inventory) -> Iterator[_Alternation]:
    """A lemma is also the plain form of a stem that lacks only its last vowel."""
    for word, stems in inventory.stems.items():
        pairs, lemma = list(permutations(stems, 2)), inventory.lemma_of(word)
        if len(stems) == 1 and stems[0].form == lemma[:-1] and lemma[-1] in inventory.letters.vowels:
            pairs.append((Stem(word, lemma, frozenset()), stems[0]))
        for plain, changed in pairs:
            each = _Alternation(plain, changed, *difference_between(plain.form, changed.form))
            if len(each.rest) <= min(_LONGEST_REST, each.start) and each.start:
                yield each


class _RuleProposer:
    """For the changes of one `kind`, with `rest` between them and the end of the stem, in one context."""

    def __init__(self, inventory: Inventory, kind: ChangeKind, rest: Side, context: Context) -> None:
        self._inventory, self._kind, self._rest, self._context = inventory, kind, rest, context
        self._rights = tuple((*rest, *each) for each in context.rights)
        self._met_by = partial(context.met_by, inventory)

    def proposals(self, alternations: Sequence[_Alternation]) -> Iterator[Proposal]:
        """A change that few words show is proposed only beside others of its kind."""
        fitting = [
            each
            for each in alternations
            if not self._met_by(each.plain) and 2 * len(self._met_by(each.changed)) > len(each.changed.entries)
        ]
        by_change = values_by_key(((each.old, each.new), each) for each in fitting)
        changes = [
            best
            for some in by_change.values()
            if (best := max(self._ways(some, fitting), key=lambda each: each.saving, default=None))
        ]
        known = [rule for rule in self._inventory.rules if rule.rights == self._rights]
        is_known_kind = any(rule.name.startswith(self._kind) for rule in known)
        for left, alike in values_by_key((each.left, each) for each in changes).items():
            family: list[_Change] = []
            for each in sorted(alike, key=lambda each: -each.saving):
                is_distinct = not any(each.overlaps(other) for other in family)
                if is_distinct and each.saving > 0 and len(each.witnesses) >= self._fewest_beside(each):
                    family.append(each)
            for some in [*([family] * (len(family) > 1)), *([each] for each in family)]:
                if len({word for each in some for word in each.witnesses}) >= self._fewest_for(some, is_known_kind):
                    cost = self._context.cost + RULE_COST * all(rule.left != left for rule in known)
                    key = self._rights, len(self._context.marks), *(each.key for each in some)
                    saving = sum(each.saving * _APPEAL_OF_MARKING**each.is_marked for each in some)
                    saving *= 1 - cost / sum(each.saving for each in some)
                    saving *= _APPEAL_OF_A_TRIGGER ** bool(self._context.trigger)
                    yield Proposal(saving, key, partial(self._revision, some))

    def _is_natural(self, change: _Change) -> bool:
        old, new = change.alternations[0][3:]
        return self._kind not in _VAGUE_KINDS and len(old) < 2 > len(new)

    def _fewest_beside(self, change: _Change) -> int:
        """How many words must show a change that stands beside others."""
        return 1 if self._is_natural(change) else _FEWEST_WORDS + change.is_marked

    def _fewest_for(self, changes: Sequence[_Change], is_known_kind: bool) -> int:
        """How many words must show a rule."""
        if is_known_kind:
            return 1
        if all(map(self._is_natural, changes)):
            return _FEWEST_WORDS - (not self._context.trigger)
        return _FEWEST_WORDS + 1

    def _ways(self, some: Sequence[_Alternation], all_fitting: Sequence[_Alternation]) -> Iterator[_Change]:
        """The ways to keep a change from the stems that do not undergo it."""
        inventory, letters, (old, new) = self._inventory, self._inventory.letters, some[0][3:]
        paired = [each for each in some if self._met_by(each.changed) == each.changed.entries]
        is_lemma = sum(each.changed.form == inventory.lemma_of(each.plain.word) for each in paired) * 2 > len(paired)
        can_be_marked = bool(self._rest) or self._kind not in _VAGUE_KINDS
        if paired and can_be_marked and (self._context.trigger or (old and not is_lemma)):
            spelling = sum(
                inventory.stem_cost(each.plain._replace(form=each.plain.form + "{}")) - inventory.stem_cost(each.plain)
                for each in paired
            )
            yield _Change(self._saving(paired) - spelling - 3 * CHANGE_COST, paired, is_marked=True)
        pattern = re.compile(f"(.){re.escape(old)}{expression_of(self._rest)}$")
        matches = ((stem, pattern.search(stem.form)) for stem in inventory.all_stems if old in stem.form[-4:])
        changed = {each.changed for each in some}
        unchanged = [
            (stem, match[1])
            for stem, match in matches
            if match and stem not in changed and is_attested(stem, self._met_by(stem))
        ]
        rivals = {each.left for each in all_fitting if each.old == old and each.new != new}
        lefts = {each.left for each in some}
        choices: list[tuple[str, Side, set[str] | frozenset[str]]] = [
            *(("", (each,), each.letters) for each in (letters.vowel, letters.consonant) if old),
            *(
                (each, (), {each})
                for each in sorted(lefts)
                if each == old + new or (old and {each, old[0]} <= letters.consonants)
            ),
        ]
        if lefts == {old + new}:
            choices = choices[-1:]
        elif old:
            choices.insert(0, ("", (), lefts | rivals | {left for _, left in unchanged}))
        for rank, (fixed, left, allowed) in enumerate(choices):
            kept = [each for each in some if each.left in allowed]
            exceptions = [stem for stem, letter in unchanged if letter in allowed]
            if kept and 4 * len(exceptions) <= len(kept) * (bool(old) and can_be_marked):
                cost = rank + CHANGE_COST * (1 + 3 * bool(exceptions) + len(rivals.intersection(allowed)))
                cost += sum(len(each.form) + _MARKING_COST for each in exceptions)
                yield _Change(self._saving(kept) - cost, kept, fixed, left, exceptions=exceptions)

    def _saving(self, alternations: Sequence[_Alternation]) -> float:
        """The stems that go, and the classes that no stem then has, less the classes that are new."""
        inventory = self._inventory
        whole = [each for each in alternations if self._met_by(each.changed) == each.changed.entries]
        joined = [each for each in whole if each.plain.entries]
        return (
            sum(inventory.stem_cost(each.changed) for each in whole)
            - sum(inventory.stem_cost(each.plain) for each in whole if not each.plain.entries)
            + inventory.class_saving(
                (stem.entries for each in joined for stem in each[:2]),
                (each.plain.entries | each.changed.entries for each in joined),
            )
        )

    def _revision(self, changes: Sequence[_Change]) -> Revision:
        inventory, context = self._inventory, self._context
        alphabet, trigger, rights = inventory.letters.alphabet, context.trigger, self._rights
        later = []
        if trigger == NEW_TRIGGER:
            trigger = alphabet.new_symbol("X", "Y")
            rights = tuple((*self._rest, *each) for each in before_trigger(trigger))
            remark = f"{trigger} is silent. It ends the suffixes that change a stem."
            later.append(Rule(DROP_TRIGGER, ((trigger, ""),), remark=remark))
        forms: dict[tuple[Word, Entry], str] = {}
        undone: dict[tuple[Word, Entry], str] = {}
        written, defaults, remarks = [], [], []
        for change in changes:
            first = min(change.alternations, key=lambda each: (bool(each.plain.word.guesses), len(each.plain.form)))
            symbol, (old, new) = first.old, first[3:]
            remark = f"{alphabet.forwards(first.plain.form)} becomes {alphabet.forwards(first.changed.form)}"
            if change.is_marked or change.exceptions:
                names = (old.upper(), old + new) if change.is_marked else (old,)
                defaults.append((symbol := alphabet.new_symbol(*filter(str.isalpha, names), "Z"), old))
                remark += f", {'as do all that have' if change.is_marked else 'but never'} {symbol}"
            for stem in change.exceptions:
                end = len(stem.form) - len(self._rest)
                marked = stem.form[: end - len(old)] + symbol + stem.form[end:]
                forms.update(((stem.word, entry), marked) for entry in stem.entries)
            own = symbol if change.is_marked else old
            for each in change.alternations:
                form = each.plain.form[: each.start] + own + each.rest
                forms.update(((each.plain.word, one), form) for one in each.plain.entries | self._met_by(each.changed))
            if not change.is_marked:
                undone.update(self._undone(change))
            written.append((change.fixed + own, change.fixed + new))
            remarks.append(f"{remark}.")
        rule = Rule(f"{self._kind} {context.name}", tuple(written), changes[0].left, rights, " ".join(remarks))
        rules = [rule, *[Rule("Unchanged elsewhere", tuple(defaults))] * bool(defaults), *later]
        nearer = {
            word.lemma for (word, _), form in undone.items() if all(e.form != form for e in inventory.stems[word])
        }
        return Revision(rules, dict(self._revised_stems(undone | forms, trigger)), len(nearer) >= _FEWEST_WORDS)

    def _undone(self, change: _Change) -> Iterator[tuple[tuple[Word, Entry], str]]:
        """Gives a stem the form that it has before the change, if that is more like another stem of its word."""
        old, new = change.alternations[0][3:]
        left = expression_of(change.left) + re.escape(change.fixed)
        pattern = re.compile(f"(.*?{left or '.'}){re.escape(new)}({expression_of(self._rest)})")
        for word, stems in self._inventory.stems.items():
            for stem in stems if len(stems) > 1 else ():
                if (met := self._met_by(stem)) and (match := pattern.fullmatch(stem.form)):
                    form, others = match[1] + old + match[2], [each.form for each in stems if each is not stem]
                    is_nearer = any(_is_nearer(form, stem.form, each) for each in others)
                    if form in others or (is_nearer and met == stem.entries):
                        yield from (((word, entry), form) for entry in met)

    def _revised_stems(self, forms: dict[tuple[Word, Entry], str], trigger: str) -> Iterator[tuple[Word, list[Stem]]]:
        marks, recut = self._context.marks, {word for word, _ in forms}
        for word, stems in self._inventory.stems.items():
            if word in recut or word in marks:
                entries = []
                for _, form, own in stems:
                    for entry in sorted(own):
                        place, (prefix, suffix) = entry
                        mark = trigger * (entry in marks.get(word, ()))
                        entries.append((forms.get((word, entry), form), (place, (prefix, suffix + mark))))
                yield word, regrouped(word, entries)


def _is_nearer(form: str, other: str, goal: str) -> bool:
    """Whether `form` has undone one of two differences between `other` and `goal`."""
    own, before = ([*map(len, difference_between(each, goal)[1:])] for each in (form, other))
    return max(before) > 1 and sum(own) < sum(before)
