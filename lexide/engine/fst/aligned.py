"""Languages of aligned strings: the working material of replace and restriction rules.

An aligned string shows one way in which a rule might treat a word. Its letters are an edge at each end,
symbols that are left alone, and replacements: an opening bracket, pairs of symbols and a closing bracket.
Every condition of a rule is then a plain language of such strings (Kaplan and Kay 1994; Hulden 2009).
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
import pynini
from numpy.typing import ArrayLike

from lexide.engine.fst.convert import Table, from_table, to_table
from lexide.engine.fst.machine import IDENTITY_LABEL, UNKNOWN_LABEL, Labels
from lexide.engine.fst.optimize import optimize
from lexide.engine.fst.tables import assemble, matches, number_pairs, select, side_by_side


class Side(IntEnum):
    UPPER = 0
    LOWER = 1


class Letters:
    """The letters for one set of parallel rules, and acceptors over them. Letter 0 is epsilon."""

    def __init__(
        self, labels: Labels, boundary: int, centres: Sequence[Table], max_states: int | None
    ) -> None:
        """`labels` are the symbols that can be left alone. Each of `centres` gets brackets of its own."""
        self.max_states = max_states
        together, _ = side_by_side(centres)
        numbers, pair_upper, pair_lower = number_pairs(together)
        counts = [1, 1, len(labels), len(pair_upper), len(centres), len(centres)]
        every = np.arange(sum(counts), dtype=np.int32)
        _, self.edge, self.alone, self.paired, self.opening, self.closing = np.split(
            every, np.cumsum(counts)[:-1]
        )
        self.all = every[1:]
        self.mark = len(every)
        brackets = np.zeros(2 * len(centres), np.int32)
        self._sides = [
            np.concatenate([[0, boundary], labels, pairs, brackets]).astype(np.int32)
            for pairs in (pair_upper, pair_lower)
        ]
        self._read = [np.where(side == UNKNOWN_LABEL, IDENTITY_LABEL, side)[1:] for side in self._sides]
        pieces = np.split(self.paired[numbers], np.cumsum([len(centre.source) for centre in centres])[:-1])
        self.centres = [
            from_table(centre._replace(upper=piece, lower=piece))
            for centre, piece in zip(centres, pieces, strict=True)
        ]
        self.anything = self.any_of(self.all)

    def reading(self, side: Side) -> Labels:
        """The letters that have a symbol on a side."""
        return np.compress(self._read[side] != 0, self.all)

    def one_of(self, *letters: ArrayLike) -> pynini.Fst:
        labels = np.concatenate(letters, axis=None)
        return from_table(assemble(0, [np.inf, 0], (0, labels, labels, 1, 0)))

    def any_of(self, *letters: ArrayLike) -> pynini.Fst:
        """Any number of the letters."""
        labels = np.concatenate(letters, axis=None)
        return from_table(assemble(0, [0], (0, labels, labels, 0, 0)))

    def spelling(self, language: Table, side: Side) -> pynini.Fst:
        """The aligned strings that have a string of `language` on one side."""
        rows, found = matches(language.upper, self._read[side])
        arcs, letters = select(language, rows), self.all[found]
        states, silent = np.arange(len(language.final))[:, None], self.all[self._read[side] == 0]
        read = (arcs.source, letters, letters, arcs.target, 0)
        return from_table(assemble(language.start, language.final, read, (states, silent, silent, states, 0)))

    def left_alone(self, language: Table) -> pynini.Fst:
        """The strings of `language`, with nothing replaced in them."""
        rows, found = matches(language.upper, self._read[Side.UPPER][self.alone - 1])
        return from_table(select(language, rows)._replace(upper=self.alone[found], lower=self.alone[found]))

    def minimal(self, fst: pynini.Fst) -> pynini.Fst:
        return optimize(fst, self.max_states)

    def both(self, first: pynini.Fst, second: pynini.Fst) -> pynini.Fst:
        return pynini.compose(first, second.copy().arcsort())

    def minus(self, kept: pynini.Fst, removed: pynini.Fst) -> pynini.Fst:
        """`removed` is used up."""
        removed = self.minimal(removed)
        if removed.start() == pynini.NO_STATE_ID:
            return kept
        return self.minimal(pynini.difference(kept, removed.arcsort()))

    def unmarked(self, fst: pynini.Fst) -> pynini.Fst:
        erased = [(self.mark, 0)]
        return fst.relabel_pairs(ipairs=erased, opairs=erased)

    def pairs_of(self, fst: pynini.Fst) -> pynini.Fst:
        """The transducer that aligned strings stand for: edges and brackets go."""
        table = to_table(fst)
        letters = np.where(table.upper == self.edge[0], 0, table.upper)
        return from_table(table._replace(upper=self._sides[0][letters], lower=self._sides[1][letters]))


def in_a_row(first: pynini.Fst, *rest: pynini.Fst) -> pynini.Fst:
    row = first.copy()
    for fst in rest:
        if fst.start() == pynini.NO_STATE_ID:
            return pynini.Fst()
        row.concat(fst)
    return row


def either(alternatives: Sequence[pynini.Fst]) -> pynini.Fst:
    return pynini.Fst().union(*alternatives)
