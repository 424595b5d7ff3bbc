"""Where to draw the headings of a scrolled table, so that they stay in sight while it does."""

from collections.abc import Iterator

from PySide6.QtCore import QRect
from PySide6.QtWidgets import QTableView

from lexide.engine.paradigms.grid import Box, Part
from lexide.views.paradigm.sheet import Band

_BOTTOM_TO_TOP = (Part.ROW_HEADING, Part.TITLE, Part.COLUMN_HEADING, Part.CORNER)


def form_area(view: QTableView, band: Band) -> QRect:
    """The part of the view that is clear of this table's headings. Very wide ones are let scroll away."""
    left = sum(map(view.columnWidth, range(band.grid.left)))
    top = sum(map(view.rowHeight, range(band.top, band.top + band.grid.top)))
    window = view.viewport().rect()
    return window.adjusted(left * (2 * left < window.width()), top * (2 * top < window.height()), 0, 0)


def headings_in_sight(view: QTableView, band: Band) -> Iterator[tuple[Box, QRect]]:
    """In the order in which to paint them."""
    window, area = view.viewport().rect(), form_area(view, band)
    last = band.top + band.grid.height - 1
    head, foot = view.rowViewportPosition(band.top), view.rowViewportPosition(last) + view.rowHeight(last)
    if foot < 0 or view.rowViewportPosition(max(0, band.top - 1)) > window.bottom():
        return
    drop = max(0, min(0, foot - area.top()) - head) if area.top() else 0
    slide = view.horizontalScrollBar().value() if area.left() else 0
    for box in sorted(band.headings, key=lambda box: _BOTTOM_TO_TOP.index(box.part)):
        rect = view.visualRect(view.model().index(box.row, box.column))
        if box.part is Part.TITLE:
            rect = QRect(0, rect.top(), window.width(), rect.height())
        elif box.part is Part.CORNER:
            rect.translate(slide, drop)
        elif box.part is Part.COLUMN_HEADING:
            rect.translate(0, drop)
            rect.setLeft(max(rect.left(), min(area.left(), rect.right())))
        else:
            rect.translate(slide, 0)
            lowest = rect.bottom() + 1 - view.rowHeight(box.row + box.height - 1)
            rect.setTop(max(rect.top(), min(area.top() * bool(drop), lowest)))
        if rect.intersects(window):
            yield box, rect
