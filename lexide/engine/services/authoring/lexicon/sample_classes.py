"""Finds the classes that a new project came with, which say nothing about the user's language."""

from collections.abc import Iterable
from functools import cache

from lexide.engine.project.templates import WordStructure, templates
from lexide.engine.services.authoring.lexicon.analogy import StemClass
from lexide.engine.services.authoring.lexicon.entry_editor import EntryEditor

_MOST_SAMPLE_WORDS = 10


def sample_classes(editor: EntryEditor) -> set[StemClass]:
    """A class is a sample as long as the line of each of its affixes, and of some stem, is as a template has it.

    It is the user's own once they have put more words into it than it had.
    """
    lexicon, small = (
        editor.lexicon,
        {each: own for each, own in editor.analogies.members.items() if 0 < len(own) <= _MOST_SAMPLE_WORDS},
    )
    lines = cache(lambda path: editor.source_text(path).split("\n"))

    def are_samples(numbers: Iterable[int]) -> list[bool]:
        spans = map(lexicon.span_of, numbers)
        return [tuple(lines(span.path)[span.line - 1].split()) in _template_lines() for span in spans]

    found = set()
    for stem_class, members in small.items():
        stems = are_samples(member.number for member in members)
        if 2 * sum(stems) >= len(stems):
            following = lexicon.targets(stem_class.continuation)
            affixes = (at for at, entry in enumerate(lexicon.entries) if entry.sublexicon in following)
            found |= {stem_class} if all(are_samples(affixes)) else set()
    return found


@cache
def _template_lines() -> frozenset[tuple[str, ...]]:
    texts = (text for each in templates().values() for text in each.with_samples(WordStructure).texts().values())
    return frozenset(tuple(line.split()) for text in texts for line in text.split("\n"))
