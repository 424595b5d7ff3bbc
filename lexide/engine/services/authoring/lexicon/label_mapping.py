"""What a dictionary's labels for parts of speech and classes stand for in the grammar."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lexide.engine.base.diagnostics import did_you_mean, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.services.authoring.lexicon.affix_slots import AffixSlot, affix_slots_of, glosses_of
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import label_words
from lexide.engine.services.authoring.lexicon.word_classes import word_classes_of
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.lexicon.word_list_rows import AffixKind, Label, ListedWord, count_labels


class LabelMeaning(NamedTuple):
    """A word class, or one inflection class. With neither, any class will do, unless there is a `refusal`.

    A label with a `slot` is one of affixes.
    """

    word_class: str = ""
    class_name: str = ""
    refusal: str = ""
    is_final: bool = False  # whether the refusal holds even for a word whose class is named
    slot: AffixSlot | None = None


class LabelMapping(NamedTuple):
    """`meanings` are Lexide's guesses. The names are those that the user may choose instead."""

    counts: Mapping[Label, int]
    meanings: Mapping[Label, LabelMeaning]
    word_classes: tuple[str, ...]
    class_names: tuple[str, ...]
    slots: tuple[AffixSlot, ...] = ()


def map_labels(editor: EntryEditor, words: Sequence[ListedWord]) -> LabelMapping:
    counts = count_labels(words)
    affixes = values_by_key((word.part_of_speech, word) for word in words if word.affix)
    word_classes, names = word_classes_of(editor.grammar, editor.analogies), class_names(editor)
    by_spelling = {name.strip("[]").casefold(): name for name in names} | {name: name for name in names}
    of_stems = {class_name_of(editor, each.continuation) or WORD_END for each in editor.analogies.members}
    of_stems |= set(editor.lexicon.stem_placements)
    is_labelled = any(label.text for label in counts if label.role is ColumnRole.PART_OF_SPEECH and not label.affix)

    def part_of_speech(label: Label) -> LabelMeaning:
        if label.affix:
            return _place_of_affixes(editor, label, affixes[label])
        if label.has_hyphen and counts[label] <= max(1, counts.get(label._replace(has_hyphen=False), 0)):
            return LabelMeaning(refusal=f"It has a hyphen, as an affix has. {_advice(editor)}", is_final=True)
        if not label.text:
            return LabelMeaning(refusal="It has no part of speech." if is_labelled else "")
        if word_class := word_classes.meant_by(label.text):
            return LabelMeaning(word_class)
        return LabelMeaning(refusal=f"The grammar has no part of speech like {quote(label.text)}.")

    def inflection_class(label: Label) -> LabelMeaning:
        text = label.text
        tagged = [name for name in of_stems if name.casefold().endswith(f"[{text.casefold()}]")]  # as in lexd
        if name := by_spelling.get(text) or by_spelling.get(text.casefold()) or (len(tagged) == 1 and tagged[0]):
            return LabelMeaning(class_name=name)
        if editor.writer.is_new_class(text):
            return LabelMeaning(class_name=text)
        return LabelMeaning(refusal=f"There is no class {quote(text)}.{did_you_mean(text, names)}")

    meanings = {each: (inflection_class if each.role is ColumnRole.CLASS else part_of_speech)(each) for each in counts}
    listed = sorted(word_classes.sizes, key=str.casefold) if is_labelled else ()
    slots = tuple(affix_slots_of(editor).slots) if affixes else ()
    return LabelMapping(counts, meanings, tuple(listed), tuple(sorted(of_stems, key=str.casefold)), slots)


def _place_of_affixes(editor: EntryEditor, label: Label, words: Sequence[ListedWord]) -> LabelMeaning:
    """The slot that has the name of the dictionary's own, or that alone has most of the affixes in that one.

    There is no guess without such a slot, since an affix in the wrong place would make wrong words.
    """
    places = affix_slots_of(editor)
    fitting = [each for each in places.slots if each.name and each.kind is label.affix and places.suits(each, label)]
    named = [slot for slot in fitting if label_words(slot.name) == label_words(label.slot)]
    holding = Counter(slot for word in words for slot in places.slots_with(word, glosses_of(word.gloss)))
    found = named or [slot for slot in fitting if 2 * holding[slot] > len(words)]
    if label.slot and len(found) == 1:
        return LabelMeaning(slot=found[0])
    article = "an" if label.affix in (AffixKind.INFIX, AffixKind.OTHER) else "a"
    return LabelMeaning(refusal=f"It is {article} {label.affix}. {_advice(editor, label.affix)}", is_final=True)


def _advice(editor: EntryEditor, kind: AffixKind | None = None) -> str:
    if any(kind in (slot.kind, None, AffixKind.OTHER) for slot in affix_slots_of(editor).slots):
        return "Choose its slot in the table of labels."
    return "The grammar has no slot for it yet."


def class_names(editor: EntryEditor) -> list[str]:
    """A Lextools paradigm has one name, however many sublexicons its prefixes make."""
    return list(editor.lexicon.stem_placements or editor.continuation_names)


def class_name_of(editor: EntryEditor, continuation: str) -> str:
    placements = editor.lexicon.stem_placements.items()
    return next((name for name, own in placements if any(continuation == each[1] for each in own)), continuation)
