"""A rule that needs a symbol which an earlier step has removed."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lexide.engine.base.diagnostics import Diagnostic, Note, warning
from lexide.engine.base.memo import Memo
from lexide.engine.fst.convert import from_table, table_of, to_table
from lexide.engine.fst.machine import FIRST_LABEL, UNKNOWN_LABEL
from lexide.engine.fst.tables import select
from lexide.engine.model.network import Network
from lexide.engine.model.stages import Transducer
from lexide.engine.xerox.regex.nodes import Op
from lexide.engine.xerox.xfst.cascade import Step


class _Effect(NamedTuple):
    changes_something: bool
    never_written: frozenset[str]  # of its own alphabet
    writes_unknown: bool


def rules_that_cannot_fire(steps: Sequence[Step], memo: Memo) -> Iterator[Diagnostic]:
    removed_by: dict[str, Transducer] = {}
    for node, stage in steps:
        if not isinstance(stage, Transducer):
            removed_by = {}
            continue
        network = stage.network
        absent = frozenset(removed_by.keys() & set(network.symbols))
        effect = memo.get(("xfst-effect", network, absent), partial(_effect, network, absent))
        if node.op == Op.REPLACE and not effect.changes_something:
            needed = [
                symbol for symbol in sorted(absent) if _effect(network, absent - {symbol}).changes_something
            ]
            if needed:
                culprit = removed_by[needed[0]]
                message = (
                    f"This rule can never apply: it needs `{needed[0]}`, "
                    f"which `{culprit.name}` has removed by then."
                )
                yield warning(
                    "rule-cannot-fire", stage.span, message, Note(culprit.span, "It is removed here.")
                )
        untouched = (
            {} if effect.writes_unknown else {key: by for key, by in removed_by.items() if key not in absent}
        )
        own = effect.never_written if node.op == Op.REPLACE else effect.never_written & absent
        removed_by = untouched | {symbol: removed_by.get(symbol, stage) for symbol in own}


def _effect(network: Network, absent: frozenset[str]) -> _Effect:
    """What a network does to words that have none of the `absent` symbols."""
    table = table_of(network)
    if absent:
        can_come = np.array([symbol not in absent for symbol in network.symbols])
        table = to_table(from_table(select(table, can_come[table.upper])).connect())
    is_written = np.bincount(table.lower, minlength=len(network.symbols)) > 0
    never = frozenset(network.symbols[label] for label in np.flatnonzero(~is_written) if label >= FIRST_LABEL)
    writes_unknown = bool(is_written[UNKNOWN_LABEL])
    return _Effect(writes_unknown or bool((table.upper != table.lower).any()), never, writes_unknown)
