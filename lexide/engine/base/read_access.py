"""Which files a project may read, and the user's consent to others. docs/your-files.md states the rule."""

import json
import os
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from lexide.engine.base.atomic_write import write_atomically
from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.disk_probes import lies_below
from lexide.engine.base.user_folders import user_folder

SOURCE_EXTENSIONS = frozenset({
    ".lexc", ".twolc", ".twol", ".twoc", ".xfst", ".foma", ".xfscript", ".script", ".regex", ".spellrelax",
    ".lexd", ".dix", ".acx", ".metadix", ".rul", ".lex", ".sfm", ".grm", ".tak", ".kgen", ".pai", ".gen", ".rec",
    ".syn", ".fg", ".fr", ".sym", ".lab", ".scl", ".arc", ".pdm", ".rep", ".cur", ".cmp", ".rules", ".extract",
})  # fmt: skip
"""The extensions that belong to grammars. Those that other programs use for settings, such as .yaml, are left out."""

_NETWORK_EXTENSIONS = frozenset({".att", ".hfst", ".hfstol", ".fst", ".fsm", ".fomabin"})
_SIBLING_BUILD_EXTENSIONS = (".am", ".mk")


def real_path(path: Path | str) -> Path:
    """The path with its links resolved. Unlike `Path.resolve`, it never raises."""
    return Path(_real_name(path))


def _real_name(path: Path | str) -> str:
    return str(path) if "\0" in str(path) else os.path.realpath(path)


@lru_cache(maxsize=1 << 12)
def _extension(name: str) -> str:
    """A `Path` is slow to make, and a build asks about the same few hundred files after every edit."""
    return Path(Path(name).name.lower().removesuffix(".gz")).suffix


def is_inside(path: Path, folder: Path) -> bool:
    """Whether a path is the folder or lies in it, once links are resolved."""
    return real_path(path).is_relative_to(real_path(folder))


@dataclass
class ReadAccess:
    """What the project in `folder` may read. With no folder, the user is naming the files, and any may be read."""

    folder: Path | None = None
    named: tuple[Path, ...] = ()  # files and folders that the user has opened by hand
    siblings: tuple[Path, ...] = ()  # the GiellaLT repositories whose build files the project includes
    typed_in: Path | None = None  # the path in the spans of a console, where it is the user who names a file
    _real_places: dict[Path, str] = field(default_factory=dict, init=False, repr=False, compare=False)

    def covers(self, path: Path) -> bool:
        """Whether the path lies where every file may be read."""
        return self._covers(_real_name(path))

    def is_in_sibling(self, path: Path) -> bool:
        return self._lies_in(_real_name(path), self.siblings)

    def may_read(self, path: Path) -> bool:
        real = _real_name(path)
        extension = _extension(real)
        if extension in SOURCE_EXTENSIONS or extension in _NETWORK_EXTENSIONS:
            return True
        return (extension in _SIBLING_BUILD_EXTENSIONS and self._lies_in(real, self.siblings)) or self._covers(real)

    def _covers(self, real: str) -> bool:
        if self.folder is None or self._lies_in(real, (self.folder, *self.named)):
            return True
        return any(map(Path(real).is_relative_to, allowed_paths(self.folder)))

    def _lies_in(self, real: str, places: Iterable[Path]) -> bool:
        for place in places:
            if place not in self._real_places:
                self._real_places[place] = _real_name(place)
            if lies_below(real, self._real_places[place]):
                return True
        return False

    def check(self, path: Path, asked_at: Span | None) -> None:
        """Raises `GrammarError` if the file may not be read."""
        is_typed = asked_at and asked_at.path == self.typed_in and not os.path.lexists(asked_at.path)
        if self.folder is None or is_typed or self.may_read(path):
            return
        real = real_path(path)
        subject = f"{path.name}, a link to {real}" if os.path.islink(path) else str(real)  # noqa: PTH114
        message = (
            f"The project asks for {subject}, which lies outside its folder and is no grammar file. It is not read. "
            f"To allow it, run: {shlex.join(['lexide', 'allow', str(self.folder), str(real)])}"
        )
        span = asked_at if asked_at and asked_at.path != path else Span(self.folder)
        raise GrammarError(replace(error("outside-project", span, message), refused_file=real))


def consent_file() -> Path:
    return user_folder("config") / "allowed-files-1.json"


def allowed_paths(folder: Path) -> tuple[Path, ...]:
    """The files and folders that the user lets this project read, with their links resolved."""
    return tuple(map(Path, _consents().get(str(real_path(folder)), ())))


def allow_paths(folder: Path, paths: Iterable[Path]) -> None:
    """The consent is to what a link leads to now, so it does not follow a link that is changed. Raises `OSError`."""
    _store(folder, {*allowed_paths(folder), *map(real_path, paths)})


def revoke_paths(folder: Path, paths: Iterable[Path]) -> None:
    """Takes back the consent to these paths, and to any inside them. Raises `OSError`."""
    spellings = [spelling for path in paths for spelling in (path, real_path(path))]
    _store(folder, {each for each in allowed_paths(folder) if not any(map(each.is_relative_to, spellings))})


def _consents() -> dict[str, list[str]]:
    """The allowed paths by project folder. A file that is damaged allows nothing."""
    try:
        table = json.loads(consent_file().read_bytes())
        return {folder: [*map(os.fspath, names)] for folder, names in table.items() if isinstance(names, list)}
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return {}


def _store(folder: Path, paths: set[Path]) -> None:
    table = _consents() | {str(real_path(folder)): sorted(map(str, paths))}
    consent_file().parent.mkdir(parents=True, exist_ok=True)
    write_atomically(consent_file(), json.dumps({key: table[key] for key in table if table[key]}, indent=1).encode())
