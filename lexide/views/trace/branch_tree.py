"""The tree of the search. A node's children are asked for when it is opened."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.model.cases import Mode
from lexide.engine.services.trace.model import BranchStatus, SearchBranch
from lexide.engine.services.trace.rule_switches import NONE_DISABLED, DisabledRules
from lexide.engine.services.trace.search_tree import search_branches
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.workbench.item_views import Role, on_item_chosen, tree_widget
from lexide.workbench.layouts import column_layout
from lexide.workbench.message_text import message_tooltip
from lexide.workbench.theme import Tone
from lexide.workbench.worker_connection import WorkerRequest

_BRANCH_ROLE = Role.UserRole
_ICONS: dict[BranchStatus, tuple[str, Tone]] = {
    BranchStatus.SUCCEEDS: ("check", "success"),
    BranchStatus.OPEN: ("source-branch", "muted"),
    BranchStatus.FAILS: ("close", "error"),
    BranchStatus.UNEXPLORED: ("dots-horizontal", "warning"),
}
_MAX_AUTO_EXPANDED = 30


class BranchTree(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(accessibleName="Branches area")
        self._workbench = workbench
        self._search: tuple[Mode, str, DisabledRules, str] = Mode.ANALYZE, "", NONE_DISABLED, ""
        self._requests: list[WorkerRequest[tuple[SearchBranch, ...]]] = []
        self._view = tree_widget("Branches", ["Branch", "Input read", "What happens"])
        kinds = TextKind.PLAIN, TextKind.PLAIN, TextKind.MESSAGE
        self._view.setItemDelegate(MarkedTextDelegate(workbench.theme, self, *kinds))
        self._view.setIndentation(10)
        self._view.setStyleSheet("QTreeView::item { padding: 0; }")
        self._view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._view.header().setStretchLastSection(True)
        self._view.itemExpanded.connect(self._request_children)
        on_item_chosen(self._view, self._open)
        column_layout(self, self._view)

    def show_search(self, mode: Mode, text: str, off: DisabledRules, target: str) -> None:
        self.clear()
        self._search = mode, text, off, target
        self._request_children(self._view.invisibleRootItem())

    def clear(self) -> None:
        for request in self._requests:
            request.cancel()
        self._requests = []
        self._view.clear()

    def _request_children(self, item: QTreeWidgetItem) -> None:
        if item.childCount():
            return
        QTreeWidgetItem(item, ["…"])
        address: list[int] = []
        node: QTreeWidgetItem | None = item
        while node and (branch := node.data(0, _BRANCH_ROLE)):
            address.insert(0, branch.key)
            node = node.parent()
        mode, text, off, target = self._search
        request = self._workbench.engine.call("", search_branches, mode, text, address, off, target)
        self._requests.append(request.then(partial(self._fill, item, len(address))))

    def _fill(self, parent: QTreeWidgetItem, depth: int, children: Sequence[SearchBranch]) -> None:
        """Adds a node's children, and expands the first, which gets furthest, down to where it ends."""
        parent.takeChildren()
        theme = self._workbench.theme
        for branch in children:
            item = QTreeWidgetItem(parent, [branch.label, branch.consumed, branch.note])
            item.setData(0, _BRANCH_ROLE, branch)
            item.setIcon(0, theme.icon(*_ICONS[branch.status]))
            item.setToolTip(2, message_tooltip(branch.note))
            if branch.key is not None:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        if (first := parent.child(0)) and children[0].key is not None and depth < _MAX_AUTO_EXPANDED:
            first.setExpanded(True)
        elif first:
            self._view.scrollToItem(first)

    def _open(self, item: QTreeWidgetItem) -> None:
        if (branch := item.data(0, _BRANCH_ROLE)) and branch.span:
            self._workbench.open(branch.span)
