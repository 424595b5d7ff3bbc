"""The tokenizer of scripts, for the parser and the highlighter, and the outline."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from lexide.engine.model.syntax import Language, OutlineItem, Style, Token
from lexide.engine.xerox.regex import tokens
from lexide.engine.xerox.regex.tokens import Kind
from lexide.engine.xerox.xfst.commands import BY_NAME, Command, Takes, command_at


class Mode(Enum):
    COMMAND = auto()
    EXPRESSION = auto()
    AFTER_NAME = auto()  # `define X` ended its line; the next line shows whether an expression follows
    INPUT = auto()


class Part(Enum):
    """The tokens that are not those of an expression."""

    COMMAND = Style.KEYWORD
    NAME = Style.DEFINITION
    PARAMETERS = Style.NAME
    ARGUMENT = Style.STRING
    INPUT = Style.PLAIN
    END_OF_INPUT = Style.OPERATOR
    UNKNOWN = Style.INVALID


class Piece(NamedTuple):
    kind: Kind | Part
    start: int
    end: int
    command: Command | None = None


_SPACE = re.compile(r"\s*")
_NAME = re.compile(r"\s*((?:%.|[^\s(;#!\[{\"%])+)(\([^()]*\))?")
_ASSIGNMENT = re.compile(r"([^\s=#!;]+)\s*(=)(?!>)")
_WORDS = re.compile(r"""\s*((?:%.|"[^"]*"|[^\s;]|\s+(?=[^\s#!;]))*)""")
_UNKNOWN = re.compile(r"[^;]*[^;\s]")


def scan_line(line: str, mode: Mode, dialect: str) -> tuple[list[Piece], Mode]:
    if mode is Mode.INPUT:
        if line.strip() == "END;":
            return [Piece(Part.END_OF_INPUT, 0, len(line))], Mode.COMMAND
        return [Piece(Part.INPUT, 0, len(line))] if line.strip() else [], mode
    pieces: list[Piece] = []
    at = 0
    while (at := _skip_space(line, at)) < len(line):
        if line[at] in "#!":
            pieces.append(Piece(Kind.COMMENT, at, len(line)))
            break
        if mode is Mode.AFTER_NAME:
            begins_line = not line[:at].strip()
            is_command = begins_line and (command_at(line, at) or _ASSIGNMENT.match(line, at))
            mode = Mode.COMMAND if is_command else Mode.EXPRESSION
        if mode is Mode.EXPRESSION:
            at, mode = _scan_expression(line, at, dialect, pieces)
        else:
            at, mode = _scan_command(line, at, pieces)
    return pieces, mode


def _skip_space(line: str, at: int) -> int:
    found = _SPACE.match(line, at)
    return found.end() if found else at


def _scan_expression(line: str, at: int, dialect: str, pieces: list[Piece]) -> tuple[int, Mode]:
    for kind, start, end in tokens.scan(line, at, len(line), dialect):
        pieces.append(Piece(kind, start, end))
        if kind is Kind.END:
            return end, Mode.COMMAND
    return len(line), Mode.EXPRESSION


def _scan_command(line: str, at: int, pieces: list[Piece]) -> tuple[int, Mode]:
    if line[at] == ";":
        pieces.append(Piece(Kind.END, at, at + 1))
        return at + 1, Mode.COMMAND
    found = command_at(line, at)
    if not found and (assignment := _ASSIGNMENT.match(line, at)):
        pieces += [Piece(Part.COMMAND, at, at, BY_NAME["define"]), Piece(Part.NAME, *assignment.span(1))]
        return assignment.end(), Mode.EXPRESSION
    if not found:
        end = unknown.end() if (unknown := _UNKNOWN.match(line, at)) else len(line)
        pieces.append(Piece(Part.UNKNOWN, at, end))
        return end, Mode.COMMAND
    command, end = found
    pieces.append(Piece(Part.COMMAND, at, end, command))
    return _scan_argument(line, end, command.takes, pieces)


def _scan_argument(line: str, at: int, takes: Takes, pieces: list[Piece]) -> tuple[int, Mode]:
    start = _skip_space(line, at)
    if takes is Takes.EXPRESSION and not (line.startswith("<", start) and ";" not in line):
        return at, Mode.EXPRESSION
    if takes is Takes.DEFINITION and (name := _NAME.match(line, at)):
        pieces.append(Piece(Part.NAME, *name.span(1)))
        if name[2]:
            pieces.append(Piece(Part.PARAMETERS, *name.span(2)))
        return name.end(), Mode.EXPRESSION if name[2] else Mode.AFTER_NAME
    if takes is Takes.INPUT and start == len(line):
        return start, Mode.INPUT
    if takes in (Takes.TEXT, Takes.INPUT):
        end = len(line)
    else:
        words = None if line.startswith(("#", "!"), start) else _WORDS.match(line, at)
        end = words.end() if words else start
    if end > start:
        pieces.append(Piece(Part.ARGUMENT, start, end))
    return end, Mode.COMMAND


def _highlight(line: str, mode: Mode) -> tuple[Sequence[Token], Mode]:
    pieces, after = scan_line(line, mode, "hfst")
    found: list[Token] = []
    for kind, start, end, _ in pieces:
        if start < end:
            found += (
                [Token(start, end, kind.value)]
                if isinstance(kind, Part)
                else tokens.styled(kind, line, start, end)
            )
    return found, after


def _outline(text: str, comment: str) -> Sequence[OutlineItem]:
    items = []
    mode = Mode.COMMAND
    for number, line in enumerate(text.split("\n"), 1):
        pieces, mode = scan_line(line, mode, "hfst")
        for piece, after in zip(pieces, [*pieces[1:], None], strict=False):
            if piece.kind is Part.NAME:
                is_function = after is not None and after.kind is Part.PARAMETERS
                end = after.end if after and is_function else piece.end
                items.append(
                    OutlineItem(line[piece.start : end], "function" if is_function else "definition", number)
                )
            elif piece.command and piece.command.name.startswith(("regex", "read", "source", "load")):
                end = after.end if after and after.kind is Part.ARGUMENT else piece.end
                items.append(OutlineItem(line[piece.start : end], "command", number))
    return items


LANGUAGE = Language(
    kind="xfst",
    title="xfst or foma script",
    extensions=(".xfst", ".foma", ".xfscript", ".script"),
    comment="#",
    start=lambda comment: Mode.COMMAND,
    scan=_highlight,
    outline=_outline,
    names="lexide.engine.xerox.xfst.names:ScriptNames",
    declarer="lexide.engine.xerox.xfst.reviser:ScriptReviser",
)
