"""A paradigm as a file. Whatever a form or a tag looks like, it is written as text."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lexide.engine.paradigms.grid import Box, Part, grid_of, printable, rows_of, width_of, widths_of
from lexide.engine.paradigms.latex import as_latex
from lexide.engine.paradigms.values import Paradigm

_GUTTER = 2
_LINE_POINTS, _MOST_POINTS = 16, 409
_WIDE_LETTER = 1.2  # in digits, by which a workbook measures its columns
_MOST_IN_TEXT = 4
_FORMULA = re.compile(r"\s*[-+=@]")
_STYLE = """body { font-family: sans-serif; }
table { border-collapse: collapse; margin-bottom: 1.5em; }
caption { text-align: left; font-weight: bold; white-space: nowrap; }
th, td { border: 1px solid #c8ccd4; padding: 0.2em 0.6em; text-align: left; vertical-align: top; }
th, td { white-space: pre; }
th { background: #f3f4f6; }
.gap { background: #fde3e1; }
.variants { background: #fdf0c8; }"""
_BREAK = '<br style="mso-data-placement:same-cell">'  # pasted into Excel, a plain one starts a new row
_FILLS = {"gap": "#fde3e1", "variants": "#fdf0c8", "heading": "#f3f4f6"}


class Format(NamedTuple):
    title: str
    extension: str
    write: Callable[[Paradigm], bytes]


def as_text(paradigm: Paradigm) -> str:
    """Aligned for a terminal."""
    lines = [printable(paradigm.title)]
    for table in paradigm.tables:
        grid = grid_of(table)
        widths = widths_of(grid, lambda box: width_of(_abridged(box)) + _GUTTER)
        rows = [""] * grid.height
        for box in grid.boxes:
            row = grid.top - 1 if box.part is Part.CORNER else box.row
            rows[row] += " " * (sum(widths[: box.column]) - width_of(rows[row])) + _abridged(box)
        if grid.top:
            rows.insert(grid.top, "-" * (sum(widths) - _GUTTER))
        lines += ["", *filter(None, [printable(table.title)]), *(row.rstrip() for row in rows)]
    return "\n".join(lines) + "\n"


def as_html(paradigm: Paradigm) -> str:
    title = html.escape(paradigm.title)
    head = f'<meta charset="utf-8">\n<title>{title}</title>\n<style>\n{_STYLE}\n</style>'
    body = f"<h1>{title}</h1>\n{html_tables(paradigm)}"
    return f"<!DOCTYPE html>\n<html>\n<head>\n{head}\n</head>\n<body>\n{body}\n</body>\n</html>\n"


def html_tables(paradigm: Paradigm) -> str:
    lines = []
    for table in paradigm.tables:
        grid = grid_of(table)
        rows = ["<tr>" + "".join(map(_html_box, row)) + "</tr>" for row in rows_of(grid)]
        head = ["<thead>", *rows[: grid.top], "</thead>"] if grid.top else []
        caption = [f"<caption>{html.escape(table.title)}</caption>"] if table.title else []
        lines += ["<table>", *caption, *head, "<tbody>", *rows[grid.top :], "</tbody>", "</table>"]
    return "\n".join(lines)


def as_csv(paradigm: Paradigm, delimiter: str = ",") -> str:
    """Merged boxes are repeated. An apostrophe goes before what a spreadsheet would take for a formula."""
    rows = [[paradigm.title]]
    for table in paradigm.tables:
        grid = grid_of(table)
        texts = [[""] * grid.width for _ in range(grid.height)]
        for box in grid.boxes:
            for row in range(grid.top - 1 if box.part is Part.CORNER else box.row, box.row + box.height):
                texts[row][box.column : box.column + box.width] = [box.text] * box.width
        rows += [[], *([[table.title]] if table.title else []), *texts]
    return delimited(rows, delimiter)


def delimited(rows: Sequence[Sequence[str]], delimiter: str) -> str:
    stream = io.StringIO()
    guarded = ([f"'{text}" if _FORMULA.match(text) else text for text in row] for row in rows)
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(guarded)
    return stream.getvalue()


def as_xlsx(paradigm: Paradigm) -> bytes:
    """Variants go one under another. It prints one page wide."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Paradigm")
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        text = {
            "num_format": "@",
            "text_wrap": True,
            "valign": "top",
            "align": "left",
            "border": 1,
            "border_color": "#c8ccd4",
        }
        looks = {"": book.add_format(text)} | {
            look: book.add_format({**text, "bg_color": fill, "bold": look == "heading"})
            for look, fill in _FILLS.items()
        }
        bold = book.add_format({"num_format": "@", "bold": True})
        widths: dict[int, int] = {}
        heights: dict[int, int] = {}
        for box in _one_under_another(paradigm):
            look = bold if box.part is Part.TITLE else looks[_look(box)]
            if box.height > 1 or box.width > 1:
                end = box.row + box.height - 1, box.column + box.width - 1
                sheet.merge_range(box.row, box.column, *end, "", look)
            sheet.write_string(box.row, box.column, "\n".join(box.lines), look)
            if len(box.lines) > heights.get(box.row, 1):
                heights[box.row] = len(box.lines)
                sheet.set_row(box.row, min(_LINE_POINTS * len(box.lines), _MOST_POINTS))
            if box.part is not Part.TITLE:
                needed = max(map(width_of, box.lines)) // box.width
                widths[box.column] = max(widths.get(box.column, 6), needed)
        for column, width in widths.items():
            sheet.set_column(column, column, min(width * _WIDE_LETTER + _GUTTER, 60))
    return stream.getvalue()


def _one_under_another(paradigm: Paradigm) -> Iterator[Box]:
    yield Box(0, 0, 1, 1, Part.TITLE, (paradigm.title,))
    top = 2
    for table in paradigm.tables:
        if table.title:
            yield Box(top, 0, 1, 1, Part.TITLE, (table.title,))
            top += 1
        grid = grid_of(table)
        yield from (box._replace(row=top + box.row) for box in grid.boxes)
        top += grid.height + 1


FORMATS = {
    "text": Format("Plain text", ".txt", lambda paradigm: as_text(paradigm).encode()),
    "html": Format("HTML", ".html", lambda paradigm: as_html(paradigm).encode()),
    "latex": Format("LaTeX", ".tex", lambda paradigm: as_latex(paradigm).encode()),
    "csv": Format("CSV", ".csv", lambda paradigm: as_csv(paradigm).encode()),
    "xlsx": Format("Excel workbook", ".xlsx", as_xlsx),
}


def file_contents(paradigm: Paradigm, name: str) -> bytes:
    """A CSV file begins with a byte order mark, without which Excel does not read it as UTF-8."""
    return "\ufeff".encode() * (name == "csv") + FORMATS[name].write(paradigm)


def _look(box: Box) -> str:
    if box.cell is None:
        return "heading"
    return "gap" if not box.cell.forms else "variants" if len(box.cell.forms) > 1 else ""


def _html_box(box: Box) -> str:
    name = "td" if box.cell else "th"
    attributes = {
        "rowspan": str(box.height) * (box.height > 1),
        "colspan": str(box.width) * (box.width > 1),
        "scope": {Part.ROW_HEADING: "row", Part.COLUMN_HEADING: "col"}.get(box.part, ""),
        "class": _look(box) if box.cell else "",
        "title": box.cell.text if box.cell else box.meaning,
        "style": r"mso-number-format:'\@'" * bool(_FORMULA.match(box.text)),  # for pasting into Excel
    }
    written = "".join(f' {key}="{html.escape(value)}"' for key, value in attributes.items() if value)
    return f"<{name}{written}>{_BREAK.join(map(html.escape, box.lines))}</{name}>"


def _abridged(box: Box) -> str:
    more = len(box.lines) - _MOST_IN_TEXT
    return printable(", ".join(box.lines[:_MOST_IN_TEXT])) + f" (+{more})" * (more > 0)
