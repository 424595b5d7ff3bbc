"""The surface on which a figure is shown, moved about and pointed at."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from lexide.engine.services.graphs.diagram import DiagramEdge, DiagramNode, Emphasis
from lexide.engine.services.graphs.figure import Figure
from lexide.views.graph.camera import LEGIBLE_SCALE, OVERVIEW_SCALE, GraphCamera
from lexide.views.graph.continuation_drag import can_link_from, paint_link
from lexide.views.graph.figure_painter import FigurePainter
from lexide.views.graph.scene import GraphScene
from lexide.workbench.timers import single_shot_timer
from lexide.workbench.widgets import ENTER_KEYS, plain_tooltip

ZOOM_STEP = 1.25

_PAN_STEP = 48
_WHEEL_NOTCH = 120
_CLICK_MILLISECONDS = 220  # a click waits this long, in case it is half of a double click


class GraphCanvas(QWidget):
    expand_requested = Signal(object)
    open_requested = Signal(object)
    menu_requested = Signal(object, QPoint)
    """Each of these three signals carries the `DiagramNode` or `DiagramEdge` that is meant, if any."""
    link_requested = Signal(object, object)
    """A continuation was dragged from one `DiagramNode` to another."""

    def __init__(self, painter: FigurePainter) -> None:
        super().__init__(accessibleName="Graph", focusPolicy=Qt.FocusPolicy.StrongFocus, mouseTracking=True)
        self.setMinimumSize(60, 40)
        self.painter = painter
        self.scene: GraphScene | None = None
        self.camera = GraphCamera(self)
        self._selected_key: str | None = None
        self._drag_point: QPointF | None = None  # where the mouse last was, while a button is down
        self._dragging = False
        self._link_source: DiagramNode | None = None  # where the drag of a continuation began
        self._click_timer = single_shot_timer(
            self, lambda: self.expand_requested.emit(self.selected_node), _CLICK_MILLISECONDS
        )

    @property
    def selected_node(self) -> DiagramNode | None:
        return self.scene.nodes.get(self._selected_key) if self.scene and self._selected_key is not None else None

    def show_figure(self, figure: Figure, focus: str, *, same_subject: bool, whole: bool) -> None:
        """Shows a figure. For the same subject, the selected node, or else the most central one, stays in place."""
        before, self.scene = self.scene, GraphScene(figure)
        if self._link_source and self._link_source.key not in self.scene.boxes:
            self._end_drag()
        wanted, least_scale = _boxes_to_frame(self.scene, focus), OVERVIEW_SCALE if whole else LEGIBLE_SCALE
        self.camera.reset_view = partial(self.camera.frame, self.scene.bounds, wanted, least_scale)
        kept = [key for key in before.boxes if key in self.scene.boxes] if before and same_subject else []
        if before and kept and self.camera.moved_by_user:
            seen = self.camera.visible_rect()
            key = min(kept, key=lambda key: (before.boxes[key].center() - seen.center()).manhattanLength())
            if self._selected_key in kept and seen.intersects(before.boxes[self._selected_key]):
                key = self._selected_key
            self.camera.pan((before.boxes[key].center() - self.scene.boxes[key].center()) * self.camera.scale)
        else:
            self._selected_key = None
            self.camera.reset_view()

    def ensure_visible(self, key: str) -> None:
        if self.scene and key in self.scene.boxes:
            self.camera.ensure_visible(self.scene.boxes[key])

    def select_node(self, key: str) -> None:
        self._selected_key = key
        self.setAccessibleDescription(self.selected_node.tooltip if self.selected_node else "")
        self.camera.pan(QPointF())

    def fit(self) -> None:
        if self.scene:
            self.camera.fit(self.scene.bounds)

    def part_at(self, point: QPointF) -> DiagramNode | DiagramEdge | None:
        return self.scene.part_at(self.camera.to_scene(point)) if self.scene else None

    def sizeHint(self) -> QSize:
        return QSize(400, 220)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as surface:
            surface.fillRect(self.rect(), self.painter.colour("base"))
            if self.scene is None:
                return
            surface.translate(self.camera.offset)
            surface.scale(self.camera.scale, self.camera.scale)
            self.painter.paint(surface, self.scene.elements_in(self.camera.visible_rect()))
            if self.selected_node and self.hasFocus():
                surface.setPen(QPen(self.painter.colour("text"), 0, Qt.PenStyle.DotLine))
                surface.setBrush(Qt.BrushStyle.NoBrush)
                surface.drawRect(QRectF(self.scene.boxes[self.selected_node.key]).adjusted(-3, -3, 3, 3))
            if self._link_source and self._drag_point is not None and self._dragging:
                tip = self.camera.to_scene(self._drag_point)
                paint_link(surface, self.scene, self._link_source, tip, self.painter.colour("accent"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.scene and not self.camera.moved_by_user:
            self.camera.reset_view()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), plain_tooltip(_tooltip(self.part_at(QPointF(event.pos())))), self)
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.camera.zoom(1 + event.value(), event.position())
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.camera.zoom(ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH), event.position())
        self.camera.pan(QPointF(event.angleDelta().x() / _WHEEL_NOTCH * _PAN_STEP, 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._drag_point, self._dragging = event.position(), False
            part = self.part_at(event.position()) if event.button() == Qt.MouseButton.LeftButton else None
            self._link_source = part if isinstance(part, DiagramNode) and can_link_from(part) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag_point is None:
            pointing = self.part_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.PointingHandCursor if pointing else Qt.CursorShape.OpenHandCursor)
            return
        movement = event.position() - self._drag_point
        if self._dragging or movement.manhattanLength() >= QApplication.startDragDistance():
            self._drag_point, self._dragging = event.position(), True
            self.setCursor(Qt.CursorShape.CrossCursor if self._link_source else Qt.CursorShape.ClosedHandCursor)
            if self._link_source:
                self.update()
            else:
                self.camera.pan(movement)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, source = self._drag_point is not None and not self._dragging, self._link_source
        self._end_drag()
        if not isinstance(part := self.part_at(event.position()), DiagramNode):
            return
        if clicked:
            self.select_node(part.key)
            self._click_timer.start()
        elif source and source.key != part.key:
            self.link_requested.emit(source, part)

    def _end_drag(self) -> None:
        self._drag_point = self._link_source = None
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._click_timer.stop()
        if part := self.part_at(event.position()):
            self.open_requested.emit(part)
        else:
            self.fit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        part = self.part_at(QPointF(event.pos())) if by_mouse else self.selected_node
        if isinstance(part, DiagramNode):
            self.select_node(part.key)
        self.menu_requested.emit(part, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        actions: dict[tuple[Qt.Key, ...], Callable[[], object]] = {
            (key.Key_Left,): lambda: self.camera.pan(QPointF(_PAN_STEP, 0)),
            (key.Key_Right,): lambda: self.camera.pan(QPointF(-_PAN_STEP, 0)),
            (key.Key_Up,): lambda: self.camera.pan(QPointF(0, _PAN_STEP)),
            (key.Key_Down,): lambda: self.camera.pan(QPointF(0, -_PAN_STEP)),
            (key.Key_Plus, key.Key_Equal): lambda: self.camera.zoom(ZOOM_STEP),
            (key.Key_Minus,): lambda: self.camera.zoom(1 / ZOOM_STEP),
            (key.Key_0, key.Key_F): self.fit,
            (key.Key_Home,): lambda: self.camera.reset_view(),
            (key.Key_PageDown, key.Key_N): lambda: self._step(1),
            (key.Key_PageUp, key.Key_P): lambda: self._step(-1),
            (key.Key_Escape,): self._end_drag,
            (key.Key_Space,): lambda: self.expand_requested.emit(self.selected_node),
            ENTER_KEYS: lambda: self.open_requested.emit(self.selected_node),
        }
        if action := next((action for keys, action in actions.items() if event.key() in keys), None):
            action()
        else:
            super().keyPressEvent(event)

    def _step(self, by: int) -> None:
        if self.scene:
            keys = list(self.scene.nodes)
            key = keys[(keys.index(self.selected_node.key) + by) % len(keys) if self.selected_node else 0]
            self.select_node(key)
            self.ensure_visible(key)


def _boxes_to_frame(scene: GraphScene, focus: str) -> list[QRectF]:
    """Returns the boxes to show first: the word's path from left to right if the focus is on it, or else the focus."""
    if scene.nodes[focus].emphasis is not Emphasis.PATH:
        return [scene.boxes[focus]]
    path = (scene.boxes[key] for key, node in scene.nodes.items() if node.emphasis is Emphasis.PATH)
    return sorted(path, key=QRectF.left)


def _tooltip(part: DiagramNode | DiagramEdge | None) -> str:
    if part is None:
        return ""
    lines = [part.tooltip]
    if isinstance(part, DiagramNode) and part.hidden_arcs:
        lines.append(f"A click adds arcs; {part.hidden_arcs:,} left.")
    if can_link_from(part):
        lines.append("Drag to another sublexicon to let that follow.")
    if part.span:
        lines.append("A double click opens the source.")
    return "\n".join(lines)
