"""Languages over pairs, as programs for a stack machine: plain values that can be compared and cached.

A context is the language `left marker right` of whole strings on each side, and a rule forbids the
strings made by putting something in the marker's place. This is the generalised restriction of
Yli-Jyrä and Koskenniemi, with one marker, since no context here looks at the centre.
"""

import functools
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from lexide.engine.xerox.twolc.alphabet import BOUNDARY, Alphabet, mask_of, split_by


class Step(NamedTuple):
    """Replaces the top `arity` languages with one. `image` is what a `cross`-built relation makes of one."""

    name: Literal["sequence", "union", "intersect", "minus", "repeat", "cross", "image", "minimal"]
    arity: int
    least: int = 0
    most: int | None = None


Program = tuple[int | Step, ...]
"""In postfix order. An integer is a mask, and means any one of its pairs."""

_step = functools.lru_cache(Step)  # equal steps as one object are quicker to make, compare and store

EMPTY_STRING: Program = (_step("sequence", 0),)
NOTHING: Program = (0,)
_MINIMAL = _step("minimal", 1)
_STAR = _step("repeat", 1)


def _apply(step: Step, operands: Iterable[Program]) -> Program:
    items: list[int | Step] = []
    for operand in operands:
        items += operand
    items.append(step)
    return tuple(items)


def single_pairs(program: Program) -> int | None:
    """The mask, if that is all that the program is."""
    return program[0] if isinstance(program[0], int) and len(program) == 1 else None


def minimal(program: Program) -> Program:
    """The same language, with a request to shrink its automaton before going on."""
    return program if len(program) == 1 or program[-1] == _MINIMAL else (*program, _MINIMAL)


def sequence(*parts: Program) -> Program:
    kept = [part for part in parts if part != EMPTY_STRING]
    return kept[0] if len(kept) == 1 else _apply(_step("sequence", len(kept)), kept)


def union(*parts: Program) -> Program:
    mask = mask_of(single_pairs(part) or 0 for part in parts)
    kept = [part for part in parts if single_pairs(part) is None]
    if mask or not kept:
        kept.append((mask,))
    return kept[0] if len(kept) == 1 else _apply(_step("union", len(kept)), kept)


def union_by_halves(parts: Iterable[Program]) -> Program:
    """A minimal union of large languages, two at a time, which keeps the subset construction small."""
    level = list(parts) or [NOTHING]
    if len(level) > 1:  # hashing a long program is not free
        level = list(dict.fromkeys(level))
    while len(level) > 1:
        level = [minimal(union(*level[at : at + 2])) for at in range(0, len(level), 2)]
    return minimal(level[0])


def intersect(left: Program, right: Program) -> Program:
    first, second = single_pairs(left), single_pairs(right)
    if first is not None and second is not None:
        return (first & second,)
    return minimal(_apply(_step("intersect", 2), [minimal(left), minimal(right)]))


def minus(left: Program, right: Program) -> Program:
    first, second = single_pairs(left), single_pairs(right)
    if first is not None and second is not None:
        return (first & ~second,)
    return left if right == NOTHING else minimal(_apply(_step("minus", 2), [left, minimal(right)]))


def repeat(program: Program, least: int, most: int | None) -> Program:
    return (*program, _step("repeat", 1, least, most))


def _rewrite(program: Program, kept: int, changes: Sequence[tuple[Program, Program]]) -> Program:
    crosses = [_apply(_step("cross", 2), change) for change in changes]
    return _apply(_step("image", 2), [program, (*union((kept,), *crosses), _STAR)])


class Calculus:
    """The operations that need to know the whole alphabet."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self.any_pair: Program = (alphabet.everything,)
        self.anything: Program = (alphabet.everything, _STAR)
        self.everywhere = self.context(EMPTY_STRING, EMPTY_STRING)
        inner: Program = (alphabet.everything ^ BOUNDARY, _STAR)
        self._words = minimal(sequence((BOUNDARY,), inner, (BOUNDARY,)))
        self._places = sequence((BOUNDARY,), inner, (alphabet.marker,), inner, (BOUNDARY,))

    def containing(self, program: Program) -> Program:
        return minimal(sequence(self.anything, program, self.anything))

    def containing_once(self, program: Program) -> Program:
        return minus(self.containing(program), self.containing(sequence(program, self.anything, program)))

    def ignoring(self, program: Program, ignored: Program) -> Program:
        return minimal(_rewrite(minimal(program), self._alphabet.everything, [(EMPTY_STRING, ignored)]))

    def context(self, left: Program, right: Program) -> Program:
        before, after = minimal(sequence(self.anything, left)), minimal(sequence(right, self.anything))
        return sequence(before, (self._alphabet.marker,), after)

    def within_words(self, context: Program) -> Program:
        """The places in `context` that lie between the two boundaries of a word."""
        return intersect(context, self._places)

    def prohibition(self, centre: Program, context: Program) -> Program:
        """The words, between boundaries, in which `centre` never stands in `context`."""
        marker = (self._alphabet.marker,)
        return minus(self._words, _rewrite(context, self._alphabet.everything, [(marker, centre)]))

    def restriction(self, centre: Program, context: Program) -> Program:
        return self.prohibition(centre, minus(self.everywhere, context))

    def coercion(self, centre: Program, context: Program) -> Program:
        return self.prohibition(minus(self._other_realisations(centre), centre), context)

    def _other_realisations(self, centre: Program) -> Program:
        """The strings with the centre's lexical side. An insertion can be another one, or be left out."""
        if (mask := single_pairs(centre)) is not None:
            return self._rivals(mask)
        parts = split_by(self._alphabet.everything, (item for item in centre if isinstance(item, int)))
        return _rewrite(centre, 0, [((part,), self._rivals(part)) for part in parts])

    def _rivals(self, mask: int) -> Program:
        rivals = (self._alphabet.rivals(mask),)
        return repeat(rivals, 0, 1) if self._alphabet.is_insertion(mask) else rivals
