"""Expressions that are only a few strings. These need no machine of their own, which keeps lexicons quick."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexide.engine.fst.convert import Table, from_table, to_fst, to_network
from lexide.engine.lextools import algebra
from lexide.engine.lextools.algebra import Fst
from lexide.engine.lextools.evaluation import evaluate
from lexide.engine.lextools.expressions import CONCATENATION, Expression, Operation
from lexide.engine.lextools.labels import Labels
from lexide.engine.lextools.strings import Reader, String
from lexide.engine.runtime.graphs import graph_of, network_of_graph
from lexide.engine.runtime.sharing_kernel import shared

_MOST_WORDS = 256


class Word(NamedTuple):
    """Two sides, as symbols that are paired off from the left. The empty symbol is epsilon."""

    upper: tuple[str, ...]
    lower: tuple[str, ...]
    cost: float = 0.0


@dataclass(frozen=True, eq=False)
class Meaning:
    """What an expression denotes: its `words`, or else a `machine`."""

    words: Sequence[Word] = ()
    machine: Fst | None = None

    def symbols(self, labels: Labels) -> set[str]:
        if self.machine is not None:
            return {labels.symbols.get(label, "") for label in algebra.labels_on(self.machine)}
        return {symbol for upper, lower, _ in self.words for symbol in upper + lower}

    def fst(self, labels: Labels) -> Fst:
        if self.machine is not None:
            return self.machine
        number = labels.number_of_symbol
        return algebra.union(
            [
                algebra.pairs_chain(
                    ([(number[a], number[b])] for a, b in zip(upper, lower, strict=True)), cost
                )
                for upper, lower, cost in self.words
            ]
        )


def meaning_of(expression: Expression, reader: Reader) -> Meaning:
    values: list[list[Word]] = []
    for step in expression:
        if isinstance(step, String):
            words = _spelt_out(step, reader.labels)
        else:
            words = _combined(step, values[-step.operands :])
            del values[-step.operands :]
        if words is None:
            return meaning_of_machine(evaluate(expression, reader), reader.labels)
        values.append(words)
    return Meaning(values[0])


def meaning_of_machine(fst: Fst, labels: Labels) -> Meaning:
    if (found := algebra.few_routes(fst, _MOST_WORDS)) is None:
        return Meaning(machine=fst)
    spell = labels.symbols.__getitem__
    return Meaning(
        [Word(tuple(map(spell, upper)), tuple(map(spell, lower)), cost) for upper, lower, cost in found]
    )


def _spelt_out(string: String, labels: Labels) -> list[Word] | None:
    if math.prod(map(len, string.slots)) > _MOST_WORDS:
        return None
    choices = itertools.product(*([labels.symbols.get(label, "") for label in slot] for slot in string.slots))
    return [Word(symbols, symbols, string.cost) for symbols in choices]


def _combined(step: Operation, operands: Sequence[list[Word]]) -> list[Word] | None:
    if step.operator == "|":
        return list(dict.fromkeys(itertools.chain.from_iterable(operands)))
    if step.operator == "?":
        return [*operands[0], Word((), ())]
    if math.prod(map(len, operands)) > _MOST_WORDS:
        return None
    if step.operator == CONCATENATION:
        return list(itertools.starmap(joined, itertools.product(*operands)))
    if step.operator == ":" and all(word.upper == word.lower for words in operands for word in words):
        return [paired(a.upper, b.lower, a.cost + b.cost) for a, b in itertools.product(*operands)]
    return None


def joined(*words: Word) -> Word:
    uppers, lowers, costs = zip(*words, strict=True)
    return Word(tuple(itertools.chain(*uppers)), tuple(itertools.chain(*lowers)), sum(costs))


def paired(upper: tuple[str, ...], lower: tuple[str, ...], cost: float) -> Word:
    size = max(len(upper), len(lower))
    return Word(upper + ("",) * (size - len(upper)), lower + ("",) * (size - len(lower)), cost)


def union_of(parts: Iterable[tuple[str, Meaning]], labels: Labels) -> Fst:
    """Each part is some letters, and what follows them. The words are gathered in one letter tree."""
    children: dict[tuple[int, str | tuple[str, str]], int] = {}
    costs: dict[int, float] = {}
    machines = []
    for letters, meaning in parts:
        if meaning.machine is not None:
            machines.append(algebra.concatenation(Meaning([bare(letters)]).fst(labels), meaning.machine))
        for upper, lower, cost in meaning.words:
            state = 0
            rest = (
                upper
                if upper is lower
                else [a if a == b else (a, b) for a, b in zip(upper, lower, strict=True)]
            )
            for symbol in (*letters, *rest):
                state = children.setdefault((state, symbol), len(children) + 1)
            costs[state] = min(cost, costs.get(state, cost))
    return algebra.union([_tree(list(children), costs, labels), *machines])


def bare(letters: str) -> Word:
    return Word(tuple(letters), tuple(letters))


def _tree(arcs: Sequence[tuple[int, str | tuple[str, str]]], costs: dict[int, float], labels: Labels) -> Fst:
    """Arc `n` leads to state `n + 1`. Equal endings are shared, which leaves OpenFst little to minimise."""
    number = labels.number_of_symbol
    symbols = [symbol for _, symbol in arcs]
    sides = [
        {each: number[each if isinstance(each, str) else each[side]] for each in set(symbols)}
        for side in (0, 1)
    ]
    upper, lower = (np.fromiter(map(side.__getitem__, symbols), np.int32, len(arcs)) for side in sides)
    final = np.full(len(arcs) + 1, np.inf, np.float32)
    final[list(costs)] = list(costs.values())
    source = np.array([state for state, _ in arcs], np.int32)
    target = np.arange(1, len(final), dtype=np.int32)
    tree = from_table(Table(0, final, source, upper, lower, target, np.zeros(len(arcs), np.float32)))
    return to_fst(network_of_graph(shared(graph_of(to_network(tree, ()))), ()))
