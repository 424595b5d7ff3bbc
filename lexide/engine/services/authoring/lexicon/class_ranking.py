"""Ranking the classes for new words by the forms that they are known to have.

Every likely entry is put into one trial grammar, which then analyses each form once.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.cases import Mode
from lexide.engine.services.authoring.lexicon.analogy import StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.authoring.lexicon.stem_sets import stem_sets_of
from lexide.engine.services.authoring.lexicon.trial_entries import KnownCell, candidate_fits
from lexide.engine.services.authoring.lexicon.word_ranking import (
    LIKELY_CLASSES,
    RankedEntry,
    TriedStem,
    WordRanking,
    WordToRank,
)

_MOST_CLASSES = 250
_TRIAL_SIZE = 5000  # entries
_SAMPLES = 3


@dataclass(frozen=True, slots=True)
class ClassSuggestion:
    """`missing` are the given forms that this entry would not have. `samples` are similar words of its class.

    `uses` names the cells of each further stem.
    """

    fields: EntryFields
    class_size: int
    samples: tuple[str, ...]
    missing: tuple[str, ...]
    uses: tuple[str, ...] = ()


def suggest_classes(
    editor: EntryEditor, lemma: str, forms: Sequence[str], most: int = 30, among: Sequence[StemClass] = ()
) -> tuple[ClassSuggestion, ...]:
    """Returns the likeliest classes first. A class that gives all the forms comes before any that does not."""
    ranking = WordRanking(editor, WordToRank(lemma, forms, editor.analogies, among))
    _try(editor, [(ranking, ranking.by_analogy(_MOST_CLASSES))])
    _try(editor, [(ranking, ranking.with_further_stems())])
    for step in (WordRanking.by_cutting, WordRanking.from_forms, WordRanking.from_forms):
        if not ranking.has_all_forms:
            _try(editor, [(ranking, step(ranking))])
    return tuple(_suggestion(editor, lemma, each) for each in itertools.islice(ranking.best(), most))


def _suggestion(editor: EntryEditor, lemma: str, ranked: RankedEntry) -> ClassSuggestion:
    (keys, fields, missing, models, _), own = ranked, ranked.stem_class
    if fields.further:
        uses = tuple(map(stem_sets_of(editor).use_of, keys[1:]))
        return ClassSuggestion(fields, stem_sets_of(editor).count_words(keys), models[:_SAMPLES], missing, uses)
    size = len(editor.analogies.members.get(own, ()))
    return ClassSuggestion(fields, size, editor.analogies.samples(own, lemma, _SAMPLES), missing)


def best_entries(
    editor: EntryEditor, words: Sequence[WordToRank], pause: Callable[[], None]
) -> list[RankedEntry | None]:
    """Returns the best entry for each word. Many words share a trial, and the less likely classes wait their turn.

    A word of which only the lemma is known gets its likeliest entry untried. `pause` is called between the steps.
    """
    rankings = [WordRanking(editor, word) for word in words]
    for each in rankings:
        if not each.word.forms and {each.word.stem, each.word.likely_stem} <= {"", each.word.lemma}:
            each.take_untried()
    for step in _STEPS:
        batch, size = [], 0
        for each in (each for each in rankings if not each.is_settled or step is WordRanking.with_further_stems):
            batch.append((each, stems := step(each)))
            if (size := size + len(stems)) > _TRIAL_SIZE:
                _try(editor, batch)
                batch, size = [], 0
                pause()
        _try(editor, batch)
        pause()
    return [next(each.best(), None) for each in rankings]


_STEPS: tuple[Callable[[WordRanking], list[TriedStem]], ...] = (
    WordRanking.likeliest,
    lambda ranking: ranking.by_analogy(4),
    lambda ranking: ranking.by_analogy(LIKELY_CLASSES),
    lambda ranking: ranking.by_analogy(_MOST_CLASSES),
    WordRanking.with_further_stems,
    lambda ranking: [] if ranking.has_all_forms else ranking.by_cutting(within_forms=True),
    lambda ranking: [] if ranking.has_all_forms else ranking.from_forms(),
    lambda ranking: [] if ranking.has_all_forms else ranking.from_forms(),
)


def _try(editor: EntryEditor, batch: Sequence[tuple[WordRanking, Sequence[TriedStem]]]) -> None:
    """Puts all the stems into one trial grammar, and tells each ranking how its own fit its word."""
    analogies = editor.analogies
    entries = [ranking.entry_of(stem) for ranking, own in batch for stem in own]
    owned = [(at, each) for at, entry in enumerate(entries) for each in editor.writer.expand_entry(entry)]
    tried = [entry for _, entry in owned]
    trial = editor.trial_grammar(tried, analogies.stems.non_stem_entries, Mode.ANALYZE) if tried else None
    owners, first = [at for at, _ in owned], 0
    for ranking, own in batch:
        fits: list[dict[str | KnownCell, float]] = [{} for _ in own]
        cells = values_by_key((cell.form, cell) for cell in ranking.word.cells)
        for word in {ranking.word.lemma, *ranking.word.forms} if own else ():
            assert trial
            for at, fit in candidate_fits(trial, analogies, word, owners, cells.get(word, ())).items():
                if 0 <= at - first < len(own):
                    fits[at - first] |= fit
        ranking.record(dict(zip(own, fits, strict=True)))
        first += len(own)
