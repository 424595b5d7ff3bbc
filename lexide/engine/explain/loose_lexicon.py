"""The lexicon as a graph with priced ways round its limits, so that one search can weigh them all.

Any entry may jump to a hub, and from there to any sublexicon. Any sublexicon has a gap: an entry that
spells whatever is needed, at less cost the more it resembles the entries that are there.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lexide.engine.explain import costs
from lexide.engine.explain.census import Census
from lexide.engine.explain.costs import ANY, KIND_SHIFT, Kind
from lexide.engine.model.lexicon import END, Entry
from lexide.engine.model.symbols import RESERVED, is_flag
from lexide.engine.runtime.alphabet import Alphabet
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.graphs import ARC, arrays_of, graph_over, widened
from lexide.engine.runtime.lexicons import is_open, lexicon_graph

GLOSS_SIGN = "\0"
"""Begins the name of a gloss, which could otherwise be taken for a letter."""
_SAMPLE = 300  # entries of a sublexicon whose symbols are counted
_FINAL = 1

_Row: TypeAlias = tuple[int, int, int, int, int, float]  # source, then the fields of an arc


@dataclass(frozen=True, eq=False)
class LooseLexicon:
    """Labels index `names`. The marks of LAND and GAP arcs index `sublexicons`, of which END is the last."""

    graph: Graph
    names: tuple[str, ...]
    sublexicons: tuple[str, ...]


def loose_lexicon(census: Census, alphabet: Alphabet, *, by_gloss: bool) -> LooseLexicon:
    """With `by_gloss`, the upper side of each entry is its gloss, as one symbol."""
    entries: Sequence[Entry] = census.lexicon.entries
    if by_gloss:
        entries = [one._replace(upper=(GLOSS_SIGN + one.gloss,) if one.gloss else ()) for one in entries]
    sublexicons = tuple(census.members)
    # An empty entry with a continuation of its own is the way into each gap.
    ways_in = [Entry(name, (), (), f"\0{name}", 0) for name in sublexicons]
    symbols, graph = lexicon_graph(census.lexicon, [*entries, *ways_in])
    names = (*alphabet.names, *(symbol for symbol in symbols if symbol not in alphabet.labels))
    labels = {name: label for label, name in enumerate(names)} | alphabet.labels
    first, arcs, final = _relabelled(graph, symbols, labels, alphabet)
    sources = np.repeat(np.arange(len(final), dtype=np.int32), np.diff(first))
    ends = np.flatnonzero(arcs["mark"])
    end_of = np.zeros(len(entries) + len(sublexicons), np.int64)
    end_of[arcs["mark"][ends] - 1] = ends
    ends = ends[arcs["mark"][ends] <= len(entries)]
    is_morpheme = np.array([bool(one.upper or one.lower) for one in entries], bool)
    arcs["weight"] = 0
    arcs["weight"][ends] = costs.MORPHEME * is_morpheme[arcs["mark"][ends] - 1]
    hub = len(final)
    jumps = arcs[ends]
    jumps["target"] = hub
    jumps["weight"] += costs.JUMP
    jumps["mark"] += Kind.JUMP << KIND_SHIFT
    rows: list[_Row] = [(hub, 0, 0, _FINAL, _mark(Kind.LAND, len(sublexicons)), 0)]
    for number, name in enumerate(sublexicons):
        way_in, members = end_of[len(entries) + number], census.members[name]
        arcs["mark"][way_in] = _mark(Kind.GAP, number)
        arcs["weight"][way_in] = costs.GAP + _surprise(len(members), len(entries)) if members else costs.GAP
        rows.append((hub, 0, 0, sources[way_in], _mark(Kind.LAND, number), 0))
        above, below = int(arcs["target"][way_in]), hub + 1 + number
        sample = [entries[at] for at in members[:: len(members) // _SAMPLE + 1]]
        rows += _gap(above, below, sample, labels, has_upper=not census.lexicon.glossed)
        rows.append((below, 0, 0, hub, _mark(Kind.LEAVE, 0), costs.NEW_CONTINUATION))
        for continuation, count in census.continuations[name].items():
            example = census.examples[name, continuation]
            if arcs["mark"][end_of[example]] == example + 1:  # a pattern that matches nothing has no end
                price = _surprise(count, len(members))
                rows.append(
                    (below, 0, 0, arcs["target"][end_of[example]], _mark(Kind.LEAVE, example + 1), price)
                )
    added = np.array([row[1:] for row in rows], ARC)
    every_source = np.concatenate([sources, sources[ends], [row[0] for row in rows]])
    finals = np.concatenate([final, np.full(1 + len(sublexicons), np.inf)])
    graph = graph_from(graph.start, every_source, np.concatenate([arcs, jumps, added]), finals)[0]
    return LooseLexicon(graph, names, (*sublexicons, END))


def any_string(alphabet: Alphabet) -> LooseLexicon:
    """What stands in for the lexicon of a grammar that has none."""
    known = (label for label in range(len(RESERVED), len(alphabet.symbols)) if not alphabet.is_flag(label))
    arcs = np.array([(label, label, 0, 0, 1) for label in (1, *known)], ARC)
    return LooseLexicon(graph_from(0, np.zeros(len(arcs), int), arcs, np.zeros(1))[0], alphabet.names, ())


def graph_from(
    start: int, sources: NDArray[np.integer], arcs: NDArray[np.void], final: NDArray[np.floating]
) -> tuple[Graph, NDArray[np.intp]]:
    """A graph of arcs in any order, and where each of its own arcs was among them."""
    order = np.argsort(sources, kind="stable")
    first = np.concatenate([[0], np.cumsum(np.bincount(sources, minlength=len(final)))])
    return graph_over(start, first.astype(np.int32), arcs.take(order), final.astype(np.float32)), order


def _relabelled(
    graph: Graph, symbols: Sequence[str], labels: Mapping[str, int], alphabet: Alphabet
) -> tuple[NDArray[np.int32], NDArray[np.void], NDArray[np.float32]]:
    """With the grammar's labels, and `?` covering the symbols that only other stages know."""
    first, arcs, final = arrays_of(graph)
    arcs = arcs.copy()
    renumbered = np.array([labels[symbol] for symbol in symbols], np.int32)
    arcs["upper"], arcs["lower"] = renumbered[arcs["upper"]], renumbered[arcs["lower"]]
    strangers = [
        labels[symbol] for symbol in set(alphabet.symbols).difference(symbols) if not is_flag(symbol)
    ]
    if strangers and is_open(graph, len(symbols)):
        first, arcs, final = arrays_of(
            widened(graph_over(graph.start, first, arcs, final), sorted(strangers))
        )
        arcs = arcs.copy()
    return first, arcs, final


def _gap(
    above: int, below: int, sample: Sequence[Entry], labels: Mapping[str, int], *, has_upper: bool
) -> Iterator[_Row]:
    """A missing entry spells its upper side in the state `above`, and then its lower side in `below`."""
    guess = _mark(Kind.GUESS, 0)
    if has_upper:
        for label, price in _prices((entry.upper for entry in sample), labels):
            yield above, label, 0, above, guess, price
    yield above, ANY, 0, above, guess, costs.STRANGE_GUESS
    yield above, 0, 0, below, 0, 0
    for label, price in _prices((entry.lower for entry in sample), labels):
        yield below, 0, label, below, guess, price
    yield below, 0, ANY, below, guess, costs.STRANGE_GUESS


def _prices(sides: Iterable[Sequence[str]], labels: Mapping[str, int]) -> Iterator[tuple[int, int]]:
    counts = Counter(itertools.chain.from_iterable(sides))
    total = counts.total()
    for symbol, count in counts.items():
        if symbol and not is_flag(symbol):
            yield labels[symbol], max(1, _surprise(count, total))


def _surprise(count: int, total: int) -> int:
    return round(0.6 * math.log(total / count))


def _mark(kind: Kind, number: int) -> int:
    return (kind << KIND_SHIFT) + number
