"""Compiles the files of a lexicon into chunks, which come from the memo or the disk cache where they can."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from lexide.engine.base.diagnostics import Span, warning
from lexide.engine.base.progress import Status
from lexide.engine.base.sources import fingerprint
from lexide.engine.formats.xerox.comment_tests import read_lexc_cases
from lexide.engine.formats.xerox.lexc.alphabet import LexcAlphabet
from lexide.engine.formats.xerox.lexc.chunks import Chunk, PlacedChunk, compile_chunk, split_after_edit
from lexide.engine.formats.xerox.lexc.parser import parse
from lexide.engine.formats.xerox.lexc.tokens import LexcScanState
from lexide.engine.frontend.build_files import TextPiece
from lexide.engine.frontend.compilation import CompileContext
from lexide.engine.model.cases import Case

MIN_STORED_CHARACTERS = 20_000
"""A shorter file is compiled about as quickly as it would be loaded."""


class _ReadingState(NamedTuple):
    """All that the text before a chunk means for it."""

    part: LexcScanState
    sublexicon: str
    alphabet: LexcAlphabet


@dataclass
class _File:
    """A file's text in pieces, each with the number of lines before it."""

    pieces: Sequence[tuple[int, str]]
    cases: Callable[[], Sequence[Case]]
    stored: Sequence[Chunk] = ()  # one for each piece, if the file came from the disk cache
    is_stored: bool = False


class LexcFileReader:
    def __init__(self, context: CompileContext) -> None:
        self._context = context
        self._unstored: list[tuple[TextPiece, _ReadingState, _File, list[Chunk]]] = []

    def chunks(self, texts: Sequence[TextPiece]) -> Iterator[PlacedChunk]:
        context, memo = self._context, self._context.memo
        readings = context.shared.setdefault("lexc readings", Counter())
        state = _ReadingState(LexcScanState.START, "", self._alphabet(()))
        for done, whole in enumerate(texts):
            path, text = whole.path, whole.text
            if state.part is LexcScanState.ENDED:
                message = "This file is not read, nor are those after it, because an earlier one has `END`."
                context.diagnostics.append(warning("file-after-end", Span(path), message))
                return
            status = Status(f"Reading {path.name}", done, len(texts))
            readings[path] += 1  # a build may read a file twice, each time without other lines
            latest = memo.get(("lexc pieces", path, readings[path]), list[tuple[int, str]])
            file = memo.get(
                ("lexc file", path, text, state, context.dialect), partial(self._file, whole, state, latest, status)
            )
            latest[:] = file.pieces
            context.case_readers.append(file.cases)
            chunks: list[Chunk] = []
            if not file.is_stored and self._is_worth_storing(text):
                self._unstored.append((whole, state, file, chunks))
            for at, (lines_before, piece) in enumerate(file.pieces):
                key = ("lexc chunk", piece, state, context.dialect)
                if key not in memo and not file.stored:
                    context.progress(status)
                make = (
                    partial(self._restored, file.stored[at]) if file.stored else partial(self._compiled, piece, state)
                )
                chunks.append(chunk := memo.get(key, make))
                alphabet = self._alphabet(chunk.alphabet.declared) if chunk.tree.symbols else state.alphabet
                state = _ReadingState(chunk.tree.scan_state, chunk.tree.sublexicon, alphabet)
                yield PlacedChunk(path, lines_before, chunk)

    def store(self) -> None:
        """Call this after the checks, so that what they have found in each chunk is stored with it."""
        for whole, state, file, chunks in self._unstored:
            file.is_stored = True
            stored = [lines_before for lines_before, _ in file.pieces], chunks
            with contextlib.suppress(OSError):
                self._context.disk_cache.save(self._key(whole.path, whole.text, state), stored)

    def _is_worth_storing(self, text: str) -> bool:
        """Nothing is stored while the user types: an edit to the declarations makes every later file a new one."""
        return len(text) >= MIN_STORED_CHARACTERS and not self._context.sources.buffers

    def _key(self, path: Path, text: str, state: _ReadingState) -> str:
        content = fingerprint(text.encode(errors="surrogatepass"))
        return repr(("lexc", path, content, *state[:2], state.alphabet.declared, self._context.dialect))

    def _file(
        self, whole: TextPiece, state: _ReadingState, earlier: Sequence[tuple[int, str]], status: Status
    ) -> _File:
        self._context.progress(status)
        path, text = whole.path, whole.text
        cases = cache(partial(read_lexc_cases, path, text))
        may_be_stored = len(text) >= MIN_STORED_CHARACTERS and path not in self._context.sources.buffers
        if may_be_stored and (stored := self._context.disk_cache.load(self._key(path, text, state))):
            lines, chunks = stored
            return _File([*zip(lines, (chunk.text for chunk in chunks), strict=True)], cases, chunks, is_stored=True)
        return _File(split_after_edit(text, earlier), cases)

    def _restored(self, chunk: Chunk) -> Chunk:
        return replace(chunk, alphabet=self._alphabet(chunk.alphabet.declared))

    def _compiled(self, text: str, state: _ReadingState) -> Chunk:
        tree, alphabet = parse(text, state.part, state.sublexicon, self._context.dialect), state.alphabet
        if tree.symbols:
            alphabet = self._alphabet(tuple(dict.fromkeys([*alphabet.declared, *tree.symbols])))
        return compile_chunk(text, tree, alphabet)

    def _alphabet(self, declared: tuple[str, ...]) -> LexcAlphabet:
        """Returns one object for equal declarations, so that editing a comment among them leaves other chunks valid."""
        return self._context.memo.get(("lexc alphabet", declared), lambda: LexcAlphabet(declared))
