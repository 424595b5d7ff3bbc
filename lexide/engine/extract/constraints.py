"""Constraint Grammar over a corpus. A constraint is tried at many occurrences at once, with numpy."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexide.engine.extract.corpus import Chunks, Corpus, Numbers
from lexide.engine.extract.program import Program
from lexide.engine.extract.structured import Readings
from lexide.engine.extract.tree import ANY, Element, Formula, Not, Term

Truths = NDArray[np.bool_]
Places = NDArray[np.int64]
Labels = dict[str, Places]

NOWHERE = -1
_BATCH = 1 << 19
_UNKNOWN = -1


class Outcome(NamedTuple):
    """What an element found from each occurrence: the token that it looked at or stopped at, or NOWHERE."""

    held: Truths
    places: Places


class _Test:
    """A question about word types or classes, asked once of each, and only of those that are met."""

    def __init__(self, count: int, ask: Callable[[int], bool]) -> None:
        self._answers = np.full(count, _UNKNOWN, np.int8)
        self._ask = ask

    def __call__(self, numbers: Numbers) -> Truths:
        answers = self._answers[numbers]
        if len(unknown := np.unique(numbers[answers == _UNKNOWN])):
            self._answers[unknown] = list(map(self._ask, unknown.tolist()))
            answers = self._answers[numbers]
        return answers.astype(np.bool_)


class Contexts:
    """Answers for one program and one corpus, which must have its chunks."""

    def __init__(self, program: Program, corpus: Corpus) -> None:
        assert corpus.chunks is not None
        self.chunks: Chunks = corpus.chunks
        self._program, self._corpus = program, corpus
        self._tests: dict[object, _Test] = {}
        self._verdicts: dict[Formula[Element], NDArray[np.int8]] = {}

    def satisfied(
        self, constraint: Formula[Element], words: list[int], tick: Callable[[], None]
    ) -> list[bool]:
        """For each word type, whether one of its occurrences satisfies the whole constraint."""
        if constraint not in self._verdicts:
            self._verdicts[constraint] = np.full(len(self._corpus.words), _UNKNOWN, np.int8)
        verdicts, asked = self._verdicts[constraint], np.array(words, np.int64)
        is_open = np.zeros(len(verdicts), np.bool_)
        is_open[asked] = verdicts[asked] == _UNKNOWN
        unknown = is_open.copy()
        for places in self._batches(is_open):
            tick()
            is_open[self.chunks.words[places[Trial(self, places).held(constraint)]]] = False
        verdicts[unknown] = ~is_open[unknown]
        return [verdict == 1 for verdict in verdicts[asked].tolist()]

    def occurrences(self, words: Collection[int]) -> Iterator[Places]:
        """The places of these word types, in order, a batch at a time."""
        is_wanted = np.zeros(len(self._corpus.words), np.bool_)
        is_wanted[list(words)] = True
        return self._batches(is_wanted)

    def fits(self, element: Element, places: Places | slice) -> Truths:
        """Whether the tokens at these places have the element's word and term."""
        node, corpus = self._program.words[element], self._corpus
        words = self.chunks.words[places]
        fitting = np.ones(len(words), np.bool_)
        if element.is_unique or element.term.label != ANY:
            ask = partial(_has_term, element.term, element.is_unique)
            fitting = self._test((element.term, element.is_unique), corpus.classes, ask)(
                self.chunks.classes[places]
            )
        if node is not self._program.regexps.anything:
            fitting &= self._test(node, corpus.words, partial(self._program.regexps.matches, node))(words)
        return fitting

    def _test(self, key: object, items: list[str] | list[Readings], ask: Callable[..., bool]) -> _Test:
        if key not in self._tests:
            self._tests[key] = _Test(len(items), lambda number: ask(items[number]))
        return self._tests[key]

    def _batches(self, is_wanted: Truths) -> Iterator[Places]:
        """The caller may take words out of `is_wanted` between batches."""
        for start in range(0, len(self.chunks.words), _BATCH):
            if not is_wanted.any():
                return
            if len(places := np.flatnonzero(is_wanted.take(self.chunks.words[start : start + _BATCH]))):
                yield places + start


class Trial:
    """A constraint tried at some occurrences, given in order. `outcomes` fills as it goes."""

    def __init__(self, contexts: Contexts, places: Places) -> None:
        self._contexts, self._places = contexts, places
        bounds = contexts.chunks.bounds
        after = np.searchsorted(bounds, places, "right")
        self._starts, self._ends = bounds[after - 1], bounds[after]
        self.outcomes: dict[Element, Outcome] = {}

    def held(self, constraint: Formula[Element]) -> Truths:
        return self._evaluate(constraint, {})[0]

    def _evaluate(self, formula: Formula[Element], before: Labels) -> tuple[Truths, Labels]:
        """Labels flow to the right through `&`, and out of the side of `|` that held, but not out of `~`."""
        if isinstance(formula, Element):
            outcome = self.outcomes[formula] = self._element(formula, before)
            label = formula.position.label
            found = {label.text: np.where(outcome.held, outcome.places, NOWHERE)} if label else {}
            return outcome.held, before | found
        if isinstance(formula, Not):
            return ~self._evaluate(formula.operand, before)[0], before
        held, labels = np.ones(len(self._places), np.bool_), before
        for operator, operand in formula.links:
            if operator == "&":
                also, labels = self._evaluate(operand, labels)
                held = held & also
            else:
                instead, others = self._evaluate(operand, before)
                labels = {
                    name: np.where(held, labels.get(name, NOWHERE), others.get(name, NOWHERE))
                    for name in labels | others
                }
                held = held | instead
        return held, labels

    def _element(self, element: Element, labels: Labels) -> Outcome:
        offset, scans, origin, _ = element.position
        origins = labels.get(origin.text, np.full_like(self._places, NOWHERE)) if origin else self._places
        places = self._starts if offset is None else origins + offset
        is_inside = (origins != NOWHERE) & self._in_chunk(places)
        if scans:
            places = self._nearest(element, places, scans)
            held = is_inside = is_inside & self._in_chunk(places)
        else:
            held = is_inside.copy()
            held[is_inside] = self._contexts.fits(element, places[is_inside])
        return Outcome(held, np.where(is_inside, places, NOWHERE))

    def _nearest(self, element: Element, places: Places, direction: int) -> Places:
        first, last = int(self._starts[0]), int(self._ends[-1])
        hits = np.flatnonzero(self._contexts.fits(element, slice(first, last))) + first
        at = np.searchsorted(hits, places) if direction > 0 else np.searchsorted(hits, places, "right") - 1
        nearest: Places = np.append(hits, NOWHERE)[at]  # running off either end comes to the last item
        return nearest

    def _in_chunk(self, places: Places) -> Truths:
        return (self._starts <= places) & (places < self._ends)


def _has_term(term: Term, is_unique: bool, readings: Readings) -> bool:
    return (not is_unique or len(readings) == 1) and any(map(term.describes, readings))
