"""Trying new words before they are written, so that none is added that the grammar would not recognise."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.edits import EditSet
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Entry
from lexide.engine.services.authoring.lexicon.analogy import StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.authoring.lexicon.entry_form import EntryPreview, add_entry, preview_entry
from lexide.engine.services.authoring.lexicon.trial_entries import candidate_fits, lemmas_are_words, main_class

_MOST_FRAMES = 20


class NewWord(NamedTuple):
    """A lemma, its entry and any other forms given. With `is_lexical`, the lemma need not be spelt as a word is."""

    lemma: str
    fields: EntryFields
    forms: Sequence[str] = ()
    is_lexical: bool = False


def preview_word(editor: EntryEditor, word: NewWord) -> EntryPreview:
    trial = _Trial(editor, [word])
    missing = tuple(form for form in word.forms if not trial.has_form(0, form))
    return replace(preview_entry(editor, word.fields), refusal=trial.refusal(0), missing=missing)


def add_word(editor: EntryEditor, word: NewWord) -> EditSet:
    if reason := next(word_refusals(editor, [word])):
        raise editor.refusal(reason)
    return add_entry(editor, word.fields)


def word_refusals(editor: EntryEditor, words: Sequence[NewWord]) -> Iterator[str]:
    """Yields for each word why it would not be recognised, or "". Raises `GrammarError` if one cannot be written.

    The lemma or a given form must have an analysis. In a class whose lemmas are bound stems, any one form will do.
    """
    if words:
        yield from map(_Trial(editor, words).refusal, range(len(words)))


class _Trial:
    """The grammar with these words as its only stems."""

    def __init__(self, editor: EntryEditor, words: Sequence[NewWord]) -> None:
        self._editor, self._words, self._affixes = editor, words, editor.analogies.stems.non_stem_entries
        self._entries = [
            [each for line in word.fields.lines for each in editor.writer.expand_entry(editor.checked_entry(line))]
            for word in words
        ]
        self._owners = [at for at, own in enumerate(self._entries) for _ in own]
        stems = [entry for own in self._entries for entry in own]
        self._grammar = editor.trial_grammar(stems, self._affixes, Mode.ANALYZE)
        # What stood before and after earlier lemmas in their forms. Trying these is far quicker than a paradigm.
        self._frames: defaultdict[StemClass, set[tuple[str, str]]] = defaultdict(set)

    def refusal(self, at: int) -> str:
        lemma, fields, forms, is_lexical = self._words[at]
        first = self._entries[at][0]
        stem_class, entry = (
            main_class(self._editor, StemClass(first.sublexicon, first.continuation)),
            quote(fields.lower),
        )
        if any(self.has_form(at, form) for form in (lemma, *forms)):
            return ""
        if not is_lexical and lemmas_are_words(self._editor, stem_class):
            return (
                f"{quote(lemma)} would not be recognised: in the class {quote(fields.continuation)}, "
                f"the endings and spelling rules do not make it from {entry}. "
                "If the lemma is no word, give one of its forms."
            )
        frames = self._frames[stem_class]
        if any(self.has_form(at, before + lemma + after) for before, after in frames):
            return ""
        if form := next((form for form in self._forms(self._entries[at]) if self.has_form(at, form)), None):
            before, found, after = form.partition(lemma)
            frames.update([(before, after)] if found and len(frames) < _MOST_FRAMES else [])
            return ""
        return f"The class {quote(fields.continuation)} and the spelling rules would make no word from {entry}."

    def has_form(self, at: int, form: str) -> bool:
        return at in candidate_fits(self._grammar, self._editor.analogies, form, self._owners)

    def _forms(self, entries: Sequence[Entry]) -> Iterator[str]:
        cells = self._editor.trial_paradigm(entries, self._affixes).cells()
        return (form.word for cell in cells for form in cell.forms)
