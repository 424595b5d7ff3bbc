"""Cuts each word into stems and affixes, so that the grammar of them all is as short as can be found.

A word follows a paradigm that other words have, with further stems and affixes where it must, or begins a new one.
A guess is given up where keeping it costs more than it is worth.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.progress import Progress, Status
from lexide.engine.services.learning.stems import (
    CLASS_COST,
    Affix,
    Combiner,
    Cut,
    Cuts,
    Entry,
    InflectionClass,
    classes_of,
    difference_between,
    entry_cost,
)
from lexide.engine.services.learning.words import Place, Word

Change = tuple[str, str]
_Paradigm = frozenset[InflectionClass]

_REUSED_ENTRY_COST, _ALTERNATION_COST, _TAG_COST = 6, 3, 10
_GUESSED_CLASS_COST = 60  # further, for a class that only guesses call for
_SAMPLED_CELLS, _TRIED_PARADIGMS, _MOST_PARADIGMS = 10, 8, 150
_GIVEN_VOTE = 5.0
_FURTHER_STEM_COST = 45  # for a stem with a single form, which says no more than an irregular one
_LISTING_WEIGHT = 1.3  # an irregular form says less of the language than an affix of its length


class _Trial(NamedTuple):
    cost: float
    cuts: Cuts


def changes_among(stems: Iterable[str]) -> dict[str, Change]:
    """The stems that differ from an earlier one by a single letter, each with that change."""
    differences = ((later, difference_between(earlier, later)) for earlier, later in itertools.combinations(stems, 2))
    return {
        stem: (min(old, new), max(old, new)) for stem, (at, old, new) in differences if at and len(old) < 2 > len(new)
    }


def cut_words(
    combiner: Combiner,
    words: Sequence[Word],
    progress: Progress,
    ruleless: Collection[Change] = (),
    models: Iterable[Cuts] = (),
) -> dict[Word, Cuts]:
    """Stems that differ by one letter cost little, as a rule may join them, unless their change is `ruleless`.

    The paradigms of the `models` are there to be followed from the start.
    """
    return _Classifier(combiner, words, progress, ruleless).cuts(models)


def cost_of(combiner: Combiner, cuts: Mapping[Word, Cuts]) -> float:
    """The room that the words take, with the price of the guesses that their cuts give up."""
    stems = values_by_key(
        ((word.lemma, stem), each) for word, own in cuts.items() for stem, each in classes_of(own).items()
    )
    classes = {each for own in stems.values() for each in own}
    listed = ((at, (word.lemma, stem)) for word, own in cuts.items() for at, (stem, affix) in own.items() if not affix)
    return (
        sum(len(lemma + stem) + _TAG_COST * (len(own) - 1) for (lemma, stem), own in stems.items())
        + sum(CLASS_COST + _REUSED_ENTRY_COST * len(each) for each in classes)
        + sum(map(entry_cost, itertools.chain(frozenset[Entry]().union(*classes), listed)))
        + sum(_loss(combiner, word, own) for word, own in cuts.items())
    )


def _loss(combiner: Combiner, word: Word, cuts: Cuts) -> float:
    return sum(word.loss(at, combiner.form_of(*cuts[at])) for at in word.guesses if cuts[at].affix)


class _Classifier:
    def __init__(
        self, combiner: Combiner, words: Sequence[Word], progress: Progress, ruleless: Collection[Change]
    ) -> None:
        self._ruleless = ruleless
        self._combiner, self._words, self._progress = combiner, words, progress
        self._first = {word: list(combiner.first_cuts(word)) for word in self._counted("Finding stems", words)}
        self._plainest = {word: frozenset(classes_of(own[0]).values()) for word, own in self._first.items()}
        self._alike = Counter(self._plainest.values())
        self._popularity = Counter(
            entry
            for own in self._first.values()
            for entry in {(at, cut.affix) for cuts in own for at, cut in cuts.items()}
        )
        self._paradigms, self._classes = Counter[_Paradigm](), Counter[InflectionClass]()
        self._entries = Counter[Entry]()
        self._zones: dict[_Paradigm, list[dict[Place, Affix]]] = {}
        self._changes = Counter[Change]()
        self._chosen: dict[Word, Cuts] = {}

    def cuts(self, models: Iterable[Cuts]) -> dict[Word, Cuts]:
        """Once all the paradigms are known, the words of each are cut again without it, from the smallest up."""
        for each in models:
            self._count(each, 1)
        self._choose_for(sorted(self._words, key=self._rank), "Sorting words into classes")
        groups = values_by_key((frozenset(classes_of(cuts).values()), word) for word, cuts in self._chosen.items())
        for words in sorted(groups.values(), key=len):
            for word in words:
                self._count(self._chosen[word], -1)
            self._choose_for(words, "Merging classes")
        return {word: self._chosen[word] for word in self._words}

    def _choose_for(self, words: Sequence[Word], step: str) -> None:
        last: dict[_Paradigm, _Paradigm] = {}
        for word in self._counted(step, words):
            earlier = [self._chosen[word]] if word in self._chosen else []
            last[self._plainest[word]] = self._choose(word, last.get(self._plainest[word]), *earlier)

    def _counted(self, step: str, words: Sequence[Word]) -> Iterator[Word]:
        for done, word in enumerate(words):
            self._progress(Status(step, done, len(words)))
            yield word

    def _rank(self, word: Word) -> tuple[float, ...]:
        """Of the usual paradigms, those with the shortest affixes come first, as the others may be variants of them."""
        cuts, alike = self._first[word][0], self._alike[self._plainest[word]]
        length = sum(len("".join(cut.affix)) for cut in cuts.values()) / len(cuts)
        doubt = 1 - sum(map(word.confidence, word.forms)) / len(word.forms)
        is_regular = all(cut.affix for cut in cuts.values())
        return (
            (0, round(length, 1), -alike, doubt) if alike > 2 and is_regular else (1, round(doubt, 1), -alike, length)
        )

    def _choose(self, word: Word, likely: _Paradigm | None, *earlier: Cuts) -> _Paradigm:
        trials = [self._followed(word, likely)] if likely else []
        if not (
            trials and frozenset(classes_of(trials[0].cuts).values()) == likely and trials[0].cost < CLASS_COST / 2
        ):
            trials += (self._followed(word, each) for each in self._likeliest(word))
            trials += (_Trial(self._cost(word, each, None), each) for each in self._first[word])
            trials += (
                _Trial(self._cost(word, each, None) + _loss(self._combiner, word, each), each) for each in earlier
            )
        self._chosen[word] = min(trials, key=lambda each: each.cost).cuts
        return self._count(self._chosen[word], 1)

    def _count(self, cuts: Cuts, step: int) -> _Paradigm:
        classes = classes_of(cuts).values()
        paradigm = frozenset(classes)
        self._paradigms[paradigm] += step
        self._changes.update(dict.fromkeys(changes_among(classes_of(cuts)).values(), step))
        if paradigm not in self._zones:
            self._zones[paradigm] = [dict(sorted(each)) for each in sorted(classes, key=len, reverse=True)]
        for each in classes:
            self._classes[each] += step
            if self._classes[each] == (step > 0):
                self._entries.update(dict.fromkeys(each, step))
        return paradigm

    def _likeliest(self, word: Word) -> list[_Paradigm]:
        """Tries a few cells in each paradigm."""
        places = sorted(word.forms, key=lambda place: -word.confidence(place))
        places = places[: max(_SAMPLED_CELLS, len(places) // 2, len(places) - len(word.guesses))]
        sample = [(place, word.forms[place]) for place in places[:: max(1, len(places) // _SAMPLED_CELLS)]]
        stems: dict[tuple[str, Affix], str | None] = {}

        def stem_in(form: str, affix: Affix) -> str | None:
            if (form, affix) not in stems:
                stems[form, affix] = self._combiner.stem_in(form, affix)
            return stems[form, affix]

        def fit(paradigm: _Paradigm) -> float:
            score = 0.0
            for zone in self._zones[paradigm]:
                found = [stem for place, form in sample if place in zone and (stem := stem_in(form, zone[place]))]
                score += len(found) - 0.6 * len(set(found)) + 0.5 * bool(found)
            return score

        known = [each for each, count in self._paradigms.most_common(_MOST_PARADIGMS) if count and each]
        return list(dict.fromkeys([*known[:2], *sorted(known, key=fit, reverse=True)[:_TRIED_PARADIGMS]]))

    def _followed(self, word: Word, paradigm: _Paradigm) -> _Trial:
        """A word has the cells that its table does not list too, if the paradigm has all those that it does."""
        combiner, zones = self._combiner, self._zones[paradigm]
        inherits = all(any(place in zone for zone in zones) for place in word.forms if not place.variant)
        cuts: Cuts = {}
        for zone in zones:
            votes: dict[str, float] = defaultdict(float)
            for place in filter(word.forms.__contains__, zone):
                if stem := combiner.stem_in(word.forms[place], zone[place]):
                    votes[stem] += word.confidence(place) if place in word.guesses else _GIVEN_VOTE
            if stem := max(votes, key=votes.__getitem__) if votes else next((each.stem for each in cuts.values()), ""):
                kept = (at for at in zone if at in word.forms or (inherits and at.tags not in word.listed))
                cuts.update((place, Cut(stem, zone[place])) for place in kept)
        losses = {
            place: word.loss(place, combiner.form_of(*cuts[place])) if place in cuts else math.inf
            for place in word.forms
        }
        wrong = {place: loss for place, loss in losses.items() if loss > 0}
        mended = self._mended(word, cuts, wrong)
        choices = [{**cuts, **{place: cut for place, cut in mended.items() if wrong[place] == math.inf}}]
        choices += [{**cuts, **mended}] * (math.inf in wrong.values() or sum(wrong.values()) > CLASS_COST / 4)
        trials = (
            _Trial(
                self._cost(word, each, cuts) + sum(loss for at, loss in wrong.items() if each[at] == cuts.get(at)), each
            )
            for each in choices
        )
        return min(trials, key=lambda each: each.cost)

    def _mended(self, word: Word, cuts: Cuts, losses: dict[Place, float]) -> Cuts:
        """Gives wrong cells another stem if it is worth having, and else another affix, or an irregular form."""
        combiner, mended = self._combiner, Cuts()
        stems = list(dict.fromkeys(cut.stem for cut in cuts.values()))
        found = ((combiner.stem_in(word.forms[at], cuts[at].affix), at) for at in losses if at in cuts)
        for stem, places in sorted(values_by_key(found).items(), key=lambda each: -len(each[1])):
            has_known_stem = any(each in word.forms[places[0]] for each in stems)
            is_worth_having = (
                len(places) > 3 * has_known_stem and sum(map(losses.__getitem__, places)) > len(word.lemma) * 2
            )
            if stem and (stem in stems or is_worth_having):
                mended.update((place, Cut(stem, cuts[place].affix)) for place in places)
                stems.append(stem)
        for place in (each for each in losses if each not in mended):
            form = word.forms[place]
            options = [Cut(stem, affix) for stem in stems if (affix := combiner.affix_in(place, form, stem))]
            best = min(
                options,
                key=lambda each: (not self._entries[place, each.affix], -len(each.stem)),
                default=combiner.lone_cut(word, place),
            )
            if losses[place] > entry_cost((place, best.affix or (word.lemma, form))) + _REUSED_ENTRY_COST:
                mended[place] = best
        return mended

    def _cost(self, word: Word, cuts: Cuts, regular: Cuts | None) -> float:
        """What is new is shared with the words that look alike."""
        classes = classes_of(cuts)
        own: float = _LISTING_WEIGHT * sum(
            entry_cost((at, (word.lemma, stem))) for at, (stem, affix) in cuts.items() if not affix
        )
        shared, alike = 0.0, self._alike[self._plainest[word]]
        changes = {stem: change for stem, change in changes_among(classes).items() if change not in self._ruleless}
        further = sorted(
            len(entries) for stem, entries in classes.items() if stem not in (*changes, word.citation_form)
        )
        own += sum(_FURTHER_STEM_COST / math.sqrt(each) for each in further[:-1])
        for stem, entries in classes.items():
            is_alternant, line = stem in changes, len(word.lemma) + len(stem) * (stem != word.lemma) + 2
            own += _ALTERNATION_COST + line / (alike + self._changes[changes[stem]]) if is_alternant else line
            if not self._classes[entries]:
                shared += CLASS_COST / (1 + is_alternant)
                unshown = sum(
                    not word.is_given(at) for at, affix in entries if (regular or {}).get(at) != (stem, affix)
                )
                own += _GUESSED_CLASS_COST * min(unshown, 3) / 3
                for entry in entries:
                    if not self._entries[entry]:
                        shared += entry_cost(entry) / math.sqrt(self._popularity[entry] or 1)
                    elif regular is None or regular.get(entry[0], Cut("")).affix != entry[1]:
                        shared += _REUSED_ENTRY_COST
        return own + shared / math.sqrt(alike)
