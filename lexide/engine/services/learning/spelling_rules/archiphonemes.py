"""Symbols in suffixes that are spelt to suit what comes before them, and the rules that spell them."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.spelling_rule import Quantifier
from lexide.engine.services.learning.letters import BOUNDARY, Alphabet, quality_of
from lexide.engine.services.learning.spelling_rules.rule import AT_BOUNDARY, PAST_BOUNDARY, Position, Rule

_QUALITIES = (("Front", "Back"), ("Unrounded", "Rounded"), ("Low", "High"))


class Harmony(NamedTuple):
    """The nearest vowel that is a key of `results` chooses. Any other vowel is neutral."""

    symbol: str
    results: Mapping[str, str]
    default: str

    @property
    def letters(self) -> set[str]:
        return {*self.results.values(), self.default}

    @property
    def is_copy(self) -> bool:
        return len(self.results) > 2 and all(
            vowel.lower() == result for vowel, result in self.results.items() if vowel.isalpha()
        )

    def result_after(self, left: str) -> str:
        return next((self.results[each] for each in reversed(left) if each in self.results), self.default)


class Juncture(NamedTuple):
    """The first symbol of a suffix, which is `inside` just after one of the `triggers`, and else `outside`.

    Without an `inside`, it is a copy of the trigger.
    """

    symbol: str
    triggers: frozenset[str]
    inside: str | None
    outside: str

    @property
    def is_optional(self) -> bool:
        return "" in (self.inside, self.outside)

    def result_after(self, left: str) -> str:
        if left[-1:] not in self.triggers:
            return self.outside
        return left[-1] if self.inside is None else self.inside


class Archiphonemes:
    """Junctures are spelt first, and then each harmony in its turn, which looks past those not yet spelt.

    `disharmonic` has the spelling of each symbol that stands for a stem's vowel which harmonises as another does.
    """

    def __init__(
        self,
        alphabet: Alphabet,
        harmonies: Sequence[Harmony] = (),
        junctures: Sequence[Juncture] = (),
        disharmonic: Mapping[str, str] | None = None,
    ) -> None:
        self.alphabet, self.harmonies, self.disharmonic = alphabet, harmonies, disharmonic or {}
        self.junctures = {each.symbol: each for each in junctures}
        self.vowels = alphabet.vowels | {*self.disharmonic, *(each.symbol for each in harmonies)}
        self.vowels |= {each.symbol for each in junctures if each.outside in self.vowels}
        self.symbols = frozenset(self.junctures).union(each.symbol for each in harmonies)
        self.heads = [
            *self.junctures,
            *(one.symbol + other.symbol for one, other in itertools.permutations(junctures, 2)
              if one.is_optional and other.inside and other.outside),
        ]  # fmt: skip
        self.spelt_after = cache(self._spelt_after)

    def joined_after(self, left: str, suffix: str) -> str:
        """The suffix with its junctures spelt."""
        done = ""
        while juncture := self.junctures.get(suffix[:1]):
            done, suffix = done + juncture.result_after(left + done), suffix[1:]
        return done + suffix

    def _spelt_after(self, left: str, suffix: str) -> str:
        suffix = self.joined_after(left, suffix)
        for harmony in self.harmonies:
            if harmony.symbol in suffix:
                unspelt = suffix
                suffix = "".join(
                    harmony.result_after(left + unspelt[:at]) if each == harmony.symbol else each
                    for at, each in enumerate(unspelt)
                )
        return suffix

    def without_suffix(self, form: str, suffix: str) -> str | None:
        """What stands before the suffix, if the form has it."""
        if self.symbols.isdisjoint(suffix):
            return form[: len(form) - len(suffix)] if form.endswith(suffix) else None
        if suffix[-1] not in self.symbols and suffix[-1] != form[-1:]:
            return None
        for length in range(len(suffix), len(suffix) - 1 - (suffix[0] in self.junctures), -1):
            left = form[: len(form) - length]
            if length < len(form) and left + self.spelt_after(left, suffix) == form:
                return left
        return None

    def harmonic_spellings(self, stem: str, suffix: str) -> Iterator[list[str]]:
        """The ways to write each letter of a suffix, the likeliest first. A copied vowel is the least likely."""
        for at, letter in enumerate(suffix):
            left = stem + suffix[:at]
            fitting = [each for each in self.harmonies if letter in self.vowels and each.result_after(left) == letter]
            yield [
                *(each.symbol for each in fitting if not each.is_copy),
                letter,
                *(each.symbol for each in fitting if each.is_copy),
            ]

    def rules(self, used: str) -> list[Rule]:
        """The rules for those of the symbols that are in this text."""
        return [each.mirrored() if self.alphabet.is_mirrored else each for each in self._rules(used)]

    def _rules(self, used: str) -> Iterator[Rule]:
        junctures = [each for each in self.junctures.values() if each.symbol in used]
        yield from self._juncture_rules([each for each in junctures if each.is_optional], AT_BOUNDARY)
        yield from self._juncture_rules([each for each in junctures if not each.is_optional], PAST_BOUNDARY)
        used += "".join((each.inside or "") + each.outside for each in junctures)
        harmonies = [each for each in self.harmonies if each.symbol in used]
        for _, alike in itertools.groupby(harmonies, lambda each: (_trigger_sets(each), set(each.results))):
            yield from self._harmony_rules(list(alike))
        if changes := tuple(each for each in self.disharmonic.items() if each[0] in used):
            spelt = " and ".join(self.alphabet.spelt(symbol) for symbol, _ in changes)
            yield Rule("Disharmonic vowels", changes, remark=f"A stem with {spelt} goes against harmony.")

    def _juncture_rules(self, junctures: Sequence[Juncture], boundary: Position) -> Iterator[Rule]:
        spelt, name_of = self.alphabet.spelt, self.alphabet.name_of
        for symbol, triggers, _, outside in (each for each in junctures if each.inside is None):
            remark = f"{spelt(symbol)} copies a consonant before it, and else is {outside}."
            yield Rule(
                "Doubling",
                tuple((each + BOUNDARY + symbol, each + BOUNDARY + each) for each in sorted(triggers)),
                remark=remark,
            )
        for triggers, alike in values_by_key(
            (each.triggers, each) for each in junctures if each.inside is not None
        ).items():
            is_vowel = triggers >= self.alphabet.vowels
            kind = "Buffer" if alike[0].is_optional else "Assimilation"
            where = "a vowel" if is_vowel else f"one of {' '.join(map(spelt, sorted(triggers)))}"
            remark = " ".join(
                f"{spelt(each.symbol)} is {spelt(each.inside or '') or 'nothing'} after {where}, "
                f"and else {spelt(each.outside) or 'nothing'}."
                for each in alike
            )
            name = "Vowel" if is_vowel else f"TriggerOf{name_of(alike[0].symbol)}"
            changes = tuple((each.symbol, each.inside or "") for each in alike)
            title = f"{kind} after {'vowel' if is_vowel else 'consonant'}"
            yield Rule(
                title, changes, (Position(self.vowels if is_vowel else triggers, name=name), boundary), remark=remark
            )
        if junctures:
            kind = "Buffer" if junctures[0].is_optional else "Assimilation"
            yield Rule(f"{kind} elsewhere", tuple((each.symbol, each.outside) for each in junctures))

    def _harmony_rules(self, harmonies: Sequence[Harmony]) -> Iterator[Rule]:
        first, spelt = harmonies[0], self.alphabet.spelt
        neutral = " ".join(map(spelt, sorted(self.alphabet.vowels.difference(first.results))))
        remark = " ".join(
            f"{spelt(each.symbol)} is {' or '.join(map(spelt, sorted(each.letters)))}." for each in harmonies
        )
        exception = f", but {neutral} do not count" if neutral else ""
        remark = f"Vowel harmony. {remark} The nearest vowel before it chooses{exception}."
        names = "".join(self.alphabet.name_of(each.symbol) for each in harmonies)
        gap = Position(
            frozenset(first.results),
            Quantifier.ZERO_OR_MORE,
            "HarmonicVowel" + "OrSpace" * (" " in first.results) if neutral else "FullVowel",
            is_negated=True,
        )
        for triggers in sorted(_trigger_sets(first), key=sorted):
            letter = first.results[min(triggers)]
            kind = letter.upper() if first.is_copy else _quality_name(triggers) or f"Like{letter.upper()}"
            changes = tuple((each.symbol, each.results[min(triggers)]) for each in harmonies)
            yield Rule(f"{names} after {kind}", changes, (Position(triggers, name=f"{kind}Vowel"), gap), remark=remark)
            remark = ""
        yield Rule(f"{names} elsewhere", tuple((each.symbol, each.default) for each in harmonies))


def _trigger_sets(harmony: Harmony) -> tuple[frozenset[str], ...]:
    """The vowels that give each result but the default. Harmonies that have the same ones can share their rules."""
    by_result = values_by_key((result, vowel) for vowel, result in sorted(harmony.results.items()))
    return tuple(frozenset(vowels) for result, vowels in by_result.items() if result != harmony.default)


def _quality_name(vowels: frozenset[str]) -> str:
    """Says what the vowels have in common, as in `BackRounded`."""
    qualities = [quality for each in vowels if (quality := quality_of(each))]
    usual = (
        names[value]
        for at, names in enumerate(_QUALITIES)
        for value in (False, True)
        if sum(each[at] == value for each in qualities) > 0.8 * sum(map(str.isalpha, vowels))
    )
    return "".join(usual)
