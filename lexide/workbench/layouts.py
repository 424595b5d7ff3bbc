"""Box layouts and rows of controls, each made in one call."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QSplitter, QVBoxLayout, QWidget

from lexide.workbench.widgets import with_accessible_name

Item = QWidget | QLayout | None
"""None stands for a gap that takes the spare room."""
Stretching = Item | tuple[QWidget, ...]
"""The item, or the widgets, that take the spare room."""
Margins = tuple[int, int, int, int] | tuple[()]
"""Left, top, right and bottom, in pixels."""

NO_MARGINS = (0, 0, 0, 0)


def hbox(
    *items: Item, owner: QWidget | None = None, stretching: Stretching = None, margins: Margins = (), spacing: int = -1
) -> QBoxLayout:
    """Lays items out from left to right. By default the margins and the spacing come from the style."""
    return _fill(QHBoxLayout(owner) if owner else QHBoxLayout(), items, stretching, margins, spacing)


def vbox(
    *items: Item, owner: QWidget | None = None, stretching: Stretching = None, margins: Margins = (), spacing: int = -1
) -> QBoxLayout:
    """Lays items out from top to bottom. By default the margins and the spacing come from the style."""
    return _fill(QVBoxLayout(owner) if owner else QVBoxLayout(), items, stretching, margins, spacing)


def _fill(
    layout: QBoxLayout, items: tuple[Item, ...], stretching: Stretching, margins: Margins, spacing: int
) -> QBoxLayout:
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    stretched = stretching if isinstance(stretching, tuple) else (stretching,)
    for item in items:
        stretch = 1 if item in stretched else 0
        if isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        elif item is None:
            layout.addStretch()
        else:
            layout.addLayout(item, stretch)
    return layout


def column_layout(owner: QWidget, *widgets: QWidget, stretching: Stretching = None) -> QBoxLayout:
    """Lays widgets out from top to bottom, edge to edge."""
    return vbox(*widgets, owner=owner, stretching=stretching, margins=NO_MARGINS, spacing=0)


def control_row(
    name: str, *widgets: QWidget, stretching: Stretching = None, margins: Margins = (8, 4, 8, 4), spacing: int = 6
) -> QWidget:
    """Returns a row of controls, as at the top of a panel."""
    row = QWidget(accessibleName=name)
    hbox(*widgets, owner=row, stretching=stretching, margins=margins, spacing=spacing)
    return row


def split_panes(name: str, sizes: dict[QWidget, int], direction: Qt.Orientation = Qt.Orientation.Horizontal) -> QWidget:
    """Returns a splitter whose panes start with these sizes, and cannot be collapsed."""
    splitter = with_accessible_name(QSplitter(direction, childrenCollapsible=False), name)
    for pane in sizes:
        splitter.addWidget(pane)
    splitter.setSizes(list(sizes.values()))
    return splitter


class WrappingRow(QWidget):
    """Two groups of controls side by side, or one above the other where they would widen their panel."""

    def __init__(self, name: str, first: QWidget, second: QWidget, stretching: QWidget) -> None:
        super().__init__(accessibleName=name)
        self._groups = first, second
        self._box = hbox(first, second, owner=self, stretching=stretching, margins=NO_MARGINS, spacing=0)
        self._box.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)

    def minimumSizeHint(self) -> QSize:
        return QSize(max(self._least_widths()), self._box.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            fits = sum(self._least_widths()) <= self.width()
            self._box.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
        return super().event(event)

    def _least_widths(self) -> list[int]:
        return [max(group.minimumSizeHint().width(), group.minimumWidth()) for group in self._groups]


class TurningSplitter(QSplitter):
    """Panes side by side, or one above the other while there is less than `least_width` for them."""

    def __init__(self, name: str, sizes: dict[QWidget, int], least_width: int) -> None:
        super().__init__(childrenCollapsible=False)
        self.setAccessibleName(name)
        self._sizes, self._least_width = list(sizes.values()), least_width
        for pane in sizes:
            self.addWidget(pane)
        self.setSizes(self._sizes)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 40)

    def resizeEvent(self, event: QResizeEvent) -> None:
        direction = Qt.Orientation.Horizontal if self.width() >= self._least_width else Qt.Orientation.Vertical
        if direction != self.orientation():
            self.setOrientation(direction)
            self.setSizes(self._sizes)
        super().resizeEvent(event)
