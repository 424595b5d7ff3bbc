"""What the editor needs to know about a kind of file."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple


class Style(StrEnum):
    """What a token is, for colouring. Brackets are matched only inside OPERATOR tokens."""

    PLAIN = "plain"
    COMMENT = "comment"
    KEYWORD = "keyword"
    OPERATOR = "operator"
    DEFINITION = "definition"  # a name where it is introduced
    NAME = "name"  # a name where it is used
    STRING = "string"  # rule names, glosses, file names
    NUMBER = "number"
    TAG = "tag"  # multi-character symbols, features
    SPECIAL = "special"  # null, any, boundary, escapes, flags, the failing state
    INVALID = "invalid"


class Token(NamedTuple):
    """Code points `start` up to `end` of one line, counted from 0."""

    start: int
    end: int
    style: Style


@dataclass(frozen=True, slots=True)
class OutlineItem:
    title: str
    kind: str  # a plain word such as "rule" or "lexicon"
    line: int
    children: tuple[OutlineItem, ...] = ()


def no_outline(text: str, comment: str) -> Sequence[OutlineItem]:
    return ()


@dataclass(frozen=True, slots=True)
class Language:
    """A kind of file, with the tokenizer that its parser uses too.

    `start(comment)` is the state before the first line, given the comment character in force.
    `scan(line, state)` gives that line's tokens and the state after it. States are immutable and
    equal when they mean the same. `comment_at(state)` is the comment character in that state.
    """

    kind: str
    title: str
    extensions: tuple[str, ...]  # lower case, with the dot
    comment: str  # the usual comment character
    start: Callable[[str], Hashable]
    scan: Callable[[str, Any], tuple[Sequence[Token], Hashable]]
    comment_at: Callable[[Any], str] | None = None  # only where a file can change it
    outline: Callable[[str, str], Sequence[OutlineItem]] = no_outline  # from text and comment character
    brackets: tuple[str, ...] = ("()", "[]", "{}")
    is_plain: Callable[[str, Any], object] | None = None  # a quick yes if a line leaves the state as it is
    has_names: bool = False  # the front end has a `NameProvider` for it
    has_rules: bool = False  # its `DeclarationEditor` is a `RuleEditor`
    has_state_tables: bool = False  # the front end has a `StateTableEditor` for it
    comment_end: str = ""  # where a comment does not end with its line
    help_topic: str = "editing.md"  # the page of the manual about this kind of file
