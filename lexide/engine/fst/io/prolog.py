"""The Prolog text of xfst, foma and HFST: a fact for each arc, each final state and each symbol on no arc."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.fst.writing.named_graph import NamedGraph
from lexide.engine.model.network import Arc, Network, network_of
from lexide.engine.model.symbols import EPSILON, FIRST_ORDINARY_LABEL, IDENTITY, UNKNOWN
from lexide.engine.runtime.graph_conversion import network_of_graph

_SYMBOL = r'"((?:[^"\\]|\\.)+)"'
_STATE = r", *([0-9]{1,18})"
_END = r"(?:, *(-?[0-9]{1,20}(?:\.[0-9]*)?(?:e-[0-9]+|e\+?[01]?[0-9])?))?\)\."
_NETWORK = re.compile(r"network\((.*)\)\.")
_ARC = re.compile(rf"arc\([^,]*{_STATE}{_STATE}, *{_SYMBOL}(?::{_SYMBOL})?{_END}")
_FINAL = re.compile(rf"final\([^,]*{_STATE}{_END}")
_UNUSED_SYMBOL = re.compile(rf"symbol\([^,]*, *{_SYMBOL}\)\.")
_SYMBOLS = {"0": EPSILON, "?": UNKNOWN, "%0": "0", "%?": "?"}
_SPELLINGS = {symbol: spelling for spelling, symbol in _SYMBOLS.items()} | {IDENTITY: "?"}
_BAD_LINE = "This line is no `arc`, `final` or `symbol` fact of a `network` in Prolog form."


@dataclass
class _Facts:
    """Those of one network. Its states are numbered afresh, since a file may leave gaps."""

    name: str
    arcs: list[Arc] = field(default_factory=list)
    finals: dict[int, float] = field(default_factory=dict)
    symbols: list[str] = field(default_factory=list)
    states: dict[int, int] = field(default_factory=lambda: {0: 0})

    def add(self, line: str) -> bool:
        """Returns False if the line is no fact."""
        if found := _ARC.fullmatch(line):
            upper, lower = _symbol(found[3]), _symbol(found[4] or found[3])
            if upper == UNKNOWN and not found[4]:
                upper = lower = IDENTITY
            source, target = self._state(found[1]), self._state(found[2])
            self.arcs.append(Arc(source=source, target=target, upper=upper, lower=lower, weight=float(found[5] or 0)))
        elif found := _FINAL.fullmatch(line):
            self.finals[self._state(found[1])] = float(found[2] or 0)
        elif found := _UNUSED_SYMBOL.fullmatch(line):
            self.symbols.append(_symbol(found[1]))
        return found is not None

    def _state(self, number: str) -> int:
        return self.states.setdefault(int(number), len(self.states))

    def network(self) -> Network:
        network = network_of(self.arcs, self.finals)
        return replace(network, symbols=tuple(dict.fromkeys([*network.symbols, *self.symbols])))


def read_prolog(text: str, path: Path) -> list[tuple[str, Network]]:
    """The networks of a file, with their names. Raises `GrammarError`."""
    networks: list[_Facts] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if found := _NETWORK.fullmatch(line):
            networks.append(_Facts(found[1]))
        elif line[:1] not in "#%" and not (networks and networks[-1].add(line)):
            raise GrammarError(error("prolog-syntax", Span(path, number), _BAD_LINE))
    if not networks:
        raise GrammarError(error("prolog-syntax", Span(path), "This file has no `network` in Prolog form."))
    return [(facts.name, facts.network()) for facts in networks]


def _symbol(spelling: str) -> str:
    return _SYMBOLS[spelling] if spelling in _SYMBOLS else re.sub(r'\\(["\\])', r"\1", spelling)


def prolog_lines(networks: Iterable[tuple[str, Network]]) -> Iterator[str]:
    for name, network in networks:
        yield from _facts(network, name)
        yield ""


def _facts(network: Network, name: str) -> Iterator[str]:
    def quoted(symbol: str) -> str:
        return '"' + re.sub(r'["\\]', r"\\\g<0>", _SPELLINGS.get(symbol, symbol)) + '"'

    def end(weight: float) -> str:
        return f", {weight:.9g})." if weight else ")."

    network = network_of_graph(NamedGraph.of(network).with_start_zero().graph, network.symbols)
    name = re.sub(r"\W", "_", name) or "net"
    yield f"network({name})."
    used = {*network.upper.tolist(), *network.lower.tolist()}
    for label in range(FIRST_ORDINARY_LABEL, len(network.symbols)):
        if label not in used:
            yield f"symbol({name}, {quoted(network.symbols[label])})."
    for state in range(network.state_count):
        for arc in network.arcs_from(state):
            sides = [arc.upper] if arc.upper == arc.lower != UNKNOWN else [arc.upper, arc.lower]
            yield f"arc({name}, {state}, {arc.target}, {':'.join(map(quoted, sides))}{end(arc.weight)}"
    for state, weight in enumerate(network.final.tolist()):
        if math.isfinite(weight):
            yield f"final({name}, {state}{end(weight)}"
