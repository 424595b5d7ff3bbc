"""The `FrontEnd` contract: everything that a family of file formats offers to the rest of Lexide.

Every command imports every front end, so this module and each format's `front_end` import almost nothing
at the top. A method imports what it returns. docs/development/adding-a-format.md walks through an example.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence

    from lexide.engine.base.diagnostics import Span
    from lexide.engine.frontend.build_files import BuildTool
    from lexide.engine.frontend.case_format import CaseFormat
    from lexide.engine.frontend.compilation import CompileContext, Compiler
    from lexide.engine.frontend.conflict_search import ConflictSearch
    from lexide.engine.frontend.console import Console
    from lexide.engine.frontend.editing.declaration_editor import DeclarationEditor
    from lexide.engine.frontend.editing.entry_writer import EntryWriter
    from lexide.engine.frontend.editing.names import NameProvider
    from lexide.engine.frontend.editing.state_table_editor import StateTableEditor
    from lexide.engine.frontend.editing.sublexicon_writer import SublexiconWriter
    from lexide.engine.frontend.editing.word_template import TemplateEditor
    from lexide.engine.frontend.folder_search import FoundInFolder, SearchedFolder
    from lexide.engine.frontend.language import Language
    from lexide.engine.model.cases import Mode
    from lexide.engine.model.lexicon import Lexicon
    from lexide.engine.model.stages import Stage


class StageKey(NamedTuple):
    """A key of a `[[stage]]` table."""

    name: str
    type: type
    required: bool = False
    choices: tuple[str, ...] = ()
    is_file: bool = False  # the value names one file
    is_patterns: bool = False  # the value lists files that may be missing; the stage is given their paths
    default: bool = False  # of a yes-or-no key
    purpose: str = ""  # of a yes-or-no key, in a few words for its check box


FILES = StageKey("files", list, required=True)
DIRECTION = "direction"


class Tool(NamedTuple):
    """A value of a stage's `tool` key, with the other keys that such a stage can have."""

    name: str
    title: str
    keys: tuple[StageKey, ...]
    is_auxiliary: bool = False  # the stage is no part of the grammar, which runs in spite of its errors
    directions: tuple[str, ...] = ()
    """If entries can be one-way, the values of the stage's `direction` key for an analyser and for a generator."""


class ClassicCommand(NamedTuple):
    """A subcommand of `lexide` that works on a format's own files and needs no project."""

    name: str
    purpose: str = ""  # for `lexide --help`, which lists the commands without one by name alone
    has_launcher: bool = True  # `lexide launchers` writes it under its bare name


class LexiconWriters(NamedTuple):
    """The classes that write one lexicon's entries and sublexicons in its own syntax."""

    entries: type[EntryWriter]
    sublexicons: type[SublexiconWriter]


class FrontEnd:
    """A format subclasses this once. It must have tools and compile them; the rest is optional."""

    title: ClassVar[str]
    precedence: ClassVar[int]
    """Where two front ends claim a folder or a file extension, the one with the lower number gets it."""
    tools: ClassVar[tuple[Tool, ...]]
    commands: ClassVar[tuple[ClassicCommand, ...]] = ()
    templates: ClassVar[tuple[Path, ...]] = ()
    """The folders that New Project can copy. Each has a lexide.toml with a name and a description."""
    warning_codes: ClassVar[frozenset[str]] = frozenset()
    """The codes of this format's warnings, which a project can switch off."""
    lexicon_compilers: ClassVar[tuple[str, ...]] = ()
    """The programs that can compile a lexicon. A Makefile that names one is taken to be a grammar's build."""

    def compiler(self, tool: str) -> Compiler:
        """The compiler for one of `tools`."""
        raise NotImplementedError

    def run_command(self, name: str, arguments: list[str]) -> int:
        """Runs one of `commands`, and returns its exit status."""
        raise NotImplementedError

    def build_tool(self, program: str) -> BuildTool | None:
        """What stands in for a program that a build file names, if it is one of this format's."""
        return None

    def union(self) -> Callable[[Sequence[Sequence[Stage]], Span, CompileContext], Sequence[Stage]] | None:
        """A function that unites chains of stages of any format, for a stage with `unite = true`."""
        return None

    def propose(self, target: Path) -> dict[str, Any] | None:
        """The contents of a project file for one source file, or for the files in one folder.

        The result has at least `stage`. A file in it is a `Path`, or a name relative to that folder or to the file's.
        """
        return None

    def find_grammars(self, folder: SearchedFolder) -> FoundInFolder:
        """The grammars in a folder that has no project file, or below it. By default, the one from `propose`."""
        from lexide.engine.frontend.folder_search import FoundGrammar, FoundInFolder

        if not (table := self.propose(folder.path)):
            return FoundInFolder()
        main = folder.path / folder.path.name
        return FoundInFolder([FoundGrammar(main, {main.name: table["stage"]}, frozenset([main]))])

    def languages(self) -> Sequence[Language]:
        """The kinds of file, for colours and outlines. The window calls this, so it must not load pynini."""
        return ()

    def case_formats(self) -> Sequence[CaseFormat]:
        """The kinds of test file."""
        return ()

    def list_modes(self) -> Mapping[str, Mode]:
        """The direction of lookup for each extension of a file that lists inputs."""
        return {}

    def list_reader(self) -> Callable[[Mode, str, str], Sequence[str]] | None:
        """A function from a direction, a list file's text and the comment character to the file's inputs.

        Without one, each line is an input.
        """
        return None

    def name_providers(self) -> Mapping[str, type[NameProvider]]:
        """Definitions, usages, renaming and completion, by `Language.kind`."""
        return {}

    def declaration_editors(self) -> Mapping[str, type[DeclarationEditor]]:
        """The editors of letters, classes, tags and spelling rules, by `Language.kind`."""
        return {}

    def template_editors(self) -> Mapping[str, type[TemplateEditor]]:
        """The editors of word templates, by `Language.kind`. The window calls this, so it must not load pynini."""
        return {}

    def state_table_editor(self) -> type[StateTableEditor] | None:
        """The editor for the language that `has_state_tables`."""
        return None

    def lexicon_writers(self, lexicon: Lexicon) -> LexiconWriters | None:
        """The writers for a lexicon, if its `notation` is one of this format's."""
        return None

    def conflict_search(self) -> ConflictSearch | None:
        """The special check that tries the compiler's warnings of rule conflicts on the lexicon."""
        return None

    def console(self, context: CompileContext) -> Console | None:
        """A new prompt for the Console panel."""
        return None
