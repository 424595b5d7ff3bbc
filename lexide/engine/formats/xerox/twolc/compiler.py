"""The twolc stage: reads its files, and compiles what has changed since the last time."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, Span, errors_in
from lexide.engine.base.sources import fingerprint
from lexide.engine.formats.xerox.comment_tests import read_twolc_cases
from lexide.engine.formats.xerox.twolc.alphabet import BOUNDARY_INDEX
from lexide.engine.formats.xerox.twolc.automaton_cache import TwolcAutomatonCache
from lexide.engine.formats.xerox.twolc.context_matcher import TwolcContextMatcher
from lexide.engine.formats.xerox.twolc.fixes import alphabet_slot, pair_declaration_fix
from lexide.engine.formats.xerox.twolc.parser import ParsedParts, parse
from lexide.engine.formats.xerox.twolc.resolver import ResolvedRules
from lexide.engine.formats.xerox.twolc.rule_compiler import TwolcRuleCompiler
from lexide.engine.formats.xerox.twolc.stage import TwolcRules
from lexide.engine.formats.xerox.twolc.syntax import LANGUAGE
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.model.rules import ParallelRules
from lexide.engine.model.stages import Definition, Stage

_Files = Sequence[tuple[Path, str]]
_RULES_BETWEEN_SAVES = 20  # storing all the automata costs about as much as compiling one rule


@dataclass(frozen=True, slots=True)
class _Outcome:
    """Everything that compiling a stage gives."""

    version: str  # a hash of the texts and options that it came from
    stages: tuple[ParallelRules, ...]
    diagnostics: tuple[Diagnostic, ...]
    definitions: tuple[Definition, ...]


@dataclass
class _StageCache:
    """What is cached for one stage. `outcome` and `automata` have a file each, so opening reads only the first."""

    outcome: _Outcome | None
    automata: TwolcAutomatonCache | None = None
    parsed: ParsedParts = field(default_factory=ParsedParts)
    resolved: ResolvedRules = field(default_factory=ResolvedRules)
    is_stored: bool = True  # whether the disk cache has `outcome`
    unsaved_rules: int = _RULES_BETWEEN_SAVES


def compile_stage(spec: StageSpec, context: CompileContext) -> Sequence[Stage]:
    files = [(piece.path, piece.text) for piece in context.read_stage(spec, LANGUAGE.kind, LANGUAGE.comment)]
    if not files or len(files) < len(spec.files):
        return ()
    name = f"twolc {spec.files} {context.limits.states}"
    version = fingerprint(repr((spec.span, spec.options, context.limits)).encode()) + "".join(
        fingerprint(text.encode(errors="surrogatepass")) for _, text in files
    )
    cache = context.memo.get(("twolc", name), lambda: _StageCache(context.disk_cache.load(f"{name} outcome")))
    if cache.outcome is None or cache.outcome.version != version:
        cache.automata = cache.automata or context.disk_cache.load(f"{name} automata") or TwolcAutomatonCache()
        logged = len(context.log)
        cache.outcome = _compile(files, version, cache, spec, context)
        cache.unsaved_rules += len(context.log) - logged
        cache.is_stored = False
        if cache.outcome.stages:
            cache.automata.forget_unused()
    if cache.outcome.stages and not cache.is_stored and not any(path in context.sources.buffers for path, _ in files):
        cache.is_stored = True
        with contextlib.suppress(OSError):
            context.disk_cache.save(f"{name} outcome", cache.outcome)
            if cache.unsaved_rules >= _RULES_BETWEEN_SAVES:
                context.disk_cache.save(f"{name} automata", cache.automata)
                cache.unsaved_rules = 0
    context.diagnostics += cache.outcome.diagnostics
    context.definitions += cache.outcome.definitions
    for path, text in files:
        read = partial(read_twolc_cases, path, text, spec.span)
        context.case_readers.append(partial(context.memo.get, ("twolc cases", path, text, spec.span), read))
    return cache.outcome.stages


def _compile(files: _Files, version: str, cache: _StageCache, spec: StageSpec, context: CompileContext) -> _Outcome:
    tree, diagnostics = parse(files, context.limits.nesting, cache.parsed)
    stages = []
    definitions = []
    if not errors_in(diagnostics):
        assert cache.automata
        compiler = TwolcRuleCompiler(tree, cache.automata, cache.resolved, context)
        rules = tuple(compiler.compile(bool(spec.options.get("resolve_left_conflicts"))))
        diagnostics += compiler.diagnostics
        definitions = compiler.definitions
        if not errors_in(diagnostics):
            symbols, pairs = compiler.alphabet.symbols, compiler.alphabet.pairs
            declare = partial(pair_declaration_fix, slot) if (slot := alphabet_slot(tree)) else None
            conflicts, contexts = compiler.conflicts_and_contexts()
            fields = spec.files[0].name, Span(spec.files[0]), symbols, pairs, rules, BOUNDARY_INDEX
            matcher = TwolcContextMatcher(files, context.limits)
            stages.append(
                TwolcRules(
                    *fields, declare=declare, context_at=matcher, conflicts=conflicts, conflict_contexts=contexts
                )
            )
    diagnostics.sort(key=lambda found: (spec.files.index(found.span.path), found.span))
    return _Outcome(version, tuple(stages), tuple(diagnostics), tuple(definitions))
