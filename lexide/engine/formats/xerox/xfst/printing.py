"""The text of the `print` and `test` commands."""

import itertools
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lexide.engine.base.limits import Limits
from lexide.engine.formats.xerox.xfst.settings import XfstSettings
from lexide.engine.fst import algebra, properties
from lexide.engine.fst.aligned_strings import RelationSide
from lexide.engine.fst.arc_tables import encode_pairs
from lexide.engine.fst.composition import compose_in_mode
from lexide.engine.fst.flag_elimination import eliminate_flags, obey_flags
from lexide.engine.fst.fst_network import FstNetwork, from_pair_strings
from lexide.engine.fst.paths import paths_by_length, random_paths
from lexide.engine.model.answers import Answer, Result, sort_results
from lexide.engine.model.joints import FlagMode
from lexide.engine.model.network import Arc
from lexide.engine.model.symbols import EPSILON, FIRST_ORDINARY_LABEL, IDENTITY, UNKNOWN, flags_of, is_flag

_SPELLINGS = {EPSILON: "0", IDENTITY: "?", UNKNOWN: "?"}
_MAX_PATHS_COUNTED = 10**18
_RANDOM_COUNT = 15


def size_line(network: FstNetwork) -> str:
    def counted(count: int, noun: str) -> str:  # as xfst writes a number: without commas
        return f"1 {noun}" if count == 1 else f"{count} {noun}s"

    count = properties.count_paths(network)
    if count is None:
        paths = "Circular"
    else:
        paths = counted(count, "path") if count <= _MAX_PATHS_COUNTED else f"over {_MAX_PATHS_COUNTED} paths"
    return f"{counted(network.state_count, 'state')}, {counted(len(network.arc_table().source), 'arc')}, {paths}."


def _label(upper: str, lower: str) -> str:
    above, below = (_SPELLINGS.get(side, f"%{side}" if side in ("0", "?") else side) for side in (upper, lower))
    return above if upper == lower != UNKNOWN else f"{above}:{below}"


def sigma_lines(network: FstNetwork) -> Iterator[str]:
    symbols = sorted(network.symbols[FIRST_ORDINARY_LABEL:])
    yield " ".join(["Sigma: ?" if network.wildcard_labels else "Sigma:", *symbols])
    yield f"Size: {len(symbols)}."


def label_lines(network: FstNetwork) -> Iterator[str]:
    _, upper, lower = encode_pairs(network.arc_table())
    labels = sorted(
        _label(network.symbols[above], network.symbols[below]) for above, below in zip(upper, lower, strict=True)
    )
    yield " ".join(["Labels:", *labels])
    yield f"Size: {len(labels)}."


def label_tally_lines(network: FstNetwork) -> Iterator[str]:
    table = network.arc_table()
    pairs = zip(table.upper.tolist(), table.lower.tolist(), strict=True)
    tally = Counter(_label(network.symbols[upper], network.symbols[lower]) for upper, lower in pairs)
    yield "   ".join(f"{number}. {label} {tally[label]}" for number, label in enumerate(sorted(tally), 1))


def flag_lines(network: FstNetwork) -> Iterator[str]:
    yield from sorted(flags_of(network.symbols))


def net_lines(network: FstNetwork) -> Iterator[str]:
    """Lists the states and arcs as foma does: `S` marks the start, and `f` a final state."""
    flat = network.to_network()

    def named(state: int) -> str:
        return f"fs{state}" if math.isfinite(flat.final[state]) else f"s{state}"

    def weight(value: float) -> str:
        return f"/{value:g}" if value and math.isfinite(value) else ""

    yield from sigma_lines(network)
    for state in sorted(range(flat.state_count), key=lambda state: state != flat.start):
        arcs = [
            f"{_label(arc.upper, arc.lower)}{weight(arc.weight)} -> {named(arc.target)}"
            for arc in flat.arcs_from(state)
        ]
        head = f"{'S' if state == flat.start else ''}{named(state)}{weight(flat.final[state])}"
        yield f"{head}:\t{', '.join(arcs) or '(no arcs)'}."


@dataclass(frozen=True)
class XfstWordPrinter:
    """Lists strings as the script's variables ask. Paths that flags forbid are left out."""

    settings: XfstSettings
    limits: Limits

    def lines(self, network: FstNetwork, what: str, count: int | None) -> Iterator[str]:
        """Lists words, pairs or one side. `what` is the word after `print`, such as `random-upper`."""
        network = self._obeying_flags(network)
        if "upper" in what or "lower" in what:
            network = algebra.upper_side(network) if "upper" in what else algebra.lower_side(network)
        spell = self._two_sides if "pairs" in what else self._labels
        if "random" in what:
            paths = itertools.islice(random_paths(network.to_network(), random.Random()), count or _RANDOM_COUNT)
            yield from (spell(path.arcs) + self.settings.weight_column(path.weight) for path in paths)
            return
        is_cut = network.is_cyclic and count is None
        for path in itertools.islice(
            paths_by_length(network.to_network()), self.limits.endless_results if is_cut else count
        ):
            yield spell(path.arcs) + self.settings.weight_column(path.weight)
        if is_cut:
            yield f"(Endless: cut short at the limit endless_results = {self.limits.endless_results}.)"

    def answer_to(self, word: Sequence[str], network: FstNetwork, side: RelationSide) -> Answer:
        """Looks up a word on one side, and shows the symbols of each result: apart, or as pairs."""
        is_down = side is RelationSide.UPPER
        rules = network if is_down else algebra.invert(network)
        paths = compose_in_mode(from_pair_strings([[*zip(word, word, strict=True)]]), rules, FlagMode.EPSILON)
        paths = self._obeying_flags(paths)
        if not self.settings.switches["print-pairs"]:
            paths = algebra.lower_side(paths)
        elif not is_down:
            paths = algebra.invert(paths)
        limit = self.limits.endless_results if paths.is_cyclic else self.limits.results
        found = list(itertools.islice(paths_by_length(paths.to_network()), limit + 1))
        results = sort_results(Result(self._labels(path.arcs), None, path.weight) for path in found[:limit])
        lightest = {result.form: result for result in reversed(results)}
        return Answer(sort_results(lightest.values()), len(found) > limit)

    def spaced_lines(self, network: FstNetwork) -> Iterator[str]:
        for path in paths_by_length(network.to_network()):
            yield " ".join(_label(arc.upper, arc.lower) for arc in path.arcs)

    def shortest_or_longest_lines(self, network: FstNetwork, what: str) -> Iterator[str]:
        """Gives one string of each side. `what` is `shortest-string` or `longest-string`, perhaps with `-size`."""
        network = self._obeying_flags(network)
        sides = {"Upper: ": algebra.upper_side(network), "Lower: ": algebra.lower_side(network)}
        for title, side in ({"": network} if network.is_language else sides).items():
            if side.is_empty or (side.is_cyclic and "longest" in what):
                yield f"{title}(There is no such string.)"
                continue
            path = properties.longest_path(side) if "longest" in what else next(paths_by_length(side.to_network()))
            yield title + (str(len(path.arcs)) if what.endswith("size") else self._labels(path.arcs))

    def _obeying_flags(self, network: FstNetwork) -> FstNetwork:
        if not self.settings.switches["obey-flags"]:
            return network
        return obey_flags(network) if self.settings.switches["show-flags"] else eliminate_flags(network)

    def _joined(self, pieces: Iterable[str]) -> str:
        shown = (piece for piece in pieces if piece and (self.settings.switches["show-flags"] or not is_flag(piece)))
        return (" " if self.settings.switches["print-space"] else "").join(shown)

    def _labels(self, arcs: tuple[Arc, ...]) -> str:
        return self._joined(map(self._arc_text, arcs))

    def _arc_text(self, arc: Arc) -> str:
        if arc.upper == arc.lower != UNKNOWN:
            return "?" if arc.upper == IDENTITY else arc.upper
        label = _label(arc.upper, arc.lower)
        return f"<{label}>" if self.settings.switches["print-pairs"] else label

    def _two_sides(self, arcs: tuple[Arc, ...]) -> str:
        sides = ([arc.upper for arc in arcs], [arc.lower for arc in arcs])
        return "\t".join(self._joined(symbol and _SPELLINGS.get(symbol, symbol) for symbol in side) for side in sides)
