"""A table as it stands in a sheet, and how it is to be read."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, quote
from lexide.engine.services.authoring.sheet_reader import SheetSource


class Field(NamedTuple):
    """The text in one cell of a sheet. `row` counts from 1, and `column` from 0."""

    text: str
    row: int
    column: int
    is_text: bool = True  # false for a date or a formula's error

    @property
    def address(self) -> str:
        """As a spreadsheet names it: `B7`."""
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}"


Line = tuple[Field, ...]


class Content(StrEnum):
    """What a column holds. The values are for the user."""

    LEMMA = "Lemma"
    FORMS = "Forms"
    TAGS = "Tags"
    MEANING = "Meaning"
    PART_OF_SPEECH = "Part of speech"
    IGNORED = "Left out"


@dataclass(frozen=True, slots=True)
class Layout:
    """If `is_transposed`, the other fields speak of the table after its rows and columns have been swapped."""

    heading_rows: int
    contents: tuple[Content, ...]
    is_transposed: bool = False
    lemma: str = ""  # the user's, for a table with no column of lemmas


@dataclass(frozen=True, slots=True)
class Table:
    """`rows` are equally wide, and none is empty. `titles` are the lines of text above them."""

    source: SheetSource
    titles: tuple[str, ...]
    rows: tuple[Line, ...]

    def lines(self, is_transposed: bool) -> tuple[Line, ...]:
        return tuple(zip(*self.rows, strict=True)) if is_transposed else self.rows

    def span(self, field: Field) -> Span:
        return Span(self.source.path, field.row)

    def place(self, field: Field) -> str:
        """How a message begins that is about this cell."""
        return f"Cell {field.address}" + (f" of the sheet {quote(self.source.sheet)}" if self.source.sheet else "")
