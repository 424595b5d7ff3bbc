"""Reads paradigm tables as linguists keep them, from spreadsheets, delimited text or UniMorph triples."""

import contextlib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, counted, error, errors_in, quote, warning
from lexide.engine.services.authoring.sheet_reader import DELIMITERS, Sheet, SheetSource, read_sheets, sheet_of_text
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.tables.cell_collector import CellCollector, Tags, Word, names_a_person
from lexide.engine.services.learning.tables.cell_text import content_named, may_name_lemma, names_transcription
from lexide.engine.services.learning.tables.layout_guesser import guess_layout
from lexide.engine.services.learning.tables.model import Content, Field, Layout, Table
from lexide.engine.services.learning.tables.table_finder import (
    SAMPLE,
    find_tables,
    is_label,
    tags_column_of_triples,
    texts,
)
from lexide.engine.services.learning.tables.titles import are_glossed, names_only_features
from lexide.engine.services.paradigms.headings import OFTEN_UNMARKED, features_of, is_word_class

PASTED = Path("pasted table")
_MOST_PROBLEMS = 20
_MOST_NAMES = 8
_BOUNDARY = re.compile("[-‐‑=]")


@dataclass(frozen=True, slots=True)
class Corrections:
    """What the user has said about the tables. A layout is under its table's index, and None leaves a table out."""

    layouts: Mapping[int, Layout | None] = field(default_factory=dict)
    tags: Mapping[str, Tags] = field(default_factory=dict)
    is_segmented: bool | None = None


@dataclass(frozen=True, slots=True)
class Paradigms:
    """The cells of some tables, and how they were understood. A part of speech is the first tag of its cells."""

    cells: tuple[Cell, ...]
    meanings: Mapping[str, str]
    problems: tuple[Diagnostic, ...] = ()
    layouts: tuple[Layout | None, ...] = ()
    headings: Mapping[str, Tags] = field(default_factory=dict)
    is_segmented: bool = False  # whether hyphens were taken as boundaries between morphs, and removed


def describe(paradigms: Paradigms) -> list[str]:
    """Says what was taken for words and for tags, so that a misread table shows at a glance."""
    cells = paradigms.cells
    lemmas, tags = [*dict.fromkeys(cell.lemma for cell in cells)], [*dict.fromkeys(cell.tags for cell in cells)]
    forms, empty = sum(len(cell.forms) for cell in cells), sum(cell.is_empty for cell in cells)
    examples = [f"{cell.analysis} is {cell.forms[0]}" for cell in cells if cell.forms]
    return [
        f"Read {counted(len(lemmas), 'word')}, with {counted(forms, 'form')} and {counted(empty, 'empty cell')}.",
        f"  Lemmas: {_some(lemmas)}",
        f"  Cells: {_some(['+'.join(each) for each in tags])}",
        *(f"  For example, {example}" for example in examples[-1:]),
        *["  Hyphens were taken as boundaries between morphs."] * paradigms.is_segmented,
    ]


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (f" and {len(names) - _MOST_NAMES:,} more" if names[_MOST_NAMES:] else "")


def read_tables(paths: Sequence[Path]) -> Paradigms:
    """Raises `GrammarError` if a cell cannot be understood, or if there are no forms."""
    paradigms = read_paradigms([table for path in paths for table in tables_in_file(SheetSource(path))])
    if errors := errors_in(paradigms.problems):
        raise GrammarError(*errors)
    return paradigms


def tables_in_file(source: SheetSource) -> list[Table]:
    """Raises `GrammarError`."""
    return _tables(read_sheets, source)


def tables_in_text(text: str) -> list[Table]:
    """Raises `GrammarError`."""
    return _tables(lambda source: [sheet_of_text(text, source)], SheetSource(PASTED))


def _tables(read: Callable[[SheetSource], list[Sheet]], source: SheetSource) -> list[Table]:
    """Commas and semicolons also part forms and tags, so the delimiter is the one that gives the best tables."""
    sheets = [sheet for sheet in read(source) if sheet.is_visible]
    readings = [[table for sheet in sheets for table in find_tables(sheet)]]
    guessed = sheets[0].source.delimiter if sheets else ""
    if guessed and not source.delimiter and not (guessed == "\t" and readings[0]):
        for delimiter in (each for each in (*DELIMITERS, " ") if each != guessed):
            with contextlib.suppress(GrammarError):
                readings.append(find_tables(read(source._replace(delimiter=delimiter))[0]))
    if tables := max(readings, key=_merit) if len(readings) > 1 else readings[0]:
        return tables
    message = f"No table was found in {quote(source.path.name)}. It needs headings, such as `Nom Sg`, and forms."
    raise GrammarError(error("bad-table", Span(source.path), message))


def _merit(tables: Sequence[Table]) -> tuple[bool, bool, bool]:
    """Triples and named columns are best, then usual headings. The first of equals is taken."""
    rows = tables[0].rows if tables else ()
    has_headings = any(is_label(text) for row in rows[:3] for text in texts(row[1:]))
    is_spaced = bool(tables) and tables[0].source.delimiter == " "
    is_named = bool(rows) and sum(content_named(text) is not None for text in texts(rows[0])) > 1
    return (
        is_named or (tags_column_of_triples(rows) == 2 and len(rows[0]) == 3),
        has_headings and not is_spaced,
        bool(tables),
    )


def read_paradigms(tables: Sequence[Table], corrections: Corrections | None = None) -> Paradigms:
    """Reads what can be read. `problems` has an error for what cannot."""
    corrections = corrections or Corrections()
    layouts = [
        corrections.layouts[at] if at in corrections.layouts else _layout_if_paradigm(table, tables)
        for at, table in enumerate(tables)
    ]
    named = {table.source.sheet for table in tables if names_only_features(table.source.sheet)}
    named = {name for name in named if not name.isdigit()}
    edges = (cell for row in tables[0].rows[:SAMPLE] for cell in row[:SAMPLE]) if tables else ()
    has_persons = any(map(names_a_person, texts(edges)))
    titles = [title for table in tables for title in table.titles[-1:]]
    collector = CellCollector(corrections.tags, are_glossed(titles, has_persons))
    for at, (table, layout) in enumerate(zip(tables, layouts, strict=True)):
        if layout:
            collector.read(table, layout, table.source.sheet if len(named) > 1 and table.source.sheet in named else "")
        if at not in corrections.layouts:
            collector.problems += _left_out(table, layout)
    collector.check_signs()
    is_segmented = _is_segmented(collector.words) if corrections.is_segmented is None else corrections.is_segmented
    cells, meanings = _cells(collector.words, is_segmented)
    problems = sorted(collector.problems, key=lambda problem: not errors_in([problem]))[:_MOST_PROBLEMS]
    if not errors_in(problems) and not any(cell.forms for cell in cells):
        first = tables[0].rows[0][0]
        message = f"{tables[0].place(first)} begins a table in which no forms were found. Each needs a heading."
        problems.insert(0, error("bad-table", tables[0].span(first), message))
    return Paradigms(cells, meanings, tuple(problems), tuple(layouts), collector.headings, is_segmented)


def _layout_if_paradigm(table: Table, tables: Sequence[Table]) -> Layout | None:
    """A sheet of notes or of abbreviations beside the paradigms is left out."""
    is_about = re.fullmatch(r"(?i)notes?|read ?me|about|info|key|legend|abbreviations|sources?", table.source.sheet)
    return None if is_about and any(each.source != table.source for each in tables) else guess_layout(table)


def _left_out(table: Table, layout: Layout | None) -> list[Diagnostic]:
    """Warnings for a table, or a column with an unusual heading, that gives nothing. An undecided one is an error."""
    if layout and (label := _undecided_label(table, layout)):
        message = (
            f"{table.place(label)}: {quote(label.text)} could be a lemma, a meaning or the name of a form. "
            f"Head its {'row' if layout.is_transposed else 'column'} `Lemma`, `Meaning` or `Tags`."
        )
        return [error("bad-table", table.span(label), message)]
    if layout is None or Content.FORMS not in layout.contents:
        cells, what = [table.rows[0][0]], "begins a table that was left out, as it does not seem to have forms"
    else:
        top = table.lines(layout.is_transposed)[max(layout.heading_rows - 1, 0)]
        unused = (cell for cell, content in zip(top, layout.contents, strict=True) if content is Content.IGNORED)
        cells = [cell for cell in unused if layout.heading_rows and not _names_content(cell.text)]
        what = "heads cells that were left out, as they do not look like forms of the lemma"
    return [warning("bad-table", table.span(cell), f"{table.place(cell)} {what}.") for cell in cells]


def _undecided_label(table: Table, layout: Layout) -> Field | None:
    """The first cell of a first column that was left out though nothing else says whose the forms are."""
    first, *others = layout.contents
    if first is not Content.IGNORED or Content.FORMS not in others or {Content.LEMMA, Content.TAGS} & {*others}:
        return None
    column = [line[0] for line in table.lines(layout.is_transposed)]
    if any(map(content_named, texts(column[: layout.heading_rows]))):
        return None
    return next((cell for cell in column[layout.heading_rows :] if any(map(str.isalpha, cell.text))), None)


def _names_content(heading: str) -> bool:
    return content_named(heading) is not None or may_name_lemma(heading) or names_transcription(heading)


def _is_segmented(words: Sequence[Word]) -> bool:
    """Whether every form has a boundary that its lemma lacks, but for a word's bare stem."""
    marked = 0
    for word in words:
        forms = {form for forms in word.cells.values() for form in forms or ()}
        bare = {form for form in forms if not _BOUNDARY.search(form)}
        morphs = {morph for form in forms - bare for morph in _BOUNDARY.split(form)}
        if len(bare) > 1 or (bare and len(forms) > 1 and not morphs):
            return False
        is_compound = len(_BOUNDARY.split(word.lemma.strip("-"))) > 1 and len(words) == 1 and len(forms) < 3
        marked += 0 if is_compound else len(forms - bare) - len(bare - morphs)
    return marked > 1


def _citation_form(word: Word) -> str:
    """A nominative singular, an infinitive or the like, or else the first form."""
    filled = [(tags, forms[0]) for tags, forms in word.cells.items() if forms]
    plain = (
        form for tags, form in filled if all(is_word_class(tag) or features_of(tag) <= OFTEN_UNMARKED for tag in tags)
    )
    return next(plain, filled[0][1] if filled else "")


def _cells(words: Sequence[Word], is_segmented: bool) -> tuple[tuple[Cell, ...], dict[str, str]]:
    """Words with the same lemma share their cells.

    The hyphen of a bound stem, as in `-soma`, is no part of its lemma.
    """

    def spelt(text: str) -> str:
        return _BOUNDARY.sub("", re.sub("-[∅Ø0](?![^-])|^[∅Ø0]-", "", text)) if is_segmented else text

    cells: dict[tuple[str, Tags], Cell] = {}
    meanings: dict[str, str] = {}
    for word in words:
        if not (lemma := spelt(word.lemma or _citation_form(word))):
            continue
        if not word.is_listed and not any(
            form.strip("-") != form for forms in word.cells.values() for form in forms or ()
        ):
            lemma = lemma.strip("-‐‑–") or lemma
        if word.meaning:
            meanings.setdefault(lemma, " ".join(word.meaning.split()))
        for tags, forms in word.cells.items():
            before = cells.get((lemma, tags)) or Cell(lemma, tags)
            both = tuple(dict.fromkeys((*before.forms, *map(spelt, forms or ()))))
            cells[lemma, tags] = replace(before, forms=both, defective=not both and (before.defective or forms is None))
    return tuple(cells.values()), meanings


def preview_tables(source: SheetSource | str, corrections: Corrections) -> tuple[list[Table], Paradigms]:
    """Reads a file, or pasted text. Raises `GrammarError` only if it has no table."""
    tables = tables_in_text(source) if isinstance(source, str) else tables_in_file(source)
    return tables, read_paradigms(tables, corrections)
