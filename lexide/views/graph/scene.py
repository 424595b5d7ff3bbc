"""A figure with the bounds of its pieces, to tell what is in sight and what is under the pointer."""

from collections.abc import Iterator
from functools import reduce

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPathStroker

from lexide.engine.drawing.diagram import Edge, Node
from lexide.engine.drawing.figure import Curve, Figure, Mark, Piece
from lexide.views.graph.painting import box_of, path_of

_REACH = 8  # around a curve: enough for its arrowhead, and for a pointer that is a little off


class Scene:
    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.bounds = QRectF(*figure.corner, *figure.size)
        self.nodes: dict[str, Node] = {}
        self.boxes: dict[str, QRectF] = {}
        self._extents = [reduce(QRectF.united, map(_extent, piece.marks)) for piece in figure.pieces]
        for piece in figure.pieces:
            if isinstance(piece.part, Node):
                self.nodes[piece.part.key], self.boxes[piece.part.key] = piece.part, _extent(piece.marks[0])

    def pieces_in(self, area: QRectF) -> Iterator[Piece]:
        pairs = zip(self.figure.pieces, self._extents, strict=True)
        return (piece for piece, extent in pairs if extent.intersects(area))

    def part_at(self, point: QPointF) -> Node | Edge | None:
        """Nodes and labels count before the curves that pass them."""
        near = [
            (piece.part, mark)
            for piece in self.pieces_in(QRectF(point.x(), point.y(), 1, 1))
            for mark in piece.marks
        ]
        for part, mark in reversed(near):
            if not isinstance(mark, Curve) and box_of(mark).contains(point):
                return part
        stroker = QPainterPathStroker()
        stroker.setWidth(_REACH)
        for part, mark in reversed(near):
            if isinstance(mark, Curve) and stroker.createStroke(path_of(mark)).contains(point):
                return part
        return None


def _extent(mark: Mark) -> QRectF:
    if isinstance(mark, Curve):
        return path_of(mark).controlPointRect().adjusted(-_REACH, -_REACH, _REACH, _REACH)
    return box_of(mark)
