"""The full build as a job. Its answer is in classes that the window can load without pynini."""

from collections.abc import Mapping
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.base.progress import LogLine, Progress
from lexide.engine.build import build_project


def build(
    project: Path, buffers: Mapping[Path, str], progress: Progress
) -> tuple[tuple[LogLine, ...], tuple[Diagnostic, ...]]:
    report = build_project(project, buffers, progress)
    return report.log, report.diagnostics
