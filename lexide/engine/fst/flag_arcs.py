"""Putting each flag diacritic on both sides of an arc of its own. This needs no OpenFst."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lexide.engine.fst.arc_tables import ArcTable, non_final_weights, with_more_arcs
from lexide.engine.model.symbols import is_flag


def with_two_sided_flags(table: ArcTable, symbols: Sequence[str]) -> ArcTable:
    """The upper flag of an arc comes first, then the lower, and then the rest. An unchanged table is not copied."""
    flagged = np.array(list(map(is_flag, symbols)))
    for side, other in (("upper", "lower"), ("lower", "upper")) if flagged.any() else ():
        rows = np.flatnonzero(flagged.take(getattr(table, side)) & (table.upper != table.lower))
        if len(rows):
            table = _split(table, rows, side, other)
    return table


def _split(table: ArcTable, rows: NDArray[np.intp], side: str, other: str) -> ArcTable:
    """Copies the flags on one `side` of these arcs to the `other`. A symbol that stood there gets the next arc."""
    opposite, target = getattr(table, other).copy(), table.target.copy()
    longer = rows[opposite[rows] != 0]
    between = len(table.final) + np.arange(len(longer))
    labels = {side: 0, other: opposite[longer]}
    rests = (between, labels["upper"], labels["lower"], target[longer], 0)
    opposite[rows], target[longer] = getattr(table, side)[rows], between
    final = np.concatenate([table.final, non_final_weights(len(longer))])
    return with_more_arcs(table._replace(final=final, target=target, **{other: opposite}), rests)
