"""`lexide [PROJECT]`: opening the window, or saying why it cannot be opened."""

import os
import sys
from pathlib import Path

from lexide.engine.base.garbage_collection import collect_rarely
from lexide.engine.frontend.command_line.exit_status import EXIT_FAILURE
from lexide.engine.worker.prestart import PrestartedWorker

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def open_window(project: Path | None) -> int:
    if sys.platform == "linux" and not any(os.environ.get(name) for name in _DISPLAY_VARIABLES):
        print("lexide: there is no display for the window. `lexide --help` lists the commands.", file=sys.stderr)
        return EXIT_FAILURE
    worker = PrestartedWorker(project) if project else None
    collect_rarely()
    try:
        from lexide.window.app import run
    except ImportError as fault:
        print(f"lexide: Qt cannot start: {fault}\nThe README lists the system libraries it needs.", file=sys.stderr)
        return EXIT_FAILURE
    return run(project, worker)
