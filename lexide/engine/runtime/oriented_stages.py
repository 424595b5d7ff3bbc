"""The stages on one side of a cascade's pivot, and the lazy transducers that are made from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lexide.engine.base.diagnostics import Span
from lexide.engine.model.joints import FlagMode, Guard
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.symbols import EPSILON, EPSILON_LABEL, IDENTITY_LABEL, RESERVED, WILDCARD_LABELS
from lexide.engine.runtime.alphabet import CascadeAlphabet
from lexide.engine.runtime.flag_views import FlagView
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_kernel import Graph
from lexide.engine.runtime.intersection_kernel import intersection_of
from lexide.engine.runtime.lazy_transducers_kernel import (
    LazyComposition,
    LazyGuard,
    LazyNetwork,
    LazyPassing,
    LazyRules,
    LazyTransducer,
)


@dataclass(frozen=True, eq=False)
class OrientedStage:
    """A stage whose `near` side faces the pivot."""

    name: str
    span: Span
    body: ParallelRules | Graph
    symbols: Sequence[str]
    near: int
    view: FlagView
    guard: Guard | None
    acceptor: Callable[[CascadeAlphabet], LazyTransducer] | None = None  # a projection, for which `body` stands in

    def lazy_transducer(
        self, alphabet: CascadeAlphabet, flags: FlagInterpreter, input_side: int | None
    ) -> LazyTransducer:
        """`input_side` is the side of the user's text, where a null symbol may be typed in place of EPSILON."""
        if self.acceptor:
            return self.in_cascade(self.acceptor(alphabet), alphabet)
        labels = self._own_labels(alphabet)
        if isinstance(self.body, Graph):
            own_flags = [alphabet.labels[flag] for flag in self.view.own]
            return self.in_cascade(LazyNetwork(self.body, self.near, labels, flags, own_flags), alphabet)
        rules = self.body
        pairs = self._labelled_pairs(rules, alphabet, input_side)
        automaton = intersection_of(rules.rules, len(rules.pairs))
        return self.in_cascade(LazyRules(automaton, rules.boundary, pairs, labels, len(alphabet.names)), alphabet)

    def in_cascade(self, step: LazyTransducer, alphabet: CascadeAlphabet) -> LazyTransducer:
        """Keeps from a step the flags that this stage does not see, and the words of other branches."""
        view, labels_of = self.view, alphabet.labels_of
        if passing := view.passed - view.spent:
            step = LazyPassing(step, labels_of(passing), view.mode is FlagMode.EPSILON)
        if self.guard:
            step = LazyGuard(step, labels_of(self.guard.applies), labels_of(self.guard.bypasses), view.chooses_branch)
        return step.skip(labels_of(view.spent))

    def output_labels(self, given: set[int], alphabet: CascadeAlphabet) -> set[int]:
        """Returns the labels that can stand on the far side, if the `given` ones can stand on the near side."""
        if isinstance(self.body, Graph):
            pairs = {(pair[self.near], pair[1 - self.near]) for pair in self.body.label_pairs()}
        else:
            pairs = {(near, far) for near, far, _ in self._labelled_pairs(self.body, alphabet, None)}
        unknown = given.difference(self._own_labels(alphabet), [EPSILON_LABEL])
        outputs = set(given if self.guard else ())
        for near, far in pairs:
            if near == far == IDENTITY_LABEL:
                outputs |= unknown
            elif near in WILDCARD_LABELS:
                if unknown:
                    outputs.add(far)
            elif near in given or near == EPSILON_LABEL or alphabet.is_flag(near):
                outputs.add(far)
        return outputs

    def _own_labels(self, alphabet: CascadeAlphabet) -> list[int]:
        return [alphabet.labels[symbol] for symbol in self.symbols if symbol not in RESERVED]

    def _labelled_pairs(
        self, rules: ParallelRules, alphabet: CascadeAlphabet, input_side: int | None
    ) -> list[tuple[int, int, int]]:
        """Returns the near label, the far label and the number of each feasible pair but the boundary."""
        labelled = []
        for number, pair in enumerate(rules.pairs):
            if number == rules.boundary:
                continue
            spellings = [list(pair)]
            if rules.null and input_side is not None and pair[input_side] == EPSILON:
                spellings.append([symbol or rules.null for symbol in pair])
            for sides in spellings:
                near, far = sides[self.near], sides[1 - self.near]
                labelled.append((alphabet.labels[near], alphabet.labels[far], number))
        return labelled


def symbols_of(rules: ParallelRules) -> tuple[str, ...]:
    """Returns the symbols that a word can have. The boundary is one of them only if the alphabet lists it."""
    paired = (side for number, pair in enumerate(rules.pairs) if number != rules.boundary for side in pair)
    return tuple(dict.fromkeys([*rules.alphabet, *paired, *filter(None, [rules.null])]))


def compose_lazily(steps: Sequence[LazyTransducer], flags: FlagInterpreter) -> LazyTransducer | None:
    """Composes steps, given nearest first, as a balanced tree, so that each half can reuse its cached moves."""
    return _balanced(steps, flags) if steps else None


def _balanced(steps: Sequence[LazyTransducer], flags: FlagInterpreter) -> LazyTransducer:
    if len(steps) == 1:
        return steps[0]
    half = len(steps) // 2
    return LazyComposition(_balanced(steps[:half], flags), _balanced(steps[half:], flags), flags)
