"""Live lookup: stages searched together, with nothing composed beforehand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, filterfalse
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.model.answers import Answer, Result, sort_results
from lexide.engine.model.dialects import Dialect
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.lexicon import Lexicon, is_morpheme
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.slots import is_internal_flag
from lexide.engine.model.stages import CascadeStage, Projection, Transducer
from lexide.engine.model.symbols import (
    EPSILON,
    EPSILON_LABEL,
    FIRST_ORDINARY_LABEL,
    IDENTITY,
    IDENTITY_LABEL,
    RESERVED,
    UNKNOWN,
    WILDCARD_LABELS,
    is_flag,
)
from lexide.engine.runtime.alphabet import LOWER, UPPER, CascadeAlphabet
from lexide.engine.runtime.flag_views import FlagView, flag_views
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.graph_kernel import Graph, identity_loop
from lexide.engine.runtime.lazy_transducers_kernel import LazyTransducer
from lexide.engine.runtime.lexicon_graphs import has_unknown_arcs, lexicon_network, remembered_lexicon_graph
from lexide.engine.runtime.long_cascades import COSTLY_WORD, LONG_CASCADE, composed_side
from lexide.engine.runtime.lookup_kernel import LookupSearch
from lexide.engine.runtime.oriented_stages import OrientedStage, compose_lazily, symbols_of
from lexide.engine.runtime.projection_kernel import LazyAcceptor, LazyComplement, LazyProjection
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer

if TYPE_CHECKING:
    from lexide.engine.model.network import Network


_MAX_CACHE_SIZE = 64 << 20
"""The integers (256 MB) that the lazy transducers of one direction may hold before they are made anew."""
_LOOKUPS_BETWEEN_CHECKS = 64
"""Adding up the sizes visits every step in Python, so it is not done for each word."""


class Cascade:
    """Stages that are searched together. One of them, the pivot, drives the search, and the rest step beside it.

    `pivot` is the index of the first lexicon, or else of the largest network, preferring those that do not pass
    unknown symbols. If there are only parallel rules, projections and guarded stages it is None, and a loop over
    their alphabet drives the search.
    """

    def __init__(
        self,
        stages: Sequence[CascadeStage],
        limits: Limits | None = None,
        *,
        dialect: str = Dialect.HFST,
        memo: Memo | None = None,
        extra_symbols: Sequence[str] = (),
    ) -> None:
        """`extra_symbols` get labels although no stage names them, and `?` matches them as it does any other."""
        self.stages = tuple(stages)
        self.limits = limits or Limits()
        self.dialect = Dialect(dialect)
        self.pivot = _pivot_of(self.stages)
        self._searches: dict[int, tuple[LookupSearch, list[LazyTransducer | FlagInterpreter]]] = {}
        self._lookups = 0
        self.composed_sides: dict[int, Graph | None] = {}
        """What `composed_side` has given, for each side on which a word has proved costly."""
        pivot = None if self.pivot is None else self.stages[self.pivot]
        self.glossed = pivot if isinstance(pivot, Lexicon) and pivot.glossed else None
        others = {at: _body_of(stage) for at, stage in enumerate(self.stages) if at != self.pivot}
        trie, graph = None, None
        pivot_symbols: Sequence[str] = RESERVED
        if isinstance(pivot, Lexicon):
            trie = remembered_lexicon_graph(pivot, memo or Memo())
            pivot_symbols, graph = trie.symbols, trie.graph
        elif isinstance(pivot, Transducer):
            pivot_symbols, graph = pivot.network.symbols, _graph_of(pivot.network, None)
        symbols = {
            at: symbols_of(body) if isinstance(body, ParallelRules) else body.symbols for at, body in others.items()
        }
        markers = (stage.guard.markers for stage in self.stages if stage.guard)
        self.alphabet = CascadeAlphabet(chain(pivot_symbols, *symbols.values(), *markers, extra_symbols))
        alphabets = (symbols.get(at, pivot_symbols) for at in range(len(self.stages)))
        self._named_flags = [frozenset(filter(is_flag, each)) for each in alphabets]
        views = self.flag_views(-1 if self.pivot is None else self.pivot)
        self.links: tuple[list[OrientedStage], list[OrientedStage]] = [], []
        """The stages above the pivot and those below it, each nearest first."""
        for at, body in others.items():
            side = UPPER if self.pivot is not None and at < self.pivot else LOWER
            stage = self.stages[at]
            automaton = body if isinstance(body, ParallelRules) else _graph_of(body, self.alphabet)
            link = OrientedStage(stage.name, stage.span, automaton, symbols[at], 1 - side, views[at], stage.guard)
            if isinstance(stage, Transducer) and stage.projection:
                link = replace(link, acceptor=partial(lazy_acceptor, stage.projection))
            self.links[side].append(link)
        self.links[UPPER].reverse()
        self.graph = (
            _any_string(self.alphabet) if graph is None else self._with_unknowns_expanded(graph, len(pivot_symbols))
        )
        self.lexicon_graph = trie and trie._replace(graph=self.graph)
        """If the pivot is a lexicon, `graph` together with the states at which its sublexicons begin and end."""

    def __reduce__(self) -> tuple[object, ...]:
        return partial(Cascade, dialect=self.dialect), (self.stages, self.limits)

    def flag_views(self, origin: int) -> list[FlagView]:
        """Returns what each stage sees of flags, when the stages are applied outward from the one at `origin`."""
        return flag_views(self.stages, self._named_flags, origin)

    def apply_down(self, text: str, *, show_flags: bool = False) -> Answer:
        """Maps a lexical form to surface forms."""
        return answer_of(self.search(UPPER), text, show_flags)

    def apply_up(self, text: str, *, show_flags: bool = False) -> Answer:
        """Maps a surface form to lexical forms."""
        return answer_of(self.search(LOWER), text, show_flags)

    def search(self, side: int) -> LookupSearch:
        """Returns the search for input on `side`. Call this for each input, so that a large cache can be dropped."""
        self._lookups += 1
        if self._lookups % _LOOKUPS_BETWEEN_CHECKS == 0:
            self._searches = {
                key: (search, caches)
                for key, (search, caches) in self._searches.items()
                if sum(cache.size for cache in caches) < _MAX_CACHE_SIZE
            }
        if side not in self._searches:
            self._searches[side] = self._new_search(side)
        return self._searches[side][0]

    def input_symbols(self, side: int) -> tuple[str, ...]:
        """Returns the symbols that input on `side` is cut into, by label, with "" for each that is left out.

        A multi-character symbol that cannot stand on that side is left out, so that it does not swallow
        letters that could. The dialect may keep those of the other side.
        """
        outer = self.outer_labels
        possible = outer[UPPER] | outer[LOWER] if self.dialect.tokenizes_with_both_sides else outer[side]
        keeps_all = self.glossed is not None or not WILDCARD_LABELS.isdisjoint(outer[side])

        def is_kept(label: int, symbol: str) -> bool:
            is_ordinary = label >= FIRST_ORDINARY_LABEL and not self.alphabet.is_flag(label)
            return is_ordinary and (keeps_all or len(symbol) == 1 or label in possible)

        return tuple(symbol if is_kept(label, symbol) else "" for label, symbol in enumerate(self.alphabet.symbols))

    def symbols_on(self, side: int) -> list[str]:
        """The alphabet of one side, in which flags are symbols. With a `?` there, it has all that `?` is not."""
        labels = self.outer_labels[side]
        is_open = not WILDCARD_LABELS.isdisjoint(labels)
        names = self.alphabet.symbols if is_open else (self.alphabet.names[label] for label in sorted(labels))
        left_out = self._unused_flags().union(RESERVED)
        return [name for name in dict.fromkeys(names) if name not in left_out and not is_internal_flag(name)]

    def steps_beside(self, side: int, flags: FlagInterpreter, input_side: int | None) -> LazyTransducer | None:
        """The stages on one side of the pivot as one step."""
        steps = [link.lazy_transducer(self.alphabet, flags, input_side) for link in self.links[side]]
        return compose_lazily(steps, flags)

    @cached_property
    def outer_labels(self) -> tuple[set[int], ...]:
        """The labels that can stand at the top of the cascade, and those that can stand at its bottom."""
        by_side = []
        for side in (UPPER, LOWER):
            labels = set(self.graph.labels_on(side, len(self.alphabet.names)))
            for link in self.links[side]:
                labels = link.output_labels(labels, self.alphabet)
            by_side.append(labels)
        return tuple(by_side)

    def _new_search(self, side: int) -> tuple[LookupSearch, list[LazyTransducer | FlagInterpreter]]:
        flags = self.alphabet.new_flags()
        near, far = (self.steps_beside(which, flags, side) for which in (side, 1 - side))
        tokenizer = SymbolTokenizer(self.input_symbols(side))
        search = LookupSearch(self.graph, side, near, far, self.alphabet.spellings, flags, tokenizer, self.limits)
        if self.glossed:
            search.hide_marks(not is_morpheme(entry) for entry in self.glossed.entries)
        elif len(self.links[side]) >= LONG_CASCADE and self.pivot is not None:
            compose = partial(_composed_once, self.composed_sides, self.graph, self.links[side], side, self.alphabet)
            search.compose_if_costly(COSTLY_WORD, compose)
        return search, [cache for cache in (flags, near, far) if cache is not None]

    def _unused_flags(self) -> set[str]:
        """The flags that a lexicon declares and no stage has. No `?` matches them."""
        used = (
            stage.used_symbols if isinstance(stage, Lexicon) else named
            for stage, named in zip(self.stages, self._named_flags, strict=True)
        )
        return set(chain(*self._named_flags)).difference(*used)

    def _with_unknowns_expanded(self, graph: Graph, own_count: int) -> Graph:
        """Returns the pivot's graph, with its `?` covering the symbols that only other stages know."""
        added = range(own_count, len(self.alphabet.symbols))
        if not has_unknown_arcs(graph, own_count):
            return graph
        from lexide.engine.runtime.graph_conversion import expand_unknowns

        in_script = (link for link in chain(*self.links) if link.view.mode is FlagMode.SYMBOLS)
        named = {symbol for link in in_script for symbol in link.symbols} - self._unused_flags()
        seen = {self.alphabet.labels[symbol] for symbol in named if not is_internal_flag(symbol)}
        flags = set(filter(self.alphabet.is_flag, added))
        if self.pivot is not None and isinstance(lexicon := self.stages[self.pivot], Lexicon):
            flags.update(self.alphabet.labels_of([*filter(is_flag, lexicon.symbols - lexicon.used_symbols)]))
        return expand_unknowns(graph, sorted(set(added) - flags), sorted(seen & flags))


_projected: WeakKeyDictionary[Projection, Cascade] = WeakKeyDictionary()


def projected_cascade(projection: Projection, memo: Memo | None = None) -> Cascade:
    if projection not in _projected:
        _projected[projection] = Cascade(projection.stages, memo=memo)
    return _projected[projection]


def lazy_acceptor(projection: Projection, outer: CascadeAlphabet) -> LazyAcceptor:
    """The projection as a step of a cascade that has the alphabet `outer`."""
    cascade, side = projected_cascade(projection), projection.side
    flags = cascade.alphabet.new_flags()
    known = {name: outer.labels[name] for name in cascade.symbols_on(side)}
    known |= {EPSILON: EPSILON_LABEL, IDENTITY: IDENTITY_LABEL, UNKNOWN: IDENTITY_LABEL}
    labels = [EPSILON_LABEL if is_internal_flag(name) else known.get(name, -1) for name in cascade.alphabet.names]
    near, far = (cascade.steps_beside(which, flags, None) for which in (side, 1 - side))
    strings = LazyProjection(cascade.graph, side, near, far, flags, labels, len(outer.names))
    return LazyComplement(strings) if projection.is_complement else strings


def answer_of(search: LookupSearch, text: str, show_flags: bool) -> Answer:
    weights = search.strings(text, show_flags)
    return Answer(sort_results(Result(form, None, weight) for form, weight in weights.items()), search.cut_short)


def _composed_once(
    known: dict[int, Graph | None], pivot: Graph, steps: Sequence[OrientedStage], side: int, alphabet: CascadeAlphabet
) -> Graph | None:
    if side not in known:
        known[side] = composed_side(pivot, steps, side, alphabet)
    return known[side]


def _pivot_of(stages: Sequence[CascadeStage]) -> int | None:
    ranks = {}
    for at, stage in enumerate(stages):
        if stage.guard:
            continue
        if isinstance(stage, Lexicon):
            return at
        if isinstance(stage, Transducer) and not stage.projection:
            passes_unknowns = (stage.network.upper == IDENTITY_LABEL).any()
            ranks[at] = not passes_unknowns, stage.network.state_count
    return max(ranks, key=ranks.__getitem__, default=None)


def _body_of(stage: CascadeStage) -> ParallelRules | Network:
    if isinstance(stage, ParallelRules):
        return stage
    return lexicon_network(stage) if isinstance(stage, Lexicon) else stage.network


def _graph_of(network: Network, alphabet: CascadeAlphabet | None) -> Graph:
    from lexide.engine.runtime.graph_conversion import graph_of  # numpy is slow to import, and PC-KIMMO needs none

    return graph_of(network, alphabet.labels if alphabet else None)


def _any_string(alphabet: CascadeAlphabet) -> Graph:
    """Returns the identity relation on strings of any symbols but flags, whether in the alphabet or not."""
    labels = range(FIRST_ORDINARY_LABEL, len(alphabet.symbols))
    return identity_loop([IDENTITY_LABEL, *filterfalse(alphabet.is_flag, labels)])
