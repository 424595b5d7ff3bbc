"""What a lexicon needs where one written list of entries stands in several places, as a lexd lexicon does.

Each place gets a copy of the list: a sublexicon that is shown under the written name. A choice that must be
remembered from one place to a later one, such as which circumfix was begun, is held by a tie. That is a flag
diacritic of Lexide's own, which is obeyed like any other and is never shown or exported.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Sequence
from itertools import filterfalse
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import COPY_MARK
from lexide.engine.model.joints import is_branch_marker

if TYPE_CHECKING:
    from lexide.engine.model.lexicon import Entry


TIE_FEATURE_PREFIX = "LexideTie_"
ELIMINATED = " (eliminated"
"""It follows the feature of a flag that a script eliminates. Such a flag is kept and obeyed, and no step sees it."""


def copy_name(written: str, key: object) -> str:
    """The name of a sublexicon or class that is shown as `written`. `key` tells it from others that are."""
    return f"{written}{COPY_MARK}{key}"


def written_name(name: str) -> str:
    """A sublexicon's or continuation's name as the user sees it. `quote` gives the same."""
    return name.partition(COPY_MARK)[0]


def tie_feature(name: str) -> str:
    """Ties that can be open at the same time need different names."""
    return f"{TIE_FEATURE_PREFIX}{re.sub(r'[^0-9A-Za-z]', '', name)[:20]}{zlib.crc32(name.encode(errors='replace')):x}"


def tie_set(feature: str, value: str) -> str:
    return f"@P.{feature}.{value}@"


def tie_required(feature: str, value: str) -> str:
    return f"@R.{feature}.{value}@"


def tie_cleared(feature: str) -> str:
    return f"@C.{feature}@"


def is_tie(symbol: str) -> bool:
    return symbol.startswith(TIE_FEATURE_PREFIX, 3) and symbol[0] == "@"


def is_internal_flag(symbol: str) -> bool:
    """Whether it is a tie, the marker of a union's branch or an eliminated flag, which the calculus does not see."""
    return symbol[:1] == "@" and (is_tie(symbol) or is_branch_marker(symbol) or ELIMINATED in symbol)


def is_later_part(entry: Entry) -> bool:
    """Whether an entry goes on with one that an earlier slot has chosen."""
    symbols = entry.network.symbols if entry.network else entry.upper[-2:]
    return any(symbol.startswith(f"@R.{TIE_FEATURE_PREFIX}") for symbol in symbols)


def shown_text(symbols: Sequence[str]) -> str:
    """One side of an entry, with the user's flags and without Lexide's."""
    text = "".join(symbols)
    return "".join(filterfalse(is_internal_flag, symbols)) if "@" in text else text
