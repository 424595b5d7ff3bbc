"""Divides a sheet into its tables, which may be stacked or stand side by side, each with its titles."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from lexide.engine.services.authoring.sheet_reader import Sheet
from lexide.engine.services.learning.tables.cell_text import content_named, is_placeholder
from lexide.engine.services.learning.tables.model import Content, Field, Line, Table
from lexide.engine.services.learning.tables.rearranging import rearranged
from lexide.engine.services.paradigms.headings import is_cell_heading

SAMPLE = 60  # the rows that are looked at to tell what a column holds
_DITTO_MARKS = frozenset({"〃", '"', "''", "”", "„", "»", '-"-', "-//-", "—〃—", "ditto"})


def find_tables(sheet: Sheet) -> list[Table]:
    rows = _filled_rows(sheet)
    below_title = list(itertools.dropwhile(lambda row: not texts(row[2:]), rows))
    if tags_column_of_triples(below_title) is not None:
        return [Table(sheet.source, (), _without_empty_columns(below_title))]
    tables = (
        Table(sheet.source, tuple(" ".join(texts(title)) for title in titles), _without_empty_columns(body))
        for part in _side_by_side(rows)
        for titles, body in _stacked(part)
    )
    return [each for table in tables for each in rearranged(table)]


def texts(fields: Iterable[Field]) -> list[str]:
    return [field.text for field in fields if field.text]


def is_label(text: str) -> bool:
    return (is_cell_heading(text) and not is_placeholder(text)) or content_named(text) is not None


def are_labels(fields: Iterable[Field]) -> bool:
    """Whether most of the cells have names of features, or of what a column holds."""
    found = texts(fields)
    return 2 * sum(map(is_label, found)) > len(found)


def tags_column_of_triples(rows: Sequence[Line]) -> int | None:
    """Where the tags are, if each row is a lemma, a form and tags, with no headings. UniMorph has them third."""
    sample = [row for row in rows[:SAMPLE] if len(texts(row)) > 1]
    if not sample or any(texts(row[4:]) for row in sample) or len(sample[0]) < 3:
        return None
    if content_named(sample[0][0].text) and any(map(content_named, texts(sample[0][1:]))):
        return None
    for at in (2, 1):
        tags = [
            is_cell_heading(text) or bool(re.fullmatch(r"\S+;\S+|\+\S+|[A-Z0-9][A-Z0-9./_]*", text))
            for text in (row[at].text for row in sample)
        ]
        is_heading = is_label(sample[0][3 - at].text) and not re.search("[;+]", sample[0][at].text)
        if tags[0] and sample[0][0].text and not is_heading and 5 * sum(tags) > 3 * len(tags):
            return at
    return 0 if all(re.fullmatch(r"\S+;\S+", row[0].text) for row in sample) and _repeats_a_word(sample) else None


def _repeats_a_word(rows: Sequence[Line]) -> bool:
    """Whether one of the last two columns could be that of the lemmas, and the other not."""
    first, second = (len(set(texts(row[at] for row in rows))) for at in (1, 2))
    return not texts(field for row in rows for field in row[3:]) and 3 * min(first, second) < 2 * max(first, second)


def _filled_rows(sheet: Sheet) -> list[Line]:
    """The rows that are not empty, from the first column in use. A merged cell's text is in all of its cells."""
    width = max((len(row.cells) for row in sheet.rows), default=0)
    cells = {row.number: [*row.cells, *[""] * (width - len(row.cells))] for row in sheet.rows}
    for numbers, columns in sheet.merged:
        first = cells.get(numbers[0], [])
        if sum(map(bool, first)) > 1 and columns[0] < width:  # a title stays in one cell
            for number, column in itertools.product(numbers[: len(cells)], columns[: width - columns[0]]):
                if number in cells:
                    cells[number][column] = first[columns[0]]
    for above, row in itertools.pairwise(filter(any, cells.values())):
        if not _DITTO_MARKS.isdisjoint(row):
            row[:] = [old if text in _DITTO_MARKS else text for old, text in zip(above, row, strict=True)]
    left = min((next(at for at, text in enumerate(row) if text) for row in cells.values() if any(row)), default=0)
    return [
        tuple(Field(text, row.number, at, at not in row.non_text) for at, text in enumerate(cells[row.number]))[left:]
        for row in sheet.rows
        if any(cells[row.number])
    ]


def _without_empty_columns(rows: Sequence[Line]) -> tuple[Line, ...]:
    used = [column for column in zip(*rows, strict=True) if any(field.text for field in column)]
    return tuple(zip(*used, strict=True))


def _side_by_side(rows: Sequence[Line]) -> Iterator[list[Line]]:
    """An empty column parts two tables if the one on its right has the same row headings, or others."""
    columns = list(zip(*rows, strict=True))
    starts = [0]
    for at in range(2, len(columns)):
        own, first = texts(columns[at][:SAMPLE]), set(texts(columns[0][:SAMPLE]))
        has_headings = len(own) > 2 and are_labels(columns[at][:SAMPLE]) and are_labels(columns[0][:SAMPLE])
        is_repeated = 2 * sum(text in first for text in own) > len(own) > 1 and not columns[at][0].text
        if not texts(columns[at - 1]) and (has_headings or is_repeated):
            starts.append(at)
    for start, end in itertools.pairwise([*starts, len(columns)]):
        yield [row[start:end] for row in rows if texts(row[start:end])]


def _stacked(rows: Sequence[Line]) -> Iterator[tuple[Sequence[Line], Sequence[Line]]]:
    """Gives the titles and the rows of each table. A table ends where a row of headings follows a row of forms."""
    start = _below_titles(rows)
    titles, first_forms, labels = rows[:start], None, row_headings(rows)
    for at in range(start + 1, len(rows)):
        if first_forms is None:
            first_forms = None if _is_heading_row(rows[at], ()) and not _names_forms(rows[start]) else at
        elif _starts_table(rows, at, start, first_forms):
            top = _top_of_titles(rows, at, first_forms, labels)
            yield titles, rows[start:top]
            titles, start, first_forms = rows[top:at], at, None
    if start < len(rows):
        yield titles, rows[start:]


def row_headings(rows: Iterable[Line]) -> set[str]:
    """The first cells of the rows that have others."""
    return {row[0].text for row in rows if row[0].text and any(field.text for field in row[1:])}


def _names_forms(row: Line) -> bool:
    return Content.FORMS in map(content_named, texts(row))


def _below_titles(rows: Sequence[Line]) -> int:
    """Titles have one cell, or two if headings follow, as when a lemma has its meaning beside it."""
    for at, row in enumerate(rows):
        cells = texts(row)
        is_pair = len(cells) == 2 and row[0].text and not are_labels(row[1:]) and not is_cell_heading(row[0].text)
        is_over_headings = is_pair and any(_is_heading_row(below, ()) for below in rows[at + 1 : at + 4])
        if len(cells) > 1 and not is_over_headings:
            return at
    return len(rows)


def _is_heading_row(row: Line, model: Line) -> bool:
    """`model` is a row of forms. The columns in which it has tags too say nothing."""
    fields = [field for at, field in enumerate(row) if at and not (model and is_label(model[at].text))]
    return len(set(texts(fields))) > 1 and are_labels(fields)


def _starts_table(rows: Sequence[Line], at: int, start: int, first_forms: int) -> bool:
    row, headings = rows[at], rows[start]
    if len(texts(row)) < 2:
        return False
    has_same_corner = row[0].text == headings[0].text and not is_cell_heading(row[0].text)
    is_apart = row[0].row > rows[at - 1][0].row + 1 or len(texts(rows[at - 1])) == 1
    is_over_first_row = at + 1 < len(rows) and rows[at + 1][0].text == rows[first_forms][0].text != ""
    if texts(row[1:]) == texts(headings[1:]) and (has_same_corner or is_over_first_row):
        return True
    if has_same_corner and is_apart and is_over_first_row:
        return True
    return not _names_forms(headings) and _is_heading_row(row, rows[first_forms])


def _top_of_titles(rows: Sequence[Line], headings: int, first_forms: int, labels: set[str]) -> int:
    """Titles are the short rows between the last table and these headings. A row heading with no forms is none."""
    top = headings
    while top - 1 > first_forms:
        above, is_apart = rows[top - 1], rows[top - 1][0].row > rows[top - 2][0].row + 1
        cells = texts(above)
        is_pair = len(cells) == 2 and is_apart and above[0].row + 1 == rows[top][0].row
        is_title = is_apart or len(texts(rows[top - 2])) == 1 or above[0].row + 1 == rows[top][0].row
        if not (is_pair or (len(cells) == 1 and is_title)) or (above[0].text in labels and not is_apart):
            break
        top -= 1
    return top
