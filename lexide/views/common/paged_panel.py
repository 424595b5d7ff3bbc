"""A panel of several lists, of which the user sees one at a time."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QTabBar, QWidget

from lexide.editors.workbench import Workbench
from lexide.engine.services.testing.case_editing import EditorState
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.common.banners import RulesOffBanner
from lexide.views.common.panel import Panel
from lexide.views.common.row_tree import NO_ROWS, LazyRows, RowTree, TreeRow
from lexide.workbench.labels import placeholder_label, warning_banner, wrapped_label
from lexide.workbench.layouts import NO_MARGINS, WrappingRow, column_layout, control_row
from lexide.workbench.popup_menus import on_context_menu, popup_menu
from lexide.workbench.timers import repeating_timer
from lexide.workbench.widgets import line_input, set_visible
from lexide.workbench.worker_connection import WorkerRequest

T = TypeVar("T")

_BROKEN = "The grammar has errors, so this is for the last text that compiled. See the Problems panel."
_NOT_COMPILED = "The latest edits have not been compiled, so this is for the last text that was."
_POLL_MILLISECONDS = 200


class PanelPage(QWidget):
    """Controls, a warning when the list is out of date, and the list or a notice in its place."""

    title: ClassVar[str]
    uses_rule_switches: ClassVar[bool] = True

    def __init__(self, workbench: Workbench, name: str, headings: Sequence[str]) -> None:
        super().__init__(accessibleName=f"{name} page")
        self.workbench, self.engine = workbench, workbench.engine
        self.switches = workbench.switches
        self.outdated = True
        self.summary = wrapped_label(f"{name} summary", tone="muted")
        self.summary.setMinimumWidth(120)
        self.filter = line_input(f"Filter {name.lower()}", placeholder="Filter")
        self.filter.setClearButtonEnabled(True)
        self.filter.setMaximumWidth(170)
        self.filter.textChanged.connect(self.update_rows)
        self.controls = control_row(f"{name} controls")
        self.tree = RowTree(name, headings, workbench)
        self.body: QWidget = self.tree  # what gives way to a notice
        on_context_menu(self.tree, self._show_menu)
        self._warning = ""
        self._banner = warning_banner(f"{name} warning")
        self._notice = placeholder_label(f"{name} notice")
        self._request: WorkerRequest[Any] | None = None
        self._poll_timer = repeating_timer(self, self._poll, _POLL_MILLISECONDS)
        layout = column_layout(self, self._banner, self.tree, self._notice, stretching=(self.tree, self._notice))
        if self.uses_rule_switches:
            layout.insertWidget(0, RulesOffBanner(f"Rules off for {name.lower()}", workbench))
        self.engine.state_changed.connect(self._show_warning)

    def rows(self, words: str) -> LazyRows | str:
        """Override to return the rows that contain `words`, which are case-folded, or else a notice to show."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Override to ask again, when the page is seen after a change of the grammar."""

    def clear(self) -> None:
        """Extend to forget the last project or target."""
        self._cancel_request()
        self.filter.clear()
        self.summary.setText("")
        self.tree.clear()
        self.warn("")

    def fill_menu(self, menu: QMenu, chosen: TreeRow) -> None:
        if chosen.query:
            menu.addAction("Show the Trace", self.tree.open_trace)
        if chosen.span:
            menu.addAction("Go to the Line", self.tree.open_line)

    def set_controls(self, before: Sequence[QWidget], after: Sequence[QWidget] = ()) -> None:
        widgets = (*before, self.summary, *after, self.filter)
        self.controls = control_row(self.controls.accessibleName(), *widgets, stretching=self.summary)

    def update_rows(self) -> None:
        found = self.rows(self.filter.text().strip().casefold())
        rows = NO_ROWS if isinstance(found, str) else found
        self.tree.set_rows(rows)
        self.body.setVisible(rows.size > 0)
        self._notice.setVisible(rows.size == 0)
        self._notice.setText(found if isinstance(found, str) else "Nothing matches the filter.")
        self._show_warning()

    def warn(self, text: str) -> None:
        self._warning = text
        self._show_warning()

    @property
    def is_busy(self) -> bool:
        return self._request is not None

    def track_request(self, request: WorkerRequest[T], title: str, done: Callable[[T], object]) -> None:
        """Shows the progress of the page's one request, and any failure. The rows are updated after `done`."""

        def finish(result: T) -> None:
            self._request = None
            self.warn("")
            done(result)
            self.update_rows()

        self._cancel_request()
        self._request = request.then(finish, self._fail)
        self.workbench.watch_progress(request, title)
        self._poll_timer.start()
        if self.body.isHidden():
            self.update_rows()

    def editor_state(self) -> EditorState:
        return editor_state(self.workbench)

    def choose_file(self, title: str) -> Path | None:
        folder = self.engine.project_report.folder if self.engine.project_report else ""
        name, _ = QFileDialog.getOpenFileName(self, title, str(folder))
        return Path(name) if name else None

    def _cancel_request(self) -> None:
        if self._request and self._request.pending:
            self._request.cancel()
        self._request = None

    def _fail(self, failure: WorkerFailure) -> None:
        self._request = None
        self.warn(failure.message)
        self.update_rows()

    def _poll(self) -> None:
        """Notices a request that the status bar's button has cancelled, for which there is no signal."""
        if self._request is None:
            self._poll_timer.stop()
        elif not self._request.pending:
            self._fail(WorkerFailure("The work was cancelled."))

    def _show_warning(self) -> None:
        engine = self.engine
        is_broken = engine.report is not None and not engine.report.ok
        is_stale = engine.stale and (is_broken or not engine.compiling) and bool(self.summary.text())
        stale = (_BROKEN if is_broken else _NOT_COMPILED) if is_stale else ""
        self._banner.setText(f"{stale} {self._warning}".strip())
        self._banner.setVisible(bool(self._banner.text()))

    def _show_menu(self, point: QPoint) -> None:
        if chosen := self.tree.current_row:
            menu = popup_menu(self)
            self.fill_menu(menu, chosen)
            menu.addAction("Copy", lambda: QApplication.clipboard().setText(chosen.cells[0]))
            menu.popup(self.tree.viewport().mapToGlobal(point))


class PagedPanel(Panel):
    def __init__(self, workbench: Workbench, *pages: PanelPage) -> None:
        super().__init__(workbench)
        self._pages = pages
        self._tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self._tabs.setAccessibleName(f"{self.title} pages")
        controls = tuple(page.controls for page in pages)
        of_pages = control_row(f"{self.title} page controls", *controls, stretching=controls, margins=NO_MARGINS)
        top = WrappingRow(f"{self.title} controls", self._tabs, of_pages, stretching=of_pages)
        self._tabs.setStyleSheet("QTabBar, QTabBar::tab { background: transparent; }")
        for page in pages:
            self._tabs.addTab(page.title)
        column_layout(self, top, *pages, stretching=pages)
        self._tabs.currentChanged.connect(self._show_current_page)
        self.engine.grammar_changed.connect(self._follow_grammar)
        workbench.switches.changed.connect(self._follow_switches)
        self.clear()

    def show_page(self, page: PanelPage) -> None:
        self._tabs.setCurrentIndex(self._pages.index(page))
        self.workbench.raise_panel(self.title)

    def set_page_title(self, page: PanelPage, title: str) -> None:
        self._tabs.setTabText(self._pages.index(page), title)

    def set_page_visible(self, page: PanelPage, visible: bool) -> None:
        """Shows or hides the tab of a page that is of use only for some grammars."""
        if self._tabs.isTabVisible(at := self._pages.index(page)) != visible:
            self._tabs.setTabVisible(at, visible)
            self._tabs.updateGeometry()

    def refresh(self) -> None:
        page = self._pages[self._tabs.currentIndex()]
        if page.outdated and self.engine.good_report:
            page.outdated = False
            page.refresh()

    def clear(self) -> None:
        self._clear_pages()
        self._tabs.setCurrentIndex(0)
        self._show_current_page()

    def restyle(self) -> None:
        for page in self._pages:
            page.update_rows()

    def _clear_pages(self) -> None:
        for page in self._pages:
            page.clear()
            page.update_rows()
        self.set_badge("")

    def _follow_grammar(self) -> None:
        if self.engine.good_report is None:  # the rows are those of another target
            self._clear_pages()
        for page in self._pages:
            page.outdated = True

    def _follow_switches(self) -> None:
        for page in self._pages:
            page.outdated |= page.uses_rule_switches
        self.invalidate()

    def _show_current_page(self) -> None:
        current = self._pages[self._tabs.currentIndex()]
        for page in sorted(self._pages, key=lambda page: page is current):
            set_visible(page is current, page, page.controls)
        self.setFocusProxy(current.tree)
        self.invalidate()


def editor_state(workbench: Workbench) -> EditorState:
    """Returns what a service needs in order to change the open project's tests."""
    engine, current = workbench.engine, workbench.documents.current
    assert engine.project
    return EditorState(engine.project, workbench.unsaved_texts(), current.path if current else None, engine.target)
