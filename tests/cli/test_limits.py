import subprocess
import sys

import pytest

from tests.support import write_files

SCRIPT = '[[stage]]\ntool = "xfst"\nfiles = ["a.xfst"]\n[limits]\n'


@pytest.mark.parametrize(
    ("script", "limits", "place", "limit"),
    [
        ("\n\nregex " + "[" * 200_000 + "a" + "]" * 200_000 + ";", "", "a.xfst:3:", "nesting"),
        ("regex a;\nsource a.xfst", "", "a.xfst:2:", "include_depth"),
        ("regex a;\nregex [a|b]* a [a|b]^40;", "states = 50000", "a.xfst:2:", "states = 50000"),
        (
            "regex [a|b]* a [a|b]^40;",
            "memory_megabytes = 600\nstates = 2_000_000_000",
            "lexide.toml:",
            "memory_megabytes = 600",
        ),
    ],
    ids=["nesting", "include", "states", "memory"],
)
def test_a_refusal_names_the_limit_and_the_place(tmp_path, script, limits, place, limit):
    write_files(tmp_path, {"lexide.toml": SCRIPT + limits, "a.xfst": script.encode()})
    done = subprocess.run([sys.executable, "-m", "lexide", "build", tmp_path], capture_output=True, text=True)
    assert done.returncode == 1
    assert place in done.stderr and limit in done.stderr and "Traceback" not in done.stderr
