"""Reads one line of a pattern."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lexide.engine.base.diagnostics import Span, quote
from lexide.engine.base.fixes import replacement_fix
from lexide.engine.formats.lexd.segment_parser import fail, parse_filter, parse_segment, with_plus_tags
from lexide.engine.formats.lexd.tree import (
    NO_FILTER,
    Alternatives,
    AnonymousLexicon,
    Element,
    Group,
    Item,
    Mention,
    PatternLine,
    Reference,
    Sieve,
    TagFilter,
)
from lexide.engine.frontend.parsing.lexeme import Lexeme

_MAX_DEPTH = 100
_IN_SEGMENT = ("text", "escape", "multichar", "colon", "tags", "weight", "regex")


class PatternParser:
    """`parse` raises `GrammarError` at the line's first error."""

    def __init__(self, line: str, lexemes: Sequence[Lexeme], combines: bool, plus_tags: bool = False) -> None:
        """The lexemes have their line and path, and none is a comment."""
        self._line, self._first, self._last, self._combines = line, lexemes[0], lexemes[0], combines
        self._plus_tags = plus_tags
        self._waiting = [lexemes[-1]._replace(kind="end", text="", start=lexemes[-1].end), *reversed(lexemes)]

    def parse(self, comment: str) -> PatternLine:
        items = self._items(0)
        if stray := self._operator(")"):
            fail(stray.span, "This `)` closes nothing.", replacement_fix(stray.span, ")", "", "Remove `)`"))
        return PatternLine(items, *self._since(self._first), comment)

    def _since(self, first: Lexeme) -> tuple[Span, str]:
        return first.span_to(self._last), self._line[first.start : self._last.end]

    def _take(self, *kinds: str) -> Lexeme | None:
        if self._waiting[-1].kind not in kinds:
            return None
        self._last = self._waiting.pop()
        return self._last

    def _touching(self, *kinds: str) -> Lexeme | None:
        return self._take(*kinds) if self._last.touches(self._waiting[-1]) else None

    def _operator(self, choices: str) -> Lexeme | None:
        return self._take("operator") if self._waiting[-1].text in choices else None

    def _at_end(self) -> bool:
        return self._waiting[-1].kind == "end" or self._waiting[-1][:2] == ("operator", ")")

    def _items(self, depth: int) -> tuple[Item, ...]:
        items: list[Item] = []
        while not self._at_end():
            if items and (sieve := self._operator("<>")):
                if sieve.text == "<" and any(isinstance(each, Sieve) and each.operator == ">" for each in items):
                    fail(sieve.span, "`<` cannot follow `>`: the optional beginnings come before the optional ends.")
                items.append(Sieve(sieve.text, sieve.span))
            elements = [self._element(depth)]
            while self._operator("|"):
                elements.append(self._element(depth))
            items.append(Alternatives(tuple(elements)))
        return tuple(items)

    def _element(self, depth: int) -> Element:
        if self._at_end():
            fail(self._last.span, f"This {quote(self._last.text)} needs a lexicon or a pattern after it.")
        element: Element
        if first := self._operator("["):
            element = self._anonymous_lexicon(first)
        elif first := self._operator("("):
            element = self._group(first, depth)
        elif first := self._take("name", "colon"):
            element = self._reference(first)
        else:
            found = self._waiting[-1]
            if found.text in ("?", "*", "+"):
                fail(found.span, f"{quote(found.text)} must touch the name or bracket that it follows, and only once.")
            fail(found.span, f"A lexicon or a pattern is needed here, and not {quote(found.text)}.")
        quantifier = self._operator("?*+") if self._last.touches(self._waiting[-1]) else None
        return element._replace(span=first.span_to(self._last), quantifier=quantifier.text if quantifier else "")

    def _anonymous_lexicon(self, opening: Lexeme) -> AnonymousLexicon:
        inside: list[Lexeme] = []
        while part := (self._touching if inside else self._take)(*_IN_SEGMENT):
            inside.append(part)
        segment = parse_segment(inside, self._combines)
        segment = with_plus_tags(segment) if self._plus_tags else segment
        if not self._operator("]"):
            fail(opening.span_to(self._last), "This `[` has no `]`. It holds one entry, in which a space is `\\ `.")
        return AnonymousLexicon(segment, *self._since(opening))

    def _group(self, opening: Lexeme, depth: int) -> Group:
        if depth >= _MAX_DEPTH:
            fail(opening.span, f"This pattern has more than {_MAX_DEPTH} levels of parentheses.")
        items = self._items(depth + 1)
        if not self._operator(")"):
            fail(opening.span, "This `(` has no `)`.")
        if not items:
            fail(opening.span_to(self._last), "These parentheses are empty. Write `[]` for the empty string.")
        return Group(items, *self._since(opening), self._filter(NO_FILTER))

    def _reference(self, first: Lexeme) -> Reference:
        if first.kind == "colon":
            if not (name := self._touching("name")):
                fail(first.span, "This colon needs the name of a lexicon just before or after it.")
            lower: Mention | None = self._mention(name)
            text = self._since(first)[1]
            return Reference(None, lower, first.span, text, self._filter(NO_FILTER))
        upper = lower = self._mention(first)
        text = self._since(first)[1]
        found = self._filter(NO_FILTER)
        if colon := self._touching("colon"):
            name = self._touching("name")
            lower = self._mention(name) if name else None
            text += self._since(colon)[1]
        return Reference(upper, lower, first.span, text, self._filter(found))

    def _mention(self, name: Lexeme) -> Mention:
        if not (column := self._touching("column")):
            return Mention(name.text, name.span)
        if not (number := re.fullmatch(r"\??\((\d{1,9})\)", column.text)):
            at = replace(column.span, column=column.column + column.text.index("("))
            message = "Parentheses that touch a name hold the number of a column. Put a space before a group."
            fail(column.span, message, replacement_fix(at, "(", " (", "Add a space"))
        if not int(number[1]):
            fail(column.span, "Columns are counted from 1.")
        return Mention(name.text, name.span, int(number[1]), column.text[0] == "?")

    def _filter(self, earlier: TagFilter) -> TagFilter:
        if not (tags := self._touching("tags")):
            return earlier
        found = parse_filter(tags)
        if (both := earlier.narrowed(found.required, found.excluded)) is None:
            fail(tags.span, "This filter contradicts the one on the other side of the colon.")
        return both._replace(operations=earlier.operations + found.operations)
