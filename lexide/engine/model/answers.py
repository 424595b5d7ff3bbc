"""The results of a lookup."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

_FORM = itemgetter(0)


class Result(NamedTuple):
    """One output of a lookup. Only a PC-KIMMO analysis has a gloss; elsewhere it is None. Less weight is better."""

    form: str
    gloss: str | None = None
    weight: float = 0.0

    @property
    def rank(self) -> tuple[float, str, str]:
        """The sort key. Weights are rounded: they are sums of 32-bit floats, which a build adds in another order."""
        return round(self.weight, 4), self.form, self.gloss or ""


@dataclass(frozen=True, slots=True)
class Answer:
    """The distinct results for one input, lightest first and then in code point order.

    `cut_short` means that there may be more results, because they are endless or a limit was reached.
    """

    results: tuple[Result, ...] = ()
    cut_short: bool = False

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    @property
    def forms(self) -> tuple[str, ...]:
        return tuple(map(_FORM, self.results))


def sort_results(results: Iterable[Result]) -> tuple[Result, ...]:
    return tuple(sorted(results, key=lambda result: result.rank))
