"""Reading a running text or a word list."""

from dataclasses import replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.text import decode
from lexide.engine.model.cases import Mode
from lexide.engine.project import front_ends
from lexide.engine.project.settings import Project


def read_text(path: Path, project: Project, encoding: str | None = None) -> str:
    """A format's own list file gives its inputs, one a line. Raises `GrammarError`."""
    try:
        if path.stat().st_size > project.limits.file_megabytes << 20:
            message = f"{path.name} is over the limit file_megabytes = {project.limits.file_megabytes}."
            raise GrammarError(error("limit", Span(path), message))
        text = decode_text(path.read_bytes(), path, project, encoding)
    except OSError as fault:
        message = f"{path.name} cannot be read: {fault.strerror or fault}."
        raise GrammarError(error("unreadable-file", Span(path), message)) from None
    for front_end in front_ends.front_ends():
        if path.suffix.lower() in front_end.list_modes() and (read_inputs := front_end.list_reader()):
            language = front_ends.language_by_extension(path)
            return "\n".join(read_inputs(Mode.ANALYZE, text, language.comment if language else ""))
    return text


def decode_text(data: bytes, path: Path, project: Project, encoding: str | None = None) -> str:
    """Without an `encoding`, a text is Unicode, or failing that in the project's encoding. Raises `GrammarError`."""
    try:
        return decode(data, path, encoding).text
    except GrammarError as fault:
        if project.encoding and not encoding:
            return decode(data, path, project.encoding).text
        (found,) = fault.diagnostics
        message = f"Line {found.span.line} of {path.name} is not plain {encoding or 'UTF-8'} text. Save it as UTF-8."
        raise GrammarError(replace(found, message=message)) from None
