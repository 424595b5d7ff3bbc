"""What may follow a stem where it changes: a kind of sound, the beginnings of some suffixes, or a trigger."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.frontend.editing.spelling_rule import Quantifier
from lexide.engine.services.learning.letters import BOUNDARY
from lexide.engine.services.learning.spelling_rules.inventory import RULE_COST, Inventory
from lexide.engine.services.learning.spelling_rules.rule import (
    ANYTHING,
    AT_BOUNDARY,
    EDGE,
    PAST_BOUNDARY,
    Position,
    Side,
)
from lexide.engine.services.learning.stems import Entry, InflectionClass, Stem
from lexide.engine.services.learning.words import Word

NEW_TRIGGER = "\n"
DROP_TRIGGER = "Drop trigger"
_FINALLY: Side = (PAST_BOUNDARY, EDGE)
_MOST_BEGINNINGS, _MOST_TRIGGERS, _MARK_COST = 5, 2, 3
_AKIN_SHARE = 0.8


class Context(NamedTuple):
    """With a `trigger`, `marks` has the affixes of each word that are to be given it."""

    name: str
    rights: tuple[Side, ...]
    trigger: str = ""
    marks: Mapping[Word, frozenset[Entry]] = {}
    cost: float = 0.0

    def met_by(self, inventory: Inventory, stem: Stem) -> frozenset[Entry]:
        own = stem.entries & inventory.meeting(self.rights)
        return own | (stem.entries & self.marks[stem.word]) if stem.word in self.marks else own


def before_trigger(trigger: str) -> tuple[Side, ...]:
    return ((AT_BOUNDARY, ANYTHING, Position(frozenset(trigger))),)


def contexts_for(inventory: Inventory, pairs: Sequence[tuple[Stem, Stem]], *, after_vowel: bool) -> Iterator[Context]:
    """For pairs of a plain and a changed stem. The contexts that a reader would think of first cost least."""
    found = [*_by_sound(inventory, after_vowel), *_by_beginnings(inventory, pairs), *_by_trigger(inventory, pairs)]
    for rank, each in enumerate(found):
        yield each._replace(cost=each.cost + rank + sum(map(len, each.rights)))


def _by_sound(inventory: Inventory, after_vowel: bool) -> Iterator[Context]:
    letters = inventory.letters
    start = (AT_BOUNDARY, *[Position(letters.buffers, Quantifier.OPTIONAL, "Buffer")] * bool(letters.buffers))
    not_vowel = Position(
        letters.vowels | letters.buffers, name="VowelOrBuffer" if letters.buffers else "Vowel", is_negated=True
    )
    yield Context("before vowel", ((*start, letters.vowel),))
    yield Context("finally", (_FINALLY,))
    yield Context("before consonant", ((*start, not_vowel),))
    yield Context("unless before vowel", ((*start, not_vowel), _FINALLY))
    yield Context("before suffix", ((AT_BOUNDARY,),))
    coda = (letters.consonant, PAST_BOUNDARY, letters.consonant._replace(or_edge=True))
    for glide in ((), (Position(frozenset("i"), Quantifier.OPTIONAL), PAST_BOUNDARY)) if after_vowel else ():
        yield Context("in closed syllable", ((AT_BOUNDARY, *glide, *coda),))


def _by_beginnings(inventory: Inventory, pairs: Sequence[tuple[Stem, Stem]]) -> Iterator[Context]:
    """A suffix is told by its first letter, or by its first two if a suffix of a plain stem has that letter too."""
    zones = Counter((plain.entries, changed.entries) for plain, changed in pairs if plain.entries)
    usual = [each for each, _ in zones.most_common(3)]
    contexts = {}
    for some in [*([each] for each in usual), usual, list(zones)]:
        plain, changed = ({inventory.tail(one)[1:3] for zone in some for one in zone[at]} for at in (0, 1))
        ambiguous = {each[:1] for each in plain}
        beginnings = {each if each[:1] in ambiguous else each[:1] for each in changed - plain}
        if not 0 < len(letters := sorted(beginnings - {""})) <= _MOST_BEGINNINGS or BOUNDARY in "".join(letters):
            continue
        lasts: dict[str, set[str]] = {}
        for each in letters:
            lasts.setdefault(each[:-1], set()).add(each[-1])
        rights = [(AT_BOUNDARY, *map(_one_of, first), _one_of(*last)) for first, last in lasts.items()]
        name = f"before {' '.join(map(inventory.letters.alphabet.name_of, letters))}"
        contexts[name] = Context(name, (*rights, *[_FINALLY] * ("" in beginnings)), cost=3 * len(letters))
    yield from contexts.values()


def _one_of(*letters: str) -> Position:
    return Position(frozenset(letters))


def _by_trigger(inventory: Inventory, pairs: Sequence[tuple[Stem, Stem]]) -> Iterator[Context]:
    """The affixes of the changed stems get the trigger, in all words or only in those that inflect like these."""
    known = [rule.changes[0][0] for rule in inventory.rules if rule.name == DROP_TRIGGER]
    paradigms = {
        word: frozenset[Entry]().union(*(each.entries for each in own)) for word, own in inventory.stems.items()
    }
    zones = Counter(
        (plain.entries, changed.entries, paradigms[plain.word]) for plain, changed in pairs if plain.entries
    )
    for trigger in [*known, NEW_TRIGGER][:_MOST_TRIGGERS]:
        had = inventory.meeting(before_trigger(trigger))
        places = {place for place, _ in had}
        akin = [
            (plain, changed - had, whole)
            for (plain, changed, whole), _ in zones.most_common()
            if had.isdisjoint(plain)
            and (places.isdisjoint(at for at, _ in whole) or 2 * sum(at in places for at, _ in changed) > len(changed))
        ]
        for is_general in (True, False):
            marks = {each: _marks_for(each, akin, is_general) for each in {*paradigms.values()}}
            if (marked := frozenset[Entry]().union(*marks.values())) or (had and is_general):
                cost = _MARK_COST * len(marked) * (2 - is_general) + RULE_COST * (not had)
                by_word = {word: marks[each] for word, each in paradigms.items() if marks[each]}
                yield Context("before trigger", before_trigger(trigger), trigger, by_word, cost)


def _marks_for(
    paradigm: InflectionClass, zones: Sequence[tuple[InflectionClass, ...]], is_general: bool
) -> frozenset[Entry]:
    marked, unmarked = frozenset[Entry](), frozenset[Entry]()
    for plain, changed, whole in zones:
        is_akin = is_general or (changed <= paradigm and len(paradigm & whole) >= _AKIN_SHARE * len(paradigm))
        if is_akin and marked.isdisjoint(plain) and unmarked.isdisjoint(changed):
            marked, unmarked = marked | changed, unmarked | plain
    return marked & paradigm
