"""`lexide [PROJECT]`: opening the window, or saying why it cannot be opened."""

import os
import sys
from pathlib import Path

from lexide.cli.status import FAULT
from lexide.engine.project import PROJECT_FILE
from lexide.engine.worker.head_start import HeadStart

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def open_window(project: Path | None) -> int:
    if sys.platform == "linux" and not any(os.environ.get(name) for name in _DISPLAY_VARIABLES):
        print(
            "lexide: there is no display for the window. `lexide --help` lists the commands.", file=sys.stderr
        )
        return FAULT
    head_start = _head_start_for(project) if project else None
    try:
        from lexide.window.app import run
    except ImportError as fault:
        print(
            f"lexide: Qt cannot start: {fault}\nThe README lists the system libraries it needs.",
            file=sys.stderr,
        )
        return FAULT
    return run(project, head_start)


def _head_start_for(project: Path) -> HeadStart | None:
    """None for a bare folder, whose stages the user has yet to confirm."""
    if project.name == PROJECT_FILE:
        return HeadStart(project.parent)
    return HeadStart(project) if project.is_file() or (project / PROJECT_FILE).is_file() else None
