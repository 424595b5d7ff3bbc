"""Moves the first letter of some suffixes into their stems, to see whether the grammar can then be shorter."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import partial

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.spelling_rules.inventory import Inventory, Proposal, Revision, regrouped
from lexide.engine.services.learning.stems import Entry, InflectionClass, Stem

_FEWEST_AFFIXES, _USUAL_SHARE, _KNOWN_SHARE = 3, 0.55, 0.4
_FEWEST_WORDS = 3


def longer_stems(inventory: Inventory) -> Iterator[Proposal]:
    """Where most of a class's suffixes are those of others with one letter more, that letter may belong to the stems.

    They then have several shapes, so this saves nothing until rules have joined those. `saving` counts the words.
    """
    hiding = {each: letters for each in inventory.classes if (letters := _letters_before_known(inventory, each))}
    stems = values_by_key((hiding[each.entries][0], each) for each in inventory.all_stems if each.entries in hiding)
    moved = {first: {letter for each in own for letter in hiding[each.entries]} for first, own in stems.items()}
    for firsts in dict.fromkeys([(*moved,), *((each,) for each in moved)]):
        if (count := len({each.word.lemma for first in firsts for each in stems[first]})) >= _FEWEST_WORDS:
            yield Proposal(count, firsts, partial(_with_letters, inventory, {each: moved[each] for each in firsts}))


def _first_letters(entries: InflectionClass) -> Counter[str]:
    return Counter(affix[1][:1] for _, affix in sorted(entries))


def _letters_before_known(inventory: Inventory, entries: InflectionClass) -> list[str]:
    """At most two letters, the commoner first."""
    shorter = Counter(suffix[:1] for at, (prefix, suffix) in entries if (at, (prefix, suffix[1:])) in inventory.entries)
    counts = {
        letter: count
        for letter, count in _first_letters(entries).most_common(2)
        if letter.isalpha() and shorter[letter] >= _KNOWN_SHARE * count
    }
    return list(counts) if sum(counts.values()) >= max(_FEWEST_AFFIXES, _USUAL_SHARE * len(entries)) else []


def _with_letters(inventory: Inventory, moved: Mapping[str, Collection[str]]) -> Revision:
    """`moved` has the letters that move in the classes with each commonest letter, whatever follows them there."""
    classes = {
        each: letters
        for each in inventory.classes
        for counts in [_first_letters(each)]
        for letters in [moved.get(counts.most_common(1)[0][0], ())]
        if sum(counts[one] for one in letters) >= _USUAL_SHARE * len(each)
    }

    def recut(stem: Stem, entry: Entry) -> tuple[str, Entry]:
        place, (prefix, suffix) = entry
        is_moved = suffix[:1] in classes.get(stem.entries, ())
        return (stem.form + suffix[0], (place, (prefix, suffix[1:]))) if is_moved else (stem.form, entry)

    stems = {
        word: regrouped(word, (recut(stem, entry) for stem in own for entry in sorted(stem.entries)))
        for word, own in inventory.stems.items()
        if any(stem.entries in classes for stem in own)
    }
    return Revision((), stems)
