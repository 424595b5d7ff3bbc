"""Reading commits, with dulwich. Only objects are read: git is not run, nor any hook, filter or other program."""

import contextlib
import hashlib
import os
import re
import shutil
import stat
from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dulwich.config import read_submodules
from dulwich.ignore import IgnoreFilterManager
from dulwich.object_store import iter_tree_contents
from dulwich.objects import S_ISGITLINK, Commit, ObjectID
from dulwich.objectspec import parse_commit, parse_object
from dulwich.repo import Repo

from lexide.engine.base.diagnostics import GrammarError, Span, error, quote
from lexide.engine.base.disk_probes import is_file
from lexide.engine.base.progress import Progress, Status
from lexide.engine.base.read_access import real_path

HEAD = "HEAD"
_MAX_FILES = 200_000  # in one commit
_LARGE_FILE_POINTER = b"version https://git-lfs."


class UnknownRevisionError(GrammarError):
    """There is no repository, or it has no commit of that name."""


class CommitInfo(NamedTuple):
    id: str
    time: datetime
    subject: str

    @property
    def short_id(self) -> str:
        return self.id[:7]


def repository_of(path: Path) -> Path | None:
    """Returns the top folder of the working tree that a file or folder is in."""
    real = real_path(path)
    return next((each for each in (real, *real.parents) if os.path.lexists(each / ".git")), None)


def find_commit(folder: Path, revision: str) -> CommitInfo:
    """Takes a revision as git names it, such as `main` or `HEAD~2`. Raises `UnknownRevisionError`."""
    if (root := repository_of(folder)) is None:
        raise UnknownRevisionError(error("bad-baseline", Span(folder), f"{folder} is not in a git repository."))
    with _opened(root) as repository:
        try:
            name, steps = re.findall(rb"(.+?)((?:[~^]\d*)*)$", os.fsencode(revision))[0]
            return _info(
                parse_commit(repository, parse_object(repository, parse_commit(repository, name).id + steps).id)
            )
        except Exception:  # dulwich has a class for each way in which a name can be wrong
            message = f"The repository in {root} has no commit {quote(revision)}."
            raise UnknownRevisionError(error("bad-baseline", Span(folder), message)) from None


def recent_commits(folder: Path, count: int) -> list[CommitInfo]:
    """Returns HEAD and its ancestors, newest first, or nothing if there is no HEAD."""
    try:
        head = find_commit(folder, HEAD)
    except UnknownRevisionError:
        return []
    with _opened(repository_of(folder) or folder) as repository:
        return [_info(each.commit) for each in islice(repository.get_walker([ObjectID(head.id.encode())]), count)]


def committed_bytes(path: Path, commit: str) -> bytes | None:
    """Returns None if the commit, which is one of the file's own repository, has no such file."""
    if (root := repository_of(path)) is None:
        return None
    with _opened(root) as repository:
        try:
            blob = parse_object(repository, os.fsencode(f"{commit}:{real_path(path).relative_to(root).as_posix()}"))
        except KeyError:
            return None
        return blob.as_raw_string()


def ignored_files(root: Path, paths: Collection[Path]) -> list[Path]:
    """Returns those of the working tree's files that git is told to ignore, such as the products of a build."""
    with _opened(root) as repository:
        manager = IgnoreFilterManager.from_repo(repository)
        return [path for path in paths if manager.is_ignored(path.relative_to(root).as_posix())]


def is_submodule(root: Path) -> bool:
    """Whether the repository around a working tree now lists it as a submodule."""
    if (outer := repository_of(root.parent)) is None or not is_file(listing := outer / ".gitmodules"):
        return False
    with _opened(outer):
        return any(outer / os.fsdecode(path) == root for path, _, _ in read_submodules(listing))


def write_commit(
    root: Path, commit: str, folder: Path, is_needed: Callable[[Path], bool], progress: Progress
) -> list[Path]:
    """Writes a commit's files into an empty folder, with those of the submodules that are checked out.

    A file is left empty unless `is_needed` is true of its path in the working tree. Returns the working paths of the
    LFS files and submodules whose committed content is not at hand, and may differ from what is there now.
    """
    links, unavailable = {}, []
    with _opened(root) as repository:
        tree = parse_commit(repository, commit).tree
        for count, (name, mode, object_id) in enumerate(iter_tree_contents(repository.object_store, tree)):
            progress(Status("Reading the commit"))
            parts = os.fsdecode(name).split("/")
            if count > _MAX_FILES or not {"", ".", ".."}.isdisjoint(parts):
                fault = f"more than {_MAX_FILES:,} files" if count > _MAX_FILES else "a file outside its own folder"
                raise GrammarError(error("bad-baseline", Span(root), f"The commit {commit[:7]} has {fault}."))
            path, working = folder.joinpath(*parts), root.joinpath(*parts)
            path.parent.mkdir(parents=True, exist_ok=True)
            if not S_ISGITLINK(mode):
                data = repository[object_id].as_raw_string() if stat.S_ISLNK(mode) or is_needed(working) else b""
                if stat.S_ISLNK(mode):
                    links[path] = os.fsdecode(data)
                elif not data.startswith(_LARGE_FILE_POINTER):
                    path.write_bytes(data)
                elif content := _large_file(repository, working, data):
                    shutil.copyfile(content, path)
                else:
                    path.write_bytes(data)
                    if not is_file(working) or working.read_bytes().split() != data.split():
                        unavailable.append(working)
            elif repository_of(working) == working:
                unavailable += write_commit(working, object_id.decode(), path, is_needed, progress)
            elif not working.is_dir() or any(working.iterdir()):  # a clone leaves an empty folder for a submodule
                unavailable.append(working)
        for path, target in links.items():  # they come last, so that nothing is written through one
            if real_path(path.parent) == path.parent:
                try:
                    path.symlink_to(target)
                except OSError:  # Windows needs a privilege for links, and without it git writes such a file too
                    path.write_text(target, encoding="utf-8")
    return unavailable


def _large_file(repository: Repo, working: Path, pointer: bytes) -> Path | None:
    """Finds the version that a pointer of Git LFS stands for, in the working tree or in the repository's store."""
    oid = b"".join(re.findall(rb"oid sha256:([0-9a-f]{64})", pointer)[:1]).decode()
    files = filter(is_file, (working, Path(repository.commondir(), "lfs", "objects", oid[:2], oid[2:4], oid)))
    return next((file for file in files if hashlib.sha256(file.read_bytes()).hexdigest() == oid), None)


def _info(commit: Commit) -> CommitInfo:
    subject = commit.message.decode(errors="replace").strip().partition("\n")[0]
    return CommitInfo(commit.id.decode(), datetime.fromtimestamp(commit.commit_time).astimezone(), subject)


@contextlib.contextmanager
def _opened(root: Path) -> Iterator[Repo]:
    try:
        with Repo(root) as repository:
            yield repository
    except (GrammarError, MemoryError):
        raise
    except Exception as fault:  # a damaged or partial repository can raise almost anything
        reason = "an object is missing" if isinstance(fault, KeyError) else str(fault) or type(fault).__name__
        message = f"The git repository in {root} cannot be read: {reason}."
        raise GrammarError(error("bad-baseline", Span(root), message)) from None
