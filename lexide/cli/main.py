"""Running a command line: choosing the command, and turning its errors into an exit status."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from lexide.cli.catalog import PURPOSES, classic_commands, entry_point, help_text
from lexide.engine.base.diagnostics import GrammarError, quote
from lexide.engine.base.garbage_collection import collect_rarely, skip_collection_at_exit
from lexide.engine.frontend.command_line.exit_status import EXIT_FAILURE, EXIT_INTERRUPTED, EXIT_OK, EXIT_USAGE
from lexide.version import VERSION


def run(arguments: Sequence[str] | None = None) -> int:
    """Runs a command line and gives its exit status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Lexide has no use for numpy's threads
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    try:
        status = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except GrammarError as fault:
        print(*(found.describe(Path.cwd()) for found in fault.diagnostics), sep="\n", file=sys.stderr)
        return EXIT_FAILURE
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_OK
    except OSError as fault:
        print(f"lexide: {fault}", file=sys.stderr)
        return EXIT_FAILURE
    return status


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else ""
    if first in PURPOSES:
        collect_rarely()
        skip_collection_at_exit()
        return entry_point(first)(arguments[1:])
    if front_end := classic_commands().get(first):
        from lexide.engine.frontend.command_line.memory_limit import run_classic

        collect_rarely()
        return run_classic(first, lambda: front_end.run_command(first, arguments[1:]))
    if first in ("-h", "--help", "--version"):
        print(f"lexide {VERSION}" if first == "--version" else help_text())
        return EXIT_OK
    if len(arguments) > 1 or (arguments and not Path(first).exists()):
        from lexide.engine.base.diagnostics import did_you_mean

        fault = "takes no further arguments" if Path(first).exists() else "is neither a command nor a project"
        hint = did_you_mean(first, [*PURPOSES, *classic_commands()])
        print(f"lexide: {quote(first)} {fault}.{hint} See `lexide --help`.", file=sys.stderr)
        return EXIT_USAGE
    from lexide.cli.window import open_window

    return open_window(Path(first) if arguments else None)
