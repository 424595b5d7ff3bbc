"""Finds what looks like a tag or a flag but is not in Multichar_Symbols, and so is read letter by letter."""

import re
from collections.abc import Iterator

from lexide.engine.base.diagnostics import Diagnostic, quote, warning
from lexide.engine.formats.xerox.lexc.checks.parsed_lexicon import ParsedLexicon, suggestion_sentence
from lexide.engine.formats.xerox.lexc.chunks import Chunk
from lexide.engine.formats.xerox.lexc.tokens import unescape
from lexide.engine.model.symbols import is_flag

_FLAG = re.compile(r"@[UPNRDCE]\.[^@\n]+@")
_PLUS_TAG = re.compile(r"\+\d*[^\W\d_]\w*(?:[/-]\w+)*")
_CAPITAL_TAG = re.compile(r"\+\d*[A-Z]\w*(?:[/-]\w+)*")
# These shapes count as tags only in a lexicon that declares others like them.
_SHAPES = {
    "<": re.compile(r"<[^\s<>]+>"),
    "{": re.compile(r"\{[^\s{}]+\}"),
    "[": re.compile(r"\[[^\s\[\]]+\]"),
    "^": re.compile(r"\^[A-Z][A-Z0-9]*"),
}


def undeclared_symbols(lexicon: ParsedLexicon) -> Iterator[Diagnostic]:
    suggest = lexicon.suggestions.suggester_for(lexicon.alphabet.declared)
    for (symbol, pieces), located in lexicon.first_occurrences(_undeclared).items():
        if symbol[0] == "^" and not suggest(symbol):  # it is also a mark for hyphenation, before any letters
            continue
        read = f"{quote(symbol)} is not declared, so it is read as {len(pieces)} symbols"
        if is_flag(symbol):
            code, message = "undeclared-flag", f"{read} and is not obeyed as a flag."
        else:
            code, message = "undeclared-symbol", f"{read}: {quote(' '.join(pieces))}."
        is_meant = symbol in lexicon.alphabet.known or not suggest(symbol)
        fixes = [fix.as_certain() if is_meant else fix for fix in lexicon.declaration_fixes(symbol)]
        if symbol in lexicon.alphabet.known:
            remedy = " Its declaration comes too late: move that above this entry."
        else:
            remedy = f" Add it to `Multichar_Symbols`.{suggestion_sentence(suggest(symbol))}"
            if meant := suggest(symbol):
                at = 0 if meant.casefold() == symbol.casefold() else len(fixes)
                fixes[at:at] = located.symbol_replacement_fixes(symbol, meant, lexicon.alphabet.declared)
        yield warning(code, located.span(symbol), message + remedy).with_fixes(*fixes)


def _undeclared(chunk: Chunk) -> Iterator[tuple[tuple[str, tuple[str, ...]], int]]:
    known = chunk.alphabet.known
    shapes = [_FLAG, *(_SHAPES[first] for first in sorted(chunk.alphabet.initials & _SHAPES.keys()))]
    # Where no tag begins with `+`, as in Apertium, it joins clitics, which are in small letters.
    tag = _PLUS_TAG if "+" in chunk.alphabet.initials else _CAPITAL_TAG
    found = []
    for written, patterns in ((chunk.upper_sides, [tag, *shapes]), (chunk.lower_sides, shapes)):
        sides = unescape(written)
        for pattern in patterns:
            suspects = set(pattern.findall(sides)) - known
            for match in pattern.finditer(sides) if suspects else ():
                if match[0] in suspects:
                    suspects.remove(match[0])
                    if pieces := _pieces(match[0], sides, match.start(), chunk):
                        found.append((sides.count("\n", 0, match.start()), match[0], pieces))
    return (((symbol, pieces), number) for number, symbol, pieces in sorted(found))


def _pieces(symbol: str, sides: str, offset: int, chunk: Chunk) -> tuple[str, ...]:
    """Tokenizes a suspected tag. Returns nothing if, where it stands, declared symbols account for it."""
    start, end = sides.rfind("\n", 0, offset) + 1, sides.find("\n", offset)
    cut = chunk.alphabet.cut
    for piece in cut(sides[start:end] if end >= 0 else sides[start:]):
        if start + len(piece) > offset:
            if start < offset or len(piece) >= len(symbol):
                return ()
            break
        start += len(piece)
    pieces: tuple[str, ...] = cut(symbol)
    if len(pieces[0]) > 1 and (symbol[0] == "^" or all(len(one) > 1 or one == "0" for one in pieces)):
        return ()
    return pieces
