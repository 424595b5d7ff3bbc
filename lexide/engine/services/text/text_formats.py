"""Glossed text for other programs: aligned plain text, HTML, LaTeX and CoNLL-U."""

import html
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, starmap
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.terminal_text import terminal_width
from lexide.engine.services.text.conllu import as_conllu
from lexide.engine.services.text.latex_examples import as_latex_examples
from lexide.engine.services.text.model import (
    GlossedChunk,
    GlossedSentence,
    GlossedToken,
    GlossPart,
    Sentence,
    TokenKind,
)
from lexide.engine.services.text.rows_kernel import broken_rows, plain_lines

_LINE_WIDTH = 100
_GAP = 2
_LEFT_TO_RIGHT = "\N{LEFT-TO-RIGHT MARK}"
_FIRST_RIGHT_TO_LEFT = "\u0590"
_HTML_START = """<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>Glossed text</title>
<style>
table { display: inline-table; margin: 0 0 0.6em; margin-inline-end: 0.8em; border-spacing: 0; }
td { padding: 0 0.2em; text-align: start; white-space: nowrap; }
div { margin-bottom: 0.8em; }
</style></head><body>
"""
_HTML_WIDTH = 70  # characters in one table, since a word processor does not wrap a row


def is_right_to_left(text: str) -> bool:
    if text < _FIRST_RIGHT_TO_LEFT and text[:1].isalpha():
        return False
    directions = (unicodedata.bidirectional(character) for character in text)
    return next((each for each in directions if each in ("L", "R", "AL")), "L") != "L"


class _Cells(NamedTuple):
    width: int
    padded: tuple[str, ...]  # its three lines of plain text
    word: str
    token: GlossedToken


class _RowBreaker:
    """Breaks sentences into stretches that fit a width. Each distinct chunk is measured once."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._cells_of = cache(_cells_of)

    def rows(self, sentence: GlossedSentence) -> list[list[_Cells]]:
        by_chunk = list(map(self._cells_of, sentence.chunks))
        columns = chain.from_iterable(by_chunk) if all(by_chunk) else starmap(_measured, sentence.columns())
        rows: list[list[_Cells]] = broken_rows(columns, self._width, _GAP)
        return rows


def _cells_of(chunk: GlossedChunk) -> list[_Cells]:
    """Empty for punctuation that stands alone, whose column is that of a neighbour."""
    text = "".join([token.text for token in chunk.tokens])
    heads = [token for token in chunk.tokens if token.kind is not TokenKind.PUNCTUATION]
    columns = GlossedSentence(Sentence(text, 0), (chunk,)).columns() if heads[1:] else zip([text], heads, strict=False)
    return list(starmap(_measured, columns))


def _measured(word: str, token: GlossedToken) -> _Cells:
    """A mark around each cell keeps right-to-left words in the order of their glosses."""
    lines = word, token.morphs, token.gloss
    widths = [len(text) if text.isascii() else terminal_width(text) for text in lines]
    mark, width = _LEFT_TO_RIGHT if is_right_to_left(word) else "", max(widths)
    padded = (mark + text + mark + " " * (width + _GAP - own) for text, own in zip(lines, widths, strict=True))
    return _Cells(width, tuple(padded), word, token)


def as_plain_text(sentences: Iterable[GlossedSentence]) -> Iterator[str]:
    between, breaker = "", _RowBreaker(_LINE_WIDTH)
    for sentence in sentences:
        for row in breaker.rows(sentence):
            yield between + plain_lines(row)
            between = "\n"


def as_html(sentences: Iterable[GlossedSentence]) -> Iterator[str]:
    breaker = _RowBreaker(_HTML_WIDTH)
    yield _HTML_START
    for sentence in sentences:
        direction = "rtl" if is_right_to_left(sentence.sentence.text) else "ltr"
        yield f'<div dir="{direction}">\n'
        for row in breaker.rows(sentence):
            words = "".join(f"<td><i>{html.escape(cells.word)}</i></td>" for cells in row)
            morphs = "".join(f"<td>{html.escape(cells.token.morphs)}</td>" for cells in row)
            glosses = "".join(f'<td><bdo dir="ltr">{_html_gloss(each.token.gloss_parts)}</bdo></td>' for each in row)
            yield f"<table><tr>{words}</tr>\n<tr>{morphs}</tr>\n<tr>{glosses}</tr></table>\n"
        yield "</div>\n"
    yield "</body></html>\n"


def _html_gloss(parts: Sequence[GlossPart]) -> str:
    return "".join(
        f'<span style="font-variant: small-caps">{html.escape(text.lower())}</span>'
        if is_label
        else f"<bdi>{html.escape(text)}</bdi>"
        if is_right_to_left(text)
        else html.escape(text)
        for text, is_label in parts
    )


class TextFormat(NamedTuple):
    title: str
    extension: str
    write: Callable[[Iterable[GlossedSentence]], Iterator[str]]


TEXT_FORMATS = {
    "text": TextFormat("Plain Text", ".txt", as_plain_text),
    "html": TextFormat("HTML", ".html", as_html),
    "expex": TextFormat("LaTeX (expex)", ".tex", partial(as_latex_examples, "expex")),
    "gb4e": TextFormat("LaTeX (gb4e)", ".tex", partial(as_latex_examples, "gb4e")),
    "conllu": TextFormat("CoNLL-U", ".conllu", as_conllu),
}


def format_for_path(path: Path | None) -> str:
    suffix = path.suffix.lower() if path else ""
    return next((name for name, each in TEXT_FORMATS.items() if each.extension == suffix), "text")
