"""How to draw a line that would mislead if it were drawn as it stands.

Unicode lays out neighbouring right-to-left words as one phrase, which would swap the sides of `a:b` and
turn a whole rule round. Here each word is set off by direction marks, so that words run from left to right
and only their letters from right to left. Comments and quoted text stay phrases. Invisible characters get
labels. None of this changes the text itself.
"""

import functools
import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from lexide.engine.frontend.language import Style, Token
from lexide.engine.services.navigation.characters import INVISIBLE, is_combining_mark
from lexide.workbench.bidi import RIGHT_TO_LEFT, RIGHT_TO_LEFT_BLOCKS
from lexide.workbench.qt_text import utf16_length

_LEFT_MARK, _RIGHT_MARK = "\u200e", "\u200f"
_WORD_END = 2 * _RIGHT_MARK + _LEFT_MARK  # with only one, Qt misplaces the cursor in letters above U+FFFF
_JOINERS = "\u200c\u200d"
_COMBINING_BLOCK = ("\u0300", "\u036f")
_PHRASES = (Style.COMMENT, Style.STRING)
_LABELS = {
    "\xa0": "NBSP", "\xad": "SHY", "\u200b": "ZWSP", "\u200c": "ZWNJ", "\u200d": "ZWJ", "\u200e": "LRM",
    "\u200f": "RLM", "\u202f": "NNBSP", "\u2060": "WJ", "\ufeff": "BOM", "\f": "FF", "\x1a": "^Z",
}  # fmt: skip


class DisplayLine(NamedTuple):
    """A line as it is drawn, with direction marks and labels put in. All offsets are in UTF-16 units."""

    text: str
    offsets: list[int]  # for each offset in the source line, its offset in `text`
    labels: list[tuple[int, int]]  # the start and end of each label that stands for an invisible character
    joiners: list[int]  # the joiners that shape their neighbours, and so get a tick and no label


def needs_display_line(line: str) -> bool:
    return bool(INVISIBLE.search(line) or (not line.isascii() and RIGHT_TO_LEFT.search(line)))


def to_display_line(line: str, tokens: Sequence[Token]) -> DisplayLine:
    words = _right_to_left_ranges(line, tokens)
    starts, ends = {start for start, _ in words}, {end for _, end in words}
    invisible = {found.start() for found in INVISIBLE.finditer(line)}
    pieces, labels, joiners, size = [], [], [], 0
    offsets: list[int] = []
    for at, following in itertools.pairwise([*sorted({0, len(line), *starts, *ends, *invisible}), len(line)]):
        # A cursor at either end of a word stands inside its marks, and so at that end on the screen.
        lead = (_WORD_END if at in ends else "") + (_RIGHT_MARK if at in starts else "")
        first = line[at : at + 1]
        offsets += [size + (0 if at in ends else len(lead))] * max(1, utf16_length(first))
        size += len(lead)
        if at in invisible and _is_spelling_joiner(line, at):
            joiners.append(size)
        elif at in invisible:
            first = _LABELS.get(first) or f"U+{ord(first):04X}"
            labels.append((size, size + len(first)))
        rest, size = line[at + 1 : following], size + utf16_length(first)
        offsets += range(size, size := size + utf16_length(rest))
        pieces += [lead, first, rest]
    return DisplayLine("".join(pieces), offsets, labels, joiners)


def with_direction_marks(text: str) -> str:
    """Adds direction marks to source text for a label or a list, so that its words run from left to right."""
    if text.isascii() or not RIGHT_TO_LEFT.search(text):
        return text
    return "\n".join(_LEFT_MARK + to_display_line(line, ()).text for line in text.split("\n"))


def _is_spelling_joiner(line: str, at: int) -> bool:
    """Returns whether the character is a joiner in a script from Hebrew on. Elsewhere a joiner is usually a typo."""
    beside = line[max(0, at - 1) : at] + line[at + 1 : at + 2]
    is_joiner = at < len(line) and line[at] in _JOINERS
    return is_joiner and any(each >= "\u0590" and not INVISIBLE.match(each) for each in beside)


@functools.cache
def _word_pattern() -> re.Pattern[str]:
    """Matches right-to-left letters, with the marks, digits, joiners and escaped spaces among them."""
    blocks = (_COMBINING_BLOCK, *RIGHT_TO_LEFT_BLOCKS)
    characters = [chr(code) for first, last in blocks for code in range(ord(first), ord(last) + 1)]
    letters = "".join(each for each in characters if unicodedata.bidirectional(each) in ("R", "AL"))
    letter, marks = f"[{INVISIBLE.sub('', letters)}]", "".join(filter(is_combining_mark, characters))
    return re.compile(rf"{letter}(?:{letter}|[{marks}{_JOINERS}\d]|% (?={letter}))*")


def _right_to_left_ranges(line: str, tokens: Sequence[Token]) -> list[tuple[int, int]]:
    phrases = [token for token in tokens if token.style in _PHRASES]
    ranges: list[tuple[int, int]] = []
    for word in _word_pattern().finditer(line) if RIGHT_TO_LEFT.search(line) else ():
        start, end = word.span()
        if ranges and any(each.start <= ranges[-1][0] and start < each.end for each in phrases):
            start = ranges.pop()[0]
        ranges.append((start, end))
    return ranges
