"""`lexide pckimmo`: the command shell of PC-KIMMO 2."""

import argparse
import contextlib
import io
import itertools
import sys
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.garbage_collection import skip_collection_at_exit
from lexide.engine.base.text import decode
from lexide.engine.formats.kimmo.file_kinds import TAKE
from lexide.engine.formats.kimmo.shell.description import LoadedDescription
from lexide.engine.formats.kimmo.shell.session import PROMPT, KimmoSession
from lexide.engine.formats.kimmo.shell.terminal import ShellTerminal
from lexide.engine.frontend.command_line.exit_status import EXIT_FAILURE, EXIT_OK
from lexide.engine.frontend.command_line.terminal import known_encoding
from lexide.version import VERSION

_TYPED, _OPTIONS = Path("<input>"), Path("<options>")
_FLAGS = {
    "r": ("LOAD RULES", "the rules"),
    "l": ("LOAD LEXICON", "the lexicon"),
    "s": ("LOAD SYNTHESIS-LEXICON", "the lexicon for synthesis"),
    "g": ("LOAD GRAMMAR", "the word grammar"),
    "t": ("TAKE", "a take file, which runs after the others are loaded"),
}


def _argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lexide pckimmo",
        description="The PC-KIMMO shell. It runs pckimmo.tak, if there is one, then options and input.",
    )
    for flag, (_, purpose) in _FLAGS.items():
        parser.add_argument(f"-{flag}", metavar="FILE", help=purpose)
    parser.add_argument("-q", action="store_true", help="with -t, print only results and problems")
    parser.add_argument("--encoding", type=known_encoding, help="of the files, if it is not UTF-8")
    parser.add_argument("--allow-shell", action="store_true", help="let `system`, `!` and `edit` run programs")
    return parser


def main(arguments: list[str]) -> int:
    options = _argument_parser().parse_args(arguments)
    skip_collection_at_exit()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(write_through=False)  # the shell flushes wherever the user would wait
    terminal = ShellTerminal(is_quiet=bool(options.q and options.t))
    description = LoadedDescription(options.encoding)
    session = KimmoSession(description, terminal, options.allow_shell)
    is_interactive = sys.stdin.isatty()
    if is_interactive:
        terminal.show_progress(f"The PC-KIMMO shell of Lexide {VERSION}. `help` lists the commands.\n")
    lines = [f"{command} {name}" for flag, (command, _) in _FLAGS.items() if (name := getattr(options, flag))]
    start_up = TAKE.find("", description.sources, terminal.folder)
    if start_up and not (options.t and TAKE.find(options.t, description.sources, terminal.folder) == start_up):
        lines.insert(0, f"TAKE {start_up.name}")
    try:
        for line in itertools.takewhile(lambda _: not session.has_quit, lines):
            terminal.show_progress(f"{PROMPT}{line}\n")
            session.run_line(line, Span(_OPTIONS))
        if is_interactive and not session.has_quit:
            _read_interactively(session)
            return EXIT_OK
        _read_piped(session)
    finally:
        terminal.close_log()
    return EXIT_FAILURE if terminal.has_failed else EXIT_OK


def _read_piped(session: KimmoSession) -> None:
    for number, data in enumerate(() if session.has_quit else sys.stdin.buffer, 1):
        try:
            text = decode(data, _TYPED).text
        except GrammarError:
            message = "This line is not UTF-8 text. `--encoding` is for files, so put it in a take file."
            session.terminal.report([error("bad-input", Span(_TYPED, number), message)])
            continue
        session.terminal.show_progress(f"{session.prompt}{text.rstrip()}\n")
        session.run_line(text, Span(_TYPED, number))
        if session.has_quit:
            return


def _read_interactively(session: KimmoSession) -> None:
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401  (importing it gives `input` line editing and history)
    for number in itertools.takewhile(lambda _: not session.has_quit, itertools.count(1)):
        try:
            session.run_line(input(session.prompt), Span(_TYPED, number))
        except KeyboardInterrupt:
            print()
            session.lookup_command = ""
        except EOFError:
            print()
            return
