"""The twolc tokenizer, which serves the parser, the highlighter and the outline."""

import itertools
import re
from collections.abc import Iterator, Sequence
from enum import StrEnum, auto
from pathlib import Path
from typing import NamedTuple

from lexide.engine.frontend.language import Language, OutlineItem, Style, Token
from lexide.engine.frontend.parsing.lexeme import NO_PATH, Lexeme

ANY = "?"
ZERO = "0"
HASH = "#"
EDGE = ".#."
SECTIONS = ("Alphabet", "Diacritics", "Rule-variables", "Sets", "Definitions", "Rules")
KEYWORDS = frozenset([*SECTIONS, "where", "except", "matched", "mixed", "freely", "in", "and"])

_RESERVED = r'*+/\\="$?|&^\-{}\[\]():;_!%~ \t\r\n'
_LETTER = rf"(?:[^{_RESERVED}<]|%.?|<(?!=))"
_SIDE = rf"(?:{_LETTER}+|\?)"
_LEXEME = re.compile(
    rf"""(?P<COMMENT>!.*)
    |(?P<NAME>"[^"]*")
    |(?P<NAME_START>".*)
    |(?P<ARROW>/<==?|<==?>?|==?>)
    |(?P<OPERATOR><\[|\]>|\$\.|[*+/\\=$|&^\-{{}}\[\]();_~])
    |(?P<PAIR>(?:Rule-variables|\.\#\.)(?!{_LETTER})|{_SIDE}(?::{_SIDE}?)?|:{_SIDE}?)""",
    re.VERBOSE,
)
_UPPER = re.compile(rf"{_SIDE}?")
_ESCAPE = re.compile("%(.?)")
_NEEDS_ESCAPE = re.compile(f"[{_RESERVED}]")
_AFTER_NEW_NAME = re.compile(r"[ \t]*(?:(=)(?![=>])|in\b)")  # `=` after a set or definition, `in` after a variable


class TwolcTokenKind(StrEnum):
    """What a lexeme is. A rule's name can run over several lines, and then comes in pieces."""

    COMMENT = auto()
    NAME = auto()
    NAME_START = auto()
    NAME_MIDDLE = auto()
    NAME_END = auto()
    ARROW = auto()
    OPERATOR = auto()
    KEYWORD = auto()
    PAIR = auto()  # a symbol, a name, or two sides around a colon


_KINDS: dict[str | None, TwolcTokenKind] = {kind.name: kind for kind in TwolcTokenKind}


NAME_KINDS = (TwolcTokenKind.NAME, TwolcTokenKind.NAME_START)
"""The kinds of lexeme that begin a rule."""


TokenizedLines = dict[int, tuple[tuple[str, bool], tuple[list[Lexeme], bool]]]
"""For each line number of one file, the first two arguments of `tokenize_line` and its result."""


def tokenize_line(line: str, in_name: bool, number: int = 1, path: Path = NO_PATH) -> tuple[list[Lexeme], bool]:
    """A line's lexemes, and whether it ends inside the quotes of a rule's name."""
    lexemes = []
    start = 0
    # A line that begins with a whole name means that the name before it was never closed.
    if in_name and not (line.lstrip().startswith('"') and line.count('"') > 1):
        start = line.find('"') + 1
        if not start:
            return [Lexeme(TwolcTokenKind.NAME_MIDDLE, line, 0, number, path)], True
        lexemes.append(Lexeme(TwolcTokenKind.NAME_END, line[:start], 0, number, path))
    for match in _LEXEME.finditer(line, start):
        text = match[0]
        kind = TwolcTokenKind.KEYWORD if text in KEYWORDS else _KINDS[match.lastgroup]
        lexemes.append(Lexeme(kind, text, match.start(), number, path))
    return lexemes, bool(lexemes) and lexemes[-1].kind is TwolcTokenKind.NAME_START


def tokenize(text: str, path: Path = NO_PATH, earlier: TokenizedLines | None = None) -> list[Lexeme]:
    """The lexemes of a file, without its comments. Unchanged lines are taken from `earlier`, which is updated."""
    lexemes, in_name = [], False
    earlier = {} if earlier is None else earlier
    for number, line in enumerate(text.split("\n"), 1):
        if (known := earlier.get(number)) is None or known[0] != (line, in_name):
            known = earlier[number] = (line, in_name), tokenize_line(line, in_name, number, path)
        in_line, in_name = known[1]
        lexemes += in_line
        if in_line and in_line[-1].kind is TwolcTokenKind.COMMENT:
            lexemes.pop()
    return lexemes


def is_section_heading(lexeme: Lexeme) -> bool:
    return lexeme.text in SECTIONS and lexeme.kind is TwolcTokenKind.KEYWORD


def split_pair(text: str) -> tuple[str, str | None]:
    """The two sides of a PAIR lexeme as spelled. An omitted side is empty; without a colon, the second is None."""
    match = _UPPER.match(text)
    end = match.end() if match else 0
    return text[:end], text[end + 1 :] if end < len(text) else None


def unescape(spelling: str) -> str:
    """The symbol that a spelling means. A `%` at the end of a line escapes the line break."""
    return _ESCAPE.sub(lambda match: match[1] or "\n", spelling) if "%" in spelling else spelling


def spell(symbol: str) -> str:
    """A symbol as it is written in a rules file, with the escapes that it needs."""
    if symbol in (ZERO, EDGE) or symbol in KEYWORDS:
        return f"%{symbol}"
    return _NEEDS_ESCAPE.sub(r"%\g<0>", symbol) or ZERO


class _ScanState(NamedTuple):
    in_name: bool = False
    names: frozenset[str] = frozenset()  # of the sets and definitions so far


_STYLES: dict[str, Style] = {
    TwolcTokenKind.COMMENT: Style.COMMENT,
    TwolcTokenKind.ARROW: Style.KEYWORD,
    TwolcTokenKind.OPERATOR: Style.OPERATOR,
    TwolcTokenKind.KEYWORD: Style.KEYWORD,
}


def _scan(line: str, state: _ScanState) -> tuple[Sequence[Token], _ScanState]:
    lexemes, in_name = tokenize_line(line, state.in_name)
    names = state.names
    tokens = []
    for lexeme in lexemes:
        kind, text, start, end = lexeme.kind, lexeme.text, lexeme.start, lexeme.end
        if kind is not TwolcTokenKind.PAIR:
            tokens.append(Token(start, end, _STYLES.get(kind, Style.STRING)))
        elif introduced := _AFTER_NEW_NAME.match(line, end):
            tokens.append(Token(start, end, Style.DEFINITION))
            names = names | {text} if introduced[1] else names
        else:
            tokens += _pair_tokens(text, start, names)
    return [token for token in tokens if token.end > token.start], _ScanState(in_name, names)


def _pair_tokens(text: str, start: int, names: frozenset[str]) -> Iterator[Token]:
    upper, lower = split_pair(text)
    colon = start + len(upper)
    yield Token(start, colon, _side_style(upper, names))
    if lower is not None:
        yield Token(colon, colon + 1, Style.OPERATOR)
        yield Token(colon + 1, start + len(text), _side_style(lower, names))


def _side_style(spelling: str, names: frozenset[str]) -> Style:
    if spelling in (ANY, ZERO, HASH, EDGE):
        return Style.SPECIAL
    if spelling in names:
        return Style.NAME
    if len(unescape(spelling)) > 1:
        return Style.TAG
    return Style.SPECIAL if "%" in spelling else Style.PLAIN


def _outline(text: str, comment: str) -> Sequence[OutlineItem]:
    """The sections, each with its sets, definitions or rules."""
    groups: list[tuple[OutlineItem, list[OutlineItem]]] = []
    section = ""
    for before, lexeme in itertools.pairwise([Lexeme("", "", 0), *tokenize(text)]):
        if is_section_heading(lexeme):
            section = lexeme.text
            groups.append((OutlineItem(section, "section", lexeme.line), []))
            continue
        if lexeme.kind in NAME_KINDS:
            item = OutlineItem(lexeme.text.strip('"').strip(), "rule", lexeme.line)
        elif lexeme.text == "=" and before.kind is TwolcTokenKind.PAIR:
            item = OutlineItem(before.text, "set" if section == "Sets" else "definition", before.line)
        else:
            continue
        if section:
            groups[-1][1].append(item)
        else:
            groups.append((item, []))
    return [OutlineItem(head.title, head.kind, head.line, tuple(members)) for head, members in groups]


LANGUAGE = Language(
    kind="twolc",
    title="Two-level rules (twolc)",
    extensions=(".twolc", ".twol"),
    comment="!",
    start=lambda comment: _ScanState(),
    scan=_scan,
    outline=_outline,
    has_names=True,
    has_rules=True,
    help_topic="twolc.md",
)
