"""Lookup in a grammar that relates strings to strings."""

from collections.abc import Sequence
from typing import Protocol

from lexide.engine.model.answers import Answer, Result
from lexide.engine.model.cases import Mode
from lexide.engine.model.symbols import IDENTITY, UNKNOWN
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade, answer_of
from lexide.engine.runtime.lookup.batches import BatchLookup
from lexide.engine.runtime.lookup.derivations import Derivation, Derivations, PathArc, sort_derivations
from lexide.engine.runtime.lookup_kernel import LookupSearch


class Searchable(Protocol):
    """A live cascade or a built network."""

    def search(self, side: int) -> LookupSearch: ...

    def input_symbols(self, side: int) -> tuple[str, ...]: ...


class PlainLookup(BatchLookup):
    def __init__(self, searchable: Searchable) -> None:
        self.searchable = searchable

    def answer(self, mode: Mode, text: str, show_flags: bool = False) -> Answer:
        return answer_of(self.searchable.search(input_side(mode)), text, show_flags)

    def begins_word(self, text: str) -> bool:
        """Whether the text is the beginning of some surface form, or at least of a path towards one."""
        return bool(self.searchable.search(LOWER).begins_word(text))

    def gives(self, mode: Mode, text: str, result: str) -> bool | None:
        search = self.searchable.search(input_side(mode))
        return True if search.gives(text, result) else None if search.cut_short else False

    def derivations(self, mode: Mode, text: str, cascade: Cascade, limit: int) -> Derivations:
        side = input_side(mode)
        search = cascade.search(side)
        word, names_of = search.labels_of(text), cascade.alphabet.names_of
        outputs = [
            (Result(symbols_to_text(names_of(labels)), None, weight), labels) for labels, weight in search.outputs(word)
        ]
        cut_short = search.cut_short or len(outputs) > limit
        outputs.sort(key=lambda output: output[0].rank)
        derivations = []
        for result, labels in outputs[:limit]:
            upper, lower = map(names_of, (word, labels) if side == UPPER else (labels, word))
            if cascade.pivot is None:  # rules alone have no path to show, so a second search is wasted
                derivations.append(Derivation(Result(result.form), upper, lower))
                continue
            # From a costly side, the other is the quicker way to the same paths.
            found = cascade.search(1 - side).paths(labels, word) if search.composed else search.paths(word, labels)
            paths = sorted(found, key=lambda path: (path[1], len(path[0])))
            for arcs, weight in paths[: max(1, limit // len(outputs))]:
                entries, path = _path_of(arcs, cascade)
                derivations.append(Derivation(result._replace(weight=weight), upper, lower, entries, path))
        return Derivations(sort_derivations(derivations), cut_short)


def input_side(mode: Mode) -> int:
    return LOWER if mode is Mode.ANALYZE else UPPER


def symbols_to_text(symbols: Sequence[str]) -> str:
    """Returns the text of a result, with `?` for any symbol outside the alphabet."""
    return "".join("?" if symbol in (IDENTITY, UNKNOWN) else symbol for symbol in symbols)


def _path_of(arcs: Sequence[int], cascade: Cascade) -> tuple[tuple[int, ...], tuple[PathArc, ...]]:
    """Returns the entries and the arcs of a path. An entry's mark is on its last arc, so it is read backwards."""
    entries: list[int] = []
    path = []
    for number in reversed(arcs):
        upper, lower, mark = cascade.graph.arc(number)
        if mark:
            entries.append(mark - 1)
        if upper or lower:
            names = cascade.alphabet.names
            path.append(PathArc(names[upper], names[lower], entries[-1] if entries else None))
    return tuple(reversed(entries)), tuple(reversed(path))
