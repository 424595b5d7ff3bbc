"""The files of a folder that has no project file, and the form in which a front end reports a grammar among them."""

import functools
import itertools
import os
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from lexide.engine.base.diagnostics import Diagnostic
from lexide.engine.base.sources import relative_name
from lexide.engine.base.text import encoding_and_mark, normalize_line_ends

T = TypeVar("T")
StageTable = dict[str, Any]
"""The keys of a `[[stage]]`. A file is a `Path`, or a name relative to the searched folder."""

_APERTIUM_NAME = re.compile(r"apertium-[^.]+\.(.+)\.lex[cd]")
_MAX_DEPTH = 10
_MAX_FOLDERS = 3000
_MAX_ENTRIES = 60_000
_MAX_ENTRIES_IN_ONE = 20_000
_MAX_BYTES = 16 << 20
_FOREIGN_FOLDERS = frozenset({"node_modules", "site-packages", "__pycache__", "__MACOSX", "autom4te.cache"})
_SCRATCH = re.compile(
    r"(?<![a-z])(?:old|older|backups?|bak|copy|te?mp|scratch|drafts?|archived?|attic|obsolete|deprecated|unused|orig|"
    r"incoming|trash|broken)(?![a-z])"
)
_SECONDARY = re.compile(
    r"(?<![a-z])(?:(?:tests?|testing|examples?|samples?|demos?|toy|tutorials?|dev|docs?|tools|filters|orthography|"
    r"phonetics|url|err|errors?|eval|debug|stemmer|g2p)(?![a-z])|segment|tokeni|hyphen|translit|transcri|"
    r"spell(?!ing)|spelling.?(?:check|correct))|guess"
)


class Standing(IntEnum):
    """What the names in a file's path say of it."""

    SCRATCH = 0  # an old version or a copy
    SECONDARY = 1  # a test, an example, or a by-product such as a guesser
    ORDINARY = 2


@dataclass(frozen=True)
class FoundGrammar:
    """A grammar that a front end has found. `main` is the file that it is known by."""

    main: Path
    targets: Mapping[str, Sequence[StageTable]]  # by name: one, or an analyser and then a generator
    files: frozenset[Path]
    dialect: str = ""
    has_words: bool = True  # False for rules alone
    lacks_files: bool = False  # it names a file that is not there
    recommended_in: Path | None = None  # the folder of a file that loads it, such as a take file
    doubts: tuple[Diagnostic, ...] = ()  # the notices that say which of its stages are a guess


class FoundInFolder(NamedTuple):
    """`sources` are the files that look like a grammar's. The user is told of those that no grammar uses."""

    grammars: Sequence[FoundGrammar] = ()
    sources: Sequence[Path] = ()


@dataclass
class SearchedFolder:
    """The names of the files in a folder and below it, shallowest first."""

    path: Path
    names: dict[Path, list[str]] = field(default_factory=dict)  # by folder
    is_cut_short: bool = False

    def with_suffix(self, *suffixes: str) -> list[Path]:
        return [home / name for home, names in self.names.items() for name in names if name.lower().endswith(suffixes)]

    def name_of(self, path: Path) -> str:
        return relative_name(path, self.path)

    def standing(self, path: Path) -> Standing:
        name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name_of(path)).lower()
        if _SCRATCH.search(name):
            return Standing.SCRATCH
        return Standing.SECONDARY if _SECONDARY.search(name) else Standing.ORDINARY


def search_folder(path: Path) -> SearchedFolder:
    """Leaves out hidden files, installed packages, links to folders, and links to files elsewhere."""
    found, real = SearchedFolder(path), Path(os.path.realpath(path))
    pending, count = deque([(path, 0)]), 0
    while pending and count < _MAX_ENTRIES and len(found.names) < _MAX_FOLDERS:
        home, depth = pending.popleft()
        entries = list(itertools.islice(_entries(home), _MAX_ENTRIES_IN_ONE))
        count += len(entries)
        folders = sorted(each.name for each in entries if each.is_dir(follow_symlinks=False))
        names = sorted(each.name for each in entries if _is_own_file(each, real))
        if depth and "pyvenv.cfg" in names:
            continue
        found.names[home] = names
        found.is_cut_short |= len(entries) == _MAX_ENTRIES_IN_ONE or bool(folders and depth == _MAX_DEPTH)
        pending += ((home / name, depth + 1) for name in folders if depth < _MAX_DEPTH)
    found.is_cut_short |= bool(pending)
    return found


def _entries(folder: Path) -> Iterator[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            yield from (each for each in entries if not each.name.startswith(".") and each.name not in _FOREIGN_FOLDERS)
    except OSError:
        return


def _is_own_file(entry: os.DirEntry[str], folder: Path) -> bool:
    if not entry.is_symlink():
        return entry.is_file()
    real = Path(os.path.realpath(entry))
    return real.is_relative_to(folder) and os.path.isfile(real)  # noqa: PTH113  (this one never raises)


def nearness(one: Path, other: Path) -> tuple[int, bool]:
    """How many folders two files' paths share, and whether they are in the same one."""
    pairs = zip(one.parts[:-1], other.parts[:-1], strict=False)
    shared = sum(1 for _ in itertools.takewhile(lambda pair: pair[0] == pair[1], pairs))
    return shared, shared + 1 == len(one.parts) == len(other.parts)


def all_best(items: Iterable[T], key: Callable[[T], Any]) -> list[T]:
    """The items with the highest key, in their order."""
    keyed = [(key(item), item) for item in items]
    best = max((value for value, _ in keyed), default=None)
    return [item for value, item in keyed if value == best]


def read_start(path: Path, size: int = _MAX_BYTES) -> str:
    """Reads the start of a file and ignores errors, which compiling will report."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            data = file.read(size)
    except (OSError, ValueError):
        return ""
    encoding, mark = encoding_and_mark(data, None)
    return normalize_line_ends(data[len(mark) :].decode(encoding, "replace"))


def cached_by_file(function: Callable[[Path], T]) -> Callable[[Path], T]:
    """Keeps a function's result until the file changes, since the window searches again after every edit."""

    @functools.lru_cache(maxsize=4096)
    def cached(path: Path, _version: object) -> T:
        return function(path)

    def current(path: Path) -> T:
        try:
            status = path.stat()
        except (OSError, ValueError):
            return function(path)
        return cached(path, (status.st_mtime_ns, status.st_size, status.st_ino))

    return current


def direction_targets(
    name: str,
    lexicon: StageTable,
    has_marks: bool,
    before: list[StageTable],
    after: list[StageTable],
    spellrelax: list[StageTable],
) -> dict[str, list[StageTable]]:
    """The analyser differs from the generator if the lexicon has Apertium's marks, or if spelling is relaxed."""
    if not has_marks and not spellrelax:
        return {name: [*before, lexicon, *after]}
    home, _, last = name.rpartition("/")
    apertium = _APERTIUM_NAME.fullmatch(last)
    stem = f"{home}/".lstrip("/") + (apertium[1] if apertium else last.rpartition(".")[0] or last)
    analyser, generator = ("automorf", "autogen") if apertium else ("analyser", "generator")
    analysed, generated = (lexicon | {"drop": [mark]} if has_marks else lexicon for mark in ("Dir/RL", "Dir/LR"))
    return {
        f"{stem}.{analyser}": [*before, analysed, *after, *spellrelax],
        f"{stem}.{generator}": [*before, generated, *after],
    }
