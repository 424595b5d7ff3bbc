"""The coverage of a word list or a text, and its commonest unknown words."""

from pathlib import Path

from lexide.engine.base.diagnostics import Span
from lexide.engine.testing.coverage import Coverage, measure_coverage
from lexide.views.pages import Page
from lexide.views.row_tree import Row, Rows
from lexide.window.widgets import push_button
from lexide.window.workbench import Query, Workbench

_NOT_CHOSEN = "Choose a word list or a running text, to see how much of it the grammar can analyse."


class CoveragePage(Page):
    title = "Coverage"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Unknown words", ("Unknown word", "Occurrences", "First seen"))
        self._path: Path | None = None
        self._coverage: Coverage | None = None
        self.set_controls([push_button("Choose a Text…", self.choose)])

    def clear(self) -> None:
        self._path = self._coverage = None
        super().clear()

    def choose(self) -> None:
        if path := self.choose_file("Choose a Word List or Text"):
            self.clear()
            self._path = path
            self.relist()
            self.refresh()

    def refresh(self) -> None:
        if self._path:
            self.outdated = False
            request = self.switches.ask_with_progress(
                "tests/coverage", measure_coverage, self.desk(), self._path
            )
            self.follow(request, "Measuring coverage", self._take)

    def rows(self, words: str) -> Rows | str:
        path, coverage = self._path, self._coverage
        if path is None or coverage is None:
            return "Reading the text…" if self.working else _NOT_CHOSEN
        if not coverage.unknown:
            return "The grammar analyses every word." if coverage.tokens else f"{path.name} has no words."
        found = (
            [each for each in coverage.unknown if words in each[0].casefold()] if words else coverage.unknown
        )
        return Rows(len(found), lambda at: _row(*found[at], path))

    def _take(self, coverage: Coverage) -> None:
        self._coverage = coverage
        self.summary.setText(f"{self._path.name if self._path else ''}: {coverage}")


def _row(word: str, count: int, line: int, path: Path) -> Row:
    cells = (word, f"{count:,}", f"{path.name}:{line}" if line else "")
    span = Span(path, line) if line else None
    return Row(word, cells, is_form=True, span=span, query=Query(word), panel="Word")
