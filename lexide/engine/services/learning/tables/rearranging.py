"""Puts two common arrangements of a table into the plain layouts. Each cell keeps its place in the sheet."""

import itertools
import re
from dataclasses import replace

from lexide.engine.services.learning.tables.cell_text import content_named, share_a_stem
from lexide.engine.services.learning.tables.model import Content, Line, Table
from lexide.engine.services.paradigms.headings import is_cell_heading

_BETWEEN_MORPHS = re.compile("[-‐‑=]")


def rearranged(table: Table) -> list[Table]:
    return _grid_for_each_word(table) or [_from_interlinear_glosses(table) or table]


def _grid_for_each_word(table: Table) -> list[Table]:
    """Divides a table whose top row has each lemma over several columns, such as its singular and plural."""
    top, *rows = table.rows
    names = [next((cell.text for cell in top[at::-1] if cell.text), "") for at in range(len(top))]
    groups = [(name, [at for at, _ in own]) for name, own in itertools.groupby(enumerate(names), lambda each: each[1])]

    def is_word(name: str, columns: list[int]) -> bool:
        below = [[row[at].text for row in rows[1:]] for at in columns]
        is_lemma = bool(name) and not is_cell_heading(name) and columns[0] > 0
        return is_lemma and bool(columns[1:]) and all(share_a_stem(name.split()[0], forms) for forms in below)

    words = [group for group in groups if is_word(*group)]
    if not words[1:] or groups[-len(words) :] != words:
        return []
    headings = range(words[0][1][0])
    return [
        Table(table.source, (*table.titles, name), tuple(tuple(row[at] for at in (*headings, *own)) for row in rows))
        for name, own in words
    ]


def _from_interlinear_glosses(table: Table) -> Table | None:
    """Reads rows such as `ni-na-soma`, `1SG-PRS-read`. The morph with a gloss in small letters is the lemma."""
    top, *rows = table.rows
    if any(content_named(cell.text) is Content.LEMMA for cell in top) or not rows:
        return None
    for form, gloss in itertools.permutations(range(min(len(top), 8)), 2):
        if top[form].text and content_named(top[gloss].text) in (Content.MEANING, Content.TAGS):
            found = [_glossed_row(row, form, gloss) for row in rows]
            if 2 * sum(bool(row[0].text) and bool(row[2].text) for row in found) > len(rows):
                names = zip((form, form, gloss, gloss), ("Lemma", "Form", "Tags", "Meaning"), strict=True)
                return replace(table, rows=(tuple(top[at]._replace(text=name) for at, name in names), *found))
    return None


def _glossed_row(row: Line, form: int, gloss: int) -> Line:
    """A row whose morphs and glosses do not pair off gets no tags, and is refused for that."""
    morphs, glosses = (_BETWEEN_MORPHS.split(row[at].text) for at in (form, gloss))
    parts = [(at, part) for at, each in enumerate(glosses) for part in each.split(".")]
    stems = {at for at, part in parts if part.islower() and not part[0].isdigit()}
    lemma = tags = meaning = ""
    if len(morphs) == len(glosses) and len(stems) == 1:
        words = [part for at, part in parts if at in stems and part.islower() and not part[0].isdigit()]
        lemma, meaning = morphs[min(stems)], " ".join(words)
        tags = " ".join(part for _, part in parts if part not in words)
    return row[form]._replace(text=lemma), row[form], row[gloss]._replace(text=tags), row[gloss]._replace(text=meaning)
