"""Writing what a command or a dialog puts out: never over a project's own files, and whole or not at all."""

import contextlib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.atomic_write import write_atomically
from lexide.engine.base.diagnostics import GrammarError, Span, error, quote
from lexide.engine.base.disk_probes import is_file, is_folder
from lexide.engine.base.read_access import SOURCE_EXTENSIONS, is_inside, real_path
from lexide.engine.base.sources import absolute
from lexide.engine.base.user_folders import user_folder
from lexide.engine.model.network_signatures import network_tool_of_file

_UNWRITABLE = "unwritable-file"
_OWN_EXTENSIONS = SOURCE_EXTENSIONS | {".yaml", ".yml", ".cfg", ".fs", ".sh", ".bash", ".am", ".mk", ".ac", ".m4"}
_OWN_NAMES = ("lexide.toml", "lexide-known-failures.txt", "makefile", "gnumakefile", "modes.xml", "tests.json")


class ProtectedFiles(NamedTuple):
    """These `paths`, and each file in `folder` that is named like a source, a test, a build or a project file."""

    paths: Collection[Path] = ()
    folder: Path | None = None

    def plus(self, paths: Iterable[Path]) -> "ProtectedFiles":
        return self._replace(paths=[*self.paths, *paths])

    def holds(self, path: Path) -> bool:
        """Whether the file is one of these, under whatever name or link."""
        if not is_file(path):
            return False
        if any(is_file(each) and path.samefile(each) for each in self.paths):
            return True
        if self.folder is None or not (is_inside(path, self.folder) or is_inside(path.parent, self.folder)):
            return False
        names = path, real_path(path)
        is_named = any(each.suffix.lower() in _OWN_EXTENSIONS or each.name.lower() in _OWN_NAMES for each in names)
        return is_named and path.stat().st_size > 0 and not network_tool_of_file(path)  # a network may be a .foma


def check_output(path: Path, protected: ProtectedFiles, code: str = _UNWRITABLE) -> None:
    """Raises `GrammarError`, with that code, if the file must not be written."""
    if protected.holds(path):
        reason = "It is one of the project's own files. Choose another name."
    elif is_inside(path, user_folder("config")) or is_inside(path, user_folder("cache")):
        reason = "It lies among Lexide's own settings or in its cache."
    elif is_folder(path):
        reason = "It is a folder."
    elif not is_folder(path.parent):
        reason = f"There is no folder {path.parent}."
    else:
        return
    raise _unwritable(path, reason, code)


def write_output(path: Path, data: bytes | Iterable[bytes | memoryview], protected: ProtectedFiles) -> None:
    """Raises `GrammarError`. Then, and if `data` raises, an older file of that name is as it was."""
    check_output(path, protected)
    try:
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.writelines([data] if isinstance(data, bytes) else data)
        else:
            write_atomically(path, data)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as fault:
        raise _unwritable(path, f"{getattr(fault, 'strerror', None) or fault}.") from None


def update_test_record(path: Path, data: bytes, folder: Path) -> None:
    """Writes a file whose name the project chose, such as a corpus's expected output. Raises `GrammarError`."""
    if not is_inside(path, folder):
        raise _unwritable(path, f"It is {real_path(path)}, which lies outside the project.")
    if path.is_symlink():
        raise _unwritable(path, f"It is a link, and {real_path(path).name} would be changed.")
    with contextlib.suppress(OSError):
        path.parent.mkdir(exist_ok=True)
    write_output(path, data, ProtectedFiles())


def _is_stream(path: Path) -> bool:
    """A name such as /dev/stdout stands for something that is already open, and cannot be replaced."""
    return path.parent == Path("/dev/fd") or str(path) in ("/dev/stdout", "/dev/stderr") or path.is_char_device()


def _unwritable(path: Path, reason: str, code: str = _UNWRITABLE) -> GrammarError:
    message = f"{quote(path.name)} cannot be written. {reason}"
    return GrammarError(error(code, Span(absolute(path)), message))
