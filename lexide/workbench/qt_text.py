"""Offsets and formats for Qt's text classes, which count UTF-16 units where Python and spans count code points."""

from PySide6.QtGui import QBrush, QColor, QTextCharFormat, QTextLayout

Formats = list[QTextLayout.FormatRange]


def utf16_length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def utf16_to_code_points(line: str, unit_count: int) -> int:
    """Returns how many code points make up the first `unit_count` UTF-16 units of a line."""
    if line.isascii():
        return unit_count
    start = line.encode("utf-16-le", "surrogatepass")[: 2 * unit_count]
    return len(start.decode("utf-16-le", "surrogatepass"))


def char_format(foreground: QColor | None = None, background: QColor | QBrush | None = None) -> QTextCharFormat:
    text_format = QTextCharFormat()
    if foreground is not None:
        text_format.setForeground(foreground)
    if background is not None:
        text_format.setBackground(background)
    return text_format


def format_range(start: int, end: int, text_format: QTextCharFormat) -> QTextLayout.FormatRange:
    result = QTextLayout.FormatRange()
    result.start, result.length, result.format = start, end - start, text_format
    return result
