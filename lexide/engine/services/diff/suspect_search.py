"""The search for the pairs that one grammar has and another lacks.

It narrows down a graph of suspects, which always holds every such pair. At each point the simplest suspects are looked
up in both grammars. The search ends when there are enough changes, or no suspect is left. Only then is it complete.
"""

from collections.abc import Generator, Iterator, Sequence
from enum import Enum, auto
from itertools import chain, islice

from lexide.engine.model.symbols import WILDCARD_LABELS, is_flag
from lexide.engine.runtime.simplest_paths_kernel import SimplestPaths
from lexide.engine.services.diff.compared_grammar import LARGE_GRAPH, Step
from lexide.engine.services.diff.suspects import Narrowing, Suspects
from lexide.engine.services.diff.verification import Verifier
from lexide.engine.services.diff.word_graphs import LabelPath, Words, graph_of_paths

_ENDLESS_LIMIT = 2000  # the changes that are looked for if they cannot all be listed
_PREVIEW_LIMIT = 100
_MAX_IN_VAIN = 20_000  # the unchanged suspects that are looked up when there is no way to narrow them down
_BATCH = 100
_LOOKUPS_BETWEEN_REPORTS = 10
_CHEAP_SETS = 2  # those of a series that do not need the other grammar composed


class _Outcome(Enum):
    EXHAUSTED = auto()
    ENOUGH = auto()
    IN_VAIN = auto()


_Work = Generator[None, None, _Outcome]
"""It pauses after each batch of lookups."""


class SuspectSearch:
    def __init__(self, narrowing: Narrowing, verifier: Verifier, limit: int | None, is_preview: bool) -> None:
        """A search that `is_preview` has parts of the grammars, and so wants only a few changes and no proof."""
        self._narrowing, self._verifier, self._is_preview = narrowing, verifier, is_preview
        self._source, self._algebra = source, _ = narrowing.source, narrowing.algebra
        limit = min(limit or _PREVIEW_LIMIT, _PREVIEW_LIMIT) if is_preview else limit
        self._finite_limit, self._endless_limit = limit or source.grammar.limits.results, limit or _ENDLESS_LIMIT
        letters = map(chr, chain(b"?x", range(ord("α"), 0xD800)))
        unknown = next(letter for letter in letters if letter not in narrowing.labels)
        self._texts = [
            unknown if label in WILDCARD_LABELS else name if isinstance(name, str) and not is_flag(name) else ""
            for label, name in enumerate(source.names)
        ]
        self._met_wildcard = False
        self._outcome = _Outcome.IN_VAIN

    @property
    def is_complete(self) -> bool:
        return self._outcome is _Outcome.EXHAUSTED

    @property
    def wants_more_states(self) -> bool:
        return self._outcome is _Outcome.IN_VAIN and self._narrowing.was_cut

    def run(self) -> Iterator[None]:
        outcomes: list[_Outcome] = []
        for narrower in self._narrowing.suspects():
            needs_no_proof = _Outcome.ENOUGH in outcomes
            outcomes.append((yield from self._search(islice(narrower, _CHEAP_SETS) if needs_no_proof else narrower)))
        outcome = next(each for each in (_Outcome.ENOUGH, _Outcome.IN_VAIN, _Outcome.EXHAUSTED) if each in outcomes)
        for hidden in self._narrowing.hidden() if outcome is _Outcome.EXHAUSTED else ():
            if (outcome := (yield from self._search(hidden))) is not _Outcome.EXHAUSTED:
                break
        self._outcome = outcome

    def _search(self, narrower: Iterator[Suspects]) -> _Work:
        for suspects in narrower:
            outcome = yield from self._examine(suspects, _BATCH)
            if outcome is not _Outcome.IN_VAIN or (self._is_preview and not self._narrowing.filters_differ):
                return _Outcome.ENOUGH if self._is_preview else outcome
        return (yield from self._examine(suspects, _MAX_IN_VAIN))

    def _examine(self, suspects: Suspects, patience: int) -> _Work:
        """Gives up when the unchanged suspects outnumber the changed by `patience`."""
        words, steps = suspects
        words = self._algebra.trimmed(words)
        if words.is_empty:
            return _Outcome.EXHAUSTED if words.is_whole else _Outcome.IN_VAIN
        obeyed = self._source.obeying_flags(Words(words.graph), self._algebra._replace(max_states=LARGE_GRAPH))
        paths = self._paths(obeyed if obeyed.is_whole else words)
        # A word for each place where the grammars part keeps a common change from hiding a rare one.
        self._count_changed(self._finished(paths.through_marks(self._endless_limit), steps))
        yield
        if obeyed.is_whole and not steps:
            paths = self._paths(self._algebra.trimmed(self._source.pairs_of(obeyed, (), self._algebra)))
        can_list_all = paths.count() <= self._finite_limit
        if steps and not self._is_preview and (can_list_all or words.graph.arc_count < LARGE_GRAPH // 10):
            return _Outcome.IN_VAIN  # the remaining steps cost little, and may leave few enough to list
        changed, unchanged, known = 0, 0, len(self._verifier.changes)
        self._met_wildcard = False
        while not paths.is_exhausted:
            if not can_list_all and max(changed, (len(self._verifier.changes) - known) // 4) >= self._endless_limit:
                return _Outcome.ENOUGH
            if unchanged - changed >= patience and not (can_list_all and patience == _MAX_IN_VAIN):
                return _Outcome.IN_VAIN
            batch = paths.take(_BATCH)
            found = self._count_changed(self._finished(batch, steps) if steps else batch)
            changed, unchanged = changed + found, unchanged + max(_BATCH - found, 0)
            yield
        return _Outcome.EXHAUSTED if words.is_whole and not (steps or self._met_wildcard) else _Outcome.IN_VAIN

    def _paths(self, words: Words) -> SimplestPaths:
        return SimplestPaths(words.graph, self._source.costs, self._source.cascade.alphabet.new_flags())

    def _finished(self, paths: list[LabelPath], steps: Sequence[Step]) -> list[LabelPath]:
        """Returns the simplest pairs that these paths give."""
        pairs = self._source.pairs_of(Words(graph_of_paths(paths)), steps, self._algebra)
        return list(self._paths(self._algebra.trimmed(pairs)).take(4 * len(paths)))

    def _count_changed(self, paths: list[LabelPath]) -> int:
        changed = 0
        for done, path in enumerate(paths):
            if done % _LOOKUPS_BETWEEN_REPORTS == 0:
                self._algebra.report(0)
            self._met_wildcard |= not all(map(WILDCARD_LABELS.isdisjoint, path))
            changed += self._verifier.differs(*("".join(map(self._texts.__getitem__, side)) for side in path))
        self._algebra.report(0)
        return changed
