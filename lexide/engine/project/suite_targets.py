"""Which target each test is meant for."""

import fnmatch
import posixpath
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import short_path
from lexide.engine.base.sources import relative_name
from lexide.engine.model.cases import Mode, Suite
from lexide.engine.project.settings import Project
from lexide.engine.project.target_source import TargetSource

_GIELLA_NAME = re.compile(r"(?:.*_(?P<target>[^_.]+)|.*?)(?:\.(?P<toolkit>~?(?:hfst|xfst|foma)))?(?:\.(?:gen|ana))?")
_GIELLA_TARGET = re.compile(r"(?:^|-)gt-(?:norm|desc)")
_NETWORK_ENDINGS = re.compile(r"(?:\.(?:hfstol|hfst|ohfst|ol|fomabin|foma|xfst|fst|bin))+$")


class YamlName(NamedTuple):
    """What a name such as `N-kala_gt-norm.hfst.gen.yaml` says. A `toolkit` of `~hfst` means any but that."""

    target: str
    toolkit: str

    @classmethod
    def of(cls, path: Path) -> "YamlName":
        found = _GIELLA_NAME.fullmatch(path.stem) if path.suffix.lower() in (".yaml", ".yml") else None
        return cls(found["target"] or "", found["toolkit"] or "") if found else cls("", "")


class SuiteTargets:
    """The user's choice goes first, then the project file, the test file's name, its folder, and its own text."""

    def __init__(self, project: Project, source: TargetSource, *, is_build: bool) -> None:
        self._project, self._source, self._is_build = project, source, is_build
        self._find = cache(self._target_named)

    def assign(self, suite: Suite) -> Suite:
        if self._project.target:
            return suite
        wanted = {(Mode.GENERATE, "")} if suite.lemmas else {(case.mode, case.target) for case in suite.cases}
        found = {(mode, written): self._choose(suite, mode, written) for mode, written in wanted}
        return replace(suite, targets=found)

    def _choose(self, suite: Suite, mode: Mode, written: str) -> str:
        """A name that the project lacks is kept if it is binding, so that its tests are reported as not run."""
        path = suite.file.path
        relative = short_path(path, self._project.folder).as_posix()
        for pattern, (name, _) in self._project.test_targets.items():
            wanted = posixpath.normpath(pattern.replace("\\", "/").replace("**/", "*"))
            if fnmatch.fnmatchcase(relative.lower(), wanted.lower()):  # `tests` finds its files in either case too
                return self._find(name, mode) or name
        written = written or suite.targets.get((mode, ""), "")
        folder = path.parent.name.removesuffix("-yamls") if path.parent.name.endswith("-yamls") else ""
        has_choice = self._is_build and len(self._source.names.every) > 1
        for name in filter(None, (YamlName.of(path).target, folder)):
            is_target = _GIELLA_TARGET.search(name) or self._find(_giella_name(name, mode), mode)
            if is_target and (found := self._find(name, mode) or (_giella_name(name, mode) if has_choice else "")):
                return found
        name = written.replace("\\", "/").rpartition("/")[2]
        return (self._find(name, mode) or self._near(path, name) or (name if has_choice else "")) if name else ""

    def _near(self, test: Path, name: str) -> str:
        """A file of the build in a folder above the test. The folder that `Config` gives is often out of date."""
        if not (self._is_build and (build := self._project.build_file)):
            return ""
        folders = (each for each in test.parents if each.is_relative_to(self._project.folder))
        names = (relative_name(each / name, build.parent) for each in folders)
        return next(filter(self._source.has_target, names), "")

    def _target_named(self, name: str, mode: Mode) -> str:
        """`gt-norm` stands for `analyser-gt-norm` or `generator-gt-norm`. A network's file format is no matter."""
        names = self._source.names
        if name in names.every:
            return name
        stem = _NETWORK_ENDINGS.sub("", name)
        stems = (_giella_name(stem, mode), stem)
        for each in stems:
            if alike := [one for one in names.every if _NETWORK_ENDINGS.sub("", one.rpartition("/")[2]) == each]:
                return alike[0]
        endings = (Path(names.for_mode(mode)).suffix, ".hfst")
        unlisted = (name, *(each + ending for each in stems for ending in endings)) if self._is_build else ()
        return next(filter(self._source.has_target, unlisted), "")


def _giella_name(name: str, mode: Mode) -> str:
    return f"{'analyser' if mode is Mode.ANALYZE else 'generator'}-{name}"
