"""The languages that the editor knows: those of the front ends, the project file, build files, and plain text."""

import re
from pathlib import Path

from lexide.engine.frontend.language import Language, OutlineItem, Style, Token
from lexide.engine.project import front_ends

_TOML_TOKEN = re.compile(
    r"""(?P<comment>\#.*)
      | (?P<keyword>^\s*\[\[?\s*[A-Za-z_][\w.-]*\s*\]\]?)
      | (?P<name>[\w.-]+(?=\s*=))
      | (?P<long>"{3}|'{3})
      | (?P<string>"(?:\\.|[^"\\])*"|'[^']*')
      | (?P<invalid>["'].*)
      | (?P<special>\b(?:true|false)\b)
      | (?P<number>[+-]?\b\d[\w.]*)
      | (?P<operator>[][{}=,])""",
    re.VERBOSE,
)
_TOML_TABLE = re.compile(r"\s*\[\[?\s*([A-Za-z_][\w.-]*)\s*\]")
_TOML_TOOL = re.compile(r"""\s*tool\s*=\s*["']([^"']*)""")
_BUILD_TOKEN = re.compile(
    r"""(?P<comment>(?<!\S)\#.*|^\s*dnl\b.*)
      | (?P<keyword>^\s*(?:-?include|if(?:n?eq|n?def)?|then|elif|else|endif|fi|for|do|done|define|endef)\b)
      | (?P<name>^\w+(?=\s*[:+?]?=)|\$(?:\([\w.-]+\)|\{\w+\}|\w+|[@<^*]))
      | (?P<definition>^[^\s:=\#][^:=\#]*(?=::?(?:\s|$)))
      | (?P<string>"(?:\\.|[^"\\])*"|'[^']*')""",
    re.VERBOSE,
)


def _scan_build(line: str, state: str) -> tuple[list[Token], str]:
    return [Token(*match.span(), Style(str(match.lastgroup))) for match in _BUILD_TOKEN.finditer(line)], state


def _scan_toml(line: str, open_quotes: str) -> tuple[list[Token], str]:
    """Tokenises one line. `open_quotes` is the delimiter of a multi-line string that is still open, or empty."""
    tokens, at = [], 0
    while at < len(line):
        if open_quotes:
            close = line.find(open_quotes, at)
            end, open_quotes = (len(line), open_quotes) if close < 0 else (close + 3, "")
            tokens.append(Token(at, end, Style.STRING))
        elif match := _TOML_TOKEN.search(line, at):
            end, open_quotes = match.end(), match["long"] or ""
            tokens.append(Token(match.start(), end, Style.STRING if open_quotes else Style(str(match.lastgroup))))
        else:
            break
        at = end
    return tokens, open_quotes


def _outline_toml(text: str, comment: str) -> list[OutlineItem]:
    items: list[OutlineItem] = []
    for number, line in enumerate(text.split("\n"), 1):
        if table := _TOML_TABLE.match(line):
            items.append(OutlineItem(table[1], "table", number))
        elif items and (tool := _TOML_TOOL.match(line)):
            items[-1] = OutlineItem(tool[1], "stage", items[-1].line)
    return items


TOML = Language(
    "toml",
    "Project file",
    (".toml",),
    "#",
    lambda _: "",
    _scan_toml,
    outline=_outline_toml,
    help_topic="project-file.md",
)
BUILD = Language("build", "Build file", (), "#", lambda _: "", _scan_build, help_topic="builds.md")
PLAIN = Language("plain", "Plain text", (), "", lambda _: "", lambda line, state: ((), state))


def language_of_kind(kind: str) -> Language:
    return {TOML.kind: TOML, BUILD.kind: BUILD}.get(kind) or front_ends.language_of_kind(kind) or PLAIN


def guess_language(path: Path, tool: str = "") -> Language:
    return TOML if path.suffix.lower() in TOML.extensions else front_ends.language_by_extension(path, tool) or PLAIN
