"""Highlighting of networks in AT&T text."""

import re

from lexide.engine.frontend.language import Language, Style, Token


def _scan(line: str, state: str) -> tuple[list[Token], str]:
    fields = re.finditer(r"[^\t]+" if "\t" in line else r"\S+", line)
    return [Token(*field.span(), _style(index, field[0])) for index, field in enumerate(fields)], state


def _style(index: int, field: str) -> Style:
    if index not in (2, 3):  # a state or a weight
        return Style.NUMBER
    if field.startswith("@"):
        return Style.SPECIAL
    return Style.TAG if len(field) > 1 else Style.PLAIN


ATT = Language("att", "AT&T network", (".att",), "", str, _scan, brackets=(), help_topic="export.md#import")
