"""Command lines as the AT&T tools read them: one-letter flags, which may be joined and may follow files."""

import getopt
import importlib
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lexide.cli.lextools import COMMANDS
from lexide.cli.lextools.calls import Call, Misuse
from lexide.cli.status import FAULT, FINE, USAGE
from lexide.engine.base.diagnostics import GrammarError


class Flag(NamedTuple):
    letter: str
    purpose: str
    value: str = ""
    required: bool = False

    def __str__(self) -> str:
        return f"-{self.letter} {self.value}".strip()


LABELS = Flag("l", "the basic label file", "FILE", required=True)
SUPERCLASSES = Flag("S", "the superclass label file", "FILE")
OUTPUT = Flag("F", "write the result to this file, not to standard output", "FILE")
TWO_BYTES = Flag("2", "a byte with its high bit set, and the next, are one character")
DEBUG = Flag("d", "say on standard error what is read and written")
VERBOSE = Flag("v", "say on standard error what is being compiled, and its size")
_HELP = Flag("h", "print this, as -? does")


class Command(NamedTuple):
    """`operands` is how its files are shown in the usage line; with `...` there can be several."""

    function: Callable[[Call], None]
    operands: str
    flags: Sequence[Flag]


def command(operands: str, *flags: Flag) -> Callable[[Callable[[Call], None]], Command]:
    return lambda function: Command(function, operands, flags)


def run(name: str, arguments: Sequence[str]) -> int:
    chosen: Command = getattr(importlib.import_module(f"{__package__}.{COMMANDS[name]}"), name)
    letters = "".join(flag.letter + ":" * bool(flag.value) for flag in chosen.flags)
    try:
        given, files = getopt.gnu_getopt(list(arguments), f"{letters}h?", ["help"])
        options = {flag.lstrip("-"): value for flag, value in given}
        if options.keys() & {"h", "?", "help"}:
            print(_help(name, chosen))
            return FINE
        _check(chosen, options, files)
        return _finish(chosen, Call(name, options, files))
    except (getopt.GetoptError, Misuse) as fault:
        print(f"{name}: {fault}\n{_usage(name, chosen)}", file=sys.stderr)
        return USAGE


def _finish(chosen: Command, call: Call) -> int:
    try:
        chosen.function(call)
    except GrammarError as fault:
        call.diagnostics += fault.diagnostics
        return FAULT
    finally:
        call.report()
    return FINE


def _check(chosen: Command, options: dict[str, str], files: Sequence[str]) -> None:
    for flag in chosen.flags:
        if flag.required and flag.letter not in options:
            raise Misuse(f"{flag} is required: {flag.purpose}")
    most = len(files) if "..." in chosen.operands else len(chosen.operands.split())
    if files[most:]:
        raise Misuse(f"`{files[most]}` is one file too many")
    if len(files) < sum(word.isalnum() for word in chosen.operands.split()):
        raise Misuse(f"it needs {chosen.operands}")


def _usage(name: str, chosen: Command) -> str:
    flags = (str(flag) if flag.required else f"[{flag}]" for flag in chosen.flags)
    return " ".join(["usage:", name, *flags, chosen.operands]).strip()


def _help(name: str, chosen: Command) -> str:
    flags = "\n".join(f"  {flag!s:<10}{flag.purpose}" for flag in (*chosen.flags, _HELP))
    piped = "\n\nA file that is left out, or given as -, is standard input." * ("[" in chosen.operands)
    return f"{_usage(name, chosen)}\n\n{chosen.function.__doc__}\n\n{flags}{piped}"
