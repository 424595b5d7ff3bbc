"""Changes a network so that another tool, which cuts its input into symbols otherwise, finds what Lexide finds.

Each tool takes the longest symbol that it knows. HFST knows those on the input side of some arc. foma knows the whole
alphabet, and also joins a combining mark to the symbol before it. The functions here take the upper side for the input.
"""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from lexide.engine.base.diagnostics import quote
from lexide.engine.fst.arc_tables import network_to_table, non_final_weights, table_to_network, with_more_arcs
from lexide.engine.fst.io.common import has_wildcard_arcs, labels_in
from lexide.engine.fst.io.joined_symbols import Symbols, join_sequences
from lexide.engine.model.losses import FoundLoss, Loss
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import IDENTITY, RESERVED, UNKNOWN, is_flag
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer

_FOMA_MARKS = ((0x300, 0x36F), (0x1AB0, 0x1ABE), (0x1DC0, 0x1DFF), (0x20D0, 0x20F0), (0xFE20, 0xFE2D))
_MAX_MARKS = 4  # on one letter; a network that allows more has them in a loop


class _Sequences:
    """The sequences of symbols that occur within the strings of the upper side, read forwards or backwards."""

    def __init__(self, network: Network, *, backwards: bool = False) -> None:
        table = network_to_table(network)
        source, target = (table.target, table.source) if backwards else (table.source, table.target)
        is_silent = np.array([not symbol or is_flag(symbol) for symbol in network.symbols])[table.upper]
        self._silent = source[is_silent], target[is_silent]
        self._source, self._label, self._target = source[~is_silent], table.upper[~is_silent], target[~is_silent]
        self._symbols = network.symbols
        self._states: dict[Symbols, NDArray[np.bool_]] = {(): np.ones(network.state_count, bool)}
        self._following: dict[Symbols, set[str]] = {}

    def following(self, sequence: Symbols) -> set[str]:
        """The symbols that can come next. There are none if the sequence does not occur."""
        if sequence and not self.occurs(sequence):
            return set()
        if sequence not in self._following:
            labels = labels_in(self._label[self.states_after(sequence)[self._source]])
            self._following[sequence] = {self._symbols[label] for label in labels}
        return self._following[sequence]

    def occurs(self, sequence: Symbols) -> bool:
        return sequence[-1] in self.following(sequence[:-1])

    def states_after(self, sequence: Symbols) -> NDArray[np.bool_]:
        if sequence not in self._states:
            before, rows = self.states_after(sequence[:-1]), self._label == self._symbols.index(sequence[-1])
            reached, (source, target) = np.zeros_like(before), self._silent
            new = self._target[rows][before[self._source[rows]]]
            while len(new):
                reached[new] = True
                new = target[reached[source] & ~reached[target]]
            self._states[sequence] = reached
        return self._states[sequence]


def _straddled(symbol: str, sequences: _Sequences, tokenizer: SymbolTokenizer) -> str | None:
    """A symbol in the middle of which a match for `symbol` can end."""
    for end in range(1, len(symbol)):
        for following in sorted(sequences.following(tokenizer.cut(symbol[:end]))):
            if following.startswith(symbol[end:]) and following != symbol[end:] and following not in RESERVED:
                return following
    return None


def with_known_symbols(network: Network, own: Collection[str]) -> Network:
    """Gives an arc to a dead end to each symbol that Lexide cuts input into (`own`), if the tool would miss it."""
    sequences = _Sequences(network)
    on_arcs = sequences.following(())
    tokenizer, is_open = SymbolTokenizer(on_arcs.difference(RESERVED)), not on_arcs.isdisjoint((IDENTITY, UNKNOWN))
    missed = [
        symbol
        for symbol in own
        if len(symbol) > 1
        and symbol not in on_arcs
        and (is_open or sequences.occurs(tokenizer.cut(symbol)) or _straddled(symbol, sequences, tokenizer))
    ]
    if not missed:
        return network
    symbols, table = tuple(dict.fromkeys([*network.symbols, *missed])), network_to_table(network)
    labels = list(map(symbols.index, missed))
    table = table._replace(final=np.concatenate((table.final, non_final_weights(1))))
    return table_to_network(with_more_arcs(table, (table.start, labels, 0, network.state_count, 0)), symbols)


def cut_as_by_foma(network: Network, own: Collection[str]) -> tuple[Network, list[FoundLoss]]:
    """Joins each sequence that foma takes for one symbol, and Lexide, which cuts input into `own`, for several."""
    losses: list[FoundLoss] = []
    tokenizer = SymbolTokenizer(own)
    network = _joined(network, dict(_hidden_sequences(network, tokenizer, losses)))
    return _joined(network, dict(_marked_letters(network, losses))), losses


def _hidden_sequences(
    network: Network, tokenizer: SymbolTokenizer, losses: list[FoundLoss]
) -> Iterator[tuple[Symbols, str]]:
    """Yields each sequence that spells a symbol of the other side, with that symbol."""
    sequences = _Sequences(network)
    for symbol in network.symbols[len(RESERVED) :]:
        if is_flag(symbol) or len(parts := tokenizer.cut(symbol)) == 1:
            continue
        if other := _straddled(symbol, sequences, tokenizer):
            message = (
                f"foma cuts input by the symbols of both sides, so it can take {quote(symbol)} where the grammar has "
                f"the beginning of {quote(other)}, and then finds nothing. Rename one of the two."
            )
            losses.append(FoundLoss(Loss.SYMBOL_BOUNDARIES, "hidden-letters", message))
        if sequences.occurs(parts):
            yield parts, symbol


def _marked_letters(network: Network, losses: list[FoundLoss]) -> Iterator[tuple[Symbols, str]]:
    """Yields each symbol with the combining marks that can follow it, and their spelling as one."""
    marks = [each for each in network.symbols[1:] if any(low <= ord(each[0]) <= high for low, high in _FOMA_MARKS)]
    if not marks:
        return
    backwards, tokenizer = _Sequences(network, backwards=True), SymbolTokenizer(network.symbols)
    waiting: list[Symbols] = [(mark,) for mark in marks if backwards.occurs((mark,))]
    while waiting:
        ending = waiting.pop()
        if len(ending) > _MAX_MARKS or has_wildcard_arcs(network):
            message = (
                f"The combining mark U+{ord(ending[0][0]):04X} is a symbol of its own. foma joins such a mark to the "
                "letter before it, and so misreads words with one. Declare the two as one symbol."
            )
            losses.append(FoundLoss(Loss.SYMBOL_BOUNDARIES, "combining-marks", message))
            return
        for before in sorted(backwards.following(ending)):
            if tokenizer.cut(spelling := "".join(parts := (before, *ending[::-1]))) == parts:
                yield parts, spelling
            waiting += [(*ending, before)] if before in marks else []


def _joined(network: Network, joins: Mapping[Symbols, str]) -> Network:
    if not joins:
        return network
    backwards, rows = _Sequences(network, backwards=True), np.zeros(network.arc_count, bool)
    for first, *rest in joins:
        begins = np.flatnonzero(network.upper == network.symbols.index(first))
        rows[begins[backwards.states_after(tuple(rest[::-1]))[network.target[begins]]]] = True
    return join_sequences(network, joins, rows)
