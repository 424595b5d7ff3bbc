import os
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
            "a.xfst:1:",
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


def classic(megabytes, *arguments, typed=""):
    environment = os.environ | {"LEXIDE_MEMORY_MEGABYTES": megabytes}
    command = [sys.executable, "-m", "lexide", *arguments]
    return subprocess.run(command, input=typed, capture_output=True, text=True, env=environment)


def test_a_classic_command_stops_at_its_limit_on_memory(tmp_path):
    write_files(tmp_path, {"a.lab": "<epsilon> 0\na 1\nb 2\n"})
    for name, *arguments in [
        ("xfst", "-e", "regex [a|b]* a [a|b]^40;", "-s"),
        ("lexcompre", "-l", tmp_path / "a.lab", "-s", "(a|b)* - ((a|b)* a" + " (a|b)" * 40 + ")"),
    ]:
        done = classic("130", name, *arguments)
        assert done.returncode == 1
        assert "memory" in done.stderr and "130" in done.stderr and "Traceback" not in done.stderr


def test_a_limit_on_memory_that_is_no_number_is_refused():
    done = classic("8G", "pckimmo")
    assert (done.returncode, "LEXIDE_MEMORY_MEGABYTES" in done.stderr) == (2, True)


@pytest.mark.parametrize("name", ["xfst", "pckimmo"])
def test_a_shell_command_has_no_limit_on_memory(name):
    program = f'"{sys.executable}" -c "import time; held = bytes([1]) * (400 << 20); time.sleep(0.5); print(len(held))"'
    done = classic("300", name, "--allow-shell", typed=f"system {program}\n")
    assert (done.returncode, str(400 << 20) in done.stdout) == (0, True)
