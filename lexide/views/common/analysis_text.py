"""Showing an analysis with its lemma in bold and its bookkeeping tags dimmed. Tags are told by their spelling."""

import re
from collections.abc import Iterator
from typing import Literal

from PySide6.QtGui import QColor, QFont, QTextCharFormat

from lexide.engine.services.paradigms.tags import BOOKKEEPING_ROLES, TagRole, classify_tag
from lexide.workbench.colours import Colours
from lexide.workbench.qt_text import Formats, char_format, format_range, utf16_length

Part = Literal["lemma", "tag", "bookkeeping"]

_PIECE = re.compile(
    r"(?P<flag>@[A-Z]\.[^@\s]+@)|(?P<bracketed><[^<>\s]+>|\[[^][\s]+\])"
    r"|(?P<suffix>\+[^+<\[@#\s]+)|(?P<letters>[^+<\[@#]+)"
)
_PREFIX = re.compile(r"[A-Z][^+<\[@#\s]*\+")
_LONGEST = 600  # characters; more never fit a row


def analysis_parts(text: str) -> Iterator[tuple[Part, int, int]]:
    """Yields each part with its start and end."""
    at = 0
    while (prefix := _PREFIX.match(text, at)) and _is_prefix_tag(prefix[0]):
        yield _part_of_tag(prefix[0]), *prefix.span()
        at = prefix.end()
    for found in _PIECE.finditer(text, at, _LONGEST):
        start, end = found.span()
        if found["flag"]:
            yield "bookkeeping", start, end
        elif found["letters"]:
            yield "tag" if found[0][0].isspace() else "lemma", start, end  # a gloss follows a space
        elif found["suffix"] and text[end : end + 1] == "<":  # Apertium joins words with a plus
            yield "lemma", start + 1, end
        else:
            yield _part_of_tag(found[0]), start, end


def analysis_formats(text: str, colours: Colours, shown: str | None = None) -> Formats:
    """Returns formats for the text, or for `shown`, which is it with an ellipsis. A text without tags gets none."""
    parts = list(analysis_parts(text))
    if all(part == "lemma" for part, _, _ in parts):
        return []
    bold = QTextCharFormat()
    bold.setFontWeight(QFont.Weight.Bold)
    faded = QColor(colours.muted)
    faded.setAlpha(200)
    formats = {"lemma": bold, "bookkeeping": char_format(faded)}
    shown = text if shown is None else shown
    kept, dropped = len(shown.partition("…")[0]), len(text) - len(shown)

    def offset(at: int) -> int:
        return utf16_length(shown[: at if at <= kept else max(kept, at - dropped)])

    return [format_range(offset(start), offset(end), formats[part]) for part, start, end in parts if part in formats]


def _is_prefix_tag(piece: str) -> bool:
    """Tells `PV/e+` and `RdplW+` from a name such as `Oslo+`."""
    return "/" in piece or classify_tag(piece).role is TagRole.DERIVATION


def _part_of_tag(tag: str) -> Part:
    return "bookkeeping" if classify_tag(tag).role in BOOKKEEPING_ROLES else "tag"
