"""The commands on the manual's pages print what the pages show.

A code block with a file name after its language is written to that file. A `console` block is run, in a folder that
also has the start page's examples. `...` in its output stands for any text.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?ms)^```(\w*) ?(\S*)\n(.*?)^```$")
COMMAND = re.compile(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)")
PAGES = [
    "api",
    "builds",
    "commands",
    "diagnostics",
    "dix",
    "explaining",
    "export",
    "extract",
    "lexc",
    "lexd",
    "lextools",
    "limits",
    "paradigms",
    "pc-kimmo",
    "pckimmo-shell",
    "project-file",
    "twolc",
    "xfst",
    "your-files",
]


def run(line, folder):
    """Runs `echo`, `lexide` and `python` with pipes between them. Returns what a terminal would show."""
    data = b""
    for part in line.split(" | "):
        program, *arguments = shlex.split(part)
        if program == "echo":
            data = " ".join(arguments).encode() + b"\n"
            continue
        done = subprocess.run(
            [sys.executable, "-P", "-u", *{"lexide": ["-m", "lexide"], "python": []}[program], *arguments],
            input=data,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
        )
        data = done.stdout
    return data.decode().replace("\r\n", "\n")


def transcript(page, folder):
    """Yields each command of the page, with the output that is shown and the output that it gives."""
    shutil.copytree(ROOT / "lexide/resources/examples", folder, dirs_exist_ok=True)
    for language, name, text in BLOCK.findall(page):
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        elif language == "console":
            for line, shown in COMMAND.findall(text):
                yield line, shown, run(line, folder)


def agrees(shown, printed):
    pattern = ".*".join(map(re.escape, shown.strip().replace("\\", "/").split("...")))
    return re.fullmatch(pattern, printed.strip().replace("\\", "/"), re.DOTALL) is not None


@pytest.mark.parametrize("name", PAGES)
def test_the_commands_print_what_is_shown(name, tmp_path):
    commands = list(transcript((ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8"), tmp_path))
    assert commands
    assert [(line, printed) for line, shown, printed in commands if not agrees(shown, printed)] == []
