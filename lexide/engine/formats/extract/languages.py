"""Highlighting and outlines of rule files and corpora."""

import itertools
from collections.abc import Sequence

from lexide.engine.formats.extract.tokenizer import (
    CHARACTER_CLASSES,
    DEFINITION_KEYWORDS,
    rule_lexemes,
    scan_data,
    scan_rules,
    unquote_string,
)
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token

_STYLES = {
    **dict.fromkeys(DEFINITION_KEYWORDS, Style.KEYWORD),
    **dict.fromkeys((*CHARACTER_CLASSES, "_"), Style.SPECIAL),
    **dict.fromkeys(("comment", "opening"), Style.COMMENT),
    **dict.fromkeys(("string", "character"), Style.STRING),
    "name": Style.NAME,
    "number": Style.NUMBER,
    "invalid": Style.INVALID,
}
_WORDS_IN_TITLE = 8


def _highlight_rules(line: str, in_comment: bool) -> tuple[Sequence[Token], bool]:
    lexemes, in_comment = scan_rules(line, in_comment)
    kinds = ["", *(lexeme.kind for lexeme in lexemes), ""]
    tokens = []
    for at, lexeme in enumerate(lexemes):
        defines = lexeme.kind == "name" and (kinds[at] in DEFINITION_KEYWORDS or kinds[at + 2] in (":", "@"))
        style = Style.DEFINITION if defines else _STYLES.get(lexeme.kind, Style.OPERATOR)
        if lexeme.text:
            tokens.append(Token(lexeme.start, lexeme.end, style))
    return tokens, in_comment


def _outline_rules(text: str, comment: str) -> Sequence[OutlineItem]:
    return [
        OutlineItem(name.text, "rule" if keyword.kind == "paradigm" else keyword.kind, keyword.line)
        for keyword, name in itertools.pairwise(rule_lexemes(text))
        if keyword.kind in DEFINITION_KEYWORDS and name.kind == "name"
    ]


def _highlight_data(line: str, state: None) -> tuple[Sequence[Token], None]:
    styles = _STYLES | {"name": Style.TAG}
    return [Token(each.start, each.end, styles.get(each.kind, Style.OPERATOR)) for each in scan_data(line)], None


def _outline_data(text: str, comment: str) -> Sequence[OutlineItem]:
    """Lists each chunk by its first words."""
    chunks: list[tuple[int, list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        for lexeme in scan_data(line):
            if lexeme.kind == "{":
                chunks.append((number, []))
            elif lexeme.kind == "string" and chunks and len(chunks[-1][1]) < _WORDS_IN_TITLE:
                chunks[-1][1].append(unquote_string(lexeme.text))
    return [OutlineItem(" ".join(words) or "{}", "chunk", line) for line, words in chunks]


RULES = Language(
    kind="extract-rules",
    title="Extract rules",
    extensions=(".rules", ".extract"),
    comment="--",
    start=lambda comment: False,
    scan=_highlight_rules,
    outline=_outline_rules,
    has_names=True,
    help_topic="extract.md",
)
DATA = Language(
    kind="extract-data",
    title="Extract structured data",
    extensions=(".data",),
    comment="",
    start=lambda comment: None,
    scan=_highlight_data,
    outline=_outline_data,
    brackets=("()", "{}"),
    help_topic="extract.md",
)
TEXT = Language(
    "extract-text", "Raw text", (), "", lambda comment: None, lambda line, state: ((), None), help_topic="extract.md"
)
