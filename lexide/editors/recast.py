"""How to draw a line that would mislead if it were drawn as it stands.

Unicode lays out neighbouring right-to-left words as one phrase, which would swap the sides of `a:b` and
turn a whole rule round. Here each word is set off by direction marks, so that words run from left to right
and only their letters from right to left. Comments and quoted text stay phrases. Invisible characters get
labels. None of this changes the text itself.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from lexide.editors.positions import units
from lexide.engine.model.syntax import Style, Token
from lexide.engine.navigation.characters import INVISIBLE, is_mark

_LEFT_MARK, _RIGHT_MARK = "\u200e", "\u200f"
_WORD_END = 2 * _RIGHT_MARK + _LEFT_MARK  # with only one, Qt misplaces the cursor in letters above U+FFFF
_JOINERS = "\u200c\u200d"
_RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
_PHRASES = (Style.COMMENT, Style.STRING)
_LABELS = {
    "\xa0": "NBSP", "\xad": "SHY", "\u200b": "ZWSP", "\u200c": "ZWNJ", "\u200d": "ZWJ", "\u200e": "LRM",
    "\u200f": "RLM", "\u202f": "NNBSP", "\u2060": "WJ", "\ufeff": "BOM", "\f": "FF", "\x1a": "^Z",
}  # fmt: skip


class Recast(NamedTuple):
    """Offsets are in UTF-16 units. `offsets` has the place in `text` of each offset of the line."""

    text: str
    offsets: list[int]
    labels: list[tuple[int, int]]
    joiners: list[int]  # which shape the letters beside them, and so are kept and only pointed at


def needs_recasting(line: str) -> bool:
    return bool(INVISIBLE.search(line) or (not line.isascii() and _RIGHT_TO_LEFT.search(line)))


def recast(line: str, tokens: Sequence[Token]) -> Recast:
    pieces, offsets, labels, joiners, size = [], [], [], [], 0
    words = _right_to_left_stretches(line, tokens)
    starts, ends = {start for start, _ in words}, {end for _, end in words}
    for at, character in enumerate([*line, ""]):
        # A cursor at either end of a word stands inside its marks, and so at that end on the screen.
        lead = _RIGHT_MARK * (at in starts and at not in ends)
        offsets += [size + len(lead)] * max(1, units(character))
        lead += _WORD_END * (at in ends)
        size += len(lead)
        if _joins(line, at):
            joiners.append(size)
        elif INVISIBLE.match(character):
            character = _LABELS.get(character) or f"U+{ord(character):04X}"
            labels.append((size, size + len(character)))
        pieces += [lead, character]
        size += units(character)
    return Recast("".join(pieces), offsets, labels, joiners)


def words_in_order(text: str) -> str:
    """Source text for a label or a list, with direction marks that keep its words from left to right."""
    if text.isascii() or not _RIGHT_TO_LEFT.search(text):
        return text
    return "\n".join(_LEFT_MARK + recast(line, ()).text for line in text.split("\n"))


def _joins(line: str, at: int) -> bool:
    """In Latin letters a joiner is almost always a slip. From Hebrew on, it is part of the spelling."""
    beside = line[max(0, at - 1) : at] + line[at + 1 : at + 2]
    is_joiner = at < len(line) and line[at] in _JOINERS
    return is_joiner and any(each >= "\u0590" and not INVISIBLE.match(each) for each in beside)


def _right_to_left_stretches(line: str, tokens: Sequence[Token]) -> list[tuple[int, int]]:
    phrase_of = {at: start for start, end, style in tokens if style in _PHRASES for at in range(start, end)}
    stretches: list[tuple[int, int]] = []
    for at, character in enumerate(line):
        start, end = stretches[-1] if stretches else (0, -1)
        is_letter = unicodedata.bidirectional(character) in ("R", "AL") and not INVISIBLE.match(character)
        if at == end and (is_letter or is_mark(character) or character.isdecimal() or _joins(line, at)):
            stretches[-1] = start, at + 1
        elif is_letter:
            in_phrase = end > 0 and at in phrase_of and phrase_of[at] == phrase_of.get(start)
            if in_phrase or (end > 0 and line[end:at] == "% "):
                stretches[-1] = start, at + 1
            else:
                stretches.append((at, at + 1))
    return stretches
