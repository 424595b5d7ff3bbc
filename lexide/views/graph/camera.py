"""Which part of a scene a widget shows, and how large."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtWidgets import QWidget

_MIN_SCALE, _MAX_SCALE = 0.03, 6.0
_MAX_FIT_SCALE = 1.3
LEGIBLE_SCALE = 0.7
OVERVIEW_SCALE = 0.25  # at which the shape of an automaton still shows
_PARTIAL_SCALE = 0.85  # for a drawing that opens in part
_MARGIN = 24


class GraphCamera:
    """A scene point `p` is shown at `p * scale + offset`. `moved_by_user` says that the user has chosen this view."""

    def __init__(self, widget: QWidget) -> None:
        self._widget = widget
        self.scale = 1.0
        self.offset = QPointF()
        self.moved_by_user = False
        self.reset_view: Callable[[], None] = lambda: None

    def to_scene(self, point: QPointF) -> QPointF:
        return (point - self.offset) / self.scale

    def to_widget(self, point: QPointF) -> QPointF:
        return point * self.scale + self.offset

    def visible_rect(self) -> QRectF:
        return QRectF(self.to_scene(QPointF()), self.to_scene(self._middle() * 2))

    def pan(self, by: QPointF) -> None:
        self.offset += by
        self.moved_by_user = True
        self._widget.update()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = self._middle() if about is None else about
        anchor = self.to_scene(about)
        self.scale = max(_MIN_SCALE, min(self.scale * factor, _MAX_SCALE))
        self.pan(about - self.to_widget(anchor))

    def fit(self, bounds: QRectF) -> None:
        self.scale = self._fit_scale(bounds)
        self._look_at(bounds.center())

    def frame(self, bounds: QRectF, wanted: Sequence[QRectF], least_scale: float) -> None:
        """Shows all of `bounds` if it fits at `least_scale`, or else as many as possible of the `wanted` boxes."""
        fitting = self._fit_scale(bounds)
        self.scale = fitting if fitting >= least_scale else _PARTIAL_SCALE
        half = self._middle() / self.scale
        focus = _longest_fitting_run(wanted, 2 * half.x() - _MARGIN, 2 * half.y() - _MARGIN)
        x = _clamp(focus.center().x(), bounds.left() + half.x(), bounds.right() - half.x())
        y = _clamp(focus.center().y(), bounds.top() + half.y(), bounds.bottom() - half.y())
        self._look_at(QPointF(x, y))
        self.moved_by_user = False

    def ensure_visible(self, box: QRectF) -> None:
        if not self.visible_rect().contains(box):
            self._look_at(box.center())

    def _fit_scale(self, bounds: QRectF) -> float:
        across, down = self._widget.width() / bounds.width(), self._widget.height() / bounds.height()
        return max(_MIN_SCALE, min(across, down, _MAX_FIT_SCALE))

    def _look_at(self, point: QPointF) -> None:
        self.pan(self._middle() - self.to_widget(point))

    def _middle(self) -> QPointF:
        return QPointF(self._widget.width(), self._widget.height()) / 2


def _longest_fitting_run(boxes: Sequence[QRectF], width: float, height: float) -> QRectF:
    """Returns the rectangle around the longest run of boxes that fits the size, the earliest if several do."""
    best, most = boxes[0], 1
    for start, around in enumerate(boxes):
        for count, box in enumerate(boxes[start:], 1):
            around = around.united(box)
            if around.width() > width or around.height() > height:
                break
            if count > most:
                best, most = around, count
    return best


def _clamp(wanted: float, low: float, high: float) -> float:
    """Clamps a value to a range, or returns the middle if the range is empty."""
    return max(low, min(wanted, high)) if low < high else (low + high) / 2
