"""Turns a `kimmo` stage of a project into a word grammar, a lexicon and rules, in that order."""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from lexide.engine.base.diagnostics import Diagnostic, GrammarError, Span, error, errors_in, quote, warning
from lexide.engine.base.edits import EditSet
from lexide.engine.base.fixes import with_hidden_count, with_suggestion
from lexide.engine.base.progress import LogLine, Status
from lexide.engine.base.sources import SourceFile, absolute, fingerprint
from lexide.engine.formats.kimmo.entry_parser import EntryFile, EntryFileDeclarations, parse_entries
from lexide.engine.formats.kimmo.feasible_pairs import compile_parallel_rules
from lexide.engine.formats.kimmo.file_kinds import ENTRIES, GRAMMAR, KGEN, LEXICON, RULES, KimmoFileKind
from lexide.engine.formats.kimmo.grammar.word_grammar import WordGrammar
from lexide.engine.formats.kimmo.lexicon_syntax import ROOT
from lexide.engine.formats.kimmo.main_lexicon import MainLexicon, parse_main_lexicon
from lexide.engine.formats.kimmo.rules_file import KimmoSymbols
from lexide.engine.formats.kimmo.rules_parser import parse_rules
from lexide.engine.frontend.compilation import CompileContext, StageSpec
from lexide.engine.frontend.parsing.lexeme import Lexeme
from lexide.engine.model.lexicon import Lexicon, Section
from lexide.engine.model.rules import Pair, ParallelRules
from lexide.engine.model.stages import Stage

T = TypeVar("T")
_MAX_EMPTY_WARNINGS = 5
_MIN_STORED_CHARACTERS = 50_000


def compile_description(spec: StageSpec, context: CompileContext) -> list[Stage]:
    compiler = DescriptionCompiler(spec, context)
    rules = compiler.compile_rules()
    lexicon = compiler.compile_lexicon() if "lexicon" in spec.options else None
    grammar = compiler.compile_grammar(lexicon) if "grammar" in spec.options else None
    return [stage for stage in (grammar, lexicon, rules) if stage]


class DescriptionCompiler:
    """Each `compile_` method adds its problems to the context, and returns None after an error."""

    def __init__(self, spec: StageSpec, context: CompileContext) -> None:
        self.spec = spec
        self.context = context
        self.symbols = KimmoSymbols()
        self.rules_folder = context.folder
        self.declare_pair: Callable[[Pair], EditSet] | None = None

    def _locate(self, key: str, kind: KimmoFileKind) -> Path:
        name, folder = str(self.spec.options[key]), self.context.folder
        return kind.find(name, self.context.sources, folder) or absolute(folder / kind.complete_name(name))

    def _parse(
        self, path: Path, kind: KimmoFileKind, asked_at: Span, parse: Callable[..., T], *settings: Hashable
    ) -> T | None:
        """Reads a file and returns `parse(path, text, *settings)`, which is cached under those arguments."""
        context = self.context
        context.progress(Status(f"Reading {path.name}"))
        context.files.append(SourceFile(path, kind.kind, self.symbols.comment))
        try:
            text = context.sources.read(path, asked_at)
        except GrammarError as failure:
            context.diagnostics += failure.diagnostics
            return None
        key = (kind.kind, path, text, settings)
        known, began = key in context.memo, time.perf_counter()
        parsed = context.memo.get(key, partial(parse, path, text, *settings))
        if not known:
            context.log.append(LogLine(f"Read {path.name}", time.perf_counter() - began))
        return parsed

    def compile_rules(self) -> ParallelRules | None:
        path = self._locate("rules", RULES)
        self.rules_folder = path.parent
        kind, parse = RULES, parse_rules
        if path.suffix.lower() == KGEN.extension:
            from lexide.engine.formats.kimmo.kgen.compiler import parse_kgen_rules

            kind, parse = KGEN, parse_kgen_rules
        source = self._parse(path, kind, self.spec.span_of("rules"), parse)
        if source is None:
            return None
        self.symbols = source.symbols
        self.context.comment = source.symbols.comment
        self.context.diagnostics += source.diagnostics
        if errors_in(source.diagnostics):
            return None
        stage, found = self.context.memo.get(("kimmo-columns", source), partial(compile_parallel_rules, source))
        self.context.diagnostics += found
        self.declare_pair = stage.declare
        return stage

    def compile_lexicon(self) -> Lexicon | None:
        path, span = self._locate("lexicon", LEXICON), self.spec.span_of("lexicon")
        main = self._parse(path, LEXICON, span, parse_main_lexicon, self.symbols.comment)
        if main is None:
            return None
        self.context.diagnostics += main.diagnostics
        codes = () if errors_in(main.diagnostics) else tuple(main.field_codes.items())  # else every entry would warn
        declared = EntryFileDeclarations(self.symbols, codes, frozenset(main.alternations), frozenset(main.features))
        read = [self._include(main, name, declared) for name in main.includes]
        files = tuple(filter(None, read))
        if not codes or len(files) < len(read) or not self.symbols.alphabet:
            return None
        key = ("kimmo-assembled", main, files, self.symbols)
        lexicon, found = self.context.memo.get(key, partial(_assemble_lexicon, main, files, self.symbols))
        self.context.diagnostics += found
        return None if errors_in(found) else lexicon

    def _include(self, main: MainLexicon, name: Lexeme, declared: EntryFileDeclarations) -> EntryFile | None:
        span = name.span
        path = ENTRIES.find(name.text, self.context.sources, main.path.parent, self.rules_folder)
        if path is None:
            file_name = ENTRIES.complete_name(name.text)
            message = f"There is no file {quote(file_name)} beside the main lexicon or the rules."
            self.context.diagnostics.append(error("missing-file", span, message))
            return None
        file = self._parse(path, ENTRIES, span, self._stored_entries, declared)
        if file is None:
            return None
        self.context.diagnostics += (self._with_declaration(found, file, main) for found in file.diagnostics)
        if declared.field_codes and not file.entries and not file.diagnostics:
            message = f"{quote(name.text)} holds no entry with the field codes declared here."
            self.context.diagnostics.append(warning("no-entries", span, message))
        return None if errors_in(file.diagnostics) else file

    def _stored_entries(self, path: Path, text: str, declared: EntryFileDeclarations) -> EntryFile:
        """As `parse_entries`. A large file that is saved is parsed only once, and then comes from the disk cache."""
        parse = partial(parse_entries, path, text, declared)
        if len(text) < _MIN_STORED_CHARACTERS or path in self.context.sources.buffers:
            return parse()
        settings = declared.symbols, declared.field_codes, sorted(declared.alternations), sorted(declared.features)
        version = fingerprint(text.encode(errors="surrogatepass"))
        return self.context.disk_cache.get(f"kimmo entries {path} {version} {settings}", parse)

    def _with_declaration(self, found: Diagnostic, file: EntryFile, main: MainLexicon) -> Diagnostic:
        """Adds a fix that declares the letter or feature. It edits another file, so is not cached with this one."""
        name = file.undeclared.get(found.span)
        if name and found.code == "foreign-letter" and self.declare_pair:
            return found.with_fixes(self.declare_pair(Pair(name, name)))
        if name and found.code == "unknown-feature" and main.feature_slot:
            return found.with_fixes(main.feature_slot.filled(name, f"Add {quote(name)} to `FEATURES`"))
        return found

    def compile_grammar(self, lexicon: Lexicon | None) -> WordGrammar | None:
        from lexide.engine.formats.kimmo.grammar.parser import parse_word_grammar  # the shell may not need it

        context, span = self.context, self.spec.span_of("grammar")
        if "lexicon" not in self.spec.options:
            message = "A word grammar needs a lexicon. Add the key `lexicon` to this stage."
            context.diagnostics.append(error("grammar-without-lexicon", span, message))
        path = self._locate("grammar", GRAMMAR)
        parsed = self._parse(path, GRAMMAR, span, parse_word_grammar, self.symbols.comment, context.limits)
        program, diagnostics = parsed or (None, ())
        context.diagnostics += diagnostics
        if program is None or lexicon is None:
            return None
        mode, null = self.spec.options.get("lexical_rules", "replace"), self.symbols.null or ""
        arguments = program, mode, frozenset(lexicon.sublexicons), null, context.limits
        grammar = context.memo.get(("kimmo-word-grammar", arguments), partial(WordGrammar, *arguments))
        context.diagnostics += context.memo.get(("kimmo-fit", grammar, lexicon), partial(grammar.check, lexicon))
        return grammar


def _assemble_lexicon(
    main: MainLexicon, files: Sequence[EntryFile], symbols: KimmoSymbols
) -> tuple[Lexicon, tuple[Diagnostic, ...]]:
    """Joins the files into one stage, with the problems that show only when all are seen together."""
    sublexicons: dict[str, Span] = {}
    for file in files:
        for entry in file.entries:
            if entry.sublexicon not in sublexicons:
                sublexicons[entry.sublexicon] = Span(file.path, entry.line)
    lexicon = Lexicon(
        name=main.path.name,
        span=Span(main.path),
        root=ROOT,
        sections=tuple(Section(file.path, 0, file.entries) for file in files),
        sublexicons=sublexicons,
        classes={name: tuple(members) for name, members in main.alternations.items()},
        class_spans=main.alternation_spans,
        alphabet=symbols.alphabet,
        glossed=True,
        notation="kimmo",
    )
    return lexicon, tuple(_check_lexicon(main, lexicon))


def _check_lexicon(main: MainLexicon, lexicon: Lexicon) -> Iterator[Diagnostic]:
    if ROOT not in lexicon.sublexicons:
        message = f"No usable entry belongs to the sublexicon {quote(ROOT)}, where every word begins."
        yield error("no-initial", lexicon.span, message)
        return
    used = {entry.continuation for entry in lexicon.entries}
    empty: dict[str, Span] = {}
    for name, members in main.alternations.items():
        if name not in used:
            continue
        if not members:
            message = f"The alternation {quote(name)} lists no sublexicon, so no word can go on through it."
            yield warning("empty-alternation", main.alternation_spans[name], message)
        for member, span in members.items():
            if member not in lexicon.sublexicons:
                empty.setdefault(member, span)
    found = []
    for member, span in empty.items():
        message = f"No entry belongs to the sublexicon {quote(member)}."
        found.append(with_suggestion(warning("empty-sublexicon", span, message), member, lexicon.sublexicons))
    found.sort(key=lambda one: not one.fixes)  # a misspelling matters more than a sublexicon that is yet to be filled
    yield from with_hidden_count(found[:_MAX_EMPTY_WARNINGS], len(found[_MAX_EMPTY_WARNINGS:]))
