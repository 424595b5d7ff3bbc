"""The feasible pairs of a twolc grammar, and the masks of those that each expression names."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from lexide.engine.formats.xerox.twolc.syntax import ANY, EDGE, HASH, ZERO, spell, unescape
from lexide.engine.formats.xerox.twolc.variables import SetMembers
from lexide.engine.frontend.two_level.masks import indices_in, union_of_masks
from lexide.engine.model.rules import Pair
from lexide.engine.model.symbols import EPSILON, IDENTITY, is_flag

BOUNDARY_INDEX = 0
BOUNDARY_MASK = 1 << BOUNDARY_INDEX
UNKNOWN_PAIR_MASK = 1 << 1
"""The pair of any symbol that the grammar never mentions."""
_BUILT_IN_PAIRS = (Pair(EDGE, EDGE), Pair(IDENTITY, IDENTITY))


def symbol_of(spelling: str) -> str:
    return EPSILON if spelling == ZERO else unescape(spelling)


class TwolcAlphabet:
    """Bit `n` of a mask stands for `pairs[n]`. `marker`, the bit after those, is the `_` of a context."""

    def __init__(self, pairs: Iterable[Pair], diacritics: Iterable[str], sets: SetMembers) -> None:
        """A diacritic is deleted, unless it is a flag, which has yet to be obeyed."""
        symbols = (symbol for symbol in dict.fromkeys(diacritics) if symbol not in ("", EDGE))
        diacritic_pairs = [Pair(symbol, symbol if is_flag(symbol) else EPSILON) for symbol in symbols]
        special_symbols = {EDGE, IDENTITY, *(pair.upper for pair in diacritic_pairs)}
        plain = [pair for pair in pairs if any(pair) and pair.upper not in special_symbols and pair.lower != EDGE]
        self.pairs = tuple(dict.fromkeys([*_BUILT_IN_PAIRS, *plain, *diacritic_pairs]))
        self.sets = sets
        self.marker = 1 << len(self.pairs)
        self.all_pairs = self.marker - 1
        self.bit_of = {pair: 1 << index for index, pair in enumerate(self.pairs)}
        self._diacritic_bits = {pair.upper: self.bit_of[pair] for pair in diacritic_pairs}
        self.diacritics = union_of_masks(self._diacritic_bits.values())
        self.with_upper: defaultdict[str, int] = defaultdict(int)
        self.with_lower: defaultdict[str, int] = defaultdict(int)
        for pair, bit in self.bit_of.items():
            if not bit & self.diacritics:
                self.with_upper[pair.upper] |= bit
                self.with_lower[pair.lower] |= bit

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(symbol for pair in self.pairs[len(_BUILT_IN_PAIRS) :] for symbol in pair if symbol))

    @cached_property
    def kinds_to_show(self) -> list[int]:
        """Four masks: the small letters that stay as they are, those that change, and likewise the other pairs."""
        masks = [0] * 4
        for (upper, lower), bit in self.bit_of.items():
            masks[2 * (not upper[:1].islower()) + (upper != lower)] |= bit
        return masks

    def matching_pairs(self, upper: str, lower: str) -> int:
        """The pairs that `upper:lower` matches. A diacritic matches only by its own name, or in a bare set."""
        diacritics = 0
        if upper not in self.sets:
            diacritics = self._diacritic_bits.get(symbol_of(upper), 0)
        elif lower in self.sets and self.diacritics:
            both = set(self._members(upper)) & set(self._members(lower))
            diacritics = union_of_masks(self._diacritic_bits.get(symbol, 0) for symbol in both)
        return diacritics | (self._side(upper, self.with_upper) & self._side(lower, self.with_lower))

    def _members(self, spelling: str) -> list[str]:
        """The symbols that a name stands for. As in HFST, an unescaped `#` in a set stands for none."""
        if spelling in self.sets:
            return [symbol_of(member) for member in self.sets[spelling] if member != HASH]
        return [symbol_of(spelling)]

    def _side(self, spelling: str, masks: dict[str, int]) -> int:
        if spelling == ANY:
            return self.all_pairs & ~self.diacritics
        return union_of_masks(masks.get(symbol, 0) for symbol in self._members(spelling))

    def pairs_with_same_upper(self, mask: int) -> int:
        """Every pair that has the lexical symbol of one of these."""
        return mask | union_of_masks(self.with_upper.get(self.pairs[index].upper, 0) for index in indices_in(mask))

    def is_insertion(self, mask: int) -> bool:
        return bool(mask & self.with_upper.get(EPSILON, 0))

    def format_pair(self, index: int) -> str:
        """A pair as it is written in a rule."""
        upper, lower = self.pairs[index]
        if index < len(_BUILT_IN_PAIRS):
            return EDGE if index == BOUNDARY_INDEX else ANY
        return spell(upper) if upper == lower else f"{spell(upper)}:{spell(lower)}"
