"""`lexide diff`: the pairs that a project has lost and gained since a commit, or beside another copy of it."""

import argparse
import sys
from pathlib import Path

from lexide.cli.project_arguments import project_of, project_parser
from lexide.cli.supervision import supervised
from lexide.engine.base.diagnostics import counted, short_path
from lexide.engine.base.sources import absolute
from lexide.engine.frontend.command_line.exit_status import EXIT_FAILURE, EXIT_OK
from lexide.engine.services.diff.git_history import HEAD, UnknownRevisionError
from lexide.engine.services.diff.project_diff import DEFAULT_SECONDS, diff_project
from lexide.engine.services.diff.results import PairChange

_MAX_GROUPS = 30


def main(arguments: list[str]) -> int:
    parser = project_parser(
        "diff",
        "List the pairs lost (-) and gained (+), simplest first. The exit status is 0 only if it is proved that there "
        "are none.",
    )
    parser.add_argument(
        "--against", metavar="REVISION|FOLDER", default=HEAD, help="a git revision (default: HEAD), or another copy"
    )
    parser.add_argument("--all-targets", action="store_true", help="compare every target, not only the two defaults")
    parser.add_argument("--limit", metavar="N", type=_positive, help="stop at about N lost pairs and N gained")
    parser.add_argument(
        "--seconds",
        metavar="N",
        type=_positive,
        default=DEFAULT_SECONDS,
        help="search and group for at most this long (default: %(default)s)",
    )
    options = parser.parse_args(arguments)
    if options.target and options.all_targets:
        parser.error("give either --target or --all-targets")
    project = project_of(options)
    try:
        with supervised(project) as progress:
            found = diff_project(
                absolute(options.project),
                project,
                options.against,
                every_target=options.all_targets,
                seconds=options.seconds,
                limit=options.limit,
                progress=progress,
            )
    except UnknownRevisionError as fault:
        hint = " Name another copy of the project with --against FOLDER." if options.against == HEAD else ""
        parser.error(fault.diagnostics[0].message + hint)
    sys.stdout.write("".join(map(_row, found.changes)))
    sys.stdout.flush()
    edits = [group for group in found.groups if group.span]
    for group in (*edits[:_MAX_GROUPS], *(group for group in found.groups if not group.span)):
        where = f"{short_path(group.span.path, Path.cwd())}:{group.span.line}" if group.span else "not grouped"
        target = f" in {group.target}" if len(found.targets) > 1 else ""
        print(f"{where}: {group.cause}\n  {group.effect} ({group.counts}{target})", file=sys.stderr)
    if len(edits) > _MAX_GROUPS:
        print(f"... and {len(edits) - _MAX_GROUPS:,} more edits", file=sys.stderr)
    print(*found.notes, found.summary, sep="\n", file=sys.stderr)
    if found.other_targets and not (options.target or options.all_targets):
        print(f"To compare {counted(len(found.other_targets), 'more target')}, add --all-targets.", file=sys.stderr)
    return EXIT_OK if found.is_unchanged else EXIT_FAILURE


def _row(change: PairChange) -> str:
    gloss = "" if change.gloss is None else f"\t{change.gloss}"
    return f"{'+' if change.is_gained else '-'}\t{change.analysis}\t{change.form}{gloss}\n"


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)
