"""How a template is laid out in lexd: the references of a pattern line, and the tags of an entry."""

import difflib
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexide.engine.formats.lexd.spelling import escaped
from lexide.engine.formats.lexd.word_templates.combinations import DOUBLED, IRREGULAR, NEVER, ONLY, Combinations, Tags
from lexide.engine.frontend.editing.morph_parts import pattern_parts
from lexide.engine.frontend.editing.word_template import (
    COPIES,
    INFIXES,
    Morph,
    Slot,
    SlotKind,
    WordTemplate,
    gloss_name,
    glosses_in,
    listed_names,
    unmasked,
)

IRREGULAR_LEXICON = "Irregular"
"""The end of the name of the lexicon that holds a template's irregular forms."""
_GLOSS = re.compile(r"<([^<>]+)>")


class Reference(NamedTuple):
    """A column of a lexicon in a pattern line. Without a `column`, the name is the text of an anonymous lexicon."""

    name: str
    column: int = 1
    upper: bool = True
    lower: bool = True
    optional: bool = False


def spelt_glosses(text: str, plus_tags: bool) -> str:
    return "".join(f"+{unmasked(gloss)}" if plus_tags else f"<{gloss}>" for gloss in glosses_in(text))


def typed_glosses(spelt: str) -> str:
    """The inverse of `spelt_glosses`."""
    return " ".join(map(gloss_name, spelt.split("+")[1:]) if spelt[:1] == "+" else re.findall(r"[^<>]+", spelt))


def lemma_in(template: WordTemplate, analysis: str) -> str:
    if not template.plus_tags:
        return _GLOSS.sub("", analysis)
    lemmas = (stem.gloss for stem in template.stems.morphs if analysis.startswith(f"{stem.gloss}+"))
    return max(lemmas, key=len, default=analysis.partition("+")[0])


def cell_glosses(template: WordTemplate, analysis: str) -> list[str]:
    word_class = spelt_glosses(template.part_of_speech, template.plus_tags)
    if template.plus_tags:
        return typed_glosses(analysis.removeprefix(lemma_in(template, analysis)).removeprefix(word_class)).split()
    return _GLOSS.findall(analysis.replace(word_class, "", 1))


class Layout:
    """A template whose slots all have their `source_name`. `columns` is the number of parts of each stem."""

    def __init__(self, template: WordTemplate, columns: int) -> None:
        self.template, self.columns = template, columns
        self._replaced: dict[str, list[str]] = {}
        for each in template.irregular:
            if each.replaces:
                tag = IRREGULAR + ".".join(cell_glosses(template, each.analysis))
                self._replaced.setdefault(lemma_in(template, each.analysis), []).append(tag)

    def columns_of(self, slot: Slot) -> int:
        return {SlotKind.STEM: self.columns, SlotKind.PATTERN: self.columns + 1, SlotKind.CIRCUMFIX: 2}.get(
            slot.kind, 1
        )

    def own_tags(self, slot: Slot, morph: Morph) -> list[str]:
        """The tags that an entry always has. It has those of its glosses only where a filter needs them."""
        tags = listed_names(morph.classes)
        for mark, names in ((ONLY, morph.only_with), (NEVER, morph.never_with)):
            tags += (mark + name.replace("+", ".") for name in listed_names(names))
        if slot.kind is SlotKind.PATTERN:
            tags += (f"{DOUBLED}{number}" for number in pattern_parts(morph.form, self.columns)[1])
        if slot.kind is SlotKind.STEM:
            tags += self._replaced.get(morph.gloss, ())
        return list(dict.fromkeys(tags))

    def choice_of(self, slot: Slot, morph: Morph) -> Tags:
        return Tags([*slot.names_of(morph), *self.own_tags(slot, morph)])

    def combinations(self) -> Combinations:
        glosses = [
            {self.choice_of(slot, each): () if slot.kind is SlotKind.STEM else glosses_in(each.gloss)
             for each in slot.morphs}
            for slot in self.template.slots
        ]  # fmt: skip
        return Combinations(self.template, glosses)

    def references(self, optional: Mapping[str, bool], doubled: Collection[int]) -> list[Reference]:
        """The line that has the slots whose source names are in `optional`, with these radicals doubled."""
        row = [slot for slot in self.template.row if slot.source_name in optional]
        stem_at = next(at for at, slot in enumerate(row) if slot.kind is SlotKind.STEM)
        line: list[Reference] = []
        stem_end = 0
        glosses: list[Reference] = []
        inner: list[Reference] = []  # the infixes or the pattern, which wait for the stem or its copy
        for at, slot in enumerate(row):
            whole = Reference(slot.source_name, optional=optional[slot.source_name])
            written = whole._replace(upper=False)
            if slot.kind is SlotKind.STEM:
                is_root = any(each.kind is SlotKind.PATTERN for each in row)
                line += self._root(inner[0], doubled) if is_root else self._stem(self.columns, inner, is_copy=False)
                if tags := spelt_glosses(self.template.part_of_speech, self.template.plus_tags):
                    line.append(Reference(f"{escaped([tags]) if self.template.plus_tags else tags}:", 0))
                stem_end = len(line)
                line += glosses
            elif at > stem_at and slot.kind in COPIES:
                line += [written, *self._stem(self.columns, (), is_copy=True), whole._replace(lower=False)]
            elif at > stem_at or (slot.kind is SlotKind.AFFIX and not self.template.glosses_follow_stem):
                line.append(whole._replace(column=self.columns_of(slot)))
            elif slot.kind is SlotKind.CIRCUMFIX:
                line.append(written)
            else:
                glosses.append(whole._replace(lower=False))
                if slot.kind in COPIES:
                    line += self._stem(self.columns if slot.kind is SlotKind.FULL_COPY else 2, inner, is_copy=True)
                    inner = []
                (inner if slot.kind in (*INFIXES, SlotKind.PATTERN) else line).append(written)
        if any(slot.gloss_rank is not None for slot in row) and not any(slot.kind in COPIES for slot in row):
            line[stem_end:] = self._in_gloss_order(line[stem_end:])
        return line

    def _in_gloss_order(self, references: Sequence[Reference]) -> Iterator[Reference]:
        """A suffix whose gloss is out of turn is mentioned twice: once for its form, and once for its gloss."""
        ranks = {slot.source_name: slot.gloss_rank for slot in self.template.row if slot.gloss_rank is not None}
        forms = [each for each in references if each.lower]
        glosses = sorted((each for each in references if each.upper), key=lambda each: ranks.get(each.name, math.inf))
        for kind, start, end, first, last in difflib.SequenceMatcher(None, forms, glosses).get_opcodes():
            if kind == "equal":
                yield from forms[start:end]
            else:
                yield from (each._replace(upper=False) for each in forms[start:end])
                yield from (each._replace(lower=False) for each in glosses[first:last])

    def _stem(self, columns: int, infixes: Sequence[Reference], is_copy: bool) -> list[Reference]:
        name = self.template.stems.source_name
        first, *rest = (Reference(name, column, upper=not is_copy) for column in range(1, columns + 1))
        return [first, *infixes, *rest]

    def _root(self, pattern: Reference, doubled: Collection[int]) -> Iterator[Reference]:
        yield pattern
        for radical in self._stem(self.columns, (), is_copy=False):
            yield from [radical, radical._replace(upper=False)][: 1 + (radical.column in doubled)]
            yield pattern._replace(column=radical.column + 1)
