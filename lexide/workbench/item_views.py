"""Short names and helpers for Qt's lists, trees and tables."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QListWidget, QStyledItemDelegate, QTableWidget, QTreeWidget

from lexide.workbench.bidi import isolated
from lexide.workbench.widgets import with_accessible_name

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
ALIGN_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class IsolatingDelegate(QStyledItemDelegate):
    """Draws a row's right-to-left words each in its place. The model's text stays as it is."""

    def displayText(self, value: Any, locale: QLocale | QLocale.Language) -> str:
        if isinstance(value, str):
            return isolated(value).replace("\n", "\N{LINE SEPARATOR}")
        return super().displayText(value, locale)


def on_item_chosen(view: QListWidget | QTableWidget | QTreeWidget, slot: Callable[[Any], object]) -> None:
    """Calls the slot with an item when it is clicked, or activated from the keyboard."""
    view.itemClicked.connect(slot)
    view.itemActivated.connect(slot)


def tree_widget(name: str, headings: Sequence[str] = (), columns: int = 1, *, is_flat: bool = False) -> QTreeWidget:
    """Returns a tree whose first column takes the spare width, while the others fit their contents."""
    tree = with_accessible_name(QTreeWidget(columnCount=len(headings) or columns), name)
    tree.setItemDelegate(IsolatingDelegate(tree))
    tree.setRootIsDecorated(not is_flat)
    tree.setHeaderLabels(headings)
    tree.setHeaderHidden(not headings)
    tree.setUniformRowHeights(True)
    tree.setIndentation(14)
    tree.setMinimumSize(80, 40)
    header = with_accessible_name(tree.header(), f"{name} headings")
    header.setStretchLastSection(False)
    header.setMinimumSectionSize(8)
    header.setResizeContentsPrecision(50)
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return tree
