"""The forms gained and lost between a baseline and the grammar as it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.progress import Progress, Status
from lexide.engine.changes.answers import Answerer, Answers, Form, Input, followed_answers
from lexide.engine.grammar import Grammar
from lexide.engine.model.cases import WatchedInputs
from lexide.engine.testing.writing import Desk
from lexide.engine.tracing.switches import SwitchedOff, switched

_MOST_LISTED = 20_000  # forms, over all sources


class Change(NamedTuple):
    """If either answer was `cut_short`, the forms are only those that differ among the ones listed."""

    asked: Input
    lost: tuple[Form, ...]
    gained: tuple[Form, ...]
    cut_short: bool


@dataclass(frozen=True, slots=True)
class SourceChanges:
    """The counts are complete, even where `listed` is not."""

    name: str
    inputs: int
    changed: int
    lost: int
    gained: int
    listed: tuple[Change, ...]


@dataclass(frozen=True, slots=True)
class Changes:
    """The baseline is the last save, unless it is `pinned`, or the changes are made `by_switches`."""

    sources: tuple[SourceChanges, ...]
    pinned: datetime | None = None
    notice: str = ""
    by_switches: bool = False


def changes_by_switches(
    grammar: Grammar,
    progress: Progress,
    off: SwitchedOff,
    desk: Desk,
    watched: Sequence[WatchedInputs],
    lists: Sequence[Path],
) -> Changes:
    """The baseline is the same text with every rule on."""
    answers, faults = followed_answers(switched(grammar, off), progress, desk, watched, lists)
    return Changes(compare(Answerer(grammar), answers, progress), notice=" ".join(faults), by_switches=True)


def compare(baseline: Answerer, answers: Answers, progress: Progress) -> tuple[SourceChanges, ...]:
    sources = []
    done, total, room = 0, sum(map(len, answers.values())), _MOST_LISTED
    for name, now in answers.items():
        changes, listed = [], 0
        for asked, after in now.items():
            progress(Status("Asking the baseline", done, total))
            done += 1
            if (before := baseline.forms(asked)).forms != after.forms:
                lost, gained = _sorted(before.forms - after.forms), _sorted(after.forms - before.forms)
                changes.append(Change(asked, lost, gained, before.cut_short or after.cut_short))
                room -= len(lost) + len(gained)
                listed += room >= 0
        counts = sum(len(each.lost) for each in changes), sum(len(each.gained) for each in changes)
        sources.append(SourceChanges(name, len(now), len(changes), *counts, tuple(changes[:listed])))
    return tuple(sources)


def _sorted(forms: frozenset[Form]) -> tuple[Form, ...]:
    return tuple(sorted(forms, key=lambda form: (form[0], form[1] or "")))
