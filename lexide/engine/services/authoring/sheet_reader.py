"""Reads the rows of a spreadsheet, of a CSV or TSV file, or of a table that was pasted."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.sources import Sources
from lexide.engine.base.text import Decoded, decode, normalize_line_ends
from lexide.engine.services.authoring.ods import MergedCells, merged_cells_of_ods

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

DELIMITERS = {"\t": "Tab", ";": "Semicolon", ",": "Comma", "|": "Bar"}
WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FENCE = "```"  # around a table that was copied from a chat or a web page
_AT_THE_ENDS = re.compile(r"\A[\s\ufeff\u200b]+|[\s\ufeff\u200b]+\Z")
_QUOTED_CELL = r'"(?:[^"]|"")*+"'
_LINES_SNIFFED = 200
_CONTROL_CODES = 2  # a file that has more kinds of them, and cannot be decoded, is binary
_MARKDOWN_RULE = r"[ |:]*-{3,}[ :]*(\|[ :]*-{3,}[ :]*)+[ |]*"


class SheetSource(NamedTuple):
    """How to read a file. What is left empty is worked out."""

    path: Path
    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""


class SheetRow(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: tuple[str, ...]
    non_text: tuple[int, ...] = ()  # the columns in which a spreadsheet has a date or an error


class Sheet(NamedTuple):
    """`source` says how the sheet was read. `rows` include the empty ones, and their cells have no spaces around."""

    source: SheetSource
    rows: list[SheetRow]
    is_visible: bool = True
    merged: MergedCells = ()


def read_sheets(source: SheetSource) -> list[Sheet]:
    """Reads every sheet that is not empty. A text file is one sheet with no name. Raises `GrammarError`."""
    data = Sources().read_bytes(source.path)
    return _read_workbook(source.path, data) if data.startswith(WORKBOOK_STARTS) else [_read_delimited(source, data)]


def sheet_of_text(text: str, source: SheetSource) -> Sheet:
    """Raises `GrammarError`. A space as the delimiter stands for a run of spaces, if the text has any."""
    text, delimiter = normalize_line_ends(text), source.delimiter
    if declared := re.match(r'"?sep=(.)"?$', text, re.MULTILINE):  # Excel's way of naming the delimiter
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    text = re.sub(rf"(?m)^( *{_FENCE}.*|{_MARKDOWN_RULE})$", "", text)
    delimiter = delimiter or _delimiter_of(text, source.path)
    records = _records(text, delimiter, source.path)
    rows = [SheetRow(row.number, tuple(map(_tidied, row.cells))) for row in records]
    return Sheet(source._replace(delimiter=delimiter, sheet=""), rows)


def without_empty_lines(rows: Sequence[SheetRow]) -> tuple[SheetRow, ...]:
    """Drops empty rows and columns, and makes the rows equally wide."""
    used = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell})
    return tuple(
        SheetRow(number, tuple(cells[at] if at < len(cells) else "" for at in used), tuple(map(used.index, non_text)))
        for number, cells, non_text in rows
        if any(cells)
    )


def _read_workbook(path: Path, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        worksheets = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
        is_visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in worksheets}
        in_ods = cache(partial(merged_cells_of_ods, data))
        sheets = (_read_sheet(book, SheetSource(path, sheet=name), in_ods) for name in is_visible)
        return [sheet._replace(is_visible=is_visible[sheet.source.sheet]) for sheet in sheets if sheet.rows]
    except (CalamineError, ParseError, BadZipFile) as fault:
        message = f"{path.name} is not a spreadsheet that can be read ({fault}). Save it as XLSX or CSV."
        raise _error(path, 1, message) from None


def _read_sheet(
    book: "CalamineWorkbook", source: SheetSource, in_ods: Callable[[], Mapping[str, MergedCells]]
) -> Sheet:
    from python_calamine import MergedCellsNotSupported

    try:
        sheet = book.get_sheet_by_name(source.sheet, load_merged_cells=True)
        corners = sheet.merged_cell_ranges
    except MergedCellsNotSupported:
        sheet = book.get_sheet_by_name(source.sheet, load_merged_cells=False)
        return Sheet(source, _sheet_rows(sheet), merged=in_ods().get(source.sheet, ()))
    merged = tuple((range(top + 1, bottom + 2), range(left, right + 1)) for (top, left), (bottom, right) in corners)
    return Sheet(source, _sheet_rows(sheet), merged=merged)


def _sheet_rows(sheet: "CalamineSheet") -> list[SheetRow]:
    values: Sequence[Sequence[object]] = sheet.to_python(preserve_errors=True)
    top, left = sheet.start or (0, 0)
    return [
        SheetRow(
            number,
            ("",) * left + tuple(_tidied(_text_of(cell)) for cell in row),
            tuple(at for at, cell in enumerate(row, left) if not _is_text(cell)),
        )
        for number, row in enumerate(values, 1 + top)
    ]


def _is_text(value: object) -> bool:
    return isinstance(value, str | int | float)


def _text_of(value: object) -> str:
    """Turns a cell back into text. A spreadsheet stores the class `1` as a number, and `true` as a Boolean."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else getattr(value, "value", value))


def _read_delimited(source: SheetSource, data: bytes) -> Sheet:
    decoded = decoded_text(source, data)
    return sheet_of_text(decoded.text, source._replace(encoding=decoded.encoding))


def decoded_text(source: SheetSource, data: bytes) -> Decoded:
    """Raises `GrammarError`."""
    is_wide = 2 * data.count(b"\0") > data.count(b"\n") + 2  # in UTF-16, every line end has a zero byte
    encoding = source.encoding or ("utf-16" if is_wide else None)
    try:
        return decode(data, source.path, encoding)
    except GrammarError as fault:
        line, name = fault.diagnostics[0].span.line, (encoding or "utf-8").upper()
        message = f"Line {line} of {source.path.name} is not {name} text. Choose its encoding, or save it as UTF-8."
        if b"\0" in data and not is_wide:
            message = f"Line {line} of {source.path.name} holds a NUL character. Remove it, or choose UTF-16."
        if data.startswith(b"%PDF-") or len(set(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:4096]))) > _CONTROL_CODES:
            line, message = 1, f"{source.path.name} is neither text nor a spreadsheet."
        raise _error(source.path, line, message) from None


def _records(text: str, delimiter: str, path: Path) -> list[SheetRow]:
    """In a tab-separated file a quotation mark is a letter, unless the file is quoted as a program would quote it."""
    if delimiter == "\t" and not _is_quoted(text):
        return [SheetRow(at, tuple(line.split("\t"))) for at, line in enumerate(text.split("\n"), 1)]
    if delimiter == " ":
        gap = " {2,}" if "  " in text else " "
        return [SheetRow(at, tuple(re.split(gap, line.rstrip()))) for at, line in enumerate(text.split("\n"), 1)]
    number, found = 1, []
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        for cells in reader:
            found.append(SheetRow(number, tuple(cells)))
            number = reader.line_num + 1
    except csv.Error:
        message = f"A quotation mark in line {number} of {path.name} is not closed at the end of its cell."
        raise _error(path, number, message) from None
    return found


def _is_quoted(text: str) -> bool:
    """Whether tab-separated text has quotation marks around all its text cells, or around just those that need them."""
    if '"' not in text:
        return False
    cells = list(re.finditer(rf"(?<![^\t\n])(?:(?P<quoted>{_QUOTED_CELL})(?![^\t\n])|[^\t\n]+)", text))
    plain = [cell[0] for cell in cells if not cell["quoted"]]
    quoted = [
        (cell[0][1:-1], "\t" in text[cell.start() - 1 : cell.start()] + text[cell.end() : cell.end() + 1])
        for cell in cells
        if cell["quoted"]
    ]
    if any('"' in cell for cell in plain) or any(
        "\t" in cell or ("\n" in cell and not in_row) for cell, in_row in quoted
    ):
        return False
    return all(re.search(r'[",;\s]', cell) for cell, _ in quoted) or all(
        re.fullmatch(r"[-\d.]+|NA", one) for one in plain
    )


def _delimiter_of(text: str, path: Path) -> str:
    """Picks the delimiter that gives most lines the same number of cells. It must be in at least half of the lines."""
    lines = [line for line in text.split("\n", _LINES_SNIFFED)[:_LINES_SNIFFED] if line.strip()]
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in bare if delimiter in line)
        return max(counts.values(), default=0)

    best = "\t" if 2 * sum("\t" in line for line in lines) > len(lines) else max(DELIMITERS, key=agreement)
    if 2 * sum(best in line for line in bare) >= len(bare):
        return best
    return "," if path.suffix.lower() == ".csv" else "\t"


def _tidied(cell: str) -> str:
    return cell if cell.isalnum() else re.sub(r"[ \t]+", " ", _AT_THE_ENDS.sub("", cell))


def _error(path: Path, line: int, message: str) -> GrammarError:
    return GrammarError(error("bad-table", Span(path, line), message))
