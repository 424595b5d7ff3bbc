"""Compiles lexd files, read as one text, into a `Lexicon` whose sublexicons are the slots of the patterns."""

import time
from collections.abc import Sequence
from dataclasses import replace

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, errors_in, warning
from lexide.engine.base.progress import LogLine, Status
from lexide.engine.formats.lexd.assembly import Assembly
from lexide.engine.formats.lexd.checks import check
from lexide.engine.formats.lexd.definitions import define
from lexide.engine.formats.lexd.expansion import Expansion
from lexide.engine.formats.lexd.parser import parse_files
from lexide.engine.formats.lexd.rows import RowSources
from lexide.engine.formats.lexd.source import COMPILED_NOTATION, LexdSource
from lexide.engine.formats.lexd.tree import MAIN_PATTERN
from lexide.engine.frontend.build_files import TextPiece
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.model.stages import Stage


def compile_stage(spec: StageSpec, context: CompileContext) -> Sequence[Stage]:
    started = time.perf_counter()
    texts = tuple(context.read_stage(spec, "lexd", "#"))
    if not texts or len(texts) < len(spec.files):
        return ()
    context.progress(Status(f"Reading {texts[0].path.name}"))
    combines, plus_tags = bool(spec.options.get("combine_marks", True)), bool(spec.options.get("plus_tags"))
    tree = parse_files(texts, context.memo, combines=combines, plus_tags=plus_tags)
    definitions = define(tree)
    problems = [*tree.diagnostics, *definitions.diagnostics]
    if MAIN_PATTERN not in definitions.patterns and not errors_in(problems):
        problems.append(_no_patterns(texts[0]))
        definitions.patterns[MAIN_PATTERN], definitions.spans[MAIN_PATTERN] = [], Span(texts[0].path)
    context.diagnostics += problems
    if errors_in(problems):
        return ()
    assembly = Assembly(definitions, context.memo, context.limits)
    with context.sources.dropping(()):
        whole = tuple(each._replace(text=context.sources.read(each.path)) if each.is_source else each for each in texts)
    if whole == texts:
        context.diagnostics += check(tree, definitions, assembly.expansion)
    else:
        context.diagnostics += _check_whole_files(whole, combines, context)
    compiled = assembly.lexicon(texts[0].path.name)
    source = LexdSource(
        definitions, assembly.expansion.root, assembly.layout, compiled, context.limits, combines, plus_tags
    )
    lexicon = replace(compiled, source=source, notation=COMPILED_NOTATION, first_file=texts[0].path)
    lexicon = context.memo.get(("lexd lexicon", texts, combines, plus_tags), lambda: lexicon)
    context.lexicons.append(lexicon)
    size = sum(each.size for each in definitions.lexicons.values())
    step = f"Read {lexicon.name}: {size:,} entries in {len(definitions.lexicons):,} lexicons"
    context.log.append(LogLine(step, time.perf_counter() - started))
    return (lexicon,)


def _check_whole_files(texts: Sequence[TextPiece], combines: bool, context: CompileContext) -> list[Diagnostic]:
    """A target that leaves out lines, such as those marked `Dir/LR`, would make the rest look unused."""
    tree = parse_files(texts, context.memo, combines=combines)
    definitions = define(tree)
    if errors_in((*tree.diagnostics, *definitions.diagnostics)) or MAIN_PATTERN not in definitions.patterns:
        return []
    try:
        expansion = Expansion(definitions, RowSources(definitions, context.memo), context.limits)
    except GrammarError:  # in lines that this target does not have
        return []
    return list(check(tree, definitions, expansion))


def _no_patterns(first: TextPiece) -> Diagnostic:
    message = "There is no `PATTERNS`. Add that line, and under it the names of the lexicons that make up a word."
    return warning("no-patterns", Span(first.path), message)
