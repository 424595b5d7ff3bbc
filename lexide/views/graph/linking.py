"""Drawing a new continuation, by dragging from one sublexicon to another."""

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lexide.engine.authoring.lexicon.links import Link
from lexide.engine.drawing.diagram import Edge, Node, Shape
from lexide.engine.model.grids import WORD_END
from lexide.engine.model.lexicon import END
from lexide.views.graph.scene import Scene

_HEAD, _HEAD_DEGREES = 10, 22


def can_link_from(part: Node | Edge | None) -> bool:
    return isinstance(part, Node) and part.shape in (Shape.SUBLEXICON, Shape.CLASS)


def link_between(source: Node, target: Node | None = None) -> Link:
    """Without a target, the link leads to the end of the word."""
    goal = WORD_END if target is None or target.key == END else target.key.strip()
    return Link(
        source.key.strip(), goal, source.shape is Shape.CLASS, bool(target and target.shape is Shape.CLASS)
    )


def paint_link(surface: QPainter, scene: Scene, source: Node, tip: QPointF, ink: QColor) -> None:
    """`tip` is in the scene. The node under it is ringed."""
    line = QLineF(tip, scene.boxes[source.key].center())
    surface.setPen(QPen(ink, 2, Qt.PenStyle.DashLine))
    surface.setBrush(Qt.BrushStyle.NoBrush)
    surface.drawLine(line)
    surface.setPen(QPen(ink, 2))
    if isinstance(target := scene.part_at(tip), Node) and target.key != source.key:
        surface.drawRoundedRect(scene.boxes[target.key].adjusted(-3, -3, 3, 3), 6, 6)
    barbs = (
        QLineF.fromPolar(_HEAD, line.angle() + turn).p2() + tip for turn in (-_HEAD_DEGREES, _HEAD_DEGREES)
    )
    surface.setBrush(ink)
    surface.drawPolygon(QPolygonF([tip, *barbs]))
