"""Ranking the classes for a new word by the forms that it is known to have.

Every likely entry is put into one trial grammar, which then analyses each form once. A class's score is its
probability given the lemma's ending, times the vote share of its best stem, times how well that fits each form.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.frontend.editing.morph_parts import is_mark
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import ONLY_ANALYSED, Entry, is_morpheme
from lexide.engine.model.symbols import is_flag
from lexide.engine.runtime.alphabet import LOWER
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.authoring.entry_edits import target_with_lexicon
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey
from lexide.engine.services.authoring.lexicon.affix_entries import lexical_form_of
from lexide.engine.services.authoring.lexicon.analogy import AnalogyModel, StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields, fields_of
from lexide.engine.services.paradigms.tags import WORD_FORMATION_ROLES, TagRole, classify_tag, is_tag

_MOST_CLASSES = 250
_LIKELY_CLASSES = 30  # these are tried with more stems
_MANY_MODELS, _SOME_MODELS, _FEW_MODELS = 24, 12, 3
_TRIAL_SIZE = 5000  # entries
_LEMMAS_SAMPLED = 5
_SAMPLES = 3
_INDIRECT_FIT = 0.01
"""The fit of a form that needs a derivation, a clitic or an error tag."""
_MISSING_FIT = 1e-5  # of a given form that the entry does not have
_MISSING_LEMMA_FIT = 0.01  # of an entry that does not have the lemma among its forms
_LONGEST_CUT = 5  # letters that may be taken off each end of a citation form
_SHARE_PER_CUT_LETTER = 0.3
_STEM_EXPONENT = 0.3
"""A power below 1, since several stems of one class often give the same words."""


@dataclass(frozen=True, slots=True)
class ClassSuggestion:
    """`missing` are the given forms that this entry would not have. `samples` are similar words of its class."""

    fields: EntryFields
    class_size: int
    samples: tuple[str, ...]
    missing: tuple[str, ...]


class _Candidate(NamedTuple):
    stem_class: StemClass
    entry: Entry
    share: float
    cut: tuple[int, int] | None = None  # where its stem is in the lemma, if it was found by cutting that


class RankedEntry(NamedTuple):
    stem_class: StemClass
    fields: EntryFields
    missing: tuple[str, ...]


class WordToRank(NamedTuple):
    """`model` has the classes to choose from, unless `among` names some.

    `stem` is the only stem to try, if it is known. `likely_stem` is tried beside those that analogy gives.
    """

    lemma: str
    forms: Sequence[str]
    model: AnalogyModel
    among: Sequence[StemClass] = ()
    stem: str = ""
    likely_stem: str = ""


def suggest_classes(
    editor: EntryEditor, lemma: str, forms: Sequence[str], most: int = 30, among: Sequence[StemClass] = ()
) -> tuple[ClassSuggestion, ...]:
    """Returns the likeliest classes first. A class that gives all the forms comes before any that does not."""
    ranking = _Ranking(editor, WordToRank(lemma, forms, editor.analogies, among))
    _try(editor, [(ranking, ranking.by_analogy(_MOST_CLASSES))])
    if not ranking.has_all_forms:
        _try(editor, [(ranking, ranking.by_cutting())])
    return tuple(
        ClassSuggestion(
            fields, len(editor.analogies.members.get(own, ())), editor.analogies.samples(own, lemma, _SAMPLES), missing
        )
        for own, fields, missing in itertools.islice(ranking.best(), most)
    )


def best_entries(
    editor: EntryEditor, words: Sequence[WordToRank], pause: Callable[[], None]
) -> list[RankedEntry | None]:
    """Returns the best entry for each word. Many words share a trial, and the less likely classes wait their turn.

    A word of which only the lemma is known gets its likeliest entry untried. `pause` is called between the steps.
    """
    rankings = [_Ranking(editor, word) for word in words]
    for each in rankings:
        if not each.word.forms and {each.word.stem, each.word.likely_stem} <= {"", each.word.lemma}:
            each.take_untried(each.likeliest()[:1])
    for step in _STEPS:
        batch, size = [], 0
        for each in (each for each in rankings if not each.is_settled):
            batch.append((each, candidates := step(each)))
            if (size := size + len(candidates)) > _TRIAL_SIZE:
                _try(editor, batch)
                batch, size = [], 0
                pause()
        _try(editor, batch)
        pause()
    return [next(each.best(), None) for each in rankings]


class _Ranking:
    """The entries that have been tried for one word, each with its fit to the lemma and the forms that it has."""

    def __init__(self, editor: EntryEditor, word: WordToRank) -> None:
        self._editor, self.word, self.is_settled, self.has_all_forms = editor, word, False, False
        self._probabilities = probabilities = word.model.class_probabilities(word.lemma, word.among)
        likeliest = sorted(probabilities, key=probabilities.__getitem__, reverse=True)
        offered = map(StemClass._make, editor.writer.classes_for_new_words(likeliest))
        known, own = editor.analogies.members, word.model.members
        self._classes = word.among or [each for each in offered if each in own or each not in known]
        self._tried: list[tuple[_Candidate, Mapping[str, float]]] = []
        self._classes_tried = 0

    def likeliest(self) -> list[_Candidate]:
        """The likeliest stem in the likeliest class, and any that were given."""
        shares = [each for stem_class in self._first(1) for each in self._stems_in(stem_class, _SOME_MODELS)]
        chosen = (
            [max(shares, key=lambda each: each[-1]), *(each for each in shares if each[2] == self.word.likely_stem)]
            if shares
            else []
        )
        return [self._candidate(*each) for each in chosen]

    def by_analogy(self, most: int) -> list[_Candidate]:
        """The stems in so many of the likeliest classes, but for the classes that have had their turn."""
        classes = list(enumerate(self._first(most)))[self._classes_tried :]
        self._classes_tried += len(classes)
        return [
            self._candidate(*each)
            for rank, stem_class in classes
            for each in self._stems_in(stem_class, _MANY_MODELS if rank < _LIKELY_CLASSES else _FEW_MODELS)
        ]

    def by_cutting(self, *, within_forms: bool = False) -> list[_Candidate]:
        """Takes parts of a citation form for stems. `within_forms` keeps only those that all the forms contain."""
        lemma, length = self.word.lemma, len(self.word.lemma)
        cuts = [
            (start, end)
            for start in range(min(_LONGEST_CUT + 1, length))
            for end in range(length, max(start, length - _LONGEST_CUT - 1), -1)
            if end - start < length and not any(map(is_mark, lemma[start] + lemma[end : end + 1]))
            if not within_forms or self._is_plausible(start, end)
        ]
        return [
            self._candidate(each, self.word.model.usual_key(each), lemma[start:end], share)._replace(cut=(start, end))
            for each in (self._first(_LIKELY_CLASSES) if cuts and not self.word.stem else ())
            for start, end in cuts
            if (share := _SHARE_PER_CUT_LETTER ** (length - end + start))
        ]

    def take_untried(self, candidates: Sequence[_Candidate]) -> None:
        self._tried, self.is_settled = [(each, {}) for each in candidates], True

    def record(self, candidate: _Candidate, fits: Mapping[str, float]) -> None:
        """A cut stem must give all the forms. The lemma must be a form or part of one, or else lose only affixes."""
        lemma, forms = self.word.lemma, self.word.forms
        if candidate.cut:
            is_affixed = bool(forms) and (any(lemma in form for form in forms) or self._cuts_affixes(*candidate.cut))
            is_affixed &= set(forms) != {lemma[slice(*candidate.cut)]}  # a stem that is the one form shows no affix
            if not (all(form in fits for form in forms) and (lemma in fits or is_affixed)):
                return
        self._tried.append((candidate, fits))
        self.has_all_forms |= all(form in fits for form in forms or [lemma])
        self.is_settled |= all(fits.get(form) == 1 for form in forms or [lemma]) and (
            lemma in fits or not lemmas_are_words(self._editor, candidate.stem_class)
        )

    def best(self) -> Iterator[RankedEntry]:
        """Yields the best entry of each class, the best first."""
        seen = set()
        for candidate, fits in sorted(self._tried, key=lambda each: self._score(*each), reverse=True):
            if candidate.stem_class not in seen:
                seen.add(candidate.stem_class)
                missing = tuple(form for form in self.word.forms if form not in fits)
                yield RankedEntry(candidate.stem_class, fields_of(candidate.entry)._replace(is_literal=True), missing)

    def _score(self, candidate: _Candidate, fits: Mapping[str, float]) -> tuple[bool, float]:
        lemma, forms = self.word.lemma, self.word.forms
        is_bare = lemma in fits and "".join(candidate.entry.lower) == lemma
        if is_bare and _has_bound_lemmas(self._editor, candidate.stem_class):
            fits = {**fits, lemma: _MISSING_LEMMA_FIT}
        fit = prod(fits.get(form, _MISSING_FIT) for form in forms) * fits.get(lemma, _MISSING_LEMMA_FIT)
        probability = self._probabilities.get(candidate.stem_class, _MISSING_FIT)
        return all(form in fits for form in forms), probability * candidate.share**_STEM_EXPONENT * fit

    def _first(self, most: int) -> list[StemClass]:
        return list(dict.fromkeys(main_class(self._editor, each) for each in self._classes[:most]))

    def _stems_in(self, stem_class: StemClass, models: int) -> list[tuple[StemClass, InflectionClassKey, str, float]]:
        model = self.word.model
        found = [
            (stem_class, *own, share)
            for own, share in model.stem_candidates(stem_class, self.word.lemma, models).items()
        ]
        given = (
            [(stem_class, model.usual_key(stem_class), stem, 1.0)]
            if (stem := self.word.stem or self.word.likely_stem)
            else []
        )
        return found and (given if self.word.stem else found + given)

    def _candidate(self, stem_class: StemClass, key: InflectionClassKey, stem: str, share: float) -> _Candidate:
        fields = stem_fields(self.word.model, key, self.word.lemma, stem)
        return _Candidate(stem_class, self._editor.make_entry(fields), share)

    def _cuts_affixes(self, start: int, end: int) -> bool:
        return {self.word.lemma[:start], self.word.lemma[end:]} <= _affix_spellings(self._editor)

    def _is_plausible(self, start: int, end: int) -> bool:
        """A cut at both ends must take off affixes. The rules may change the first and last letters of the stem."""
        inner = self.word.lemma[start + 1 : end - 1]
        is_one_sided = not start or end == len(self.word.lemma)
        return (is_one_sided or self._cuts_affixes(start, end)) and all(inner in form for form in self.word.forms)


_STEPS: tuple[Callable[[_Ranking], list[_Candidate]], ...] = (
    _Ranking.likeliest,
    lambda ranking: ranking.by_analogy(4),
    lambda ranking: ranking.by_analogy(_LIKELY_CLASSES),
    lambda ranking: ranking.by_analogy(_MOST_CLASSES),
    lambda ranking: [] if ranking.has_all_forms else ranking.by_cutting(within_forms=True),
)


def _try(editor: EntryEditor, batch: Sequence[tuple[_Ranking, Sequence[_Candidate]]]) -> None:
    """Puts all the candidates into one trial grammar, and tells each ranking how its own fit its word."""
    analogies, candidates = editor.analogies, [each for _, own in batch for each in own]
    if not candidates:
        return
    owned = [(at, entry) for at, each in enumerate(candidates) for entry in editor.writer.expand_entry(each.entry)]
    trial = editor.trial_grammar([entry for _, entry in owned], analogies.stems.non_stem_entries, Mode.ANALYZE)
    owners, first = [at for at, _ in owned], 0
    for ranking, own in batch:
        words = {ranking.word.lemma, *ranking.word.forms} if own else ()
        fits = [(word, candidate_fits(trial, analogies, word, owners)) for word in words]
        for at, candidate in enumerate(own, first):
            ranking.record(candidate, {word: fit[at] for word, fit in fits if at in fit})
        first += len(own)


def lemmas_are_words(editor: EntryEditor, stem_class: StemClass) -> bool:
    """Whether the grammar recognises most of the lemmas of a class, which it does not if they are bound stems."""

    def find() -> bool:
        analyser = target_with_lexicon(editor.grammar, Mode.ANALYZE)
        samples = editor.analogies.samples(stem_class, "", _LEMMAS_SAMPLED)
        return 2 * sum(bool(analyser.lookup(Mode.ANALYZE, each).forms) for each in samples) > len(samples)

    return editor.grammar.memo.get(("lemmas are words", editor.analogies, stem_class), find)


def _has_bound_lemmas(editor: EntryEditor, stem_class: StemClass) -> bool:
    """Whether the lemmas of a class, like most of its sublexicon's, are bound stems and no words."""
    members, name = editor.analogies.members, stem_class.sublexicon

    def largest() -> StemClass:
        return max((each for each in members if each.sublexicon == name), key=lambda each: len(members[each]))

    return bool(members.get(stem_class)) and not any(
        lemmas_are_words(editor, each)
        for each in (editor.grammar.memo.get(("largest class", editor.analogies, name), largest), stem_class)
    )


def _affix_spellings(editor: EntryEditor) -> set[str]:
    spelt = ("".join(filter(str.isalpha, lexical_form_of(each))) for each in editor.analogies.stems.non_stem_entries)
    return editor.grammar.memo.get(("affix spellings", editor.analogies), lambda: {"", *spelt})


def main_class(editor: EntryEditor, stem_class: StemClass) -> StemClass:
    """Where one written stem stands in several sublexicons, returns its class in the first of them."""
    first = editor.writer.expand_entry(Entry(stem_class.sublexicon, (), (), stem_class.continuation, 0))[0]
    return StemClass(first.sublexicon, first.continuation)


def stem_fields(analogies: AnalogyModel, key: InflectionClassKey, lemma: str, stem: str) -> EntryFields:
    """Returns the entry for a lemma, with the tags and flags that its class has around it."""
    continuation, features = key.continuation or WORD_END, " ".join(key.features)
    if not analogies.lexicon.has_upper_side:
        return EntryFields("", stem, key.sublexicon, continuation, features, lemma, is_literal=True)
    upper = [*key.before, analogies.stems.upper_of(key, lemma) or "", *key.after]
    lower = [*filter(is_flag, key.before), stem, *filter(is_flag, key.after)]
    return EntryFields("".join(upper), "".join(lower), key.sublexicon, continuation, features, is_literal=True)


def candidate_fits(trial: Grammar, analogies: AnalogyModel, word: str, owners: Sequence[int]) -> dict[int, float]:
    """Returns the fit of each candidate that is the only stem in an analysis. `owners` maps entries to candidates."""
    assert trial.lexicon is not None
    entries, count = trial.lexicon.entries, len(owners)
    source = analogies.lexicon.source if analogies.lexicon.notation else None
    search = trial.cascade.search(LOWER)
    fits: dict[int, float] = {}
    for numbers, _ in search.marks(search.labels_of(word), False):
        tried = [source.tried_number(trial.lexicon, number) for number in numbers] if source else numbers
        stems = [owners[number] for number in tried if number is not None and number < count]
        if len(stems) != 1 or fits.get(stems[0]) == 1:
            continue
        morphemes = [entries[number] for number in numbers if is_morpheme(entries[number])]
        if all(stage.accepts(morphemes) for stage in trial.filters):
            affixes = (entries[at] for at, own in zip(numbers, tried, strict=True) if own is None or own >= count)
            roles = (role for affix in affixes for role in _roles(analogies, affix))
            fit = _INDIRECT_FIT if any(role in (*WORD_FORMATION_ROLES, TagRole.ERROR) for role in roles) else 1.0
            fits[stems[0]] = max(fit, fits.get(stems[0], 0))
    return fits


def _roles(analogies: AnalogyModel, entry: Entry) -> Iterator[TagRole]:
    if analogies.lexicon.has_upper_side:
        if ONLY_ANALYSED in entry.features:
            yield TagRole.ERROR
        yield from (classify_tag(symbol).role for symbol in entry.upper if is_tag(symbol))
    elif entry.sublexicon in analogies.sublexicons.affix_sublexicons:
        yield analogies.sublexicons.tag_of(entry).role
