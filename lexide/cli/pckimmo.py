"""`lexide pckimmo`: the command shell of PC-KIMMO 2."""

import argparse
import contextlib
import itertools
import sys
from pathlib import Path

from lexide.cli.common import known_encoding
from lexide.cli.status import FAULT, FINE
from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.limits import Limits
from lexide.engine.base.text import decode
from lexide.engine.kimmo.file_kinds import TAKE
from lexide.engine.shell.description import Description
from lexide.engine.shell.session import PROMPT, Session
from lexide.engine.shell.terminal import Terminal
from lexide.version import VERSION

_TYPED, _OPTIONS = Path("<input>"), Path("<options>")
_FLAGS = {
    "r": ("LOAD RULES", "the rules"),
    "l": ("LOAD LEXICON", "the lexicon"),
    "s": ("LOAD SYNTHESIS-LEXICON", "the lexicon for synthesis"),
    "g": ("LOAD GRAMMAR", "the word grammar"),
    "t": ("TAKE", "a take file, which runs after the others are loaded"),
}


def _options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lexide pckimmo",
        description="The PC-KIMMO shell. It runs pckimmo.tak, if there is one, then options and input.",
    )
    for flag, (_, purpose) in _FLAGS.items():
        parser.add_argument(f"-{flag}", metavar="FILE", help=purpose)
    parser.add_argument("-q", action="store_true", help="with -t, print only results and problems")
    parser.add_argument("--encoding", type=known_encoding, help="of the files, if it is not UTF-8")
    parser.add_argument(
        "--allow-shell", action="store_true", help="let `system`, `!` and `edit` run programs"
    )
    return parser


def main(arguments: list[str]) -> int:
    options = _options().parse_args(arguments)
    terminal = Terminal(sys.stdout, sys.stderr, Path.cwd(), is_quiet=bool(options.q and options.t))
    description = Description(options.encoding, Limits())
    session = Session(description, terminal, options.allow_shell)
    is_interactive = sys.stdin.isatty()
    if is_interactive:
        terminal.remark(f"The PC-KIMMO shell of Lexide {VERSION}. `help` lists the commands.\n")
    lines = [f"{command} {name}" for flag, (command, _) in _FLAGS.items() if (name := getattr(options, flag))]
    start_up = TAKE.find("", description.sources, terminal.folder)
    if start_up and not (
        options.t and TAKE.find(options.t, description.sources, terminal.folder) == start_up
    ):
        lines.insert(0, f"TAKE {start_up.name}")
    try:
        for line in itertools.takewhile(lambda _: not session.has_quit, lines):
            terminal.remark(f"{PROMPT}{line}\n")
            session.feed(line, Span(_OPTIONS))
        if is_interactive and not session.has_quit:
            _converse(session)
            return FINE
        _read_piped(session, terminal)
    finally:
        terminal.close_log()
    return FAULT if terminal.has_failed else FINE


def _read_piped(session: Session, terminal: Terminal) -> None:
    for number, data in enumerate(() if session.has_quit else sys.stdin.buffer, 1):
        try:
            text = decode(data, _TYPED).text
        except GrammarError:
            message = "This line is not UTF-8 text. `--encoding` is for files, so put it in a take file."
            terminal.report([error("bad-input", Span(_TYPED, number), message)])
            continue
        terminal.remark(f"{session.prompt}{text.rstrip()}\n")
        session.feed(text, Span(_TYPED, number))
        if session.has_quit:
            return


def _converse(session: Session) -> None:
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401  (importing it gives `input` line editing and history)
    for number in itertools.takewhile(lambda _: not session.has_quit, itertools.count(1)):
        try:
            session.feed(input(session.prompt), Span(_TYPED, number))
        except KeyboardInterrupt:
            print()
            session.abandon()
        except EOFError:
            print()
            return
