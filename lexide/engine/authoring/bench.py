"""A project as the forms see it: its declarers, and what it would compile to after an edit."""

import pkgutil
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from lexide.engine import formats
from lexide.engine.authoring.values import Texts
from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error
from lexide.engine.base.edits import EditSet, edits_between
from lexide.engine.base.sources import Sources
from lexide.engine.base.store import Store
from lexide.engine.model.declaring import Declarer
from lexide.engine.model.frontend import SourceFile
from lexide.engine.workspace import Compilation, Workspace

T = TypeVar("T")


class _ReadOnlyStore(Store):
    """A trial must not take the place of the real grammar in the cache."""

    def save(self, key: str, value: object) -> None:
        pass


class Bench:
    """Holds one state of the texts. The workspace carries over, so a trial costs only what it changes."""

    def __init__(self, texts: Texts, workspace: Workspace | None = None) -> None:
        self.texts = texts
        self.workspace = workspace or Workspace(_ReadOnlyStore())
        self._kept: dict[object, Any] = {}

    @cached_property
    def compilation(self) -> Compilation:
        return self.workspace.compile(self.texts.project, self.texts.unsaved)

    @cached_property
    def declarers(self) -> dict[Path, Declarer]:
        report = self.compilation.report
        files = (file for stage in report.stages for file in stage.files)
        sources = Sources(self.texts.unsaved, report.encoding, report.limits)
        return {each.path: each for each in declarers_of(files, sources)}

    def declarer(self, path: Path) -> Declarer:
        if path not in self.declarers:
            raise refusal(path, f"{path.name} is no longer part of the grammar.")
        return self.declarers[path]

    def kept(self, key: object, compute: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = compute()
        kept: T = self._kept[key]
        return kept

    def trial(self, changed: Iterable[Declarer]) -> tuple[Compilation, list[Diagnostic]]:
        """The compilation with these texts, and the problems that they bring."""
        known = {(found.code, found.message) for found in self.compilation.report.diagnostics}
        texts = {**self.texts.unsaved, **{each.path: each.text for each in changed}}
        after = self.workspace.compile(self.texts.project, texts)
        return after, [
            found for found in after.report.diagnostics if (found.code, found.message) not in known
        ]

    def edits(self, title: str, changed: Iterable[Declarer]) -> EditSet:
        sets = (edits_between(each.path, self.declarers[each.path].text, each.text) for each in changed)
        return EditSet(title, tuple(edit for edits in sets for edit in edits))


def declarers_of(files: Iterable[SourceFile], sources: Sources) -> Iterator[Declarer]:
    """Those of the files that can be read, and are of a kind that has declarations or rules."""
    languages = formats.languages()
    for file in dict.fromkeys(files):
        if (language := languages.get(file.kind)) and language.declarer:
            try:
                yield pkgutil.resolve_name(language.declarer)(
                    file.path, sources.read(file.path), file.comment
                )
            except GrammarError:
                continue


def answer(state: dict[str, Any], revision: int, texts: Texts, question: str, *arguments: object) -> object:
    """The way in for a job worker. Calls `module:function` of this package with a bench and the arguments.

    `revision` changes whenever the project is compiled anew, as it is after a change on disk.
    """
    if state.get("key") != (revision, texts):
        old: Bench | None = state.get("bench")
        workspace = old.workspace if old and old.texts.project == texts.project else None
        state["key"], state["bench"] = (revision, texts), Bench(texts, workspace)
    return pkgutil.resolve_name(f"{__package__}.{question}")(state["bench"], *arguments)


def refusal(path: Path, reason: str) -> GrammarError:
    return GrammarError(error("unwritable", Span(path), reason))
