"""The ranked causes of a missing form, or what allows one that is there."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from lexide.engine.base.diagnostics import Span
from lexide.engine.explain.model import Explanation, Reason, Topic
from lexide.window.widgets import column, plain_tip, tree
from lexide.window.workbench import Workbench

_SPAN, _NUMBER = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_ICONS = {
    Topic.ENTRY: "book-open-variant",
    Topic.CONTINUATION: "subdirectory-arrow-right",
    Topic.FLAG: "flag-outline",
    Topic.RULE: "table",
    Topic.PAIR: "swap-vertical",
    Topic.SYMBOL: "alphabetical",
    Topic.STEP: "arrow-down",
    Topic.WORD_GRAMMAR: "file-tree",
    Topic.LIMIT: "timer-sand",
}


class ReasonList(QWidget):
    chosen = Signal(int)
    """The number of the cause whose path should be shown."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.setAccessibleName("Reasons area")
        self._workbench = workbench
        self._shown: Explanation | None = None
        self.view = tree("Reasons", ("Why", "Where"))
        self.view.setAllColumnsShowFocus(True)
        self.view.currentItemChanged.connect(self._choose)
        for signal in (self.view.itemClicked, self.view.itemActivated):
            signal.connect(lambda item: workbench.open(item.data(0, _SPAN)))
        column(self, self.view)

    def show_reasons(self, explanation: Explanation) -> None:
        """The rows stay if only the choice among them has changed."""
        last, self._shown = self._shown, explanation
        if last and (last.reasons, last.accepted) == (explanation.reasons, explanation.accepted):
            self._select(explanation)
            return
        with QSignalBlocker(self.view):
            self.view.clear()
        cut = " (search cut short)" * explanation.cut_short
        self.view.headerItem().setText(
            0, "Allowed by" if explanation.accepted else f"Causes, likeliest first{cut}"
        )
        self.view.addTopLevelItems(
            [self._row(*numbered, explanation) for numbered in enumerate(explanation.reasons)]
        )
        self.view.setRootIsDecorated(any(reason.notes for reason in explanation.reasons))
        self._select(explanation)

    def forget(self) -> None:
        self._shown = None

    def _select(self, explanation: Explanation) -> None:
        item = None if explanation.accepted else self.view.topLevelItem(explanation.index)
        current = self.view.currentItem()
        if item and not (current and current.data(0, _NUMBER) == explanation.index):
            self.view.setCurrentItem(item)
        if item:
            item.setExpanded(True)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item and self._shown and not self._shown.accepted and item.data(0, _NUMBER) != self._shown.index:
            self.chosen.emit(item.data(0, _NUMBER))

    def _row(self, number: int, reason: Reason, explanation: Explanation) -> QTreeWidgetItem:
        theme, item = self._workbench.theme, self._item(number, reason.sentence, reason.span)
        item.setIcon(0, theme.icon(_ICONS[reason.topic], "muted" if explanation.accepted else "error"))
        item.addChildren([self._item(number, note.message, note.span) for note in reason.notes])
        return item

    def _item(self, number: int, text: str, span: Span) -> QTreeWidgetItem:
        item = QTreeWidgetItem([text, f"{span.path.name}:{span.line}  "])
        item.setToolTip(0, plain_tip(text))
        item.setToolTip(1, plain_tip(f"{self._workbench.short_name(span.path)}:{span.line}"))
        item.setForeground(1, self._workbench.theme.colours.accent)
        item.setData(0, _SPAN, span)
        item.setData(0, _NUMBER, number)
        return item
