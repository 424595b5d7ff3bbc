"""A pinned baseline: a copy of a project's sources in the user's data folder. See docs/changes.md."""

from __future__ import annotations

import base64
import contextlib
import dataclasses
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.base.atomic_write import write_atomically
from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.disk_probes import is_file
from lexide.engine.base.limits import Limits
from lexide.engine.base.read_access import SOURCE_EXTENSIONS
from lexide.engine.base.sources import Sources, absolute
from lexide.engine.base.user_folders import user_folder
from lexide.engine.frontend.compilation import StageSpec
from lexide.engine.project import front_ends
from lexide.engine.project.settings import PROJECT_FILE, Project, TargetSpec

if TYPE_CHECKING:
    from lexide.engine.project.workspace import CompiledTargets

PIN_FORMAT = 2
_STAGE_FIELDS = ("save", "cascade", "name", "dialect", "drop", "is_on_analysis_side", "unite")
"""Format 1 has only the first two, and no targets or build."""


def pin_path(location: Path) -> Path:
    """Returns where the pin is kept for the project that was opened as `location`."""
    location = absolute(location)
    return user_folder("data") / "baselines" / f"{project_key(location)}.json"


def project_key(location: Path) -> str:
    """Returns a key that is the same for a folder and for the project file in it."""
    named = location.parent if location.name == PROJECT_FILE else location
    return hashlib.sha256(os.fsencode(named)).hexdigest()[:24]


def write_pin(path: Path, targets: CompiledTargets, buffers: Mapping[Path, str]) -> None:
    """Stores the files that the targets have read or name. Raises `GrammarError`, and then leaves any earlier pin."""
    project, read = targets.project, targets.sources
    sources = Sources(buffers, project.encoding, project.limits)
    named = {*read.found, *(file for spec in project.stages for file in spec.files)}
    is_there = {file for file in (*read.seen, *named) if file in buffers or is_file(file)}
    tests = {suite.file.path for suite in targets.suites if not suite.is_source}
    files = sorted(
        file
        for file in is_there - tests
        if read.seen.get(file) or (file.suffix in SOURCE_EXTENSIONS and read.access.may_read(file))
    )
    unread = is_there.difference(files)  # a build needs only their names
    stages = [
        {
            "tool": spec.tool,
            "files": [os.path.relpath(file, project.folder) for file in spec.files],
            "options": {
                key: [os.path.relpath(file, project.folder) for file in value]
                if key in _file_keys(spec.tool)
                else value
                for key, value in spec.options.items()
            },
            **{field: getattr(spec, field) for field in _STAGE_FIELDS},
        }
        for spec in project.stages
    ]
    table = {
        "format": PIN_FORMAT,
        "pinned": datetime.now().astimezone().isoformat(timespec="seconds"),
        "folder": str(project.folder),
        "dialect": project.dialect,
        "limits": dataclasses.asdict(project.limits),
        "stages": stages,
        "name": project.name,
        "targets": {each.name: [project.stages.index(spec) for spec in each.stages] for each in project.targets},
        "analyze": project.analysis_target,
        "generate": project.generation_target,
        "build": project.build_file and os.path.relpath(project.build_file, project.folder),
        "unread": sorted(os.path.relpath(file, project.folder) for file in unread),
        "files": {os.path.relpath(file, project.folder): _contents(file, sources) for file in files},
    }
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps(table, ensure_ascii=False).encode(errors="backslashreplace"))
    except OSError as fault:
        message = f"The baseline cannot be stored in {path.parent}: {fault.strerror}."
        raise GrammarError(error("bad-baseline", Span(path), message)) from None


def unpack_pin(path: Path, scratch: Path) -> tuple[Project, dict[Path, str], datetime]:
    """Writes the pinned files under `scratch`. Returns their project, their texts and the time of pinning.

    The texts are keyed by their original paths, for a source that names another by its absolute path.
    """
    with _opened(path) as table:
        return *_unpacked(table, scratch), datetime.fromisoformat(table["pinned"])


def pinned_texts(path: Path) -> dict[Path, str]:
    """Returns the text of each file of a pin, by its original path."""
    with _opened(path) as table:
        files = table["files"].items()
        return {
            absolute(Path(table["folder"], name)): contents["text"] for name, contents in files if "text" in contents
        }


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[dict[str, Any]]:
    try:
        table = json.loads(path.read_bytes())
        if table["format"] not in (1, PIN_FORMAT):
            message = f"The pinned baseline is in format {table['format']}, from another version of Lexide."
            raise GrammarError(error("bad-baseline", Span(path), f"{message} Pin the grammar again."))
        yield table
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        message = f"The pinned baseline in {path} is damaged or cannot be read. Pin the grammar again."
        raise GrammarError(error("bad-baseline", Span(path), message)) from None


def _file_keys(tool: str) -> set[str]:
    """Returns the keys of a tool whose values have been expanded to paths."""
    return {key.name for key in front_ends.tools()[tool].keys if key.is_patterns}


def _contents(file: Path, sources: Sources) -> dict[str, str]:
    try:
        return {"text": sources.read(file)}
    except GrammarError:
        return {"base64": base64.b64encode(sources.read_bytes(file)).decode()}


def _unpacked(table: dict[str, Any], scratch: Path) -> tuple[Project, dict[Path, str]]:
    folder = Path(table["folder"])

    def copy_of(name: str) -> Path:
        return scratch.joinpath(*absolute(folder / name).parts[1:])

    texts = {}
    for name in table.get("unread", ()):
        copy_of(name).parent.mkdir(parents=True, exist_ok=True)
        copy_of(name).touch()
    for name, contents in table["files"].items():
        copy_of(name).parent.mkdir(parents=True, exist_ok=True)
        if "text" in contents:
            texts[absolute(folder / name)] = contents["text"]
        data = contents["text"].encode() if "text" in contents else base64.b64decode(contents["base64"])
        copy_of(name).write_bytes(data)
    stages = tuple(
        StageSpec(
            front_ends.tools()[stage["tool"]].name,
            Span(copy_of(PROJECT_FILE), number),
            tuple(map(copy_of, stage["files"])),
            {
                key: tuple(map(copy_of, value)) if key in _file_keys(stage["tool"]) else value
                for key, value in stage["options"].items()
            },
            **{field: stage[field] for field in _STAGE_FIELDS if field in stage},
        )
        for number, stage in enumerate(table["stages"], 1)
    )
    known = {field.name for field in dataclasses.fields(Limits)}
    limits = Limits(**{name: int(value) for name, value in table["limits"].items() if name in known})
    targets = table.get("targets", {}).items()
    project = Project(
        table.get("name", folder.name),
        copy_of("."),
        None,
        stages,
        table["dialect"],
        limits=limits,
        tests={},
        targets=tuple(TargetSpec(name, tuple(stages[at] for at in numbers)) for name, numbers in targets),
        analysis_target=table.get("analyze", ""),
        generation_target=table.get("generate", ""),
        build_file=copy_of(table["build"]) if table.get("build") else None,
    )
    return project, texts
