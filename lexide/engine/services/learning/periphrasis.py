"""Cells that are one form of a word with auxiliaries, such as `have seen` and `will have seen`.

All the cells that are made of one form are learnt as a single place, which has that form without its auxiliaries.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.vowels import is_vowel
from lexide.engine.services.learning.words import Place, Tags, Word

_USUAL_SHARE, _COVERED_SHARE, _AGREEING_SHARE = 0.2, 0.7, 0.9
_FEW_WORDS, _FEW_FORMS = 40, 4
_FEWEST_CELLS = 4  # for each form, on average. Among many words, fewer would need too many lines in the pattern.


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


class _Column(NamedTuple):
    """The words that have these auxiliaries in a cell, each with its own form there."""

    tags: Tags
    auxiliaries: Auxiliaries
    forms: dict[Word, str]


def without_auxiliaries(words: Sequence[Word]) -> tuple[list[Word], dict[Place, Periphrasis]]:
    """A word whose auxiliaries are rare keeps its cells as they are."""
    columns: dict[Tags, dict[Word, str]] = {}
    for word in words:
        for place, form in word.forms.items():
            if not place.variant and word.is_given(place):
                columns.setdefault(place.tags, {})[word] = form
    usual = [each for tags, column in sorted(columns.items()) for each in _usual_auxiliaries(tags, column)]
    if _harmonise(usual):
        return list(words), {}
    groups: list[tuple[dict[Word, str], dict[Tags, Auxiliaries]]] = []
    for tags, own, inner in sorted(usual, key=lambda each: -len(each.forms)):
        alike = (cells for forms, cells in groups if _have_one_shape(own, cells) and _agree(forms, inner))
        if (cells := next(alike, None)) is None or tags in cells:
            groups.append((inner, cells := {}))
        cells[tags] = own
    is_small = len(words) <= _FEW_WORDS and len(groups) <= _FEW_FORMS
    if not is_small and sum(len(cells) for _, cells in groups) < _FEWEST_CELLS * len(groups):
        groups = [each for each in groups if len(each[1]) > _FEWEST_CELLS]
    found: dict[Place, Periphrasis] = {Place(min(cells), 0, at): cells for at, (_, cells) in enumerate(groups, 1)}
    return [_with_one_place_for_each(word, found) for word in words], found


def _usual_auxiliaries(tags: Tags, column: Mapping[Word, str]) -> list[_Column]:
    """Those of a cell. There may be two, as `haben` and `sein`."""
    choices = {word: list(_surroundings(word, form)) for word, form in column.items()}
    counts, fewest = Counter(each for own in choices.values() for each in own), max(2, _USUAL_SHARE * len(column))
    chosen = values_by_key(
        (max((each for each in own if counts[each] >= fewest), key=lambda each: len("".join(each)), default=None), word)
        for word, own in choices.items()
    )
    usual = [
        _Column(tags, own, {word: own.stripped_from(column[word]) for word in some})
        for own, some in chosen.items()
        if own and any(own) and some[1:]
    ]
    is_rule = len(usual) <= 2 and sum(len(each.forms) for each in usual) >= _COVERED_SHARE * len(column)
    return usual * is_rule


def _surroundings(word: Word, form: str) -> Iterator[Auxiliaries]:
    """A word of the lemma is no auxiliary."""
    parts, own = form.split(" "), word.lemma.split(" ")
    for start, end in itertools.combinations(range(len(parts) + 1), 2):
        if {*parts[:start], *parts[end:]}.isdisjoint(own):
            yield Auxiliaries(
                "".join(f"{each} " for each in parts[:start]), "".join(f" {each}" for each in parts[end:])
            )


def _harmonise(columns: Sequence[_Column]) -> bool:
    """A clitic whose vowels vary with the word is better learnt as a suffix."""
    followers = {(tags, own.after) for tags, own, _ in columns}
    return len(followers) > len({(tags, *_without_vowels(after)) for tags, after in followers})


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
        if not (listed := word.listed.intersection(cells)) or any(
            at not in word.forms for tags in listed for at in places[tags]
        ):
            continue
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
    word.listed.update(merged.tags for merged, cells in periphrases.items() if not word.listed.isdisjoint(cells))
    return word
