"""Compiles lexc files, read as one text, into a `Lexicon`."""

import functools
import time
from collections.abc import Sequence

from lexide.engine.base.diagnostics import Diagnostic, Span, error, errors_in
from lexide.engine.base.progress import LogLine
from lexide.engine.formats.xerox.lexc import checks
from lexide.engine.formats.xerox.lexc.checks.continuations import undefined_sublexicons
from lexide.engine.formats.xerox.lexc.checks.parsed_lexicon import ParsedLexicon, SuggestionCache, declaration_fix
from lexide.engine.formats.xerox.lexc.chunks import PlacedChunk
from lexide.engine.formats.xerox.lexc.expressions import LexcExpressionCompiler
from lexide.engine.formats.xerox.lexc.files import LexcFileReader
from lexide.engine.frontend.build_files import TextPiece
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.model.lexicon import END, Entry, Lexicon, Section
from lexide.engine.model.stages import Stage

ROOT = "Root"


def compile_stage(spec: StageSpec, context: CompileContext) -> Sequence[Stage]:
    pieces = context.read_stage(spec, "lexc", "!")
    if len(pieces) < len(spec.files):  # the checks would only complain of what the missing file defines
        context.diagnostics += checks.check_syntax(tuple(LexcFileReader(context).chunks(pieces)))
        return ()
    lexicon = read_lexicon(pieces, context, spec.span_of("files"))
    return (lexicon,) if lexicon else ()


def read_lexicon(texts: Sequence[TextPiece], context: CompileContext, asked_at: Span) -> Lexicon | None:
    """The lexicon, or None after an error. Unchanged files give the same object as last time.

    Their problems and the tests in their comments are added to the context.
    """
    started, reported = time.perf_counter(), len(context.diagnostics)
    files = LexcFileReader(context)
    chunks = tuple(files.chunks(texts))
    expressions = LexcExpressionCompiler(context)
    entries = [expressions.entries_of(where) for where in chunks]
    hints = context.memo.get(("lexc hints",), SuggestionCache)
    start = Span(texts[0].path) if texts else asked_at
    # The cached lexicon keeps each tuple of `entries` alive, so their ids cannot be reused.
    key = ("lexc lexicon", start, chunks, tuple(map(id, entries)), context.dialect)
    lexicon, problems = context.memo.get(key, lambda: _assemble(chunks, entries, start, context.dialect, hints))
    files.store()
    context.diagnostics += problems
    context.lexicons.append(lexicon)
    step = f"Read {lexicon.name}: {sum(map(len, entries)):,} entries in {len(lexicon.sublexicons):,} lexicons"
    context.log.append(LogLine(step, time.perf_counter() - started))
    return None if errors_in(context.diagnostics[reported:]) else lexicon


def _assemble(
    chunks: Sequence[PlacedChunk],
    entries: Sequence[Sequence[Entry]],
    start: Span,
    dialect: str,
    suggestions: SuggestionCache,
) -> tuple[Lexicon, tuple[Diagnostic, ...]]:
    parsed = ParsedLexicon(chunks, entries, dialect, suggestions)
    problems = list(checks.check_lexicon(parsed))
    if not parsed.sublexicons and not errors_in(problems):
        problems.append(error("no-lexicon", start, "There are no entries here. Begin them with `LEXICON Root`."))
    root = ROOT if ROOT in parsed.sublexicons else next(iter(parsed.sublexicons), ROOT)
    pairs = ((where, _without_stray_text(where, held, parsed)) for where, held in zip(chunks, entries, strict=True))
    lexicon = Lexicon(
        name=start.path.name,
        span=parsed.sublexicons.get(root, start),
        root=root,
        sections=tuple(Section(where.path, where.lines_before, held) for where, held in pairs if held),
        sublexicons=parsed.sublexicons,
        classes=dict.fromkeys(undefined_sublexicons(parsed), (END,)) if dialect == "foma" else {},
        alphabet=parsed.alphabet.declared,
        declare=functools.partial(declaration_fix, parsed.symbol_slot) if parsed.symbol_slot else None,
        notation="lexc",
        first_file=start.path,
    )
    return lexicon, tuple(problems)


def _without_stray_text(where: PlacedChunk, entries: Sequence[Entry], parsed: ParsedLexicon) -> Sequence[Entry]:
    """Text that has no `;` and continues to no lexicon was not meant as an entry, so it must not end words."""
    known = parsed.sublexicons
    stray = {
        at for at in where.chunk.tree.unterminated if (name := entries[at].continuation) != END and name not in known
    }
    return tuple(entry for at, entry in enumerate(entries) if at not in stray) if stray else entries
