"""Finds which slot of a template each gloss belongs to, without reading the stems."""

from collections.abc import Iterator

from lexide.engine.formats.lexd import tree
from lexide.engine.formats.lexd.definitions import Definitions
from lexide.engine.formats.lexd.segment_parser import is_gloss
from lexide.engine.model.lexicon import GlossedSlot


def glossed_slots(definitions: Definitions) -> Iterator[GlossedSlot]:
    """Takes the patterns whose lexicons are all named after them, as `VerbStem` and `VerbVoice` are after `Verb`."""
    for pattern, lines in definitions.patterns.items():
        names = dict.fromkeys(one.name for each in definitions.references(pattern) for one in each.mentions)
        elements = (each for line in lines for each in tree.elements_in(line.items))
        classes = {each.segment.upper for each in elements if isinstance(each, tree.AnonymousLexicon)}
        if len(classes) > 1 or not all(name.startswith(pattern) and name in definitions.lexicons for name in names):
            continue
        part_of_speech = "".join(next(iter(classes), ())[:1])
        for name in names:
            if glosses := _glosses_of(definitions, name):
                yield GlossedSlot(part_of_speech, name.removeprefix(pattern) or name, glosses)


def _glosses_of(definitions: Definitions, name: str) -> tuple[tuple[str, ...], ...]:
    """Returns nothing for a lexicon whose analyses have letters, as those of stems do."""
    found: dict[tuple[str, ...], None] = {}
    for block in definitions.lexicons[name].blocks:
        for _, row in block.rows():
            symbols = tuple(symbol for each in row.segments for symbol in each.upper)
            if not all(map(is_gloss, symbols)):
                return ()
            found[symbols] = None
    return tuple(found)
