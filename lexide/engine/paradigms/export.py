"""A paradigm as a file. Whatever a form or a tag looks like, it is written as text."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from wcwidth import wcwidth

from lexide.engine.paradigms.grid import Box, Grid, Part, grid_of
from lexide.engine.paradigms.values import Paradigm

_GUTTER = 2
_MOST_IN_TEXT = 4
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]")
_FORMULA = re.compile(r"\s*[-+=@]")
_STYLE = """body { font-family: sans-serif; }
table { border-collapse: collapse; margin-bottom: 1.5em; }
caption { text-align: left; font-weight: bold; white-space: nowrap; }
th, td { border: 1px solid #c8ccd4; padding: 0.2em 0.6em; text-align: left; vertical-align: top; }
th { background: #f3f4f6; }
.gap { background: #fde3e1; }
.variants { background: #fdf0c8; }"""
_FILLS = {"gap": "#fde3e1", "variants": "#fdf0c8", "heading": "#f3f4f6"}
_LATEX = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*-'!?,"},  # these start an argument or a ligature
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "∅": r"$\emptyset$",
    "×": r"$\times$",
}


class Format(NamedTuple):
    title: str
    extension: str
    write: Callable[[Paradigm], bytes]


def as_text(paradigm: Paradigm) -> str:
    """Aligned for a terminal."""
    lines = [_printable(paradigm.title)]
    for table in paradigm.tables:
        grid = grid_of(table)
        texts = {box: _printable(_abridged(box.lines)) for box in grid.boxes}
        widths = [0] * grid.width
        for box in sorted(grid.boxes, key=lambda box: box.width):
            room = sum(widths[box.column : box.column + box.width])
            widths[box.column + box.width - 1] += max(0, _width(texts[box]) + _GUTTER - room)
        rows = [""] * grid.height
        for box in grid.boxes:
            row = grid.top - 1 if box.part is Part.CORNER else box.row
            rows[row] += " " * (sum(widths[: box.column]) - _width(rows[row])) + texts[box]
        if grid.top:
            rows.insert(grid.top, "-" * (sum(widths) - _GUTTER))
        lines += ["", *filter(None, [_printable(table.title)]), *(row.rstrip() for row in rows)]
    return "\n".join(lines) + "\n"


def as_html(paradigm: Paradigm) -> str:
    title = html.escape(paradigm.title)
    head = f'<meta charset="utf-8">\n<title>{title}</title>\n<style>\n{_STYLE}\n</style>'
    body = f"<h1>{title}</h1>\n{html_tables(paradigm)}"
    return f"<!DOCTYPE html>\n<html>\n<head>\n{head}\n</head>\n<body>\n{body}\n</body>\n</html>\n"


def html_tables(paradigm: Paradigm) -> str:
    lines = []
    for table in paradigm.tables:
        rows = ("<tr>" + "".join(map(_html_box, row)) + "</tr>" for row in _rows(grid_of(table)))
        caption = [f"<caption>{html.escape(table.title)}</caption>"] if table.title else []
        lines += ["<table>", *caption, *rows, "</table>"]
    return "\n".join(lines)


def as_latex(paradigm: Paradigm) -> str:
    """To be included in a document. It needs no package."""
    lines = [rf"\noindent\textbf{{{_latex(paradigm.title)}}}"]
    for table in paradigm.tables:
        grid = grid_of(table)
        lines += ["", r"\medskip\noindent", rf"\begin{{tabular}}{{{'l' * grid.width}}}"]
        if table.title:
            lines.append(rf"\multicolumn{{{grid.width}}}{{l}}{{\textit{{{_latex(table.title)}}}}} \\")
        lines.append(r"\hline")
        for number, row in enumerate(_rows(grid), 1):
            lines.append(" & ".join([*[""] * row[0].column, *map(_latex_box, row)]) + r" \\")
            lines += [r"\hline"] if number in (grid.top, grid.height) else []
        lines.append(r"\end{tabular}")
    return "\n".join(lines) + "\n"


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
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Paradigm")
        text = {"num_format": "@", "valign": "top", "border": 1, "border_color": "#c8ccd4"}
        looks = {"": book.add_format(text)} | {
            look: book.add_format({**text, "bg_color": fill, "bold": look == "heading"})
            for look, fill in _FILLS.items()
        }
        bold = book.add_format({"num_format": "@", "bold": True})
        sheet.write_string(0, 0, paradigm.title, bold)
        top = 2
        widths: dict[int, int] = {}
        for table in paradigm.tables:
            if table.title:
                sheet.write_string(top, 0, table.title, bold)
                top += 1
            grid = grid_of(table)
            for box in grid.boxes:
                row, look = top + box.row, looks[_look(box)]
                if box.height > 1 or box.width > 1:
                    sheet.merge_range(
                        row, box.column, row + box.height - 1, box.column + box.width - 1, "", look
                    )
                sheet.write_string(row, box.column, box.text, look)
                widths[box.column] = max(widths.get(box.column, 6), _width(box.text) // box.width)
            top += grid.height + 1
        for column, width in widths.items():
            sheet.set_column(column, column, min(width + _GUTTER, 60))
    return stream.getvalue()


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


def _rows(grid: Grid) -> Iterator[list[Box]]:
    rows: list[list[Box]] = [[] for _ in range(grid.height)]
    for box in grid.boxes:
        rows[box.row].append(box)
    return iter(rows)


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
    return f"<{name}{written}>{html.escape(box.text)}</{name}>"


def _latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in _printable(text))


def _latex_box(box: Box) -> str:
    text = ", ".join(map(_latex, box.lines))
    if text and box.cell is None:
        text = rf"\textit{{{text}}}" if box.part is Part.CORNER else rf"\textbf{{{text}}}"
    return rf"\multicolumn{{{box.width}}}{{l}}{{{text}}}" if box.width > 1 else text


def _abridged(lines: Sequence[str]) -> str:
    more = len(lines) - _MOST_IN_TEXT
    return ", ".join(lines[:_MOST_IN_TEXT]) + f" (+{more})" * (more > 0)


def _printable(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def _width(text: str) -> int:
    return sum(max(0, wcwidth(letter)) for letter in text)
