"""Checks on characters that are not what they look like."""

import re
import unicodedata
from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, warning
from lexide.engine.xerox.lexc.checks.survey import Place, Survey, matches
from lexide.engine.xerox.lexc.chunks import Chunk
from lexide.engine.xerox.lexc.forms import bare_zeros
from lexide.engine.xerox.lexc.tokens import unescape

# The joiners U+200C and U+200D are left out: they are part of Persian and Indic spelling.
INVISIBLE = re.compile(
    "[\x01-\x08\x0e-\x1f\x7f-\xa0\xad\u2000-\u200b\u200e\u200f\u2028-\u202f\u205f\u2060\u3000\ufeff]"
)
_ZERO = re.compile("0(?<=[1-9]0)|0(?=[1-9])")
_DIGITS = frozenset("123456789")


def describe(text: str) -> str:
    return " + ".join(f"U+{ord(one):04X} {unicodedata.name(one, 'control character')}" for one in text)


def digit_zeros(survey: Survey) -> Iterator[Diagnostic]:
    for side, place in survey.first_places(_zeros_in_numbers).items():
        meant = re.sub("(%.)|0", lambda match: match[1] or "%0", side)
        message = f"In `{side}`, `0` stands for nothing at all. Write `{meant}` if it is the digit."
        yield warning("digit-zero", place.span_matching(re.escape(side)), message)


def _zeros_in_numbers(chunk: Chunk) -> Iterator[tuple[str, int]]:
    for sides in (chunk.uppers, chunk.lowers):
        numbers = dict.fromkeys(number for _, number in matches(_ZERO, sides))
        written = sides.split("\n") if numbers else []
        for number in numbers:
            side = written[number]
            symbols = chunk.alphabet.cut(unescape(side))
            if any(
                _DIGITS.intersection(symbols[max(at - 1, 0) : at + 2]) for at in bare_zeros(side, symbols)
            ):
                yield side, number


def invisible_characters(survey: Survey) -> Iterator[Diagnostic]:
    for (character, _), place in survey.first_places(_unescaped_invisibles).items():
        message = (
            f"This form holds {describe(character)}, which cannot be seen but must be typed to match. "
            "Delete it, or put `%` before it if it is meant."
        )
        yield warning("invisible-character", place.span(character), message)


def _unescaped_invisibles(chunk: Chunk) -> Iterator[tuple[tuple[str, str], int]]:
    """Only those in a word: a soft hyphen as an entry, or a no-break space among digits, is meant."""
    for sides in (chunk.uppers, chunk.lowers):
        for match, number in matches(INVISIBLE, sides):
            entry = chunk.entries[number]
            symbols = entry.upper if sides is chunk.uppers else entry.lower
            escaped = sides[match.start() - 1 : match.start()] == "%"
            in_word = match[0] in symbols and any(len(one) == 1 and one.isalpha() for one in symbols)
            if in_word and not escaped and match[0] not in chunk.alphabet.known:
                yield (match[0], "".join(symbols)), number


def decomposed_letters(survey: Survey) -> Iterator[Diagnostic]:
    """One warning for each letter that is written both ways, or one in all if none is."""
    unmixed = None
    mixed = False
    for letter, place in survey.first_places(_decomposed).items():
        whole = unicodedata.normalize("NFC", letter)
        written = f"`{letter}` is written here as {describe(letter)}"
        if other := _first_use(whole, survey):
            mixed = True
            message = f"{written}, and elsewhere as {describe(whole)}. The two do not match: keep to one."
            yield warning(
                "mixed-normalization", place.span(letter), message, Note(other, "The other spelling.")
            )
        elif not unmixed:
            message = f"{written}. Most keyboards type it as {describe(whole)}, which does not match this."
            unmixed = warning("decomposed-letter", place.span(letter), message)
    if unmixed and not mixed:
        yield unmixed


def _decomposed(chunk: Chunk) -> Iterator[tuple[str, int]]:
    for sides in (chunk.uppers, chunk.lowers):
        if unicodedata.is_normalized("NFC", sides):
            continue
        marks = "".join(one for one in set(sides) if unicodedata.category(one).startswith("M"))
        for match, number in matches(re.compile(f".[{marks}]+" if marks else "(?!)"), sides):
            if len(unicodedata.normalize("NFC", match[0])) < len(match[0]):
                yield match[0], number


def _first_use(letter: str, survey: Survey) -> Span | None:
    for where in survey.chunks:
        for sides in (where.chunk.uppers, where.chunk.lowers):
            if (offset := sides.find(letter)) >= 0:
                return Place(where, sides.count("\n", 0, offset)).span(letter)
    return None
