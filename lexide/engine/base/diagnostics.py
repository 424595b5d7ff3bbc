"""Places in source files, messages about them, and the wording that messages share."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from lexide.engine.base.edits import EditSet

COPY_MARK = "\ufdd0"
"""What follows this noncharacter in a name only tells copies apart, and is not shown. See `model.slots`."""


@dataclass(frozen=True, slots=True, order=True)
class Span:
    """A stretch of one line. Lines and columns count from 1, in code points.

    A length of 0 means "from the column to the end of the line".
    """

    path: Path
    line: int = 1
    column: int = 1
    length: int = 0


class Severity(StrEnum):
    """An error leaves no grammar to run; a warning does."""

    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Note:
    """A second place that a message involves, such as the other rule of a conflict."""

    span: Span
    message: str


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One problem. `code` is a stable kebab-case name; `message` gives the cause in plain words."""

    severity: Severity
    code: str
    span: Span
    message: str
    notes: tuple[Note, ...] = ()
    fixes: tuple[EditSet, ...] = ()  # each mends the problem by itself; the likeliest comes first
    choices: tuple[str, ...] = ()  # where it asks which target is meant, their names; the one in use comes first
    refused_file: Path | None = None  # where it asks for the user's consent to read a file, that file

    def with_fixes(self, *fixes: EditSet) -> "Diagnostic":
        return replace(self, fixes=(*self.fixes, *fixes))

    def __str__(self) -> str:
        return self.describe(None)

    def describe(self, folder: Path | None) -> str:
        """The `file:line:column: severity[code]: message` form, with paths relative to `folder`."""
        head = f"{format_position(self.span, folder)}: {self.severity}[{self.code}]: {self.message}"
        return "\n".join([head, *(f"  {format_position(note.span, folder)}: {note.message}" for note in self.notes)])


def error(code: str, span: Span, message: str, *notes: Note) -> Diagnostic:
    return Diagnostic(Severity.ERROR, code, span, message, notes)


def warning(code: str, span: Span, message: str, *notes: Note) -> Diagnostic:
    return Diagnostic(Severity.WARNING, code, span, message, notes)


def errors_in(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(found for found in diagnostics if found.severity is Severity.ERROR)


def short_path(path: Path, folder: Path | None) -> Path:
    """`path` relative to `folder` if it lies inside, else unchanged."""
    return path.relative_to(folder) if folder and path.is_relative_to(folder) else path


def format_position(span: Span, folder: Path | None) -> str:
    return f"{short_path(span.path, folder)}:{span.line}:{span.column}"


class GrammarError(Exception):
    """The user's files are at fault. `diagnostics` says where and why."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def quote(name: object) -> str:
    """The name in backticks, or in quotation marks if it holds a backtick, as a stress mark can be."""
    text = str(name).partition(COPY_MARK)[0]
    return f"“{text}”" if "`" in text else f"`{text}`"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"


def closest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is likeliest to be a misspelling of, if any is close."""
    import difflib  # every command imports this module, and few need this

    from lexide.engine.base.look_alikes import appearance  # it imports this module

    others, looks = [candidate for candidate in known if candidate != name], appearance(name)
    if same := next((candidate for candidate in others if appearance(candidate) == looks), None):
        return same
    folded = {candidate.casefold(): candidate for candidate in others}
    close = difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, with its leading space, or nothing."""
    found = closest_name(name, known)
    return suggestion(name, found) if found else ""


def suggestion(name: str, meant: str) -> str:
    """The sentence of `did_you_mean`. If the two names look the same, another says how they differ."""
    from lexide.engine.base.look_alikes import hidden_difference  # it imports this module

    difference = hidden_difference(name, meant)
    return f" Did you mean {quote(meant)}?" + (f" That has {difference[1]} for {difference[0]}." if difference else "")


def problem_topic(code: str) -> str:
    """The topic of the manual that explains a diagnostic's code."""
    return f"problem:{code}"
