"""Compiles every `*_kernel.py`, which is Cython, and copies the manual. The rest is in pyproject.toml."""

import os
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

FLAGS = ["/std:c++17", "/utf-8", "/bigobj"] if sys.platform == "win32" else ["-O2", "-g0", "-std=c++17"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        resources = Path(self.build_lib, "lexide", "resources")
        shutil.rmtree(resources / "docs", ignore_errors=True)
        shutil.copytree("docs", resources / "docs")
        for page in ("README.md", "CHANGELOG.md"):  # the manual's links lead to them
            shutil.copyfile(page, resources / page)


kernels = [
    Extension(".".join(path.with_suffix("").parts), [str(path)], language="c++", extra_compile_args=FLAGS)
    for path in sorted(Path("lexide").rglob("*_kernel.py"))
]
setup(
    cmdclass={"build_py": BuildWithManual},
    ext_modules=cythonize(kernels, compiler_directives=DIRECTIVES, build_dir="build/cython"),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
