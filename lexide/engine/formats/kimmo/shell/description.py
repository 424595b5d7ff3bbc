"""What the shell has loaded: rules, two lexicons and a word grammar, each read when it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lexide.engine.base.diagnostics import Diagnostic, Span, errors_in, quote
from lexide.engine.base.disk_cache import DiskCache
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.base.sources import Sources
from lexide.engine.formats.kimmo.compiler import DescriptionCompiler
from lexide.engine.formats.kimmo.grammar.model import CompiledWordGrammar
from lexide.engine.formats.kimmo.rules_file import KimmoSymbols
from lexide.engine.formats.kimmo.rules_parser import parse_rules
from lexide.engine.formats.kimmo.shell.active_rules import ActiveRules
from lexide.engine.formats.kimmo.shell.depth_first_kernel import SublexiconTries
from lexide.engine.formats.kimmo.shell.keywords import ShellCommandError
from lexide.engine.formats.kimmo.shell.word_grammar import ShellWordGrammar
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.model.lexicon import Lexicon

if TYPE_CHECKING:
    from lexide.engine.runtime.lookup.glossed import GlossedLookup


_MIN_ENTRIES_TO_STORE_CHECKS = 2000


@dataclass
class LoadedLexicon:
    stage: Lexicon
    version: str  # tells it from any lexicon that was read from other text

    @cached_property
    def tries(self) -> SublexiconTries:
        return SublexiconTries(self.stage)

    @cached_property
    def by_gloss(self) -> GlossedLookup:
        from lexide.engine.runtime.grammar import Grammar  # only synthesis needs the runtime
        from lexide.engine.runtime.lookup.glossed import GlossedLookup

        lookups = Grammar([self.stage]).lookups
        assert isinstance(lookups, GlossedLookup)
        return lookups


class LoadedDescription:
    """Each `load_` method gives the file's problems. After an error, nothing of that kind is loaded."""

    def __init__(self, encoding: str | None) -> None:
        self.limits = Limits()
        self.encoding = encoding
        self.sources = Sources(None, encoding, self.limits)
        self.active_rules: ActiveRules | None = None
        self.lexicons: dict[str, LoadedLexicon] = {}  # by "lexicon" or "synthesis-lexicon"
        self.program: CompiledWordGrammar | None = None
        self.symbols = KimmoSymbols()
        self._grammar: ShellWordGrammar | None = None
        self._memo = Memo()

    def require_rules(self) -> ActiveRules:
        if self.active_rules is None:
            raise ShellCommandError("not-loaded", "No rules are loaded. Give `load rules FILE` first.")
        return self.active_rules

    def require_lexicon(self, kind: str = "lexicon") -> LoadedLexicon:
        self.require_rules()
        if kind not in self.lexicons:
            message = f"No {kind.replace('-', ' ')} is loaded. Give {quote(f'load {kind} FILE')} first."
            raise ShellCommandError("not-loaded", message)
        return self.lexicons[kind]

    def require_grammar(self) -> ShellWordGrammar:
        if self.program is None:
            raise ShellCommandError("not-loaded", "No word grammar is loaded. Give `load grammar FILE` first.")
        if self._grammar is None:
            names = frozenset(name for loaded in self.lexicons.values() for name in loaded.stage.sublexicons)
            self._grammar = ShellWordGrammar(self.program, names, self.symbols.null or "", self.limits)
        return self._grammar

    def paths(self) -> dict[str, Path]:
        """The file of each thing that is loaded, in the order in which they must be loaded."""
        parts = {
            "rules": self.active_rules and self.active_rules.source,
            **{kind: loaded.stage for kind, loaded in sorted(self.lexicons.items())},
            "grammar": self.program,
        }
        return {kind: part.span.path for kind, part in parts.items() if part}

    def load_rules(self, path: Path, asked_at: Span) -> Sequence[Diagnostic]:
        """The lexicons stay loaded if the alphabet and the special symbols are as before."""
        self.active_rules = None
        source = parse_rules(path, self.sources.read(path, asked_at))
        if errors_in(source.diagnostics):
            return source.diagnostics
        if source.symbols != self.symbols:
            self.lexicons, self._grammar, self.symbols = {}, None, source.symbols
        self.active_rules = ActiveRules(source)
        return (*source.diagnostics, *self.active_rules.warnings)

    def load_lexicon(self, kind: str, path: Path, asked_at: Span) -> Sequence[Diagnostic]:
        rules_folder = self.require_rules().source.span.path.parent
        self.lexicons.pop(kind, None)
        self._grammar = None
        context = CompileContext(path.parent, self.sources, limits=self.limits, memo=self._memo)
        reader = DescriptionCompiler(StageSpec("kimmo", asked_at, options={"lexicon": path.name}), context)
        reader.symbols, reader.rules_folder = self.symbols, rules_folder
        if (stage := reader.compile_lexicon()) and not errors_in(context.diagnostics):
            self.lexicons[kind] = LoadedLexicon(
                stage,
                repr((path, self.symbols, self.encoding, [self.sources.seen.get(file.path) for file in context.files])),
            )
            self._memo.forget_unused()
        return context.diagnostics

    def load_grammar(self, path: Path, asked_at: Span) -> Sequence[Diagnostic]:
        self.program = self._grammar = None
        text, lexicon = self.sources.read(path, asked_at), self.lexicons.get("lexicon")

        def read() -> tuple[CompiledWordGrammar | None, Sequence[Diagnostic]]:
            from lexide.engine.formats.kimmo.grammar.parser import parse_word_grammar

            self.program, found = parse_word_grammar(path, text, self.symbols.comment, self.limits)
            return self.program, (
                *found,
                *(self.require_grammar().check(lexicon.stage) if self.program and lexicon else ()),
            )

        if lexicon is None or len(lexicon.stage.entries) < _MIN_ENTRIES_TO_STORE_CHECKS:
            return read()[1]
        versions = {kind: loaded.version for kind, loaded in self.lexicons.items()}
        self.program, diagnostics = DiskCache().get(f"kimmo shell grammar {path} {versions} {text}", read)
        return diagnostics

    def clear(self) -> None:
        self.active_rules = self.program = self._grammar = None
        self.lexicons, self.symbols = {}, KimmoSymbols()
