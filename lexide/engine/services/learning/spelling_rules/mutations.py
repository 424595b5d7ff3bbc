"""Regular changes of a stem's first letter in some cells, as in Celtic mutation and in Indonesian `meN-`.

They are undone before the words are cut, and a trigger in front of the stem stands for each.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.learning.letters import Alphabet
from lexide.engine.services.learning.spelling_rules.changes import is_mutation
from lexide.engine.services.learning.spelling_rules.rule import PAST_BOUNDARY, Position, Rule
from lexide.engine.services.learning.stems import common_beginning
from lexide.engine.services.learning.words import Place, Word

_FEWEST_CHANGES, _FEWEST_WORDS, _REGULAR_SHARE = 3, 8, 0.85
_LONGEST_RESULT, _COMPARED_LETTERS = 3, 3


class Mutation(NamedTuple):
    """`results` has what each first letter becomes after the trigger."""

    trigger: str
    results: Mapping[str, str]

    @property
    def changes(self) -> tuple[tuple[str, str], ...]:
        return tuple(each for each in sorted(self.results.items()) if each[0] != each[1])

    def rules(self) -> Iterator[Rule]:
        remark = f"{self.trigger} is silent. It changes the first letter of the stem."
        yield Rule("Initial mutation", self.changes, (Position(frozenset(self.trigger)), PAST_BOUNDARY), remark=remark)
        yield Rule("Drop mutation trigger", ((self.trigger, ""),))

    def applied_to(self, form: str) -> str:
        before, trigger, after = form.partition(self.trigger)
        return before + self.results.get(after[:1], after[:1]) + after[1:] if trigger else form


def without_mutations(alphabet: Alphabet, words: Sequence[Word]) -> tuple[list[Word], list[Mutation]]:
    columns = values_by_key(
        (place, (word.lemma[0], form[:at]))
        for word in words
        for place, form in word.forms.items()
        if word.is_given(place) and (at := _end_of_first_letter(word, form)) is not None
    )
    found: list[tuple[dict[str, str], set[Place]]] = []
    for place, column in sorted(columns.items(), key=lambda each: (-len(each[1]), each[0])):
        if results := _results_in(column, alphabet):
            alike = (each for each in found if all(each[0].get(old, new) == new for old, new in results.items()))
            if (known := next(alike, None)) is None:
                found.append(known := ({}, set()))
            known[0].update(results)
            known[1].add(place)
    mutations = [(Mutation(alphabet.new_symbol("M", "N"), results), places) for results, places in found]
    return [_unmutated(word, mutations) for word in words], [each for each, _ in mutations]


def _end_of_first_letter(word: Word, form: str) -> int | None:
    rest = word.lemma[1 : 1 + _COMPARED_LETTERS]
    return form.rindex(rest) if rest[1:] and rest in form else None


def _results_in(column: Sequence[tuple[str, str]], alphabet: Alphabet) -> dict[str, str]:
    """From each word's first letter and what its form has up to there. Returns nothing unless that is a mutation."""
    usual = {letter: Counter(own).most_common(1)[0][0] for letter, own in values_by_key(column).items()}
    regular = sum(usual[letter] == own for letter, own in column)
    if regular < max(_FEWEST_WORDS, _REGULAR_SHARE * len(column), len(usual) + _FEWEST_CHANGES):
        return {}
    prefix = common_beginning(usual.values())
    results = {letter: own.removeprefix(prefix) for letter, own in usual.items()}
    changes = [each for each in results.items() if each[0] != each[1]]
    is_usual = all(
        0 < len(new) <= _LONGEST_RESULT and is_mutation(old, new, alphabet.consonants) for old, new in changes
    )
    additions = {new.replace(old, "", 1) if old in new else new for old, new in changes}
    is_prefix = len(additions) == 1 and all(new.endswith(old) for old, new in changes)
    return results if is_usual and len(changes) >= _FEWEST_CHANGES and not is_prefix else {}


def _unmutated(word: Word, mutations: Sequence[tuple[Mutation, set[Place]]]) -> Word:
    """A letter that does not change gets the trigger only in the cells where all words have the mutation."""
    letter = word.lemma[0]

    def undone(place: Place, form: str) -> str:
        at = _end_of_first_letter(word, form)
        for (trigger, results), places in sorted(mutations, key=lambda each: place not in each[1]):
            result = results.get(letter, letter)
            if at is not None and form[:at].endswith(result) and (place in places or result != letter):
                return form[: at - len(result)] + trigger + letter + form[at:]
        return form

    forms = {place: undone(place, form) for place, form in word.forms.items()}
    guesses = {at: {undone(at, form): chance for form, chance in own.items()} for at, own in word.guesses.items()}
    return replace(word, forms=forms, guesses=guesses)
