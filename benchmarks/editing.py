"""The rows for the real window: opening, editing, typing and scrolling."""

import dataclasses
import statistics
from collections.abc import Iterator

from benchmarks.edits import KINDS, EditChooser
from benchmarks.measure import Cost, median_of
from benchmarks.scaling import enlarged, stem_lines
from benchmarks.subject import Subject
from benchmarks.table import Row, bounded_work

_EDITS = 5
_EDITS_FOR_MEMORY = 500
_MIX = {"stem": 12, "affix": 6, "rule": 1}
_FRAME_SECONDS = 0.030
_LARGE_FILE_BYTES = 10_500_000


def window(subject: Subject) -> Iterator[Row]:
    if subject.lexicon is None:
        return
    chooser = EditChooser(subject.folder, subject.words, subject.empty_cache())
    word, forms = next(iter(chooser.known.items()))
    job = {"project": str(subject.folder), "word": word, "forms": forms}
    cold = median_of(lambda: Cost(subject.window(job, subject.empty_cache())["first answer"]), 3)
    yield subject.row("open, empty cache", cold, subject.peer_build)
    subject.window(job | {"stay": True}, subject.cache)  # until the window is idle, with its cache written
    warm = median_of(lambda: Cost(subject.window(job, subject.cache)["first answer"]), 3)
    yield subject.row("open, warm cache", warm, subject.peer_build)
    bounded = [kind for kind in KINDS if _editing(kind) in bounded_work("window", subject.name)]
    for kind in bounded or KINDS:
        edits = [dataclasses.asdict(edit) for edit in chooser.choose(kind, _EDITS)]
        times = subject.window(job | {"edits": edits}, subject.empty_cache())["edits"]
        row = subject.row(_editing(kind), Cost(statistics.median(times)), subject.peer_build)
        yield dataclasses.replace(row, ours=f"{row.ours} (of {len(times)}; worst {max(times):.2f} s)")


def worker_memory(subject: Subject) -> Iterator[Row]:
    """The first size is that of the worker when it has compiled the grammar, checked it and given an answer."""
    chooser = EditChooser(subject.folder, subject.words, subject.empty_cache())
    word, forms = next(iter(chooser.known.items()))
    edits = [dataclasses.asdict(edit) for kind, count in _MIX.items() for edit in chooser.choose(kind, count)]
    job = {"project": str(subject.folder), "word": word, "forms": forms}
    job_of_edits = job | {"edits to repeat": edits, "edit count": _EDITS_FOR_MEMORY}
    first, last = subject.window(job_of_edits, subject.empty_cache())["megabytes"]
    work = f"worker memory after {_EDITS_FOR_MEMORY} edits"
    yield Row(subject.name, work, f"{last:.0f} MB", f"at first {first:.0f} MB", last / first)


def _editing(kind: str) -> str:
    return f"edit {'an' if kind == 'affix' else 'a'} {kind}"


def frames(subject: Subject) -> Iterator[Row]:
    """In the project's largest file, grown to 10 MB. The figure is the 95th percentile."""
    if not subject.is_large:
        return
    assert subject.lexicon
    path, lines = max(stem_lines(subject.lexicon).items(), key=lambda item: len(item[1]))
    copy = subject.scratch / "large file"
    enlarged(subject.folder, copy, {path: lines}, _LARGE_FILE_BYTES / path.stat().st_size - 1)
    large = copy / path.relative_to(subject.folder)
    job = {"project": str(copy), "word": subject.words[0], "forms": [], "frames": [str(large), max(lines)]}
    for work, times in subject.window(job, subject.cache)["frames"].items():
        slow = statistics.quantiles(times, n=20)[-1]
        megabytes = large.stat().st_size / 1e6
        ours = f"{1000 * slow:.0f} ms (worst {1000 * max(times):.0f} ms; {megabytes:.1f} MB)"
        yield Row(subject.name, f"{work} in 10 MB", ours, "30 ms", _FRAME_SECONDS / slow)
