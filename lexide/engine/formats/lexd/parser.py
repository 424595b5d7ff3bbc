"""Parses lexd files into a tree, with all their errors. The entries are read in chunks, so an edit costs one."""

import itertools
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, counted, error, quote
from lexide.engine.base.fixes import replacement_fix
from lexide.engine.base.memo import Memo
from lexide.engine.formats.lexd.pattern_parser import PatternParser
from lexide.engine.formats.lexd.segment_parser import (
    apply_tags,
    fail,
    parse_segment,
    symbols_of,
    tags_of,
    with_plus_tags,
)
from lexide.engine.formats.lexd.tokens import KEYWORD, NOT_IN_NAMES, SPACES, Section, tokenize
from lexide.engine.formats.lexd.tree import (
    MAIN_PATTERN,
    NO_TAGS,
    Alias,
    Block,
    Chunk,
    Comment,
    LexdTree,
    LexiconBlock,
    Mention,
    PatternBlock,
    PlacedChunk,
    Row,
    Segment,
    Tags,
)
from lexide.engine.frontend.build_files import TextPiece
from lexide.engine.frontend.parsing.lexeme import NO_PATH, Lexeme

_HEADER = re.compile(r"\n(?=[^\S\n]*+[PLA])(?=" + KEYWORD.replace("\t-\r", "\t\v\f\r", 1) + ")")
_PLAIN_SIDE = rf"(?:[^{SPACES}\\:\[\]{{<#]++|<[^{SPACES}\\>#]*+>|\{{[^{SPACES}\\}}#]*+\}})*+"
_PLAIN_SEGMENT = rf"(?![/#{SPACES}]|$)({_PLAIN_SIDE})(?::({_PLAIN_SIDE}))?(\[[^\[\]#\\]*+\])?"
_MIN_CHUNK_LINES = 200
_CUT_MODULUS = 512  # one line in so many ends a chunk, whatever its number
_MAX_COLUMNS = 100
_MAX_ERRORS_IN_CHUNK = 50


def parse(text: str, path: Path = NO_PATH, *, plus_tags: bool = False) -> LexdTree:
    return parse_files([TextPiece(path, 1, text)], Memo(), plus_tags=plus_tags)


def parse_files(texts: Sequence[TextPiece], memo: Memo, *, combines: bool = True, plus_tags: bool = False) -> LexdTree:
    """Reads the files as one text. With `combines`, a letter and its combining marks are one symbol.

    With `plus_tags`, so is each `+Tag` of an analysis.
    """
    parser = _FileParser(memo, combines, plus_tags)
    for path, line, text, _ in texts:
        first, *others = _HEADER.split(f"\n{text}")[::2]
        parser.add_lines(path, line - 1, first[1:])
        line += first.count("\n")
        for block in others:
            header, _, body = block.partition("\n")
            parser.add_header(header, path, line)
            parser.add_lines(path, line, body)
            line += block.count("\n") + 1
    return LexdTree(tuple(parser.blocks), tuple(parser.diagnostics))


def lexemes_of(line: str, section: Section, path: Path = NO_PATH, number: int = 1) -> tuple[list[Lexeme], str]:
    """A line's lexemes with their places, and apart from them its comment."""
    found = [Lexeme(kind, text, start, number, path) for kind, text, start, _, _ in tokenize(line, section)]
    return (found[:-1], found[-1].text) if found and found[-1].kind == "comment" else (found, "")


def split_segments(lexemes: Sequence[Lexeme]) -> list[list[Lexeme]]:
    """The lexemes of each column of an entry."""
    segments: list[list[Lexeme]] = []
    for lexeme in lexemes:
        if not (segments and segments[-1][-1].touches(lexeme)):
            segments.append([])
        segments[-1].append(lexeme)
    return segments


class _FileParser:
    def __init__(self, memo: Memo, combines: bool, plus_tags: bool) -> None:
        self._memo, self._combines, self._plus_tags = memo, combines, plus_tags
        self.blocks: list[Block] = []
        self.diagnostics: list[Diagnostic] = []
        self._has_bad_header = False

    def add_header(self, line: str, path: Path, number: int) -> None:
        (keyword, *rest), comment = lexemes_of(line, Section.NONE, path, number)
        try:
            self.blocks.append(_header(keyword, rest, comment))
            self._has_bad_header = False
        except GrammarError as fault:
            self.diagnostics += fault.diagnostics
            self._has_bad_header = True

    def add_lines(self, path: Path, lines_before: int, text: str) -> None:
        block = self.blocks[-1] if self.blocks else None
        if self._has_bad_header:
            return
        if isinstance(block, LexiconBlock):
            self.blocks[-1] = replace(block, chunks=(*block.chunks, *self._chunks(block, path, lines_before, text)))
            return
        lines, comments = [], []
        for number, line in enumerate(text.split("\n"), lines_before + 1):
            lexemes, comment = lexemes_of(line, Section.PATTERNS, path, number)
            if not lexemes:
                comments += [Comment(comment, Span(path, number, len(line) - len(comment) + 1))] if comment else []
            elif block is None or isinstance(block, Alias):
                self.diagnostics.append(_outside_block(lexemes[0], block))
                return
            else:
                try:
                    lines.append(PatternParser(line, lexemes, self._combines, self._plus_tags).parse(comment))
                except GrammarError as fault:
                    self.diagnostics += fault.diagnostics
        if isinstance(block, PatternBlock):
            self.blocks[-1] = replace(block, lines=(*block.lines, *lines), comments=(*block.comments, *comments))

    def _chunks(self, block: LexiconBlock, path: Path, lines_before: int, text: str) -> Iterator[PlacedChunk]:
        settings = (block.columns, block.tags, self._combines, self._plus_tags)
        for offset, piece in self._memo.get(("lexd cuts", text), partial(_cut, text)):
            chunk = self._memo.get(("lexd chunk", piece, *settings), partial(parse_chunk, piece, *settings))
            self.diagnostics += (_moved(found, path, lines_before + offset) for found in chunk.diagnostics)
            yield PlacedChunk(path, lines_before + offset, chunk)


def _outside_block(first: Lexeme, before: Alias | None) -> Diagnostic:
    where = "after an `ALIAS`" if before else "before the first of them"
    found = error(
        "syntax", first.span, f"Every line belongs under `PATTERNS`, `PATTERN` or `LEXICON`, and this is {where}."
    )
    if first.text.upper() in ("PATTERNS", "PATTERN", "LEXICON", "ALIAS"):
        return found.with_fixes(replacement_fix(first.span, first.text, first.text.upper()).as_certain())
    return found


def _header(keyword: Lexeme, rest: Sequence[Lexeme], comment: str) -> Block:
    kinds = " ".join(lexeme.kind for lexeme in rest)
    if keyword.text == "PATTERNS":
        if rest:
            fixes = [replacement_fix(keyword.span, "PATTERNS", "PATTERN")] if kinds == "name" else []
            fail(rest[0].span, "`PATTERNS` stands alone on its line. A pattern with a name is a `PATTERN`.", *fixes)
        return PatternBlock(MAIN_PATTERN, keyword.span, (), comment)
    if keyword.text == "ALIAS":
        if kinds != "name name":
            fail(keyword.span, "`ALIAS` needs the name of a lexicon, and then a second name for it.")
        return Alias(rest[1].text, rest[1].span, Mention(rest[0].text, rest[0].span), comment)
    if not rest:
        fixes = [replacement_fix(keyword.span, "PATTERN", "PATTERNS")] if keyword.text == "PATTERN" else []
        fail(keyword.span, f"{quote(keyword.text)} needs a name.", *fixes)
    shape = re.match("name( column)?( tags( colon tags)?)?" if keyword.text == "LEXICON" else "name", kinds)
    if extra := rest[len(shape[0].split()) if shape else 0 :]:
        advice = " Columns and tags follow it, as in `Roots(3)[verb]`." if keyword.text == "LEXICON" else ""
        fail(extra[0].span, f"A name has no spaces, and none of {quote(NOT_IN_NAMES)}.{advice}")
    name = rest[0]
    if name.text == MAIN_PATTERN:
        fail(name.span, "`PATTERNS` is a keyword, and cannot be a name.")
    if keyword.text == "PATTERN":
        return PatternBlock(name.text, name.span, (), comment)
    columns = next((int(each.text[1:-1][:9]) for each in rest if each.kind == "column"), 1)
    if not 0 < columns <= _MAX_COLUMNS:
        fail(rest[1].span, f"A lexicon has from 1 to {_MAX_COLUMNS} columns.")
    tags = NO_TAGS.union(*(apply_tags(each, NO_TAGS) for each in rest if each.kind == "tags"))
    return LexiconBlock(name.text, name.span, columns, tags, (), comment)


def _cut(text: str) -> list[tuple[int, str]]:
    """Each chunk with the number of lines before it. Cuts go by checksums, so an edit moves none further down."""
    lines, cuts = text.split("\n"), [0]
    for number, checksum in enumerate(map(zlib.crc32, text.encode(errors="surrogatepass").split(b"\n"))):
        if checksum % _CUT_MODULUS == 1 and number - cuts[-1] >= _MIN_CHUNK_LINES:
            cuts.append(number)
    return [(start, "\n".join(lines[start:end])) for start, end in itertools.pairwise([*cuts, len(lines)])]


def parse_chunk(text: str, columns: int, defaults: Tags, combines: bool, plus_tags: bool = False) -> Chunk:
    """Most lines match one regular expression, which is several times quicker than their lexemes."""
    plain = re.compile(r"[ \t]*+()" + r"[ \t]++".join([_PLAIN_SEGMENT] * columns) + r"[ \t]*+(#.*|)").fullmatch
    rows, problems, new = [], list[Diagnostic](), tuple.__new__  # twice as fast as calling a named tuple
    for number, line in enumerate(text.split("\n"), 1):
        if match := plain(line):
            parts, segments = match.groups(), []
            for at in range(1, 3 * columns, 3):
                above, below, listed = parts[at : at + 3]
                if (tags := tags_of(listed, defaults) if listed else defaults) is None:
                    break
                upper = symbols_of(above, combines)
                lower = upper if below is None else symbols_of(below, combines)
                segments.append(new(Segment, (upper, lower, tags, 0.0, None, "")))
            else:
                rows.append(new(Row, (tuple(segments), number, match.start(1) + 1, parts[-1])))
                continue
        lexemes, comment = lexemes_of(line, Section.ENTRIES, NO_PATH, number)
        try:
            if lexemes:
                rows.append(Row(_segments(lexemes, columns, defaults, combines), number, lexemes[0].column, comment))
        except GrammarError as fault:
            problems += fault.diagnostics
    if plus_tags and "+" in text:
        rows = [row._replace(segments=tuple(map(with_plus_tags, row.segments))) for row in rows]
    return Chunk(tuple(rows), tuple(problems[:_MAX_ERRORS_IN_CHUNK]))


def _segments(lexemes: Sequence[Lexeme], columns: int, defaults: Tags, combines: bool) -> tuple[Segment, ...]:
    written = split_segments(lexemes)
    segments = tuple(parse_segment(each, combines, defaults) for each in written)
    if len(segments) != columns:
        _refuse_columns(written, columns)
    return segments


def _refuse_columns(written: Sequence[Sequence[Lexeme]], columns: int) -> None:
    first, last = written[0][0], written[-1][-1]
    message = f"This entry has {counted(len(written), 'column')}, and its lexicon has {columns}."
    if first.text.upper() in ("PATTERN", "LEXICON", "ALIAS"):
        fail(first.span, message, replacement_fix(first.span, first.text, first.text.upper()))
    if len(written) < columns:
        fix = replacement_fix(last.span, last.text, last.text + " :" * (columns - len(written)), "Add empty columns")
        fail(first.span_to(last), f"{message} Write `:` for an empty one.", fix)
    extra = written[columns][0]
    if extra.kind == "tags":
        fail(extra.span, f"{message} Tags must touch the text that they belong to.")
    fail(extra.span_to(last), f"{message} Write `\\ ` for a space inside a word, and `#` before a comment.")


def _moved(found: Diagnostic, path: Path, lines_before: int) -> Diagnostic:
    fixes = (
        replace(fix, edits=tuple(edit._replace(path=path, line=edit.line + lines_before) for edit in fix.edits))
        for fix in found.fixes
    )
    return replace(found, span=replace(found.span, path=path, line=found.span.line + lines_before), fixes=tuple(fixes))
