"""An `extract` stage of a project. It yields no network: its files are only listed and checked."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, GrammarError
from lexide.engine.base.sources import Sources
from lexide.engine.extract import syntax
from lexide.engine.extract.family import beginning_of
from lexide.engine.extract.parser import parse_rules
from lexide.engine.extract.program import Program, link
from lexide.engine.extract.streams import Stream
from lexide.engine.extract.structured import CLOSE, OPEN, DataReader
from lexide.engine.extract.tokens import is_structured
from lexide.engine.extract.tree import RuleFile
from lexide.engine.model.frontend import Context, SourceFile, StageSpec
from lexide.engine.model.stages import Stage

_LARGEST_CHECKED = 8 << 20
"""Bytes of structured data. A larger file would hold up the grammar, and is checked when it is used."""


def check_stage(spec: StageSpec, context: Context) -> Sequence[Stage]:
    # What the grammar is built from does not include these files.
    sources = Sources(context.sources.buffers, context.sources.encoding, context.limits)
    rules = spec.options.get("rules", ())
    context.files += [SourceFile(path, syntax.RULES.kind, syntax.RULES.comment) for path in rules]
    key = "extract rules", sources.encoding, context.limits, *(_version(path, sources) for path in rules)
    context.diagnostics += context.memo.get(key, partial(read_program, rules, sources)).diagnostics
    for path in spec.options.get("corpus", ()):
        stream = Stream(path, sources.encoding, sources.buffers.get(path))
        is_data = is_structured(stream.text or beginning_of(path))
        context.files.append(SourceFile(path, (syntax.DATA if is_data else syntax.TEXT).kind, ""))
        if is_data and stream.size <= _LARGEST_CHECKED:
            key = "extract data", sources.encoding, context.limits, _version(path, sources)
            context.diagnostics += context.memo.get(key, partial(_faults_in, stream, context.limits.nesting))
    return ()


def read_program(paths: Sequence[Path], sources: Sources) -> Program:
    files = []
    for path in paths:
        try:
            files.append(parse_rules(path, sources.read(path), sources.limits.nesting))
        except GrammarError as fault:
            files.append(RuleFile(diagnostics=list(fault.diagnostics)))
    return link(files)


def _version(path: Path, sources: Sources) -> tuple[object, ...]:
    try:
        status = path.stat()
    except OSError:
        return path, sources.buffers.get(path)
    return path, sources.buffers.get(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _faults_in(stream: Stream, nesting: int) -> Sequence[Diagnostic]:
    reader = DataReader(stream.path, nesting)
    try:
        for pieces in reader.pieces_of(stream.blocks()):
            for piece in set(pieces) - {OPEN, CLOSE}:
                reader.token(piece)
    except GrammarError as fault:
        return fault.diagnostics
    return ()
