"""Roots of three consonants, with patterns that go around and between them. A root is written with spaces."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from lexide.engine.services.learning.letters import Alphabet, is_mark, quality_of
from lexide.engine.services.learning.stems import Affix, Combiner, Cuts
from lexide.engine.services.learning.words import Place, Word

_RADICALS = 3
_LONGEST_WORD = 12
_SHARE_OF_REGULAR_FORMS = 0.9


class RootAndPattern(Combiner):
    def __init__(self, roots: Mapping[Word, str]) -> None:
        self.roots = roots

    def form_of(self, stem: str, affix: Affix) -> str:
        return "".join(itertools.chain(*itertools.zip_longest(affix, stem.split(" "), fillvalue="")))

    def stem_in(self, form: str, affix: Affix) -> str | None:
        match = _pattern_expression(affix).fullmatch(form)
        is_root = match and all(each[0].isalpha() and all(map(is_mark, each[1:])) for each in match.groups())
        return " ".join(match.groups()) if match and is_root else None

    def affix_in(self, place: Place, form: str, stem: str) -> Affix | None:
        return _pattern_in(form, stem)

    def first_cuts(self, word: Word) -> Iterator[Cuts]:
        yield self.cut_around(word, self.roots[word])


def find_roots(alphabet: Alphabet, words: Sequence[Word]) -> dict[Word, str]:
    """The words that have a root, if most do, and if what stands between the radicals changes in many of them."""
    if any(re.search(r"[C\d]", form) for word in words for form in word.forms.values()):
        return {}  # a pattern is typed with these signs for its radicals
    candidates = {
        word: {root: _pattern_in(word.citation_form, root) for root in _roots_of(alphabet, word)} for word in words
    }
    counts = Counter(pattern for own in candidates.values() for pattern in {*own.values()})
    best = {word: max(reversed(own), key=lambda root: counts[own[root]]) for word, own in candidates.items() if own}
    roots = {word: root for word, root in best.items() if counts[candidates[word][root]] > 1}
    changing = sum(
        _changing_gaps(word, root) > any(map(quality_of, word.citation_form)) for word, root in roots.items()
    )
    return roots if len(roots) * 2 > len(words) and changing * 3 > len(words) else {}


def _changing_gaps(word: Word, root: str) -> int:
    """Where vowels are written, a change in one gap alone is no more than ablaut."""
    patterns = filter(None, (_pattern_in(form, root) for form in word.sure_forms.values()))
    return sum(len({*gap}) > 1 for gap in list(zip(*patterns, strict=True))[1:-1])


def _roots_of(alphabet: Alphabet, word: Word) -> Iterator[str]:
    """A mark that a consonant has in nearly every form is part of the radical."""
    forms, model = Counter(word.sure_forms.values()), word.citation_form
    needed = _SHARE_OF_REGULAR_FORMS * forms.total()
    letters = [
        marked
        if marked[1:] and is_mark(marked[1]) and sum(n for form, n in forms.items() if marked in form) >= needed
        else letter
        for at, letter in enumerate(model)
        if letter.isalpha() and not (letter in alphabet.vowels and quality_of(letter))
        for marked in [model[at : at + 2]]
    ]
    for radicals in itertools.combinations(letters if len(model) <= _LONGEST_WORD else (), _RADICALS):
        root = " ".join(radicals)
        if sum(count for form, count in forms.items() if _root_expression(root).search(form)) >= needed:
            yield root


def _pattern_in(form: str, root: str) -> Affix | None:
    """Takes the radicals where they stand closest together."""
    matches = (_root_expression(root).match(form, at) for at, letter in enumerate(form) if letter == root[0])
    match = min(filter(None, matches), key=lambda each: (len(each[0]), -each.start()), default=None)
    return (form[: match.start()], *match.groups(), form[match.end() :]) if match else None


@lru_cache(4096)
def _root_expression(root: str) -> re.Pattern[str]:
    return re.compile("(.*?)".join(map(re.escape, root.split(" "))))


@lru_cache(4096)
def _pattern_expression(pattern: Affix) -> re.Pattern[str]:
    return re.compile(r"(\w\W*?)".join(map(re.escape, pattern)))
