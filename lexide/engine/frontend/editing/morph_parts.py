"""Cutting a typed stem or affix into the parts that infixes, reduplication and root patterns need."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from enum import StrEnum

from lexide.engine.base.diagnostics import quote
from lexide.engine.frontend.editing.word_template import SlotKind, WordTemplate, masked, template_error, unmasked

_ZEROS = ("0", "∅", "-0", "-∅", "0-", "∅-")
_GAP = re.compile(r"\s*-?(?:\.{2,}|…)-?\s*|-?\s+-?")
_RADICAL = re.compile(r"C|\d")
_MODEL_ROOTS = {"ARABIC": "فعل", "HEBREW": "פעל"}
"""The root with which the grammarians of each script name their patterns."""


class StemShape(StrEnum):
    WHOLE = "whole"
    FIRST_SYLLABLE = "first syllable"  # the consonants before the first vowel, that vowel, and the rest
    LAST_VOWEL = "last vowel"  # what is before the last vowel, and the rest
    ROOT = "root"  # a part for each radical


_SHAPE_BY_KIND = {
    SlotKind.FIRST_INFIX: StemShape.FIRST_SYLLABLE,
    SlotKind.PARTIAL_COPY: StemShape.FIRST_SYLLABLE,
    SlotKind.LAST_INFIX: StemShape.LAST_VOWEL,
    SlotKind.PATTERN: StemShape.ROOT,
}


def stem_shape(template: WordTemplate) -> StemShape:
    shapes = {_SHAPE_BY_KIND[slot.kind]: slot for slot in template.row if slot.kind in _SHAPE_BY_KIND}
    if len(shapes) > 1:
        first, second, *_ = (quote(slot.name) for slot in shapes.values())
        raise template_error(f"{first} and {second} cut the stem in different places, which one template cannot do.")
    return next(iter(shapes), StemShape.WHOLE)


def is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M"


def letters_of(text: str) -> list[str]:
    """A letter includes its combining marks, and an archiphoneme such as `{A}` is one letter."""
    letters: list[str] = []
    for piece in re.findall(r"\{[^{}]+\}|.", text):
        if letters and is_mark(piece[0]):
            letters[-1] += piece
        else:
            letters.append(piece)
    return letters


def stem_parts(stem: str, shape: StemShape, vowels: Collection[str]) -> list[str]:
    if shape is StemShape.WHOLE:
        return [stem]
    if shape is StemShape.ROOT:
        spaced = re.findall(r"[^\s-]+", stem)
        return spaced if len(spaced) > 1 else letters_of(stem)
    letters = letters_of(stem)
    places = [
        at
        for at, letter in enumerate(letters)
        if letter in vowels or letter.lower() in vowels or unicodedata.normalize("NFD", letter.lower())[0] in vowels
    ]
    if not places:
        raise template_error(
            f"The stem {quote(stem)} has no vowel. Add its vowels to the class `Vowel`, "
            "with Write > Letters, Classes and Tags."
        )
    cuts = [places[-1]] if shape is StemShape.LAST_VOWEL else [places[0], places[0] + 1]
    return ["".join(letters[start:end]) for start, end in zip([0, *cuts], [*cuts, len(letters)], strict=True)]


def bare_affix(typed: str) -> str:
    """Takes off the hyphens that say where an affix is joined. An open box is a space."""
    return "" if typed in _ZEROS else typed.removeprefix("-").removesuffix("-").replace(masked(" ", " "), " ")


def typed_affix(bare: str) -> str:
    """The inverse of `bare_affix`."""
    shown = bare if bare == bare.strip() else masked(bare, " ")
    return shown if bare_affix(shown.strip()) == bare else f"-{shown}-"


def circumfix_parts(typed: str) -> list[str]:
    parts = _GAP.split(typed) if bare_affix(typed) else ["", ""]
    if len(parts) != 2:
        raise template_error(f"Type the circumfix {quote(typed)} as its two parts with dots between, like `ge...t`.")
    return [*map(unmasked, parts)]


def typed_circumfix(first: str, second: str) -> str:
    """The inverse of `circumfix_parts`."""
    return f"{masked(first, ' .-')}...{masked(second, ' .-')}" if first or second else ""


def pattern_parts(typed: str, radicals: int) -> tuple[list[str], list[int]]:
    """Returns what stands before, between and after the radicals, and the numbers of those that are doubled."""
    model = _model_root(typed)
    numbered = typed if _RADICAL.search(typed) else typed.translate(dict(zip(map(ord, model), "123", strict=False)))
    marks, texts = _RADICAL.findall(numbered), _RADICAL.split(numbered)
    clusters = [at for at in range(1, len(marks)) if not texts[at]]
    numbers = [at + 1 if mark == "C" else int(mark) for at, mark in enumerate(marks)]
    if set(marks) == {"C"} and len(marks) == radicals + 1 and len(clusters) == 1:
        numbers = [number - (at >= clusters[0]) for at, number in enumerate(numbers)]
    repeats = [at for at in clusters if numbers[at] == numbers[at - 1]]
    doubled = [numbers[at] for at in repeats]
    single = [number for at, number in enumerate(numbers) if at not in repeats]
    if single != list(range(1, radicals + 1)) or len(set(doubled)) < len(doubled):
        raise template_error(
            f"The pattern {quote(typed)} needs a place for each of the root's {radicals} consonants, in order. "
            "Type C for each, as in `CaCaC`, or number them, as in `1a22a3`."
        )
    return [text for at, text in enumerate(texts) if at not in repeats], doubled


def typed_pattern(parts: Sequence[str], doubled: Collection[int]) -> str:
    """The inverse of `pattern_parts`."""
    text, numbers = "".join(parts), range(1, len(parts))
    model = _model_root(text)
    if len(model) == len(numbers) and set(model).isdisjoint(text):
        marks = list(model)
    else:  # digits keep their place in right-to-left text, which Latin letters do not
        marks = [str(number) if doubled or model else "C" for number in numbers]
    return parts[0] + "".join(marks[at - 1] * (1 + (at in doubled)) + parts[at] for at in numbers)


def _model_root(text: str) -> str:
    scripts = (unicodedata.name(letter, "").partition(" ")[0] for letter in text)
    return next((_MODEL_ROOTS[script] for script in scripts if script in _MODEL_ROOTS), "")
