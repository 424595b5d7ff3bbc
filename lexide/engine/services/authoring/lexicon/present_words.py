"""Tells whether a listed word is in the lexicon already."""

from collections.abc import Iterator
from functools import cached_property

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.text import split_list
from lexide.engine.model.cases import Mode
from lexide.engine.services.authoring.entry_edits import target_with_lexicon
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey, stem_index_of
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields, fields_of
from lexide.engine.services.authoring.lexicon.word_list_rows import ListedWord, composed


class PresentWords:
    def __init__(self, editor: EntryEditor) -> None:
        self._editor, self._entries = editor, editor.lexicon.entries
        members = [member for own in editor.analogies.members.values() for member in own]
        self._by_lemma = values_by_key((composed(member.lemma), member) for member in members)
        glossed = members if editor.lexicon.glossed else ()
        self._by_gloss = values_by_key((self._entries[member.number].gloss, member) for member in glossed)
        self._only_analysed = values_by_key(self._stems_only_analysed())

    def entries_of(self, word: ListedWord) -> Iterator[tuple[InflectionClassKey, str]]:
        """Yields the class and the gloss of each entry with this lemma.

        A glossed entry has only a stem, so it is also found by its gloss, if the word is analysed with it.
        """
        for lemma in filter(None, map(composed, (word.lemma, word.other_lemma))):
            yield from ((each.key, self._entries[each.number].gloss) for each in self._by_lemma.get(lemma, ()))
            yield from ((key, "") for key in self._only_analysed.get(lemma, ()))
        if glossed := self._by_gloss.get(gloss := word.gloss or word.lemma):
            analyser = target_with_lexicon(self._editor.grammar, Mode.ANALYZE)
            found = (analyser.derivations(Mode.ANALYZE, form).found for form in (word.lemma, *word.forms))
            used = {number for own in found for derivation in own for number in derivation.entries}
            yield from ((each.key, gloss) for each in glossed if each.number in used or each.lemma == word.stem)

    def has_entry(self, lemma: str, fields: EntryFields) -> bool:
        """Whether this very entry is written, be it a stem or, like one without letters, not."""
        stems = (fields_of(self._entries[each.number]) for each in self._by_lemma.get(composed(lemma), ()))
        return _entry_key(fields) in self._other_entries or _entry_key(fields) in map(_entry_key, stems)

    @cached_property
    def _other_entries(self) -> set[tuple[str, ...]]:
        return {_entry_key(fields_of(entry)) for entry in self._editor.analogies.stems.non_stem_entries}

    def _stems_only_analysed(self) -> Iterator[tuple[str, InflectionClassKey]]:
        if (written := self._editor.written_lexicon) is not self._editor.lexicon:
            stems = stem_index_of(self._editor.grammar, written)
            for key, numbers in stems.members.items():
                yield from ((composed(stems.name(at)), key) for at in numbers if at >= len(self._entries))


def share_a_sense(gloss: str, other: str) -> bool:
    return not _senses(gloss).isdisjoint(_senses(other))


def _senses(gloss: str) -> set[str]:
    return set(split_list(gloss.casefold(), "[;؛；]") or [""])


def _entry_key(fields: EntryFields) -> tuple[str, ...]:
    return fields.upper, fields.lower, fields.continuation, "" if fields.upper else fields.gloss
