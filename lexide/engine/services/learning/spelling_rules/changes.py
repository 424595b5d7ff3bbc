"""The kinds of change that spelling rules usually make. No others are proposed, as chance would suggest many."""

import unicodedata
from collections.abc import Collection
from enum import StrEnum

from lexide.engine.base.vowels import base_letter
from lexide.engine.services.learning.letters import BOUNDARY, is_mark, is_voiceless

GLIDES = frozenset("jywй")
_VOICING_PAIRS = ("pb", "td", "kg", "kğ", "çc", "sz", "fv", "šž", "şj", "пб", "тд", "кг", "қғ", "сз", "фв", "шж")
_PALATALS = "cčćšśžźřňńťďțșчшжцщ"
_KINDRED = ("pbfvmwпбфвм", "tdszcðþθrтдсзцчшжщ", "kgqxhcjszyкгхқғцзсчжш", "lłrnwлрн", "mnŋмн")
_NASALS = "mnŋñɲмн"
_STOPS = "ptkbdgпткбдг"
_ACCENTS = dict.fromkeys(range(0x300, 0x304))  # grave, acute, circumflex and tilde
_LONGEST_CHANGE = 2


class ChangeKind(StrEnum):
    GRADATION = "Gradation"
    DEGEMINATION = "Degemination"
    GEMINATION = "Gemination"
    SHORTENING = "Shortening"
    LENGTHENING = "Lengthening"
    ELISION = "Elision"  # of a vowel at the edge of a morph
    CONSONANT_LOSS = "Consonant loss"
    GLIDE_LOSS = "Glide loss"
    SYNCOPE = "Syncope"
    EPENTHESIS = "Epenthesis"
    MUTATION = "Vowel mutation"  # within the stem
    VOWEL_CHANGE = "Vowel change"
    ACCENT_CHANGE = "Accent change"
    GLIDING = "Gliding"
    VOICING = "Voicing"
    DEVOICING = "Devoicing"
    PALATALISATION = "Palatalisation"
    CONSONANT_CHANGE = "Consonant change"


def kind_of(old: str, new: str, left: str, rest: str, vowels: Collection[str]) -> ChangeKind | None:
    """For a change that comes after the letter `left`, and before the `rest` of a stem."""
    both = old + new
    if max(len(old), len(new)) > _LONGEST_CHANGE or max(both) > BOUNDARY or not all(map(_is_letter, both)):
        return None
    are_vowels = {each in vowels or is_mark(each) for each in both}
    if len(are_vowels) > 1:
        return ChangeKind.GLIDING if old in vowels and new in GLIDES else None
    if not (old and new) and len(both) > 1:
        return None
    return (
        _of_vowel(old, new, left, rest)
        if True in are_vowels
        else _of_consonant(old, new, left, left in vowels, rest[:1] in vowels)
    )


def is_mutation(old: str, new: str, consonants: Collection[str]) -> bool:
    """Whether a first letter may well become this: itself with consonants, a nasal, or a consonant akin to it."""
    if not all(each in consonants for each in new.replace(old, "", 1)):
        return False
    return old in new or (old in consonants and (new[0] in _NASALS or _are_akin(old, new)))


def _of_vowel(old: str, new: str, left: str, rest: str) -> ChangeKind | None:
    if len({unicodedata.normalize("NFD", each).translate(_ACCENTS) for each in (old, new)}) == 1:
        return ChangeKind.ACCENT_CHANGE
    if old + new == left:
        return ChangeKind.SHORTENING if old else ChangeKind.LENGTHENING
    if old and new:
        return ChangeKind.MUTATION if rest else ChangeKind.VOWEL_CHANGE
    if rest:
        return ChangeKind.SYNCOPE if old else ChangeKind.EPENTHESIS
    return ChangeKind.ELISION if old else None


def _of_consonant(old: str, new: str, left: str, is_after_vowel: bool, is_before_vowel: bool) -> ChangeKind | None:
    is_palatal = old and new and new[-1] in _PALATALS and old[-1] not in _PALATALS
    is_weakening = old in [*_STOPS] and len(new) < 2 and (new == left or not is_voiceless(new or " "))
    if is_before_vowel and is_weakening and not is_palatal:
        return ChangeKind.GRADATION
    if old + new == left:
        return ChangeKind.DEGEMINATION if old else ChangeKind.GEMINATION
    if not (old and new):
        is_lost = old and (is_before_vowel or not is_after_vowel)
        return (ChangeKind.GLIDE_LOSS if old in GLIDES else ChangeKind.CONSONANT_LOSS) if is_lost else None
    if old + new in _VOICING_PAIRS or new + old in _VOICING_PAIRS:
        return ChangeKind.VOICING if old + new in _VOICING_PAIRS else ChangeKind.DEVOICING
    return ChangeKind.PALATALISATION if is_palatal else ChangeKind.CONSONANT_CHANGE if _are_akin(old, new) else None


def _are_akin(one: str, other: str) -> bool:
    """Whether languages often turn the one consonant into the other. Those of an unknown script may be."""
    groups = [{each for each in _KINDRED if base_letter(letters[0]) in each} for letters in (one, other)]
    return not all(groups) or not groups[0].isdisjoint(groups[1])


def _is_letter(character: str) -> bool:
    return character.isalpha() or is_mark(character)
