"""`lexide learn`: a project from paradigm tables."""

import argparse
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from lexide.engine.base.diagnostics import counted
from lexide.engine.base.sources import absolute
from lexide.engine.frontend.command_line.exit_status import EXIT_OK
from lexide.engine.frontend.command_line.terminal import print_diagnostics, progress_bar
from lexide.engine.project.templates import check_writable, write_files
from lexide.engine.services.learning.learnt import GUESSES_FILE, PROJECT_FILES, LearntGrammar
from lexide.engine.services.learning.service import learn_grammar
from lexide.engine.services.learning.table_reader import describe, read_tables

_SHOWN_GUESSES = 10


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="lexide learn", description="Learn a grammar from paradigm tables. No file is ever overwritten."
    )
    tables_help = "a spreadsheet, a grid, or rows of lemma TAB form TAB A;B. An empty form is a cell to fill"
    parser.add_argument("tables", metavar="TABLES", nargs="+", type=Path, help=tables_help)
    parser.add_argument("-o", "--output", metavar="FOLDER", required=True, type=Path, help="made if it is not there")
    options = parser.parse_args(arguments)
    folder = absolute(options.output)
    check_writable(PROJECT_FILES, folder)
    tables = read_tables([*map(absolute, options.tables)])
    print(*describe(tables), sep="\n", flush=True)
    print_diagnostics(tables.problems, sys.stderr)
    with progress_bar() as progress:
        learnt = learn_grammar(tables.cells, progress, tables.meanings)
    write_files(learnt.files, folder)
    print(*learnt.summary, *_guess_lines(learnt, options.output), sep="\n")
    print(f"Made the project. Open it with: lexide {shlex.quote(str(options.output))}", file=sys.stderr)
    return EXIT_OK


def _guess_lines(learnt: LearntGrammar, folder: Path) -> Iterator[str]:
    filled = [each for each in learnt.filled if each.form]
    if left := len(learnt.filled) - len(filled):
        yield f"Left {counted(left, 'cell')} empty, since no word shows how to make such a form."
    if filled:
        yield f"Filled {counted(len(filled), 'empty cell')}, listed in {folder / GUESSES_FILE}. The least sure:"
    for each in filled[:_SHOWN_GUESSES]:
        other = f", or {each.alternatives[0]}" if each.alternatives else ""
        yield f"  {each.confidence:4.0%}  {each.cell.analysis}  {each.form}{other}"
