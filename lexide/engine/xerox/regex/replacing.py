"""What the written forms of a rule mean, in each dialect."""

import itertools
from collections.abc import Iterator, Sequence

from lexide.engine.fst import algebra
from lexide.engine.fst.aligned import Side
from lexide.engine.fst.composition import cross
from lexide.engine.fst.derived import inserting
from lexide.engine.fst.machine import CalculusError, Machine, empty_string
from lexide.engine.fst.replace import (
    Length,
    Match,
    Replacement,
    Rule,
    replace_from_left,
    replace_from_right,
    restrict,
)
from lexide.engine.xerox.regex.nodes import Form, MappingShape, RuleShape
from lexide.engine.xerox.regex.rules import UPWARD_ARROWS

_FROM_LEFT = {"@->": Length.LONGEST, "@>": Length.SHORTEST, "<-@": Length.LONGEST, "<@": Length.SHORTEST}
_FROM_RIGHT = {"->@": Length.LONGEST, ">@": Length.SHORTEST, "@<-": Length.LONGEST, "@<": Length.SHORTEST}
_CONTEXT_SIDES = {
    "||": (Side.UPPER, Side.UPPER),
    "//": (Side.LOWER, Side.UPPER),
    "\\\\": (Side.UPPER, Side.LOWER),
    "\\/": (Side.LOWER, Side.LOWER),
}


def replace_machine(shapes: Sequence[RuleShape], operands: Sequence[Machine], dialect: str) -> Machine:
    remaining = iter(operands)
    rules = [_rule(shape, remaining, dialect) for shape in shapes]
    arrows = {mapping.arrow for shape in shapes for mapping in shape.mappings}
    if arrows & _FROM_LEFT.keys() and arrows & _FROM_RIGHT.keys():
        raise CalculusError("Rules that work from the left and from the right cannot run in parallel.")
    compile_rules = replace_from_right if arrows & _FROM_RIGHT.keys() else replace_from_left
    return compile_rules(rules, compete=dialect != "foma")


def restriction_machine(centre: Machine, *halves: Machine) -> Machine:
    return restrict(algebra.require_language(centre, "The left side of `=>`"), _contexts(halves))


def _contexts(halves: Sequence[Machine]) -> tuple[tuple[Machine, Machine], ...]:
    plain = [algebra.unweighted(algebra.require_language(half, "A rule's context")) for half in halves]
    return tuple(zip(plain[::2], plain[1::2], strict=True))


def _rule(shape: RuleShape, operands: Iterator[Machine], dialect: str) -> Rule:
    replacements = [
        replacement
        for mapping in shape.mappings
        for replacement in _replacements(
            mapping, list(itertools.islice(operands, int(mapping.form))), dialect
        )
    ]
    contexts = _contexts(list(itertools.islice(operands, 2 * shape.context_count)))
    left, right = _CONTEXT_SIDES[shape.direction]
    if dialect != "foma" and shape.mappings[0].arrow in UPWARD_ARROWS:  # `||` means the side that is read
        left, right = Side(1 - left), Side(1 - right)
    return Rule(_merged(replacements), contexts, left, right)


def _replacements(shape: MappingShape, operands: Sequence[Machine], dialect: str) -> Iterator[Replacement]:
    """One for the matches that have a length, and one more if the empty string is replaced once."""
    matched, *written = operands
    side = Side.LOWER if shape.arrow in UPWARD_ARROWS else Side.UPPER
    length = _FROM_LEFT.get(shape.arrow) or _FROM_RIGHT.get(shape.arrow, Length.ANY)
    if shape.form is Form.RELATION:
        strings = algebra.lower_side(matched) if side is Side.LOWER else algebra.upper_side(matched)
        yield Replacement(matched, (_match(side, strings),), shape.optional, length)
        return
    for operand in operands:
        algebra.require_language(operand, f"Each side of `{shape.arrow}`")

    def centre(strings: Machine) -> Machine:
        if shape.form is Form.MARKUP:
            downward = algebra.concatenate(inserting(written[0]), strings, inserting(written[1]))
        else:
            downward = cross(strings, written[0])
        return algebra.invert(downward) if side is Side.LOWER else downward

    if (shape.dotted or dialect != "foma") and algebra.accepts_empty_string(matched):
        nothing = algebra.intersect(matched, empty_string())
        yield Replacement(centre(nothing), (), shape.optional, is_insertion=True)
        matched = algebra.without_empty_string(matched)
        if matched.is_empty:
            return
    matches = [_match(side, matched)]
    if shape.arrow == "<->":
        matches.append(_match(Side.LOWER, written[0]))
    yield Replacement(centre(matched), tuple(matches), shape.optional, length)


def _match(side: Side, strings: Machine) -> Match:
    return Match(side, algebra.without_empty_string(algebra.unweighted(strings)))


def _merged(replacements: Sequence[Replacement]) -> tuple[Replacement, ...]:
    """Undirected replacements of one kind are one replacement, and much quicker to compile so."""
    kinds: dict[object, list[Replacement]] = {}
    for at, one in enumerate(replacements):
        sides = tuple(match.side for match in one.matches)
        kinds.setdefault((one.optional, sides) if one.length is Length.ANY else at, []).append(one)
    return tuple(
        Replacement(
            algebra.union(*(one.centre for one in alike)),
            tuple(
                Match(match.side, algebra.union(*(one.matches[at].strings for one in alike)))
                for at, match in enumerate(alike[0].matches)
            ),
            alike[0].optional,
            alike[0].length,
            alike[0].is_insertion,
        )
        for alike in kinds.values()
    )
