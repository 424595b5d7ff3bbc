"""Starting the window."""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from lexide.window.main_window import MainWindow


def run(project: Path | None) -> int:
    """Shows the window until it is closed, and returns the exit status."""
    application = QApplication.instance() or QApplication(["lexide"])
    window = MainWindow()
    window.show()
    if project:
        window.open_project(project)
    return application.exec()
