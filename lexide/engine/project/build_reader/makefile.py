"""Reads a Makefile, or automake's Makefile.am, into its variables and rules."""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

from lexide.engine.base.diagnostics import GrammarError, Span, quote
from lexide.engine.frontend.build_files import unread_step
from lexide.engine.project.build_reader.budget import Budget
from lexide.engine.project.build_reader.make_variables import (
    UNREAD_OUTPUT,
    Expander,
    Variable,
    assign,
    makefile_error,
    stem_of,
    unnested,
)

_MOST_INCLUDES = 1000  # in all, since files that each include the next twice would never end
_MOST_EVAL_DEPTH = 20
_LINE_STEPS = 5
_CONDITIONAL = re.compile(r"(ifeq|ifneq|ifdef|ifndef|else|endif)(?![^\s(])\s*(.*)", re.DOTALL)
_AUTOMAKE_CONDITIONAL = re.compile(r"(if|else|endif)(?:\s++(!?)\s*+(\w+))?\s*(?:#.*)?")
_INCLUDE = re.compile(r"(-?include|sinclude)\s+(?![:+?]?=)(.*)")
_DEFINE = re.compile(r"(?:(?:override|export)\s+)*define\s+(\S+?)\s*([:+?]*=)?\s*")
_MODIFIERS = re.compile(r"\s*(?:(?:override|export|private)\s+)*")
_DIRECTIVE = re.compile(r"(export|unexport|undefine|vpath)(?:\s+(?!:)(.*))?|@\w+@")
_SUFFIX_RULE = re.compile(r"(\.[a-z]\w*)(\.[a-z]\w*)")
_BUILT_IN = {"MAKE": "make", "RM": "rm -f", "SHELL": "/bin/sh"}


class Line(NamedTuple):
    """A logical line. It holds the backslashes and line breaks that join its physical lines."""

    span: Span
    text: str


@dataclass
class MakeRule:
    """`target` and the prerequisites of a pattern rule hold a `%`. `stem` is the value of `$*`."""

    target: str
    span: Span
    prerequisites: list[str]
    order_only: list[str]
    recipe: list[Line] = field(default_factory=list)
    stem: str = ""

    def copy(self) -> MakeRule:
        return MakeRule(self.target, self.span, [*self.prerequisites], [*self.order_only], [*self.recipe], self.stem)


class Configuration(NamedTuple):
    """What `configure` would have found: the values of its variables, and automake's conditionals."""

    variables: Mapping[str, str]
    conditionals: Mapping[str, bool]


class MakefileSource(Protocol):
    """What a Makefile may ask of the files around it."""

    budget: Budget

    def doubt(self, fault: GrammarError) -> None: ...

    def included_text(self, path: Path, asked_at: Span, *, is_optional: bool) -> str: ...

    def wildcard(self, pattern: str, folder: Path) -> list[str]: ...

    def shell_output(self, command: str, folder: Path, span: Span) -> str: ...


class Makefile:
    """Raises `GrammarError` at the first line that make could not read. `configuration` is for a Makefile.am."""

    def __init__(self, path: Path, top: Path, source: MakefileSource, configuration: Configuration | None) -> None:
        self.path, self.folder = path, path.parent
        self.rules: dict[str, MakeRule] = {}
        self.pattern_rules: dict[tuple[str, ...], MakeRule] = {}  # by their target and prerequisites
        self.budget = source.budget
        self._exported: set[str] = set()
        self._search_paths: list[tuple[str, list[str]]] = []  # the patterns and folders of `vpath`
        self._source, self._configuration = source, configuration
        self._specific: list[tuple[str, str, str, str, Span]] = []  # target or pattern, name, operator, value
        self._receiving: list[MakeRule] | None = None  # the rules that the next recipe line belongs to
        self._recipe: list[Line] = []
        self._including: list[Path] = []
        self._include_count = self._eval_depth = 0
        values = {**_BUILT_IN, "CURDIR": str(self.folder), "PWD": str(self.folder), "MAKEFILE_LIST": path.name}
        if configuration:
            values |= {**configuration.variables, **_automake_folders(self.folder, top)}
        self.variables = {name: Variable(value) for name, value in values.items()}
        if configuration:
            self._read_automake(list(self._automake_lines(path, Span(path), configuration)))
        else:
            self._include(path, Span(path), is_optional=False)
        self.mentioned = {name for rule in self.rules.values() for name in (rule.target, *rule.prerequisites)}
        self.phony = set(self.rules[".PHONY"].prerequisites if ".PHONY" in self.rules else ())
        self.last_span = self.budget.span

    def copy_for(self, source: MakefileSource) -> Makefile:
        """The same Makefile for another reading of the build. An `eval` in one of its recipes leaves this one alone."""
        other = copy.copy(self)
        other._source, other.budget, other._receiving = source, source.budget, None
        for name in ("variables", "_exported", "_search_paths", "_specific", "_including"):
            setattr(other, name, getattr(self, name).copy())
        other.rules = {target: rule.copy() for target, rule in self.rules.items()}
        other.pattern_rules = {key: rule.copy() for key, rule in self.pattern_rules.items()}
        return other

    @property
    def default_goals(self) -> list[str]:
        """What a bare `make` builds: the first target, or for automake every file that it would install."""
        if self._configuration:
            return [
                goal for name in list(self.variables) if name.endswith("_DATA") for goal in self.value(name).split()
            ]
        return self.value(".DEFAULT_GOAL").split() or [name for name in self.rules if name[0] != "." or "/" in name][:1]

    def value(self, name: str) -> str:
        return self._expander(Span(self.path)).expand(f"$({name})")

    def environment(self) -> dict[str, str]:
        """The variables that `export` hands to the commands."""
        return {name: self.value(name) for name in self._exported}

    def places_of(self, name: str) -> list[str]:
        """The other names under which `vpath` and `VPATH` have a prerequisite looked for."""
        folders = [
            each for pattern, listed in self._search_paths if stem_of(pattern, name) is not None for each in listed
        ]
        if "VPATH" in self.variables:
            folders += self.value("VPATH").replace(":", " ").split()
        return [f"{folder.rstrip('/')}/{name}" for folder in folders]

    def variables_for(self, target: str, inherited: Mapping[str, Variable]) -> dict[str, Variable]:
        """The target-specific and pattern-specific variables, on top of those of the target that needs it."""
        own = dict(inherited)
        for pattern, name, operator, value, span in sorted(self._specific, key=lambda each: "%" not in each[0]):
            if stem_of(pattern, target) is not None:
                assign(own, name, operator, value, Expander({**self.variables, **own}, self, span))
        return own

    # These three serve `Expander`.

    def wildcard(self, pattern: str) -> list[str]:
        return self._source.wildcard(pattern, self.folder)

    def shell_output(self, command: str, span: Span) -> str:
        return self._source.shell_output(command, self.folder, span)

    def evaluate(self, text: str, span: Span) -> None:
        self._eval_depth += 1
        if self._eval_depth > _MOST_EVAL_DEPTH:
            raise makefile_error(span, "This `eval` calls itself without end.")
        self._read(line._replace(span=span) for line in _logical_lines(span.path, text))
        self._eval_depth -= 1

    def _expander(self, span: Span) -> Expander:
        return Expander(self.variables, self, span)

    def _included_lines(self, path: Path, asked_at: Span, *, is_optional: bool) -> Iterator[Line]:
        self._include_count += 1
        if path in self._including:
            raise makefile_error(asked_at, f"{path.name} includes itself.")
        if self._include_count > _MOST_INCLUDES:
            raise makefile_error(asked_at, f"The build includes over {_MOST_INCLUDES} files.")
        self._including.append(path)
        yield from _logical_lines(path, self._source.included_text(path, asked_at, is_optional=is_optional))
        self._including.pop()

    def _include(self, path: Path, asked_at: Span, *, is_optional: bool) -> None:
        self._read(self._included_lines(path, asked_at, is_optional=is_optional))

    def _automake_lines(self, path: Path, asked_at: Span, configuration: Configuration) -> Iterator[Line]:
        """The lines as automake and configure leave them: their includes, conditionals and `@NAME@` carried out."""
        branches: list[_Branch] = []
        for line in self._included_lines(path, asked_at, is_optional=False):
            if found := _AUTOMAKE_CONDITIONAL.fullmatch(line.text):
                if found[1] == "if":
                    holds = configuration.conditionals.get(found[3], False) != bool(found[2])
                    branches.append(
                        _Branch(line.span, holds or not _is_active(branches), holds and _is_active(branches))
                    )
                elif not branches:
                    raise makefile_error(line.span, f"This {quote(found[1])} has no `if` before it.")
                elif found[1] == "else":
                    branches[-1].is_taken = not branches[-1].is_settled
                else:
                    branches.pop()
            elif not _is_active(branches):
                continue
            elif (found := _INCLUDE.fullmatch(line.text)) and found[1] == "include":
                name = self._expander(line.span).expand(found[2].partition("#")[0]).strip()
                yield from self._automake_lines(self._path_of(name), line.span, configuration)
            else:
                text = re.sub(r"@(\w+)@", lambda name: configuration.variables.get(name[1], name[0]), line.text)
                yield line._replace(text=text)
        if branches:
            raise makefile_error(branches[-1].span, "This `if` has no `endif`.")

    def _read_automake(self, lines: list[Line]) -> None:
        """Automake puts every variable before every rule, so a rule can use one that is set further down."""
        assignments: list[Line] = []
        others: list[Line] = []
        depth = 0
        for line in lines:
            word = "" if line.text.startswith("\t") else "".join(line.text.split(maxsplit=1)[:1])
            depth += word in ("define", "ifeq", "ifneq", "ifdef", "ifndef")
            depth -= word in ("endef", "endif")
            is_plain = word and not depth and _assignment(_statement_text(line))
            (assignments if is_plain else others).append(line)
        self._read([*assignments, *others])

    def _read(self, lines: Iterable[Line]) -> None:
        branches: list[_Branch] = []
        remaining = iter(lines)
        for line in remaining:
            self.budget.spend(line.span, _LINE_STEPS, "it is far longer than any build needs, or repeats itself")
            is_active = _is_active(branches)
            if line.text.startswith("\t") and self._receiving is not None:
                if is_active:
                    self._add_to_recipe(line._replace(text=line.text[1:].replace("\n\t", "\n")))
                continue
            text = _statement_text(line)
            if conditional := _CONDITIONAL.fullmatch(text):
                self._branch(conditional[1], conditional[2], branches, line.span)
            elif define := _DEFINE.fullmatch(text):
                body = _definition_body(remaining, line.span)
                if is_active:
                    expander = self._expander(line.span)
                    assign(self.variables, expander.expand(define[1]), define[2] or "=", body, expander)
            elif text and is_active:
                self._statement(text, line)
        if branches:
            raise makefile_error(branches[-1].span, "This conditional has no `endif`.")

    def _branch(self, keyword: str, rest: str, branches: list[_Branch], span: Span) -> None:
        if keyword.startswith("if"):
            branches.append(_Branch(span, is_settled=not _is_active(branches)))
        elif not branches:
            raise makefile_error(span, f"This {quote(keyword)} has no `ifeq` or `ifdef` before it.")
        if keyword == "endif":
            branches.pop()
            return
        if keyword == "else" and (chained := _CONDITIONAL.fullmatch(rest)):
            keyword, rest = chained.groups()
        branch = branches[-1]
        branch.is_taken = not branch.is_settled and (keyword == "else" or self._holds(keyword, rest, span))
        branch.is_settled |= branch.is_taken

    def _holds(self, keyword: str, condition: str, span: Span) -> bool:
        expand = self._expander(span).expand
        if keyword.endswith("def"):
            return bool(self.variables.get(expand(condition).strip(), Variable("")).value) == (keyword == "ifdef")
        if condition.startswith("(") and (comma := next(unnested(condition, ","), 0)):
            sides = [condition[1:comma].strip(), condition[comma + 1 : condition.rfind(")")].strip()]
        elif len(sides := [found[2] for found in re.finditer(r"""(["'])(.*?)\1""", condition)]) != 2:
            raise makefile_error(span, f"{quote(keyword)} needs two values, as in `{keyword} (a,b)`.")
        left, right = map(expand, sides)
        if UNREAD_OUTPUT in left + right:
            self._source.doubt(
                unread_step(span, "its condition needs the output of a program that Lexide does not know")
            )
        return (left == right) == (keyword == "ifeq")

    def _statement(self, text: str, line: Line) -> None:
        expander, self._receiving = self._expander(line.span), None
        if assignment := _assignment(text):
            name, operator, value = assignment
            assign(self.variables, name := expander.expand(name).strip(), operator, value, expander)
            self._exported |= {name} if text.split()[0] == "export" else set()
        elif include := _INCLUDE.fullmatch(text):
            for name in self._names(expander.expand(include[2])):
                self._include(self._path_of(name), line.span, is_optional=include[1] != "include")
        elif directive := _DIRECTIVE.fullmatch(text):
            self._directive(directive[1], expander.expand(directive[2] or "").replace(":", " ").split())
        elif (colon := next(unnested(text, ":"), None)) is not None:
            self._rule(expander.expand(text[:colon]), text[colon + 1 :].removeprefix(":"), line.span)
        elif ":" in (expanded := expander.expand(text)):
            targets, _, rest = expanded.partition(":")
            self._rule(targets, rest.replace("$", "$$"), line.span)
        elif expanded.strip():
            if line.text.startswith("\t"):
                raise makefile_error(line.span, "This command belongs to no rule.")
            hint = " A command must begin with a tab, not with spaces." if line.text.startswith(" ") else ""
            raise makefile_error(line.span, f"This line is neither a rule nor a variable.{hint}")

    def _directive(self, keyword: str | None, words: list[str]) -> None:
        if keyword == "export":
            self._exported.update(words)
        elif keyword == "vpath" and words:
            self._search_paths.append((words[0], words[1:]))
        elif keyword == "undefine":
            self.variables.pop("".join(words), None)

    def _rule(self, written_targets: str, rest: str, span: Span) -> None:
        targets = self._names(written_targets.removesuffix("&"))
        semicolon = next(unnested(rest, ";"), len(rest))
        if _assignment(rest[:semicolon]) and (assignment := _assignment(rest)):
            self._specific += ((target, *assignment, span) for target in targets)
            return
        static_pattern, _, needed = self._expander(span).expand(rest[:semicolon]).rpartition(":")
        normal, _, order_only = needed.partition("|")
        self._receiving, self._recipe = [], []
        for target in targets:
            self.budget.spend_on_text(span, _LINE_STEPS * len(needed))
            rule = MakeRule(target, span, self._names(normal), self._names(order_only))
            if static_pattern:
                rule.stem = stem_of(static_pattern.strip(), target) or ""
                rule.prerequisites = [name.replace("%", rule.stem, 1) for name in rule.prerequisites]
            elif not rule.prerequisites and (suffixes := _SUFFIX_RULE.fullmatch(target)):
                rule.target, rule.prerequisites = f"%{suffixes[2]}", [f"%{suffixes[1]}"]
            self._add(rule)
            self._receiving.append(rule)
        if semicolon < len(rest):
            self._add_to_recipe(Line(span, rest[semicolon + 1 :]))

    def _add(self, rule: MakeRule) -> None:
        if "%" in rule.target:
            self.pattern_rules.pop(key := (rule.target, *rule.prerequisites), None)
            self.pattern_rules[key] = rule
        elif (old := self.rules.setdefault(rule.target, rule)) is not rule:
            old.prerequisites += rule.prerequisites
            old.order_only += rule.order_only

    def _add_to_recipe(self, line: Line) -> None:
        """The rule that brings a target's recipe also supplies its first prerequisite, `$<`."""
        if not self._recipe:
            for rule in self._receiving or ():
                merged = self.rules.get(rule.target, rule)
                merged.prerequisites = list(dict.fromkeys([*rule.prerequisites, *merged.prerequisites]))
                merged.recipe, merged.span, merged.stem = self._recipe, rule.span, rule.stem
        self._recipe.append(line)

    def _names(self, text: str) -> list[str]:
        """File names, with wildcards expanded and with `./` taken off as make does."""
        words = (re.sub(r"^(?:\./+)+(?=.)", "", word) for word in text.split())
        return [name for word in words for name in (re.search(r"[*?\[]", word) and self.wildcard(word)) or [word]]

    def _path_of(self, name: str) -> Path:
        return Path(os.path.normpath(self.folder / name))


@dataclass
class _Branch:
    """An open conditional. Once it `is_settled`, no later `else` is taken."""

    span: Span
    is_settled: bool
    is_taken: bool = False


def _is_active(branches: list[_Branch]) -> bool:
    """A conditional within one that is not taken is settled from its start, so the innermost decides."""
    return not branches or branches[-1].is_taken


def _automake_folders(folder: Path, top: Path) -> dict[str, str]:
    up = os.path.relpath(top, folder)
    relative = {"srcdir": ".", "builddir": ".", "top_srcdir": up, "top_builddir": up}
    return relative | {f"abs_{name}": os.path.normpath(folder / value) for name, value in relative.items()}


def _logical_lines(path: Path, text: str) -> Iterator[Line]:
    number = 1
    for found in re.finditer(r"((?:[^\\\n]|\\.|\\$)*+)\n?", text, re.DOTALL):
        yield Line(Span(path, number), found[1])
        number += found[0].count("\n")


def _statement_text(line: Line) -> str:
    """A line that is no command, joined and without its comment."""
    joined = " ".join(filter(None, (part.strip(" \t") for part in line.text.split("\\\n"))))
    return re.sub(r"(?<!\\)#.*", "", joined).replace("\\#", "#").strip()


def _assignment(text: str) -> tuple[str, str, str] | None:
    """The name, operator and value, if the text assigns to a variable."""
    at = next(unnested(text, ":="), None)
    operator = None if at is None else re.compile(r":{0,3}=").match(text, at)
    if at is None or operator is None:
        return None
    start = at - 1 if operator[0] == "=" and text[at - 1 : at] in ("+", "?", "!") else at
    name = _MODIFIERS.sub("", text[:start], count=1).strip()
    return (name, text[start : operator.end()], text[operator.end() :].lstrip()) if name else None


def _definition_body(lines: Iterator[Line], span: Span) -> str:
    body, depth = list[str](), 1
    for line in lines:
        word = "".join(line.text.split(maxsplit=1)[:1])
        depth += (word == "define") - (word == "endef")
        if not depth:
            return "\n".join(body)
        body.append(line.text)
    raise makefile_error(span, "This `define` has no `endef`.")
