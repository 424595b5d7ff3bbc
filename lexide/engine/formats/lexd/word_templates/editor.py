"""Writes word templates into a lexd text. Only the lines that must change are touched."""

import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from lexide.engine.base.diagnostics import quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.formats.lexd.spelling import tags_text
from lexide.engine.formats.lexd.tree import MAIN_PATTERN, NO_TAGS, Row
from lexide.engine.formats.lexd.word_templates import morphs
from lexide.engine.formats.lexd.word_templates.combinations import MARKS, Tags
from lexide.engine.formats.lexd.word_templates.headings import default_tags
from lexide.engine.formats.lexd.word_templates.layout import (
    IRREGULAR_LEXICON,
    Layout,
    cell_glosses,
    lemma_in,
    spelt_glosses,
)
from lexide.engine.formats.lexd.word_templates.pattern_lines import pattern_lines
from lexide.engine.formats.lexd.word_templates.reader import SourceIndex, WrittenTemplate, names_in, read_template
from lexide.engine.frontend.editing.morph_parts import StemShape, stem_shape
from lexide.engine.frontend.editing.word_template import (
    Morph,
    Slot,
    SlotKind,
    TemplateEditor,
    UnreadableTemplate,
    WordTemplate,
    glosses_in,
    listed_names,
    template_error,
)

_NOT_IN_NAMES = re.compile(r"[:?|()<>\[\]*+#\\^.,]|^-")
_COMMENT_WIDTH = 100
_KEYWORDS = ("PATTERNS", "PATTERN", "LEXICON", "ALIAS")
_SLOTS_LABEL = " Slots in order: "  # begins the one comment that is rewritten when the slots change


class LexdTemplateEditor(TemplateEditor):
    @cached_property
    def index(self) -> SourceIndex:
        return SourceIndex(self.text, self.path)

    @cached_property
    def _templates(self) -> dict[str, WordTemplate | UnreadableTemplate]:
        written = self.index.templates.items()
        return {name: read_template(self.index, each, self.boundary, self.vowels) for name, each in written}

    def templates(self) -> Sequence[WordTemplate | UnreadableTemplate]:
        return list(self._templates.values())

    def text_with(self, template: WordTemplate, remarks: Mapping[str, str] | None = None) -> str:
        _check_names(template)
        old = self._templates.get(template.name)
        if isinstance(old, UnreadableTemplate) or (old is None and template.name in {*self.index.names, *_KEYWORDS}):
            raise template_error(f"The name {quote(template.name)} is taken. Choose another.")
        template = replace(template, plus_tags=template.plus_tags or self.index.plus_tags)
        return _TemplateWriter(self, old, template, remarks or {}).text()

    def text_without(self, name: str) -> str:
        lines, written = _Lines(self.text), self.index.templates[name]
        own = [*written.lines, *filter(None, [written.mention])]
        used = self.index.used_elsewhere(own)
        if written.mention and name in used:
            raise template_error(f"Another pattern uses {quote(name)}.")
        lines.delete(line.span.line for line in own)
        lines.delete(block.span.line for block in self.index.patterns.get(name, ()))
        for lexicon in {each for line in written.lines for each in names_in(line)} - used:
            lines.delete_lexicon(self.index, lexicon)
        return lines.text()

    def has_cell(self, template: WordTemplate, analysis: str) -> bool:
        lemma, stems = lemma_in(template, analysis), template.stems.morphs
        if spelt_glosses(template.part_of_speech, template.plus_tags) not in analysis or all(
            stem.gloss != lemma for stem in stems
        ):
            return False
        layout = Layout(template, self.index.lexicons[template.stems.source_name][0].columns)
        return bool(layout.combinations().cell(cell_glosses(template, analysis)))


class _Lines:
    """A text whose lines keep their first numbers while they are changed."""

    def __init__(self, text: str) -> None:
        self.old = text.split("\n")
        self._own: list[str | None] = list(self.old)
        self._after: dict[int, list[str]] = {}
        self._blocks: list[str] = []

    def set(self, number: int, text: str) -> None:
        """Keeps the line's indentation."""
        old = self.old[number - 1]
        self._own[number - 1] = old[: len(old) - len(old.lstrip())] + text

    def insert(self, after: int, *lines: str) -> None:
        self._after.setdefault(after, []).extend(lines)

    def append_block(self, lines: Sequence[str]) -> None:
        self._blocks += ["", *lines]

    def delete(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            self._own[number - 1] = None

    def delete_lexicon(self, index: SourceIndex, name: str) -> None:
        self.delete([*(block.span.line for block in index.lexicons.get(name, ())), *dict(index.rows(name))])

    def text(self) -> str:
        """A blank line goes with a deleted block."""
        lines: list[str] = []
        for number, line in enumerate(self._own, 1):
            is_spare = line == "" and number > 1 and self._own[number - 2] is None and lines[-1:] == [""]
            lines += [*([] if line is None or is_spare else [line]), *self._after.get(number, ())]
        text = "\n".join(lines)
        return "\n".join([text.rstrip("\n"), *self._blocks, ""]).lstrip("\n") if self._blocks else text


class _TemplateWriter:
    def __init__(
        self, editor: LexdTemplateEditor, old: WordTemplate | None, new: WordTemplate, remarks: Mapping[str, str]
    ) -> None:
        self._remarks = remarks
        self._editor, self._index, self._old, self._lines = editor, editor.index, old, _Lines(editor.text)
        self._written = self._index.templates.get(new.name) or WrittenTemplate(new.name)
        self._shared = self._index.used_elsewhere(self._written.lines)
        self._old_slots = {slot.source_name: slot for slot in old.row} if old else {}
        self._previous = {slot.name: self._old_slots.get(slot.source_name) for slot in new.row}
        self._shape = stem_shape(new)
        self._new = new = self._with_source_names(_with_part_of_speech_of(new, old))
        self._layout = Layout(new, self._stem_column_count())
        self._pattern = pattern_lines(self._layout)
        own = (line for name in self._old_slots for line, _ in self._index.rows(name))
        self._last_line = max(own, default=0)  # after which new lexicons go

    def text(self) -> str:
        irregular = self._new.name + IRREGULAR_LEXICON
        entries = [
            morphs.spelt_entry([(each.analysis, each.form)], (), each.meaning)
            for each in self._new.irregular
            if each.form
        ]
        self._write_pattern([*self._pattern.texts, *([irregular] if entries else [])])
        blocks = [block for slot in self._new.slots if (block := self._write_slot(slot))]
        kept = {slot.source_name for slot in self._previous.values() if slot}
        for name in self._old_slots.keys() - kept - self._shared:
            self._lines.delete_lexicon(self._index, name)
        for block in filter(None, [*blocks, self._write_irregular(irregular, entries)]):
            if self._last_line:
                self._lines.insert(self._last_line, "", *block)
            else:
                self._lines.append_block(block)
        return self._lines.text()

    def _with_source_names(self, template: WordTemplate) -> WordTemplate:
        """A new or renamed slot's lexicon is named after the template too, as in `VerbTense`."""
        taken, named = {*self._index.names, template.name, template.name + IRREGULAR_LEXICON}, {}
        for slot in template.slots:
            old = self._previous[slot.name]
            if not (old and old.name == slot.name):
                if (name := template.name + slot.name) in taken - (self._old_slots.keys() - self._shared):
                    raise template_error(f"The name {quote(name)} is taken. Give {quote(slot.name)} another.")
                if old and old.source_name in self._shared:
                    self._previous[slot.name] = None
                slot = replace(slot, source_name=name)
            named[slot.name] = slot
        return replace(template, row=tuple(named[slot.name] for slot in template.row))

    def _stem_column_count(self) -> int:
        columns = ((len(self._columns(self._new.stems, stem)), stem) for stem in self._new.stems.morphs)
        by_count = values_by_key(columns)
        usual = max(by_count, key=lambda count: len(by_count[count]), default=1)
        odd = next((stems[0] for count, stems in by_count.items() if count != usual or count < 2), None)
        if odd and self._shape is StemShape.ROOT:
            raise template_error(
                f"The root {quote(odd.gloss)} must have {max(usual, 2)} consonants, like all in one template. "
                "If a consonant has two letters, type the root with spaces, as in `sh r b`."
            )
        return usual

    @cached_property
    def _kept_columns(self) -> Mapping[tuple[str, str, str], morphs.Columns]:
        """What was written for each slot, gloss and form. It stays, so that a cut or a boundary made by hand does."""
        found = {}
        for slot in self._new.slots:
            if (old := self._previous[slot.name]) and self._old and self._stands_alike(self._old, old, slot):
                for morph, (_, row) in zip(old.morphs, self._index.rows(old.source_name), strict=True):
                    found[slot.name, morph.gloss, morph.form] = morphs.columns_in(row)
        return found

    def _stands_alike(self, template: WordTemplate, old: Slot, slot: Slot) -> bool:
        if slot.kind is SlotKind.STEM:
            return stem_shape(template) is self._shape
        return slot.kind is not SlotKind.PATTERN and _is_before_stem(template, old) == _is_before_stem(self._new, slot)

    def _columns(self, slot: Slot, morph: Morph) -> morphs.Columns:
        if kept := self._kept_columns.get((slot.name, morph.gloss, morph.form)):
            return kept
        if slot.kind is SlotKind.STEM:
            return morphs.stem_columns(morph, self._shape, self._editor.vowels)
        is_before = _is_before_stem(self._new, slot)
        return morphs.affix_columns(morph, slot.kind, is_before, self._editor.boundary, self._layout)

    def _write_pattern(self, texts: Sequence[str]) -> None:
        """A line that is no longer needed hands its place and its comment to a new one, or leaves the comment."""
        lines, name = self._lines, self._new.name
        heading = f"PATTERN {name}  {_slots_comment(self._new)}"
        if not (written := self._written.lines):
            if main := self._index.patterns.get(MAIN_PATTERN):
                lines.insert(max([main[-1].span.line, *(each.span.line for each in main[-1].lines)]), name)
            else:
                lines.append_block([MAIN_PATTERN, name])
            lines.append_block([*self._comments([name]), *self._with_remarks_on_classes(heading, texts)])
            return
        if self._old and _slots_comment(self._old) != _slots_comment(self._new):
            for block in self._index.patterns.get(name, ()):
                if lines.old[block.span.line - 1].partition("#")[2].startswith(_SLOTS_LABEL):
                    lines.set(block.span.line, heading)
        present = {" ".join(line.text.split()): line for line in written}
        spare = [line for line in written if not any(present.get(text) is line for text in texts)]
        for line, text in itertools.zip_longest(spare, [text for text in texts if text not in present]):
            if line is None:
                lines.insert(written[-1].span.line, text)
            elif text or line.comment:
                lines.set(line.span.line, "  ".join(filter(None, [text, line.comment])))
            else:
                lines.delete([line.span.line])

    def _write_slot(self, slot: Slot) -> list[str]:
        """Changes the slot's lexicon, or returns the lines of a new one."""
        columns, old = self._layout.columns_of(slot), self._previous[slot.name]
        heading = f"LEXICON {slot.source_name}" + (f"({columns})" if columns > 1 else "")
        if old is None:
            return list(self._new_blocks(slot, heading))
        blocks, rows = self._index.lexicons[old.source_name], self._index.rows(old.source_name)
        if columns != blocks[0].columns and old.source_name in self._shared:
            raise template_error(f"Another pattern uses {quote(old.source_name)}, so its stems cannot be cut anew.")
        for block in blocks:
            if (block.name, block.columns) != (slot.source_name, columns):
                self._lines.set(
                    block.span.line, "  ".join(filter(None, [heading + tags_text(block.tags), block.comment]))
                )
        places, anchor = _old_places(old.morphs, slot.morphs), blocks[0].span.line
        for morph, at in zip(slot.morphs, places, strict=True):
            defaults = self._index.default_tags(old.source_name, anchor if at is None else rows[at][0])
            text = self._entry(slot, morph, None if at is None else rows[at][1], defaults)
            if at is None:
                self._lines.insert(anchor, text or "")
            else:
                anchor = rows[at][0]
                if text:
                    self._lines.set(anchor, text)
        self._lines.delete(rows[at][0] for at in set(range(len(rows))).difference(places))
        return []

    def _comments(self, names: Iterable[str]) -> list[str]:
        return [f"# {line}" for name in names for line in textwrap.wrap(self._remarks.get(name, ""), _COMMENT_WIDTH)]

    def _with_remarks_on_classes(self, heading: str, texts: Sequence[str]) -> Iterator[str]:
        """If each class of stems has one line, its remark goes above that. Else all go above the pattern."""
        classes = list(dict.fromkeys(name for stem in self._new.stems.morphs for name in listed_names(stem.classes)))
        if sorted(self._pattern.classes) != sorted([each] for each in classes):
            yield from [*self._comments(classes), heading, *texts]
            return
        yield heading
        for text, own in itertools.zip_longest(texts, self._pattern.classes, fillvalue=""):
            yield from [*self._comments(own), text]

    def _new_blocks(self, slot: Slot, heading: str) -> Iterator[str]:
        """Neighbours with the same classes or conditions share a heading, where that is shorter than tagging each."""
        tags = [Tags(self._layout.own_tags(slot, morph)) for morph in slot.morphs]
        all_defaults = default_tags(tags, len(heading), may_differ=slot.kind is not SlotKind.STEM)
        current = None
        for morph, defaults in zip(slot.morphs, all_defaults, strict=True):
            if defaults != current:
                yield from [*(self._comments([slot.name]) if current is None else [""]), heading + tags_text(defaults)]
                current = defaults
            yield self._entry(slot, morph, None, defaults) or ""
        yield from [heading] * (current is None)

    def _entry(self, slot: Slot, morph: Morph, row: Row | None, defaults: Tags) -> str | None:
        """Returns None if the row says the same already."""
        names, old_tags = slot.names_of(morph), row.segments[0].tags if row else NO_TAGS
        picked = (name for name in names if name in self._pattern.tags[slot.source_name] or name in old_tags)
        tags, columns = list(dict.fromkeys([*picked, *self._layout.own_tags(slot, morph)])), self._columns(slot, morph)
        if row and (morphs.columns_in(row), old_tags, morphs.meaning_in(row)) == (
            columns,
            frozenset(tags),
            morph.meaning,
        ):
            return None
        return morphs.spelt_entry(columns, tags, morph.meaning, defaults)

    def _write_irregular(self, name: str, entries: Sequence[str]) -> list[str]:
        """Changes the lexicon of irregular forms, or returns the lines of a new one."""
        if not any(line.text == name for line in self._written.lines):
            if entries and name in self._index.names:
                raise template_error(f"The name {quote(name)} is taken, and is needed for the irregular forms.")
            return [f"LEXICON {name}", *entries] if entries else []
        rows = self._index.rows(name)
        present = {morphs.spelt_entry(morphs.columns_in(row), (), morphs.meaning_in(row)): line for line, row in rows}
        self._lines.delete(line for text, line in present.items() if text not in entries)
        last = rows[-1][0] if rows else self._index.lexicons[name][-1].span.line
        self._lines.insert(last, *(text for text in entries if text not in present))
        if not entries:
            self._lines.delete_lexicon(self._index, name)
        return []


def _slots_comment(template: WordTemplate) -> str:
    return f"#{_SLOTS_LABEL}{', '.join(slot.name for slot in template.row)}"


def _is_before_stem(template: WordTemplate, slot: Slot) -> bool:
    return any(each.name == slot.name for each in template.row[: template.stem_position])


def _with_part_of_speech_of(new: WordTemplate, old: WordTemplate | None) -> WordTemplate:
    """Makes the irregular forms follow a change to the part of speech."""
    if old is None or glosses_in(old.part_of_speech) == glosses_in(new.part_of_speech):
        return new
    before, after = (spelt_glosses(each.part_of_speech, new.plus_tags) for each in (old, new))
    irregular = (
        each._replace(analysis=each.analysis.replace(lemma + before, lemma + after, 1))
        if lemma + after not in each.analysis or before.startswith(after)
        else each
        for each in new.irregular
        for lemma in [lemma_in(new, each.analysis)]
    )
    return replace(new, irregular=tuple(irregular))


def _old_places(old: Sequence[Morph], new: Sequence[Morph]) -> list[int | None]:
    """Pairs each morph with an old one that is the same, or else has the same gloss, or else the same form."""
    places: list[int | None] = [None] * len(new)
    for key in (slice(None), slice(1, 2), slice(0, 1)):
        taken = set(places)
        spare = values_by_key((morph[key], at) for at, morph in enumerate(old) if at not in taken)
        for at, morph in enumerate(new):
            if places[at] is None and any(morph[key]) and spare.get(morph[key]):
                places[at] = spare[morph[key]].pop(0)
    return places


def _check_names(template: WordTemplate) -> None:
    names = {
        template.name,
        *glosses_in(template.part_of_speech),
        *(slot.name for slot in template.row),
        *template.names,
    }
    names.update(name for slot in template.row for morph in slot.morphs for name in morph.conditions)
    for name in sorted(names):
        if sign := _NOT_IN_NAMES.search(name):
            raise template_error(f"A name or a gloss cannot have {quote(sign[0])}, as {quote(name)} has.")
        if not name or name.startswith(MARKS):
            raise template_error(f"A name or a gloss cannot be empty, or begin with {' or '.join(map(quote, MARKS))}.")
