"""Checks on the names of lexicons, where they are defined and where they are used."""

import itertools
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cache, partial

from lexide.engine.base.diagnostics import Diagnostic, Note, Span, error, quote, warning
from lexide.engine.base.edits import EditSet, replacement_edit
from lexide.engine.base.fixes import replacement_fix, semicolon_after
from lexide.engine.base.grouping import values_by_key
from lexide.engine.base.look_alikes import INVISIBLE_CHARACTER
from lexide.engine.base.text import code_points
from lexide.engine.formats.xerox.lexc.checks.parsed_lexicon import ChunkEntry, ParsedLexicon, suggestion_sentence
from lexide.engine.formats.xerox.lexc.chunks import Chunk
from lexide.engine.formats.xerox.lexc.tokens import LexcScanState, unescape
from lexide.engine.model.lexicon import END


def repeated_lexicons(lexicon: ParsedLexicon) -> Iterator[Diagnostic]:
    for name, span in lexicon.headers:
        if span is not lexicon.sublexicons[name]:
            first = Note(lexicon.sublexicons[name], "It is first defined here.")
            twice = f"The lexicon {quote(name)} is defined twice."
            if lexicon.dialect == "foma":
                found = warning("repeated-lexicon", span, f"{twice} Its entries are merged, as in foma.", first)
            else:
                remedy = 'HFST refuses this. Join or rename the two, or set dialect = "foma" to merge them.'
                found = error("repeated-lexicon", span, f"{twice} {remedy}", first)
            yield found.with_fixes(_link_fix(name, span, lexicon))


def _link_fix(name: str, second: Span, lexicon: ParsedLexicon) -> EditSet:
    """Renames the second definition and continues to it from the first. That merges them and moves no entry."""
    free = next(new for count in itertools.count(2) if (new := f"{name}_{count}") not in lexicon.sublexicons)
    title = f"Rename this one {quote(free)}, and continue to it from the first"
    link = lexicon.slot_after(lexicon.sublexicons[name]).filled(f"{free} ;", title)
    return EditSet(title, (*link.edits, replacement_edit(second, name, free)))


def missing_root(lexicon: ParsedLexicon) -> Iterator[Diagnostic]:
    if lexicon.headers and "Root" not in lexicon.sublexicons:
        name, span = lexicon.headers[0]
        yield warning("no-root", span, f"There is no `LEXICON Root`, so words begin in {quote(name)}.")


def missing_word_end(lexicon: ParsedLexicon) -> Iterator[Diagnostic]:
    parsed = not any(placed.chunk.tree.diagnostics for placed in lexicon.chunks)
    if parsed and lexicon.headers and lexicon.first_occurrences(_continuations).keys() <= lexicon.sublexicons.keys():
        yield warning("no-word-end", lexicon.headers[0][1], "No entry continues to `#`, so there are no words.")


def undefined_sublexicons(lexicon: ParsedLexicon) -> Mapping[str, ChunkEntry]:
    used = lexicon.first_occurrences(_continuations)
    return {name: located for name, located in used.items() if name != END and name not in lexicon.sublexicons}


def _continuations(chunk: Chunk) -> Iterator[tuple[str, int]]:
    backwards = itertools.filterfalse(chunk.tree.unterminated.__contains__, range(len(chunk.entries) - 1, -1, -1))
    continuations = chunk.entries.continuations()
    firsts = {continuations[number]: number for number in backwards}
    return iter(sorted(firsts.items(), key=lambda item: item[1]))


def undefined_continuations(lexicon: ParsedLexicon) -> Iterator[Diagnostic]:
    suggest = lexicon.suggestions.suggester_for(lexicon.sublexicons)
    effect = "ends the word" if lexicon.dialect == "foma" else "gives no word"
    undefined = undefined_sublexicons(lexicon)
    uses = cache(partial(_entries_continuing_to, undefined, lexicon))
    for name, located in undefined.items():
        span = _continuation_span(located)
        entry = located.entry
        meant = "" if _has_more_than_a_name(name, suggest(name), lexicon) else suggest(name)
        message = f"There is no lexicon {quote(name)}, so every entry that continues to it {effect}."
        if invisible := INVISIBLE_CHARACTER.search(name):
            cause = f"The name holds {code_points(invisible[0])}. Delete it, or type a plain space."
            found = warning("invisible-character", span, f"{message} {cause}")
            bare, spaced = INVISIBLE_CHARACTER.sub("", name), INVISIBLE_CHARACTER.sub(" ", name)
            if bare == "#" or bare in lexicon.sublexicons:
                fixes = [replacement_fix(span, name, bare, "Delete the invisible character").as_certain()]
            else:
                fixes = [replacement_fix(span, name, spaced, "Use a plain space")]
        elif meant or entry.upper or entry.lower or span.column != entry.column or not _is_form(name):
            found = warning("undefined-continuation", span, message + suggestion_sentence(meant))
            fixes = [*_renaming_fixes(uses()[name], meant), replacement_fix(span, name, meant)] if meant else []
            fixes += _add_sublexicon_fixes(name, lexicon)
        else:
            remedy = f"If {quote(name)} is a form, put a continuation or `#` after it."
            found = warning("omitted-continuation", span, f"{message} {remedy}")
            fixes = [
                replacement_fix(span, name, f"{name} {after}") for after in _likely_continuations(located, lexicon)
            ]
        yield found.with_fixes(*fixes) if span.length == len(name) else found


def _continuation_span(located: ChunkEntry) -> Span:
    return located.span_matching(rf'(?<![^\s>:]){re.escape(located.entry.continuation)}(?=\s*(?:[;"!]|$))')


def _entries_continuing_to(names: Container[str], lexicon: ParsedLexicon) -> Mapping[str, list[ChunkEntry]]:
    return values_by_key(
        (continuation, ChunkEntry(placed, number))
        for placed in lexicon.chunks
        for number, continuation in enumerate(placed.chunk.entries.continuations())
        if continuation in names
    )


def _renaming_fixes(uses: Sequence[ChunkEntry], new: str) -> list[EditSet]:
    """Changes a continuation in all the entries that have it, if there are several."""
    old = uses[0].entry.continuation
    edits = tuple(replacement_edit(span, old, new) for span in map(_continuation_span, uses) if span.length)
    return [EditSet(f"Change to {quote(new)} in {len(edits):,} entries", edits)] if len(edits) > 1 else []


def _add_sublexicon_fixes(name: str, lexicon: ParsedLexicon) -> list[EditSet]:
    last = lexicon.chunks[-1]
    if last.chunk.tree.scan_state is not LexcScanState.ENTRIES:
        return []
    *above, line = last.chunk.text.split("\n")
    start = Span(last.path, last.lines_before + len(above) + 1)
    new = (f"{line}\n" if line else "") + f"\nLEXICON {name}\n# ;\n"
    return [replacement_fix(start, line, new, f"Add {quote(f'LEXICON {name}')}, which ends the word")]


def _likely_continuations(located: ChunkEntry, lexicon: ParsedLexicon) -> list[str]:
    """Suggests the continuations of the neighbouring entries, and then the end of the word."""
    around = located.placed_chunk.chunk.entries[max(located.number - 1, 0) : located.number + 2]
    names = (entry.continuation for entry in around if entry.sublexicon == located.entry.sublexicon)
    return [*dict.fromkeys(name for name in names if name in lexicon.sublexicons), "#"]


def _is_form(name: str) -> bool:
    """Whether a word looks more like a form than like the name of a lexicon."""
    return ":" in name or not name[0].isupper()


def _has_more_than_a_name(word: str, meant: str, lexicon: ParsedLexicon) -> bool:
    """Whether the word has a colon or a tag, which would be lost if it were taken for a misspelling of `meant`."""
    pieces = lexicon.alphabet.cut(unescape(word))
    return any(piece not in unescape(meant) for piece in pieces if len(piece) > 1 or piece in ":+")


def continuations_read_as_forms(lexicon: ParsedLexicon) -> Iterator[Diagnostic]:
    """`Nouns` on one line and `Verbs ;` on the next make one entry, whose form is the word Nouns."""
    for placed in lexicon.chunks:
        for form, span in placed.chunk.tree.line_final_forms:
            if form == "#" or form in lexicon.sublexicons:
                message = f"`;` seems to be missing after {quote(form)}, which is read as the next entry's form."
                at = placed.relocate(span)
                yield warning("missing-semicolon", at, message).with_fixes(semicolon_after(at, form))
