"""The view of a paradigm's tables."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from lexide.engine.paradigms.grid import Box, Part
from lexide.engine.paradigms.values import Cell, Paradigm, Table
from lexide.views.paradigm.sheet import Index, Placed, Sheet
from lexide.window.theme import Theme

_PAD_X, _PAD_Y = 7, 3
_LEAST_WIDTH, _MOST_WIDTH = 24, 420
_ACROSS = (Part.COLUMN_HEADING, Part.CORNER)
_TITLE_SPACE = 8
_MEASURED_PER_COLUMN = 8


class ParadigmTable(QTableView):
    """Headings are cells with spans, since each table of a paradigm has its own."""

    opened = Signal(Cell)
    copy_requested = Signal()
    table_entered = Signal(Table)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setAccessibleName("Paradigm table")
        self.setMinimumSize(80, 40)
        self._theme = theme
        self._headings: list[Placed] = []
        self.sheet = Sheet(theme)
        self.setModel(self.sheet)
        self._delegate = _Delegate(self.sheet, theme, self)
        self.setItemDelegate(self._delegate)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        for header, name in ((self.horizontalHeader(), "columns"), (self.verticalHeader(), "rows")):
            header.setAccessibleName(f"Paradigm {name}")
            header.setMinimumSectionSize(1)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.hide()
        self.clicked.connect(self._open)
        self.sheet.dataChanged.connect(self.fit)

    def show_paradigm(self, paradigm: Paradigm | None, keeps_place: bool = False) -> None:
        current = self.currentIndex().row(), self.currentIndex().column()
        bars = self.horizontalScrollBar(), self.verticalScrollBar()
        scrolled = [bar.value() if keeps_place else 0 for bar in bars]
        self.clearSpans()
        self.sheet.show_paradigm(paradigm)
        for box, _ in self.sheet.placed.values():
            if box.height > 1 or box.width > 1:
                self.setSpan(box.row, box.column, box.height, box.width)
        self._headings = [each for each in self.sheet.placed.values() if each.box.cell is None]
        self.fit()
        if keeps_place:
            self.setCurrentIndex(self.sheet.index(*current))
        self.updateGeometries()
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)

    def fit(self) -> None:
        """Sizes rows and columns. Only the longest texts of a column are measured."""
        line = max(QFontMetrics(self._theme.font).height(), self.fontMetrics().height())
        heights = [line + 2 * _PAD_Y] * self.sheet.rowCount()
        texts: dict[tuple[int, int], list[tuple[str, Box]]] = {}
        for box, _ in self.sheet.placed.values():
            lines = self.sheet.lines_in(box)
            space = 2 * _PAD_Y + _TITLE_SPACE * (box.part is Part.TITLE and box.row > 0)
            heights[box.row] = max(heights[box.row], len(lines) * line + space)
            if box.part is not Part.TITLE:
                texts.setdefault((box.width, box.column), []).extend((text, box) for text in lines)
        widths = [_LEAST_WIDTH] * self.sheet.columnCount()
        for (span, column), some in sorted(texts.items()):
            longest = sorted(some, key=lambda pair: -len(pair[0]))[:_MEASURED_PER_COLUMN]
            needed = max(
                QFontMetrics(self.sheet.font_of(box)).horizontalAdvance(text) for text, box in longest
            )
            lack = min(needed + 2 * _PAD_X + 2, _MOST_WIDTH) - sum(widths[column : column + span])
            widths[column + span - 1] += max(0, lack)
        for row, height in enumerate(heights):
            self.setRowHeight(row, height)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)

    def selected_rows(self) -> Sequence[Sequence[str]]:
        indexes = self.selectedIndexes()
        rows, columns = sorted({at.row() for at in indexes}), sorted({at.column() for at in indexes})
        found = [[self.sheet.placed.get((row, column)) for column in columns] for row in rows]
        return [[each.box.text if each else "" for each in row] for row in found]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_editing = self.state() is QAbstractItemView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not is_editing:
            self._open(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy_requested.emit()
        else:
            super().keyPressEvent(event)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if placed := self.sheet.at(current):
            self.table_entered.emit(placed.table)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            for box, rect in self._kept_in_sight():
                self._delegate.draw(painter, box, rect, QStyle.StateFlag.State_None)

    def _kept_in_sight(self) -> Iterator[tuple[Box, QRect]]:
        """Titles, and the headings that have been scrolled away, held at the edge while their table shows."""
        window = self.viewport().rect()
        first, last = self.rowAt(0), self.rowAt(window.bottom()) % (self.sheet.rowCount() + 1)
        uppermost = next((each.table for each in reversed(self._headings) if each.box.row <= first), None)
        held = [box for box, table in self._headings if table is uppermost and box.part in _ACROSS]
        foot = max((box.row + box.height for box, table in self._headings if table is uppermost), default=0)
        depth = self._y(held[-1].row + held[-1].height) - self._y(held[0].row) if held else 0
        drop = max(0, min(0, self._y(foot) - depth) - self._y(held[0].row)) if held else 0
        edge = max(
            (box.column + box.width for box, _ in self._headings if box.part is Part.ROW_HEADING), default=0
        )
        is_narrow = 2 * sum(map(self.columnWidth, range(edge))) < window.width()
        slide = self.horizontalScrollBar().value() if is_narrow else 0
        for part in (Part.ROW_HEADING, Part.TITLE, Part.COLUMN_HEADING, Part.CORNER):
            for box, table in self._headings:
                is_held = table is uppermost and part in _ACROSS
                if box.part is part and (is_held or first < box.row + box.height) and box.row <= last:
                    rect = self.visualRect(self.sheet.index(box.row, box.column))
                    rect.translate(slide * (part is not Part.COLUMN_HEADING), drop * is_held)
                    if part is Part.TITLE:
                        rect.setLeft(0)
                        rect.setRight(window.right())
                    elif part is Part.ROW_HEADING:
                        rect.setTop(
                            min(
                                max(rect.top(), depth * bool(drop)),
                                rect.bottom() + 1 - self.rowHeight(box.row + box.height - 1),
                            )
                        )
                    yield box, rect

    def _y(self, row: int) -> int:
        """Where a row begins, or where the last one ends."""
        return (
            self.rowViewportPosition(row - 1) + self.rowHeight(row - 1)
            if row
            else self.rowViewportPosition(0)
        )

    def _open(self, index: QModelIndex) -> None:
        if cell := self.sheet.cell_at(index):
            self.opened.emit(cell)


class _Delegate(QStyledItemDelegate):
    def __init__(self, sheet: Sheet, theme: Theme, view: QTableView) -> None:
        super().__init__(view)
        self._sheet, self._theme = sheet, theme

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        placed = self._sheet.at(index)
        if placed and placed.box.part is not Part.TITLE:
            self.draw(painter, placed.box, option.rect, option.state)

    def draw(self, painter: QPainter, box: Box, rect: QRect, state: QStyle.StateFlag) -> None:
        colours = self._theme.colours
        ink, fill = self._sheet.colours_of(box)
        painter.save()
        painter.fillRect(rect, colours.accent_fill if state & QStyle.StateFlag.State_Selected else fill)
        if box.part is not Part.TITLE:
            painter.setPen(colours.border)
            painter.drawRect(rect.adjusted(-1, -1, -1, -1))
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(colours.accent)
            painter.drawRect(rect.adjusted(0, 0, -2, -2))
        painter.setPen(ink)
        painter.setFont(self._sheet.font_of(box))
        room = rect.adjusted(_PAD_X, _PAD_Y, -_PAD_X, -_PAD_Y)
        metrics = painter.fontMetrics()
        lines = (
            metrics.elidedText(line, Qt.TextElideMode.ElideRight, room.width())
            for line in self._sheet.lines_in(box)
        )
        at_foot = box.part in (Part.TITLE, Part.CORNER)
        painter.drawText(
            room, Qt.AlignmentFlag.AlignBottom if at_foot else Qt.AlignmentFlag.AlignTop, "\n".join(lines)
        )
        painter.restore()
