"""The rows for bulk lookup."""

from collections.abc import Iterator

from benchmarks.measure import median_of
from benchmarks.subject import Subject
from benchmarks.table import Row


def lookup(subject: Subject) -> Iterator[Row]:
    words = subject.folder / "words.txt"
    _ = subject.peer_build, subject.own_build
    ours = median_of(lambda: subject.lexide("analyze", subject.folder, words)[0])
    yield subject.row("bulk lookup", ours, median_of(lambda: subject.peer.analyze(words)[0]))
