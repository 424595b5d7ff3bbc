"""Tokenizes raw text."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

CHUNK_ENDS = frozenset(".?!。？！؟।॥።")
_JOINERS = "\u00ad\u200c\u200d"
# Over the kinds of a piece's characters: letter, digit, hyphen, other.
_TOKEN = re.compile(r"l++(?:-l++)*+|d++|.")


def split_blocks(blocks: Iterable[str]) -> Iterator[list[str]]:
    """Splits each block at white space. A piece cut by the end of a block is carried over to the next."""
    unfinished = ""
    for block in blocks:
        pieces = (unfinished + block).split()
        unfinished = pieces.pop() if pieces and not block[-1:].isspace() else ""
        yield pieces
    yield unfinished.split()


def whole_lines(blocks: Iterable[str]) -> Iterator[str]:
    """Ends each block at its last line break, or at its last space if it has none."""
    unfinished = ""
    for block in blocks:
        text = unfinished + block
        end = text.rfind("\n") + 1 or text.rfind(" ") + 1
        yield text[:end]
        unfinished = text[end:]
    yield unfinished


def split_tokens(piece: str) -> list[str]:
    """Words with any hyphens inside them, runs of digits, and every other character by itself."""
    if piece.isalpha():
        return [piece]
    return [piece[match.start() : match.end()] for match in _TOKEN.finditer("".join(map(_kind, piece)))]


def _kind(character: str) -> str:
    if character.isalpha() or unicodedata.category(character)[0] == "M" or character in _JOINERS:
        return "l"
    return "d" if character.isdigit() else "-" if character in "-‐‑" else "o"
