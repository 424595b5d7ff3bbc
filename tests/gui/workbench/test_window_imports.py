"""pynini and Graphviz hold the GIL and can abort, so only workers may load them."""

import subprocess
import sys
from pathlib import Path


def test_the_window_never_loads_pynini_or_graphviz():
    """Other tests load both libraries into this process, so the window is used in a fresh one."""
    tour = Path(__file__).with_name("panel_tour.py")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", tour]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_window_starts_without_the_libraries_that_are_slow_to_load():
    code = (
        "import sys, lexide.window.app; print(*{'numpy', 'qtpy', 'wcwidth', 'networkx', 'yaml'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=600, check=True)
    assert done.stdout.split() == []
