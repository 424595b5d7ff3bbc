"""Lookup with a glossed lexicon, as in PC-KIMMO, where an analysis is a sequence of entries."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from lexide.engine.base.limits import Limits
from lexide.engine.model.answers import Answer, Result, sort_results
from lexide.engine.model.cases import Mode
from lexide.engine.model.filters import Filter
from lexide.engine.model.lexicon import Entry, Lexicon, is_morpheme
from lexide.engine.model.stages import CascadeStage
from lexide.engine.runtime.alphabet import LOWER, UPPER
from lexide.engine.runtime.cascade import Cascade
from lexide.engine.runtime.flags_kernel import FlagInterpreter
from lexide.engine.runtime.lexicon_graphs import lexicon_graph
from lexide.engine.runtime.lookup.batches import BatchLookup
from lexide.engine.runtime.lookup.derivations import Derivation, Derivations, PathArc, sort_derivations
from lexide.engine.runtime.lookup.plain import PlainLookup, Searchable
from lexide.engine.runtime.lookup_kernel import LookupSearch
from lexide.engine.runtime.tokenizer_kernel import SymbolTokenizer

_GLOSS = re.compile(r"<[^<>]*>(?!\S)|\S+")
"""One gloss of a list: a word, or several words in angle brackets."""

EntryNumbers = tuple[int, ...]


class GlossedLookup(BatchLookup):
    """`recogniser` finds the entries for a surface form. `rules` are the stages below the lexicon."""

    def __init__(
        self,
        lexicon: Lexicon,
        rules: Sequence[CascadeStage],
        filters: Sequence[Filter],
        recogniser: Searchable,
        limits: Limits,
    ) -> None:
        self.lexicon, self.rules, self.filters = lexicon, tuple(rules), tuple(filters)
        self.recogniser, self.limits = recogniser, limits

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return GlossedLookup, (self.lexicon, self.rules, self.filters, self.recogniser, self.limits)

    def answer(self, mode: Mode, text: str, show_flags: bool = False) -> Answer:
        if mode is Mode.GENERATE:
            return self._generator.apply_down(text)
        analyses, cut_short = self.morphemes(mode, text)
        if mode is Mode.ANALYZE:
            return Answer(sort_results(set(map(_analysis, analyses))), cut_short)
        generated = [self._generator.apply_down(form) for form in set(map(_lexical_form, analyses))]
        results = {result for answer in generated for result in answer}
        return Answer(sort_results(results), cut_short or any(answer.cut_short for answer in generated))

    def gives(self, mode: Mode, text: str, result: str) -> bool | None:
        """A filter judges whole analyses, so outside generation they have to be listed."""
        if mode is Mode.GENERATE:
            return PlainLookup(self._generator).gives(mode, text, result)
        answer = self.answer(mode, text)
        return True if result in answer.forms else None if answer.cut_short else False

    def morphemes(self, mode: Mode, text: str) -> tuple[list[list[Entry]], bool]:
        """Returns the accepted analyses of a surface form or of a list of glosses, and whether there may be more."""
        sequences, cut_short = self._sequences(mode, text, with_links=False)
        entries = self.lexicon.entries
        analyses = [[entries[number] for number in numbers] for numbers in sequences]
        if self.filters:
            given_up = sum(stage.given_up for stage in self.filters)
            analyses = list(filter(self._accepts, analyses))
            cut_short |= sum(stage.given_up for stage in self.filters) > given_up
        return analyses, cut_short

    def derivations(self, mode: Mode, text: str, cascade: Cascade, limit: int) -> Derivations:
        if mode is Mode.GENERATE:
            return self._generations(text, limit)
        sequences, cut_short = self._sequences(mode, text, with_links=True)
        entries = self.lexicon.entries
        shortest: dict[EntryNumbers, EntryNumbers] = {}  # one path through the linking entries is enough
        for numbers in sorted(sequences, key=lambda numbers: (len(numbers), numbers)):
            shortest.setdefault(tuple(number for number in numbers if is_morpheme(entries[number])), numbers)
        kept: dict[bool, list[Derivation]] = {True: [], False: []}
        for visible, numbers in shortest.items():
            morphemes = [entries[number] for number in visible]
            accepted = self._accepts(morphemes)
            if len(kept[accepted]) >= limit:
                cut_short |= accepted
                continue
            path = tuple(PathArc("", symbol, number) for number in numbers for symbol in entries[number].lower)
            if mode is Mode.ANALYZE:
                upper, lower = tuple(arc.lower for arc in path), cascade.search(LOWER).tokenizer.cut(text)
                kept[accepted].append(Derivation(_analysis(morphemes), upper, lower, numbers, path, accepted))
            else:
                generations = self._generations(_lexical_form(morphemes), limit)
                cut_short |= generations.cut_short
                kept[accepted] += [
                    Derivation(one.result, one.upper, one.lower, numbers, path, accepted) for one in generations.found
                ]
        return Derivations(sort_derivations(kept[True] + kept[False]), cut_short)

    def _generations(self, text: str, limit: int) -> Derivations:
        generated = PlainLookup(self._generator).derivations(Mode.GENERATE, text, self._generator, limit)
        distinct = dict.fromkeys(Derivation(one.result, one.upper, one.lower) for one in generated.found)
        return Derivations(tuple(distinct), generated.cut_short)

    def _sequences(self, mode: Mode, text: str, *, with_links: bool) -> tuple[list[EntryNumbers], bool]:
        """Returns the entry sequences for a surface form or for a list of glosses, and whether there may be more."""
        if mode is Mode.ANALYZE:
            search = self.recogniser.search(LOWER)
            word = search.labels_of(text)
        else:
            search, labels = self._glosses
            word = [labels.get(gloss, 0) for gloss in _GLOSS.findall(text)]
            if not all(word):
                return [], False
        sequences = search.marks(word, with_links)
        if with_links and search.cut_short:  # a loop of links would crowd out the analyses that differ
            sequences = search.marks(word, False)
        return [numbers for numbers, _ in sequences], search.cut_short

    def _accepts(self, morphemes: Sequence[Entry]) -> bool:
        return all(stage.accepts(morphemes) for stage in self.filters)

    @cached_property
    def _generator(self) -> Cascade:
        return Cascade(self.rules, self.limits)

    @cached_property
    def _glosses(self) -> tuple[LookupSearch, dict[str, int]]:
        """A search in which each entry reads its gloss as one symbol, and the labels of the glosses."""
        entries = self.lexicon.entries
        by_gloss = [Entry(entry.sublexicon, (entry.gloss,), (), entry.continuation, 0) for entry in entries]
        symbols, graph, *_ = lexicon_graph(self.lexicon, by_gloss)
        search = LookupSearch(
            graph, UPPER, None, None, symbols, FlagInterpreter(len(symbols), {}), SymbolTokenizer(()), self.limits
        )
        search.hide_marks(not is_morpheme(entry) for entry in entries)
        return search, {gloss: label for label, gloss in enumerate(symbols)}


def _analysis(morphemes: Sequence[Entry]) -> Result:
    form = "".join([symbol for entry in morphemes for symbol in entry.lower])
    return Result(form, "".join([entry.gloss for entry in morphemes]))


def _lexical_form(morphemes: Iterable[Entry]) -> str:
    """Joins the lexical items as they are written. The generator cuts them into symbols afresh."""
    return "".join([entry.form for entry in morphemes])
