"""Composing a cascade into one minimal network, outward from its pivot.

The live search's own kernel expands each state, so the two ways of running a grammar cannot disagree about
flags or unknown symbols, and parallel rules are intersected only as far as the lexicon reaches.
Equal suffixes are merged on the way, and the network is minimised when it has grown all the same.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import GrammarError, error, quote
from lexide.engine.base.garbage_collection import shrink
from lexide.engine.base.progress import LogLine, Progress, Status, no_progress
from lexide.engine.model.lexicon import Lexicon, is_morpheme
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.slots import ELIMINATED, is_tie
from lexide.engine.model.stages import CascadeStage, Transducer
from lexide.engine.model.symbols import Flag, parse_flag
from lexide.engine.model.untying import without_large_ties
from lexide.engine.runtime.acceptor_kernel import Acceptor, decode
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_kernel import Graph, identity_loop
from lexide.engine.runtime.mark_labels_kernel import labels_as_marks, marks_as_labels
from lexide.engine.runtime.minimization import compact_graph
from lexide.engine.runtime.oriented_stages import OrientedStage, compose_lazily
from lexide.engine.runtime.product_kernel import ProductSearch
from lexide.engine.runtime.suffix_merge_kernel import merged_acceptor, merged_product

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
LARGE_ARCS = 200_000
"""With a larger network, unused memory is worth the time that it takes to hand it back to the system."""
_FEW_STATES = 2
"""A step with no more, such as one that reads two apostrophes alike, makes no use of a minimal lexicon."""


class _TooLarge(Exception):
    pass


class CascadeComposer:
    """It keeps only the graphs of the cascade, so the rest can be freed while it works."""

    def __init__(self, cascade: Cascade, *, for_lookup: bool = False, each_step: bool = False) -> None:
        """With `each_step`, no two steps are composed in one pass, so the log has a line for each.

        For lookup, a large lexicon with regular expressions and no rules only has its suffixes merged. Determinising
        would give most of its states an arc for each letter of an expression such as `[a-z]+@`.
        """
        assert cascade.pivot is not None
        pivot = cascade.stages[cascade.pivot]
        self.log: list[LogLine] = []
        self.determinises = not (for_lookup and _is_open_lexicon_alone(pivot, cascade))
        self._alphabet, self._links, self._limits = cascade.alphabet, cascade.links, cascade.limits
        self._shown_entries = bytes(map(is_morpheme, cascade.glossed.entries)) if cascade.glossed else None
        self._pivot_name, self._each_step = pivot.name, each_step
        self._progress: Progress = no_progress
        self._done, self._total = 0, 2 + sum(map(len, cascade.links))
        self._network: Graph | Acceptor = cascade.graph
        self._span = pivot.span  # of the stage that was composed last
        self._minimal_arcs = 0
        self._is_minimal = False

    def composed(self, progress: Progress) -> Graph:
        """Returns the network, in which a glossed lexicon's morphemes mark arcs. Raises `GrammarError` at a limit."""
        self._progress = progress
        if self._shown_entries is not None:
            self._network = marks_as_labels(self._graph(), self._shown_entries)
        self._minimise(f"Minimise {self._pivot_name}")
        if flags := self._eliminated_flags():
            self._run("Eliminate flags", partial(self._obeying, flags))
            self._minimise()
        self._done += 1
        for side in sorted((LOWER, UPPER), key=lambda side: _largest_step(self._links[side])):
            for steps in self._batches(self._links[side]):
                if self._network.arc_count > _GROWTH_BEFORE_MINIMISING * self._minimal_arcs:
                    self._minimise()
                self._compose(steps, side)
        if not self._is_minimal:
            self._minimise()
        return labels_as_marks(self._graph()) if self._shown_entries is not None else self._graph()

    def _batches(self, steps: Sequence[OrientedStage]) -> Iterator[Sequence[OrientedStage]]:
        while steps:
            singly = self._each_step or self._network.arc_count <= _CHEAP_ARCS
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
                    f"Composing {quote(steps[0].name)} passes the limit states = {self._limits.states}. "
                    "Live lookup still works, as it composes nothing."
                )
                raise GrammarError(error("limit", steps[0].span, message)) from None
            for each in steps:  # one of them is at fault, or they fit once minimised in between
                self._minimise()
                self._compose([each], side)

    def _minimise(self, title: str = "Minimise") -> None:
        self._run(title, self._minimal)
        self._minimal_arcs, self._is_minimal = self._network.arc_count, True

    def _run(self, title: str, work: Callable[[], Graph | Acceptor]) -> None:
        self._status = Status(title, self._done, self._total, self._span)
        self._progress(self._status)
        started = time.perf_counter()
        self._network = graph = work()
        if graph.arc_count > LARGE_ARCS:
            shrink()
        self.log.append(LogLine(title, time.perf_counter() - started, graph.state_count, graph.arc_count))

    def _product(self, steps: Sequence[OrientedStage], side: int) -> Acceptor:
        flags = self._alphabet.new_flags()
        input_side = None if self._shown_entries is None else LOWER
        step = compose_lazily([each.lazy_transducer(self._alphabet, flags, input_side) for each in steps], flags)
        most_tried = _TRIED_FOR_EACH_KEPT * self._limits.states
        search = ProductSearch(flags, step, side, obeys_flags=False, limit=most_tried)
        product = merged_product(self._graph(), search, lambda: self._progress(self._status))
        if product is None or product.state_count > self._limits.states:
            raise _TooLarge
        return product

    def _eliminated_flags(self) -> dict[int, tuple[Flag, int]]:
        """They are obeyed before anything is composed, as in the script: the paths that they rule out can be many."""
        names = enumerate(self._alphabet.symbols)
        return {label: (flag, label) for label, name in names if ELIMINATED in name and (flag := parse_flag(name))}

    def _obeying(self, flags: dict[int, tuple[Flag, int]]) -> Graph:
        interpreter = FlagInterpreter(len(self._alphabet.names), flags)
        lattice = ProductSearch(interpreter, None, UPPER, True, self._limits.states).compose(self._graph())
        return lattice if lattice.complete else self._graph()

    def _minimal(self) -> Graph | Acceptor:
        if isinstance(self._network, Graph):  # the tries of a lexicon shrink to a fraction at once
            self._network = merged_acceptor(self._network)
        if self.determinises or self._network.arc_count <= _CHEAP_ARCS:
            return compact_graph(self._released())
        return self._network

    def _graph(self) -> Graph:
        if isinstance(self._network, Acceptor):
            self._network = decode(self._network)
        return self._network

    def _released(self) -> Graph | Acceptor:
        """Gives up the only reference to the network, so that it can be freed as soon as it has been read."""
        network, self._network = self._network, identity_loop(())
        return network


def _is_open_lexicon_alone(pivot: CascadeStage, cascade: Cascade) -> bool:
    steps = [step.body for side in cascade.links for step in side]
    return (
        isinstance(pivot, Lexicon)
        and all(not isinstance(each, ParallelRules) and each.state_count <= _FEW_STATES for each in steps)
        and any(entry.network for entry in pivot.entries)
    )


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
    network = network_of_graph(CascadeComposer(cascade).composed(progress), alphabet.symbols)
    unsealed = np.array([alphabet.labels[name] for name in alphabet.names], np.int32)
    return replace(network, upper=unsealed[network.upper], lower=unsealed[network.lower])
