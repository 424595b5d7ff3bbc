"""The `Multichar_Symbols` of a lexc file."""

import re
from collections.abc import Sequence
from typing import Self

from lexide.engine.model.declaring import Declarer, Sort, WordList, Written
from lexide.engine.xerox.lexc.tokens import Part, scan, unescape

_SPECIAL = re.compile(r'[ \t\f\v!"%:;<>0]')
_DECLARING = re.compile("Multichar_Symbols|MULTICHAR_SYMBOLS|Alphabets")


class LexcDeclarer(Declarer):
    sorts = (Sort.TAG,)

    def find_lists(self) -> Sequence[WordList]:
        """Reads no further than the last declaration, as the entries may be very many."""
        last = max((found.start() for found in _DECLARING.finditer(self.text)), default=-1)
        found: list[tuple[Written, list[Written]]] = []
        part, start = Part.START, 0
        while start <= last or (part is Part.SYMBOLS and start < len(self.text)):
            end = self.line_end(start)
            lexemes, part = scan(self.text[start:end], part)
            for lexeme, met_in in lexemes:
                word = Written(unescape(lexeme.text), start + lexeme.start, start + lexeme.end)
                if lexeme.kind == "multichar":
                    found.append((word, []))
                elif lexeme.kind == "word" and met_in is Part.SYMBOLS:
                    found[-1][1].append(word)
            start = end + 1
        return [
            WordList(Sort.TAG, head, tuple(words), head.start, [head, *words][-1].end, head.end)
            for head, words in found
        ]

    def spell(self, symbol: str) -> str:
        return _SPECIAL.sub(r"%\g<0>", symbol)

    def with_list(self, sort: Sort, name: str, spellings: Sequence[str]) -> Self:
        statement = f"Multichar_Symbols\n{' '.join(spellings)}"
        first = re.search(r"^[ \t]*[^\s!]", self.text, re.MULTILINE)
        return self.above(first.start(), statement) if first else self.at_end(statement)
