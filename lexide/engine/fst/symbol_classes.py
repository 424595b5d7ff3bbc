"""Classes of symbols that some machines do not tell apart, so that work is done for one of each class."""

import itertools
from collections.abc import Sequence

import numpy as np

from lexide.engine.fst.convert import Table
from lexide.engine.fst.machine import FIRST_LABEL, Labels
from lexide.engine.fst.tables import matches, select, side_by_side

_BOTH_SIDES, _ABOVE, _BELOW = range(3)


def representatives(tables: Sequence[Table], label_count: int, apart: int) -> Labels:
    """For each label, the first that has the same arcs in every table. `apart` stays alone."""
    table, _ = side_by_side(tables)
    same = table.upper == table.lower
    pairs = select(table, ~same)
    label = np.concatenate([table.upper, pairs.lower])
    rows = np.stack(
        [
            np.concatenate([table.source, pairs.source]),
            np.concatenate([table.target, pairs.target]),
            np.concatenate([table.weight, pairs.weight]).view(np.int32),
            np.concatenate([np.where(same, _BOTH_SIDES, _ABOVE), np.full(len(pairs.source), _BELOW)]),
            np.concatenate([np.where(same, 0, table.lower), pairs.upper]),
            label,
        ]
    )
    order = np.lexsort(rows)
    signatures = np.ascontiguousarray(rows[:-1, order].T)
    bounds = np.searchsorted(label[order], np.arange(label_count + 1)).tolist()
    first: dict[bytes, int] = {}
    found = [
        at if at < FIRST_LABEL or at == apart else first.setdefault(signatures[start:end].tobytes(), at)
        for at, (start, end) in enumerate(itertools.pairwise(bounds))
    ]
    return np.array(found, np.int32)


def over_representatives(table: Table, representative: Labels) -> Table:
    kept = representative == np.arange(len(representative))
    return select(table, kept[table.upper] & kept[table.lower])


def over_members(table: Table, representative: Labels) -> Table:
    """Undoes `over_representatives`. A class over itself is each member over itself."""
    rows, upper = matches(table.upper, representative)
    table = select(table, rows)
    same = table.upper == table.lower
    table = table._replace(upper=upper.astype(np.int32))
    # A key of its own, past the classes, finds exactly the member that is on the upper side.
    count = len(representative)
    keys = np.where(same, count + table.upper, table.lower)
    rows, lower = matches(keys, np.concatenate([representative, count + np.arange(count)]))
    return select(table, rows)._replace(lower=(lower % count).astype(np.int32))
