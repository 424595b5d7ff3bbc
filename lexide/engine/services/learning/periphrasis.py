"""Cells that are one form of a word with auxiliaries, such as `have seen` and `will have seen`.

All the cells that are made of one form are learnt as a single place, which has that form without its auxiliaries.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.vowels import is_vowel
from lexide.engine.services.learning.words import Place, Tags, Word

_USUAL_SHARE, _AGREEING_SHARE = 0.7, 0.9
_FEWEST_CELLS = 4  # for each form, on average. With fewer, it is shorter to write the auxiliaries into the affixes.


class Auxiliaries(NamedTuple):
    """The words on either side of a form, with the spaces that part them from it."""

    before: str = ""
    after: str = ""

    def stripped_from(self, form: str) -> str:
        """The form that stands between them, or nothing."""
        has_both = form.startswith(self.before) and form.endswith(self.after)
        return form[len(self.before) : len(form) - len(self.after)] if has_both else ""


Periphrasis = Mapping[Tags, Auxiliaries]
"""The cells that are made of one form."""


def without_auxiliaries(words: Sequence[Word]) -> tuple[list[Word], dict[Place, Periphrasis]]:
    """A word that has other auxiliaries than most keeps its cells as they are."""
    columns: dict[Tags, dict[Word, str]] = {}
    for word in words:
        for place, form in word.forms.items():
            if not place.variant and word.is_given(place):
                columns.setdefault(place.tags, {})[word] = form
    counts = {tags: _surroundings(column.values()) for tags, column in sorted(columns.items())}
    usual = {tags: _usual(own, len(columns[tags])) for tags, own in counts.items()}
    if any(_harmonises(own, counts[tags]) for tags, own in usual.items()):
        return list(words), {}
    groups: list[tuple[dict[Word, str], dict[Tags, Auxiliaries]]] = []
    for tags, own in sorted(usual.items(), key=lambda each: -len(columns[each[0]])):
        if any(own):
            inner = {word: form for word, whole in columns[tags].items() if (form := own.stripped_from(whole))}
            alike = (cells for forms, cells in groups if _have_one_shape(own, cells) and _agree(forms, inner))
            if (cells := next(alike, None)) is None:
                groups.append((inner, cells := {}))
            cells[tags] = own
    if sum(len(cells) for _, cells in groups) < _FEWEST_CELLS * len(groups):
        groups = [each for each in groups if len(each[1]) > _FEWEST_CELLS]
    found: dict[Place, Periphrasis] = {Place(min(cells), is_periphrastic=True): cells for _, cells in groups}
    return [_with_one_place_for_each(word, found) for word in words], found


def _surroundings(forms: Iterable[str]) -> Counter[Auxiliaries]:
    return Counter(
        Auxiliaries("".join(f"{each} " for each in parts[:start]), "".join(f" {each}" for each in parts[end:]))
        for parts in (form.split(" ") for form in forms)
        for start, end in itertools.combinations(range(len(parts) + 1), 2)
    )


def _usual(counts: Counter[Auxiliaries], words: int) -> Auxiliaries:
    usual = (each for each, count in counts.items() if count >= max(2, _USUAL_SHARE * words))
    return max(usual, key=lambda each: len("".join(each)), default=Auxiliaries())


def _harmonises(usual: Auxiliaries, others: Iterable[Auxiliaries]) -> bool:
    """A clitic whose vowels vary with the word is better learnt as a suffix."""
    followers = {each.after for each in others} - {usual.after}
    return any(_without_vowels(each) == _without_vowels(usual.after) for each in followers)


def _without_vowels(text: str) -> list[str]:
    return ["" if is_vowel(letter) else letter for letter in text]


def _have_one_shape(own: Auxiliaries, cells: Mapping[Tags, Auxiliaries]) -> bool:
    return [*map(bool, own)] == [*map(bool, next(iter(cells.values())))]


def _agree(one: Mapping[Word, str], other: Mapping[Word, str]) -> bool:
    shared = one.keys() & other.keys()
    return len(shared) > 1 and sum(one[word] == other[word] for word in shared) >= _AGREEING_SHARE * len(shared)


def _with_one_place_for_each(word: Word, periphrases: Mapping[Place, Periphrasis]) -> Word:
    word, places = word.respelt(str), values_by_key((place.tags, place) for place in word.forms)
    for merged, cells in periphrases.items():
        if not (listed := word.listed.intersection(cells)):
            continue
        word.listed.add(merged.tags)
        own = [place for tags in sorted(listed) for place in places[tags]]
        given = {cells[at.tags].stripped_from(word.forms[at]) for at in own if word.is_given(at)}
        chances: dict[str, float] = defaultdict(float)
        for place in filter(word.guesses.__contains__, own):
            for form, chance in word.guesses[place].items():
                chances[cells[place.tags].stripped_from(form)] += chance / len(own)
        forms = given or {max(chances, key=chances.__getitem__, default="")}
        if len(forms) == 1 and all(forms) and all(len(places[tags]) == 1 for tags in listed):
            for place in own:
                del word.forms[place]
                word.guesses.pop(place, None)
            word.forms[merged], word.cell_counts[merged] = min(forms), len(own)
            word.guesses.update({} if given else {merged: dict(chances)})
    return word
