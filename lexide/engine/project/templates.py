"""New projects, copied from the templates that come with Lexide."""

import contextlib
import itertools
import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.project.front_ends import front_ends
from lexide.engine.project.settings import PROJECT_FILE

DEFAULT_TEMPLATE = "lexd"
_SAMPLES = "samples"


class WordStructure(StrEnum):
    """A way in which a language builds its words. A template can have a sample of each."""

    SUFFIXES = "suffixes"
    PREFIXES = "prefixes"
    INFIXES = "infixes"
    REDUPLICATION = "reduplication"
    ROOTS = "roots"


@dataclass(frozen=True, slots=True)
class ProjectTemplate:
    key: str
    title: str
    description: str
    folder: Path
    samples: tuple[WordStructure, ...] = ()

    @property
    def can_be_empty(self) -> bool:
        """Any other template has its sample words built in."""
        return (self.folder / _SAMPLES).is_dir()

    def with_samples(self, samples: Iterable[WordStructure]) -> "ProjectTemplate":
        return replace(self, samples=tuple(dict.fromkeys(samples))) if self.can_be_empty else self

    def texts(self) -> dict[Path, str]:
        """By path within the project. A sample's file is added to the end of the template's file of that name."""
        texts: dict[Path, str] = {}
        for folder in (self.folder, *(self.folder / _SAMPLES / each for each in self.samples)):
            for path in sorted(filter(Path.is_file, folder.rglob("*"))):
                if (file := path.relative_to(folder)).parts[0] != _SAMPLES:
                    texts[file] = texts.get(file, "") + path.read_text(encoding="utf-8")
        return texts


def templates() -> dict[str, ProjectTemplate]:
    """By key, beginning with those of the default template's format."""
    offered = sorted(
        (front_end.templates for front_end in front_ends()),
        key=lambda folders: all(folder.name != DEFAULT_TEMPLATE for folder in folders),
    )
    found = {}
    for folder in itertools.chain(*offered):
        table = tomllib.loads((folder / PROJECT_FILE).read_text(encoding="utf-8"))
        found[folder.name] = ProjectTemplate(folder.name, table["name"], table["description"], folder)
    return found


def why_not_creatable(template: ProjectTemplate, folder: Path) -> str:
    return why_not_writable(template.texts(), folder)


def why_not_writable(files: Iterable[Path], folder: Path) -> str:
    """Why a project of these files cannot be made in that folder, if something is in the way."""
    try:
        if folder.exists() and not folder.is_dir():
            return f"{folder} is a file, not a folder."
        taken = [name for name in files if (folder / name).exists() or (folder / name).is_symlink()]
    except (OSError, ValueError) as fault:
        return _unwritable(folder, fault)
    return f"{folder} already has {taken[0]}. Choose another folder, so that nothing is lost." if taken else ""


def check_writable(files: Iterable[Path], folder: Path) -> None:
    if reason := why_not_writable(files, folder):
        raise GrammarError(error("new-project", Span(folder), reason))


def create_project(template: ProjectTemplate, folder: Path, name: str = "") -> None:
    write_files(template.texts(), folder, name)


def write_files(texts: Mapping[Path, str], folder: Path, name: str = "") -> None:
    """Writes all the files of a new project or none, and never over another. Raises `GrammarError`."""
    check_writable(texts, folder)
    written: list[Path] = []
    try:
        for file, text in texts.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            with (folder / file).open("x", encoding="utf-8", errors="replace") as stream:
                written.append(folder / file)
                stream.write(_named(text, name or folder.name) if file.name == PROJECT_FILE else text)
    except (OSError, ValueError) as fault:
        for path in written:
            with contextlib.suppress(OSError):
                path.unlink()
        raise GrammarError(error("new-project", Span(folder), _unwritable(folder, fault))) from None


def _named(text: str, name: str) -> str:
    quoted = json.dumps("".join(filter(str.isprintable, name)), ensure_ascii=False)
    return re.sub(r"(?m)^name = .*\ndescription = .*$", lambda _: f"name = {quoted}", text, count=1)


def _unwritable(folder: Path, fault: Exception) -> str:
    return f"The project cannot be written to {folder}: {getattr(fault, 'strerror', None) or fault}."
