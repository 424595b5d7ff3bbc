"""Symbols are strings. Three have a fixed meaning, and so has anything shaped like a flag diacritic."""

import re
from collections.abc import Iterable
from typing import NamedTuple

EPSILON = ""
IDENTITY = "@_IDENTITY_SYMBOL_@"
"""On both sides of an arc: any symbol outside the network's alphabet, unchanged."""
UNKNOWN = "@_UNKNOWN_SYMBOL_@"
"""Any symbol outside the network's alphabet. On both sides of an arc: two different ones."""
RESERVED = (EPSILON, IDENTITY, UNKNOWN)
"""The first symbols of every network, in the order of their labels."""
EPSILON_LABEL, IDENTITY_LABEL, UNKNOWN_LABEL, FIRST_ORDINARY_LABEL = range(4)
WILDCARD_LABELS = frozenset((IDENTITY_LABEL, UNKNOWN_LABEL))

_FLAG = re.compile(r"@([UPNRDCE])\.([^.@]+)(?:\.([^@]*))?@")


class Flag(NamedTuple):
    """A flag diacritic, `@operator.feature.value@`. The value may be empty. `model.flags` has its meaning."""

    operator: str
    feature: str
    value: str


def parse_flag(symbol: str) -> Flag | None:
    match = _FLAG.fullmatch(symbol) if symbol.startswith("@") else None
    return Flag(match[1], match[2], match[3] or "") if match else None


def flags_of(symbols: Iterable[str]) -> dict[str, Flag]:
    return {symbol: flag for symbol in symbols if (flag := parse_flag(symbol))}


def is_flag(symbol: str) -> bool:
    return symbol.startswith("@") and parse_flag(symbol) is not None
