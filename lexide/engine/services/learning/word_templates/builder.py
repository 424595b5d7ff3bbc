"""What all learnt templates have: classes named after their members, stems, auxiliaries and irregular forms."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.naming import candidate_names
from lexide.engine.frontend.editing.morph_parts import typed_affix, typed_circumfix, typed_pattern
from lexide.engine.frontend.editing.word_template import IrregularForm, Morph, Slot, SlotKind, WordTemplate, gloss_name
from lexide.engine.services.learning.dimensions import Dimensions
from lexide.engine.services.learning.induction import Inflection
from lexide.engine.services.learning.letters import BOUNDARY, Alphabet
from lexide.engine.services.learning.periphrasis import Auxiliaries
from lexide.engine.services.learning.stems import Affix, Entry, InflectionClass, Stem, entry_cost
from lexide.engine.services.learning.words import Place, Tags, Word

AUXILIARY = "Auxiliary"
_LISTED_MEMBERS, _SHOWN_FORMS = 4, 3
_LEAST_LISTED_GUESS = 0.2  # a wild guess is no irregular form
_NOT_IN_NAMES = re.compile(r"""[\s!-/:-@[-`{-~]""")

Classes = Mapping[InflectionClass, Sequence[Stem]]
"""The stems that take each set of affixes."""


class RemarkedTemplate(NamedTuple):
    """`remarks` are comments, by the name of the template, a slot or a class."""

    template: WordTemplate
    remarks: Mapping[str, str]
    word_count: int
    class_count: int


class Spelling(NamedTuple):
    """`of_word` writes a whole form, with any final letters, and with no archiphonemes."""

    alphabet: Alphabet
    of_word: Callable[[str], str]


def glosses_of(tags: Iterable[str]) -> str:
    return " ".join(gloss_name(part) for tag in tags for part in tag.split("+"))


class TemplateBuilder:
    """Makes one template. `members` has the largest classes first."""

    def __init__(self, inflection: Inflection, spelling: Spelling, meanings: Mapping[str, str]) -> None:
        self.inflection, self.alphabet = inflection, spelling.alphabet
        self._spelling, self._meanings = spelling, meanings
        stems = [stem for own in inflection.stems.values() for stem in own]
        members = values_by_key((stem.entries, stem) for stem in stems)
        self.members: Classes = dict(sorted(members.items(), key=lambda each: -len(each[1]) * len(each[0])))
        places = {at for word in inflection.stems for at in word.forms}.union(*map(_places, members))
        cells = dict.fromkeys(tags for place in sorted(places) for tags in self._cells_of(place))
        self.dimensions = Dimensions(cells, inflection.part_of_speech)
        self._taken = {AUXILIARY, *(name for tags in cells for name in glosses_of(tags).split())}
        self._form_names: dict[Place, str] = {}
        self.remarks: dict[str, str] = {}

    def listing_cost(self, entries: InflectionClass, stems: Sequence[Stem]) -> int:
        """The room that these forms would take as irregular ones."""
        return sum(
            (entry_cost(entry) + len(word.lemma + form)) * word.cell_counts.get(entry[0], 1)
            for word, form, _ in stems
            for entry in entries
            if entry[0] in word.forms
        )

    def deviations(self, stem: Stem, entries: InflectionClass) -> set[Place]:
        """The cells in which this class would go against the word's table. Guesses do not count."""
        word = stem.word
        others = {at for each in self.inflection.stems[word] if each != stem for at in _places(each.entries)}
        lacking = set(filter(word.is_given, _places(stem.entries) - _places(entries)))
        return lacking | {
            at
            for at, _ in entries - stem.entries
            if at in others or at.is_periphrastic or (word.is_given(at) if at in word.forms else at.tags in word.listed)
        }

    def free_name(self, *names: str) -> str:
        name = next(each for each in candidate_names(*names) if each not in self._taken)
        self._taken.add(name)
        return name

    def class_name(self, entries: InflectionClass, stems: Sequence[Stem]) -> str:
        """After a short and typical member, and one whose table was given if there is one.

        A class with just the cells that have some tag is also named after that. Any other class of some of a word's
        stems is named after the stem, and not the lemma.
        """
        paradigms = {stem: frozenset(each.entries for each in self.inflection.stems[stem.word]) for stem in stems}
        alike = Counter(paradigms.values())
        stems = sorted(
            stems,
            key=lambda stem: (-alike[paradigms[stem]], len(stem.word.lemma) + 6 * _guessed_share(stem.word, entries)),
        )
        word, own = stems[0].word, _places(entries)
        others = {at for each in self.inflection.stems[word] for at in _places(each.entries)} - own
        shared = set.intersection(*({*self.glosses(at.tags).split()} for at in own))
        telling = sorted(shared.difference(*(self.glosses(at.tags).split() for at in others)))[: bool(others)]
        if others and not telling:
            names = [self.alphabet.name_of("".join(each for each in stem.form if each < BOUNDARY)) for stem in stems]
        else:
            names = [stem.word.lemma for stem in stems]
        end = "".join(f"_{each}" for each in [*glosses_of(word.subparadigm).split(), *telling])
        name = self.free_name(*((_NOT_IN_NAMES.sub("", each) or "class") + end for each in names))
        members = self._examples(stem.word for stem in stems)
        self.remarks[name] = f"{name}, as in {self._some_forms(word, own)}: {members}."
        return name

    def glosses(self, tags: Tags) -> str:
        return glosses_of(tags[len(self.dimensions.common) :])

    def form_name(self, place: Place) -> str:
        """Names the form that some auxiliaries take after the first of them, and if need be after its affix too."""
        if place not in self._form_names:
            cells = self._cells_of(place)
            first = cells[min(cells, key=lambda tags: self.dimensions.rank(Place(tags)))]
            affixes = sorted("".join(affix) for entries in self.members for at, affix in entries if at == place)
            name, affix = (self.alphabet.name_of(each) for each in ("".join(first), min(affixes, key=len, default="")))
            self._form_names[place] = self.free_name(f"with_{name}", f"with_{name}_{affix or 0}")
        return self._form_names[place]

    def affix_slot(self, name: str, affixes: Collection[Affix]) -> tuple[Slot, Callable[[Affix], str]]:
        """An empty slot of the kind that holds these affixes, and how each is typed. It may be called `Prefix`."""
        spelt = self.alphabet.spelt
        if any(len(each) > 2 for each in affixes):
            return Slot(name or "Pattern", SlotKind.PATTERN), lambda affix: typed_pattern([*map(spelt, affix)], ())
        has_prefixes, has_suffixes = (any(affix[side] for affix in affixes) for side in (0, 1))
        if has_prefixes and has_suffixes:
            return Slot(name or "Affix", SlotKind.CIRCUMFIX), lambda affix: typed_circumfix(*map(spelt, affix))
        slot = Slot(name or ("Prefix" if has_prefixes else "Ending"), SlotKind.AFFIX)
        return slot, lambda affix: typed_affix(spelt("".join(affix)))

    def finished(
        self, before: Sequence[Slot], after: Sequence[Slot], classes: Classes, names: Mapping[InflectionClass, str]
    ) -> RemarkedTemplate:
        """The slots are those on either side of the stem. A form that none of the `classes` makes is irregular."""
        first, last = self._auxiliary_slots()
        row = [*first, *before, self._stem_slot(classes, names), *after, *last]
        name, part_of_speech = self.inflection.name, glosses_of(self.dimensions.common)
        template = WordTemplate(name, part_of_speech, tuple(row), tuple(self._irregular(classes)), plus_tags=True)
        self.remarks[name] = f"Learnt from {self._examples(self.inflection.stems)}."
        return RemarkedTemplate(
            template, self.remarks, len({word.lemma for word in self.inflection.stems}), len(classes)
        )

    def _cells_of(self, place: Place) -> Mapping[Tags, Auxiliaries]:
        return self.inflection.periphrases[place] if place.is_periphrastic else {place.tags: Auxiliaries()}

    def _examples(self, words: Iterable[Word]) -> str:
        lemmas = list(dict.fromkeys(word.lemma for word in words))
        more = len(lemmas) - _LISTED_MEMBERS
        return ", ".join(lemmas[:_LISTED_MEMBERS]) + (f" and {more} more" if more > 0 else "")

    def _some_forms(self, word: Word, places: Collection[Place]) -> str:
        forms = list({word.forms[at]: None for at in sorted(places, key=self.dimensions.rank) if at in word.forms})
        return ", ".join(map(self._spelling.of_word, forms[:: len(forms) // _SHOWN_FORMS or 1][:_SHOWN_FORMS]))

    def _auxiliary_slots(self) -> tuple[list[Slot], list[Slot]]:
        """The slot of auxiliaries in front of the word, and the same behind it, wherever it has some."""
        cells = [
            (name, tags, auxiliaries)
            for place, name in sorted(self._form_names.items(), key=lambda each: each[1])
            for tags, auxiliaries in sorted(
                self._cells_of(place).items(), key=lambda e: self.dimensions.rank(Place(e[0]))
            )
        ]
        slot, typed = self.affix_slot(AUXILIARY, [each for *_, each in cells])
        morphs = tuple(Morph(typed(each), self.glosses(tags), only_with=name) for name, tags, each in cells)
        slot = replace(slot, morphs=morphs, optional=True)
        return [slot] * any(each.before for *_, each in cells), [slot] * any(each.after for *_, each in cells)

    def _stem_slot(self, classes: Classes, names: Mapping[InflectionClass, str]) -> Slot:
        """The stems of a class stand together, unless words have one for each sub-paradigm. Those of a word then do."""
        own = values_by_key(
            ((word.lemma, self.alphabet.spelt(form)), at)
            for at, stems in enumerate(classes.values())
            for word, form, _ in stems
        )
        is_by_word = any(word.subparadigm for word in self.inflection.stems)
        titles = [names.get(each, "") for each in classes]
        morphs = (
            Morph(
                form * (form != lemma),
                lemma,
                ", ".join(map(titles.__getitem__, numbers)),
                meaning=self._meanings.get(lemma, ""),
            )
            for (lemma, form), numbers in sorted(own.items(), key=lambda each: (each[1] * (not is_by_word), each[0][0]))
        )
        return Slot("Stem", SlotKind.STEM, tuple(morphs))

    def _irregular(self, classes: Classes) -> Iterator[IrregularForm]:
        """A stem may be in a class that is not quite its own. Its forms then replace those of the class."""
        made = values_by_key((stem.word, (stem, entries)) for entries, stems in classes.items() for stem in stems)
        for word in sorted(self.inflection.stems, key=lambda word: word.lemma):
            meaning = self._meanings.get(word.lemma, "")
            regular = {place for _, entries in made[word] for place, _ in entries}
            deviant = regular.intersection(
                at for stem, own in made[word] if own != stem.entries for at in self.deviations(stem, own)
            )
            # A form that replaces another empties the whole cell, so all the forms of that cell are listed.
            variants = values_by_key((at._replace(variant=0), at) for at in word.forms)
            replaced = {each for at in deviant for each in variants.get(at._replace(variant=0), [at])}
            listed = {at for at in word.forms.keys() - regular if word.confidence(at) >= _LEAST_LISTED_GUESS}
            for place in sorted(replaced | listed, key=self.dimensions.rank):
                for tags, (before, after) in self._cells_of(place).items():
                    form = self._spelling.of_word(before + word.forms[place] + after) if place in word.forms else ""
                    yield IrregularForm("+".join((word.lemma, *tags)), form, place in replaced, meaning * bool(form))


def _places(entries: InflectionClass) -> set[Place]:
    return {place for place, _ in entries}


def _guessed_share(word: Word, entries: Collection[Entry]) -> float:
    return sum(not word.is_given(place) for place, _ in entries) / len(entries)
