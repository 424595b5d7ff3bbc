"""Painting the text of a list's cell: a message, an analysis, or a form with some of its letters marked."""

from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QObject, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QTextLayout
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem

from lexide.views.common.analysis_text import analysis_formats
from lexide.workbench.bidi import isolated_with_formats
from lexide.workbench.item_views import Index, IsolatingDelegate, Role
from lexide.workbench.message_text import elided_message_layout, line_layout, name_ranges
from lexide.workbench.qt_text import Formats, char_format, format_range, utf16_length
from lexide.workbench.theme import Theme

KIND_ROLE = Role.UserRole + 101
MARKS_ROLE = Role.UserRole + 100
"""The role of an object with `marks` (see `DiffRanges`) and a `tone` that has a fill."""
_MARK_PLACE = 0.6  # the furthest right that the first mark may be, as a share of the width


class TextKind(Enum):
    PLAIN = auto()
    MESSAGE = auto()
    ANALYSIS = auto()


class MarkedTextDelegate(IsolatingDelegate):
    """`kinds` are those of the first columns, unless a cell has its own in `KIND_ROLE`."""

    def __init__(self, theme: Theme, parent: QObject, *kinds: TextKind) -> None:
        super().__init__(parent)
        self._theme, self._kinds = theme, dict(enumerate(kinds))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        text, marked, colours = index.data() or "", index.data(MARKS_ROLE), self._theme.colours
        kind = index.data(KIND_ROLE) or self._kinds.get(index.column())
        formats = analysis_formats(text, colours) if kind is TextKind.ANALYSIS else []
        if marked is None and not formats and not (kind is TextKind.MESSAGE and name_ranges(text)):
            super().paint(painter, option, index)
            return
        styled = QStyleOptionViewItem(option)
        self.initStyleOption(styled, index)
        style = styled.widget.style()
        margin = style.pixelMetric(QStyle.PixelMetric.PM_FocusFrameHMargin, styled, styled.widget) + 1
        box = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, styled, styled.widget)
        styled.text = ""
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, styled, painter, styled.widget)
        painter.save()
        painter.setClipRect(box)
        if marked is not None:
            self._paint_marked(painter, styled, box, margin, text, formats, marked)
        else:
            width = box.width() - 2 * margin
            if kind is TextKind.MESSAGE:
                layout = elided_message_layout(text, styled.font, width)
            else:
                shown = styled.fontMetrics.elidedText(text, styled.textElideMode, width)
                layout = line_layout(*isolated_with_formats(shown, analysis_formats(text, colours, shown)), styled.font)
            painter.setPen(styled.palette.text().color())
            layout.draw(painter, QPointF(box.left() + margin, _top_of(layout, box)))
        painter.restore()

    def _paint_marked(
        self,
        painter: QPainter,
        styled: QStyleOptionViewItem,
        box: QRect,
        margin: int,
        text: str,
        formats: Formats,
        marked: Any,
    ) -> None:
        colours = self._theme.colours
        colour = getattr(colours, marked.tone)
        ranges = [(utf16_length(text[:start]), utf16_length(text[:end])) for start, end in marked.marks]
        mark_format = char_format(colour, getattr(colours, f"{marked.tone}_fill"))
        mark_format.setFontUnderline(True)
        marks = [format_range(start, end, mark_format) for start, end in ranges]
        shown, moved = isolated_with_formats(text, formats + marks)
        ranges = [(each.start, each.start + each.length) for each in moved[len(formats) :]]
        layout = line_layout(shown, moved, styled.font)
        line = layout.lineAt(0)
        corner = QPointF(box.left() + margin, _top_of(layout, box))
        if ranges:  # a long form slides until its first mark is well in sight
            first = line.cursorToX(ranges[0][0])[0]  # type: ignore[index]
            overflow = line.naturalTextWidth() + 2 * margin - box.width()
            corner -= QPointF(max(0, min(first - box.width() * _MARK_PLACE, overflow)), 0)
        painter.setPen(colours.text)
        layout.draw(painter, corner)
        for start in (start for start, end in ranges if start == end):
            left = corner.x() + line.cursorToX(start)[0]  # type: ignore[index]
            painter.fillRect(QRectF(left - 1, corner.y(), 2, line.height()), colour)
        if corner.x() < box.left():
            painter.setPen(colours.muted)
            dots = QRect(box.left(), box.top(), styled.fontMetrics.horizontalAdvance("…") + margin, box.height())
            is_selected = styled.state & QStyle.StateFlag.State_Selected
            painter.fillRect(dots, colours.accent_fill if is_selected else colours.base)
            painter.drawText(dots, Qt.AlignmentFlag.AlignCenter, "…")


def _top_of(layout: QTextLayout, box: QRect) -> float:
    return box.top() + (box.height() - layout.lineAt(0).height()) / 2
