"""The twolc parser's cursor, which reads a stage's files as one text."""

import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, quote, warning
from lexide.engine.base.fixes import replacement_fix, semicolon_after
from lexide.engine.formats.xerox.twolc.syntax import (
    NAME_KINDS,
    SECTIONS,
    TokenizedLines,
    TwolcTokenKind,
    tokenize,
    unescape,
)
from lexide.engine.frontend.parsing.cursor import LexemeCursor
from lexide.engine.frontend.parsing.lexeme import Lexeme

_MAX_LOOK_BACK = 50  # how many lexemes before an error are searched for an invisible character


class TwolcCursor(LexemeCursor):
    """Comments are left out, and a rule's name is one lexeme even if it runs over several lines."""

    def __init__(
        self, files: Sequence[tuple[Path, str]], diagnostics: list[Diagnostic], lines: dict[Path, TokenizedLines]
    ) -> None:
        self._diagnostics = diagnostics
        lexemes = (lexeme for path, text in files for lexeme in self._read(path, text, lines.setdefault(path, {})))
        super().__init__(lexemes, Lexeme("", "", 0, path=files[-1][0]))

    def _read(self, path: Path, text: str, earlier: TokenizedLines) -> Iterator[Lexeme]:
        name: Lexeme | None = None  # a rule's name that began on an earlier line
        for lexeme in tokenize(text, path, earlier):
            if name and lexeme.kind in (TwolcTokenKind.NAME_MIDDLE, TwolcTokenKind.NAME_END):
                name = name._replace(text=f"{name.text.rstrip()} {lexeme.text.lstrip()}")
                if lexeme.kind is TwolcTokenKind.NAME_END:
                    yield name._replace(kind=TwolcTokenKind.NAME)
                    name = None
                continue
            if name:
                yield self._unclosed(name)
            name = lexeme if lexeme.kind is TwolcTokenKind.NAME_START else None
            if not name:
                yield lexeme
                if lexeme.text[-1] == "%" and unescape(lexeme.text)[-1] == "\n":
                    self._diagnostics.append(_dangling_escape_warning(Span(path, lexeme.line, lexeme.end, 1)))
        if name:
            yield self._unclosed(name)

    def _unclosed(self, name: Lexeme) -> Lexeme:
        """Reports a name that is never closed. It stays a NAME_START, at which the parser skips to the next rule."""
        span = Span(name.path, name.line, name.column)
        self._diagnostics.append(error("unclosed-name", span, "This rule's name has no closing `\"`."))
        return name

    def skip(self, count: int) -> None:
        self.position += count
        self.previous, self.next = self.lexemes[self.position - 1 : self.position + 1]

    def at_section(self) -> bool:
        return self.at_end or self.next.text in SECTIONS

    def at_rule(self) -> bool:
        return self.next.kind in NAME_KINDS

    def at_assignment(self) -> bool:
        return self.next.kind is TwolcTokenKind.PAIR and self.lexemes[self.position + 1].text == "="

    def unexpected(self, wanted: str) -> GrammarError:
        found = self.next
        what = "the end of the text" if self.at_end else quote(found.text)
        message = f"Expected {wanted}, but found {what}."
        if found.kind is TwolcTokenKind.KEYWORD or (found.kind is TwolcTokenKind.OPERATOR and found.text != ";"):
            escaped = "]%>" if found.text == "]>" else f"%{found.text}"
            message += f" If it is meant as a symbol, write {quote(escaped)}."
        return GrammarError(error("syntax", found.span, message + self._invisible_character_hint()))

    def _invisible_character_hint(self) -> str:
        """A sentence about an invisible character in the statement so far, or an empty string if it has none."""
        for at in range(self.position, max(self.position - _MAX_LOOK_BACK, -1), -1):
            lexeme = self.lexemes[at]
            if lexeme.text == ";" and at < self.position:
                break
            if invisible := next((character for character in lexeme.text if not character.isprintable()), None):
                name = unicodedata.name(invisible, "control character").lower()
                return f" Line {lexeme.line} has an invisible {name} (U+{ord(invisible):04X})."
        return ""

    def missing_semicolon(self, after: Lexeme | None = None) -> Diagnostic:
        span, text = (after or self.previous).span, (after or self.previous).text
        message = f"A `;` is missing after {quote(text)}."
        return error("missing-semicolon", span, message).with_fixes(semicolon_after(span, text))


def _dangling_escape_warning(span: Span) -> Diagnostic:
    message = "Nothing follows this `%`. Write `% ` for a space, or `%%` for a per cent sign."
    fixes = replacement_fix(span, "%", "% ", "Add the space"), replacement_fix(span, "%", "%%")
    return warning("dangling-escape", span, message).with_fixes(*fixes)
