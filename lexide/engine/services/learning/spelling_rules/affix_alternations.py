"""Proposes rules that make one suffix out of another, to suit the last letter of the stem."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import permutations

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.letters import BOUNDARY
from lexide.engine.services.learning.spelling_rules.changes import GLIDES, kind_of
from lexide.engine.services.learning.spelling_rules.inventory import (
    CHANGE_COST,
    RULE_COST,
    Inventory,
    Proposal,
    Revision,
    regrouped,
)
from lexide.engine.services.learning.spelling_rules.rule import AT_BOUNDARY, PAST_BOUNDARY, Position, Rule, Side
from lexide.engine.services.learning.stems import Entry, Stem, difference_between, entry_cost

_MOST_CHANGES, _MOST_LETTERS = 30, 5
_FEWEST_WORDS, _FEWEST_WORDS_A_LETTER = 4, 2


def affix_proposals(inventory: Inventory) -> Iterator[Proposal]:
    changes = _changes_between_rivals(inventory).items()
    by_use = sorted(changes, key=lambda each: -sum(inventory.last_letters[one].total() for one in each[1]))
    for (old, new), plain_of in by_use[:_MOST_CHANGES]:
        for rank, right in enumerate(_right_contexts(inventory, plain_of.values())):
            meeting = inventory.meeting(((AT_BOUNDARY, Position(frozenset(old)), *right),))
            fitting = {changed: plain for changed, plain in plain_of.items() if plain in meeting}
            left = _triggers(inventory, fitting, meeting)
            if left and _is_natural_after(inventory, old, new, left, fitting):
                revision = partial(_revision, inventory, (old, new), left, right, fitting)
                yield Proposal(_saving(inventory, left, fitting) - rank, (old, new, left, right), revision)


def _changes_between_rivals(inventory: Inventory) -> dict[tuple[str, str], dict[Entry, Entry]]:
    """For each change of a first letter, the suffixes that it would give, with the rival that it makes each of."""
    changes: dict[tuple[str, str], dict[Entry, Entry]] = {}
    for rivals in values_by_key(((each[0], each[1][0]), each) for each in sorted(inventory.entries)).values():
        for plain, changed in permutations(rivals, 2):
            start, old, new = difference_between(plain[1][1], changed[1][1])
            if not start and len(old) == 1 >= len(new) and kind_of(old, new, "", "", inventory.letters.vowels):
                changes.setdefault((old, new), {})[changed] = plain
    return changes


def _right_contexts(inventory: Inventory, suffixes: Iterable[Entry]) -> list[Side]:
    """They allow for a boundary, as the suffix may yet be cut into slots."""
    seconds = sorted({affix[1][1:2] for _, affix in suffixes} - {""})[:_MOST_LETTERS]
    positions = [inventory.letters.vowel, inventory.letters.consonant, *(Position(frozenset(each)) for each in seconds)]
    return [(), *((PAST_BOUNDARY, each) for each in positions)]


def _saving(inventory: Inventory, left: Position, plain_of: Mapping[Entry, Entry]) -> float:
    classes = [stem.entries for stem in inventory.all_stems if stem.form[-1] in left.letters]
    merged = {each: frozenset(plain_of.get(one, one) for one in each) for each in {*classes}}
    moved = [each for each in classes if merged[each] != each]
    gone = (each for each in plain_of if left.letters.issuperset(inventory.last_letters[each]))
    fewer_classes = inventory.class_saving(moved, map(merged.__getitem__, moved))
    return sum(map(entry_cost, gone)) + fewer_classes - RULE_COST - CHANGE_COST


def _triggers(inventory: Inventory, changed: Mapping[Entry, Entry], plain: frozenset[Entry]) -> Position | None:
    """The last letters of the stems that take the changed suffixes, and of none that takes a plain one."""
    witnesses = inventory.witnesses
    lasts = {(word, letter) for each in changed for letter, words in witnesses[each].items() for word in words}
    others = {word for each in changed.values() for words in witnesses[each].values() for word in words}
    if len(lasts) < _FEWEST_WORDS or len(others) < max(_FEWEST_WORDS, len(lasts) // 4):
        return None
    barred = {letter for each in plain for letter in witnesses[each]}
    counts = Counter(letter for _, letter in lasts if letter not in barred)
    for kind in (inventory.letters.vowel, inventory.letters.consonant):
        own = [count for letter, count in counts.items() if letter in kind.letters]
        if barred.isdisjoint(kind.letters) and len(own) > 2 and sum(own) >= _FEWEST_WORDS:
            return kind
    usual = {letter: count for letter, count in counts.items() if count >= _FEWEST_WORDS_A_LETTER}
    is_telling = sum(usual.values()) >= max(_FEWEST_WORDS, 0.75 * len(lasts)) and len(usual) <= _MOST_LETTERS
    return Position(frozenset(usual)) if is_telling else None


def _is_natural_after(
    inventory: Inventory, old: str, new: str, left: Position, suffixes: Mapping[Entry, Entry]
) -> bool:
    """A consonant changes after a consonant. A letter is lost after its like, and a consonant from several suffixes."""
    vowels = inventory.letters.vowels
    if old in vowels | GLIDES:
        return bool(new) or left.letters <= vowels | GLIDES
    is_general = len({affix for _, affix in suffixes}) > 2 and (bool(left.name) or len(left.letters) == 1)
    return left.letters.isdisjoint(vowels) and (bool(new) or is_general or left.letters == {old})


def _revision(
    inventory: Inventory, change: tuple[str, str], left: Position, right: Side, plain_of: Mapping[Entry, Entry]
) -> Revision:
    alphabet, stems = inventory.letters.alphabet, {}
    examples: list[tuple[Stem, Entry]] = []
    for word, own in inventory.stems.items():
        pairs = [(stem, entry) for stem in own for entry in sorted(stem.entries)]
        if changed := {each for each in pairs if each[0].form[-1] in left.letters and each[1] in plain_of}:
            examples += (each for each in pairs if each in changed)
            entries = ((stem.form, plain_of[entry] if (stem, entry) in changed else entry) for stem, entry in pairs)
            stems[word] = regrouped(word, entries)
    stem, entry = min(examples, key=lambda each: (not each[0].word.is_given(each[1][0]), len(each[0].form)))
    before, after = (alphabet.forwards(stem.form + BOUNDARY + each[1][1]) for each in (plain_of[entry], entry))
    where = left.name.lower() or " ".join(map(alphabet.name_of, sorted(left.letters)))
    name = f"{kind_of(*change, '', '', inventory.letters.vowels)} after {where}"
    return Revision([Rule(name, (change,), (left, AT_BOUNDARY), (right,), f"{before} becomes {after}.")], stems)
