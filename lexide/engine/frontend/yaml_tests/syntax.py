"""Highlighting and the outline of a YAML test file. Both look at one line at a time."""

import re
from collections.abc import Sequence

from lexide.engine.frontend.language import Language, OutlineItem, Style, Token

_QUOTED = r""""(?:[^"\\]|\\.)*"|'[^']*'"""
_KEY = re.compile(rf"""( *)({_QUOTED}|[^\s#"'\[{{](?:(?! #).)*?):(?=\s|$)""")
_VALUE = re.compile(
    rf"(?P<comment>(?<!\S)#.*)|(?P<string>{_QUOTED})|(?P<operator>[\[\]{{}},]|-(?!\S))"
    r"|(?P<special>~[^\s,\]]*)|[^\s,\[\]{}]+"
)


def highlight(line: str, state: None) -> tuple[Sequence[Token], None]:
    tokens = []
    if key := _KEY.match(line):
        style = Style.KEYWORD if not key[1] else Style.DEFINITION if _opens_block(key) else Style.NAME
        tokens += [Token(*key.span(2), style), Token(key.end(2), key.end(), Style.OPERATOR)]
    found = _VALUE.finditer(line, key.end() if key else 0)
    return tokens + [Token(*match.span(), Style(match.lastgroup)) for match in found if match.lastgroup], None


def _opens_block(key: re.Match[str]) -> bool:
    return key.string[key.end() :].lstrip()[:1] in ("", "#")


def outline(text: str, comment: str) -> Sequence[OutlineItem]:
    """The titles under `Tests`."""
    items = []
    in_tests, indent = False, ""
    for number, line in enumerate(text.split("\n"), 1):
        if not (key := _KEY.match(line)):
            continue
        if not key[1]:
            in_tests, indent = key[2] == "Tests", ""
        elif in_tests and key[1] == (indent := indent or key[1]):
            items.append(OutlineItem(key[2].strip("\"'"), "group", number))
    return items


LANGUAGE = Language(
    kind="yaml",
    title="YAML tests",
    extensions=(".yaml", ".yml"),
    comment="#",
    start=lambda comment: None,
    scan=highlight,
    outline=outline,
    has_names=True,
    brackets=("[]", "{}"),
    help_topic="testing.md",
)
