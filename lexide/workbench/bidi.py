"""Setting off right-to-left words, so that they do not turn round the English sentence or the list that they are in.

The marks are only for drawing. They never go into a model, the clipboard or an accessible name.
"""

import bisect
import re

from lexide.workbench.qt_text import Formats, format_range, utf16_length

RIGHT_TO_LEFT_BLOCKS = (
    ("\u0590", "\u08ff"),
    ("\ufb1d", "\ufdff"),
    ("\ufe70", "\ufefc"),
    ("\U00010800", "\U00010fff"),
    ("\U0001e800", "\U0001efff"),
)
_LETTERS = "".join(map("-".join, RIGHT_TO_LEFT_BLOCKS))
RIGHT_TO_LEFT = re.compile(f"[{_LETTERS}]")

_WORD = f"[{_LETTERS}][{_LETTERS}\u0300-\u036f\u200c\u200d]*"
_PHRASE = re.compile(f"{_WORD}(?:(?: |[-+^>=#.…_{{}}0]+){_WORD})*")  # with the spaces and boundaries inside it
_ISOLATE, _END_ISOLATE = "\N{RIGHT-TO-LEFT ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"
_LEFT_MARK = "\N{LEFT-TO-RIGHT MARK}"
_ISOLATES = re.compile(f"[\u2066-\u2069{_LEFT_MARK}]")


def needs_isolates(text: str) -> bool:
    """Whether the text has a right-to-left word, and something else beside it."""
    return not text.isascii() and bool(RIGHT_TO_LEFT.search(text)) and not _PHRASE.fullmatch(text)


def isolated(text: str) -> str:
    """Each line gets a left-to-right mark as well, since a label takes its direction from the first letter of all."""
    if not needs_isolates(text):
        return text
    marked = _PHRASE.sub(rf"{_ISOLATE}\g<0>{_END_ISOLATE}", text)
    return _LEFT_MARK + marked.replace("\n", f"\n{_LEFT_MARK}")


def isolated_with_formats(text: str, formats: Formats) -> tuple[str, Formats]:
    """Isolates as `isolated` does, and moves the formats along with their letters."""
    if not needs_isolates(text):
        return text, formats
    marks = [utf16_length(text[:at]) for found in _PHRASE.finditer(text) for at in found.span()]

    line_starts = [0, *(utf16_length(text[: found.end()]) for found in re.finditer("\n", text))]
    starts, ends = sorted([*line_starts, *marks[::2]]), marks[1::2]

    def moved(offset: int) -> int:
        """An offset at either end of a phrase stays inside its marks."""
        return offset + bisect.bisect_right(starts, offset) + bisect.bisect_left(ends, offset)

    return isolated(text), [
        format_range(moved(each.start), moved(each.start + each.length), each.format) for each in formats
    ]


def without_isolates(text: str) -> str:
    return _ISOLATES.sub("", text)
