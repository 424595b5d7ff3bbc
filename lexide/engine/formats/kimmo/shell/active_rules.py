"""The rules that are switched on, stepped in parallel."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache

from lexide.engine.formats.kimmo.feasible_pairs import compile_parallel_rules
from lexide.engine.formats.kimmo.rules_file import KimmoRulesFile
from lexide.engine.model.rule_product import RuleProduct, RuleStates
from lexide.engine.model.rules import BLOCKED
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer


class ActiveRules:
    """`rule_numbers` has the number of each rule that is on, counted from 1 through the whole file."""

    def __init__(self, source: KimmoRulesFile, switched_off: Collection[int] = ()) -> None:
        """`switched_off` holds indexes into the file's tables."""
        self.source, self.switched_off = source, frozenset(switched_off)
        self.stage, self.warnings = compile_parallel_rules(source, switched_off)
        self.rule_numbers = [at + 1 for at in range(len(source.tables)) if at not in switched_off]
        self.start: RuleStates = (1,) * len(self.rule_numbers)
        self.null = source.symbols.null or ""
        self.letters = frozenset(filter(None, [*source.symbols.alphabet, self.null]))
        self.tokenize = SymbolTokenizer(sorted(self.letters)).cut
        self.written_pairs = [(upper or self.null, lower or self.null) for upper, lower in self.stage.pairs]
        self.pairs_by_symbol: tuple[dict[str, list[int]], ...] = defaultdict(list), defaultdict(list)
        """For each side, the pairs that have each symbol there."""
        for number, pair in enumerate(self.written_pairs):
            for side, symbol in enumerate(pair if number != self.stage.boundary else ()):
                self.pairs_by_symbol[side][symbol].append(number)
        self.first_nonfinal_rule = lru_cache(maxsize=1 << 14)(self._first_nonfinal_rule)
        self._product = RuleProduct(self.stage)

    def step(self, states: RuleStates, pair: int) -> RuleStates:
        """The next states. If a rule blocks, they end with its BLOCKED."""
        found = self._product.step(states, pair)
        return found[: found.index(BLOCKED) + 1] if BLOCKED in found else found

    def _first_nonfinal_rule(self, states: RuleStates) -> int | None:
        rules = self.stage.rules
        return next((at for at, state in enumerate(states) if state not in rules[at].finals), None)


def is_blocked(states: RuleStates) -> bool:
    return bool(states) and states[-1] == BLOCKED
