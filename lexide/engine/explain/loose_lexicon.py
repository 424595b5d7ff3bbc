"""The lexicon as a graph with priced ways round its limits, so that one search can weigh them all.

Any entry may jump to a hub, and from there to any sublexicon. Any sublexicon has a gap: an entry that
spells whatever is needed, at less cost the more it resembles the entries that are there.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lexide.engine.explain import costs
from lexide.engine.explain.census import Census, some
from lexide.engine.explain.costs import ANY, KIND_SHIFT, Kind
from lexide.engine.explain.loose_kernel import loosened
from lexide.engine.model.lexicon import END, Entry, Lexicon
from lexide.engine.model.symbols import RESERVED, is_flag
from lexide.engine.runtime.alphabet import Alphabet
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.graphs import ARC, graph_over
from lexide.engine.runtime.lexicons import LexiconGraph, lexicon_graph

GLOSS_SIGN = "\0"
"""Begins the name of a gloss, which could otherwise be taken for a letter."""
_SAMPLE = 200  # entries of a sublexicon whose symbols are counted
_START, _FINAL = 0, 1

_Row: TypeAlias = tuple[int, int, int, int, int, float]  # source, then the fields of an arc


@dataclass(frozen=True, eq=False)
class LooseLexicon:
    """Labels index `names`. The marks of LAND, GAP and STRAY arcs index `sublexicons`, then END."""

    graph: Graph
    names: tuple[str, ...]
    sublexicons: tuple[str, ...]


def loose_lexicon(census: Census, plain: LexiconGraph, alphabet: Alphabet) -> LooseLexicon:
    """`plain` is the lexicon's own graph, with the labels of the alphabet and any more after those."""
    lexicon, sublexicons = census.lexicon, tuple(census.members)
    names = (*alphabet.names, *plain.symbols[len(alphabet.names) :])
    labels = {name: label for label, name in enumerate(names)} | alphabet.labels
    states = itertools.count(plain.graph.state_count)
    hub = next(states)
    rows: list[_Row] = [(hub, 0, 0, _FINAL, _mark(Kind.LAND, len(sublexicons)), 0)]
    for number, (name, members) in enumerate(census.members.items()):
        above, below, root = next(states), next(states), plain.roots.get(name) or next(states)
        if not members:
            ways = {plain.exits[way] for _, way in census.ways_into.get(name, ())}
            rows += (
                (state, 0, 0, root, 0, 0)
                for state in sorted(ways | {_START} if name == lexicon.root else ways)
            )
        rows.append((hub, 0, 0, root, _mark(Kind.LAND, number), 0))
        rows.append((root, 0, 0, above, _mark(Kind.GAP, number), costs.GAP))
        sample = [lexicon.entries[at] for at in some(members, _SAMPLE)]
        rows += _gap(above, below, sample, labels, has_upper=not lexicon.glossed)
        for label in map(labels.__getitem__, _settings(census, members)):
            rows.append((above, label, label, below, _mark(Kind.GUESSED, 0), costs.GUESSED_FLAG))
        rows.append((below, 0, 0, hub, _mark(Kind.STRAY, number), costs.NEW_CONTINUATION))
        for continuation, count in census.continuations[name].items():
            mark = _mark(Kind.LEAVE, census.groups[name, continuation][0] + 1)
            rows.append((below, 0, 0, plain.exits[continuation], mark, _surprise(count, len(members))))
    sources, arcs = np.array([row[0] for row in rows]), np.array([row[1:] for row in rows], ARC)
    added, _ = graph_from(_START, sources, arcs, np.zeros(next(states)))
    return LooseLexicon(loosened(plain.graph, added, hub, census.is_spelt), names, (*sublexicons, END))


def by_gloss(lexicon: Lexicon, alphabet: Alphabet) -> LexiconGraph:
    """With the gloss of each entry as its upper side, in one symbol, labelled after the alphabet's own."""
    entries = [one._replace(upper=(GLOSS_SIGN + one.gloss,) if one.gloss else ()) for one in lexicon.entries]
    sealed = (GLOSS_SIGN * count for count in range(1, len(alphabet.names) - len(alphabet.symbols) + 1))
    return lexicon_graph(replace(lexicon, alphabet=(*alphabet.symbols, *sealed)), entries)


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


def _gap(
    above: int, below: int, sample: Sequence[Entry], labels: Mapping[str, int], *, has_upper: bool
) -> Iterator[_Row]:
    """A missing entry spells its upper side in the state `above`, and then its lower side in `below`."""
    guess = _mark(Kind.GUESS, 0)
    if has_upper:
        for label, price in _prices((entry.upper for entry in sample), labels):
            yield above, label, 0, above, guess, price
    yield above, ANY, 0, above, guess, costs.STRANGE_TAG
    yield above, 0, 0, below, 0, 0
    for label, price in _prices((entry.lower for entry in sample), labels):
        yield below, 0, label, below, guess, price
    yield below, 0, ANY, below, guess, costs.STRANGE_GUESS


def _settings(census: Census, members: Sequence[int]) -> list[str]:
    """The flags by which a missing affix could set a feature that those beside it set."""
    own = {flag for at in some(members, _SAMPLE) for flag in census.flags.get(at, ()) if flag[1] in "PU"}
    return sorted(own.union(*map(census.other_values, own)))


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
