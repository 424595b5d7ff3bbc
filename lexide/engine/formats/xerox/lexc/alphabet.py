"""Splits the sides of a lexc entry into symbols."""

import difflib
import re

from lexide.engine.formats.xerox.lexc.tokens import unescape
from lexide.engine.model.symbols import EPSILON, is_flag
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer

SymbolTuple = tuple[str, ...]

EPSILON_SPELLINGS = ("@0@", "@_EPSILON_SYMBOL_@")
_MAX_ALIGNED_FLAGS = 100  # matched up between the sides of one entry, which takes cubic time
_CHARACTER = re.compile("%?.")


class LexcAlphabet:
    """The multi-character symbols declared so far."""

    def __init__(self, declared: SymbolTuple) -> None:
        self.declared = declared
        self.known = frozenset(self.declared)
        self.initials = frozenset(symbol[0] for symbol in declared if len(symbol) > 1)
        self.flags = frozenset(filter(is_flag, self.declared))
        self.cut = SymbolTokenizer([*self.declared, *EPSILON_SPELLINGS]).cut

    def __reduce__(self) -> tuple[object, ...]:
        return LexcAlphabet, (self.declared,)

    def symbols_of(self, side: str) -> SymbolTuple:
        """The symbols of one side. A zero keeps its place as EPSILON, except at the end."""
        symbols: SymbolTuple = self.cut(unescape(side) if "%" in side else side)
        if "0" not in side and "@_" not in side:
            return symbols
        zeros = unescaped_zero_positions(side, symbols)
        read = [EPSILON if at in zeros or s in EPSILON_SPELLINGS else s for at, s in enumerate(symbols)]
        while read and read[-1] == EPSILON:
            read.pop()
        return tuple(read)

    def align_flags(self, upper: SymbolTuple, lower: SymbolTuple) -> tuple[SymbolTuple, SymbolTuple]:
        """Pads the sides so that a flag written on both is one pair, to be obeyed once and in order."""
        above = [at for at, symbol in enumerate(upper) if symbol in self.flags]
        below = [at for at, symbol in enumerate(lower) if symbol in self.flags]
        shift = 0  # how much more the upper side has been padded than the lower
        padded_upper, padded_lower = list(upper), list(lower)
        for first, second in _matching_positions([upper[at] for at in above], [lower[at] for at in below]):
            gap = above[first] + shift - below[second]
            if gap > 0:
                at = below[second] - len(lower)
                padded_lower[at:at] = [EPSILON] * gap
            else:
                at = above[first] - len(upper)
                padded_upper[at:at] = [EPSILON] * -gap
            shift -= gap
        return tuple(padded_upper), tuple(padded_lower)


def unescaped_zero_positions(side: str, symbols: SymbolTuple) -> set[int]:
    """Finds which of a side's symbols are a `0` with no `%` before it."""
    if "%0" not in side:
        return {at for at, symbol in enumerate(symbols) if symbol == "0"}
    characters = _CHARACTER.findall(side)
    zeros, offset = set(), 0
    for at, symbol in enumerate(symbols):
        if symbol == "0" and characters[offset] == "0":
            zeros.add(at)
        offset += len(symbol)
    return zeros


def _matching_positions(first: list[str], second: list[str]) -> list[tuple[int, int]]:
    """Pairs the positions of the items that two lists share, in order."""
    if first == second:
        return [(at, at) for at in range(len(first))]
    matcher = difflib.SequenceMatcher(None, first[:_MAX_ALIGNED_FLAGS], second[:_MAX_ALIGNED_FLAGS], autojunk=False)
    return [(a + step, b + step) for a, b, size in matcher.get_matching_blocks() for step in range(size)]
