"""What one result is made of: its morphemes, and its trees or the word grammar's objections."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QTreeWidgetItem,
    QWidget,
)

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span
from lexide.engine.model.filters import Feature, Tree
from lexide.engine.services.lookup.word_lookup import Segmentation
from lexide.engine.services.trace.model import EntryStep
from lexide.views.common.marked_text import MarkedTextDelegate, TextKind
from lexide.views.word.tree_canvas import WordTreeCanvas
from lexide.workbench.item_views import Role, on_item_chosen, tree_widget
from lexide.workbench.layouts import column_layout, control_row
from lexide.workbench.pager import Pager
from lexide.workbench.widgets import plain_tooltip, set_background, tool_button, with_accessible_name

_SPAN_ROLE = Role.UserRole
_SUBLEXICON_WIDTH = 64  # a long name is cut short rather than push the morphemes apart


class ReadingView(QWidget):
    """A dock has little room for a tree, so the view can open a second one as a window over the `owner`."""

    def __init__(self, workbench: Workbench, owner: "ReadingView | None" = None) -> None:
        super().__init__(owner, Qt.WindowType.Tool if owner else Qt.WindowType.Widget)
        self._larger: ReadingView | None = None
        self._is_larger = owner is not None
        set_background(self, "panel", True)
        self.setAccessibleName("Reading")
        self._workbench, self._theme = workbench, workbench.theme
        self._readings: Sequence[Segmentation] = ()
        self._morphemes = self._morpheme_table()
        self._pager = Pager(self._theme)
        self._pager.set_position("Tree", 0, 0)
        self._pager.moved.connect(self._show)
        self._enlarge = tool_button(self._theme.icon("arrow-expand"), "Open the tree in a window", self._open_larger)
        strip = control_row("Morpheme strip", self._morphemes, self._pager, self._enlarge, stretching=self._morphemes)
        self._canvas = WordTreeCanvas(self._theme)
        self._canvas.selected.connect(self._show_features)
        self._canvas.opened.connect(lambda node: self._open(self._span_of(node)))
        self._features = tree_widget("Features")
        on_item_chosen(self._features, lambda item: self._open(item.data(0, _SPAN_ROLE)))
        self._trees = self._tree_splitter()
        self._objections = with_accessible_name(QListWidget(), "Objections")
        self._objections.setItemDelegate(MarkedTextDelegate(workbench.theme, self, TextKind.MESSAGE))
        self._objections.setWordWrap(True)
        self._objections.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._objections.setMinimumHeight(30)
        on_item_chosen(self._objections, lambda item: self._open(item.data(_SPAN_ROLE)))
        layout = column_layout(self, strip, self._trees, self._objections)
        layout.setStretchFactor(self._trees, 1)
        layout.setStretchFactor(self._objections, 1)
        self.hide()

    @property
    def has_details(self) -> bool:
        """Whether there is more than the strip of morphemes."""
        return any(reading.tree or reading.objections for reading in self._readings)

    def show_readings(self, readings: Sequence[Segmentation]) -> None:
        index = self._pager.index if readings == self._readings else 0
        self._readings = readings
        if self._is_larger:  # it stays open while a word is half typed
            self.setEnabled(bool(readings))
        else:
            self.setVisible(bool(readings))
        if self._larger:
            self._larger.show_readings(readings)
        if readings:
            self._show(index)

    def restyle(self) -> None:
        self._morphemes.setFont(self._theme.font)
        self.show_readings(self._readings)

    def _open_larger(self) -> None:
        if self._larger is None:
            self._larger = ReadingView(self._workbench, self)
            self._larger.setWindowTitle("Word tree")
            self._larger.resize(820, 480)
        self._larger.restyle()
        self._larger.show_readings(self._readings)
        self._larger.show()

    def _morpheme_table(self) -> QTableWidget:
        table = with_accessible_name(QTableWidget(), "Morphemes")
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectColumns)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        for header in (table.horizontalHeader(), table.verticalHeader()):
            header.setMinimumSectionSize(8)
            header.hide()
        table.horizontalScrollBar().rangeChanged.connect(self._fit_morphemes)
        on_item_chosen(table, lambda item: self._open(item.data(_SPAN_ROLE)))
        return table

    def _tree_splitter(self) -> QSplitter:
        scroller = with_accessible_name(QScrollArea(widgetResizable=True), "Word tree area")
        scroller.setWidget(self._canvas)
        scroller.setMinimumSize(60, 30)
        splitter = with_accessible_name(QSplitter(), "Word tree and features")
        for widget, share in ((scroller, 3), (self._features, 2)):
            splitter.addWidget(widget)
            splitter.setStretchFactor(splitter.count() - 1, share)
        splitter.setSizes([300, 220])
        return splitter

    def _show(self, index: int) -> None:
        reading = self._readings[index]
        self._pager.set_position("Tree" if reading.tree else "Reading", index, len(self._readings))
        self._show_morphemes(reading.morphemes)
        self._enlarge.setVisible(reading.tree is not None and not self._is_larger)
        self._trees.setVisible(reading.tree is not None)
        if reading.tree:
            self._canvas.show_tree(reading.tree, reading.morphemes)
        self._objections.setVisible(bool(reading.objections))
        self._objections.clear()
        for objection in reading.objections:
            item = QListWidgetItem(self._theme.icon("close-circle", "error"), objection.message)
            item.setData(_SPAN_ROLE, objection.span)
            item.setToolTip(plain_tooltip(self._workbench.display_line(objection.span)))
            self._objections.addItem(item)

    def _show_morphemes(self, morphemes: Sequence[EntryStep]) -> None:
        colours, table = self._theme.colours, self._morphemes
        lines = [
            ([step.lower or "∅" for step in morphemes], colours.accent),
            ([step.upper for step in morphemes], colours.text),
            ([step.gloss for step in morphemes], colours.text),
            ([step.sublexicon_label for step in morphemes], colours.muted),
        ]
        lines = [line for line in lines if any(line[0])]
        table.clear()
        table.setRowCount(len(lines))
        table.setColumnCount(len(morphemes))
        for line, (texts, colour) in enumerate(lines):
            table.setRowHeight(line, table.fontMetrics().height() + 1)
            for at, (text, step) in enumerate(zip(texts, morphemes, strict=True)):
                item = QTableWidgetItem(text)
                item.setForeground(colour)
                item.setData(_SPAN_ROLE, step.span)
                place = self._workbench.display_line(step.span)
                item.setToolTip(plain_tooltip(f"Open the entry of {step.sublexicon_label} at {place}"))
                table.setItem(line, at, item)
        for at in range(len(morphemes)):
            *wanted, sublexicon = (table.fontMetrics().horizontalAdvance(texts[at]) for texts, _ in lines)
            table.setColumnWidth(at, max(*wanted, min(sublexicon, _SUBLEXICON_WIDTH)) + 14)
        self._fit_morphemes()

    def _fit_morphemes(self) -> None:
        bar = self._morphemes.horizontalScrollBar()
        extra = bar.sizeHint().height() if bar.maximum() else 0
        self._morphemes.setFixedHeight(self._morphemes.verticalHeader().length() + extra + 2)

    def _show_features(self, node: Tree) -> None:
        self._features.clear()
        if span := self._span_of(node):
            link = QTreeWidgetItem(self._features, [f"{node.category}  {self._workbench.display_line(span)}"])
            link.setForeground(0, self._theme.colours.accent)
            link.setData(0, _SPAN_ROLE, span)
        queue = [(self._features.invisibleRootItem(), node.features)]
        for parent, features in queue:
            for feature in features:
                item = QTreeWidgetItem(parent, [_feature_text(feature)])
                tip = f"\nAll features marked [{feature.shared}] have one value." if feature.shared else ""
                item.setToolTip(0, plain_tooltip(item.text(0) + tip))
                if not isinstance(feature.value, str):
                    queue.append((item, feature.value))
        self._features.expandAll()

    def _span_of(self, node: Tree) -> Span | None:
        morphemes = self._readings[self._pager.index].morphemes
        return node.span if node.morpheme is None else morphemes[node.morpheme].span

    def _open(self, span: Span | None) -> None:
        if span:
            self._workbench.open(span)


def _feature_text(feature: Feature) -> str:
    value = feature.value if isinstance(feature.value, str) else "" if feature.value else "[ ]"
    return " ".join(filter(None, [f"{feature.name}:", f"[{feature.shared}]" if feature.shared else "", value]))
