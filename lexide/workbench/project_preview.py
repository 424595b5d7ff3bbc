"""A report made from the project file alone, which fills the window while the first compilation runs."""

from pathlib import Path

from lexide.engine.base.sources import SourceFile, Sources
from lexide.engine.frontend.compilation import StageSpec
from lexide.engine.project import front_ends
from lexide.engine.project.project_file import load_project
from lexide.engine.project.reports import CompileReport, StageReport
from lexide.engine.project.settings import PROJECT_FILE, Project
from lexide.workbench.languages import guess_language


def project_file_of(target: Path) -> Path | None:
    if target.is_dir():
        return Sources().find(PROJECT_FILE, target)
    return target if target.suffix.lower() == ".toml" else None


def preview_report(target: Path) -> CompileReport | None:
    """Returns a report of the settings and the files that the project file names, or None if there is no such file."""
    if project_file_of(target) is None:
        return None
    project = load_project(target)
    return CompileReport(
        ok=False,
        name=project.name,
        folder=project.folder,
        project_file=project.file,
        encoding=project.encoding,
        limits=project.limits,
        stages=tuple(_stage_report(spec, project) for spec in project.stages),
        test_files=(),
        diagnostics=(),
        modes=(),
        log=(),
        seconds=0.0,
        dialect=project.dialect,
    )


def _stage_report(spec: StageSpec, project: Project) -> StageReport:
    tool = front_ends.tools()[spec.tool]
    names = (spec.options[key.name] for key in tool.keys if key.is_file and key.name in spec.options)
    paths = [*spec.files, *filter(None, (Sources().find(name, project.folder) for name in names))]
    languages = {path: guess_language(path, spec.tool) for path in paths if project.access.may_read(path)}
    files = tuple(SourceFile(path, language.kind, language.comment) for path, language in languages.items())
    return StageReport(spec.tool, tool.title, spec.span, files, "")
