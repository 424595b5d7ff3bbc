"""Reads a block that is pasted into a grid of affixes. It may have headings, and whole words."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.text import normalize_line_ends
from lexide.engine.frontend.editing.inflection_grid import ZERO_AFFIX
from lexide.engine.services.authoring.sheet_reader import SheetSource, sheet_of_text
from lexide.engine.services.learning.tables.cell_text import content_named, forms_in, is_dash, may_name_lemma
from lexide.engine.services.paradigms.headings import heading_tags, is_cell_heading

_SHORTEST_STEM = 3  # a shorter one must be a form by itself, or be shared by many
_MANY_FORMS = 4
_LONGEST_FORM = 60
_HEADINGS_LIKE_AFFIXES = frozenset({"sg", "pl", "du"})


class PastedBlock(NamedTuple):
    """`rows` and `columns` are empty where the block has no headings."""

    cells: list[list[str]]
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()


def read_block(text: str) -> PastedBlock:
    """Raises `GrammarError`. Of a table with a row for each word, the first word is taken."""
    lines = [list(row.cells) for row in sheet_of_text(text, SheetSource(Path("pasted"), delimiter="\t")).rows]
    while lines and not any(lines[-1]):
        lines.pop()
    width = max(map(len, lines), default=0)
    lines = [[*line, *[""] * (width - len(line))] for line in lines]
    top = next((at for at, line in enumerate(lines[:-1][:4]) if _are_headings(line[1:])), None)
    has_left = width > 1 and _are_headings([line[0] for line in lines[0 if top is None else top + 1 :]])
    if top is None and not has_left:
        return PastedBlock(lines)
    if top is None:
        body = [line for line in lines if any(line[1:])]
        return PastedBlock([line[1:] for line in body], _names([line[0] for line in body]))
    headings, body = lines[top], [line for line in lines[top + 1 :] if any(line)]
    kept = [at for at, name in enumerate(headings) if name and not (content_named(name) or may_name_lemma(name))]
    if has_left or (not headings[0] and len(body) > 1):
        kept = [at for at in kept if at]
        cells = [[line[at] for at in kept] for line in body]
        return PastedBlock(cells, _names([line[0] for line in body]), _names([headings[at] for at in kept]))
    if 0 in kept and len(body) > 1 and len(kept) < _MANY_FORMS:
        return PastedBlock([[line[at] for at in kept] for line in body], (), _names([headings[at] for at in kept]))
    return PastedBlock([[body[0][at]] for at in kept], _names([headings[at] for at in kept]), ("",))


def slot_lines(text: str, column_names: Sequence[str]) -> list[list[str]]:
    """The rows for a slot of a word template. A grid gives a row for each affix, with its headings as the gloss."""
    lines = [line.split("\t") for line in normalize_line_ends(text).removesuffix("\n").split("\n")]
    names = {name.casefold() for name in column_names}
    if lines[1:] and lines[0][1:] and all(cell.casefold() in names or content_named(cell) for cell in lines[0]):
        lines = lines[1:]
    are_glosses = _are_headings([cell for line in lines[1:] or lines for cell in line[1:2]])
    if "affix" not in names or are_glosses or not _are_headings([line[0] for line in lines]):
        return lines
    block = read_block(text)
    return [
        ["" if cell in (ZERO_AFFIX, "∅") else cell, f"{row} {column}".replace("+", " ").strip().lower()]
        for row, cells in zip(block.rows, block.cells, strict=False)
        for column, cell in zip(block.columns or ("",), cells, strict=False)
        if cell == "∅" or (cell and not is_dash(cell))
    ] or lines


def _are_headings(cells: Sequence[str]) -> bool:
    """Endings such as `a`, `en` and `ing` are also spellings of tags, so short ones count only with a capital."""
    texts = [text for text in cells if text]
    headings = [
        text
        for text in texts
        if is_cell_heading(text)
        and "-" not in (text[0], text[-1])
        and text not in ("ing", ZERO_AFFIX)
        and (len(text) > 2 or not text.islower() or text[0].isdigit() or text in _HEADINGS_LIKE_AFFIXES)
    ]
    return 2 * len(headings) > len(texts)


def _names(headings: Sequence[str]) -> tuple[str, ...]:
    return tuple("+".join(heading_tags(heading)) for heading in headings)


def stem_of_words(cells: Sequence[str], sample_stem: str) -> str:
    """The stem, if the cells have whole words and not affixes: the sample stem, or else the most that all share."""
    texts = [text for text in cells if text.strip() and not is_dash(text)]
    if any(re.search(r"^-|-$|\.\.\.|…|^[0∅]$", text) for text in texts):
        return ""
    forms = _words_in(texts)
    if len(forms) < 2 or len(shortest := min(forms, key=len)) > _LONGEST_FORM:
        return ""
    if len(sample_stem) > 1 and all(sample_stem in form for form in forms):
        return sample_stem
    parts = (shortest[start:end] for start in range(len(shortest)) for end in range(start, len(shortest) + 1))
    stem = max((part for part in parts if all(part in form for form in forms)), key=len)
    is_likely = len(stem) >= _SHORTEST_STEM or (len(stem) > 1 and (stem in forms or len(forms) >= _MANY_FORMS))
    return stem if is_likely else ""


def affixes_around(cell: str, stem: str) -> str:
    """The cell's words without their stem, as the grid spells affixes: `lar`, `0`, `un...` or `ge...t`."""
    sides = (form.partition(stem) for form in _words_in([cell]))
    return ", ".join(f"{before}...{after}" if before else after or ZERO_AFFIX for before, _, after in sides)


def _words_in(cells: Sequence[str]) -> list[str]:
    """Hyphens within a word mark its morphs."""
    return list(dict.fromkeys(form.replace("-", "") for text in cells for form in forms_in(text)))
