"""The ways to enter one new word, and the best of them by what the trials show.

A way's score is its class's probability given the lemma's ending, times the vote shares of its stems, times how well
they fit each form. A word may have several stems, each in a class of its own. These are tried apart, since a form has
only one of them.
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import log
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.morph_parts import is_mark
from lexide.engine.model.lexicon import Entry
from lexide.engine.services.authoring.inflection_classes import InflectionClassKey
from lexide.engine.services.authoring.lexicon.analogy import AnalogyModel, ClassMember, StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields, fields_of
from lexide.engine.services.authoring.lexicon.stem_sets import StemSet, stem_sets_of
from lexide.engine.services.authoring.lexicon.stems_in_forms import (
    SHARE_PER_CHANGE,
    corrected_alike,
    respelt,
    stems_within,
    unaccented,
)
from lexide.engine.services.authoring.lexicon.trial_entries import (
    Fits,
    KnownCell,
    affix_spellings,
    has_bound_lemmas,
    lemmas_are_words,
    main_class,
    stem_fields,
)

LIKELY_CLASSES = 30  # these are tried with more stems
_MANY_MODELS, _SOME_MODELS, _FEW_MODELS = 24, 12, 3
_MISSING_FIT = 1e-5  # of a given form that the entry does not have
_MISSING_LEMMA_FIT = 0.01  # of an entry that does not have the lemma among its forms
_LONGEST_CUT = 5  # letters that may be taken off each end of a citation form
_SHARE_PER_CUT_LETTER = 0.3
_STEM_EXPONENT = 0.3
"""A power below 1, since several stems of one class often give the same words."""
_EXAMINED_SHARE = 1e-3
"""In a large lexicon, a less likely class is examined for further stems only once it gives a form."""
_EXAMINED_WAYS = 5
_UNTRIED_CLASSES = 3  # words with several stems divide a class's probability, so the next classes may be likelier
_FURTHER_STEM = 0.5  # a word with many stems is irregular, and less likely to be followed
_WRONG_CELL_FIT = 0.01
_STEMS_FOR_A_CLASS = 4  # of a word with several
_CORRECTED_WAYS, _CORRECTING_FORMS, _CORRECTED_STEMS = 20, 6, 16


class RankedEntry(NamedTuple):
    """`keys` has the class of each stem. If there are several, `models` are lemmas that have them all."""

    keys: tuple[InflectionClassKey, ...]
    fields: EntryFields
    missing: tuple[str, ...]
    models: tuple[str, ...]
    lacks_lemma: bool  # it has other forms, and the lemmas of its class are words

    @property
    def stem_class(self) -> StemClass:
        return StemClass(*self.keys[0][:2])


class WordToRank(NamedTuple):
    """`model` has the classes to choose from, unless `among` names some.

    `stem` is the only stem to try, if it is known. `likely_stem` is tried beside those that analogy gives.
    `cells` say what the forms mean, if that is known. `allomorphs` may be further stems.
    """

    lemma: str
    forms: Sequence[str]
    model: AnalogyModel
    among: Sequence[StemClass] = ()
    stem: str = ""
    likely_stem: str = ""
    cells: Sequence[KnownCell] = ()
    allomorphs: Sequence[str] = ()


class TriedStem(NamedTuple):
    key: InflectionClassKey
    text: str


@dataclass(slots=True)
class _Way:
    """The classes of the word's stems. `shares` has for each class the stems that it may have, with their votes."""

    classes: tuple[StemClass, ...]
    probability: float
    shares: list[dict[TriedStem, float]]
    models: Sequence[StemSet] = ()
    cuts: dict[TriedStem, tuple[int, int]] = field(default_factory=dict)  # the stems that are parts of the lemma
    corrections: dict[TriedStem, TriedStem] = field(default_factory=dict)  # those taken from forms, with the guess


class _Choice(NamedTuple):
    way: _Way
    stems: tuple[TriedStem, ...]
    fits: Fits
    score: tuple[bool, float]  # whether it has all the forms comes first


class WordRanking:
    """Each step returns the stems that are still to be tried, and `record` takes their fits."""

    def __init__(self, editor: EntryEditor, word: WordToRank) -> None:
        self._editor, self.word, self.is_settled, self.has_all_forms = editor, word, False, False
        self._probabilities = probabilities = word.model.class_probabilities(word.lemma, word.among)
        likeliest = sorted(probabilities, key=probabilities.__getitem__, reverse=True)
        offered = map(StemClass._make, editor.writer.classes_for_new_words(likeliest))
        known, own = editor.analogies.members, word.model.members
        self._classes = word.among or [each for each in offered if each in own or each not in known]
        self._used_classes, self._classes_tried = likeliest, 0
        least = 0 if stem_sets_of(editor).is_quick else _EXAMINED_SHARE * sum(probabilities.values())
        self._examined = set(itertools.takewhile(lambda each: probabilities[each] >= least, likeliest))
        self._ways: dict[tuple[StemClass | InflectionClassKey, ...], _Way] = {}
        self._ways_ranked = set(self._ways)
        self._fits: dict[TriedStem, Fits] = {}
        self._choices: list[_Choice] = []
        self._forms_used: set[str] = set()

    def likeliest(self) -> list[TriedStem]:
        """The likeliest stems in the likeliest class, and any that were given."""
        self._add_ways(0, 1, _SOME_MODELS)
        shares = [each for way in self._ways.values() for each in way.shares]
        given = (stem for each in shares for stem in each if stem.text == self.word.likely_stem)
        return self._untried([*map(_likeliest, shares), *given])

    def by_analogy(self, most: int) -> list[TriedStem]:
        """The stems in so many of the likeliest classes."""
        self._add_ways(self._classes_tried, min(most, LIKELY_CLASSES), _MANY_MODELS)
        self._add_ways(max(self._classes_tried, LIKELY_CLASSES), most, _FEW_MODELS)
        self._classes_tried = most
        return self._untried(stem for way in self._ways.values() for each in way.shares for stem in each)

    def with_further_stems(self) -> list[TriedStem]:
        """Examines the unlikely classes that have come among the best."""
        found: list[TriedStem] = []
        for way, _, fits, _ in self._choices[: 1 if self.is_settled else _EXAMINED_WAYS]:
            own = way.classes[0]
            is_new = not way.models and own in self._probabilities and own not in self._examined
            if is_new and any(form in fits for form in self.word.forms):
                self._examined.add(own)
                models = self._models(own, _SOME_MODELS)
                if any(each[1:] for each in models):
                    del self._ways[own,]
                    self._add_single_stems(own, models)
                    self._add_stem_sets(own, models)
                    found = self.by_analogy(self._classes_tried)
        return found

    def by_cutting(self, *, within_forms: bool = False) -> list[TriedStem]:
        """Takes parts of a citation form for stems. `within_forms` keeps only those that all the forms contain."""
        lemma, length = self.word.lemma, len(self.word.lemma)
        cuts = [
            (start, end)
            for start in range(min(_LONGEST_CUT + 1, length))
            for end in range(length, max(start, length - _LONGEST_CUT - 1), -1)
            if end - start < length and not any(map(is_mark, lemma[start] + lemma[end : end + 1]))
            if not within_forms or self._is_plausible(start, end)
        ]
        ways = [] if self.word.stem else [way for way in self._ways.values() if not way.models][:LIKELY_CLASSES]
        for way, (start, end) in itertools.product(ways, cuts):
            stem = TriedStem(self.word.model.usual_key(way.classes[0]), lemma[start:end])
            if stem not in way.shares[0]:
                way.shares[0][stem], way.cuts[stem] = _SHARE_PER_CUT_LETTER ** (length - end + start), (start, end)
        return self._untried(stem for way in ways for stem in way.cuts)

    def from_forms(self) -> list[TriedStem]:
        """Corrects the stems of the best ways from forms that they lack, and with the lexicon's archiphonemes."""
        by_size = sorted(self._choices, key=lambda each: -each.way.probability)
        best = {id(each.way): each for each in (*self._choices[:_CORRECTED_WAYS], *by_size[:_CORRECTED_WAYS])}
        found, used = [], set[str]()
        for way, stems, fits, _ in () if self.word.stem else best.values():
            missing = [form for form in self._missing(fits) if form not in self._forms_used]
            forms = missing[:: 1 + (len(missing) - 1) // _CORRECTING_FORMS] if missing else []
            used.update(forms)
            for shares, guess in zip(way.shares, stems, strict=True):
                for text, share in self._corrections(guess.text, forms):
                    if (stem := guess._replace(text=text)) not in shares:
                        shares[stem], way.corrections[stem] = (
                            shares[guess] * share,
                            way.corrections.get(guess, guess),
                        )
                        found.append(stem)
        self._forms_used |= used
        return self._untried(found)

    def take_untried(self) -> None:
        stems = self.by_analogy(_UNTRIED_CLASSES) if self._has_stem_sets() else self.likeliest()
        self.record({stem: {} for stem in stems})
        self.is_settled = True

    def entry_of(self, stem: TriedStem) -> Entry:
        return self._editor.make_entry(stem_fields(self.word.model, stem.key, self.word.lemma, stem.text))

    def record(self, fits: Mapping[TriedStem, Fits]) -> None:
        self._fits |= fits
        if not fits and self._ways.keys() == self._ways_ranked:
            return
        self._ways_ranked = set(self._ways)
        choices = filter(None, map(self._choose, self._ways.values()))
        self._choices = sorted(choices, key=lambda each: each.score, reverse=True)
        lemma = self.word.lemma
        forms: list[str | KnownCell] = [*(self.word.forms or [lemma]), *self.word.cells]
        for way, _, own, _ in self._choices:
            self.has_all_forms |= all(form in own for form in forms)
            self.is_settled |= all(own.get(form) == 1 for form in forms) and (
                lemma in own or not lemmas_are_words(self._editor, way.classes[0])
            )

    def best(self) -> Iterator[RankedEntry]:
        """Yields the best entries of each way, the best first. A word's first entry is the one with its lemma."""
        for choice in self._choices:
            way, fits = choice.way, choice.fits
            stems = self._completed(choice)
            stems.sort(key=lambda each: (len(each.key.after), self.word.lemma not in self._fits.get(each, ())))
            first, *further = (fields_of(self.entry_of(stem))._replace(is_literal=True) for stem in stems)
            missing = tuple(self._missing(fits))
            models = tuple(dict.fromkeys(each[0].lemma for each in way.models))
            lacks = bool(fits) and self.word.lemma not in fits and lemmas_are_words(self._editor, way.classes[0])
            yield RankedEntry(
                tuple(each.key for each in stems), first._replace(further=tuple(further)), missing, models, lacks
            )

    def _untried(self, stems: Iterable[TriedStem]) -> list[TriedStem]:
        return [stem for stem in dict.fromkeys(stems) if stem not in self._fits]

    def _missing(self, fits: Fits) -> list[str]:
        misplaced = {cell.form for cell in self.word.cells if cell not in fits}
        return [form for form in self.word.forms if form not in fits or form in misplaced]

    def _has_stem_sets(self) -> bool:
        return any(each[1:] for own in self._used_classes[:1] for each in self._models(own, _SOME_MODELS))

    def _models(self, stem_class: StemClass, most: int) -> list[StemSet]:
        members = self.word.model.nearest(stem_class, self.word.lemma, most)
        if stem_class not in self._examined:
            return [(each,) for each in members]
        return list(map(stem_sets_of(self._editor).stems_of, members))

    def _add_ways(self, start: int, end: int, most_models: int) -> None:
        offered = dict.fromkeys(main_class(self._editor, each) for each in self._classes[start:end])
        used = dict.fromkeys(self._used_classes[start:end])
        for stem_class in offered | used:
            models = self._models(stem_class, most_models)
            if stem_class in offered:
                self._add_single_stems(stem_class, models)
            if stem_class in used:
                self._add_stem_sets(stem_class, models)

    def _add_stem_sets(self, stem_class: StemClass, models: Sequence[StemSet]) -> None:
        for keys, own in values_by_key((_keys_of(each), each) for each in models if each[1:]).items():
            self._add_stem_set(keys, own, self._probabilities[stem_class] * self._share(own, models))

    def _add_single_stems(self, stem_class: StemClass, models: Sequence[StemSet]) -> None:
        """A class gets none if its words all need further stems."""
        word, own = self.word, [each for each in models if not each[1:]]
        found = word.model.stem_candidates(stem_class, word.lemma, [each[0] for each in own])
        if found and (own or not models):
            shares = {} if word.stem else {TriedStem(*each): share for each, share in found.items()}
            if given := word.stem or word.likely_stem:
                shares[TriedStem(word.model.usual_key(stem_class), given)] = self._share_of_given(given, own)
            probability = self._probabilities.get(stem_class, _MISSING_FIT) * self._share(own, models)
            self._ways[stem_class,] = _Way((stem_class,), probability, [shares])

    def _share_of_given(self, stem: str, models: Sequence[StemSet]) -> float:
        """A dictionary may cut off a final vowel that this class keeps in all its stems."""
        endings = {self._stem_of(each[0])[-1:] for each in models}
        is_odd = bool(models[1:]) and endings == {self.word.lemma[-1:]} != {stem[-1:]}
        return SHARE_PER_CHANGE if is_odd else 1.0

    def _stem_of(self, member: ClassMember) -> str:
        return "".join(self.word.model.stems.entries[member.number].lower)

    def _add_stem_set(
        self, keys: tuple[InflectionClassKey, ...], models: Sequence[StemSet], probability: float
    ) -> None:
        if (known := self._ways.get(keys)) and len(known.models) >= len(models):
            known.probability = max(known.probability, probability)
        elif all(self.word.model.stems.upper_of(key, self.word.lemma) is not None for key in keys):
            shares = [self._stem_shares(members) for members in zip(*models, strict=True)]
            classes = tuple(StemClass(key.sublexicon, key.continuation) for key in keys)
            self._ways[keys] = _Way(classes, max(probability, known.probability if known else 0), shares, models)

    def _stem_shares(self, members: Sequence[ClassMember]) -> dict[TriedStem, float]:
        """A stem that the dictionary gives is tried in each class, since it does not say which of them it is."""
        votes = Counter({self.word.lemma: SHARE_PER_CHANGE})
        for text, vote in (each for member in members for each in self.word.model.stems_like(member, self.word.lemma)):
            votes[text] += vote  # type: ignore[assignment]
        shares = {text: vote / votes.total() for text, vote in votes.most_common(_STEMS_FOR_A_CLASS)}
        for given in filter(None, (self.word.stem, self.word.likely_stem)):
            shares[given] = 1.0 if given in shares else SHARE_PER_CHANGE
        if members[0].lemma != self._stem_of(members[0]):
            shares |= dict.fromkeys(self.word.allomorphs, 1.0)
        return {TriedStem(members[0].key, text): share for text, share in shares.items()}

    def _share(self, own: Sequence[StemSet], models: Sequence[StemSet]) -> float:
        """The share of a class's votes that some of its models have."""
        if len(own) == len(models) and not (own and own[0][1:]):
            return 1.0
        model, lemma = self.word.model, self.word.lemma
        votes = (model.likeness(each[0], lemma) * model.applicability(each, lemma) for each in own)
        return sum(votes) / sum(model.likeness(each[0], lemma) for each in models) * _FURTHER_STEM ** (len(own[0]) - 1)

    def _corrections(self, guess: str, forms: Sequence[str]) -> list[tuple[str, float]]:
        found = sorted((each for form in forms for each in stems_within(form, guess)), key=lambda each: each[1])
        likeliest = sorted(dict(found).items(), key=lambda each: -each[1])[:_CORRECTED_STEMS]
        marked = respelt(guess, self._editor.analogies.respellings) if forms else ()
        return [*likeliest, *((text, SHARE_PER_CHANGE) for text in marked)]

    def _choose(self, way: _Way) -> _Choice | None:
        """Begins with the likeliest stems, and changes one at a time while that raises the score."""
        options = [[stem for stem in shares if self._is_allowed(way, stem)] for shares in way.shares]
        if not all(options):
            return None
        best = self._scored(
            way, [max(own, key=each.__getitem__) for own, each in zip(options, way.shares, strict=True)]
        )
        while True:
            others = (
                self._scored(way, [*best.stems[:at], stem, *best.stems[at + 1 :]])
                for at, own in enumerate(options)
                for stem in own
                if self._fits[stem] and stem != best.stems[at]
            )
            better = max(filter(self._keeps_lemma, others), key=lambda each: each.score, default=best)
            if better.score <= best.score:
                return best
            best = better

    def _is_allowed(self, way: _Way, stem: TriedStem) -> bool:
        """A cut stem must give all the forms. The lemma must be a form or part of one, or else lose only affixes."""
        lemma, forms, fits = self.word.lemma, self.word.forms, self._fits.get(stem)
        if fits is None or stem not in way.cuts:
            return fits is not None and bool(fits or stem not in way.corrections)
        is_affixed = bool(forms) and (any(lemma in form for form in forms) or self._cuts_affixes(*way.cuts[stem]))
        is_affixed &= set(forms) != {stem.text}  # a stem that is the one form shows no affix
        return all(form in fits for form in forms) and (lemma in fits or is_affixed)

    def _keeps_lemma(self, choice: _Choice) -> bool:
        """Any class could make a form from some part of it. So the lemma must be a form too, or give one stem."""
        way = choice.way
        return self.word.lemma in choice.fits or any(
            stem not in way.corrections
            or any(unaccented(each.text) == unaccented(stem.text) for each in shares if each not in way.corrections)
            for stem, shares in zip(choice.stems, way.shares, strict=True)
        )

    def _scored(self, way: _Way, stems: Sequence[TriedStem]) -> _Choice:
        lemma, forms, fits = self.word.lemma, self.word.forms, dict[str | KnownCell, float]()
        for stem in stems:
            fits |= {form: max(fit, fits.get(form, 0)) for form, fit in self._fits[stem].items()}
        missing_fit = _WRONG_CELL_FIT if self.word.cells else _MISSING_FIT
        lemma_fit = fits.get(lemma, _MISSING_LEMMA_FIT)
        if (
            lemma in fits
            and [each.text for each in stems] == [lemma]
            and has_bound_lemmas(self._editor, way.classes[0])
        ):
            lemma_fit = _MISSING_LEMMA_FIT
        own = {**fits, lemma: lemma_fit} if lemma in fits else fits
        shares = (each[stem] ** _STEM_EXPONENT for each, stem in zip(way.shares, stems, strict=True))
        factors = (way.probability, lemma_fit, *shares, *(own.get(form, missing_fit) for form in forms))
        score = sum(map(log, factors)) + log(_WRONG_CELL_FIT) * sum(cell not in fits for cell in self.word.cells)
        return _Choice(way, tuple(stems), fits, (not self.word.cells and all(form in fits for form in forms), score))

    def _completed(self, choice: _Choice) -> list[TriedStem]:
        """A stem that no form shows takes the corrections of one that a form does, such as a long vowel."""
        guesses, forms = choice.way.corrections, list(self.word.forms)
        forms += [self.word.lemma] if guesses and lemmas_are_words(self._editor, choice.way.classes[0]) else []
        corrections = [(guesses[stem].text, stem.text) for stem in choice.stems if stem in guesses]
        return [
            stem
            if any(form in self._fits[stem] for form in forms)
            else stem._replace(text=corrected_alike(stem.text, corrections))
            for stem in choice.stems
        ]

    def _cuts_affixes(self, start: int, end: int) -> bool:
        return {self.word.lemma[:start], self.word.lemma[end:]} <= affix_spellings(self._editor)

    def _is_plausible(self, start: int, end: int) -> bool:
        """A cut at both ends must take off affixes. The rules may change the first and last letters of the stem."""
        inner = self.word.lemma[start + 1 : end - 1]
        is_one_sided = not start or end == len(self.word.lemma)
        return (is_one_sided or self._cuts_affixes(start, end)) and all(inner in form for form in self.word.forms)


def _keys_of(stems: StemSet) -> tuple[InflectionClassKey, ...]:
    return tuple(each.key for each in stems)


def _likeliest(shares: Mapping[TriedStem, float]) -> TriedStem:
    return max(shares, key=shares.__getitem__)
