"""What learning gives back. The window imports this module, so it loads nothing heavy."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lexide.engine.services.learning.model import Cell

TESTS_FILE = Path("tests/paradigms.yaml")
GUESSES_FILE = Path("tests/guesses.tsv")
PROJECT_FILES = (Path("lexide.toml"), Path("lexicon.lexd"), Path("rules.xfst"), TESTS_FILE, GUESSES_FILE)


@dataclass(frozen=True, slots=True)
class FilledCell:
    """An empty cell with the form that the grammar gives it, which is empty if no word shows how to make one."""

    cell: Cell
    form: str
    confidence: float
    alternatives: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class LearntGrammar:
    """A project that has been compiled and tried. `filled` has the least sure cells first."""

    files: Mapping[Path, str]
    filled: tuple[FilledCell, ...]
    summary: tuple[str, ...]


def with_corrections(cells: Iterable[Cell], corrections: Mapping[Cell, Sequence[str]]) -> list[Cell]:
    """Gives some cells the forms that the user has confirmed or typed. A cell that is given none is defective."""
    return [
        replace(cell, forms=tuple(corrections[cell]), defective=not corrections[cell]) if cell in corrections else cell
        for cell in cells
    ]


def guesses_text(filled: Iterable[FilledCell]) -> str:
    """Each of the other forms has a column."""
    stream = io.StringIO()
    csv.writer(stream, "excel-tab", lineterminator="\n").writerows(
        [
            ("lemma", "form", "tags", "confidence", "other forms"),
            *(
                (each.cell.lemma, each.form, ";".join(each.cell.tags), f"{each.confidence:.2f}", *each.alternatives)
                for each in filled
            ),
        ]
    )
    return stream.getvalue()


def read_guesses(text: str) -> list[FilledCell]:
    """The inverse of `guesses_text`. A row without a confidence, as the heading is, is passed over."""
    rows = (row for row in csv.reader(io.StringIO(text), "excel-tab") if row[3:] and re.fullmatch(r"\d+\.?\d*", row[3]))
    return [
        FilledCell(
            Cell(lemma, tuple(filter(None, tags.split(";")))), form, float(confidence), tuple(filter(None, others))
        )
        for lemma, form, tags, confidence, *others in rows
    ]
