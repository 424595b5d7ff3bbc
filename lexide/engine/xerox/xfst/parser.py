"""From lines to statements. It takes a line at a time, so that it serves a prompt as well as a file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, error, warning
from lexide.engine.base.edits import EditSet
from lexide.engine.base.fixes import semicolon_after, suggesting
from lexide.engine.base.suggest import did_you_mean, nearest
from lexide.engine.xerox.regex.atoms import unescaped
from lexide.engine.xerox.regex.tokens import Kind, Lexeme
from lexide.engine.xerox.xfst.commands import BY_NAME, Command, Takes
from lexide.engine.xerox.xfst.syntax import Mode, Part, Piece, scan_line

_BEGINS_STATEMENT = re.compile(r"\s*(define|def|regex|read\s+regex)\s+\S")
_SHOWN_LENGTH = 40


@dataclass
class Statement:
    command: Command
    span: Span
    argument: str = ""  # the words or text after the command, or the name that is defined
    argument_span: Span | None = None
    parameters: tuple[str, ...] | None = None
    lexemes: list[Lexeme] = field(default_factory=list)

    @property
    def place(self) -> Span:
        return self.argument_span or self.span


class Parser:
    """Faults go to `diagnostics`."""

    def __init__(self, dialect: str, diagnostics: list[Diagnostic]) -> None:
        self.mode = Mode.COMMAND
        self.open: Statement | None = None
        """The statement that the lines so far have begun and not ended."""
        self._dialect = dialect
        self._diagnostics = diagnostics
        self._is_lost = False

    def feed(self, line: str, path: Path, number: int) -> Iterator[Statement]:
        """The statements that this line completes."""
        if self.open and self.mode is Mode.EXPRESSION and (found := _BEGINS_STATEMENT.match(line)):
            self._swallowed(self.open, Span(path, number, found.start(1) + 1, len(found[1])), found[1])
        pieces, self.mode = scan_line(line, self.mode, self._dialect)
        for piece in pieces:
            span = Span(path, number, piece.start + 1, piece.end - piece.start)
            yield from self._take(piece, line[piece.start : piece.end], span)
        if self.mode is Mode.COMMAND:
            yield from self._close()

    def finish(self) -> Iterator[Statement]:
        """What is left at the end of the text."""
        if self.open and self.mode is Mode.EXPRESSION:
            is_explained = any(lexeme.kind is Kind.INVALID for lexeme in self.open.lexemes)
            message = f"This `{self.open.command.name}` has no `;` to end it."
            found = error("missing-semicolon", self.open.span, message).with_fixes(*_ending(self.open))
            self._diagnostics += [] if is_explained else [found]
        if self.mode is Mode.INPUT:
            self.open = None
        self.mode = Mode.COMMAND
        yield from self._close()

    def _close(self) -> Iterator[Statement]:
        statement, self.open = self.open, None
        if statement:
            yield statement

    def _take(self, piece: Piece, text: str, span: Span) -> Iterator[Statement]:
        if piece.command:
            yield from self._close()
            self.open, self._is_lost = Statement(piece.command, span), False
        elif piece.kind is Kind.END:
            yield from self._close()
        elif piece.kind is Part.UNKNOWN:
            self._unknown(text, span)
        elif piece.kind is Part.END_OF_INPUT:
            self.open = None
        elif self.open is None or piece.kind is Kind.COMMENT:
            return
        elif piece.kind is Part.INPUT:
            yield replace(self.open, argument=text, argument_span=span)
        elif piece.kind is Part.PARAMETERS:
            self.open.parameters = tuple(unescaped(name) for name in re.findall(r"[^\s,]+", text[1:-1]))
        elif isinstance(piece.kind, Kind):
            self.open.lexemes.append(Lexeme(piece.kind, text, span))
        elif self.open.command.takes is Takes.NOTHING:
            message = f"`{self.open.command.name}` takes nothing after it."
            self._diagnostics.append(error("command-syntax", span, message))
        else:
            self.open.argument = unescaped(text) if piece.kind is Part.NAME else text
            self.open.argument_span = span

    def _unknown(self, text: str, span: Span) -> None:
        """Lines that follow a line that is no command are likely to be the rest of the same mistake."""
        if self._is_lost:
            return
        self._is_lost = True
        words = text.split()
        shown = " ".join(words[: 2 if any(name.startswith(f"{words[0]} ") for name in BY_NAME) else 1])
        if nearest(shown, BY_NAME) and text.startswith(shown):
            found = error("unknown-command", replace(span, length=len(shown)), f"`{shown}` is not a command.")
            self._diagnostics.append(suggesting(found, shown, BY_NAME))
            return
        advice = did_you_mean(shown, BY_NAME) or did_you_mean(" ".join(words[:2]), BY_NAME)
        if not advice and not words[0].isalpha():
            advice = " If this continues an expression, a `;` has ended that too early."
        message = f"`{shown[:_SHOWN_LENGTH]}` is not a command.{advice}"
        self._diagnostics.append(error("unknown-command", span, message))

    def _swallowed(self, statement: Statement, span: Span, word: str) -> None:
        what = f"The definition of `{statement.argument}`" if statement.argument else "The expression above"
        message = f"{what} has no `;`, so it swallows this line, and `{word}` is read as a symbol."
        last = statement.lexemes[-1].span if statement.lexemes else statement.place
        self._diagnostics.append(
            warning("missing-semicolon", span, message, Note(last, "Add `;` after this.")).with_fixes(
                *_ending(statement)
            )
        )


def _ending(statement: Statement) -> list[EditSet]:
    return [semicolon_after(last.span, last.text) for last in statement.lexemes[-1:]]
