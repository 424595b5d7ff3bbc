"""The names of a whole project. Nothing is read until a question needs it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.names import FileNames, Kind, Mention, Name
from lexide.engine.navigation.library import Library, Scene, names_in


class Group:
    """One group of files, and what they can see: the `Known` of each."""

    def __init__(self, index: Index, files: Sequence[FileNames]) -> None:
        self._index = index
        self.files = files
        self.dialect = index.scene.dialect
        self._texts: dict[Kind, Collection[str]] = {}

    @cached_property
    def own(self) -> dict[Name, list[Mention]]:
        defined: dict[Name, list[Mention]] = {}
        for file in self.files:
            for found in (*file.defined, *file.implied(self.files)):
                defined.setdefault(found.name, []).append(found)
        return defined

    def reach(self, kind: Kind) -> Sequence[Group]:
        """The groups in which a name of this kind means what it does here."""
        return self._index.groups if kind.shared else [self]

    def texts(self, kind: Kind) -> Collection[str]:
        if kind not in self._texts:
            every = (name for group in self.reach(kind) for name in group.own)
            self._texts[kind] = dict.fromkeys(
                name.text for name in every if name.kind == kind and not name.scope
            )
        return self._texts[kind]

    def definitions(self, name: Name) -> Sequence[Mention]:
        return [found for group in self.reach(name.kind) for found in group.own.get(name, ())]

    def twins(self, name: Name) -> list[Name]:
        """The name, and after it the same spelling in each other kind of its space."""
        kinds = (each.kind for each in self.own if name.kind.space and each.kind.space == name.kind.space)
        return [name._replace(kind=kind) for kind in dict.fromkeys([name.kind, *kinds])]

    def mentions(self, names: Sequence[Name]) -> Iterator[tuple[FileNames, list[Mention]]]:
        """For each file that has any of these twins, their mentions in order."""
        for group in self.reach(names[0].kind):
            for file in group.files:
                every = (found for name in names for found in file.mentions_of(name, group))
                if places := {(found.span.line, found.span.column): found for found in every}:
                    yield file, [places[place] for place in sorted(places)]


class Index:
    """Made anew for each question. `drafts` are texts to be read in place of the library's."""

    def __init__(self, library: Library, scene: Scene, drafts: Mapping[Path, str] | None = None) -> None:
        self.library = library
        self.scene = scene
        self._drafts = drafts or {}

    @cached_property
    def groups(self) -> list[Group]:
        groups = []
        for files in self.scene.groups:
            names = (
                names_in(file, self._drafts[file.path])
                if file.path in self._drafts
                else self.library.names(file, self.scene)
                for file in files
            )
            groups.append(Group(self, [*filter(None, names)]))
        return groups

    def text(self, path: Path) -> str:
        return self.library.text(path, self.scene)

    def find(self, at: Span) -> tuple[FileNames, Group] | None:
        """The file that has this place, if it has names."""
        every = ((file, group) for group in self.groups for file in group.files)
        return next(
            (each for each in every if each[0].path == at.path and at.line <= len(each[0].lines)), None
        )

    def mention_under(self, at: Span) -> tuple[Mention, Group] | None:
        if found := self.find(at):
            file, group = found
            if mention := file.mention_at(at.line, at.column, group):
                return mention, group
        return None

    def mention_beside(self, cursor: Span) -> tuple[Mention, Group] | None:
        """The one after a cursor, or else the one before it."""
        before = Span(cursor.path, cursor.line, cursor.column - 1)
        return self.mention_under(cursor) or self.mention_under(before)
