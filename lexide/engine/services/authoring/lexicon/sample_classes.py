"""Finds the classes that a new project came with, which say nothing about the user's language."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from lexide.engine.base.grouping import values_by_key
from lexide.engine.project.templates import WordStructure, templates
from lexide.engine.services.authoring.lexicon.analogy import StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor

_MOST_SAMPLE_WORDS = 10


def sample_classes(editor: EntryEditor) -> set[StemClass]:
    """A class is a sample while the lines of all its affixes, and of half of any stems, are as a template has them."""
    lexicon, targets = editor.lexicon, editor.grammar.targets
    numbers = values_by_key((entry.sublexicon, at) for at, entry in enumerate(lexicon.entries))

    @cache
    def lines(path: Path) -> list[str]:
        return [] if targets and targets.is_generated(path) else editor.source_text(path).split("\n")

    def is_sample(number: int) -> bool:
        span = lexicon.span_of(number)
        return any(tuple(line.split()) in _template_lines() for line in lines(span.path)[span.line - 1 : span.line])

    def is_untouched(stem_class: StemClass, stems: Sequence[int]) -> bool:
        affixes = [at for name in lexicon.targets(stem_class.continuation) for at in numbers.get(name, ())]
        if not stems and not any(stem_class.continuation in line for line in _template_lines()):
            return False
        return bool(stems or affixes) and all(map(is_sample, affixes)) and 2 * sum(map(is_sample, stems)) >= len(stems)

    small = ((each, own) for each, own in editor.analogies.members.items() if len(own) <= _MOST_SAMPLE_WORDS)
    return {each for each, own in small if is_untouched(each, [member.number for member in own])}


@cache
def _template_lines() -> frozenset[tuple[str, ...]]:
    texts = (text for each in templates().values() for text in each.with_samples(WordStructure).texts().values())
    return frozenset(tuple(line.split()) for text in texts for line in text.split("\n"))
