"""Highlighting and the outline of a lexc file."""

import re
from collections.abc import Sequence

from lexide.engine.formats.xerox.lexc.tokens import KEYWORDS, SIMPLE_ENTRY_LINE, LexcScanState, scan
from lexide.engine.formats.xerox.regex.tokens import highlight_expression
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token

_STYLES = {
    **dict.fromkeys(KEYWORDS, Style.KEYWORD),
    **dict.fromkeys(("semicolon", "equals", "open", "close"), Style.OPERATOR),
    "comment": Style.COMMENT,
    "name": Style.DEFINITION,
    "gloss": Style.STRING,
    "invalid": Style.INVALID,
}
_WORD_STYLES = {
    LexcScanState.SYMBOLS: Style.TAG,
    LexcScanState.DEFINITIONS: Style.DEFINITION,
    LexcScanState.NO_FLAGS: Style.NAME,
}
# A file's symbols are mostly declared in another file, so tags are recognised by their usual shapes.
_IN_FORM = re.compile(
    r"(?P<tag>%?\+\w[\w/-]*|%<[^<>:]+?%>|%?\{[^{}:]+?%?\}|%?\^\w+)"
    r"|(?P<special>@[UPNRDCE]\.[^@:]+@|@0@|%.|0)|(?P<operator>:)"
)


def highlight(line: str, state: LexcScanState) -> tuple[Sequence[Token], LexcScanState]:
    lexemes, after = scan(line, state)
    kinds = [lexeme.kind for lexeme, _ in lexemes]
    tokens: list[Token] = []
    for at, (lexeme, lexeme_state) in enumerate(lexemes):
        if lexeme.kind == "code":
            tokens += highlight_expression(line, lexeme.start, lexeme.end)
        elif lexeme.kind != "word":
            tokens.append(Token(lexeme.start, lexeme.end, _STYLES[lexeme.kind]))
        elif kinds[at + 1 : at + 2] in (["semicolon"], ["gloss"]) and lexeme_state is LexcScanState.ENTRIES:
            tokens.append(Token(lexeme.start, lexeme.end, Style.SPECIAL if lexeme.text == "#" else Style.NAME))
        elif lexeme_state in _WORD_STYLES:
            tokens.append(Token(lexeme.start, lexeme.end, _WORD_STYLES[lexeme_state]))
        else:
            for match in _IN_FORM.finditer(lexeme.text):
                style = Style(match.lastgroup or "plain")
                tokens.append(Token(lexeme.start + match.start(), lexeme.start + match.end(), style))
    return tokens, after


def outline(text: str, comment: str) -> Sequence[OutlineItem]:
    items = []
    state = LexcScanState.ENTRIES
    for number, line in enumerate(text.split("\n"), 1):
        if state is LexcScanState.ENTRIES and SIMPLE_ENTRY_LINE.match(line):
            continue
        lexemes, state = scan(line, state)
        for lexeme, lexeme_state in lexemes:
            if lexeme.kind == "name":
                items.append(OutlineItem(lexeme.text, "lexicon", number))
            elif lexeme.kind == "multichar":
                items.append(OutlineItem(lexeme.text, "symbols", number))
            elif lexeme.kind == "word" and lexeme_state is LexcScanState.DEFINITIONS:
                items.append(OutlineItem(lexeme.text, "definition", number))
    return items


# Any file but the first may begin in the middle of a lexicon, so the editor starts among entries.
LANGUAGE = Language(
    kind="lexc",
    title="lexc lexicon",
    extensions=(".lexc",),
    comment="!",
    start=lambda comment: LexcScanState.ENTRIES,
    scan=highlight,
    outline=outline,
    is_plain=lambda line, state: state is LexcScanState.ENTRIES and SIMPLE_ENTRY_LINE.match(line),
    has_names=True,
    help_topic="lexc.md",
)
