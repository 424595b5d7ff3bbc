"""An interlinear text of any length. Only the sentences that show are glossed, laid out and painted."""

import bisect
from collections.abc import Iterable, Sequence, Set
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from lexide.engine.services.text.model import GlossedSentence, GlossedToken, Sentence
from lexide.engine.services.text.sentences import word_key
from lexide.views.text.sentence_layout import PlacedColumn, SentencePainter
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import ENTER_KEYS

_MARGIN, _SENTENCE_GAP = 6, 4
_AHEAD = 6  # sentences on each side of those that show, which are glossed in advance
_MAX_KEPT = 2000  # glossed sentences


class Place(NamedTuple):
    """A sentence's number, and an offset in it."""

    sentence: int
    start: int


class InterlinearView(QAbstractScrollArea):
    """A sentence that has not been glossed yet has an estimated height, and is painted as plain text."""

    moved = Signal()
    """Other sentences may show now, so `missing` may have changed."""
    word_selected = Signal()
    menu_requested = Signal(QPoint)
    copy_requested = Signal()
    paste_requested = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setAccessibleName("Glossed text")
        self._theme, self._painter = theme, SentencePainter(theme.font)
        self.sentences: Sequence[Sentence] = ()
        self.ignored: Set[str] = frozenset()
        self._glossed: dict[int, GlossedSentence] = {}
        self._outdated: set[int] = set()
        self._placed: dict[int, list[PlacedColumn]] = {}
        self._heights: list[int] = []
        self._tops = [0]
        self.current: Place | None = None
        self._anchor: int | None = None  # the sentence at the other end of a selection
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumSize(120, 40)
        self.verticalScrollBar().setAccessibleName("Position in the text")
        self.verticalScrollBar().valueChanged.connect(self.moved)

    def set_sentences(self, sentences: Sequence[Sentence]) -> None:
        self.sentences, self.current, self._anchor = sentences, None, None
        self._glossed.clear()
        self.restyle()

    def restyle(self) -> None:
        self._painter = SentencePainter(self._theme.font)
        self._placed.clear()
        estimate, width = self._painter.estimated_height, self._text_width
        self._heights = [estimate(len(sentence.text), width) + _SENTENCE_GAP for sentence in self.sentences]
        self._lay_out(self._glossed.keys() & set(self._nearby()))

    def mark_outdated(self) -> None:
        """The glosses stay on the screen until new ones come."""
        self._outdated = set(self._glossed)

    def forget_glosses(self) -> None:
        self._glossed.clear()
        self.restyle()

    def missing(self) -> list[int]:
        """The sentences to gloss next: those that show or, if they are done, those around them."""
        for numbers in (self._visible(), self._nearby()):
            if wanted := [each for each in numbers if each not in self._glossed or each in self._outdated]:
                return wanted
        return []

    def set_glosses(self, glossed: dict[int, GlossedSentence]) -> None:
        if len(self._glossed) > _MAX_KEPT:
            self._glossed = {number: self._glossed[number] for number in self._nearby() if number in self._glossed}
            self._placed = {number: own for number, own in self._placed.items() if number in self._glossed}
        self._glossed |= glossed
        self._outdated -= glossed.keys()
        self._lay_out(glossed)
        self._describe()

    def shown_sentences(self) -> list[GlossedSentence]:
        return [self._glossed[number] for number in self._visible() if number in self._glossed]

    @property
    def current_token(self) -> GlossedToken | None:
        return placed.column.token if (placed := self._current_column()) else None

    @property
    def selection(self) -> range:
        if self.current is None:
            return range(0)
        ends = self.current.sentence, self.current.sentence if self._anchor is None else self._anchor
        return range(min(ends), max(ends) + 1)

    def copy(self) -> None:
        """The Edit menu looks for this method and the next two."""
        self.copy_requested.emit()

    def paste(self) -> None:
        self.paste_requested.emit()

    def selectAll(self) -> None:
        if self.sentences:
            self.current, self._anchor = Place(0, 0), len(self.sentences) - 1
            self.viewport().update()

    def go_to(self, place: Place) -> None:
        self.current, self._anchor = place, None
        if place.sentence not in self._visible()[:-1]:
            self.verticalScrollBar().setValue(self._tops[place.sentence])
        self._reveal_current()

    def point_of(self, place: Place) -> QPoint:
        """The point in the viewport that is just inside the lower left corner of a word."""
        placed = self._column_at(place)
        corner = placed.box.bottomLeft().toPoint() if placed else QPoint()
        return corner + QPoint(2, self._tops[place.sentence] - self.verticalScrollBar().value() - 2)

    @property
    def _gutter(self) -> int:
        return self.fontMetrics().horizontalAdvance(str(len(self.sentences))) + 2 * _MARGIN

    @property
    def _text_width(self) -> int:
        return self.viewport().width() - self._gutter - _MARGIN

    def _sentence_at(self, y: int) -> int:
        return max(0, min(bisect.bisect(self._tops, y), len(self.sentences)) - 1)

    def _visible(self) -> range:
        top = self.verticalScrollBar().value()
        end = self._sentence_at(top + self.viewport().height()) + 1
        return range(self._sentence_at(top), min(end, len(self.sentences)))

    def _nearby(self) -> range:
        visible = self._visible()
        return range(max(0, visible.start - _AHEAD), min(len(self.sentences), visible.stop + _AHEAD))

    def _lay_out(self, numbers: Iterable[int]) -> None:
        """The sentence at the top stays where it is, whatever becomes of the heights above it."""
        bar = self.verticalScrollBar()
        first = self._sentence_at(bar.value())
        offset = bar.value() - self._tops[min(first, len(self._tops) - 1)]
        for number in numbers:
            placed = self._placed[number] = [
                *self._painter.place(self._glossed[number], self._gutter, self._text_width)
            ]
            self._heights[number] = int(placed[-1].box.top()) + self._painter.row_height + _SENTENCE_GAP
        self._tops = [*accumulate(self._heights, initial=_MARGIN)]
        bar.blockSignals(True)
        bar.setRange(0, max(0, self._tops[-1] - self.viewport().height()))
        bar.setPageStep(self.viewport().height())
        bar.setSingleStep(self._painter.row_height // 3)
        bar.setValue(self._tops[first] + min(offset, self._heights[first] - 1) if self.sentences else 0)
        bar.blockSignals(False)
        self.viewport().update()
        self.moved.emit()

    def _column_at(self, place: Place) -> PlacedColumn | None:
        columns = self._placed.get(place.sentence, [])
        return next((each for each in columns if each.column.token.end > place.start), columns[-1] if columns else None)

    def _current_column(self) -> PlacedColumn | None:
        return self._column_at(self.current) if self.current else None

    def _reveal_current(self) -> None:
        bar = self.verticalScrollBar()
        if self.current and (placed := self._current_column()):
            top = self._tops[self.current.sentence] + int(placed.box.top())
            bar.setValue(
                min(top - _MARGIN, max(bar.value(), top + self._painter.row_height - self.viewport().height()))
            )
        self.viewport().update()
        self._describe()

    def _describe(self) -> None:
        token = self.current_token
        self.setAccessibleDescription(f"{token.text}: {token.morphs}, {token.gloss}" if token else "")

    def _place_at(self, point: QPoint) -> Place | None:
        y = point.y() + self.verticalScrollBar().value()
        number = self._sentence_at(y)
        columns = self._placed.get(number, [])
        placed = next((each for each in columns if each.box.contains(QPointF(point.x(), y - self._tops[number]))), None)
        return Place(number, placed.column.token.start) if placed else None

    def _move(self, place: Place, extends: bool) -> None:
        anchor = (self.current.sentence if self._anchor is None else self._anchor) if self.current else None
        self.current, self._anchor = place, anchor if extends else None
        if place.sentence not in self._placed:
            self.verticalScrollBar().setValue(self._tops[place.sentence])
        self._reveal_current()
        self.word_selected.emit()

    def _neighbour(self, key: int) -> Place | None:
        """The word that an arrow key leads to."""
        if not (self.current and (here := self._current_column())):
            return Place(self._visible().start, 0)
        number = self.current.sentence
        columns = [
            (each.box.translated(0, self._tops[at]).center(), Place(at, each.column.token.start))
            for at in range(max(0, number - 1), number + 2)
            for each in self._placed.get(at, ())
        ]
        centre = here.box.translated(0, self._tops[number]).center()
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            own = self._placed[number]
            is_reversed = own[0].box.left() > self._gutter
            at = columns.index((centre, Place(number, here.column.token.start)))
            at += 1 if (key == Qt.Key.Key_Right) != is_reversed else -1
            return columns[at][1] if 0 <= at < len(columns) else None
        sign = 1 if key == Qt.Key.Key_Down else -1
        distances = [(sign * (point - centre).y(), abs((point - centre).x()), place) for point, place in columns]
        return min((each for each in distances if each[0] > 0), default=(0, 0, None))[2]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, arrows = event.key(), (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)
        extends = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if not self.sentences:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.selectAll()
        elif key in arrows:
            if place := self._neighbour(key):
                self._move(place, extends)
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._move(Place(0 if key == Qt.Key.Key_Home else len(self.sentences) - 1, 0), extends)
        elif key in (*ENTER_KEYS, Qt.Key.Key_Space):
            self._request_menu()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.sentences or (self._anchor is not None and event.button() != Qt.MouseButton.LeftButton):
            return
        point = event.position().toPoint()
        extends = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        number = self._sentence_at(point.y() + self.verticalScrollBar().value())
        if place := self._place_at(point):
            self._move(place, extends)
        else:
            self._anchor = self.current.sentence if extends and self.current else number
            self.current = Place(number, 0)
            self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        number = self._sentence_at(int(event.position().y()) + self.verticalScrollBar().value())
        if self.current and number != self.current.sentence:
            self._move(Place(number, 0), True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        token = self.current_token
        is_click = event.button() == Qt.MouseButton.LeftButton and self._anchor is None
        if is_click and token and (token.is_unknown or token.reading_count > 1):
            self._request_menu()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._request_menu()

    def _request_menu(self) -> None:
        point = self.point_of(self.current) if self.current else QPoint()
        inside = QPoint(point.x(), max(0, min(point.y(), self.viewport().height())) + 3)
        self.menu_requested.emit(self.viewport().mapToGlobal(inside))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._placed.clear()
        self._lay_out(self._unplaced())

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if unplaced := self._unplaced():
            self._lay_out(unplaced)
        self.viewport().update()

    def _unplaced(self) -> list[int]:
        return [number for number in self._nearby() if number in self._glossed and number not in self._placed]

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, top, width = self._theme.colours, self.verticalScrollBar().value(), self.viewport().width()
        current = self._current_column() if self._anchor is None else None
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), colours.base)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number in self._visible():
                painter.resetTransform()
                painter.translate(0, self._tops[number] - top)
                whole = QRectF(0, -_SENTENCE_GAP, width, self._heights[number])
                if self._anchor is not None and number in self.selection:
                    painter.fillRect(whole, colours.accent_fill)
                elif number % 2:
                    painter.fillRect(whole, colours.raised)
                painter.setPen(colours.muted)
                painter.setFont(self.font())
                painter.drawText(QRectF(0, 2, self._gutter - _MARGIN, 40), Qt.AlignmentFlag.AlignRight, str(number + 1))
                if number not in self._placed:
                    painter.setFont(self._theme.font)
                    box = whole.adjusted(self._gutter + 4, _SENTENCE_GAP + 2, -_MARGIN, 0)
                    painter.drawText(box, Qt.TextFlag.TextWordWrap, self.sentences[number].text[:2000])
                for placed in self._placed.get(number, ()):
                    if -placed.box.bottom() < self._tops[number] - top < self.viewport().height() - placed.box.top():
                        self._paint_column(painter, placed, placed is current)

    def _paint_column(self, painter: QPainter, placed: PlacedColumn, is_current: bool) -> None:
        colours, token = self._theme.colours, placed.column.token
        is_marked = token.is_unknown and word_key(token.text) not in self.ignored
        fill = colours.error_fill if is_marked else colours.accent_fill if is_current else None
        self._painter.paint(painter, placed, colours, fill)
        if is_current:
            painter.setPen(colours.accent if self.hasFocus() else colours.border)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(placed.box, 3, 3)
