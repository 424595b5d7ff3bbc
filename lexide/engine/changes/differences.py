"""The forms gained and lost between a baseline and the grammar as it is."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from lexide.engine.base.progress import Progress, Status
from lexide.engine.changes.answers import Answerer, Answers, Form, Input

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
    """`pinned` is None when the baseline is the last save."""

    sources: tuple[SourceChanges, ...]
    pinned: datetime | None = None
    notice: str = ""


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
