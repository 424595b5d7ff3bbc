"""The disk cache, in the user's cache folder. Anything in it can be lost or damaged without harm."""

import contextlib
import copyreg
import functools
import hashlib
import mmap
import os
import pickle
import struct
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any, SupportsIndex, TypeVar, cast

from lexide.engine.base.atomic_write import TEMPORARY_SUFFIX, write_atomically
from lexide.engine.base.user_folders import user_folder

T = TypeVar("T")

_MAGIC = b"lexide cache 1\n\0"
_HEADER = struct.Struct("<16sQQ")  # the magic bytes, a checksum of all that follows, and the number of blocks
_ALIGNMENT = 16
_PROTOCOL = 5
MAX_BYTES = 2 << 30
# Windows cannot replace a file that some process has mapped, so an entry has spare names there. The newest counts.
_NAMES_PER_ENTRY = 8 if os.name == "nt" else 1


@functools.cache
def _engine_fingerprint() -> str:
    """Changes whenever the engine's code does, so that no entry outlives the code that made it."""
    stamps = []
    folders = [str(Path(__file__).parent.parent)]
    while folders:
        with os.scandir(folders.pop()) as items:  # several times faster than a walk with paths, in every command
            for item in items:
                if item.name.endswith((".py", ".so", ".pyd")):
                    status = item.stat()
                    stamps.append((item.name, status.st_size, status.st_mtime_ns))
                elif item.name != "__pycache__" and item.is_dir(follow_symlinks=False):
                    folders.append(item.path)
    return repr(sorted(stamps))


class Buffers(tuple[bytes | memoryview, ...]):
    """Arrays that the cache stores out of band, and that any other pickle copies.

    They are wrapped only while they are pickled: Python 3.11 crashes if it collects a `PickleBuffer` in a cycle.
    """

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return Buffers, (list(map(pickle.PickleBuffer if int(protocol) >= _PROTOCOL else bytes, self)),)


class DiskCache:
    """Pickled values by key. Arrays are stored out of band and come back mapped, read-only."""

    def __init__(self, folder: Path | None = None, max_bytes: int = MAX_BYTES) -> None:
        self.folder = folder or user_folder("cache")
        self.max_bytes = max_bytes
        self._written_since_eviction = max_bytes
        self._parts: dict[int, tuple[object, Path, int]] = {}  # by id: what is set apart, its file and its checksum

    def get(self, key: str, compute: Callable[[], T]) -> T:
        """The stored value, or else `compute()`, which is then stored if the disk allows."""
        value = self.load(key)
        if value is None:
            value = compute()
            with contextlib.suppress(OSError):
                self.save(key, value)
        return cast(T, value)

    def load(self, key: str) -> Any:
        """The stored value, or None if there is none, it is damaged, or another user wrote it."""
        try:
            return _read(max(self._paths(key), key=_time_of_use))
        except _UnusableEntry:
            return None

    def save(self, key: str, value: object) -> None:
        """Stores a value in one step, so that another process sees all of it or none. Raises OSError."""
        self._write(key, value)

    def set_apart(self, key: str, value: T) -> T:
        """Stores a large value now, and returns it mapped from its file, where it takes no memory until it is read.

        What is saved afterwards with the returned value in it only refers to that file, and is lost with it.
        If the disk does not allow that, the value itself is returned.
        """
        try:
            path, checksum = self._write(key, value)
            mapped: T = _read(path, checksum, is_fresh=True)
        except (OSError, _UnusableEntry):
            return value
        self._parts[id(mapped)] = mapped, path, checksum
        return mapped

    def _reduce_part(self, value: object) -> Any:
        return (_read, self._parts[id(value)][1:]) if id(value) in self._parts else value.__reduce_ex__(_PROTOCOL)

    def _write(self, key: str, value: object) -> tuple[Path, int]:
        buffers: list[pickle.PickleBuffer] = []
        frames: list[bytes] = []  # joining them would hold a large lexicon twice
        pickler = pickle.Pickler(SimpleNamespace(write=frames.append), _PROTOCOL, buffer_callback=buffers.append)
        kinds = {type(part) for part, _, _ in list(self._parts.values())}
        pickler.dispatch_table = copyreg.dispatch_table | dict.fromkeys(kinds, self._reduce_part)
        pickler.dump(value)
        blocks: list[Sequence[bytes | memoryview]] = [frames, *([buffer.raw()] for buffer in buffers)]
        sizes = struct.pack(f"<{len(blocks)}Q", *(sum(map(len, block)) for block in blocks))
        pieces: list[memoryview | bytes] = []
        for block in ([sizes], *blocks):
            pieces += [*block, bytes(-sum(map(len, block)) % _ALIGNMENT)]
        checksum = functools.reduce(lambda so_far, piece: zlib.crc32(piece, so_far), pieces, len(blocks))
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        path = _write_first_free(self._paths(key), [_HEADER.pack(_MAGIC, checksum, len(blocks)), *pieces])
        self._written_since_eviction += sum(map(len, pieces))
        if self._written_since_eviction > self.max_bytes // 16:
            self._evict(path)
        return path, checksum

    def _paths(self, key: str) -> list[Path]:
        digest = hashlib.sha256(f"{_engine_fingerprint()}\0{key}".encode(errors="surrogatepass"))
        return [self.folder / f"{digest.hexdigest()[:40]}{number}.cache" for number in range(_NAMES_PER_ENTRY)]

    def _evict(self, newest: Path) -> None:
        """Removes the entries used longest ago until the rest fit."""
        self._written_since_eviction = 0
        files = []
        for path in self.folder.iterdir():
            if path.suffix in (".cache", TEMPORARY_SUFFIX):
                with contextlib.suppress(OSError):
                    status = path.stat()
                    files.append((status.st_mtime, status.st_size, path))
        total = 0
        for _, size, path in sorted(files, reverse=True):
            total += size
            if total > self.max_bytes and path != newest:
                with contextlib.suppress(OSError):
                    path.unlink()


class _UnusableEntry(Exception):
    pass


def _read(path: Path, expected: int | None = None, *, is_fresh: bool = False) -> Any:
    """`expected` is the checksum that the file had when it was referred to. A fresh file is not read to check it."""
    try:
        with path.open("rb") as file:
            if hasattr(os, "geteuid") and os.fstat(file.fileno()).st_uid != os.geteuid():
                raise _UnusableEntry  # loading a pickle runs code, so another user's is not trusted
            data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        magic, checksum, count = _HEADER.unpack_from(data)
    except (OSError, ValueError, struct.error):
        raise _UnusableEntry from None
    if magic != _MAGIC or expected not in (None, checksum):
        raise _UnusableEntry
    if not is_fresh and checksum != zlib.crc32(data[_HEADER.size :], count):
        raise _UnusableEntry
    with contextlib.suppress(OSError):
        path.touch()
    blocks = []
    at = _HEADER.size + _padded(8 * count)
    for size in struct.unpack_from(f"<{count}Q", data, _HEADER.size):
        blocks.append(data[at : at + size])
        at += _padded(size)
    return pickle.loads(blocks[0], buffers=blocks[1:])


def _time_of_use(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return -1


def _write_first_free(paths: list[Path], pieces: list[memoryview | bytes]) -> Path:
    for path in paths[:-1]:
        with contextlib.suppress(PermissionError):
            write_atomically(path, pieces, synced=False)
            return path
    write_atomically(paths[-1], pieces, synced=False)
    return paths[-1]


def _padded(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT
