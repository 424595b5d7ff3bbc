"""A corpus in memory: each word type once, and the text as arrays of their numbers."""

import itertools
import struct
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lexide.engine.base.progress import Progress, Status
from lexide.engine.formats.extract import raw_text
from lexide.engine.formats.extract.capitals import Capitals
from lexide.engine.formats.extract.corpus_stream import CorpusStream
from lexide.engine.formats.extract.structured_data import CLOSE, OPEN, AmbiguityClass, StructuredDataReader
from lexide.engine.formats.extract.tokenizer import is_structured

IdArray = NDArray[np.int32]

_BREAK = -1  # in place of a word: the end of a chunk
_MAX_CACHED_PIECES = 600_000


@dataclass(frozen=True, slots=True)
class CorpusFile:
    path: Path
    is_structured: bool
    start: int  # the number of tokens before it


@dataclass(frozen=True, eq=False)
class Chunks:
    """Chunk `n` is the tokens from `bounds[n]` up to `bounds[n + 1]`."""

    words: IdArray
    ambiguity_classes: IdArray
    bounds: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Corpus:
    """Word types and ambiguity classes are numbered in order of appearance. Class 0 has no reading."""

    files: tuple[CorpusFile, ...]
    words: list[str]
    word_ids: dict[str, int]
    counts: list[int]
    ambiguity_classes: list[AmbiguityClass]
    chunks: Chunks | None


def read_corpus(
    streams: Sequence[CorpusStream],
    capitals: Capitals,
    nesting: int,
    progress: Progress,
    *,
    keep_chunks: bool,
    split_text: Callable[[str], list[str]] | None = None,
) -> Corpus:
    """Reads and indexes the files. `split_text` replaces Extract's own tokeniser. Raises `GrammarError`."""
    builder = _Builder(capitals, nesting, keep_chunks)
    total = sum(stream.size for stream in streams)
    for stream in streams:
        for _ in builder.read(stream, split_text):
            done = sum(each.amount_read for each in streams)
            progress(Status(f"Reading {stream.path.name}", min(done, total) >> 10, total >> 10))
    return builder.finish()


def open_corpus_file(stream: CorpusStream) -> tuple[bool, Iterator[str]]:
    """Whether a file is structured data, and its blocks."""
    blocks = stream.blocks()
    first = next(blocks, "")
    return is_structured(first), itertools.chain([first], blocks)


class _Packed(dict[str, bytes]):
    """Caches the numbers for each piece of text as bytes, so that a block becomes an array with one `join`."""

    def __init__(self, numbers_of: Callable[[str], list[int]]) -> None:
        self._numbers_of = numbers_of

    def __missing__(self, piece: str) -> bytes:
        numbers = self._numbers_of(piece)
        packed = self[piece] = struct.pack(f"{len(numbers)}i", *numbers)
        return packed

    def array_of(self, pieces: list[str]) -> IdArray:
        if len(self) > _MAX_CACHED_PIECES:
            self.clear()
        return np.frombuffer(b"".join(map(self.__getitem__, pieces)), np.int32)


class _Builder:
    def __init__(self, capitals: Capitals, nesting: int, keep_chunks: bool) -> None:
        self._capitals, self._nesting, self._keep_chunks = capitals, nesting, keep_chunks
        self._files: list[CorpusFile] = []
        self._numbers: dict[str, int] = {}
        self._classes: dict[AmbiguityClass, int] = {(): 0}
        self._counts = np.zeros(0, np.int64)
        self._size = 0
        self._token_words, self._token_classes, self._bounds = array("i"), array("i"), array("q", [0])

    def read(self, stream: CorpusStream, split_text: Callable[[str], list[str]] | None) -> Iterator[None]:
        """Yields after each block."""
        structured, blocks = open_corpus_file(stream)
        self._files.append(CorpusFile(stream.path, structured, self._size))
        if structured:
            reader = StructuredDataReader(stream.path, self._nesting)
            packed = _Packed(lambda piece: self._word_and_class(piece, reader))
            for pieces in reader.split_blocks(blocks):
                pairs = packed.array_of(pieces)
                self._add(pairs[::2], pairs[1::2])
                yield
        elif split_text:
            packed = _Packed(self._word_and_break)
            for lines in raw_text.whole_lines(blocks):
                self._add(packed.array_of(split_text(lines)), None)
                yield
        else:
            packed = _Packed(self._words_in)
            for pieces in raw_text.split_blocks(blocks):
                self._add(packed.array_of(pieces), None)
                yield
        self._bounds.append(self._size)

    def finish(self) -> Corpus:
        chunks = None
        if self._keep_chunks:
            classes: IdArray = np.broadcast_to(np.int32(0), self._size)
            if self._token_classes:
                self._pad_classes()
                classes = np.frombuffer(self._token_classes, np.int32)
            chunks = Chunks(np.frombuffer(self._token_words, np.int32), classes, np.unique(self._bounds))
        words, counts = list(self._numbers), self._counts.tolist()
        return Corpus(tuple(self._files), words, self._numbers, counts, list(self._classes), chunks)

    def _number(self, token: str) -> list[int]:
        word = self._capitals.applied(token)
        return [] if word is None else [self._numbers.setdefault(word, len(self._numbers))]

    def _words_in(self, piece: str) -> list[int]:
        return [number for token in raw_text.split_tokens(piece) for number in self._word_and_break(token)]

    def _word_and_break(self, token: str) -> list[int]:
        return [*self._number(token), _BREAK] if token in raw_text.CHUNK_ENDS else self._number(token)

    def _word_and_class(self, piece: str, reader: StructuredDataReader) -> list[int]:
        if piece in (OPEN, CLOSE):
            return [_BREAK, 0] if piece == CLOSE else []
        word, readings = reader.parse_token(piece)
        number = self._number(word)
        return number and [*number, self._classes.setdefault(readings, len(self._classes))]

    def _add(self, words: IdArray, classes: IdArray | None) -> None:
        is_word = words != _BREAK
        words = words[is_word]
        counts = np.bincount(words, minlength=len(self._numbers))
        counts[: len(self._counts)] += self._counts
        self._counts = counts
        if self._keep_chunks:
            breaks = np.flatnonzero(~is_word)
            self._bounds.extend((self._size + breaks - np.arange(len(breaks))).tolist())
            self._token_words.frombytes(words.tobytes())
            if classes is not None:
                self._pad_classes()
                self._token_classes.frombytes(classes[is_word].tobytes())
        self._size += len(words)

    def _pad_classes(self) -> None:
        """Raw text has no classes, and takes no room for them unless it is mixed with structured data."""
        missing = self._size - len(self._token_classes)
        self._token_classes.frombytes(bytes(missing * self._token_classes.itemsize))
