"""Finds the merged cells of an OpenDocument spreadsheet, which calamine does not report."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

MergedCells = tuple[tuple[range, range], ...]
"""The row numbers and the columns of each merged cell."""


def merged_cells_of_ods(data: bytes) -> dict[str, MergedCells]:
    """By the name of the sheet. A workbook of another kind has none."""
    with ZipFile(io.BytesIO(data)) as book:
        content = book.read("content.xml") if "content.xml" in book.namelist() else b""
    tables = fromstring(content).iter(f"{_TABLE}table") if b"-spanned" in content else ()
    return {table.get(f"{_TABLE}name", ""): tuple(_merged_cells(table)) for table in tables}


def _merged_cells(table: Element) -> Iterator[tuple[range, range]]:
    top = 1
    for row in table.iter(f"{_TABLE}table-row"):
        left, repeats = 0, _number(row, "rows-repeated")
        for cell in row:
            height, width = _number(cell, "rows-spanned"), _number(cell, "columns-spanned")
            if height * width > 1 and len(cell):
                yield range(top, top + max(height, repeats)), range(left, left + width)
            left += _number(cell, "columns-repeated")
        top += repeats


def _number(element: Element, name: str) -> int:
    text = element.get(f"{_TABLE}number-{name}", "")
    return int(text) if text.isdecimal() else 1
