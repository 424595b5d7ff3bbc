"""Changes a network so that another tool, which cuts its input into symbols otherwise, finds what Lexide finds.

Each tool takes the longest symbol that it knows. HFST knows those on the input side of some arc. foma knows the whole
alphabet, and also joins a combining mark to the symbol before it. The `side` given here is that of the input.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping

from lexide.engine.base.diagnostics import quote
from lexide.engine.fst.writing.joined_symbols import Symbols, join_sequences
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.fst.writing.rewriting_kernel import reversed_graph, with_arcs_changed
from lexide.engine.fst.writing.sequences_kernel import StateSets
from lexide.engine.model.losses import FoundLoss, Loss
from lexide.engine.model.symbols import IDENTITY, RESERVED, UNKNOWN, is_flag
from lexide.engine.runtime.alphabet import UPPER
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer

_FOMA_MARKS = ((0x300, 0x36F), (0x1AB0, 0x1ABE), (0x1DC0, 0x1DFF), (0x20D0, 0x20F0), (0xFE20, 0xFE2D))
_MAX_MARKS = 4  # on one letter; a network that allows more has them in a loop


class _Sequences:
    """The sequences of symbols that occur within the strings of one side, read forwards or backwards."""

    def __init__(self, network: NamedGraph, side: int, *, backwards: bool = False) -> None:
        self._symbols, self._is_silent = network.symbols, [not each or is_flag(each) for each in network.symbols]
        self._sets = StateSets(reversed_graph(network.graph) if backwards else network.graph, side, self._is_silent)
        self._states: dict[Symbols, int] = {(): 0}
        self._following: dict[Symbols, set[str]] = {(): self._audible(network.labels_on[side])}

    def following(self, sequence: Symbols) -> set[str]:
        """The symbols that can come next. There are none if the sequence does not occur."""
        if sequence not in self._following:
            labels = self._sets.labels_from(self._states_after(sequence)) if self.occurs(sequence) else ()
            self._following[sequence] = self._audible(labels)
        return self._following[sequence]

    def occurs(self, sequence: Symbols) -> bool:
        return sequence[-1] in self.following(sequence[:-1])

    def first_arcs(self, sequence: Symbols) -> list[tuple[int, int]]:
        """If it reads backwards: the source and the target of each arc at which the sequence can begin."""
        arcs: list[tuple[int, int]] = self._sets.arcs_into(
            self._states_after(sequence[:0:-1]), self._symbols.index(sequence[0])
        )
        return arcs

    def _states_after(self, sequence: Symbols) -> int:
        if sequence not in self._states:
            before = self._states_after(sequence[:-1])
            self._states[sequence] = self._sets.after(before, self._symbols.index(sequence[-1]))
        return self._states[sequence]

    def _audible(self, labels: Iterable[int]) -> set[str]:
        return {self._symbols[label] for label in labels if not self._is_silent[label]}


def _straddled(symbol: str, sequences: _Sequences, tokenizer: SymbolTokenizer) -> str | None:
    """A symbol in the middle of which a match for `symbol` can end."""
    for end in range(1, len(symbol)):
        for following in sorted(sequences.following(tokenizer.cut(symbol[:end]))):
            if following.startswith(symbol[end:]) and following != symbol[end:] and following not in RESERVED:
                return following
    return None


def with_known_symbols(network: NamedGraph, side: int, own: Collection[str]) -> NamedGraph:
    """Gives an arc to a dead end to each symbol that Lexide cuts input into (`own`), if the tool would miss it."""
    sequences = _Sequences(network, side)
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
    symbols, graph = tuple(dict.fromkeys([*network.symbols, *missed])), network.graph
    pairs = ((label, 0) if side == UPPER else (0, label) for label in map(symbols.index, missed))
    arcs = [(graph.start, *pair, graph.state_count, 0) for pair in pairs]
    return NamedGraph(with_arcs_changed(graph, (), arcs, [math.inf]), symbols)


def cut_as_by_foma(network: NamedGraph, side: int, own: Collection[str]) -> tuple[NamedGraph, list[FoundLoss]]:
    """Joins each sequence that foma takes for one symbol, and Lexide, which cuts input into `own`, for several."""
    losses: list[FoundLoss] = []
    tokenizer = SymbolTokenizer(own)
    network = _joined(network, side, dict(_hidden_sequences(network, side, tokenizer, losses)))
    return _joined(network, side, dict(_marked_letters(network, side, losses))), losses


def _hidden_sequences(
    network: NamedGraph, side: int, tokenizer: SymbolTokenizer, losses: list[FoundLoss]
) -> Iterator[tuple[Symbols, str]]:
    """Yields each sequence that spells a symbol of the other side, with that symbol."""
    sequences = _Sequences(network, side)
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


def _marked_letters(network: NamedGraph, side: int, losses: list[FoundLoss]) -> Iterator[tuple[Symbols, str]]:
    """Yields each symbol with the combining marks that can follow it, and their spelling as one."""
    marks = [each for each in network.symbols[1:] if any(low <= ord(each[0]) <= high for low, high in _FOMA_MARKS)]
    if not marks:
        return
    backwards, tokenizer = _Sequences(network, side, backwards=True), SymbolTokenizer(network.symbols)
    waiting: list[Symbols] = [(mark,) for mark in marks if backwards.occurs((mark,))]
    while waiting:
        ending = waiting.pop()
        if len(ending) > _MAX_MARKS or network.has_wildcard_arcs:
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


def _joined(network: NamedGraph, side: int, joins: Mapping[Symbols, str]) -> NamedGraph:
    if not joins:
        return network
    backwards = _Sequences(network, side, backwards=True)
    beginnings = {(source, each[0], target) for each in joins for source, target in backwards.first_arcs(each)}
    return join_sequences(network, side, joins, beginnings)
