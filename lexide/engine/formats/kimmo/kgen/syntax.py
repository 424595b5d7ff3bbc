"""The tokenizer of KGEN files, for the parser and the highlighter."""

import functools
import re
from collections.abc import Iterator, Sequence

from lexide.engine.formats.kimmo.tokenizer import DEFAULT_COMMENT, WORD, split_comment
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token
from lexide.engine.frontend.parsing.lexeme import Lexeme

KEYWORDS = ("SUBSET", "PAIRS", "RULE", "END")
NULL, ANY, BOUNDARY = "0@#"
VERBATIM_PREFIX = "!"

_RESERVED = r"\[\](){}|*:_,\\"
SYMBOL_PATTERN = rf"(?:\\.|(?!<=|=>|/<=|~\[)[^ \t\f\v{_RESERVED}])+"
SIDE_PATTERN = rf"(?:\{{[^{{}}]*\}}|{SYMBOL_PATTERN})"
_STYLES = {"arrow": Style.KEYWORD, "gap": Style.OPERATOR, "operator": Style.OPERATOR, "invalid": Style.INVALID}


@functools.cache
def _pattern() -> re.Pattern[str]:
    return re.compile(
        r"(?P<arrow><=>|/<=|<=|=>)|(?P<gap>_+)|(?P<operator>~\[|[\[\]()|*])"
        rf"|(?P<pair>{SIDE_PATTERN}(?::{SIDE_PATTERN}?)?|:{SIDE_PATTERN})|(?P<invalid>[^ \t\f\v])"
    )


def lexemes_of(code: str, start: int = 0) -> list[Lexeme]:
    """The lexemes of a rule, from `start`, which is after its keyword."""
    return [Lexeme(str(each.lastgroup), each[0], each.start()) for each in _pattern().finditer(code, start)]


def escape_symbol(symbol: str) -> str:
    return re.sub(f"[{_RESERVED}<=~]", r"\\\g<0>", symbol) or NULL


def unescape(spelling: str) -> str:
    return re.sub(r"\\(.)", r"\1", spelling)


def _scan(line: str, subsets: frozenset[str]) -> tuple[Sequence[Token], frozenset[str]]:
    if line.startswith(VERBATIM_PREFIX):
        return [Token(0, len(line), Style.STRING)], subsets
    code, remark = split_comment(line, DEFAULT_COMMENT)
    words = list(WORD.finditer(code))
    keyword = words.pop(0) if words and words[0][0] in KEYWORDS else None
    tokens = [Token(*keyword.span(), Style.KEYWORD)] if keyword else []
    if keyword and keyword[0] == "RULE":
        return [*tokens, *_rule_tokens(code, keyword.end(), subsets), *remark], subsets
    if keyword and keyword[0] == "SUBSET" and words:
        subsets |= {words[0][0]}
        tokens.append(Token(*words.pop(0).span(), Style.DEFINITION))
    return [*tokens, *(Token(*word.span(), _style(word[0], subsets)) for word in words), *remark], subsets


def _rule_tokens(code: str, start: int, subsets: frozenset[str]) -> Iterator[Token]:
    for lexeme in lexemes_of(code, start):
        if lexeme.kind != "pair":
            yield Token(lexeme.start, lexeme.end, _STYLES[lexeme.kind])
            continue
        for part in re.finditer(f"({SYMBOL_PATTERN})|[:{{}},]", lexeme.text):
            style = _style(part[1], subsets) if part[1] else Style.OPERATOR
            yield Token(lexeme.start + part.start(), lexeme.start + part.end(), style)


def _style(word: str, subsets: frozenset[str]) -> Style:
    return Style.SPECIAL if word in (NULL, ANY, BOUNDARY) else Style.NAME if word in subsets else Style.PLAIN


def _outline(text: str, comment: str) -> Sequence[OutlineItem]:
    items = []
    for number, line in enumerate(text.split("\n"), 1):
        match WORD.findall(split_comment(line, DEFAULT_COMMENT)[0]):
            case ["SUBSET", name, *_]:
                items.append(OutlineItem(name, "subset", number))
            case ["RULE", *words]:
                items.append(OutlineItem(" ".join(words), "rule", number))
    return items


LANGUAGE = Language(
    "kgen",
    "KGEN rules",
    (".kgen",),
    DEFAULT_COMMENT,
    lambda _: frozenset(),
    _scan,
    outline=_outline,
    help_topic="pc-kimmo.md",
)
