"""The front end for lttoolbox's monolingual dictionaries."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.frontend.front_end import DIRECTION, FILES, FrontEnd, LexiconWriters, StageKey, Tool

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from lexide.engine.frontend.build_files import BuildTool
    from lexide.engine.frontend.compilation import Compiler
    from lexide.engine.frontend.editing.names import NameProvider
    from lexide.engine.frontend.folder_search import FoundInFolder, SearchedFolder
    from lexide.engine.frontend.language import Language
    from lexide.engine.model.lexicon import Lexicon

DIRECTIONS = ("lr", "rl")
_KEYS = (
    FILES,
    StageKey(DIRECTION, str, choices=DIRECTIONS),
    StageKey("acx", str, is_file=True),
    StageKey("variant", str),
    StageKey("alternative", str),
    StageKey("keep_boundaries", bool, purpose="keep morpheme boundaries for later rules"),
)


class DixFrontEnd(FrontEnd):
    title = "lttoolbox"
    precedence = 40
    tools = (Tool("dix", "lttoolbox dictionary", _KEYS, directions=DIRECTIONS),)
    warning_codes = frozenset({"defined-twice", "stray-character", "unusable-entry", "unused-paradigm"})
    lexicon_compilers = ("lt-comp",)

    def compiler(self, tool: str) -> Compiler:
        from lexide.engine.formats.dix.compiler import compile_stage

        return compile_stage

    def build_tool(self, program: str) -> BuildTool | None:
        from lexide.engine.formats.dix.build_tools import BUILD_TOOLS

        return BUILD_TOOLS.get(program)

    def propose(self, target: Path) -> dict[str, Any] | None:
        if target.suffix.lower() != ".dix" or target.is_dir():
            return None
        from lexide.engine.formats.dix.detection import stage_for

        return {"stage": [stage_for(target)]}

    def find_grammars(self, folder: SearchedFolder) -> FoundInFolder:
        from lexide.engine.formats.dix.detection import find_grammars

        return find_grammars(folder)

    def languages(self) -> Sequence[Language]:
        from lexide.engine.formats.dix.syntax import ACX, DIX

        return DIX, ACX

    def name_providers(self) -> Mapping[str, type[NameProvider]]:
        from lexide.engine.formats.dix.names import DixNames

        return {"dix": DixNames}

    def lexicon_writers(self, lexicon: Lexicon) -> LexiconWriters | None:
        if lexicon.notation != "dix" or lexicon.inverted:
            return None
        from lexide.engine.formats.dix.writers import DixEntryWriter, DixParadigmWriter

        return LexiconWriters(DixEntryWriter, DixParadigmWriter)
