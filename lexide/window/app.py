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
    application = QApplication.instance() or QApplication(["lexide"])
    application.setApplicationName("Lexide")
    application.setApplicationVersion(VERSION)
    QApplication.setDesktopFileName("lexide")
    window = MainWindow()
    window.workbench.engine.prestarted_worker = prestarted_worker
    window.show()
    gc.freeze()  # or every full collection would walk the imported modules, between two frames
    previous_hook, sys.excepthook = sys.excepthook, ErrorReporter(window).report
    previous_handler = signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    if project:
        QTimer.singleShot(0, window, lambda: window.open_project(project))
    QTimer.singleShot(0, window, window.recovery.offer)
    try:
        return application.exec()
    finally:
        signal.signal(signal.SIGINT, previous_handler)
        sys.excepthook = previous_hook
        window.workbench.close()
