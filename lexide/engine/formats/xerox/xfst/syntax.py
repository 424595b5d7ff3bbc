"""The tokenizer of xfst scripts, with the highlighter and the outline that are built on it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import zip_longest
from typing import NamedTuple

from lexide.engine.formats.xerox.regex.tokens import RegexTokenKind, highlight_lexeme, scan
from lexide.engine.formats.xerox.xfst.commands import COMMANDS_BY_NAME, XfstArgumentKind, XfstCommand, command_at
from lexide.engine.frontend.language import Language, OutlineItem, Style, Token


class XfstScanState(Enum):
    COMMAND = auto()
    EXPRESSION = auto()
    AFTER_NAME = auto()  # `define X` ended its line; the next line shows whether an expression follows
    INPUT = auto()


class XfstTokenKind(Enum):
    """The tokens that are not those of an expression."""

    COMMAND = Style.KEYWORD
    NAME = Style.DEFINITION
    PARAMETERS = Style.NAME
    ARGUMENT = Style.STRING
    INPUT = Style.PLAIN
    END_OF_INPUT = Style.OPERATOR
    UNKNOWN = Style.INVALID


class XfstToken(NamedTuple):
    kind: RegexTokenKind | XfstTokenKind
    start: int
    end: int
    command: XfstCommand | None = None


_SPACE = re.compile(r"\s*")
_NAME = re.compile(r"\s*((?:%.|[^\s(;#!\[{\"%])+)(\([^()]*\))?")
_ASSIGNMENT = re.compile(r"([^\s=#!;]+)\s*(=)(?!>)")
_WORDS = re.compile(r"""\s*((?:%.|"[^"]*"|[^\s;]|\s+(?=[^\s#!;]))*)""")
_UNKNOWN = re.compile(r"[^;]*[^;\s]")


def scan_line(line: str, mode: XfstScanState, dialect: str) -> tuple[list[XfstToken], XfstScanState]:
    if mode is XfstScanState.INPUT:
        if line.strip() in ("END;", "<ctrl-d>"):
            return [XfstToken(XfstTokenKind.END_OF_INPUT, 0, len(line))], XfstScanState.COMMAND
        return [XfstToken(XfstTokenKind.INPUT, 0, len(line))] if line.strip() else [], mode
    tokens: list[XfstToken] = []
    at = 0
    while (at := _skip_space(line, at)) < len(line):
        if line[at] in "#!":
            tokens.append(XfstToken(RegexTokenKind.COMMENT, at, len(line)))
            break
        if mode is XfstScanState.AFTER_NAME:
            begins_line = not line[:at].strip()
            is_command = begins_line and (command_at(line, at) or _ASSIGNMENT.match(line, at))
            mode = XfstScanState.COMMAND if is_command else XfstScanState.EXPRESSION
        if mode is XfstScanState.EXPRESSION:
            at, mode = _scan_expression(line, at, dialect, tokens)
        else:
            at, mode = _scan_command(line, at, tokens)
    return tokens, mode


def scan_lines(lines: Iterable[str], dialect: str) -> Iterator[tuple[int, str, XfstToken, XfstToken | None]]:
    """Yields each token of a script after its line's number and text, and with the next token on that line."""
    mode = XfstScanState.COMMAND
    for number, line in enumerate(lines, 1):
        tokens, mode = scan_line(line, mode, dialect)
        for token, following in zip_longest(tokens, tokens[1:]):
            yield number, line, token, following


def _skip_space(line: str, at: int) -> int:
    return found.end() if (found := _SPACE.match(line, at)) else at


def _scan_expression(line: str, at: int, dialect: str, tokens: list[XfstToken]) -> tuple[int, XfstScanState]:
    for kind, start, end in scan(line, at, len(line), dialect):
        tokens.append(XfstToken(kind, start, end))
        if kind is RegexTokenKind.END:
            return end, XfstScanState.COMMAND
    return len(line), XfstScanState.EXPRESSION


def _scan_command(line: str, at: int, tokens: list[XfstToken]) -> tuple[int, XfstScanState]:
    if line[at] == ";":
        tokens.append(XfstToken(RegexTokenKind.END, at, at + 1))
        return at + 1, XfstScanState.COMMAND
    found = command_at(line, at)
    if not found and (assignment := _ASSIGNMENT.match(line, at)):
        tokens.append(XfstToken(XfstTokenKind.COMMAND, at, at, COMMANDS_BY_NAME["define"]))
        tokens.append(XfstToken(XfstTokenKind.NAME, *assignment.span(1)))
        return assignment.end(), XfstScanState.EXPRESSION
    if not found:
        end = unknown.end() if (unknown := _UNKNOWN.match(line, at)) else len(line)
        tokens.append(XfstToken(XfstTokenKind.UNKNOWN, at, end))
        return end, XfstScanState.COMMAND
    command, end = found
    tokens.append(XfstToken(XfstTokenKind.COMMAND, at, end, command))
    return _scan_argument(line, end, command.argument_kind, tokens)


def _scan_argument(line: str, at: int, takes: XfstArgumentKind, tokens: list[XfstToken]) -> tuple[int, XfstScanState]:
    start = _skip_space(line, at)
    if takes is XfstArgumentKind.EXPRESSION and not (line.startswith("<", start) and ";" not in line):
        return at, XfstScanState.EXPRESSION
    if takes is XfstArgumentKind.DEFINITION and (name := _NAME.match(line, at)):
        tokens.append(XfstToken(XfstTokenKind.NAME, *name.span(1)))
        if name[2]:
            tokens.append(XfstToken(XfstTokenKind.PARAMETERS, *name.span(2)))
        return name.end(), XfstScanState.EXPRESSION if name[2] else XfstScanState.AFTER_NAME
    if takes is XfstArgumentKind.INPUT and start == len(line):
        return start, XfstScanState.INPUT
    if takes in (XfstArgumentKind.TEXT, XfstArgumentKind.INPUT):
        end = len(line)
    else:
        words = None if line.startswith(("#", "!"), start) else _WORDS.match(line, at)
        end = words.end() if words else start
    if end > start:
        tokens.append(XfstToken(XfstTokenKind.ARGUMENT, start, end))
    return end, XfstScanState.COMMAND


def _highlight(line: str, mode: XfstScanState) -> tuple[Sequence[Token], XfstScanState]:
    tokens, after = scan_line(line, mode, "hfst")
    styled: list[Token] = []
    for kind, start, end, _ in tokens:
        if start < end and isinstance(kind, XfstTokenKind):
            styled.append(Token(start, end, kind.value))
        elif start < end and isinstance(kind, RegexTokenKind):
            styled += highlight_lexeme(kind, line, start, end)
    return styled, after


def _outline(text: str, comment: str) -> Sequence[OutlineItem]:
    items = []
    for number, line, token, after in scan_lines(text.split("\n"), "hfst"):
        if token.kind is XfstTokenKind.NAME and after and after.kind is XfstTokenKind.PARAMETERS:
            items.append(OutlineItem(line[token.start : after.end], "function", number))
        elif token.kind is XfstTokenKind.NAME:
            items.append(OutlineItem(line[token.start : token.end], "definition", number))
        elif token.command and token.command.name.startswith(("regex", "read", "source", "load")):
            end = after.end if after and after.kind is XfstTokenKind.ARGUMENT else token.end
            items.append(OutlineItem(line[token.start : end], "command", number))
    return items


LANGUAGE = Language(
    kind="xfst",
    title="xfst or foma script",
    extensions=(".xfst", ".foma", ".xfscript", ".script"),
    comment="#",
    start=lambda comment: XfstScanState.COMMAND,
    scan=_highlight,
    outline=_outline,
    has_names=True,
    has_rules=True,
    help_topic="xfst.md",
)
EXPRESSION_LANGUAGE = Language(
    kind="regex",
    title="Regular expression",
    extensions=(".regex", ".spellrelax"),
    comment="!",
    start=lambda comment: XfstScanState.EXPRESSION,
    scan=lambda line, state: (LANGUAGE.scan(line, state)[0], state),
    has_names=True,
    help_topic="xfst.md",
)
