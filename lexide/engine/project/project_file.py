"""Reading and checking `lexide.toml`, or proposing its contents where there is none."""

import contextlib
import dataclasses
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from lexide.engine.base.diagnostics import (
    Diagnostic,
    GrammarError,
    Span,
    closest_name,
    error,
    errors_in,
    quote,
    warning,
)
from lexide.engine.base.sources import Sources, absolute
from lexide.engine.project.project_file_checker import KeyPlaces, ProjectFileChecker
from lexide.engine.project.settings import PROJECT_FILE, Project, TargetSpec, folder_of, needed_format, sources_at


def load_project(location: Path | str, buffers: Mapping[Path, str] | None = None, target: str = "") -> Project:
    """The project at a folder, a project file, a build file or one source file. Faults are in its `diagnostics`.

    `target` is the one to use in both directions, in place of the project's defaults.
    """
    path = absolute(location)
    return _load(path, sources_at(path, buffers), target, may_follow_build=True)


def without_build(project: Project, sources: Sources) -> Project:
    """The project with the grammars found in its folder, for a build that turns out to make no network."""
    path = project.file or project.folder
    return _load(path, Sources(sources.buffers, access=project.access), project.target, may_follow_build=False)


def _load(path: Path, sources: Sources, target: str, *, may_follow_build: bool) -> Project:
    folder, file = folder_of(path), project_file_at(path, sources)
    try:
        text = read_project_text(file, sources) if file else ""
        written = parse_contents(text, file) if file else {}
        contents: dict[str, Any] = {}
        found_notices: tuple[Diagnostic, ...] = ()
        is_blank = bool(file and not written and file.exists())  # as a failed save leaves it
        if not (is_blank or _says_what_to_compile(written, may_follow_build)):
            chosen = target or str(written.get("analyze", written.get("generate", "")))
            from lexide.engine.project.grammar_detection import detect_at, not_found  # most project files spare this

            found = detect_at(folder if file else path, sources, chosen, may_follow_build)
            contents, found_notices = found.contents, found.diagnostics
            if errors_in(found_notices) or not (file or contents):
                return Project(folder.name, folder, file, diagnostics=not_found(path, found))
    except GrammarError as fault:
        return Project(folder.name, folder, file, diagnostics=fault.diagnostics)
    places = KeyPlaces(file or path, text)
    notices = [*found_notices, *_format_warnings(written, places)]
    if not may_follow_build and (build := written.pop("build", None)):
        message = f"{quote(build)} makes no analyser that Lexide can find, so the stages come from the folder's files."
        notices.append(warning("unread-step", places.of("", "build"), message))
    table = contents | (written if file else _encodings_beside(path, sources))
    if "dialect" in written and "stage" in contents:
        table["stage"] = [{key: stage[key] for key in stage if key != "dialect"} for stage in table["stage"]]
    is_one_source = not (file or path.is_dir() or "build" in table)
    project = ProjectFileChecker(folder, places, sources).project(
        table, path.stem if is_one_source else folder.name, file
    )
    only = (TargetSpec(path.name, tuple(spec for spec in project.stages if spec.cascade)),) if is_one_source else ()
    return dataclasses.replace(
        project,
        target=target,
        targets=project.targets or only,
        named=sources.access.named,
        probes=tuple(sources.probes),
        is_detected="stage" in contents,
        diagnostics=(*project.diagnostics, *notices),
    )


def _encodings_beside(path: Path, sources: Sources) -> dict[str, Any]:
    """A file that is opened by itself takes `[encodings]`, and no other setting, from its folder's project file."""
    with contextlib.suppress(GrammarError):
        if not path.is_dir() and (file := project_file_at(path.parent, sources)):
            written = parse_contents(read_project_text(file, sources), file)
            return {key: written[key] for key in written if key == "encodings"}
    return {}


def project_file_at(path: Path, sources: Sources) -> Path | None:
    if path.is_dir():
        return sources.find(PROJECT_FILE, path)
    return path if path.suffix.lower() == ".toml" else None


def detected_contents(path: Path, sources: Sources) -> dict[str, Any]:
    """The `build`, or the stages and targets, of a folder or file with no project file. Empty if there are none.

    A single target is given as plain stages, which format 1 can hold.
    """
    from lexide.engine.project.grammar_detection import detect_at

    contents = detect_at(path, sources, "", may_follow_build=True).contents
    if len(contents.get("target", ())) == 1:
        contents = {key: value for key, value in contents.items() if key not in ("target", "analyze", "generate")}
        contents["stage"] = [{key: stage[key] for key in stage if key != "name"} for stage in contents["stage"]]
    return contents


def _says_what_to_compile(written: Mapping[str, Any], may_follow_build: bool) -> bool:
    """A file with only settings does not. One with `[[stages]]` or `[[target]]` means to, and must be corrected."""
    if "stage" in written or "target" in written or any(closest_name(key, ["stage"]) for key in written):
        return True
    return "build" in written and may_follow_build


def _format_warnings(written: Mapping[str, Any], places: KeyPlaces) -> Iterator[Diagnostic]:
    if str(written.get("format")) == "1" and "stage" in written and needed_format(written) > 1:
        message = "This file has keys of format 2, which an older Lexide would ignore. Write `format = 2`."
        yield warning("project-format", places.of("", "format"), message)


def read_project_text(path: Path, sources: Sources) -> str:
    try:
        return sources.read(path)
    except GrammarError as fault:
        found = fault.diagnostics[0]
        if found.code != "bad-encoding":
            raise
        message = f"This is not UTF-8 text. Save {path.name} as UTF-8: its `encoding` key is for the other files."
        raise GrammarError(dataclasses.replace(found, message=message)) from None


def parse_contents(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise GrammarError(error("project-syntax", Span(path), "Brackets are nested too deeply.")) from None
    except ValueError as fault:
        cause, _, where = str(fault).partition(" (at ")
        line, column = [*map(int, re.findall(r"\d+", where)), text.rstrip().count("\n") + 1, 1][:2]
        message = f"This is not valid TOML: {cause[:1].lower()}{cause[1:]}."
        raise GrammarError(error("project-syntax", Span(path, line, column), message)) from None
