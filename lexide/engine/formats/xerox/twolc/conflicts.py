"""Finds rules that contradict each other, and resolves their conflicts as HFST does."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.formats.xerox.twolc.alphabet import BOUNDARY_MASK, TwolcAlphabet
from lexide.engine.formats.xerox.twolc.automaton_cache import TwolcAutomatonBuilder
from lexide.engine.formats.xerox.twolc.resolver import TwolcSubrule
from lexide.engine.formats.xerox.twolc.stage import TwolcConflict
from lexide.engine.formats.xerox.twolc.syntax import EDGE, spell
from lexide.engine.formats.xerox.twolc.tree import TwolcRule
from lexide.engine.frontend.conflict_search import ConflictKey
from lexide.engine.frontend.two_level.masks import indices_in
from lexide.engine.frontend.two_level.programs import PairProgram, balanced_union, minus
from lexide.engine.model.rule_contexts import ContextSet
from lexide.engine.model.rules import Arrow

RESTRICTION_ARROWS = ("=>", "<=>")
COERCION_ARROWS = ("<=", "<=>")
SubrulesByPair = dict[int, list[TwolcSubrule]]
_ContextSets = Mapping[TwolcSubrule, ContextSet]


def group_by_pair(subrules: Iterable[TwolcSubrule], arrows: Sequence[str]) -> SubrulesByPair:
    """The subrules with one of these arrows, by the pair in their centre."""
    return values_by_key(
        (subrule.pair, subrule) for subrule in subrules if subrule.pair is not None and subrule.rule.arrow in arrows
    )


def representative_pair(mask: int, alphabet: TwolcAlphabet) -> int:
    """The pair to show for a choice of pairs: if possible, a letter that stays as it is."""
    return next(indices_in(next(filter(None, (mask & kind for kind in alphabet.kinds_to_show)))))


def format_context_example(masks: Sequence[int], alphabet: TwolcAlphabet) -> str:
    """A string of a `ContextSet` as it would be written in a rule, such as `.#. a _ b .#.`."""

    def format_mask(mask: int) -> str:
        if mask == alphabet.marker:
            return "_"
        return EDGE if mask == BOUNDARY_MASK else alphabet.format_pair(representative_pair(mask, alphabet))

    return " ".join(map(format_mask, masks))


def right_arrow_conflicts(
    restricted: SubrulesByPair, context_sets: _ContextSets, builder: TwolcAutomatonBuilder
) -> list[TwolcConflict]:
    """One conflict for each later rule that restricts a pair to other contexts than the first rule does."""

    def joined_contexts(rule: TwolcRule, pair: int) -> ContextSet:
        own = [subrule for subrule in restricted[pair] if subrule.rule is rule]
        if len(own) == 1:
            return context_sets[own[0]]
        return builder.context_set(balanced_union(subrule.context for subrule in own))

    conflicts: dict[tuple[TwolcRule, TwolcRule], TwolcConflict] = {}
    for pair, subrules in restricted.items():
        first, *later_rules = dict.fromkeys(subrule.rule for subrule in subrules)
        for later in later_rules:
            if (first, later) in conflicts:
                continue
            later_set, first_set = joined_contexts(later, pair), joined_contexts(first, pair)
            only_later = builder.example_in_difference(later_set, first_set)
            if masks := only_later or builder.example_in_difference(first_set, later_set):
                centre, example = builder.alphabet.format_pair(pair), format_context_example(masks, builder.alphabet)
                message = (
                    f"{quote(later.name)} and {quote(first.name)} both say where {quote(centre)} may stand, so their "
                    f"contexts were joined. Unjoined, the {'second' if only_later else 'first'} would forbid it in "
                    f"{quote(example)}, where the other allows it."
                )
                key = ConflictKey(Arrow.RESTRICTION, later.span.path, later.name, first.name, (centre,), example)
                conflicts[first, later] = TwolcConflict(key, later.span, first.span, message)
    return _with_distinct_keys(conflicts.values())


class LeftArrowConflictFinder:
    """Compares each `<=` subrule that is added with the earlier ones for its lexical symbol.

    With `resolve`, a context gives way to one that lies within it. `contexts` has the resulting context of each.
    """

    def __init__(self, context_sets: _ContextSets, builder: TwolcAutomatonBuilder, resolve: bool) -> None:
        self.contexts: dict[TwolcSubrule, PairProgram] = {}
        self._context_sets = dict(context_sets)
        self._builder = builder
        self._resolve = resolve
        self._by_symbol: defaultdict[str, list[TwolcSubrule]] = defaultdict(list)
        self._conflicts: dict[tuple[TwolcRule, TwolcRule], TwolcConflict] = {}
        self._unresolved: set[tuple[TwolcRule, TwolcRule]] = set()

    @property
    def conflicts(self) -> list[TwolcConflict]:
        """For any two rules, their first unresolved conflict, or else their first resolved one."""
        return _with_distinct_keys(self._conflicts.values())

    def add(self, later: TwolcSubrule) -> None:
        self.contexts[later] = later.context
        if later.pair is None:
            return
        same_symbol = self._by_symbol[self._builder.alphabet.pairs[later.pair].upper]
        for earlier in same_symbol:
            if self._resolve or (earlier.pair != later.pair and (earlier.rule, later.rule) not in self._conflicts):
                self._compare(earlier, later)
        same_symbol.append(later)

    def _compare(self, earlier: TwolcSubrule, later: TwolcSubrule) -> None:
        example = self._builder.example_in_intersection(self._context_sets[earlier], self._context_sets[later])
        if example is None:
            return
        narrower = (
            later if self._lies_within(later, earlier) else earlier if self._lies_within(earlier, later) else None
        )
        winner = narrower if self._resolve else None
        if winner:
            loser = earlier if winner is later else later
            self.contexts[loser] = minus(self.contexts[loser], self.contexts[winner])
            self._context_sets[loser] = self._builder.context_set(self.contexts[loser])
        rules = earlier.rule, later.rule
        if earlier.pair == later.pair or rules in self._unresolved or (winner and rules in self._conflicts):
            return
        self._conflicts[rules] = self._describe(earlier, later, example, narrower)
        if not winner:
            self._unresolved.add(rules)

    def _lies_within(self, inner: TwolcSubrule, outer: TwolcSubrule) -> bool:
        return self._builder.example_in_difference(self._context_sets[inner], self._context_sets[outer]) is None

    def _describe(
        self, earlier: TwolcSubrule, later: TwolcSubrule, masks: Sequence[int], narrower: TwolcSubrule | None
    ) -> TwolcConflict:
        alphabet = self._builder.alphabet
        example = format_context_example(masks, alphabet)
        centres = {subrule: alphabet.format_pair(subrule.pair or 0) for subrule in (later, earlier)}
        other = "also" if earlier.rule is later.rule else f"{quote(earlier.rule.name)} demands"
        message = (
            f"In {quote(example)}, {quote(later.rule.name)} demands {quote(centres[later])} "
            f"and {other} {quote(centres[earlier])}. "
        )
        if narrower and self._resolve:
            message += f"{quote(centres[narrower])} wins, as its context is the narrower."
        else:
            symbol = alphabet.pairs[later.pair or 0].upper
            word = f"A word with {quote(spell(symbol))} there" if symbol else "Such a word"
            option = f", or let {quote(centres[narrower])} win with resolve_left_conflicts = true" if narrower else ""
            message += f"{word} has no surface form. Keep the two apart with `except`{option}."
        span = later.rule.span
        key = ConflictKey(Arrow.COERCION, span.path, later.rule.name, earlier.rule.name, (*centres.values(),), example)
        return TwolcConflict(key, span, earlier.rule.span, message)


def _with_distinct_keys(conflicts: Iterable[TwolcConflict]) -> list[TwolcConflict]:
    """Numbers the conflicts whose keys are equal, as they can be where rules share a name."""
    counts: Counter[ConflictKey] = Counter()
    numbered = []
    for conflict in conflicts:
        numbered.append(conflict._replace(key=conflict.key._replace(occurrence=counts[conflict.key])))
        counts[conflict.key] += 1
    return numbered
