"""Writing a corpus as structured data, with the readings that an analyser gives its words."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from lexide.engine.base.progress import Progress, Status
from lexide.engine.formats.extract.capitals import Capitals
from lexide.engine.formats.extract.corpus import read_corpus
from lexide.engine.formats.extract.model import ExtractInputs
from lexide.engine.formats.extract.structured_data import format_token
from lexide.engine.formats.extract.syntax_tree import ReadingTerm
from lexide.engine.formats.extract.tokenizer import to_valid_name

_WORDS_BETWEEN_REPORTS = 100
_MOST_READINGS = 200


class Tagger(Protocol):
    def split_text(self, text: str) -> list[str]:
        """Returns the tokens of some whole lines."""

    def tag_sequences(self, word: str) -> Iterable[Sequence[str]]:
        """Returns the readings of a word, each as its word class and then its other tags."""


def annotate_corpus(tagger: Tagger, progress: Progress, inputs: ExtractInputs) -> Iterator[str]:
    """Yields the lines of structured data, one for each chunk. Raises `GrammarError`."""
    streams, nesting = inputs.corpus_streams(), inputs.limits.nesting
    corpus = read_corpus(streams, Capitals.KEEP, nesting, progress, keep_chunks=True, split_text=tagger.split_text)
    assert corpus.chunks is not None
    tokens = []
    for done, word in enumerate(corpus.words):
        if done % _WORDS_BETWEEN_REPORTS == 0:
            progress(Status("Analysing", done, len(corpus.words)))
        tokens.append(format_token(word, _reading_terms(tagger, word)))
    for done, (start, end) in enumerate(itertools.pairwise(corpus.chunks.bounds)):
        if done % _WORDS_BETWEEN_REPORTS == 0:
            progress(Status("Writing", done, len(corpus.chunks.bounds)))
        yield "{" + " ".join([tokens[number] for number in corpus.chunks.words[start:end].tolist()]) + "}\n"


def _reading_terms(tagger: Tagger, word: str) -> list[ReadingTerm]:
    readings = sorted({tuple(map(to_valid_name, tags)) or ("word",) for tags in tagger.tag_sequences(word)})
    if not readings and not any(map(str.isalpha, word)):
        return [ReadingTerm("num" if word[:1].isdigit() else "spec")]
    return [ReadingTerm(first, tuple(map(ReadingTerm, rest))) for first, *rest in readings[:_MOST_READINGS]]
