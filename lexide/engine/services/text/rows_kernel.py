# mypy: ignore-errors
"""Breaking the columns of an interlinear text into rows. A column begins with its width and its lines."""

from collections.abc import Iterable, Sequence

import cython


def broken_rows(columns: Iterable[Sequence], width: cython.int, gap: cython.int) -> list:
    row: list = []
    rows: list = [row]
    used: cython.int = 0
    for column in columns:
        own: cython.int = column[0]
        if row and used + own > width:
            row, used = [], 0
            rows.append(row)
        row.append(column)
        used += own + gap
    return rows


def plain_lines(row: Sequence[Sequence]) -> str:
    """The lines of the columns must be padded to one width."""
    words: list = []
    morphs: list = []
    glosses: list = []
    for column in row:
        lines: tuple = column[1]
        words.append(lines[0])
        morphs.append(lines[1])
        glosses.append(lines[2])
    return f"{''.join(words).rstrip(' ')}\n{''.join(morphs).rstrip(' ')}\n{''.join(glosses).rstrip(' ')}\n"
