"""The example projects that come with Lexide."""

import contextlib
import shutil
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from lexide.engine.project.settings import PROJECT_FILE
from lexide.workbench.theme import RESOURCES


@dataclass(frozen=True, slots=True)
class ExampleProject:
    folder: Path
    name: str
    description: str


def examples() -> list[ExampleProject]:
    found = []
    for path in sorted((RESOURCES / "examples").glob(f"*/{PROJECT_FILE}")):
        with contextlib.suppress(OSError, ValueError, KeyError):
            table = tomllib.loads(path.read_text(encoding="utf-8"))
            found.append(ExampleProject(path.parent, table["name"], table.get("description", "")))
    return found


def user_examples_folder() -> Path:
    return platformdirs.user_documents_path() / "Lexide examples"


def ensure_user_copy(example: ExampleProject) -> Path:
    """Returns the user's copy of an example, which is made unless it is there from before. Raises OSError.

    The installed one may be read-only, so only its contents are copied, not its permissions.
    """
    copy = user_examples_folder() / example.folder.name
    if not copy.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=copy.parent) as temporary:
            unfinished = Path(temporary, copy.name)
            for path in filter(Path.is_file, example.folder.rglob("*")):
                target = unfinished / path.relative_to(example.folder)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
            unfinished.rename(copy)
    return copy
