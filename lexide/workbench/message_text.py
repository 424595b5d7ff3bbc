"""Showing a message with its names, which stand between backticks, in code style. The rest is never markup."""

import bisect
import html
import re

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QTextCharFormat, QTextLayout, QTextOption

from lexide.workbench.bidi import isolated, isolated_with_formats
from lexide.workbench.qt_text import Formats, format_range, utf16_length
from lexide.workbench.theme import code_family

# A backtick is also a stress mark, so one that touches a letter outside, or stands in quotation marks, is text.
_NAME = re.compile(r"“[^”\n]*”|(?<![\w`])`([^`\n]+)`(?![\w`])")
_ISOLATE, _END_ISOLATE = "\N{LEFT-TO-RIGHT ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"
_FILL = QColor(128, 134, 148, 46)  # translucent, so that it suits both themes and every banner
_LONGEST_LINE = 600  # characters; more never fit


def name_ranges(message: str) -> list[tuple[int, int]]:
    """Returns where each name is, with its backticks."""
    return [found.span() for found in _NAME.finditer(message) if found[1]] if "`" in message else []


def message_html(message: str, wrapping: str = "pre-wrap") -> str:
    style = f"font-family:'{code_family()}'; background-color:{_FILL.name(QColor.NameFormat.HexArgb)}"
    parts, done = [], 0
    for start, end in name_ranges(message):
        name = html.escape(isolated(message[start + 1 : end - 1]))
        parts += [
            html.escape(isolated(message[done:start])),
            f'<span style="{style}">{_ISOLATE}{name}{_END_ISOLATE}</span>',
        ]
        done = end
    return f"<p dir='ltr' style='white-space:{wrapping}'>{''.join(parts)}{html.escape(isolated(message[done:]))}</p>"


def message_tooltip(message: str) -> str:
    return message_html(message, "pre-wrap" if len(message) > 80 else "pre") if message else ""


def unmarked_message(message: str) -> str:
    """Returns the message with its names in quotation marks, for a menu or a button, which has only one font."""
    return _NAME.sub(lambda found: f"“{found[1]}”" if found[1] else found[0], message)


def label_text(message: str) -> tuple[str, Qt.TextFormat]:
    """Returns the text and its format for a label or a message box."""
    if name_ranges(message):
        return message_html(message), Qt.TextFormat.RichText
    return isolated(message), Qt.TextFormat.PlainText


def formatted_message(message: str) -> tuple[str, Formats]:
    """Returns the text and formats for a `QTextLayout`. Invisible marks replace the backticks, so offsets hold."""
    ranges = name_ranges(message)
    if not ranges:
        return isolated_with_formats(message, [])
    code = QTextCharFormat()
    code.setFontFamilies([code_family()])
    code.setBackground(_FILL)
    shown = list(message)
    for start, end in ranges:
        shown[start], shown[end - 1] = _ISOLATE, _END_ISOLATE
    offsets = ((utf16_length(message[: start + 1]), utf16_length(message[: end - 1])) for start, end in ranges)
    return isolated_with_formats("".join(shown), [format_range(start, end, code) for start, end in offsets])


def line_layout(text: str, formats: Formats, font: QFont) -> QTextLayout:
    """Lays text out on one line, from left to right."""
    layout, option = QTextLayout(text, font), QTextOption()
    option.setTextDirection(Qt.LayoutDirection.LeftToRight)
    layout.setTextOption(option)
    layout.setFormats(formats)
    layout.beginLayout()
    layout.createLine().setPosition(QPointF())
    layout.endLayout()
    return layout


def line_width(layout: QTextLayout) -> float:
    """A `QTextLine` does not keep its layout alive, as this parameter does."""
    return layout.lineAt(0).naturalTextWidth()


def elided_message_layout(message: str, font: QFont, width: int) -> QTextLayout:
    """Lays out as much of a message as fits the width."""
    text, formats = formatted_message(message[:_LONGEST_LINE])

    def cut_at(length: int) -> QTextLayout:
        return line_layout(text if length == len(text) else text[:length] + "…", formats, font)

    if line_width(whole := cut_at(len(text))) <= width:
        return whole
    fitting = bisect.bisect(range(len(text)), float(width), key=lambda length: line_width(cut_at(length)))
    return cut_at(max(fitting - 1, 0))
