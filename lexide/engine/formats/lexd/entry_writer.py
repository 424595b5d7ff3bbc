"""Writes, rewrites and removes the lines of lexd's lexicons."""

from collections.abc import Sequence

from lexide.engine.base.diagnostics import GrammarError, Span, quote
from lexide.engine.base.edits import TextEdit
from lexide.engine.formats.lexd.entries import gloss_of, sides_of
from lexide.engine.formats.lexd.parser import lexemes_of, parse_chunk, split_segments
from lexide.engine.formats.lexd.slots import Part
from lexide.engine.formats.lexd.source import LexdSource
from lexide.engine.formats.lexd.spelling import segment_text
from lexide.engine.formats.lexd.tokens import Section
from lexide.engine.formats.lexd.tree import LexiconBlock, Row, Segment, Signature
from lexide.engine.frontend.editing.entry_writer import (
    EntryWriter,
    LocatedEntry,
    NewEntry,
    on_one_line,
    stale_entry_error,
    unwritable_entry_error,
)
from lexide.engine.model.lexicon import Entry, Lexicon
from lexide.engine.model.slots import is_later_part, is_tie


def source_of(lexicon: Lexicon) -> LexdSource:
    assert isinstance(lexicon.source, LexdSource)
    return lexicon.source


def check_not_paired(source: LexdSource, name: str, span: Span) -> None:
    if name in source.paired_lexicons:
        reason = f"A pattern pairs off the entries of {quote(name)} with those of another lexicon."
        raise unwritable_entry_error(span, f"{reason} Change the two together, in the editor.")


class LexdEntryWriter(EntryWriter):
    """For the lexicon as written."""

    def add(self, new: NewEntry) -> TextEdit:
        source = source_of(self.lexicon)
        first = self._first_block(new.entry)
        anchor = new.anchor if new.anchor and source.row_at(new.anchor.span) else None
        block = self._block_at(anchor.span) if anchor else first
        check_not_paired(source, block.name, block.span)
        segments = self._segments(new.entry, None)
        if anchor and (better := self._block_for(segments, block)) is not block:
            block = better
            later = [span for span, row in block.rows() if row.segments[0].upper > segments[0].upper]
            anchor = anchor._replace(span=later[0] if later else [*block.rows()][-1][0])
            new = new._replace(before_anchor=bool(later))
        text = " ".join(segment_text(each, block.tags) for each in segments)
        if anchor is None:
            if block.span.line > len(self.lines) or block.name not in self.lines[block.span.line - 1]:
                raise stale_entry_error(block.span)
            return self.after_line(block.span.line, text + _comment(new.entry.gloss, "", text, ""))
        row, line = self._row(anchor.span), self.lines[anchor.span.line - 1]
        text = line[: row.column - 1] + text
        text += _comment(new.entry.gloss, row.comment, text, line)
        if new.before_anchor:
            return TextEdit(self.path, anchor.span.line, 1, "", f"{text}\n")
        return self.after_line(anchor.span.line, text)

    def rewrite(self, old: LocatedEntry, entry: Entry) -> list[TextEdit]:
        """Columns that stay the same keep their spelling."""
        row, number, defaults = self._row(old.span), old.span.line, self._block_at(old.span).tags
        line = self.lines[number - 1]
        written = split_segments(lexemes_of(line, Section.ENTRIES)[0])
        end = written[-1][-1].end
        comment = line[end:]
        if (gloss := on_one_line(entry.gloss)) != old.entry.gloss:
            if old.entry.gloss:
                before, _, after = comment.partition(old.entry.gloss)
                comment = (before + gloss + after).replace('""', "")
                comment = comment if comment.strip("# \t") else ""
            else:
                comment = comment.replace("#", f'# "{gloss}"', 1) if row.comment else _comment(gloss, "", "", "")
        text = line[:end] + comment
        changes = zip(written, row.segments, self._segments(entry, row), strict=True)
        for lexemes, was, segment in reversed(list(changes)):
            if segment != was:
                text = text[: lexemes[0].start] + segment_text(segment, defaults) + text[lexemes[-1].end :]
        return [TextEdit(self.path, number, 1, line, text)]

    def remove(self, old: LocatedEntry) -> TextEdit:
        self._row(old.span)
        check_not_paired(source_of(self.lexicon), self._block_at(old.span).name, old.span)
        return self.without_lines(old.span.line, old.span.line)

    def _segments(self, entry: Entry, like: Row | None) -> Sequence[Segment]:
        self._first_block(entry)
        return source_of(self.lexicon).segments_of(entry, like)

    def _first_block(self, entry: Entry) -> LexiconBlock:
        if not (blocks := source_of(self.lexicon).blocks.get(entry.sublexicon)):
            raise unwritable_entry_error(self.lexicon.span, f"There is no lexicon {quote(entry.sublexicon)}.")
        return blocks[0]

    def _block_for(self, segments: Sequence[Segment], usual: LexiconBlock) -> LexiconBlock:
        """The block of the same lexicon and file whose heading has most of the entry's tags, and no others."""
        tags = frozenset.intersection(*(each.tags for each in segments))
        blocks = [usual, *source_of(self.lexicon).blocks[usual.name]]
        fitting = (each for each in blocks if each.tags <= tags and each.span.path == usual.span.path)
        return max((each for each in fitting if any(each.rows())), key=lambda each: len(each.tags), default=usual)

    def _block_at(self, span: Span) -> LexiconBlock:
        blocks = (block for each in source_of(self.lexicon).blocks.values() for block in each)
        return next(
            block
            for block in blocks
            for path, before, chunk in block.chunks
            if path == span.path and chunk.rows and chunk.rows[0].line <= span.line - before <= chunk.rows[-1].line
        )

    def _row(self, span: Span) -> Row:
        source = source_of(self.lexicon)
        if (row := source.row_at(span)) is None:
            raise unwritable_entry_error(span, "This is part of a pattern, and no entry. Change it in the editor.")
        block, line = self._block_at(span), "".join(self.lines[span.line - 1 : span.line])
        if [
            each.segments
            for each in parse_chunk(line, block.columns, block.tags, source.combines, source.plus_tags).rows
        ] != [row.segments]:
            raise stale_entry_error(span)
        return row


def _comment(gloss: str, model_comment: str, text: str, model_line: str) -> str:
    """A gloss as a comment, in the column and the quotation marks of its neighbour's."""
    if not (gloss := on_one_line(gloss)):
        return ""
    if '"' in model_comment or gloss_of(gloss) != gloss:
        gloss = '"{}"'.format(gloss.replace('"', "'"))
    column = len(model_line) - len(model_comment) if model_comment and "\t" not in model_line else 0
    return f"{' ' * max(column - len(text), 2)}# {gloss}"


class LexdSlotWriter(LexdEntryWriter):
    """For the compiled lexicon, whose entries repairs change. Each is the part of a line that one slot has."""

    def _first_block(self, entry: Entry) -> LexiconBlock:
        source = source_of(self.lexicon)
        if not ((copy := source.copies.get(entry.sublexicon)) and copy.slot.lexicons):
            raise self._refusal(entry)
        return source.definitions.lexicons[copy.slot.lexicons[0]].blocks[0]

    def _segments(self, entry: Entry, like: Row | None) -> Sequence[Segment]:
        block, copy = self._first_block(entry), source_of(self.lexicon).copies[entry.sublexicon]
        part = copy.slot.parts[0]
        is_whole = block.columns == 1 and 0 in part.upper and 0 in part.lower
        if entry.network or copy.slot.lexicons[1:] or not (like or is_whole):
            raise self._refusal(entry)
        segments = list(like.segments) if like else [Segment()]
        for side, symbols in enumerate((entry.upper, entry.lower)):
            wanted = tuple(symbol for symbol in symbols if symbol and not is_tie(symbol))
            if sides_of(segments, part)[side] != wanted and not _respell(segments, part, side, wanted):
                raise self._refusal(entry)
        if is_later_part(entry):
            if entry.continuation != copy.continuations[0][1]:
                raise self._refusal(entry)
            return segments
        own = tuple(each.tags for each in segments)
        signatures = [each for each, name in copy.continuations if name == entry.continuation and each]
        if not signatures:
            raise self._refusal(entry)

        def distance(signature: Signature) -> tuple[int, bool]:
            return sum(
                len(one ^ other) for one, other in zip(own, signature, strict=True)
            ) if like else 0, frozenset().union(*signature) != set(entry.features)

        return [each._replace(tags=tags) for each, tags in zip(segments, min(signatures, key=distance), strict=True)]

    def _refusal(self, entry: Entry) -> GrammarError:
        reason = f"No entry of {quote(entry.sublexicon)} can say this. It needs a change to the patterns."
        return unwritable_entry_error(self.lexicon.span, reason)


def _respell(segments: list[Segment], part: Part, side: int, wanted: tuple[str, ...]) -> bool:
    """Changes one column so that the part writes `wanted` on that side. Returns whether any column can."""

    def with_side(column: int, symbols: tuple[str, ...]) -> list[Segment]:
        changed = segments[column]._replace(lower=symbols) if side else segments[column]._replace(upper=symbols)
        return [*segments[:column], changed, *segments[column + 1 :]]

    sources = part.lower if side else part.upper
    for column in dict.fromkeys(each for each in sources if isinstance(each, int)):
        before, emptied = sources[: sources.index(column)], with_side(column, ())
        start = len(sides_of(emptied, Part(before, before))[:2][side])
        length = (len(wanted) - len(sides_of(emptied, part)[:2][side])) // sources.count(column)
        if sides_of(trial := with_side(column, wanted[start : start + length]), part)[side] == wanted:
            segments[:] = trial
            return True
    return False
