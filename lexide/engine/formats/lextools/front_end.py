"""The AT&T Lextools front end: its compilers as stages, and its commands with those of the fsm library."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.frontend.front_end import FILES, ClassicCommand, FrontEnd, LexiconWriters, StageKey, Tool

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from lexide.engine.frontend.case_format import CaseFormat
    from lexide.engine.frontend.compilation import Compiler
    from lexide.engine.frontend.editing.declaration_editor import DeclarationEditor
    from lexide.engine.frontend.editing.names import NameProvider
    from lexide.engine.frontend.folder_search import FoundInFolder, SearchedFolder
    from lexide.engine.frontend.language import Language
    from lexide.engine.model.lexicon import Lexicon

_WARNING_CODES = """
bad-feature bad-feature-value class-or-letter comment-in-symbols empty-class matched-order no-paradigm
odd-space partial-override several-paradigms special-label unequal-classes unknown-category unknown-feature
unreachable-state
"""
_COMMANDS = """
lexarclist lexcfcompile lexcomplex lexcompre lexcurrency lexdownsize lexfsmstrings lexmakelab lexnumbuilder
lexparadigm lexreplace lexrulecomp fsmarcsort fsmbestpath fsmclosure fsmcompile fsmcompose fsmconcat
fsmconnect fsmdeterminize fsmdifference fsminfo fsmintersect fsminvert fsmminimize fsmprint fsmproject
fsmreverse fsmrmepsilon fsmunion
"""
_INVERT, _GERMANIC = (
    StageKey("invert", bool, purpose="exchange input and output"),
    StageKey("germanic", bool, purpose="units come before tens"),
)
_PARADIGMS = StageKey("paradigms", str, required=True, is_file=True)
_EXPRESSION = StageKey("expression", str, required=True)
_MAP = StageKey("map", str, choices=("symbols", "rule"))


def _tool(name: str, title: str, *keys: StageKey) -> Tool:
    labels = (
        StageKey("symbols", str, is_file=True),
        StageKey("special_labels", bool, purpose="add [++] and the other special labels"),
    )
    return Tool(name, f"Lextools {title}", (*keys, *labels))


def _network_keys(required_name: str, *others: str) -> list[StageKey]:
    """Keys that name an earlier stage by its `save`, or else a compiled file."""
    return [StageKey(name, str, required=name == required_name) for name in (required_name, *others)]


class LextoolsFrontEnd(FrontEnd):
    title = "Lextools"
    precedence = 40
    tools = (
        _tool("lexcomplex", "lexicon", FILES, _MAP, _INVERT),
        _tool("lexarclist", "arclist", FILES, _INVERT),
        _tool(
            "lexparadigm",
            "paradigms",
            FILES,
            _PARADIGMS,
            StageKey("keep_labels", bool, purpose="the rules see the features too"),
        ),
        _tool("lexrulecomp", "rules", FILES),
        _tool("lexcfcompile", "context-free grammar", FILES, StageKey("start", str)),
        _tool(
            "lexcompre",
            "expression",
            _EXPRESSION,
            StageKey("literal", bool, purpose="no character is an operator"),
            _MAP,
            _INVERT,
        ),
        _tool("lexreplace", "replacements", FILES, *_network_keys("topology")),
        _tool("lexnumbuilder", "numbers", *_network_keys("grammar", "commas", "decimals", "filter"), _GERMANIC),
        _tool(
            "lexcurrency", "currency", FILES, *_network_keys("numbers", "major_filter", "minor_filter", "large_filter")
        ),
    )
    commands = tuple(map(ClassicCommand, _COMMANDS.split()))
    templates = (Path(__file__).parent / "templates" / "lextools",)
    warning_codes = frozenset(_WARNING_CODES.split())

    def compiler(self, tool: str) -> Compiler:
        from lexide.engine.formats.lextools.stages.compilers import COMPILERS

        return COMPILERS[tool]

    def run_command(self, name: str, arguments: list[str]) -> int:
        from lexide.engine.formats.lextools.commands.command_line import run

        if name in ("lexdownsize", "lexmakelab"):
            from lexide.engine.formats.lextools.commands.label_tools import COMMANDS
        elif name.startswith(("fsm", "lexfsm")):
            from lexide.engine.formats.lextools.commands.fsm_tools import COMMANDS
        else:
            from lexide.engine.formats.lextools.commands.compilers import COMMANDS
        return run(name, COMMANDS[name], arguments)

    def propose(self, target: Path) -> dict[str, Any] | None:
        from lexide.engine.formats.lextools.project_detection import propose

        return propose(target)

    def find_grammars(self, folder: SearchedFolder) -> FoundInFolder:
        from lexide.engine.formats.lextools.project_detection import find_grammars

        return find_grammars(folder)

    def languages(self) -> Sequence[Language]:
        from lexide.engine.formats.lextools import comparison_files, languages

        return *languages.ALL_LANGUAGES, comparison_files.LANGUAGE

    def case_formats(self) -> Sequence[CaseFormat]:
        from lexide.engine.formats.lextools.comparison_files import FORMAT

        return (FORMAT,)

    def name_providers(self) -> Mapping[str, type[NameProvider]]:
        from lexide.engine.formats.lextools import comparison_files, languages, names

        return {
            languages.SYMBOLS.kind: names.LextoolsSymbolNames,
            languages.LEXICON.kind: names.LextoolsLexiconNames,
            languages.ARCLIST.kind: names.LextoolsArclistNames,
            languages.PARADIGMS.kind: names.LextoolsParadigmsNames,
            languages.GRAMMAR.kind: names.LextoolsGrammarNames,
            languages.RULES.kind: names.LextoolsRulesNames,
            languages.REPLACEMENTS.kind: names.LextoolsReplacementsNames,
            languages.CURRENCY.kind: names.LextoolsLexiconNames,
            comparison_files.LANGUAGE.kind: names.LextoolsComparisonNames,
        }

    def declaration_editors(self) -> Mapping[str, type[DeclarationEditor]]:
        from lexide.engine.formats.lextools import languages
        from lexide.engine.formats.lextools.rule_editor import RewriteRuleEditor
        from lexide.engine.formats.lextools.symbol_file_editor import SymbolFileEditor

        return {languages.SYMBOLS.kind: SymbolFileEditor, languages.RULES.kind: RewriteRuleEditor}

    def lexicon_writers(self, lexicon: Lexicon) -> LexiconWriters | None:
        if lexicon.notation not in ("lextools", "lextools-inverted") or lexicon.inverted:
            return None
        from lexide.engine.formats.lextools.entry_writer import LextoolsEntryWriter
        from lexide.engine.formats.lextools.structure_writer import LextoolsStructureWriter

        return LexiconWriters(LextoolsEntryWriter, LextoolsStructureWriter)
