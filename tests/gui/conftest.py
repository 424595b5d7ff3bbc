"""The `ide` fixture: the real window with the real worker."""

import contextlib
import gc

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QAction, QTextCursor, QTextDocument
from PySide6.QtWidgets import QApplication, QMessageBox, QPushButton, QWidget

from lexide.editors.edit_preview import EditPreview, EditPreviewDialog
from lexide.views.catalog import PANELS
from lexide.window.main_window import MainWindow

PATIENCE = 60_000  # milliseconds; only a failing test waits that long


def entries_of(panels):
    return [entry for panel in panels for entry in PANELS if entry.title == panel.title]


class Ide:
    """Drives a window as a user would, by accessible names and menu texts."""

    def __init__(self, qtbot, folder, panels=PANELS, is_gradual=False):
        self.qtbot = qtbot
        self.folder = folder
        self.window = MainWindow(entries_of(panels), is_gradual=is_gradual)
        self.window.show()
        self.workbench = self.window.workbench
        self.area = self.window.area
        self.engine = self.workbench.engine
        self.opened = []  # every span that a panel has sent to the editor
        self.workbench.open_requested.connect(self.opened.append)

    def write(self, files):
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())

    def open(self, files, project="."):
        """Writes the files, opens `project` and waits."""
        self.write(files)
        self.window.open_project(self.folder / project)
        self.settle()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        """Waits until everything is compiled, and every panel on screen has had its answers."""
        panels = self.window.docks.panels.values()
        self.qtbot.wait(1)
        self.wait(lambda: self.workbench.idle and not any(panel.refresh_due for panel in panels))

    def panel(self, title):
        """Raises a panel, waits for it to fill, and returns it."""
        self.workbench.raise_panel(title)
        self.settle()
        return self.window.panel(title)

    def widget(self, name):
        """The widget with this accessible name; a visible one if there are several."""
        found = [widget for widget in self.window.findChildren(QWidget) if widget.accessibleName() == name]
        assert found, f"no widget is named {name}"
        return max(found, key=QWidget.isVisible)

    @property
    def editor(self):
        return self.area.editor

    def edit(self, name):
        """Opens a file of the project in the editor, and returns the editor."""
        self.workbench.open_file(self.folder / name)
        self.wait(lambda: not self.editor.source_document.buffer.busy)
        return self.editor

    def retype(self, name, old, new):
        """Changes some text in the editor, without saving and without waiting."""
        editor = self.edit(name)
        editor.moveCursor(QTextCursor.MoveOperation.Start)
        assert editor.find(old, QTextDocument.FindFlag.FindCaseSensitively)
        editor.insertPlainText(new)

    def action(self, text):
        return next(found for found in self.window.findChildren(QAction) if found.iconText() == text)

    @contextlib.contextmanager
    def answering(self, button):
        """Clicks that button in every message box, and gives the list of their texts. There must be one."""
        questions = []

        def answer():
            if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                questions.append(box.text())
                next(each for each in box.buttons() if each.text() == button).click()

        timer = QTimer(interval=10, timeout=answer)
        timer.start()
        try:
            yield questions
        finally:
            timer.stop()
        assert questions

    def answer_preview(self, button="Apply"):
        """Waits for the dialog that previews changes, clicks that button, and returns the diff."""
        self.wait(lambda: isinstance(QApplication.activeModalWidget(), EditPreviewDialog))
        dialog = QApplication.activeModalWidget()
        diff = dialog.findChild(EditPreview).toPlainText()
        next(each for each in dialog.findChildren(QPushButton) if each.text() == button).click()
        return diff

    def apply_any_preview(self):
        """Waits for the workers, and agrees to the changes if a form is showing them first."""
        self.settle()
        if isinstance(QApplication.activeModalWidget(), EditPreviewDialog):
            self.answer_preview()
            self.settle()

    def close(self):
        self.workbench.close()
        self.window.hide()
        self.window.deleteLater()


@pytest.fixture(autouse=True, scope="module")
def automatic_collection():
    """A window turns it off, and tests without an event loop need it."""
    yield
    gc.enable()


@pytest.fixture
def ide(qtbot, tmp_path, request):
    """A test module that sets `ONLY_PANELS` gets a window with just those, which is quicker."""
    driver = Ide(qtbot, tmp_path, getattr(request.module, "ONLY_PANELS", PANELS))
    yield driver
    driver.close()
    # Otherwise the window would be destroyed in the next test, while that test's own window takes the focus.
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
