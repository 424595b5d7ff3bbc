"""Ever smaller sets of words, each of which holds every pair that one grammar has and another lacks."""

from collections.abc import Collection, Generator, Hashable, Iterator, Sequence
from itertools import chain, takewhile
from typing import NamedTuple

from lexide.engine.model.symbols import EPSILON_LABEL, UNKNOWN_LABEL, is_flag
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.oriented_stages import OrientedStage
from lexide.engine.services.diff.compared_grammar import ComparedGrammar, SealedFlag, Step
from lexide.engine.services.diff.edited_projections import suspect_strings
from lexide.engine.services.diff.tokenization import hiding_symbols, own_symbols, spelling_out
from lexide.engine.services.diff.word_graphs import WordAlgebra, Words, graph_of_paths, relabelled

_DELAYS = (0, 3, 24)  # in symbols; a long one is tried only on what the shorter ones leave


class Suspects(NamedTuple):
    """Words whose flags may not have been obeyed, and the steps that they have yet to go through."""

    words: Words
    steps: Sequence[Step] = ()


class Narrowing:
    """The suspects are words of `source`, and have its labels."""

    def __init__(self, source: ComparedGrammar, other: ComparedGrammar, algebra: WordAlgebra) -> None:
        self.source, self._other, self.algebra = source, other, algebra
        self.labels = {name: label for label, name in enumerate(dict.fromkeys(chain(source.names, other.names)))}
        self.filters_differ = {each.signature for each in source.filters} != {each.signature for each in other.filters}
        self.was_cut = False  # some graph has reached the limit on states
        self._flags = frozenset(filter(is_flag, source.cascade.alphabet.symbols)) & {*other.cascade.alphabet.symbols}
        self._filters: dict[tuple[OrientedStage, OrientedStage], OrientedStage | None] = {}

    def suspects(self) -> Iterator[Iterator[Suspects]]:
        """Yields series of ever smaller sets. Any choice of one set from each series holds every pair.

        Each set costs more to work out than the one before, and is worked out only when it is asked for.
        """
        source, other = self.source, self._other
        below = source.steps_by_side[LOWER], other.steps_by_side[LOWER]
        first_side = UPPER if self._count_alike(*below) == max(map(len, below)) else LOWER
        steps, other_steps = source.steps_from(first_side), other.steps_from(first_side)
        if self.filters_differ:  # a word grammar is not finite-state, so no word can be cleared
            yield iter([self._noted(source.words_after(steps, self.algebra))])
            return
        # The steps with which both cascades end do the same to the same words, and so are left for later.
        shared = self._count_alike(steps[::-1], other_steps[::-1])
        own, others = steps[: len(steps) - shared], other_steps[: len(other_steps) - shared]
        rest = steps[len(own) :]
        yield self._parting_before(rest, own, others, other_steps)
        for at, (step, other_step) in enumerate(zip(rest, other_steps[len(others) :], strict=True)):
            if strings := self._filters.get((step.link, other_step.link)):
                yield self._parting_at(at, strings, rest, own, other_steps)

    def _parting_before(
        self, rest: Sequence[Step], own: Sequence[Step], others: Sequence[Step], other_steps: Sequence[Step]
    ) -> Iterator[Suspects]:
        """The words that only `source` brings to the `rest` of the steps."""
        source, other, algebra = self.source, self._other, self.algebra
        if source.pivot_signature == other.pivot_signature:
            if not own and not others:
                yield Suspects(Words(graph_of_paths([])))
                return
            source.words_after(own[: self._count_alike(own, others)], algebra)  # both then go on from here
        words = source.words_after(own, algebra)
        if rest:
            # The order of flags that are written on the two sides would depend on the alignment.
            sides_with_flags = {step.side for step in rest if any(map(is_flag, step.link.symbols))}
            delays = _DELAYS if len(sides_with_flags) < 2 else (0,)
            words = yield from self._without(Suspects(words, rest), other.words_after(others, algebra), delays)
            words = source.composed(words, rest, algebra)
            yield self._noted(words)
        yield from self._without_other_pairs(words, other_steps)

    def _parting_at(
        self, at: int, strings: OrientedStage, rest: Sequence[Step], own: Sequence[Step], other_steps: Sequence[Step]
    ) -> Iterator[Suspects]:
        """The words that bring one of `strings` to the projection `rest[at]`, where the other's may stop them."""
        source, algebra, side = self.source, self.algebra, rest[at].side
        before = [step.link for step in rest[:at] if step.side == side]
        after = [step for number, step in enumerate(rest) if number >= at or step.side != side]
        words = source.composed_at_once(source.words_after(own, algebra), [*before, strings], side, algebra)
        yield self._noted(words, after)
        words = source.composed(words, after, algebra)
        yield self._noted(words)
        yield from self._without_other_pairs(words, other_steps)

    def _without_other_pairs(self, words: Words, other_steps: Sequence[Step]) -> Iterator[Suspects]:
        source, other, algebra = self.source, self._other, self.algebra
        others_finished = other.words_after(other_steps, algebra)
        words = yield from self._without(Suspects(words), others_finished, _DELAYS)
        if any(map(is_flag, (*source.cascade.alphabet.symbols, *other.cascade.alphabet.symbols))):
            pairs, other_pairs = source.pairs_of(words, (), algebra), other.pairs_of(others_finished, (), algebra)
            if pairs.is_whole:
                yield from self._without(Suspects(pairs), other_pairs, _DELAYS)
            self.was_cut |= not pairs.is_whole

    def hidden(self) -> Iterator[Iterator[Suspects]]:
        """Yields, for each side, the words that lookup in `source` may fail to find although it has their paths."""
        for side in (LOWER,) if self.source.cascade.glossed else (UPPER, LOWER):
            if symbols := hiding_symbols(self.source, self._other, side):
                yield self._hidden_on(side, symbols)

    def _hidden_on(self, side: int, symbols: Collection[str]) -> Iterator[Suspects]:
        source, algebra = self.source, self.algebra
        words = spelling_out(source, source.words_after(source.steps_by_side[side], algebra), symbols, side, algebra)
        if rest := source.steps_by_side[1 - side]:
            yield self._noted(words, rest)
        yield self._noted(source.composed(words, rest, algebra))

    def _without(self, suspects: Suspects, others: Words, delays: Sequence[int]) -> Generator[Suspects, None, Words]:
        """Removes the other grammar's words, in ever looser alignment, and returns what is left in the end."""
        words, steps = suspects
        finished = {UPPER, LOWER}.difference(step.side for step in steps)
        self.was_cut |= not others.is_whole
        graph = relabelled(others.graph, [self.labels[name] for name in self._other.names])
        for delay in delays:
            fewer = self.algebra.difference(words, graph, delay, self._spellings(finished) if delay else ())
            if delay and words.is_whole and not fewer.is_whole:
                self.was_cut = True
                break
            words = fewer
            yield self._noted(words, steps)
        return words

    def _spellings(self, finished: Collection[int]) -> list[list[int]]:
        """On a finished side, a symbol that only one grammar has stands for those that the other cuts it into."""
        spellings = [
            []
            if label in (EPSILON_LABEL, UNKNOWN_LABEL) or isinstance(name, SealedFlag) or is_flag(str(name))
            else [label]
            for name, label in self.labels.items()
            for _ in (UPPER, LOWER)
        ]
        for one, another in ((self.source, self._other), (self._other, self.source)):
            for side in finished:
                for symbol in own_symbols(one, another, side):
                    pieces = another.cascade.search(side).tokenizer.cut(symbol)
                    spellings[2 * self.labels[symbol] + side] = [self.labels[piece] for piece in pieces]
        return spellings

    def _noted(self, words: Words, steps: Sequence[Step] = ()) -> Suspects:
        self.was_cut |= not words.is_whole
        return Suspects(words, steps)

    def _count_alike(self, steps: Sequence[Step], others: Sequence[Step]) -> int:
        """Steps are alike if they do the same, but for the strings of a filter, which is kept in `_filters`."""

        def behaviour(step: Step) -> Hashable:
            view = step.link.view
            seen = view._replace(passed=view.passed & self._flags, spent=view.spent & self._flags)
            return step.side, step.link.guard, seen

        def are_alike(step: Step, other: Step) -> bool:
            if behaviour(step) != behaviour(other):
                return False
            if step.signature == other.signature:
                return True
            if (pair := (step.link, other.link)) not in self._filters:
                self._filters[pair] = suspect_strings(self.source, step, self._other, other, self.algebra)
            return bool(self._filters[pair])

        return sum(takewhile(bool, map(are_alike, steps, others)))
