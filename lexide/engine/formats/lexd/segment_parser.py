"""Reads the parts that entries and patterns share: segments, their symbols, and lists of tags."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NoReturn

from lexide.engine.base.diagnostics import GrammarError, Span, error, quote
from lexide.engine.base.edits import EditSet
from lexide.engine.base.fixes import replacement_fix
from lexide.engine.formats.lexd.tokens import NAME, SPACES
from lexide.engine.formats.lexd.tree import NO_TAGS, RegexGroup, RegexPairs, Segment, TagFilter, Tags
from lexide.engine.frontend.parsing.lexeme import Lexeme
from lexide.engine.model.symbols import EPSILON

_MULTICHAR = re.compile(r"(\{[^}]*\}|<[^>]*>)")
_SPACE_RUN = re.compile(f"[{SPACES}]+")
_ABOVE_LATIN = re.compile("[^\0-\u02ff]")  # no letter below these joins the one before it
_FILTER_ITEM = re.compile(rf"(-?)(?:([|^])\[([^\[\]]*)\]|([^,{SPACES}]*))(,|[{SPACES}]+|$)")
_REGEX_PART = re.compile(r"\{[^}]*\}|<[^>]*>|\\?[^\\{<()|?*+:\[\]-]+|\\.|.")
_WEIGHT = re.compile(r"\d+\.?\d*|\.\d+")
_MAX_WEIGHT = 1e38  # weights are stored in 32 bits
_MAX_PAIRS = 100_000  # at one place of a regular expression
_MAX_REGEX_DEPTH = 100


def fail(span: Span, message: str, *fixes: EditSet) -> NoReturn:
    raise GrammarError(error("syntax", span, message).with_fixes(*fixes))


def letters(text: str, combines: bool) -> tuple[str, ...]:
    """A letter and its combining marks are one symbol, unless lexd is run with `--no-combine`."""
    if text.isascii() or not combines or not _ABOVE_LATIN.search(text):
        return tuple(text)
    import regex  # slow to load

    return tuple(regex.findall(r"\X", text))


def symbols_of(text: str, combines: bool) -> tuple[str, ...]:
    """Cuts text that has no escapes."""
    if "<" not in text and "{" not in text:
        return letters(text, combines)
    found: list[str] = []
    for at, part in enumerate(_MULTICHAR.split(text)):
        if part:
            found += (part,) if at % 2 else letters(part, combines)
    return tuple(found)


def join_plus_tags(symbols: Sequence[str]) -> tuple[str, ...]:
    """Makes one symbol of each `+` and all that follows it, up to the next."""
    joined: list[str] = []
    for symbol in symbols:
        if joined and joined[-1][:1] == "+" != symbol:
            joined[-1] += symbol
        else:
            joined.append(symbol)
    return tuple(joined)


def with_plus_tags(segment: Segment) -> Segment:
    return segment._replace(upper=join_plus_tags(segment.upper)) if "+" in segment.upper else segment


def is_gloss(symbol: str) -> bool:
    return len(symbol) > 1 and symbol[0] in "<+"


def parse_filter(lexeme: Lexeme) -> TagFilter:
    text = lexeme.text
    if text.count("[") > text.count("]"):
        fail(lexeme.span, "This list of tags has no `]`.")
    required, excluded, operations = set[str](), set[str](), list[tuple[str, tuple[str, ...]]]()
    at, separator = 1, ","
    while separator and (item := _FILTER_ITEM.match(text, at, len(text) - 1)):
        is_negative, operator, operands, tag, separator = item.groups()
        names = re.split(f",|[{SPACES}]+", operands) if operator else [tag]
        if "" in names:
            tidy = re.sub(r"(?<=\[),|,(?=\])", "", re.sub(f"[,{SPACES}]+", ",", text))
            fixes = [replacement_fix(lexeme.span, text, tidy).as_certain()] if tidy not in (text, "[]") else []
            fail(lexeme.span, "This list has an empty tag. Put one comma between tags, and no space.", *fixes)
        if operator and (is_negative or any(name.startswith("-") for name in names)):
            fail(lexeme.span, f"`-` cannot be used with {quote(operator)}, before it or in its list.")
        if wrong := next((name for name in names if not NAME.fullmatch(name) or name[0] == "^"), None):
            fail(lexeme.span, f"{quote(wrong)} cannot be a tag. A tag is a plain name, such as `count`.")
        if operator:
            operations.append((operator, tuple(dict.fromkeys(names))))
        else:
            (excluded if is_negative else required).add(tag)
        at = item.end()
    if both := required & excluded:
        fail(lexeme.span, f"This list has both {quote(min(both))} and {quote('-' + min(both))}.")
    return TagFilter(frozenset(required), frozenset(excluded), tuple(operations))


def apply_tags(lexeme: Lexeme, defaults: Tags) -> Tags:
    """The tags of a segment that has this list, in a block with these defaults."""
    found = parse_filter(lexeme)
    if found.operations:
        fail(lexeme.span, "`|` and `^` choose entries in a pattern. An entry itself only lists its tags.")
    if unknown := found.excluded - defaults:
        fail(lexeme.span, f"{quote(min(unknown))} is no default tag of this lexicon, so it cannot be taken away.")
    return (defaults - found.excluded) | found.required


@functools.lru_cache(4096)
def tags_of(text: str, defaults: Tags) -> Tags | None:
    """As `apply_tags`, and None for a list with an error."""
    try:
        return apply_tags(Lexeme("tags", text, 0), defaults)
    except GrammarError:
        return None


def parse_segment(lexemes: Sequence[Lexeme], combines: bool, defaults: Tags = NO_TAGS) -> Segment:
    """Where both sides have a list of tags, the later one counts, as in lexd."""
    sides: list[list[str]] = [[]]
    segment, tagged_sides, escaped = Segment(tags=defaults), set[int](), False
    for lexeme in lexemes:
        kind, text = lexeme.kind, lexeme.text
        if kind == "text":
            sides[-1] += letters(sides[-1].pop() + text if escaped else text, combines)
        elif kind == "escape":
            if not text[1:]:
                fail(lexeme.span, "This `\\` has nothing after it. Write `\\\\` for a backslash.")
            sides[-1].append(text[1])
        elif kind == "multichar":
            sides[-1].append(_multichar(lexeme))
        elif kind == "colon":
            if sides[1:]:
                fix = replacement_fix(lexeme.span, ":", "\\:")
                fail(lexeme.span, "An entry has one colon, between its sides. Write `\\:` for the sign itself.", fix)
            sides.append([])
        elif kind == "tags":
            if len(sides) in tagged_sides:
                fail(lexeme.span, "This side already has its tags. Put them all in one list, with commas between.")
            tagged_sides.add(len(sides))
            segment = segment._replace(tags=apply_tags(lexeme, defaults))
        elif kind == "weight":
            if (float(text[2:]) if _WEIGHT.fullmatch(text[2:]) else math.inf) > _MAX_WEIGHT:
                fail(lexeme.span, "`::` begins a weight, such as `::1.5`. Write `\\:` for a colon that is a letter.")
            segment = segment._replace(weight=float(text[2:]))
        elif kind == "regex":
            segment = segment._replace(regex=_RegexParser(lexeme, combines).parse(), regex_text=text)
        else:
            fix = replacement_fix(lexeme.span, text, f"\\{text}")
            fail(lexeme.span, f"This {quote(text)} closes nothing. Write `\\{text}` for the sign itself.", fix)
        escaped = kind == "escape"
    if segment.regex and any(sides):
        fail(lexemes[0].span_to(lexemes[-1]), "An entry is a regular expression or text, and cannot be both.")
    return segment._replace(upper=tuple(sides[0]), lower=tuple(sides[-1]))


def _multichar(lexeme: Lexeme) -> str:
    opener = lexeme.text[0]
    if not lexeme.text.endswith(closer := ">" if opener == "<" else "}"):
        message = f"This symbol has no {quote(closer)}. Write `\\{opener}` if the sign itself is meant."
        fail(lexeme.span, message, replacement_fix(lexeme.span, opener, f"\\{opener}"))
    return _SPACE_RUN.sub(" ", lexeme.text)


class _RegexParser:
    """Reads `/.../`. Each side of a colon reaches to the next bracket or bar, and the two are paired from the left."""

    def __init__(self, lexeme: Lexeme, combines: bool) -> None:
        self._lexeme = lexeme
        self._parts: list[Lexeme] = []
        for match in _REGEX_PART.finditer(lexeme.text, 1):
            text, here = match[0], lexeme._replace(text=match[0], start=lexeme.start + match.start())
            if text[0] in "{<":
                self._parts.append(here._replace(kind="symbol", text=_multichar(here)))
            elif text in tuple("()|?*+:[]-"):
                self._parts.append(here._replace(kind=text))
            else:
                cut = letters(_SPACE_RUN.sub(" ", text.removeprefix("\\")) or text, combines)
                self._parts += (here._replace(kind="symbol", text=letter) for letter in cut)
        if not re.search(r"(?<!\\)(?:\\\\)*/$", lexeme.text[1:]):
            fix = replacement_fix(lexeme.span, "/", "\\/")
            fail(lexeme.span, "This regular expression has no closing `/`. Write `\\/` for the sign itself.", fix)
        self._parts[-1] = self._parts[-1]._replace(kind="end")
        self._parts.reverse()

    def parse(self) -> RegexGroup:
        group = self._group(0)
        if self._parts[-1].kind != "end":
            fail(self._parts[-1].span, "This `)` closes nothing.")
        return group

    def _takes(self, *kinds: str) -> Lexeme | None:
        return self._parts.pop() if self._parts[-1].kind in kinds else None

    def _group(self, depth: int) -> RegexGroup:
        if depth > _MAX_REGEX_DEPTH:
            fail(self._lexeme.span, f"This regular expression has more than {_MAX_REGEX_DEPTH} levels of brackets.")
        alternatives: list[list[RegexGroup | RegexPairs]] = [[]]
        while self._parts[-1].kind not in (")", "end"):
            if self._takes("|"):
                alternatives.append([])
            elif opening := self._takes("("):
                inner = self._group(depth + 1)
                if not self._takes(")"):
                    fail(opening.span, "This `(` has no `)`.")
                quantifier = self._takes("?", "*", "+")
                alternatives[-1].append(inner._replace(quantifier=quantifier.text if quantifier else ""))
            else:
                alternatives[-1] += self._string()
        return RegexGroup(tuple(map(tuple, alternatives)))

    def _string(self) -> list[RegexPairs]:
        sides: list[list[tuple[str, ...]]] = [[]]
        while part := self._takes("symbol", "-", "[", "]", ":", "?", "*", "+"):
            if part.kind in ("?", "*", "+"):
                fail(part.span, f"{quote(part.text)} can only follow parentheses, as in `(a){part.text}`.")
            if part.kind == "]" or (part.kind == ":" and sides[1:]):
                fail(part.span, f"This {quote(part.text)} is one too many. Write `\\{part.text}` for the sign itself.")
            if part.kind == ":":
                sides.append([])
            else:
                sides[-1].append(self._class(part) if part.kind == "[" else (part.text,))
        if not sides[1:]:
            return [RegexPairs(tuple((symbol, symbol) for symbol in each)) for each in sides[0]]
        uppers, lowers = ([*side, *[(EPSILON,)] * (max(map(len, sides)) - len(side))] for side in sides)
        pairs = list(zip(uppers, lowers, strict=True))
        if any(len(above) * len(below) > _MAX_PAIRS for above, below in pairs):
            fail(self._lexeme.span, f"This regular expression pairs more than {_MAX_PAIRS:,} letters at one place.")
        return [RegexPairs(tuple((one, other) for one in above for other in below)) for above, below in pairs]

    def _class(self, opening: Lexeme) -> tuple[str, ...]:
        symbols: list[str] = []
        while not self._takes("]"):
            if (part := self._parts.pop()).kind == "end":
                fail(opening.span, "This `[` has no `]`.")
            if part.kind == "-" and symbols and self._parts[-1].kind not in ("]", "end"):
                first, last = symbols[-1], self._parts.pop().text
                if len(first) > 1 or len(last) > 1 or first > last:
                    message = "A range runs from one single letter to a later one, as in `a-z`"
                    fail(part.span, f"{message}, and {quote(f'{first}-{last}')} does not.")
                symbols += (chr(code) for code in range(ord(first) + 1, ord(last) + 1) if not 0xD800 <= code < 0xE000)
                if len(symbols) > _MAX_PAIRS:
                    fail(part.span, f"This class has more than {_MAX_PAIRS:,} letters.")
            else:
                symbols.append(part.text)
        return tuple(dict.fromkeys(symbols)) or (EPSILON,)
