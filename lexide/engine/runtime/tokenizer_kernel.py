# mypy: ignore-errors
"""Cutting text into symbols by longest match."""

from collections.abc import Iterable

import cython
from cython.cimports.lexide.engine.runtime.structs import FOREIGN
from cython.cimports.lexide.engine.runtime.utf8 import TextSlice, append_str
from cython.cimports.libcpp.vector import vector

_LATIN_1_SIZE = cython.declare(cython.int, 256)


class SymbolTokenizer:
    """Takes the longest symbol at each place and never goes back, as PC-KIMMO, foma and HFST do."""

    def __init__(self, symbols: Iterable[str]) -> None:
        """A symbol's label is its index in `symbols`. An empty string stands for a label that no text is to match."""
        self.symbols = tuple(symbols)
        self.characters = {}
        labels: dict = {}
        for label, symbol in enumerate(self.symbols):
            labels.setdefault(symbol.encode("utf-8", "surrogatepass"), label)
        keys: list = sorted(filter(None, labels))
        leaf: ByteNode = ByteNode(label=-1, first_child=0, lowest=0, child_count=0)
        self.nodes.push_back(leaf)
        node: cython.int
        depth: cython.int
        begin: cython.int
        end: cython.int
        at: cython.int
        pending: list = [(0, 0, 0, len(keys))]  # a node, its depth, and the range of the keys that pass through it
        while pending:
            node, depth, begin, end = pending.pop()
            if begin < end and len(keys[begin]) == depth:
                self.nodes[node].label = labels[keys[begin]]
                begin += 1
            if begin == end:
                continue
            first_child: cython.int = self.nodes.size()
            lowest: cython.int = _byte(keys[begin], depth)
            count: cython.int = _byte(keys[end - 1], depth) - lowest + 1
            self.nodes.resize(first_child + count, leaf)
            self.nodes[node].first_child = first_child
            self.nodes[node].lowest, self.nodes[node].child_count = lowest, count
            for at in range(begin + 1, end + 1):
                if at == end or _byte(keys[at], depth) != _byte(keys[begin], depth):
                    pending.append((first_child + _byte(keys[begin], depth) - lowest, depth + 1, begin, at))
                    begin = at

    def __reduce__(self) -> tuple:
        return SymbolTokenizer, (self.symbols,)

    def cut(self, text: str) -> tuple[str, ...]:
        """Returns the symbols of `text`. A character that begins no symbol comes out alone."""
        self.cut_into(text, cython.address(self.scratch))
        label: cython.int
        symbols: list = []
        for label in self.scratch:
            if label < FOREIGN:
                symbols.append(self.symbols[label])
            else:
                character: str = chr(label - FOREIGN)
                if label - FOREIGN >= _LATIN_1_SIZE:
                    character = self.characters.setdefault(character, character)
                symbols.append(character)
        return tuple(symbols)

    def cut_into(self, text: str, labels: cython.pointer[vector[cython.int]]) -> cython.int:
        self.encoded.clear()
        append_str(cython.address(self.encoded), text)
        rest: TextSlice = TextSlice(begin=self.encoded.data(), end=self.encoded.data() + self.encoded.size())
        labels.clear()
        while rest.begin < rest.end:
            labels.push_back(take_symbol(self.nodes.data(), cython.address(rest)))
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _byte(key: bytes, at: cython.int) -> cython.uchar:
    return key[at]
