"""Replace rules and restriction, compiled by way of the languages in `aligned_strings`.

Compilation begins with every well-formed aligned string, and takes away those that break a condition.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from lexide.engine.fst import algebra
from lexide.engine.fst.aligned_strings import AlignmentAlphabet, RelationSide
from lexide.engine.fst.alphabets import harmonized_table, merged_alphabet, remove_symbols, shared_state_limit
from lexide.engine.fst.arc_tables import ArcTable, select_arcs
from lexide.engine.fst.bare_fst import Fst
from lexide.engine.fst.conversion import fst_to_table, table_to_fst
from lexide.engine.fst.fst_network import BOUNDARY, FstNetwork, LabelArray
from lexide.engine.fst.operations import closure, concatenate, union
from lexide.engine.fst.symbol_classes import class_representatives, expand_to_members, restrict_to_representatives
from lexide.engine.model.symbols import UNKNOWN_LABEL


class MatchLength(Enum):
    """Which of the matches that begin at one place is replaced."""

    ANY = auto()
    LONGEST = auto()
    SHORTEST = auto()


@dataclass(frozen=True)
class MatchLanguage:
    """The strings that a replacement looks for, without the empty one, and the side that they are on."""

    side: RelationSide
    strings: FstNetwork


@dataclass(frozen=True)
class Replacement:
    """One arrow of a rule. `centre` maps a match to its replacement.

    An insertion is done at most once between two symbols.
    """

    centre: FstNetwork
    matches: tuple[MatchLanguage, ...] = ()
    optional: bool = False
    length: MatchLength = MatchLength.ANY
    is_insertion: bool = False


@dataclass(frozen=True)
class ReplaceRule:
    """Replacements that share their contexts. With no context they apply everywhere."""

    replacements: tuple[Replacement, ...]
    contexts: tuple[tuple[FstNetwork, FstNetwork], ...] = ()
    left_side: RelationSide = RelationSide.UPPER
    right_side: RelationSide = RelationSide.UPPER


def replace_from_left(rules: Sequence[ReplaceRule], *, compete: bool) -> FstNetwork:
    """The rules in parallel. With `compete`, a directed match gives way to another rule's better one."""
    operands = _Operands([network for rule in rules for network in _operands_of(rule)])
    replacements = [replacement for rule in rules for replacement in rule.replacements]
    letters = operands.letters([replacement.centre for replacement in replacements])
    conditions = _Conditions(operands, letters, replacements, compete)
    allowed = conditions.well_formed()
    first = 0
    for rule in rules:
        for violation in conditions.violations(rule, first):
            allowed = letters.subtract(allowed, violation)
        first += len(rule.replacements)
    return operands.result(letters.to_transducer(allowed))


def replace_from_right(rules: Sequence[ReplaceRule], *, compete: bool) -> FstNetwork:
    """The rules in parallel, with directed matches chosen from the right, by reversing the rules and the result."""
    mirrored = [_mirror_image(rule) for rule in rules]
    return algebra.reverse(replace_from_left(mirrored, compete=compete))


def restrict(centre: FstNetwork, contexts: Sequence[tuple[FstNetwork, FstNetwork]]) -> FstNetwork:
    """The strings in which every occurrence of `centre` is in one of the contexts (Yli-Jyrä 2003)."""
    centre = algebra.unweighted(centre)
    operands = _Operands([centre, *(side for context in contexts for side in context)])
    letters = operands.letters([centre.with_fst(Fst())])
    boundary, mark = letters.one_of(letters.boundary), letters.one_of(letters.marker)
    inside = letters.star_of(letters.identity_letters)
    occurrence = concatenate(mark, letters.unreplaced(operands.table(centre)), mark)
    licensed = [
        concatenate(before, mark, inside, mark, after)
        for before, after in _context_languages(operands, letters, ReplaceRule((), tuple(contexts)))
    ]
    unlicensed = letters.subtract(concatenate(boundary, inside, occurrence, inside, boundary), union(*licensed))
    allowed = letters.subtract(concatenate(boundary, inside, boundary), letters.erase_marker(unlicensed))
    return operands.result(letters.to_transducer(allowed))


def _operands_of(rule: ReplaceRule) -> Iterator[FstNetwork]:
    for replacement in rule.replacements:
        yield replacement.centre
        yield from (match.strings for match in replacement.matches)
    for context in rule.contexts:
        yield from context


def _mirror_image(rule: ReplaceRule) -> ReplaceRule:
    replacements = tuple(
        replace(
            replacement,
            centre=algebra.reverse(replacement.centre),
            matches=tuple(MatchLanguage(match.side, algebra.reverse(match.strings)) for match in replacement.matches),
        )
        for replacement in rule.replacements
    )
    contexts = tuple((algebra.reverse(right), algebra.reverse(left)) for left, right in rule.contexts)
    return ReplaceRule(replacements, contexts, rule.right_side, rule.left_side)


class _Operands:
    """The networks of some rules over one alphabet, in which one symbol stands for each class of like symbols."""

    def __init__(self, networks: Sequence[FstNetwork]) -> None:
        symbols = tuple(dict.fromkeys([*merged_alphabet(networks), BOUNDARY]))
        self._template = FstNetwork(Fst(), symbols, shared_state_limit(networks))
        self._boundary = symbols.index(BOUNDARY)
        self._tables = {network: harmonized_table(network, symbols) for network in networks}
        self._representative = class_representatives(list(self._tables.values()), len(symbols), self._boundary)

    def table(self, network: FstNetwork) -> ArcTable:
        return restrict_to_representatives(self._tables[network], self._representative)

    def letters(self, centres: Sequence[FstNetwork]) -> AlignmentAlphabet:
        labels = _sorted_labels(set(self._representative.tolist()) - {0, UNKNOWN_LABEL, self._boundary})
        tables = [self._within_word(centre) for centre in centres]
        return AlignmentAlphabet(labels, self._boundary, tables, self._template.max_states)

    def _within_word(self, network: FstNetwork) -> ArcTable:
        if network not in self._tables:
            return network.arc_table()
        table = self.table(network)
        return select_arcs(table, (table.upper != self._boundary) & (table.lower != self._boundary))

    def result(self, fst: Fst) -> FstNetwork:
        """The network of a compiled rule, with each class spelt out again and without the boundary."""
        table = expand_to_members(fst_to_table(self._template.with_optimized_fst(fst).fst), self._representative)
        return remove_symbols(self._template.with_fst(table_to_fst(table).connect()), {BOUNDARY})


def _context_languages(operands: _Operands, letters: AlignmentAlphabet, rule: ReplaceRule) -> list[tuple[Fst, Fst]]:
    """For each context, all that may come before a place in it, and all that may come after."""
    if not rule.contexts:
        return [(letters.sigma_star, letters.sigma_star)]
    languages = []
    for left, right in rule.contexts:
        before = concatenate(letters.sigma_star, letters.with_side_in(operands.table(left), rule.left_side))
        after = concatenate(letters.with_side_in(operands.table(right), rule.right_side), letters.sigma_star)
        languages.append((letters.minimal(before), letters.minimal(after)))
    return languages


class _Conditions:
    """The languages of aligned strings that parallel rules allow and forbid."""

    def __init__(
        self, operands: _Operands, letters: AlignmentAlphabet, replacements: Sequence[Replacement], compete: bool
    ) -> None:
        self.operands = operands
        self.letters = letters
        self.compete = compete
        self.inserts = np.array([replacement.is_insertion for replacement in replacements])
        self.inside = letters.star_of(letters.pair_letters)

    def well_formed(self) -> Fst:
        """The aligned strings of all words, with replacements in any places."""
        letters = self.letters
        bracketed = [
            concatenate(letters.one_of(opening), centre, letters.one_of(closing))
            for opening, centre, closing in zip(letters.opening, letters.centres, letters.closing, strict=True)
        ]
        insertions = [part for part, inserts in zip(bracketed, self.inserts, strict=True) if inserts]
        others = [part for part, inserts in zip(bracketed, self.inserts, strict=True) if not inserts]
        gap = union(letters.star_of([0]), *insertions)
        step = concatenate(union(letters.one_of(letters.identity_letters), *others), gap)
        boundary = letters.one_of(letters.boundary)
        return letters.minimal(concatenate(boundary, gap, closure(step), boundary))

    def violations(self, rule: ReplaceRule, first: int) -> Iterator[Fst]:
        """The aligned strings that break the rule, one language for each way. Its replacements count from `first`."""
        contexts = _context_languages(self.operands, self.letters, rule)
        numbers = np.arange(first, first + len(rule.replacements))
        if rule.contexts:
            yield self._out_of_context(numbers, contexts)
        for number, replacement in zip(numbers, rule.replacements, strict=True):
            for before, after in contexts:
                if replacement.is_insertion and not replacement.optional:
                    yield self._missed_gap(before, after)
                for match in replacement.matches:
                    yield from self._missed_matches(replacement, int(number), match, before, after, rule.right_side)

    def _out_of_context(self, numbers: np.ndarray, contexts: Sequence[tuple[Fst, Fst]]) -> Fst:
        """The strings in which one of these replacements is in none of its contexts."""
        letters = self.letters
        opening, closing = letters.one_of(letters.opening[numbers]), letters.one_of(letters.closing[numbers])
        marked = concatenate(letters.one_of(letters.marker), opening, self.inside, closing)
        unlicensed = concatenate(letters.sigma_star, marked, letters.sigma_star)
        for before, after in contexts:
            unlicensed = letters.subtract(unlicensed, concatenate(before, marked, after))
        return letters.erase_marker(unlicensed)

    def _missed_gap(self, before: Fst, after: Fst) -> Fst:
        """The strings with a place in context, outside every replacement, where nothing is inserted."""
        letters = self.letters
        ends = letters.one_of(letters.boundary, letters.identity_letters, letters.closing[~self.inserts])
        begins = letters.one_of(letters.boundary, letters.identity_letters, letters.opening[~self.inserts])
        return concatenate(
            letters.intersect(concatenate(letters.sigma_star, ends), before),
            letters.intersect(concatenate(begins, letters.sigma_star), after),
        )

    def _missed_matches(
        self,
        replacement: Replacement,
        number: int,
        match: MatchLanguage,
        before: Fst,
        after: Fst,
        right_side: RelationSide,
    ) -> Iterator[Fst]:
        """The strings with a match in context that should have been replaced instead of what was."""
        letters, strings = self.letters, self.operands.table(match.strings)
        if not replacement.optional:
            yield concatenate(before, letters.unreplaced(strings), after)
        if replacement.length is MatchLength.ANY:
            return
        reading = _sorted_labels(set(letters.letters_on_side(match.side).tolist()) - set(letters.boundary.tolist()))
        matched = letters.intersect(
            concatenate(letters.sigma_star, letters.one_of(reading)), letters.with_side_in(strings, match.side)
        )
        competitors = letters.opening[~self.inserts] if self.compete else letters.opening[[number]]
        opening = letters.one_of(competitors)
        passed = letters.sigma_star if self.compete else letters.star_of(letters.identity_letters)
        begins_earlier = concatenate(letters.one_of(letters.identity_letters), passed, opening, letters.sigma_star)
        yield concatenate(before, letters.intersect(begins_earlier, matched), after)
        another_symbol = letters.one_of(
            _sorted_labels(set(reading.tolist()).intersection(letters.pair_letters.tolist()))
        )
        goes_on = concatenate(self.inside, another_symbol, letters.sigma_star)
        if replacement.length is MatchLength.LONGEST:
            if right_side is not match.side:  # inside another replacement, the other side has no place for a context
                after = letters.subtract(after, goes_on)
            ends_later = concatenate(opening, self.inside, letters.one_of(letters.closing), letters.sigma_star)
            yield concatenate(before, letters.intersect(ends_later, matched), after)
        else:
            ends_earlier = letters.intersect(concatenate(opening, self.inside), matched)
            yield concatenate(before, ends_earlier, letters.intersect(goes_on, after))


def _sorted_labels(labels: set[int]) -> LabelArray:
    """numpy's own operations on sets import its masked arrays, which takes as long as compiling ten rules."""
    return np.array(sorted(labels), np.int32)
