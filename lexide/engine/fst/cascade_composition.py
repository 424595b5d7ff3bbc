"""Composing a cascade into one minimal network, outward from its pivot.

The live search's own kernel composes, so the two ways of running a grammar cannot disagree about
flags or unknown symbols, and parallel rules are intersected only as far as the lexicon reaches.
Between steps, equal suffixes are merged, and the network is minimised when it has grown all the same.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, error, quote
from lexide.engine.base.progress import LogLine, Progress, Status
from lexide.engine.model.lexicon import Lexicon, is_morpheme
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.slots import ELIMINATED, is_tie
from lexide.engine.model.stages import CascadeStage, Transducer
from lexide.engine.model.symbols import Flag, parse_flag
from lexide.engine.model.untying import without_large_ties
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_kernel import Graph, MutableGraph, identity_loop
from lexide.engine.runtime.mark_labels_kernel import labels_as_marks, marks_as_labels
from lexide.engine.runtime.minimization import compact_graph
from lexide.engine.runtime.oriented_stages import OrientedStage, compose_lazily
from lexide.engine.runtime.product_kernel import ProductSearch
from lexide.engine.runtime.suffix_merge_kernel import merge_suffixes

if TYPE_CHECKING:
    from lexide.engine.model.network import Network

_GROWTH_BEFORE_MINIMISING = 1.5
"""The factor by which the arcs may grow. A lower one minimises more often, and a higher one composes larger graphs."""
_TRIED_FOR_EACH_KEPT = 4
"""A composition may visit this many times the limit on states, as most are dead ends that trimming removes."""
_STEPS_AT_ONCE = 8
"""More steps in one composition mean fewer passes over a large network, but more states in the product."""
_CHEAP_ARCS = 20_000
"""A network up to this size is taken through one step at a time, which costs more but logs each."""
_FEW_STATES = 2
"""A step with no more, such as one that reads two apostrophes alike, makes no use of a minimal lexicon."""


class _TooLarge(Exception):
    pass


class CascadeComposer:
    def __init__(self, cascade: Cascade, progress: Progress, log: list[LogLine], each_step: bool = False) -> None:
        """With `each_step`, no two steps are composed in one pass, so the log has a line for each."""
        assert cascade.pivot is not None
        self._cascade, self._progress, self._log, self._each_step = cascade, progress, log, each_step
        self._pivot = cascade.stages[cascade.pivot]
        self._done, self._total = 0, 2 + sum(map(len, cascade.links))
        self._graph = cascade.graph
        self._span = self._pivot.span  # of the stage that was composed last
        self._minimal_arcs = 0
        self._is_minimal = False
        self.determinises = True

    def for_lookup(self) -> Graph:
        """As `composed`, but a large lexicon with regular expressions and no rules only has its suffixes merged.

        Determinising would give most of its states an arc for each letter of an expression such as `[a-z]+@`.
        """
        steps = [step.body for side in self._cascade.links for step in side]
        self.determinises = not (
            isinstance(self._pivot, Lexicon)
            and all(not isinstance(each, ParallelRules) and each.state_count <= _FEW_STATES for each in steps)
            and any(entry.network for entry in self._pivot.entries)
        )
        return self.composed()

    def composed(self) -> Graph:
        """Returns the network, in which a glossed lexicon's morphemes mark arcs. Raises `GrammarError` at a limit."""
        cascade = self._cascade
        if cascade.glossed:
            self._graph = marks_as_labels(self._graph, bytes(map(is_morpheme, cascade.glossed.entries)))
        self._minimise(f"Minimise {self._pivot.name}")
        if flags := self._eliminated_flags():
            self._run("Eliminate flags", partial(self._obeying, flags))
            self._minimise()
        self._done += 1
        for side in sorted((LOWER, UPPER), key=lambda side: _largest_step(cascade.links[side])):
            for steps in self._batches(cascade.links[side]):
                if self._graph.arc_count > _GROWTH_BEFORE_MINIMISING * self._minimal_arcs:
                    self._minimise()
                self._compose(steps, side)
        if not self._is_minimal:
            self._minimise()
        return labels_as_marks(self._graph) if cascade.glossed else self._graph

    def _batches(self, steps: Sequence[OrientedStage]) -> Iterator[Sequence[OrientedStage]]:
        while steps:
            singly = self._each_step or self._graph.arc_count <= _CHEAP_ARCS
            count = 1 if singly or isinstance(steps[0].body, ParallelRules) else _STEPS_AT_ONCE
            yield steps[:count]
            steps = steps[count:]

    def _compose(self, steps: Sequence[OrientedStage], side: int) -> None:
        title = f"Compose {steps[0].name}"
        if len(steps) > 1:
            title += f" … {steps[-1].name} ({len(steps)} steps)"
        self._span = steps[0].span
        try:
            self._run(title, partial(self._product, steps, side))
            self._done += len(steps)
            self._is_minimal = False
        except _TooLarge:
            if len(steps) == 1:
                message = (
                    f"Composing {quote(steps[0].name)} passes the limit states = {self._cascade.limits.states}. "
                    "Live lookup still works, as it composes nothing."
                )
                raise GrammarError(error("limit", steps[0].span, message)) from None
            for each in steps:  # one of them is at fault, or they fit once minimised in between
                self._minimise()
                self._compose([each], side)

    def _minimise(self, title: str = "Minimise") -> None:
        self._run(title, self._minimal)
        self._minimal_arcs, self._is_minimal = self._graph.arc_count, True

    def _run(self, title: str, work: Callable[[], Graph]) -> None:
        self._progress(Status(title, self._done, self._total, self._span))
        started = time.perf_counter()
        try:
            self._graph = graph = work()
        except MemoryError:
            limit = f"memory_megabytes = {self._cascade.limits.memory_megabytes}"
            message = f"The step “{title}” ran out of memory. The limit is {limit}."
            raise GrammarError(error("limit", self._span, message)) from None
        self._log.append(LogLine(title, time.perf_counter() - started, graph.state_count, graph.arc_count))

    def _product(self, steps: Sequence[OrientedStage], side: int) -> Graph:
        cascade = self._cascade
        flags = cascade.alphabet.new_flags()
        input_side = LOWER if cascade.glossed else None
        step = compose_lazily([each.lazy_transducer(cascade.alphabet, flags, input_side) for each in steps], flags)
        most_tried = _TRIED_FOR_EACH_KEPT * cascade.limits.states
        lattice: MutableGraph = ProductSearch(flags, step, side, obeys_flags=False, limit=most_tried).compose(
            self._graph
        )
        if not lattice.complete or lattice.state_count > cascade.limits.states:
            raise _TooLarge
        if self.determinises and lattice.arc_count > 2 * _GROWTH_BEFORE_MINIMISING * self._minimal_arcs > _CHEAP_ARCS:
            return lattice  # it will be minimised next, as merging would hardly halve it
        graph: Graph = merge_suffixes(lattice)
        return graph

    def _eliminated_flags(self) -> dict[int, tuple[Flag, int]]:
        """They are obeyed before anything is composed, as in the script: the paths that they rule out can be many."""
        names = enumerate(self._cascade.alphabet.symbols)
        return {label: (flag, label) for label, name in names if ELIMINATED in name and (flag := parse_flag(name))}

    def _obeying(self, flags: dict[int, tuple[Flag, int]]) -> Graph:
        interpreter = FlagInterpreter(len(self._cascade.alphabet.names), flags)
        lattice = ProductSearch(interpreter, None, UPPER, True, self._cascade.limits.states).compose(self._graph)
        return lattice if lattice.complete else self._graph

    def _minimal(self) -> Graph:
        if not self._minimal_arcs or not self.determinises:  # the tries of a lexicon shrink to a fraction at once
            self._graph = merge_suffixes(self._graph)
        if self.determinises or self._graph.arc_count <= _CHEAP_ARCS:
            return compact_graph(self._released_graph())
        return self._graph

    def _released_graph(self) -> Graph:
        """Gives up the only reference to the graph, so that it can be freed as soon as it has been read."""
        graph, self._graph = self._graph, identity_loop(())
        return graph


def _largest_step(steps: Sequence[OrientedStage]) -> float:
    """The side with the smaller steps is composed first, while the network that they must pass over is small."""
    return max(
        (math.inf if isinstance(each.body, ParallelRules) else each.body.state_count for each in steps), default=0
    )


def for_composing(cascade: Cascade, progress: Progress) -> Cascade:
    """The cascade, or an equal one that gives a better network. Its alphabet may differ. Raises `GrammarError`."""
    has_ties = any(map(is_tie, cascade.alphabet.symbols))  # asking the lexicon would unpack all its entries

    def composed(stages: Sequence[CascadeStage]) -> Network:
        return composed_network(Cascade(stages, cascade.limits, dialect=cascade.dialect), progress)

    def prepared(stage: CascadeStage) -> CascadeStage:
        if not (isinstance(stage, Transducer) and stage.projection):
            return without_large_ties(stage) if has_ties else stage
        from lexide.engine.fst.projections import with_projection_computed  # pynini is slow to load

        return with_projection_computed(stage, composed, cascade.limits)

    stages = tuple(map(prepared, cascade.stages))
    return cascade if stages == cascade.stages else Cascade(stages, cascade.limits, dialect=cascade.dialect)


def composed_network(cascade: Cascade, progress: Progress) -> Network:
    """Returns the cascade as one network over its whole alphabet. Raises `GrammarError` at a limit."""
    import numpy as np  # it is slow to import, and many builds need none

    from lexide.engine.runtime.graph_conversion import network_of_graph

    cascade = for_composing(cascade, progress)
    alphabet = cascade.alphabet
    network = network_of_graph(CascadeComposer(cascade, progress, []).composed(), alphabet.symbols)
    unsealed = np.array([alphabet.labels[name] for name in alphabet.names], np.int32)
    return replace(network, upper=unsealed[network.upper], lower=unsealed[network.lower])
