"""The colours and the outline of a lexd file."""

import re
from collections.abc import Iterator

from lexide.engine.formats.lexd.tokens import KEYWORD, SECTION_AFTER, Section, tokenize
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token

_STYLES = {
    "keyword": Style.KEYWORD,
    "name": Style.NAME,
    "column": Style.NUMBER,
    "weight": Style.NUMBER,
    "colon": Style.OPERATOR,
    "operator": Style.OPERATOR,
    "tags": Style.STRING,
    "regex": Style.SPECIAL,
    "escape": Style.SPECIAL,
    "multichar": Style.TAG,
    "comment": Style.COMMENT,
    "invalid": Style.INVALID,
}
_KEYWORD = re.compile(KEYWORD)


def _scan(line: str, section: Section) -> tuple[list[Token], Section]:
    lexemes = tokenize(line, section)
    tokens = [Token(each.start, each.end, _STYLES.get(each.kind, Style.PLAIN)) for each in lexemes]
    if not (lexemes and lexemes[0].kind == "keyword"):
        return tokens, section
    defined = 2 if lexemes[0].text == "ALIAS" else 1
    if tokens[defined:] and tokens[defined].style is Style.NAME:
        tokens[defined] = tokens[defined]._replace(style=Style.DEFINITION)
    return tokens, SECTION_AFTER[lexemes[0].text]


def _outline_items(text: str) -> Iterator[OutlineItem]:
    for number, line in enumerate(text.split("\n"), 1):
        if keyword := _KEYWORD.match(line):
            names = [each.text for each in tokenize(line, Section.NONE) if each.kind == "name"]
            yield OutlineItem(
                names[-1] if names else keyword[1], keyword[1].lower().replace("patterns", "pattern"), number
            )


LEXD = Language(
    "lexd",
    "lexd",
    (".lexd",),
    comment="#",
    start=lambda comment: Section.NONE,
    scan=_scan,
    outline=lambda text, comment: list(_outline_items(text)),
    has_names=True,
    brackets=("()", "[]"),
    is_plain=lambda line, section: not _KEYWORD.match(line),
    help_topic="lexd.md",
)
