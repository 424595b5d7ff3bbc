"""The middle of the window: one or two groups of editor tabs, over the find bar."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from lexide.editors.code_editor import CodeEditor
from lexide.editors.document import Document
from lexide.editors.documents import OpenDocuments
from lexide.editors.editor_tab import EditorTab
from lexide.editors.find_bar import FindBar
from lexide.editors.tab_group import TabGroup
from lexide.engine.project.reports import CompileReport
from lexide.workbench.labels import placeholder_label
from lexide.workbench.layouts import column_layout
from lexide.workbench.theme import Theme
from lexide.workbench.widgets import show_view_or_notice, with_accessible_name

_CHOOSE_A_FILE = "Choose a file in the Project panel to edit it here."
_NOTHING_TO_EDIT = "This is a compiled network, so there is no text to edit. Try its words in the Word panel."


class EditorArea(QWidget):
    """The editor tabs. It asks the user nothing: whoever handles `close_requested` deals with unsaved changes."""

    editor_changed = Signal()
    editor_added = Signal(CodeEditor)
    cursor_moved = Signal()
    focus_moved = Signal()
    close_requested = Signal(EditorTab)
    save_as_requested = Signal(Document)
    encoding_requested = Signal(Document)

    def __init__(self, documents: OpenDocuments, theme: Theme) -> None:
        super().__init__(accessibleName="Editors")
        self._documents = documents
        self._theme = theme
        self.page: EditorTab | None = None  # the active tab
        self._groups: list[TabGroup] = []
        self._splitter = with_accessible_name(QSplitter(childrenCollapsible=False, handleWidth=1), "Editor groups")
        self._empty = placeholder_label("No file", _CHOOSE_A_FILE)
        self.find_bar = FindBar(theme)
        column_layout(self, self._empty, self._splitter, self.find_bar, stretching=(self._empty, self._splitter))
        self._splitter.hide()
        documents.state_changed.connect(self._retitle)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)

    @property
    def editor(self) -> CodeEditor | None:
        return self.page.editor if self.page else None

    @property
    def is_split(self) -> bool:
        return len(self._groups) > 1

    def follow_report(self, report: CompileReport) -> None:
        """Fits the text that is shown while no file is open to what the project has."""
        has_text = report.project_file or report.test_files or any(stage.files for stage in report.stages)
        self._empty.setText(_NOTHING_TO_EDIT if report.ok and not has_text else _CHOOSE_A_FILE)

    def pages(self) -> Iterator[EditorTab]:
        return (page for group in list(self._groups) for page in group.pages())

    def show_file(self, path: Path) -> CodeEditor:
        """Brings a file to the front, in the active group if it is in both. Raises `GrammarError`."""
        document = self._documents.open(path)
        active = self._group_of(self.page) if self.page else self._add_group()
        candidates = (page for page in (*active.pages(), *self.pages()) if page.source_document is document)
        page = next(candidates, None) or self._add_page(active, document)
        self._activate(page)
        return page.editor

    def add_tab(self, path: Path) -> None:
        """Gives an open document a tab if it has none, and leaves the active tab in front."""
        if self.page is None:
            self.show_file(path)
        elif all(page.source_document.path != path for page in self.pages()):
            self._add_page(self._group_of(self.page), self._documents.open(path))

    def split(self, direction: Qt.Orientation) -> None:
        """Shows the active file in the other group as well."""
        if (old := self.page) is None:
            return
        self._splitter.setOrientation(direction)
        other = next((group for group in self._groups if group is not self._group_of(old)), None)
        group = other or self._add_group()
        page = next((page for page in group.pages() if page.source_document is old.source_document), None)
        page = page or self._add_page(group, old.source_document)
        self._splitter.setSizes([self.width()] * 2)
        self._activate(page)
        page.editor.go_to(old.editor.cursor_span())
        page.setFocus()

    def unsplit(self) -> None:
        if not self.is_split or self.page is None:
            return
        kept, active = self._group_of(self.page), self.page
        for page in [page for page in self.pages() if page not in kept.pages()]:
            if all(other.source_document is not page.source_document for other in kept.pages()):
                self._add_page(kept, page.source_document).editor.go_to(page.editor.cursor_span())
            self.remove(page)
        self._activate(active)

    def cycle_tabs(self, offset: int) -> None:
        """Goes to the next or the previous tab."""
        if self.page:
            pages = list(self.pages())
            self._activate(pages[(pages.index(self.page) + offset) % len(pages)])
            self.page.setFocus()

    def is_only_view(self, page: EditorTab) -> bool:
        return all(other is page or other.source_document is not page.source_document for other in self.pages())

    def remove(self, page: EditorTab) -> None:
        """Closes a tab, and its document with any unsaved changes if no other tab shows it."""
        group, last_view, was_active = self._group_of(page), self.is_only_view(page), page is self.page
        group.removeTab(group.indexOf(page))
        if not group.count():
            self._groups.remove(group)
            group.hide()
            group.deleteLater()
            group = self._groups[0] if self._groups else group
        if was_active:
            self._activate(group.current_page())
        page.deleteLater()
        if last_view:
            self._documents.close(page.source_document)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.find_bar.dismiss()
        else:
            super().keyPressEvent(event)

    def _group_of(self, page: EditorTab) -> TabGroup:
        return next(group for group in self._groups if group.indexOf(page) >= 0)

    def _add_group(self) -> TabGroup:
        group = TabGroup()
        group.close_requested.connect(self.close_requested)
        group.chosen.connect(self._activate)
        self._groups.append(group)
        self._splitter.addWidget(group)
        return group

    def for_every_editor(self, prepare: Callable[[CodeEditor], object]) -> None:
        """Calls a function with each editor that there is, and with each new one."""
        self.editor_added.connect(prepare)
        for page in self.pages():
            prepare(page.editor)

    def _add_page(self, group: TabGroup, document: Document) -> EditorTab:
        page = EditorTab(document, self._theme, self.save_as_requested.emit, self.encoding_requested.emit)
        page.editor.cursorPositionChanged.connect(self.cursor_moved)
        self.editor_added.emit(page.editor)
        group.add_page(page)
        self._retitle()
        return page

    def _activate(self, page: EditorTab | None) -> None:
        if page is self.page:
            return
        self.page = page
        show_view_or_notice(page is not None, self._splitter, self._empty)
        for group in self._groups:
            group.mark_active(page)
        self.find_bar.set_editor(self.editor)
        self._documents.set_current(page.source_document if page else None)
        self.editor_changed.emit()
        self.cursor_moved.emit()

    def _follow_focus(self, _old: QWidget | None, new: QWidget | None) -> None:
        self.focus_moved.emit()
        if page := next((page for page in self.pages() if page.editor is new), None):
            self._activate(page)

    def _retitle(self) -> None:
        for group in self._groups:
            group.retitle([document.path for document in self._documents])
