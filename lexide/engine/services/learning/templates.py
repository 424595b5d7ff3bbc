"""Turns the cut words of one part of speech into a word template, with classes named after their members."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.morph_parts import typed_affix, typed_circumfix, typed_pattern
from lexide.engine.frontend.editing.word_template import IrregularForm, Morph, Slot, SlotKind, WordTemplate, gloss_name
from lexide.engine.services.learning.affix_series import Series, divide_into_series
from lexide.engine.services.learning.dimensions import Dimensions, Tags
from lexide.engine.services.learning.inflection_classes import (
    CLASS_COST,
    Entry,
    InflectionClass,
    classes_of,
    entry_cost,
)
from lexide.engine.services.learning.letters import Alphabet
from lexide.engine.services.learning.stems import Affix, Cuts
from lexide.engine.services.learning.words import Place, Word

_LISTED_MEMBERS = 6


class Inflection(NamedTuple):
    """The words of one template. `forms` are those that their cuts give."""

    name: str
    part_of_speech: str
    cuts: Mapping[Word, Cuts]
    forms: Mapping[Word, Mapping[Place, str]]


class RemarkedTemplate(NamedTuple):
    """`remarks` are comments, by the name of the template, a slot or a class."""

    template: WordTemplate
    remarks: Mapping[str, str]
    class_count: int


class Stem(NamedTuple):
    word: Word
    form: str


def glosses_of(tags: Iterable[str]) -> str:
    return " ".join(gloss_name(part) for tag in tags for part in tag.split("+"))


class TemplateBuilder:
    """Makes one template. Only the `most_classes` largest classes are kept, and the forms of the others are listed."""

    def __init__(
        self, inflection: Inflection, alphabet: Alphabet, meanings: Mapping[str, str], most_classes: int
    ) -> None:
        self.inflection, self.alphabet, self._meanings = inflection, alphabet, meanings
        cuts = inflection.cuts
        cells = dict.fromkeys(place.tags for own in cuts.values() for place in own)
        self.dimensions = Dimensions(cells, inflection.part_of_speech)
        members = values_by_key(
            (entries, Stem(word, stem)) for word, own in cuts.items() for stem, entries in classes_of(own).items()
        )
        ranked = sorted(members, key=lambda each: -len(members[each]) * len(each))
        self.members = {each: members[each] for each in ranked[:most_classes]}
        self._irregular = [(word, place) for word, own in cuts.items() for place, cut in own.items() if not cut.affix]
        for each in ranked[most_classes:]:
            self.list_as_irregular(members[each], each)
        self._taken = {name for tags in cells for name in glosses_of(tags).split()}
        self.remarks: dict[str, str] = {}

    def list_as_irregular(self, stems: Iterable[Stem], entries: Collection[Entry]) -> None:
        self._irregular += ((word, place) for word, _ in stems for place, _ in entries if place in word.forms)

    def is_better_listed(self, stems: Sequence[Stem], entries: Collection[Entry]) -> bool:
        """Whether these few forms of a word or two take less room as irregular ones."""
        listed = sum(entry_cost(entry) + len(word.lemma + form) for word, form in stems for entry in entries)
        is_whole = any(len(entries) == len(self.inflection.cuts[word]) for word, _ in stems)
        return not is_whole and len(self.members) > 6 and listed < CLASS_COST + sum(map(entry_cost, entries))

    def free_name(self, *names: str) -> str:
        numbered = (f"{names[0]}{number}" for number in itertools.count(2))
        name = next(each for each in itertools.chain(names, numbered) if each not in self._taken)
        self._taken.add(name)
        return name

    def class_name(self, stems: Iterable[Stem], entries: Iterable[Entry] = ()) -> str:
        """After a short member, and one whose whole table was given if there is one.

        A class that has only some of a word's cells, its `entries`, is also named after a tag that they share.
        """
        words = sorted({stem.word: None for stem in stems}, key=lambda word: len(word.lemma) + 3 * bool(word.guesses))
        names = (re.sub(r"""[\s!-/:-@[-`{-~]""", "", word.lemma) or "class" for word in words)
        shared = set.intersection(*[{*self.glosses(place.tags).split()} for place, _ in entries] or [set()])
        return self.free_name(*(f"{name}_{min(shared)}" if shared else name for name in names))

    def examples(self, stems: Iterable[Stem]) -> str:
        lemmas = list(dict.fromkeys(stem.word.lemma for stem in stems))
        more = len(lemmas) - _LISTED_MEMBERS
        return ", ".join(lemmas[:_LISTED_MEMBERS]) + (f" and {more} more" if more > 0 else "")

    def glosses(self, tags: Tags) -> str:
        return glosses_of(tags[len(self.dimensions.common) :])

    def stem_slot(self, names: Mapping[InflectionClass, Sequence[str]]) -> Slot:
        """The stems of a class stand together. Each is told by its lemma, as a word may have several."""
        morphs = []
        for entries, classes in sorted(names.items(), key=lambda each: -len(self.members[each[0]])):
            for word, form in sorted(self.members[entries], key=lambda stem: stem.word.lemma):
                form = self.alphabet.spelt(form)
                meaning = self._meanings.get(word.lemma, "")
                morphs.append(Morph(form * (form != word.lemma), word.lemma, ", ".join(classes), meaning=meaning))
        return Slot("Stem", SlotKind.STEM, tuple(morphs))

    def finished(self, row: Sequence[Slot], class_count: int) -> RemarkedTemplate:
        name, _, cuts, forms = self.inflection
        listed = sorted(self._irregular, key=lambda each: (each[0].lemma, self.dimensions.rank(each[1])))
        irregular = (
            IrregularForm("+".join((word.lemma, *place.tags)), self.alphabet.spelt(forms[word][place]), False)
            for word, place in listed
        )
        template = WordTemplate(name, glosses_of(self.dimensions.common), tuple(row), tuple(irregular), plus_tags=True)
        self.remarks[name] = f"Learnt from {self.examples(Stem(word, '') for word in cuts)}."
        return RemarkedTemplate(template, self.remarks, class_count)


def fused_template(builder: TemplateBuilder) -> RemarkedTemplate:
    """A template with one slot of affixes, each of which says all that a cell's tags do."""
    members = builder.members
    series, lacking = divide_into_series({each: len(stems) for each, stems in members.items()})
    kept: list[Series] = []
    for each in sorted(series, key=lambda each: -len(each.entries) * sum(len(members[own]) for own in each.classes)):
        stems = [stem for own in each.classes for stem in members[own]]
        if kept and builder.is_better_listed(stems, each.entries):
            for own in each.classes:
                builder.list_as_irregular(members[own], each.entries & own)
        else:
            kept.append(each)
    names: dict[InflectionClass, list[str]] = {own: [] for each in kept for own in each.classes}
    titles = {}
    for each in kept:
        stems = [stem for own in each.classes for stem in members[own]]
        is_general = len(kept) == 1 and not any(lacking.values())
        is_whole = len(each.entries) == len(builder.inflection.cuts[stems[0].word])
        titles[each] = "" if is_general else builder.class_name(stems, () if is_whole else each.entries)
        builder.remarks[titles[each]] = f"As in {builder.examples(stems)}."
        for own in each.classes * bool(titles[each]):
            names[own].append(titles[each])
    exceptions: dict[tuple[Series, Entry], list[str]] = {}
    for entries, classes in values_by_key((lacking[own], own) for own in names if lacking.get(own)).items():
        name = builder.class_name(stem for own in classes for stem in members[own])
        for own in classes:
            names[own].append(name)
        for each in (each for each in kept if not {*classes}.isdisjoint(each.classes)):
            for entry in entries & each.entries:
                exceptions.setdefault((each, entry), []).append(name)
    kind, name, typed = _slot_for([affix for each in kept for _, affix in each.entries], builder.alphabet)
    morphs = (
        Morph(
            typed(affix),
            builder.glosses(place.tags),
            "",
            titles[each],
            ", ".join(exceptions.get((each, (place, affix)), ())),
        )
        for each in kept
        for place, affix in sorted(each.entries, key=lambda entry: builder.dimensions.rank(entry[0]))
    )
    affixes, stem = Slot(name, kind, tuple(morphs)), builder.stem_slot(names)
    return builder.finished(list(_row(affixes, stem)), len(kept))


def _slot_for(affixes: Sequence[Affix], alphabet: Alphabet) -> tuple[SlotKind, str, Callable[[Affix], str]]:
    """The kind and the name of the slot that holds these affixes, and how each is typed."""
    spelt = alphabet.spelt
    if len(affixes[0]) > 2:
        return SlotKind.PATTERN, "Pattern", lambda affix: typed_pattern([*map(spelt, affix)], ())
    has_prefixes, has_suffixes = (any(affix[side] for affix in affixes) for side in (0, 1))
    if has_prefixes and has_suffixes:
        return SlotKind.CIRCUMFIX, "Affix", lambda affix: typed_circumfix(*map(spelt, affix))
    return SlotKind.AFFIX, "Prefix" if has_prefixes else "Ending", lambda affix: typed_affix(spelt("".join(affix)))


def _row(affixes: Slot, stem: Slot) -> Iterator[Slot]:
    if affixes.name != "Ending":
        yield affixes
    yield stem
    if affixes.name == "Ending" or affixes.kind is SlotKind.CIRCUMFIX:
        yield affixes
