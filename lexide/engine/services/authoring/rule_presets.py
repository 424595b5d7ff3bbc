"""Presets, which make a rule and its classes out of nothing but letters: harmony, assimilation and epenthesis."""

import itertools
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.naming import candidate_names
from lexide.engine.base.text import split_list
from lexide.engine.frontend.editing.spelling_rule import (
    Context,
    ContextItem,
    ContextTerm,
    Quantifier,
    SpellingChange,
    SpellingRule,
    TermKind,
    cut_into_symbols,
)
from lexide.engine.services.authoring.model import (
    COVER_SYMBOLS,
    Assimilation,
    Epenthesis,
    EpenthesisSite,
    RuleDestination,
    RuleForm,
    VowelHarmony,
)
from lexide.engine.services.authoring.rule_form_parser import RuleFormParser
from lexide.engine.services.authoring.trial_compiler import unwritable_error

_EDGE = ContextItem(((ContextTerm(TermKind.EDGE),),))
_MOST_LETTERS = 200
_ROUNDING = {None: "", True: "Rounded", False: "Unrounded"}
_Items = tuple[ContextItem, ...]


class PresetRule(NamedTuple):
    """`classes` are all that the rule names, whether or not the grammar has them yet."""

    rule: SpellingRule
    classes: Mapping[str, tuple[str, ...]]
    paraphrase: str


def split_letters(text: str) -> list[str]:
    return split_list(text, r"[\s/]")


def archiphonemes_of(harmony: VowelHarmony, destination: RuleDestination) -> list[str]:
    """Returns the symbol of each alternation: the one that was typed, or else the capital of one of its vowels."""
    symbols = [symbol.strip() for _, symbol in harmony.alternations]
    for at, (vowels, _) in enumerate(harmony.alternations):
        letters = split_letters(vowels)
        if letters and not symbols[at]:
            capitals = (each.upper() for each in (*letters, *"ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
            candidates = map(destination.archiphoneme.format, capitals)
            symbols[at] = next((each for each in candidates if each not in (*symbols, *letters)), "")
    return symbols


class PresetBuilder:
    """Makes one rule. The classes in `own` belong to the rule that it replaces, and may get other members."""

    def __init__(self, destination: RuleDestination, own: Collection[str] = ()) -> None:
        self._home, self._own = destination, own
        self._parser = RuleFormParser(destination)
        self._classes: dict[str, tuple[str, ...]] = {}

    def build(self, form: RuleForm) -> PresetRule:
        """Raises `GrammarError`, which says what is still to be filled in."""
        if isinstance(form.preset, VowelHarmony):
            parts, paraphrase = self._harmony(form.preset)
        elif isinstance(form.preset, Assimilation):
            parts, paraphrase = self._assimilation(form.preset)
        else:
            assert form.preset is not None
            parts, paraphrase = self._epenthesis(form.preset)
        exceptions = self._parser.contexts(form.exceptions)
        first, *others = (
            replace(part, optional=form.optional, exceptions=(*part.exceptions, *exceptions)) for part in parts
        )
        name = " ".join(form.name.split()) or first.name
        rule = replace(first, name=name, position=form.position, alongside=tuple(others))
        return PresetRule(rule, self._classes, paraphrase)

    def _harmony(self, harmony: VowelHarmony) -> tuple[list[SpellingRule], str]:
        """The nearest vowel that is not neutral decides. A neutral vowel passes backness on, but not rounding."""
        if not self._home.can_match_output:
            raise self._error(
                f"The rules of {self._home.path.name} cannot look at what they have just changed, so harmony would not "
                "spread from one affix to the next. Use Assimilation, or a rule for each vowel."
            )
        back, front, neutral, rounded = map(self._symbols, harmony[:4])
        if not (back and front):
            raise self._error("List the back vowels and the front vowels, with spaces between them.")
        vowels = [*back, *front, *neutral]
        if twice := next((each for each in vowels if vowels.count(each) > 1), None):
            raise self._error(f"{quote(twice)} can be only one of back, front and neutral.")
        typed = zip(archiphonemes_of(harmony, self._home), harmony.alternations, strict=True)
        alternations = [(symbol, letters) for symbol, (text, _) in typed if (letters := self._symbols(text))]
        self._check_alternations(alternations, vowels, rounded)
        other = ContextTerm(TermKind.NOT_CLASS, self._class("AnyVowel", vowels).text)
        neutrals = [(self._class("NeutralVowel", neutral),)] if neutral else []
        gap = ContextItem(((other,), *neutrals), Quantifier.ZERO_OR_MORE)
        parts = []
        for side, triggers, results in (("Back", back, back), ("Front", front, [*front, *neutral])):
            for is_rounded, changes in self._harmony_changes(alternations, side, results, triggers, rounded).items():
                lefts = list(self._harmony_contexts(side, is_rounded, triggers, rounded, gap))
                contexts = (Context((), left[::-1]) if harmony.is_leftwards else Context(left) for left in lefts)
                kind = f"{side} {_ROUNDING[is_rounded]}".lower().strip()
                remark = f"{'before' if harmony.is_leftwards else 'after'} a {kind} vowel"
                remark += " or none" if side == "Front" and not is_rounded else ""
                rule = SpellingRule("Vowel harmony", tuple(changes), tuple(contexts), matches_output=True)
                parts.append(replace(rule, remark=remark))
        spelt = "; ".join(f"{symbol} for {'/'.join(letters)}" for symbol, letters in alternations)
        way = ("after it" if harmony.is_leftwards else "before it") + (" that is not neutral" if neutral else "")
        return (
            parts,
            f"In affixes, write {spelt}. Each agrees with the nearest vowel {way}.",
        )

    def _check_alternations(
        self, alternations: Sequence[tuple[str, list[str]]], vowels: Sequence[str], rounded: Sequence[str]
    ) -> None:
        if not alternations:
            raise self._error("List the vowels that alternate in an affix, such as “a e”.")
        for letter in itertools.chain(rounded, *(letters for _, letters in alternations)):
            if letter not in vowels:
                raise self._error(f"Is {quote(letter)} back, front or neutral? Add it to one of those.")
        symbols = [symbol for symbol, _ in alternations]
        for symbol in symbols:
            if symbol in vowels or symbols.count(symbol) > 1 or self._symbols(symbol) != [symbol]:
                raise self._error(f"Each alternation needs a symbol of its own, and {quote(symbol)} is not one.")

    def _harmony_changes(
        self,
        alternations: Sequence[tuple[str, list[str]]],
        side: str,
        results: Sequence[str],
        triggers: Sequence[str],
        rounded: Sequence[str],
    ) -> dict[bool | None, list[SpellingChange]]:
        """Sorts the changes after back or front vowels by the rounding that they need, which is None if any will do."""
        changes: list[tuple[bool | None, SpellingChange]] = []
        for symbol, letters in alternations:
            fitting = [each for each in letters if each in results]
            by_rounding = {each in rounded: each for each in fitting}
            if not fitting:
                raise self._error(f"{quote(' '.join(letters))} has no {side.lower()} vowel.")
            if len(by_rounding) < len(fitting):
                raise self._error(
                    f"Nothing chooses among {quote(' '.join(fitting))}. If rounding does, list the rounded vowels."
                )
            if len(fitting) > 1 and len({each in rounded for each in triggers}) == 1:
                raise self._error(f"The {side.lower()} vowels must include both rounded and unrounded ones.")
            changes += [
                (is_rounded if fitting[1:] else None, SpellingChange((symbol,), (letter,)))
                for is_rounded, letter in sorted(by_rounding.items())
            ]
        grouped = values_by_key(changes)
        return {key: grouped[key] for key in (None, False, True) if key in grouped}

    def _harmony_contexts(
        self, side: str, is_rounded: bool | None, triggers: Sequence[str], rounded: Sequence[str], gap: ContextItem
    ) -> Iterator[_Items]:
        """Yields left contexts. A word with no vowel but neutral ones counts as front and unrounded."""

        def vowel(rounding: bool | None) -> ContextItem:
            members = [each for each in triggers if rounding in (None, each in rounded)]
            return ContextItem(((self._class(f"{side}{_ROUNDING[rounding]}Vowel", members),),))

        consonants, neutral = gap._replace(alternatives=gap.alternatives[:1]), ContextItem(gap.alternatives[1:])
        yield vowel(is_rounded), consonants if is_rounded else gap
        if is_rounded is False and neutral.alternatives:
            yield vowel(True), consonants, neutral, gap
        if side == "Front" and not is_rounded:
            yield _EDGE, gap

    def _assimilation(self, preset: Assimilation) -> tuple[list[SpellingRule], str]:
        letters = self._expanded(preset.letters)
        cases = [(text, result) for text, result in preset.cases if text.strip()]
        if not (letters and cases):
            raise self._error("List the letters that change, and the neighbours that change them.")
        neighbours = [each for text, _ in cases for each in self._expanded(text)]
        if twice := next((each for each in neighbours if neighbours.count(each) > 1), None):
            raise self._error(f"{quote(twice)} is a neighbour in two rows.")
        copies = [(each, each) for text, result in cases if not result.strip() for each in self._expanded(text)]
        between = self._boundary(is_needed=preset.needs_boundary)
        name, way = f"Assimilation of {' '.join(letters)}", "after" if preset.follows_previous else "before"
        parts, contexts, phrases = [], [], []
        for text, result in [*(case for case in cases if case[1].strip()), *copies]:
            left = (self._choice(f"TriggerOf{_in_name(result)}", text), *between)
            contexts.append(Context(left) if preset.follows_previous else Context((), left[::-1]))
            if changes := self._changes(letters, result):
                rule = SpellingRule(name, changes, (contexts[-1],), matches_output=self._home.can_match_output)
                parts.append(replace(rule, remark=f"{way} {' '.join(text.split())}"))
            phrases += [f"{result.strip()} {way} {text.strip()}"] * ((text, result) not in copies)
        if not parts:
            raise self._error("The rule changes nothing: the letters become themselves.")
        if copies:
            phrases.append(f"the same as its neighbour {way} {' '.join(dict(copies))}")
        if preset.otherwise.strip() and (changes := self._changes(letters, preset.otherwise)):
            parts.append(
                replace(
                    parts[0], changes=changes, contexts=(Context(),), exceptions=tuple(contexts), remark="elsewhere"
                )
            )
            phrases.append(f"{preset.otherwise.strip()} elsewhere")
        return parts, f"{' '.join(letters)} is written {'; '.join(phrases)}."

    def _epenthesis(self, preset: Epenthesis) -> tuple[list[SpellingRule], str]:
        inserted, site = "".join(preset.inserted.split()), preset.site
        if not inserted:
            raise self._error("Type the letter to insert.")
        texts = "" if site is EpenthesisSite.START else preset.left, "" if site is EpenthesisSite.END else preset.right
        left, right = (
            (self._choice(f"{way}Inserted{_in_name(inserted)}", text),) if text.strip() else ()
            for way, text in zip(("Before", "After"), texts, strict=True)
        )
        if not (left or right) or (site is EpenthesisSite.ANYWHERE and not (left and right)):
            raise self._error("List the letters that it goes between.")
        if site in (EpenthesisSite.START, EpenthesisSite.END):
            context = Context(left or (_EDGE,), right or (_EDGE,))
        else:
            context = Context((*left, *self._boundary(is_needed=site is EpenthesisSite.BOUNDARY)), right)
        rule = SpellingRule(f"Epenthesis of {inserted}", (SpellingChange((), self._cut(inserted)),), (context,))
        sides = [f"{way} {text.strip()}" for way, text in zip(("after", "before"), texts, strict=True) if text.strip()]
        return [rule], f"“{inserted}” is inserted {' and '.join(sides)}, {site}."

    def _boundary(self, *, is_needed: bool) -> _Items:
        if self._home.boundary:
            term = ContextTerm(TermKind.BOUNDARY, self._home.boundary)
            return (ContextItem(((term,),), Quantifier.ONCE if is_needed else Quantifier.OPTIONAL),)
        if is_needed:
            raise self._error("The lexicon does not mark where its morphemes meet, so the rule must apply anywhere.")
        return ()

    def _changes(self, letters: Sequence[str], text: str) -> tuple[SpellingChange, ...]:
        results = [each for word in re.findall(r"[^\s,/]+", text) for each in self._expanded(word)]
        if len(results) not in (1, len(letters)):
            raise self._error(
                f"There are {len(results)} results for {len(letters)} letters. Give one, or one for each."
            )
        pairs = zip(letters, itertools.cycle(results))
        return tuple(SpellingChange(self._cut(old), self._cut(new)) for old, new in pairs if old != new)

    def _choice(self, name: str, text: str) -> ContextItem:
        """Several single letters become a class, unless one has just those. A digraph is a choice beside it."""
        strings = list(map(self._cut, self._expanded(text)))
        singles = [each[0] for each in strings if len(each) == 1]
        choices = [tuple(ContextTerm(TermKind.SYMBOL, symbol) for symbol in each) for each in strings]
        if len(singles) < 2:
            return ContextItem(tuple(choices))
        classes = sorted(self._home.classes.items(), key=lambda each: each[0] != text.strip())
        name = next((known for known, members in classes if {*members} == {*singles}), name)
        return ContextItem(((self._class(name, singles),), *(each for each in choices if each[1:])))

    def _class(self, name: str, members: Sequence[str]) -> ContextTerm:
        """A name that is taken by other letters gets a number."""

        def is_free(name: str) -> bool:
            known = self._classes.get(name) or (None if name in self._own else self._home.classes.get(name))
            return known is None or {*known} == {*members}

        name = next(filter(is_free, candidate_names(name)))
        self._classes[name] = tuple(members)
        return ContextTerm(TermKind.CLASS, name)

    def _expanded(self, text: str) -> list[str]:
        for word in COVER_SYMBOLS.intersection(split_letters(text)).difference(self._home.classes, self._home.letters):
            raise self._error(self._parser.no_such_class(word))
        letters = [each for word in split_letters(text) for each in self._home.classes.get(word, (word,))]
        if len(letters) > _MOST_LETTERS or len(text) > 5 * _MOST_LETTERS:
            raise self._error(f"That is more than {_MOST_LETTERS} letters.")
        return list(dict.fromkeys(letters))

    def _symbols(self, text: str) -> list[str]:
        letters = self._expanded(text)
        if long := next((each for each in letters if len(self._cut(each)) > 1), None):
            raise self._error(f"{quote(long)} is more than one symbol. Put spaces between the letters.")
        return letters

    def _cut(self, text: str) -> tuple[str, ...]:
        return cut_into_symbols(text, self._home.letters)

    def _error(self, reason: str) -> GrammarError:
        return unwritable_error(self._home.path, reason)


def _in_name(letters: str) -> str:
    return "".join(filter(str.isalpha, letters)).capitalize()
