"""Generating, recognizing and synthesizing one form under the shell's settings, and printing the results."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from lexide.engine.base.diagnostics import Span, quote, warning
from lexide.engine.formats.kimmo.comparison_files import NO_RESULTS
from lexide.engine.formats.kimmo.shell.depth_first_kernel import ENDLESS, DepthFirstSearch, SublexiconTries
from lexide.engine.formats.kimmo.shell.description import LoadedDescription
from lexide.engine.formats.kimmo.shell.settings import KimmoSettings
from lexide.engine.formats.kimmo.shell.terminal import ShellTerminal
from lexide.engine.formats.kimmo.shell.tracer import ShellTracer
from lexide.engine.formats.kimmo.shell.tree_display_kernel import ParseTreePrinter
from lexide.engine.formats.kimmo.shell.word_grammar import ShellWordGrammar, WordPattern
from lexide.engine.model.cases import Mode
from lexide.engine.model.lexicon import Entry

Morphemes = tuple[Entry, ...]
Analysis = TypeVar("Analysis", bound=Sequence[Entry])
MODES = {"generate": Mode.GENERATE, "recognize": Mode.ANALYZE, "synthesize": Mode.SYNTHESIZE}


class ShellResult(NamedTuple):
    """Only an analysis has a gloss and morphemes."""

    form: str
    gloss: str | None = None
    morphemes: Morphemes = ()


class ShellLookup:
    def __init__(self, description: LoadedDescription, settings: KimmoSettings, terminal: ShellTerminal) -> None:
        self._description, self._settings, self._terminal = description, settings, terminal
        self.was_cut_short = False  # the last call of `results`
        self._search_for = lru_cache(maxsize=2)(DepthFirstSearch)  # each remembers the steps of its rules
        self._printer_for = lru_cache(maxsize=1 << 13)(_printer)

    def require_loaded(self, mode: Mode) -> None:
        """Raises `ShellCommandError` unless everything that the direction needs is loaded."""
        self._description.require_rules()
        if mode is not Mode.GENERATE:
            self._description.require_lexicon("lexicon" if mode is Mode.ANALYZE else "synthesis-lexicon")

    def results(self, mode: Mode, text: str, where: Span) -> list[ShellResult]:
        self.was_cut_short = False
        if mode is Mode.ANALYZE:
            return self._recognized(text, where)
        if mode is Mode.GENERATE:
            return self._generated(text, where)
        analyses, cut_short = self._description.require_lexicon("synthesis-lexicon").by_gloss.morphemes(mode, text)
        if cut_short:
            self._warn_cut_short(ENDLESS, text, where)
        items = ("".join(entry.form for entry in analysis) for analysis in self._parsed(analyses, text, where))
        found = dict.fromkeys(one for item in dict.fromkeys(items) for one in self._generated(item, where))
        return list(found)[: 1 if self._settings.limit else None]

    def _generated(self, text: str, where: Span) -> list[ShellResult]:
        return list(map(ShellResult, self._search(None, text, where)))

    def _recognized(self, text: str, where: Span) -> list[ShellResult]:
        analyses = self._search(self._description.require_lexicon().tries, text, where)
        return [
            ShellResult("".join(map(_item, analysis)), "".join(entry.gloss for entry in analysis), analysis)
            for analysis in self._parsed(analyses, text, where)
        ]

    def _search(self, tries: SublexiconTries | None, text: str, where: Span) -> list[Any]:
        """Recognises with `tries`, and generates without."""
        rules, level = self._description.require_rules(), self._settings.tracing
        word = rules.tokenize(text)
        if unknown := next((symbol for symbol in word if symbol not in rules.letters), None):
            message = f"{quote(text)} has the character {quote(unknown)}, which is not in the rules' alphabet."
            self._terminal.report([warning("not-in-alphabet", where, message)])
            return []
        search = self._search_for(rules, tries)
        tracer = ShellTracer(rules, level, self._terminal.show_and_log, tries is None) if level else None
        results = search.run(word, tracer, self._description.limits, self._settings.limit)
        if search.cut_by:
            self._warn_cut_short(search.cut_by, text, where)
        return results

    def _parsed(self, analyses: Sequence[Analysis], text: str, where: Span) -> Sequence[Analysis]:
        if not self._settings.grammar:
            return analyses
        grammar = self._description.require_grammar()
        given_up = grammar.given_up
        parsed = [analysis for analysis in analyses if grammar.passes(analysis, self._settings)]
        if grammar.given_up > given_up:
            self._warn_cut_short("search_states", text, where)
        return parsed

    def _warn_cut_short(self, cause: str, text: str, where: Span) -> None:
        self.was_cut_short = True
        if cause == ENDLESS:
            message = f"The results for {quote(text)} have no end. Those that go round a loop are left out."
        else:
            limit = getattr(self._description.limits, cause)
            message = f"The search for {quote(text)} was stopped at the limit {cause} = {limit}."
        self._terminal.report([warning("cut-short", where, message)])

    def format_results(self, results: Sequence[ShellResult]) -> str:
        """The text for the results of one form, which ends with a blank line."""
        text = "".join(map(self._format_result, results)) if results else f"{NO_RESULTS}\n"
        return text if text.endswith("\n\n") else f"{text}\n"

    def _format_result(self, found: ShellResult) -> str:
        settings, null = self._settings, self._description.symbols.null or ""
        if found.gloss is None:
            return f"{found.form}\n"
        if settings.alignment:
            text = _aligned(found.morphemes, null, settings.glosses)
        else:
            text = f"{found.form}     {found.gloss}\n" if settings.glosses else f"{found.form}\n"
        if not settings.grammar:
            return f"{text}\n" if settings.alignment else text
        grammar = self._description.require_grammar()
        pattern, atoms = grammar.pattern_of(found.morphemes)
        return text + self._printer_for(grammar, pattern, null, *vars(settings).values()).text(found.morphemes, atoms)


def _printer(grammar: ShellWordGrammar, pattern: WordPattern, null: str, *setting_values: Any) -> ParseTreePrinter:
    settings = KimmoSettings(*setting_values)
    return ParseTreePrinter(grammar.parses(pattern, settings), null, settings)


def _item(entry: Entry) -> str:
    return "".join(entry.lower)


def _aligned(morphemes: Morphemes, null: str, with_glosses: bool) -> str:
    """Lays out an analysis in columns: items over glosses over sublexicons."""
    columns = [[entry.form or null, *([entry.gloss] if with_glosses else []), entry.sublexicon] for entry in morphemes]
    padded = [[cell.ljust(max(map(len, column)) + 1) for cell in column] for column in columns]
    return "".join(f"{''.join(row)}\n" for row in zip(*padded, strict=True))
