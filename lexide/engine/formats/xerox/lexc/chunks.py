"""Files are compiled in chunks, so that an edit costs one chunk.

Whether a chunk ends at a line depends on that line's checksum, not on its number. So the cuts further
down a file stay where they were when lines are added or removed above them.
"""

import itertools
import math
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, quote, warning
from lexide.engine.base.edits import EditSet
from lexide.engine.formats.xerox.lexc.alphabet import LexcAlphabet
from lexide.engine.formats.xerox.lexc.parser import CHUNK_PATH, LexcTree
from lexide.engine.formats.xerox.lexc.tokens import DECLARATION_LINE, HEADER_LINE, SIMPLE_ENTRY_LINE
from lexide.engine.model.lexicon import END, new_entry
from lexide.engine.runtime.packed_entries import PackedEntries, packed

MIN_CHUNK_LINES = 200
ENTRY_CUT_MODULUS = 512  # one entry in so many ends a chunk
HEADER_CUT_MODULUS = 16  # one LEXICON line in so many begins a chunk

_DECLARING_WORDS = ("Multichar_Symbols", "MULTICHAR_SYMBOLS", "Definitions", "DEFINITIONS")
_WEIGHT = re.compile(r"weight:\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\d,]*\d))?")
_MAX_WEIGHT = 1e38  # weights are stored in 32 bits


@dataclass(frozen=True, eq=False)
class Chunk:
    """A compiled chunk. The entries have been moved out of `tree`; those that are expressions lack a network."""

    text: str
    tree: LexcTree
    alphabet: LexcAlphabet
    entries: PackedEntries
    upper_sides: str  # the upper sides as written, an entry a line
    lower_sides: str  # likewise; empty for an entry without a colon
    check_cache: dict[Callable[..., Any], Any] = field(default_factory=dict)  # what each check has found here


@dataclass(frozen=True, slots=True)
class PlacedChunk:
    path: Path
    lines_before: int
    chunk: Chunk

    def relocate(self, span: Span) -> Span:
        """Turns a position in the chunk into one in its file."""
        is_relative = span.path == CHUNK_PATH
        return Span(self.path, span.line + self.lines_before, span.column, span.length) if is_relative else span

    def relocate_diagnostic(self, problem: Diagnostic) -> Diagnostic:
        def relocate_fix(fix: EditSet) -> EditSet:
            edits = tuple(edit._replace(path=self.path, line=edit.line + self.lines_before) for edit in fix.edits)
            return replace(fix, edits=edits) if fix.edits[0].path == CHUNK_PATH else fix

        notes = tuple(Note(self.relocate(note.span), note.message) for note in problem.notes)
        fixes = tuple(map(relocate_fix, problem.fixes))
        return replace(problem, span=self.relocate(problem.span), notes=notes, fixes=fixes)


def split_into_chunks(text: str) -> list[tuple[int, str]]:
    """Returns the chunks of a file, each with the number of lines before it. No cut falls inside a valid entry."""
    lines = text.encode(errors="surrogatepass").split(b"\n")
    forced = _declaring_lines(text)
    sums = list(map(zlib.crc32, lines))
    cuts = [0]
    for number in sorted({at for at, checksum in enumerate(sums) if not checksum % HEADER_CUT_MODULUS} | forced):
        if number in forced:
            cuts.append(number)
        elif number - cuts[-1] < MIN_CHUNK_LINES:
            continue
        elif b"LEXICON" in lines[number] and HEADER_LINE.match(_decoded(lines[number])):
            cuts.append(number)
        elif not sums[number] % ENTRY_CUT_MODULUS and _is_entry(_decoded(lines[number])):
            cuts.append(number + 1)
    bounds = itertools.pairwise([*cuts, len(lines)])
    return [(start, _decoded(b"\n".join(lines[start:end]))) for start, end in bounds if start < end]


def split_after_edit(text: str, earlier: Sequence[tuple[int, str]]) -> list[tuple[int, str]]:
    """As `split_into_chunks`. Only the part that differs from the `earlier` chunks of the file is read."""
    first, start = 0, 0
    # The cut before a chunk may depend on its first line, so that chunk must be unchanged too.
    while first + 2 < len(earlier) and text.startswith(f"{earlier[first][1]}\n{earlier[first + 1][1]}\n", start):
        start += len(earlier[first][1]) + 1
        first += 1
    last, end = len(earlier), len(text)
    while last - 3 > first and text.endswith(
        "\n".join(["", *(each for _, each in earlier[last - 3 : last])]), start, end
    ):
        last -= 1
        end -= len(earlier[last][1]) + 1
    above = earlier[first][0] if earlier else 0
    middle = [(above + lines_before, piece) for lines_before, piece in split_into_chunks(text[start:end])]
    if last == len(earlier):
        return [*earlier[:first], *middle]
    if middle[-1][1] != earlier[last - 1][1]:  # the cuts have not yet fallen back into step
        return split_into_chunks(text)
    shift = middle[-1][0] - earlier[last - 1][0]
    return [*earlier[:first], *middle, *((lines_before + shift, piece) for lines_before, piece in earlier[last:])]


def _decoded(data: bytes) -> str:
    return data.decode(errors="surrogatepass")


def _is_entry(line: str) -> bool:
    return bool((match := SIMPLE_ENTRY_LINE.match(line)) and match[4])


def _declaring_lines(text: str) -> set[int]:
    """Finds the lines that begin declarations. These must begin a chunk, as a chunk has a single alphabet."""
    if not any(word in text for word in _DECLARING_WORDS):
        return set()
    lines = enumerate(text.split("\n"))
    return {number for number, line in lines if ("_S" in line or "D" in line) and DECLARATION_LINE.match(line)}


def compile_chunk(text: str, tree: LexcTree, alphabet: LexcAlphabet) -> Chunk:
    written, tree.entries = tree.entries, []
    entries = []
    names = {"#": END}  # so that equal continuations are one string
    symbols_of, shared = alphabet.symbols_of, names.setdefault
    for sublexicon, upper, lower, continuation, gloss, line, column in written:
        above = symbols_of(upper)
        below = above if lower is None or lower == upper else symbols_of(lower)
        if below is not above and "@" in upper:
            above, below = alphabet.align_flags(above, below)
        weight = 0.0
        if gloss and "weight:" in gloss:
            weight, gloss = _weight(gloss, Span(CHUNK_PATH, line, column), tree)
        target = shared(continuation, continuation)
        fields = (sublexicon, above, below, target, line, column, weight, gloss or "", "", (), None, "", "")
        entries.append(new_entry(fields))
    uppers = "\n".join([entry[1] for entry in written])
    lowers = "\n".join([entry[2] or "" for entry in written])
    packing = packed(entries).packing  # a fifth of the size of the entries, which a build never needs
    return Chunk(text, tree, alphabet, PackedEntries(packing), uppers, lowers)


def _weight(gloss: str, span: Span, tree: LexcTree) -> tuple[float, str]:
    """Splits a gloss into its weight and the rest."""
    match = _WEIGHT.search(gloss)
    weight = float(match[1]) if match and match[1] else math.inf
    if match and abs(weight) < _MAX_WEIGHT:
        return weight, f"{gloss[: match.start()].rstrip()} {gloss[match.end() :].lstrip()}".strip()
    if gloss.lstrip().startswith("weight:"):
        message = f'{quote(gloss)} gives this entry no weight. Write a number, as in "weight: 1.5".'
        tree.diagnostics.append(warning("bad-weight", span, message))
    return 0.0, gloss
