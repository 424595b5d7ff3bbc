"""AT&T text in the dialect of foma and HFST, in which symbols are written by name."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.fst.io.att_text import AttReader
from lexide.engine.fst.writing.att import ATT_EPSILON, ATT_ESCAPES
from lexide.engine.fst.writing.named_graph import EPSILON_SYMBOL_NAME
from lexide.engine.model.network import Arc, Network, network_of
from lexide.engine.model.reachability import reachable_from
from lexide.engine.model.symbols import EPSILON, IDENTITY

_SEPARATOR = "--"
_LTTOOLBOX_ARC = re.compile(r"\d+\t\d+\t[^\t\n]+\t[^\t\n]+\t(?:[^\t\n]+\t)? *\n")  # it ends with a tab
_EPSILON_WITH_TAG = re.compile(r"\tε\t<\w+>|\t<\w+>\tε\s")  # tells the same, if an editor has trimmed the lines
_MAX_WEIGHT = float(np.finfo(np.float32).max)
_BAD_LINE = (
    "This line is neither an arc (source, target, upper symbol, lower symbol) nor the "
    "number of a final state. Either may end with a weight."
)


def read_att(text: str, path: Path, epsilon: str = ATT_EPSILON) -> list[Network]:
    """The networks of a file, in which a line `--` separates them. Raises `GrammarError`.

    The sections of a dictionary that `lt-print` wrote are one network, since lttoolbox tries them all.
    """
    is_lttoolbox = bool(_LTTOOLBOX_ARC.match(text.lstrip()))
    epsilons = [epsilon, ATT_EPSILON, EPSILON_SYMBOL_NAME, "<eps>"]
    is_for_hfst = any(name in text for name in (*epsilons, "@_SPACE_@"))  # as from `lt-print --hfst`
    if not is_for_hfst and (is_lttoolbox or _EPSILON_WITH_TAG.search(text)):
        epsilons.append("ε")
    readers = [_SymbolReader(epsilons)]
    for number, line in enumerate(text.split("\n"), 1):
        if (content := line.strip()) == _SEPARATOR:
            readers.append(_SymbolReader(epsilons))
        elif content:
            try:
                readers[-1].add_line(_split_fields(line))
            except ValueError:
                raise GrammarError(error("att-syntax", Span(path, number), _BAD_LINE)) from None
    if is_lttoolbox and readers[1:]:
        return [_union(readers)]
    return [_network_of(reader) for reader in readers]


def _network_of(reader: "_SymbolReader") -> Network:
    """foma and HFST start in state 0, and OpenFst in the state of the first line.

    So state 0 is the start, unless there is none, or only the other one leads to all the states.
    """
    network = network_of(map(Arc._make, reader.arcs), reader.finals)
    if not (zero := reader.state_numbers.get(0)):
        return network

    def leads_to_all(start: int) -> bool:
        reached = reachable_from([start], lambda state: (arc.target for arc in network.arcs_from(state)))
        return len(set(reached)) == network.state_count

    return network if leads_to_all(0) and not leads_to_all(zero) else replace(network, start=zero)


def _union(sections: Sequence["_SymbolReader"]) -> Network:
    finals: dict[int, float] = {}
    arcs, first = [], 1
    for section in filter(lambda section: section.state_numbers, sections):
        arcs.append(Arc(0, EPSILON, EPSILON, first))
        arcs += (Arc(first + source, a, b, first + target, weight) for source, a, b, target, weight in section.arcs)
        finals |= {first + state: weight for state, weight in section.finals.items()}
        first += len(section.state_numbers)
    return network_of(arcs, finals)


def _split_fields(line: str) -> list[str]:
    """foma writes a space as it is, so between tabs a lone space is a symbol."""
    if "\t" not in line:
        return line.split()
    fields = [field.strip(" ") or field for field in line.strip("\t").split("\t")]
    while len(fields) not in (1, 4) and not fields[-1].strip():
        fields.pop()
    return fields


class _SymbolReader(AttReader[str]):
    def __init__(self, epsilons: Sequence[str]) -> None:
        super().__init__()
        self._symbols = dict.fromkeys(epsilons, EPSILON)  # by their spelling

    def label_count(self, fields: Sequence[str]) -> int:
        return 1 if len(fields) == 3 else 2

    def shape_message(self, fields: Sequence[str]) -> str:
        return _BAD_LINE

    def read_state(self, field: str) -> int:
        return int(field)

    def read_labels(self, fields: Sequence[str]) -> tuple[str, str]:
        upper, lower = self._unescape(fields[0]), self._unescape(fields[-1])
        if "" in fields or (upper == IDENTITY) != (lower == IDENTITY):
            raise ValueError(_BAD_LINE)
        return upper, lower

    def read_weight(self, field: str, label_count: int) -> float:
        """HFST writes a decimal comma in many locales, and OpenFst `Infinity` for a state that is not final."""
        weight = float(field.replace(",", "."))
        if not (abs(weight) <= _MAX_WEIGHT or (weight == math.inf and not label_count)):
            raise ValueError(_BAD_LINE)
        return weight

    def _unescape(self, field: str) -> str:
        if field not in self._symbols:
            symbol = field.replace("@_COLON_@", ":")
            for character, spelling in ATT_ESCAPES.items():
                symbol = symbol.replace(spelling, character)
            self._symbols[field] = symbol
        return self._symbols[field]
