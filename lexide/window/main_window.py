"""The main window, which puts the parts together."""

import pkgutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QChildEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QMouseEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from lexide.editors.editor_area import EditorArea
from lexide.editors.workbench import Workbench
from lexide.engine.project import front_ends
from lexide.engine.worker.messages import WorkerFailure
from lexide.views.catalog import PANELS, PanelEntry
from lexide.views.common.panel import Panel
from lexide.window.docks import DockManager
from lexide.window.error_reporter import write_log
from lexide.window.file_commands import FileCommands
from lexide.window.manual.commands import HelpCommands
from lexide.window.menus import Menus
from lexide.window.project_banner import ProjectBanner
from lexide.window.project_commands import ProjectCommands
from lexide.window.recovery import CrashRecovery
from lexide.window.start_page import StartPage
from lexide.window.status_bar import StatusBar
from lexide.window.style_sheet_updater import StyleSheetUpdater
from lexide.workbench.bidi import isolated
from lexide.workbench.focus_ring import FocusMarker
from lexide.workbench.garbage_collection import collect_between_events
from lexide.workbench.layouts import column_layout
from lexide.workbench.theme import application_icon
from lexide.workbench.timers import TimeSlicer

_ENLARGED_HINT = "To bring the other panels back, choose View > Enlarge Panel or Go Back again."
_FIRST_SIZE = QSize(1500, 940)
_SMALLEST_FIRST_SIZE = QSize(1024, 640)
_FRAME = QSize(8, 32)  # what the desktop draws around a window
_FIRST_PANELS = ("Project", "Word")  # those that have something to show before the first report
_PAUSE_MILLISECONDS = 5  # between the parts that are made later, for drawing and for input
_TYPING_MILLISECONDS = 100  # after a key in the Word panel, whose answer comes before those parts


class MainWindow(QMainWindow):
    """With `is_gradual`, only the editor and the first panels are made at once, and the rest between frames."""

    def __init__(self, panels: Sequence[PanelEntry] = PANELS, *, is_gradual: bool = False) -> None:
        super().__init__()
        self.workbench = workbench = Workbench(self)
        collect_between_events(self)
        self._style_sheets = StyleSheetUpdater(self, workbench.theme)
        FocusMarker(self)
        self.area = EditorArea(workbench.documents, workbench.theme)
        self.files = FileCommands(workbench, self.area)
        self.projects = ProjectCommands(workbench, self.area, self.files)
        self._menus = Menus(self, workbench, self.area, self.files, self.projects)
        self.help = HelpCommands(self, workbench)
        self.recovery = CrashRecovery(workbench, self.projects, self)
        self._start_page = StartPage(workbench, self.projects)
        self._last_line: tuple[Path, int] | None = None
        banner = ProjectBanner(workbench, self.projects.set_up)
        banner.appeared.connect(lambda: QTimer.singleShot(0, self, self._keep_cursor_in_view))
        centre = QWidget(accessibleName="Centre")
        column_layout(
            centre,
            self._start_page,
            banner,
            self.area,
            stretching=(self._start_page, self.area),
        )
        self.setCentralWidget(centre)
        self.setStatusBar(StatusBar(workbench, self.area))
        self.docks = DockManager(self, panels, workbench.settings)
        for entry in panels:
            if entry.title in _FIRST_PANELS:
                self._add_panel(entry)
        self._menus.add_panels(self.docks)
        self.setAccessibleName("Lexide")
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        if not self.restoreGeometry(workbench.settings.get("layout/geometry", QByteArray())):
            room = self.screen().availableSize() - _FRAME
            self.resize(_FIRST_SIZE.boundedTo(room.expandedTo(_SMALLEST_FIRST_SIZE)))
        self._assembly = TimeSlicer(self, _PAUSE_MILLISECONDS)
        self._connect()
        workbench.engine.hold_reports()
        self._assembly.start(self._assemble(panels))
        if is_gradual:
            QTimer.singleShot(0, self, self._show_start_page)  # unless a project has been opened by then
        else:
            self._assembly.finish()
            self._follow_project()

    def panel(self, title: str) -> Panel:
        if title not in self.docks.panels:
            self._assembly.finish()
        return self.docks.panels[title]

    def open_project(self, path: Path) -> None:
        """Opens a folder, a project file or one source file."""
        self.projects.open(path)

    def childEvent(self, event: QChildEvent) -> None:
        super().childEvent(event)
        if event.polished():
            self._style_sheets.apply_to(event.child())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.projects.confirm_close():
            event.ignore()
            return
        self.docks.save()
        self.workbench.settings.set("layout/geometry", self.saveGeometry())
        self.help.close()
        self.recovery.autosaver.close()
        self.workbench.close()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._assembly.finish()
        if event.button() == Qt.MouseButton.BackButton:
            self._navigation.history.back()
        elif event.button() == Qt.MouseButton.ForwardButton:
            self._navigation.history.forward()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for path in (Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()):
            # A question about unsaved changes must not hold up the program that the file came from.
            QTimer.singleShot(0, self, lambda path=path: self.projects.open_any(path))

    def _assemble(self, panels: Sequence[PanelEntry]) -> Iterator[None]:
        try:
            yield from self._make_later_parts(panels)
        finally:
            self.workbench.engine.release_reports()

    def _make_later_parts(self, panels: Sequence[PanelEntry]) -> Iterator[None]:
        """Imports and makes the rest of the window, a part in each step."""
        workbench = self.workbench
        from lexide.editors.edit_preview import preview_then_apply
        from lexide.window.navigation.commands import NavigationCommands

        self.area.find_bar.replace_all_requested.connect(lambda edits: preview_then_apply(workbench, edits))
        self._navigation = NavigationCommands(self, workbench, self.area, self.files, self._menus)
        yield
        from lexide.views.templates.commands import TemplateCommands

        self.projects.created.connect(TemplateCommands(workbench, self).begin_project)
        yield
        from lexide.views.rules.commands import RuleCommands

        self._navigation.extra_context_actions.append(RuleCommands(workbench, self.area, self).change_rule)
        for entry in panels:
            if entry.title not in self.docks.panels:
                yield
                self._add_panel(entry)
        yield
        from lexide.views.tables.commands import TableCommands
        from lexide.window.encoding_dialog import EncodingChooser
        from lexide.window.target_chooser import TargetChooser

        TableCommands(workbench, self)
        EncodingChooser(workbench, self.area)
        TargetChooser(workbench, self._menus.toolbar)
        self._menus.add_examples()
        front_ends.languages()  # importing them takes a moment, which the first file would otherwise wait for

    def _add_panel(self, entry: PanelEntry) -> None:
        panel: Panel = pkgutil.resolve_name(entry.class_name)(self.workbench)
        if self.workbench.engine.project:
            panel.clear()  # as every panel does when a project is opened
        self.docks.add(panel)

    def _connect(self) -> None:
        workbench = self.workbench
        workbench.query_changed.connect(lambda: self._assembly.postpone(_TYPING_MILLISECONDS))
        self.docks.panel_needed.connect(self._assembly.finish)
        workbench.panel_requested.connect(self.docks.present_in_panel)
        workbench.enlarging_requested.connect(self.docks.toggle_enlarged)
        self.docks.enlarged.connect(lambda: workbench.show_message(_ENLARGED_HINT, "accent"))
        workbench.failure_reported.connect(self._report_failure)
        workbench.edit_applier.tab_requested.connect(self.area.add_tab)
        workbench.engine.project_changed.connect(self._follow_project)
        for reported in (workbench.engine.previewed, workbench.engine.reported):
            reported.connect(self.area.follow_report)
        documents = workbench.documents
        for signal in (workbench.engine.reported, documents.state_changed, documents.current_changed):
            signal.connect(self._retitle)
        self.area.cursor_moved.connect(self._announce_line)

    def _show_start_page(self) -> None:
        if self.workbench.engine.project is None:
            self._follow_project()

    def _follow_project(self) -> None:
        is_open = self.workbench.engine.project is not None
        if not is_open:
            self.docks.hide_all()
            self._start_page.refresh()
        self._start_page.setVisible(not is_open)
        self.area.setVisible(is_open)
        self._menus.toolbar.setVisible(is_open)
        if is_open and self._start_page.widget() is None:
            self._show_docks()  # before the first frame
        elif is_open:
            QTimer.singleShot(0, self, self._show_docks)  # in a turn of its own, to halve the pause
        self._retitle()

    def _keep_cursor_in_view(self) -> None:
        if editor := self.area.editor:
            editor.ensureCursorVisible()

    def _show_docks(self) -> None:
        if self.workbench.engine.project is not None:
            self.docks.show_all()

    def _retitle(self) -> None:
        engine, documents = self.workbench.engine, self.workbench.documents
        file = documents.current.path.name if documents.current else ""
        named = engine.project_report or engine.project
        project = named.name if named else ""
        self.setWindowTitle(isolated(" – ".join(filter(None, (file, project and f"{project}[*]", "Lexide")))))
        self.setWindowModified(bool(project and documents.unsaved()))

    def _announce_line(self) -> None:
        here = self.area.editor.cursor_span() if self.area.editor else None
        if here and (here.path, here.line) != self._last_line:
            self._last_line = here.path, here.line
            self.workbench.cursor_moved.emit(here)

    def _report_failure(self, failure: WorkerFailure) -> None:
        self.workbench.show_message(failure.message, "error")
        if failure.traceback:
            write_log(f"{failure.message}\n{failure.traceback}")
