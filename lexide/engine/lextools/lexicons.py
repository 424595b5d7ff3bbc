"""Lexicon files, and what lexcomplex makes of them: a union, or a map."""

import re
from collections.abc import Collection, Iterable
from functools import partial
from typing import NamedTuple

import pynini

from lexide.engine.base.progress import Status
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.expressions import parse
from lexide.engine.lextools.faults import Remark
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.strings import Reader
from lexide.engine.lextools.tokens import LEXICON, Line, lex
from lexide.engine.lextools.words import Meaning, meaning_of, union_of

_LETTERS_AND_LABELS = re.compile(
    r"([^\s\\\[\]<>()*+?!|&:@^#-]*)((?:[ \t]*(?:\[[^\]\\]+\]|<[0-9.-]+>))*)[ \t]*(?:#.*)?"
)
_LINES_BETWEEN_REPORTS = 4096


class Item(NamedTuple):
    """A line of a lexicon. Most are plain `letters` and then labels, and share the `rest` with others."""

    line: Line
    letters: str
    rest: Meaning


def read_lexicon(lines: Iterable[Line], job: Job, telling: Collection[str] = ()) -> list[Item]:
    """Symbols that are `telling` are never left among an item's letters."""
    plain = {name for name, number in job.labels.numbers.items() if number and name not in telling}
    known: dict[str, tuple[Meaning | None, list[Remark]]] = {}
    items = []
    for count, line in enumerate(lines, 1):
        if count % _LINES_BETWEEN_REPORTS == 0:
            job.progress(Status(f"Reading {line.path.name}"))
        match = _LETTERS_AND_LABELS.fullmatch(line.text)
        letters, rest = match.groups() if match and plain.issuperset(match[1]) else ("", line.text)
        if rest not in known:
            known[rest] = job.attempt(partial(_meaning, rest))
        meaning, remarks = known[rest]
        for remark in remarks:
            moved = remark._replace(start=remark.start + len(letters), end=remark.end + len(letters))
            job.diagnostics.append(moved.placed(line))
        if meaning:
            items.append(Item(line, letters, meaning))
    return items


def _meaning(text: str, reader: Reader) -> Meaning:
    return meaning_of(parse(lex(text, LEXICON), reader), reader)


def lexicon_machine(items: Iterable[Item], job: Job) -> Fst:
    return algebra.tidy(union_of(((item.letters, item.rest) for item in items), job.labels), job.limits)


def symbol_map(relation: Fst, job: Job) -> Fst:
    """The flag -m: (Id(<sigma> - Projection_1(R)) U R)*."""
    domain = algebra.unweighted(pynini.project(relation, "input"))
    others = algebra.difference(algebra.chain(_sigma(job)), domain, job.limits)
    return algebra.tidy(algebra.union([others, relation]).closure(), job.limits)


def batch_rule(relation: Fst, job: Job) -> Fst:
    """The flag -M: one obligatory left-to-right rule, with no context."""
    from lexide.engine.lextools.rules import rewriting

    _sigma(job)
    anywhere = algebra.chain()
    return rewriting(relation, (anywhere, anywhere), ("ltr", "obl"), Reader(job.labels, job.limits))


def _sigma(job: Job) -> tuple[int, ...]:
    return job.superclass("<sigma>", "because a map says what becomes of every label")
