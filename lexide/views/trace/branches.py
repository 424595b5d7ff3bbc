"""The tree of the search. A node's children are asked for when it is opened."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem, QWidget

from lexide.engine.model.cases import Mode
from lexide.engine.tracing.branches import branches
from lexide.engine.tracing.model import Branch, Fate
from lexide.engine.tracing.switches import ALL_ON, SwitchedOff
from lexide.window.link import Request
from lexide.window.theme import Tone
from lexide.window.widgets import column, plain_tip, tree
from lexide.window.workbench import Workbench

_BRANCH = Qt.ItemDataRole.UserRole
_LOOKS: dict[Fate, tuple[str, Tone]] = {
    Fate.SUCCEEDS: ("check", "success"),
    Fate.OPEN: ("source-branch", "muted"),
    Fate.DIES: ("close", "error"),
    Fate.UNEXPLORED: ("dots-horizontal", "warning"),
}
_MOST_OPENED_UNASKED = 30


class BranchTree(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.setAccessibleName("Branches area")
        self._workbench = workbench
        self._search: tuple[Mode, str, SwitchedOff] = Mode.ANALYZE, "", ALL_ON
        self._requests: list[Request[tuple[Branch, ...]]] = []
        self._view = tree("Branches", ["Branch", "Input read", "What happens"])
        self._view.setIndentation(10)
        self._view.setStyleSheet("QTreeView::item { padding: 0; }")
        self._view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._view.header().setStretchLastSection(True)
        self._view.itemExpanded.connect(self._ask)
        self._view.itemClicked.connect(self._open)
        self._view.itemActivated.connect(self._open)
        column(self, self._view)

    def show_search(self, mode: Mode, text: str, off: SwitchedOff) -> None:
        self.forget()
        self._search = mode, text, off
        self._ask(self._view.invisibleRootItem())

    def forget(self) -> None:
        for request in self._requests:
            request.cancel()
        self._requests = []
        self._view.clear()

    def _ask(self, item: QTreeWidgetItem) -> None:
        if item.childCount():
            return
        QTreeWidgetItem(item, ["…"])
        address: list[int] = []
        node: QTreeWidgetItem | None = item
        while node and (branch := node.data(0, _BRANCH)):
            address.insert(0, branch.key)
            node = node.parent()
        mode, text, off = self._search
        request = self._workbench.engine.ask("", branches, mode, text, address, off)
        self._requests.append(request.then(partial(self._fill, item, len(address))))

    def _fill(self, parent: QTreeWidgetItem, depth: int, children: Sequence[Branch]) -> None:
        """The branch that gets furthest is opened at once, down to where it ends."""
        parent.takeChildren()
        theme = self._workbench.theme
        for branch in children:
            item = QTreeWidgetItem(parent, [branch.label, branch.read, branch.note])
            item.setData(0, _BRANCH, branch)
            item.setIcon(0, theme.icon(*_LOOKS[branch.fate]))
            item.setToolTip(2, plain_tip(branch.note))
            if branch.key is not None:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        if (first := parent.child(0)) and children[0].key is not None and depth < _MOST_OPENED_UNASKED:
            first.setExpanded(True)
        elif first:
            self._view.scrollToItem(first)

    def _open(self, item: QTreeWidgetItem) -> None:
        if (branch := item.data(0, _BRANCH)) and branch.span:
            self._workbench.open(branch.span)
