"""The alignment of a lexical string with a surface string that offends the parallel rules least.

This is an A* search. A rule that blocks is charged once and then left out, so the others go on. Of two
alignments with the same charge, the one that gets further before each offence wins.
"""

import heapq
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexide.engine.model.rules import BLOCKED, Pair
from lexide.engine.model.symbols import EPSILON
from lexide.engine.tracing.movers import RulesMover, States, matched

BLOCK_COST, INFEASIBLE_COST = 2, 3
"""A pair that is not feasible is a likelier cause than two broken rules, and a less likely one than one."""
_CLEAN_BEAM, _BEAM = 2000, 24  # states kept at one place, without and with an offence
_MOST_STATES = 6000  # after which one state is kept at each place

Place = tuple[int, int]


class Alignment(NamedTuple):
    """`stand_ins` is as `rules_part` takes it. `cost` begins with 0 if the rules accept the pairs."""

    pairs: tuple[Pair, ...]
    stand_ins: dict[int, int]
    cost: tuple[int, int]


class _Edge(NamedTuple):
    pair: Pair
    number: int | None  # None if it is not feasible
    to: Place


class _Node(NamedTuple):
    place: Place
    states: States | None  # None once the word has ended
    cost: int = 0
    earliness: int = 0
    before: "_Node | None" = None
    edge: _Edge | None = None
    stand_in: int | None = None


def align(rules: RulesMover, upper: Sequence[str], lower: Sequence[str] | None) -> Alignment:
    """With no `lower`, any surface string will do. There is always an answer."""
    edges = _edges(rules, upper, lower)
    end = len(upper), len(lower or ())
    to_go = {end: 0}
    for place in sorted(edges, reverse=True)[1:]:
        to_go[place] = min(
            to_go[edge.to] + (INFEASIBLE_COST if edge.number is None else 0)
            for edge in edges[place]
            if edge.to != place
        )
    start = _Node((0, 0), rules.start, BLOCK_COST * rules.start.count(BLOCKED))
    queue, order = [(0, 0, 0, 0, start)], itertools.count(1)
    seen: set[tuple[Place, States]] = set()
    visits: Counter[tuple[Place, bool]] = Counter()
    while (node := heapq.heappop(queue)[-1]).states is not None:
        beam = _CLEAN_BEAM if not node.cost else _BEAM if len(seen) < _MOST_STATES else 1
        if (node.place, node.states) in seen or visits[node.place, not node.cost] >= beam:
            continue
        seen.add((node.place, node.states))
        visits[node.place, not node.cost] += 1
        for after in _successors(rules, node, node.states, edges[node.place], end):
            progress = sum(after.place) + (after.states is None)
            heapq.heappush(
                queue, (after.cost + to_go[after.place], after.earliness, -progress, next(order), after)
            )
    return _alignment_of(node)


def _edges(rules: RulesMover, upper: Sequence[str], lower: Sequence[str] | None) -> dict[Place, list[_Edge]]:
    places = itertools.product(range(len(upper) + 1), range(len(lower or ()) + 1))
    return {place: list(_edges_from(rules, upper, lower, *place)) for place in places}


def _edges_from(
    rules: RulesMover, upper: Sequence[str], lower: Sequence[str] | None, i: int, j: int
) -> Iterator[_Edge]:
    """A null that was typed on either side is used up by a pair with EPSILON there."""
    null = rules.stage.null
    tops = [(EPSILON if symbol == null else symbol, i + 1) for symbol in upper[i : i + 1]] + [(EPSILON, i)]
    bottoms = [(EPSILON if symbol == null else symbol, j + 1) for symbol in (lower or ())[j : j + 1]]
    for top, next_i in tops:
        feasible = set()
        for bottom, number in rules.readings(top):
            feasible.add(bottom)
            if not bottom and bottoms and not bottoms[0][0]:
                yield _Edge(Pair(top, bottom), number, (next_i, j + 1))
            if (next_j := j if lower is None else matched(lower, j, bottom)) is not None:
                yield _Edge(Pair(top, bottom), number, (next_i, next_j))
        for bottom, next_j in [(top, j)] if lower is None else [*bottoms, (EPSILON, j)]:
            if (next_i, next_j) != (i, j) and not (feasible if lower is None else bottom in feasible):
                yield _Edge(Pair(top, bottom), None, (next_i, next_j))


def _successors(
    rules: RulesMover, node: _Node, states: States, edges: Sequence[_Edge], end: Place
) -> Iterator[_Node]:
    blocked, early = states.count(BLOCKED), sum(end) - sum(node.place)
    if node.place == end:
        cost = node.cost + BLOCK_COST * (rules.ended(states).count(BLOCKED) - blocked)
        yield _Node(end, None, cost, node.earliness, node)
    for edge in edges:
        if edge.number is not None:
            after = rules.step(states, edge.number)
            new = after.count(BLOCKED) - blocked
            yield _Node(
                edge.to, after, node.cost + BLOCK_COST * new, node.earliness + early * new, node, edge
            )
            continue
        # The rules go on as if they had seen a pair that they allow here.
        tried = [(rules.step(states, number), number) for _, number in rules.readings(edge.pair.upper)]
        ways: list[tuple[States, int | None]] = [way for way in tried if way[0].count(BLOCKED) == blocked]
        if not ways or not edge.pair.upper:
            ways.insert(0, (states, None))
        for after, number in ways:
            yield _Node(
                edge.to, after, node.cost + INFEASIBLE_COST, node.earliness + early, node, edge, number
            )


def _alignment_of(last: _Node) -> Alignment:
    steps = []
    node: _Node | None = last
    while node:
        if node.edge:
            steps.append((node.edge.pair, node.stand_in))
        node = node.before
    steps.reverse()
    stand_ins = {at: number for at, (_, number) in enumerate(steps) if number is not None}
    return Alignment(tuple(pair for pair, _ in steps), stand_ins, (last.cost, last.earliness))
