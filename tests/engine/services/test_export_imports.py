import subprocess
import sys

import pytest

from lexide.engine.services.export.options import EXPORT_FORMATS


def python(script, *arguments):
    return subprocess.check_output([sys.executable, "-c", script, *map(str, arguments)], text=True)


def test_the_window_can_import_the_export_service_without_loading_pynini():
    assert python("import sys, lexide.engine.services.export.service; print('pynini' in sys.modules)") == "False\n"


@pytest.fixture
def built(tmp_path):
    source = tmp_path / "nouns.lexc"
    source.write_text("Multichar_Symbols +N @P.A.B@\nLEXICON Root\n@P.A.B@cat+N:cat # ;\n")
    python("import sys, lexide; lexide.build(sys.argv[1])", source)
    return source


def test_an_export_after_a_build_loads_neither_numpy_nor_pynini(built):
    script = """import sys
from lexide.cli.main import run
statuses = {run(["export", sys.argv[1], "-q", "-f", name, "-o", f"{sys.argv[1]}.{name}"]) for name in sys.argv[2:]}
print(statuses, sys.modules.keys() & {"numpy", "pynini"})"""
    assert python(script, built, *EXPORT_FORMATS) == "{0} set()\n"


def test_a_composed_target_can_be_collected_in_a_cycle(built):
    """The traceback of an export that fails makes one."""
    script = """import gc, sys
from lexide.engine.project.build import TargetBuild
from lexide.engine.project.workspace import Workspace
cycle = [TargetBuild(Workspace().compile(sys.argv[1]).grammar)]
cycle += [cycle[0].finish(), cycle]
del cycle
print(gc.collect() > 0)"""
    assert python(script, built) == "True\n"
