"""Replace rules and restriction. See `aligned` for the method.

Compilation begins with every well-formed aligned string, and takes away those that break a condition.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import pynini

from lexide.engine.fst import algebra
from lexide.engine.fst.aligned import Letters, Side, either, in_a_row
from lexide.engine.fst.alphabets import forgetting, shared_limit, shared_symbols, table_over
from lexide.engine.fst.convert import Table, from_table, to_table
from lexide.engine.fst.machine import BOUNDARY, UNKNOWN_LABEL, Machine
from lexide.engine.fst.symbol_classes import over_members, over_representatives, representatives
from lexide.engine.fst.tables import select


class Length(Enum):
    """Which of the matches that begin at one place is replaced."""

    ANY = auto()
    LONGEST = auto()
    SHORTEST = auto()


@dataclass(frozen=True)
class Match:
    """The strings that a replacement looks for, without the empty one, and the side that they are on."""

    side: Side
    strings: Machine


@dataclass(frozen=True)
class Replacement:
    """`centre` is what is done to one match. An insertion is done at most once between two symbols."""

    centre: Machine
    matches: tuple[Match, ...] = ()
    optional: bool = False
    length: Length = Length.ANY
    is_insertion: bool = False


@dataclass(frozen=True)
class Rule:
    """Replacements that share their contexts. With no context they apply everywhere."""

    replacements: tuple[Replacement, ...]
    contexts: tuple[tuple[Machine, Machine], ...] = ()
    left_side: Side = Side.UPPER
    right_side: Side = Side.UPPER


def replace_from_left(rules: Sequence[Rule], *, compete: bool) -> Machine:
    """The rules in parallel. If `compete`, a directed match gives way to another rule's better one."""
    operands = _Operands([machine for rule in rules for machine in _machines_of(rule)])
    replacements = [replacement for rule in rules for replacement in rule.replacements]
    letters = operands.letters([replacement.centre for replacement in replacements])
    conditions = _Conditions(operands, letters, replacements, compete)
    allowed = conditions.well_formed()
    first = 0
    for rule in rules:
        for broken in conditions.broken(rule, first):
            allowed = letters.minus(allowed, broken)
        first += len(rule.replacements)
    return operands.result(letters.pairs_of(allowed))


def replace_from_right(rules: Sequence[Rule], *, compete: bool) -> Machine:
    mirrored = [_mirror_image(rule) for rule in rules]
    return algebra.reverse(replace_from_left(mirrored, compete=compete))


def restrict(centre: Machine, contexts: Sequence[tuple[Machine, Machine]]) -> Machine:
    """The strings in which every occurrence of `centre` is in one of the contexts (Yli-Jyrä 2003)."""
    centre = algebra.unweighted(centre)
    operands = _Operands([centre, *(side for context in contexts for side in context)])
    letters = operands.letters([centre.holding(pynini.Fst())])
    edge, mark, inside = (
        letters.one_of(letters.edge),
        letters.one_of(letters.mark),
        letters.any_of(letters.alone),
    )
    occurrence = in_a_row(mark, letters.left_alone(operands.table(centre)), mark)
    licensed = [
        in_a_row(before, mark, inside, mark, after)
        for before, after in _surroundings(operands, letters, Rule((), tuple(contexts)))
    ]
    stray = letters.minus(in_a_row(edge, inside, occurrence, inside, edge), either(licensed))
    return operands.result(
        letters.pairs_of(letters.minus(in_a_row(edge, inside, edge), letters.unmarked(stray)))
    )


def _machines_of(rule: Rule) -> Iterator[Machine]:
    for replacement in rule.replacements:
        yield replacement.centre
        yield from (match.strings for match in replacement.matches)
    for context in rule.contexts:
        yield from context


def _mirror_image(rule: Rule) -> Rule:
    back = algebra.reverse
    replacements = tuple(
        replace(
            replacement,
            centre=back(replacement.centre),
            matches=tuple(Match(match.side, back(match.strings)) for match in replacement.matches),
        )
        for replacement in rule.replacements
    )
    contexts = tuple((back(right), back(left)) for left, right in rule.contexts)
    return Rule(replacements, contexts, rule.right_side, rule.left_side)


class _Operands:
    """The machines of some rules over one alphabet, in which one symbol stands for each class."""

    def __init__(self, machines: Sequence[Machine]) -> None:
        symbols = tuple(dict.fromkeys([*shared_symbols(machines), BOUNDARY]))
        self._model = Machine(pynini.Fst(), symbols, shared_limit(machines))
        self._boundary = symbols.index(BOUNDARY)
        self._tables = {machine: table_over(machine, symbols) for machine in machines}
        self._representative = representatives(list(self._tables.values()), len(symbols), self._boundary)

    def table(self, machine: Machine) -> Table:
        return over_representatives(self._tables[machine], self._representative)

    def letters(self, centres: Sequence[Machine]) -> Letters:
        labels = np.setdiff1d(self._representative, [0, UNKNOWN_LABEL, self._boundary])
        tables = [self._within_word(centre) for centre in centres]
        return Letters(labels, self._boundary, tables, self._model.max_states)

    def _within_word(self, machine: Machine) -> Table:
        if machine not in self._tables:
            return machine.table()
        table = self.table(machine)
        return select(table, (table.upper != self._boundary) & (table.lower != self._boundary))

    def result(self, fst: pynini.Fst) -> Machine:
        table = over_members(to_table(self._model.optimized(fst).fst), self._representative)
        return forgetting(self._model.holding(from_table(table).connect()), {BOUNDARY})


def _surroundings(operands: _Operands, letters: Letters, rule: Rule) -> list[tuple[pynini.Fst, pynini.Fst]]:
    """For each context, all that may come before a place in it, and all that may come after."""
    if not rule.contexts:
        return [(letters.anything, letters.anything)]
    return [
        (
            letters.minimal(
                in_a_row(letters.anything, letters.spelling(operands.table(left), rule.left_side))
            ),
            letters.minimal(
                in_a_row(letters.spelling(operands.table(right), rule.right_side), letters.anything)
            ),
        )
        for left, right in rule.contexts
    ]


class _Conditions:
    """The languages of aligned strings that parallel rules allow and forbid."""

    def __init__(
        self, operands: _Operands, letters: Letters, replacements: Sequence[Replacement], compete: bool
    ) -> None:
        self.operands = operands
        self.letters = letters
        self.compete = compete
        self.inserts = np.array([replacement.is_insertion for replacement in replacements])
        self.inside = letters.any_of(letters.paired)

    def well_formed(self) -> pynini.Fst:
        letters = self.letters
        bracketed = [
            in_a_row(letters.one_of(opening), centre, letters.one_of(closing))
            for opening, centre, closing in zip(
                letters.opening, letters.centres, letters.closing, strict=True
            )
        ]
        insertions = [part for part, inserts in zip(bracketed, self.inserts, strict=True) if inserts]
        others = [part for part, inserts in zip(bracketed, self.inserts, strict=True) if not inserts]
        gap = either([letters.any_of([0]), *insertions])
        step = in_a_row(either([letters.one_of(letters.alone), *others]), gap)
        edge = letters.one_of(letters.edge)
        return letters.minimal(in_a_row(edge, gap, step.closure(), edge))

    def broken(self, rule: Rule, first: int) -> Iterator[pynini.Fst]:
        """Each way to break the rule whose replacements are numbered from `first`."""
        surroundings = _surroundings(self.operands, self.letters, rule)
        numbers = np.arange(first, first + len(rule.replacements))
        if rule.contexts:
            yield self._out_of_context(numbers, surroundings)
        for number, replacement in zip(numbers, rule.replacements, strict=True):
            for before, after in surroundings:
                if replacement.is_insertion and not replacement.optional:
                    yield self._missed_gap(before, after)
                for match in replacement.matches:
                    yield from self._missed_matches(replacement, int(number), match, before, after)

    def _out_of_context(
        self, numbers: np.ndarray, surroundings: Sequence[tuple[pynini.Fst, pynini.Fst]]
    ) -> pynini.Fst:
        letters = self.letters
        marked = in_a_row(
            letters.one_of(letters.mark),
            letters.one_of(letters.opening[numbers]),
            self.inside,
            letters.one_of(letters.closing[numbers]),
        )
        stray = in_a_row(letters.anything, marked, letters.anything)
        for before, after in surroundings:
            stray = letters.minus(stray, in_a_row(before, marked, after))
        return letters.unmarked(stray)

    def _missed_gap(self, before: pynini.Fst, after: pynini.Fst) -> pynini.Fst:
        """A place in context, outside every replacement, where nothing is inserted."""
        letters = self.letters
        ends = letters.one_of(letters.edge, letters.alone, letters.closing[~self.inserts])
        begins = letters.one_of(letters.edge, letters.alone, letters.opening[~self.inserts])
        return in_a_row(
            letters.both(in_a_row(letters.anything, ends), before),
            letters.both(in_a_row(begins, letters.anything), after),
        )

    def _missed_matches(
        self, replacement: Replacement, number: int, match: Match, before: pynini.Fst, after: pynini.Fst
    ) -> Iterator[pynini.Fst]:
        """A match in context that should have been replaced instead of what was."""
        letters, strings = self.letters, self.operands.table(match.strings)
        if not replacement.optional:
            yield in_a_row(before, letters.left_alone(strings), after)
        if replacement.length is Length.ANY:
            return
        reading = np.setdiff1d(letters.reading(match.side), letters.edge)
        spelt = letters.both(
            in_a_row(letters.anything, letters.one_of(reading)), letters.spelling(strings, match.side)
        )
        rivals = letters.opening[~self.inserts] if self.compete else letters.opening[[number]]
        opening = letters.one_of(rivals)
        passed = letters.anything if self.compete else letters.any_of(letters.alone)
        begins_earlier = in_a_row(letters.one_of(letters.alone), passed, opening, letters.anything)
        yield in_a_row(before, letters.both(begins_earlier, spelt), after)
        if replacement.length is Length.LONGEST:
            ends_later = in_a_row(opening, self.inside, letters.one_of(letters.closing), letters.anything)
            yield in_a_row(before, letters.both(ends_later, spelt), after)
        else:
            goes_on = in_a_row(
                self.inside, letters.one_of(np.intersect1d(reading, letters.paired)), letters.anything
            )
            yield in_a_row(
                before, letters.both(in_a_row(opening, self.inside), spelt), letters.both(goes_on, after)
            )
