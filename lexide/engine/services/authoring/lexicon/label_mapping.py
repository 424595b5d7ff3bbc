"""What a dictionary's labels for parts of speech and classes stand for in the grammar."""

from collections.abc import Mapping
from typing import NamedTuple

from lexide.engine.base.diagnostics import did_you_mean, quote
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import AFFIX, part_of_speech_of
from lexide.engine.services.authoring.lexicon.word_classes import word_classes_of
from lexide.engine.services.authoring.lexicon.word_list_reader import ColumnRole
from lexide.engine.services.authoring.lexicon.word_list_rows import Label


class LabelMeaning(NamedTuple):
    """A word class, or one inflection class. With neither, any class will do, unless there is a `refusal`."""

    word_class: str = ""
    class_name: str = ""
    refusal: str = ""
    is_final: bool = False  # whether the refusal holds even for a word whose class is named


class LabelMapping(NamedTuple):
    """`meanings` are Lexide's guesses. The names are those that the user may choose instead."""

    counts: Mapping[Label, int]
    meanings: Mapping[Label, LabelMeaning]
    word_classes: tuple[str, ...]
    class_names: tuple[str, ...]


def map_labels(editor: EntryEditor, counts: Mapping[Label, int]) -> LabelMapping:
    word_classes, names = word_classes_of(editor.grammar, editor.analogies), class_names(editor)
    by_spelling = {name.strip("[]").casefold(): name for name in names} | {name: name for name in names}
    of_stems = {class_name_of(editor, each.continuation) or WORD_END for each in editor.analogies.members}
    of_stems |= set(editor.lexicon.stem_placements)
    is_labelled = any(label.text for label in counts if label.role is ColumnRole.PART_OF_SPEECH)

    def part_of_speech(label: Label) -> LabelMeaning:
        if part_of_speech_of(label.text).kind == AFFIX:
            return LabelMeaning(refusal="It is an affix.", is_final=True)
        if label.has_hyphen and counts[label] <= max(1, counts.get(label._replace(has_hyphen=False), 0)):
            return LabelMeaning(refusal="It has a hyphen, as an affix has.", is_final=True)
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
    return LabelMapping(counts, meanings, tuple(listed), tuple(sorted(of_stems, key=str.casefold)))


def class_names(editor: EntryEditor) -> list[str]:
    """A Lextools paradigm has one name, however many sublexicons its prefixes make."""
    return list(editor.lexicon.stem_placements or editor.continuation_names)


def class_name_of(editor: EntryEditor, continuation: str) -> str:
    placements = editor.lexicon.stem_placements.items()
    return next((name for name, own in placements if any(continuation == each[1] for each in own)), continuation)
