"""Placing and painting the columns of one glossed sentence."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from lexide.engine.services.text.model import Column, GlossedSentence, GlossedToken, TokenKind
from lexide.engine.services.text.text_formats import is_right_to_left
from lexide.workbench.colours import Colours

_PADDING, _GAP, _ROW_GAP = 4, 6, 6
_SMALL_CAPITALS = 0.85  # the size of the capitals that stand for them, which any font has
_LONGEST_SHOWN = 120  # characters of one word


class PlacedColumn(NamedTuple):
    box: QRectF  # from the top of its sentence
    column: Column


class SentencePainter:
    """Lays sentences out in one font, and paints them."""

    def __init__(self, font: QFont) -> None:
        self._font, self._label_font = QFont(font), QFont(font)
        self._label_font.setPointSizeF(font.pointSizeF() * _SMALL_CAPITALS)
        self._metrics, self._label_metrics = QFontMetricsF(self._font), QFontMetricsF(self._label_font)
        self._line = round(self._metrics.height())
        self.row_height = 3 * self._line + _PADDING + _ROW_GAP

    def estimated_height(self, characters: int, width: int) -> int:
        return self.row_height * (1 + int(1.7 * characters * self._metrics.averageCharWidth() / max(width, 1)))

    def place(self, glossed: GlossedSentence, left: int, width: int) -> Iterator[PlacedColumn]:
        is_reversed = is_right_to_left(glossed.sentence.text)
        x = y = 0.0
        for column in glossed.columns():
            lines = (self._advance(column.text), self._advance(column.token.morphs), self._gloss_width(column.token))
            own = max(lines) + 2 * _PADDING
            if x and x + own > width:
                x, y = 0, y + self.row_height
            start = left + (width - x - own if is_reversed else x)
            yield PlacedColumn(QRectF(start, y, own, self.row_height - _ROW_GAP), column)
            x += own + _GAP

    def paint(self, painter: QPainter, placed: PlacedColumn, colours: Colours, fill: QColor | None) -> None:
        box, (text, token) = placed
        is_reversed = is_right_to_left(text)
        if fill:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(fill)
            painter.drawRoundedRect(box, 3, 3)

        def start(width: float, line: int) -> QPointF:
            x = box.right() - _PADDING - width if is_reversed else box.left() + _PADDING
            return QPointF(x, box.top() + _PADDING / 2 + line * self._line + self._metrics.ascent())

        painter.setFont(self._font)
        painter.setLayoutDirection(Qt.LayoutDirection.RightToLeft if is_reversed else Qt.LayoutDirection.LeftToRight)
        painter.setPen(colours.text)
        painter.drawText(start(self._advance(text), 0), text[:_LONGEST_SHOWN])
        painter.setPen(colours.accent if token.reading else colours.muted)
        painter.drawText(start(self._advance(token.morphs), 1), token.morphs[:_LONGEST_SHOWN])
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        at = start(self._gloss_width(token), 2)
        painter.setPen(colours.text if token.reading else colours.muted)
        for part, is_label in token.gloss_parts:
            painter.setFont(self._label_font if is_label else self._font)
            painter.drawText(at, part[:_LONGEST_SHOWN])
            at += QPointF(self._advance(part, is_label), 0)
        if token.kind is TokenKind.WORD and token.reading_count > 1:
            style = Qt.PenStyle.SolidLine if token.is_chosen else Qt.PenStyle.DotLine
            painter.setPen(QPen(colours.success if token.is_chosen else colours.warning, 1.5, style))
            painter.drawLine(box.bottomLeft() + QPointF(_PADDING, -1), box.bottomRight() - QPointF(_PADDING, 1))

    def _advance(self, text: str, is_label: bool = False) -> float:
        return (self._label_metrics if is_label else self._metrics).horizontalAdvance(text[:_LONGEST_SHOWN])

    def _gloss_width(self, token: GlossedToken) -> float:
        return sum(self._advance(*part) for part in token.gloss_parts)
