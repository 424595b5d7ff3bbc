"""A project's finished build as the disk cache holds it, and the test of whether it is still current."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from lexide.engine.base.diagnostics import Diagnostic, Span
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.disk_probes import ProbeAnswers
from lexide.engine.base.read_access import allowed_paths
from lexide.engine.base.sources import Sources, are_unchanged
from lexide.engine.model.cases import Mode
from lexide.engine.model.targets import TargetNames
from lexide.engine.project.project_file import without_build
from lexide.engine.project.settings import Project

if TYPE_CHECKING:
    from lexide.engine.runtime.lookup.glossed import GlossedLookup
    from lexide.engine.runtime.lookup.plain import PlainLookup


Lookups: TypeAlias = "PlainLookup | GlossedLookup"


@dataclass(frozen=True, slots=True)
class OpenProject:
    """A project that is ready for lookup, live or built. The disk cache holds a finished build in this form."""

    lookups: Mapping[Mode, Lookups]
    targets: TargetNames
    comment: str  # the comment character of its list files
    tool: str  # that of its first stage, whose front end reads those files
    notices: tuple[Diagnostic, ...]  # the warnings that its answers may differ from those of its own build
    inputs: Mapping[Path, str]  # the fingerprint of every file that it depends on
    probes: ProbeAnswers
    settings: str  # the `build_key` of the settings in effect


def current_build(project: Project, store: DiskCache, key: str = "") -> OpenProject | None:
    """The project's build, if the cache has one that was made from the files as they are now."""
    build = store.load(key or build_key(project))
    return build if isinstance(build, OpenProject) and is_current(build, project) else None


def is_current(build: OpenProject, project: Project) -> bool:
    if not are_unchanged(build.inputs, build.probes):
        return False
    # The settings differ if its Makefile makes no network, so that the stages were found by searching the folder.
    return build.settings == build_key(project) or build.settings == build_key(without_build(project, Sources()))


def build_key(project: Project) -> str:
    """Everything in the project's settings that a build depends on. Where a key is written is left out."""
    stages = [replace(spec, span=Span(project.folder), option_spans={}) for spec in project.stages]
    targets = [(target.name, [spec.name for spec in target.stages]) for target in project.targets]
    chosen = (project.build_file, project.analysis_target, project.generation_target, project.target)
    notices = [found.message for found in project.diagnostics]
    reading = (project.dialect, project.encoding, project.limits, allowed_paths(project.folder))
    return repr(("build", project.folder, stages, targets, chosen, notices, sorted(project.ignored), reading))
