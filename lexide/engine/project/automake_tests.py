"""What a Makefile.am says of a test: whether `TESTS` runs it, and whether `XFAIL_TESTS` expects it to fail."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span
from lexide.engine.base.sources import relative_name
from lexide.engine.model.cases import Suite
from lexide.engine.project.build_reader.reader import BuildReader

_MAKEFILE = "Makefile.am"
_COMMENT = re.compile("#.*")


class AutomakeTests:
    def __init__(self, reader: BuildReader) -> None:
        self._reader, self.sources = reader, reader.context.sources
        self._listed = cache(self._read_list)
        self.expected_failure = cache(self._expected_failure)
        self._text = cache(lambda folder: _COMMENT.sub("", self.text_or_nothing(folder / _MAKEFILE)))

    def as_run_by(self, suite: Suite, script: Path) -> Suite:
        """A script that the Makefile.am names, but only under a condition that is off by default, is optional."""
        is_run = script.name in self._listed(script.parent, "TESTS")
        if self._text(script.parent) and not is_run and script.name not in self._text(script.parent):
            return replace(suite, skipped=f"`TESTS` in its Makefile.am does not list {script.name}")
        return replace(suite, expected_failure=self.expected_failure(script), is_optional=not is_run)

    def _expected_failure(self, test: Path) -> Span | None:
        """Where the test is named in the `XFAIL_TESTS` of its own folder or of one above."""
        for folder in (each for each in test.parents if each.is_relative_to(self._reader.root)):
            name = relative_name(test, folder).removesuffix(".in")
            if "XFAIL_TESTS" in (text := self._text(folder)) and name in self._listed(folder, "XFAIL_TESTS"):
                start = text.index("XFAIL_TESTS")
                before = text[: max(start, text.find(name, start))].split("\n")
                return Span(folder / _MAKEFILE, len(before), len(before[-1]) + 1, len(name))
        return None

    def text_or_nothing(self, path: Path) -> str:
        try:
            return self.sources.read(path) if self.sources.exists(path) else ""
        except GrammarError:
            return ""

    def _read_list(self, folder: Path, variable: str) -> list[str]:
        """A Makefile that cannot be read lists nothing, so none of its failures is excused."""
        try:
            makefile = self._reader.makefile_in(folder)
            return makefile.value(variable).split() if makefile else []
        except GrammarError:
            return []
