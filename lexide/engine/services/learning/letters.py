"""The letters of the tables: which are vowels, what they sound like, and the symbols that learning adds to them.

While a grammar is learnt, every symbol is one character. An archiphoneme is a private one until it is spelt.
"""

import copy
import itertools
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lexide.engine.base.naming import candidate_names
from lexide.engine.services.learning.vowels import vowels_in

BOUNDARY = "\U000f0000"
_BOUNDARY_SPELLINGS = "^>=+~¦"
_FRONT, _BACK = "eiyæœøɛɪʏәеиіэөүєїεηιეიեէի", "aouıɑɔʊɯɨʉəɐаоуыұъяюёαουωაოუաոօը"
_ROUNDED, _HIGH = "ouyœøɔʊʉʏоуөүұюёουωოუոօ", "iuyıɪʏʊɯɨʉиіуыүұюїιυიუի"
_VOICELESS = "ptkqfshçşšśčćţțθпткқфсхшщцчπτκφχσ"
_FRONTING_MARKS = "\u0308\u030b"


class VowelQuality(NamedTuple):
    is_back: bool
    is_rounded: bool
    is_high: bool


def quality_of(letter: str) -> VowelQuality | None:
    """What the letter usually stands for, if it is a vowel in most languages that use it."""
    base, *marks = list(unicodedata.normalize("NFD", letter.lower()))
    if base not in _FRONT + _BACK or letter.lower() in "йў":
        return None
    is_fronted = any(mark in _FRONTING_MARKS for mark in marks) and letter.lower() != "ё"
    return VowelQuality((base in _BACK and not is_fronted) or letter.lower() == "ё", base in _ROUNDED, base in _HIGH)


class Alphabet:
    """`vowels` and `consonants` are letters of the tables. Text that came decomposed is learnt composed."""

    def __init__(self, texts: Collection[str]) -> None:
        whole = "\n".join(texts)
        composed = unicodedata.normalize("NFC", whole)
        self.is_decomposed = composed != whole == unicodedata.normalize("NFD", whole) and not any(
            map(is_mark, set(composed))
        )
        self._used = set(composed if self.is_decomposed else whole)
        self.vowels = frozenset(vowels_in(dict.fromkeys(map(self.learnt, texts))))
        self.consonants = frozenset(filter(str.isalpha, self._used)) - self.vowels
        self.has_spaces, self._whole = " " in self._used, whole
        self.boundary = next((each for each in _BOUNDARY_SPELLINGS if each not in self._used), "{boundary}")
        self._spellings = {ord(BOUNDARY): self.boundary}
        self._names: dict[str, Sequence[str]] = {}
        self.is_mirrored = False

    def mirrored(self) -> "Alphabet":
        """The same alphabet for words that are spelt backwards, so that their prefixes can be learnt as suffixes."""
        other = copy.copy(self)
        other.is_mirrored = not self.is_mirrored
        return other

    def learnt(self, text: str) -> str:
        return unicodedata.normalize("NFC", text) if self.is_decomposed else text

    def forwards(self, text: str) -> str:
        return text[::-1] if self.is_mirrored else text

    def spelt(self, text: str) -> str:
        text = self.forwards(text).translate(self._spellings)
        return unicodedata.normalize("NFD", text) if self.is_decomposed else text

    def new_symbol(self, *names: str) -> str:
        """An archiphoneme, which is spelt with the first of these names that is free."""
        codes = itertools.count(ord(BOUNDARY) + 1 + len(self._names))
        symbol = next(each for each in map(chr, codes) if each not in self._used and each not in self._names)
        self._names[symbol] = names
        self._spell(symbol)
        return symbol

    def keep_only(self, used: Collection[str]) -> None:
        """Gives the names of the symbols that were only tried to those that are used."""
        for symbol in self._names:
            self._spellings.pop(ord(symbol), None)
        for symbol in filter(used.__contains__, self._names):
            self._spell(symbol)

    def symbols_in(self, text: str) -> str:
        """The archiphonemes that are spelt in the text."""
        return "".join(each for each in self._names if ord(each) in self._spellings and self.spelt(each) in text)

    def _spell(self, symbol: str) -> None:
        names, taken = self._names[symbol], set(self._spellings.values())
        spellings = (f"{{{name}}}" for name in candidate_names(*names))
        self._spellings[ord(symbol)] = next(each for each in spellings if each not in taken and each not in self._whole)

    def name_of(self, text: str) -> str:
        """The letters and digits of the text as it is spelt."""
        return "".join(each for each in self.spelt(text) if each.isalnum() or is_mark(each))


def is_voiceless(letter: str) -> bool:
    return letter.lower() in _VOICELESS


def is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"
