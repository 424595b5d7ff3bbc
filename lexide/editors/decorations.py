"""What is drawn over and under the text: the current line, brackets, matches and problems."""

from collections.abc import Iterable

from PySide6.QtGui import QTextCharFormat, QTextCursor, QTextFormat
from PySide6.QtWidgets import QTextEdit

from lexide.editors.diagnostic_marks import DiagnosticMark
from lexide.editors.document import Document
from lexide.engine.base.diagnostics import Severity
from lexide.workbench.colours import Colours
from lexide.workbench.qt_text import char_format

Decoration = QTextEdit.ExtraSelection


def current_line(cursor: QTextCursor, colours: Colours) -> list[Decoration]:
    if cursor.hasSelection():
        return []
    text_format = char_format(background=colours.raised)
    text_format.setProperty(QTextFormat.Property.FullWidthSelection, True)
    return [_decoration(cursor, text_format)]


def brackets(document: Document, cursor: QTextCursor, colours: Colours) -> list[Decoration]:
    places = document.token_cache.bracket_pair(*document.buffer.line_and_column(cursor.position()))
    text_format = char_format(background=colours.success_fill if len(places) == 2 else colours.error_fill)
    starts = (document.buffer.position(*place) for place in places)
    return [_decoration(document.buffer.cursor(start, start + 1), text_format) for start in starts]


def matches(document: Document, ranges: Iterable[tuple[int, int]], colours: Colours) -> list[Decoration]:
    return [_decoration(document.buffer.cursor(*each), char_format(background=colours.warning_fill)) for each in ranges]


def underline(mark: DiagnosticMark, colours: Colours) -> Decoration:
    text_format = QTextCharFormat()
    text_format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
    text_format.setUnderlineColor(colours.error if mark.diagnostic.severity is Severity.ERROR else colours.warning)
    cursor = QTextCursor(mark.cursor)
    if not cursor.hasSelection() and not cursor.atBlockStart():  # something is missing at the line's end
        cursor.movePosition(QTextCursor.MoveOperation.PreviousCharacter, QTextCursor.MoveMode.KeepAnchor)
    return _decoration(cursor, text_format)


def _decoration(cursor: QTextCursor, text_format: QTextCharFormat) -> Decoration:
    decoration = Decoration()
    decoration.cursor, decoration.format = cursor, text_format
    return decoration
