"""`lexide analyze`, `generate` and `synthesize`: one input a line, one result a row."""

import argparse
import contextlib
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from lexide.cli.project_arguments import project_of, project_parser
from lexide.engine.base.line_batches import line_batches
from lexide.engine.base.sources import absolute
from lexide.engine.base.text import encoding_of
from lexide.engine.frontend.command_line.exit_status import EXIT_OK
from lexide.engine.frontend.command_line.terminal import existing_path, known_encoding, print_diagnostics
from lexide.engine.model.cases import Mode
from lexide.engine.project import front_ends
from lexide.engine.project.build_cache import OpenProject
from lexide.engine.project.loading import compiled_project, stored_project
from lexide.engine.project.settings import Project
from lexide.engine.services.lookup.batch_lookup import formatted_answers
from lexide.engine.services.lookup.output_formats import AnswerFormatter

_SPACES_COUNT = "lexide: spaces at the ends of piped lines are part of the input; those in a FILE are dropped."


def analyze(arguments: list[str]) -> int:
    return _look_up(Mode.ANALYZE, "Give the analyses of surface forms.", arguments)


def generate(arguments: list[str]) -> int:
    return _look_up(Mode.GENERATE, "Give the surface forms of lexical forms.", arguments)


def synthesize(arguments: list[str]) -> int:
    return _look_up(Mode.SYNTHESIZE, "Give the surface forms of PC-KIMMO glosses.", arguments)


def _look_up(mode: Mode, purpose: str, arguments: list[str]) -> int:
    options = _parser(mode, purpose).parse_intermixed_args(arguments)
    project = project_of(options)
    opened = None if options.live else stored_project(project, [mode])
    if opened is None:
        from lexide.cli.supervision import supervised  # it starts a process, which mapping a build does not need

        with supervised(project) as progress:
            opened = compiled_project(project, options.live, progress, [mode])
    print_diagnostics(opened.notices, sys.stderr)
    if len(opened.targets.every) > 1 and sys.stderr.isatty() and not project.target:
        print(f"lexide: using the target {opened.targets.for_mode(mode)}", file=sys.stderr)
    formatter = AnswerFormatter(opened.lookups[mode], mode, options.format, options.weights, options.show_flags)
    inputs = _inputs(options.file, project, opened, mode, options.encoding)
    for rows, cut_short in formatted_answers(formatter, inputs, options.jobs):
        sys.stdout.buffer.write(rows)
        sys.stdout.flush()
        for text in cut_short:
            print(f"{text}: cut short; the results are endless, or past a limit of the project", file=sys.stderr)
    return EXIT_OK


def _parser(mode: Mode, purpose: str) -> argparse.ArgumentParser:
    parser = project_parser(mode, f"{purpose} Prints `input TAB result` rows, with +? for none.")
    parser.add_argument("file", metavar="FILE", nargs="?", type=_input_file, help="default: standard input")
    parser.add_argument("--live", action="store_true", help="do not use the build, even if it is current")
    parser.add_argument(
        "--format",
        choices=("tsv", "jsonl", "cg") if mode is Mode.ANALYZE else ("tsv", "jsonl"),
        default="tsv",
        help="rows (the default), JSON Lines or, for analyses, a Constraint Grammar stream",
    )
    parser.add_argument("--weights", action="store_true", help="add each result's weight as a last column")
    parser.add_argument("--show-flags", action="store_true", help="keep flag diacritics in the results")
    parser.add_argument("--encoding", type=known_encoding, help="of the input (default: UTF-8)")
    parser.add_argument(
        "-j", "--jobs", metavar="N", type=_jobs, help="use N cores (default: up to 4 with a build, else 1)"
    )
    return parser


def _inputs(
    path: Path | None, project: Project, opened: OpenProject, mode: Mode, encoding: str | None
) -> Iterator[list[str]]:
    """A FILE is a list file of the project's format, and may be in its encoding. Piped lines are literal."""
    with path.open("rb") if path else contextlib.nullcontext(sys.stdin.buffer) as stream:
        if path and not encoding and project.encoding and not _is_utf8(path):
            encoding = encoding_of(absolute(path), project.encoding)
        read_inputs = front_ends.front_end_of(opened.tool).list_reader() if path and opened.tool else None
        is_warned = False
        for lines in line_batches(cast(io.BufferedIOBase, stream), path or Path("<stdin>"), encoding):
            if read_inputs:
                yield list(read_inputs(mode, "\n".join(lines), opened.comment))
                continue
            trimmed = [line.strip() for line in lines]
            if not path and not is_warned and trimmed != lines:
                print(_SPACES_COUNT, file=sys.stderr)
                is_warned = True
            yield trimmed if path else lines


def _is_utf8(path: Path) -> bool:
    """Text in a code page is almost never valid UTF-8 by chance, unless it is plain ASCII."""
    if not path.is_file():
        return True
    try:
        with path.open(encoding="utf-8") as file:
            while chunk := file.read(1 << 20):
                if "\0" in chunk:
                    return False
    except UnicodeDecodeError:
        return False
    return True


def _input_file(name: str) -> Path | None:
    if name != "-" and Path(name).is_dir():
        raise argparse.ArgumentTypeError(f"{name} is a folder")
    return None if name == "-" else existing_path(name)


def _jobs(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 256:
        raise argparse.ArgumentTypeError("must be a number from 1 to 256")
    return int(text)
