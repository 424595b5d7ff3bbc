"""The rows for a PC-KIMMO project. The original is not packaged, so the shell is compared with `lexide analyze`."""

import re
from collections.abc import Iterator

from benchmarks.measure import Cost, median_of
from benchmarks.peers import answers_in
from benchmarks.subject import Subject, require_same
from benchmarks.table import Row

_RESULT = re.compile(r"(?m)^(\S*) {5}.*\n\n1:$")
"""A lexical form with its gloss, above its first tree."""


def recognition(subject: Subject) -> Iterator[Row]:
    """Whole processes, in which the shell also prints each analysis's trees and features."""
    _ = subject.own_build
    options, words = subject.project.stages[0].options, subject.word_file
    loads = [f'load {kind} "{subject.folder / options[kind]}"' for kind in ("rules", "lexicon", "grammar")]
    take = subject.write_lines("recognize.tak", [*loads, f"file recognize {words.name}"])
    shell = [
        "pckimmo",
        "-q",
        "-t",
        take,
        *(["--encoding", subject.project.encoding] if subject.project.encoding else []),
    ]
    expected = answers_in(subject.table.read_text(encoding="utf-8"))
    require_same(answers_in(subject.lexide("analyze", subject.folder, words)[1]), expected)
    require_same({"": set(_RESULT.findall(subject.lexide(*shell)[1]))}, {"": set().union(*expected.values())})

    def rate(cost: Cost) -> str:
        return f"{cost.seconds:.3g} s ({len(expected) / cost.seconds:,.0f} words/s)"

    ours = median_of(lambda: subject.lexide(*shell)[0])
    for work, way in (("pckimmo, recognition", []), ("pckimmo, beside live lookup", ["--live"])):
        theirs = median_of(lambda way=way: subject.lexide("analyze", *way, subject.folder, words)[0])  # type: ignore[misc]
        against = f"`{' '.join(['lexide analyze', *way])}` {rate(theirs)}"
        yield Row(subject.name, work, rate(ours), against, ours.seconds / theirs.seconds)
