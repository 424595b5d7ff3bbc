"""Reading a project's files, from unsaved editor text where there is some."""

import contextlib
import functools
import glob
import hashlib
import os
import sys
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.disk_probes import (
    DiskProbe,
    ProbeAnswers,
    file_ignoring_case,
    is_file,
    is_folder,
    shell_matches,
)
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.base.read_access import ReadAccess
from lexide.engine.base.text import ProjectEncoding, decode, normalize_line_ends

T = TypeVar("T")

ABSENT = ""
UNSAVED = "unsaved"


def absolute(path: Path | str) -> Path:
    """The one spelling of a path used in spans and buffers: absolute, no `..`, links left alone."""
    return _path_of(os.path.abspath(path))  # noqa: PTH100  # `resolve` would follow links


@functools.lru_cache(maxsize=1 << 14)  # reading a build asks for the same few thousand paths after every edit
def _path_of(name: str) -> Path:
    """On macOS a file answers to any case and any Unicode spelling of its name, so it gets its folder's spelling.

    On Windows, paths that differ in case are equal already.
    """
    path = Path(name)
    if sys.platform != "darwin" or not path.name:
        return path
    folder, wanted = _path_of(str(path.parent)), _folded(path.name)
    with contextlib.suppress(OSError, ValueError):
        names = os.listdir(folder)  # noqa: PTH208
        if path.name not in names and os.path.lexists(path):
            return folder / next((each for each in names if _folded(each) == wanted), path.name)
    return folder / path.name


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


def file_stamp(path: Path) -> tuple[int, ...]:
    """What changes whenever a file is written or replaced. It is empty if the file cannot be found."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_size, status.st_ino


def fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def fingerprint_on_disk(path: Path) -> str:
    try:
        return fingerprint(path.read_bytes()) if is_file(path) else ABSENT
    except OSError:
        return ABSENT


def are_unchanged(fingerprints: Mapping[Path, str], probes: ProbeAnswers) -> bool:
    """Whether the disk would give a compilation the same answers and the same files again."""
    return all(question(path) == answer for (question, path), answer in probes.items()) and all(
        fingerprint_on_disk(path) == seen for path, seen in fingerprints.items()
    )


@dataclass(frozen=True, slots=True)
class SourceFile:
    """A file that a stage is made of: its `Language.kind`, and the comment character at its start."""

    path: Path
    kind: str
    comment: str


@dataclass(slots=True)
class _LastRead:
    """A file as it was last read. Comparing its bytes is several times quicker than hashing and decoding them."""

    data: bytes = b""
    fingerprint: str = fingerprint(b"")
    text: str | None = None


class Sources:
    """The files of one compilation. `seen` and `probes` record all that its result depends on.

    Without `access`, any file may be read: that is for files which the user names. See `Project.sources`.
    """

    def __init__(
        self,
        buffers: Mapping[Path, str] | None = None,
        encoding: ProjectEncoding = None,
        limits: Limits | None = None,
        access: ReadAccess | None = None,
    ) -> None:
        self.buffers = buffers or {}
        self.encoding = encoding
        self.limits = limits or Limits()
        self.access = access or ReadAccess()
        self.seen: dict[Path, str] = {}  # the fingerprint of each file that was to be read
        self.probes: dict[DiskProbe, object] = {}
        self.found: set[Path] = set()  # the files that were looked for and are there, read or not
        self.memo: Memo | None = None  # with one, an unchanged file gives the very same text as before
        self._marks: Sequence[str] = ()

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"memo": None}

    @contextlib.contextmanager
    def dropping(self, marks: Sequence[str]) -> Iterator[None]:
        """Meanwhile, a line that holds one of the marks is read as an empty line."""
        before, self._marks = self._marks, marks
        try:
            yield
        finally:
            self._marks = before

    def probe(self, question: Callable[[Path], T], path: Path) -> T:
        """Asks one of the questions of `disk_probes`, and records the answer."""
        answer = question(path)
        self.probes.setdefault((question, path), answer)
        return answer

    def exists(self, path: Path) -> bool:
        """Whether there is a file of exactly this name."""
        if is_there := path in self.buffers or self.probe(is_file, path):
            self.found.add(path)
        return is_there

    def is_folder(self, path: Path) -> bool:
        return self.probe(is_folder, path)

    def glob(self, folder: Path, pattern: str) -> list[str]:
        """The names that a shell in `folder` would give for a pattern."""
        if glob.has_magic(pattern):
            self.probe(shell_matches, Path(glob.escape(str(folder)), pattern))
        elif not (self.exists(absolute(folder / pattern)) or self.is_folder(folder / pattern)):
            return []
        names = shell_matches(pattern, folder)
        self.found.update(absolute(folder / name) for name in names)
        return names

    def read(self, path: Path, asked_at: Span | None = None) -> str:
        """A file's clean text. Raises `GrammarError`, placed at `asked_at` if it cannot or may not be opened."""
        if path in self.buffers:
            self.access.check(path, asked_at)
            self.seen[path] = UNSAVED
            text = normalize_line_ends(self.buffers[path])
        else:
            if (file := self._read(path, asked_at)).text is None:
                file.text = decode(file.data, path, self.encoding).text
            text = file.text
        if any(mark in text for mark in self._marks):
            return "\n".join("" if any(mark in line for mark in self._marks) else line for line in text.split("\n"))
        return text

    def read_bytes(self, path: Path, asked_at: Span | None = None) -> bytes:
        return self._read(path, asked_at).data

    def _read(self, path: Path, asked_at: Span | None) -> _LastRead:
        self.access.check(path, asked_at)
        span = asked_at or Span(path)
        self.seen[path] = ABSENT
        try:
            size = path.stat().st_size
            if not path.is_file():  # a pipe or a device would never end
                raise GrammarError(error("unreadable-file", span, f"{path} is not an ordinary file."))
            if size > self.limits.file_megabytes << 20:
                message = f"{path.name} is over the limit file_megabytes = {self.limits.file_megabytes}."
                raise GrammarError(error("limit", span, message))
            data = path.read_bytes()
        except FileNotFoundError:
            raise GrammarError(error("missing-file", span, f"There is no file {path}.")) from None
        except (OSError, ValueError) as fault:
            message = f"{path} cannot be read: {getattr(fault, 'strerror', None) or fault}."
            raise GrammarError(error("unreadable-file", span, message)) from None
        file = self.memo.get(("file", path, self.encoding), _LastRead) if self.memo else _LastRead()
        if data != file.data:
            file.data, file.fingerprint, file.text = data, fingerprint(data), None
        self.seen[path] = file.fingerprint
        return file

    def find(self, name: str, *folders: Path) -> Path | None:
        """The file that `name` means in the first folder that has it, as DOS would find it.

        Either slash separates folders, and letter case counts only when it tells two files apart.
        """
        for folder in folders:
            exact = absolute(folder / name.replace("\\", "/"))
            if found := exact if exact in self.buffers else self.probe(file_ignoring_case, exact):
                return found
        return None


def relative_name(path: Path | str, folder: Path) -> str:
    """The path as a project or build file in the folder would write it, with forward slashes."""
    return os.path.relpath(path, folder).replace(os.sep, "/")
