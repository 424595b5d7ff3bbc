"""One run of a classic tool: its flags, and the files that it reads and writes."""

from __future__ import annotations

import contextlib
import itertools
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from lexide.cli.lextools.characters import decoded, encoded
from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error
from lexide.engine.base.limits import Limits
from lexide.engine.lextools.labels import Labels, labels_from, read_rows
from lexide.engine.lextools.tokens import Line, Syntax, lines_of

if TYPE_CHECKING:
    from lexide.engine.lextools.algebra import Fst

PIPE = "-"
_LINES_AT_ONCE = 1024


class Misuse(Exception):
    """The command line is at fault."""


class Call:
    def __init__(self, name: str, options: Mapping[str, str], files: Sequence[str]) -> None:
        self.name, self.options, self.files = name, options, list(files) or [PIPE]
        self.two_bytes = "2" in options and name.startswith("lex")
        self.limits = Limits()
        self.diagnostics: list[Diagnostic] = []
        self._is_pipe_read = False

    def path(self, name: str | None = None) -> Path:
        """As it is shown in messages. Without a name, that of the first file."""
        name = self.files[0] if name is None else name
        return Path("<stdin>" if name == PIPE else name)

    def data(self, name: str, asked_at: Span | None = None) -> bytes:
        """A file can be a named pipe, as in `<(...)`."""
        if name == PIPE and self._is_pipe_read:
            raise Misuse("only one file can come from standard input")
        self._is_pipe_read |= name == PIPE
        most, span = self.limits.memory_megabytes << 18, asked_at or Span(self.path(name))
        try:
            with contextlib.nullcontext(sys.stdin.buffer) if name == PIPE else Path(name).open("rb") as file:
                blocks = iter(lambda: file.read(1 << 20), b"")
                data = b"".join(itertools.islice(blocks, (most >> 20) + 1))
        except FileNotFoundError:
            raise GrammarError(error("missing-file", span, f"There is no file `{name}`.")) from None
        except (OSError, ValueError) as fault:
            message = f"`{name}` cannot be read: {getattr(fault, 'strerror', None) or fault}."
            raise GrammarError(error("unreadable-file", span, message)) from None
        if len(data) > most:
            message = (
                f"`{name}` is too large for the limit memory_megabytes = {self.limits.memory_megabytes}."
            )
            raise GrammarError(error("limit", span, message))
        self.tell("d", f"read {len(data):,} bytes from {self.path(name)}")
        return data

    def text(self, name: str) -> str:
        return decoded(self.data(name), self.path(name), self.two_bytes)

    def lines(self, syntax: Syntax, name: str | None = None) -> list[Line]:
        name = self.files[0] if name is None else name
        return list(lines_of(self.path(name), self.text(name), syntax))

    def labels(self, basic: str = "l", superclass: str = "S") -> Labels:
        """From the files that these two flags name."""
        found: list[Diagnostic] = []
        names = [self.options[flag] for flag in (basic, superclass) if flag in self.options]
        rows = [list(read_rows(self.path(name), self.text(name), found)) for name in names]
        if found:
            raise GrammarError(*found)
        return labels_from(rows[0], rows[1] if rows[1:] else None)

    def machine(self, name: str | None = None, asked_at: Span | None = None) -> Fst:
        from lexide.engine.lextools.machine_files import read_machine

        name = self.files[0] if name is None else name
        return read_machine(self.data(name, asked_at), self.path(name), asked_at)

    def machine_of(self, flag: str) -> Fst | None:
        return self.machine(self.options[flag]) if flag in self.options else None

    def write_machine(self, fst: Fst, flag: str = "F") -> None:
        if self.options.get(flag, PIPE) == PIPE and sys.stdout.isatty():
            raise Misuse("a machine is not text; name a file with -F, or send it down a pipe")
        self.tell("dv", f"the machine has {fst.num_states():,} states")
        with self._opened(self.options.get(flag, PIPE)) as file:
            file.write(fst.write_to_string())

    def write_lines(self, lines: Iterable[str]) -> None:
        """Nothing is written if the first lines fail."""
        ended = (f"{line}\n" for line in lines)
        batch = "".join(itertools.islice(ended, _LINES_AT_ONCE))
        with self._opened(self.options.get("F", PIPE)) as file:
            while batch:
                file.write(encoded(batch, self.two_bytes))
                batch = "".join(itertools.islice(ended, _LINES_AT_ONCE))

    def write_text(self, name: str, text: str) -> None:
        with self._opened(name) as file:
            file.write(encoded(text, self.two_bytes))

    def tell(self, flags: str, message: str) -> None:
        """Says something if one of these flags was given."""
        if not self.options.keys().isdisjoint(flags):
            self._say(f"{self.name}: {message}")

    def report(self) -> None:
        for found in dict.fromkeys(self.diagnostics):
            self._say(str(found))

    def _say(self, text: str) -> None:
        print(encoded(text, self.two_bytes).decode("utf-8", "backslashreplace"), file=sys.stderr)

    def _opened(self, name: str) -> contextlib.AbstractContextManager[BinaryIO]:
        self.tell("d", f"writing to {'standard output' if name == PIPE else name}")
        return contextlib.nullcontext(sys.stdout.buffer) if name == PIPE else Path(name).open("wb")
