"""Declares the `lexd` stage."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.frontend.front_end import FILES, FrontEnd, LexiconWriters, StageKey, Tool

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from lexide.engine.frontend.build_files import BuildTool
    from lexide.engine.frontend.case_format import CaseFormat
    from lexide.engine.frontend.compilation import Compiler
    from lexide.engine.frontend.editing.names import NameProvider
    from lexide.engine.frontend.editing.word_template import TemplateEditor
    from lexide.engine.frontend.folder_search import FoundInFolder, SearchedFolder
    from lexide.engine.frontend.language import Language
    from lexide.engine.model.lexicon import Lexicon


class LexdFrontEnd(FrontEnd):
    title = "lexd"
    precedence = 25
    tools = (
        Tool(
            "lexd",
            "lexd lexicon",
            (
                FILES,
                StageKey("combine_marks", bool, default=True, purpose="a letter and its accents are one symbol"),
                StageKey("plus_tags", bool, purpose="a tag such as +Pl is one symbol"),
            ),
        ),
    )
    warning_codes = frozenset(
        {
            "fault-in-unused-pattern",
            "no-patterns",
            "repeated-definition",
            "empty-sublexicon",
            "unknown-tag",
            "empty-filter",
            "void-filter",
            "halves-apart",
        }
    )
    templates = (Path(__file__).parent / "templates" / "lexd",)
    lexicon_compilers = ("lexd",)

    def compiler(self, tool: str) -> Compiler:
        from lexide.engine.formats.lexd.compiler import compile_stage

        return compile_stage

    def build_tool(self, program: str) -> BuildTool | None:
        if program != "lexd":
            return None
        from lexide.engine.formats.lexd.build_tool import lexd

        return lexd

    def languages(self) -> Sequence[Language]:
        from lexide.engine.formats.lexd.syntax import LEXD

        return (LEXD,)

    def case_formats(self) -> Sequence[CaseFormat]:
        from lexide.engine.frontend.yaml_tests.case_format import YAML_TESTS

        return (YAML_TESTS,)

    def name_providers(self) -> Mapping[str, type[NameProvider]]:
        from lexide.engine.formats.lexd.names import LexdNames

        return {"lexd": LexdNames}

    def lexicon_writers(self, lexicon: Lexicon) -> LexiconWriters | None:
        if not lexicon.notation.startswith("lexd") or lexicon.inverted:
            return None
        from lexide.engine.formats.lexd.entry_writer import LexdEntryWriter, LexdSlotWriter
        from lexide.engine.formats.lexd.source import WRITTEN_NOTATION
        from lexide.engine.formats.lexd.sublexicon_writer import LexdSublexiconWriter

        entries = LexdEntryWriter if lexicon.notation == WRITTEN_NOTATION else LexdSlotWriter
        return LexiconWriters(entries, LexdSublexiconWriter)

    def template_editors(self) -> Mapping[str, type[TemplateEditor]]:
        from lexide.engine.formats.lexd.word_templates.editor import LexdTemplateEditor

        return {"lexd": LexdTemplateEditor}

    def propose(self, target: Path) -> dict[str, Any] | None:
        is_lexd = target.suffix.lower() == ".lexd" and not target.is_dir()
        return {"stage": [{"tool": "lexd", "files": [target.name]}]} if is_lexd else None

    def find_grammars(self, folder: SearchedFolder) -> FoundInFolder:
        from lexide.engine.formats.lexd.detection import find_grammars

        return find_grammars(folder)
