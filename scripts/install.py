"""Installs Lexide in a conda environment of its own, adds it to the applications menu, and opens it.

It needs conda, mamba or micromamba, and nothing but Python's standard library. Running it again replaces the
environment, which is how to upgrade.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def find_conda() -> str:
    names = [os.environ.get("MAMBA_EXE"), os.environ.get("CONDA_EXE"), "micromamba", "mamba", "conda"]
    for name in filter(None, names):
        if program := shutil.which(name):
            return program
    sys.exit("Install Miniforge (https://conda-forge.org/download/), and run this again in its prompt.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--name", default="lexide", help="of the environment (default: %(default)s)")
    parser.add_argument("--test", action="store_true", help="run the tests there, instead of opening the window")
    options = parser.parse_args()
    conda = find_conda()
    python = [conda, "run", "--name", options.name, "python", "-X", "utf8", "-P", "-m"]
    create = [conda, "env", "create", "--yes", "--name", options.name, "--file", "environment.yml"]
    steps = {"Installing, which takes a few minutes": create}
    if options.test:
        steps["Installing what the tests need"] = [*python, "pip", "install", "--quiet", "--editable", ".[test]"]
        steps["Running the tests"] = [*python, "pytest", "-q"]
    else:
        steps["Adding Lexide to the applications menu"] = [*python, "lexide", "desktop"]
        steps["Opening Lexide"] = [*python, "lexide"]
    for step, command in steps.items():
        print(f"{step}...", flush=True)
        if subprocess.run(command, cwd=ROOT, check=False).returncode:
            sys.exit("That step failed. The lines above say why.")


if __name__ == "__main__":
    main()
