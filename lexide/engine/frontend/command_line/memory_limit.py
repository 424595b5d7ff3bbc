"""The limit on memory for a command, and the message when it is passed."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.limits import Limits
from lexide.engine.base.memory_limit import memory_limit
from lexide.engine.base.out_of_memory_kernel import set_out_of_memory_message
from lexide.engine.base.progress import Status
from lexide.engine.frontend.command_line.exit_status import EXIT_FAILURE, EXIT_USAGE

MEMORY_VARIABLE = "LEXIDE_MEMORY_MEGABYTES"


def classic_limits() -> Limits:
    """For a command that has no project file."""
    given = os.environ.get(MEMORY_VARIABLE)
    return Limits(memory_megabytes=int(given)) if given else Limits()


def run_classic(name: str, command: Callable[[], int]) -> int:
    """Runs a command that has no project file within its limit on memory, and gives its exit status."""
    given = os.environ.get(MEMORY_VARIABLE)
    if given and not re.fullmatch("[1-9][0-9]{2,8}", given):
        print(f"{name}: {MEMORY_VARIABLE} must be a number, 100 or more, not {quote(given)}.", file=sys.stderr)
        return EXIT_USAGE
    megabytes = classic_limits().memory_megabytes
    message = _out_of_memory(name)
    try:
        with within_memory_limit(megabytes, message):
            return command()
    except MemoryError:
        print(message, file=sys.stderr)
        return EXIT_FAILURE


def name_line_if_out_of_memory(status: Status) -> None:
    """A progress callback for a command that has no project file."""
    if status.span:
        set_out_of_memory_message(_out_of_memory(f"{status.span.path.name}:{status.span.line}"))


def _out_of_memory(place: str) -> str:
    megabytes = classic_limits().memory_megabytes
    return f"{place}: out of memory. The limit is {megabytes:,} MB. Set {MEMORY_VARIABLE} to change it."


@contextlib.contextmanager
def within_memory_limit(megabytes: int, message: str) -> Iterator[None]:
    """Passing the limit ends the process with `message`, or with the one that has been set since."""
    before = memory_limit.set(megabytes)
    set_out_of_memory_message(message)
    try:
        yield
    finally:
        memory_limit.set(before)
        set_out_of_memory_message(None)
