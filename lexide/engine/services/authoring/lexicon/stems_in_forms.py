"""Correcting a guessed stem from an inflected form, where the lemma does not show the stem: `nog` and *noctis*."""

import difflib
from collections.abc import Iterable, Iterator
from functools import lru_cache

from lexide.engine.base.edits import shared_start_length
from lexide.engine.base.vowels import base_letter
from lexide.engine.frontend.editing.morph_parts import letters_of
from lexide.engine.services.authoring.edit_pattern import LONGEST_WORD

SHARE_PER_CHANGE = 0.003
"""What each letter that differs from the guess leaves of a stem's share of the votes."""
_SHARE_FOR_ACCENTS = 0.1
_MOST_NEW_LETTERS = 4


def stems_within(form: str, guess: str) -> Iterator[tuple[str, float]]:
    """Yields the stretches of a form that are like the guess, each with the share of its votes that it keeps."""
    letters, guessed = letters_of(form)[:LONGEST_WORD], letters_of(guess)[:LONGEST_WORD]
    matcher = difflib.SequenceMatcher(None, unaccented(guess)[:LONGEST_WORD], unaccented(form)[:LONGEST_WORD], False)
    blocks = matcher.get_matching_blocks()[:-1]
    while blocks[1:] and blocks[-1].size == 1 and blocks[-1].b - blocks[-2].b - blocks[-2].size > 2:
        blocks.pop()  # a letter of the suffix that the stem happens to have
    while blocks[1:] and blocks[0].size == 1 and blocks[1].b - blocks[0].b > 3:
        blocks.pop(0)
    matched = sum(block.size for block in blocks)
    if not blocks or 3 * matched < len(guessed):
        return
    start, end = blocks[0].b, blocks[-1].b + blocks[-1].size
    before, after = guessed[: blocks[0].a], guessed[blocks[-1].a + blocks[-1].size :]
    inner = max(end - start, len(guessed) - len(before) - len(after)) - matched
    yield "".join([*before, *letters[start:end], *after]), _SHARE_FOR_ACCENTS * SHARE_PER_CHANGE**inner
    for first in range(max(0, start - len(before) - 1), start + 1):
        for last in range(max(start + 1, end - _MOST_NEW_LETTERS + 1), min(len(letters), end + _MOST_NEW_LETTERS) + 1):
            changes = inner + max(start - first, len(before)) + max(last - end, len(after) + end - min(last, end))
            yield "".join(letters[first:last]), _SHARE_FOR_ACCENTS * SHARE_PER_CHANGE**changes


def respelt(stem: str, respellings: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Yields the stem with an archiphoneme for the last letter that it can stand for, or with a trigger at its end."""
    for old, new in respellings:
        at = stem.rfind(old)
        if at >= 0 and new not in stem and stem.count("{", 0, at) == stem.count("}", 0, at):
            yield stem[:at] + new + stem[at + len(old) :]


def corrected_alike(stem: str, corrections: Iterable[tuple[str, str]]) -> str:
    """Gives a stem the accents that another has gained, in the letters at the start that the two share."""
    for guess, corrected in corrections:
        shared = min(shared_start_length(unaccented(stem), unaccented(each)) for each in (guess, corrected))
        stem = "".join([*letters_of(corrected)[:shared], *letters_of(stem)[shared:]])
    return stem


@lru_cache(maxsize=10_000)
def unaccented(text: str) -> tuple[str, ...]:
    return tuple(letter if letter[0] == "{" else base_letter(letter) for letter in letters_of(text))
