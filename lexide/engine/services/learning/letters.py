"""The letters of the tables: which are vowels, what they sound like, and the symbols that learning adds to them.

While a grammar is learnt, every symbol is one character. An archiphoneme is a private one until it is spelt.
"""

import itertools
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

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
        self._whole = whole
        self.boundary = next((each for each in _BOUNDARY_SPELLINGS if each not in self._used), "{boundary}")
        self._spellings = {ord(BOUNDARY): self.boundary}

    def learnt(self, text: str) -> str:
        return unicodedata.normalize("NFC", text) if self.is_decomposed else text

    def spelt(self, text: str) -> str:
        text = text.translate(self._spellings)
        return unicodedata.normalize("NFD", text) if self.is_decomposed else text

    def new_symbol(self, *names: str) -> str:
        """An archiphoneme with the first of these names that is free."""
        numbered = (f"{names[0]}{number}" for number in itertools.count(2))
        spellings = (f"{{{name}}}" for name in itertools.chain(names, numbered))
        spelling = next(each for each in spellings if each not in self._spellings.values() and each not in self._whole)
        codes = itertools.count(ord(BOUNDARY))
        code = next(each for each in codes if each not in self._spellings and chr(each) not in self._used)
        self._spellings[code] = spelling
        return chr(code)

    def name_of(self, text: str) -> str:
        """The letters and digits of the text as it is spelt."""
        return "".join(filter(str.isalnum, text.translate(self._spellings)))


def is_voiceless(letter: str) -> bool:
    return letter.lower() in _VOICELESS


def change_name(old: str, new: str, left: str, vowels: Collection[str]) -> str:
    """What a linguist would call a change of letters that comes after `left`."""
    if not (old and new):
        if old + new == left:
            return "Shortening" if old else "Doubling"
        return "Elision" if old else "Insertion"
    if old[0] in vowels or is_mark(old[0]):
        return "Mutation"
    if is_voiceless(old[0]) != is_voiceless(new[0]):
        return "Voicing" if is_voiceless(old[0]) else "Devoicing"
    return "Change"


def is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"
