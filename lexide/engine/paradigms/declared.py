"""Lexicons that say what their tags mean, so that nothing need be guessed from spelling."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.grammar import Grammar
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Dimension, Lexicon, Origin
from lexide.engine.paradigms.inflections import Inflections
from lexide.engine.paradigms.morphotactics import Step
from lexide.engine.paradigms.tagged import State, TaggedMorphotactics
from lexide.engine.paradigms.tags import Role, Tag, tag_of
from lexide.engine.paradigms.values import Lemma

_MOST_LISTED = 6


class _InCategory(NamedTuple):
    """After a category's symbol, with these dimensions still to be given a value."""

    state: State
    owed: tuple[Dimension, ...]


class DeclaredMorphotactics(TaggedMorphotactics):
    """A value is told by its place after the category, so it may be one letter, or serve two dimensions."""

    def __init__(self, grammar: Grammar, lexicon: Lexicon) -> None:
        super().__init__(grammar)
        self._categories, self._long_letters = lexicon.categories, lexicon.letters

    def prefixes(self, state: Hashable) -> Sequence[Step]:
        return self._values(state) if isinstance(state, _InCategory) else self._told(super().prefixes(state))

    def stems(self, state: Hashable, lemma: Lemma) -> Sequence[Step]:
        return () if isinstance(state, _InCategory) else super().stems(state, lemma)

    def suffixes(self, state: Hashable) -> Sequence[Step]:
        return self._values(state) if isinstance(state, _InCategory) else self._told(super().suffixes(state))

    def is_final(self, state: Hashable) -> bool:
        return not isinstance(state, _InCategory) and super().is_final(state)

    def _told(self, steps: Sequence[Step]) -> list[Step]:
        tags = (step for step in steps if step.tag.text not in self._long_letters)
        return [self._category(step) if step.tag.text in self._categories else step for step in tags]

    def _category(self, step: Step) -> Step:
        assert isinstance(step.target, tuple)
        tag = Tag(step.tag.text, step.tag.name, Role.PART_OF_SPEECH, is_declared=True)
        return Step(tag, _owing(step.target, self._categories[tag.text]))

    def _values(self, place: _InCategory) -> list[Step]:
        (name, values), moves = place.owed[0], self._moves(place.state)[1]
        steps = []
        for rank, symbol in enumerate(values):
            if symbol in moves:
                shown = symbol[1:-1] if symbol.startswith("[") and symbol[1:] else symbol
                guess = tag_of(symbol)
                meaning = guess.meaning if guess.dimension.startswith(name.casefold()) else ""
                tag = Tag(symbol, shown, Role.INFLECTION, name, rank, meaning, is_declared=True)
                steps.append(Step(tag, _owing(moves[symbol], place.owed[1:]), (tag,)))
        return steps


def _owing(state: State, dimensions: tuple[Dimension, ...]) -> Hashable:
    return _InCategory(state, dimensions) if dimensions else state


def add_origins(grammar: Grammar, inflections: Inflections) -> None:
    """Marks each cell whose affixes are all inherited, or of which one overrides an inherited one."""
    lexicon = grammar.lexicon
    if not lexicon or not lexicon.origins:
        return
    for at, inflection in enumerate(inflections.found):
        origins: list[Origin | None] = [
            next(filter(None, (lexicon.origins.get(lexicon.entries[number]) for number in way.entries)), None)
            for way in grammar.derivations(Mode.GENERATE, inflection.cell.text).found
        ]
        overriding = [origin for origin in origins if origin and not origin.is_inherited]
        if origin := next(iter(overriding or origins * all(origins)), None):
            inflections.found[at] = inflection._replace(cell=replace(inflection.cell, origin=origin))


def about_origins(inflections: Inflections) -> Iterator[str]:
    """A sentence that tells inherited forms from overriding ones, for wherever no typeface can."""
    cells = [(each.cell.origin, each.cell.words) for each in inflections.found]
    sources = dict.fromkeys(origin.source for origin, _ in cells if origin and origin.is_inherited)
    own = dict.fromkeys(
        word for origin, words in cells if not (origin and origin.is_inherited) for word in words
    )
    if sources:
        listed = ", ".join(list(own)[:_MOST_LISTED]) + ", …" * (len(own) > _MOST_LISTED)
        exceptions = f", except {listed}" * bool(own)
        yield f"The forms of {inflections.lemma.name} are inherited from {' and '.join(sources)}{exceptions}."
