"""A project's build in memory. A file is made when it is first asked for, by the rule that make would choose."""

from __future__ import annotations

import contextlib
import glob
import os
import re
import shlex
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import cast

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Severity, Span, error, quote
from lexide.engine.base.sources import absolute, relative_name
from lexide.engine.frontend.build_files import BuildFile, BuildNetwork, BuildTool, unread_step
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.project import front_ends
from lexide.engine.project.build_reader.budget import Budget
from lexide.engine.project.build_reader.configure import read_configuration
from lexide.engine.project.build_reader.detection import MAKEFILE_NAMES, UNSUPPORTED_COMPILERS, unsupported_format
from lexide.engine.project.build_reader.file_commands import FILE_COMMANDS
from lexide.engine.project.build_reader.folder_files import FolderFiles
from lexide.engine.project.build_reader.giellalt import GiellaProject, giella_project
from lexide.engine.project.build_reader.giellalt_filters import GIELLA_SCRIPTS
from lexide.engine.project.build_reader.invocation import Content
from lexide.engine.project.build_reader.make_variables import Expander, Variable, makefile_error
from lexide.engine.project.build_reader.makefile import Configuration, Line, Makefile, MakeRule
from lexide.engine.project.build_reader.makefile_memo import read_makefile
from lexide.engine.project.build_reader.rule_search import RuleSearch
from lexide.engine.project.build_reader.shell import Shell
from lexide.engine.project.build_reader.text_commands import TEXT_COMMANDS
from lexide.engine.project.build_reader.wildcards import names_on_disk
from lexide.engine.project.stage_compiler import StageCompiler
from lexide.engine.project.target_source import ABOUT_THE_BUILD

_MOST_DEPTH = 60  # files that each wait for the next; GiellaLT's longest such chain has about 25
_OUTPUT = re.compile(r"""(?:\s-o|>|save stack)\s*([^\s;|&'"]+)""")
_LONGEST_BUILD_FILE = 1 << 20  # characters


class BuildReader:
    """`notices` gathers the warnings that say where the answers may differ from those of the real build."""

    def __init__(self, context: CompileContext, compiler: StageCompiler) -> None:
        self.root = context.folder
        self.notices: list[Diagnostic] = []
        self.build_files: dict[Path, None] = {}
        """The Makefiles, scripts and configuration that have been read."""
        self.written: dict[Path, Content] = {}
        self.removed: set[Path] = set()
        self.made_from: dict[Path, frozenset[Path]] = {}
        """For each written file, those that it is made from at any remove."""
        self.reads: list[Path] = []
        self.doubts: list[Diagnostic] = []
        self.budget = Budget(Span(self.root))
        self.context, self.compiler = context, compiler
        self._writes: list[set[Path]] = []  # of each pipeline that is being followed
        self._makefiles: dict[Path, Makefile | GrammarError | None] = {}
        self._searches: dict[Makefile, RuleSearch] = {}
        self._written_in_passing: dict[Makefile, dict[Path, str]] = {}  # each file, and the target of its rule
        self._doubts_of: dict[Makefile, list[Diagnostic]] = {}  # those that bear on all of its rules
        self._attempted: set[Path] = set()
        self._in_progress: list[Path] = []

    def make(self, path: Path, asked_at: Span, makefile: Makefile | None = None) -> BuildFile | None:
        """The file as the build would leave it. Raises `GrammarError` if it cannot be made."""
        self.doubts.clear()
        self.budget.renew()
        with self.budget.reporting():
            return FolderFiles(self, makefile).find(path, asked_at)

    def stored_network(self, path: Path, asked_at: Span) -> BuildNetwork | None:
        """A network file that is on the disk already, read as if a command had converted it."""
        self._shell(FolderFiles(self, None), path.parent, None).run(
            f"hfst-fst2fst {shlex.quote(str(path))} -o {shlex.quote(str(path))}", asked_at
        )
        file = self.make(path, asked_at)
        return file if isinstance(file, BuildNetwork) else None

    def run_script(self, path: Path) -> list[GrammarError]:
        """Follows a build script from its own folder, and returns the errors of its commands."""
        self._build_file_text(path, Span(path))
        shell = self._shell(FolderFiles(self, None), path.parent, None)
        shell.run(f"sh ./{shlex.quote(path.name)}", Span(path))
        return shell.failures

    # Makefiles.

    @cached_property
    def _configure_text(self) -> str:
        paths = [path for name in ("configure.ac", "configure.in") if self.is_on_disk(path := self.root / name)]
        return self._build_file_text(paths[0], Span(paths[0])) if paths else ""

    @cached_property
    def giella(self) -> GiellaProject | None:
        sources = self.context.sources
        if giella := giella_project(self.root, self._configure_text, sources):
            sources.access.siblings = tuple(giella.siblings.values())
        return giella

    @cached_property
    def _configuration(self) -> Configuration:
        paths = (self.root / name for name in self.wildcard("m4/*.m4", self.root))
        texts = (self._configure_text, *(self._build_file_text(path, Span(path)) for path in paths))
        own, whole = self.context.memo.get(
            ("configure", texts), lambda: (read_configuration(texts[:1]), read_configuration(texts))
        )
        return self.giella.configured(own, whole) if self.giella else whole

    def read_makefile(self, path: Path) -> Makefile:
        """Takes this file as its folder's Makefile, whatever it is called. Raises `GrammarError` if it is broken."""
        self._makefiles[path.parent] = None  # its `$(shell)` may ask for files while it is being read
        earlier = list(self.doubts)
        with self.budget.reporting():
            configuration = self._configuration if path.suffix == ".am" else None
            makefile = read_makefile(path, self.root, self, configuration, self.context.memo)
        self._doubts_of[makefile], self.doubts = [each for each in self.doubts if each not in earlier], earlier
        self._makefiles[path.parent] = makefile
        return makefile

    def makefile_in(self, folder: Path) -> Makefile | None:
        """Raises `GrammarError` if it is broken."""
        if folder not in self._makefiles:
            self._makefiles[folder] = None
            if path := next(filter(self.is_on_disk, (folder / name for name in MAKEFILE_NAMES)), None):
                try:
                    self.read_makefile(path)
                except GrammarError as fault:
                    self._makefiles[folder] = fault
        if isinstance(found := self._makefiles[folder], GrammarError):
            raise found
        return found

    def included_text(self, path: Path, asked_at: Span, *, is_optional: bool) -> str:
        if self.giella and (stand_in := self.giella.stand_in(path)):
            return stand_in.read_text(encoding="utf-8")
        return "" if is_optional and not self.is_on_disk(path) else self._build_file_text(path, asked_at)

    def _build_file_text(self, path: Path, asked_at: Span) -> str:
        self.context.sources.access.check(path, asked_at)
        self.build_files[path] = None
        if len(text := self.context.sources.read(path, asked_at)) > _LONGEST_BUILD_FILE:
            message = f"{path.name} is over a megabyte long, which is more than Lexide reads of a build file."
            raise GrammarError(error("limit", asked_at, message))
        return text

    def shell_output(self, command: str, folder: Path, span: Span) -> str:
        return self._shell(FolderFiles(self, None), folder, None).output_of(command, span)

    def rule_for(self, path: Path, asking: Makefile | None) -> tuple[Makefile, MakeRule] | None:
        """The nearest Makefile above the file goes first, as recursive make builds subfolders first."""
        for makefile in self._makefiles_for(path, asking):
            if makefile not in self._searches:
                self._searches[makefile] = RuleSearch(makefile, partial(self._is_there, makefile))
            rule = self._searches[makefile].rule_for(_name_in(makefile.folder, path))
            rule = rule or makefile.rules.get(str(path))
            if rule and not self._is_local_override(path, rule, makefile):
                return makefile, rule
        return None

    def _makefiles_for(self, path: Path, asking: Makefile | None) -> Iterator[Makefile]:
        nearest = self._nearest_makefile(path)
        if nearest and nearest is not asking:
            yield nearest
        if asking:
            yield asking

    def _nearest_makefile(self, path: Path) -> Makefile | None:
        for folder in _folders_up_to(self.root, path):
            try:
                if makefile := self.makefile_in(folder):
                    return makefile
            except GrammarError:
                if not self.is_on_disk(path):
                    raise
        return None

    def _is_there(self, makefile: Makefile, name: str) -> bool:
        """Whether a file is on the disk, or the Makefile of another folder would have made it already."""
        path = _path_in(makefile.folder, name)
        return self.is_on_disk(path) or (
            self._nearest_makefile(path) not in (None, makefile) and self.rule_for(path, None) is not None
        )

    def _is_local_override(self, path: Path, rule: MakeRule, makefile: Makefile) -> bool:
        """Whether the project has its own version of a file that a pattern rule would copy from a sibling."""
        if not rule.stem or not rule.prerequisites or not self.is_on_disk(path):
            return False
        return not absolute(makefile.folder / rule.prerequisites[0]).is_relative_to(self.root)

    # Making files.

    def bring_up_to_date(
        self, path: Path, asked_at: Span, asking: Makefile | None, inherited: Mapping[str, Variable]
    ) -> None:
        """Follows the file's rule, once. A failure is kept as the file's content."""
        if path in self._attempted or path in self.written:
            return
        self._attempted.add(path)
        try:
            if len(self._in_progress) > _MOST_DEPTH:
                raise makefile_error(asked_at, f"Over {_MOST_DEPTH} files of the build each wait for the next.")
            if found := self.rule_for(path, asking):
                self._in_progress.append(path)
                try:
                    self._follow(path, *found, inherited)
                finally:
                    self._in_progress.pop()
        except GrammarError as fault:
            self.written[path] = fault

    def make_in_passing(self, path: Path, asked_at: Span, makefile: Makefile) -> None:
        """For a file that has no rule, follows a rule that writes it on the way to its own target.

        Such a Makefile works only because make happens to come to that rule first.
        """
        if makefile not in self._written_in_passing:
            writers = self._written_in_passing[makefile] = {}
            for rule in makefile.rules.values():
                for line in rule.recipe:
                    for name in _OUTPUT.findall(line.text):
                        with contextlib.suppress(GrammarError):
                            name = Expander(makefile.variables, makefile, line.span).expand(name)
                            writers.setdefault(absolute(makefile.folder / name), rule.target)
        if target := self._written_in_passing[makefile].get(path):
            self.bring_up_to_date(absolute(makefile.folder / target), asked_at, makefile, {})

    def _follow(self, path: Path, makefile: Makefile, rule: MakeRule, inherited: Mapping[str, Variable]) -> None:
        own = makefile.variables_for(rule.target, inherited)
        needed = [absolute(makefile.folder / name) for name in (*rule.prerequisites, *rule.order_only)]
        for each in needed:
            if each in self._in_progress:
                circle = " needs ".join(
                    quote(one.name) for one in (*self._in_progress[self._in_progress.index(each) :], each)
                )
                raise makefile_error(rule.span, f"The rules go round in a circle: {circle}.")
            self.bring_up_to_date(each, rule.span, makefile, own)
        failures: list[GrammarError] = []
        self.doubts += self._doubts_of.pop(makefile, ())
        for line in self.commands_of(rule, makefile, own):
            shell = self._shell(FolderFiles(self, makefile), makefile.folder, path)
            shell.variables |= makefile.environment()
            shell.run(line.text, line.span)
            failures += shell.failures
        prerequisites = [self.written.get(each) for each in needed]
        result = self.written.get(path) or next(iter(failures), None)
        if isinstance(result, GrammarError):
            if result.diagnostics[0].code == "missing-file":  # it is likely to be the output of a command that failed
                result = next((fault for fault in failures if fault in prerequisites), result)
            self._record_failure(path, result, prerequisites)
            return
        for found in (found for each in prerequisites if isinstance(each, GrammarError) for found in each.diagnostics):
            if found.code == "build-syntax":  # as make does after a circle, the build has gone on without that file
                self.notices.append(replace(found, severity=Severity.WARNING))

    def commands_of(self, rule: MakeRule, makefile: Makefile, own: Mapping[str, Variable]) -> Iterator[Line]:
        """The recipe as the shell would be given it, a command at a time."""
        needed = " ".join(dict.fromkeys(rule.prerequisites))
        automatic = {"@": rule.target, "<": "".join(rule.prerequisites[:1]), "^": needed, "?": needed}
        automatic |= {"+": " ".join(rule.prerequisites), "|": " ".join(rule.order_only)}
        automatic["*"] = rule.stem or os.path.splitext(rule.target)[0]  # noqa: PTH122
        for name in "@<*":
            folder, _, automatic[f"{name}F"] = automatic[name].rpartition("/")
            automatic[f"{name}D"] = folder or "."
        variables = ChainMap(
            {name: Variable(value, False) for name, value in automatic.items()}, dict(own), makefile.variables
        )
        if self.giella and rule.target.endswith("-sigma.txt"):
            yield Line(rule.span, f"list-alphabet {automatic['<']} {rule.target}")
            return
        recipe = rule.recipe
        if recipe and ".ONESHELL" in makefile.rules:
            recipe = [recipe[0]._replace(text="\n".join(line.text for line in recipe))]
        for line in recipe:
            expanded = Expander(variables, makefile, line.span).expand(line.text)
            yield line._replace(text=re.sub(r"(?:^|(?<!\\)\n)[\s@+-]+", "\n", expanded).removeprefix("\n"))

    def _record_failure(self, path: Path, fault: GrammarError, prerequisites: Sequence[Content | None]) -> None:
        """Keeps the errors in the prerequisites' sources too, so that one compilation reports them all."""
        others = (each for each in prerequisites if isinstance(each, GrammarError))
        more = [found for each in others for found in each.diagnostics if found.code not in ABOUT_THE_BUILD]
        first = fault.diagnostics[0]
        if first.code == "unread-step" and not more and self.is_on_disk(path):
            self.context.sources.access.check(path, first.span)
            self.doubts = [found for found in self.doubts if found != first]
            message = f"{first.message} Until then {path.name} is used as it is on the disk, and may be out of date."
            self.notices.append(replace(first, severity=Severity.WARNING, message=message))
            self.written[path] = path
        else:
            self.written[path] = GrammarError(*dict.fromkeys([*fault.diagnostics, *more]))

    def _shell(self, files: FolderFiles, folder: Path, target: Path | None) -> Shell:
        return Shell(files, self._tool_named, replace(self.context, folder=folder, build=files), target)

    def _tool_named(self, name: str) -> BuildTool | None:
        own = FILE_COMMANDS.get(name) or TEXT_COMMANDS.get(name) or (GIELLA_SCRIPTS.get(name) if self.giella else None)
        offered = (front_end.build_tool(name) for front_end in front_ends.front_ends())
        tool = cast(BuildTool | None, own) or next(filter(None, offered), None)
        return tool or (unsupported_format if name in UNSUPPORTED_COMPILERS else None)

    # Steps whose effect is unknown.

    def doubt(self, fault: GrammarError) -> None:
        """Notes an unread step that may have changed any file. It becomes a notice if a network is made after it."""
        self.doubts += (found for found in fault.diagnostics if found.code in ABOUT_THE_BUILD)

    def store(self, path: Path, file: Content) -> None:
        self.written[path] = file
        for writes in self._writes[-1:]:
            writes.add(path)
        if isinstance(file, BuildNetwork):
            for found in self.doubts:
                message = f"{found.message} The step is skipped, so the answers may differ from those of the build."
                self.notices.append(replace(found, severity=Severity.WARNING, code="unread-step", message=message))
            self.doubts.clear()

    @contextlib.contextmanager
    def pipeline(self) -> Iterator[None]:
        """Meanwhile, what is written counts as made from what is read."""
        first = len(self.reads)
        self._writes.append(set())
        try:
            yield
        finally:
            for path in self._writes.pop():
                read = set(self.reads[first:])
                self.made_from[path] = frozenset(read.union(*(self.made_from.get(each, ()) for each in read)) - {path})

    def place_of_name(self, name: str, asked_at: Span) -> Span:
        """Where a file's name is written: in the command that uses it, or else in a build file of the project."""
        word = re.compile(rf"^[^#]*?(?<![^\s=:])({re.escape(name)})(?![^\s\\])")
        own = (
            path for path in self.build_files if path.is_relative_to(self.root) and path.suffix not in (".m4", ".ac")
        )
        for path in dict.fromkeys([asked_at.path, *own]):
            lines = self.context.sources.read(path, asked_at).split("\n") if path in self.build_files else []
            if path == asked_at.path and name in "".join(lines[asked_at.line - 1 : asked_at.line]):
                break
            for number, line in enumerate(lines if path.is_relative_to(self.root) else (), 1):
                if found := word.match(line):
                    return Span(path, number, found.start(1) + 1, len(name))
        return asked_at

    # The disk.

    def is_on_disk(self, path: Path) -> bool:
        return self.context.sources.exists(path)

    def wildcard(self, pattern: str, folder: Path) -> list[str]:
        """The matching files of the disk and of the build so far, spelt as the pattern spells their folder."""
        pattern = re.sub(r"\*+", "*", pattern)
        whole = absolute(Path(glob.escape(str(folder)), pattern))
        self.budget.spend(self.budget.span, 5 + len(self.written) // 10, "it lists more files than any build needs")
        made = (path for path in self.written if len(path.parts) == len(whole.parts) and path.match(str(whole)))
        names = {str(path) if Path(pattern).is_absolute() else os.path.relpath(path, folder) for path in made}
        on_disk, is_whole = names_on_disk(pattern, folder, self.context.sources)
        if not is_whole:
            self.doubt(unread_step(self.budget.span, f"{quote(pattern)} looks through files outside the project"))
        return sorted(names.union(on_disk))


# The rule search asks these three for the same few thousand paths after each edit.


@lru_cache(maxsize=1 << 14)
def _path_in(folder: Path, name: str) -> Path:
    return absolute(folder / name)


@lru_cache(maxsize=1 << 14)
def _name_in(folder: Path, path: Path) -> str:
    return relative_name(path, folder)


@lru_cache(maxsize=1 << 14)
def _folders_up_to(root: Path, path: Path) -> tuple[Path, ...]:
    """The folders of `root` that hold a path, nearest first."""
    return tuple(folder for folder in path.parents if folder.is_relative_to(root))
