"""A combo box for the names of targets, of which a project can have dozens."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QComboBox, QStyle, QStyleOptionComboBox, QStylePainter

from lexide.workbench.widgets import with_accessible_name

_VISIBLE_ITEMS = 20
_MIN_CHARACTERS = 12


class _ElidingBox(QComboBox):
    def paintEvent(self, event: QPaintEvent) -> None:
        option, painter = QStyleOptionComboBox(), QStylePainter(self)
        self.initStyleOption(option)
        control, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        width = self.style().subControlRect(control, option, field, self).width()
        option.currentText = self.fontMetrics().elidedText(option.currentText, Qt.TextElideMode.ElideRight, width - 2)
        painter.drawComplexControl(control, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()


def target_box(name: str) -> QComboBox:
    """Returns a box whose list scrolls, and which a long name does not widen."""
    box = with_accessible_name(_ElidingBox(maxVisibleItems=_VISIBLE_ITEMS), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(_MIN_CHARACTERS)
    box.setStyleSheet("QComboBox { combobox-popup: 0; }")
    box.view().setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
    return box
