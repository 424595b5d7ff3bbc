"""Which letters of a language are vowels."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from lexide.engine.base.vowels import base_letter, is_vowel

_GLIDES_OR_VOWELS = "ywъ"
_LEAST_SHARE = 0.1  # of known vowels among all letters; below it, the script is one that the lists do not cover


def vowels_in(words: Iterable[str]) -> str:
    """The vowels of the common scripts are known. Those of any other are found by how its letters alternate."""
    words = list(words)
    letters = Counter(letter for word in words for letter in word if letter.isalpha() or is_vowel(letter))
    known = set(filter(is_vowel, letters))
    if sum(letters[letter] for letter in known) < _LEAST_SHARE * letters.total():
        return "".join(sorted(known | _alternating(words, letters)))
    beside_vowel = Counter(
        letter
        for word in words
        for at, letter in enumerate(word)
        if not known.isdisjoint(word[max(at - 1, 0) : at + 2])
    )
    doubtful = [letter for letter in letters if base_letter(letter) in _GLIDES_OR_VOWELS]
    return "".join(sorted(known | {letter for letter in doubtful if beside_vowel[letter] < 0.6 * letters[letter]}))


def _alternating(words: list[str], letters: Counter[str]) -> set[str]:
    """Splits the letters into two sets that tend to follow each other, by the spectral method of Goldsmith and Xanthos
    (2009). The vowels are the set whose letters are commoner."""
    numbers = {letter: number for number, (letter, _) in enumerate(letters.most_common(200))}
    neighbours = np.zeros((len(numbers), len(numbers)))
    for (first, second), count in Counter(pair for word in words for pair in pairwise(word)).items():
        if first != second and first in numbers and second in numbers:
            neighbours[numbers[first], numbers[second]] += count
    neighbours += neighbours.T
    scale = 1 / np.sqrt(neighbours.sum(axis=1) + 1)
    side = np.linalg.eigh(neighbours * np.outer(scale, scale)).eigenvectors[:, 0] > 0
    one = {letter for letter, number in numbers.items() if side[number]}
    sets = [one, set(numbers) - one]
    return max(sets, key=lambda each: sum(letters[letter] for letter in each) / len(each)) if all(sets) else set()
