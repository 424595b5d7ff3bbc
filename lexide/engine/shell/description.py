"""What the shell has loaded: rules, two lexicons and a word grammar, each read when it is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lexide.engine.base.diagnostics import Diagnostic, Span, errors_in
from lexide.engine.base.limits import Limits
from lexide.engine.base.memo import Memo
from lexide.engine.base.sources import Sources
from lexide.engine.grammar import Grammar
from lexide.engine.kimmo.compiler import DescriptionReader
from lexide.engine.kimmo.grammar.parser import parse_grammar
from lexide.engine.kimmo.grammar.program import Program
from lexide.engine.kimmo.rules_parser import parse_rules
from lexide.engine.kimmo.tables import Symbols
from lexide.engine.lookup.glossed import GlossedLookup
from lexide.engine.model.frontend import Context, StageSpec
from lexide.engine.model.lexicon import Lexicon
from lexide.engine.shell.parsing import ShellGrammar
from lexide.engine.shell.tables import Branch, Tables, letter_trees
from lexide.engine.shell.words import Refusal


@dataclass
class LoadedLexicon:
    stage: Lexicon

    @cached_property
    def trees(self) -> dict[str, Branch]:
        return letter_trees(self.stage.entries)

    @cached_property
    def by_gloss(self) -> GlossedLookup:
        lookups = Grammar([self.stage]).lookups
        assert isinstance(lookups, GlossedLookup)
        return lookups


class Description:
    """Each `load_` method gives the file's problems. After an error, nothing of that kind is loaded."""

    def __init__(self, encoding: str | None, limits: Limits) -> None:
        self.sources, self.limits = Sources(None, encoding, limits), limits
        self.tables: Tables | None = None
        self.lexicons: dict[str, LoadedLexicon] = {}  # by the word that `load` has for it
        self.program: Program | None = None
        self._symbols: Symbols | None = None
        self._grammar: ShellGrammar | None = None
        self._memo = Memo()

    @property
    def symbols(self) -> Symbols:
        return self._symbols or Symbols()

    def rules(self) -> Tables:
        if self.tables is None:
            raise Refusal("not-loaded", "No rules are loaded. Give `load rules FILE` first.")
        return self.tables

    def lexicon(self, kind: str = "lexicon") -> LoadedLexicon:
        self.rules()
        if kind not in self.lexicons:
            raise Refusal(
                "not-loaded", f"No {kind.replace('-', ' ')} is loaded. Give `load {kind} FILE` first."
            )
        return self.lexicons[kind]

    def grammar(self) -> ShellGrammar:
        if self.program is None:
            raise Refusal("not-loaded", "No word grammar is loaded. Give `load grammar FILE` first.")
        if self._grammar is None:
            names = frozenset(name for loaded in self.lexicons.values() for name in loaded.stage.sublexicons)
            self._grammar = ShellGrammar(self.program, names, self.symbols.null or "", self.limits)
        return self._grammar

    def paths(self) -> dict[str, Path]:
        """The file of each thing that is loaded, in the order in which they must be loaded."""
        parts = {
            "rules": self.tables and self.tables.source,
            **{kind: loaded.stage for kind, loaded in sorted(self.lexicons.items())},
            "grammar": self.program,
        }
        return {kind: part.span.path for kind, part in parts.items() if part}

    def load_rules(self, path: Path, asked_at: Span) -> Sequence[Diagnostic]:
        """The lexicons stay loaded if the alphabet and the special symbols are as before."""
        self.tables = None
        source = parse_rules(path, self.sources.read(path, asked_at))
        if errors_in(source.diagnostics):
            return source.diagnostics
        if source.symbols != self._symbols:
            self.lexicons, self._grammar, self._symbols = {}, None, source.symbols
        self.tables = Tables(source)
        return (*source.diagnostics, *self.tables.warnings)

    def load_lexicon(self, kind: str, path: Path, asked_at: Span) -> Sequence[Diagnostic]:
        rules_folder = self.rules().source.span.path.parent
        self.lexicons.pop(kind, None)
        self._grammar = None
        context = Context(path.parent, self.sources, limits=self.limits, memo=self._memo)
        reader = DescriptionReader(StageSpec("kimmo", asked_at, options={"lexicon": path.name}), context)
        reader.symbols, reader.rules_folder = self.symbols, rules_folder
        if (stage := reader.lexicon()) and not errors_in(context.diagnostics):
            self.lexicons[kind] = LoadedLexicon(stage)
            self._memo.forget_unused()
        return context.diagnostics

    def load_grammar(self, path: Path, asked_at: Span) -> Sequence[Diagnostic]:
        self.program = self._grammar = None
        source = parse_grammar(path, self.sources.read(path, asked_at), self.symbols.comment, self.limits)
        if source.program is None or errors_in(source.diagnostics):
            return source.diagnostics
        self.program = source.program
        lexicon = self.lexicons.get("lexicon")
        return (*source.diagnostics, *(self.grammar().check(lexicon.stage) if lexicon else ()))

    def clear(self) -> None:
        self.tables = self.program = self._symbols = self._grammar = None
        self.lexicons = {}
