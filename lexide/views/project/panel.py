"""The Project panel: the stages with their files, the build files, the test files and the project file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Severity, counted
from lexide.engine.project.reports import CompileReport
from lexide.views.common.panel import Panel
from lexide.views.project.file_tree import FileNode, file_tree
from lexide.workbench.item_views import ALIGN_RIGHT, on_item_chosen, tree_widget
from lexide.workbench.labels import placeholder_label
from lexide.workbench.layouts import column_layout
from lexide.workbench.theme import Tone
from lexide.workbench.widgets import UNSAVED_MARK, plain_tooltip


class _Row(NamedTuple):
    """`titles` are those of the row and its ancestors, by which it is known again when the tree is refilled."""

    item: QTreeWidgetItem
    node: FileNode
    titles: tuple[str, ...]


class ProjectPanel(Panel):
    title = "Project"
    help_topic = "window.md#panels"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._nodes: list[FileNode] = []
        self._rows: list[_Row] = []
        self._listed: object = None  # all of a report that the tree is made from
        self._marks: dict[int, object] = {}  # what each row shows, by its number
        self._summaries: dict[Path, str] = {}
        self._counts: Counter[tuple[Path, Severity]] = Counter()
        self._tree = tree_widget("Project files", columns=2)
        self._tree.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._tree.setIndentation(10)
        on_item_chosen(self._tree, self._open)
        self._tree.itemExpanded.connect(self._mark_files)
        self._tree.itemCollapsed.connect(self._mark_files)
        self._notice = placeholder_label("Project notice", "Reading the project…")
        column_layout(self, self._tree, self._notice)
        self.setFocusProxy(self._tree)
        self.engine.previewed.connect(self._follow_report)
        self.engine.reported.connect(self._follow_report)
        workbench.documents.state_changed.connect(self._mark_files)
        workbench.documents.current_changed.connect(self._select_current)
        self.clear()

    def clear(self) -> None:
        self._counts, self._listed = Counter(), None
        self._fill([])
        self._notice.setText("Reading the project…")

    def restyle(self) -> None:
        self._marks = {}
        self._mark_files()

    def _follow_report(self, report: CompileReport) -> None:
        stages = [(stage.title, stage.files) for stage in report.stages]
        listed = report.ok, report.project_file, stages, report.build_files, report.test_files, report.read_files
        if listed != self._listed:
            self._listed = listed
            self._follow_files(report)
        self._summaries = {file.path: stage.summary for stage in report.stages for file in stage.files[:1]}
        self._counts = Counter((each.span.path, each.severity) for each in report.diagnostics)
        if report.ok and report.stages:
            self._notice.setText("This is a compiled network, so it has no text to edit.")
        elif self.engine.report:
            self._notice.setText("No grammar files were found. See Grammar > Set Up Project.")
        self._mark_files()

    def _follow_files(self, report: CompileReport) -> None:
        nodes = file_tree(report)
        if report.project_file:
            nodes.append(FileNode(report.project_file.name, "cog-outline", path=report.project_file))
        # An error stops the reading of a project file or a build, and should not empty the tree.
        is_cut_short = not report.ok and set(_paths(nodes)) <= set(_paths(self._nodes))
        if nodes != self._nodes and not is_cut_short:
            self._fill(nodes)

    def _fill(self, nodes: list[FileNode]) -> None:
        was_open = {row.titles: row.item.isExpanded() for row in self._rows if nodes}
        self._nodes, self._rows, self._marks = nodes, [], {}
        with QSignalBlocker(self._tree):
            self._tree.clear()
            self._add_rows(self._tree, nodes, ())
            for row in self._rows:
                row.item.setExpanded(was_open.get(row.titles, row.node.is_open))
        self._tree.setVisible(bool(nodes))
        self._notice.setVisible(not nodes)
        self._select_current()

    def _add_rows(
        self, parent: QTreeWidget | QTreeWidgetItem, nodes: Sequence[FileNode], above: tuple[str, ...]
    ) -> None:
        for node in nodes:
            row = _Row(QTreeWidgetItem(parent), node, (*above, node.title))
            self._rows.append(row)
            self._add_rows(row.item, node.children, row.titles)

    def _mark_files(self) -> None:
        """A closed folder shows the marks of the files in it."""
        unsaved = {document.path for document in self.workbench.documents.unsaved()}
        for number, (item, node, titles) in enumerate(self._rows):
            paths = [] if node.children and item.isExpanded() else list(node.paths())
            counts = {severity: sum(self._counts[path, severity] for path in paths) for severity in Severity}
            is_group, is_unsaved = bool(node.children) and len(titles) == 1, not unsaved.isdisjoint(paths)
            summaries = list(map(self._summaries.get, node.paths())) if is_group else []
            if self._marks.get(number) == (marks := (counts, is_unsaved, summaries)):
                continue
            self._marks[number] = marks
            worst = next((severity for severity in Severity if counts[severity]), None)
            tone: Tone = "muted" if worst is None else "error" if worst is Severity.ERROR else "warning"
            icon = "close-circle" if worst is Severity.ERROR else node.icon
            notes = [counted(count, severity) for severity, count in counts.items() if count]
            item.setText(0, node.title + (UNSAVED_MARK if is_unsaved else ""))
            item.setIcon(0, self.theme.icon(icon, "accent" if is_group and worst is None else tone))
            item.setToolTip(
                0, plain_tooltip("\n".join(filter(None, [str(node.path or node.title), *summaries, *notes])))
            )
            item.setText(1, f"{counts[worst]:,} " if worst else "")
            item.setTextAlignment(1, ALIGN_RIGHT)
            item.setForeground(1, getattr(self.theme.colours, tone))

    def _select_current(self) -> None:
        current = self.workbench.documents.current
        if item := next((row.item for row in self._rows if current and row.node.path == current.path), None):
            self._tree.setCurrentItem(item)
        else:
            self._tree.clearSelection()

    def _open(self, chosen: QTreeWidgetItem) -> None:
        if path := next((row.node.path for row in self._rows if row.item is chosen), None):
            self.workbench.open_file(path)


def _paths(nodes: Sequence[FileNode]) -> list[Path]:
    return [path for node in nodes for path in node.paths()]
