"""Which entries are the stems of one word, as `rex:rex` and `rex:reg` are."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey, lemma_of, lexeme_tags
from lexide.engine.services.authoring.lexicon.analogy import ClassMember
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.paradigms.inflections import first_analyses
from lexide.engine.services.paradigms.lemma_index import lemma_index_of

_MOST_ANALYSES = 40
_MOST_QUICK_WORK = 1_000_000
"""Each class with namesakes takes a trial grammar, whose cost grows with the number of affixes."""

StemSet = tuple[ClassMember, ...]


class _Cells(NamedTuple):
    word_class: str
    analyses: Mapping[str, None]  # without the lemma, in the order of the lexicon
    is_complete: bool

    def completes(self, other: "_Cells") -> bool:
        """Lists that were cut short may show only a little of what they share."""
        shared, fewest = self.analyses.keys() & other.analyses.keys(), min(len(self.analyses), len(other.analyses))
        most = 0.5 if self.is_complete and other.is_complete else 0.05
        return self.word_class == other.word_class and len(shared) < most * fewest


class StemSets:
    """Entries with one lemma are one word if they have one part of speech and fill different cells of its paradigm.

    Otherwise they are homonyms or variants, which tell nothing about other words. Only those classes are looked at in
    which most words have another entry, as they must if the class lacks cells.
    """

    def __init__(self, editor: EntryEditor) -> None:
        self._editor, self._stems = editor, editor.analogies.stems
        classes = editor.analogies.members.values() if editor.lexicon.has_upper_side else ()
        counts = Counter(member.reversed_key for own in classes for member in own)
        partial = (own for own in classes if 2 * sum(counts[member.reversed_key] > 1 for member in own) > len(own))
        by_lemma = values_by_key((member.reversed_key, member) for own in partial for member in own)
        self._namesakes = {member: own for own in by_lemma.values() if own[1:] for member in own}
        keys = {member.key for member in self._namesakes}
        self.is_quick = len(keys) * len(self._stems.non_stem_entries) < _MOST_QUICK_WORK
        self._cells, self._found = cache(self._find_cells), cache(self._find_stems)

    def stems_of(self, member: ClassMember) -> StemSet:
        """All the stems of an entry's word, in the order of their classes."""
        return self._found(member) if member in self._namesakes else (member,)

    def count_words(self, keys: Sequence[InflectionClassKey]) -> int:
        """The number of lemmas that have an entry in each of these classes."""
        return len(set.intersection(*(set(map(self._stems.name, self._stems.members[key])) for key in keys)))

    def use_of(self, key: InflectionClassKey) -> str:
        """Names the cells of a class, as in `N Gen Sg and 9 more`."""
        first, *others = self._cells(key).analyses or [""]
        more = f" and {len(others)} more" if self._cells(key).is_complete else " and more"
        return " ".join(re.findall(r"[^+<>\[\]]+", first)) + more * bool(others)

    def _find_stems(self, member: ClassMember) -> StemSet:
        stems = [member]
        for other in self._namesakes[member]:
            if self._may_complete(member, other) and self._adds_cells(other, stems):
                stems.append(other)
        return tuple(sorted(stems, key=lambda each: each.key))

    def _may_complete(self, one: ClassMember, other: ClassMember) -> bool:
        """A quick test that needs no trial."""
        lexicon, writer = self._editor.lexicon, self._editor.writer
        return (
            one.key != other.key
            and lexeme_tags(lexicon.entries[one.number]) == lexeme_tags(lexicon.entries[other.number])
            and lexicon.span_of(one.number) != lexicon.span_of(other.number)
            and not any(writer.is_for_one_word(each.key.continuation) for each in (one, other))
        )

    def _adds_cells(self, other: ClassMember, stems: Sequence[ClassMember]) -> bool:
        new = self._cells(other.key)
        return all(new.completes(self._cells(each.key)) for each in stems)

    def _find_cells(self, key: InflectionClassKey) -> _Cells:
        number = self._stems.members[key][0]
        entries = self._editor.writer.expand_entry(self._stems.entries[number])
        trial = self._editor.trial_grammar(entries, self._stems.non_stem_entries)
        lemma = lemma_of(entries[0])
        word_class, found, is_complete = first_analyses(lemma_index_of(trial).morphotactics, lemma, _MOST_ANALYSES)
        return _Cells(word_class, dict.fromkeys(text.replace(lemma.name, "", 1) for text in found), is_complete)


def stem_sets_of(editor: EntryEditor) -> StemSets:
    return editor.grammar.memo.get(("stem sets", editor.analogies), lambda: StemSets(editor))
