"""The Xerox front end: lexc, twolc, and the scripts of xfst and foma."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.frontend.front_end import FILES, ClassicCommand, FrontEnd, LexiconWriters, StageKey, Tool

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

    from lexide.engine.base.diagnostics import Span
    from lexide.engine.frontend.build_files import BuildTool
    from lexide.engine.frontend.case_format import CaseFormat
    from lexide.engine.frontend.compilation import CompileContext, Compiler
    from lexide.engine.frontend.conflict_search import ConflictSearch
    from lexide.engine.frontend.console import Console
    from lexide.engine.frontend.editing.declaration_editor import DeclarationEditor
    from lexide.engine.frontend.editing.names import NameProvider
    from lexide.engine.frontend.folder_search import FoundInFolder, SearchedFolder
    from lexide.engine.frontend.language import Language
    from lexide.engine.model.lexicon import Lexicon
    from lexide.engine.model.stages import Stage

_WARNING_CODES = """
bad-weight circular-definition dangling-escape defined-twice diacritic-pair digit-zero extra-colon
file-after-end file-not-written flag-in-context flag-in-rule flag-never-set free-choice insertion-from-zero
invisible-character left-arrow-conflict missing-semicolon never-applies no-default-pair no-root
omitted-continuation one-sided-flag operator-as-letter plain-hash repeated-lexicon right-arrow-conflict
shared-contexts shell-failed shell-skipped stray-character syntax undeclared-flag undeclared-name
undeclared-pair undefined-continuation unescaped-comment unescaped-space unsupported-variable weights-left-out
missing-operator unused-network
"""


class XeroxFrontEnd(FrontEnd):
    title = "Xerox"
    precedence = 30
    tools = (
        Tool("lexc", "lexc lexicon", (FILES,)),
        Tool(
            "twolc",
            "twolc rules",
            (FILES, StageKey("resolve_left_conflicts", bool, purpose="let the narrower of two <= rules win")),
        ),
        Tool("xfst", "xfst or foma script", (FILES,)),
        Tool("regex", "Regular expression", (FILES,)),
    )
    commands = (ClassicCommand("xfst", "run an xfst script or prompt"),)
    templates = tuple(Path(__file__).parent / "templates" / name for name in ("lexc-twolc", "lexc-xfst"))
    warning_codes = frozenset(_WARNING_CODES.split())
    lexicon_compilers = ("hfst-lexc", "hfst-xfst", "hfst-strings2fst", "hfst-txt2fst", "hfst-foma", "foma", "xfst")

    def compiler(self, tool: str) -> Compiler:
        if tool == "lexc":
            from lexide.engine.formats.xerox.lexc.compiler import compile_stage
        elif tool == "twolc":
            from lexide.engine.formats.xerox.twolc.compiler import compile_stage
        elif tool == "regex":
            from lexide.engine.formats.xerox.expression_stage import compile_stage
        else:
            from lexide.engine.formats.xerox.xfst.compiler import compile_stage
        return compile_stage

    def run_command(self, name: str, arguments: list[str]) -> int:
        from lexide.engine.formats.xerox.xfst.command_line import main

        return main(arguments)

    def build_tool(self, program: str) -> BuildTool | None:
        if not program.startswith(("hfst-", "foma", "xfst")):  # the tools load pynini and numpy, which is slow
            return None
        from lexide.engine.formats.xerox.build_tools.catalog import BUILD_TOOLS

        return BUILD_TOOLS.get(program)

    def union(self) -> Callable[[Sequence[Sequence[Stage]], Span, CompileContext], Sequence[Stage]]:
        from lexide.engine.formats.xerox.expression_stage import unite_chains

        return unite_chains

    def propose(self, target: Path) -> dict[str, Any] | None:
        from lexide.engine.formats.xerox.project_detection import propose

        return propose(target)

    def find_grammars(self, folder: SearchedFolder) -> FoundInFolder:
        from lexide.engine.formats.xerox.project_detection import find_grammars

        return find_grammars(folder)

    def languages(self) -> Sequence[Language]:
        from lexide.engine.formats.xerox.lexc.syntax import LANGUAGE as LEXC
        from lexide.engine.formats.xerox.twolc.syntax import LANGUAGE as TWOLC
        from lexide.engine.formats.xerox.xfst.syntax import EXPRESSION_LANGUAGE
        from lexide.engine.formats.xerox.xfst.syntax import LANGUAGE as XFST
        from lexide.engine.frontend.yaml_tests.syntax import LANGUAGE as YAML

        return LEXC, TWOLC, XFST, EXPRESSION_LANGUAGE, YAML

    def case_formats(self) -> Sequence[CaseFormat]:
        from lexide.engine.formats.xerox.comment_tests import LEXC_TESTS, TWOLC_TESTS
        from lexide.engine.frontend.yaml_tests.case_format import YAML_TESTS

        return YAML_TESTS, LEXC_TESTS, TWOLC_TESTS

    def name_providers(self) -> Mapping[str, type[NameProvider]]:
        from lexide.engine.formats.xerox.lexc.names import LexcNames
        from lexide.engine.formats.xerox.twolc.names import TwolcNames
        from lexide.engine.formats.xerox.xfst.names import ExpressionFileNames, XfstNames
        from lexide.engine.frontend.yaml_tests.names import YamlNames

        return {
            "lexc": LexcNames,
            "twolc": TwolcNames,
            "xfst": XfstNames,
            "regex": ExpressionFileNames,
            "yaml": YamlNames,
        }

    def declaration_editors(self) -> Mapping[str, type[DeclarationEditor]]:
        from lexide.engine.formats.xerox.lexc.declaration_editor import LexcDeclarationEditor
        from lexide.engine.formats.xerox.twolc.rule_editor import TwolcRuleEditor
        from lexide.engine.formats.xerox.xfst.rule_editor import XfstRuleEditor

        return {"lexc": LexcDeclarationEditor, "twolc": TwolcRuleEditor, "xfst": XfstRuleEditor}

    def lexicon_writers(self, lexicon: Lexicon) -> LexiconWriters | None:
        if lexicon.notation != "lexc":
            return None
        from lexide.engine.formats.xerox.lexc import entry_writer, sublexicon_writer

        if lexicon.inverted:
            return LexiconWriters(entry_writer.InvertedLexcEntryWriter, sublexicon_writer.InvertedLexcSublexiconWriter)
        return LexiconWriters(entry_writer.LexcEntryWriter, sublexicon_writer.LexcSublexiconWriter)

    def conflict_search(self) -> ConflictSearch:
        from lexide.engine.formats.xerox.twolc.conflict_search.report import CONFLICT_SEARCH

        return CONFLICT_SEARCH

    def console(self, context: CompileContext) -> Console:
        from lexide.engine.formats.xerox.xfst.console import XfstConsole

        return XfstConsole(context)
