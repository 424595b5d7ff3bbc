"""The vowel letters of the common scripts."""

import unicodedata
from functools import cache

_ALPHABETS = ("aeiouıæøœəǝɛɔɩɪʊʋɨʉɯʌɑɐɒɘɜɤɵʏ", "аеиоуыэюяіәөүұє", "αεηιουω", "աեէըիոօւ", "აეიოუ")
_ABJADS = ("אהוי", "اويىی")  # the letters that can stand for vowels
_VOWELS = frozenset("".join(_ALPHABETS + _ABJADS))
_GLIDES = ("й", "ў")  # their base letters are vowels


def base_letter(letter: str) -> str:
    """The letter in lower case, without its accents."""
    return unicodedata.normalize("NFD", letter.lower())[:1]


@cache
def is_vowel(letter: str) -> bool:
    """Whether it is a vowel letter, with any accents, or a vowel sign. `y` and `w` are not: languages differ there."""
    if not letter or unicodedata.normalize("NFC", letter.lower()) in _GLIDES:
        return False
    return base_letter(letter) in _VOWELS or "VOWEL" in unicodedata.name(letter[0], "")
