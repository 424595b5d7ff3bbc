"""Starting the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lexide.engine.worker.prestart import PrestartedWorker
from lexide.version import VERSION
from lexide.window.error_reporter import ErrorReporter
from lexide.window.main_window import MainWindow


def run(project: Path | None, prestarted_worker: PrestartedWorker | None = None) -> int:
    """Shows the window until it is closed, and returns the exit status."""
    window = new_window(prestarted_worker)
    window.show()
    previous_hook, sys.excepthook = sys.excepthook, ErrorReporter(window).report
    previous_handler = signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    try:
        if project:
            window.open_project(project)
        QTimer.singleShot(0, window, window.recovery.offer)
        return QApplication.exec()
    finally:
        signal.signal(signal.SIGINT, previous_handler)
        sys.excepthook = previous_hook
        window.workbench.close()


def new_window(prestarted_worker: PrestartedWorker | None) -> MainWindow:
    """Makes the application and as much of its window as is needed to show it."""
    application = QApplication.instance() or QApplication(["lexide"])
    application.setApplicationName("Lexide")
    application.setApplicationVersion(VERSION)
    QApplication.setDesktopFileName("lexide")
    window = MainWindow(is_gradual=True)
    window.workbench.engine.prestarted_worker = prestarted_worker
    gc.freeze()  # or every full collection would walk the imported modules, between two frames
    return window
