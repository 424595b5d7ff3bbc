"""The value of an expression as a short list of strings where it can be, which is far quicker than a transducer."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexide.engine.formats.lextools.label_strings import LabelString, LabelStringReader
from lexide.engine.formats.lextools.labels import LabelSet
from lexide.engine.formats.lextools.regex_compiler import evaluate
from lexide.engine.formats.lextools.regex_parser import PostfixExpression, PostfixOperation
from lexide.engine.frontend.parsing.precedence import CONCATENATION
from lexide.engine.fst import operations
from lexide.engine.fst.bare_fst import Fst, label_paths_up_to, linear_acceptor, linear_transducer, used_labels
from lexide.engine.fst.fst_graphs import graph_to_fst
from lexide.engine.fst.prefix_tree_kernel import prefix_tree
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes

_MAX_LISTED_STRINGS = 256
"""The most strings that are listed. More would make a transducer rarer, and the lists longer."""


class WeightedStringPair(NamedTuple):
    """Two sides, as symbols that are paired off from the left. The empty symbol is epsilon."""

    upper: tuple[str, ...]
    lower: tuple[str, ...]
    cost: float = 0.0


@dataclass(frozen=True, eq=False)
class RegexValue:
    """What an expression denotes: its `string_pairs`, or else a `compiled_fst`."""

    string_pairs: Sequence[WeightedStringPair] = ()
    compiled_fst: Fst | None = None

    def symbols(self, labels: LabelSet) -> set[str]:
        if self.compiled_fst is not None:
            return {labels.symbols.get(label, "") for label in used_labels(self.compiled_fst)}
        return {symbol for upper, lower, _ in self.string_pairs for symbol in upper + lower}

    def to_fst(self, labels: LabelSet) -> Fst:
        if self.compiled_fst is not None:
            return self.compiled_fst
        number = labels.number_of_symbol
        paths = (
            linear_transducer(([(number[a], number[b])] for a, b in zip(upper, lower, strict=True)), cost)
            for upper, lower, cost in self.string_pairs
        )
        return operations.union(*paths)

    def to_fst_after(self, letters: str, labels: LabelSet) -> Fst:
        """The value as a transducer, with `letters` in front of it on both sides."""
        prefix = linear_acceptor(*([labels.number_of_symbol[letter]] for letter in letters))
        return operations.concatenate(prefix, self.to_fst(labels))


def regex_value(expression: PostfixExpression, reader: LabelStringReader) -> RegexValue:
    values: list[list[WeightedStringPair]] = []
    for step in expression:
        if isinstance(step, LabelString):
            pairs = _spelt_out(step, reader.labels)
        else:
            pairs = _combined(step, values[-step.operand_count :])
            del values[-step.operand_count :]
        if pairs is None:
            return regex_value_of_fst(evaluate(expression, reader), reader.labels)
        values.append(pairs)
    return RegexValue(values[0])


def regex_value_of_fst(fst: Fst, labels: LabelSet) -> RegexValue:
    if (paths := label_paths_up_to(fst, _MAX_LISTED_STRINGS)) is None:
        return RegexValue(compiled_fst=fst)
    spell = labels.symbols.__getitem__
    return RegexValue(
        [WeightedStringPair(tuple(map(spell, upper)), tuple(map(spell, lower)), cost) for upper, lower, cost in paths]
    )


def _spelt_out(string: LabelString, labels: LabelSet) -> list[WeightedStringPair] | None:
    if math.prod(map(len, string.slots)) > _MAX_LISTED_STRINGS:
        return None
    choices = itertools.product(*([labels.symbols.get(label, "") for label in slot] for slot in string.slots))
    return [WeightedStringPair(symbols, symbols, string.cost) for symbols in choices]


def _combined(step: PostfixOperation, operands: Sequence[list[WeightedStringPair]]) -> list[WeightedStringPair] | None:
    """The strings that an operator gives, or None if it needs a transducer."""
    if step.operator == "|":
        return list(dict.fromkeys(itertools.chain.from_iterable(operands)))
    if step.operator == "?":
        return [*operands[0], WeightedStringPair((), ())]
    if math.prod(map(len, operands)) > _MAX_LISTED_STRINGS:
        return None
    if step.operator == CONCATENATION:
        return list(itertools.starmap(concatenate_pairs, itertools.product(*operands)))
    if step.operator == ":" and all(pair.upper == pair.lower for pairs in operands for pair in pairs):
        return [padded_pair(a.upper, b.lower, a.cost + b.cost) for a, b in itertools.product(*operands)]
    return None


def concatenate_pairs(*pairs: WeightedStringPair) -> WeightedStringPair:
    uppers, lowers, costs = zip(*pairs, strict=True)
    return WeightedStringPair(tuple(itertools.chain(*uppers)), tuple(itertools.chain(*lowers)), sum(costs))


def padded_pair(upper: tuple[str, ...], lower: tuple[str, ...], cost: float) -> WeightedStringPair:
    size = max(len(upper), len(lower))
    return WeightedStringPair(upper + ("",) * (size - len(upper)), lower + ("",) * (size - len(lower)), cost)


def union_of_values(parts: Iterable[tuple[str, RegexValue]], labels: LabelSet) -> Fst:
    """The union of the parts, each some letters and a value. The listed strings are gathered in one prefix tree."""
    number = labels.number_of_symbol
    compiled = []

    def strings() -> Iterator[tuple[tuple[str | tuple[str, str], ...], float]]:
        for letters, value in parts:
            if value.compiled_fst is not None:
                compiled.append(value.to_fst_after(letters, labels))
            for upper, lower, cost in value.string_pairs:
                yield (*letters, *(upper if upper is lower else zip(upper, lower, strict=True))), cost

    def labels_of(item: str | tuple[str, str]) -> tuple[int, int]:
        upper, lower = (item, item) if isinstance(item, str) else item
        return number[upper], number[lower]

    tree = graph_to_fst(merge_suffixes(prefix_tree(strings(), labels_of)))
    return operations.union(tree, *compiled)
