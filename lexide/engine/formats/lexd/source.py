"""A lexd file as it is written, for the forms that edit its entries and the traces that name its patterns.

As written, a sublexicon is a `LEXICON`, and an entry is one of its lines. Its class is the lexicon's name with the
entry's tags, such as `Noun[count]`. An entry of several columns has them as its `form`, and its lemma as its sides.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from lexide.engine.base.diagnostics import Span, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.formats.lexd.assembly import Assembly
from lexide.engine.formats.lexd.columns import fit_columns
from lexide.engine.formats.lexd.definitions import Definitions, NamedLexicon
from lexide.engine.formats.lexd.entries import contents_of, gloss_of
from lexide.engine.formats.lexd.expansion import Node
from lexide.engine.formats.lexd.layout import Layout, SlotCopy
from lexide.engine.formats.lexd.matching import PatternMatcher, Step
from lexide.engine.formats.lexd.segment_parser import is_gloss, with_plus_tags
from lexide.engine.formats.lexd.slots import Part
from lexide.engine.formats.lexd.spelling import columns_text, tags_text
from lexide.engine.formats.lexd.tree import (
    MAIN_PATTERN,
    NO_TAGS,
    Chunk,
    LexiconBlock,
    PlacedChunk,
    Row,
    Segment,
    Signature,
)
from lexide.engine.formats.lexd.word_templates.combinations import MARKS
from lexide.engine.model.lexicon import END, Entry, Lexicon, PatternFault, PatternUse, Section
from lexide.engine.model.reachability import reachable_from
from lexide.engine.model.slots import is_later_part, shown_text, written_name

COMPILED_NOTATION, WRITTEN_NOTATION = "lexd slots", "lexd"

_EVERY_COLUMN = " in every column"
_COLUMN_TAGS = re.compile(r", \[([^\[\]]*)\] in column (\d{1,4})")
_CLASS = re.compile(
    r"(?P<lexicon>[^\[\]]+?)(?:\[(?P<first>[^\[\]]*)\])?"
    rf"(?:(?P<every>{_EVERY_COLUMN})|(?P<later>(?:{_COLUMN_TAGS.pattern})*))"
)
_TRIED = Path("tried entries")
_MAX_MODELS, _MAX_FITTED = 200, 4096


def class_name(lexicon: str, signature: Signature) -> str:
    """As `Stem[weak]`. Columns are named only if a later one has tags, as in `Stem[weak], [long] in column 3`."""
    first, *later = signature
    if first and later and len(set(signature)) == 1:
        return f"{lexicon}{tags_text(first)}{_EVERY_COLUMN}"
    others = (f", {tags_text(tags)} in column {number}" for number, tags in enumerate(later, 2) if tags)
    return "".join([lexicon, tags_text(first), *others])


def read_class(name: str, columns: int) -> tuple[str, Signature] | None:
    if not (match := _CLASS.fullmatch(name)):
        return None
    texts = dict.fromkeys(range(1, columns + 1) if match["every"] else [1], match["first"] or "")
    texts |= {int(number): text for text, number in _COLUMN_TAGS.findall(match["later"] or "")}
    signature = tuple(frozenset(texts.get(at + 1, "").replace(",", " ").split()) for at in range(columns))
    return (match["lexicon"].strip(), signature) if max(texts) <= columns else None


def _has_letters(symbols: Sequence[str]) -> bool:
    return any(symbol[:1].isalpha() for symbol in symbols)


def _has_only_glosses(entry: Entry) -> bool:
    return not entry.network and all(is_gloss(each) for each in entry.upper if shown_text([each]))


@dataclass(frozen=True, eq=False)
class LexdSource:
    """The `LexiconSource` of `compiled`."""

    definitions: Definitions
    patterns: Node | None
    layout: Layout
    compiled: Lexicon
    limits: Limits
    combines: bool
    plus_tags: bool

    @cached_property
    def blocks(self) -> dict[str, list[LexiconBlock]]:
        """The blocks of each lexicon that is no alias."""
        every = dict.fromkeys(block for each in self.definitions.lexicons.values() for block in each.blocks)
        return dict(values_by_key((block.name, block) for block in every))

    @cached_property
    def copies(self) -> dict[str, SlotCopy]:
        return {copy.name: copy for copy in self.layout.copies}

    @cached_property
    def paired_lexicons(self) -> set[str]:
        """Those that a colon pairs off with another, entry by entry."""
        references = (each for name in self.definitions.patterns for each in self.definitions.references(name))
        pairs = (names for each in references if len(names := {mention.name for mention in each.mentions}) > 1)
        return {own for names in pairs for name in names for own in self.written_names(name)}

    def written_names(self, name: str) -> list[str]:
        """The name of a lexicon, or for an alias that of its original."""
        lexicon = self.definitions.lexicons.get(name)
        return list(dict.fromkeys(block.name for block in lexicon.blocks)) if lexicon else []

    @cached_property
    def lemma_columns(self) -> dict[str, tuple[int, ...]]:
        """For each lexicon, the columns that an analysis has side by side."""
        found: dict[str, tuple[int, ...]] = {}
        for slot in (copy.slot for copy in self.layout.copies if copy.slot.lexicons):
            columns = tuple(dict.fromkeys(each for each in slot.parts[0].upper if isinstance(each, int)))
            for name in self.written_names(slot.lexicons[0]) if not slot.lexicons[1:] else ():
                found[name] = max(found.get(name, ()), columns, key=len)
        return {name: found.get(name) or tuple(range(blocks[0].columns)) for name, blocks in self.blocks.items()}

    @cached_property
    def written(self) -> Lexicon:
        files = {
            path: at for at, path in enumerate(dict.fromkeys(span.path for span in self.definitions.spans.values()))
        }
        chunks = [(name, placed) for name, blocks in self.blocks.items() for block in blocks for placed in block.chunks]
        chunks.sort(key=lambda each: (files.get(each[1].path, 0), each[1].lines_before))
        sections = (Section(each.path, each.lines_before, self._entries_of(name, each.chunk)) for name, each in chunks)
        headers = {name: blocks[0].span for name, blocks in self.blocks.items()}
        classes = {class_name(name, each): headers[name] for name, placed in chunks for each in placed.chunk.signatures}
        for name in headers.keys() - {name for name, placed in chunks if placed.chunk.rows}:
            classes[class_name(name, (self.blocks[name][0].tags,) * self.blocks[name][0].columns)] = headers[name]
        return replace(
            self.compiled,
            sections=tuple(each for each in sections if each.entries),
            sublexicons=headers,
            classes={MAIN_PATTERN: tuple(self._stem_lexicons()), **dict.fromkeys(classes, (END,))},
            class_spans=classes,
            notation=WRITTEN_NOTATION,
            source=self,
        )

    def _entries_of(self, name: str, chunk: Chunk) -> tuple[Entry, ...]:
        key = ("written", name, self.lemma_columns[name])
        if key not in chunk.cache:
            classes = {each: class_name(name, each) for each in chunk.signatures}
            rows = zip(chunk.rows, chunk.row_signatures, strict=True)
            chunk.cache[key] = tuple(self._entry(name, row, classes[signature]) for row, signature in rows)
        entries: tuple[Entry, ...] = chunk.cache[key]
        return entries

    def _entry(self, name: str, row: Row, continuation: str) -> Entry:
        segments, line, column, comment = row
        upper, lower, _, weight, regex, form = segments[0]
        network = None
        if regex or segments[1:]:
            columns = self.lemma_columns[name]
            upper, lower, weight, form, network = contents_of(segments, Part(columns, columns, columns), ())
            form = columns_text(segments) if segments[1:] else form
        return Entry(
            name, upper, lower, continuation, line, column, weight, comment and gloss_of(comment), form, (), network
        )

    def _stem_lexicons(self) -> Iterator[str]:
        """Those that give an analysis its first letters, and the empty ones that stand where such a lexicon could."""
        compiled, links, stems = self.compiled, dict[str, set[str]](), set[str]()
        for entries in (section.entries for section in compiled.sections):
            if any(_has_letters(entry.upper) for entry in entries):
                stems.add(entries[0].sublexicon)
            else:
                links.setdefault(entries[0].sublexicon, set()).update(entry.continuation for entry in entries)
        first = set(reachable_from([compiled.root], lambda name: compiled.classes.get(name) or links.get(name, ())))
        names = [name for copy in self.layout.copies if copy.name in first & stems for name in copy.slot.lexicons]
        for pattern in self.definitions.patterns:
            whole = (each for each in self.definitions.references(pattern) if each.upper and each.lower)
            mentions = (each.mentions[0] for each in whole if not each.quantifier)
            lexicons = (
                (each.name, self.definitions.lexicons.get(each.name)) for each in mentions if not each.is_optional
            )
            names += (name for name, lexicon in lexicons if lexicon and not lexicon.size)
        yield from dict.fromkeys(own for name in names for own in self.written_names(name))

    @cached_property
    def _rows(self) -> dict[tuple[Path, int], Row]:
        every = (pair for blocks in self.blocks.values() for block in blocks for pair in block.rows())
        return {(span.path, span.line): row for span, row in every}

    def row_at(self, span: Span) -> Row | None:
        return self._rows.get((span.path, span.line))

    @cached_property
    def _models(self) -> dict[str, list[Row]]:
        """Some rows of each lexicon, from all through it."""
        rows = {name: [row for block in blocks for _, row in block.rows()] for name, blocks in self.blocks.items()}
        return {name: each[:: 1 + len(each) // _MAX_MODELS] for name, each in rows.items()}

    def segments_of(self, entry: Entry, like: Row | None = None) -> tuple[Segment, ...]:
        """The columns of an entry as written. Raises `GrammarError` if its `form` is text that lexd cannot read."""
        first = self.blocks[entry.sublexicon][0]
        _, signature = read_class(entry.continuation, first.columns) or ("", (first.tags,) * first.columns)
        if first.columns == 1 and not (entry.network and entry.form):
            segments: Sequence[Segment] = [Segment(entry.upper, entry.lower, NO_TAGS, entry.weight)]
        else:
            segments = self._fitted(entry._replace(continuation=END, line=0, gloss=""), like)
        return tuple(each._replace(tags=tags) for each, tags in zip(segments, signature, strict=True))

    @cached_property
    def _fitted(self) -> Callable[[Entry, Row | None], Sequence[Segment]]:
        """Trials have one stem in many classes, so its columns are remembered."""

        @lru_cache(maxsize=_MAX_FITTED)
        def fitted(entry: Entry, like: Row | None) -> Sequence[Segment]:
            name = entry.sublexicon
            models = [like] if like else self._models[name]
            found = fit_columns(entry, self.blocks[name][0].columns, self.lemma_columns[name], models, self.combines)
            return [*map(with_plus_tags, found)] if self.plus_tags else found

        return fitted

    def with_entries(self, entries: Sequence[Entry]) -> Lexicon:
        """Lexicons that are paired off stay as they are."""
        rows = values_by_key(
            (entry.sublexicon, Row(self.segments_of(entry), number, 1, f'#"{entry.gloss}"' if entry.gloss else ""))
            for number, entry in enumerate(entries, 1)
            if entry.sublexicon in self.blocks
        )
        blocks = {
            name: [replace(each[0], chunks=(PlacedChunk(_TRIED, 0, Chunk(tuple(rows[name]))),))]
            for name, each in self.blocks.items()
        }
        lexicons = {
            name: lexicon
            if self.paired_lexicons.intersection(self.written_names(name))
            else NamedLexicon(lexicon.span, tuple(block for own in self.written_names(name) for block in blocks[own]))
            for name, lexicon in self.definitions.lexicons.items()
        }
        definitions = replace(self.definitions, lexicons=lexicons)
        return Assembly(definitions, Memo(), self.limits).lexicon(self.compiled.name)

    def tried_number(self, trial: Lexicon, number: int) -> int | None:
        entry, span = trial.entries[number], trial.span_of(number)
        return span.line - 1 if span.path == _TRIED and not is_later_part(entry) else None

    @property
    def pattern_lines(self) -> Sequence[PatternUse]:
        patterns = self.definitions.patterns
        return [self._use(name, line.text, line.span) for name, lines in patterns.items() for line in lines]

    @cached_property
    def _affix_lexicons(self) -> set[str]:
        """Those whose analyses are only glosses."""
        stems = self.written.classes[MAIN_PATTERN]
        others = (each for each in self.written.entries if each.sublexicon not in stems)
        return self.blocks.keys() - {*stems, *(each.sublexicon for each in others if not _has_only_glosses(each))}

    def suits_its_slot(self, entry: Entry) -> bool:
        copy = self.copies.get(entry.sublexicon)
        names = [
            own for name in (copy.slot.lexicons if copy else [entry.sublexicon]) for own in self.written_names(name)
        ]
        return _has_only_glosses(entry) or not (names and self._affix_lexicons.issuperset(names))

    def class_label(self, name: str) -> str:
        before, bracket, _ = name.partition("[")
        lexicon = before.removesuffix(", ")
        blocks = self.blocks.get(lexicon)
        if not (bracket and blocks and (found := read_class(name, blocks[0].columns))):
            return name
        return class_name(
            lexicon, tuple(frozenset(tag for tag in tags if not tag.startswith(MARKS)) for tags in found[1])
        )

    def filled_sides(self, sublexicon: str) -> tuple[bool, bool]:
        if sublexicon not in self.copies:
            return False, False
        upper, lower, *_ = self.copies[sublexicon].slot.parts[0]
        return bool(upper), any(isinstance(each, int) or each.lower for each in lower)

    def patterns_of(self, path: Sequence[Entry]) -> Sequence[PatternUse]:
        _, matcher = self._match(path)
        lines = matcher.best.lines if matcher and matcher.best and not matcher.best.refusals else ()
        spans = {each.span: each.pattern for each in lines if each.span}
        return [self._use(pattern, self._text_at(span), span) for span, pattern in spans.items()]

    def pattern_fault(self, path: Sequence[Entry]) -> PatternFault | None:
        numbers, matcher = self._match(path)
        if not (matcher and matcher.furthest):
            return None
        if matcher.best is None:
            at, fill = matcher.furthest
            before, *after = (quote(path[number].sublexicon) for number in numbers[at : at + 2])
            clause = f"has {after[0]} after {before} in such a word" if after else f"lets such a word end with {before}"
            return PatternFault(None, f"no pattern {clause}", fill.span)
        if not matcher.best.refusals:
            return None
        at, fill = matcher.best.refusals[0]
        tags = path[numbers[at]].features
        has = f"has the tag{'s' * (len(tags) > 1)} {quote(','.join(tags))}" if tags else "has no tags"
        written = self._text_at(fill.span)
        where = quote(written) if "[" in written else f"a filter on {quote(written)}"
        return PatternFault(numbers[at], f"{has}, and so does not pass {where}", fill.span)

    def _match(self, path: Sequence[Entry]) -> tuple[list[int], PatternMatcher | None]:
        """Also returns which of the entries stand in slots."""
        numbers = [at for at, entry in enumerate(path) if entry.sublexicon in self.copies]
        steps = [Step(self.copies[path[at].sublexicon].slot, frozenset(path[at].features)) for at in numbers]
        texts = {copy.slot: written_name(copy.name) for copy in self.layout.copies}
        return numbers, PatternMatcher(self.patterns, texts, steps) if self.patterns and steps else None

    def _use(self, pattern: str, text: str, span: Span) -> PatternUse:
        """Its slots are the lexicons and patterns that the line names, each once."""
        words = re.findall(r"[^\s:()|?*+<>]+", re.sub(r"\[[^]]*\]", " ", text))
        known = self.definitions.lexicons.keys() | self.definitions.patterns.keys()
        return PatternUse(pattern, text, span, tuple(word for word in dict.fromkeys(words) if word in known))

    def _text_at(self, span: Span) -> str:
        lines = (line for each in self.definitions.patterns.values() for line in each)
        line = next(each for each in lines if (each.span.path, each.span.line) == (span.path, span.line))
        return line.text[span.column - line.span.column :][: span.length]
