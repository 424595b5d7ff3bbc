"""Parses an xfst script into statements, a line at a time, so that it serves a prompt as well as a file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from lexide.engine.base.diagnostics import (
    Diagnostic,
    GrammarError,
    Note,
    Span,
    closest_name,
    did_you_mean,
    error,
    quote,
    warning,
)
from lexide.engine.base.fixes import semicolon_after, with_suggestion
from lexide.engine.formats.xerox.regex.atoms import unescape_name
from lexide.engine.formats.xerox.regex.tokens import RegexTokenKind
from lexide.engine.formats.xerox.xfst.commands import COMMANDS_BY_NAME, XfstArgumentKind, XfstCommand
from lexide.engine.formats.xerox.xfst.syntax import XfstScanState, XfstToken, XfstTokenKind, scan_line
from lexide.engine.frontend.parsing.lexeme import Lexeme

_BEGINS_STATEMENT = re.compile(r"\s*(define|def|regex|read\s+regex)\s+\S")
_TWO_WORDS = re.compile(r"\s*([a-z]{2,} [a-z-]{2,})(?!\S)")
_SHOWN_LENGTH = 40
_scan_line = lru_cache(1 << 13)(scan_line)  # a script is read again after each edit to any file


@dataclass
class XfstStatement:
    command: XfstCommand
    span: Span
    argument: str = ""  # the words or text after the command, or the name that is defined
    argument_span: Span | None = None
    parameters: tuple[str, ...] | None = None
    lexemes: list[Lexeme] = field(default_factory=list)

    @property
    def error_span(self) -> Span:
        return self.argument_span or self.span

    def error(self, code: str, message: str) -> GrammarError:
        return GrammarError(error(code, self.error_span, message))

    def warning(self, code: str, message: str) -> GrammarError:
        return GrammarError(warning(code, self.error_span, message))


class XfstParser:
    """Syntax errors are appended to `diagnostics`.

    To xfst and foma, an expression without its `;` runs on through the commands below, and that gets a warning.
    With `ends_at_commands` it is an error, and the script is read as it was meant.
    """

    def __init__(self, dialect: str, diagnostics: list[Diagnostic], *, ends_at_commands: bool = False) -> None:
        self._ends_at_commands = ends_at_commands
        self._has_swallowed_command = False  # one that has no `;` of its own to be missing
        self.mode = XfstScanState.COMMAND
        self.open_statement: XfstStatement | None = None  # begun and not yet ended
        self._dialect = dialect
        self._diagnostics = diagnostics
        self._after_unknown_command = False

    def feed(self, line: str, path: Path, number: int) -> Iterator[XfstStatement]:
        """Yields the statements that this line completes."""
        if self.open_statement and self.mode is XfstScanState.EXPRESSION and (found := _command_beginning(line)):
            if not self._has_swallowed_command:
                span = Span(path, number, found.start(1) + 1, len(found[1]))
                self._report_swallowed_line(self.open_statement, span, found[1])
            self._has_swallowed_command = found.re is not _BEGINS_STATEMENT
            if self._ends_at_commands:
                self.mode = XfstScanState.COMMAND
                yield from self._close()
        tokens, self.mode = _scan_line(line, self.mode, self._dialect)
        for token in tokens:
            text = line[token.start : token.end]
            if not isinstance(token.kind, RegexTokenKind):
                yield from self._take(token, text, Span(path, number, token.start + 1, len(text)))
            elif token.kind is RegexTokenKind.END:
                yield from self._close()
            elif self.open_statement and token.kind is not RegexTokenKind.COMMENT:
                self.open_statement.lexemes.append(Lexeme(token.kind, text, token.start, number, path))
        if self.mode is XfstScanState.COMMAND:
            yield from self._close()

    def finish(self) -> Iterator[XfstStatement]:
        """Yields the statement that is still open at the end of the text."""
        statement = self.open_statement if self.mode is XfstScanState.EXPRESSION else None
        if statement and all(lexeme.kind is not RegexTokenKind.INVALID for lexeme in statement.lexemes):
            message = f"This {quote(statement.command.name)} has no `;` to end it."
            self._add_missing_semicolon(error("missing-semicolon", statement.span, message), statement)
        if self.mode is XfstScanState.INPUT:
            self.open_statement = None
        self.mode = XfstScanState.COMMAND
        yield from self._close()

    def _close(self) -> Iterator[XfstStatement]:
        statement, self.open_statement, self._has_swallowed_command = self.open_statement, None, False
        if statement:
            yield statement

    def _take(self, token: XfstToken, text: str, span: Span) -> Iterator[XfstStatement]:
        if token.command:
            yield from self._close()
            self.open_statement, self._after_unknown_command = XfstStatement(token.command, span), False
        elif token.kind is XfstTokenKind.UNKNOWN:
            self._report_unknown(text, span)
        elif token.kind is XfstTokenKind.END_OF_INPUT:
            self.open_statement = None
        elif self.open_statement is None:
            return
        elif token.kind is XfstTokenKind.INPUT:
            yield replace(self.open_statement, argument=text, argument_span=span)
        elif token.kind is XfstTokenKind.PARAMETERS:
            self.open_statement.parameters = tuple(unescape_name(name) for name in re.findall(r"[^\s,]+", text[1:-1]))
        elif self.open_statement.command.argument_kind is XfstArgumentKind.NOTHING:
            message = f"{quote(self.open_statement.command.name)} takes nothing after it."
            self._diagnostics.append(error("command-syntax", span, message))
        else:
            self.open_statement.argument = unescape_name(text) if token.kind is XfstTokenKind.NAME else text
            self.open_statement.argument_span = span

    def _report_unknown(self, text: str, span: Span) -> None:
        """Reports only the first of several unknown commands in a row, as they are likely to be one mistake."""
        if self._after_unknown_command:
            return
        self._after_unknown_command = True
        words = text.split()
        shown = " ".join(words[: 2 if any(name.startswith(f"{words[0]} ") for name in COMMANDS_BY_NAME) else 1])
        if closest_name(shown, COMMANDS_BY_NAME) and text.startswith(shown):
            found = error("unknown-command", replace(span, length=len(shown)), f"{quote(shown)} is not a command.")
            self._diagnostics.append(with_suggestion(found, shown, COMMANDS_BY_NAME))
            return
        advice = did_you_mean(shown, COMMANDS_BY_NAME) or did_you_mean(" ".join(words[:2]), COMMANDS_BY_NAME)
        if not advice and not words[0].isalpha():
            advice = " If this continues an expression, a `;` has ended that too early."
        message = f"{quote(shown[:_SHOWN_LENGTH])} is not a command.{advice}"
        self._diagnostics.append(error("unknown-command", span, message))

    def _report_swallowed_line(self, statement: XfstStatement, span: Span, word: str) -> None:
        what = f"The definition of {quote(statement.argument)}" if statement.argument else "This expression"
        last = statement.lexemes[-1].span if statement.lexemes else statement.error_span
        if self._ends_at_commands:
            problem = error("missing-semicolon", last, f"{what} has no `;` at its end.")
        else:
            message = f"{what} has no `;`, so it swallows the {quote(word)} of line {span.line}."
            problem = warning("missing-semicolon", last, message, Note(span, "This is read as part of the expression."))
        self._add_missing_semicolon(problem, statement)

    def _add_missing_semicolon(self, problem: Diagnostic, statement: XfstStatement) -> None:
        fixes = [semicolon_after(last.span, last.text) for last in statement.lexemes[-1:]]
        self._diagnostics.append(problem.with_fixes(*fixes))


def _command_beginning(line: str) -> re.Match[str] | None:
    """Matches a line that can only be meant as a command. A single word, such as `echo`, could be a defined name."""
    words = _TWO_WORDS.match(line)
    return _BEGINS_STATEMENT.match(line) or (words if words and words[1] in COMMANDS_BY_NAME else None)
