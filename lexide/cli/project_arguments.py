"""The arguments that every project command takes: PROJECT and `--target`."""

import argparse
import sys
from collections.abc import Collection
from typing import TYPE_CHECKING

from lexide.engine.base.progress import Progress
from lexide.engine.frontend.command_line.terminal import existing_path, print_diagnostics
from lexide.engine.model.cases import Mode
from lexide.engine.project.project_file import load_project
from lexide.engine.project.settings import Project

if TYPE_CHECKING:
    from lexide.engine.runtime.grammar import Grammar


def project_parser(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"lexide {command}", description=description)
    parser.add_argument(
        "project", metavar="PROJECT", type=existing_path, help="a folder, a lexide.toml, a Makefile or one source file"
    )
    parser.add_argument("--target", metavar="NAME", default="", help="use this target; `lexide targets` lists them")
    return parser


def project_of(options: argparse.Namespace) -> Project:
    return load_project(options.project, target=options.target)


def compile_with_notices(project: Project, progress: Progress, modes: Collection[Mode] = tuple(Mode)) -> "Grammar":
    """Prints the warnings that part of the project went unread. Raises `GrammarError`."""
    from lexide.engine.project.loading import compile_or_raise  # an export after a build does without it

    compilation = compile_or_raise(project, progress, modes)
    print_diagnostics(compilation.report.notices, sys.stderr)
    assert compilation.grammar is not None
    return compilation.grammar
