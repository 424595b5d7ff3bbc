"""Colours the lines that are about to be painted, and no others."""

from collections.abc import Hashable, Iterator, Sequence

from PySide6.QtCore import QObject
from PySide6.QtGui import QFont, QTextCharFormat, QTextLayout

from lexide.editors.buffer import TextBuffer
from lexide.editors.token_cache import TokenCache
from lexide.engine.frontend.language import Style, Token
from lexide.workbench.qt_text import char_format, format_range, utf16_length
from lexide.workbench.theme import Theme

LONGEST_COLOURED_LINE = 4000
_BOLD = (Style.KEYWORD, Style.DEFINITION)

FormatSpan = tuple[int, int, QTextCharFormat]
"""Start and end, in UTF-16 units, and the format between them."""


class Highlighter(QObject):
    def __init__(self, buffer: TextBuffer, token_cache: TokenCache, theme: Theme) -> None:
        super().__init__(buffer)
        self._buffer = buffer
        self._token_cache = token_cache
        self._theme = theme
        self._formats: dict[Style, QTextCharFormat] = {}
        self._coloured: dict[int, tuple[str, Hashable]] = {}  # for each line, the language and state used
        buffer.lines_replaced.connect(self._follow_edit)
        theme.changed.connect(self._make_formats)
        self._make_formats()

    def highlight_lines(self, lines: range) -> None:
        changed = []
        for line in lines:
            basis = (self._token_cache.language.kind, self._token_cache.state(line))
            if self._coloured.get(line) != basis:
                self._coloured[line] = basis
                block = self._buffer.qt_document.findBlockByNumber(line)
                block.layout().setFormats(self._ranges(line))
                changed.append(block)
        if changed:
            start, end = changed[0].position(), changed[-1].position() + changed[-1].length()
            with self._buffer.restyling():
                self._buffer.qt_document.markContentsDirty(start, end - start)

    def format_spans(self, text: str, tokens: Sequence[Token]) -> Iterator[FormatSpan]:
        has_surrogates = utf16_length(text) != len(text)
        for start, end, style in tokens:
            if style is not Style.PLAIN:
                first, last = (utf16_length(text[:start]), utf16_length(text[:end])) if has_surrogates else (start, end)
                yield first, last, self._formats[style]

    def _ranges(self, line: int) -> list[QTextLayout.FormatRange]:
        text = self._buffer.lines[line]
        tokens = self._token_cache.tokens(line) if len(text) <= LONGEST_COLOURED_LINE else ()
        return [format_range(*span) for span in self.format_spans(text, tokens)]

    def _make_formats(self) -> None:
        self._coloured.clear()
        for style, colour in self._theme.colours.syntax.items():
            self._formats[style] = char_format(colour)
            if style in _BOLD:
                self._formats[style].setFontWeight(QFont.Weight.Bold)

    def _follow_edit(self, first: int, removed: int, added: int) -> None:
        if removed == added == 1:
            self._coloured.pop(first, None)
        else:
            self._coloured.clear()
