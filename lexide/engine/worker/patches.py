"""The difference between two versions of a text, so that a key press does not send a whole lexicon."""

from collections.abc import Sequence
from dataclasses import dataclass

_STRIDE = 1024  # lines compared in one step, which then runs in C


def common_ends(old: Sequence[str], new: Sequence[str]) -> tuple[int, int]:
    """How many lines are the same at the start, and how many others at the end. Give two of one type."""
    most = min(len(old), len(new))
    head = _common_start(old, new, most)
    return head, _common_start(old[::-1], new[::-1], most - head)


def _common_start(old: Sequence[str], new: Sequence[str], most: int) -> int:
    start = 0
    while start + _STRIDE < most and old[start : start + _STRIDE] == new[start : start + _STRIDE]:
        start += _STRIDE
    return next((at for at in range(start, most) if old[at] != new[at]), most)


@dataclass(frozen=True, slots=True)
class Patch:
    """Keeps `head` lines at the start and `tail` at the end. `middle` is the lines between, if any."""

    head: int
    tail: int
    middle: str | None

    def applied_to(self, old: list[str]) -> list[str]:
        middle = [] if self.middle is None else self.middle.split("\n")
        return [*old[: self.head], *middle, *old[len(old) - self.tail :]]


def patch_between(old: Sequence[str], new: Sequence[str]) -> Patch:
    head, tail = common_ends(old, new)
    middle = new[head : len(new) - tail]
    return Patch(head, tail, "\n".join(middle) if middle else None)
