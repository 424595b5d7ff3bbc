"""A project as it was at a commit, written out under a scratch folder at the paths that it has on the disk."""

import contextlib
import os
import shutil
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.disk_probes import is_file
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.progress import Progress
from lexide.engine.base.read_access import ReadAccess, allowed_paths, is_inside, real_path
from lexide.engine.project.project_file import load_project
from lexide.engine.project.settings import Project
from lexide.engine.services.diff.git_history import (
    HEAD,
    UnknownRevisionError,
    find_commit,
    ignored_files,
    is_submodule,
    repository_of,
    write_commit,
)

LEXIDE_OWN_FILES = real_path(Path(__file__).parents[2])
"""The folder with the files that stand in for those of a missing sibling repository."""


class CommittedProject(NamedTuple):
    project: Project
    repositories: Collection[Path]  # the working trees whose files are taken from commits
    borrowed: Collection[Path]  # the files that git does not keep, which are as they are now
    unavailable: Collection[Path]  # the files of Git LFS and the submodules whose committed content is not at hand


def scratch_path(scratch: Path, path: Path) -> Path:
    return scratch.joinpath(*path.parts[1:])


def check_out(
    location: Path, current: Project, used: Collection[Path], commit: str, scratch: Path, progress: Progress
) -> CommittedProject:
    """`used` are the files of the project as it is now. Any other repository that they lie in is taken at its HEAD.

    A submodule is taken at the commit that is recorded for it.
    """
    folder = real_path(current.folder)
    files = {real_path(path) for path in used if not is_inside(path, LEXIDE_OWN_FILES)}
    own = repository_of(folder) or folder
    commits = {own: commit}
    for root in {repository_of(path) for path in {file.parent for file in files}}:
        if root and _is_taken_at_head(root, own):
            with contextlib.suppress(UnknownRevisionError):
                commits[root] = find_commit(root, HEAD).id
    borrowed = {path for path in files if not any(map(path.is_relative_to, commits))}
    access = ReadAccess(folder, current.named, tuple(commits))

    def is_needed(path: Path) -> bool:
        """What the project may not read is not worth writing. A link of today says nothing of the commit's file."""
        return path.is_relative_to(folder) or real_path(path) != path or access.may_read(path)

    unavailable = []
    for root in sorted(commits):
        if real_path(target := scratch_path(scratch, root)) != target:
            raise GrammarError(error("bad-baseline", Span(location), f"In the baseline {root} lies behind a link."))
        if root == own:  # the repository around it may have written it at another commit
            shutil.rmtree(target, ignore_errors=True)
        if not target.exists():
            unavailable += write_commit(root, commits[root], target, is_needed, progress)
    missing = (path for path in files - borrowed if not is_file(scratch_path(scratch, path)))
    for root, paths in values_by_key((repository_of(path) or own, path) for path in missing).items():
        borrowed.update(ignored_files(root, paths))
    copy = scratch_path(scratch, folder if location == current.folder else folder / location.name)
    if not any(is_file(scratch_path(scratch, path)) for path in files) and not copy.exists():
        raise GrammarError(
            error("bad-baseline", Span(location), f"The commit {commit[:7]} does not have this project.")
        )
    if current.file and not os.path.lexists(scratch_path(scratch, folder / current.file.name)):
        borrowed.add(folder / current.file.name)
    for path in filter(is_file, borrowed):
        target = scratch_path(scratch, path)
        if any(map(path.is_relative_to, commits)) and real_path(target) == target:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    if not real_path(copy).is_relative_to(scratch) or real_path(copy.parent) != copy.parent:
        raise GrammarError(error("bad-baseline", Span(location), f"In the commit {commit[:7]} the project is a link."))
    _link_surroundings(commits, scratch)
    for path in filter(is_file, borrowed):  # where the system allows no links, these are still missing
        if not os.path.lexists(target := scratch_path(scratch, path)) and real_path(target) == target:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    allowed = [*allowed_paths(folder), *map(real_path, current.named)]
    copies = [each for path in allowed if real_path(each := scratch_path(scratch, path)) == each]
    project = replace(load_project(copy, target=current.target), named=(folder, *allowed, *copies))
    return CommittedProject(project, commits, borrowed, unavailable)


def _is_taken_at_head(root: Path, own: Path) -> bool:
    """A repository around the project's own, which may be a home folder, counts only if that is its submodule."""
    if root.is_relative_to(own):
        return root != own and not is_submodule(root)
    return is_submodule(own) if own.is_relative_to(root) else True


def _link_surroundings(roots: Iterable[Path], scratch: Path) -> None:
    """Puts a link beside the copies for all that lies around the repositories, so that `../` leads where it does."""
    for parent in {parent for root in roots for parent in root.parents}:
        with contextlib.suppress(OSError):
            for path in parent.iterdir() if not any(map(parent.is_relative_to, roots)) else ():
                if not os.path.lexists(link := scratch_path(scratch, path)):
                    real = real_path(path)
                    link.symlink_to(scratch_path(scratch, real) if any(map(real.is_relative_to, roots)) else path)
