"""Makes a project of the grammars that the front ends find in a folder: its targets, its defaults and its tests."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, Note, Severity, Span, counted, error, errors_in, quote, warning
from lexide.engine.base.sources import Sources
from lexide.engine.frontend.folder_search import (
    FoundGrammar,
    SearchedFolder,
    StageTable,
    all_best,
    nearness,
    read_start,
    search_folder,
)
from lexide.engine.model.network_signatures import network_tool_of_file
from lexide.engine.model.targets import TargetNames
from lexide.engine.project import front_ends
from lexide.engine.project.build_reader.detection import (
    build_file_in,
    find_build_file,
    has_build_name,
    is_build_file,
    rival_script_notices,
    unsupported_lexicons,
)
from lexide.engine.project.settings import DIALECTS, PROJECT_FILE

_MAIN_NAMES = frozenset({"main", "all", "root", "grammar", "analyser", "analyzer", "morphology", "build", "compile"})
_NETWORK_SUFFIXES = (".fst", ".hfst", ".hfstol", ".ohfst", ".fomabin", ".foma", ".bin")
_MAX_NAMED = 4
_MAX_NOTES = 50
_MAX_BUILD_FOLDERS = 100


class Detection(NamedTuple):
    """What a project file would say: `build`, or stages and targets. `contents` is empty if nothing was found."""

    contents: dict[str, Any]
    diagnostics: tuple[Diagnostic, ...] = ()


def detect_project(path: Path, sources: Sources, chosen: str = "", *, may_follow_build: bool = True) -> Detection:
    """`chosen` is the target that the user wants, which settles any question between the grammars."""
    folder = search_folder(path)
    found = [front_end.find_grammars(folder) for front_end in front_ends.front_ends()]
    grammars = [grammar for each in found for grammar in each.grammars]
    grammars = _without_auxiliaries(folder, grammars)
    ranking = _Ranking(folder, grammars)
    best = ranking.owner_of(chosen) or next(iter(ranking.ordered), None)
    notices = list(_search_notices(folder, best))
    if may_follow_build and (build := _build_below(folder, next(iter(ranking.ordered), None), sources)):
        return Detection(
            {"build": folder.name_of(build)},
            (*rival_script_notices(build, sources), *_beside_build(folder, build, ranking)),
        )
    if best is None or any(each.severity is Severity.ERROR for each in notices):
        return Detection({}, tuple(notices) or tuple(_only_networks(folder)))
    if not chosen:
        notices += ranking.question()
    elif may_follow_build and best.has_words and (build := _build_below(folder, best, sources)):
        message = f"These stages are a guess from the files. Open {quote(folder.name_of(build))} to follow the build."
        notices.append(warning("unclear-target", Span(build), message))
    used = {file for grammar in grammars for file in grammar.files}
    unused = [file for each in found for file in each.sources if file not in used]
    contents = _contents(folder, ranking.ordered, best)
    if (tests := _test_patterns(folder, grammars, best)) is not None:
        contents["tests"] = tests
    return Detection(contents, (*notices, *best.doubts, *_unused_warning(folder, sorted(set(unused)))))


def with_relative_names(stage: StageTable, folder: Path) -> StageTable:
    def written(value: Any) -> Any:
        if isinstance(value, list):
            return [written(each) for each in value]
        return SearchedFolder(folder).name_of(value) if isinstance(value, Path) else value

    return {key: written(value) for key, value in stage.items()}


def _stages_of(grammar: FoundGrammar) -> Sequence[StageTable]:
    return next(iter(grammar.targets.values()))


def _without_auxiliaries(folder: SearchedFolder, grammars: list[FoundGrammar]) -> list[FoundGrammar]:
    """Files such as Extract's make the project only if there is no grammar beside them."""
    tools = front_ends.tools()
    proper = [each for each in grammars if not tools[_stages_of(each)[0]["tool"]].is_auxiliary]
    auxiliary = [each for each in grammars if each not in proper]
    is_at_top = any(file.parent == folder.path for each in proper for file in each.files)
    return auxiliary[:1] if auxiliary and not is_at_top else proper


class _Ranking:
    """Orders grammars by how likely each is to be the one that the folder is about."""

    def __init__(self, folder: SearchedFolder, grammars: Sequence[FoundGrammar]) -> None:
        self._folder = folder
        self._readmes: dict[Path, str] = {}
        self._sizes = {each.main: sum(map(_size, each.files)) for each in grammars}
        self.ordered = sorted(grammars, key=self._rank, reverse=True)

    def owner_of(self, name: str) -> FoundGrammar | None:
        owners = {target: grammar for grammar in self.ordered for target in grammar.targets}
        return owners.get(TargetNames(tuple(owners)).find(name) or "") if name else None

    def rivals(self) -> list[FoundGrammar]:
        """The grammars that nothing but their size or their name puts after the first."""
        best, standing = self.ordered[0], self._folder.standing
        readme = self._recommended_in(best)
        return [
            each
            for each in self.ordered[1:]
            if each.has_words >= best.has_words and not each.files <= best.files
            if standing(each.main) >= standing(best.main)
            if not (readme and each.main.is_relative_to(readme)) or self._recommended_in(each)
        ]

    def question(self) -> Iterator[Diagnostic]:
        if rivals := self.rivals():
            first, *others = (next(iter(each.targets)) for each in (self.ordered[0], *rivals))
            message = (
                f"This folder has several grammars, and does not say which is the main one. Lexide uses "
                f"{quote(first)}; there is also {_listed(others)}. "
                f"Choose a target, or set `analyze` in a {PROJECT_FILE}."
            )
            yield replace(warning("unclear-target", Span(self.ordered[0].main), message), choices=(first, *others))

    def _rank(self, grammar: FoundGrammar) -> tuple[object, ...]:
        stem, readme = grammar.main.name.lower().partition(".")[0], self._recommended_in(grammar)
        is_namesake = len(stem) > 2 and stem in re.split(r"[\W_]+", self._folder.path.name.lower())
        return (
            grammar.has_words,
            self._folder.standing(grammar.main),
            readme == self._folder.path,
            not grammar.lacks_files,
            readme is not None,
            is_namesake,
            stem in _MAIN_NAMES,
            self._sizes[grammar.main],
        )

    def _recommended_in(self, grammar: FoundGrammar) -> Path | None:
        """The topmost folder whose README names the grammar's main file."""
        name = re.compile(rf"(?<![\w.-]){re.escape(grammar.main.name)}(?![\w-]|\.\w)")
        homes = (home for home in reversed(grammar.main.parents) if home in self._folder.names)
        return next((home for home in homes if name.search(self._readme(home))), grammar.recommended_in)

    def _readme(self, home: Path) -> str:
        if home not in self._readmes:
            names = [name for name in self._folder.names[home] if name.lower().startswith("readme")]
            self._readmes[home] = "\n".join(read_start(home / name, 1 << 18) for name in names[:5])
        return self._readmes[home]


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0


def _build_below(folder: SearchedFolder, best: FoundGrammar | None, sources: Sources) -> Path | None:
    """A build file in a subfolder: one above the likeliest grammar, or the topmost if there is no grammar."""
    homes = [home for home, names in folder.names.items() if home != folder.path and any(map(has_build_name, names))]
    if best and best.has_words:
        homes = [home for home in homes if best.main.is_relative_to(home)]
    homes.sort(key=lambda home: -folder.standing(home))
    return next(filter(None, (build_file_in(home, sources) for home in homes[:_MAX_BUILD_FOLDERS])), None)


def _beside_build(folder: SearchedFolder, build: Path, ranking: _Ranking) -> Iterator[Diagnostic]:
    rivals = ranking.rivals() if ranking.ordered else []
    homes = {each.main.parent: each.main for each in rivals if not each.main.is_relative_to(build.parent)}
    if homes:
        message = (
            f"Lexide follows {quote(folder.name_of(build))}. There are other grammars in "
            f"{_listed([folder.name_of(home) for home in homes])}. To work on one, open its folder or its file."
        )
        yield warning("unclear-target", Span(next(iter(homes.values()))), message)


def _search_notices(folder: SearchedFolder, best: FoundGrammar | None) -> Iterator[Diagnostic]:
    """A lexicon that Lexide cannot read is an error, unless there is a grammar with words that stands as high."""
    for found in unsupported_lexicons(folder)[:_MAX_NAMED]:
        standing = folder.standing(found.span.path)
        if best is None or (best.has_words, folder.standing(best.main)) < (True, standing):
            yield found
        elif standing >= folder.standing(best.main):
            yield replace(found, severity=Severity.WARNING)
    if folder.is_cut_short:
        message = "This folder is too large or too deep to search fully. If a grammar is missed, open its own folder."
        yield warning("unclear-target", Span(folder.path), message)


def _only_networks(folder: SearchedFolder) -> Iterator[Diagnostic]:
    if networks := list(filter(network_tool_of_file, folder.with_suffix(*_NETWORK_SUFFIXES)[:_MAX_NOTES])):
        message = (
            f"This folder has no grammar sources, only compiled networks, such as {quote(folder.name_of(networks[0]))}."
            " Open one of those files to look words up in it."
        )
        yield error("no-project", Span(folder.path), message)


def _contents(folder: SearchedFolder, grammars: Sequence[FoundGrammar], best: FoundGrammar) -> dict[str, Any]:
    """Stages that read the same files in the same way are listed once, and so compiled once."""
    dialect = grammars[0].dialect or DIALECTS[0]
    stages: dict[str, StageTable] = {}
    names: dict[str, str] = {}
    targets: dict[str, list[str]] = {}
    for grammar in grammars:
        own_dialect = {"dialect": grammar.dialect} if grammar.dialect not in ("", dialect) else {}
        for target, tables in grammar.targets.items():
            listed = targets.setdefault(_unused_name(target, targets), [])
            for table in tables:
                written = with_relative_names(table, folder.path) | own_dialect
                identity = repr(written) if written != table | own_dialect else f"{target} {len(listed)}"
                if identity not in names:
                    names[identity] = name = _unused_name(_stage_name(written), stages)
                    stages[name] = {"name": name, **written}
                listed.append(names[identity])
    return {
        **({"dialect": dialect} if grammars[0].dialect else {}),
        "analyze": next(iter(best.targets)),
        "generate": list(best.targets)[-1],
        "stage": list(stages.values()),
        "target": [{"name": name, "stages": listed} for name, listed in targets.items()],
    }


def _stage_name(stage: StageTable) -> str:
    name = "".join(stage.get("files", ())[:1]) or stage.get("lexicon") or stage.get("rules") or stage["tool"]
    return f"{name} without {stage['drop'][0]}" if "drop" in stage else name if isinstance(name, str) else stage["tool"]


def _unused_name(name: str, taken: dict[str, Any]) -> str:
    return next(
        each for number in range(len(taken) + 1) if (each := f"{name} {number + 1}" if number else name) not in taken
    )


def _test_patterns(folder: SearchedFolder, grammars: Sequence[FoundGrammar], best: FoundGrammar) -> list[str] | None:
    """The test files that lie nearest to the grammar in use. None if those are the ones that any project finds."""
    front_end = front_ends.front_end_of(_stages_of(best)[0]["tool"])
    sources = {
        end for language in front_end.languages() if language.kind in front_ends.tools() for end in language.extensions
    }
    endings = {end for each in front_end.case_formats() for end in each.extensions} - sources
    every = folder.with_suffix(*endings)
    homes = {folder.path, *(file.parent for file in best.files)}

    def is_own(path: Path) -> bool:
        owners = all_best(
            grammars, lambda each: (nearness(each.main, path)[0], each.main.stem.lower() == path.stem.lower())
        )
        return (path.parent in homes or "test" in folder.name_of(path).lower()) and best in owners

    own = set(filter(is_own, every))
    if own == {path for path in every if path.parent == folder.path or path.is_relative_to(folder.path / "tests")}:
        return None
    shared = {(path.parent, path.suffix) for path in every if path not in own}
    paths = (path if (path.parent, path.suffix) in shared else path.with_stem("*") for path in sorted(own))
    return list(dict.fromkeys(map(folder.name_of, paths)))


def _unused_warning(folder: SearchedFolder, unused: Sequence[Path]) -> Iterator[Diagnostic]:
    if unused:
        message = (
            f"Lexide left out {counted(len(unused), 'file')} that no grammar here uses: "
            f"{_listed([folder.name_of(path) for path in unused])}. "
            f"To use one, name it in a script or a {PROJECT_FILE}."
        )
        notes = (Note(Span(path), "This is left out too.") for path in unused[_MAX_NAMED:_MAX_NOTES])
        yield warning("unused-file", Span(unused[0]), message, *notes)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MAX_NAMED:,} more" if names[_MAX_NAMED:] else ""
    return ", ".join(map(quote, names[:_MAX_NAMED])) + more


def detect_at(path: Path, sources: Sources, chosen: str, may_follow_build: bool) -> Detection:
    if path.is_dir():
        if may_follow_build and (build_file := find_build_file(path, sources)):
            return Detection(
                {"build": build_file.relative_to(path).as_posix()}, tuple(rival_script_notices(build_file, sources))
            )
        return detect_project(path, sources, chosen, may_follow_build=may_follow_build)
    if not sources.exists(path):
        return Detection({}, (error("missing-file", Span(path), f"There is no file or folder {path}."),))
    if is_build_file(path):
        return Detection({"build": path.name})
    for front_end in front_ends.front_ends():
        if table := front_end.propose(path):
            return Detection(table | {"stage": [with_relative_names(stage, path.parent) for stage in table["stage"]]})
    return Detection({}, tuple(unsupported_lexicons(SearchedFolder(path.parent, {path.parent: [path.name]}))))


def not_found(path: Path, found: Detection) -> tuple[Diagnostic, ...]:
    if errors_in(found.diagnostics):
        return found.diagnostics
    if path.is_dir():
        message = f"This folder has no {PROJECT_FILE}, and no grammar files that Lexide knows."
    else:
        message = f"Lexide cannot make a grammar of {path.name} alone. Name it in a {PROJECT_FILE}."
    return (error("no-project", Span(path), message), *found.diagnostics)
