"""A tree whose rows are sentences that wrap, each ending with a link to its line."""

import math

from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QTextLayout, QTextOption
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget, QTreeWidgetItem, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span
from lexide.workbench.item_views import Index, Role, on_item_chosen, tree_widget
from lexide.workbench.layouts import column_layout
from lexide.workbench.message_text import formatted_message
from lexide.workbench.qt_text import char_format, format_range, utf16_length
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import plain_tooltip

_SPAN_ROLE = Role.UserRole
NUMBER_ROLE = Role.UserRole + 1
_ICON, _GAP = 16, 4


class _WrappingDelegate(QStyledItemDelegate):
    """Wraps a row's sentence, and ends it with the place from the hidden second column."""

    def __init__(self, view: QTreeWidget, theme: Theme) -> None:
        super().__init__(view)
        self._view, self._theme = view, theme

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, math.ceil(self._layout(index).boundingRect().height()) + _GAP)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, box = self._theme.colours, option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, colours.accent_fill)
        if icon := index.data(Role.DecorationRole):
            icon.paint(painter, QRect(box.left(), box.top() + _GAP, _ICON, _ICON))
        painter.setPen(colours.text if icon else colours.muted)
        self._layout(index).draw(painter, QPointF(box.left() + (_ICON + _GAP if icon else 0), box.top() + 2))
        painter.restore()

    def _layout(self, index: Index) -> QTextLayout:
        (sentence, names), place = formatted_message(index.data()), index.sibling(index.row(), 1).data() or ""
        layout, wrapping = QTextLayout(f"{sentence}  {place}", self._view.font()), QTextOption()
        wrapping.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        wrapping.setTextDirection(Qt.LayoutDirection.LeftToRight)
        layout.setTextOption(wrapping)
        link = char_format(self._theme.colours.accent)
        layout.setFormats([*names, format_range(utf16_length(sentence), utf16_length(layout.text()), link)])
        width, top = self._view.columnWidth(0) - self._view.indentation() - _ICON - 2 * _GAP, 0.0
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(max(width, 4 * _ICON))
            line.setPosition(QPointF(0, top))
            top += line.height()
        layout.endLayout()
        return layout


class SentenceTree(QWidget):
    """A click on a row opens its line."""

    def __init__(self, workbench: Workbench, name: str) -> None:
        super().__init__(accessibleName=f"{name} area")
        self.workbench = workbench
        self.view = tree_widget(name, columns=2)
        self.view.hideColumn(1)
        self.view.setUniformRowHeights(False)
        self.view.setExpandsOnDoubleClick(False)
        self.view.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.view.setItemDelegate(_WrappingDelegate(self.view, workbench.theme))
        self.view.header().sectionResized.connect(self.view.scheduleDelayedItemsLayout)
        on_item_chosen(self.view, self._open)
        column_layout(self, self.view)

    def item(self, number: int, text: str, span: Span) -> QTreeWidgetItem:
        item = QTreeWidgetItem([text, f"{span.path.name}:{span.line}"])
        item.setToolTip(0, plain_tooltip(self.workbench.display_line(span)))
        item.setData(0, _SPAN_ROLE, span)
        item.setData(0, NUMBER_ROLE, number)
        return item

    def _open(self, item: QTreeWidgetItem) -> None:
        if span := item.data(0, _SPAN_ROLE):
            self.workbench.open(span)
