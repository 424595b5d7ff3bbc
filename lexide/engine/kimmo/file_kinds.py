"""The kinds of PC-KIMMO file, with the names and extensions that the original assumes."""

from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from lexide.engine.base.sources import Sources


class FileKind(NamedTuple):
    kind: str  # of its `Language`
    extension: str
    default_stem: str

    @property
    def default_name(self) -> str:
        return self.default_stem + self.extension

    def complete(self, name: str) -> str:
        """The default name in place of an empty one, and the extension on a name that has none."""
        if not name:
            return self.default_name
        return name if PureWindowsPath(name).suffix else name + self.extension

    def find(self, name: str, sources: Sources, *folders: Path) -> Path | None:
        """The file meant by a name that may lack its extension, in any letter case."""
        return sources.find(self.complete(name), *folders) or (sources.find(name, *folders) if name else None)


RULES = FileKind("kimmo-rules", ".rul", "rules")
LEXICON = FileKind("kimmo-lexicon", ".lex", "lexicon")
ENTRIES = FileKind("kimmo-entries", ".lex", "lexicon")
GRAMMAR = FileKind("kimmo-grammar", ".grm", "grammar")
GENERATION = FileKind("kimmo-generation", ".gen", "data")
RECOGNITION = FileKind("kimmo-recognition", ".rec", "data")
PAIRS = FileKind("kimmo-pairs", ".pai", "data")
SYNTHESIS = FileKind("kimmo-synthesis", ".syn", "data")
TAKE = FileKind("kimmo-take", ".tak", "pckimmo")
LOG = FileKind("kimmo-log", ".log", "pckimmo")
