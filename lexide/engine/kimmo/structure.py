"""Writing new PC-KIMMO sublexicons, and declaring the letters, features and alternations of new entries."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

from lexide.engine.base.edits import TextEdit
from lexide.engine.kimmo.declarers import AlphabetDeclarer, FeatureDeclarer
from lexide.engine.kimmo.entry_writer import KimmoWriter
from lexide.engine.kimmo.scanning import DEFAULT_COMMENT
from lexide.engine.model.declaring import Sort
from lexide.engine.model.lexicon import Entry
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.structure import StructureWriter, insertions
from lexide.engine.model.writing import NewEntry, placed, unwritable
from lexide.engine.runtime.cutter_kernel import Cutter


class KimmoStructure(StructureWriter):
    def symbols(self, text: str, *, upper: bool) -> tuple[str, ...]:
        if any(map(str.isspace, text)):
            raise unwritable(self.lexicon.span, f"`{text}` has a space, which a PC-KIMMO form cannot hold.")
        return () if upper else tuple(each for each in self._cutter.cut(text) if each != self._rules.null)

    def tags(self, values: Sequence[str]) -> str:
        return "+" + ".".join(values)

    def undeclared(self, entries: Sequence[Entry]) -> list[str]:
        return [*self.unknown_to_rules(entries), *self._new_features(entries)]

    def declarations(self, entries: Sequence[Entry], reached: Sequence[str] = ()) -> list[TextEdit]:
        main = self._main.with_symbols(Sort.TAG, self._new_features(entries))
        for name in reached:
            if self.continuation_to(name) not in self.lexicon.classes:
                main = main.with_member(self.continuation_to(name), name)
        edits = insertions(self._main, main)
        if letters := self.unknown_to_rules(entries):
            edits += insertions(self._alphabet, self._alphabet.with_symbols(Sort.LETTER, letters))
        return edits

    def sublexicon(self, name: str, entries: Sequence[Entry], after: str) -> list[TextEdit]:
        """A sublexicon is only a name that entries share."""
        last = max(number for number, entry in enumerate(self.lexicon.entries) if entry.sublexicon == after)
        model = placed(self.lexicon, last)
        lexicon = replace(self.lexicon, alphabet=(*self.lexicon.alphabet, *self.unknown_to_rules(entries)))
        writer = KimmoWriter(lexicon, model.span.path, self.sources, self.comment)
        return [writer.add(NewEntry(entry, model)) for entry in entries]

    def check_name(self, name: str) -> None:
        self._main.spell(name)
        if name == "#" or name.startswith("\\"):
            raise unwritable(self.lexicon.span, f"`{name}` cannot name a sublexicon.")

    def check_entry(self, entry: Entry) -> None:
        mark = self.comment or DEFAULT_COMMENT
        if held := next((text for text in (entry.form, entry.gloss, *entry.features) if mark in text), None):
            raise unwritable(
                self.lexicon.span, f"`{held}` cannot be written, because `{mark}` begins a comment."
            )
        for letter in self.unknown_to_rules([entry]):
            if letter in (self._alphabet.source.wildcard, self._alphabet.source.symbols.boundary):
                raise unwritable(self.lexicon.span, f"`{letter}` has a special meaning in the rules.")

    def continuation_to(self, sublexicon: str) -> str:
        classes = self.lexicon.classes
        name = next((name for name, members in classes.items() if members == (sublexicon,)), sublexicon)
        while classes.get(name, (sublexicon,)) != (sublexicon,):
            name = f"To{name}"
        return name

    def link(self, source: str, target: str) -> list[TextEdit] | None:
        return insertions(self._main, self._main.with_member(source, target))

    def features(self) -> Sequence[str]:
        return list(dict.fromkeys(word.text for word in self._main.declared(Sort.TAG)))

    def unknown_to_rules(self, entries: Sequence[Entry]) -> list[str]:
        used = dict.fromkeys(symbol for entry in entries for symbol in entry.lower)
        return [symbol for symbol in used if symbol not in self.lexicon.alphabet]

    def _new_features(self, entries: Sequence[Entry]) -> list[str]:
        used, known = dict.fromkeys(name for entry in entries for name in entry.features), self.features()
        return [name for name in used if name not in known]

    @cached_property
    def _rules(self) -> ParallelRules:
        below = self.stages[self.stages.index(self.lexicon) :]
        return next(stage for stage in below if isinstance(stage, ParallelRules))

    @cached_property
    def _cutter(self) -> Cutter:
        return Cutter([*self.lexicon.alphabet, *filter(None, [self._rules.null])])

    @cached_property
    def _alphabet(self) -> AlphabetDeclarer:
        path = self._rules.span.path
        return AlphabetDeclarer(path, self.sources.read(path), self.comment or DEFAULT_COMMENT)

    @cached_property
    def _main(self) -> "_MainDeclarer":
        path = self.lexicon.span.path
        return _MainDeclarer(path, self.sources.read(path), self.comment or DEFAULT_COMMENT)


class _MainDeclarer(FeatureDeclarer):
    def with_member(self, alternation: str, sublexicon: str) -> Self:
        """A new alternation goes below the last, with its members in the same column if there is room."""
        lists = [self._list(Sort.CLASS, each) for each in self._under("ALTERNATION") if len(each) > 1]
        if own := [each for each in lists if each.head.text == alternation]:
            return self.appended(own[-1], [self.spell(sublexicon)])
        head = f"ALTERNATION {self.spell(alternation)}"
        if not lists:
            return self._before(("FEATURES", "FIELDCODE", "INCLUDE"), f"{head} {sublexicon}")
        last = lists[-1]
        width = last.words[0].start - self.line_start(last.words[0].start) - 1 if last.words else 0
        return self.after_line(last.end, f"{head.ljust(width)} {self.spell(sublexicon)}")
