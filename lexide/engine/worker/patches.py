"""The difference between two versions of a text, so that a key press does not send a whole lexicon."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

_STRIDE = 1024  # lines compared in one step, which then runs in C


def common_prefix_and_suffix(old: Sequence[str], new: Sequence[str]) -> tuple[int, int]:
    """Counts the equal lines at the start, and then at the end. Pass two lists or two tuples, never one of each."""
    shorter = min(len(old), len(new))
    head = tail = 0
    for stride in (_STRIDE, 1):
        while head + stride <= shorter and old[head : head + stride] == new[head : head + stride]:
            head += stride
    for stride in (_STRIDE, 1):
        while head + tail + stride <= shorter and _from_end(old, tail, stride) == _from_end(new, tail, stride):
            tail += stride
    return head, tail


def _from_end(lines: Sequence[str], tail: int, count: int) -> Sequence[str]:
    """Returns the `count` lines that come before the last `tail`."""
    return lines[len(lines) - tail - count : len(lines) - tail]


@dataclass(frozen=True, slots=True)
class LinePatch:
    """Keeps `head` lines at the start and `tail` at the end. `middle` is the lines between."""

    head: int
    tail: int
    middle: Sequence[str]

    def applied_to(self, old: list[str]) -> list[str]:
        return [*old[: self.head], *self.middle, *old[len(old) - self.tail :]]

    def __reduce__(self) -> tuple[object, ...]:
        """Pickles the lines in chunks, and releases the GIL after each so that the window can paint meanwhile."""
        chunks = []
        for at in range(0, len(self.middle), _STRIDE):
            chunks.append("\n".join(self.middle[at : at + _STRIDE]).encode("utf-8", "surrogatepass"))
            time.sleep(0)
        return _unpickle_patch, (self.head, self.tail, chunks)


def _unpickle_patch(head: int, tail: int, chunks: list[bytes]) -> LinePatch:
    return LinePatch(head, tail, b"\n".join(chunks).decode("utf-8", "surrogatepass").split("\n") if chunks else [])


def patch_between(old: Sequence[str], new: Sequence[str]) -> LinePatch:
    head, tail = common_prefix_and_suffix(old, new)
    return LinePatch(head, tail, new[head : len(new) - tail])


def patches_between(
    sent: Mapping[Path, Sequence[str]], texts: Mapping[Path, Sequence[str]], prepared: Mapping[Path, Sequence[str]]
) -> dict[Path, LinePatch | None]:
    """Returns the patches that bring a worker's texts up to date, with None for a file that is no longer unsaved."""
    patches = {
        path: patch_between(sent.get(path, prepared.get(path, ())), lines)
        for path, lines in texts.items()
        if lines is not sent.get(path)
    }
    return dict.fromkeys(sent.keys() - texts.keys()) | patches
