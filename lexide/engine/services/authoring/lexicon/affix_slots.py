"""The places that a grammar has for a dictionary's affixes, and the edits that put affixes there."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.naming import candidate_names
from lexide.engine.base.vowels import is_vowel
from lexide.engine.frontend.editing.inflection_grid import WORD_END
from lexide.engine.frontend.editing.morph_parts import circumfix_parts
from lexide.engine.frontend.editing.word_template import INFIXES, Morph, Slot, SlotKind, TemplateEditor, WordTemplate
from lexide.engine.model.lexicon import Entry
from lexide.engine.model.reachability import reachable_from
from lexide.engine.project import front_ends
from lexide.engine.services.authoring.lexicon.affix_entries import (
    BOUNDARIES,
    feature_values_of,
    lexical_form_of,
    usual_boundary_in,
)
from lexide.engine.services.authoring.lexicon.class_form import boundary_of_rules
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor, EntryFields
from lexide.engine.services.authoring.lexicon.part_of_speech_labels import AFFIX, part_of_speech_of
from lexide.engine.services.authoring.lexicon.word_list_rows import AffixKind, Label, ListedWord
from lexide.engine.services.authoring.template_drafts import checked_template
from lexide.engine.services.paradigms.headings import features_of, is_word_class


class AffixSlot(NamedTuple):
    """A slot of a word template, or else a sublexicon of affixes. A new slot has no `name` yet."""

    kind: AffixKind
    name: str
    template: str = ""

    @property
    def title(self) -> str:
        if not self.name:
            return f"A new {self.kind} slot of {self.template}"
        return f"Slot {self.name} of {self.template}" if self.template else f"Sublexicon {self.name}"


class NewAffix(NamedTuple):
    """Affixes for a new slot share it if they have the same `slot_label`, which is the dictionary's name for it."""

    slot: AffixSlot
    form: str
    glosses: tuple[str, ...]
    slot_label: str = ""


class AffixSlots:
    def __init__(self, editor: EntryEditor) -> None:
        self._editor = editor
        reader = template_editor_of(editor)
        self.templates = {
            each.name: each for each in (reader.templates() if reader else ()) if isinstance(each, WordTemplate)
        }
        self._morphs = dict(self._template_slots() if self.templates else self._sublexicons())

    @property
    def slots(self) -> list[AffixSlot]:
        new = itertools.product(self.templates, (AffixKind.PREFIX, AffixKind.SUFFIX, AffixKind.CIRCUMFIX))
        return [*self._morphs, *(AffixSlot(kind, "", name) for name, kind in new)]

    def slots_with(self, word: ListedWord, glosses: Sequence[str]) -> list[AffixSlot]:
        """Those that have this affix, with a gloss that says some of the same. An archiphoneme fits any letter."""
        wanted = _features_in(glosses)
        return [
            slot
            for slot, morphs in self._morphs.items()
            if word.affix in (slot.kind, None, AffixKind.OTHER) and self.suits(slot, word.part_of_speech)
            if any(
                (own & wanted or not (own and wanted)) and spelling.fullmatch(word.lemma) for spelling, own in morphs
            )
        ]

    def suits(self, slot: AffixSlot, label: Label) -> bool:
        """False if the label and the slot's template name different parts of speech."""
        own = self.templates[slot.template].part_of_speech if slot.template else ""
        return len({part_of_speech_of(each).kind for each in (own, label.text)} - {"", AFFIX}) < 2

    def _template_slots(self) -> Iterator[tuple[AffixSlot, list[tuple[re.Pattern[str], frozenset[str]]]]]:
        for template in self.templates.values():
            for at, slot in enumerate(template.row):
                plain = AffixKind.PREFIX if at < template.stem_position else AffixKind.SUFFIX
                kinds = {SlotKind.AFFIX: plain, SlotKind.CIRCUMFIX: AffixKind.CIRCUMFIX}
                if kind := AffixKind.INFIX if slot.kind in INFIXES else kinds.get(slot.kind):
                    morphs = [(_spelling(each.form), _features_in(glosses_of(each.gloss))) for each in slot.morphs]
                    yield AffixSlot(kind, slot.name, template.name), morphs

    def _sublexicons(self) -> Iterator[tuple[AffixSlot, list[tuple[re.Pattern[str], frozenset[str]]]]]:
        """A sublexicon that can come before any stem holds prefixes. Paradigms and lexd's lexicons do not show that."""
        editor, lexicon = self._editor, self._editor.lexicon
        if lexicon.class_file or lexicon.lemma_parts or lexicon.source:
            return
        entries = _affix_entries(editor)

        def followers(name: str) -> set[str]:
            return {each for entry in entries.get(name, ()) for each in lexicon.targets(entry.continuation)}

        first = set(reachable_from(lexicon.targets(lexicon.root), followers))
        for name, own in entries.items():
            if name not in editor.analogies.sizes and any(map(str.isalpha, "".join(map(lexical_form_of, own)))):
                morphs = [
                    (_spelling(lexical_form_of(each)), _features_in(feature_values_of(editor, each))) for each in own
                ]
                yield AffixSlot(AffixKind.PREFIX if name in first else AffixKind.SUFFIX, name), morphs


def affix_slots_of(editor: EntryEditor) -> AffixSlots:
    return editor.grammar.memo.get(("affix slots", editor.analogies), lambda: AffixSlots(editor))


def glosses_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", text))


def check_affix(editor: EntryEditor, affix: NewAffix) -> None:
    """Raises `GrammarError` if the affix cannot be written, so that its own row is refused and not the whole list."""
    if not (affix.form or affix.glosses):
        raise editor.refusal("It has neither letters nor a gloss.")
    if affix.slot.kind is AffixKind.CIRCUMFIX:
        circumfix_parts(affix.form)
    if not affix.slot.template:
        editor.writer.declaration_edits([affix_entry(editor, affix)])


def affix_entry(editor: EntryEditor, affix: NewAffix) -> Entry:
    """The entry for a sublexicon, with the boundary and the continuation that most of its entries have."""
    fellows = _affix_entries(editor)[affix.slot.name]
    continuation = Counter(each.continuation or WORD_END for each in fellows).most_common(1)[0][0]
    if affix.slot.kind is AffixKind.PREFIX:
        form = affix.form + usual_boundary_in([each._replace(lower=each.lower[::-1]) for each in fellows])
    else:
        form = usual_boundary_in(fellows) + affix.form
    values = [set(feature_values_of(editor, each)[:1]) for each in fellows if lexical_form_of(each)]
    shared = [name for name in set.intersection(*values) if is_word_class(name) and name not in affix.glosses]
    tags = editor.writer.format_tags([*shared, *affix.glosses])
    upper, gloss = (tags, "") if editor.lexicon.has_upper_side else ("", tags)
    return editor.checked_entry(EntryFields(upper, affix.form and form, affix.slot.name, continuation, "", gloss))


def text_with_affixes(editor: EntryEditor, text: str, affixes: Sequence[NewAffix]) -> str:
    """Adds affixes to the templates of the lexicon's text. A new slot is optional, and goes outside the others."""
    for name, own in values_by_key((each.slot.template, each) for each in affixes).items():
        writer = template_editor_of(editor, text)
        assert writer
        template = next(each for each in writer.templates() if each.name == name)
        assert isinstance(template, WordTemplate)
        by_slot = values_by_key(((each.slot, "" if each.slot.name else each.slot_label), each) for each in own)
        for (slot, label), added in by_slot.items():
            template = _with_morphs(template, slot, label, [Morph(each.form, " ".join(each.glosses)) for each in added])
        text = writer.text_with(checked_template(template))
    return text


def template_editor_of(editor: EntryEditor, text: str | None = None) -> TemplateEditor | None:
    """An editor for the lexicon's file, or for another text of it. There is none unless its format has templates."""
    kind, path = editor.lexicon.notation, editor.lexicon.span.path
    front_end = front_ends.front_end_of_language(kind)
    if not (front_end and (editor_class := front_end.template_editors().get(kind))):
        return None
    text = editor.source_text(path) if text is None else text
    return editor_class(path, text, boundary_of_rules(editor.grammar), set(filter(is_vowel, set(text))))


def _with_morphs(template: WordTemplate, slot: AffixSlot, label: str, morphs: Sequence[Morph]) -> WordTemplate:
    if slot.name:
        row = (
            replace(each, morphs=(*each.morphs, *morphs)) if each.name == slot.name else each for each in template.row
        )
        return replace(template, row=tuple(row))
    base = "".join(word.capitalize() for word in glosses_of(label)) or slot.kind.capitalize()
    taken = {each.name for each in template.row} | template.names | {each.gloss for each in morphs}
    name = next(each for each in candidate_names(base) if each not in taken)
    new = Slot(name, SlotKind.CIRCUMFIX if slot.kind is AffixKind.CIRCUMFIX else SlotKind.AFFIX, tuple(morphs), True)
    before, after = [new] * (slot.kind is not AffixKind.SUFFIX), [new] * (slot.kind is not AffixKind.PREFIX)
    return replace(template, row=(*before, *template.row, *after))


def _affix_entries(editor: EntryEditor) -> dict[str, list[Entry]]:
    entries = ((each.sublexicon, each) for each in editor.analogies.stems.non_stem_entries)
    return editor.grammar.memo.get(("affix entries", editor.analogies), lambda: dict(values_by_key(entries)))


def _spelling(form: str) -> re.Pattern[str]:
    variants = (re.split(r"\{[^{}]*\}", each.strip(" " + "".join(BOUNDARIES))) for each in form.split(","))
    return re.compile("|".join(".?".join(map(re.escape, parts)) for parts in variants))


def _features_in(glosses: Iterable[str]) -> frozenset[str]:
    return frozenset().union(*(features_of(each) for each in glosses if not is_word_class(each)))
