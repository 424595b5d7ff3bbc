"""Reads patterns as word templates. A reading is guessed from the lines, and counts only if it gives those lines."""

import graphlib
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, quote
from lexide.engine.base.grouping import values_by_key
from lexide.engine.formats.lexd import tree
from lexide.engine.formats.lexd.parser import parse
from lexide.engine.formats.lexd.segment_parser import is_gloss
from lexide.engine.formats.lexd.tree import MAIN_PATTERN, LexiconBlock, PatternBlock, PatternLine, Row
from lexide.engine.formats.lexd.word_templates import morphs
from lexide.engine.formats.lexd.word_templates.combinations import DOUBLED, IRREGULAR, Choice, Product, marked, subtract
from lexide.engine.formats.lexd.word_templates.layout import (
    IRREGULAR_LEXICON,
    Layout,
    Reference,
    cell_glosses,
    lemma_in,
    spelt_glosses,
    typed_glosses,
)
from lexide.engine.frontend.editing.morph_parts import StemShape, stem_shape
from lexide.engine.frontend.editing.word_template import (
    IrregularForm,
    Morph,
    Slot,
    SlotKind,
    UnreadableTemplate,
    WordTemplate,
    template_error,
)

_UNUSUAL_ORDER = "it puts its lexicons together in a way that is none of the kinds of slot."
_SAMPLE_ROWS = 50
_FIRST_SIGN_OF_GLOSS = re.compile(r"(?m)(?:^|[ \t[])([+<])\w")


@dataclass
class WrittenTemplate:
    """A template with its lines, which are those of a named pattern or stand in `PATTERNS`."""

    name: str
    lines: list[PatternLine] = field(default_factory=list)
    mention: PatternLine | None = None  # the line of `PATTERNS` that names the pattern


class SourceIndex:
    """The lexicons, patterns and templates of one text."""

    def __init__(self, text: str, path: Path) -> None:
        signs = Counter(_FIRST_SIGN_OF_GLOSS.findall(text))
        self.plus_tags = signs["+"] > signs["<"]
        parsed = parse(text, path, plus_tags=self.plus_tags)
        self.names = {block.name for block in parsed.blocks}
        self.lexicons = values_by_key((each.name, each) for each in parsed.blocks if isinstance(each, LexiconBlock))
        self.patterns = values_by_key((each.name, each) for each in parsed.blocks if isinstance(each, PatternBlock))
        self._aliased = {each.lexicon.name for each in parsed.blocks if isinstance(each, tree.Alias)}
        self.templates: dict[str, WrittenTemplate] = {}
        for line in self._lines_of(MAIN_PATTERN):
            if line.text in self.patterns and line.text != MAIN_PATTERN:
                self.templates[line.text] = WrittenTemplate(line.text, self._lines_of(line.text), line)
            else:
                stems = [name for name in names_in(line) if self.holds_stems(name)] or [line.text]
                name = stems[0].removesuffix(IRREGULAR_LEXICON) if line.text == stems[0] else stems[0]
                self.templates.setdefault(name, WrittenTemplate(name)).lines.append(line)

    def rows(self, name: str) -> list[tuple[int, Row]]:
        """A lexicon's entries, each with its line."""
        return [(span.line, row) for block in self.lexicons.get(name, ()) for span, row in block.rows()]

    def default_tags(self, name: str, line: int) -> tree.Tags:
        """Those of the lexicon's block that has this line."""
        return next(block.tags for block in reversed(self.lexicons[name]) if block.span.line <= line)

    def holds_stems(self, name: str) -> bool:
        rows = (row for block in self.lexicons.get(name, ()) for _, row in block.rows())
        symbols = (one for row in itertools.islice(rows, _SAMPLE_ROWS) for each in row.segments for one in each.upper)
        return any(not is_gloss(symbol) and symbol not in "<+#~" for symbol in symbols)

    def used_elsewhere(self, own: Sequence[PatternLine]) -> set[str]:
        numbers = {line.span.line for line in own}
        lines = (line for name in self.patterns for line in self._lines_of(name) if line.span.line not in numbers)
        return self._aliased.union(*map(names_in, lines))

    def _lines_of(self, name: str) -> list[PatternLine]:
        return [line for block in self.patterns.get(name, ()) for line in block.lines]


def names_in(line: PatternLine) -> list[str]:
    references = (each for each in tree.elements_in(line.items) if isinstance(each, tree.Reference))
    return list(dict.fromkeys(mention.name for each in references for mention in each.mentions))


def read_template(
    index: SourceIndex, written: WrittenTemplate, boundary: str, vowels: Collection[str]
) -> WordTemplate | UnreadableTemplate:
    try:
        return _TemplateReader(index, written, boundary, vowels).read()
    except GrammarError as fault:
        span = next(each.span for each in (*written.lines, written.mention) if each)
        return UnreadableTemplate(written.name, fault.diagnostics[0].message, span)


class _TemplateReader:
    def __init__(self, index: SourceIndex, written: WrittenTemplate, boundary: str, vowels: Collection[str]) -> None:
        self._index, self._name, self._boundary, self._vowels = index, written.name, boundary, vowels
        self._irregular = written.name + IRREGULAR_LEXICON
        self._has_irregular = any(line.text == self._irregular for line in written.lines)
        self._written = [line for line in written.lines if line.text != self._irregular]
        self._lines = [list(self._references(line)) for line in self._written]
        names = dict.fromkeys(each.name for line in self._lines for each in line if each.column)
        self._rows = {name: self._plain_rows(name) for name in names}
        stems = [name for name in names if index.holds_stems(name)]
        if len(stems) != 1 or not all(any(each.name == stems[0] for each in line) for line in self._lines):
            listed = f", and has {', '.join(map(quote, stems))}" if stems[1:] else ""
            raise template_error(f"it needs one lexicon of stems, which is in each of its lines{listed}.")
        self._stems, self._columns = stems[0], index.lexicons[stems[0]][0].columns

    def read(self) -> WordTemplate:
        order, kinds = self._row_order()
        stem_at = order.index(self._stems)
        slots = {name: self._slot(name, kinds[name], order.index(name) < stem_at) for name in dict.fromkeys(order)}
        if SlotKind.PATTERN in kinds.values():
            roots = map(morphs.with_radicals, slots[self._stems].morphs, self._rows[self._stems])
            slots[self._stems] = replace(slots[self._stems], morphs=tuple(roots))
        references = [each for line in self._lines for each in line]
        tags = next((each.name for each in references if not each.column), "")
        prefixes = [name for name in order[:stem_at] if kinds[name] is SlotKind.AFFIX]
        is_in_place = any(each.upper and each.lower and each.name in prefixes for each in references)
        part_of_speech = typed_glosses(re.sub(r"\\(.)", r"\1", tags.removesuffix(":")))
        if not is_in_place:
            slots |= {name: replace(slots[name], gloss_rank=rank) for rank, name in self._gloss_ranks(order)}
        row = tuple(map(slots.__getitem__, order))
        template = WordTemplate(self._name, part_of_speech, row, (), not is_in_place, self._index.plus_tags)
        template = replace(template, irregular=tuple(self._irregular_forms(template)))
        self._check_shape(template)
        self._check_lines(Layout(template, self._columns))
        return template

    def _gloss_ranks(self, row: Sequence[str]) -> list[tuple[int, str]]:
        """Numbers the slots by the order of their glosses, if that is not the order of the row."""
        lines = [
            [each.name for each in line if each.column and each.upper and each.name != self._stems]
            for line in self._lines
        ]
        pairs = {pair for line in lines for pair in itertools.pairwise(dict.fromkeys(line))}
        places = {name: at for at, name in enumerate(row)}
        if all(places[first] < places[second] for first, second in pairs):
            return []
        try:
            earlier = {
                name: [first for first, second in sorted(pairs) if second == name]
                for name in row
                if name != self._stems
            }
            return list(enumerate(graphlib.TopologicalSorter(earlier).static_order()))
        except graphlib.CycleError:
            raise template_error("its lines have their glosses in different orders.") from None

    def _references(self, line: PatternLine) -> Iterator[Reference]:
        elements = list(tree.elements_in(line.items))
        if len(elements) != len(line.items) or not all(isinstance(each, tree.Alternatives) for each in line.items):
            raise template_error(f"line {line.span.line} has alternatives, parentheses or a sieve.")
        mentions = Counter(one.name for each in elements if isinstance(each, tree.Reference) for one in each.mentions)
        for each in elements:
            if isinstance(each, tree.AnonymousLexicon) and not each.quantifier:
                yield Reference(each.text[1:-1].strip(), 0)
                continue
            if not isinstance(each, tree.Reference) or len(each.mentions) > 1 or each.quantifier in ("*", "+"):
                raise template_error(f"no slot can say {quote(each.text + each.quantifier)}, in line {line.span.line}.")
            name, _, column, is_optional = each.mentions[0]
            if each.quantifier and mentions[name] > 1:
                raise template_error(f"the parts of {quote(name)} are optional one by one, in line {line.span.line}.")
            yield Reference(name, column, bool(each.upper), bool(each.lower), is_optional or bool(each.quantifier))

    def _plain_rows(self, name: str) -> list[Row]:
        if name not in self._index.lexicons:
            raise template_error(f"{quote(name)} is another pattern or an alias, where a slot is a lexicon.")
        rows = self._index.rows(name)
        for line, (segments, *_) in rows:
            has_later_tags = any(each.tags != self._index.default_tags(name, line) for each in segments[1:])
            if has_later_tags or any(each.regex or each.weight for each in segments):
                raise template_error(f"line {line} has a regular expression, a weight or tags on a later column.")
        return [row for _, row in rows]

    def _row_order(self) -> tuple[list[str], dict[str, SlotKind]]:
        """Lexicons stand in the order in which the lines write them. The end of a circumfix is a place of its own."""
        kinds, sorter = {self._stems: SlotKind.STEM}, graphlib.TopologicalSorter[tuple[str, bool]]()
        for line in self._lines:
            places = []
            for at, each in enumerate(line):
                if each.name == self._stems and each.column == self._columns and each.upper:
                    places.append((each.name, False))
                elif each.name != self._stems and each.column and each.lower:
                    kind = kinds.setdefault(each.name, self._kind_at(line, at))
                    places.append((each.name, kind is SlotKind.CIRCUMFIX and each.column == 2))
            places = list(dict.fromkeys(places))
            for at, place in enumerate(places):
                sorter.add(place, *places[:at][-1:])
        try:
            order = [name for name, _ in sorter.static_order()]
        except graphlib.CycleError:
            raise template_error("its lines have their lexicons in different orders.") from None
        if set(order) != set(self._rows):
            raise template_error(_UNUSUAL_ORDER)
        return order, kinds

    def _kind_at(self, line: Sequence[Reference], at: int) -> SlotKind:
        if (columns := self._index.lexicons[line[at].name][0].columns) > 1:
            return SlotKind.CIRCUMFIX if columns == 2 else SlotKind.PATTERN
        before = next((each for each in reversed(line[:at]) if each.name == self._stems), None)
        after = next((each for each in line[at:] if each.name == self._stems), None)
        if before and after and after.column == before.column + 1:
            return SlotKind.LAST_INFIX if self._columns == 2 else SlotKind.FIRST_INFIX
        if before and after and not before.upper and line[at - 1] == before:
            return SlotKind.FULL_COPY if before.column == self._columns else SlotKind.PARTIAL_COPY
        is_copy = before and after and not after.upper and line[at + 1] == after
        return SlotKind.FULL_COPY if is_copy else SlotKind.AFFIX

    def _slot(self, lexicon: str, kind: SlotKind, is_before_stem: bool) -> Slot:
        short = lexicon.removeprefix(self._name)
        name = short if short[:1].isalnum() and short not in self._rows else lexicon
        is_optional = not all(any(each.name == lexicon and not each.optional for each in line) for line in self._lines)
        slot, rows = Slot(name, kind, (), is_optional, lexicon), self._rows[lexicon]
        uppers = (symbol for row in rows for each in row.segments for symbol in each.upper)
        if kind is not SlotKind.STEM and not all(map(is_gloss, uppers)):
            raise template_error(f"the analyses of {quote(lexicon)} are not only glosses.")
        if kind is SlotKind.STEM and not all(any(each.upper for each in row.segments) for row in rows):
            raise template_error(f"a stem of {quote(lexicon)} has no lemma.")
        return replace(slot, morphs=tuple(morphs.morph_of(row, slot, is_before_stem, self._boundary) for row in rows))

    def _irregular_forms(self, template: WordTemplate) -> Iterator[IrregularForm]:
        lacking = {
            (stem.gloss, cell): False
            for stem, row in zip(template.stems.morphs, self._rows[self._stems], strict=True)
            for cell in sorted(marked(row.segments[0].tags, IRREGULAR))
        }
        for row in self._plain_rows(self._irregular) if self._has_irregular else ():
            (analysis, form), *others = morphs.columns_in(row)
            if others:
                raise template_error(f"{quote(self._irregular)} has several columns.")
            if (key := (lemma_in(template, analysis), ".".join(cell_glosses(template, analysis)))) in lacking:
                lacking[key] = True
            yield IrregularForm(analysis, form, key in lacking, morphs.meaning_in(row))
        for lemma, cell in (key for key, is_filled in lacking.items() if not is_filled):
            yield IrregularForm(
                lemma + spelt_glosses(f"{template.part_of_speech} {cell}", template.plus_tags), "", True
            )

    def _check_shape(self, template: WordTemplate) -> None:
        """A stem may be cut by hand, but most must be cut as new ones will be."""
        shape = stem_shape(template)
        expected = {StemShape.WHOLE: 1, StemShape.LAST_VOWEL: 2, StemShape.FIRST_SYLLABLE: 3}.get(shape, self._columns)
        pairs = list(zip(template.stems.morphs, self._rows[self._stems], strict=True))[:_SAMPLE_ROWS]
        alike = sum(self._is_cut_as_usual(stem, shape, row) for stem, row in pairs) if expected > 1 else len(pairs)
        if expected != self._columns or 2 * alike < len(pairs):
            raise template_error(f"the stems of {quote(self._stems)} are cut into columns in a way of their own.")

    def _is_cut_as_usual(self, stem: Morph, shape: StemShape, row: Row) -> bool:
        try:
            usual = morphs.stem_columns(stem, shape, self._vowels)
        except GrammarError:
            return False
        return [lower for _, lower in usual] == [lower for _, lower in morphs.columns_in(row)]

    def _check_lines(self, layout: Layout) -> None:
        slots = layout.template.slots
        choices = [[layout.choice_of(slot, morph) for morph in slot.morphs] for slot in slots]
        products = [self._product(layout, choices, *each) for each in zip(self._written, self._lines, strict=True)]
        products = list(filter(all, products))
        real: Product = tuple(frozenset([*own, None]) for own in choices)
        allowed = [tuple(map(frozenset.intersection, each, real)) for each in layout.combinations().allowed()]
        if subtract(products, allowed) or subtract(filter(all, allowed), products):
            raise template_error(
                "its lines do not choose entries as their `only_` and `never_` tags say. "
                "An affix that a filter picks by its gloss needs that gloss as a tag too."
            )

    def _product(
        self, layout: Layout, choices: Sequence[Sequence[Choice]], written: PatternLine, line: list[Reference]
    ) -> Product:
        """Returns what a line allows, after checking that it is laid out as the template would be."""
        optional = {each.name: each.optional for each in line if each.column}
        doubled = [each.column for each in line if each.name == self._stems and not each.upper]
        if line != layout.references(optional, doubled):
            raise template_error(_UNUSUAL_ORDER)
        filters = values_by_key(
            (each.mentions[0].name, list(each.filter.alternatives()))
            for each in tree.elements_in(written.items)
            if isinstance(each, tree.Reference) and each.filter != tree.NO_FILTER
        )
        product = []
        for slot, own in zip(layout.template.slots, choices, strict=True):
            name = slot.source_name
            taken = {
                choice
                for choice, row in zip(own, self._rows[name], strict=True)
                if all(any(one.accepts(row.segments[0].tags) for one in some) for some in filters.get(name, ()))
            }
            if slot.kind is SlotKind.PATTERN and any(
                sorted(marked(each or (), DOUBLED)) != list(map(str, doubled)) for each in taken
            ):
                raise template_error(_UNUSUAL_ORDER)
            product.append(frozenset([*taken, *[None] * optional[name]] if name in optional else [None]))
        return tuple(product)
