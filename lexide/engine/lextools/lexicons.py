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
from lexide.engine.lextools.words import Meaning, Word, meaning_of, paired, union_of

_LETTER = r"[^\s\\\[\]<>()*+?!|&:@^#-]"
_PAIR = rf"[ \t]*(?P<upper>{_LETTER}+)[ \t]*:[ \t]*(?P<lower>{_LETTER}+)[ \t]*"
_LABELS = r"(?P<rest>(?:[ \t]*(?:\[[^\]\\]+\]|<[0-9.-]+>))*)[ \t]*(?:#.*)?"
_PLAIN_LINE = re.compile(rf"(?P<letters>{_LETTER}*){_LABELS}")
_PAIRED_LINE = re.compile(rf"(?P<open>\()?{_PAIR}(?(open)\)|(?=#|$)){_LABELS}")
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
        letters, pair, start, end = _beginning(line.text, plain)
        if (rest := line.text[start:end]) not in known:
            known[rest] = job.attempt(partial(_meaning, rest))
        meaning, remarks = known[rest]
        for remark in remarks:
            job.diagnostics.append(
                remark._replace(start=remark.start + start, end=remark.end + start).placed(line)
            )
        if meaning:
            items.append(Item(line, letters, _after(pair, meaning, job) if pair else meaning))
    return items


def _beginning(text: str, plain: set[str]) -> tuple[str, Word | None, int, int]:
    """The letters, or the `(lemma : stem)`, that need no parser; and where the rest of the line is."""
    if (match := _PLAIN_LINE.fullmatch(text)) and plain.issuperset(match["letters"]):
        return match["letters"], None, *match.span("rest")
    if (match := _PAIRED_LINE.fullmatch(text)) and plain.issuperset(match["upper"] + match["lower"]):
        return "", paired(tuple(match["upper"]), tuple(match["lower"]), 0.0), *match.span("rest")
    return "", None, 0, len(text)


def _after(pair: Word, rest: Meaning, job: Job) -> Meaning:
    if rest.machine is not None:
        return Meaning(machine=Meaning([pair]).fst(job.labels) + rest.machine)
    return Meaning([Word(pair.upper + upper, pair.lower + lower, cost) for upper, lower, cost in rest.words])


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
