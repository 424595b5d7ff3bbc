"""The words lost and gained since the baseline, under the edits that they are due to."""

from collections.abc import Sequence
from functools import partial
from itertools import count, groupby
from operator import attrgetter
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from lexide.editors.workbench import WordQuery, Workbench
from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.answers import Result
from lexide.engine.services.diff.results import (
    ChangeGroup,
    ChangesQuery,
    PairChange,
    PairChanges,
    ProjectDiff,
    merged_changes,
)
from lexide.engine.services.testing.letter_diff import diff_against_nearest
from lexide.engine.worker.calls import CONTEXT
from lexide.engine.worker.diff_jobs import find_changes, pin_baseline
from lexide.engine.worker.messages import Priority
from lexide.views.changes.baseline_choice import BaselineChoice
from lexide.views.changes.baseline_menu import BaselineMenu
from lexide.views.common.paged_panel import PanelPage
from lexide.views.common.row_tree import LazyRows, TreeRow
from lexide.views.tests.result_rows import file_and_line, form_with_gloss, join_forms
from lexide.workbench.widgets import push_button, set_enabled, with_accessible_name
from lexide.workbench.worker_connection import Channel, WorkerRequest

_CHANGES = Channel("changes", Priority.BACKGROUND)
_PIN = Channel("", Priority.BACKGROUND)
_SECONDS_TO_STOP = 10.0  # replacing the worker would cost compiling both grammars again
_MAX_UNFOLDED = 20  # words; more under one edit would push the other edits out of sight


class ChangedFormsPage(PanelPage):
    title = "Gained and lost"
    refresh_needed = Signal()
    """Something other than the grammar has changed."""
    changes_counted = Signal(str)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, "Changed forms", ("Words", "Change", "Line"))
        self._found: ProjectDiff | None = None
        self._serials = count()
        self._search_request: WorkerRequest[ProjectDiff] | None = None
        self._worker = workbench.job_worker("baseline")
        self._worker.supersede_seconds = _SECONDS_TO_STOP
        self._baseline = BaselineChoice(workbench, self)
        self._baseline.changed.connect(self._mark_outdated)
        self._chooser = with_accessible_name(QPushButton("Baseline", autoDefault=False), "Baseline")
        self._chooser.setToolTip("Choose what the grammar is compared with")
        self._chooser.setMenu(BaselineMenu(workbench, self._baseline, self))
        self._unpin = push_button("Unpin", self.unpin)
        self._unpin.setToolTip("Remove the pinned baseline")
        self._pin = push_button("Pin Baseline", self.pin)
        self._pin.setToolTip("Compare with the grammar as it is now, also after restarting")
        self.set_controls([self._chooser, self._pin, self._unpin])
        self.switches.changed.connect(self._follow_switches)

    def clear(self) -> None:
        self._worker.reset()
        self._found = None
        self._unpin.setVisible(self.engine.project is not None and Path(self._baseline.pin.name).exists())
        super().clear()

    def refresh(self) -> None:
        assert self.engine.project is not None
        if not self._baseline.is_ready:
            return
        texts, baselines = self.workbench.unsaved_texts(), self._baseline.candidates
        query = ChangesQuery(
            next(self._serials), self.engine.project, self.engine.target, texts, baselines, self.switches.off
        )
        self._search(query, until_first=True)

    def stop_searching(self) -> None:
        """The search begins again when the page is next seen."""
        if self._request is not None and self._request is self._search_request:
            self._cancel_request()
            self._mark_outdated()

    def pin(self) -> None:
        if project := self.engine.project:
            self._worker.cancel(_CHANGES.name)
            request = self._worker.call(_PIN, pin_baseline, CONTEXT, project, self.workbench.unsaved_texts())
            self.track_request(request, "Pinning the baseline", self._note_pin)

    def unpin(self) -> None:
        try:
            Path(self._baseline.pin.name).unlink(missing_ok=True)
        except OSError as error:
            self.warn(f"The pinned baseline cannot be removed: {error.strerror}.")
        else:
            self._unpin.hide()
            self._baseline.choose(None)

    def rows(self, words: str) -> LazyRows | str:
        if self._found is None:
            if self.is_busy:
                return "Finding changes…"
            return "" if self.engine.good_report else "Changes are listed here once the grammar compiles."
        if not (groups := self._found.groups):
            return self._found.summary
        by_edit = values_by_key(((group.cause, group.span), group) for group in groups).values()
        is_expanded = len(by_edit) == 1 or len(self._found.changes) <= _MAX_UNFOLDED or bool(words)
        rows = (_edit_row(each, words, is_expanded) for each in by_edit)
        return LazyRows.of([row for row in rows if row.children.size])

    def _search(self, query: ChangesQuery, *, until_first: bool) -> None:
        request = self._search_request = self._worker.call(_CHANGES, find_changes, CONTEXT, query, until_first)
        self.track_request(request, "Finding changes", partial(self._set_changes, query, until_first))

    def _set_changes(self, query: ChangesQuery, until_first: bool, found: ProjectDiff) -> None:
        self._found = found
        goes_on = until_first and bool(found.changes) and not found.is_complete
        summary = found.summary if found.groups else f"Compared with {found.baseline}."  # the notice says the rest
        self.summary.setText(f"The first changes since {found.baseline}. Still searching…" if goes_on else summary)
        self.warn(" ".join(found.notes))
        self.changes_counted.emit(_counts(found) if found.changes else "")
        if goes_on:
            self._search(query, until_first=False)

    def _note_pin(self, _: None) -> None:
        self._unpin.show()
        self._baseline.choose(None)

    def _follow_switches(self) -> None:
        """While rules are off, the baseline is the same text with all of them on."""
        set_enabled(not self.switches.off, self._chooser, self._pin, self._unpin)

    def _mark_outdated(self) -> None:
        self.outdated = True
        self.refresh_needed.emit()


def _counts(found: PairChanges) -> str:
    return f"−{found.lost:,} +{found.gained:,}" + ("" if found.is_complete else " or more")


def _edit_row(groups: Sequence[ChangeGroup], words: str, is_expanded: bool) -> TreeRow:
    """Lists the words that one edit has changed: target by target, if they are not the same in each."""
    first = groups[0]
    words = "" if words in f"{first.effect} {first.cause}".casefold() else words
    children = _word_rows(first, words)
    if len(groups) > 1:
        targets = (
            TreeRow(each.target, (each.target, _counts(each)), children=_word_rows(each, words), expanded=each is first)
            for each in groups
        )
        children = LazyRows.of([row for row in targets if row.children.size])
    changes = merged_changes(change for each in groups for change in each.changes) if groups[1:] else first.changes
    needs_no_caveat = all(each.is_complete for each in groups) or first.effect.startswith("at least")
    counts = _counts(PairChanges(changes, needs_no_caveat))
    cells = f"{first.effect} ({counts})", first.cause, file_and_line(first.span) if first.span else ""
    return TreeRow(first.cause, cells, "pencil-outline", children=children, expanded=is_expanded, span=first.span)


def _word_rows(group: ChangeGroup, words: str) -> LazyRows:
    by_analysis = (list(changes) for _, changes in groupby(group.changes, attrgetter("analysis", "gloss")))
    found = [changes for changes in by_analysis if not words or any(_matches(each, words) for each in changes)]
    return LazyRows(len(found), lambda at: _analysis_row(found[at], group.target))


def _matches(change: PairChange, words: str) -> bool:
    return any(words in text.casefold() for text in (change.analysis, change.form, change.gloss or ""))


def _analysis_row(changes: Sequence[PairChange], target: str) -> TreeRow:
    """Lists the forms that one analysis has lost and gained."""
    lost, gained = ([each.form for each in changes if each.is_gained == sign] for sign in (False, True))

    def form_row(at: int) -> TreeRow:
        change = changes[at]
        text, result = change.lookup_in(change.mode)
        return TreeRow(
            change[:3],
            (change.form, "gained" if change.is_gained else "lost"),
            "plus-circle-outline" if change.is_gained else "minus-circle-outline",
            "success" if change.is_gained else "error",
            uses_language_font=True,
            marks=diff_against_nearest(change.form, lost if change.is_gained else gained),
            query=WordQuery(text, change.mode, *result, target=target),
            panel="Trace",
        )

    analysis = form_with_gloss(Result(changes[0].analysis, changes[0].gloss))
    parts = [
        f"{verb} {join_forms([*map(Result, forms)])}" for verb, forms in (("lost", lost), ("gained", gained)) if forms
    ]
    forms, query = LazyRows(len(changes), form_row), form_row(0).query
    return TreeRow(
        analysis, (analysis, "; ".join(parts)), children=forms, uses_language_font=True, query=query, panel="Trace"
    )
