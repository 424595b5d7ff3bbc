"""Arclists, for lexarclist: named states, with a regular expression on each arc."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import pynini

from lexide.engine.base.diagnostics import Diagnostic, warning
from lexide.engine.base.suggest import did_you_mean
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.expressions import parse
from lexide.engine.lextools.faults import Fault, shortened
from lexide.engine.lextools.job import Job
from lexide.engine.lextools.strings import Reader, cost_of
from lexide.engine.lextools.tokens import ARCLIST, NUMBER, Lexeme, Line, lex, meaningful, state_name
from lexide.engine.lextools.words import Meaning, Word, meaning_of, union_of


class Link(NamedTuple):
    """An arc or, with no `target`, the way out of a final state."""

    source: Lexeme
    target: Lexeme | None
    meaning: Meaning


Arclist = Sequence[tuple[Line, Link]]


def read_arclist(lines: Iterable[Line], job: Job) -> Arclist:
    """The first state named is the start."""
    links = [(line, link) for line in lines if (link := job.read(line, _link))]
    if not job.diagnostics:
        job.diagnostics += [*_dead_ends(links), *_never_entered(links)]
    return links


def _link(text: str, reader: Reader) -> Link:
    source, *rest = meaningful(lex(text, ARCLIST)) or [Lexeme("word", "", 0)]
    if len(rest) > 1:
        return Link(source, rest[0], meaning_of(parse(rest[1:], reader), reader))
    if rest and not re.fullmatch(NUMBER, rest[0].text):
        message = (
            f"`{shortened(rest[0].text)}` is not a cost. A line is `from to expression`, or a final state "
            "and perhaps a number, without angle brackets. An arc with no symbols needs `[<epsilon>]`."
        )
        raise Fault("arclist-syntax", rest, message)
    return Link(source, None, Meaning([Word((), (), cost_of(rest[0].text, rest[0]) if rest else 0.0)]))


def _dead_ends(links: Arclist) -> Iterator[Diagnostic]:
    sources = {state_name(link.source) for _, link in links}
    for line, link in links:
        if link.target and (name := state_name(link.target)) not in sources:
            message = f"No word can take this arc: `{name}` is not final, and no arc leaves it."
            span = line.span(link.target.start, link.target.end)
            yield warning("dead-end", span, message + did_you_mean(name, sources))


def _never_entered(links: Arclist) -> Iterator[Diagnostic]:
    known = {state_name(link.target) for _, link in links if link.target}
    known.update(state_name(link.source) for _, link in links[:1])
    for line, link in links:
        if (name := state_name(link.source)) not in known:
            message = f"No word comes to `{name}`: it is not the first state, and no arc leads to it."
            span = line.span(link.source.start, link.source.end)
            yield warning("unreachable-state", span, message + did_you_mean(name, known))
            known.add(name)


def arclist_machine(links: Arclist, job: Job) -> Fst:
    """The arcs between two states become one machine, which then replaces a single arc."""
    states: dict[str, int] = {}
    bundles: dict[tuple[int, int], list[tuple[str, Meaning]]] = {}
    for _, (source, target, meaning) in links:
        ends = (state_name(source), state_name(target) if target else "")
        first, last = (states.setdefault(name, len(states)) for name in ends)
        bundles.setdefault((first, last), []).append(("", meaning))
    topology = Fst()
    if "" not in states:
        return topology
    topology.add_states(len(states))
    topology.set_start(0).set_final(states[""])
    parts = {}
    for label, ((first, last), bundle) in enumerate(bundles.items(), 1):
        topology.add_arc(first, pynini.Arc(label, label, 0, last))
        parts[label] = algebra.tidy(union_of(bundle, job.labels), job.limits)
    return algebra.tidy(algebra.substituted(topology, parts, job.limits), job.limits)
