"""A weighted transducer as flat arrays: the form in which networks pass between layers and are cached."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from lexide.engine.model.symbols import RESERVED

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Arc(NamedTuple):
    source: int
    upper: str
    lower: str
    target: int
    weight: float = 0.0


@dataclass(frozen=True, eq=False)
class Network:
    """A network has at least one state. Weights are tropical: they add along a path, and less is better.

    The arcs of state `s` are those from `offsets[s]` up to `offsets[s + 1]`. Labels index `symbols`,
    which begins with `RESERVED` and goes on with the alphabet. A symbol can be in the alphabet
    and on no arc: IDENTITY and UNKNOWN then do not match it.
    """

    symbols: tuple[str, ...]
    start: int
    offsets: NDArray[np.int32]
    upper: NDArray[np.int32]
    lower: NDArray[np.int32]
    target: NDArray[np.int32]
    weight: NDArray[np.float32]
    final: NDArray[np.float32]  # infinite for a state that is not final

    @property
    def state_count(self) -> int:
        return len(self.final)

    @property
    def arc_count(self) -> int:
        return len(self.target)

    def arcs_from(self, state: int) -> Iterator[Arc]:
        for at in range(self.offsets[state], self.offsets[state + 1]):
            upper, lower = self.symbols[self.upper[at]], self.symbols[self.lower[at]]
            yield Arc(state, upper, lower, int(self.target[at]), float(self.weight[at]))


def network_of(arcs: Iterable[Arc], finals: Mapping[int, float], alphabet: Iterable[str] = ()) -> Network:
    """Returns a network that starts in state 0. This loops over the arcs in Python, so it suits small networks."""
    import numpy as np  # it is slow to import, and a lexicon without regular expressions needs none

    labels = {symbol: label for label, symbol in enumerate(dict.fromkeys([*RESERVED, *alphabet]))}
    ordered = sorted(arcs, key=lambda arc: arc.source)
    upper = [labels.setdefault(arc.upper, len(labels)) for arc in ordered]
    lower = [labels.setdefault(arc.lower, len(labels)) for arc in ordered]
    count = 1 + max([0, *finals, *(max(arc.source, arc.target) for arc in ordered)])
    final = np.full(count, np.inf, np.float32)
    final[list(finals)] = list(finals.values())
    return Network(
        symbols=tuple(labels),
        start=0,
        offsets=np.searchsorted([arc.source for arc in ordered], np.arange(count + 1)).astype(np.int32),
        upper=np.array(upper, np.int32),
        lower=np.array(lower, np.int32),
        target=np.array([arc.target for arc in ordered], np.int32),
        weight=np.array([arc.weight for arc in ordered], np.float32),
        final=final,
    )
