"""What the readers of other tools' network files share."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexide.engine.base.compression import UnpackError, unpacked
from lexide.engine.base.limits import Limits
from lexide.engine.fst.arc_tables import ArcTable, select_arcs, table_to_network
from lexide.engine.fst.writing.named_graph import EPSILON_SYMBOL_NAME
from lexide.engine.model.network import Network
from lexide.engine.model.symbols import EPSILON, IDENTITY, RESERVED, UNKNOWN

_IDENTITY, _UNKNOWN = RESERVED.index(IDENTITY), RESERVED.index(UNKNOWN)


class NetworkReadError(Exception):
    """A file cannot be read. The text completes a sentence that begins with the file's name."""


def damaged_file_error(cause: str) -> NetworkReadError:
    return NetworkReadError(f"is damaged: {cause}.")


def unpacked_network(data: bytes, limits: Limits) -> bytes:
    """Raises `NetworkReadError`."""
    try:
        return unpacked(data, limits)
    except UnpackError as fault:
        raise NetworkReadError(str(fault)) from None


def checked_network(table: ArcTable, upper_names: Mapping[int, str], lower_names: Mapping[int, str]) -> Network:
    """The network of a table that was read from a file, once its numbers are checked. Raises `NetworkReadError`."""
    if not 0 <= table.start < len(table.final):
        raise damaged_file_error("its start state does not exist")
    if any(((states < 0) | (states >= len(table.final))).any() for states in (table.source, table.target)):
        raise damaged_file_error("an arc leads to a state that does not exist")
    if not ((table.final > -np.inf).all() and (table.weight > -np.inf).all()):
        raise damaged_file_error("a weight is not a number")
    upper_names, lower_names = (
        {label: EPSILON if name == EPSILON_SYMBOL_NAME else name for label, name in side.items()} | {0: EPSILON}
        for side in (upper_names, lower_names)
    )
    symbols = tuple(dict.fromkeys([*RESERVED, *upper_names.values(), *lower_names.values()]))
    labels = {symbol: label for label, symbol in enumerate(symbols)}
    upper, lower = _relabelled(table.upper, upper_names, labels), _relabelled(table.lower, lower_names, labels)
    differ = upper != lower  # on such an arc, "the same symbol" can only mean "any symbol"
    upper[differ & (upper == _IDENTITY)] = _UNKNOWN
    lower[differ & (lower == _IDENTITY)] = _UNKNOWN
    table = table._replace(final=table.final.astype(np.float32), upper=upper, lower=lower)
    return table_to_network(select_arcs(table, np.isfinite(table.weight)), symbols)


def _relabelled(column: NDArray[Any], names: Mapping[int, str], labels: Mapping[str, int]) -> NDArray[np.int32]:
    used, indices = np.unique(column, return_inverse=True)
    try:
        return np.array([labels[names[label]] for label in used.tolist()], np.int32)[indices]
    except KeyError as fault:
        raise damaged_file_error(f"an arc has the label {fault.args[0]}, which its list of symbols lacks") from None


def decode_symbol(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise NetworkReadError(f"has a symbol that is not UTF-8 text: {data[:40]!r}.") from None


def inverted(network: Network) -> Network:
    return replace(network, upper=network.lower, lower=network.upper)
