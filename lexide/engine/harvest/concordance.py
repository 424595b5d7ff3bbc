"""Words in their context, and the way back from a token to its place in a file."""

import bisect
import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np

from lexide.engine.base.diagnostics import Span
from lexide.engine.extract import raw
from lexide.engine.extract.capitals import Capitals
from lexide.engine.extract.constraints import Contexts
from lexide.engine.extract.corpus import Corpus
from lexide.engine.extract.streams import Stream
from lexide.engine.extract.tokens import quoted, scan_data
from lexide.engine.harvest.values import Occurrence

_MOST = 200
_REACH = 8


def occurrences(corpus: Corpus, contexts: Contexts, words: Sequence[str]) -> tuple[Occurrence, ...]:
    """The first few of each word, so that a common one does not crowd out the rest."""
    found: dict[int, list[int]] = {corpus.numbers[word]: [] for word in words if word in corpus.numbers}
    share = max(_MOST // max(len(found), 1), 2)
    for places in contexts.occurrences(found):
        numbers = contexts.chunks.words[places]
        for number, kept in found.items():
            kept += places[numbers == number][: share - len(kept)].tolist()
    return tuple(occurrence_at(corpus, place) for kept in found.values() for place in kept)


def occurrence_at(corpus: Corpus, place: int) -> Occurrence:
    chunks = corpus.chunks
    assert chunks is not None
    after = int(np.searchsorted(chunks.bounds, place, "right"))
    start, end = max(chunks.bounds[after - 1], place - _REACH), min(chunks.bounds[after], place + _REACH + 1)
    words = [corpus.words[number] for number in chunks.words[start:end]]
    at = place - start
    return Occurrence(" ".join(words[:at]), words[at], " ".join(words[at + 1 :]), place)


def span_of(corpus: Corpus, place: int, streams: Sequence[Stream], capitals: Capitals) -> Span:
    """No places are kept, so the file is read again as far as that occurrence of the word."""
    assert corpus.chunks is not None
    at = bisect.bisect_right([part.start for part in corpus.parts], place) - 1
    part, tokens = corpus.parts[at], corpus.chunks.words
    word = corpus.words[tokens[place]]
    earlier = int(np.count_nonzero(tokens[part.start : place] == tokens[place]))
    sought = (quoted(word)[1:-1] if part.is_structured else word).casefold()
    spans = (
        Span(part.path, number, start + 1, len(token))
        for number, line in enumerate(_lines(streams[at]), 1)
        if sought in line.casefold()
        for start, token in _tokens_in(line, part.is_structured)
        if capitals.applied(token) == word
    )
    return next(itertools.islice(spans, earlier, None), Span(part.path))


def _lines(stream: Stream) -> Iterator[str]:
    unfinished = ""
    for block in stream.blocks():
        *lines, unfinished = (unfinished + block).split("\n")
        yield from lines
    yield unfinished


def _tokens_in(line: str, is_structured: bool) -> Iterator[tuple[int, str]]:
    if is_structured:
        yield from ((each.start + 1, each.value) for each in scan_data(line) if each.kind == "string")
        return
    for piece in re.finditer(r"\S+", line):
        tokens = raw.tokens_of(piece[0])
        yield from zip(itertools.accumulate(map(len, tokens), initial=piece.start()), tokens, strict=False)
