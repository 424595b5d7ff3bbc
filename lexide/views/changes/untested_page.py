"""The rules and entries that no test uses."""

from collections.abc import Sequence

from lexide.editors.document import Document
from lexide.editors.line_marks import LineMark
from lexide.editors.workbench import Workbench
from lexide.engine.base.diagnostics import Span, counted
from lexide.engine.services.diff.grammar_coverage import GrammarCoverage, RuleName, UnusedEntries, find_unused
from lexide.engine.worker.calls import PROGRESS
from lexide.views.common.paged_panel import PanelPage
from lexide.views.common.row_tree import LazyRows, TreeRow
from lexide.views.tests.result_rows import file_and_line

_MAX_AFFIXES = 100  # a sublexicon with more entries is taken for a list of stems
_NO_TESTS = "The project has no tests yet. Once it has, the rules and entries that they leave out are listed here."

MatchingEntries = tuple[UnusedEntries, Sequence[int]]


class UntestedPage(PanelPage):
    title = "Untested"
    uses_rule_switches = False
    help_topic = "testing.md#untested-rules-and-entries"

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Untested rules and entries", ("Rule or entry", "Use", "Line"))
        self._coverage: GrammarCoverage | None = None
        self._marked: list[Document] | None = None  # None while the margins are to be left blank
        self.set_controls([])
        workbench.documents.state_changed.connect(self._mark_new_documents)
        self.engine.grammar_changed.connect(self._drop_marks_if_unseen)

    def clear(self) -> None:
        self._coverage = None
        self._drop_marks()
        super().clear()

    def refresh(self) -> None:
        request = self.engine.call("unused", find_unused, PROGRESS)
        self.track_request(request, "Finding what is untested", self._set_coverage)

    def rows(self, words: str) -> LazyRows | str:
        if (coverage := self._coverage) is None:
            return "Following the tests…" if self.is_busy else "This list is made once the grammar compiles."
        if not coverage.cases:
            return _NO_TESTS
        if not coverage.rules and not coverage.sublexicons:
            return "The tests use every rule and every entry."
        rules = [rule for rule in coverage.rules if words in rule[0].casefold()]
        found = [(each, numbers) for each in coverage.sublexicons if (numbers := _matching(each, words))]
        small = [each for each in found if each[0].total <= _MAX_AFFIXES]
        large = [each for each in found if each[0].total > _MAX_AFFIXES]
        sections = [
            _rules_row(rules, coverage.rule_count),
            _section_row("Affixes and other short sublexicons", small, words, expanded=True),
            _section_row("Stems and other long sublexicons", large, words, expanded=not small),
        ]
        return LazyRows.of([section for section in sections if section.children.size])

    def _set_coverage(self, coverage: GrammarCoverage) -> None:
        self._coverage, self._marked = coverage, []
        self._mark_new_documents()
        entries = sum(len(each.labels) for each in coverage.sublexicons)
        rules = f"{len(coverage.rules):,} of {coverage.rule_count:,} rules"
        summary = f"No test uses {rules} and {entries:,} of {coverage.entry_count:,} entries"
        self.summary.setText(summary if coverage.cases else "")

    def _mark_new_documents(self) -> None:
        if self._coverage and self._marked is not None:
            lines = self._coverage.lines if self._coverage.cases else {}
            for document in self.workbench.documents:
                if document not in self._marked:
                    document.untested.show(dict.fromkeys(lines.get(document.path, ()), LineMark.UNTESTED))
            self._marked = list(self.workbench.documents)

    def _drop_marks_if_unseen(self) -> None:
        """Removes the marks from the margins, since a hidden page does not bring them up to date."""
        if not self.isVisible() or self.visibleRegion().isEmpty():
            self._drop_marks()

    def _drop_marks(self) -> None:
        if self._marked:
            for document in self.workbench.documents:
                document.untested.show({})
        self._marked = None


def _matching(unused: UnusedEntries, words: str) -> Sequence[int]:
    if words in unused.sublexicon.casefold():
        return range(len(unused.labels))
    return [at for at, label in enumerate(unused.labels) if words in label.casefold()]


def _rules_row(rules: Sequence[RuleName], total: int) -> TreeRow:
    rows = [TreeRow(name, (name, "no test depends on it", file_and_line(span)), span=span) for name, span in rules]
    return TreeRow("rules", ("Rules", f"{len(rules):,} of {total:,}"), children=LazyRows.of(rows), expanded=True)


def _section_row(title: str, found: list[MatchingEntries], words: str, *, expanded: bool) -> TreeRow:
    """Lists first the sublexicons that the tests use in part, since their gaps are the easiest to fill."""
    ordered = sorted(found, key=lambda each: len(each[0].labels) == each[0].total)
    children = LazyRows(len(ordered), lambda at: _sublexicon_row(*ordered[at], expanded=bool(words)))
    entries = sum(len(numbers) for _, numbers in found)
    cells = (title, f"{entries:,} untested in {counted(len(found), 'sublexicon')}")
    return TreeRow(title, cells, children=children, expanded=expanded or bool(words))


def _sublexicon_row(unused: UnusedEntries, numbers: Sequence[int], *, expanded: bool) -> TreeRow:
    def entry(at: int) -> TreeRow:
        label, span = unused.labels[numbers[at]], Span(unused.paths[numbers[at]], unused.lines[numbers[at]])
        return TreeRow(label, (label, "", file_and_line(span)), uses_language_font=True, span=span)

    cells = unused.sublexicon, f"{len(unused.labels):,} of {unused.total:,} untested", file_and_line(unused.span)
    entries = LazyRows(len(numbers), entry)
    return TreeRow(unused.sublexicon, cells, children=entries, expanded=expanded, span=unused.span)
