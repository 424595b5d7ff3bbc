"""Paradigm files: the affixes of each paradigm, its own and those that it inherits."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lexide.engine.base.diagnostics import Diagnostic, Note, error, warning
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import acceptor_of, machine_of
from lexide.engine.lextools.expressions import BINARY
from lexide.engine.lextools.faults import Fault, quoted
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.strings import Reader
from lexide.engine.lextools.tokens import PARADIGMS, Lexeme, Line, lex, meaningful, parts_of

_DOTS = {"suffix": (0,), "prefix": (0,), "circumfix": (1,), "infix": (1, 2)}
_SHAPES = {
    "circumfix": "A circumfix is written `before...after`, with three dots in the place of the stem.",
    "infix": "An infix is written `beginning...infix`, or `beginning...infix...end` with either left out.",
}


class Infix(NamedTuple):
    """What the stem must be before the infix and after it. None allows anything."""

    beginning: Fst | None
    material: Fst
    end: Fst | None


class Affix(NamedTuple):
    """`start` is the text of whatever is done before the stem's end, and is empty for a plain suffix."""

    start: str
    prefix: Fst
    infix: Infix | None
    suffix: Fst
    features: Fst
    cells: frozenset[tuple[int, ...]]  # the strings of `features`


class Heading(NamedTuple):
    names: Sequence[Lexeme]
    symbols: Sequence[str]


class Form(NamedTuple):
    """`owner` is the paradigm in which it is written. `overrides` is the one whose form it replaces."""

    line: Line
    affix: Affix
    owner: str
    overrides: str = ""


@dataclass
class Paradigm:
    line: Line
    forms: list[Form] = field(default_factory=list)

    def by_start(self) -> dict[str, list[Form]]:
        """The forms of one group differ only after the stem, and so can share a copy of the stems."""
        groups: dict[str, list[Form]] = {}
        for form in self.forms:
            groups.setdefault(form.affix.start, []).append(form)
        return groups


def read_paradigms(lines: Iterable[Line], job: Job) -> dict[str, Paradigm]:
    """By the symbol of their label."""
    paradigms: dict[str, Paradigm] = {}
    name, current = "", None
    for line in lines:
        found = job.read(line, _statement)
        if isinstance(found, Heading):
            job.diagnostics += _faults_of_heading(line, found, paradigms)
            name, parent = found.symbols[0], paradigms.get("".join(found.symbols[1:]))
            current = paradigms[name] = Paradigm(line, list(parent.forms) if parent else [])
        elif found and current:
            job.diagnostics += _add(Form(line, found, name), current)
        elif found and not job.diagnostics:
            message = "This affix belongs to no paradigm. Put a line such as `Paradigm [name]` before it."
            job.diagnostics.append(error("paradigm-syntax", line.span(), message))
    return paradigms


def _faults_of_heading(line: Line, heading: Heading, known: dict[str, Paradigm]) -> Iterator[Diagnostic]:
    (name, *parents), spans = heading.symbols, [line.span(each.start, each.end) for each in heading.names]
    if name in known:
        first = Note(known[name].line.span(), "It is first defined here.")
        yield error("duplicate-paradigm", spans[0], f"The paradigm `{name}` is defined twice.", first)
    if parents and parents[0] not in known:
        message = f"`{name}` can inherit only from a paradigm defined above it, and `{parents[0]}` is not."
        yield error("unknown-paradigm", spans[1], message + did_you_mean(parents[0], known))


def _add(form: Form, paradigm: Paradigm) -> Iterator[Diagnostic]:
    """It replaces the inherited forms that have just its features. Two of a paradigm's own are variants."""
    cells = form.affix.cells
    for other in [other for other in paradigm.forms if not cells.isdisjoint(other.affix.cells)]:
        if other.affix.cells == cells and other.owner != form.owner:
            paradigm.forms[:] = [each for each in paradigm.forms if each is not other]
            form = form._replace(overrides=other.owner)
        elif other.affix.cells == cells:
            form = form._replace(overrides=other.overrides)
        elif other.owner != form.owner:
            message = (
                f"This does not override the form of `{other.owner}`, whose features overlap these but are "
                "not the same. Both forms are kept."
            )
            inherited = Note(other.line.span(), "The inherited form is here.")
            yield warning("partial-override", form.line.span(), message, inherited)
    paradigm.forms.append(form)


def _statement(text: str, reader: Reader) -> Heading | Affix:
    keyword, *rest = meaningful(lex(text, PARADIGMS)) or [Lexeme("word", "", 0)]
    kind = keyword.text.lower()
    if kind == "paradigm":
        return _heading(keyword, rest, reader)
    if kind not in _DOTS:
        message = f"A line begins with Paradigm, Suffix, Prefix, Circumfix or Infix, not {quoted([keyword])}."
        raise Fault("paradigm-syntax", [keyword], message + did_you_mean(kind, ["paradigm", *_DOTS]))
    at = _start_of_features(rest, reader)
    if at is None:
        message = (
            f"`{keyword.text}` needs an affix, a space and the features. For no affix, write `[<epsilon>]`."
        )
        raise Fault("paradigm-syntax", [keyword, *rest], message)
    features = acceptor_of(rest[at:], reader, "The features")
    return Affix(*_material(kind, rest[:at], reader), features, _cells(features, rest[at:], reader))


def _heading(keyword: Lexeme, names: Sequence[Lexeme], reader: Reader) -> Heading:
    strings = [reader.string([name]) for name in names if name.kind in ("bracket", "letters", "unclosed")]
    labels = [string.slots[0][0] for string in strings if [len(slot) for slot in string.slots] == [1]]
    if not 1 <= len(labels) == len(names) <= 2:
        message = (
            f"`{keyword.text}` needs one basic label in square brackets, and may have a second to inherit "
            f"from. Here it has {quoted(names) if names else 'none'}."
        )
        raise Fault("paradigm-syntax", [keyword, *names], message)
    return Heading(names, [reader.labels.symbols[label] for label in labels])


def _start_of_features(lexemes: Sequence[Lexeme], reader: Reader) -> int | None:
    """At a space outside brackets. Of several, the first before a category, or else before a bracket."""
    starts: list[int] = []
    depth = 0
    for at, (before, lexeme) in enumerate(itertools.pairwise(lexemes), 1):
        depth += (before.text == "(") - (before.text == ")")
        if lexeme.kind == "dots":
            starts = []
        elif depth <= 0 and before.end < lexeme.start and not {before.text, lexeme.text} & {*BINARY}:
            starts.append(at)

    def rank(at: int) -> tuple[bool, bool]:
        first = next((lexeme for lexeme in lexemes[at:] if lexeme.text != "("), lexemes[at])
        names = parts_of(first)[:1] if first.kind == "bracket" else []
        return not (names and names[0].text in reader.labels.categories), not names

    return min(starts, key=rank, default=None)


def _material(kind: str, lexemes: Sequence[Lexeme], reader: Reader) -> tuple[str, Fst, Infix | None, Fst]:
    parts: list[list[Lexeme]] = [[]]
    for lexeme in lexemes:
        if lexeme.kind == "dots" and kind in _SHAPES:
            parts.append([])
        else:
            parts[-1].append(lexeme)
    if len(parts) - 1 not in _DOTS[kind]:
        raise Fault("paradigm-syntax", lexemes, f"{quoted(lexemes)} does not fit. {_SHAPES[kind]}")
    if kind == "infix":
        beginning, end = (
            acceptor_of(part, reader, "The place of an infix") if part else None
            for part in [*parts, []][::2][:2]
        )
        infix = Infix(beginning, acceptor_of(parts[1], reader, "An infix"), end)
        return "".join(lexeme.text for lexeme in lexemes), algebra.chain(), infix, algebra.chain()
    before, after = [] if kind == "suffix" else parts[0], [] if kind == "prefix" else parts[-1]
    return "".join(each.text for each in before), machine_of(before, reader), None, machine_of(after, reader)


def _cells(features: Fst, where: Sequence[Lexeme], reader: Reader) -> frozenset[tuple[int, ...]]:
    most = reader.limits.results
    if (routes := algebra.few_routes(features, most)) is None:
        message = f"The features {quoted(where)} are endless, or pass the limit results = {most}."
        raise Fault("limit", where, message)
    return frozenset(tuple(filter(None, labels)) for labels, _, _ in routes)
