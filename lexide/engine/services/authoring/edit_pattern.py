"""Learning from one example how a word is changed into another, such as a lemma into its stem."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field

LONGEST_WORD = 80  # characters that are compared; matching takes quadratic time


@dataclass(frozen=True, slots=True)
class EditPattern:
    """The changes, each as old and new text, with a stretch of the word kept between every two.

    The first stretch can have any length, and the others have `lengths`. So `pensar` to `p{IE}ns` is
    ("", ""), any stretch, ("e", "{IE}"), two letters, ("ar", ""), which also fits `despertar`.
    """

    changes: tuple[tuple[str, str], ...]
    lengths: tuple[int, ...]
    first_length: int = field(default=0, compare=False)  # of the first stretch in the example

    @property
    def suffix_length(self) -> int:
        """How far from the end of a word the changes after the first stretch go."""
        return sum(self.lengths) + sum(len(old) for old, _ in self.changes[1:])

    @property
    def prefix_length(self) -> int:
        """How far from the start of a word the changes before the longest stretch go."""
        longest = self._longest_stretch
        return sum((self.first_length, *self.lengths)[:longest]) + sum(
            len(old) for old, _ in self.changes[: longest + 1]
        )

    @property
    def _longest_stretch(self) -> int:
        lengths = (self.first_length, *self.lengths)
        return lengths.index(max(lengths))

    def apply_from_start(self, word: str) -> str | None:
        """Lets the longest stretch have any length, if it is not the first. So `duine` to `dhuine` fits `difear`."""
        if not (longest := self._longest_stretch):
            return None
        lengths = [self.first_length, *self.lengths]
        lengths[longest] += len(word) - sum(lengths) - sum(len(old) for old, _ in self.changes)
        return self._with_lengths(word, lengths) if lengths[longest] > 0 else None

    def apply(self, word: str) -> str | None:
        """Returns the changed word, or None if it does not have the old texts in their places."""
        (old, new), *rest = self.changes
        if not rest:
            return new if word == old else None
        first = len(word) - self.suffix_length - len(old)
        return self._with_lengths(word, [first, *self.lengths]) if first > 0 else None

    def _with_lengths(self, word: str, lengths: Sequence[int]) -> str | None:
        result, at = "", 0
        for (old, new), length in zip(self.changes, (*lengths, 0), strict=True):
            if not word.startswith(old, at):
                return None
            at += len(old) + length
            result += new + word[at - length : at]
        return result


def split_letters(symbols: Sequence[str]) -> list[str]:
    """Keeps a symbol such as `{IE}` whole, so that the letters inside it are not taken for those of a word."""
    return [piece for symbol in symbols for piece in (symbol if symbol.isalpha() else [symbol]) if piece]


def shared_runs(word: str, pieces: list[str]) -> list[difflib.Match]:
    matcher = difflib.SequenceMatcher(None, list(word[:LONGEST_WORD]), pieces[:LONGEST_WORD], autojunk=False)
    return matcher.get_matching_blocks()[:-1]


def learn_edit_pattern(word: str, result: Sequence[str]) -> EditPattern:
    pieces = split_letters(result)
    if pieces == list(word):
        return EditPattern((("", ""), ("", "")), ())
    blocks = shared_runs(word, pieces)
    changes, here, there = [], 0, 0
    for start, other, size in [*blocks, (len(word), len(pieces), 0)]:
        changes.append((word[here:start], "".join(pieces[there:other])))
        here, there = start + size, other + size
    return EditPattern(tuple(changes), tuple(block.size for block in blocks[1:]), blocks[0].size if blocks else 0)


def common_suffix_length(first: str, second: str) -> int:
    pairs = zip(reversed(first), reversed(second), strict=False)
    return next((at for at, (one, other) in enumerate(pairs) if one != other), min(len(first), len(second)))
