"""Checks the keys and values of a project file, and finds the line of each for its error."""

import codecs
import dataclasses
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from lexide.engine.base.diagnostics import (
    Diagnostic,
    GrammarError,
    Severity,
    Span,
    closest_name,
    error,
    errors_in,
    quote,
    warning,
)
from lexide.engine.base.fixes import replacement_fix
from lexide.engine.base.limits import Limits
from lexide.engine.base.sources import Sources, absolute
from lexide.engine.base.text import FileEncodings, ProjectEncoding
from lexide.engine.frontend.compilation import StageSpec
from lexide.engine.frontend.front_end import FILES, StageKey
from lexide.engine.model.targets import TargetNames
from lexide.engine.project import front_ends
from lexide.engine.project.globs import matching_files
from lexide.engine.project.settings import DIALECTS, FORMAT, ParadigmLayout, Project, TargetSpec
from lexide.engine.project.warning_codes import WARNINGS

_PROJECT_KEYS = (
    StageKey("format", int),
    StageKey("name", str),
    StageKey("description", str),
    StageKey("dialect", str, choices=DIALECTS),
    StageKey("encoding", str),
    StageKey("encodings", dict),
    StageKey("tests", list),
    StageKey("ignore", list),
    StageKey("limits", dict),
    StageKey("paradigms", dict),
    StageKey("test_targets", dict),
    StageKey("build", str),
    StageKey("analyze", str),
    StageKey("generate", str),
)
_LAYOUT_KEYS = (StageKey("rows", list), StageKey("columns", list))
_STAGE_KEYS = (
    StageKey("tool", str, required=True),
    StageKey("save", str),
    StageKey("cascade", bool),
    StageKey("name", str),
    StageKey("dialect", str, choices=DIALECTS),
    StageKey("drop", list),
    StageKey("side", str, choices=("surface", "analysis")),
    StageKey("unite", bool),
)
_TARGET_KEYS = (StageKey("name", str, required=True), StageKey("stages", list, required=True))
_LIMIT_KEYS = tuple(StageKey(limit.name, int) for limit in dataclasses.fields(Limits))
_LARGEST_LIMIT = 2**31 - 1
_TYPE_NAMES = {
    int: "a whole number",
    str: "text in quotes",
    bool: "true or false",
    list: 'a list of names in quotes, such as ["a", "b"]',
    dict: "a table",
}
_HEADER = re.compile(r"""\s*\[+\s*["']?([\w.]+)["']?\s*\]+\s*(?:#|$)""")
_ASSIGNMENT = re.compile(r"""(\s*)(?:"([^"]+)"|'([^']+)'|([\w-]+))\s*=""")


class KeyPlaces:
    """Where tables and keys are written. `tomllib` keeps no positions, so this goes by the look of lines."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._lines = text.split("\n")
        self._spans: dict[tuple[str, str], Span] = {}
        table, counts = "", Counter[str]()
        for number, line in enumerate(self._lines, 1):
            if header := _HEADER.match(line):
                counts[header[1]] += 1
                table = f"{header[1]} {counts[header[1]]}" if header[1] in ("stage", "target") else header[1]
                self._spans[table, ""] = self._spans["", header[1]] = Span(path, number)
            elif key := _ASSIGNMENT.match(line):
                self._spans.setdefault((table, key[2] or key[3] or key[4]), Span(path, number, len(key[1]) + 1))

    def of(self, table: str, key: str = "") -> Span:
        # Proposed stages are written nowhere, but each needs a span of its own to be known by.
        unwritten = Span(self._path, 1, int(table.split()[1]) if table.startswith("stage ") else 1)
        return self._spans.get((table, key)) or self._spans.get((table, "")) or unwritten

    def of_item(self, table: str, key: str, item: str) -> Span:
        start = self.of(table, key)
        for number, line in enumerate(self._lines[start.line - 1 :], start.line):
            for mark in "\"'":
                if (column := line.find(f"{mark}{item}{mark}")) >= 0:
                    return Span(self._path, number, column + 1, len(item) + 2)
        return start

    def suggesting(self, found: Diagnostic, name: str, known: Iterable[str]) -> Diagnostic:
        """Adds "did you mean", with a fix if the name is written on the problem's line."""
        if (meant := closest_name(name, known)) is None:
            return found
        line = self._lines[found.span.line - 1]
        written = re.compile(rf"(?<![\w-]){re.escape(name)}(?![\w-])").search(line, found.span.column - 1)
        fixes = (
            (replacement_fix(Span(self._path, found.span.line, written.start() + 1), name, meant),) if written else ()
        )
        return dataclasses.replace(found, message=f"{found.message} Did you mean {quote(meant)}?", fixes=fixes)


class ProjectFileChecker:
    def __init__(self, folder: Path, places: KeyPlaces, sources: Sources) -> None:
        self._folder, self._places, self._sources = folder, places, sources
        self._found: list[Diagnostic] = []

    def project(self, table: dict[str, Any], name: str, file: Path | None) -> Project:
        written = table.get("format", FORMAT)
        if isinstance(written, int) and written > FORMAT:
            message = f"This project has format {written}, which needs a newer Lexide; this one reads {FORMAT}."
            fault = error("project-format", self._places.of("", "format"), message)
            return Project(name, self._folder, file, diagnostics=(fault,))
        stages = () if "build" in table and "stage" not in table else self._stages(table.get("stage"))
        top = self._checked("", {key: table[key] for key in table if key not in ("stage", "target")}, _PROJECT_KEYS)
        targets = self._targets(table.get("target", []), stages) if stages else ()
        if "target" in table and "build" in table and "stage" not in table:
            self._error("", "target", "A project that follows a `build` has that build's targets, and no `[[target]]`.")
        for key in top.keys() & {"analyze", "generate"} if stages else ():
            top[key] = self._target_name(key, top[key], [target.name for target in targets])
        build_file = self._build_file(top["build"], has_stages="stage" in table) if "build" in top else None
        tests = {item: self._places.of_item("", "tests", item) for item in top.get("tests", ())}
        ignored = self._ignored(top.get("ignore", []))
        return Project(
            ignored=ignored,
            name=top.get("name", name),
            folder=self._folder,
            file=file,
            stages=stages,
            targets=targets,
            analysis_target=top.get("analyze", ""),
            generation_target=top.get("generate", ""),
            build_file=build_file,
            target_spans={top[key]: self._places.of("", key) for key in ("generate", "analyze") if key in top},
            test_targets=self._test_targets(top.get("test_targets", {})),
            dialect=top.get("dialect", DIALECTS[0]),
            encoding=self._encodings(top),
            limits=self._limits(top.get("limits", {})),
            tests=tests if "tests" in top else None,
            layouts=self._layouts(top.get("paradigms", {})),
            diagnostics=tuple(sorted(self._found, key=lambda found: found.span)),
        )

    def _target_name(self, key: str, name: str, names: list[str]) -> str:
        written = {_composed(each): each for each in names}
        if found := TargetNames(tuple(written)).find(_composed(name)):
            return written[found]
        hint = f" The targets are {', '.join(names)}." if names else " This project lists no `[[target]]`."
        message = f"There is no target {quote(name)}.{'' if closest_name(name, names) else hint}"
        self._error("", key, message, name, names)
        return ""

    def _test_targets(self, table: dict[str, Any]) -> dict[str, tuple[str, Span]]:
        names = self._checked("test_targets", table, tuple(StageKey(pattern, str) for pattern in table))
        return {pattern: (name, self._places.of("test_targets", pattern)) for pattern, name in names.items()}

    def _stages(self, tables: Any) -> tuple[StageSpec, ...]:
        if not (isinstance(tables, list) and tables and all(isinstance(table, dict) for table in tables)):
            self._error("", "stage", "A project needs at least one `[[stage]]`, written with double brackets.")
            return ()
        specs = (self._stage(f"stage {number}", table) for number, table in enumerate(tables, 1))
        return tuple(spec for spec in specs if spec)

    def _build_file(self, name: str, *, has_stages: bool) -> Path | None:
        path = absolute(self._folder / name)
        if has_stages:
            self._error("", "build", "A project either follows a `build` or lists each `[[stage]]`, not both.")
        elif not (path.is_relative_to(self._folder) and self._sources.exists(path)):
            self._found.append(
                error("missing-file", self._places.of("", "build"), f"The project has no file {quote(name)}.")
            )
        else:
            return path
        return None

    def _targets(self, tables: Any, stages: tuple[StageSpec, ...]) -> tuple[TargetSpec, ...]:
        if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
            self._error("", "target", "A `[[target]]` is written with double brackets.")
            return ()
        named: dict[str, StageSpec] = {}
        for spec in filter(lambda spec: spec.name, stages):
            if named.setdefault(_composed(spec.name), spec) is not spec:
                message = f"An earlier stage has the name {quote(spec.name)} too."
                self._found.append(error("project-key", spec.span_of("name"), message))
        has_bad_stage = bool(errors_in(self._found))
        targets: dict[str, TargetSpec] = {}
        for number, table in enumerate(tables, 1):
            values = self._checked(where := f"target {number}", table, _TARGET_KEYS)
            name, listed = values.get("name", ""), values.get("stages", [])
            for key in (key for key in ("name", "stages") if key in values and not values[key]):
                self._error(where, key, f"A target's {quote(key)} cannot be empty.")
            for unknown in (each for each in listed if _composed(each) not in named and not has_bad_stage):
                span = self._places.of_item(where, "stages", unknown)
                found = error("project-key", span, f"No stage has the name {quote(unknown)}.")
                self._found.append(self._places.suggesting(found, unknown, named))
            if name and name in targets:
                self._error(where, "name", f"An earlier target has the name {quote(name)} too.")
            if name:
                targets[name] = TargetSpec(name, tuple(named[each] for each in map(_composed, listed) if each in named))
        listed = {spec.span for target in targets.values() for spec in target.stages}
        for spec in stages if targets and not errors_in(self._found) else ():
            if (
                spec.span not in listed
                and spec.cascade
                and not (spec.save or front_ends.tools()[spec.tool].is_auxiliary)
            ):
                advice = (
                    "Add it to a target's `stages`." if spec.name else "Give it a `name`, and list that in a target."
                )
                self._found.append(warning("unused-stage", spec.span, f"No target lists this stage. {advice}"))
        return tuple(targets.values())

    def _stage(self, where: str, table: dict[str, Any]) -> StageSpec | None:
        tools = front_ends.tools()
        name = table.get("tool")
        if not isinstance(name, str) or name not in tools:
            fault = "This stage names no `tool`." if name is None else f"There is no tool {quote(name)}."
            hint = "" if closest_name(str(name), tools) else f" The tools are {', '.join(sorted(tools))}."
            self._error(where, "tool", fault + hint, str(name), tools)
            return None
        before = len(self._found)
        values = self._checked(where, table, (*_STAGE_KEYS, *tools[name].keys))
        files = self._files(where, values[FILES.name]) if FILES.name in values else ()
        if any(found.code != "unknown-key" for found in self._found[before:]):
            return None
        options = {key.name: values[key.name] for key in tools[name].keys if key.name in values and key != FILES}
        for key in [key.name for key in tools[name].keys if key.is_patterns and key.name in values]:
            paths = self._matches(where, key, values[key], Severity.WARNING)
            options[key] = tuple(self._readable(paths, self._places.of(where, key)))
        spans = {key: self._places.of(where, key) for key in values}
        save, cascade = values.get("save"), values.get("cascade", True)
        if "" in values.get("drop", ()):
            self._error(where, "drop", "An empty mark in `drop` would drop every line.")
            return None
        if values.get("unite") and values.get("side") == "analysis":
            self._error(where, "unite", "A stage is either united with those before it or applied to them, not both.")
        return StageSpec(
            name,
            self._places.of(where),
            files,
            options,
            spans,
            save,
            cascade,
            name=values.get("name", ""),
            dialect=values.get("dialect", ""),
            drop=tuple(values.get("drop", ())),
            is_on_analysis_side=values.get("side") == "analysis",
            unite=values.get("unite", False),
        )

    def _files(self, where: str, patterns: list[str]) -> tuple[Path, ...]:
        if not patterns:
            self._error(where, FILES.name, "`files` is empty; a stage needs at least one file.")
        return self._matches(where, FILES.name, patterns, Severity.ERROR)

    def _matches(self, where: str, key: str, patterns: list[str], missing: Severity) -> tuple[Path, ...]:
        paths: list[Path] = []
        for pattern in patterns:
            found = matching_files(pattern, self._folder, self._sources)
            if not found:
                span = self._places.of_item(where, key, pattern)
                self._found.append(Diagnostic(missing, "missing-file", span, f"No file matches {quote(pattern)}."))
            paths += found
        return tuple(dict.fromkeys(paths))

    def _readable(self, paths: Iterable[Path], span: Span) -> Iterator[Path]:
        """Leaves out the files that may not be read, since a corpus is streamed and does not pass through `Sources`."""
        for path in paths:
            try:
                self._sources.access.check(path, span)
            except GrammarError as fault:
                self._found += (dataclasses.replace(each, severity=Severity.WARNING) for each in fault.diagnostics)
            else:
                yield path

    def _ignored(self, codes: list[str]) -> frozenset[str]:
        for code in dict.fromkeys(codes):
            if code not in WARNINGS:
                message = f"{quote(code)} is not the code of a warning, and errors cannot be switched off."
                found = warning("unknown-code", self._places.of_item("", "ignore", code), message)
                self._found.append(self._places.suggesting(found, code, sorted(WARNINGS)))
        return frozenset(codes)

    def _encodings(self, top: Mapping[str, Any]) -> ProjectEncoding:
        usual, table = self._encoding("", "encoding", top.get("encoding")), top.get("encodings", {})
        written = self._checked("encodings", table, tuple(StageKey(file, str) for file in table))
        names = {absolute(self._folder / file): self._encoding("encodings", file, written[file]) for file in written}
        by_file = tuple((path, name) for path, name in names.items() if name)
        return FileEncodings(usual, by_file) if by_file else usual

    def _encoding(self, table: str, key: str, name: str | None) -> str | None:
        try:
            if name is not None:
                "".encode(codecs.lookup(name).name)  # refuses codecs such as base64, which are not for text
        except (LookupError, ValueError):
            examples = '"utf-8", "cp437", "cp1252", "latin-1" or "mac-roman"'
            self._error(table, key, f"There is no encoding {quote(name)}. Try {examples}.")
            return None
        return name

    def _limits(self, table: dict[str, Any]) -> Limits:
        limits = self._checked("limits", table, _LIMIT_KEYS)
        for name in [name for name, value in limits.items() if not 0 < value <= _LARGEST_LIMIT]:
            self._error("limits", name, f"{quote(name)} must be between 1 and {_LARGEST_LIMIT:,}.")
            del limits[name]
        return Limits(**limits)

    def _layouts(self, table: dict[str, Any]) -> dict[str, ParadigmLayout]:
        layouts = {}
        for name, sides in self._checked("paradigms", table, tuple(StageKey(key, dict) for key in table)).items():
            good = self._checked(f"paradigms.{name}", sides, _LAYOUT_KEYS)
            layouts[name] = ParadigmLayout(tuple(good.get("rows", ())), tuple(good.get("columns", ())))
        return layouts

    def _checked(self, where: str, table: dict[str, Any], keys: tuple[StageKey, ...]) -> dict[str, Any]:
        """The values that are in order. The others are reported."""
        known = {key.name: key for key in keys}
        for key in keys:
            if key.required and key.name not in table:
                self._error(where, "", f"This {where.split()[0]} needs the key {quote(key.name)}.")
        good = {}
        for name, value in table.items():
            if name not in known:
                is_misplaced = where and name in (key.name for key in _PROJECT_KEYS)
                hint = " Move it above the first heading in brackets." if is_misplaced else ""
                message = f"{quote(name)} is not a key here, and is ignored.{hint}"
                found = warning("unknown-key", self._places.of(where, name), message)
                unused = [*(key for key in known if key not in table), *(() if where else ("stage", "target"))]
                self._found.append(self._places.suggesting(found, name, unused))
            elif fault := _fault_in(value, known[name]):
                self._error(where, name, fault, str(value), known[name].choices)
            else:
                good[name] = value
        return good

    def _error(self, where: str, key: str, message: str, value: str = "", known: Iterable[str] = ()) -> None:
        found = error("project-key", self._places.of(where, key), message)
        self._found.append(self._places.suggesting(found, value, known))


def _composed(name: str) -> str:
    """Names that look the same are the same, whether an accent is one code point or two."""
    return unicodedata.normalize("NFC", name)


def _fault_in(value: Any, key: StageKey) -> str | None:
    items = value if isinstance(value, list) else ()
    if type(value) is not key.type or not all(isinstance(item, str) for item in items):
        return f"{quote(key.name)} must be {_TYPE_NAMES[key.type]}."
    if key.choices and value not in key.choices:
        return f"{quote(key.name)} must be " + " or ".join(f'"{choice}"' for choice in key.choices) + "."
    return None
