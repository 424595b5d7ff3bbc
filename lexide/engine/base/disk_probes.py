"""The questions that a compilation asks of the disk besides reading files. Its result holds while the answers do."""

import glob
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

DiskProbe = tuple[Callable[[Path], object], Path]
"""One of the functions below, and its argument."""
ProbeAnswers = Mapping[DiskProbe, Any]


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (this one never raises)


@lru_cache(maxsize=1 << 13)
def lies_below(name: str, folder: str) -> bool:
    """As `is_relative_to`, which is slow. A build asks about the same few thousand paths after every edit."""
    return Path(name).is_relative_to(folder)


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112


def file_ignoring_case(path: Path) -> Path | None:
    """The file of that name, or else one whose name differs only in letter case."""
    if is_file(path):
        return path
    found = Path(path.anchor)
    try:
        for part in path.parts[1:]:
            if not (found / part).exists():
                part = min(item.name for item in found.iterdir() if item.name.casefold() == part.casefold())
            found /= part
    except (OSError, ValueError):
        return None
    return found if is_file(found) else None


def shell_matches(pattern: Path | str, folder: Path | None = None) -> list[str]:
    """The names that a shell in `folder` would give for a pattern. As in bash, `**/` follows no link."""
    head, stars, tail = str(pattern).replace(os.sep, "/").partition("**/")
    if not stars:
        return sorted(glob.glob(head, root_dir=folder))  # noqa: PTH207
    names: list[str] = []
    for top in shell_matches(head, folder) if head else [""]:
        start = Path(folder or "", top)
        for home, below, _ in os.walk(start):
            below[:] = [name for name in below if not name.startswith(".")]
            names += (str(Path(top, Path(home).relative_to(start), name)) for name in shell_matches(tail, Path(home)))
    return sorted(names)


def listed_files(pattern: Path) -> list[Path]:
    """The files that an absolute pattern of a project file means. Hidden files never match."""
    return sorted(path for path in _expanded(pattern) if is_file(path) and not path.name.startswith("."))


def paths_to_watch(probes: Iterable[DiskProbe], project: Path) -> set[Path]:
    """The files and folders of which one must change before any of the answers can."""
    paths: set[Path] = set()
    for question, path in probes:
        paths.update(_listed_folders(path) if question in (shell_matches, listed_files) else [path])
    inside = {path for path in paths if lies_below(str(path), str(project))}
    folders = {folder for parent in {path.parent for path in inside} for folder in (parent, *parent.parents)}
    asked = {path for path in inside if is_folder(path)}
    return (paths - inside) | asked | {folder for folder in folders if folder.is_relative_to(project)}


def _listed_folders(pattern: Path) -> Iterator[Path]:
    for parent in pattern.parents:
        if not glob.has_magic(str(parent)):
            yield parent
            return
        yield from filter(is_folder, _expanded(parent))


def _expanded(pattern: Path) -> list[Path]:
    fixed = next(parent for parent in pattern.parents if not glob.has_magic(str(parent)))
    try:
        return list(fixed.glob(pattern.relative_to(fixed).as_posix()))
    except (OSError, ValueError):
        return []
