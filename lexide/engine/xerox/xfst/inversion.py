"""Lexicons and two-level rules with their sides exchanged. Entries are written back as in their file."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from lexide.engine.base.edits import TextEdit
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.rules import Pair, ParallelRules
from lexide.engine.model.writing import NewEntry, Placed
from lexide.engine.xerox.lexc.structure import LexcStructure
from lexide.engine.xerox.lexc.writer import LexcWriter


def inverted_lexicon(lexicon: Lexicon) -> Lexicon:
    """Each entry keeps its number and its place."""
    sections = (replace(part, entries=tuple(map(_swapped, part.entries))) for part in lexicon.sections)
    return replace(
        lexicon,
        name=_inverse_name(lexicon.name),
        sections=tuple(sections),
        inverted=not lexicon.inverted,
        writer=_counterpart(lexicon.writer, LexcWriter, InvertedWriter),
        structure=_counterpart(lexicon.structure, LexcStructure, InvertedStructure),
    )


def inverted_rules(stage: ParallelRules) -> ParallelRules:
    """The automata stay as they are, since they know a pair only by its number."""
    return replace(
        stage,
        name=_inverse_name(stage.name),
        pairs=tuple(Pair(lower, upper) for upper, lower in stage.pairs),
        without=stage.without and partial(_inverted_without, stage.without),
        declare=None,
    )


class InvertedWriter(LexcWriter):
    def add(self, new: NewEntry) -> TextEdit:
        model = new.model and _as_written(new.model)
        return super().add(new._replace(entry=_swapped(new.entry), model=model))

    def rewrite(self, old: Placed, entry: Entry) -> list[TextEdit]:
        return super().rewrite(_as_written(old), _swapped(entry))

    def remove(self, old: Placed) -> TextEdit:
        return super().remove(_as_written(old))


class InvertedStructure(LexcStructure):
    def sublexicon(self, name: str, entries: Sequence[Entry], after: str) -> list[TextEdit]:
        plain = LexcStructure(inverted_lexicon(self.lexicon), self.stages, self.sources, self.comment)
        return plain.sublexicon(name, list(map(_swapped, entries)), after)


def _swapped(entry: Entry) -> Entry:
    if network := entry.network:
        return entry._replace(network=replace(network, upper=network.lower, lower=network.upper))
    sublexicon, upper, lower, *rest = entry
    return Entry._make((sublexicon, lower, upper, *rest))  # quicker than `_replace`


def _as_written(old: Placed) -> Placed:
    return old._replace(entry=_swapped(old.entry))


def _inverse_name(name: str) -> str:
    mark = " (inverted)"
    return name.removesuffix(mark) if name.endswith(mark) else name + mark


def _counterpart(name: str, one: type, other: type) -> str:
    """The `module:class` of whichever class is not named. Any other format gets no writer."""
    first, second = (f"{kind.__module__}:{kind.__name__}" for kind in (one, other))
    return {first: second, second: first}.get(name, "")


def _inverted_without(
    without: Callable[[Collection[int]], ParallelRules], numbers: Collection[int]
) -> ParallelRules:
    return inverted_rules(without(numbers))
