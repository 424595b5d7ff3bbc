"""The morphotactics of word templates, in which a slot is a dimension and its glosses are the values."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from lexide.engine.base.grouping import values_by_key
from lexide.engine.model.lexicon import GlossedSlot
from lexide.engine.runtime.grammar import Grammar
from lexide.engine.services.paradigms.morphotactics import MorphotacticStep
from lexide.engine.services.paradigms.tag_conventions import SUBCLASS_TAGS
from lexide.engine.services.paradigms.tagged_morphotactics import TaggedMorphotactics
from lexide.engine.services.paradigms.tags import Tag, TagRole, classify_tag, possible_dimensions, reading_in_dimension


class _InClass(NamedTuple):
    """A state after the stem and the tag of a template's part of speech."""

    state: Hashable
    part_of_speech: str


class SlottedMorphotactics(TaggedMorphotactics):
    """A gloss in a slot is inflection however it is spelt: `av` is a voice there, and not an adverb."""

    def __init__(self, grammar: Grammar, slots: Sequence[GlossedSlot]) -> None:
        super().__init__(grammar)
        by_class = values_by_key((slot.part_of_speech, slot) for slot in slots)
        self._glosses = {name: _gloss_tags(own) for name, own in by_class.items()}
        self._like_subclasses = glosses_like_subclasses(slots)

    def affixes(self, state: Hashable, before_stem: bool) -> Sequence[MorphotacticStep]:
        if before_stem:
            return super().affixes(state, before_stem)
        inner, part_of_speech = state if isinstance(state, _InClass) else (state, "")
        return [self._in_class(step, part_of_speech) for step in super().affixes(inner, before_stem)]

    def is_final(self, state: Hashable) -> bool:
        return super().is_final(state.state if isinstance(state, _InClass) else state)

    def _in_class(self, step: MorphotacticStep, part_of_speech: str) -> MorphotacticStep:
        text = step.tag.text
        if not part_of_speech and text in self._glosses:
            word_class = Tag(text, step.tag.name, TagRole.PART_OF_SPEECH, is_declared=True)
            return MorphotacticStep(word_class, _InClass(step.target, text))
        target = _InClass(step.target, part_of_speech) if part_of_speech else step.target
        if (tag := self._glosses.get(part_of_speech, {}).get(text)) and not step.repeats:
            return MorphotacticStep(tag, target, (tag,))
        if (part_of_speech, text) in self._like_subclasses:
            step = step._replace(tag=step.tag._replace(is_declared=True))
        return step._replace(target=target)


def glosses_like_subclasses(slots: Sequence[GlossedSlot]) -> set[tuple[str, str]]:
    """The glosses such as `Refl` that elsewhere name a subclass of words, each after its template's part of speech."""
    glosses = {(slot.part_of_speech, text) for slot in slots for affix in slot.glosses for text in affix}
    return {each for each in glosses if classify_tag(each[1]).base_name in SUBCLASS_TAGS}


def _gloss_tags(slots: Sequence[GlossedSlot]) -> dict[str, Tag]:
    """A slot is no one dimension if an affix of it has several glosses, or if it shares a gloss with another."""
    affixes = values_by_key((slot.name, glosses) for slot in slots for glosses in slot.glosses)
    texts = {name: list(dict.fromkeys(text for each in own for text in each)) for name, own in affixes.items()}
    uses = Counter(text for own in texts.values() for text in own)
    tags: dict[str, Tag] = {}
    for name, own in texts.items():
        guesses = [classify_tag(text) for text in own]
        if any(each[1:] for each in affixes[name]) or any(uses[text] > 1 for text in own):
            misread = (each for each in guesses if each.role is not TagRole.INFLECTION)
            tags |= {each.text: Tag(each.text, each.name, is_declared=True) for each in misread}
            continue
        fitting = (each.dimension for each in guesses if all(each.dimension in possible_dimensions(o) for o in guesses))
        dimension = next(fitting, name.casefold())
        for rank, guess in enumerate(guesses):
            reading = guess if guess.dimension == dimension else reading_in_dimension(dimension, guess.name)
            meaning = reading.meaning if reading else ""
            tags[guess.text] = Tag(guess.text, guess.name, TagRole.INFLECTION, dimension, rank, meaning, True, name)
    return tags
