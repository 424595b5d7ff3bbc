"""Reads a block of states that is pasted into a state table, from a spreadsheet or from a file of rules."""

import re

from lexide.engine.base.diagnostics import GrammarError, counted, quote
from lexide.engine.frontend.editing.state_table_editor import StateGrid, TableChange, TableOperation
from lexide.engine.services.authoring.trial_compiler import unwritable_error

_STATE_LABEL = re.compile(r"\s*(?:(?i:state)\s*(\d{1,4})([:.]?)|(\d{1,4})([:.]))(?!\S)")
_ROW_TITLES = ("lexical", "surface")
_MOST_CHANGES = 400


def pasted_changes(grid: StateGrid, text: str, state: int, column: int) -> list[TableChange]:
    """Returns the changes, with any new states first. Raises `GrammarError` if the block does not fit.

    A row goes to the state that heads it, and a column to the one with its pair. Without headings, the block begins at
    `state` and `column`.
    """
    headings: list[list[str]] = []
    rows: list[tuple[int, str, list[str]]] = []  # the state, `:` or `.` for whether it is final, and the cells
    for line in filter(str.strip, text.splitlines()):
        label = _STATE_LABEL.match(line)
        cells = line[label.end() if label else 0 :].partition(";")[0].split()
        if label:
            rows.append((int(label[1] or label[3]), label[2] or label[4] or "", cells))
        elif cells and all(map(str.isdecimal, cells)):
            rows.append((state + len(rows), "", cells))
        elif cells and cells[0].casefold() not in ("rule", "takes", "final"):
            if rows:
                raise _error(grid, f"{quote(line.strip())} is not a row of states.")
            headings.append(cells[1:] if cells[0].casefold() in _ROW_TITLES else cells)
    if not rows:
        raise _error(grid, "There is no row of states in it.")
    columns = _columns_of(grid, headings) if headings else range(column, len(grid.headers))
    height = max(len(grid.rows), *(number for number, _, _ in rows))
    changes = [TableChange(TableOperation.ADD_STATE)] * (height - len(grid.rows))
    for number, mark, cells in rows:
        if len(cells) > len(columns) or not number:
            raise _error(grid, f"State {number} has {counted(len(cells), 'cell')}, with room for {len(columns)}.")
        old = grid.rows[number - 1] if number <= len(grid.rows) else None
        changes += [
            TableChange(TableOperation.CELL, number, at, cell)
            for at, cell in zip(columns, cells, strict=False)
            if old is None or cell != str(old[at])
        ]
        if mark and (mark == ":") != (old is None or number in grid.finals):
            changes.append(TableChange(TableOperation.FINAL, number))
    if len(changes) > _MOST_CHANGES:
        raise _error(grid, f"That is more than {_MOST_CHANGES} changes. Paste the table into its file.")
    return changes


def _columns_of(grid: StateGrid, headings: list[list[str]]) -> list[int]:
    """The headings are a row of pairs such as `t:d`, or a lexical row over a surface row."""
    if len(headings) == 1:
        pairs = [(cell.partition(":")[0], cell.rpartition(":")[2]) for cell in headings[0]]
    else:
        pairs = list(zip(*headings[-2:], strict=False))
    if missing := next((pair for pair in pairs if pair not in grid.headers), None):
        raise _error(grid, f"The table has no column {quote(':'.join(missing))}. Add it, and paste again.")
    return list(map(grid.headers.index, pairs))


def _error(grid: StateGrid, reason: str) -> GrammarError:
    return unwritable_error(grid.span.path, reason)
