"""Live lookup in the disk cache. It answers words while a project that has not changed is being compiled again."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.base.diagnostics import GrammarError, errors_in
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.sources import UNSAVED
from lexide.engine.base.text import normalize_line_ends
from lexide.engine.model.cases import Mode
from lexide.engine.project.build_cache import Lookups, build_key, current_build
from lexide.engine.project.loading import opened
from lexide.engine.project.settings import Project
from lexide.engine.runtime.lookup.plain import PlainLookup
from lexide.engine.runtime.stored_cascade import StoredCascade

if TYPE_CHECKING:
    from lexide.engine.project.workspace import Compilation


def stored_lookups(project: Project, cache: DiskCache) -> Mapping[Mode, Lookups]:
    """Empty unless the cache has lookups that were made from the files as they are now."""
    found = None if errors_in(project.diagnostics) else current_build(project, cache, _key(project))
    return found.lookups if found else {}


def store_lookups(project: Project, compilation: Compilation, cache: DiskCache) -> None:
    """Does nothing if the disk no longer has the compiled texts, or if lookup needs the entries or has no pivot."""
    grammars = {mode: compilation.grammar.for_mode(mode) for mode in Mode} if compilation.grammar else {}
    if not grammars or any(
        each.filters or each.cascade.glossed or each.cascade.pivot is None for each in grammars.values()
    ):
        return
    if (inputs := _as_saved(compilation)) is None or stored_lookups(project, cache):
        return
    cascades: dict[object, Any] = {each: StoredCascade(each.cascade) for each in set(grammars.values())}
    lookups = {mode: PlainLookup(cascades[grammar]) for mode, grammar in grammars.items()}
    with contextlib.suppress(OSError):
        cache.save(_key(project), replace(opened(compilation, lookups), inputs=inputs))


def _as_saved(compilation: Compilation) -> dict[Path, str] | None:
    """The fingerprints of the inputs, if those that were unsaved have since been saved as they were compiled."""
    sources, disk = compilation.targets.sources, compilation.targets.project.sources()
    try:
        if any(disk.read(path) != normalize_line_ends(text) for path, text in sources.buffers.items()):
            return None
    except GrammarError:
        return None
    return {path: disk.seen[path] if seen == UNSAVED else seen for path, seen in compilation.inputs.items()}


def _key(project: Project) -> str:
    return f"live: {build_key(project)}"
