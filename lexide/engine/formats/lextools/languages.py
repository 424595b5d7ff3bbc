"""Highlighting and outlines for the eight kinds of Lextools file."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lexide.engine.base.grouping import first_by_key
from lexide.engine.formats.lextools import tokens
from lexide.engine.formats.lextools.tokens import LineSyntax
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token
from lexide.engine.frontend.parsing.lexeme import Lexeme

_STYLES = {
    **dict.fromkeys(("operator", "power"), Style.OPERATOR),
    **dict.fromkeys(("setting", "arrow", "slash", "gap", "dots"), Style.KEYWORD),
    **dict.fromkeys(("escape", "continuation"), Style.SPECIAL),
    **dict.fromkeys(("unclosed", "empty"), Style.INVALID),
    "comment": Style.COMMENT,
    "cost": Style.NUMBER,
}
_MAX_OUTLINED_LINES = 200
"""The most lines that a lexicon without comments can have, for its outline to list the entries."""

_Row = tuple[int, list[Lexeme]]
_Outliner = Callable[[LineSyntax, str, str], Sequence[OutlineItem]]


def _highlight(syntax: LineSyntax, word_styles: Sequence[Style], line: str, carry: str) -> tuple[Sequence[Token], str]:
    """Colours one line. `word_styles` has the style of each leading word, and `carry` is the continuation state."""
    lexemes = tokens.lex(carry + line, syntax)
    styled: list[Token] = []
    styles = iter(word_styles)
    for lexeme in lexemes:
        if lexeme.kind == "bracket":
            styled += _highlight_bracket(lexeme)
        elif lexeme.kind == "word":
            styled.append(Token(lexeme.start, lexeme.end, next(styles)))
        elif style := _STYLES.get(lexeme.kind):
            styled.append(Token(lexeme.start, lexeme.end, style))
    shift = len(carry)
    own = [Token(max(0, start - shift), end - shift, style) for start, end, style in styled if end > shift]
    return own, tokens.continuation_state(lexemes, syntax)


def _highlight_bracket(bracket: Lexeme) -> Iterator[Token]:
    parts = tokens.bracket_parts(bracket)
    if len(parts) < 2:
        yield Token(bracket.start, bracket.end, Style.SPECIAL if bracket.text[1] == "<" else Style.TAG)
        return
    yield Token(bracket.start, parts[0].end, Style.TAG)
    for before, part in itertools.pairwise(parts):
        style = Style.TAG if before.text == "=" else Style.NAME
        yield Token(part.start, part.end, Style.OPERATOR if part.text == "=" else style)
    yield Token(bracket.end - 1, bracket.end, Style.TAG)


def _highlight_symbols(line: str, state: None) -> tuple[Sequence[Token], None]:
    fields = tokens.split_fields(line)
    if fields and tokens.is_category_keyword(fields[0][0]):
        styles = [Style.KEYWORD, Style.DEFINITION, *[Style.NAME] * len(fields)]
    else:
        styles = [Style.DEFINITION, *(Style.TAG if len(word) > 1 else Style.PLAIN for word, _ in fields[1:])]
    return [Token(at, at + len(word), style) for (word, at), style in zip(fields, styles, strict=False)], None


def _outline_symbols(text: str, comment: str) -> Sequence[OutlineItem]:
    items: dict[tuple[str, str], OutlineItem] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if words := [word for word, _ in tokens.split_fields(line)[:2]]:
            title, kind = (words[-1], "category") if tokens.is_category_keyword(words[0]) else (words[0], "superclass")
            items.setdefault((title, kind), OutlineItem(title, kind, number))
    return list(items.values())


def _rows(text: str, syntax: LineSyntax) -> Iterator[_Row]:
    for line in tokens.logical_lines(Path(), text, syntax):
        if tokens.without_trivia(lexemes := tokens.lex(line.text, syntax)):
            yield line.number, lexemes


def _outline_lexicon(syntax: LineSyntax, text: str, comment: str) -> Sequence[OutlineItem]:
    """The comments that open a paragraph, or in a short file without any, the entries."""
    lines = text.split("\n")
    headings = [
        OutlineItem(title, "section", number)
        for number, (before, line) in enumerate(zip(["", *lines], lines, strict=False), 1)
        if line.startswith("#") and not before.strip() and (title := line.strip("# \t"))
    ]
    if headings or len(lines) > _MAX_OUTLINED_LINES:
        return headings
    return _outline_each_line("entry", syntax, text, comment)


def _outline_each_line(kind: str, syntax: LineSyntax, text: str, comment: str) -> Sequence[OutlineItem]:
    return [
        OutlineItem(tokens.normalized_text(lexemes), "setting" if lexemes[0].kind == "setting" else kind, number)
        for number, lexemes in _rows(text, syntax)
    ]


def _outline_first_lines(
    kind: str, title_of: Callable[[list[Lexeme]], str], syntax: LineSyntax, text: str, comment: str
) -> Sequence[OutlineItem]:
    """An outline with one item for each title, at the first line that has it."""
    firsts = first_by_key((title_of(tokens.without_trivia(lexemes)), number) for number, lexemes in _rows(text, syntax))
    return [OutlineItem(title, kind, number) for title, number in firsts.items() if title]


def _outline_paradigms(syntax: LineSyntax, text: str, comment: str) -> Sequence[OutlineItem]:
    groups: list[tuple[str, int, list[OutlineItem]]] = []
    for number, lexemes in _rows(text, syntax):
        keyword, _, rest = tokens.normalized_text(lexemes).partition(" ")
        if keyword.lower() == "paradigm":
            groups.append((rest.replace(" ", " from ", 1), number, []))
        elif groups:
            groups[-1][2].append(OutlineItem(rest, keyword.lower(), number))
    return [OutlineItem(title, "paradigm", number, tuple(forms)) for title, number, forms in groups]


def _language(kind: str, extension: str, syntax: LineSyntax, outline: _Outliner, *word_styles: Style) -> Language:
    return Language(
        f"lextools-{kind}",
        f"Lextools {kind}",
        (extension,),
        "#",
        lambda comment: "",
        partial(_highlight, syntax, word_styles),
        outline=partial(outline, syntax),
        brackets=("()",),
        has_names=True,
        help_topic="lextools.md",
    )


SYMBOLS = Language(
    "lextools-symbols",
    "Lextools symbols",
    (".sym",),
    "",
    lambda comment: None,
    _highlight_symbols,
    outline=_outline_symbols,
    brackets=(),
    has_names=True,
    help_topic="lextools.md",
)
LEXICON = _language("lexicon", ".lex", tokens.LEXICON, _outline_lexicon)
_outline_states = partial(_outline_first_lines, "state", lambda lexemes: lexemes[0].text)
ARCLIST = _language("arclist", ".arc", tokens.ARCLIST, _outline_states, Style.DEFINITION, Style.NAME)
PARADIGMS = _language("paradigms", ".pdm", tokens.PARADIGMS, _outline_paradigms, Style.KEYWORD)
_outline_heads = partial(
    _outline_first_lines, "nonterminal", lambda each: tokens.normalized_text(tokens.before_arrow(each))
)
GRAMMAR = _language("grammar", ".cfg", tokens.GRAMMAR, _outline_heads)
RULES = replace(_language("rules", ".rul", tokens.RULES, partial(_outline_each_line, "rule")), has_rules=True)
REPLACEMENTS = _language(
    "replacements", ".rep", tokens.REPLACEMENTS, partial(_outline_each_line, "replacement"), Style.STRING
)
CURRENCY = _language("currency", ".cur", tokens.CURRENCY, partial(_outline_each_line, "currency"))
ALL_LANGUAGES = (SYMBOLS, LEXICON, ARCLIST, PARADIGMS, GRAMMAR, RULES, REPLACEMENTS, CURRENCY)
